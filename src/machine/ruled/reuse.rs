//! Keeps the evaluations that rules have made, so that a rule which is tried after a failed one does not make them again.
//!
//! Without this, two rules that each evaluate the left side of a sum would take exponential time on a long one.

use super::Pursuit;
use crate::machine::state::evaluations::{Answer, Evaluation, Memory, Question, content, memo};
use crate::machine::{Addr, Meaning, Store, Value};
use std::rc::Rc;

impl Pursuit<'_, '_> {
    /// Nothing, in a language that has no memory.
    pub(super) fn snapshot(&self) -> Option<Rc<Memory>> {
        let state = &self.step.state;
        self.book.has_memory.then(|| Rc::new(Memory { store: state.store.clone(), memos: state.memos.clone() }))
    }

    pub(super) fn revert_to(&mut self, memory: Option<Rc<Memory>>) {
        let Some(memory) = memory else { return };
        let state = &mut *self.step.state;
        if state.store.version() != memory.store.version() {
            self.store_before.get_or_insert_with(|| state.store.clone());
            state.store.revert_to(&memory.store);
        }
        for index in state.memos.unshared(&memory.memos) {
            state.memos[index] = memo(&memory.memos, index);
        }
    }

    /// Lets those who watch cells know what going back has changed in this step.
    pub(super) fn note_reverted_cells(&mut self) {
        let Some(before) = self.store_before.take() else { return };
        for cell in before.unshared(&self.step.state.store) {
            let is_changed = !self.are_equal_values(content(&before, cell), content(&self.step.state.store, cell));
            if is_changed && !self.attempt.step.written.contains(&cell) {
                self.attempt.step.written.push(cell);
            }
        }
    }

    /// Keeps the answer to the question that the rule has asked, if another rule may ask it too.
    pub(super) fn keep(&mut self, answer: &Answer) {
        let Some(question) = self.attempt.awaited.take() else { return };
        let evaluation = Rc::new(Evaluation { question, answer: answer.clone(), after: self.snapshot() });
        if let (&Meaning::Code(node), true) = (&evaluation.question.subject, self.book.shares_evaluations) {
            Rc::make_mut(self.step.state.evaluations.get_or_insert_default()).insert_mut(node, evaluation.clone());
        }
        self.attempt.made.push(evaluation);
    }

    /// The answer that a question has had before. The memory becomes what that evaluation left.
    pub(super) fn recall(&mut self, question: &Question) -> Option<Answer> {
        let own = self.attempt.made.iter().cloned();
        let known: Vec<Rc<Evaluation>> = own.chain(self.made_elsewhere(question)).collect();
        let evaluation = known.into_iter().find(|it| {
            !self.attempt.used.contains(&it.question.opening) && self.is_same_question(question, &it.question)
        })?;
        self.attempt.used.push(evaluation.question.opening);
        self.revert_to(evaluation.after.clone());
        Some(evaluation.answer.clone())
    }

    /// An evaluation of the same expression, in the very same environment, that another judgment has made.
    fn made_elsewhere(&self, question: &Question) -> Option<Rc<Evaluation>> {
        let Meaning::Code(node) = question.subject else { return None };
        let latest = self.step.state.evaluations.as_ref()?.get(&node)?;
        latest.question.env.is(&question.env).then(|| latest.clone())
    }

    fn is_same_question(&mut self, asked: &Question, earlier: &Question) -> bool {
        let is_same_subject = match (&asked.subject, &earlier.subject) {
            (Meaning::Code(asked), Meaning::Code(earlier)) => asked == earlier,
            (asked, earlier) => self.are_equal(asked, earlier),
        };
        is_same_subject
            && self.are_equal(&Meaning::Env(asked.env.clone()), &Meaning::Env(earlier.env.clone()))
            && earlier.before.as_ref().is_none_or(|before| self.is_same_memory(&asked.writes, before, &earlier.writes))
    }

    /// Whether the memory as it is now, and an earlier one, are equal once each has had its writes.
    fn is_same_memory(&mut self, writes: &[(Addr, Value)], earlier: &Memory, its_writes: &[(Addr, Value)]) -> bool {
        let after = |store: &Store, writes: &[(Addr, Value)], cell: Addr| {
            writes.iter().rfind(|write| write.0 == cell).map_or_else(|| content(store, cell), |write| write.1.clone())
        };
        let mut cells = self.step.state.store.unshared(&earlier.store);
        cells.extend(writes.iter().chain(its_writes).map(|write| write.0));
        let has_same_cells = cells.into_iter().all(|cell| {
            self.are_equal_values(after(&self.step.state.store, writes, cell), after(&earlier.store, its_writes, cell))
        });
        has_same_cells
            && self.step.state.memos.unshared(&earlier.memos).into_iter().all(|index| {
                let now = memo(&self.step.state.memos, index).unwrap_or(Value::Freed);
                self.are_equal_values(now, memo(&earlier.memos, index).unwrap_or(Value::Freed))
            })
    }

    fn are_equal_values(&mut self, left: Value, right: Value) -> bool {
        self.are_equal(&Meaning::Value(left), &Meaning::Value(right))
    }
}
