(* A whole OCaml file: its terms are found, and :term or --term chooses one. *)
exception UndefinedSemantics

let rec lookup name env =
  match env with
  | [] -> raise UndefinedSemantics
  | (other, value) :: rest -> if name = other then value else lookup name rest

let triangle =
  LETREC ("sum", "n",
    IF (ISZERO (VAR "n"), CONST 0,
      ADD (VAR "n", CALL (VAR "sum", SUB (VAR "n", CONST 1)))),
    CALL (VAR "sum", CONST 4))

(* let shadow = LET ("a", CONST 1, LET ("a", CONST 2, VAR "a"))
   let broken = HEAD NIL *)
