//! The lines above and below the panes: the title, what there is to say, the timeline and the footer.

use crate::debugger::subject::Title;
use crate::debugger::{Grain, Runs, Session, Subject};
use crate::export::comparison::headline;
use crate::machine::Value;
use crate::syntax::grouped;
use crate::timeline::{Direction, Status};
use crate::tui::action::{
    Action, FileAction, GeneralAction, InquiryAction, LaneAction, MoveAction, PaneAction, ThreadAction,
};
use crate::tui::canvas::Canvas;
use crate::tui::config::Preferences;
use crate::tui::keymap::Keymap;
use crate::tui::pane;
use crate::tui::workspace::Workspace;
use crate::view::{Notation, Role, Row, Size, Spelling, text};
use ratatui::layout::Rect;

pub fn draw_title(canvas: &mut Canvas, area: Rect, workspace: &Workspace) {
    let (session, cursor) = (&workspace.session, workspace.session.lane().cursor());
    let predicts = session.runs().is_some_and(Session::predicts);
    let total = match cursor.status() {
        _ if predicts => "?".to_owned(),
        _ if cursor.repeat().is_some() && session.budget.stops_at_proof() => "∞".to_owned(),
        Status::Finished => grouped(cursor.len()),
        Status::Stopped(_) => format!("{} (limit)", grouped(cursor.len())),
        Status::Running | Status::Waiting => format!("{}+", grouped(cursor.len())),
    };
    let arrow = workspace.playback.direction().map(|way| if way == Direction::Forward { "▶" } else { "◀" });
    let play = arrow.map(|arrow| format!("{arrow} {}/s", workspace.playback.steps_a_second()));
    let flags =
        [(session.grain == Grain::Machine, "machine steps"), (predicts, "predict"), (!session.is_locked(), "unlocked")];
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
    let Title { name, details: mut parts } = session.subject.title(session.focus);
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

/// What there is to say ahead of the note and the sentence, the most pressing first.
pub fn alerts(canvas: &Canvas, workspace: &Workspace, width: u16, preferences: &Preferences) -> Vec<Row> {
    let (session, mut rows) = (&workspace.session, Vec::new());
    let say = |sentence: &str, role| canvas.sentence(sentence, role, width);
    let keymap = &preferences.keymap;
    if session.is_moving()
        && let Some(reached) = session.progress()
    {
        let key = keymap.label(GeneralAction::Cancel);
        rows.extend(say(&format!("Searching… at step {}. {key} stops.", grouped(reached)), Role::Changed));
    }
    if let Some(departure) = session.runs().and_then(|runs| runs.subject.departure.as_ref()) {
        rows.extend(say(&format!("Warning: {departure}."), Role::Error));
    }
    if let Some(notice) = &session.notice {
        rows.extend(say(&keymap.with_keys(notice), if notice.starts_with('✗') { Role::Error } else { Role::Changed }));
    }
    if session.notice.is_none()
        && let Some(endless) = session.lane().endless()
        && [0, endless.repeat.first, endless.repeat.again].contains(&session.position())
        && session.lanes.len() == 1
        && !session.runs().is_some_and(Session::predicts)
    {
        rows.extend(say(&endless.sentence(), Role::Changed));
    }
    rows
}

/// What the step did, or how the lanes compare.
pub fn sentence(canvas: &Canvas, workspace: &Workspace, room: Size, keymap: &Keymap) -> Vec<Row> {
    let session = &workspace.session;
    let said = if session.is_veiled() || (!workspace.shows_results() && session.lanes.len() > 1) {
        None
    } else if session.lanes.len() == 1 {
        let role = if session.lane().spotlight().is_stuck { Role::Error } else { Role::Plain };
        Some((session.lane().sentence_in(room), role))
    } else {
        session.runs().and_then(|runs| on_comparison(runs, keymap))
    };
    said.map_or(vec![], |(sentence, role)| canvas.sentence(&sentence, role, room.width as u16))
}

/// The difference at the position, or else what is known of the whole comparison.
fn on_comparison(runs: &Session<Runs>, keymap: &Keymap) -> Option<(String, Role)> {
    let way_there = format!(" ({} goes there)", keymap.label(LaneAction::Cause));
    let comparison = runs.comparison()?;
    let here = if runs.is_locked() { comparison.finding(&runs.lanes) } else { None };
    let cause = comparison
        .verdict()
        .and_then(|verdict| verdict.causes.iter().skip(1).find(|it| it.lanes.contains(&runs.focus)));
    if let Some(cause) = cause {
        let (label, explanation) = (runs.subject.lane_label(runs.focus), &cause.finding.explanation);
        if runs.is_locked() && comparison.cursor().position() == cause.finding.tick {
            return Some((format!("≠ The cause for {label}: {explanation}"), Role::Plain));
        } else if here.is_none() && runs.notice.is_none() {
            return Some((format!("The cause for {label}: {explanation}{way_there}"), Role::Dim));
        }
    }
    Some(match (here, comparison.verdict()) {
        (Some(here), Some(verdict)) if verdict.leading.as_ref().is_some_and(|it| it.tick == here.tick) => {
            (format!("≠ {}", headline(verdict)), Role::Plain)
        }
        (Some(here), _) => (format!("≠ Difference here: {}", here.explanation), Role::Plain),
        (None, Some(verdict)) if verdict.leading.is_none() => {
            (headline(verdict), if verdict.is_unfinished { Role::Plain } else { Role::Success })
        }
        (None, Some(_)) if runs.notice.is_some() => return None,
        (None, Some(verdict)) => (headline(verdict) + &way_there, Role::Dim),
        (None, None) if runs.is_waiting() => {
            ("The lanes are compared once they have had their input.".into(), Role::Dim)
        }
        (None, None) => {
            let key = keymap.label(LaneAction::FirstDifference);
            (format!("Comparing the runs… meanwhile {key} finds the first difference."), Role::Dim)
        }
    })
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
    let verdict = session.runs().and_then(|runs| runs.comparison()?.verdict());
    let differences = verdict
        .iter()
        .flat_map(|it| it.first.iter().chain(it.causes.iter().map(|cause| &cause.finding)))
        .map(|it| (column(it.steps[session.focus], cursor.len()), Role::Differs, "×"));
    let notes =
        session.notes.iter().map(|it| (column(it.step, session.lanes[it.lane].cursor().len()), Role::Changed, "◆"));
    let lap = cursor
        .repeat()
        .into_iter()
        .flat_map(|it| [it.first, it.again])
        .map(|step| (column(step, cursor.len()), Role::Error, "↺"));
    for (at, role, sign) in
        lap.chain(differences).chain(notes).chain([(here, Role::Focus, "█")]).filter(|it| it.0 < width)
    {
        cells[at] = (role, sign);
    }
    cells.into_iter().fold(Row::default(), |row, (role, sign)| row.with(role, sign))
}

/// The keys that are most useful here.
pub fn hints(canvas: &Canvas, workspace: &Workspace, preferences: &Preferences, width: u16, is_nested: bool) -> Row {
    let (session, keymap) = (&workspace.session, &preferences.keymap);
    let labelled = |(action, does): (Action, &'static str)| (keymap.label(action), does);
    let gap = if canvas.ascii { " " } else { "" };
    let mut first =
        vec![(format!("{}{gap}{}", keymap.label(MoveAction::StepBack), keymap.label(MoveAction::Step)), "step")];
    first.extend(passing_hints(workspace).into_iter().chain(pane::focused(workspace).hints(workspace)).map(labelled));
    let keys = |commands: &str| commands.split(' ').map(|it| keymap.label_of(it)).collect::<Option<Vec<_>>>();
    first
        .extend(session.subject.hints().iter().filter_map(|&(commands, does)| Some((keys(commands)?.join(" "), does))));
    let mut seen = Vec::from_iter(is_nested.then(|| keymap.label(GeneralAction::Cancel)));
    first.retain(|(key, _)| {
        let is_new = !seen.contains(key);
        seen.push(key.clone());
        is_new
    });
    let mut last = vec![(keymap.label(GeneralAction::Help), "help"), (keymap.label(GeneralAction::Quit), "quit")];
    if is_nested {
        last.insert(0, (keymap.label(GeneralAction::Cancel), "back"));
    }
    let last = canvas.hints(&last, width);
    canvas.hints(&first, width.saturating_sub(canvas.width(&last) as u16)).join(last)
}

/// The keys that matter only in the present state.
fn passing_hints(workspace: &Workspace) -> Vec<(Action, &'static str)> {
    let session = &workspace.session;
    let is_long = |(value, machine): (&Value, _)| {
        value.closure().is_none() && Notation::spelled(machine, Spelling::Plain).value(value, 30).contains('…')
    };
    // A subject may have a word of its own for its notes.
    let has_note = |direction| {
        session.next_note(direction).is_some() && !session.subject.hints().iter().any(|it| it.0.contains("next-note"))
    };
    let hints = [
        (session.runs().is_some_and(Session::predicts), InquiryAction::Predict.into(), "stop predicting"),
        (
            pane::value_in_control(workspace).zip(session.machine()).is_some_and(is_long),
            PaneAction::Enter.into(),
            "whole value",
        ),
        (
            session.lane().prover_moment().is_some_and(|it| it.state.has_choice()),
            ThreadAction::Turn.into(),
            "other step",
        ),
        (has_note(Direction::Backward), FileAction::PreviousNote.into(), "earlier note"),
        (has_note(Direction::Forward), FileAction::NextNote.into(), "next note"),
    ];
    hints.into_iter().filter(|(applies, ..)| *applies).map(|(_, action, does)| (action, does)).collect()
}
