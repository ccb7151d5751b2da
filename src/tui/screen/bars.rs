//! The lines above and below the panes: the title, what there is to say, the timeline and the footer.

use crate::debugger::Grain;
use crate::export::comparison;
use crate::machine::Value;
use crate::syntax::grouped;
use crate::timeline::{Direction, Status};
use crate::tui::action::Action;
use crate::tui::canvas::Canvas;
use crate::tui::config::Preferences;
use crate::tui::workspace::{SPEEDS, Subject, Workspace};
use crate::view::{Notation, Pane, Role, Row, text};
use ratatui::layout::Rect;

pub fn draw_title(canvas: &mut Canvas, area: Rect, workspace: &Workspace) {
    let (session, cursor) = (&workspace.session, workspace.session.lane().cursor());
    let total = match cursor.status() {
        _ if session.predicts => "?".to_owned(),
        Status::Finished => grouped(cursor.len()),
        Status::Stopped(_) => format!("{} (limit)", grouped(cursor.len())),
        Status::Running | Status::Waiting => format!("{}+", grouped(cursor.len())),
    };
    let play = workspace
        .playing
        .map(|(way, _)| format!("{} {}/s", if way == Direction::Forward { "▶" } else { "◀" }, SPEEDS[workspace.speed]));
    let flags = [
        (session.grain == Grain::Machine, "machine steps"),
        (session.predicts, "predict"),
        (!session.is_locked(), "unlocked"),
    ];
    let flags: String = play
        .into_iter()
        .chain(flags.iter().filter(|it| it.0).map(|it| it.1.to_owned()))
        .map(|flag| flag + " · ")
        .collect();
    let rule = Some(session.lane().step().rule)
        .filter(|rule| !rule.is_empty())
        .map_or(String::new(), |rule| format!(" ▸ {rule}"));
    let right = Row::of(Role::Changed, flags)
        .plain(format!("step {} of {total}", grouped(cursor.position())))
        .with(Role::Rule, rule + " ");
    let (name, mut parts) = match (&workspace.subject, workspace.document()) {
        (Subject::Collection { name, collectors, .. }, _) => (
            name.clone(),
            vec![if let [only] = collectors[..] { only.title() } else { "garbage collection" }.to_owned()],
        ),
        (Subject::Typing(setup), _) => (setup.document.name.clone(), vec!["typing".to_owned()]),
        (_, document) => {
            let shared = |mode: &String| session.setups.iter().all(|setup| setup.describe().contains(mode));
            let modes = session.setup().into_iter().flat_map(|setup| setup.describe()).filter(shared);
            (
                document.map_or(String::new(), |it| it.name.clone()),
                document.map(|it| it.language().title.to_owned()).into_iter().chain(modes).collect(),
            )
        }
    };
    let room = usize::from(area.width).saturating_sub(canvas.width(&right) + 2);
    let name = text::clip_start(&name, (room / 2).max(room.saturating_sub(text::width(&parts.join(" · ")) + 3)));
    if text::width(&name) + text::width(&parts.join(" · ")) + 3 > room {
        parts.iter_mut().for_each(|part| *part = part.replace("call ", "").replace(" scope", ""));
    }
    while text::width(&name) + text::width(&parts.join(" · ")) + 3 > room && parts.pop().is_some() {}
    canvas.row(
        area,
        &Row::of(Role::Title, format!(" {name}"))
            .plain(parts.iter().map(|part| format!(" · {part}")).collect::<String>()),
    );
    canvas.row_at_right(area, &right);
}

/// All that there is to say, the most pressing first.
pub fn message(canvas: &Canvas, workspace: &Workspace, width: u16, preferences: &Preferences) -> Vec<Row> {
    let (session, mut rows) = (&workspace.session, Vec::new());
    let mut say = |sentence: &str, role| rows.extend(canvas.sentence(sentence, role, width));
    let key = |action| preferences.keymap.label(action);
    if let Some(reached) = session.progress().filter(|_| session.is_moving()) {
        say(&format!("Searching… at step {}. {} stops.", grouped(reached), key(Action::Cancel)), Role::Changed);
    }
    session.warning.iter().for_each(|warning| say(&format!("Warning: {warning}."), Role::Error));
    session.notice.iter().for_each(|notice| {
        say(&preferences.keymap.with_keys(notice), if notice.starts_with('✗') { Role::Error } else { Role::Changed })
    });
    if let Some(index) = session.bookmark_here() {
        let note = format!("◆ {}/{} {}", index + 1, session.bookmarks.len(), session.bookmarks[index].note);
        rows.extend(text::wrap(&canvas.spell(&note), width.into()).into_iter().map(|line| Row::of(Role::Focus, line)));
    }
    let mut say = |sentence: &str, role| rows.extend(canvas.sentence(sentence, role, width));
    match session
        .comparison()
        .map(|comparison| (comparison.finding(&session.lanes).filter(|_| session.is_locked()), comparison.verdict()))
    {
        None if session.lanes.len() == 1 => say(
            &session.lane().step().sentence,
            if session.lane().spotlight().is_stuck { Role::Error } else { Role::Plain },
        ),
        None => {}
        Some((Some(here), Some(verdict))) if verdict.leading.as_ref().is_some_and(|it| it.tick == here.tick) => {
            say(&format!("≠ {}", comparison::headline(verdict)), Role::Plain)
        }
        Some((Some(here), _)) => say(&format!("≠ Difference here: {}", here.explanation), Role::Plain),
        Some((None, Some(verdict))) if verdict.leading.is_some() && session.notice.is_none() => {
            say(&format!("{} ({} goes there)", comparison::headline(verdict), key(Action::Cause)), Role::Dim);
        }
        Some((None, Some(verdict))) if verdict.leading.is_none() => {
            say(&comparison::headline(verdict), if verdict.is_unfinished { Role::Plain } else { Role::Success })
        }
        Some((None, None)) if session.is_waiting() => {
            say("The lanes are compared once they have had their input.", Role::Dim)
        }
        Some((None, None)) => say(
            &format!("Comparing the runs… meanwhile {} finds the first difference.", key(Action::FirstDifference)),
            Role::Dim,
        ),
        Some(_) => {}
    }
    rows
}

pub fn timeline(workspace: &Workspace, width: usize) -> Row {
    let (session, cursor) = (&workspace.session, workspace.session.lane().cursor());
    let last = width.saturating_sub(if cursor.status() == Status::Finished { 1 } else { 2 });
    let column =
        |step: u64, len: u64| (u128::from(step.min(len)) * last as u128).div_ceil(u128::from(len.max(1))) as usize;
    let here = column(cursor.position(), cursor.len());
    let mut cells: Vec<(Role, &str)> = (0..width)
        .map(|at| {
            if at > last {
                (Role::Dim, "›")
            } else if at < here {
                (Role::Focus, "━")
            } else {
                (Role::Border, "─")
            }
        })
        .collect();
    let verdict = session.comparison().and_then(|comparison| comparison.verdict());
    let differences = verdict
        .iter()
        .flat_map(|it| [&it.first, &it.leading])
        .flatten()
        .map(|it| (column(it.steps[session.focus], cursor.len()), Role::Differs, "×"));
    let bookmarks =
        session.bookmarks.iter().map(|it| (column(it.step, session.lanes[it.lane].cursor().len()), Role::Changed, "◆"));
    for (at, role, sign) in differences.chain(bookmarks).chain([(here, Role::Focus, "█")]).filter(|it| it.0 < width) {
        cells[at] = (role, sign);
    }
    cells.into_iter().fold(Row::default(), |row, (role, sign)| row.with(role, sign))
}

/// The keys that are most useful here.
pub fn hints(canvas: &Canvas, workspace: &Workspace, preferences: &Preferences, width: u16, is_nested: bool) -> Row {
    use Action::*;
    let session = &workspace.session;
    let here: &[(Action, &str)] = match workspace.focus {
        Pane::Environment | Pane::Store if session.machine().is_some() => {
            &[(Enter, "inspect"), (Origin, "origin"), (Watch, "watch"), (History, "history")]
        }
        Pane::Derivation => &[
            (Enter, "go there"),
            (Right, "unfold"),
            (Form, if workspace.options().on_paper { "outline" } else { "on paper" }),
            (Rule, "rule"),
            (Zoom, "zoom"),
        ],
        Pane::Heap => &[
            (Zoom, "zoom"),
            (Right, "follow"),
            (Why, "why alive"),
            (Form, if workspace.options().heap.as_list { "diagram" } else { "list" }),
            (Collect, "collect"),
        ],
        Pane::Threads => &[(Down, "view"), (Enter, "move next"), (Explore, "every outcome")],
        _ => &[],
    };
    let usual: &[(Action, &str)] = match &workspace.subject {
        Subject::Collection { .. } => &[(Play, "play"), (Semantics, "collector"), (Compare, "side by side")],
        Subject::Typing(_) => &[(Over, "over"), (Last, "end"), (NextPane, "pane"), (Rule, "rule")],
        _ if session.lanes.len() > 1 => &[
            (NextDifference, "next ≠"),
            (Cause, "cause"),
            (NextPane, "pane"),
            (NextLane, "lane"),
            (Alone, "alone"),
            (Semantics, "mode"),
            (Lock, "unlock"),
        ],
        _ => &[
            (Over, "over"),
            (NextPane, "pane"),
            (Compare, "compare"),
            (Break, "break"),
            (Continue, "continue"),
            (Finish, "finish"),
            (Play, "play"),
            (Semantics, "semantics"),
            (Matrix, "all modes"),
            (Edit, "edit"),
            (Bookmark, "note"),
            (Command, "command"),
        ],
    };
    let label = |&(action, does): &(Action, &'static str)| (preferences.keymap.label(action), does);
    let has_note =
        |way| session.bookmarks.iter().any(|it| it.step.cmp(&session.lanes[it.lane].cursor().position()) == way);
    let is_long = |(value, machine): (&Value, _)| {
        value.closure().is_none() && Notation::new(machine).value(value, 30).contains('…')
    };
    let modes = [
        (session.predicts, (Predict, "stop predicting")),
        (workspace.value_in_control().zip(session.machine()).is_some_and(is_long), (Enter, "whole value")),
        (has_note(std::cmp::Ordering::Less), (PreviousBookmark, "earlier note")),
        (has_note(std::cmp::Ordering::Greater), (NextBookmark, "next note")),
    ];
    let slides = modes.into_iter().filter_map(|(applies, hint)| applies.then_some(hint));
    let last: Vec<_> =
        [(Cancel, "back")].iter().filter(|_| is_nested).chain(&[(Help, "help"), (Quit, "quit")]).map(label).collect();
    let (last, step) = (
        canvas.hints(&last, width),
        format!("{}{}{}", label(&(StepBack, "")).0, if canvas.ascii { " " } else { "" }, label(&(Step, "")).0),
    );
    let first: Vec<_> = [(step, "step")]
        .into_iter()
        .chain(slides.chain(here.iter().chain(usual).copied()).map(|it| label(&it)))
        .collect();
    canvas.hints(&first, width.saturating_sub(canvas.width(&last) as u16)).join(last)
}
