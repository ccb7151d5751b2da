//! Checks the types of the typed FAE languages, as a machine that can be stepped.
//!
//! A judgment that is being proved has a [`Frame`]. A step takes the top frame to its rule's next premise: it opens a
//! judgment for that, or checks it if it is a side condition; after the last it concludes. The rules (`rules/`) are
//! plain functions, which `proof.rs` runs a premise at a time.
//!
//! A premise that fails ends the typing where it is, unless a rules file leaves another rule to try. That rule starts
//! afresh, and gets the types of the expressions that a failed rule has typed in an equal context.

mod claim;
mod context;
mod journal;
mod mistake;
mod proof;
mod rules;
mod shape;
mod solution;
mod substitution;

pub use context::{Assumption, Context, Scope, Variants};
pub use journal::{JournalEntry, Note, Part};
pub use mistake::{Blame, CaseMistake, Mistake, Occasion, RejectedRule, Shortfall, Sought};
pub use shape::{MAX_PARTS, TypeName, TypeShape};
pub use solution::Change;

use super::table::{Table, Type};
use crate::lang::typed::typing::Law;
use crate::lang::{Feature, Program};
use crate::machine::{Log, Machine, Mark, Opening, Pages, Stepper, ThreadId};
use crate::rules::Inference;
use crate::syntax::{Assumed, NodeId, Question, Relation, intern};
use proof::{Pause, Proof, Rounds};
use std::rc::Rc;

/// What a step costs, in the time of one of the machine's.
const STEP_COST: u64 = 8;

#[derive(Clone)]
pub struct Checker {
    pub program: Rc<Program>,
    pub table: Table<TypeShape>,
    pub control: Control,
    pub frames: Pages<Frame>,
    /// The first is the empty one.
    pub contexts: Pages<Context>,
    /// What has happened to ψ, in order.
    pub changes: Pages<Change>,
    /// How many of them a question has given.
    pub given_changes: usize,
    /// Of the variables that a question has, by number.
    pub variable_names: Rc<[TypeName]>,
    /// The frame that the latest step took off for good.
    pub left: Option<Frame>,
    /// By a variable's number: the change that made it, or the oldest variable whose solution has it. One that is
    /// younger than a context cannot be free in it, which spares gen a walk over all of Γ.
    ages: Pages<usize>,
    /// By the program's number for each.
    annotations: Rc<[Type]>,
    extra_cost: u64,
    steps: u64,
}

#[derive(Clone)]
pub enum Control {
    Open(Box<Frame>),
    /// With the judgment's type. One without a result gives its first.
    Proved(Type),
    /// The top frame has checked a side condition.
    Checked,
    /// This judgment, above the top frame, has failed. So the top frame needs another rule.
    Abandoned(Rc<Frame>),
    /// The top frame has no rule left.
    Failed,
}

/// What a judgment claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Typing(Scope, NodeId),
    WellFormed(Scope, Type),
    Related(Relation, Type, Type),
    Unified(Type, Type),
}

/// The rule by which a judgment is being proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// A file's, by its number.
    File(usize),
    /// The language's own for the expression.
    BuiltIn,
    Law(Law),
    None,
}

#[derive(Clone)]
pub struct Frame {
    pub goal: Goal,
    pub way: Way,
    /// The expression, or the one whose rule asks this of some types.
    pub node: NodeId,
    /// For a judgment about types alone, what to tell the user if it fails.
    pub blame: Option<Blame>,
    /// What its rule has done so far.
    pub journal: Pages<JournalEntry>,
    /// What the metavariables of a file's rule stand for, by slot.
    pub meanings: Vec<Part>,
    /// Of the rules that it has tried.
    pub failures: Vec<Rc<RejectedRule>>,
    rounds: Vec<Rounds>,
    /// Where the premises of its rule are in the typing, for a program that has a file's rules.
    pub used: Vec<Opening>,
    /// The premises that the rules which failed have opened.
    pub tried: Vec<Tried>,
}

/// A premise of a rule that has failed.
#[derive(Clone)]
pub struct Tried {
    pub goal: Goal,
    pub opening: Opening,
    pub way: Way,
    /// Its type or, if it has none, the innermost judgment that failed.
    result: Option<Result<Type, Rc<Frame>>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub goal: Goal,
    pub way: Way,
    pub node: NodeId,
    pub depth: u32,
    pub deed: Deed,
    pub changes_solution: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    Opens,
    Checks,
    Concludes,
    Fails,
}

impl Goal {
    pub fn scope(self) -> Option<Scope> {
        match self {
            Goal::Typing(scope, _) | Goal::WellFormed(scope, _) => Some(scope),
            Goal::Related(..) | Goal::Unified(..) => None,
        }
    }
}

impl Frame {
    fn new(goal: Goal, node: NodeId, blame: Option<Blame>) -> Frame {
        let (journal, meanings, failures, rounds, used, tried) = Default::default();
        Frame { goal, way: Way::None, node, blame, journal, meanings, failures, rounds, used, tried }
    }

    /// Starts again by another rule.
    fn turn_to(&mut self, way: Way) {
        let cause = self.failures.last().and_then(|failure| failure.cause());
        let premises = self.journal.iter().filter_map(|entry| match *entry {
            JournalEntry::Premise(goal, result) => Some((goal, result.map(Ok).or(cause.cloned().map(Err)))),
            _ => None,
        });
        for ((goal, result), opening) in premises.zip(self.used.drain(..)) {
            if self.tried.iter().all(|it| it.opening != opening) {
                self.tried.push(Tried { goal, opening, way: self.way, result });
            }
        }
        (self.way, self.journal, self.rounds) = (way, Pages::default(), Vec::new());
    }

    /// The innermost judgment that has failed, if this one has no rule because a part of its expression has no type.
    pub fn cause(&self) -> Option<&Rc<Frame>> {
        self.failures.iter().find_map(|failure| failure.cause())
    }
}

impl Checker {
    pub fn new(program: Rc<Program>) -> Checker {
        let mut checker = Checker {
            program: program.clone(),
            table: Table::default(),
            control: Control::Checked,
            frames: Pages::default(),
            contexts: Pages::from_iter([Context::default()]),
            changes: Pages::default(),
            given_changes: 0,
            variable_names: Rc::default(),
            left: None,
            ages: Pages::default(),
            annotations: Rc::default(),
            extra_cost: 0,
            steps: 0,
        };
        checker.read_annotations();
        match &program.tree.question {
            Some(question) => checker.ask(question),
            None => checker.start(),
        }
        checker.steps = 0;
        checker
    }

    /// The bindings of `--given` are typed before the first step.
    fn start(&mut self) {
        let program = self.program.clone();
        let assumption = |assumed: &Assumed| match *assumed {
            Assumed::Name(name, of) => Assumption::Name(name, self.annotated(of)),
            Assumed::TypeVariable(it) => Assumption::TypeName(intern(&program.tree[it.name]), it.span, None),
        };
        let mut scope = self.extend(Scope::EMPTY, program.tree.assumed.iter().map(assumption).collect());
        for (index, &(binder, value)) in program.tree.givens.iter().enumerate() {
            let seen = if index < program.tree.closed_givens { Scope::EMPTY } else { scope };
            self.control = Control::Open(self.frame(Goal::Typing(seen, value), value, None));
            self.finish(Machine::PROBE_STEPS);
            let Some(of) = self.result() else { return };
            scope = self.extend(scope, vec![Assumption::Name(program.tree[binder].name, of)]);
        }
        self.control = Control::Open(self.frame(Goal::Typing(scope, program.tree.root), program.tree.root, None));
    }

    fn ask(&mut self, question: &Question) {
        let (Question::Relate(_, left, right) | Question::Unify(left, right, _)) = question;
        let (found, wanted) = (self.annotated(*left), self.annotated(*right));
        let blame = Some(Blame { occasion: Occasion::Question, ..Blame::between(&self.table, found, wanted) });
        let (goal, given) = match question {
            Question::Relate(relation, ..) => (Goal::Related(*relation, found, wanted), Ok(())),
            Question::Unify(.., solution) => (Goal::Unified(found, wanted), self.assume_solution(solution)),
        };
        let mut frame = self.frame(goal, self.program.tree.root, blame);
        if let Err(mistake) = given {
            frame.failures.push(Rc::new(RejectedRule { way: Way::None, mistake, meanings: vec![], blame: None }));
            self.frames.push(*frame);
            self.control = Control::Failed;
        } else {
            self.control = Control::Open(frame);
        }
    }

    fn frame(&mut self, goal: Goal, node: NodeId, blame: Option<Blame>) -> Box<Frame> {
        Box::new(Frame { way: self.next_way(goal, None), ..Frame::new(goal, node, blame) })
    }

    /// Steps to the end, unless that takes more than about so many steps. Returns whether it got there.
    pub fn finish(&mut self, steps: u64) -> bool {
        let (log, most) = (Log::default(), self.extra_cost.saturating_add(steps.saturating_mul(STEP_COST)));
        while self.extra_cost < most && self.step(&log).is_some() {}
        self.is_halted()
    }

    /// Of the whole typing, once it has one.
    pub fn result(&self) -> Option<Type> {
        if let (Control::Proved(of), true) = (&self.control, self.frames.is_empty()) { Some(*of) } else { None }
    }

    /// The judgment that has no rule, if the typing has ended so.
    pub fn failed(&self) -> Option<&Frame> {
        if matches!(self.control, Control::Failed) { self.frames.last() } else { None }
    }

    /// The frame of the judgment that opens in this state.
    pub fn opening(&self) -> Option<&Frame> {
        if let Control::Open(frame) = &self.control { Some(frame) } else { None }
    }

    /// The frame that made the latest step.
    pub fn acted(&self) -> Option<&Frame> {
        self.left.as_ref().or(self.frames.last())
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.program.language.has(feature)
    }

    pub fn file_rules(&self) -> &[Inference] {
        self.program.rules.as_ref().map_or(&[], |rules| &rules.typing)
    }

    /// Takes a frame to its next premise, by its rule or by a later one.
    fn advance_frame(&mut self, mut frame: Frame, mut failure: Option<Rc<RejectedRule>>) -> (Frame, Deed) {
        loop {
            if let Some(failure) = failure.take() {
                let is_final = matches!(failure.mistake, Mistake::TooLarge);
                frame.failures.push(failure);
                match self.next_way(frame.goal, Some(frame.way)) {
                    way if way == Way::None || is_final => return (frame, Deed::Fails),
                    way => frame.turn_to(way),
                }
            }
            match Proof::of(self, &mut frame).apply() {
                Ok(of) => {
                    self.control = Control::Proved(of);
                    return (frame, Deed::Concludes);
                }
                Err(Pause::Premise(goal, blame)) => {
                    let node = if let Goal::Typing(_, node) = goal { node } else { frame.node };
                    if !self.file_rules().is_empty() {
                        frame.used.push(Opening { position: self.steps, depth: self.frames.len() as u32 + 1 });
                    }
                    self.control = Control::Open(self.frame(goal, node, blame));
                    return (frame, Deed::Opens);
                }
                Err(Pause::Checked) => {
                    self.control = Control::Checked;
                    return (frame, Deed::Checks);
                }
                Err(Pause::Fails(mistake)) => {
                    let Frame { way, blame, .. } = frame;
                    failure = Some(Rc::new(RejectedRule { way, mistake, meanings: frame.meanings.clone(), blame }));
                }
            }
        }
    }

    /// After a judgment has failed: the height of the nearest frame under it that has another rule to try.
    fn recourse(&mut self, failed: &Frame) -> Option<usize> {
        let is_final = failed.failures.last().is_some_and(|it| matches!(it.mistake, Mistake::TooLarge));
        if self.file_rules().is_empty() || is_final {
            return None;
        }
        for height in (0..self.frames.len()).rev() {
            let Frame { goal, way, .. } = self.frames[height];
            self.extra_cost += 1;
            if self.next_way(goal, Some(way)) != Way::None {
                return Some(height);
            }
        }
        None
    }

    fn fail(&mut self, frame: Frame) {
        let Some(height) = self.recourse(&frame) else {
            self.frames.push(frame);
            self.control = Control::Failed;
            return;
        };
        while self.frames.len() > height + 1 {
            self.frames.pop();
        }
        (self.control, self.left) = (Control::Abandoned(Rc::new(frame.clone())), Some(frame));
    }
}

impl Stepper for Checker {
    type Event = Event;

    fn step(&mut self, _: &Log) -> Option<Event> {
        if self.is_halted() {
            return None;
        }
        (self.left, self.extra_cost) = (None, self.extra_cost + STEP_COST);
        self.steps += 1;
        let (frame, failure) = match std::mem::replace(&mut self.control, Control::Failed) {
            Control::Open(frame) => (*frame, None),
            Control::Proved(of) => {
                let mut frame = self.frames.pop()?;
                if let Some(JournalEntry::Premise(_, result)) = frame.journal.last_mut() {
                    *result = Some(of);
                }
                (frame, None)
            }
            Control::Abandoned(inner) => {
                let frame = self.frames.pop()?;
                let failure = Rc::new(RejectedRule::of_premise(&frame, &inner, self.file_rules()));
                (frame, Some(failure))
            }
            Control::Checked | Control::Failed => (self.frames.pop()?, None),
        };
        let known = self.changes.len();
        let (frame, deed) = self.advance_frame(frame, failure);
        let (depth, changes_solution) = (self.frames.len() as u32, self.changes.len() > known);
        let event = Event { goal: frame.goal, way: frame.way, node: frame.node, depth, deed, changes_solution };
        match deed {
            Deed::Opens | Deed::Checks => self.frames.push(frame),
            Deed::Concludes => self.left = Some(frame),
            Deed::Fails => self.fail(frame),
        }
        Some(event)
    }

    fn is_halted(&self) -> bool {
        self.result().is_some() || matches!(self.control, Control::Failed)
    }

    fn mark(&self) -> Option<Mark> {
        let depth = self.frames.len() as u32;
        match self.control {
            Control::Open(_) => Some(Mark::open(ThreadId::MAIN, depth)),
            Control::Proved(_) | Control::Checked | Control::Abandoned(_) => Some(Mark::close(ThreadId::MAIN, depth)),
            Control::Failed => None,
        }
    }

    fn extra_cost(&self) -> u64 {
        self.extra_cost
    }
}
