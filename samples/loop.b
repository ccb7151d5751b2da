(* A loop is a chain of WHILET judgments. *)
let n := 3 in
let sum := 0 in
while 0 < n do (sum := sum + n; write sum; n := n - 1);
sum
