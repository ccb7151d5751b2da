//! The threads pane: each thread's state, its next shared action, and its locks.

use crate::machine::{Machine, SharedAction, Thread, ThreadId, ThreadStatus};
use crate::syntax::listed;
use crate::timeline::Moment;
use crate::view::{Listing, Notation, Role, Row, Size, Target, expression};

pub fn name(thread: ThreadId) -> String {
    format!("T{}", thread.0)
}

pub fn listing(moment: &Moment<Machine>, size: Size) -> Listing<'_> {
    let (machine, threads): (_, Vec<&Thread>) = (&moment.state, moment.state.threads().collect());
    let (len, anchor) = (threads.len(), machine.thread().id.0 as usize);
    let row = move |index: usize| {
        let (thread, is_running) = (threads[index], index == anchor);
        let role = match machine.status(thread) {
            ThreadStatus::Ready if is_running => Role::Changed,
            ThreadStatus::Ready => Role::Plain,
            ThreadStatus::Finished => Role::Dim,
            ThreadStatus::Blocked { .. } | ThreadStatus::Stuck => Role::Error,
        };
        let held: Vec<String> =
            machine.locks().iter().filter(|it| it.1 == thread.id).take(9).map(|it| it.0.to_string()).collect();
        let holds = if held.is_empty() { String::new() } else { format!("; holds {}", listed(held, "and")) };
        let row = Row::of(Role::Changed, if is_running { "▶" } else { " " }).with(Role::Name, name(thread.id) + " ");
        let row = row.with(role, activity(machine, thread) + &holds).aimed(Target::Thread(thread.id));
        let line = thread.node().map_or(String::new(), |node| format!("line {}", machine.program.line(node)));
        if row.width() + line.len() + 2 <= size.width { row.noted(&line, size.width) } else { row }
    };
    Listing::new("Threads", len, row).anchored(Some(anchor))
}

/// What a thread will do next, or why it will do nothing.
pub fn activity(machine: &Machine, thread: &Thread) -> String {
    let (tree, notation) = (machine.tree(), Notation::new(machine));
    if let Some((lock, holder)) = machine.awaited_lock(thread) {
        return format!("awaits lock {lock} of {}", name(holder));
    }
    match (
        machine.status(thread),
        thread.poised(tree).or_else(|| machine.next_shared(thread.id)).map(|(action, _)| action),
    ) {
        (ThreadStatus::Finished, _) => "finished".to_owned(),
        (ThreadStatus::Stuck, _) => "stuck".to_owned(),
        (_, Some(SharedAction::Read(variable, _))) => format!("will read {}", &tree[variable]),
        (_, Some(SharedAction::Write(variable, _))) => match thread.value() {
            Some(value) if thread.poised(tree).is_some() => {
                format!("will set {} to {}", &tree[variable], notation.value(value, 12))
            }
            _ => format!("will set {}", &tree[variable]),
        },
        (_, Some(SharedAction::Acquire(lock))) => format!("will acquire lock {lock}"),
        (_, Some(SharedAction::Release(lock))) => format!("will release lock {lock}"),
        (_, None) => {
            thread.node().map_or(String::new(), |node| format!("at {}", expression(&machine.program, node, 24)))
        }
    }
}

/// Who waits for whom, from the main thread on, as far as the cycle or the thread that will never release.
pub fn waiting_chain(machine: &Machine) -> Vec<(ThreadId, i64, ThreadId)> {
    let threads: Vec<&Thread> = machine.threads().collect();
    let (mut chain, mut next): (Vec<(ThreadId, i64, ThreadId)>, _) = (Vec::new(), ThreadId::MAIN);
    while let Some((lock, holder)) = machine.awaited_lock(threads[next.0 as usize])
        && chain.iter().all(|it| it.0 != next)
    {
        chain.push((next, lock, holder));
        next = holder;
    }
    chain
}

pub fn deadlock(machine: &Machine) -> String {
    let chain = waiting_chain(machine);
    let waits = chain
        .iter()
        .map(|&(thread, lock, holder)| format!("{} waits for lock {lock}, held by {}", name(thread), name(holder)));
    let is_cycle = chain.last().is_some_and(|last| chain.iter().any(|it| it.0 == last.2));
    format!("{}{}", waits.collect::<Vec<_>>().join("; "), if is_cycle { "" } else { ", which has ended" })
}
