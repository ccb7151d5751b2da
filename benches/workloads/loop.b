(* Many writes to two cells: adds up the numbers below a bound, to 4499998500000. *)
let count := 0 in
let sum := 0 in
while count < 3000000 do (
  sum := sum + count;
  count := count + 1
);
sum
