//! A derivation or a sequence that is uncovered an answer at a time.

use crate::machine::{Log, Stepper};
use crate::timeline::{Moment, Timeline};
use crate::view::derivation::{Derivation, Inference, mentioned, paper};
use crate::view::{Demand, Listing, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Wording, text};
use std::rc::Rc;

/// What is asked about one inference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ask {
    Rule(usize),
    Result(usize),
}

pub struct Worksheet {
    /// If it is a sequence, it is flat.
    pub derivation: Derivation,
    pub asks: Vec<Ask>,
    /// For each inference: its depth, the first ask that is about it, and the last.
    places: Vec<(usize, usize, usize)>,
}

#[derive(Clone)]
pub struct Quiz {
    pub sheet: Rc<Worksheet>,
    /// How many answers are uncovered.
    pub position: usize,
}

impl Worksheet {
    /// A rule is asked for on the way up, and a result on the way down.
    pub fn new(derivation: Derivation) -> Worksheet {
        let derivation = if derivation.start.is_some() { derivation.flattened() } else { derivation };
        let (mut asks, mut places) = (Vec::new(), vec![(0, 0, 0); derivation.inferences.len()]);
        let mut pending: Vec<(Ask, usize)> = derivation.roots.iter().rev().map(|&root| (Ask::Rule(root), 0)).collect();
        while let Some((ask, depth)) = pending.pop() {
            match ask {
                Ask::Rule(index) => {
                    let inference = &derivation.inferences[index];
                    places[index] = (depth, asks.len(), asks.len());
                    asks.extend((derivation.start.is_none() && !inference.rule.is_empty()).then_some(ask));
                    pending.push((Ask::Result(index), depth));
                    pending.extend(inference.premises.iter().rev().map(|&above| (Ask::Rule(above), depth + 1)));
                }
                Ask::Result(index) if !derivation.inferences[index].value.is_empty() => {
                    places[index].2 = asks.len();
                    asks.push(ask);
                }
                Ask::Result(_) => {}
            }
        }
        Worksheet { derivation, asks, places }
    }

    pub fn is_sequence(&self) -> bool {
        self.derivation.start.is_some()
    }

    /// All that is written before an inference's result.
    pub fn opening(&self, inference: &Inference) -> String {
        if self.is_sequence() {
            "→ ".to_owned()
        } else {
            format!("{}{}{}", inference.before, inference.expr, inference.after)
        }
    }

    pub fn answer(&self, ask: Ask) -> String {
        match ask {
            Ask::Rule(index) => self.derivation.inferences[index].rule.to_owned(),
            Ask::Result(index) => {
                self.derivation.inferences[index].value.clone() + &self.derivation.inferences[index].rest
            }
        }
    }

    /// It all as a person's work, with another result for one inference, and the index of that line.
    pub fn as_work(&self, changed: usize, result: &str) -> (String, usize) {
        let mut lines: Vec<String> = self.derivation.start.iter().map(|start| format!("  {start}")).collect();
        let first = lines.len();
        for (index, inference) in self.derivation.inferences.iter().enumerate() {
            let own = if index == changed { result.to_owned() } else { self.answer(Ask::Result(index)) };
            lines.push(" ".repeat(self.places[index].0) + &self.opening(inference) + &own);
        }
        lines.extend(self.derivation.legend.iter().map(|entry| format!("where {}", entry.text)));
        (lines.join("\n"), first + changed)
    }
}

impl Quiz {
    fn rows(&self, width: usize) -> (Vec<Row>, Option<usize>) {
        let Worksheet { derivation, asks, places } = &*self.sheet;
        let mut texts: Vec<String> = derivation.start.iter().map(|start| format!("  {start}")).collect();
        let mut rows: Vec<Row> = texts
            .iter()
            .flat_map(|start| text::wrap(start, width.saturating_sub(3)))
            .map(|it| Row::of(Role::Plain, format!(" {it}")))
            .collect();
        let mut anchor = None;
        let begun =
            derivation.inferences.iter().zip(places).enumerate().filter(|(_, (_, place))| place.1 <= self.position);
        for (index, (inference, &(depth, first, last))) in begun {
            let is_current =
                [Ask::Rule(index), Ask::Result(index)].iter().any(|ask| asks.get(self.position) == Some(ask));
            let result = if last < self.position || inference.value.is_empty() {
                self.sheet.answer(Ask::Result(index))
            } else {
                "?".to_owned()
            };
            let rule = if first < self.position {
                inference.rule
            } else if self.sheet.is_sequence() {
                ""
            } else {
                "by ?"
            };
            let (margin, whole) = ("  ".repeat(depth.min(width / 6)), self.sheet.opening(inference) + &result);
            anchor = if is_current { Some(rows.len()) } else { anchor };
            let parts = text::wrap(&whole, width.saturating_sub(margin.len() + text::width(rule) + 5).max(20));
            for (at, part) in parts.iter().enumerate() {
                let head = Row::of(Role::Changed, if is_current && at == 0 { "▶" } else { " " }).plain(margin.clone());
                let row = head.with(
                    if is_current { Role::Changed } else { Role::Plain },
                    format!("{}{part}", if at > 0 { "  " } else { "" }),
                );
                rows.push(if at + 1 == parts.len() { row.with(Role::Rule, format!("  {rule}")) } else { row });
            }
            texts.push(whole);
        }
        rows.extend(paper::definitions(&mentioned(&derivation.legend, texts.iter().map(String::as_str)), width));
        (rows, anchor)
    }
}

impl Stepper for Quiz {
    type Event = ();

    fn step(&mut self, _: &Log) -> Option<()> {
        (!self.is_halted()).then(|| self.position += 1)
    }

    fn is_halted(&self) -> bool {
        self.position == self.sheet.asks.len()
    }
}

impl Shown for Quiz {
    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Code]
    }

    fn demands(timeline: &Timeline<Quiz>) -> Vec<Demand> {
        let derivation = &timeline.initial().sheet.derivation;
        vec![Demand { pane: Pane::Code, rows: derivation.inferences.len() + derivation.legend.len() + 2 }]
    }

    fn listing<'a>(scene: Scene<'a, Quiz>, _: Pane, _: &'a PaneOptions, size: Size) -> Listing<'a> {
        let (rows, anchor) = scene.moment.state.rows(size.width);
        Listing::of(if scene.moment.state.sheet.is_sequence() { "Steps" } else { "Derivation" }, rows).anchored(anchor)
    }

    fn sentence(moment: &Moment<Quiz>, _: Wording) -> String {
        let Quiz { sheet, position } = &moment.state;
        match sheet.asks.get(*position) {
            Some(&Ask::Rule(index)) => {
                let sugar = sheet.derivation.inferences[index]
                    .sugar
                    .map_or(String::new(), |it| format!(" It is sugar: `{it}`."));
                format!("The next step asks which rule the marked judgment needs.{sugar}")
            }
            Some(Ask::Result(_)) if sheet.is_sequence() => "The next step asks for the next configuration.".to_owned(),
            Some(Ask::Result(_)) => "The next step asks what the marked judgment gives.".to_owned(),
            None => "That is all of it.".to_owned(),
        }
    }

    fn rule(&self, (): &()) -> &'static str {
        ""
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        self.is_halted().then(|| Outcome::Value { kind: "practice", text: "done".to_owned() })
    }
}
