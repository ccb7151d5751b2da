//! Every way in which a definition's program can end.

use super::exploration::{DOT_OPENING, LISTED, dot_edge, dot_state, written_schedule};
use super::{Page, json};
use crate::machine::{Log, ThreadId};
use crate::prover::{Exploration, MOST_CELLS, Query, Run, Wanted};
use crate::syntax::{Diagnostic, Severity, plural};
use crate::view::definition::Writer;
use crate::view::{Outcome, text};
use serde_json::json;

pub struct Outcomes {
    pub endings: Vec<Ending>,
    /// Of a judgment, there are none.
    exploration: Option<Exploration>,
    pub limit: Option<Outcome>,
}

pub struct Ending {
    /// A final configuration, the outputs of a derivation, or `error` for all that are stuck.
    pub outcome: String,
    pub detail: Option<String>,
    pub schedule: Vec<ThreadId>,
}

impl Outcomes {
    /// It follows no more than so many configurations, or derivations.
    pub fn of(run: &Run, most: usize) -> Outcomes {
        let (prover, writer) = (&run.setting.prover, Writer::new(run.calculus()));
        let full = || {
            let message = format!("the search is incomplete: it reached the limit of {}", plural(most as u64, "state"));
            let diagnostic = Diagnostic::new(Severity::Limit, message).help("--max-states raises the limit");
            Outcome::Limit { kind: "states", diagnostic, endless: None }
        };
        let start = match &run.setting.query {
            Query::Steps(start, _) => start,
            Query::Judgment(judgment, inputs, _) => {
                let all = prover.derive(*judgment, inputs.clone(), Wanted::UpTo(most), true, |_| false);
                let ending = |outcome, detail| Ending { outcome, detail, schedule: vec![] };
                let mut endings: Vec<Ending> =
                    all.found.iter().map(|it| ending(writer.result(it, MOST_CELLS), None)).collect();
                let reasons = if all.stop.is_none() { all.reasons } else { None };
                endings.extend(reasons.map(|it| ending("error".to_owned(), Some(writer.blame(&it, 60)))));
                let limit = all.stop.map(|stop| writer.stop(&stop, 100)).or((all.found.len() == most).then(full));
                return Outcomes { endings, exploration: None, limit };
            }
        };
        let exploration = Exploration::new(prover, start, None, most);
        let ending = |node, outcome, detail| Ending {
            outcome,
            detail,
            schedule: exploration.path(node).into_iter().flatten().map(ThreadId).collect(),
        };
        let written =
            |node: petgraph::graph::NodeIndex| writer.configuration(&exploration.graph[node].configuration, MOST_CELLS);
        let mut endings: Vec<Ending> =
            exploration.finals.iter().map(|&node| ending(node, written(node), None)).collect();
        if let Some(&node) = exploration.stuck.first() {
            let reasons = run.setting.explain(&exploration.graph[node].configuration, Wanted::First).reasons.clone();
            endings.push(ending(node, "error".to_owned(), reasons.map(|it| writer.blame(&it, 60))));
        }
        let limit = exploration.stop.as_ref().map(|stop| writer.stop(stop, 100)).or(exploration.is_full.then(full));
        Outcomes { endings, exploration: Some(exploration), limit }
    }

    /// Keeps only the outcome that is written so, apart from spaces. Returns whether there is one.
    pub fn keep(&mut self, sought: &str) -> bool {
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        self.endings.retain(|ending| squeezed(&ending.outcome) == squeezed(sought));
        self.limit.take_if(|_| !self.endings.is_empty());
        !self.endings.is_empty()
    }

    fn may_not_end(&self) -> Option<bool> {
        self.exploration.as_ref()?.may_not_end()
    }

    fn states(&self) -> u64 {
        self.exploration.as_ref().map_or(0, |it| it.graph.node_count() as u64)
    }

    pub fn headline(&self) -> String {
        let outcomes = plural(self.endings.len() as u64, "outcome");
        let states = self
            .exploration
            .as_ref()
            .map_or(String::new(), |_| format!(" in {}", plural(self.states(), "configuration")));
        match self.limit {
            Some(_) => format!("{outcomes} so far{states}; the search is incomplete."),
            None => format!("{outcomes}{states}; the search is complete."),
        }
    }

    pub fn text(&self, page: Page) -> String {
        let widths = self.endings.iter().take(LISTED).map(|it| text::width(&it.outcome).min(50));
        let margin = widths.max().unwrap_or(0).max(7) + 2;
        let mut out = self.headline() + "\n";
        if self.exploration.is_some() && !self.endings.is_empty() {
            out += &format!("\n  {}a shortest schedule, for --schedule\n", text::pad("outcome", margin));
        }
        for Ending { outcome, detail, schedule } in self.endings.iter().take(LISTED) {
            let schedule = if self.exploration.is_some() { written_schedule(schedule) } else { String::new() };
            out += format!("  {}{schedule}", text::pad(&format!("{outcome}  "), margin)).trim_end();
            out += &detail.as_ref().map_or("\n".to_owned(), |detail| format!("\n    {detail}\n"));
        }
        out.extend(
            (self.endings.len() > LISTED)
                .then(|| format!("  … and {} more; --json lists them all\n", self.endings.len() - LISTED)),
        );
        out.extend(
            (self.may_not_end() == Some(true)).then_some("\nA run may never end: a configuration can come back.\n"),
        );
        page.text(&out)
    }

    pub fn json(&self) -> serde_json::Value {
        let ending = |ending: &Ending| {
            let mut entry =
                json!({ "outcome": ending.outcome, "schedule": Log::write_schedule(&ending.schedule), "output": [] });
            ending.detail.iter().for_each(|detail| entry["detail"] = json!(detail));
            entry
        };
        let found = json!({
            "outcomes": self.endings.iter().map(ending).collect::<Vec<_>>(),
            "states": self.states(),
            "complete": self.limit.is_none(),
            "races": [],
            "may_not_end": self.may_not_end(),
        });
        json::merged(
            self.limit.as_ref().map_or(json!({ "status": "value" }), |limit| json::outcome(limit, None)),
            found,
        )
    }

    /// The graph of configurations, with a rule on each edge.
    pub fn dot(&self, run: &Run) -> String {
        let mut out = String::from(DOT_OPENING);
        if let Some(Exploration { graph, .. }) = &self.exploration {
            for node in graph.node_indices() {
                let label = Writer::new(run.calculus()).configuration(&graph[node].configuration, 80);
                out += &dot_state(node, &label, graph.edges(node).next().is_none());
            }
            for edge in graph.raw_edges() {
                out += &dot_edge(edge.source(), edge.target(), edge.weight);
            }
        }
        out + "}\n"
    }
}
