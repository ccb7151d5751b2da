(* A linked list is built from its end, and then walked. Press 5 for the heap. *)
let first := unit in
let proc add(n) = first := {item := n, rest := first} in
let proc total(cell, k) =
  if k = 0 then 0
  else cell.item + total(cell.rest, k - 1)
in
add(13); add(8); add(5); add(3); add(2);
write total(first, 5)
