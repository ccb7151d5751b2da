//! A derivation as it is written on paper: premises over a bar, with the rule's name beside it. A tree that is too
//! wide or too tall is split into named subtrees.

use super::{Above, Condition, Definition, Derivation, Inference, Standing};
use crate::syntax::plural;
use crate::timeline::Judgment;
use crate::view::text::{self, indexed};
use crate::view::{Listing, PaneOptions, Role, Row, Target};

const GAP: usize = 3;
const MAX_LEVELS: usize = 12;

/// What a pane shows of a derivation, before it is laid out. A web page draws the bars itself.
#[derive(Default)]
pub struct OnPaper {
    pub title: String,
    pub derivation: Derivation,
    pub current: Option<Judgment>,
    /// What is said over the tree, and under its legend.
    pub above: Vec<Row>,
    pub below: Vec<Row>,
}

impl OnPaper {
    /// One that has only this to say.
    pub fn note(title: &str, note: &str) -> OnPaper {
        OnPaper { title: title.to_owned(), above: vec![Row::of(Role::Dim, note)], ..OnPaper::default() }
    }

    /// What to say under a tree that leaves out so many levels.
    pub fn levels_below(hidden: usize) -> Vec<Row> {
        let said = format!("… and {} below", plural(hidden as u64, "more level"));
        Vec::from_iter((hidden > 0).then(|| Row::of(Role::Dim, said)))
    }

    pub fn listing<'a>(self, options: &PaneOptions, width: usize) -> Listing<'a> {
        let tree = rows(&self.derivation, options, width, self.current);
        let rows: Vec<Row> = self.above.into_iter().chain(tree).chain(self.below).collect();
        let is_current = |row: &Row| row.pieces.iter().any(|piece| matches!(piece.role, Role::Changed | Role::Stuck));
        let anchor = rows.iter().position(is_current);
        Listing::of(self.title, rows).anchored(anchor)
    }
}

/// How a derivation is split: each subtree that stands alone, with its number, in the order of first mention.
pub struct Plan {
    numbers: Vec<Option<usize>>,
    /// The roots, and then the named subtrees.
    pub parts: Vec<usize>,
}

impl Plan {
    /// `measure` gives the width of a judgment and of its rule's name. No bar gets more than `most` subtrees, where
    /// its conditions together count as one.
    pub fn new(
        derivation: &Derivation,
        page: usize,
        most: usize,
        measure: impl Fn(&Inference) -> (usize, usize),
    ) -> Plan {
        let inferences = &derivation.inferences;
        let (mut is_named, mut sizes) = (vec![false; inferences.len()], vec![(0, 0); inferences.len()]);
        for (index, inference) in inferences.iter().enumerate().rev() {
            let (own, label) = measure(inference);
            let mut premises = inference.premises.clone();
            premises.sort_by_key(|&premise| std::cmp::Reverse(sizes[premise].0));
            let mut above: usize = premises.iter().map(|&premise| sizes[premise].0 + GAP).sum();
            above += inference.conditions.iter().map(|it| text::width(&it.marked()) + GAP).sum::<usize>();
            let most = most - usize::from(!inference.conditions.is_empty());
            for &premise in &premises {
                let (width, levels) = sizes[premise];
                if above + label > page.max(own + label) + GAP || levels >= MAX_LEVELS || premises.len() > most {
                    (is_named[premise], sizes[premise], above) = (true, (4, 0), above + 4 - width);
                }
            }
            let levels = premises.iter().map(|&premise| sizes[premise].1).max().unwrap_or(0) + 1;
            sizes[index] = (own.max(above.saturating_sub(GAP)) + label, levels);
        }
        let (mut numbers, mut parts) = (vec![None; inferences.len()], derivation.roots.clone());
        for (number, index) in (1..).zip((0..inferences.len()).filter(|&index| is_named[index])) {
            numbers[index] = Some(number);
            parts.push(index);
        }
        Plan { numbers, parts }
    }

    pub fn number(&self, inference: usize) -> Option<usize> {
        self.numbers[inference]
    }
}

/// Lines from the bottom up, all of one width, and the columns that the lowest one's text takes.
#[derive(Default)]
struct Block {
    lines: Vec<Row>,
    width: usize,
    foot: (usize, usize),
}

struct Layout<'a> {
    derivation: &'a Derivation,
    plan: Plan,
    options: &'a PaneOptions,
    current: Option<Judgment>,
}

/// Each subtree is laid out only when its rows are asked for.
pub fn rows<'a>(
    derivation: &'a Derivation,
    options: &'a PaneOptions,
    page: usize,
    current: Option<Judgment>,
) -> impl Iterator<Item = Row> {
    let measure = |it: &Inference| (text::width(&options.spell(&it.text())), text::width(&options.spell(it.rule)) + 1);
    let layout = Layout { derivation, plan: Plan::new(derivation, page, usize::MAX, measure), options, current };
    let parts = (0..layout.plan.parts.len()).flat_map(move |order| {
        let part = layout.plan.parts[order];
        let mut rows = vec![Row::default(); usize::from(order > 0)];
        let thread = match derivation.inferences[part].judgment {
            Some(judgment) if derivation.roots.len() > 1 => Some(format!("Thread T{}:", judgment.thread.0)),
            _ => None,
        };
        let name = layout.plan.number(part).map(|number| format!("{} =", indexed("D", number as u64)));
        rows.extend(name.or(thread).map(|name| Row::of(Role::Title, name)));
        rows.extend(layout.block(part).lines.into_iter().rev());
        rows
    });
    parts.chain(legend(derivation, page))
}

pub fn legend(derivation: &Derivation, page: usize) -> impl Iterator<Item = Row> {
    let mut sugar: Vec<&str> = derivation.inferences.iter().filter_map(|it| it.sugar).collect();
    sugar.sort_unstable();
    sugar.dedup();
    definitions(&derivation.legend, page).chain(section("sugar", sugar, page))
}

pub fn definitions(legend: &[Definition], page: usize) -> impl Iterator<Item = Row> {
    section("where", legend.iter().map(|it| it.text.as_str()).collect(), page)
}

fn section<'a>(heading: &'static str, entries: Vec<&'a str>, page: usize) -> impl Iterator<Item = Row> + 'a {
    let gap = (!entries.is_empty()).then(Row::default);
    let lines = entries.into_iter().enumerate().flat_map(move |(index, entry)| {
        text::wrap(entry, page.saturating_sub(8).max(20)).into_iter().enumerate().map(move |(line, part)| {
            let margin = text::pad(if index + line == 0 { heading } else { "" }, if line == 0 { 6 } else { 8 });
            Row::of(Role::Dim, margin).plain(part)
        })
    });
    gap.into_iter().chain(lines)
}

impl Layout<'_> {
    fn condition(&self, condition: &Condition) -> Block {
        Block::line(Row::of(
            if condition.holds { Role::Address } else { Role::Error },
            self.options.spell(&condition.marked()),
        ))
    }

    /// The plan bounds the levels, and so this recursion.
    fn block(&self, index: usize) -> Block {
        let inference = &self.derivation.inferences[index];
        if inference.is_blank() {
            return Block::line(Row::of(Role::Title, inference.text()));
        }
        let part = |above: Above| match above {
            Above::Condition(condition) => self.condition(condition),
            Above::Premise(premise) => match self.plan.number(premise) {
                Some(number) => Block::line(Row::of(Role::Title, self.options.spell(&indexed("D", number as u64)))),
                None => self.block(premise),
            },
        };
        let cut = inference.is_cut.then(|| Block::line(Row::of(Role::Dim, "⋮")));
        let above =
            cut.into_iter().chain(inference.above().into_iter().map(part)).reduce(Block::beside).unwrap_or_default();
        let role = match inference.standing {
            Standing::Stuck if self.current.is_some() => Role::Stuck,
            _ if inference.judgment.is_some() && inference.judgment == self.current => Role::Changed,
            Standing::Stuck | Standing::Abandoned | Standing::Refuted => Role::Error,
            _ => Role::Plain,
        };
        let (conclusion, label) =
            (self.options.spell(&inference.text()), format!(" {}", self.options.spell(inference.rule)));
        let (own, spanned) = (text::width(&conclusion), above.foot.1 - above.foot.0);
        let bar = own.max(spanned);
        let start = (above.foot.0 + spanned / 2).saturating_sub(bar / 2);
        let (shift, left) = ((start + (bar - spanned) / 2).saturating_sub(above.foot.0), start + (bar - own) / 2);
        let mut conclusion = Row::of(Role::Plain, " ".repeat(left)).with(role, conclusion);
        conclusion.target = inference.judgment.map(Target::Judgment);
        let mut lines = vec![
            conclusion,
            Row::of(Role::Plain, " ".repeat(start)).with(Role::Dim, "─".repeat(bar)).with(Role::Rule, label),
        ];
        lines.extend(
            above
                .lines
                .into_iter()
                .map(|line| Row { target: line.target.clone(), ..Row::of(Role::Plain, " ".repeat(shift)).join(line) }),
        );
        Block { width: lines.iter().map(Row::width).max().unwrap_or(0), lines, foot: (left, left + own) }
    }
}

impl Block {
    fn line(row: Row) -> Block {
        Block { width: row.width(), foot: (0, row.width()), lines: vec![row] }
    }

    fn beside(mut self, right: Block) -> Block {
        let offset = self.width + GAP;
        self.lines.resize_with(self.lines.len().max(right.lines.len()), Row::default);
        for (line, added) in self.lines.iter_mut().zip(right.lines) {
            let (gap, target) = (" ".repeat(offset - line.width()), line.target.take().or(added.target.clone()));
            *line = Row { target, ..std::mem::take(line).plain(gap).join(added) };
        }
        Block { lines: self.lines, width: offset + right.width, foot: (self.foot.0, offset + right.foot.1) }
    }
}
