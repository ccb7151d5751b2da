//! Reads the expressions with metavariables in a rules file: both sides of an equation, and what a rule is about.

use crate::forms::token::{Dialect, Token, scan};
use crate::forms::{
    self, ByHand, Category, FormId, Grammar, Head, Metavariable, OnlyTheTable, PhraseId, Phrases, Piece, Sort, Style,
    Words,
};
use crate::rules::inference::{Fragment, Line};
use crate::rules::lines::around;
use crate::rules::notation::Notation;
use crate::rules::{Base, Code, Equation, Slot, Template, family};
use crate::syntax::{Diagnostic, Severity, Source, Span, intern, nearest};
use std::ops::ControlFlow;

/// Of one form, pattern or term. It bounds every recursion over them.
pub const MAX_TOKENS: usize = 300;

pub type Read<T> = Result<T, Diagnostic>;

/// One declaration or rule, as far as it has been read.
pub struct Reader<'a> {
    pub source: &'a Source,
    pub title: &'a str,
    pub base: &'a Base,
    pub grammar: &'a Grammar,
    pub notation: &'a Notation,
    pub phrases: Phrases,
    /// Those that are known so far.
    pub metavariables: Vec<Metavariable>,
    fresh: Vec<String>,
}

impl<'a> Reader<'a> {
    pub fn new(
        source: &'a Source,
        title: &'a str,
        base: &'a Base,
        grammar: &'a Grammar,
        notation: &'a Notation,
    ) -> Reader<'a> {
        let (phrases, metavariables, fresh) = Default::default();
        Reader { source, title, base, grammar, notation, phrases, metavariables, fresh }
    }

    fn grammar_of(&self, dialect: Dialect) -> &'a Grammar {
        if dialect == Dialect::Term { &self.notation.grammar } else { self.grammar }
    }

    pub fn tokens(&self, span: Span, dialect: Dialect) -> Read<Vec<Token<'a>>> {
        let tokens = scan(self.source.slice(span), span.start, dialect, Some(&self.grammar_of(dialect).signs));
        check_length(&tokens)?;
        Ok(tokens)
    }

    pub fn parse(&mut self, span: Span, dialect: Dialect, names: &[&str]) -> Read<PhraseId> {
        let tokens = self.tokens(span, dialect)?;
        let by_hand: &dyn ByHand = if dialect == Dialect::Term { &OnlyTheTable } else { self.base };
        let words = Words { dialect, names, title: self.title, has_file: true, by_hand };
        forms::parse(self.grammar_of(dialect), words, Category::Expression, &tokens, span, &mut self.phrases)
    }

    /// The parts of a form in a piece of program, each with whether it is a type.
    fn parts_of(&self, form: FormId, id: PhraseId) -> Vec<(PhraseId, bool)> {
        let phrase = &self.phrases[id];
        let sorts = self.grammar.form(form).sorts_for(phrase.parts.len());
        phrase.parts.iter().zip(sorts).map(|(&part, sort)| (part, sort == Sort::Type)).collect()
    }

    pub fn slot_of(&self, metavariable: &Metavariable) -> Option<Slot> {
        self.metavariables.iter().position(|known| known == metavariable)
    }

    /// Its slot, which is a new one if it was not known.
    pub fn learn(&mut self, metavariable: Metavariable) -> Slot {
        self.slot_of(&metavariable).unwrap_or_else(|| {
            self.metavariables.push(metavariable);
            self.metavariables.len() - 1
        })
    }

    /// An expression to be matched. Its metavariables become known.
    pub fn pattern(&mut self, id: PhraseId) -> Read<Template> {
        self.pattern_of(id, false)
    }

    fn pattern_of(&mut self, id: PhraseId, is_type: bool) -> Read<Template> {
        let phrase = self.phrases[id].clone();
        let word = match &phrase.head {
            Head::Number(number) => return Ok(Template::Number(number.clone())),
            Head::Form(form) => {
                let parts = self.parts_of(*form, id).into_iter().map(|(part, is_type)| self.pattern_of(part, is_type));
                return Ok(Template::Form(*form, parts.collect::<Read<_>>()?));
            }
            Head::Word(word) | Head::Fresh(word, _) => word,
        };
        match Metavariable::read(word) {
            Some(metavariable) => {
                let sort = syntactic(&metavariable, phrase.span, is_type)?;
                Ok(Template::Hole(self.learn(metavariable), sort))
            }
            None if &**word == "_" => Ok(Template::Any),
            None => {
                let keywords = self.grammar.keywords.iter().map(String::as_str);
                let cure = match nearest(word, keywords) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => "declare its form with `syntax`, or write `x` for any name".to_owned(),
                };
                let message = format!("`{word}` is no metavariable, and no word of {}", self.title);
                Err(Diagnostic::error(phrase.span, message).help(cure))
            }
        }
    }

    /// An expression to be made from what is known. `names` are those that it binds itself.
    fn replacement(&mut self, id: PhraseId, names: &[&str], is_type: bool) -> Read<Template> {
        let phrase = self.phrases[id].clone();
        let word = match &phrase.head {
            Head::Number(number) => return Ok(Template::Number(number.clone())),
            Head::Form(form) => {
                let parts =
                    self.parts_of(*form, id).into_iter().map(|(part, is_type)| self.replacement(part, names, is_type));
                return Ok(Template::Form(*form, parts.collect::<Read<_>>()?));
            }
            Head::Word(word) | Head::Fresh(word, _) => &**word,
        };
        let metavariable = Metavariable::read(word).filter(|it| it.sort == Sort::Name || !names.contains(&word));
        if let Some(metavariable) = &metavariable {
            let sort = syntactic(metavariable, phrase.span, is_type)?;
            match self.slot_of(metavariable) {
                Some(slot) => return Ok(Template::Hole(slot, sort)),
                None if sort == Sort::Name => {}
                None => {
                    return Err(Diagnostic::error(phrase.span, format!("`{word}` is not on the left"))
                        .help("the right side can use only the left side's metavariables, and fresh names"));
                }
            }
        } else if is_type {
            return Err(Diagnostic::error(phrase.span, "the right side needs a type here")
                .help("write one, or a `τ` that the left side has"));
        } else if family::soft_words(self.base).contains(&word) && !names.contains(&word) {
            let form = family::form_with(word).unwrap_or(word);
            return Err(Diagnostic::error(phrase.span, format!("{} has no `{word}`", self.title))
                .help(format!("add `syntax {form}`, with a rule or sugar for it")));
        }
        let shown = format!("{}′", metavariable.map_or_else(|| word.to_owned(), |it| it.name));
        let index = self.fresh.iter().position(|known| *known == shown).unwrap_or(self.fresh.len());
        if index == self.fresh.len() {
            self.fresh.push(shown);
        }
        Ok(Template::Fresh(index))
    }

    /// `verb` joins its sides in the citation.
    pub fn equation(mut self, span: Span, verb: &str) -> Read<Equation> {
        let text = self.source.slice(span);
        let Some((at, arrow)) = ["~>", "⇝", "↝"].iter().find_map(|arrow| Some((text.find(arrow)?, arrow))) else {
            return Err(Diagnostic::error(span, "this has no `~>`").help("write `LEFT ~> RIGHT`"));
        };
        let (left_span, right_span) = around(self.source, span, at, arrow.len());
        let left_phrase = self.parse(left_span, Dialect::Pattern, &[])?;
        let left = self.pattern(left_phrase)?;
        // `val n = e; n` binds a name, whatever its letter.
        let tokens = self.tokens(right_span, Dialect::Pattern)?;
        let is_free = |word: &str| match Metavariable::read(word) {
            Some(metavariable) => {
                !matches!(metavariable.sort, Sort::Expression | Sort::Type) && self.slot_of(&metavariable).is_none()
            }
            None => !self.grammar.is_keyword(word),
        };
        let names = family::bound_words(&tokens, is_free);
        let right_phrase = self.parse(right_span, Dialect::Pattern, &names)?;
        let right = self.replacement(right_phrase, &names, false)?;
        let [left_text, right_text] = [left_phrase, right_phrase]
            .map(|side| self.line(side, Dialect::Pattern).filled(None, &|slot| self.metavariables[slot].name.clone()));
        Ok(Equation {
            left,
            right,

            text: format!("{left_text} ~> {right_text}"),
            citation: intern(&format!("{left_text} {verb} {right_text}")),
            fresh: self.fresh,
            span: Some(span),
        })
    }

    pub fn metavariable(&self, id: PhraseId) -> Option<Metavariable> {
        if let Head::Word(word) = &self.phrases[id].head { Metavariable::read(word) } else { None }
    }

    /// Whether all of its metavariables are.
    pub fn is_known(&self, id: PhraseId) -> bool {
        let phrase = &self.phrases[id];
        match self.metavariable(id) {
            Some(metavariable) => self.slot_of(&metavariable).is_some(),
            None => phrase.head != Head::Word("_".into()) && phrase.parts.iter().all(|&part| self.is_known(part)),
        }
    }

    pub fn not_known(&self, metavariable: &Metavariable, span: Span) -> Diagnostic {
        let alike = self.metavariables.iter().filter(|known| known.sort.may_be(metavariable.sort));
        let alike: Vec<String> = alike.map(|known| format!("`{}`", known.name)).collect();
        let known = match &alike[..] {
            [] => String::new(),
            names => format!("; known so far: {}", names.join(", ")),
        };
        Diagnostic::error(span, format!("`{}` is used before it is known", metavariable.name))
            .help(format!("premises run in the order written, so one before this must give it{known}"))
    }

    /// What a premise is about. `whole` is the conclusion's expression.
    pub fn code(&mut self, id: PhraseId, whole: Option<&Template>) -> Read<Code> {
        let (known, span) = (self.metavariables.len(), self.phrases[id].span);
        let template = self.pattern(id)?;
        if let Some(unknown) = self.metavariables.split_off(known).first() {
            return Err(self.not_known(unknown, span));
        }
        let is_name = |part: &Template| *part == template && matches!(part, Template::Hole(_, Sort::Name));
        let argument = match whole {
            Some(Template::Form(form, parts)) => {
                let mut holes = self.grammar.form(*form).sorts_for(parts.len()).zip(parts);
                holes.position(|(sort, part)| sort == Sort::Expression && is_name(part))
            }
            _ => None,
        };
        match (&template, argument) {
            (&Template::Hole(slot, Sort::Expression), _) => Ok(Code::Known(slot)),
            _ if whole == Some(&template) => Ok(Code::Whole),
            (_, Some(hole)) => Ok(Code::Operand(hole)),
            _ => {
                Err(Diagnostic::error(span, "a premise is about a piece of the program, and this is a new expression")
                    .help("write an `e` metavariable, or the conclusion's whole expression; `sugar` makes new ones"))
            }
        }
    }

    /// The expression of a judgment. More than a metavariable is the conclusion's whole expression.
    pub fn code_line(&self, code: PhraseId, is_conclusion: bool) -> Line {
        let line = self.line(code, Dialect::Pattern);
        if is_conclusion || line.0.len() > 1 { Line(vec![Fragment::Subject(line)]) } else { line }
    }

    /// A phrase in the paper's symbols, once its metavariables are known.
    pub fn line(&self, root: PhraseId, dialect: Dialect) -> Line {
        let shape = |id: PhraseId| self.phrases.shape(id);
        let mut line = Line::default();
        forms::print(self.grammar_of(dialect), Style::Paper, root, shape, |piece| {
            match piece {
                Piece::Text(text) => line.push(text),
                Piece::Break => line.push(" "),
                Piece::Leaf(id) => line.0.push(self.leaf(id, dialect)),
            }
            ControlFlow::Continue(())
        });
        line
    }

    fn leaf(&self, id: PhraseId, dialect: Dialect) -> Fragment {
        match &self.phrases[id].head {
            Head::Word(word) if &**word == "empty" && dialect == Dialect::Term => Fragment::Text("∅".to_owned()),
            Head::Word(word) | Head::Fresh(word, _) => {
                match Metavariable::read(word).and_then(|it| self.slot_of(&it)) {
                    Some(slot) => Fragment::Metavariable(slot),
                    None => Fragment::Text(word.to_string()),
                }
            }
            Head::Number(number) => Fragment::Text(number.to_string()),
            Head::Form(_) => Fragment::Text(String::new()),
        }
    }
}

pub fn check_length(tokens: &[Token]) -> Read<()> {
    match tokens.get(MAX_TOKENS) {
        Some(token) => Err(Diagnostic::new(Severity::Limit, "this has more than the limit of 300 words and signs")
            .mark(token.span, "")
            .help("divide it, with a premise `A = B` or with another piece of sugar")),
        None => Ok(()),
    }
}

/// The sort of a metavariable that stands in an expression.
fn syntactic(metavariable: &Metavariable, span: Span, is_type: bool) -> Read<Sort> {
    let Metavariable { sort, name } = metavariable;
    let is_code = matches!(sort, Sort::Expression | Sort::Name | Sort::Number | Sort::Boolean);
    if if is_type { *sort == Sort::Type } else { is_code } {
        return Ok(*sort);
    }
    Err(Diagnostic::error(span, format!("`{name}` is {}, and this is a piece of program", sort.described()))
        .help("write `e` for an expression, `x` for a name, or `n` or `b` for a literal"))
}
