//! What `derive` prints under each definition is right as work, and one change to it is found at its line.

use super::definitions::{calculus_of, definitions, terms, text, under};
use super::session;
use crate::debugger::RulesFile;
use crate::debugger::subject::{AnySession, ProgramTyping};
use crate::export::Page;
use crate::export::derivation::{Format, write};
use crate::prover::{Marker, Prover};
use crate::rules::work::source_of_work;
use crate::timeline::{Budget, Limits};
use crate::view::Outcome;
use crate::view::definition::{Grade, Report};
use crate::view::derivation::{Derivation, Extent};
use fastrand::Rng;
use std::rc::Rc;

const WIDE: usize = 2000;

/// Those of the runs and the typings of some programs that have a result.
fn derivations(rules: &Rc<RulesFile>) -> Vec<Derivation> {
    let (calculus, mut found) = (calculus_of(rules), Vec::new());
    for term in terms(&calculus, 400) {
        let run: AnySession = session(vec![under(rules, &text(&calculus, &term))], 60).into();
        for mut session in ProgramTyping::of_run(&run).into_iter().chain([run]) {
            session.complete();
            if session.lane().ended(None).is_some_and(|ended| matches!(ended.outcome, Outcome::Value { .. })) {
                found.push(session.lane().derivation(Extent::whole(None, WIDE)).expect("a derivation"));
            }
        }
    }
    found.retain(|derivation| !derivation.roots.is_empty());
    found.sort_by_key(|derivation| std::cmp::Reverse(derivation.inferences.len()));
    found.truncate(40);
    assert!(found.len() >= 5, "{} has only {} derivations", rules.title(), found.len());
    found
}

fn printed(derivation: &Derivation, format: Format, page: Page) -> String {
    write(derivation, format, false, page, &Budget::new(Limits::default())).expect("a text")
}

/// The grade, and the text at each fault.
fn marked(text: &str, marker: &Marker, prover: &Prover) -> (Grade, Vec<String>) {
    let source = source_of_work(text);
    let marking = marker.mark(&source, &[]).unwrap_or_else(|why| panic!("{}\n{text}", why.brief()));
    let faults = marking.faults.iter().map(|fault| source.slice(fault.place).to_owned()).collect();
    (Report::of(&marking, &prover.calculus, &source).grade, faults)
}

#[test]
fn what_is_printed_is_right_in_each_form() {
    for rules in definitions() {
        let prover = Prover::new(calculus_of(&rules), &Budget::new(Limits::default()));
        let marker = Marker::new(&prover);
        for derivation in derivations(&rules) {
            for (format, width, ascii) in [
                (Format::Tree, WIDE, false),
                (Format::Tree, 250, true),
                (Format::Outline, WIDE, false),
                (Format::Outline, WIDE, true),
            ] {
                let text = printed(&derivation, format, Page { width, ascii });
                let (grade, faults) = marked(&text, &marker, &prover);
                assert!(grade == Grade::Right, "{} is {} at {faults:?}:\n{text}", rules.title(), grade.name());
            }
        }
    }
}

/// Changes one inference in one of three ways, if it has what that needs.
fn spoil(derivation: &mut Derivation, at: usize, way: usize) -> Option<()> {
    let own = derivation.inferences[at].rule;
    let other = derivation.inferences.iter().map(|it| it.rule).find(|&rule| rule != own);
    let inference = &mut derivation.inferences[at];
    match way {
        0 => inference.rule = other?,
        1 => {
            inference.premises.pop()?;
            inference.conditions.clear();
        }
        _ => {
            // Some grammars have a `0` and no other number.
            let is_number = |(at, _): &(usize, &str)| *at == 0 || inference.value[..*at].ends_with([' ', '⟨']);
            let (digit, _) = inference.value.match_indices(['1', '2']).find(is_number)?;
            inference.value.insert(digit, '7');
        }
    }
    Some(())
}

#[test]
fn a_changed_value_a_dropped_premise_and_a_swapped_name_are_found_at_their_line() {
    let (mut rng, mut counts) = (Rng::with_seed(3), [0; 3]);
    for rules in definitions() {
        let prover = Prover::new(calculus_of(&rules), &Budget::new(Limits::default()));
        let marker = Marker::new(&prover);
        for (index, mut derivation) in derivations(&rules).into_iter().enumerate() {
            let (at, way) = (rng.usize(..derivation.inferences.len()), index % counts.len());
            if spoil(&mut derivation, at, way).is_none() {
                continue;
            }
            let text = printed(&derivation, Format::Tree, Page { width: WIDE, ascii: false });
            // Steps that have no premises are printed as a sequence, in which none can be missed.
            if way == 1 && !text.contains('─') {
                continue;
            }
            let (_, faults) = marked(&text, &marker, &prover);
            // In a sequence, the fault is at the step's result.
            let spoilt = derivation.inferences[at].text();
            let is_found = faults.iter().any(|fault| spoilt.ends_with(fault));
            // A value that is changed, and not carried on, also fails to fit the inference below.
            assert!(is_found && faults.len() <= 1 + way / 2, "{spoilt}: {faults:?}\n{text}");
            counts[way] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}
