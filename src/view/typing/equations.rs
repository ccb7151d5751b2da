//! How fun's type inference is shown: the derivation of `Γ ⊢ e : τ`, the equations, and their solution.

use super::{INSPECTED, all_assumptions, context_pane, gamma, names_pane, solution_row};
use crate::analysis::types::*;
use crate::lang::{Program, Rule};
use crate::machine::ThreadId;
use crate::syntax::{Kind, NodeId, listed, plural};
use crate::timeline::{Halt, Judgment, Moment, Timeline, Work};
use crate::view::derivation::{self, Answer, Claim, Condition, Definition, Derivation, Extent, General, Judged};
use crate::view::{
    Afterword, Folds, Listing, Mentions, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Spotlight, Target,
    Wording, expression, text,
};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

impl Typing {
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
            Relation::EqualIfShared(_) => format!("{found} = {wanted} (if by reference)"),
        }
    }

    fn is_solved(&self) -> bool {
        matches!(self.control, Control::Solved(_))
    }

    fn tell(&self, before: &Typing, event: TypingEvent, wording: Wording) -> String {
        let Wording { subject, other, .. } = wording;
        let current =
            || before.equations.last().map_or(String::new(), |it| format!("`{}`", before.equation(it, true, subject)));
        let added = |from: usize| {
            let new: Vec<String> = (from..self.equations.len())
                .take(3)
                .map(|at| format!("`{}`", self.equation(&self.equations[at], self.is_solving(), other.max(30))))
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
                format!(
                    "next is the type of `{}`, in {}{asks}",
                    text::balanced(&self.code(next, other), other),
                    gamma(self.scope)
                )
            }
            (Deed::Conclude, &Control::Inferred(of)) => {
                let code = text::balanced(&self.code(event.phrase, other), other);
                format!("`{code}` has type {}{asks}", self.show(of, Numbering::Collected, subject))
            }
            (Deed::StartSolving, _) => {
                format!("the derivation is complete, with {} to solve", plural(self.equations.len() as u64, "equation"))
            }
            (Deed::Substitute { variable }, _) => {
                format!(
                    "{} makes {} stand for {} everywhere",
                    current(),
                    self.show(variable, Numbering::Collected, 9),
                    self.show(variable, Numbering::Solved, subject)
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
            .aimed(Target::Text(state.equation(equation, index >= solved, INSPECTED)));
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
        let value = |width| state.show(variable, Numbering::Solved, width);
        solution_row(state.show(variable, Numbering::Collected, 9), value, is_new, size.width)
    };
    if len == 0 {
        Listing::note("Solution", "no unknown has a type so far")
    } else {
        Listing::new("Solution", len, row).anchored(Some(len - 1))
    }
}

impl Shown for Typing {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.program)
    }

    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Code, Pane::Equations, Pane::Environment, Pane::Solution, Pane::Derivation]
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        match pane {
            Pane::Equations => equations(scene.moment, size),
            Pane::Solution => solution(scene.moment, size),
            Pane::Environment if scene.moment.state.is_solving() => names_pane(&scene.moment.state, size),
            Pane::Environment => context_pane(&scene.moment.state, size),
            _ => derivation::listing(scene, options, size),
        }
    }

    fn definitions(scene: Scene<Self>, _: &Mentions, extent: Extent) -> Result<Vec<Definition>, Halt> {
        let (state, names) = (&scene.moment.state, scene.moment.state.names());
        (1..state.scopes.len()).take(extent.names).for_each(|scope| state.define(scope, &names));
        state.legend(names, extent, &mut scene.timeline.budget().start(derivation::DERIVING))
    }

    fn on_paper(scene: Scene<Self>, folds: &Folds, size: Size) -> Option<derivation::OnPaper> {
        Some(derivation::on_paper(scene, folds, size))
    }

    fn sentence(moment: &Moment<Self>, wording: Wording) -> String {
        let Some((before, event)) = &moment.last else {
            return "Start: the derivation collects equations first, and then unification solves them.".into();
        };
        let ending = moment
            .state
            .outcome(Some(wording.subject))
            .filter(|it| it.diagnostic().is_none())
            .map(|it| format!(" The type is {}.", it.brief()));
        format!(
            "{}: {}.{}",
            moment.state.rule(event),
            moment.state.tell(before, *event, wording),
            ending.unwrap_or_default()
        )
    }

    fn rule(&self, event: &TypingEvent) -> &'static str {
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

    fn is_rule_step(&self, event: &TypingEvent) -> bool {
        !matches!(event.deed, Deed::Enter | Deed::Next)
    }

    fn node(&self, event: &TypingEvent) -> Option<NodeId> {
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

    fn afterword(&self) -> Afterword {
        let (Control::Solved(result), Some(assumed)) = (&self.control, self.assumptions()) else {
            return Afterword::default();
        };
        let (tree, mut numbering) = (&self.program.tree, Numbering::Fresh(Default::default()));
        let mut write = |of| text::clip(&self.table.write(of, tree, &mut numbering, MAX_WRITTEN), MAX_WRITTEN);
        write(*result);
        let assumes = assumed.into_iter().map(|(name, of)| (tree[name].to_owned(), write(of))).collect();
        Afterword { assumes: Some(assumes), ..Afterword::default() }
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
        // Where the solution has been applied, the unknowns that it solves are gone.
        let is_applied = last.is_solved();
        for variable in last.table.solution.iter().take(if is_applied { 0 } else { extent.names }) {
            derivation.legend.push(Definition::of_text(solved(variable)));
            work.add()?;
        }
        Ok(derivation)
    }

    fn general_rule(scene: Scene<Self>, judgment: Option<Judgment>) -> Option<General> {
        let (rule, _) = derivation::rule_and_sugar(scene, judgment.or_else(|| derivation::current(scene))?);
        General::of(rule, &scene.moment.state.system.sheet())
    }
}

pub struct Names {
    /// The definitions of those that have been named.
    defined: RefCell<BTreeMap<usize, String>>,
    /// The end of the typing, if its solution is to be applied to every type.
    solved: Option<Typing>,
}

impl Typing {
    /// Defines a context, and the ones that it extends.
    fn define(&self, mut scope: usize, names: &Names) {
        let mut defined = names.defined.borrow_mut();
        while scope != 0 && !defined.contains_key(&scope) && defined.len() < 100_000 {
            let parent = self.scopes[scope].parent;
            let entries: Vec<String> =
                self.assumptions_of(scope, names.solved.as_ref(), 60).take(40).map(|it| it.text()).collect();
            let older = if parent == 0 { String::new() } else { gamma(parent) };
            defined.insert(scope, format!("{} = {older}[{}]", gamma(scope), entries.join(", ")));
            scope = if defined.len() > 50 { 0 } else { parent };
        }
    }
}

impl Judged for Typing {
    type Phrase = Phrase;
    type Names = Names;

    fn names(&self) -> Names {
        let solved = self.is_solved().then(|| self.clone());
        Names { defined: RefCell::default(), solved }
    }

    fn conditions(&self, before: &Typing, event: &TypingEvent, _: usize, _: &Names) -> Vec<Condition> {
        let (tree, node) = (&self.program.tree, if before.is_solving() { None } else { event.phrase.node() });
        let Some(&Kind::Name(name)) = node.map(|node| &tree[node]) else {
            return vec![];
        };
        let text = format!("{} ∈ Domain({})", &tree[name], gamma(before.scope));
        vec![if self.is_stuck() { Condition::failed(text) } else { Condition::held(text) }]
    }

    fn claim(&self, width: usize, names: &Names) -> Claim<Phrase> {
        let phrase = if let Control::Infer(phrase) = self.control { phrase } else { Phrase::Program };
        if width > 1 {
            self.define(self.scope, names);
        }
        let (before, about) = (format!("{} ⊢ ", gamma(self.scope)), phrase.node().map_or(u32::MAX, |node| node.0));
        Claim { phrase, before, expr: self.code(phrase, width), after: " : ".into(), sugar: None, about }
    }

    fn answer(&self, _: Phrase, width: usize, names: &Names) -> Answer {
        let value = if let Control::Inferred(of) = self.control {
            self.show_in(of, names.solved.as_ref(), width)
        } else {
            String::new()
        };
        Answer { value, rest: String::new(), standing: derivation::Standing::Proved, likeness: 0 }
    }

    fn rule_for(&self, phrase: Phrase, _: Option<bool>, _: Option<bool>) -> Rule {
        match phrase {
            Phrase::Program => Rule::named("Program"),
            Phrase::Node(node) => (self.system.rule)(&self.program.tree[node]),
        }
    }

    fn waiting(&self) -> usize {
        self.frames.len()
    }

    fn locus(&self, event: &TypingEvent) -> (ThreadId, u32) {
        (ThreadId::MAIN, event.depth)
    }

    fn is_stuck(&self) -> bool {
        matches!(&self.control, Control::Failed(failure) if !failure.while_solving)
    }

    fn legend(&self, names: Self::Names, extent: Extent, _: &mut Work) -> Result<Vec<Definition>, Halt> {
        let contexts = names.defined.into_inner().into_values().take(extent.names);
        let named = names.solved.iter().flat_map(|solved| all_assumptions(solved, 4 * extent.width)).take(extent.names);
        Ok(contexts.chain(named.map(|it| it.text())).map(Definition::of_text).collect())
    }
}
