//! Reads the declarations of judgments, functions, substitution and precedence.

use super::grammar::{
    FormId, Grammar, Judgment, JudgmentKind, Part, Piece, SortKind, Substitution, parts_in, unspaced,
};
use super::outline::Declaration;
use super::shape::{Shape, expansions, span_of};
use super::sorts::spelled;
use crate::forms::sorted::{Class, Grouping, MOST_OPERATORS, Rank, Word, scan};
use crate::rules::lines::{side_by_side, within};
use crate::syntax::{Diagnostic, Severity, Source, Span};

type Read<T> = Result<T, Diagnostic>;

/// The operators that are kept for what rules compute with.
const NOTATION_OPERATORS: usize = 20;

/// The lines of all tables of precedence, the tightest first.
#[derive(Default)]
pub struct Levels(Vec<(Grouping, Vec<FormId>)>);

pub fn words(source: &Source, span: Span) -> Vec<Word> {
    scan(source.slice(span), span.start, None)
}

/// A later declaration of the same form, with the same sorts, takes the place of an earlier one.
fn add(judgment: Judgment, grammar: &mut Grammar) {
    let is_same =
        |old: &&mut Judgment| unspaced(&old.pieces) == unspaced(&judgment.pieces) && old.parts == judgment.parts;
    match grammar.judgments.iter_mut().find(is_same) {
        Some(old) => *old = judgment,
        None => grammar.judgments.push(judgment),
    }
}

fn check_has_terminal(shape: &Shape, span: Span, example: &str) -> Read<()> {
    if shape.pieces.iter().any(|piece| matches!(piece, Piece::Terminal(_))) {
        return Ok(());
    }
    Err(Diagnostic::error(span, "this needs a word or a sign of its own").help(format!("write it as in `{example}`")))
}

/// `Γ ⊢ t : T   finds T`, and then perhaps `ordered` and `resolving ψ`.
pub fn judgment(source: &Source, declaration: &Declaration, grammar: &mut Grammar) -> Read<()> {
    let all = words(source, declaration.rest());
    let at = all.iter().position(is_option).unwrap_or(all.len());
    for form in expansions(vec![all[..at].to_vec()], grammar) {
        let shape = Shape::read(&form[0], grammar, false)?;
        check_has_terminal(&shape, declaration.whole, "judgment Γ ⊢ t : T   finds T")?;
        let (pieces, parts, is_output) = (shape.pieces.clone(), shape.parts.clone(), vec![false; shape.parts.len()]);
        let mut judgment = Judgment::new(JudgmentKind::Plain, pieces, spelled(&form[0]), parts, is_output);
        for option in all[at..].chunk_by(|_, next| !is_option(next)) {
            judgment.is_ordered |= option[0].text == "ordered";
            for word in option[1..].iter().filter(|word| word.class == Class::Word && word.text != "and") {
                let part = shape.part_named(word, grammar)?;
                match &*option[0].text {
                    "finds" => judgment.is_output[part] = true,
                    _ => judgment.resolves_by = Some(input_that_solves(&judgment, part, word, grammar)?),
                }
            }
        }
        add(judgment, grammar);
    }
    Ok(())
}

pub fn is_option(word: &Word) -> bool {
    word.class == Class::Word && matches!(&*word.text, "finds" | "ordered" | "resolving")
}

/// The place among a judgment's inputs of the part that follows `resolving`.
fn input_that_solves(judgment: &Judgment, part: usize, word: &Word, grammar: &Grammar) -> Read<usize> {
    let solves = grammar.solved_sort(judgment.parts[part].sorts()[0]).is_some();
    judgment.parts_where(false).position(|input| input == part && solves).ok_or_else(|| {
        Diagnostic::error(word.span, format!("`{}` is no input that maps variables to their solutions", word.text))
            .help("write `finds ψ′   ordered   resolving ψ`, where `ψ : map α to τ`")
    })
}

/// `⟨e, s⟩ → ⟨e′, s′⟩`. It also declares the judgment that `final` gives rules for.
pub fn step(source: &Source, declaration: &Declaration, grammar: &mut Grammar) -> Read<()> {
    let words = words(source, declaration.rest());
    let Shape { pieces, parts, .. } = Shape::read(&words, grammar, false)?;
    let half = parts.len() / 2;
    let is_side = |&len: &usize| {
        let (left, right) = (&pieces[..len], &pieces[pieces.len() - len..]);
        let arrow = unspaced(&pieces[len..pieces.len() - len]);
        left == right
            && left.last() != Some(&Piece::Space)
            && parts_in(left) == half
            && !arrow.is_empty()
            && parts_in(&arrow) == 0
    };
    let side = (1..=pieces.len() / 2).rfind(is_side);
    let (Some(configuration), true) = (side, half > 0 && parts[..half] == parts[half..]) else {
        let error =
            Diagnostic::error(declaration.whole, "the two sides of a step are one form, with an arrow between them");
        return Err(error.help("write `step ⟨e, s⟩ → ⟨e′, s′⟩`; for other sides, declare a `judgment` and a `start`"));
    };
    let arrow = pieces[configuration..pieces.len() - configuration].to_vec();
    grammar.judgments.retain(|old| !matches!(old.kind, JudgmentKind::Step { .. } | JudgmentKind::Final));
    let (side, inputs) = (pieces[..configuration].to_vec(), parts[..half].to_vec());
    grammar.judgments.push(Judgment::new(JudgmentKind::Final, side, "final".to_owned(), inputs, vec![false; half]));
    let is_output = (0..parts.len()).map(|part| part >= half).collect();
    add(Judgment::new(JudgmentKind::Step { configuration, arrow }, pieces, spelled(&words), parts, is_output), grammar);
    Ok(())
}

/// `flip(t) : t`. Its equations are read with the rules.
pub fn function(source: &Source, declaration: &Declaration, grammar: &mut Grammar) -> Read<()> {
    let words = words(source, declaration.lines[0]);
    let [head @ .., colon, result] = &words[..] else { return Err(lacks_result(declaration.lines[0])) };
    if colon.text != ":" {
        return Err(lacks_result(span_of(&words, declaration.whole)));
    }
    let result = grammar.sort_of(Some(result), declaration.whole)?;
    for head in expansions(vec![head.to_vec()], grammar) {
        let mut shape = Shape::read(&head[0], grammar, false)?;
        check_has_terminal(&shape, declaration.lines[0], "function size(e) : n")?;
        let is_output = (0..=shape.parts.len()).map(|part| part == shape.parts.len()).collect();
        shape.parts.push(Part::One(result));
        let Shape { pieces, parts, .. } = shape;
        add(Judgment::new(JudgmentKind::Function, pieces, spelled(&head[0]), parts, is_output), grammar);
    }
    Ok(())
}

fn lacks_result(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a function is declared with the sort of its result")
        .help("write `function size(e) : n`, and indent its equations under that")
}

/// `[x ↦ t′]t`
pub fn substitution(source: &Source, declaration: &Declaration, grammar: &mut Grammar) -> Read<()> {
    let mut words = words(source, declaration.rest());
    grammar.renames_with_numbers |= words.pop_if(|word| word.text == "numbered").is_some();
    let Shape { pieces, parts, names } = Shape::read(&words, grammar, false)?;
    let sorts: Vec<_> = parts.iter().flat_map(Part::sorts).collect();
    let is_primed = |&hole: &usize| names[hole].as_ref().is_some_and(|it| it.primes > 0);
    let replacement = (0..names.len()).find(is_primed);
    let name =
        (0..names.len()).find(|hole| !is_primed(hole) && matches!(grammar.sorts[sorts[*hole]].kind, SortKind::Name));
    let (Some(name), Some(replacement), [Part::One(_), Part::One(_), Part::One(_)]) = (name, replacement, &parts[..])
    else {
        let error =
            Diagnostic::error(declaration.whole, "a substitution has a name, a primed metavariable, and one more");
        return Err(
            error.help("write `substitution [x ↦ e′]e` or `substitution e{e′/x}`: the name becomes the primed one")
        );
    };
    grammar.substitutions.push(Substitution { pieces, sorts, roles: [name, replacement, 3 - name - replacement] });
    Ok(())
}

impl Levels {
    pub fn add_table(&mut self, source: &Source, declaration: &Declaration, grammar: &mut Grammar) -> Read<()> {
        let (place, mut levels) = (words(source, declaration.lines[0]), Vec::new());
        for &line in &declaration.lines[1..] {
            let word = source.slice(line).split(' ').next().unwrap_or_default();
            let grouping = match word {
                "left" => Grouping::Left,
                "right" => Grouping::Right,
                "none" => Grouping::None,
                _ => {
                    return Err(Diagnostic::error(line, "a line of precedence starts with `left`, `right` or `none`")
                        .help("as in `left   e + e   e - e`"));
                }
            };
            let mut forms = Vec::new();
            for span in side_by_side(source, within(source, line, word.len()..line.len() as usize)) {
                forms.extend(forms_named(&words(source, span), grammar, span)?);
            }
            self.0.iter_mut().for_each(|(_, old)| old.retain(|form| !forms.contains(form)));
            levels.push((grouping, forms));
        }
        let at = match place.split_first() {
            None => self.0.len(),
            Some((side, form)) if matches!(&*side.text, "above" | "below") => {
                let (span, named) = (declaration.lines[0], forms_named(form, grammar, declaration.lines[0])?);
                let level = self.0.iter().position(|(_, forms)| forms.iter().any(|form| named.contains(form)));
                let unplaced = || {
                    Diagnostic::error(span, "this form has no precedence yet").help("name one from an earlier table")
                };
                level.ok_or_else(unplaced)? + usize::from(side.text == "below")
            }
            Some((first, _)) => {
                let cure =
                    "put each level on an indented line under it; only `above FORM` or `below FORM` may follow here";
                return Err(Diagnostic::error(first.span, "this cannot follow `precedence`").help(cure));
            }
        };
        self.0.splice(at..at, levels);
        Ok(())
    }

    /// Makes an operator of each form that starts or ends with a hole.
    pub fn rank_forms(&self, grammar: &mut Grammar) -> Read<()> {
        for (id, form) in grammar.forms.iter_mut().enumerate() {
            let is_open = |piece: Option<&Piece>| matches!(piece, Some(Piece::Hole | Piece::Sequence { .. }));
            if !is_open(form.pieces.first()) && !is_open(form.pieces.last()) {
                continue;
            }
            form.operator = Some(grammar.ranks.len());
            grammar.ranks.push(match self.0.iter().position(|(_, forms)| forms.contains(&id)) {
                Some(level) => Rank::Declared(level, self.0[level].0),
                None if is_open(form.pieces.first()) => Rank::Undeclared,
                None => Rank::Prefix,
            });
        }
        if grammar.ranks.len() + NOTATION_OPERATORS > MOST_OPERATORS {
            return Err(Diagnostic::new(
                Severity::Limit,
                "a definition may have 108 forms that start or end with a hole at most",
            ));
        }
        Ok(())
    }
}

pub fn forms_named(words: &[Word], grammar: &mut Grammar, span: Span) -> Read<Vec<FormId>> {
    let mut forms = Vec::new();
    for form in expansions(vec![words.to_vec()], grammar) {
        let shape = Shape::read(&form[0], grammar, true)?;
        forms.push(grammar.form_like(&shape.pieces).ok_or_else(|| {
            Diagnostic::error(span, format!("`{}` is no form of the grammar", spelled(&form[0])))
                .help("write each form as its sort has it, with three spaces between two forms")
        })?);
    }
    Ok(forms)
}
