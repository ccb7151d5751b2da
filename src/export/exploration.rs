//! What a search of the interleavings found.

use super::{Page, dot_escaped, json};
use crate::analysis::explore::{self, Access, Cut, Ending, Loop, Race, Search};
use crate::machine::{Log, Machine, SharedAction, Slot, ThreadId, Value};
use crate::syntax::{Diagnostic, Severity, grouped, listed, plural};
use crate::timeline::Limit;
use crate::view::run::{fault, threads};
use crate::view::{Notation, Outcome, Shown, Spelling, text};
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use serde_json::json;

/// Outcomes and races past these are only counted in the text.
pub(super) const LISTED: usize = 200;
/// What a state graph starts with in DOT.
pub(super) const DOT_OPENING: &str =
    "digraph states {\n  node [shape=box, style=rounded, fontname=\"DejaVu Sans Mono\"];\n";

/// A value, `deadlock` or `error`.
pub fn outcome(machine: &Machine) -> String {
    explore::failure(machine)
        .map_or_else(|| machine.outcome(None).map_or(String::new(), |it| it.brief()), str::to_owned)
}

/// For a deadlock or an error, what went wrong. For a value that is written with addresses, what those hold.
pub fn detail(machine: &Machine) -> Option<String> {
    let Some(fault) = machine.fault() else {
        let pair @ Value::Record(..) = machine.result()? else { return None };
        return Some(format!("which is {}", Notation::spelled(machine, Spelling::Plain).value(pair, 60)));
    };
    Some(match explore::failure(machine) {
        Some("deadlock") => threads::deadlock(machine),
        _ => format!("{} on line {}", fault::words(machine, fault).1, machine.program.line(fault.node)),
    })
}

pub(super) fn written_schedule(schedule: &[ThreadId]) -> String {
    if schedule.is_empty() { "(no choice is made)".to_owned() } else { Log::write_schedule(schedule) }
}

pub(super) fn dot_state(state: NodeIndex, label: &str, is_final: bool) -> String {
    let shape = if is_final { ", shape=doubleoctagon, style=solid" } else { "" };
    format!("  s{} [label=\"{}\"{shape}];\n", state.index(), dot_escaped(label))
}

pub(super) fn dot_edge(from: NodeIndex, to: NodeIndex, label: &str) -> String {
    format!("  s{} -> s{} [label=\"{}\"];\n", from.index(), to.index(), dot_escaped(label))
}

/// How a run never ends.
pub fn loop_sentence(endless: &Loop) -> String {
    let after = match &endless.schedule[..] {
        [] => String::new(),
        schedule => format!("After the schedule {}, ", Log::write_schedule(schedule)),
    };
    let lap = match &endless.lap[..] {
        [] => "a state comes back with no choice left".to_owned(),
        lap => format!("the turns {} lead back to the same state", Log::write_schedule(lap)),
    };
    let fairness = match &endless.starved[..] {
        [] => "Every thread that can move does so in the loop.".to_owned(),
        starved => format!(
            "That is unfair: {} could move, and would never get a turn.",
            listed(starved.iter().copied().map(threads::name), "and")
        ),
    };
    format!("{}. {fairness}", text::capitalised(&(after + &lap)))
}

/// A search, up to and including the ending that was asked for, if there is one.
pub struct Report<'a> {
    pub search: &'a Search,
    pub initial: &'a Machine,
    pub sought: Option<&'a str>,
    /// The index of the ending that was sought.
    pub found: Option<usize>,
}

impl Report<'_> {
    /// Each outcome once, numbers in order.
    pub fn endings(&self) -> Vec<(String, &Ending)> {
        let endings = self.found.map_or(&self.search.endings[..], |found| &self.search.endings[found..=found]);
        let mut endings: Vec<(String, &Ending)> =
            endings.iter().map(|ending| (outcome(&ending.machine), ending)).collect();
        let number = |ending: &Ending| if let Some(Value::Int(n)) = ending.machine.result() { Ok(*n) } else { Err(()) };
        endings.sort_by(|a, b| (number(a.1), a.0.len(), &a.0).cmp(&(number(b.1), b.0.len(), &b.0)));
        endings
    }

    /// All the lines that an ending's run prints.
    fn output<'e>(&'e self, ending: &'e Ending, width: Option<usize>) -> impl Iterator<Item = String> {
        let notation = Notation::new(self.initial);
        self.search.first_lines.iter().chain(&ending.lines).map(move |line| notation.printed(line, width))
    }

    /// The end of what an ending's run prints, since that is where two outputs differ.
    pub fn printed(&self, ending: &Ending, width: usize) -> Option<String> {
        let count = self.search.first_lines.len() + ending.lines.len();
        let lines: Vec<String> = self.output(ending, Some(width)).skip(count.saturating_sub(width)).collect();
        (count > 0).then(|| format!("prints {}", text::clip_start(&lines.join(" "), width)))
    }

    pub fn is_complete(&self) -> bool {
        self.search.cut.is_none() && self.found.is_none()
    }

    /// Why the search was cut short, unless it had found what it sought.
    pub fn limit(&self) -> Option<Outcome> {
        if self.found.is_some() {
            return None;
        }
        let (kind, message, help) = match self.search.cut? {
            Cut::States(most) => (
                "states",
                format!("it reached the limit of {}", plural(most as u64, "state")),
                "--max-states raises the limit",
            ),
            Cut::Size => {
                ("size", "some runs grow past a size limit".to_owned(), "`stepscope run` with a seed may show which")
            }
            Cut::EndlessOutput => (
                "size",
                "a loop that prints can go round any number of times, so there are endlessly many outcomes".to_owned(),
                "take the printing out of the loop to see them all",
            ),
            Cut::Limit(endless @ Limit::Endless(_)) => return Some(Outcome::of_limit(endless)),
            Cut::Cancelled => ("cancelled", "it was stopped".to_owned(), "start it again to see the rest"),
            Cut::Limit(limit) => {
                let Outcome::Limit { kind, diagnostic, .. } = Outcome::of_limit(limit) else { return None };
                (kind, diagnostic.message, "--max-memory and --max-steps raise the limits")
            }
        };
        Some(Outcome::Limit {
            endless: None,
            kind,
            diagnostic: Diagnostic::new(Severity::Limit, format!("the search is incomplete: {message}")).help(help),
        })
    }

    pub fn headline(&self) -> String {
        let states = plural(self.search.states() as u64, "state");
        match (self.sought, self.found) {
            (Some(sought), Some(_)) => format!("Found {sought} after {states}."),
            (Some(sought), None) if self.is_complete() => format!("No run gives {sought}: all {states} were searched."),
            _ if matches!(self.search.cut, Some(Cut::Limit(Limit::Endless(_)))) => {
                "The run never ends, and has only one thread.".to_owned()
            }
            _ if !self.is_complete() => format!(
                "{} so far, in {states}; the search is incomplete.",
                plural(self.endings().len() as u64, "outcome")
            ),
            _ if self.search.endings.is_empty() => format!("No run ever ends: all {states} were searched."),
            _ => format!("{} in {states}; the search is complete.", plural(self.endings().len() as u64, "outcome")),
        }
    }

    fn access(&self, access: Access) -> (&'static str, String) {
        match access.action {
            SharedAction::Read(name, cell) => ("read", threads::place(self.initial, name, cell)),
            SharedAction::Write(name, cell) => ("write", threads::place(self.initial, name, cell)),
            SharedAction::GiveWay | SharedAction::Acquire(_) | SharedAction::Release(_) => ("", String::new()),
        }
    }

    pub fn race(&self, race: &Race) -> String {
        let [a, b] = race.accesses.map(|access| {
            let place = self.initial.program.source.place(self.initial.tree().span(access.node));
            format!("{} {}s it at {}:{}", threads::name(access.thread), self.access(access).0, place.line, place.column)
        });
        format!("on `{}`: {a} while {b}", self.access(race.accesses[0]).1)
    }

    pub fn text(&self, page: Page) -> String {
        let (endings, races) = (self.endings(), &self.search.races);
        let margin = endings.iter().take(LISTED).map(|it| text::width(&it.0).min(30)).max().unwrap_or(0).max(7) + 2;
        let more = |count: usize| {
            (count > LISTED)
                .then(|| format!("  … and {} more; --json lists them all\n", grouped((count - LISTED) as u64)))
        };
        let mut out = self.headline() + "\n";
        out.extend(
            (!endings.is_empty())
                .then(|| format!("\n  {}a shortest schedule, for --schedule\n", text::pad("outcome", margin))),
        );
        for (outcome, ending) in endings.iter().take(LISTED) {
            out += &format!("  {}{}\n", text::pad(&format!("{outcome}  "), margin), written_schedule(&ending.schedule));
            for remark in detail(&ending.machine).into_iter().chain(self.printed(ending, 60)) {
                out += &format!("  {}{remark}\n", " ".repeat(margin));
            }
        }
        out.extend(more(endings.len()));
        if let Some(endless) = &self.search.endless {
            out += &format!("\n{}", page.paragraph(&format!("A run may never end. {}", loop_sentence(endless))));
        }
        out.extend((!races.is_empty()).then(|| format!("\n{}:\n", plural(races.len() as u64, "data race"))));
        out.extend(races.iter().take(LISTED).map(|race| format!("  {}\n", self.race(race))).chain(more(races.len())));
        page.text(&out)
    }

    pub fn json(&self) -> serde_json::Value {
        let ending = |(outcome, ending): (String, &Ending)| {
            let mut entry = json!({ "outcome": outcome, "schedule": Log::write_schedule(&ending.schedule) });
            entry["output"] = self.output(ending, None).collect();
            detail(&ending.machine).into_iter().for_each(|detail| entry["detail"] = json!(detail));
            if outcome == "deadlock" {
                let wait = |(thread, lock, holder): threads::Wait| json!({ "thread": thread.0, "lock": lock, "holder": holder.map(|it| it.0) });
                entry["waits"] = threads::waiting_chain(&ending.machine).into_iter().map(wait).collect();
            }
            entry
        };
        let access = |access: Access| {
            let place = json::place(&self.initial.program.source, self.initial.tree().span(access.node));
            json::merged(json!({ "thread": access.thread.0, "access": self.access(access).0 }), place)
        };
        let race = |race: &Race| json!({ "name": self.access(race.accesses[0]).1, "accesses": race.accesses.map(access), "schedule": Log::write_schedule(&race.schedule) });
        let mut found = json!({
            "outcomes": self.endings().into_iter().map(ending).collect::<Vec<_>>(),
            "states": self.search.states(),
            "complete": self.is_complete(),
            "races": self.search.races.iter().map(race).collect::<Vec<_>>(),
            "may_not_end": self.search.may_not_end(),
        });
        if let Some(Loop { schedule, lap, starved }) = &self.search.endless {
            found["loop"] = json!({
                "schedule": Log::write_schedule(schedule),
                "lap": Log::write_schedule(lap),
                "every_thread_moves": starved.is_empty(),
                "starved": starved.iter().map(|thread| thread.0).collect::<Vec<_>>(),
            });
        }
        self.sought.into_iter().for_each(|_| found["found"] = json!(self.found.is_some()));
        json::merged(self.limit().map_or(json!({ "status": "value" }), |limit| json::outcome(&limit, None)), found)
    }

    /// The state graph. A state is labelled with the main thread's variables.
    pub fn dot(&self) -> String {
        let mut out = String::from(DOT_OPENING);
        let graph = &self.search.graph;
        for (index, machine) in graph.node_indices().zip(self.search.machines.iter().flatten()) {
            let variable = |(link, _): (&crate::machine::Link, _)| match link.slot {
                Slot::Cell(cell) if machine.store()[cell].closure().is_none() => Some(format!(
                    "{}={}",
                    &machine.tree()[link.name],
                    Notation::new(machine).value(&machine.store()[cell], 12)
                )),
                _ => None,
            };
            let variables: Vec<String> =
                machine.threads().take(1).flat_map(|main| main.env.visible()).filter_map(variable).take(6).collect();
            let activities = machine
                .threads()
                .take(6)
                .map(|thread| format!("{} {}\n", threads::name(thread.id), threads::activity(machine, thread)));
            let is_final = machine.result().is_some() || machine.fault().is_some();
            let label = match is_final {
                true => text::clip(&outcome(machine), 40),
                false => format!("{}\n{}", variables.join(" "), activities.collect::<String>()),
            };
            out += &dot_state(index, &label, is_final);
        }
        for edge in graph.edge_references() {
            out += &dot_edge(edge.source(), edge.target(), &threads::name(edge.weight().thread));
        }
        out + "}\n"
    }
}
