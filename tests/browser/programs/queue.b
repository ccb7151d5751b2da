(* Ten cells join a queue, each at its end. *)
let front := {item := 1, rest := unit} in
let back := front in

let proc join(n) =
  let cell := {item := n * n, rest := unit} in
  (back.rest := cell;
   back := cell)
in
let n := 2 in
while n < 11 do (
  join(n);
  n := n + 1
);
write back.item
