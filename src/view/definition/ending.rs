//! How a definition's run has ended, and whether that bears out its claim.

use super::board;
use super::writer::Writer;
use crate::lang::{Claim, Expectation};
use crate::machine::Stepper;
use crate::prover::{MOST_CELLS, Next, Query, Run, Stage, locations_in};
use crate::syntax::{Diagnostic, Severity, grouped};
use crate::view::{Outcome, Verdict};

/// The cells for each term in a message.
const IN_MESSAGES: usize = 100;

pub fn outcome(run: &Run, width: Option<usize>) -> Option<Outcome> {
    if !run.is_halted() {
        return None;
    }
    let (writer, cells) = (Writer::new(run.calculus()), width.unwrap_or(MOST_CELLS));
    let text = match (&run.stage, &run.setting.stop) {
        (_, Some(stop)) => return Some(writer.stop(stop, IN_MESSAGES)),
        (Stage::Walk(walk), _) if walk.root.outputs().is_none() => {
            return Some(writer.no_rule(&walk.root, IN_MESSAGES));
        }
        (Stage::Walk(walk), _) => writer.result(&walk.root, cells),
        (Stage::Board(board), _) => match &board.next {
            Next::Stopped(stop) => return Some(writer.stop(stop, IN_MESSAGES)),
            Next::Stuck => return Some(writer.no_rule(&*board::reasons(run)?, IN_MESSAGES)),
            Next::NoSuchStep(index) => {
                let message = format!(
                    "the schedule asks for choice {index} at step {}, and there is none",
                    grouped(board.position)
                );
                let diagnostic =
                    Diagnostic::new(Severity::Error, message).help("`stepscope explore` lists schedules that work");
                return Some(Outcome::Error { kind: "schedule", diagnostic });
            }
            Next::Final | Next::Claimed | Next::Step { .. } => writer.configuration(&board.configuration, cells),
        },
    };
    let is_cut = width.is_none() && text.len() >= MOST_CELLS;
    Some(if is_cut { Outcome::too_large("the result", "16 MiB") } else { Outcome::Value { kind: "term", text } })
}

pub fn verdict(run: &Run) -> Option<Verdict> {
    let (setting, writer) = (&run.setting, Writer::new(run.calculus()));
    let (expected, why_not) = match (&setting.query, run.walk()) {
        _ if !setting.is_claim() => return None,
        (Query::Steps(_, claimed), _) => {
            let expected = writer.configuration(claimed.as_ref()?, 20 * IN_MESSAGES);
            (expected, Some("no steps lead to that configuration"))
        }
        (Query::Judgment(judgment, _, claimed), walk) => {
            let root = &walk?.root;
            let expected = if claimed.is_empty() {
                writer.judgment(root, IN_MESSAGES)
            } else {
                writer.outputs(*judgment, claimed, 20 * IN_MESSAGES)
            };
            (expected, root.outputs().is_none().then_some("the judgment has no derivation"))
        }
    };
    let claim = Claim { expected, expects: Expectation::Text, span: None };
    Some(match (setting.holds, why_not, run.walk()) {
        (Some(false), Some(why), _) => Verdict::refuted(&claim, None, why),
        (holds, _, walk) => {
            Verdict::new(&claim, holds, &walk.map_or(String::new(), |it| writer.result(&it.root, IN_MESSAGES)))
        }
    })
}

/// Where the run could have gone otherwise.
pub fn notes(run: &Run) -> Vec<String> {
    let choice = if run.setting.is_claim() { None } else { run.board().and_then(|board| board.first_choice) };
    let choice = choice
        .map(|step| format!("step {} was one of several; `stepscope explore` lists every outcome", grouped(step)));
    let another = run.setting.another.as_ref().map(|another| {
        let result = Writer::new(run.calculus()).result(another, IN_MESSAGES);
        format!("another derivation gives {result}; `stepscope explore` lists them all")
    });
    choice.into_iter().chain(another).collect()
}

/// A text that is equal for results that are equal up to renaming.
pub fn canonical(run: &Run) -> Option<String> {
    let (Query::Steps(given, _) | Query::Judgment(_, given, _)) = &run.setting.query;
    let parts = match &run.stage {
        Stage::Board(board) if matches!(board.next, Next::Final) => run.calculus().result_in(&board.configuration),
        Stage::Board(board) if matches!(board.next, Next::Claimed) => board.configuration.to_vec(),
        Stage::Walk(walk) if walk.is_over => walk.root.outputs()?.to_vec(),
        _ => return None,
    };
    Some(run.calculus().likeness(&parts, &locations_in(given)))
}

/// If two runs have just derived different things from the same: that subject, and what each made of it by which rule.
pub fn contrast(runs: [&Run; 2]) -> Option<(String, [String; 2])> {
    const COMPARED: usize = 100_000;
    let [own, other] = [runs[0].concluded()?, runs[1].concluded()?];
    if own.inputs == other.inputs && own.outputs() == other.outputs() {
        return None;
    }
    let sides = [(runs[0], own), (runs[1], other)].map(|(run, inference)| (Writer::new(run.calculus()), inference));
    let [questions, answers] = [0, 1].map(|half| {
        sides.map(
            |(writer, it)| if half == 0 { writer.question(it, COMPARED).concat() } else { writer.answer(it, COMPARED) },
        )
    });
    let told = sides.map(|(writer, it)| {
        let rules = if runs[0].board().is_some() { board::label(writer, it) } else { writer.rule_name(it).to_owned() };
        format!("gives `{}` by {rules}", writer.answer(it, 60))
    });
    let subject = sides[0].0.judgment(&own.open(), 60);
    (questions[0] == questions[1] && answers[0] != answers[1]).then_some((subject, told))
}
