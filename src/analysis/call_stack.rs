//! The call stack at one step.
//!
//! The machine keeps no record of calls, so they are read off its continuation. Within one call, each frame's code lies
//! inside what the frame below it waits for. Where that is not so, another call begins. The derivation then tells which
//! calls were made in tail position, since those leave no frame.

use super::calls::Call;
use crate::machine::{Entry, Env, EnvId, Frame, Machine, Mark, ThreadId};
use crate::syntax::{NodeId, Tree};
use crate::timeline::{Entries, Moment, Timeline};
use std::ops::Range;

/// Older frames than these are not looked at.
const SEARCHED_FRAMES: usize = 400_000;

pub struct CallStack<'a> {
    timeline: &'a Timeline<Machine>,
    moment: &'a Moment<Machine>,
    /// For each call, the newest first: how many frames are below its own.
    bases: Vec<usize>,
    /// Whether the top level has ended in a call, and so has no frame of its own.
    has_bare_top_level: bool,
    /// Whether it goes down to the oldest call.
    pub is_whole: bool,
}

/// A call that has not returned, or the top level.
#[derive(Clone)]
pub struct OpenCall {
    pub function: Option<NodeId>,
    /// The expression that it is at, and the environment there.
    pub node: NodeId,
    pub env: Env,
    /// Its part of the continuation.
    pub frames: Range<usize>,
    /// How it was entered.
    pub entries: Entries,
    /// It is over at the first mark within this one.
    pub end: Mark,
}

/// What tells the steps of one call from those of any other call of its function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CallKey {
    thread: ThreadId,
    base: usize,
    /// A tail call has the same base as its caller, but other parameters.
    parameters: Option<EnvId>,
}

/// The expression that starts at a moment, or else the one that the last step acted on.
pub fn place(moment: &Moment<Machine>) -> NodeId {
    let thread = moment.state.thread();
    let acted = moment.event().map(|event| event.node);
    thread.opening().or(acted).or(thread.node()).unwrap_or(moment.state.tree().root)
}

/// Whether a node is part of what a frame waits for, in the same call.
fn awaits(tree: &Tree, frame: &Frame, node: NodeId) -> bool {
    let Some(awaited) = frame.awaited(tree).or_else(|| tree.rest(frame.node)) else { return false };
    let is_inside = |outer, inner| tree.span(outer).covers(tree.span(inner));
    tree.owners().of_node(frame.node) == tree.owners().of_node(node)
        && is_inside(frame.node, awaited)
        && is_inside(awaited, node)
}

/// The base of each call, the newest first. `node` is where the thread is.
fn bases(machine: &Machine, mut node: NodeId) -> impl Iterator<Item = usize> {
    let thread = machine.thread();
    let frames = (0..thread.continuation.len()).rev().zip(thread.continuation.iter().rev());
    let boundary = move |(height, frame): (usize, &Frame)| {
        // A rule that only checks a premise has its own frame on top.
        let is_same_call = frame.depth == thread.depth || awaits(machine.tree(), frame, node);
        node = frame.node;
        (!is_same_call).then_some(height + 1)
    };
    let is_short = thread.continuation.len() <= SEARCHED_FRAMES;
    frames.take(SEARCHED_FRAMES).filter_map(boundary).chain(is_short.then_some(0))
}

/// How many calls have frames or are running, up to a limit, in a state in which an expression starts.
pub fn depth(machine: &Machine, most: usize) -> usize {
    machine.thread().opening().map_or(0, |node| bases(machine, node).take(most).count())
}

impl<'a> CallStack<'a> {
    /// The newest calls, up to `most` of them.
    pub fn new(timeline: &'a Timeline<Machine>, moment: &'a Moment<Machine>, most: usize) -> CallStack<'a> {
        let machine = &moment.state;
        let bases: Vec<usize> = bases(machine, place(moment)).take(most).collect();
        let is_whole = bases.last() == Some(&0);
        let mut stack = CallStack { timeline, moment, bases, has_bare_top_level: false, is_whole };
        if is_whole && machine.thread().id == ThreadId::MAIN {
            let oldest = stack.top_frame(stack.bases.len() - 1).map_or(place(moment), |frame| frame.node);
            stack.has_bare_top_level = machine.tree().owners().of_node(oldest).is_some();
        }
        stack
    }

    pub fn len(&self) -> usize {
        self.bases.len() + usize::from(self.has_bare_top_level)
    }

    /// The call that is so many below the newest.
    pub fn call(&self, index: usize) -> Option<OpenCall> {
        if index >= self.len() {
            return None;
        }
        let (thread, tree) = (self.moment.state.thread(), self.moment.state.tree());
        let frames = self.frames(index);
        let waiting = || self.top_frame(index).map(|it| (it.awaited(tree).unwrap_or(it.node), it.env.clone()));
        let (node, env) = match index.checked_sub(1) {
            None => (place(self.moment), thread.env.clone()),
            Some(callee) => self.call_site(callee).or_else(waiting).unwrap_or((tree.root, Env::default())),
        };
        Some(OpenCall {
            function: tree.owners().of_node(self.top_frame(index).map_or(node, |frame| frame.node)),
            node,
            env,
            end: Mark::close(thread.id, self.outermost_depth(frames.start)),
            frames,
            entries: self.entries(index),
        })
    }

    fn frames(&self, index: usize) -> Range<usize> {
        let base = |index: usize| self.bases.get(index).copied().unwrap_or(0);
        base(index)..index.checked_sub(1).map_or(self.moment.state.thread().continuation.len(), base)
    }

    /// The frame with which a call waits for a newer one.
    fn top_frame(&self, index: usize) -> Option<&'a Frame> {
        let height = self.frames(index).next_back()?;
        (index > 0).then(|| &self.moment.state.thread().continuation[height])
    }

    /// The depth of the judgment that the frames below a base wait for.
    fn outermost_depth(&self, base: usize) -> u32 {
        base.checked_sub(1).map_or(0, |below| self.moment.state.thread().continuation[below].depth + 1)
    }

    fn entries(&self, index: usize) -> Entries {
        let (thread, frames) = (self.moment.state.thread(), self.frames(index));
        let innermost = match frames.clone().next() {
            Some(lowest) => thread.continuation[lowest].depth,
            None if index == 0 => thread.depth,
            None => 0,
        };
        self.timeline.entries(self.moment.position, thread.id, self.outermost_depth(frames.start)..=innermost)
    }

    /// The expression by which a call's caller made it, and the environment there.
    fn call_site(&self, index: usize) -> Option<(NodeId, Env)> {
        let state = self.timeline.look_at(calling_step(self.timeline, self.entries(index).oldest?)?);
        Some((state.thread().opening()?, state.thread().env.clone()))
    }
}

/// The step at which a call's own expression starts, given the step at which its body does.
pub fn calling_step(timeline: &Timeline<Machine>, entry: u64) -> Option<u64> {
    let mark = timeline.mark_at(entry)?;
    Some(timeline.judgment_at(entry, mark.thread, mark.depth().checked_sub(1)?)?.open)
}

impl OpenCall {
    pub fn is_thunk(&self) -> bool {
        matches!(self.entries.newest, Some((_, Entry::Thunk)))
    }

    pub fn key(&self, tree: &Tree) -> CallKey {
        CallKey::new(tree, self.end.thread, self.frames.start, self.function, &self.env)
    }
}

impl CallKey {
    fn new(tree: &Tree, thread: ThreadId, base: usize, function: Option<NodeId>, env: &Env) -> CallKey {
        let call = function.map(|_| Call::newest(tree, env, function, usize::MAX)).filter(|call| call.has_parameters);
        CallKey { thread, base, parameters: call.and_then(|call| call.groups.last().map(Env::id)) }
    }

    /// That of the call in which an expression starts in this state.
    pub fn of_opening(machine: &Machine) -> Option<CallKey> {
        let (thread, tree) = (machine.thread(), machine.tree());
        let node = thread.opening()?;
        Some(CallKey::new(tree, thread.id, bases(machine, node).next()?, tree.owners().of_node(node), &thread.env))
    }
}
