//! Reads a definition: a rules file that has its own grammar, judgments and rules.
//!
//! `outline.rs` parts each file into declarations and rules. The declarations make a [`Grammar`] (`sorts.rs`, `inclusion.rs`,
//! `judgments.rs`). From that come two parsers (`productions.rs`, `notation.rs`), one for rules and one for programs, and
//! `lowering.rs` turns what they find into the data of `rule.rs`.

mod complaint;
mod file;
mod grammar;
mod inclusion;
mod judgments;
mod label;
mod lowering;
mod metavariable;
mod notation;
mod outline;
mod parser;
mod productions;
mod rule;
mod rules;
mod shape;
mod sorts;

pub use file::{File, Mistake, base_named_in, in_ascii, source_of};
pub use grammar::{Alternative, Part, Piece, SortKind, Sorts, Stretch, parts_in};
pub use grammar::{Atom, Binder, Form, FormId, Grammar, HOLE_FORM, INTEGER_SORT, Judgment, JudgmentId, JudgmentKind};
pub use metavariable::lowered;
pub use rule::{
    Asked, Comparison, Expr, Fragment, Head, Opening, Operation, Premise, Question, Rule, Slot, Test, Variable,
};

use crate::forms::sorted::{Meeting, OperatorId, SortId, TerminalId, Terminals};
use crate::syntax::{Diagnostic, Source, Span, intern};
use file::Divided;
use judgments::Levels;
use lowering::Lowering;
use outline::{Declaration, Keyword};
use parser::{Parser, Wanted};
use rules::Reader;
use sorts::Sides;

type Loaded<T> = Result<T, Box<Mistake>>;

/// So many files may extend each other.
const MOST_FILES: usize = 16;

#[derive(Debug)]
pub struct Definition {
    pub title: &'static str,
    /// Its own, and then each that the one before extends.
    pub files: Vec<File>,
    pub grammar: Grammar,
    /// In the order in which they are tried.
    pub rules: Vec<Rule>,
    pub start: Option<Opening>,
    pub types: Option<Opening>,
    /// Each line of each declaration, those of its bases first.
    pub declarations: Vec<String>,
    programs: Parser,
}

impl Definition {
    /// `find` gives the file that a name after `extends` stands for, or says why there is none.
    pub fn load(file: File, find: &mut dyn FnMut(&str) -> Result<File, Diagnostic>) -> Loaded<Definition> {
        let mut files = vec![Divided::of(file)?];
        while let Some(last) = files.last()
            && let Some(name) = last.base
        {
            let base = find(last.source.slice(name)).map_err(|why| last.mistake(why.mark(name, "")))?;
            if files.len() == MOST_FILES || files.iter().any(|it| it.file.text == base.text) {
                let error = Diagnostic::error(name, "this leads back to itself, or through more than 16 files");
                return Err(last.mistake(error.help("one of the files must extend nothing; give it another name")));
            }
            files.push(Divided::of(base)?);
        }
        files.reverse();
        Definition::of(&files)
    }

    /// The base comes first.
    fn of(files: &[Divided]) -> Loaded<Definition> {
        let (grammar, own) = (read_grammar(files)?, &files[files.len() - 1]);
        if !grammar.judgments.iter().any(|it| it.is_derived() || it.kind == JudgmentKind::Function) {
            let error = Diagnostic::error(own.outline.declarations[0].whole, "this language has nothing to run");
            return Err(
                own.mistake(error.help("declare `step e → e′`, or a judgment such as `judgment e ⇓ v   finds v`"))
            );
        }
        let parser = Parser::for_rules(&grammar);
        let (mut rules, mut start, mut types) = (Vec::new(), None, None);
        for file in files {
            let reader = Reader { source: &file.source, grammar: &grammar, parser: &parser };
            let mut read = || {
                for declaration in &file.outline.declarations {
                    match declaration.keyword {
                        Keyword::Function => add_equations(reader.equations(declaration)?, &mut rules),
                        Keyword::Final => rules.extend(reader.finals(declaration)?),
                        Keyword::Start => start = Some(reader.opening(declaration)?),
                        Keyword::Types => types = Some(reader.opening(declaration)?),
                        _ => {}
                    }
                }
                add_rules(file, &reader, &mut rules)
            };
            read().map_err(|why| file.mistake(why))?;
        }
        let terms: Vec<SortId> = [&start, &types].into_iter().flatten().map(|opening| opening.sort).collect();
        Ok(Definition {
            title: intern(&own.title),
            files: files.iter().rev().map(|it| it.file.clone()).collect(),
            declarations: files.iter().flat_map(declared_lines).collect(),
            programs: Parser::for_programs(&grammar, &terms),
            grammar,
            rules,
            start,
            types,
        })
    }

    pub fn read_program(&self, source: &Source) -> Result<Question, Diagnostic> {
        let whole = Span::new(0, source.text().len());
        let tree = self.programs.parse(&self.grammar, Wanted::Question, &self.programs.words(source, whole), whole)?;
        Ok(Lowering::new(&self.grammar).question(&tree))
    }

    /// Whether a bare term is run by small steps, and is not put in a judgment to derive.
    pub fn starts_by_steps(&self) -> bool {
        self.start.as_ref().map_or(self.grammar.step().is_some(), |it| matches!(it.question, Question::Steps(..)))
    }

    /// Those of its grammar, and those that its programs have beside.
    pub fn terminals(&self) -> &Terminals {
        &self.programs.table.terminals
    }

    /// Which of two operators gets an operand between them, if the sorts leave a choice.
    pub fn meeting(&self, first: OperatorId, second: OperatorId) -> Option<Meeting> {
        self.programs.table.meeting(first, second)
    }

    /// Whether the open end of an operator could take a terminal after it for a part of its own.
    pub fn may_take(&self, operator: OperatorId, terminal: TerminalId) -> bool {
        self.programs.table.may_take(operator, terminal)
    }
}

fn declared_lines(file: &Divided) -> impl Iterator<Item = String> {
    let declarations = file.outline.declarations.iter().filter(|it| it.keyword != Keyword::Language);
    let lines = declarations.flat_map(|it| file.source.slice(it.whole).lines());
    lines.map(|line| line.split("//").next().unwrap_or(line).trim_end().to_owned()).filter(|line| !line.is_empty())
}

/// Has `read` see each declaration of some kinds, those of the base first.
fn each(
    files: &[Divided],
    keywords: &[Keyword],
    mut read: impl FnMut(&Source, &Declaration) -> Result<(), Diagnostic>,
) -> Loaded<()> {
    for file in files {
        let mut declarations = file.outline.declarations.iter().filter(|it| keywords.contains(&it.keyword));
        declarations.try_for_each(|it| read(&file.source, it)).map_err(|why| file.mistake(why))?;
    }
    Ok(())
}

fn read_grammar(files: &[Divided]) -> Loaded<Grammar> {
    let mut grammar = read_sorts(files)?;
    each(files, &[Keyword::Step], |source, it| judgments::step(source, it, &mut grammar))?;
    each(files, &[Keyword::Judgment], |source, it| judgments::judgment(source, it, &mut grammar))?;
    each(files, &[Keyword::Function], |source, it| judgments::function(source, it, &mut grammar))?;
    each(files, &[Keyword::Substitution], |source, it| judgments::substitution(source, it, &mut grammar))?;
    let mut levels = Levels::default();
    each(files, &[Keyword::Precedence], |source, it| levels.add_table(source, it, &mut grammar))?;
    levels.rank_forms(&mut grammar).map_err(|why| files[files.len() - 1].mistake(why))?;
    Ok(grammar)
}

fn read_sorts(files: &[Divided]) -> Loaded<Grammar> {
    let (mut grammar, mut all, mut inclusions) = (Grammar::new(), Vec::new(), Vec::new());
    let terms = |source: &Source, declaration: &Declaration| Sides::of(source, declaration, "::=");
    each(files, &[Keyword::BuiltInSort], |source, it| Sides::of(source, it, ":").declare_roots(true, &mut grammar))?;
    each(files, &[Keyword::Terms], |source, it| match terms(source, it) {
        sides if sides.is_addition() => Ok(()),
        sides => sides.declare_roots(false, &mut grammar),
    })?;
    each(files, &[Keyword::Terms], |source, it| {
        let sides = terms(source, it);
        sides.sort(&grammar).map(|sort| all.push((sort, sides)))
    })?;
    inclusion::classify(&all, &mut grammar);
    each(files, &[Keyword::Terms], |source, it| {
        let (sides, sort) = (terms(source, it), terms(source, it).sort(&grammar)?);
        sides
            .read_terms(source, &mut grammar)
            .map(|included| inclusions.extend(included.into_iter().map(|it| (sort, it))))
    })?;
    each(files, &[Keyword::BuiltInSort], |source, it| Sides::of(source, it, ":").read_map(&mut grammar))?;
    inclusion::close(&inclusions, &mut grammar);
    let has_terms = inclusion::inhabited(&grammar);
    each(files, &[Keyword::Terms], |source, it| match terms(source, it).sort(&grammar)? {
        sort if has_terms[sort] => Ok(()),
        sort => Err(Diagnostic::error(
            it.whole,
            format!("`{}` has no terms: each needs another first", grammar.sort_name(sort)),
        )
        .help("give it an alternative that stands by itself, such as a number or a word")),
    })?;
    Ok(grammar)
}

/// The equations of a file that declares a function again come before those of its base.
fn add_equations(equations: Vec<Rule>, rules: &mut Vec<Rule>) {
    rules.splice(0..0, equations);
}

/// A rule takes the place of one with its name in a file that this one extends.
fn add_rules(file: &Divided, reader: &Reader, rules: &mut Vec<Rule>) -> Result<(), Diagnostic> {
    for (index, block) in file.outline.rules.iter().enumerate() {
        let name = file.source.slice(block.name);
        if let Some(earlier) = file.outline.rules[..index].iter().find(|it| file.source.slice(it.name) == name) {
            let error = Diagnostic::error(block.name, format!("there are two rules called {name}"));
            return Err(error.mark(earlier.name, "the first").help("give each its own name"));
        }
        let place = rules.iter().position(|rule| rule.name == name).unwrap_or(rules.len());
        rules.retain(|rule| rule.name != name);
        rules.splice(place..place, reader.rule(block)?);
    }
    Ok(())
}
