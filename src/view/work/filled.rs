//! Writes a work again, in its own layout and with its own names, with its blanks filled and its first fault mended.

use crate::prover::{Above, Calculus, Filled, Inference, Mending, Revision, Stepped};
use crate::rules::work::Layout;
use crate::syntax::{Source, Span, intern};
use crate::timeline::Halt;
use crate::view::definition::{Names, Spellings, Writer};
use crate::view::derivation::{self, Condition, Definition, Derivation, MAX_JUDGMENTS, TOO_LARGE, paper};
use crate::view::{PaneOptions, Role, Row};

/// Nothing is cut for room, since the result is to be checked again.
const WHOLE: usize = 1 << 20;

struct Scribe<'a> {
    writer: Writer<'a>,
    source: &'a Source,
}

pub fn filled_rows(filled: &Filled, calculus: &Calculus, source: &Source, page: usize) -> Result<Vec<Row>, Halt> {
    let (spellings, names) = (Spellings::of(&filled.marking, source), Names::default());
    let scribe = Scribe { writer: Writer::new(calculus).spelling(&spellings).naming(&names), source };
    let mut rows = match &filled.body {
        Mending::Sequence(lines) => scribe.sequence(lines),
        Mending::Trees { lines, roots, layout } => {
            let derivation = scribe.derivation(lines, roots)?;
            match layout {
                Layout::Paper => paper::rows(&derivation, &PaneOptions::default(), page, None).collect(),
                Layout::Outline | Layout::Braces => nested_rows(&derivation, *layout == Layout::Braces),
            }
        }
    };
    let own = filled.legend.iter().map(|&it| Definition::of_text(scribe.text(it)));
    let legend: Vec<Definition> = own.chain(scribe.writer.legend(&names, MAX_JUDGMENTS, WHOLE)).collect();
    rows.extend(paper::definitions(&legend, page));
    Ok(rows)
}

impl Scribe<'_> {
    /// What is written, on one line.
    fn text(&self, place: Span) -> String {
        self.source.slice(place).lines().map(str::trim).collect::<Vec<_>>().join(" ")
    }

    fn sequence(&self, lines: &[(Stepped, bool)]) -> Vec<Row> {
        let made = |step: &Inference| {
            let to = self.writer.configuration(step.outputs().unwrap_or_default(), WHOLE);
            (to, self.writer.calculus.axiom_of(step))
        };
        let row = |(index, (line, skips)): (usize, &(Stepped, bool))| {
            let arrow = if index == 0 { " ".to_owned() } else { self.writer.arrow() + if *skips { "*" } else { "" } };
            let text = match line {
                Stepped::Written(place) => self.text(*place),
                Stepped::Made(step) if *skips => made(step).0,
                Stepped::Made(step) => format!("{}   by {}", made(step).0, made(step).1),
            };
            Row::of(Role::Plain, format!("{arrow} {text}"))
        };
        lines.iter().enumerate().map(row).collect()
    }

    fn derivation(&self, lines: &[Revision], roots: &[usize]) -> Result<Derivation, Halt> {
        let (mut tree, roots) =
            (Derivation::default(), roots.iter().map(|&root| Above::Line(root)).collect::<Vec<_>>());
        let mut pending: Vec<(&Above, Option<usize>)> = roots.iter().rev().map(|root| (root, None)).collect();
        while let Some((above, below)) = pending.pop() {
            let index = tree.inferences.len();
            match (above, below) {
                _ if index >= MAX_JUDGMENTS => return Err(TOO_LARGE),
                (&Above::Line(line), Some(below)) if lines[line].is_condition => {
                    let below = &mut tree.inferences[below];
                    below.conditions.push(Condition {
                        after: below.premises.len(),
                        ..Condition::held(self.text(lines[line].place))
                    });
                    continue;
                }
                (&Above::Line(line), _) => {
                    tree.inferences.push(self.revised(&lines[line]));
                    pending.extend(lines[line].above.iter().rev().map(|above| (above, Some(index))));
                }
                (Above::Made(whole), _) => {
                    self.writer.add_tree(whole, usize::MAX, WHOLE, &mut tree)?;
                    tree.roots.pop();
                    tree.inferences[index..].iter_mut().for_each(|it| it.conditions.clear());
                }
            }
            below.map_or(&mut tree.roots, |below| &mut tree.inferences[below].premises).push(index);
        }
        Ok(tree)
    }

    fn revised(&self, line: &Revision) -> derivation::Inference {
        let rule = line.rule.or_else(|| line.name.map(|name| intern(self.source.slice(name)))).unwrap_or("");
        let expr = line.judgment.as_ref().map_or_else(|| self.text(line.place), |it| self.writer.judgment(it, WHOLE));
        derivation::Inference { rule, expr, ..Default::default() }
    }
}

/// Each premise is indented under its conclusion.
fn nested_rows(derivation: &Derivation, has_braces: bool) -> Vec<Row> {
    enum Next<'a> {
        Above(derivation::Above<'a>),
        Brace,
    }
    let root = |&root: &usize| (Next::Above(derivation::Above::Premise(root)), 0);
    let (mut rows, mut pending): (Vec<Row>, Vec<(Next, usize)>) =
        (vec![], derivation.roots.iter().rev().map(root).collect());
    while let Some((next, depth)) = pending.pop() {
        let end = if has_braces && depth > 0 { ";" } else { "" };
        let text = match next {
            Next::Brace => format!("}}{end}"),
            Next::Above(derivation::Above::Condition(condition)) => format!("{}{end}", condition.text),
            Next::Above(derivation::Above::Premise(index)) => {
                let (inference, above) = (&derivation.inferences[index], derivation.inferences[index].above());
                let braces = match (has_braces, above.is_empty()) {
                    (false, _) => String::new(),
                    (true, true) => format!(" {{}}{end}"),
                    (true, false) => " {".to_owned(),
                };
                pending.extend((has_braces && !above.is_empty()).then_some((Next::Brace, depth)));
                pending.extend(above.into_iter().rev().map(|above| (Next::Above(above), depth + 1)));
                let gap = if has_braces { " " } else { "   " };
                let by = if inference.rule.is_empty() { String::new() } else { format!("{gap}by {}", inference.rule) };
                inference.text() + &by + &braces
            }
        };
        rows.push(Row::of(Role::Plain, "  ".repeat(depth) + &text));
    }
    rows
}
