//! The sentences about runs as wholes: what they print, how they end, and why one waits for another.

use super::{Explainer, Side};
use crate::analysis::equality::{self, Likeness};
use crate::debugger::Ended;
use crate::debugger::compare::Finding;
use crate::debugger::compare::lockstep::Relation;
use crate::debugger::compare::runner::Pace;
use crate::debugger::engine::Engine;
use crate::machine::Action;
use crate::syntax::Pass;
use crate::timeline::Moment;
use crate::view::text::capitalised;
use crate::view::{Outcome, expression};

/// A sentence on two values that are written alike, from the parts in which they differ.
fn hidden_difference(left: &str, right: &str) -> String {
    if left == right {
        " They are written alike, but do not share their cells alike.".to_owned()
    } else {
        format!(" They are written alike, but one holds {left} where the other holds {right}.")
    }
}

fn difference_within(own: &Ended, other: &Ended) -> Option<String> {
    let Likeness::Different(Some([left, right])) = own.likeness(other) else { return None };
    Some(hidden_difference(&own.written(&left, 24)?, &other.written(&right, 24)?))
}

impl<S: Engine> Explainer<'_, S> {
    /// The start of a sentence about a lane. A file's name keeps its case.
    fn opening(&self, lane: usize, words: String) -> String {
        let document = &self.setups[lane].document;
        let mut names = [&document.name].into_iter().chain(document.rules.as_ref().map(|file| &file.name));
        if names.any(|name| name.contains('.') && words.starts_with(name)) { words } else { capitalised(&words) }
    }

    pub(super) fn output(&self, a: usize, b: usize) -> Option<Finding> {
        let (x, y) = (self.side(a)?, self.side(b)?);
        let printer = [x, y].into_iter().find(|side| side.event.is_some_and(|it| it.action == Action::Print))?;
        let (index, node, program) =
            (printer.after.output().len() - 1, printer.event?.node, self.program(printer.lane));
        let tell = |side: Side| match side.after.output() {
            lines if index < lines.len() => format!("{} prints {}", self.label(side.lane), side.show(&lines[index])),
            _ => format!("{} ends without printing it", self.label(side.lane)),
        };
        let subject = format!("line {} of the output, from line {}", index + 1, program.line(node));
        let mut explanation = format!("{subject}. {}; {}.", self.opening(a, tell(x)), tell(y));
        if let [Some(own), Some(other)] =
            [x, y].map(|side| side.after.output().iter().nth(index).map(|it| side.show(it)))
            && own == other
            && let Likeness::Different(Some([left, right])) = equality::printed([(x.after, index), (y.after, index)])
        {
            explanation += &hidden_difference(&x.show(&left), &y.show(&right));
        }
        Some(self.found(printer.lane, program.tree.span(node), explanation))
    }

    pub(super) fn misstep(&self, lane: usize, other: usize) -> Option<Finding> {
        let (runner, before) = (&self.moment.state.runners[lane], &self.moment.last.as_ref()?.0.runners[lane]);
        let moment = Moment {
            position: runner.steps,
            state: runner.state.clone(),
            last: Some((before.state.clone(), runner.event?)),
        };
        let (node, program) = (runner.state.node(&runner.event?)?, self.program(lane));
        let (why, subject) = (S::explain_misstep(&moment)?, expression(program, node, 28));
        let explanation = format!(
            "`{subject}` on line {}. On the {}, {why}; the {} keeps the two apart.",
            program.line(node),
            self.label(lane),
            self.label(other)
        );
        Some(self.found(lane, program.tree.span(node), explanation))
    }

    pub(super) fn contrast(&self, a: usize, b: usize) -> Option<Finding> {
        let (subject, [own, other]) = S::contrast([a, b].map(|lane| &self.moment.state.runners[lane].state))?;
        let explanation = format!("`{subject}`. {} {own}; {} {other}.", self.label(a), self.label(b));
        Some(self.found(a, self.program(a).tree.span(self.program(a).tree.root), explanation))
    }

    pub fn endings(&self, (a, b): (usize, usize)) -> Finding {
        let ended =
            [a, b].map(|lane| self.moment.state.runners[lane].ended().or_else(|| self.lanes[lane].ended(Some(40))));
        let same_outcome =
            ended[0].as_ref().zip(ended[1].as_ref()).is_some_and(|(x, y)| x.likeness_of_outcome(y).is_equal());
        let [own, other] = ended.each_ref().map(|ended| {
            ended.as_ref().map_or("has not ended".to_owned(), |ended| match &ended.outcome {
                _ if same_outcome => format!("prints {}", ended.printed(30).as_deref().unwrap_or("nothing")),
                Outcome::Value { kind: "thunk", text } => format!("never evaluates it, and gives the thunk {text}"),
                Outcome::Value { text, .. } => format!("gives {text}"),
                Outcome::Error { diagnostic, .. } => format!("is stuck ({})", diagnostic.message),
                Outcome::Limit { endless: Some(_), .. } => "never ends".to_owned(),
                limit => format!("reaches the {}", limit.brief()),
            })
        });
        let stuck = [a, b]
            .into_iter()
            .zip(&ended)
            .find_map(|(lane, ended)| Some((lane, ended.as_ref()?.outcome.diagnostic()?.span()?)));
        let last = self.moment.state.runners[a].event.and_then(|event| self.moment.state.runners[a].state.node(&event));
        let (lane, span) = stuck.unwrap_or((a, self.program(a).tree.span(last.unwrap_or(self.program(a).tree.root))));
        let subject = if same_outcome { "the output" } else { "the result" };
        let first = self.opening(a, format!("{} {own}", self.label(a)));
        let mut explanation = format!("{subject}. {first}; {} {other}.", self.label(b));
        if let [Some(x), Some(y)] = &ended
            && own == other
        {
            explanation += &difference_within(x, y).unwrap_or_default();
        }
        self.with_rules(self.found(lane, span, explanation), a, b)
    }

    pub fn wait(&self, lane: usize) -> Option<String> {
        let state = &self.moment.state;
        let own = Some(&state.runners[lane])
            .filter(|it| it.event.is_none() && it.pace == Pace::Even && !it.is_over && self.moment.position > 0)?;
        let others = (0..state.runners.len()).filter(|&other| other != lane && state.runners[other].event.is_some());
        let other = others
            .clone()
            .find(|&it| state.earlier(lane, it) == Relation::Behind(it as u8))
            .or(others.clone().next())?;
        let (runner, label) = (&state.runners[other], self.label(other));
        let action = runner.moved().map(|it| it.1.action);
        Some(match (runner.pending_argument, action) {
            _ if !state.by_judgment => format!("Waits for the next call or output of {label}."),
            _ if matches!(state.earlier(lane, other), Relation::Parted(_)) => {
                format!("Waits for {label}, which took another path, to rejoin.")
            }
            (_, Some(Action::CopyBack { .. })) => format!("Waits while {label} copies a parameter back."),
            (Some(pending_argument), _) if pending_argument.is_late => {
                format!(
                    "Waits: it has the value already, while {label} evaluates {} now.",
                    self.code(pending_argument.argument)
                )
            }
            (Some(pending_argument), _)
                if own.state.as_machine().is_some_and(|it| it.semantics.pass == Pass::Reference) =>
            {
                format!("Waits: it shares the cell of {}, which {label} reads.", self.code(pending_argument.argument))
            }
            (Some(pending_argument), _) => {
                format!("Waits: it delays {}, which {label} evaluates now.", self.code(pending_argument.argument))
            }
            (_, Some(Action::Strict | Action::Recall)) => format!("Waits while {label} forces the value."),
            _ => format!("Waits for {label} to catch up."),
        })
    }
}
