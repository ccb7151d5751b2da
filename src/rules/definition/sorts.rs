//! Reads the declarations of sorts, with their alternatives and their binders.

use super::grammar::{Alias, MapSort, Part, Piece, Sort, SortKind, Written, sequences, unspaced};
use super::grammar::{Alternative, Atom, Binder, Form, Grammar, HOLE_FORM, HOLE_SORT, INTEGER_SORT, MOST_SORTS};
use super::metavariable::Metavariable;
use super::outline::Declaration;
use super::shape::{Shape, expansions, span_of};
use crate::forms::sorted::{Class, ELLIPSIS, HOLE, SortId, Word, scan};
use crate::syntax::{Diagnostic, Severity, Source, Span, parse_integer};

type Read<T> = Result<T, Diagnostic>;

/// The words that may follow an alternative, each with what it says of that.
const CLAUSES: [&str; 3] = ["binds", "means", "unordered"];

/// The words of a declaration of a sort, before its sign and after it.
pub struct Sides {
    roots: Vec<Word>,
    body: Vec<Word>,
    whole: Span,
}

impl Sort {
    fn new(roots: Vec<String>, kind: SortKind) -> Sort {
        Sort { roots, kind, alternatives: vec![], supersorts: 0, is_context: false }
    }
}

impl Grammar {
    /// With only the hole and the integers.
    pub fn new() -> Grammar {
        let mut grammar = Grammar::default();
        let pieces = vec![Piece::Terminal(grammar.terminals.declare(HOLE))];
        grammar.forms.push(Form { pieces, text: HOLE.to_owned(), ..Form::default() });
        grammar.sorts = vec![Sort::new(vec![], SortKind::Terms), Sort::new(vec![], SortKind::Integer)];
        grammar.sorts[HOLE_SORT].alternatives.push(Alternative { form: HOLE_FORM, parts: vec![] });
        grammar
    }

    fn sort_with_root(&self, root: &str) -> Option<SortId> {
        self.sorts.iter().position(|sort| sort.roots.iter().any(|known| known == root))
    }

    pub fn sort_of(&self, word: Option<&Word>, otherwise: Span) -> Read<SortId> {
        let sort = word.and_then(|word| Metavariable::read(word, self)).map(|it| it.sort);
        sort.ok_or_else(|| {
            let message = word.map_or("a sort is missing here".to_owned(), |it| format!("`{}` is no sort", it.text));
            let cure = "write the root of a metavariable, which a line such as `x : name` or `e ::= …` declares";
            Diagnostic::error(word.map_or(otherwise, |word| word.span), message).help(cure)
        })
    }
}

impl Sides {
    pub fn of(source: &Source, declaration: &Declaration, sign: &str) -> Sides {
        let (whole, text) = (declaration.whole, source.slice(declaration.whole));
        let at = text.find(sign).unwrap_or(0);
        let mut roots = scan(&text[..at], whole.start, None);
        roots.retain(|word| word.text != ",");
        Sides { roots, body: scan(&text[at + sign.len()..], whole.start + (at + sign.len()) as u32, None), whole }
    }

    /// Whether it adds to a sort that is declared elsewhere.
    pub fn is_addition(&self) -> bool {
        self.body.first().is_some_and(|word| word.text == ELLIPSIS)
            && self.body.get(1).is_none_or(|word| word.text == "|")
    }

    /// Makes its roots known, so that any declaration can use them.
    pub fn declare_roots(&self, is_built_in: bool, grammar: &mut Grammar) -> Read<()> {
        let is_root = |word: &&Word| word.class == Class::Word && word.text.chars().all(char::is_alphabetic);
        if self.roots.is_empty() || self.roots.iter().filter(is_root).count() < self.roots.len() {
            let error = Diagnostic::error(
                span_of(&self.roots, self.whole),
                "a sort is named by the roots of its metavariables",
            );
            return Err(error.help("write letters without an index, as in `e ::= …` or `x, y : name`"));
        }
        if let Some(twice) = self.roots.iter().find(|word| grammar.sort_with_root(&word.text).is_some()) {
            let cure = format!("to add to it, write `{} ::= … | MORE`; else choose another root", twice.text);
            return Err(Diagnostic::error(twice.span, format!("`{}` is declared twice", twice.text)).help(cure));
        }
        let roots = self.roots.iter().map(|word| word.text.clone()).collect();
        let kind = match self.body.first().map(|word| word.text.as_str()) {
            Some("integer") if is_built_in => {
                grammar.sorts[INTEGER_SORT].roots.extend(roots);
                return Ok(());
            }
            Some("name") if is_built_in => SortKind::Name,
            Some("location") if is_built_in => SortKind::Location,
            _ => SortKind::Terms,
        };
        if grammar.sorts.len() == MOST_SORTS {
            return Err(Diagnostic::new(Severity::Limit, "a definition may have 62 sorts at most").mark(self.whole, ""));
        }
        grammar.sorts.push(Sort::new(roots, kind));
        Ok(())
    }

    pub fn sort(&self, grammar: &Grammar) -> Read<SortId> {
        grammar.sort_of(self.roots.first(), self.whole)
    }

    /// The words of each alternative. A `|` between spaces parts them.
    pub fn alternatives(&self) -> Vec<&[Word]> {
        let is_bar = |at: usize| {
            let (word, next) = (&self.body[at], self.body.get(at + 1));
            word.class == Class::Sign
                && word.text == "|"
                && (at == 0 || word.is_spaced)
                && next.is_none_or(|it| it.is_spaced)
        };
        let bars = (0..self.body.len()).filter(|&at| is_bar(at)).chain([self.body.len()]);
        let rows = bars.scan(0, |start, bar| Some(&self.body[std::mem::replace(start, bar + 1)..bar]));
        rows.skip(usize::from(self.is_addition())).filter(|row| !row.is_empty()).collect()
    }

    /// Adds its alternatives to its sort. Returns the sorts that are alternatives by themselves.
    pub fn read_terms(&self, source: &Source, grammar: &mut Grammar) -> Read<Vec<SortId>> {
        let (sort, mut included) = (self.sort(grammar)?, Vec::new());
        match grammar.sorts[sort].kind {
            SortKind::Signs(_) => return Ok(included),
            SortKind::Terms => {}
            _ => {
                return Err(
                    Diagnostic::error(self.whole, "a built-in sort has no alternatives").help("declare another sort")
                );
            }
        }
        for row in self.alternatives() {
            let starts_clause = |word: &Word| word.class == Class::Word && CLAUSES.contains(&&*word.text);
            let (written, clauses) = row.split_at(row.iter().position(starts_clause).unwrap_or(row.len()));
            let text = source.slice(span_of(written, self.whole)).split_whitespace().collect::<Vec<_>>().join(" ");
            let is_empty = matches!(written, [only] if only.text == "ε" && Metavariable::read(only, grammar).is_none());
            for words in expansions(vec![if is_empty { vec![] } else { written.to_vec() }], grammar) {
                let mut shape = Shape::read(&words[0], grammar, false)?;
                let is_brackets = matches!(&words[0][..], [open, _, close] if open.text == "(" && close.text == ")");
                match shape.lone_sort() {
                    Some(other) => included.push(other),
                    // Round brackets group anyway.
                    None if is_brackets && shape.parts == [Part::One(sort)] => {}
                    None => {
                        let mut form = Form::default();
                        for clause in clauses.chunk_by(|_, next| !starts_clause(next)) {
                            read_clause(clause, &shape, &mut form, grammar)?;
                        }
                        if grammar.sorts[sort].is_context {
                            shape.join_sequences();
                        }
                        form.text = if words[0].iter().any(|it| it.class == Class::Quoted) {
                            spelled(&words[0])
                        } else {
                            text.clone()
                        };
                        add_alternative(sort, shape, form, grammar);
                    }
                }
            }
        }
        Ok(included)
    }

    /// `map x to v`, and then perhaps `default 0` and `written Γ, x : T`.
    pub fn read_map(&self, grammar: &mut Grammar) -> Read<()> {
        if self.body[0].text != "map" {
            return Ok(());
        }
        if self.body.get(2).is_none_or(|word| word.text != "to") {
            return Err(Diagnostic::error(self.whole, "a map has a sort of keys and a sort of values")
                .help("write `σ : map x to v`"));
        }
        let (key, value) =
            (grammar.sort_of(self.body.get(1), self.whole)?, grammar.sort_of(self.body.get(3), self.whole)?);
        let mut map = MapSort { key, value, default: None, written: None };
        let is_option = |word: &Word| matches!(&*word.text, "default" | "written");
        for option in self.body[4..].chunk_by(|_, next| !is_option(next)) {
            let span = span_of(option, self.whole);
            match &*option[0].text {
                "default" => map.default = Some(atom(&option[1..], grammar, span)?),
                "written" => map.written = Some(written(Shape::read(&option[1..], grammar, false)?, span)?),
                _ => {
                    return Err(Diagnostic::error(span, "this is no option of a map")
                        .help("write `default 0` or `written Γ, x : T`"));
                }
            }
        }
        let sort = self.sort(grammar)?;
        grammar.sorts[sort].kind = SortKind::Map(map);
        Ok(())
    }
}

/// Some words with the spaces that they had.
pub fn spelled(words: &[Word]) -> String {
    let spaced = |word: &Word| format!("{}{}", if word.is_spaced { " " } else { "" }, word.text);
    words.iter().map(spaced).collect::<String>().trim().to_owned()
}

/// `declared` has what the alternative's clauses say of its form.
fn add_alternative(sort: SortId, shape: Shape, declared: Form, grammar: &mut Grammar) {
    let form = grammar.form_like(&shape.pieces).unwrap_or_else(|| {
        grammar.forms.push(Form { pieces: shape.pieces, text: declared.text, ..Form::default() });
        grammar.forms.len() - 1
    });
    let own = &mut grammar.forms[form];
    if !declared.binders.is_empty() {
        own.binders = declared.binders;
    }
    own.is_unordered |= declared.is_unordered;
    own.means = declared.means.or(own.means.take());
    grammar.sorts[sort].alternatives.push(Alternative { form, parts: shape.parts });
}

fn read_clause(clause: &[Word], shape: &Shape, form: &mut Form, grammar: &mut Grammar) -> Read<()> {
    let (rest, whole) = (&clause[1..], span_of(clause, clause[0].span));
    match &*clause[0].text {
        "binds" => form.binders.extend(binders(rest, shape, grammar, whole)?),
        "means" => form.means = Some(alias(rest, shape, grammar, whole)?),
        _ => form.is_unordered = true,
    }
    Ok(())
}

/// `(τ₁) → τ₂`, after the spelling `τ₁ → τ₂`.
fn alias(words: &[Word], spelling: &Shape, grammar: &mut Grammar, whole: Span) -> Read<Alias> {
    let meant = Shape::read(words, grammar, true)?;
    let is_meant = |form: &Form| grammar.skeleton(&form.pieces) == grammar.skeleton(&meant.pieces);
    let alias = || {
        let form = grammar.forms.iter().position(|form| form.means.is_none() && is_meant(form))?;
        let is_in_sequence = |part: usize| sequences(&grammar.forms[form].pieces).any(|it| it.contains(&part));
        let part = |(index, name): (usize, &Option<Metavariable>)| {
            let own = spelling.names.iter().position(|it| it == name)?;
            let is_list = matches!(spelling.parts[own], Part::List(_));
            (is_in_sequence(index) || !is_list).then_some((own, is_in_sequence(index) && !is_list))
        };
        let parts: Vec<_> = meant.names.iter().enumerate().map(part).collect::<Option<_>>()?;
        let is_each_used = (0..spelling.parts.len()).all(|own| parts.iter().any(|it| it.0 == own));
        (is_each_used && parts.len() == spelling.parts.len()).then_some(Alias { form, parts })
    };
    alias().filter(|it| unspaced(&grammar.forms[it.form].pieces) != unspaced(&spelling.pieces)).ok_or_else(|| {
        Diagnostic::error(whole, "`means` is followed by one earlier form, with the same metavariables")
            .help("as in `τ₁ => τ₂   means τ₁ → τ₂`")
    })
}

/// `x in e`, `f, x in e` or `f in e₁, e₂`. Several such may have `and` between them.
fn binders(clause: &[Word], shape: &Shape, grammar: &Grammar, whole: Span) -> Read<Vec<Binder>> {
    let malformed =
        || Diagnostic::error(span_of(clause, whole), "this says nothing that `binds` can").help("write `binds x in e`");
    let parts = |words: &[Word]| {
        let names = words.iter().filter(|word| !matches!(&*word.text, "," | "and" | ELLIPSIS));
        let mut parts = names.map(|word| shape.part_named(word, grammar)).collect::<Read<Vec<_>>>()?;
        parts.dedup();
        if parts.is_empty() { Err(malformed()) } else { Ok(parts) }
    };
    let is_in = |word: &Word| word.text == "in";
    let has_several = clause.iter().filter(|word| is_in(word)).count() > 1;
    let mut binders = Vec::new();
    for words in clause.split(|word| has_several && word.text == "and") {
        let at = words.iter().position(is_in).ok_or_else(malformed)?;
        let scope = parts(&words[at + 1..])?;
        for part in parts(&words[..at])? {
            if !matches!(grammar.sorts[shape.parts[part].sorts()[0]].kind, SortKind::Name) {
                return Err(Diagnostic::error(span_of(&words[..at], whole), "only a name can be bound")
                    .help("write `binds x in e`, where `x : name`"));
            }
            binders.push(Binder { part, scope: scope.clone() });
        }
    }
    Ok(binders)
}

fn atom(words: &[Word], grammar: &Grammar, span: Span) -> Read<Atom> {
    let text: String = words.iter().map(|word| word.text.as_str()).collect();
    let is_number = !text.is_empty() && text.trim_start_matches('-').chars().all(|c| c.is_ascii_digit());
    let number = || if is_number { parse_integer(&text).map(Atom::Number) } else { None };
    grammar.atom(&text).map(Atom::Form).or_else(number).ok_or_else(|| {
        Diagnostic::error(span, "a default is a number or one word of the grammar").help("write `default 0`")
    })
}

fn written(shape: Shape, span: Span) -> Read<Written> {
    let stretches: Vec<&[Piece]> = shape.pieces.split(|piece| *piece == Piece::Hole).collect();
    match stretches[..] {
        [[], before, between, after] if !unspaced(before).is_empty() && !unspaced(between).is_empty() => {
            Ok(Written { before: before.to_vec(), between: between.to_vec(), after: after.to_vec() })
        }
        _ => Err(Diagnostic::error(span, "an update has the map, a key and a value, with signs between them")
            .help("write `written Γ, x : T` or `written Γ[x : τ]`")),
    }
}
