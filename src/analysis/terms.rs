//! Makes the prover's terms of a program's expressions and types, and notes where each is in the text.

use crate::forms::Literal;
use crate::forms::sorted::SortId;
use crate::lang::{Outline, Outlining, Program};
use crate::prover::{Abbreviations, Calculus, Places, Shape, Term};
use crate::rules::definition::{Grammar, INTEGER_SORT, SortKind, sequences};
use crate::syntax::{Binary, Kind, Mention, NodeId, Operand, Span, Symbol, Tree, TypeId, nested, parse_integer};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How the forms of a language's parser are found among those of a definition.
pub struct Bridge {
    /// By form of the parser's, if it is of the FAE family.
    skeletons: Vec<String>,
    /// By sort and skeleton: the place of that alternative among the sort's.
    alternatives: Vec<FxHashMap<String, usize>>,
    pub expressions: SortId,
}

pub struct Terms<'a> {
    calculus: &'a Calculus,
    bridge: &'a Bridge,
    outlining: Outlining<'a>,
    outline: fn(&Outlining, Operand) -> Outline,
    pub places: Places,
    /// Sugar may use an expression twice.
    made: FxHashMap<NodeId, Term>,
    /// It has them only in a person's work, where a name is known only by its spelling.
    pub abbreviations: Option<Abbreviations<'a>>,
}

impl Bridge {
    pub fn new(grammar: &Grammar, skeletons: Vec<String>, expressions: SortId) -> Bridge {
        let of_sort = |sort: SortId| {
            let alternatives = grammar.sorts[sort].alternatives.iter().enumerate().rev();
            alternatives.map(|(place, it)| (grammar.skeleton(&grammar.forms[it.form].pieces), place)).collect()
        };
        Bridge { skeletons, alternatives: (0..grammar.sorts.len()).map(of_sort).collect(), expressions }
    }
}

/// For each name, the places where it is assigned to or passed by reference.
fn assignments(tree: &Tree) -> FxHashMap<Symbol, Vec<Span>> {
    let mut assigned: FxHashMap<Symbol, Vec<Span>> = FxHashMap::default();
    for node in tree.nodes() {
        let target = match &tree[node] {
            Kind::Call(call) if call.shares => &tree[call.args[0]],
            Kind::Assign { target, .. } => &Kind::Name(target.name),
            _ => continue,
        };
        if let &Kind::Name(name) = target {
            assigned.entry(name).or_default().push(tree.span(node));
        }
    }
    assigned
}

impl<'a> Terms<'a> {
    /// The tree is the program's, or that of the type which it claims.
    pub fn new(calculus: &'a Calculus, bridge: &'a Bridge, program: &Rc<Program>, tree: &'a Tree) -> Terms<'a> {
        let Some(outline) = program.language.outline else { unreachable!("the prover can follow its rules") };
        let facts = &program.language.facts;
        let outlining = Outlining { tree, facts, skeletons: &bridge.skeletons, assigned: assignments(tree) };
        let (places, made) = (Places::new(program.clone()), FxHashMap::default());
        Terms { calculus, bridge, outlining, outline, places, made, abbreviations: None }
    }

    fn expressions(&self) -> SortId {
        self.bridge.expressions
    }

    fn types(&self) -> SortId {
        self.calculus.type_sort().unwrap_or_default()
    }

    pub fn expression(&mut self, node: NodeId) -> Term {
        self.term(Outline::Inner(Operand::Code(node)), self.expressions(), Span::default())
    }

    pub fn of_type(&mut self, annotation: TypeId) -> Term {
        self.term(Outline::Inner(Operand::Type(annotation)), self.types(), Span::default())
    }

    pub fn variable(&mut self, name: Symbol) -> Term {
        self.name(name, self.expressions())
    }

    pub fn type_name(&mut self, name: Mention) -> Term {
        self.term(Outline::Name(name.name, Some(name.span)), self.types(), name.span)
    }

    pub fn word(&self, word: &str) -> Term {
        let form = self.calculus.grammar().atom(word);
        form.map_or_else(|| self.unknown(self.types()), |form| self.calculus.form(form, Default::default()))
    }

    /// A term of a sort that no rule is for.
    fn unknown(&self, sort: SortId) -> Term {
        self.calculus.leaf(sort, Shape::Name(sort, "?".into()))
    }

    /// A name that sugar has made has the spelling of others, so it gets a mark that no program can write.
    fn name(&self, name: Symbol, sort: SortId) -> Term {
        let (grammar, tree) = (self.calculus.grammar(), self.outlining.tree);
        let is_of_names =
            |&own: &SortId| matches!(grammar.sorts[own].kind, SortKind::Name) && grammar.is_within(own, sort);
        let text = if self.abbreviations.is_some() {
            tree[name].replace('\'', "′")
        } else if tree.symbol(&tree[name]) != Some(name) {
            format!("{}′{}", &tree[name], name.0)
        } else {
            tree[name].to_owned()
        };
        (0..grammar.sorts.len())
            .find(is_of_names)
            .map_or_else(|| self.unknown(sort), |own| self.calculus.name(own, &text))
    }

    /// `around` is the place of what it is a part of.
    pub fn term(&mut self, outline: Outline, sort: SortId, around: Span) -> Term {
        let (tree, calculus) = (self.outlining.tree, self.calculus);
        let (outline, span, node) = match outline {
            Outline::Inner(Operand::Code(node)) if self.made.contains_key(&node) => return self.made[&node].clone(),
            Outline::Inner(Operand::Code(node)) if self.abbreviations.is_some() && self.is_minus_one(node) => {
                return calculus.integer(-1);
            }
            Outline::Inner(operand) => match (operand, (self.outline)(&self.outlining, operand)) {
                (Operand::Code(node), outline) => (outline, tree.span(node), Some(node)),
                (Operand::Type(annotation), outline) => (outline, tree.annotation_span(annotation), None),
                (Operand::Name(..), outline) => (outline, around, None),
            },
            outline => (outline, around, None),
        };
        let (term, span) = match outline {
            Outline::Name(name, own) => {
                let meanings = if sort == self.expressions() { self.abbreviations } else { None };
                if let Some(meaning) = meanings.and_then(|meanings| meanings(&tree[name])) {
                    return meaning;
                }
                (self.name(name, sort), own.unwrap_or(span))
            }
            Outline::Form(..) if matches!(calculus.grammar().sorts[sort].kind, SortKind::Name) => {
                (calculus.name(sort, &self.as_one_word(outline)), span)
            }
            Outline::Number(Literal::Small(number)) => (calculus.integer(number), span),
            Outline::Number(number) => (calculus.big(&parse_integer(&number.to_string()).unwrap_or_default()), span),
            Outline::Form(skeleton, parts) => (nested(|| self.form(skeleton, parts, sort, span)), span),
            Outline::Inner(_) => unreachable!("a language looks into the piece that it is given"),
        };
        // A number in a hole that only takes numbers is no expression.
        let node = if sort == INTEGER_SORT { None } else { node };
        self.places.add(&term, span, node);
        self.made.extend(node.map(|node| (node, term.clone())));
        term
    }

    /// Sugar for `-e` has the number -1 in it, so a work has no other way to write that number.
    fn is_minus_one(&self, node: NodeId) -> bool {
        let (program, tree) = (&self.places.program, self.outlining.tree);
        matches!(tree[node], Kind::Binary(Binary::Mul, ..)) && program.source.slice(tree.span(node)) == "-1"
    }

    /// A type, for rules that never look into one.
    fn as_one_word(&self, outline: Outline) -> String {
        match outline {
            Outline::Inner(operand) => nested(|| self.as_one_word((self.outline)(&self.outlining, operand))),
            Outline::Name(name, _) => self.outlining.tree[name].to_owned(),
            Outline::Number(number) => number.to_string(),
            Outline::Form(skeleton, parts) if parts.is_empty() => skeleton,
            Outline::Form(skeleton, parts) => {
                let parts: Vec<String> = parts.into_iter().map(|part| self.as_one_word(part)).collect();
                format!("{skeleton}({})", parts.join(", "))
            }
        }
    }

    fn form(&mut self, skeleton: String, parts: Vec<Outline>, sort: SortId, span: Span) -> Term {
        let (calculus, grammar) = (self.calculus, self.calculus.grammar());
        let Some(&place) = self.bridge.alternatives[sort].get(&skeleton) else { return self.unknown(sort) };
        let alternative = &grammar.sorts[sort].alternatives[place];
        let form = &grammar.forms[alternative.form];
        let columns = sequences(&form.pieces).next().unwrap_or(0..0);
        let Some(in_sequence) = (parts.len() + columns.len()).checked_sub(alternative.parts.len()) else {
            return self.unknown(sort);
        };
        let mut items = vec![Vec::new(); alternative.parts.len()];
        for (index, part) in parts.into_iter().enumerate() {
            let column = match index.checked_sub(columns.start) {
                Some(past) if past < in_sequence => columns.start + past % columns.len().max(1),
                Some(_) => index + columns.len() - in_sequence,
                None => index,
            };
            items[column].push(self.term(part, alternative.parts[column].sorts()[0], span));
        }
        let part = |(column, mut items): (usize, Vec<Term>)| match items.pop_if(|_| !columns.contains(&column)) {
            Some(only) => only,
            None => calculus.list(items.into()),
        };
        let parts: Vec<Term> = items.into_iter().enumerate().map(part).collect();
        let Some(alias) = &form.means else { return calculus.form(alternative.form, parts.into()) };
        let meant = |&(own, is_item): &(usize, bool)| {
            if is_item { calculus.list(parts[own..=own].into()) } else { parts[own].clone() }
        };
        calculus.form(alias.form, alias.parts.iter().map(meant).collect())
    }
}
