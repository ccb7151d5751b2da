//! A rule in general, as a paper prints it.

use crate::lang::Rule;
use crate::rules::Sheet;
use crate::view::{PaneOptions, Role, Row, text};

pub struct General {
    pub name: &'static str,
    pub premises: Vec<String>,
    pub conclusion: String,
    /// For a file's rule, the premises and the conclusion as far as they have been filled in.
    pub instance: Option<(Vec<String>, String)>,
    /// Why other rules, or this one, do not apply.
    pub remarks: Vec<String>,
    pub sugar: Option<&'static str>,
}

impl General {
    pub fn new(name: &'static str, premises: Vec<String>, conclusion: String) -> General {
        General { name, premises, conclusion, instance: None, remarks: vec![], sugar: None }
    }

    /// A built-in rule, as its sheet states it.
    pub fn of(rule: Rule, sheet: &Sheet) -> Option<General> {
        let stated = rule.in_sheet(sheet)?.into_owned();
        Some(General::new(rule.name, stated.premises, stated.conclusion))
    }

    pub fn rows(&self, options: &PaneOptions, width: usize) -> Vec<Row> {
        let mut rows = self.figure(&self.premises, &self.conclusion, options, width);
        if let Some((premises, conclusion)) = &self.instance {
            rows.extend([Row::default(), Row::of(Role::Dim, "Here, so far:")]);
            rows.extend(self.figure(premises, conclusion, options, width));
        }
        rows.extend(self.remarks.first().map(|_| Row::default()));
        let lines =
            self.remarks.iter().flat_map(|remark| text::wrap(&format!("✗ {}.", remark.replace('`', "")), width));
        rows.extend(lines.map(|line| Row::of(Role::Error, line)));
        rows.extend(
            self.sugar.into_iter().flat_map(|sugar| [Row::default(), Row::of(Role::Dim, format!("Sugar: {sugar}"))]),
        );
        rows
    }

    fn figure(&self, premises: &[String], conclusion: &str, options: &PaneOptions, width: usize) -> Vec<Row> {
        let (conclusion, mut lines) = (options.spell(conclusion), Vec::<String>::new());
        for premise in premises.iter().map(|premise| options.spell(premise)) {
            match lines.last_mut() {
                Some(line) if text::width(line) + text::width(&premise) + self.name.len() + 5 <= width => {
                    *line += &format!("    {premise}")
                }
                _ => lines.push(premise),
            }
        }
        let bar = lines.iter().chain([&conclusion]).map(|line| text::width(line)).max().unwrap_or(0);
        let centred =
            |line: &String| Row::of(Role::Plain, format!("{}{line}", " ".repeat((bar - text::width(line)) / 2)));
        let mut rows: Vec<Row> = lines.iter().map(centred).collect();
        rows.push(
            Row::of(Role::Dim, "─".repeat(bar.min(width.saturating_sub(self.name.len() + 1))))
                .with(Role::Rule, format!(" {}", self.name)),
        );
        rows.push(centred(&conclusion));
        rows
    }
}
