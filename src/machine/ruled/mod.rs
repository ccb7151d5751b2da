//! Makes steps by the rules of a file, which are data.
//!
//! A judgment's frame holds an [`Attempt`]: the rule that is being tried, and what its metavariables stand for. A
//! step does one premise, or concludes. When a premise fails, the same step undoes what the rule has done to the memory
//! and goes on to the next rule (`retreat.rs`). That gets the results of the evaluations that it has in common with the
//! failed ones again, without a step (`reuse.rs`).

mod equal;
mod pattern;
mod recursion;
mod retreat;
mod reuse;
mod term;

use super::evaluation::step::{Fired, Step};
use super::state::evaluations::{Answer, Question};
use super::state::event::RuleStep;
use super::state::frame::Stock;
use super::{
    Action, Addr, Attempt, Control, Env, EnvId, EventDigest, Frame, Keep, Meaning, Opening, Problem, Setback, Slot,
    Stage, Store, Turn, Value,
};
use crate::lang::extend::{Candidates, Rulebook};
use crate::lang::shape;
use crate::rules::{self, Code, Inference, Premise, Subject, Update};
use crate::syntax::{NodeId, Operand};
use std::rc::Rc;

use std::mem::take;

/// One step of one judgment.
struct Pursuit<'p, 's> {
    step: &'p mut Step<'s>,
    book: &'s Rulebook,
    candidates: &'s Candidates,
    attempt: &'p mut Attempt,
    node: NodeId,
    /// The store as the step found it, once the step has gone back to another.
    store_before: Option<Store>,
}

/// Why a rule cannot go on.
enum Stop {
    Fails(Setback),
    /// No other rule is tried after a limit.
    Limit(Box<Problem>),
}

type Tried<T> = Result<T, Stop>;

/// Where a step has got the judgment to.
enum Next {
    Evaluate(NodeId, Env),
    Force(Value),
    Checked,
    Conclude(Value),
}

impl<T> From<Setback> for Tried<T> {
    fn from(setback: Setback) -> Self {
        Err(Stop::Fails(setback))
    }
}

impl<'s> Step<'s> {
    fn candidates(&self, book: &'s Rulebook, subject: &Meaning) -> Option<&'s Candidates> {
        match *subject {
            Meaning::Code(node) => book.for_node(self.tree, self.facts, node),
            _ => Some(&book.forcing),
        }
    }

    /// Starts a judgment, unless it is for the machine's own rules.
    #[inline]
    pub(super) fn enter_by_rule(&mut self, node: NodeId) -> Option<Fired> {
        self.start_by_rule(self.book?, node, Meaning::Code(node))
    }

    fn start_by_rule(&mut self, book: &'s Rulebook, node: NodeId, subject: Meaning) -> Option<Fired> {
        let candidates = self.candidates(book, &subject).filter(|it| it.has_own || !it.has_native)?;
        let mut stock = match self.state.latest.take() {
            Some(spare) if Rc::strong_count(&spare) == 1 => spare,
            _ => Rc::new(Stock::Attempt(Box::new(Attempt::new(Meaning::Memory(0))))),
        };
        let attempt = Stock::attempt_mut(&mut stock);
        // `⇓` is written for closures of one parameter and for the file's own values. The others keep the machine's.
        let may_lack_notation = matches!(subject, Meaning::Value(Value::Closure(..) | Value::Variant(_)));
        attempt.reset(subject);
        attempt.start_step(None);
        let mut pursuit = Pursuit::new(self, book, attempt, node);
        let has_rule = pursuit.find_rule(0);
        let is_own = has_rule && pursuit.has_own_rule();
        if (candidates.has_native && !is_own) || (may_lack_notation && !has_rule) {
            self.state.latest = Some(stock);
            return None;
        }
        if pursuit.has_later_candidate() {
            pursuit.attempt.start = pursuit.snapshot();
        }
        let next = if has_rule { pursuit.go_on(None) } else { Problem::NoRule.into() };
        Some(self.follow(book, node, stock, next))
    }

    /// The same for `v ⇓ v`. No notation says that a thunk keeps its value, so a frame of the machine's does.
    pub(super) fn force_by_rule(&mut self, book: &'s Rulebook, node: NodeId, value: &Value) -> Option<Fired> {
        let keeps = matches!(value, Value::Thunk(thunk) if thunk.keep != Keep::Nowhere);
        if keeps {
            let remember = self.frame(node, Stage::Strict).holding(value.clone()).at(1);
            self.state.thread.continuation.push(remember);
        }
        let fired = self.start_by_rule(book, node, Meaning::Value(value.clone()));
        if keeps && fired.is_none() {
            self.state.thread.continuation.pop();
        }
        fired
    }

    /// Goes on after a premise, with its result if it was an evaluation.
    pub(super) fn resume_by_rule(&mut self, frame: Frame, result: Option<Value>) -> Fired {
        self.resume_with(frame, result.map(Answer::Gave))
    }

    fn resume_with(&mut self, mut frame: Frame, answer: Option<Answer>) -> Fired {
        self.state.latest = None;
        (self.state.thread.env, self.state.thread.depth) = (take(&mut frame.env), frame.depth);
        let (Some(book), Some(mut stock)) = (self.book, frame.stock.take()) else {
            unreachable!("a rule's frame has its attempt")
        };
        let attempt = Stock::attempt_mut(&mut stock);
        attempt.start_step(answer.as_ref().and_then(Answer::value).cloned());
        attempt.premise += usize::from(answer.is_none());
        let next = Pursuit::new(self, book, attempt, frame.node).go_on(answer);
        self.follow(book, frame.node, stock, next)
    }

    /// Sets the control and the continuation for where a judgment has got to.
    fn follow(&mut self, book: &Rulebook, node: NodeId, stock: Rc<Stock>, next: Result<Next, Box<Problem>>) -> Fired {
        self.state.latest = Some(stock.clone());
        let (next, Some(attempt)) = (next?, stock.attempt()) else { unreachable!("it has just been made") };
        let rule = &book.inferences[attempt.rule];
        let operand = attempt.code.and_then(|code| self.operand_number(node, code));
        let (turn, order) = match &next {
            Next::Evaluate(..) if operand.is_some() => (Turn::Starts, operand.map(|it| 2 * it)),
            Next::Evaluate(..) => (Turn::Enters, None),
            Next::Force(_) => (Turn::Starts, operand.map(|it| 2 * it + 1)),
            Next::Checked => (Turn::Checks, None),
            Next::Conclude(_) => (Turn::Concludes, None),
        };
        // A rule's last premise needs no frame, unless another rule is to be tried if it gets stuck.
        let is_tail = rule.is_tail && attempt.premise + 1 == rule.premises.len();
        let is_last =
            turn == Turn::Concludes || (is_tail && !self.has_recourse(book, node, &self.state.thread.env, attempt));
        let is_notable = rule.is_changed || (is_last && !rule.premises.is_empty());
        let action = Action::Rule(RuleStep { turn, is_last, is_notable }, attempt.step.binding);
        let forced = attempt.code.unwrap_or(node);
        if !is_last {
            let frame = Frame { stock: Some(stock), index: order.unwrap_or(u32::MAX), ..self.frame(node, Stage::Rule) };
            self.state.thread.continuation.push(frame);
        }
        match next {
            Next::Evaluate(code, env) => {
                if turn == Turn::Enters {
                    self.state.counters.event_digest.event(EventDigest::CALL, node);
                }
                self.state.thread.env = if turn == Turn::Enters { self.uncluttered(env) } else { env };
                self.descend(Control::Eval(code));
            }
            Next::Force(value) => self.descend(Control::Force(forced, value)),
            Next::Checked => self.state.thread.control = Control::Proceed,
            Next::Conclude(value) => self.state.thread.control = Control::Return(value),
        }
        Ok(action)
    }

    fn descend(&mut self, premise: Control) {
        let thread = &mut self.state.thread;
        (thread.control, thread.depth) = (premise, thread.depth.saturating_add(1));
    }

    /// A frame for the current judgment.
    fn frame(&self, node: NodeId, stage: Stage) -> Frame {
        Frame::new(node, stage, self.state.thread.env.clone(), self.state.thread.depth)
    }

    /// Which of a node's sub-expressions a piece of program is.
    fn operand_number(&self, node: NodeId, code: NodeId) -> Option<u32> {
        let mut codes = shape::operands(self.tree, node).filter(|operand| matches!(operand, Operand::Code(_)));
        codes.position(|operand| matches!(operand, Operand::Code(it) if it == code)).map(|at| at as u32)
    }

    /// A rule that extends the caller's environment piles up bindings as dynamic scope does.
    fn uncluttered(&mut self, env: Env) -> Env {
        let outer = || env.links().map(|(link, _)| link.parent.id()).find(|&id| id != env.id());
        if !self.is_cluttered(&env) || outer() != Some(self.state.thread.env.id()) {
            return env;
        }
        self.state.counters.pruned = true;
        env.pruned()
    }
}

impl<'p, 's> Pursuit<'p, 's> {
    fn new(step: &'p mut Step<'s>, book: &'s Rulebook, attempt: &'p mut Attempt, node: NodeId) -> Pursuit<'p, 's> {
        let candidates = step.candidates(book, &attempt.subject).unwrap_or(&book.forcing);
        Pursuit { step, book, candidates, attempt, node, store_before: None }
    }

    fn has_later_candidate(&self) -> bool {
        self.attempt.candidate + 1 < self.candidates.rules.len()
    }

    /// Whether the rule that has been found, or a later one for the subject, is the file's.
    fn has_own_rule(&mut self) -> bool {
        let first = self.attempt.candidate;
        let mut has_rule = true;
        while has_rule && !self.book.is_own(self.attempt.rule) {
            has_rule = self.find_rule(self.attempt.candidate + 1);
        }
        has_rule && (self.attempt.candidate == first || self.find_rule(first))
    }

    fn rule(&self) -> &'s Inference {
        &self.book.inferences[self.attempt.rule]
    }

    /// Turns to the first candidate, from this one on, whose conclusion is about the subject.
    fn find_rule(&mut self, from: usize) -> bool {
        for (candidate, &rule) in self.candidates.rules.iter().enumerate().skip(from) {
            let attempt = &mut *self.attempt;
            (attempt.candidate, attempt.rule) = (candidate, rule);
            (attempt.premise, attempt.picks) = (0, 0);
            attempt.is_catching_up = true;
            attempt.meanings.clear();
            attempt.used.clear();
            if self.is_about_subject() {
                return true;
            }
        }
        false
    }

    fn is_about_subject(&mut self) -> bool {
        match (&self.rule().subject, self.attempt.subject.clone()) {
            (Subject::Expression { env, memory, pattern }, Meaning::Code(node)) => {
                let fits_env = self.fit(env, &Meaning::Env(self.step.state.thread.env.clone())).is_ok();
                self.name_memory(*memory);
                fits_env && self.fits_code(pattern, Operand::Code(node))
            }
            (Subject::Value(pattern), value) => self.fit(pattern, &value).is_ok(),
            (Subject::Expression { .. }, _) => false,
        }
    }

    fn go_on(&mut self, mut answer: Option<Answer>) -> Result<Next, Box<Problem>> {
        let next = loop {
            match self.advance(answer.take()) {
                Ok(next) => break Ok(next),
                Err(Stop::Limit(problem)) => break Err(problem),
                Err(Stop::Fails(setback)) => self.give_up(setback),
            }
            if !self.start_over() {
                break Problem::NoRule.into();
            }
        };
        self.note_reverted_cells();
        next
    }

    /// Takes in an answer, catches up with the evaluations that have been made, and does one more premise.
    fn advance(&mut self, answer: Option<Answer>) -> Tried<Next> {
        let rule = self.rule();
        if let Some(answer) = answer {
            self.keep(&answer);
            self.take_in(&rule.premises[self.attempt.premise], answer)?;
            self.attempt.premise += 1;
        }
        while let Some(premise) = rule.premises.get(self.attempt.premise) {
            self.attempt.step.known = self.attempt.meanings.len();
            if premise.is_evaluation() {
                let newest_env = self.step.state.counters.envs;
                let question = self.question(premise)?;
                let Some(answer) = self.recall(&question) else { return Ok(self.start(question)) };
                // The environment that was made for the question is not used.
                self.step.state.counters.envs = newest_env;
                self.take_in(premise, answer)?;
            } else {
                self.check(premise)?;
                if !self.attempt.is_catching_up || self.attempt.used.len() >= self.attempt.made.len() {
                    return Ok(Next::Checked);
                }
            }
            self.attempt.premise += 1;
        }
        let (value, writes) = (self.value(&rule.result)?, self.writes(&rule.updates)?);
        self.write(&writes);
        Ok(Next::Conclude(value))
    }

    /// What a premise would evaluate, where, and after which writes.
    fn question(&mut self, premise: &Premise) -> Tried<Question> {
        let (subject, env, writes) = match premise {
            Premise::Evaluate { env, updates, code, .. } => {
                let subject = match (code, &self.attempt.subject) {
                    (&Code::Known(slot), _) => self.attempt.meanings[slot].clone(),
                    (&Code::Operand(hole), _) => match shape::operand(self.step.tree, self.node, hole) {
                        Some(Operand::Code(code)) => Meaning::Code(code),
                        _ => unreachable!("the pattern has an expression in this hole"),
                    },
                    (Code::Whole, whole) => whole.clone(),
                };
                (subject, self.env(env)?, self.writes(updates)?)
            }
            Premise::Force { value, .. } => (Meaning::Value(self.value(value)?), Env::default(), vec![]),
            _ => unreachable!("only these are evaluations"),
        };
        let state = &self.step.state;
        let opening = Opening { position: state.counters.ruled_steps, depth: state.thread.depth.saturating_add(1) };
        Ok(Question { subject, env, writes, before: None, opening, rule: self.attempt.rule })
    }

    fn start(&mut self, mut question: Question) -> Next {
        if self.has_later_candidate() || self.book.shares_evaluations {
            question.before = self.snapshot();
            self.attempt.awaited = Some(question.clone());
        }
        self.write(&question.writes);
        self.name_cells(&question.env);
        let (own, newest) = (self.step.state.thread.env.id(), EnvId(self.step.state.counters.envs));
        self.attempt.step.extends = question.env.id() == newest && newest != own;
        self.attempt.used.push(question.opening);
        self.attempt.is_catching_up = false;
        match question.subject {
            Meaning::Code(code) => Next::Evaluate(*self.attempt.code.insert(code), question.env),
            Meaning::Value(value) => Next::Force(value),
            Meaning::Name(..) | Meaning::Env(_) | Meaning::Memory(_) | Meaning::Type(_) => {
                unreachable!("sorts were checked at load")
            }
        }
    }

    fn take_in(&mut self, premise: &Premise, answer: Answer) -> Tried<()> {
        let result = match answer {
            Answer::Gave(result) => result,
            Answer::Stuck(cause) => return self.blame(cause),
        };
        let (pattern, memory) = match premise {
            Premise::Evaluate { result, memory, .. } => (result, *memory),
            Premise::Force { result, .. } => (result, None),
            _ => unreachable!("only these are evaluations"),
        };
        self.fit(pattern, &Meaning::Value(result))?;
        self.name_memory(memory);
        Ok(())
    }

    fn name_memory(&mut self, slot: Option<rules::Slot>) {
        if slot.is_some() {
            let version = self.step.state.store.version();
            self.attempt.meanings.push(Meaning::Memory(version));
        }
    }

    /// All are computed before any is made, so that `M[a ↦ M(a′), a′ ↦ M(a)]` swaps.
    fn writes(&mut self, updates: &[Update]) -> Tried<Vec<(Addr, Value)>> {
        let write = |Update { address, value }: &Update| {
            Ok((self.address(address)?, value.as_ref().map_or(Ok(Value::Freed), |value| self.value(value))?))
        };
        updates.iter().map(write).collect()
    }

    fn write(&mut self, writes: &[(Addr, Value)]) {
        for (cell, value) in writes {
            let is_new = matches!(self.step.state.store[*cell], Value::Unset);
            if is_new {
                self.step.state.store.write(*cell, value.clone());
            } else {
                self.step.write(self.node, *cell, value.clone());
            }
            self.attempt.step.written.push(*cell);
        }
    }

    /// A new cell that a name is bound to is that variable's.
    fn name_cells(&mut self, env: &Env) {
        for &cell in &self.attempt.picked {
            let mut newest = env.links().take_while(|(link, _)| link.id == env.id());
            if let Some((link, _)) = newest.find(|(link, _)| matches!(link.slot, Slot::Cell(it) if it == cell)) {
                self.step.state.store.give_owner(cell, link.binder);
            }
        }
    }
}
