//! What a file's rules show about names: which holes of a form bind over which others, and which make a function.

use super::family::{self, is_ruled};
use super::{Code, Inference, Premise, Slot, Template, Term};
use crate::forms::{FormId, Grammar, Sort};
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub struct Scoping {
    by_form: FxHashMap<FormId, FormScope>,
    /// Whether a rule may make a closure of a parameter and a body that belong to no one function.
    pub assembles_closures: bool,
    /// Whether a rule may bind a name that the program only uses.
    pub binds_uses: bool,
}

/// All by the numbers of a form's holes.
#[derive(Debug, Default)]
pub struct FormScope {
    /// Each name, with an expression that it is bound in.
    pub bindings: Vec<(usize, usize)>,
    pub functions: Vec<FunctionHoles>,
}

#[derive(Clone, Copy, Debug)]
pub struct FunctionHoles {
    pub param: usize,
    pub body: usize,
    /// The name that its closure is bound to.
    pub name: Option<usize>,
}

impl Scoping {
    pub fn of(inferences: &[Inference], grammar: &Grammar) -> Scoping {
        let mut scoping = Scoping::default();
        for inference in inferences {
            let mut functions = whole_functions(inference);
            if let Some(pattern) = inference.pattern() {
                scoping.binds_uses |= binds_uses(inference, pattern, grammar);
                if let Template::Form(form, parts) = pattern
                    && is_ruled(*form)
                {
                    let scope = scoping.by_form.entry(*form).or_default();
                    Survey { parts, scope, envs: FxHashMap::default() }.rule(inference);
                    let slot = |hole: usize| if let Template::Hole(slot, _) = parts[hole] { Some(slot) } else { None };
                    functions.extend(scope.functions.iter().filter_map(|it| slot(it.param).zip(slot(it.body))));
                }
            }
            inference.visit(&mut |term| {
                if let Term::Closure(parts) = term
                    && let [Term::Known(param), Term::Known(body), _] = parts[..]
                {
                    scoping.assembles_closures |= !functions.contains(&(param, body));
                }
            });
        }
        scoping
    }

    pub fn of_form(&self, form: FormId) -> Option<&FormScope> {
        self.by_form.get(&form)
    }
}

/// The parameters and bodies that a rule takes from one function or one closure.
fn whole_functions(inference: &Inference) -> Vec<(Slot, Slot)> {
    let mut functions = Vec::new();
    inference.visit(&mut |term| {
        if let Term::Closure(parts) = term
            && let [Term::Unknown(param, _), Term::Unknown(body, _), _] = parts[..]
        {
            functions.push((param, body));
        }
    });
    if let Some(pattern) = inference.pattern() {
        let mut slots = Vec::new();
        pattern.visit(&mut |part| slots.extend(if let Template::Hole(slot, _) = part { Some(*slot) } else { None }));
        // A metavariable that stands twice has what was found the first time.
        let is_once = |slot: Slot| slots.iter().filter(|&&it| it == slot).count() == 1;
        pattern.visit(&mut |part| {
            if let Template::Form(form, parts) = part
                && let (family::FUN, [param, body])
                | (family::TYPED_FUN, [param, _, body])
                | (family::REC, [_, param, body, _])
                | (family::TYPED_REC, [_, param, _, _, body, _]) = (*form, &parts[..])
                && let (&Template::Hole(param, _), &Template::Hole(body, _)) = (param, body)
                && is_once(param)
                && is_once(body)
            {
                functions.push((param, body));
            }
        });
    }
    functions
}

fn binds_uses(inference: &Inference, pattern: &Template, grammar: &Grammar) -> bool {
    let name =
        |part: &Template| if let &Template::Hole(slot, Sort::Name) = part { Some(Term::Known(slot)) } else { None };
    let mut uses: Vec<Term> = name(pattern).into_iter().collect();
    pattern.visit(&mut |part| {
        let Template::Form(form, parts) = part else { return };
        let is_use = |&(sort, _): &(Sort, &Template)| sort == Sort::Expression || *form == family::ASSIGN;
        uses.extend(
            grammar.form(*form).sorts_for(parts.len()).zip(parts).filter(is_use).filter_map(|(_, part)| name(part)),
        );
    });
    let is_tested = |premise: &&Premise| matches!(premise, Premise::Binds { name, .. } if uses.contains(name));
    let (mut all, mut harmless) = (0, inference.premises.iter().filter(is_tested).count());
    inference.visit(&mut |term| {
        all += usize::from(uses.contains(term));
        harmless += usize::from(matches!(term, Term::Lookup(parts) if uses.contains(&parts[1])));
    });
    all > harmless
}

/// Follows the environments of one rule for a form.
struct Survey<'a> {
    parts: &'a [Template],
    scope: &'a mut FormScope,
    /// The holes whose names each environment has bound.
    envs: FxHashMap<Slot, Vec<usize>>,
}

impl Survey<'_> {
    fn rule(&mut self, inference: &Inference) {
        for premise in &inference.premises {
            match premise {
                Premise::Evaluate { env, code: Code::Known(slot), .. } => {
                    self.bind(self.names(env), &Term::Known(*slot))
                }
                Premise::Match { known, pattern: Term::Unknown(slot, Sort::Env) } => {
                    self.envs.insert(*slot, self.names(known));
                }
                Premise::RecursiveEnv { name, outer, entries } => {
                    let whole = Term::Extend(outer.clone().into(), entries.clone());
                    let names = self.names(&whole);
                    self.envs.insert(*name, names.clone());
                    whole.visit(&mut |term| self.value(term, &names));
                }
                _ => {}
            }
        }
        inference.visit(&mut |term| self.value(term, &[]));
    }

    fn hole(&self, term: &Term) -> Option<usize> {
        self.parts.iter().position(|part| matches!(part, &Template::Hole(slot, _) if *term == Term::Known(slot)))
    }

    fn names(&self, env: &Term) -> Vec<usize> {
        match env {
            Term::Known(slot) => self.envs.get(slot).cloned().unwrap_or_default(),
            Term::Extend(outer, entries) => {
                self.names(outer).into_iter().chain(entries.iter().filter_map(|(name, _)| self.hole(name))).collect()
            }
            _ => vec![],
        }
    }

    fn bind(&mut self, names: Vec<usize>, code: &Term) {
        let Some(code) = self.hole(code) else { return };
        for name in names {
            if !self.scope.bindings.contains(&(name, code)) {
                self.scope.bindings.push((name, code));
            }
        }
    }

    /// `recursive_env` are the names of the environment that is being defined.
    fn value(&mut self, term: &Term, recursive_env: &[usize]) {
        let names = |env: &Term| if *env == Term::Itself { recursive_env.to_vec() } else { self.names(env) };
        match term {
            Term::Thunk(parts) => self.bind(names(&parts[1]), &parts[0]),
            Term::Closure(parts) => {
                self.bind(names(&parts[parts.len() - 1]), &parts[parts.len() - 2]);
                self.function(term, None);
            }
            Term::Extend(_, entries) => entries.iter().for_each(|(name, value)| self.function(value, self.hole(name))),
            // A value with names and expressions in it is most likely a kind of closure.
            Term::Variant(form, fields) => {
                let of_sort = |sort| form.sorts().iter().zip(fields).filter(move |(it, _)| **it == sort).map(|it| it.1);
                let params = of_sort(Sort::Name).filter_map(|name| self.hole(name));
                let bound: Vec<usize> = of_sort(Sort::Env).flat_map(names).chain(params).collect();
                of_sort(Sort::Expression).for_each(|code| self.bind(bound.clone(), code));
            }
            _ => {}
        }
    }

    fn function(&mut self, closure: &Term, name: Option<usize>) {
        let Term::Closure(parts) = closure else { return };
        if let (Some(param), Some(body), 3) = (self.hole(&parts[0]), self.hole(&parts[1]), parts.len())
            && self.scope.functions.iter().all(|it| it.param != param && it.body != body)
        {
            self.scope.functions.push(FunctionHoles { param, body, name });
        }
    }
}
