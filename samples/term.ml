(* B as an OCaml term. In the code pane, i shows it as it was written. *)
LETF ("twice", ["n"], ADD (VAR "n", VAR "n"),
  LETV ("r", RECORD [("size", NUM 21)],
    CALLV ("twice", [FIELD (VAR "r", "size")])))
