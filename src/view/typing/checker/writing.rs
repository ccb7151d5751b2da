//! Types as the papers write them, and as the course's interpreter does.

use crate::analysis::checker::{Assumption, Checker, Note, Part, Scope, TypeShape, Variants};
use crate::analysis::table::Type;
use crate::forms::Item;
use crate::syntax::{Simple, Symbol};
use crate::view::expression;
use crate::view::text::{self, indexed};
use crate::view::typing::{Assumed, Contexts, gamma};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub checker: &'a Checker,
    is_on_paper: bool,
    /// Whether solved variables are replaced.
    is_solved: bool,
    /// The variables that are called `T1`, `T2`, …, in order.
    numbered: &'a [Type],
}

enum Work<'a> {
    Text(&'a str),
    Type(Type),
}

impl<'a> Writer<'a> {
    /// For panes and derivations. A type is shown as it was when its rule made it.
    pub fn on_paper(checker: &'a Checker) -> Writer<'a> {
        Writer { checker, is_on_paper: true, is_solved: false, numbered: &[] }
    }

    /// For results and messages.
    pub fn as_interpreter(checker: &'a Checker) -> Writer<'a> {
        Writer { checker, is_on_paper: false, is_solved: true, numbered: &[] }
    }

    pub fn solved(self, is_solved: bool) -> Writer<'a> {
        Writer { is_solved, ..self }
    }

    /// A program's type, with its variables quantified. It stops a little past the budget.
    pub fn result(self, of: Type, budget: usize) -> String {
        let variables = self.checker.unsolved_in(of);
        let body = Writer { numbered: &variables, ..self }.write(of, budget);
        let names: Vec<String> = (1..=variables.len().min(budget)).map(|number| format!("T{number}")).collect();
        if names.is_empty() { body } else { format!("[{}] {{ {body} }}", names.join(", ")) }
    }

    pub fn of(self, of: Type, width: usize) -> String {
        text::balanced(&self.write(of, width.saturating_mul(3)), width)
    }

    /// The same, as one side of a relation's sign.
    pub fn operand(self, of: Type, width: usize) -> String {
        if self.is_open(of) { format!("({})", self.of(of, width)) } else { self.of(of, width) }
    }

    fn shape(self, of: Type) -> &'a TypeShape {
        self.checker.table.shape(if self.is_solved { self.checker.table.resolve(of) } else { of })
    }

    fn is_open(self, of: Type) -> bool {
        matches!(self.shape(of), TypeShape::Function(..) | TypeShape::Forall(..))
    }

    fn pick(self, on_paper: &'static str, plain: &'static str) -> &'static str {
        if self.is_on_paper { on_paper } else { plain }
    }

    /// It stops a little past a budget of bytes.
    fn write(self, of: Type, budget: usize) -> String {
        let (mut out, mut pending) = (String::new(), vec![Work::Type(of)]);
        while out.len() <= budget
            && let Some(work) = pending.pop()
        {
            match work {
                Work::Text(text) => out += text,
                Work::Type(of) => pending.extend(self.parts(of, budget, &mut out).into_iter().rev()),
            }
        }
        if pending.is_empty() { out } else { out + "…" }
    }

    /// Writes what a type starts with, and returns the rest.
    fn parts(self, of: Type, most: usize, out: &mut String) -> Vec<Work<'a>> {
        let (program, most) = (&self.checker.program, most.saturating_add(1));
        let bracketed = |of| vec![Work::Text("("), Work::Type(of), Work::Text(")")];
        let tight = |of| if self.is_open(of) { bracketed(of) } else { vec![Work::Type(of)] };
        let listed = |types: &[Type]| -> Vec<Work> {
            types.iter().take(most).flat_map(|&of| [Work::Text(", "), Work::Type(of)]).skip(1).collect()
        };
        let (start, mut rest, end): (&str, Vec<Work>, Vec<Work>) = match self.shape(of) {
            TypeShape::Simple(Simple::Number) => (self.pick("num", "Number"), vec![], vec![]),
            TypeShape::Simple(Simple::Boolean) => (self.pick("bool", "Boolean"), vec![], vec![]),
            TypeShape::Simple(Simple::Top) => (self.pick("⊤", "Top"), vec![], vec![]),
            TypeShape::Simple(Simple::Bottom) => (self.pick("⊥", "Bot"), vec![], vec![]),
            TypeShape::Named(name) => (name, vec![], vec![]),
            TypeShape::Variable(number) => (&self.variable(of, *number), vec![], vec![]),
            TypeShape::Function(params, result) => {
                let end = [Work::Text(self.pick(" → ", " => ")), Work::Type(*result)];
                match params[..] {
                    [only] => ("", tight(only), end.into()),
                    _ => ("(", listed(params), [Work::Text(")")].into_iter().chain(end).collect()),
                }
            }
            TypeShape::Forall(name, body) if self.is_on_paper => {
                ("∀", vec![Work::Text(name), Work::Text(".")], vec![Work::Type(*body)])
            }
            TypeShape::Forall(name, body) => {
                let runs_on = matches!(self.shape(*body), TypeShape::Forall(..));
                (
                    "[",
                    vec![Work::Text(name), Work::Text("]")],
                    if runs_on { vec![Work::Type(*body)] } else { bracketed(*body) },
                )
            }
            TypeShape::Scheme(variables, body) => ("∀", listed(variables), vec![Work::Text("."), Work::Type(*body)]),
            TypeShape::Record(fields) => {
                let colon = self.pick(":", ": ");
                let field = |&(name, of): &(Symbol, Type)| {
                    [Work::Text(", "), Work::Text(&program.tree[name]), Work::Text(colon), Work::Type(of)]
                };
                ("{", fields.iter().take(most).flat_map(field).skip(1).collect(), vec![Work::Text("}")])
            }
            TypeShape::Declared(form, types) => {
                let Some(form) = program.rules.as_ref().map(|rules| rules.grammar.form(*form)) else { return vec![] };
                let is_open = form.starts_open() || form.items.last() == Some(&Item::Phrase);
                let mut rest = vec![Work::Text(&form.gaps[0])];
                for (&of, gap) in types.iter().zip(&form.gaps[1..]) {
                    rest.extend(if is_open { tight(of) } else { vec![Work::Type(of)] });
                    rest.push(Work::Text(gap));
                }
                if is_open { ("(", rest, vec![Work::Text(")")]) } else { ("", rest, vec![]) }
            }
        };
        *out += start;
        rest.extend(end);
        rest
    }

    fn variable(self, of: Type, number: u32) -> String {
        let of = if self.is_solved { self.checker.table.resolve(of) } else { of };
        match (self.numbered.binary_search(&of), self.checker.variable_names.get(number as usize)) {
            (Ok(at), _) => format!("T{}", at + 1),
            (_, Some(name)) => (*name).to_owned(),
            (Err(_), None) => indexed("α", number + 1),
        }
    }

    /// The name of ψ after so many changes.
    pub fn solution(self, changes: usize) -> String {
        if changes == 0 {
            "∅".to_owned()
        } else {
            indexed("ψ", changes.saturating_sub(self.checker.given_changes) as u64)
        }
    }

    /// `A(num) + B()`
    pub fn variants(self, variants: &Variants, width: usize) -> String {
        let variant = |(name, fields): &(Symbol, Rc<[Type]>)| {
            let fields: Vec<String> = fields.iter().take(width).map(|&of| self.of(of, width)).collect();
            format!("{}({})", &self.checker.program.tree[*name], fields.join(", "))
        };
        text::balanced(&variants.iter().take(width).map(variant).collect::<Vec<_>>().join(" + "), width)
    }

    pub fn part(self, part: Part, width: usize) -> String {
        let program = &self.checker.program;
        match part {
            Part::Type(of) => self.of(of, width),
            Part::Scope(scope) => gamma(scope.0),
            Part::Name(name) => program.tree[name].to_owned(),
            Part::TypeName(name) => name.to_owned(),
            Part::Variants(scope, name) => {
                let variants = self.checker.context(scope).type_names.get(name).and_then(|it| it.1.as_ref());
                variants.map_or(String::new(), |variants| self.variants(variants, width))
            }
            Part::Solution(changes) => self.solution(changes),
            Part::Code(node) | Part::Literal(node) => text::balanced(&expression(program, node, width), width),
        }
    }

    /// One of a note's texts, with its parts put in.
    pub fn note(self, note: &Note, text: &str, width: usize) -> String {
        let filled = |piece: &str| match piece
            .split_once('}')
            .and_then(|(index, rest)| Some((index.parse::<usize>().ok()?, rest)))
        {
            Some((index, rest)) => self.part(note.parts[index], width) + rest,
            None => piece.to_owned(),
        };
        text.split('{').map(filled).collect()
    }

    /// A line of a file's rule, with what is known.
    pub fn line(self, rule: usize, line: usize, meanings: &[Part], subject: Option<&str>, width: usize) -> String {
        let rule = &self.checker.file_rules()[rule];
        let meaning = |slot: usize| match meanings.get(slot) {
            Some(&Part::Type(of)) if rule.lines[line].is_operand(slot) => self.operand(of, width),
            Some(&part) => self.part(part, width),
            None => rule.metavariables[slot].name.clone(),
        };
        rule.lines[line].filled(subject, &meaning).replace("∅[", "[")
    }
}

impl Contexts for Writer<'_> {
    fn count(&self) -> usize {
        self.checker.contexts.len()
    }

    fn parent(&self, scope: usize) -> usize {
        self.checker.context(Scope(scope)).parent.0
    }

    fn assumptions(&self, scope: usize, width: usize) -> impl DoubleEndedIterator<Item = Assumed> {
        self.checker.context(Scope(scope)).added.iter().map(move |assumption| match assumption {
            &Assumption::Name(name, of) => Assumed::name(&self.checker.program.tree[name], self.of(of, width)),
            Assumption::TypeName(name, _, None) => {
                Assumed { name: (*name).to_owned(), sign: "", meaning: String::new() }
            }
            Assumption::TypeName(name, _, Some(variants)) => {
                Assumed { name: (*name).to_owned(), sign: " = ", meaning: self.variants(variants, width) }
            }
        })
    }
}
