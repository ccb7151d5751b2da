//! The motions within one call: to its next line, to its last one, and to where it returns.

use super::breakpoint::compiled::Trigger;
use super::breakpoint::lines::LineStarts;
use super::job::{Errand, Job, Motion};
use super::{Session, Subject};
use crate::analysis::call_stack::{CallKey, CallStack, OpenCall, calling_step};
use crate::machine::{Control, Jump, Machine, Mark, Stepper};
use crate::timeline::Direction;
use crate::view::{Notation, Scene, Spelling, run};

/// The columns for a call or a value in a notice.
const WIDTH: usize = 60;

impl<S: Subject + ?Sized> Session<S> {
    pub(super) fn move_in_call(&mut self, motion: &Motion, direction: Direction) {
        let Some(scene) = self.lane().scene() else {
            return self.say("Lines and calls belong to the run of a program; `:over` goes over a judgment.");
        };
        let position = self.position();
        if direction == Direction::Backward {
            let (end, line) = match self.line_trail.last() {
                Some(&(from, to)) if to == position && scene.chosen.is_none() => (from, None),
                _ => previous_line(scene),
            };
            self.line_trail.pop_if(|_| line.is_none());
            let job = self.guarded(Job::Reach(end), direction, line);
            return self.begin(job);
        }
        let Some(call) = unfinished_call(scene) else { return self.say("This is the end of the run.") };
        let machine = &scene.moment.state;
        let label = (call.function.is_some() || call.is_thunk()).then(|| run::call_label(machine, &call, WIDTH));
        let line = (*motion == Motion::Line).then(|| line_of(machine, &call));
        if label.is_none() && line.is_none() {
            return self.say("This is the top level, so there is no call to finish; `:continue` runs on.");
        }
        let errand = Errand::InCall { label, end: call.end, line_from: line.as_ref().map(|_| position) };
        let job = self.guarded(Job::close(position, call.end), direction, line);
        self.begin(job);
        self.set_errand(errand);
    }

    /// Says what a call has returned, if the motion has got to its end.
    pub(super) fn tell_of_return(&mut self, label: &str, end: Mark) {
        let Some(machine) = self.machine().filter(|it| it.mark().is_some_and(|mark| mark.is_within(end))) else {
            return;
        };
        let show = |value| Notation::spelled(machine, Spelling::Plain).value(value, WIDTH);
        let how = match &machine.thread().control {
            Control::Return(value) | Control::Unwind(Jump::Return(value)) => format!("returns {}", show(value)),
            Control::Unwind(Jump::Throw(value)) => format!("throws {}", show(value)),
            _ => "is left without a value".to_owned(),
        };
        self.say(format!("`{label}` {how}."));
    }
}

/// The chosen call, or else the newest. If that is returning at this very step, it is its caller.
fn unfinished_call(scene: Scene<Machine>) -> Option<OpenCall> {
    let has_ended = |call: &OpenCall| scene.moment.state.mark().is_some_and(|mark| mark.is_within(call.end));
    let stack = CallStack::new(scene.timeline, scene.moment, 2);
    let newest = (0..stack.len()).filter_map(|index| stack.call(index));
    scene.chosen.cloned().into_iter().chain(newest).find(|call| !has_ended(call))
}

fn line_of(machine: &Machine, call: &OpenCall) -> Trigger {
    Trigger::Line(LineStarts::of(&machine.program, call.function), call.key(machine.tree()))
}

/// The earliest step that the last line can be at, and what finds that line.
fn previous_line(scene: Scene<Machine>) -> (u64, Option<Trigger>) {
    let Scene { timeline, moment, chosen, .. } = scene;
    let Some(call) = chosen.cloned().or_else(|| CallStack::new(timeline, moment, 1).call(0)) else { return (0, None) };
    let start = call.entries.newest.map_or(0, |(start, _)| start);
    if start < moment.position {
        return (start, Some(line_of(&moment.state, &call)));
    }
    // Before its first line comes the line that has made the call.
    let caller = calling_step(timeline, start).map(|step| timeline.state_at(step));
    let line = caller.and_then(|machine| {
        let function = machine.tree().owners().of_node(machine.thread().opening()?);
        Some(Trigger::Line(LineStarts::of(&machine.program, function), CallKey::of_opening(&machine)?))
    });
    (0, line)
}
