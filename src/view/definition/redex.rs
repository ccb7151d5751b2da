//! Finds where in a configuration a step does its work, and draws a text with that place marked.

use super::writer::{Marked, Writer};
use crate::prover::{Action, Calculus, Inference, Shape, Term};
use crate::view::{Piece, Role, Row, text};

/// So many nodes are looked through for a subterm.
const MOST_SEARCHED: usize = 20_000;
/// Of a term with more nodes, only the part around the mark is written.
const MOST_WRITTEN: u32 = 3000;

/// The way down to a subterm: the index of a part at each level.
pub type Path = Vec<usize>;

pub fn at<'a>(parts: &'a [Term], path: &[usize]) -> Option<&'a Term> {
    path[1..].iter().try_fold(parts.get(*path.first()?)?, |term, &index| term.parts().get(index))
}

/// The terms that a step's judgments are about, and those that its rules have found in a context.
fn subjects<'a>(calculus: &Calculus, step: &'a Inference) -> Vec<&'a Term> {
    let mut subjects = Vec::new();
    for inference in step.all() {
        subjects.extend(inference.inputs.get(calculus.subject(inference.judgment)));
        if let Some(used) = &inference.used {
            let fillers = calculus.plans[used.rule].instructions.iter().filter_map(|it| match it.action {
                Action::Split { filler, .. } => used.slots.get(filler)?.as_ref(),
                _ => None,
            });
            subjects.extend(fillers);
        }
    }
    subjects
}

/// The deepest subject of a step that holds all that the step changes in its configuration's own subject.
pub fn of_step(calculus: &Calculus, step: &Inference) -> Path {
    let (subject, subjects) = (calculus.subject(step.judgment), subjects(calculus, step));
    let subjects: rustc_hash::FxHashSet<usize> = subjects.into_iter().map(Term::address).collect();
    let (mut path, mut depth) = (vec![subject], 1);
    let (mut old, mut new) = (&step.inputs[subject], step.outputs().map_or(&step.inputs[subject], |it| &it[subject]));
    while old.form() == new.form() && old.parts().len() == new.parts().len() {
        let is_changed = |&at: &usize| !old.parts()[at].is(&new.parts()[at]) && old.parts()[at] != new.parts()[at];
        let [only] = (0..old.parts().len()).filter(is_changed).take(2).collect::<Vec<_>>()[..] else { break };
        path.push(only);
        (old, new) = (&old.parts()[only], &new.parts()[only]);
        depth = if subjects.contains(&old.address()) { path.len() } else { depth };
    }
    path.truncate(depth);
    path
}

/// The way down to a node in a term, if it is soon found.
pub fn path_to(wanted: &Term, whole: &Term) -> Option<Path> {
    let (mut pending, mut path) = (vec![(whole, 0, 0)], Path::new());
    for _ in 0..MOST_SEARCHED {
        let (term, depth, index) = pending.pop()?;
        path.truncate(depth);
        path.push(index);
        if term.is(wanted) {
            return Some(path.split_off(1));
        }
        let parts = term.parts().iter().enumerate().rev().filter(|(_, part)| part.size() >= wanted.size());
        pending.extend(parts.map(|(index, part)| (part, depth + 1, index)));
    }
    None
}

impl Writer<'_> {
    /// A configuration or, if that is huge, the part of it around a place.
    pub fn configuration_near(self, parts: &[Term], path: Option<&[usize]>, width: usize) -> Marked {
        match path.and_then(|path| Some((parts.get(*path.first()?)?, &path[1..]))) {
            Some((term, path)) if term.size() > MOST_WRITTEN => self.term_near(term, path, width),
            _ => self.marked_configuration(parts, path, width),
        }
    }

    pub fn term_near(self, whole: &Term, mut path: &[usize], width: usize) -> Marked {
        let mut term = whole;
        while let [index, rest @ ..] = path
            && (term.size() > MOST_WRITTEN || matches!(term.shape(), Shape::List(_)))
        {
            (term, path) = (&term.parts()[*index], rest);
        }
        let Marked { text, mark } = self.marked_term(term, Some(path), width);
        if term.is(whole) {
            return Marked { text, mark };
        }
        Marked { text: format!("… {text} …"), mark: mark.map(|it| it.start + "… ".len()..it.end + "… ".len()) }
    }
}

impl Marked {
    fn stretch(&self, range: std::ops::Range<usize>, role: Role, emphasis: Role) -> Row {
        let mark = self.mark.clone().unwrap_or_default();
        let [start, end] = [mark.start, mark.end].map(|at| at.clamp(range.start, range.end));
        let piece =
            |range: std::ops::Range<usize>, emphasis| Piece { text: self.text[range].to_owned(), role, emphasis };
        let pieces =
            vec![piece(range.start..start, None), piece(start..end, Some(emphasis)), piece(end..range.end, None)];
        Row { pieces, ..Row::default() }
    }

    /// On one row. If it must be cut, the start of the mark stays in view.
    pub fn line(&self, width: usize, role: Role, emphasis: Role) -> Row {
        let (mark, mut start) = (self.mark.clone().unwrap_or_default(), 0);
        if text::width(&self.text) > width && text::width(&self.text[..mark.end]) >= width {
            let kept = text::clip_start(&self.text[..mark.start], width / 4);
            start = mark.start - kept.trim_start_matches('…').len().min(mark.start);
        }
        let dots = |is_cut: bool| if is_cut { "…" } else { "" };
        let rest = &self.text[start..];
        let room = width.saturating_sub(usize::from(start > 0));
        let end =
            start + if text::width(rest) <= room { rest.len() } else { text::head(rest, room.saturating_sub(1)).len() };
        Row::of(Role::Dim, dots(start > 0))
            .join(self.stretch(start..end, role, emphasis))
            .with(Role::Dim, dots(end < self.text.len()))
    }

    /// Broken after a semicolon where that fills half a row, and else at a space.
    pub fn rows(&self, width: usize, emphasis: Role) -> Vec<Row> {
        let (mut rows, mut start) = (Vec::new(), 0);
        while start < self.text.len() {
            let rest = &self.text[start..];
            let head = text::head(rest, width.max(2));
            let after = |sign: &str, least: usize| head.rfind(sign).filter(|&at| at >= least).map(|at| at + sign.len());
            let broken = || after("; ", head.len() / 3).or_else(|| after(" ", 1)).unwrap_or(head.len());
            let end = start + if head.len() == rest.len() { rest.len() } else { broken() };
            rows.push(self.stretch(start..end, Role::Plain, emphasis));
            start = end;
        }
        rows
    }
}
