//! Types a program of a built-in language by that language's typing rules, on the prover.
//!
//! `analysis/terms.rs` makes terms of the program. Here they are put in a judgment: the one that `types` names, with what a paste
//! assumes in its context, or the one that a question about types asks for.

mod numbering;

use super::terms::{Bridge, Terms};
use crate::lang::Program;
use crate::prover::{Calculus, Map, Prover, Purpose, Query, Run, Stop, Term, Wanted};
use crate::rules::Typing;
use crate::syntax::{Assumed, Question, Relation, Tree, TypeId};
use crate::timeline::Budget;
use std::rc::Rc;

/// A language's typing rules, ready for any number of its programs.
pub struct Typer {
    pub prover: Prover,
    bridge: Bridge,
}

fn typing_of(program: &Program) -> Rc<Typing> {
    let of_file = program.rules.as_ref().and_then(|rules| rules.typing.clone());
    of_file.unwrap_or_else(|| Typing::built_in(&program.language.base()))
}

pub(super) fn bridge_of(calculus: &Calculus, typing: &Typing) -> Bridge {
    Bridge::new(calculus.grammar(), typing.skeletons.clone(), calculus.program_sort(Purpose::Type).unwrap_or_default())
}

/// The place of the context among some inputs or outputs of a judgment.
pub fn context_among(calculus: &Calculus, parts: &[Term]) -> Option<usize> {
    parts.iter().position(|part| part.map().is_some_and(|map| calculus.grammar().solved_sort(map.sort).is_none()))
}

/// The place of the solution ψ among them.
pub fn solution_among(calculus: &Calculus, parts: &[Term]) -> Option<usize> {
    parts.iter().position(|part| part.map().is_some_and(|map| calculus.grammar().solved_sort(map.sort).is_some()))
}

impl Typer {
    /// The program's language must be typed by rules.
    pub fn new(program: &Program, budget: &Budget) -> Typer {
        let typing = typing_of(program);
        let calculus = Calculus::new(typing.definition.clone());
        Typer { bridge: bridge_of(&calculus, &typing), prover: Prover::new(calculus, budget) }
    }

    /// It does not say why not. There is no answer if the search is stopped.
    pub fn has_type(&self, program: &Rc<Program>) -> Result<bool, Stop> {
        let mut terms = Terms::new(&self.prover.calculus, &self.bridge, program, &program.tree);
        let Query::Judgment(judgment, inputs, _) = self.query(program, &mut terms) else { return Ok(false) };
        let derived = self.prover.derive(judgment, inputs, Wanted::UpTo(1), false, |_| false);
        derived.stop.map_or(Ok(!derived.found.is_empty()), Err)
    }

    /// The whole derivation, or the reasons why there is none, as a run to step through.
    pub fn run(mut self, program: &Rc<Program>) -> Run {
        let mut terms = Terms::new(&self.prover.calculus, &self.bridge, program, &program.tree);
        let query = self.query(program, &mut terms);
        self.prover.calculus.places = Some(terms.places);
        let run = Run::of(Rc::new(self.prover), program.clone(), query);
        run.walk().into_iter().for_each(|walk| numbering::number_maps(run.calculus(), &walk.root));
        run
    }

    /// The inputs of a typing, with some assumptions in its context.
    fn assuming(&self, assumptions: &[Assumed], empty: &[Term], terms: &mut Terms) -> Vec<Term> {
        let mut inputs = empty.to_vec();
        for assumed in assumptions {
            let (key, value) = match *assumed {
                Assumed::Name(name, of) => (terms.variable(name), terms.of_type(of)),
                Assumed::TypeVariable(it) => (terms.type_name(it), terms.word("type")),
            };
            self.assume(&mut inputs, key, value);
        }
        inputs
    }

    fn query(&self, program: &Program, terms: &mut Terms) -> Query {
        let (calculus, tree) = (&self.prover.calculus, &program.tree);
        if let Some(query) = tree.question.as_ref().and_then(|question| self.asking(question, terms)) {
            return query;
        }
        let whole = terms.expression(tree.root);
        let Ok(Query::Judgment(judgment, empty, outputs)) = Query::of_term(whole, Purpose::Type, calculus) else {
            unreachable!("a typed language has `types`")
        };
        let (subject, mut inputs) = (calculus.subject(judgment), self.assuming(&tree.assumed, &empty, terms));
        for (name, assumed) in program.names.contexts.iter().rev() {
            let own = self.assuming(assumed, &empty, terms);
            terms.places.names.extend(context_among(calculus, &own).map(|at| (own[at].clone(), name.clone())));
        }
        // The bindings of `--given` are typed first. If one has no type, its typing is all that there is.
        for (index, &(binder, value)) in tree.givens.iter().enumerate() {
            let mut own = inputs.clone();
            own[subject] = terms.expression(value);
            if let Some(context) =
                context_among(calculus, &own).filter(|&context| context != subject && index < tree.closed_givens)
            {
                own[context] = empty[context].clone();
            }
            let typed = self.prover.derive(judgment, own[..].into(), Wanted::UpTo(1), false, |_| false).found.pop();
            let Some(found) = typed.as_ref().and_then(|it| it.outputs()) else {
                return Query::Judgment(judgment, own.into(), outputs);
            };
            if let Some((input, output)) = solution_among(calculus, &inputs).zip(solution_among(calculus, found)) {
                inputs[input] = found[output].clone();
            }
            self.assume(&mut inputs, terms.variable(tree[binder].name), found[0].clone());
        }
        Query::Judgment(judgment, inputs.into(), outputs)
    }

    /// Adds an entry to the context, and its type variables to any solution.
    fn assume(&self, inputs: &mut [Term], key: Term, value: Term) {
        let calculus = &self.prover.calculus;
        if let Some(at) = solution_among(calculus, inputs) {
            inputs[at] = self.changed(&inputs[at], |solution| self.add_unsolved(solution, &value));
        }
        if let Some(at) = context_among(calculus, inputs) {
            inputs[at] = self.changed(&inputs[at], |context| context.insert(key, value));
        }
    }

    fn changed(&self, map: &Term, change: impl FnOnce(&mut Map)) -> Term {
        let Some(mut map) = map.map().cloned() else { return map.clone() };
        change(&mut map);
        self.prover.calculus.map(map)
    }

    fn add_unsolved(&self, solution: &mut Map, of: &Term) {
        let (calculus, grammar) = (&self.prover.calculus, self.prover.calculus.grammar());
        let Some((sort, unsolved)) = grammar.map(solution.sort).zip(grammar.atom("•")) else { return };
        for variable in of.nodes(|_| true).into_iter().filter(|it| it.name().is_some() && it.is_of(sort.key)) {
            if solution.get(&variable).is_none() {
                solution.insert(variable, calculus.form(unsolved, Default::default()));
            }
        }
    }

    fn asking(&self, question: &Question, terms: &mut Terms) -> Option<Query> {
        let (Question::Relate(_, left, right) | Question::Unify(left, right, _)) = question;
        let (grammar, mut inputs) = (self.prover.calculus.grammar(), vec![terms.of_type(*left), terms.of_type(*right)]);
        let skeleton = match question {
            Question::Relate(relation @ (Relation::Join | Relation::Meet), ..) => format!("_{}_=_", relation.sign()),
            Question::Relate(relation, ..) => format!("_{}_", relation.sign()),
            Question::Unify(..) => "unify(_,_,_)=_".to_owned(),
        };
        let id = grammar.judgments.iter().position(|it| grammar.skeleton(&it.pieces) == skeleton)?;
        if let Question::Unify(.., given) = question {
            let mut solution = Map::empty(grammar.judgments[id].parts[2].sorts()[0]);
            inputs.iter().for_each(|input| self.add_unsolved(&mut solution, input));
            for &(variable, value) in given {
                let (variable, value) = (terms.type_name(variable), value.map(|it| terms.of_type(it)));
                [&variable].into_iter().chain(&value).for_each(|it| self.add_unsolved(&mut solution, it));
                let Some(value) = value else { continue };
                // An entry that leads back to itself is put to the rules, which say what is wrong with it.
                if self.prover.calculus.is_free(&variable, &self.prover.calculus.resolved(&value, &solution)) {
                    inputs = vec![variable, value];
                    break;
                }
                solution.insert(variable, value);
            }
            inputs.push(self.prover.calculus.map(solution));
        }
        Some(Query::Judgment(id, inputs.into(), vec![None; grammar.judgments[id].parts_where(true).count()]))
    }
}

/// Whether a type is the one that a text claims, up to the order of fields and the names of type variables.
pub fn is_claimed(run: &Run, found: &Term, claim: &Tree, claimed: TypeId) -> bool {
    let (calculus, program) = (run.calculus(), &run.setting.program);
    let claimed = Terms::new(calculus, &bridge_of(calculus, &typing_of(program)), program, claim).of_type(claimed);
    let solved =
        calculus.grammar().sorts.iter().enumerate().find(|&(sort, _)| calculus.grammar().solved_sort(sort).is_some());
    let Some(variables) = solved.and_then(|(sort, _)| calculus.grammar().map(sort)).map(|map| map.key) else {
        return calculus.are_alike(found, &claimed);
    };
    let numbered = |of: &Term| {
        let names = of.nodes(|_| true).into_iter().filter(|it| it.name().is_some() && it.is_of(variables));
        names.enumerate().fold(of.clone(), |of, (number, name)| {
            calculus.substitute(&name, &calculus.name(variables, &number.to_string()), &of)
        })
    };
    calculus.are_alike(&numbered(found), &numbered(&claimed))
}
