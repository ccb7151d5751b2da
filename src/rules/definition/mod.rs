//! Reads a definition: a rules file that has its own grammar, judgments and rules.
//!
//! `outline.rs` parts each file into declarations and rules. The declarations make a [`Grammar`] (`sorts.rs`, `inclusion.rs`,
//! `judgments.rs`). From that come two parsers (`productions.rs`, `notation.rs`), one for rules and one for programs, and
//! `lowering.rs` turns what they find into the data of `rule.rs`.

mod blame;
mod complaint;
mod extending;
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
mod phrases;
mod productions;
mod rule;
mod rules;
mod shape;
mod sorts;
mod work_notation;

pub use file::{File, Mistake, base_named_in, in_ascii, source_of};
pub use grammar::{
    Alias, Atom, Binder, Form, FormId, Grammar, HOLE_FORM, INTEGER_SORT, Judgment, JudgmentId, JudgmentKind,
};
pub use grammar::{Alternative, Part, Piece, SortKind, Sorts, Stretch, parts_in, sequences};
pub use metavariable::{lowered, read_index};
pub(super) use outline::{Keyword, outline};
pub use phrases::{Glossary, Phrases};
pub use rule::{
    Asked, Blame, Comparison, Expr, Fragment, Head, Opening, Operation, Premise, Question, Rule, Slot, Test,
};
pub use rule::{Chain, Said, Variable};

use crate::forms::sorted::{Meeting, OperatorId, SortId, TerminalId, Terminals};
use crate::syntax::{Diagnostic, Source, Span, intern};
use file::Divided;
use judgments::Levels;
use lowering::Lowering;
use outline::Declaration;
use parser::{Parser, Wanted};
use rules::Reader;
use sorts::Sides;
use std::rc::Rc;

type Loaded<T> = Result<T, Box<Mistake>>;

/// So many files may extend each other.
const MOST_FILES: usize = 16;

#[derive(Debug)]
pub struct Definition {
    pub title: &'static str,
    /// Its own, and then each that the one before extends.
    pub files: Vec<File>,
    pub grammar: Rc<Grammar>,
    /// In the order in which they are tried.
    pub rules: Vec<Rule>,
    pub start: Option<Opening>,
    pub types: Option<Opening>,
    /// The lines of each file's declarations, those of its bases first.
    pub declarations: Vec<Vec<String>>,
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

    /// A built-in language's rules. Two of them may have one name.
    pub fn of_sheet(text: String) -> Loaded<Definition> {
        let file = Divided::of(File { name: String::new(), text })?;
        Definition::of(&[Divided { may_repeat_names: true, ..file }])
    }

    /// The base comes first.
    fn of(files: &[Divided]) -> Loaded<Definition> {
        let (mut grammar, own) = (read_grammar(files)?, &files[files.len() - 1]);
        if !grammar.judgments.iter().any(|it| it.is_derived() || it.kind == JudgmentKind::Function) {
            let error = Diagnostic::error(own.outline.declarations[0].whole, "this language has nothing to run");
            return Err(
                own.mistake(error.help("declare `step e → e′`, or a judgment such as `judgment e ⇓ v   finds v`"))
            );
        }
        let parser = Parser::for_rules(&grammar);
        let mut rules = Vec::new();
        for file in files {
            let reader = Reader { source: &file.source, grammar: &grammar, parser: &parser };
            let mut read = || {
                for declaration in &file.outline.declarations {
                    match declaration.keyword {
                        Keyword::Function => add_equations(reader.equations(declaration)?, &mut rules),
                        Keyword::Final => rules.extend(reader.finals(declaration)?),
                        _ => {}
                    }
                }
                extending::add_rules(file, &reader, std::mem::take(&mut rules))
            };
            rules = read().map_err(|why| file.mistake(why))?;
        }
        // Only the last `start` or `types` counts, since one before it may not read under a later file's judgments.
        let opening = |keyword: Keyword| {
            let all = files.iter().flat_map(|file| file.outline.declarations.iter().map(move |it| (file, it)));
            let read = |(file, declaration): (&Divided, &Declaration)| {
                let reader = Reader { source: &file.source, grammar: &grammar, parser: &parser };
                reader.opening(declaration).map_err(|why| file.mistake(why))
            };
            all.rev().find(|(_, it)| it.keyword == keyword).map(read).transpose()
        };
        let (start, types) = (opening(Keyword::Start)?, opening(Keyword::Types)?);
        each(files, &[Keyword::Without], |source, it| extending::remove(source, it, &mut grammar, &mut rules))?;
        for sort in &mut grammar.sorts {
            sort.alternatives.retain(|it| !grammar.forms[it.form].is_removed);
        }
        let terms: Vec<SortId> = [&start, &types].into_iter().flatten().map(|opening| opening.sort).collect();
        Ok(Definition {
            title: intern(&own.title),
            files: files.iter().rev().map(|it| it.file.clone()).collect(),
            declarations: files.iter().map(|file| declared_lines(file).collect()).collect(),
            programs: Parser::for_programs(&grammar, &terms),
            grammar: Rc::new(grammar),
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

/// The `blame` of a rule is listed with that rule.
fn declared_lines<'f>(file: &'f Divided) -> impl Iterator<Item = String> {
    let is_of_rule = |it| matches!(blame::blamed(&file.outline, it), Some(blame::Blamed::Rule(_)));
    let is_listed = move |it: &&'f Declaration| {
        it.keyword != Keyword::Language && !(it.keyword == Keyword::Blame && is_of_rule(it))
    };
    let declarations = file.outline.declarations.iter().filter(is_listed);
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
