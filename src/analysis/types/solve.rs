//! Unification, one equation a step.

use super::table::Type;
use super::{Checked, Control, Deed, Equation, FunType, Numbering, Relation, Typing};
use crate::syntax::{ClassId, Diagnostic, Kind, plural};
use std::mem::{discriminant, take};

/// Of the types in a message.
const SHOWN: usize = 70;

impl Typing {
    pub(super) fn start_solving(&mut self, result: Type) -> Deed {
        self.postponed = take(&mut self.equations);
        self.progressed = true;
        self.take_up_postponed(result);
        Deed::StartSolving
    }

    fn take_up_postponed(&mut self, result: Type) {
        if self.equations.is_empty() {
            self.equations = take(&mut self.postponed).iter().rev().copied().collect();
            self.extra_cost += self.equations.len() as u64;
            // If a whole round has learnt nothing, the first of them must make do with what is known.
            self.is_forced = !take(&mut self.progressed);
        }
        self.control = if self.equations.is_empty() { Control::Solved(result) } else { Control::Solving(result) };
    }

    pub(super) fn solve_next(&mut self, result: Type) -> Checked<Deed> {
        let Some(&equation) = self.equations.last() else { return Ok(Deed::Trivial) };
        let (deed, parts) = self.examine(equation)?;
        self.equations.pop();
        if deed == Deed::Postpone {
            self.postponed.push(equation);
        } else {
            self.solved.push(equation);
            (self.progressed, self.is_forced) = (true, false);
        }
        parts.into_iter().rev().for_each(|part| self.equations.push(part));
        self.take_up_postponed(result);
        Ok(deed)
    }

    /// What to do with an equation, and the equations that replace it.
    fn examine(&mut self, equation: Equation) -> Checked<(Deed, Vec<Equation>)> {
        let (found, wanted) = (self.table.find(equation.found), self.table.find(equation.wanted));
        let (program, shape) = (self.program.clone(), self.table.shape(found).clone());
        let instead = |relation, found, wanted| Equation { relation, found, wanted, ..equation };
        let afresh = |relation, found, wanted| Equation::new(relation, found, wanted, equation.site, equation.node);
        let is_open = |this: &Self, of: Type| {
            matches!(this.table.shape(this.table.resolve(of)), FunType::Variable(_) | FunType::AnyMode)
        };
        match (equation.relation, shape) {
            (Relation::Equal | Relation::Subtype, _) => self.unify(equation, found, wanted),
            (Relation::EqualIfShared(mode), _) if !is_open(self, mode) => {
                Ok((Deed::Consult, vec![instead(Relation::Equal, found, wanted)]))
            }
            (Relation::EqualIfShared(_), _) => {
                Ok((if self.only_modes_are_left() { Deed::Trivial } else { Deed::Postpone }, vec![]))
            }
            (Relation::Join(other), _) if (is_open(self, found) || is_open(self, other)) && !self.is_forced => {
                Ok((Deed::Postpone, vec![]))
            }
            (Relation::Join(other), shape) => match (shape, self.table.shape(self.table.resolve(other))) {
                (FunType::Class(a), &FunType::Class(b))
                    if program.tree[a].is_interface || program.tree[b].is_interface =>
                {
                    let (below, above) = if program.tree[b].is_interface { (found, other) } else { (other, found) };
                    let fits = |found, wanted| afresh(Relation::Subtype, found, wanted);
                    Ok((Deed::Consult, vec![fits(below, above), fits(above, wanted)]))
                }
                (FunType::Class(a), &FunType::Class(b)) => {
                    let ancestor = program.tree.common_ancestor(a, b);
                    let joined = self.table.add(FunType::Class(ancestor), program.tree.span(equation.node));
                    Ok((Deed::Consult, vec![afresh(Relation::Subtype, joined, wanted)]))
                }
                _ => {
                    let agree = afresh(Relation::Equal, found, other);
                    Ok((Deed::Decompose, vec![agree, instead(Relation::Subtype, found, wanted)]))
                }
            },
            (_, FunType::Variable(_)) if !self.is_forced => Ok((Deed::Postpone, vec![])),
            (Relation::Method(name), FunType::Variable(_)) => {
                let others = self
                    .equations
                    .iter()
                    .chain(self.postponed.iter())
                    .any(|it| matches!(it.relation, Relation::Join(_) | Relation::Object { .. }));
                let unknown = Diagnostic::error(
                    equation.site,
                    format!("nothing says which class receives `{}`", &program.tree[name.name]),
                );
                if others {
                    Ok((Deed::Postpone, vec![]))
                } else {
                    Err(("type-mismatch", unknown.help("annotate the receiver with its class")))
                }
            }
            (Relation::Method(name), FunType::Class(class)) => {
                let Kind::Call(call) = &program.tree[equation.node] else { unreachable!("only a call names a method") };
                let start = program.tree.private_receiver(call.class, class, name.name).unwrap_or(class);
                let signature = self.method_type(start, name, call)?;
                Ok((Deed::Consult, vec![Equation::new(Relation::Subtype, signature, wanted, name.span, equation.node)]))
            }
            (Relation::Object { is_cast }, FunType::Class(class)) => match *self.table.shape(wanted) {
                FunType::Class(to) if program.tree[class].is_interface || program.tree[to].is_interface => {
                    Ok((Deed::Consult, vec![]))
                }
                FunType::Class(to)
                    if is_cast && !program.tree.is_subclass(class, to) && !program.tree.is_subclass(to, class) =>
                {
                    Err(self.clash(equation, found, wanted, "a cast goes up or down the classes, never across"))
                }
                _ => Ok((Deed::Consult, vec![])),
            },
            (_, shape) => {
                let object = self.table.add(FunType::Class(ClassId(0)), program.tree.span(equation.node));
                let plain = afresh(Relation::Equal, found, object);
                if matches!(shape, FunType::Variable(_)) {
                    Ok((Deed::Consult, vec![plain]))
                } else {
                    Err(self.clash(plain, found, object, "only an object will do here"))
                }
            }
        }
    }

    fn only_modes_are_left(&self) -> bool {
        self.is_forced || (self.equations.len() == 1 && self.postponed.is_empty())
    }

    fn unify(&mut self, equation: Equation, found: Type, wanted: Type) -> Checked<(Deed, Vec<Equation>)> {
        let is_subtype = matches!(equation.relation, Relation::Subtype);
        let part = |found, wanted| Equation { found, wanted, ..equation };
        let parts = match (self.table.shape(found).clone(), self.table.shape(wanted).clone()) {
            _ if found == wanted || self.compared.contains(&(found, wanted, is_subtype)) => {
                return Ok((Deed::Trivial, vec![]));
            }
            (_, FunType::Variable(_)) => return self.substitute(equation, wanted, found),
            (FunType::Variable(_), _) => return self.substitute(equation, found, wanted),
            (FunType::Class(a), FunType::Class(b)) if a != b && is_subtype && self.program.tree.is_subtype(a, b) => {
                return Ok((Deed::Consult, vec![]));
            }
            (FunType::Class(a), FunType::Class(b)) if a != b => {
                let help = if is_subtype {
                    "a class is accepted only for those above it; `cast` goes down"
                } else {
                    "the classes must be the same here"
                };
                return Err(self.clash(equation, found, wanted, help));
            }
            (FunType::List(a), FunType::List(b)) => vec![Equation { relation: Relation::Equal, ..part(a, b) }],
            (FunType::Function(params, _), FunType::Function(others, _)) if params.len() != others.len() => {
                let help =
                    format!("one has {}, and the other {}", plural(params.len() as u64, "parameter"), others.len());
                return Err(("arity", self.clash(equation, found, wanted, &help).1));
            }
            (FunType::Function(params, result), FunType::Function(arguments, use_)) => {
                let mut parts = Vec::new();
                for (param, argument) in params.iter().zip(arguments.iter()) {
                    let [a, b] = [param.mode, argument.mode].map(|mode| self.table.find(mode));
                    let (open, other) = if matches!(self.table.shape(a), FunType::AnyMode) { (a, b) } else { (b, a) };
                    if open != other {
                        self.table.solve(open, other);
                    }
                    // Parameters go the other way: the argument must fit the parameter.
                    let is_argument = self.program.tree.span(equation.node).covers(argument.span)
                        && equation.whole == (equation.found, equation.wanted);
                    let fit = if is_argument {
                        Equation { site: argument.span, whole: (argument.of, param.of), ..part(argument.of, param.of) }
                    } else {
                        part(argument.of, param.of)
                    };
                    parts.push(fit);
                    parts.extend(is_subtype.then_some(Equation { relation: Relation::EqualIfShared(other), ..fit }));
                }
                parts.push(part(result, use_));
                parts
            }
            (a, b) if discriminant(&a) == discriminant(&b) => return Ok((Deed::Trivial, vec![])),
            _ => return Err(self.clash(equation, found, wanted, "change one of the two, so that they agree")),
        };
        self.compared.insert_mut((found, wanted, is_subtype));
        Ok((Deed::Decompose, parts))
    }

    fn substitute(&mut self, equation: Equation, variable: Type, value: Type) -> Checked<(Deed, Vec<Equation>)> {
        let (occurs, cost) = self.table.occurs(variable, value);
        self.extra_cost += 4 * cost as u64;
        if occurs {
            let (_, diagnostic) = self.clash(
                equation,
                variable,
                value,
                "no finite type contains itself; use `letrec` in place of self-application",
            );
            let [variable, value] = self.written([variable, value]);
            return Err((
                "occurs-check",
                Diagnostic {
                    message: format!("the occurs check fails: {variable} would have to be {value}"),
                    ..diagnostic
                },
            ));
        }
        self.table.solve(variable, value);
        Ok((Deed::Substitute { variable }, vec![]))
    }

    /// With the numbers that the panes use, so that a message can be followed in them.
    fn written<const N: usize>(&self, types: [Type; N]) -> [String; N] {
        types.map(|of| {
            let text = self.table.write(of, &self.program.tree, &mut Numbering::Solved, SHOWN);
            if text.len() > SHOWN { format!("{}…", &text[..SHOWN]) } else { text }
        })
    }

    /// Marks the expression, and the place that asks for something else.
    fn clash(&self, equation: Equation, found: Type, wanted: Type, help: &str) -> (&'static str, Diagnostic) {
        let [has, needs, inner_has, inner_needs] = self.written([equation.whole.0, equation.whole.1, found, wanted]);
        let detail = if [&has, &needs] == [&inner_has, &inner_needs] {
            String::new()
        } else {
            format!(" ({inner_has} is not {inner_needs})")
        };
        let places = [wanted, self.table.resolve(equation.whole.1), found].map(|it| self.table.origin(it));
        let other = places
            .into_iter()
            .chain([self.program.tree.span(equation.node)])
            .find(|&it| it != equation.site && it.len() > 0);
        let diagnostic = Diagnostic::new(
            crate::syntax::Severity::Error,
            format!("type mismatch: {has} where {needs} is needed{detail}"),
        );
        let diagnostic = diagnostic.mark(equation.site, format!("this has type {has}")).help(help);
        let label = if other == Some(places[2]) && !places[..2].contains(&places[2]) {
            format!("{inner_has} comes from here")
        } else {
            format!("this asks for {inner_needs}")
        };
        ("type-mismatch", other.into_iter().fold(diagnostic, |diagnostic, other| diagnostic.mark(other, label.clone())))
    }
}
