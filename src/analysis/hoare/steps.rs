//! A finished proof, told again a step at a time in the order in which it was found.

use super::{Conclusion, HoareRule, Proof};
use crate::machine::{Log, Mark, Stepper, ThreadId};
use crate::syntax::formula::{Formula, Formulas};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An assertion with more parts than this gets a name.
const SHORT: usize = 9;

/// An inference is started on, or concluded.
#[derive(Clone, Copy)]
pub struct Move {
    pub inference: usize,
    pub depth: u32,
    pub concludes: bool,
}

#[derive(Clone)]
pub struct Proving {
    pub proof: Rc<Proof>,
    script: Rc<Script>,
    position: usize,
}

struct Script {
    moves: Vec<Move>,
    /// By inference, the position at which it is concluded.
    conclusions: Vec<usize>,
    /// By condition, the same. One whose sides are the same text is no inference, and counts from the end.
    decisions: Vec<usize>,
    /// The numbers of the long assertions.
    labels: FxHashMap<Formula, u32>,
}

impl Script {
    fn label(&mut self, formulas: &Formulas, formula: Formula) {
        let (mut parts, mut pending) = (0, vec![formula]);
        while let Some(part) = pending.pop() {
            parts += 1;
            if parts > SHORT {
                self.labels.insert(formula, self.labels.len() as u32 + 1);
                return;
            }
            if !self.labels.contains_key(&part) {
                pending.extend(formulas[part].operands());
            }
        }
    }

    fn of(proof: &Proof) -> Script {
        let (count, formulas) = (proof.inferences.len(), &proof.triple.formulas);
        let (conclusions, decisions) = (vec![0; count], vec![2 * count - 1; proof.conditions.len()]);
        let mut script = Script { moves: vec![], conclusions, decisions, labels: FxHashMap::default() };
        let mut pending = vec![Move { inference: count - 1, depth: 0, concludes: false }];
        while let Some(next) = pending.pop() {
            let (inference, position) = (&proof.inferences[next.inference], script.moves.len());
            script.moves.push(next);
            match inference.conclusion {
                Conclusion::Valid { condition: Some(index), .. } => script.decisions[index] = position,
                Conclusion::Valid { condition: None, .. } => {}
                // A sequence starts as its first statement does, which is named when its turn comes.
                Conclusion::Triple { rule: HoareRule::Seq, after, .. } => script.label(formulas, after),
                Conclusion::Triple { before, after, .. } => {
                    [before, after].into_iter().for_each(|it| script.label(formulas, it))
                }
            }
            if next.concludes {
                script.conclusions[next.inference] = position;
            } else {
                pending.push(Move { concludes: true, ..next });
                let start = |&inference| Move { inference, depth: next.depth + 1, concludes: false };
                pending.extend(inference.premises.iter().map(start));
            }
        }
        script
    }
}

impl Proving {
    pub fn new(proof: Rc<Proof>) -> Proving {
        Proving { script: Rc::new(Script::of(&proof)), proof, position: 0 }
    }

    pub fn at(&self, position: u64) -> Proving {
        Proving { position: (position as usize).min(self.script.moves.len() - 1), ..self.clone() }
    }

    pub fn latest(&self) -> Move {
        self.script.moves[self.position]
    }

    pub fn is_at_verdict(&self) -> bool {
        self.position + 1 == self.script.moves.len()
    }

    /// The condition that the latest move is about.
    pub fn condition(&self) -> Option<usize> {
        if let Conclusion::Valid { condition, .. } = self.proof.inferences[self.latest().inference].conclusion {
            condition
        } else {
            None
        }
    }

    pub fn has_reached(&self, condition: usize) -> bool {
        self.script.decisions[condition] <= self.position
    }

    /// Whether a triple's precondition is known by now: it is derived, or the text gives it.
    pub fn knows_precondition(&self, inference: usize) -> bool {
        let own = &self.proof.inferences[inference];
        let is_condition = |&premise: &usize| {
            matches!(self.proof.inferences[premise].conclusion, Conclusion::Valid { condition: Some(_), .. })
        };
        self.script.conclusions[inference] <= self.position
            || inference + 1 == self.proof.inferences.len()
            || matches!(own.conclusion, Conclusion::Triple { rule: HoareRule::While, .. })
            || own.premises.iter().any(is_condition)
    }

    pub fn label(&self, formula: Formula) -> Option<u32> {
        self.script.labels.get(&formula).copied()
    }
}

impl Stepper for Proving {
    type Event = Move;

    fn step(&mut self, _: &Log) -> Option<Move> {
        let next = *self.script.moves.get(self.position + 1)?;
        self.position += 1;
        Some(next)
    }

    fn is_halted(&self) -> bool {
        self.is_at_verdict()
    }

    fn mark(&self) -> Option<Mark> {
        let Move { depth, concludes, .. } = self.latest();
        Some(if concludes { Mark::close(ThreadId::MAIN, depth) } else { Mark::open(ThreadId::MAIN, depth) })
    }
}
