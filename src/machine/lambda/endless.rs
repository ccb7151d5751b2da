//! Proves that a reduction never ends, by finding a redex that comes back before it has become a value.

use super::{Name, Reduction, Shape, Term};
use crate::machine::endless::Open;
use crate::machine::{Log, Proof, Sighting, Stepper};
use crate::syntax::{NodeId, Reducer};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What a step and the start of its key cost, in the time of one plain step of the CESK machine.
const STEP_COST: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Word {
    Num(NodeId),
    /// By the number of binders around its own.
    Bound(usize),
    /// A name in `E`, numbered in the order of meeting. Its value follows the term.
    Entry(usize),
    Spelled(Name),
    Fn,
    App,
    Defined(Name),
    Applied,
}

enum Pending<'a> {
    Term(&'a Term),
    EndOfFunction,
}

impl Reduction {
    pub(super) fn find_repeat(&self, start: u64, effort: u64) -> Sighting<Reduction> {
        let (mut state, mut open, mut spent, log) = (self.clone(), Open::new(), 0, Log::default());
        for position in start.. {
            if state.is_halted() {
                return Sighting::Hopeless;
            }
            // A redex has become a value once the term around it is gone, or has gone on to its argument.
            open.close(|&depth| state.kept < depth);
            let (depth, mut words) = (state.context.len(), Vec::new());
            // In normal order a redex that is applied need not reach its normal form.
            words.extend((state.reducer == Reducer::Normal && state.is_applied()).then_some(Word::Applied));
            if state.write_key(&mut words, effort as usize / 4).is_some()
                && let Some(repeat) = open.enter(Rc::<[Word]>::from(&words[..]), depth, position)
            {
                return Sighting::Endless(Proof { repeat, prints: false, state });
            }
            spent += STEP_COST + words.len() as u64;
            if spent + state.extra_cost().saturating_sub(self.extra_cost()) >= effort {
                break;
            }
            state.step(&log);
        }
        Sighting::Nothing
    }

    /// The redex and all of `E` that it leads to, unless that takes more than `most` words. Only the unsafe machine
    /// can tell one spelling of a binder from another.
    fn write_key(&self, words: &mut Vec<Word>, most: usize) -> Option<()> {
        let is_spelled = self.reducer == Reducer::EnvironmentUnsafe;
        let (mut terms, mut entries) = (vec![&self.focus], FxHashMap::<Name, usize>::default());
        let mut binders: Vec<Name> = Vec::new();
        while let Some(term) = terms.pop() {
            let mut pending = vec![Pending::Term(term)];
            while let Some(next) = pending.pop() {
                if words.len() >= most {
                    return None;
                }
                let Pending::Term(term) = next else {
                    binders.pop();
                    continue;
                };
                match term.shape() {
                    Shape::Num => words.push(Word::Num(term.origin())),
                    Shape::Defined(name) => words.push(Word::Defined(*name)),
                    Shape::App(left, right) => {
                        words.push(Word::App);
                        pending.extend([Pending::Term(right), Pending::Term(left)]);
                    }
                    Shape::Fn(name, body) => {
                        words.push(Word::Fn);
                        words.extend(is_spelled.then_some(Word::Spelled(name.visible())));
                        binders.push(name.visible());
                        pending.extend([Pending::EndOfFunction, Pending::Term(body)]);
                    }
                    Shape::Var(name) => {
                        let name = name.visible();
                        if let Some(level) = binders.iter().rposition(|&binder| binder == name) {
                            words.push(Word::Bound(level));
                            continue;
                        }
                        let entry = self.newest.get(&name);
                        words.extend((is_spelled || entry.is_none()).then_some(Word::Spelled(name)));
                        if let Some(&entry) = entry {
                            let next = entries.len();
                            let number = *entries.entry(name).or_insert(next);
                            words.push(Word::Entry(number));
                            terms.extend((number == next).then_some(&self.env[entry].1));
                        }
                    }
                }
            }
        }
        Some(())
    }
}
