//! The procedure against brute force, and proved triples against runs, on generated cases.

use super::{Decision, Proof, Triple, Validity, validity};
use crate::lang::{Language, Program};
use crate::machine::{Log, Machine, Problem, Stepper, Value};
use crate::syntax::formula::{Evaluator, Formula, Formulas, Signs};
use crate::syntax::{AssertionRole, Kind, Semantics};
use crate::timeline::Budget;
use fastrand::Rng;
use std::rc::Rc;

/// In a template `#` is a term, `?` a formula, `$` an expression of the code, `&` a statement, `@` a name and
/// `~` a digit; `⋀` is `&&`.
const TERMS: &[&str] =
    &["(# + #)", "(# - #)", "(~ * #)", "(@ * @)", "(# / ~)", "(@ / @)", "(# % ~)", "@!", "(2 ^ @)", "gcd(@, #)", "-@"];
const FORMULAS: &[&str] = &[
    "# < #",
    "# <= #",
    "# == #",
    "# != #",
    "@ >= ~",
    "@ == #",
    "@ <= #",
    "(? or ?)",
    "(? => ?)",
    "not (?)",
    "# % 2 == 0",
    "((forall k) 0 <= k and k < @ => k < #)",
    "((exists k) @ == ~ * k)",
];
const CODE: &[&str] = &["($ + $)", "($ - $)", "(~ * $)", "($ / ~)", "(@ / @)"];
const STATEMENTS: &[&str] = &[
    "@ = $",
    "@ = $",
    "(& ; &)",
    "if $ < $ then & else &",
    "if @ != 0 ⋀ ~ / @ > 0 then & else &",
    "while @ < $ invariant {?} &",
    "while x > 0 invariant {x >= 0 or y >= ~} x = x - 1",
];

fn expand(template: &str, depth: u32, rng: &mut Rng) -> String {
    let piece = |c| {
        let is_leaf = depth == 0 || rng.u8(..3) == 0;
        let choices = match c {
            '@' => return ["x", "y", "z"][rng.usize(..3)].to_owned(),
            '~' => return rng.u8(..5).to_string(),
            '#' | '$' if is_leaf => &["@", "@", "~"],
            '#' => TERMS,
            '$' => CODE,
            '?' if depth == 0 => &FORMULAS[..4],
            '?' => FORMULAS,
            '&' if depth == 0 => &STATEMENTS[..1],
            '&' => STATEMENTS,
            '⋀' => return "&&".to_owned(),
            c => return c.to_string(),
        };
        expand(choices[rng.usize(..choices.len())], depth.saturating_sub(1), rng)
    };
    template.chars().map(piece).collect::<String>()
}

fn generated(template: &str, depth: u32, rng: &mut Rng) -> (String, Rc<Program>) {
    let text = expand(template, depth, rng);
    (text.clone(), parsed(&text))
}

fn parsed(text: &str) -> Rc<Program> {
    Rc::new(
        Program::parse(text, Language::named("imp").ok()).unwrap_or_else(|it| panic!("{text}: {:?}", it.diagnostic)),
    )
}

fn precondition(program: &Program) -> Formula {
    program.tree.triple().expect("a triple").0.formula
}

/// Its truth in each state whose three names are within 4 of 0.
fn truths(formulas: &Formulas, formula: Formula) -> Vec<Option<bool>> {
    let (variables, mut evaluator) = (formulas.free_variables(formula), Evaluator::new(formulas, u64::MAX));
    let truth = |point: i32| {
        (0..)
            .zip(&variables)
            .for_each(|(at, &variable)| evaluator.set(variable, (point / 9i32.pow(at) % 9 - 4).into()));
        evaluator.truth(formula)
    };
    (0..9i32.pow(variables.len() as u32)).map(truth).collect()
}

/// The search is left out, so that the proof alone meets the false formulas too.
#[test]
fn brute_force_never_falsifies_a_formula_that_is_proved() {
    let (mut proved, mut not_vacuous) = (0, 0);
    for seed in 0..1200 {
        let (text, program) = generated("{? and ? and ? => ?} skip {}", 2, &mut Rng::with_seed(seed));
        let (formulas, formula) = (&program.tree.formulas, precondition(&program));
        if validity::is_provable(formulas, formula) {
            assert!(!truths(formulas, formula).contains(&Some(false)), "{text}");
            let hypothesis = formulas[formula].operands().next().expect("an implication");
            (proved, not_vacuous) =
                (proved + 1, not_vacuous + usize::from(truths(formulas, hypothesis).contains(&Some(true))));
        }
    }
    assert!(proved > 250 && not_vacuous > 100, "{proved} proved, {not_vacuous} of them with a possible hypothesis");
}

#[test]
fn every_counterexample_falsifies_its_formula() {
    let mut refuted = 0;
    for seed in 0..150 {
        let (text, program) = generated("{? and ? => ? and ?} skip {}", 2, &mut Rng::with_seed(seed));
        let (formulas, formula) = (&program.tree.formulas, precondition(&program));
        let Decision::Refuted(state, failing) = Decision::of(formulas, formula) else { continue };
        // The machine checks the precondition of a run from that state.
        let mut machine = Machine::new(program.clone(), Semantics::default()).unwrap_or_else(|_| panic!("{text}"));
        for (variable, value) in state {
            machine.set_variable(program.tree.symbol(formulas.name(variable)).expect("a name"), Value::integer(value));
        }
        machine.step(&Log::default());
        assert!(matches!(machine.fault().map(|it| &it.problem), Some(Problem::Assertion)), "{text}");
        let mut evaluator = machine.evaluator(program.tree.triple().expect("a triple").0).expect("integers");
        assert_eq!(evaluator.truth(failing), Some(false), "{text}");
        refuted += 1;
    }
    assert!(refuted > 80, "only {refuted} were refuted");
}

#[test]
fn a_proved_triple_holds_on_random_runs() {
    let (mut proved, mut runs) = (0, 0);
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (text, program) = generated("{@ >= ~ and @ < @} & {@ >= 0 or @ < $ or @ != 0}", 2, &mut rng);
        let Some(Ok(triple)) = Triple::of(&program) else { panic!("{text}") };
        let proof = Proof::new(program.clone(), triple, &Budget::new(Default::default())).expect("a small proof");
        if proof.validity() != Validity::Proved {
            continue;
        }
        proved += 1;
        for _ in 0..100 {
            let mut machine = Machine::new(program.clone(), Semantics::default()).unwrap_or_else(|_| panic!("{text}"));
            for &global in &program.tree.globals {
                machine.set_variable(program.tree[global].name, Value::Int(rng.i64(-6..=6)));
            }
            machine.advance(&Log::default(), 1000);
            let failed = machine.fault().map(|fault| &program.tree[fault.node]);
            assert!(
                !matches!(failed, Some(Kind::Asserted(it)) if it.assertion.role != AssertionRole::Precondition),
                "{text}"
            );
            runs += usize::from(machine.result().is_some());
        }
    }
    assert!(proved > 25 && runs > 150, "{proved} proved, with {runs} runs that ended");
}

#[test]
fn a_printed_formula_reads_back_as_itself() {
    for (seed, signs) in (0..300).zip([Signs::Words, Signs::Logic].into_iter().cycle()) {
        let text = expand("?", 4, &mut Rng::with_seed(seed));
        let program = parsed(&format!("{{{text}}} skip {{}}"));
        let printed = program.tree.formulas.text(precondition(&program), signs, usize::MAX);
        let both = parsed(&format!("{{{text}}} skip {{{printed}}}"));
        assert_eq!(precondition(&both), both.tree.triple().expect("a triple").2.formula, "{text} as {printed}");
    }
}
