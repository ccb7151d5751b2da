//! Lambda terms as text. A long one is cut around its redex.

use crate::lang::Program;
use crate::machine::lambda::{Around, Ending, Hole, Name, Reduction, Shape, Term};
use crate::syntax::{Kind, Span, nested};
use crate::view::derivation::Definition;
use crate::view::{expression, text};
use rustc_hash::FxHashMap;

/// How many applications around a redex are written.
pub(super) const CONTEXT: usize = 60;

/// The first function is looked for among so many of a program's nodes.
const SEARCHED_NODES: usize = 2000;

/// What goes before a function's parameter, and what goes between that and its body.
#[derive(Clone, Copy)]
struct Binding(&'static str, &'static str);

impl Binding {
    /// The course's spelling, which results have.
    const COURSE: Binding = Binding("fn ", " => ");

    /// That of the first function in a program.
    fn of(program: &Program) -> Binding {
        let tree = &program.tree;
        let of_function = |node| {
            let Kind::Function(function) = &tree[node] else { return None };
            let head = Span { end: tree.surface(function.body).outer.start, ..tree.span(node) };
            let head = if head.start < head.end { program.source.slice(head) } else { "" }.replace('\n', " ");
            let opening = ["λ", "\\", "fn ", "fun ", "lambda "].into_iter().find(|it| head.starts_with(it))?;
            let sign = [". ", ".", " -> ", "->", " => ", "=>"].into_iter().find(|it| head.contains(it));
            Some(sign.map_or(Binding("λ", "."), |sign| Binding(opening, sign)))
        };
        tree.nodes().take(SEARCHED_NODES).find_map(of_function).unwrap_or(Binding::COURSE)
    }
}

struct Writer<'a> {
    binding: Binding,
    program: &'a Program,
    out: String,
    budget: usize,
    /// Written between `«` and `»`.
    marked: Option<&'a Term>,
    /// If bound names are to be numbered by depth, as for comparing terms: the depths of each one's binders.
    numbered: Option<FxHashMap<Name, Vec<usize>>>,
    depth: usize,
}

impl Writer<'_> {
    fn write(&mut self, term: &Term, is_function: bool, is_argument: bool) {
        if self.out.len() > self.budget {
            return;
        }
        let is_marked = self.marked.is_some_and(|marked| marked.is(term));
        let needs_brackets = match term.shape() {
            Shape::Fn(..) => is_function || is_argument,
            shape => matches!(shape, Shape::App(..)) && is_argument,
        };
        self.out.extend(needs_brackets.then_some('(').into_iter().chain(is_marked.then_some('«')));
        match term.shape() {
            Shape::Num => match &self.program.tree[term.origin()] {
                Kind::Int(n) => self.out += &n.to_string(),
                _ => self.out += expression(self.program, term.origin(), self.budget).trim_start_matches('0'),
            },
            Shape::Var(name) | Shape::Defined(name) => self.name(*name),
            Shape::Fn(name, body) => {
                self.numbered.iter_mut().for_each(|scope| scope.entry(name.visible()).or_default().push(self.depth));
                self.depth += 1;
                self.out += self.binding.0;
                self.name(*name);
                self.out += self.binding.1;
                nested(|| self.write(body, false, false));
                self.depth -= 1;
                self.numbered.as_mut().and_then(|scope| scope.get_mut(&name.visible())?.pop());
            }
            Shape::App(left, right) => {
                nested(|| self.write(left, true, false));
                self.out.push(' ');
                nested(|| self.write(right, false, true));
            }
        }
        self.out.extend(is_marked.then_some('»').into_iter().chain(needs_brackets.then_some(')')));
    }

    fn name(&mut self, name: Name) {
        let depth = self.numbered.as_ref().and_then(|scope| scope.get(&name.visible())?.last());
        self.out += &depth.map_or_else(|| name.spelling(&self.program.tree), |depth| format!("#{depth}"));
    }
}

impl Reduction {
    /// A term with its functions spelled as the program spells them.
    pub(super) fn written(&self, term: &Term, marked: Option<&Term>, width: usize) -> String {
        let mut writer = Writer { marked, ..self.writer(Binding::of(&self.program), width.saturating_mul(4)) };
        writer.write(term, false, false);
        text::clip(&writer.out, width)
    }

    /// The names that the program defines.
    pub(super) fn legend(&self, width: usize) -> Vec<Definition> {
        let tree = &self.program.tree;
        let entry = |name| {
            Definition::of_text(format!("{} = {}", &tree[name], self.written(self.definition(name), None, width)))
        };
        tree.definitions.iter().map(|&(binder, _)| entry(tree[binder].name)).collect()
    }

    /// A whole term as the course spells it.
    pub(super) fn in_course_spelling(&self, term: &Term) -> String {
        let mut writer = self.writer(Binding::COURSE, usize::MAX / 2);
        writer.write(term, false, false);
        writer.out
    }

    fn writer(&self, binding: Binding, budget: usize) -> Writer<'_> {
        Writer { binding, program: &self.program, out: String::new(), budget, marked: None, numbered: None, depth: 0 }
    }

    /// The result, written so that terms that differ only in their bound names come out the same.
    pub fn canonical_result(&self) -> Option<String> {
        if self.ending != Some(Ending::Value) {
            return None;
        }
        Some(self.canonical(&self.result()?))
    }

    pub(super) fn canonical(&self, term: &Term) -> String {
        let mut writer = Writer { numbered: Some(FxHashMap::default()), ..self.writer(Binding::COURSE, usize::MAX) };
        writer.write(term, false, false);
        writer.out
    }

    /// A term in some applications, the innermost first. What is far from the term is cut before the term is.
    pub(super) fn near<'a>(
        &self,
        term: &Term,
        context: impl Iterator<Item = &'a Around>,
        is_marked: bool,
        width: usize,
    ) -> String {
        let context: Vec<&Around> = context.take(CONTEXT + 1).collect();
        let term = Term::new(term.shape().clone(), term.origin());
        let whole = context.iter().take(CONTEXT).fold(term.clone(), |term, around| around.plug(term));
        let text = self.written(&whole, is_marked.then_some(&term), width);
        if !text.ends_with('…') && context.len() <= CONTEXT {
            return text;
        }
        let mut text = self.brief(&term, if context.is_empty() { width } else { width * 2 / 3 });
        if is_marked {
            text = format!("«{text}»");
        }
        let mut inner = term;
        for (level, around) in context.into_iter().enumerate() {
            let room = width.saturating_sub(text::width(&text) + 7);
            let whole = around.plug(inner.clone());
            if room < 3 || level >= CONTEXT {
                return format!("… {text} …");
            }
            let beside = |other: &Term| self.brief(other, (room / 2).max(1));
            text = match &around.hole {
                Hole::Left(argument) => applied(&inner, &text, argument, &beside(argument)),
                Hole::Right(function) => applied(function, &beside(function), &inner, &text),
                Hole::Body(binder) => {
                    let Binding(opening, sign) = Binding::of(&self.program);
                    format!("{opening}{}{sign}{text}", binder.spelling(&self.program.tree))
                }
            };
            inner = whole;
        }
        text
    }

    /// A term cut to a width, in such a way that an application keeps some of both its sides.
    pub(super) fn brief(&self, term: &Term, width: usize) -> String {
        let text = self.written(term, None, width);
        match term.shape() {
            Shape::App(left, right) if text.ends_with('…') && width >= 20 => {
                let argument = self.brief(right, (width - 5) / 2);
                let function =
                    text::balanced(&self.written(left, None, width), width - 5 - text::width(&argument).min(width / 2));
                applied(left, &function, right, &argument)
            }
            _ => text::balanced(&text, width),
        }
    }

    /// `⟨E, e⟩`, or just `e` on the substitution machine.
    pub(super) fn with_env(&self, term: String, width: usize) -> String {
        if !self.reducer.has_environment() {
            return term;
        }
        let room = width.saturating_sub(text::width(&term) + 6).max(width / 3);
        let entry = |(name, value): &(Name, Term)| {
            format!("({}, {})", name.spelling(&self.program.tree), self.written(value, None, room))
        };
        let entries: Vec<String> = self.env.iter().rev().take((room / 6 + 1).min(200)).map(entry).collect();
        format!("⟨[{}], {term}⟩", text::clip(&entries.join(", "), room))
    }

    pub(super) fn line(&self, width: usize) -> String {
        let room = if self.reducer.has_environment() { width / 3 * 2 } else { width };
        let term = self.near(&self.focus, self.context.iter().rev(), false, room);
        self.with_env(term, width)
    }
}

/// An application from the texts of its sides, with the brackets that they need.
fn applied(left: &Term, function: &str, right: &Term, argument: &str) -> String {
    let function = if matches!(left.shape(), Shape::Fn(..)) { format!("({function})") } else { function.to_owned() };
    if matches!(right.shape(), Shape::Fn(..) | Shape::App(..)) {
        format!("{function} ({argument})")
    } else {
        format!("{function} {argument}")
    }
}
