//! Shows a walk through a derivation: its judgments, its sentences, and the term that it is in.

use super::redex;
use super::writer::{INSPECTED, Names, Writer};
use crate::lang::Rule;
use crate::machine::{Mark, ThreadId};
use crate::prover::{Event, Inference, Places, Run, Term, Visit, Visited, Walk};
use crate::syntax::{Origin, listed};
use crate::timeline::{Halt, Work};
use crate::view::derivation::{Answer, Claim, Condition, Definition, Extent, Judged, RulePremises, Standing};
use crate::view::{Listing, Role, Row, Size, Wording, text};
use std::hash::BuildHasher;

/// How many judgments down the one is looked for whose term is shown.
const LEVELS_SEARCHED: usize = 60;

/// The name of a judgment's rule, and what of its inference it is.
pub type Phrase = (&'static str, Visited);

fn subject<'a>(run: &Run, visit: &'a Visit) -> Option<&'a Term> {
    visit.inference.inputs.get(run.calculus().subject(visit.inference.judgment))
}

/// The program, or else the largest term nearby that the current judgment is about a part of, with that part marked.
pub fn term_pane<'a>(run: &Run, walk: &Walk, size: Size) -> Listing<'a> {
    let (writer, visit) = (Writer::new(run.calculus()), walk.current());
    let Some(own) = subject(run, visit) else { return Listing::note("Term", "this judgment has none") };
    let program = walk.root.inputs.get(run.calculus().subject(walk.root.judgment));
    let below = std::iter::successors(Some(visit), |it| it.below.as_deref())
        .take(LEVELS_SEARCHED)
        .filter_map(|it| subject(run, it));
    let mut wholes: Vec<&Term> = below.chain(program).collect();
    wholes.sort_by_key(|whole| std::cmp::Reverse(whole.size()));
    let (whole, path) =
        wholes.into_iter().find_map(|whole| Some((whole, redex::path_to(own, whole)?))).unwrap_or((own, vec![]));
    let role = if run.is_stuck() { Role::Stuck } else { Role::Control };
    let rows = writer.term_near(whole, &path, INSPECTED).rows(size.width.saturating_sub(2), role);
    let anchor =
        rows.iter().position(|row| row.pieces.iter().any(|piece| piece.emphasis.is_some() && !piece.text.is_empty()));
    Listing::of("Term", rows.into_iter().map(|row| Row::of(Role::Plain, " ").join(row)).collect()).anchored(anchor)
}

pub fn sentence(run: &Run, walk: &Walk, wording: Wording) -> String {
    let (writer, visit) = (Writer::new(run.calculus()), walk.current());
    let (rule, opens) = (writer.rule_name(&visit.inference), walk.mark.is_some_and(Mark::opens));
    match (visit.failed_rule(), visit.part, opens) {
        (Some(failed), Visited::Reason(_), _) => text::capitalised(&writer.named_reason(failed, wording.other)) + ".",
        (Some(failed), _, true) => format!("Rule {} is tried.", run.calculus().rule(failed.rule).name),
        (Some(failed), _, false) => format!("Rule {} does not apply.", run.calculus().rule(failed.rule).name),
        (None, _, true) => {
            let asks = visit.below.as_ref().map_or("To derive:".to_owned(), |below| {
                let passed = below.started - below.inference.failed.len() - 1;
                let has = conditions_after(passed, &below.inference, writer, wording);
                format!("Rule {} {has}needs", writer.rule_name(&below.inference))
            });
            format!("{asks} `{}`.", writer.judgment(&visit.inference.open(), wording.subject))
        }
        (None, _, false) if walk.concluded().is_some() => {
            let rule = if rule.is_empty() { "An equation".to_owned() } else { format!("Rule {rule}") };
            let has = conditions_after(visit.inference.premises().count(), &visit.inference, writer, wording);
            format!("{rule} {has}gives `{}`.", writer.judgment(&visit.inference, wording.subject))
        }
        (None, _, false) => String::new(),
    }
}

/// The start of a sentence about the side conditions that come after so many of a rule's premises, if it has any.
fn conditions_after(premises: usize, inference: &Inference, writer: Writer, wording: Wording) -> String {
    let conditions = inference.used.iter().flat_map(|used| writer.conditions(used, wording.other));
    let passed: Vec<String> =
        conditions.filter(|it| it.holds && it.after == premises).map(|it| format!("`{}`", it.text)).collect();
    if passed.is_empty() { String::new() } else { format!("has {}, and ", listed(passed, "and")) }
}

impl Run {
    fn acted(&self) -> Option<&Visit> {
        self.walk()?.acted.as_deref().filter(|visit| visit.part == Visited::Itself)
    }
}

impl Judged for Run {
    type Phrase = Phrase;
    type Names = Names;

    fn names(&self) -> Names {
        Names::default()
    }

    fn conditions(&self, _: &Run, _: &Event, width: usize, names: &Names) -> Vec<Condition> {
        if self.walk().and_then(|walk| walk.mark).is_some_and(Mark::opens) {
            return vec![];
        }
        let used = self.acted().and_then(|visit| visit.inference.used.as_ref());
        used.map_or(vec![], |used| Writer::new(self.calculus()).naming(names).conditions(used, width))
    }

    fn claim(&self, width: usize, names: &Names) -> Claim<Phrase> {
        let Some(visit) = self.walk().map(Walk::current) else { unreachable!("only a walk has marks") };
        let writer = Writer::new(self.calculus()).naming(names);
        let (rule, [before, expr, after]) = match (visit.part, visit.failed_rule()) {
            (Visited::Reason(_), Some(failed)) => {
                let reason = writer.reason(failed, (width / 3).max(12)).replace('`', "");
                ("", [String::new(), text::clip(&reason, width), String::new()])
            }
            (_, Some(_)) => ("", Default::default()),
            (_, None) => (writer.rule_name(&visit.inference), writer.question(&visit.inference, width)),
        };
        let about = subject(self, visit).map_or(0, |term| term.summary().hash as u32);
        let origin = |places: &Places| Some(places.program.tree.surface(places.node(subject(self, visit)?)?).origin);
        let sugar = match (self.calculus().places.as_ref().and_then(origin), visit.part) {
            (Some(Origin::Sugar(equation)), Visited::Itself) => Some(equation),
            _ => None,
        };
        Claim { phrase: (rule, visit.part), before, expr, after, sugar, about }
    }

    fn answer(&self, (_, part): Phrase, width: usize, names: &Names) -> Answer {
        let concluded = if part == Visited::Itself { self.concluded() } else { None };
        let value = concluded.map_or(String::new(), |it| Writer::new(self.calculus()).naming(names).answer(it, width));
        let standing = if concluded.is_some() { Standing::Proved } else { Standing::Refuted };
        Answer { likeness: rustc_hash::FxBuildHasher.hash_one(&value), value, rest: String::new(), standing }
    }

    fn rule_for(&self, (rule, _): Phrase, _: Option<bool>, _: Option<bool>) -> Rule {
        Rule::named(rule)
    }

    fn has_rules_as_data(&self) -> bool {
        true
    }

    fn rule_as_data(&self, _: &Event) -> Option<Rule> {
        Some(Rule::named(Writer::new(self.calculus()).rule_name(&self.acted()?.inference)))
    }

    fn rule_premises(&self, _: &Event) -> Option<RulePremises> {
        let visit = self.acted().filter(|visit| !visit.inference.failed.is_empty())?;
        let failed = visit.inference.failed.iter().map(|it| self.calculus().rule(it.rule).name);
        Some(RulePremises::new(visit.openings_above().skip(failed.len()), visit.openings_above().zip(failed)))
    }

    fn waiting(&self) -> usize {
        self.walk().map_or(0, |walk| walk.current().waiting)
    }

    fn locus(&self, _: &Event) -> (ThreadId, u32) {
        (ThreadId::MAIN, self.walk().and_then(|walk| walk.acted.as_ref()).map_or(0, |visit| visit.opening.depth))
    }

    fn is_stuck(&self) -> bool {
        self.walk().is_some_and(|walk| walk.is_over && walk.root.outputs().is_none() && self.setting.stop.is_none())
    }

    fn legend(&self, names: Names, extent: Extent, _: &mut Work) -> Result<Vec<Definition>, Halt> {
        let mut definitions = Writer::new(self.calculus()).legend(&names, extent.names, INSPECTED);
        definitions.extend(super::typing::resolution(self, INSPECTED));
        Ok(definitions)
    }
}
