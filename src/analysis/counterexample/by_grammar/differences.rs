//! Looks for a program that can end in a way under one definition in which it cannot under another.
//!
//! Two definitions that only take their choices in another order mean the same, so all the runs of a program are compared.

use super::endings::{Endings, hasty_prover, of_all_runs};
use super::growing::{Trial, first_wanted};
use super::names::Names;
use super::sampler::Sampler;
use super::{CELLS, Refusal, text_of};
use crate::analysis::counterexample::{Search, Wish};
use crate::prover::{Calculus, Printer, Prover, Purpose, Query, Shape, Term, locations_in};
use crate::rules::definition::{Definition, FormId, Grammar, Piece};
use crate::timeline::Budget;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

struct Lane {
    prover: Prover,
    /// For each form of the first lane, this lane's form with the same terminals.
    forms: Vec<Option<FormId>>,
    names: Names,
}

/// How a program ends in one lane. Each result is a text that is the same for results that are alike.
struct Ended {
    endings: Endings,
    results: BTreeSet<String>,
    first: Option<String>,
    /// How many parts its results have, if it has any.
    parts: Option<usize>,
}

pub fn between_definitions(definitions: &[Rc<Definition>], wish: Wish, budget: &Budget) -> Result<Search, Refusal> {
    let lanes: Vec<Lane> = definitions.iter().map(|it| Lane::new(it, &definitions[0].grammar, budget)).collect();
    let (first, incomparable) = (&lanes[0].prover.calculus, Cell::new(None));
    let sort = first.program_sort(Purpose::Run).ok_or(Refusal::NoStart(first.definition.title))?;
    let sampler = Sampler::new(first, |form| lanes.iter().all(|lane| lane.forms[form].is_some()), 0);
    let run = |term: &Term| lanes.iter().map(|lane| lane.run(term)).collect::<Option<Vec<Ended>>>();
    let found = first_wanted(sampler, sort, wish.tries, budget, |term| {
        let Some(ended) = run(term) else { return Trial::Dull };
        let Some(other) = ended.iter().position(|it| it.results != ended[0].results) else {
            let rules = ended.iter().fold(0_u128, |all, it| all.rotate_left(64) ^ it.endings.rules);
            return if ended[0].results.is_empty() { Trial::Dull } else { Trial::Promising(rules) };
        };
        if ended[0].parts.zip(ended[other].parts).is_some_and(|(own, its)| own != its) {
            incomparable.set(Some(other));
        }
        if wish.values && !(ended[0].is_plain() && ended[other].is_plain()) { Trial::Dull } else { Trial::Wanted }
    })?;
    if let Some(other) = incomparable.get() {
        return Err(Refusal::Incomparable(definitions[0].title, definitions[other].title));
    }
    let remark = found.program.as_ref().and_then(|term| remark(&lanes, &run(term)?));
    Ok(Search { program: found.program.map(|term| lanes[0].text(&term)), tried: found.tried, remark })
}

/// Where the first runs agree, a comparison shows nothing, so this names a result that only one lane can have.
fn remark(lanes: &[Lane], ended: &[Ended]) -> Option<String> {
    if ended.iter().any(|it| it.first != ended[0].first) {
        return None;
    }
    lanes.iter().zip(ended).find_map(|(lane, own)| {
        let is_lacking = |result: &&Rc<[Term]>| ended.iter().any(|it| !it.results.contains(&lane.likeness(result)));
        let (result, calculus) = (own.endings.results.iter().find(is_lacking)?, &lane.prover.calculus);
        let result: Vec<String> = result.iter().map(|part| text_of(calculus, part)).collect();
        Some(format!(
            "The first runs agree, but only {} can also end with `{}`. `stepscope explore` lists every outcome.",
            calculus.definition.title,
            result.join(", ")
        ))
    })
}

/// A form's terminals and holes, which are the same under any definition that has it.
fn spelling(grammar: &Grammar, pieces: &[Piece]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Space => String::new(),
        Piece::Terminal(terminal) => format!("{:?}", grammar.terminals.text(*terminal)),
        Piece::Hole => "_".to_owned(),
        Piece::Sequence { unit, separator } => {
            format!("({}…{})", spelling(grammar, unit), spelling(grammar, separator))
        }
    };
    pieces.iter().map(piece).collect()
}

impl Ended {
    /// Whether it has results, and those hold no function.
    fn is_plain(&self) -> bool {
        let mut parts = self.endings.results.iter().flat_map(|result| result.iter());
        !self.results.is_empty() && parts.all(|part| part.map().is_some() || !part.summary().has_variants)
    }
}

impl Lane {
    fn new(definition: &Rc<Definition>, first: &Grammar, budget: &Budget) -> Lane {
        let (prover, grammar) = (hasty_prover(definition, budget), &definition.grammar);
        let own: Vec<String> = grammar.forms.iter().map(|form| spelling(grammar, &form.pieces)).collect();
        let forms = first.forms.iter().map(|form| own.iter().position(|it| *it == spelling(first, &form.pieces)));
        Lane { forms: forms.collect(), names: Names::of(&prover.calculus), prover }
    }

    /// A term of the first lane, as this one reads its text.
    fn carried(&self, term: &Term) -> Option<Term> {
        let calculus = &self.prover.calculus;
        let parts = || term.parts().iter().map(|part| self.carried(part)).collect::<Option<_>>();
        Some(match term.shape() {
            Shape::Integer(number) => calculus.integer(*number),
            Shape::Name(_, name) => calculus.name(*calculus.grammar().name_sorts_for(name, |_| true).first()?, name),
            Shape::Form(form, _) => calculus.form(self.forms[*form]?, parts()?),
            _ => calculus.list(parts()?),
        })
    }

    fn query(&self, term: &Term) -> Option<Query> {
        let mut query = Query::of_term(term.clone(), Purpose::Run, &self.prover.calculus).ok()?;
        let (Query::Steps(parts, _) | Query::Judgment(_, parts, _)) = &mut query;
        *parts = parts.iter().map(|part| self.with_entries(part, term).unwrap_or(part.clone())).collect();
        Some(query)
    }

    /// A map of the start, with a number for each name of the program that it could have. `!l` is stuck without one.
    fn with_entries(&self, part: &Term, program: &Term) -> Option<Term> {
        let (calculus, mut map) = (&self.prover.calculus, part.map()?.clone());
        let (sort, number) = (calculus.grammar().map(map.sort)?, calculus.integer(0));
        let names = self.names.global[sort.key].iter().filter(|name| calculus.is_free(name, program));
        names.for_each(|name| map.insert(name.clone(), number.clone()));
        (sort.default.is_none() && number.is_of(sort.value)).then(|| calculus.map(map))
    }

    fn likeness(&self, result: &[Term]) -> String {
        let calculus: &Calculus = &self.prover.calculus;
        let is_by_steps = calculus.definition.starts_by_steps();
        let parts = if is_by_steps { calculus.result_in(result) } else { result.to_vec() };
        calculus.likeness(&parts, &locations_in(&[]))
    }

    fn run(&self, term: &Term) -> Option<Ended> {
        let endings = of_all_runs(&self.prover, &self.query(&self.carried(term)?)?)?;
        let results: BTreeSet<String> = endings.results.iter().map(|it| self.likeness(it)).collect();
        let parts = results.first().map(|result| result.lines().count());
        Some(Ended { first: endings.first.as_ref().map(|it| self.likeness(it)), results, parts, endings })
    }

    /// The bare term, unless it needs entries in a map.
    fn text(&self, term: &Term) -> String {
        let calculus = &self.prover.calculus;
        let bare = Query::of_term(term.clone(), Purpose::Run, calculus).ok();
        let printer = Printer::new(calculus, CELLS);
        match (self.query(term), bare, calculus.step) {
            (Some(Query::Steps(parts, _)), Some(Query::Steps(bare, _)), Some(step)) if parts != bare => {
                printer.row(calculus.judgment(step).configuration().unwrap_or_default(), &parts).text
            }
            (Some(Query::Judgment(id, parts, _)), Some(Query::Judgment(_, bare, _)), _) if parts != bare => {
                printer.row(&calculus.judgment(id).pieces, &parts).text
            }
            _ => text_of(calculus, term),
        }
    }
}
