//! The threads pane: each thread's state, its next shared action, and its locks.

use crate::machine::{Addr, Machine, SharedAction, Thread, ThreadId, ThreadStatus};
use crate::syntax::{Symbol, listed};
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
            machine.locks().iter().filter(|it| it.1 == Some(thread.id)).take(9).map(|it| it.0.to_string()).collect();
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
        return format!("awaits lock {lock}{}", holder.map_or(String::new(), |holder| format!(" of {}", name(holder))));
    }
    match (
        machine.status(thread),
        thread.poised(tree).or_else(|| machine.next_shared(thread.id)).map(|(action, _)| action),
    ) {
        (ThreadStatus::Finished, _) => "finished".to_owned(),
        (ThreadStatus::Stuck, _) => "stuck".to_owned(),
        (_, Some(SharedAction::GiveWay)) => "will yield".to_owned(),
        (_, Some(SharedAction::Read(variable, cell))) => format!("will read {}", place(machine, variable, cell)),
        (_, Some(SharedAction::Write(variable, cell))) => match thread.value() {
            Some(value) if thread.poised(tree).is_some() => {
                format!("will set {} to {}", place(machine, variable, cell), notation.value(value, 12))
            }
            _ => format!("will set {}", place(machine, variable, cell)),
        },
        (_, Some(SharedAction::Acquire(lock))) => format!("will acquire lock {lock}"),
        (_, Some(SharedAction::Release(lock))) => format!("will release lock {lock}"),
        (_, None) => {
            thread.node().map_or(String::new(), |node| format!("at {}", expression(&machine.program, node, 24)))
        }
    }
}

/// What a shared action reads or writes: a name, or else an address.
pub fn place(machine: &Machine, name: Option<Symbol>, cell: Addr) -> String {
    name.map_or_else(|| Notation::new(machine).address(cell), |name| machine.tree()[name].to_owned())
}

/// A thread, the lock that it waits for, and that one's holder if locks have any.
pub type Wait = (ThreadId, i64, Option<ThreadId>);

/// Who waits for whom, from the main thread on, as far as the cycle or the thread that will never release.
pub fn waiting_chain(machine: &Machine) -> Vec<Wait> {
    let (mut chain, mut next): (Vec<Wait>, _) = (Vec::new(), Some(ThreadId::MAIN));
    while let Some(thread) = next
        && let Some((lock, holder)) = machine.awaited_lock(machine.thread_by_id(thread))
        && chain.iter().all(|it| it.0 != thread)
    {
        chain.push((thread, lock, holder));
        next = holder;
    }
    chain
}

pub fn deadlock(machine: &Machine) -> String {
    let chain = waiting_chain(machine);
    let wait = |&(thread, lock, holder): &Wait| {
        let held = holder.map_or(String::new(), |holder| format!(", held by {}", name(holder)));
        format!("{} waits for lock {lock}{held}", name(thread))
    };
    let ending = match chain.last().and_then(|last| last.2) {
        Some(holder) if chain.iter().any(|it| it.0 == holder) => "",
        Some(_) => ", which has ended",
        None => ", and no thread is left to open it",
    };
    format!("{}{ending}", chain.iter().map(wait).collect::<Vec<_>>().join("; "))
}
