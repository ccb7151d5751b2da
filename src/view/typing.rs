//! How type inference is shown: the derivation of `Γ ⊢ e : τ`, the equations, and their solution.

use super::derivation::{self, Answer, Claim, Derivation, Extent, General, Judged};
use super::text::{self, indexed};
use super::{Listing, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Spotlight, Target, expression};
use crate::analysis::types::*;
use crate::lang::{JudgmentForm, Program, Rule};
use crate::machine::ThreadId;
use crate::syntax::{NodeId, Scope, listed, plural};
use crate::timeline::{Halt, Judgment, Moment, Timeline, Work};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

impl Typing {
    fn show(&self, of: Type, mut numbering: Numbering, width: usize) -> String {
        text::clip(&self.table.write(of, &self.program.tree, &mut numbering, width), width)
    }

    fn gamma(scope: usize) -> String {
        if scope == 0 { "∅".to_owned() } else { indexed("Γ", scope as u64) }
    }

    fn code(&self, phrase: Phrase, width: usize) -> String {
        phrase.node().map_or("the program".to_owned(), |node| expression(&self.program, node, width))
    }

    /// An equation as it was collected, or under the solution so far.
    fn equation(&self, equation: &Equation, is_current: bool, width: usize) -> String {
        let show =
            |of| self.show(of, if is_current { Numbering::Solved } else { Numbering::Collected }, (width / 2).max(12));
        let (found, wanted) = (show(equation.found), show(equation.wanted));
        match equation.relation {
            Relation::Equal => format!("{found} = {wanted}"),
            Relation::Subtype => format!("{found} ≤ {wanted}"),
            Relation::Join(other) => format!("{wanted} = {} ⊔ {found}", show(other)),
            Relation::Method(name) => format!("{found}.{} ≤ {wanted}", &self.program.tree[name.name]),
            Relation::Object { is_cast: true } => format!("{found} casts to {wanted}"),
            Relation::Object { .. } => format!("{found} ≤ object"),
            Relation::EqualIfShared(_) => format!("{found} = {wanted}, if by reference"),
        }
    }

    fn tell(&self, before: &Typing, event: Inference) -> String {
        let current =
            || before.equations.last().map_or(String::new(), |it| format!("`{}`", before.equation(it, true, 60)));
        let added = |from: usize| {
            let new: Vec<String> = (from..self.equations.len())
                .take(3)
                .map(|at| format!("`{}`", self.equation(&self.equations[at], self.is_solving(), 44)))
                .collect();
            listed(new.into_iter().chain((self.equations.len() > from + 3).then(|| "more".to_owned())), "and")
        };
        let asks = if self.equations.len() > before.equations.len() {
            format!(", which asks for {}", added(before.equations.len()))
        } else {
            String::new()
        };
        match (event.deed, &self.control) {
            (_, Control::Failed(failure)) => failure.diagnostic.message.clone(),
            (Deed::Enter | Deed::Next, &Control::Infer(next)) => {
                format!("next is the type of `{}`, in {}{asks}", self.code(next, 30), Typing::gamma(self.scope))
            }
            (Deed::Conclude, &Control::Inferred(of)) => {
                format!("`{}` has type {}{asks}", self.code(event.phrase, 30), self.show(of, Numbering::Collected, 40))
            }
            (Deed::StartSolving, _) => {
                format!("the derivation is complete, with {} to solve", plural(self.equations.len() as u64, "equation"))
            }
            (Deed::Substitute { variable }, _) => {
                format!(
                    "{} makes {} stand for {} everywhere",
                    current(),
                    self.show(variable, Numbering::Collected, 9),
                    self.show(variable, Numbering::Solved, 40)
                )
            }
            (Deed::Decompose, _) => format!("{} holds if its parts do, so they take its place", current()),
            (Deed::Consult, _) => format!("the classes settle {}", current()),
            (Deed::Postpone, _) => format!("{} waits until more is known", current()),
            _ => format!("{} holds already", current()),
        }
    }
}

fn equations(moment: &Moment<Typing>, size: Size) -> Listing<'_> {
    let state = &moment.state;
    let (solved, left, is_solving) = (state.solved.len(), state.equations.len(), state.is_solving());
    let known = moment.last.as_ref().map_or(0, |(before, _)| before.equations.len());
    let row = move |index: usize| {
        let (sign, role, equation) = match index.checked_sub(solved) {
            None => ("✓", Role::Dim, &state.solved[index]),
            Some(at) if at >= left => ("…", Role::Dim, &state.postponed[at - left]),
            Some(0) if is_solving && matches!(state.control, Control::Failed(_)) => {
                ("✗", Role::Error, &state.equations[left - 1])
            }
            Some(0) if is_solving => ("▶", Role::Changed, &state.equations[left - 1]),
            Some(at) if is_solving => (" ", Role::Plain, &state.equations[left - 1 - at]),
            Some(at) if at >= known => ("+", Role::Changed, &state.equations[at]),
            Some(at) => (" ", Role::Plain, &state.equations[at]),
        };
        let row = Row::of(role, format!("{sign} {}", state.equation(equation, index >= solved, 2 * size.width)))
            .aimed(Target::Text(state.equation(equation, index >= solved, 20_000)));
        let line = format!("line {}", state.program.source.line_of(equation.site.start));
        if row.width() + line.len() + 2 <= size.width { row.noted(&line, size.width) } else { row }
    };
    match solved + left + state.postponed.len() {
        0 => Listing::note("Equations", "none so far"),
        len => {
            Listing::new("Equations", len, row).anchored(Some(if is_solving { solved.min(len - 1) } else { len - 1 }))
        }
    }
}

fn solution(moment: &Moment<Typing>, size: Size) -> Listing<'_> {
    let (state, len) = (&moment.state, moment.state.table.solution.len());
    let is_new = moment.event().is_some_and(|event| matches!(event.deed, Deed::Substitute { .. }));
    let row = move |index: usize| {
        let (variable, is_new) = (state.table.solution[index], is_new && index + 1 == len);
        let row = Row::of(Role::Name, state.show(variable, Numbering::Collected, 9)).with(Role::Dim, " ↦ ");
        let value = state.show(variable, Numbering::Solved, size.width.saturating_sub(12).max(8));
        if is_new { row.with(Role::Changed, value + " ◂ new") } else { row.plain(value) }
            .aimed(Target::Text(state.show(variable, Numbering::Solved, 20_000)))
    };
    if len == 0 {
        Listing::note("Solution", "no unknown has a type so far")
    } else {
        Listing::new("Solution", len, row).anchored(Some(len - 1))
    }
}

fn context(state: &Typing, size: Size) -> Listing<'_> {
    let scopes = std::iter::successors(Some(state.scope), |&scope| Some(state.scopes[scope].parent))
        .take_while(|&scope| scope != 0);
    let (tree, mut seen) = (&state.program.tree, BTreeSet::new());
    let row = |(binder, of): (crate::syntax::BinderId, Type)| {
        let row = Row::of(Role::Name, tree.name_of(binder)).with(Role::Dim, " : ").plain(state.show(
            of,
            Numbering::Solved,
            size.width,
        ));
        if seen.insert(tree[binder].name) { row } else { row.toned(Role::Dim).noted("shadowed", size.width) }
    };
    let (title, rows) = (
        format!("Context {}", Typing::gamma(state.scope)),
        scopes.flat_map(|scope| state.added(scope).rev()).take(500).map(row).collect::<Vec<_>>(),
    );
    if rows.is_empty() { Listing::note(title, "no bindings") } else { Listing::of(title, rows) }
}

impl Shown for Typing {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.program)
    }

    fn panes(&self) -> Vec<Pane> {
        match self.is_solving() {
            true => vec![Pane::Code, Pane::Equations, Pane::Solution, Pane::Derivation],
            false => vec![Pane::Code, Pane::Equations, Pane::Environment, Pane::Derivation],
        }
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        match pane {
            Pane::Equations => equations(scene.moment, size),
            Pane::Solution => solution(scene.moment, size),
            Pane::Environment => context(&scene.moment.state, size),
            _ => derivation::listing(scene, options, size),
        }
    }

    fn sentence(moment: &Moment<Self>) -> String {
        let Some((before, event)) = &moment.last else {
            return "Start: the derivation collects equations first, and then unification solves them.".into();
        };
        let ending = moment
            .state
            .outcome(Some(60))
            .filter(|it| it.diagnostic().is_none())
            .map(|it| format!(" The type is {}.", it.brief()));
        format!("{}: {}.{}", moment.state.rule(event), moment.state.tell(before, *event), ending.unwrap_or_default())
    }

    fn rule(&self, event: &Inference) -> &'static str {
        match event.deed {
            Deed::StartSolving => "Unify",
            Deed::Trivial => "Delete",
            Deed::Substitute { .. } => "Substitute",
            Deed::Decompose => "Decompose",
            Deed::Consult => "Classes",
            Deed::Postpone => "Postpone",
            Deed::Fail if matches!(&self.control, Control::Failed(it) if it.kind == "occurs-check") => "Occurs",
            Deed::Fail if self.is_solving() => "Clash",
            _ => self.rule_for(event.phrase, None, None).name,
        }
    }

    fn is_rule_step(&self, event: &Inference) -> bool {
        !matches!(event.deed, Deed::Enter | Deed::Next)
    }

    fn node(&self, event: &Inference) -> Option<NodeId> {
        event.phrase.node()
    }

    fn spotlight(moment: &Moment<Self>) -> Spotlight {
        let (state, tree) = (&moment.state, &moment.state.program.tree);
        let control = match (&state.control, &moment.last) {
            (Control::Failed(failure), _) => {
                let related = failure.diagnostic.marks.get(1).map(|it| it.0);
                return Spotlight {
                    control: failure.diagnostic.span(),
                    is_stuck: true,
                    related,
                    ..Spotlight::default()
                };
            }
            (Control::Infer(phrase), _) => phrase.node().map(|node| tree.span(node)),
            (_, Some((before, _))) if before.is_solving() => before.equations.last().map(|equation| equation.site),
            (_, last) => last.as_ref().and_then(|(_, event)| event.phrase.node()).map(|node| tree.span(node)),
        };
        Spotlight { control, ..Spotlight::default() }
    }

    fn outcome(&self, width: Option<usize>) -> Option<Outcome> {
        match &self.control {
            Control::Failed(failure) => {
                Some(Outcome::Error { kind: failure.kind, diagnostic: failure.diagnostic.clone() })
            }
            Control::Solved(of) => {
                Some(match self.show(*of, Numbering::Fresh(Default::default()), width.unwrap_or(MAX_WRITTEN)) {
                    text if width.is_none() && text.ends_with('…') => {
                        Outcome::too_large("the type", "100,000 characters")
                    }
                    text => Outcome::Value { kind: "type", text },
                })
            }
            _ => None,
        }
    }

    fn judgment(scene: Scene<Self>) -> Option<Judgment> {
        derivation::current(scene)
    }

    fn derivation(timeline: &Timeline<Self>, extent: Extent) -> Result<Derivation, Halt> {
        let (mut derivation, last) = (derivation::build(timeline, extent)?, timeline.state_at(extent.until));
        let solved = |&it: &Type| {
            format!(
                "{} = {}",
                last.show(it, Numbering::Collected, 9),
                last.show(it, Numbering::Solved, 4 * extent.width)
            )
        };
        let mut work = timeline.budget().start(derivation::DERIVING);
        for variable in last.table.solution.iter().take(extent.names) {
            derivation.legend.push(solved(variable));
            work.add()?;
        }
        Ok(derivation)
    }

    fn general_rule(scene: Scene<Self>, judgment: Option<Judgment>) -> Option<General> {
        let (rule, _) = derivation::rule_and_sugar(scene, judgment.or_else(|| derivation::current(scene))?);
        let (premises, conclusion) = rule.schema(JudgmentForm::Env, Scope::Static);
        Some(General { name: rule.name, premises, conclusion, sugar: None })
    }
}

impl Judged for Typing {
    type Phrase = Phrase;
    /// The definitions of the contexts that have been named.
    type Names = RefCell<std::collections::BTreeMap<usize, String>>;

    fn claim(&self, width: usize, names: &Self::Names) -> Claim<Phrase> {
        let phrase = if let Control::Infer(phrase) = self.control { phrase } else { Phrase::Program };
        let (tree, mut scope) = (&self.program.tree, self.scope);
        while scope != 0 && width > 1 && !names.borrow().contains_key(&scope) && names.borrow().len() < 100_000 {
            let Context { parent, .. } = &self.scopes[scope];
            let entries: Vec<String> = self
                .added(scope)
                .take(40)
                .map(|(binder, of)| format!("{} : {}", tree.name_of(binder), self.show(of, Numbering::Collected, 60)))
                .collect();
            let older = if *parent == 0 { String::new() } else { Typing::gamma(*parent) };
            names.borrow_mut().insert(scope, format!("{} = {older}[{}]", Typing::gamma(scope), entries.join(", ")));
            scope = if names.borrow().len() > 50 { 0 } else { *parent };
        }
        let (before, about) =
            (format!("{} ⊢ ", Typing::gamma(self.scope)), phrase.node().map_or(u32::MAX, |node| node.0));
        Claim { phrase, before, expr: self.code(phrase, width), after: " : ".into(), sugar: None, about }
    }

    fn answer(&self, _: Phrase, width: usize, _: &Self::Names) -> Answer {
        let value = if let Control::Inferred(of) = self.control {
            self.show(of, Numbering::Collected, width)
        } else {
            String::new()
        };
        Answer { value, rest: String::new(), is_abandoned: false, likeness: 0 }
    }

    fn rule_for(&self, phrase: Phrase, _: Option<bool>, _: Option<bool>) -> Rule {
        match phrase {
            Phrase::Program => self.system.program,
            Phrase::Node(node) => (self.system.rule)(&self.program.tree[node]),
        }
    }

    fn waiting(&self) -> usize {
        self.frames.len()
    }

    fn locus(&self, event: &Inference) -> (ThreadId, u32) {
        (ThreadId::MAIN, event.depth)
    }

    fn is_stuck(&self) -> bool {
        matches!(&self.control, Control::Failed(failure) if !failure.while_solving)
    }

    fn legend(&self, names: Self::Names, extent: Extent, _: &mut Work) -> Result<Vec<String>, Halt> {
        Ok(names.into_inner().into_values().take(extent.names).collect())
    }
}
