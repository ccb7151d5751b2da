//! The actions on what only the CESK machine has: a heap, and threads.

use crate::analysis::explore::Search;
use crate::analysis::heap::{Reach, Thing};
use crate::debugger::{QueryError, Runs, Session, SessionError};
use crate::export::exploration::Report;
use crate::export::outcomes;
use crate::machine::ThreadId;
use crate::tui::action::{HeapAction, ThreadAction};
use crate::tui::error::ActionError;
use crate::tui::overlay::{Effect, Outcomes};
use crate::tui::pane::{targets_or_selected, thing_of};
use crate::tui::workspace::Workspace;
use crate::view::{Notation, Pane, Spelling, heap};

/// The list is there to choose a run from; `stepscope explore` goes further.
const EXPLORED_STATES: usize = 500_000;

pub fn on_heap(action: HeapAction, workspace: &mut Workspace) -> Result<(), ActionError> {
    let machine = workspace.session.machine().ok_or(SessionError::NoHeap)?;
    match action {
        HeapAction::Garbage => {
            let hide = !workspace.options().heap.hide_garbage;
            workspace.panes.options.iter_mut().for_each(|options| options.heap.hide_garbage = hide);
            workspace.focus_on(Pane::Heap);
            workspace.session.say(if hide { "Garbage is hidden." } else { "Garbage is shown, dimmed and marked †." });
        }
        HeapAction::Why => {
            let thing = thing_of(&targets_or_selected(workspace, "")?[0]).ok_or(ActionError::NotOnTheHeap)?;
            let mut reach = Reach::new(machine);
            reach.finish(&workspace.session.budget)?;
            let name = heap::name(Notation::spelled(machine, Spelling::Plain), &thing);
            let is_field = matches!(thing, Thing::Cell(cell) if !reach.is_dead(cell));
            let why = match reach.path(thing.id()) {
                Some(path) => format!("{name} is alive: {}", heap::path(machine, &path)),
                None if is_field => format!("{name} is alive, as a field of a record or an object that is."),
                None => format!("{name} is garbage: no path leads to it from the environment or the continuation."),
            };
            workspace.session.say(why);
        }
    }
    Ok(())
}

pub fn on_threads(action: ThreadAction, argument: &str, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let runs = workspace.session.runs_mut().ok_or(SessionError::NoHeap)?;
    match action {
        ThreadAction::Explore => explore(runs),
        ThreadAction::Turn if runs.lane().prover_moment().is_some() => {
            let index = (!argument.is_empty()).then(|| argument.parse().map_err(|_| QueryError::NoChoice));
            runs.take_choice(index.transpose()?)?;
            Ok(Effect::None)
        }
        ThreadAction::Turn => {
            let mut thread = runs.machine().ok_or(SessionError::NoHeap)?.thread().id;
            if !argument.is_empty() {
                thread =
                    ThreadId(argument.trim_start_matches(['T', 't']).parse().map_err(|_| ActionError::NotAThread)?);
            }
            runs.give_turn(thread)?;
            Ok(Effect::None)
        }
    }
}

/// Lists the outcomes of every schedule, as far as the search gets before a limit or Esc.
fn explore(runs: &mut Session<Runs>) -> Result<Effect, ActionError> {
    if let Some(moment) = runs.lane().prover_moment() {
        let found = outcomes::Outcomes::of(&moment.state, EXPLORED_STATES);
        if found.endings.is_empty() {
            runs.say(found.headline());
            return Ok(Effect::None);
        }
        return Ok(Effect::show(Outcomes::of_definition(found)));
    }
    let initial = runs.lane().scene().ok_or(SessionError::NoHeap)?.timeline.initial().clone();
    if !initial.tree().has_threads() {
        return Err(ActionError::NoThreads);
    }
    let mut search = Search::new(initial.clone(), &runs.budget, EXPLORED_STATES, false);
    while search.advance() {}
    search.conclude();
    let report = Report { search: &search, initial: &initial, sought: None, found: None };
    if !report.is_complete() {
        runs.say("The search was cut short; `stepscope explore FILE` goes much further.");
    } else if search.endings.is_empty() {
        runs.say("No schedule lets this program end.");
    }
    Ok(if search.endings.is_empty() { Effect::None } else { Effect::show(Outcomes::new(&report)) })
}
