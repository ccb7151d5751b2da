(* Many calls by reference. Their number is odd, so it gives 2. *)
let proc exchange(p, q) =
  let kept := p in (p := q; q := kept)
in
let first := 1 in
let second := 2 in
let count := 0 in
while count < 1000001 do (
  exchange<first, second>;
  count := count + 1
);
first
