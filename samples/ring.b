(* Records can form a cycle, which counting references never frees. Press X. *)
let a := {id := 1, next := unit} in
a.next := {id := 2, next := a};
write a.next.next.id;
a := unit
