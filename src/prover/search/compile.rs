//! Compiles a rule. Its premises go in the order written, but one waits until what it needs is known.

use super::plan::{Action, Instruction, Length, Loop, Origin, Pattern, Plan};
use crate::rules::definition::{Asked, Expr, Grammar, Head, Operation, Rule, Slot, SortKind, Sorts, Test, Variable};
use std::collections::VecDeque;
use std::rc::Rc;

/// Something that a rule still has to do.
#[derive(Clone)]
enum Task {
    One(Asked, Vec<Expr>, Origin),
    /// For each item of the sequences with this length.
    Each(Slot, Vec<Task>, Origin),
}

#[derive(Clone)]
struct Compiler<'a> {
    grammar: &'a Grammar,
    variables: &'a [Variable],
    /// By slot: whether it has a value by now.
    known: Vec<bool>,
    tasks: VecDeque<Task>,
    /// That of the task in hand.
    origin: Origin,
    is_in_loop: bool,
}

type Code = Vec<Instruction>;

pub fn compile(rule: &Rule, grammar: &Grammar) -> Plan {
    let (judgment, known) = (&grammar.judgments[rule.judgment], vec![false; rule.variables.len()]);
    let (variables, tasks) = (&rule.variables[..], VecDeque::new());
    let mut compiler = Compiler { grammar, variables, known, tasks, origin: Origin::Inputs, is_in_loop: false };
    let mut tasks = Vec::new();
    let inputs =
        judgment.parts_where(false).map(|part| compiler.without_calls(&rule.parts[part], Origin::Inputs, &mut tasks));
    let inputs: Vec<Expr> = inputs.collect();
    for (index, premise) in rule.premises.iter().enumerate() {
        let origin = if premise.words.is_empty() { Origin::Inputs } else { Origin::Premise(index) };
        let mut own = Vec::new();
        let parts = premise.parts.iter().map(|part| compiler.without_calls(part, origin, &mut own)).collect();
        own.push(Task::One(premise.asks, parts, origin));
        match premise.for_each {
            Some(length) => tasks.push(Task::Each(length, own, origin)),
            None => tasks.extend(own),
        }
    }
    let mut outputs = Vec::new();
    let concluded = if rule.blame.is_none() { judgment.parts_where(true).collect() } else { vec![] };
    for part in concluded {
        let (result, slot) =
            (compiler.without_calls(&rule.parts[part], Origin::Outputs, &mut tasks), compiler.temporary());
        tasks.push(equation(Expr::variable(slot), result, Origin::Outputs));
        outputs.push(slot);
    }
    compiler.tasks = tasks.into();
    let inputs = compiler.patterns(&inputs);
    let mut instructions = compiler.schedule();
    // A search stops at a guess. In checking, a person has written what it is, so the rest of the rule is needed too.
    while let Some((slot, origin)) = compiler.guess() {
        let can_go_on = variables.get(slot).is_some_and(|it| it.sort_to_guess().is_some());
        instructions.push(Instruction { action: Action::Guess(slot), origin });
        if !can_go_on {
            break;
        }
        compiler.known[slot] = true;
        instructions.extend(compiler.schedule());
    }
    let has_loops = instructions.iter().any(|it| matches!(it.action, Action::StartLoop(_)));
    Plan { inputs, instructions, outputs, slots: compiler.known.len(), has_loops }
}

fn equation(one: Expr, other: Expr, origin: Origin) -> Task {
    Task::One(Asked::Test(Test::Equal), vec![one, other], origin)
}

impl Task {
    fn origin(&self) -> Origin {
        let (Task::One(_, _, origin) | Task::Each(_, _, origin)) = self;
        *origin
    }

    fn exprs(&self) -> Vec<&Expr> {
        match self {
            Task::One(_, parts, _) => parts.iter().flat_map(Expr::all).collect(),
            Task::Each(_, body, _) => body.iter().flat_map(Task::exprs).collect(),
        }
    }
}

impl Compiler<'_> {
    fn temporary(&mut self) -> Slot {
        self.known.push(false);
        self.known.len() - 1
    }

    /// A slot that the instruction in hand fills.
    fn filled(&mut self) -> Slot {
        self.known.push(true);
        self.known.len() - 1
    }

    /// Each call becomes a premise of its own, and a variable stands for its result.
    fn without_calls(&mut self, expr: &Expr, origin: Origin, tasks: &mut Vec<Task>) -> Expr {
        let mut parts: Vec<Expr> = expr.parts.iter().map(|part| self.without_calls(part, origin, tasks)).collect();
        let Head::Call(function) = expr.head else { return Expr::new(expr.head.clone(), parts) };
        let result = self.temporary();
        parts.push(Expr::variable(result));
        tasks.push(Task::One(Asked::Judgment(function), parts, origin));
        Expr::variable(result)
    }

    fn is_known(&self, expr: &Expr) -> bool {
        expr.slots().all(|slot| self.known[slot])
    }

    fn instruction(&self, action: Action) -> Instruction {
        Instruction { action, origin: self.origin }
    }

    /// Does every task that can be done.
    fn schedule(&mut self) -> Code {
        let mut code = Code::new();
        while let Some(more) = self.next_task().or_else(|| self.pick()).or_else(|| self.make_new()) {
            code.extend(more);
        }
        code
    }

    fn next_task(&mut self) -> Option<Code> {
        (0..self.tasks.len()).find_map(|at| {
            let task = self.tasks.remove(at)?;
            self.origin = task.origin();
            let code = match &task {
                Task::One(asks, parts, _) => self.one(*asks, parts),
                Task::Each(length, body, _) => self.each(*length, body),
            };
            if code.is_none() {
                self.tasks.insert(at, task);
            }
            code
        })
    }

    /// Changes nothing unless the task can be done.
    fn one(&mut self, asks: Asked, parts: &[Expr]) -> Option<Code> {
        let action = match (asks, parts) {
            (Asked::Judgment(judgment), _) => {
                let of =
                    |is_output| self.grammar.judgments[judgment].parts_where(is_output).map(|part| parts[part].clone());
                let (inputs, outputs): (Vec<Expr>, Vec<Expr>) = (of(false).collect(), of(true).collect());
                if !inputs.iter().all(|input| self.is_known(input)) {
                    return None;
                }
                Action::Derive { judgment, inputs, outputs: self.patterns(&outputs) }
            }
            (Asked::Test(test), _) if parts.iter().all(|part| self.is_known(part)) => {
                Action::Test(test, parts.to_vec())
            }
            (Asked::Test(Test::Equal), [known, other] | [other, known]) if self.is_known(known) => {
                return self.take_apart(known, other);
            }
            (Asked::Test(Test::Equal), [name, map] | [map, name]) if matches!(map.head, Head::Update) => {
                let recursive = self.recursive(name, map)?;
                return self.take_apart(&recursive, name);
            }
            (Asked::Test(Test::IsFree(true)), [name, term]) if self.is_known(term) => self.any_free(name, term)?,
            (Asked::Test(Test::Fresh), [only]) => self.fresh(only, None, false)?,
            (Asked::Test(_), _) => return None,
        };
        Some(vec![self.instruction(action)])
    }

    /// The right side of `σ′ = σ[f ↦ ⟨λx.e, σ′⟩]` as a map that holds itself, once all else in it is known.
    fn recursive(&self, name: &Expr, map: &Expr) -> Option<Expr> {
        fn replaced(expr: &Expr, slot: Slot, itself: &Head) -> Expr {
            match expr.head {
                Head::Variable(own) if own == slot => Expr::new(itself.clone(), vec![]),
                Head::Form(_) | Head::List => {
                    Expr::new(expr.head.clone(), expr.parts.iter().map(|it| replaced(it, slot, itself)).collect())
                }
                _ => expr.clone(),
            }
        }
        let slot = name.slot()?;
        let mut map = map.clone();
        map.parts[2] = replaced(&map.parts[2], slot, &Head::Itself(self.variables.get(slot)?.sort?));
        self.is_known(&map).then_some(map)
    }

    /// `α ∈ fv(τ)` tries each free name in turn, where α is not known yet.
    fn any_free(&mut self, name: &Expr, term: &Expr) -> Option<Action> {
        let sort = self.variables.get(name.slot()?)?.sort?;
        let (list, index) = (self.filled(), self.temporary());
        let item = Expr::new(Head::Item, vec![Expr::variable(list), Expr::variable(index)]);
        self.tasks.push_front(equation(name.clone(), item, self.origin));
        let names = Expr::new(Head::Operation(Operation::FreeNames(sort)), vec![term.clone()]);
        Some(Action::Match(names, Pattern::Bind(list, Sorts::MAX)))
    }

    /// What has to wait, or has several matches, becomes a task that comes before all others.
    fn patterns(&mut self, exprs: &[Expr]) -> Vec<Pattern> {
        let mut later = Vec::new();
        let patterns = exprs.iter().map(|expr| self.pattern(expr, &mut later)).collect();
        later.into_iter().rev().for_each(|task| self.tasks.push_front(task));
        patterns
    }

    fn pattern(&mut self, expr: &Expr, later: &mut Vec<Task>) -> Pattern {
        match expr.head {
            Head::Variable(slot) => {
                let sorts = self.variables.get(slot).and_then(|it| it.sort).map_or(Sorts::MAX, |sort| 1 << sort);
                let is_shared = self.is_in_loop && self.is_shared(slot);
                match std::mem::replace(&mut self.known[slot], true) || is_shared {
                    true => Pattern::Same(slot, sorts),
                    false => Pattern::Bind(slot, sorts),
                }
            }
            Head::Form(form) if expr.parts.is_empty() || !self.is_known(expr) => {
                Pattern::Form(form, expr.parts.iter().map(|part| self.pattern(part, later)).collect())
            }
            _ if self.is_known(expr) => Pattern::Equal(expr.clone()),
            _ => {
                let slot = self.filled();
                later.push(equation(Expr::variable(slot), expr.clone(), self.origin));
                Pattern::Bind(slot, Sorts::MAX)
            }
        }
    }

    /// Whether a slot is for a metavariable that is the same in each lap of a loop.
    fn is_shared(&self, slot: Slot) -> bool {
        slot < self.variables.len() && !self.variables.iter().any(|it| it.sequence.is_some_and(|it| it.item == slot))
    }

    /// Matches a term that is known against one that is not.
    fn take_apart(&mut self, known: &Expr, other: &Expr) -> Option<Code> {
        let action = match (&other.head, &other.parts[..]) {
            (Head::Variable(_) | Head::Form(_), _) => {
                Action::Match(known.clone(), self.patterns(std::slice::from_ref(other)).pop()?)
            }
            (Head::List, items) => return Some(self.slice(known.slot()?, items)),
            (Head::Operation(Operation::Plug), [context, filler]) => {
                let sort = self.variables.get(context.slot()?)?.sort?;
                let (own, inner) = (context.slot().filter(|&slot| !self.known[slot]), self.filled());
                let found = own.unwrap_or_else(|| self.temporary());
                self.known[found] = true;
                self.tasks.push_front(equation(Expr::variable(inner), filler.clone(), self.origin));
                if own.is_none() {
                    self.tasks.push_front(equation(Expr::variable(found), context.clone(), self.origin));
                }
                Action::Split { whole: known.clone(), sort, context: found, filler: inner }
            }
            (Head::Update, [map, keys, values])
                if self.is_known(keys) && !keys.parts.iter().any(|it| self.sequence(it).is_some()) =>
            {
                let with =
                    |operation, map: Expr, key: &Expr| Expr::new(Head::Operation(operation), vec![map, key.clone()]);
                let rest = keys.parts.iter().fold(known.clone(), |map, key| with(Operation::Removal, map, key));
                let last = if self.is_known(map) { [known.clone(), other.clone()] } else { [rest, map.clone()] };
                let entries = keys.parts.iter().zip(&values.parts);
                let lookups = entries.map(|(key, value)| [with(Operation::Lookup, known.clone(), key), value.clone()]);
                // The values must be found out here, or this task would come back for ever.
                if values
                    .parts
                    .iter()
                    .any(|it| !self.is_known(it) && !matches!(it.head, Head::Variable(_) | Head::Form(_)))
                {
                    return None;
                }
                let tasks: Vec<Task> =
                    lookups.chain([last]).map(|[one, other]| equation(one, other, self.origin)).collect();
                tasks.into_iter().rev().for_each(|task| self.tasks.push_front(task));
                return Some(vec![]);
            }
            _ => return None,
        };
        Some(vec![self.instruction(action)])
    }

    /// The slot of its length, if it is a variable for a sequence.
    fn sequence(&self, expr: &Expr) -> Option<Slot> {
        Some(self.variables.get(expr.slot()?)?.sequence?.length)
    }

    /// Each length that is not known is counted through, except the last, which is what is left.
    fn slice(&mut self, list: Slot, items: &[Expr]) -> Code {
        let (mut code, lengths): (Code, Vec<Option<Slot>>) =
            (vec![], items.iter().map(|it| self.sequence(it)).collect());
        while let [slot, _, ..] =
            lengths.iter().flatten().filter(|&&it| !self.known[it]).copied().collect::<Vec<_>>()[..]
        {
            code.push(self.instruction(Action::Count { slot, least: 0, list }));
            self.known[slot] = true;
        }
        let length = |length: &Option<Slot>| match *length {
            None => Length::Item,
            Some(slot) if std::mem::replace(&mut self.known[slot], true) => Length::Known(slot),
            Some(slot) => Length::Rest(slot),
        };
        let lengths: Vec<Length> = lengths.iter().map(length).collect();
        let pieces = lengths.into_iter().zip(self.patterns(items)).collect();
        code.push(self.instruction(Action::Slice { list, pieces }));
        code
    }

    fn each(&mut self, length: Slot, body: &[Task]) -> Option<Code> {
        let sequences = self.variables.iter().enumerate().filter_map(|(slot, it)| Some((slot, it.sequence?)));
        let sequences = sequences.filter(|(_, it)| it.length == length).map(|(slot, it)| (slot, it.item));
        let (given, mut made): (Vec<_>, Vec<_>) = sequences.partition(|&(slot, _)| self.known[slot]);
        let mut inner = Compiler { tasks: body.iter().cloned().collect(), is_in_loop: true, ..self.clone() };
        given.iter().for_each(|&(_, item)| inner.known[item] = true);
        let is_used = |slot: Slot| body.iter().flat_map(Task::exprs).any(|expr| expr.slot() == Some(slot));
        let chain = |&(slot, item): &(Slot, Slot)| Some((self.variables[slot].sequence?.chain?, item));
        let chains: Vec<_> = made.iter().filter_map(chain).filter(|&(_, item)| is_used(item)).collect();
        chains.iter().for_each(|(chain, _)| inner.known[chain.latest] = true);
        let lap = inner.schedule();
        if !self.known[length] || !inner.tasks.is_empty() || chains.iter().any(|(chain, _)| !self.known[chain.start]) {
            return None;
        }
        made.retain(|&(_, item)| inner.known[item]);
        let is_new = |&slot: &Slot| self.is_shared(slot) && inner.known[slot] && !self.known[slot];
        let shared = (0..self.variables.len()).filter(is_new).collect();
        self.known = inner.known;
        for &(slot, item) in given.iter().chain(&made) {
            (self.known[slot], self.known[item]) = (true, false);
        }
        let own = Rc::new(Loop { counter: self.filled(), length, given, made, chains, shared, lap: lap.len() });
        let start =
            [Action::StartLoop(own.clone()), Action::NextLap(own.clone())].map(|action| self.instruction(action));
        Some(start.into_iter().chain(lap).chain([self.instruction(Action::EndLap(own))]).collect())
    }

    /// Where `eᵢ` has an index that nothing gives, each is tried.
    fn pick(&mut self) -> Option<Code> {
        let open_item = |expr: &Expr| match (&expr.head, &expr.parts[..]) {
            (Head::Item, [list, index]) if self.is_known(list) && !self.is_known(index) => {
                list.slot().zip(index.slot())
            }
            _ => None,
        };
        let of_task = |task: &Task| Some((task.exprs().into_iter().find_map(open_item)?, task.origin()));
        let ((list, slot), origin) = self.tasks.iter().find_map(of_task)?;
        self.known[slot] = true;
        Some(vec![Instruction { action: Action::Count { slot, least: 1, list }, origin }])
    }

    /// `ℓ ∉ dom(σ)` and `x ∉ fv(e)` make a new one, if nothing else gives it. The task stays, and then holds.
    fn make_new(&mut self) -> Option<Code> {
        self.tasks.clone().iter().find_map(|task| {
            let Task::One(Asked::Test(test @ (Test::InDomain(false) | Test::IsFree(false))), parts, origin) = task
            else {
                return None;
            };
            let map = (*test == Test::InDomain(false)).then(|| parts[1].clone());
            let action = if self.is_known(&parts[1]) { self.fresh(&parts[0], map, true) } else { None };
            Some(vec![Instruction { action: action?, origin: *origin }])
        })
    }

    fn fresh(&mut self, variable: &Expr, map: Option<Expr>, is_tested: bool) -> Option<Action> {
        let slot = variable.slot().filter(|&slot| !self.known[slot])?;
        let sort = self.variables.get(slot)?.sort?;
        let map = match self.grammar.sorts[sort].kind {
            SortKind::Location => map,
            SortKind::Name => None,
            _ => return None,
        };
        self.known[slot] = true;
        Some(Action::Fresh { slot, sort, map, is_tested })
    }

    /// The first metavariable that a task still waits for.
    fn guess(&self) -> Option<(Slot, Origin)> {
        let is_missing =
            |&slot: &Slot| !self.known[slot] && self.variables.get(slot).is_some_and(|it| !it.name.is_empty());
        let missing = |task: &Task| task.exprs().into_iter().filter_map(Expr::slot).find(is_missing);
        let slot = self.tasks.iter().find_map(missing).unwrap_or(Slot::MAX);
        Some((slot, self.tasks.front()?.origin()))
    }
}
