//! Steps from a value: the top frame says which rule waits for it, and where that rule goes on.

use super::flow::{At, Flow, Got, Next, Run};
use crate::machine::observers::StepObserver;
use crate::machine::{Action, Frame, Stage, Value};
use crate::syntax::Kind;

impl<W: StepObserver> Run<'_, W> {
    /// There is no value after a premise of a file's rule that is only checked.
    #[inline(always)]
    pub fn resume(&mut self, value: Option<Value>) {
        let popped = self.step.state.thread.continuation.pop();
        let frame = popped.unwrap_or_else(|| unreachable!("a finished thread is never scheduled"));
        match value {
            Some(value) if frame.stage != Stage::Rule => {
                let got = self.keep(value);
                self.take_up(frame, |run, at, frame| run.hand(at, frame, got));
            }
            result => {
                let (node, depth) = (frame.node, frame.depth);
                let fired = self.step.resume_by_rule(frame, result);
                self.fired(node, depth, fired);
            }
        }
    }

    #[inline(always)]
    fn hand(&mut self, at: At, frame: Frame, got: Got) -> Flow {
        match frame.stage {
            Stage::Operand if self.step.must_force(&frame) => self.strict(at, frame, got),
            Stage::Operand => self.operand(at, frame, got),
            Stage::Argument => self.argument(at, frame, got),
            Stage::Handler | Stage::Boundary => self.conclude(at, got, Action::Leave).map(Next::Done),
            Stage::Construct => self.give(at, frame.held, Action::Leave),
            Stage::CopyBack => self.copy_back(at, frame, got),
            Stage::Update | Stage::Strict => self.thunk_finished(at, frame, got),
            Stage::Rule => unreachable!("a file's rule is resumed in place"),
        }
    }

    #[inline(always)]
    fn operand(&mut self, at: At, frame: Frame, got: Got) -> Flow {
        let index = frame.index as usize;
        let no_premises = || unreachable!("only a construct with operands leaves a frame for them");
        match self.kind(at) {
            Kind::Unary(operator, _) => self.unary(at, *operator, got),
            Kind::Binary(operator, _, right) if index == 0 => {
                self.left_operand(at, *operator, got, *right).map(Next::Done)
            }
            Kind::Binary(operator, ..) => self.right_operand(at, *operator, frame.held, got).map(Next::Done),
            Kind::If { then, otherwise, .. } => self.branch(at, got, *then, *otherwise),
            Kind::While { body, step, .. } if index == 0 => self.lap(at, got, *body, *step),
            Kind::While { step, .. } if index == 1 => self.next_lap(at, *step, Action::Next),
            Kind::While { .. } => self.again(at, Action::Next),
            Kind::Repeat { test, .. } if index == 0 => self.until(at, *test),
            Kind::Repeat { .. } => self.repeat(at, got),
            Kind::Asserted(checked) => self.finish_checked(at, checked, got),
            Kind::Seq(items) => self.sequence(at, items, index + 1),
            Kind::List(items) => {
                let gathering = self.regather(frame.stock, index, got);
                self.list_from(at, items, gathering)
            }
            Kind::Let { bindings, body } => {
                let gathering = self.regather(frame.stock, index, got);
                self.let_from(at, bindings, *body, gathering)
            }
            Kind::LetRec { bindings, body } => {
                let gathering = self.regather(frame.stock, index, got);
                self.fill_from(at, bindings, *body, gathering)
            }
            Kind::Record(fields) => {
                let gathering = self.regather(frame.stock, index, got);
                self.record_from(at, fields, gathering)
            }
            Kind::Function(_) => self.close_with_default(at, got),
            Kind::Call(call) => self.resume_callee(at, call, frame, got),
            Kind::Assign { target, .. } => self.assign(at, *target, got).map(Next::Done),
            Kind::Try { body, .. } => self.install_handler(at, got, *body),
            Kind::Match(cases) => self.choose_arm(at, cases, got),
            Kind::For(counted) => self.resume_count(at, frame, counted, got),
            Kind::Enum(_) | Kind::TypeFunction { .. } | Kind::Abort | Kind::Group(_) | Kind::Effect(_) => no_premises(),
            Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil | Kind::Name(_) => no_premises(),
            Kind::Define { .. } | Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) => no_premises(),
            Kind::Declare { .. } | Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Ruled(_) => no_premises(),
        }
    }
}
