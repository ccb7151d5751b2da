//! B's programs as OCaml values.

use crate::lang::constructors::{Constructor, Constructors};

pub static CONSTRUCTORS: Constructors = Constructors { all: &ALL, signs: &[], keywords: &super::RESERVED };

/// The levels are 0 for a sequence, 1 a statement, 2 a comparison, 3 a sum, 4 a product, 5 `not` and 6 an atom.
const ALL: [Constructor; 26] = [
    ("NUM", "n", 6, "$0"),
    ("TRUE", "", 6, "true"),
    ("FALSE", "", 6, "false"),
    ("UNIT", "", 6, "unit"),
    ("VAR", "x", 6, "$0"),
    ("ADD", "ee", 3, "$3 + $4"),
    ("SUB", "ee", 3, "$3 - $4"),
    ("MUL", "ee", 4, "$4 * $5"),
    ("DIV", "ee", 4, "$4 / $5"),
    ("EQUAL", "ee", 2, "$3 = $3"),
    ("LESS", "ee", 2, "$3 < $3"),
    ("NOT", "e", 5, "not $5"),
    ("SEQ", "ee", 0, "$1;\n$0"),
    ("IF", "eee", 1, "if $1 then $1\nelse $1"),
    ("WHILE", "ee", 1, "while $1 do $1"),
    ("LETV", "xee", 0, "let $0 := $1 in\n$0"),
    ("LETF", "xXee", 0, "let proc $0($0) =\t$0\rin\n$0"),
    ("CALLV", "xE", 6, "$0($1)"),
    ("CALLR", "xX", 6, "$0<$0>"),
    ("RECORD", "F", 6, "{$1}"),
    ("FIELD", "ex", 6, "$6.$0"),
    ("ASSIGN", "xe", 1, "$0 := $1"),
    ("ASSIGNF", "exe", 1, "$6.$0 := $1"),
    ("WRITE", "e", 1, "write $1"),
    ("READ", "x", 6, "read $0"),
    ("FOR", "xeee", 1, "for $0 := $1 to $1 do $1"),
];
