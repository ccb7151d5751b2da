//! proc's programs as OCaml values.

use crate::lang::constructors::{Constructor, Constructors};

pub static CONSTRUCTORS: Constructors =
    Constructors { all: ALL, signs: &["CONST", "runml"], keywords: &super::LEXICON };

/// The levels are 0 for a sequence or a binding, 1 a choice or an assignment, 2 a comparison, 3 a list, 4 a sum, 5 a
/// product, 6 a word before its operand, 7 an application and 8 an atom.
const ALL: &[Constructor] = &[
    ("UNIT", "", 8, "()"),
    ("TRUE", "", 8, "true"),
    ("FALSE", "", 8, "false"),
    ("NIL", "", 8, "nil"),
    ("CONST", "n", 8, "$0"),
    ("VAR", "x", 8, "$0"),
    ("ADD", "ee", 4, "$4 + $5"),
    ("SUB", "ee", 4, "$4 - $5"),
    ("MUL", "ee", 5, "$5 * $6"),
    ("DIV", "ee", 5, "$5 / $6"),
    ("LESS", "ee", 2, "$3 < $3"),
    ("LT", "ee", 2, "$3 < $3"),
    ("EQUAL", "ee", 2, "$3 = $3"),
    ("EQ", "ee", 2, "$3 = $3"),
    ("ISZERO", "e", 6, "iszero $8"),
    ("NOT", "e", 6, "not $8"),
    ("IF", "eee", 1, "if $1 then $1\nelse $1"),
    ("SEQ", "ee", 0, "$1;\n$0"),
    ("BEGIN", "e", 8, "begin\t$0\rend"),
    ("CONS", "ee", 3, "$4 :: $3"),
    ("APPEND", "ee", 3, "$4 @ $3"),
    ("HEAD", "e", 6, "head $8"),
    ("TAIL", "e", 6, "tail $8"),
    ("ISNIL", "e", 6, "isnil $8"),
    ("LET", "xee", 0, "let $0 = $0 in\n$0"),
    ("PROC", "xe", 0, "proc ($0) $0"),
    ("CALL", "ee", 7, "$7 $8"),
    ("APPLY", "ee", 7, "$7 $8"),
    ("LETREC", "xxee", 0, "letrec $0($0) =\t$0\rin\n$0"),
    ("LETMREC", "xxexxee", 0, "letrec $0($0) =\t$0\rand $0($0) =\t$0\rin\n$0"),
    ("READ", "", 8, "read"),
    ("PRINT", "e", 6, "print $8"),
    ("NEWREF", "e", 6, "ref $8"),
    ("DEREF", "e", 8, "!$8"),
    ("SETREF", "ee", 1, "$2 := $1"),
    ("SET", "xe", 1, "set $0 = $1"),
    ("ASSIGN", "xe", 1, "set $0 = $1"),
    ("CALLREF", "ex", 7, "$7 <$0>"),
];
