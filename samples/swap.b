(* f(x, y) copies its arguments; f<x, y> shares their cells. *)
let proc swap(left, right) =
  let old := left in left := right; right := old
in
let low := 9 in
let high := 4 in
swap(low, high); write low;
swap<low, high>; write low
