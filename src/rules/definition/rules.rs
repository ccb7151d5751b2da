//! Reads a definition's rules, its functions' equations, and its lines of `final`, `start` and `types`.

use super::grammar::{Grammar, JudgmentId, JudgmentKind};
use super::label::Label;
use super::lowering::Lowering;
use super::metavariable::Metavariable;
use super::outline::{Declaration, conditions};
use super::parser::{Parser, Wanted};
use super::rule::{Asked, Expr, Fragment, Head, Opening, Premise, Question, Rule, Variable};
use super::shape::{check_length, differing_ends, expansions, span_of};
use super::sorts::spelled;
use crate::forms::sorted::{Tree, Word};
use crate::rules::lines::{Block, side_by_side};
use crate::syntax::{Diagnostic, Source, Span};

type Read<T> = Result<T, Diagnostic>;

pub struct Reader<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub parser: &'a Parser,
}

impl Reader<'_> {
    /// There are several if it has a metavariable for signs.
    pub fn rule(&self, name: &'static str, block: &Block) -> Read<Vec<Rule>> {
        self.rules(name, Wanted::Conclusion, block.conclusion, &block.premises)
    }

    /// The lines under `function`. One that starts with `if` or `and` goes on with the equation before it.
    pub fn equations(&self, declaration: &Declaration) -> Read<Vec<Rule>> {
        let goes_on = |line: &Span| ["if ", "and "].iter().any(|word| self.source.slice(*line).starts_with(word));
        let mut rules = Vec::new();
        for lines in declaration.lines[1..].chunk_by(|_, next| goes_on(next)) {
            rules.extend(self.with_conditions(Wanted::Equation, lines)?);
        }
        Ok(rules)
    }

    pub fn finals(&self, declaration: &Declaration) -> Read<Vec<Rule>> {
        if self.grammar.step().is_none() {
            return Err(Diagnostic::error(declaration.whole, "there is no `step` for this to be the end of")
                .help("declare one, as in `step e → e′`"));
        }
        self.with_conditions(Wanted::Question, &declaration.lines)
    }

    /// What follows `start` or `types`.
    pub fn opening(&self, declaration: &Declaration) -> Read<Opening> {
        let (whole, mut lowering) = (declaration.rest(), Lowering::new(self.grammar));
        let question =
            lowering.question(&self.parse(Wanted::Question, &self.parser.words(self.source, whole), whole)?);
        let exprs: Vec<&Expr> = match &question {
            Question::Steps(parts, _) => parts.iter().collect(),
            Question::Judgment(_, parts) => parts.iter().flatten().collect(),
            Question::Term(term) => vec![term],
        };
        if exprs.iter().flat_map(|expr| expr.all()).any(|expr| matches!(expr.head, Head::Call(_))) {
            return Err(Diagnostic::error(whole, "a function cannot be called here")
                .help("call it in a rule for the first step"));
        }
        match &lowering.variables[..] {
            &[Variable { sort: Some(sort), .. }] => Ok(Opening { question, sort }),
            _ => Err(Diagnostic::error(whole, "this needs exactly one metavariable, which stands for the program")
                .help("write out the rest, with `{}` for an empty map and `?` for what is found: `start ⟨e, {}⟩`")),
        }
    }

    fn with_conditions(&self, wanted: Wanted, lines: &[Span]) -> Read<Vec<Rule>> {
        let parts: Vec<Span> = lines.iter().flat_map(|&line| side_by_side(self.source, line)).collect();
        // The `=` of equations may be lined up with more spaces.
        let is_condition = |part: &Span| self.source.slice(*part).starts_with("if ");
        let is_result = |at: usize| self.source.slice(parts[at - 1]).ends_with('=');
        let end = (1..parts.len()).find(|&at| is_condition(&parts[at]) && !is_result(at)).unwrap_or(parts.len());
        let head = parts[..end].iter().copied().reduce(Span::to).unwrap_or(lines[0]);
        self.rules("", wanted, head, &conditions(self.source, &parts[end..]))
    }

    pub fn rules(&self, name: &'static str, wanted: Wanted, conclusion: Span, premises: &[Span]) -> Read<Vec<Rule>> {
        let words = |span: &Span| {
            let mut words = self.parser.words(self.source, *span);
            words.iter_mut().take(1).for_each(|first| first.is_spaced = true);
            words
        };
        let is_dots = |span: &Span| matches!(&words(span)[..], [only] if self.parser.table.terminals.is_ellipsis(only));
        let ranges = premises.chunk_by(|one, next| is_dots(one) || is_dots(next));
        let mut rows: Vec<Vec<Word>> = ranges.map(|spans| spans.iter().flat_map(words).collect()).collect();
        rows.push(words(&conclusion));
        let written: Vec<String> = rows.iter().map(|row| spelled(row)).collect();
        let rule = |rows: Vec<Vec<Word>>| {
            let rule = self.lower(wanted, rows, conclusion)?;
            let (premises, conclusion) = written.split_at(written.len() - 1);
            Ok(Rule { name, written_premises: premises.to_vec(), written: conclusion.concat(), ..rule })
        };
        expansions(rows, self.grammar).into_iter().map(rule).collect()
    }

    fn parse(&self, wanted: Wanted, words: &[Word], whole: Span) -> Read<Tree<Label>> {
        check_length(words)?;
        self.parser.parse(self.grammar, wanted, words, whole).map_err(|error| {
            let is_at_gap = |pair: &[Word]| {
                let has_two_spaces = pair[1].span.start == pair[0].span.end + 2;
                let is_at_error = error.span().is_some_and(|span| span == pair[1].span);
                is_at_error && (has_two_spaces || matches!(&*pair[1].text, "if" | "and" | "where"))
            };
            match words.windows(2).any(is_at_gap) {
                true => error.help("three spaces, or a tab, go before each `if` and `and`, and between two premises"),
                false => error,
            }
        })
    }

    /// The last row is the conclusion.
    fn lower(&self, wanted: Wanted, mut rows: Vec<Vec<Word>>, whole: Span) -> Read<Rule> {
        let is_aside =
            |row: &Vec<Word>| row.first().is_some_and(|word| word.text == "where" && word.terminal.is_none());
        let asides: Vec<bool> = rows.iter().map(is_aside).collect();
        rows.iter_mut().filter(|row| is_aside(row)).for_each(|row| drop(row.remove(0)));
        let (mut lowering, mut trees) = (Lowering::new(self.grammar), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let tree = self.parse(if index + 1 < rows.len() { Wanted::Premise } else { wanted }, row, whole)?;
            if !lowering.declare_sequences(&tree) {
                let dots = row.iter().find(|word| self.parser.table.terminals.is_ellipsis(word));
                return Err(differing_ends(dots.map_or(whole, |word| word.span)));
            }
            trees.push(tree);
        }
        let (conclusion, trees) = (&trees[trees.len() - 1], &trees[..trees.len() - 1]);
        let (judgment, parts) = self.conclusion(&mut lowering, wanted, conclusion).ok_or_else(|| {
            Diagnostic::error(span_of(&rows[trees.len()], whole), "only a configuration can be final")
                .help("write the left side of the `step`, as in `final ⟨v, s⟩`")
        })?;
        let premise =
            |at: usize| Premise { is_aside: asides[at], ..self.premise(&mut lowering, &trees[at], &rows[at]) };
        let own: Vec<Premise> = (0..trees.len()).map(premise).collect();
        let Lowering { variables, added_premises: mut premises, .. } = lowering;
        premises.extend(own);
        Ok(Rule { judgment, parts, premises, variables, place: whole, ..Rule::default() })
    }

    fn conclusion(
        &self,
        lowering: &mut Lowering,
        wanted: Wanted,
        tree: &Tree<Label>,
    ) -> Option<(JudgmentId, Vec<Expr>)> {
        if wanted != Wanted::Question {
            let (Asked::Judgment(judgment), parts) = lowering.demand(tree, tree.root) else { return None };
            return Some((judgment, parts));
        }
        let Question::Steps(parts, _) = lowering.question(tree) else { return None };
        Some((self.grammar.judgments.iter().position(|it| it.kind == JudgmentKind::Final)?, parts))
    }

    fn premise(&self, lowering: &mut Lowering, tree: &Tree<Label>, row: &[Word]) -> Premise {
        let (((asks, parts), for_each), row) = match &tree.nodes[tree.root] {
            (Label::Range, ends) => {
                let (demand, length) = lowering.in_range(tree, tree.root, |lowering| lowering.demand(tree, ends[1]));
                ((demand, Some(length)), &row[row.len() / 2 + 1..])
            }
            _ => ((lowering.demand(tree, tree.root), None), row),
        };
        let is_used = |slot: &usize| parts.iter().flat_map(Expr::slots).any(|used| used == *slot);
        let fragment = |word: &Word| {
            let slot = Metavariable::read(word, self.grammar).and_then(|it| lowering.slot_named(&it.name()));
            Fragment { text: word.text.clone(), is_spaced: word.is_spaced, slot: slot.filter(is_used) }
        };
        let words = row.iter().map(fragment).collect();
        Premise { asks, parts, for_each, words, is_aside: false }
    }
}
