//! Goes through the inferences of a derivation, and has each judged by itself.
//!
//! A line with a blank is judged after its premises, which fills in its result for the line below. One that has a blank among
//! its inputs must wait for the line below, whose rule says what they are.

use super::entry::{Content, Entry};
use super::judging::{Fillings, Judged, Judging};
use super::marking::{MarkedLine, Marking, Slip, Standing};
use super::reader::Reader;
use crate::prover::ask::Stop;
use crate::prover::query::Query;
use crate::prover::search::{Inference, Outlined};
use crate::prover::term::Term;
use crate::rules::definition::JudgmentId;
use crate::rules::work::{Line, Signs};
use crate::syntax::{Diagnostic, nested};
use crate::timeline::Halt;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// A judgment with its first input.
type Goal = (JudgmentId, Option<Term>);

/// The lines of a derivation, as they have been read.
pub struct Trees<'a> {
    pub reader: &'a Reader<'a>,
    pub lines: &'a [Line],
    pub entries: Vec<Entry>,
    /// The judgments that have premises, by what they are about.
    derived: OnceCell<FxHashMap<Goal, Vec<Rc<Inference>>>>,
}

impl<'a> Trees<'a> {
    /// With `only`, all lines but those and their premises are taken for blanks.
    pub fn read(
        lines: &'a [Line],
        only: Option<&[usize]>,
        reader: &'a Reader,
        signs: &Signs,
    ) -> Result<Trees<'a>, Diagnostic> {
        if reader.marker.expressions.as_ref().is_some_and(|it| it.has_rewrites())
            && let Some(&root) = roots_of(lines).first()
            && let Some(conclusion) = Entry::read(&lines[root], reader, signs).ok().and_then(|it| it.outlined())
        {
            reader.take_program(&conclusion);
        }
        let mut is_wanted = vec![only.is_none(); lines.len()];
        for (index, line) in only.into_iter().flatten().filter_map(|&index| Some((index, lines.get(index)?))) {
            line.premises.iter().chain([&index]).for_each(|&at| is_wanted[at] = true);
        }
        let entry = |(line, is_wanted): (&Line, bool)| match is_wanted {
            true => Entry::read(line, reader, signs),
            false => Ok(Entry { content: Content::Blank, place: line.text, rule: None }),
        };
        let entries = lines.iter().zip(is_wanted).map(entry).collect::<Result<_, _>>()?;
        Ok(Trees { reader, lines, entries, derived: OnceCell::new() })
    }

    pub fn roots(&self) -> Vec<usize> {
        roots_of(self.lines)
    }

    /// Each line once, after all that are above it.
    pub fn upward_last(&self) -> Vec<usize> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.lines.len()]);
        let mut pending: Vec<(usize, bool)> = self.roots().into_iter().rev().map(|root| (root, false)).collect();
        while let Some((index, is_done)) = pending.pop() {
            if is_done {
                order.push(index);
            } else if !std::mem::replace(&mut is_seen[index], true) {
                pending.push((index, true));
                pending.extend(self.lines[index].premises.iter().rev().map(|&above| (above, false)));
            }
        }
        order
    }

    pub fn judging(&self, index: usize) -> Option<Judging<'_>> {
        let above = self.lines[index].premises.iter().map(|&above| (above, &self.entries[above]));
        Judging::new(&self.entries[index], above, self.reader)
    }

    /// What the judgments with premises have found for the first input of one, as if they had been derived in its place.
    /// Its other inputs, such as a memory, come out as they are.
    pub fn derived_like(&self, judgment: &Outlined) -> Vec<Rc<Inference>> {
        let derived = self.derived.get_or_init(|| {
            let mut derived: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for (line, entry) in self.lines.iter().zip(&self.entries) {
                if let (Content::Judgment(it), [_, ..]) = (&entry.content, &line.premises[..]) {
                    derived.entry((it.judgment, it.inputs.first().cloned())).or_default().push(it.clone());
                }
            }
            derived
        });
        let Some((first, others)) = judgment.inputs.split_first() else { return vec![] };
        let in_its_place = |earlier: &Rc<Inference>| {
            let found = earlier.outputs()?.first().cloned();
            Outlined { outputs: [&[found], others].concat(), ..judgment.clone() }.whole()
        };
        derived.get(&(judgment.judgment, first.clone())).into_iter().flatten().filter_map(in_its_place).collect()
    }

    /// An error is about a line that is neither a judgment nor a condition of its rule.
    pub fn mark(&mut self, only: Option<&[usize]>, questions: &[Query]) -> Result<Marking, Diagnostic> {
        let marked = |(line, entry): (&Line, &Entry)| {
            let standing = if entry.has_blank() { Standing::Blank } else { Standing::Given };
            MarkedLine { place: entry.place, standing, rule: None, above: line.premises.clone() }
        };
        let mut marking =
            Marking { lines: self.lines.iter().zip(&self.entries).map(marked).collect(), ..Marking::default() };
        let (roots, has_blanks) = (self.roots(), only.is_none() && self.entries.iter().any(Entry::has_blank));
        roots.iter().try_for_each(|&root| self.check_root(root))?;
        if let Some((&root, conclusion)) = roots.first().and_then(|root| Some((root, self.entries[*root].outlined()?)))
            && let Some(slip) = other_question(&conclusion, questions, self.reader)
        {
            marking.note(root, Ok(Some(slip)));
        }
        let mut pending: Vec<usize> = self.upward_last().into_iter().rev().collect();
        pending.retain(|index| only.is_none_or(|only| only.contains(index)));
        while let Some(index) = pending.pop() {
            if self.writes_out_name(index) {
                marking.note(index, Ok(None));
                continue;
            }
            let Some(judging) = self.judging(index) else { continue };
            let judged = judging.judge(&|it| self.derived_like(it));
            let blanks: Vec<usize> = judging.blanks.iter().map(|&(line, _)| line).collect();
            self.check_conditions(index, &judged)?;
            let slip = judged.map_err(Stop::Halt).map(|Judged { rule, slip, found }| {
                marking.lines[index].rule = rule;
                pending.extend(
                    found.into_iter().flat_map(|(whole, fillings)| self.fill_in(index, &whole, &blanks, fillings)),
                );
                // What is reused may have been derived where there is a blank.
                slip.filter(|slip| !(has_blanks && matches!(slip, Slip::NotDerivedBefore(_))))
            });
            marking.note(index, slip);
        }
        Ok(marking)
    }

    /// Whether it is a step that only writes out what a name stands for, as lambda's DEF does, alone or under other rules.
    fn writes_out_name(&self, index: usize) -> bool {
        let (calculus, entry) = (self.reader.calculus, &self.entries[index]);
        let Content::Judgment(step) = &entry.content else { return false };
        let cites_it = entry.rule.is_some_and(|name| self.reader.marker.is_only_cited(self.reader.source.slice(name)));
        calculus.step == Some(step.judgment)
            && self.reader.names_expressions()
            && calculus.are_all_alike(&step.inputs, step.outputs().unwrap_or_default())
            && (cites_it
                || self.lines[index]
                    .premises
                    .iter()
                    .any(|&above| self.entries[above].has_blank() || nested(|| self.writes_out_name(above))))
    }

    fn check_root(&self, index: usize) -> Result<(), Diagnostic> {
        let Content::Condition(error) = &self.entries[index].content else { return Ok(()) };
        let stray =
            Diagnostic::error(self.lines[index].text, "this is no judgment, and no inference has it as a condition");
        Err(error.clone().unwrap_or(stray.help("put it among the premises of its rule")))
    }

    /// A premise that does not parse was taken for a condition. If that has not worked out, its error counts.
    fn check_conditions(&self, index: usize, judged: &Result<Judged, Halt>) -> Result<(), Diagnostic> {
        let error = |&above: &usize| {
            if let Content::Condition(error) = &self.entries[above].content { error.clone() } else { None }
        };
        match judged {
            Ok(Judged { slip: Some(Slip::Missing(..) | Slip::Condition(..)), .. }) => {
                self.lines[index].premises.iter().find_map(error).map_or(Ok(()), Err)
            }
            _ => Ok(()),
        }
    }

    /// Notes what a right inference has for its blanks. Returns the premises that can be judged only now.
    fn fill_in(&mut self, index: usize, whole: &Inference, blanks: &[usize], fillings: Fillings) -> Vec<usize> {
        if let (true, Some(filled)) = (self.entries[index].has_blank(), Outlined::of(whole).whole()) {
            self.entries[index].content = Content::Judgment(filled);
        }
        let mut ready = Vec::new();
        for (&line, filling) in blanks.iter().zip(fillings) {
            let has_waited = self.entries[line].outlined().is_none_or(|it| it.known_inputs().is_none());
            if let (true, Some(filling)) = (has_waited && !self.lines[line].premises.is_empty(), filling) {
                self.entries[line].content = Content::Outlined(Outlined::of(&filling));
                ready.push(line);
            }
        }
        ready
    }
}

fn roots_of(lines: &[Line]) -> Vec<usize> {
    let mut is_root = vec![true; lines.len()];
    lines.iter().flat_map(|line| &line.premises).for_each(|&above| is_root[above] = false);
    (0..lines.len()).filter(|&index| is_root[index]).collect()
}

fn other_question(conclusion: &Outlined, questions: &[Query], reader: &Reader) -> Option<Slip> {
    let calculus = reader.calculus;
    let mut slip = (!questions.is_empty()).then(|| Slip::OtherQuestion(vec![], vec![]));
    for question in questions {
        let (inputs, claimed) = match question {
            Query::Steps(from, _) if calculus.step == Some(conclusion.judgment) => (from, &[][..]),
            Query::Judgment(judgment, inputs, claimed) if *judgment == conclusion.judgment => (inputs, &claimed[..]),
            _ => continue,
        };
        let pairs = inputs
            .iter()
            .map(Some)
            .chain(claimed.iter().map(Option::as_ref))
            .zip(conclusion.inputs.iter().chain(&conclusion.outputs));
        let (set, written): (Vec<Term>, Vec<Term>) =
            pairs.filter_map(|(set, written)| Some((set?.clone(), written.clone()?))).unzip();
        if calculus.are_all_alike(&set, &written) {
            return None;
        }
        slip = Some(Slip::OtherQuestion(set, written));
    }
    slip
}
