//! Goes through a marked work in the debugger. Each step is one of its inferences, or one of its configurations.

use super::report::{Grade, Report};
use crate::analysis::marking::Examined;
use crate::machine::{Log, Stepper};
use crate::prover::{MarkedLine, Standing};
use crate::syntax::{Diagnostic, Severity, Source, Span};
use crate::timeline::{Judgment, Moment, Timeline};
use crate::view::derivation::General;
use crate::view::{Demand, Listing, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Wording, text};
use std::rc::Rc;

pub struct MarkedWork {
    pub source: Source,
    pub examined: Examined,
    pub report: Report,
    /// Each line under its conclusion, with its depth.
    rows: Vec<(usize, usize)>,
    /// The rows that are steps. A side condition is none.
    stops: Vec<usize>,
}

#[derive(Clone)]
pub struct Review {
    pub work: Rc<MarkedWork>,
    pub position: usize,
}

impl MarkedWork {
    pub fn new(examined: Examined, source: Source) -> MarkedWork {
        let lines = &examined.marking.lines;
        let (mut is_root, mut is_listed) = (vec![true; lines.len()], vec![false; lines.len()]);
        lines.iter().flat_map(|line| &line.above).for_each(|&above| is_root[above] = false);
        let mut pending: Vec<(usize, usize)> =
            (0..lines.len()).rev().filter(|&at| is_root[at]).map(|at| (at, 0)).collect();
        let mut rows = Vec::new();
        while let Some((line, depth)) = pending.pop() {
            rows.push((line, depth));
            // A named part that is used twice has its premises listed once.
            if !std::mem::replace(&mut is_listed[line], true) {
                pending.extend(lines[line].above.iter().rev().map(|&above| (above, depth + 1)));
            }
        }
        let stops = (0..rows.len()).filter(|&row| row == 0 || lines[rows[row].0].standing != Standing::Given).collect();
        MarkedWork { report: Report::of(&examined, &source), source, examined, rows, stops }
    }

    /// Each fault, and then each remark, with the step that shows it.
    pub fn findings(&self) -> Vec<(u64, &Diagnostic)> {
        let mut step_of_line = vec![self.stops.len() - 1; self.examined.marking.lines.len() + 1];
        self.stops.iter().enumerate().rev().for_each(|(step, &row)| step_of_line[self.rows[row].0] = step);
        let faults =
            self.examined.marking.faults.iter().map(|fault| step_of_line[fault.line] as u64).zip(&self.report.faults);
        let step_at = |place| self.examined.marking.lines.iter().position(|line| Some(line.place) == place);
        let remarks = self.report.remark.iter().filter_map(|it| Some((step_of_line[step_at(it.span())?] as u64, it)));
        faults.chain(remarks).collect()
    }

    fn text(&self, place: Span) -> String {
        self.source.slice(place).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn rule_name(&self, line: &MarkedLine) -> &'static str {
        line.rule.map_or("", |rule| self.examined.marker.calculus().rule(rule).name)
    }

    fn row(&self, index: usize, is_current: bool, width: usize) -> Row {
        let marking = &self.examined.marking;
        let Some(&(line, depth)) = self.rows.get(index) else {
            let (name, _) = marking.names[index - self.rows.len()];
            let naming = Span { start: name.start, ..self.source.line_span(self.source.line_of(name.start)) };
            let margin = if index == self.rows.len() { " where " } else { "       " };
            return Row::of(
                Role::Dim,
                margin.to_owned() + &text::balanced(&self.text(naming), width.saturating_sub(7)),
            );
        };
        let line = &marking.lines[line];
        let (sign, role) = match line.standing {
            Standing::Right => ("✓", Role::Success),
            Standing::Wrong => ("✗", Role::Error),
            Standing::Blank => ("○", Role::Dim),
            Standing::Untold => ("?", Role::Error),
            Standing::Given => (" ", Role::Dim),
        };
        let arrow = if marking.is_sequence && index > 0 { "→ " } else { "" };
        let head = Row::of(Role::Changed, if is_current { "▶" } else { " " })
            .with(Role::Dim, format!("{:>3} ", self.source.line_of(line.place.start)))
            .plain("  ".repeat(depth.min(width / 6)))
            .with(role, format!("{sign} "));
        let rule = format!("  {}", self.rule_name(line));
        let room = width.saturating_sub(head.width() + text::width(&rule)).max(8);
        let own_role = if line.standing == Standing::Wrong {
            Role::Error
        } else if is_current {
            Role::Changed
        } else {
            Role::Plain
        };
        head.with(own_role, text::balanced(&(arrow.to_owned() + &self.text(line.place)), room)).with(Role::Rule, rule)
    }
}

impl Review {
    fn line(&self) -> &MarkedLine {
        &self.work.examined.marking.lines[self.work.rows[self.work.stops[self.position]].0]
    }

    /// The rule that the inference in view is by, or seems to be meant by.
    fn general(&self) -> Option<General> {
        let rule = self.work.examined.marker.calculus().rule(self.line().rule?);
        Some(General::new(rule.name, rule.written_premises.clone(), rule.written.clone()))
    }

    fn rule_pane<'a>(&self, options: &PaneOptions, width: usize) -> Listing<'a> {
        let Some(general) = self.general() else {
            return Listing::note("Rule", "there is no single rule to show for this line");
        };
        let (work, mut rows) = (&self.work, general.rows(options, width));
        if !work.examined.marking.is_sequence {
            let above = self.line().above.iter().map(|&above| work.examined.marking.lines[above].place);
            let fitted = |place| text::balanced(&work.text(place), width.saturating_sub(general.name.len() + 1));
            let written = General::new(general.name, above.map(fitted).collect(), fitted(self.line().place));
            rows.extend([Row::default(), Row::of(Role::Dim, "As it is written:")]);
            rows.extend(written.rows(options, width));
        }
        Listing::of("Rule", rows)
    }
}

impl Stepper for Review {
    type Event = ();

    fn step(&mut self, _: &Log) -> Option<()> {
        (!self.is_halted()).then(|| self.position += 1)
    }

    fn is_halted(&self) -> bool {
        self.position + 1 == self.work.stops.len()
    }
}

impl Shown for Review {
    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Code, Pane::Derivation]
    }

    fn demands(timeline: &Timeline<Review>) -> Vec<Demand> {
        let work = &timeline.initial().work;
        vec![
            Demand { pane: Pane::Code, rows: work.rows.len() + work.examined.marking.names.len() },
            Demand::usual(Pane::Derivation),
        ]
    }

    fn listing<'a>(scene: Scene<'a, Review>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        let review = &scene.moment.state;
        if pane == Pane::Derivation {
            return review.rule_pane(options, size.width);
        }
        let (work, current) = (&review.work, review.work.stops[review.position]);
        let row = move |index: usize| work.row(index, index == current, size.width);
        Listing::new("Work", work.rows.len() + work.examined.marking.names.len(), row).anchored(Some(current))
    }

    fn sentence(moment: &Moment<Review>, _: Wording) -> String {
        let (work, line) = (&moment.state.work, moment.state.line());
        let (number, rule) = (work.source.line_of(line.place.start), work.rule_name(line));
        let by_rule = if rule.is_empty() { String::new() } else { format!(" by {rule}") };
        let said = match line.standing {
            Standing::Right => format!("Line {number} follows{by_rule}."),
            Standing::Wrong => format!("Line {number} does not follow{by_rule}."),
            Standing::Blank => format!("Line {number} has a blank."),
            Standing::Untold => format!("Line {number} could not be judged."),
            Standing::Given => format!("Line {number} is where it starts."),
        };
        let verdict = format!(" The work is {}: {}.", work.report.grade.name(), work.report.summary);
        if moment.position == 0 || moment.state.is_halted() { said + &verdict } else { said }
    }

    fn rule(&self, (): &()) -> &'static str {
        self.work.rule_name(self.line())
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        let Report { grade, summary, .. } = &self.work.report;
        self.is_halted().then(|| match grade {
            Grade::Wrong => Outcome::Error { kind: "wrong", diagnostic: Diagnostic::new(Severity::Error, summary) },
            _ => Outcome::Value { kind: "verdict", text: grade.name().to_owned() },
        })
    }

    fn general_rule(scene: Scene<Review>, _: Option<Judgment>) -> Option<General> {
        scene.moment.state.general()
    }
}
