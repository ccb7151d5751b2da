//! Shows a run by small steps: the configuration with its redex, the steps so far, each step's tree, and the choices.

use super::redex::{self, Path};
use super::writer::{INSPECTED, Marked, Names, Writer};
use crate::machine::{Stepper, ThreadId};
use crate::prover::{Board, Inference, Next, Run, Wanted};
use crate::syntax::plural;
use crate::timeline::{Halt, Moment, Timeline};
use crate::view::derivation::{DERIVING, Derivation, Extent, OnPaper};
use crate::view::{Listing, Role, Row, Scene, Size, Target, Wording, text};
use std::cell::RefCell;
use std::rc::Rc;

/// The pane has the levels of a step's tree that are nearest to its axiom.
const LEVELS_SHOWN: usize = 10;
/// The room that is left beside a bar for its rule's name.
const LABEL_CELLS: usize = 12;
const RULES_NAMED: usize = 5;
/// In the list of steps, the redex of a larger configuration is not looked for.
const MOST_NODES_MARKED: u32 = 2000;

/// The derivation of the step that led here, with the values of its metavariables.
pub fn last_step(run: &Run) -> Option<Rc<Inference>> {
    let (step, choice) = run.board()?.last.as_ref()?;
    let index = choice.unwrap_or(0);
    let wanted = if index == 0 { Wanted::First } else { Wanted::UpTo(index + 1) };
    Some(run.setting.explain(&step.inputs, wanted).found.get(index).unwrap_or(step).clone())
}

/// Why the configuration has no step, if it is stuck.
pub fn reasons(run: &Run) -> Option<Rc<Inference>> {
    let board = run.board().filter(|board| matches!(board.next, Next::Stuck))?;
    run.setting.explain(&board.configuration, Wanted::First).reasons.clone()
}

/// What the next step works on, or else what is stuck.
fn redex(run: &Run, board: &Board, log: &crate::machine::Log) -> Option<Path> {
    let calculus = run.calculus();
    if let Some(reasons) = reasons(run) {
        let (subject, culprit) = (calculus.subject(reasons.judgment), reasons.culprit());
        let within = culprit
            .inputs
            .get(calculus.subject(culprit.judgment))
            .and_then(|it| redex::path_to(it, &board.configuration[subject]));
        return Some([vec![subject], within.unwrap_or_default()].concat());
    }
    let mut next = run.clone();
    next.step(log)?;
    Some(redex::of_step(calculus, &*last_step(&next)?))
}

fn emphasis(board: &Board) -> Role {
    if matches!(board.next, Next::Stuck) { Role::Stuck } else { Role::Control }
}

pub fn configuration_pane<'a>(scene: Scene<Run>, board: &Board, size: Size) -> Listing<'a> {
    let (run, writer) = (&scene.moment.state, Writer::new(scene.moment.state.calculus()));
    let path = redex(run, board, scene.timeline.log());
    let marked = writer.configuration_near(&board.configuration, path.as_deref(), INSPECTED);
    let mut rows = marked.rows(size.width.saturating_sub(2), emphasis(board));
    // What the last step has made stands out too, where the next redex does not cover it.
    if let Some(step) = last_step(run) {
        let made =
            writer.configuration_near(&board.configuration, Some(&redex::of_step(run.calculus(), &step)), INSPECTED);
        if made.text == marked.text {
            rows = rows
                .into_iter()
                .zip(made.rows(size.width.saturating_sub(2), Role::Changed))
                .map(|(row, made)| underlaid(row, &made))
                .collect();
        }
    }
    let anchor =
        rows.iter().position(|row| row.pieces.iter().any(|piece| piece.emphasis.is_some() && !piece.text.is_empty()));
    let title = match board.next {
        Next::Final => "Configuration, final",
        Next::Stuck => "Configuration, stuck",
        _ => "Configuration",
    };
    Listing::of(title, rows.into_iter().map(|row| Row::of(Role::Plain, " ").join(row)).collect()).anchored(anchor)
}

/// A row, with the role `Changed` for the stretch that another row of the same text has marked.
fn underlaid(row: Row, made: &Row) -> Row {
    let (start, mut offset) = (made.pieces[0].text.len(), 0);
    let end = start + made.pieces[1].text.len();
    let mut pieces = Vec::new();
    for piece in row.pieces {
        let [from, to] = [start, end].map(|at| at.saturating_sub(offset).min(piece.text.len()));
        let parts = [(0..from, piece.role), (from..to, Role::Changed), (to..piece.text.len(), piece.role)];
        pieces.extend(parts.map(|(range, role)| crate::view::Piece {
            text: piece.text[range].to_owned(),
            role,
            emphasis: piece.emphasis,
        }));
        offset += piece.text.len();
    }
    Row { pieces, ..Row::default() }
}

/// The rules of a step, from its axiom down to its conclusion.
pub fn rules(writer: Writer, step: &Inference) -> Vec<&'static str> {
    let mut rules: Vec<&str> = writer.calculus.spine(step).map(|inference| writer.rule_name(inference)).collect();
    rules.reverse();
    rules
}

pub fn label(writer: Writer, step: &Inference) -> String {
    match &rules(writer, step)[..] {
        [axiom, .., last] if writer.calculus.spine(step).count() > RULES_NAMED => format!("{axiom}, …, {last}"),
        rules => rules.join(", "),
    }
}

pub fn steps_pane<'a>(scene: Scene<'a, Run>, size: Size) -> Listing<'a> {
    let (Scene { timeline, moment, .. }, writer) = (scene, Writer::new(scene.moment.state.calculus()));
    let (arrow, previous) = (writer.arrow(), RefCell::new(None::<Run>));
    let row = move |index: usize| {
        // Rows are asked for in order, and a step is quicker than a seek.
        let mut before = previous.take().filter(|run| run.board().is_some_and(|it| it.position + 1 == index as u64));
        before.iter_mut().for_each(|run| _ = run.step(timeline.log()));
        let run = before.unwrap_or_else(|| timeline.state_at(index as u64));
        previous.replace(Some(run.clone()));
        let Some(board) = run.board() else { return Row::default() };
        let is_last = index as u64 == moment.position;
        let head = Row::of(Role::Changed, if is_last { "▶" } else { " " });
        let head = head.with(Role::Dim, text::pad(if index > 0 { &arrow } else { "" }, text::width(&arrow) + 1));
        let is_small = board.configuration.iter().all(|part| part.size() <= MOST_NODES_MARKED);
        let path = if is_small { redex(&run, board, timeline.log()) } else { None };
        let marked = writer.marked_configuration(&board.configuration, path.as_deref(), 10 * size.width);
        let label = board.last.as_ref().map_or(String::new(), |(step, choice)| {
            let (all, choice) = (label(writer, step), if choice.is_some() { "a choice: " } else { "" });
            let has_room =
                head.width() + text::width(&marked.text) + text::width(&all) + choice.len() + 2 <= size.width;
            format!("{choice}{}", if has_room { &all } else { writer.calculus.axiom_of(step) })
        });
        let room = size.width.saturating_sub(head.width() + text::width(&label) + 2);
        let line = marked.line(room, Role::Plain, if is_last { emphasis(board) } else { Role::Use });
        head.join(line).noted(&label, size.width).aimed(Target::Step(index as u64))
    };
    Listing::new("Steps", moment.position as usize + 1, row).anchored(Some(moment.position as usize))
}

/// The tree of the last step, or of why there is no next one.
pub fn on_paper(run: &Run, size: Size) -> OnPaper {
    let (title, root) = match (reasons(run), last_step(run)) {
        (Some(reasons), _) => ("Why there is no step", reasons),
        (None, Some(step)) => ("Derivation of this step", step),
        (None, None) => return OnPaper::note("Derivation of this step", "no step has been made"),
    };
    let (names, mut tree) = (Names::default(), Derivation::default());
    let writer = Writer::new(run.calculus()).naming(&names);
    let spine: Vec<&Inference> = run.calculus().spine(&root).collect();
    let hidden = spine.len().saturating_sub(LEVELS_SHOWN);
    let is_whole =
        text::width(&Writer::new(run.calculus()).judgment(spine[hidden], size.width)) + LABEL_CELLS <= size.width;
    let width = if is_whole { size.width } else { (size.width.saturating_sub(2 * LABEL_CELLS) / 2).max(10) };
    if writer.add_tree(spine[hidden], LEVELS_SHOWN, width, &mut tree).is_err() {
        return OnPaper::note(title, "it is too large to show");
    }
    tree.legend = writer.legend(&names, 20, 4 * size.width);
    let said =
        if root.outputs().is_some() { vec![] } else { Writer::new(run.calculus()).reasons(root.culprit(), width) };
    let above = said
        .iter()
        .flat_map(|it| Row::sentence(&format!("✗ {}.", text::capitalised(it)), Role::Error, size.width))
        .collect();
    OnPaper { title: title.to_owned(), derivation: tree, current: None, above, below: OnPaper::levels_below(hidden) }
}

pub fn choices_pane<'a>(run: &'a Run, size: Size) -> Listing<'a> {
    let Some(choices) = run.choices() else { return Listing::note("Choices", "there is no choice here") };
    let (writer, len) = (Writer::new(run.calculus()), choices.found.len());
    let row = move |index: usize| {
        let (step, head) = (&choices.found[index], Row::of(Role::Key, format!("{index} ")));
        let path = redex::of_step(run.calculus(), step);
        let next: Marked = writer.configuration_near(step.outputs().unwrap_or_default(), Some(&path), 10 * size.width);
        let whole = head.clone().with(Role::Rule, label(writer, step) + " ");
        let row = if whole.width() + text::width(&next.text) <= size.width {
            whole.join(next.line(size.width, Role::Plain, Role::Changed))
        } else {
            // Where there is no room for the whole configuration, the redex and what becomes of it say most.
            let head = head.with(Role::Rule, format!("{} ", rules(writer, step)[0]));
            let half = size.width.saturating_sub(head.width() + 3) / 2;
            let [old, new] = [&step.inputs[..], step.outputs().unwrap_or_default()]
                .map(|parts| redex::at(parts, &path).map_or(String::new(), |it| writer.term(it, half)));
            head.with(Role::Plain, format!("{old} {} ", writer.arrow())).with(Role::Changed, new)
        };
        row.aimed(Target::Thread(ThreadId(index as u32)))
    };
    Listing::new("Choices", len, row)
}

/// What the last step did.
pub fn sentence(moment: &Moment<Run>, wording: Wording) -> Option<String> {
    let (run, writer) = (&moment.state, Writer::new(moment.state.calculus()));
    let (step, board) = (last_step(run)?, run.board()?);
    let (path, rules) = (redex::of_step(run.calculus(), &step), rules(writer, &step));
    let [old, new] = [&step.inputs[..], &board.configuration]
        .map(|parts| redex::at(parts, &path).map(|it| writer.term(it, wording.subject)));
    let mut said = format!("Rule {} rewrites `{}` to `{}`", rules[0], old?, new?);
    match &rules[1..] {
        [] => {}
        [only] => said += &format!(", under {only}"),
        [next, last] => said += &format!(", under {next} and {last}"),
        [next, more @ ..] => said += &format!(", under {next} and {}", plural(more.len() as u64, "more rule")),
    }
    let maps = step.inputs.iter().zip(&*board.configuration).filter(|(old, new)| !old.is(new));
    let changes = maps
        .filter_map(|(old, new)| old.map().zip(new.map()))
        .flat_map(|(old, new)| new.entries().into_iter().filter(move |(key, value)| old.get(key) != Some(value)));
    if let [(key, value)] = changes.take(2).collect::<Vec<_>>()[..] {
        said += &format!("; now `{} ↦ {}`", writer.term(key, wording.other), writer.term(value, wording.other));
    }
    Some(said + ".")
}

/// One tree for each step. In a sequence, the extent's depth counts steps.
pub fn derivation(timeline: &Timeline<Run>, extent: Extent) -> Result<Derivation, Halt> {
    let (mut run, names, mut work) = (timeline.initial().clone(), Names::default(), timeline.budget().start(DERIVING));
    let writer = Writer::new(timeline.initial().calculus()).naming(&names);
    let mut steps = extent.until.min(timeline.len()).min(extent.depth.map_or(u64::MAX, u64::from));
    if let Some(only) = extent.only_step {
        (run, steps) = (timeline.state_at(only.saturating_sub(1)), 1);
    }
    let start = run.board().map(|board| writer.configuration(&board.configuration, extent.width.saturating_mul(3)));
    let mut tree = Derivation { start, ..Derivation::default() };
    for _ in 0..steps {
        work.add()?;
        let Some(step) = run.step(timeline.log()).and_then(|_| last_step(&run)) else { break };
        writer.add_tree(&step, usize::MAX, extent.width.saturating_mul(2), &mut tree)?;
    }
    tree.legend = writer.legend(&names, extent.names, INSPECTED);
    Ok(tree)
}
