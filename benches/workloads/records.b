(* A large live heap: builds a chain of records, then walks it and adds them up, to 19999900000. *)
let chain := unit in
let made := 0 in
let sum := 0 in
while made < 200000 do (
  chain := {weight := made, rest := chain};
  made := made + 1
);
while not (chain = unit) do (
  sum := sum + chain.weight;
  chain := chain.rest
);
sum
