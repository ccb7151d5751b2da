//! Programs from templates. Few names are used, so that shadowing and aliasing are common.

use super::machine;
use crate::lang::Language;
use crate::machine::{Log, Stepper};
use crate::syntax::Semantics;
use fastrand::Rng;

/// In a template `#` is an expression, `@` a variable and `%` a digit.
struct Grammar {
    language: &'static str,
    program: &'static str,
    expressions: &'static [&'static str],
}

const LEAVES: [&str; 5] = ["@", "@", "@", "%", "%"];

const GRAMMARS: [Grammar; 12] = [
    Grammar {
        language: "bc322",
        program: "var x, y, i ; x = 1 ; y = 2 ;\ndefine f(x) if (x < %) x + y else { y = x - 1 ; return y * % } ;\nfor (i = 0 ; i < % ; i++) print(#) ;\nprint(#)",
        expressions: &[
            "(# + #)",
            "(# / 7)",
            "f(#)",
            "f(@)",
            "(@ (<)= #)",
            "{ var @ ; # ; # }",
            "(if (#) # else #)",
            "(while (#) break)",
        ],
    },
    Grammar {
        language: "imp",
        program: "{true} x = 1 ; y = 2 ;\nwhile i < %% invariant {i >= 0} (i = i + 1 ; {i > 0}\ndo (x = # ; j = j + 1 {j > 0}) until j > i ; print #)\n{x == x}",
        expressions: &["(# + #)", "(# - #)"],
    },
    Grammar {
        language: "proc",
        program: "let x = 1 in let y = 2 in let g = proc (y) y + x in\nletrec f(x) = if x < 1 then # else f (x - 1) + g # in\n# + f %",
        expressions: &[
            "(# + #)",
            "(# * #)",
            "(let @ = # in #)",
            "(set @ = #)",
            "(#; #)",
            "(g #)",
            "(g <@>)",
            "(print #; #)",
            "(if iszero # then # else #)",
            "(head (tail (# :: # :: nil)))",
            "(let r = ref # in r := #; !r)",
        ],
    },
    Grammar {
        language: "eopl",
        program: "let x = 1 y = 2 in let f = proc (x) +(x, y) in\nletrec g(y, x) = # in\n-(#, (g # #))",
        expressions: &[
            "-(#, #)",
            "*(#, #)",
            "let @ = # in #",
            "begin set @ = #; # end",
            "(f #)",
            "(f @)",
            "print(#)",
            "if less?(#, #) then # else #",
            "car(cdr([#, #]))",
            "try +(#, raise #) catch (y) #",
            "let r = newref(#) in begin setref(r, #); deref(r) end",
            "let p = newpair(#, #) in begin setleft p = #; +(left(p), right(p)) end",
        ],
    },
    Grammar {
        language: "k--",
        program: "let x := 1; y := 2; i := 0; proc f(x) = x + y in\nfor i := 1 to %% do #;\n#",
        expressions: &["(# + #)", "(let x := #; y := # in #)", "(@ := #)", "f(#)", "f<@>", "(for @ := % to % do #; #)"],
    },
    Grammar {
        language: "imp",
        program: "int x = 1, y, i;\nwhile i != %% do { i := i + 1;\nif # < # && ¬(# = #) || # < % then x := #; y := -# }",
        expressions: &["(# + #)", "(# - #)"],
    },
    Grammar {
        language: "mfae",
        program: "var x = 1; var y = 2; var f = x => x; var g = y => y + x;\nvar f = x => #;\nvar g = y => #;\n#",
        expressions: &[
            "(# + #)",
            "(# * #)",
            "{ var @ = #; # }",
            "{ @ = # }",
            "{ #; # }",
            "f(#)",
            "g(#)",
            "f(@)",
            "g(@)",
        ],
    },
    Grammar {
        language: "rfae",
        program: "val x = 1; val y = 2; val g = y => y + x;\ndef f(x) = if (x < 1) # else f(x + -1) + g(#);\n# + f(%) + f(% * %)",
        expressions: &[
            "(# + #)",
            "(# * #)",
            "{ val @ = #; # }",
            "(if (# < #) # else #)",
            "g(#)",
            "(y => #)(#)",
            "(# / #)",
        ],
    },
    Grammar {
        language: "b",
        program: "let x := 1 in let y := 2 in let i := 0 in let proc f(x) = x + y in\nlet proc f(x) = # in\nwhile i < %% do (i := i + 1; #);\n#",
        expressions: &[
            "(# + #)",
            "(# - #)",
            "(let @ := # in #)",
            "(@ := #)",
            "(#; #)",
            "f(#)",
            "f<@>",
            "(write #)",
            "(if # < # then # else #)",
            "{p := #, q := #}.q",
            "(let r := {p := #} in r.p := #; r.p)",
            "(if not (# = #) then # else #)",
        ],
    },
    Grammar {
        language: "fun",
        program: "let x = 1, y = 2 in let f = proc(x) x + y, g = proc(x, y) x - y in\nlet f = proc(x) #,\ng = proc(y, x) # in\n#",
        expressions: &[
            "(# + #)",
            "(# * #)",
            "(let @ = # in #)",
            "{ set @ = # ; # }",
            "f(#)",
            "f(@)",
            "g(@, #)",
            "g(#, #)",
            "(if # < # then # else #)",
            "car(list(#, #))",
            "(try # + (throw #) catch proc(y) #)",
            "(let i = 0 in { while i < % { set i = i + 1 ; # } ; # })",
        ],
    },
    Grammar {
        language: "imp",
        program: "x = 1 ; y = 2 ; i = 0 ;\nwhile i < %% { i = i + 1 ;\nif # < # then x = # else y = # } ;\n#",
        expressions: &["(# + #)", "(# - #)", "(# * %)"],
    },
    Grammar {
        language: "bc",
        program: "var x, y, i\nx = 1; y = 2\ndefine f(x) { if (x < %) return x + y; y = x - 1; return y * % }\nfor (i = 0; i < %; i++) { x = #\n#\n}\n#",
        expressions: &["(# + #)", "(# - #)", "(# / 7)", "f(#)", "f(@)", "(@ = #)", "(# < #)"],
    },
];

fn expand(template: &str, grammar: &Grammar, depth: u32, rng: &mut Rng) -> String {
    let piece = |c| match c {
        '#' => {
            let choices = if depth == 0 || rng.u8(..5) == 0 { &LEAVES } else { grammar.expressions };
            expand(choices[rng.usize(..choices.len())], grammar, depth.saturating_sub(1), rng)
        }
        '@' => ["x", "y"][rng.usize(..2)].to_owned(),
        '%' => rng.u8(1..10).to_string(),
        c => c.to_string(),
    };
    template.chars().map(piece).collect()
}

/// A program of each language in turn, and the generator as it then is.
pub fn program(seed: u64) -> (&'static Language, String, Rng) {
    let grammar = &GRAMMARS[seed as usize % GRAMMARS.len()];
    let mut rng = Rng::with_seed(seed);
    (Language::named(grammar.language).expect("a language"), expand(grammar.program, grammar, 3, &mut rng), rng)
}

/// Any of the modes that a language has.
pub fn any_modes(language: &Language, rng: &mut Rng) -> Semantics {
    let scope = ["static", "dynamic"][rng.usize(..2)];
    let pass = ["value", "reference", "name", "need", "value-result"][rng.usize(..5)];
    let varied = language.semantics().with(&format!("scope={scope},pass={pass}")).expect("modes");
    if language.admit(varied).is_ok() { varied } else { language.semantics() }
}

#[test]
fn most_programs_of_each_template_run_to_a_value() {
    const EACH: usize = 40;
    for (first, grammar) in GRAMMARS.iter().enumerate() {
        let has_value = |&seed: &usize| {
            let (language, text, _) = program(seed as u64);
            let mut machine = machine(language, &text, language.semantics());
            machine.advance(&Log::without_input(), 100_000);
            machine.result().is_some()
        };
        let valued = (first..).step_by(GRAMMARS.len()).take(EACH).filter(has_value).count();
        assert!(2 * valued > EACH, "only {valued} of {EACH} have a value: {}", grammar.program);
    }
}
