//! Keeps the parser's table of forms and a definition's grammar in step, whichever of the two a file has declared a form in.

use crate::forms::sorted::{Grouping, Rank, SortId, scan};
use crate::forms::{Binding, Category, Form, FormId, Grammar, Item, Power, Sort};
use crate::rules::definition::{self, Alternative, Definition, Piece, Question, SortKind, parts_in, source_of};
use crate::rules::family::{self, Base};
use crate::syntax::{Diagnostic, Span, clean};

/// A form with a sequence is put in the table once for each length up to this.
const LONGEST_SEQUENCE: usize = 8;

/// A definition that adds to its base's the sugar, and the forms of `syntax` and `type`.
pub fn declarations(base: &Base, grammar: &Grammar) -> String {
    let mut text = format!("language Forms extends {}\n", base.name);
    for id in grammar.active().filter(|&id| family::is_ruled(id) && !family::is_punctuation(id)) {
        let (form, written) = (grammar.form(id), quoted(grammar.form(id)));
        text += &match (form.category, id) {
            (Category::Type, _) => format!("τ ::= … | {written}\nprecedence above τ → τ\n  right {written}\n"),
            (_, family::AND | family::OR) => format!("e ::= … | {written}\nprecedence\n  left {written}\n"),
            (Category::Expression, _) => format!("e ::= … | {written}\n"),
        };
    }
    text
}

/// With each terminal in quotes, so that none is taken for a metavariable.
pub fn quoted(form: &Form) -> String {
    let gap = |text: &String| {
        let mut gap = text.clone();
        for word in scan(text, 0, None).iter().rev().filter(|word| !word.text.contains('"')) {
            gap.insert(word.span.end as usize, '"');
            gap.insert(word.span.start as usize, '"');
        }
        gap
    };
    Form { gaps: form.gaps.iter().map(gap).collect(), ..form.clone() }.text()
}

/// Gives the table the forms that a definition has added to its base's, and takes out those that it does without.
/// `skeletons` gets one for each new form of the table.
pub fn add_forms(
    definition: &Definition,
    base: &Definition,
    table: &mut Grammar,
    skeletons: &mut Vec<String>,
) -> Result<(), Diagnostic> {
    let (grammar, bridge) = (&definition.grammar, Bridge::new(definition, table, skeletons)?);
    let with_skeleton = |skeletons: &[String], wanted: &str| -> Vec<FormId> {
        (0..).map(FormId).zip(skeletons).filter(|(_, own)| *own == wanted).map(|(id, _)| id).collect()
    };
    for form in grammar.forms.iter().filter(|form| form.is_removed) {
        with_skeleton(skeletons, &grammar.skeleton(&form.pieces))
            .into_iter()
            .for_each(|id| table.set_active(id, false));
    }
    let is_in_base = |sort: SortId, skeleton: &str| {
        let mut alternatives = base.grammar.sorts.get(sort).into_iter().flat_map(|it| &it.alternatives);
        alternatives.any(|it| base.grammar.skeleton(&base.grammar.forms[it.form].pieces) == skeleton)
    };
    for (sort, category) in [(bridge.expressions, Category::Expression), (bridge.types, Category::Type)] {
        for alternative in &grammar.sorts[sort].alternatives {
            let skeleton = grammar.skeleton(&grammar.forms[alternative.form].pieces);
            let mut known = with_skeleton(skeletons, &skeleton);
            known.retain(|&id| table.form(id).category == category);
            match known.iter().find(|&&id| family::is_borrowable(id)) {
                _ if is_in_base(sort, &skeleton) || known.iter().any(|&id| table.is_active(id)) => {}
                // Another member of the family has it, so the machine can run it.
                Some(&id) if bridge.has_holes_of(alternative, table.form(id)) => table.set_active(id, true),
                _ => {
                    for form in bridge.forms(alternative, category)? {
                        if table.find(&form).is_none() {
                            table.add_new(form);
                            skeletons.push(skeleton.clone());
                        }
                    }
                }
            }
        }
    }
    let is_type_name =
        |sort: SortId| matches!(grammar.sorts[sort].kind, SortKind::Name) && grammar.is_within(sort, bridge.types);
    table.has_type_names = (0..grammar.sorts.len()).any(is_type_name);
    Ok(())
}

struct Bridge<'a> {
    definition: &'a Definition,
    expressions: SortId,
    types: SortId,
    /// The built-in operators, each with its level in the definition's table of precedence.
    anchors: Vec<(Category, usize, Power)>,
}

impl<'a> Bridge<'a> {
    fn new(definition: &'a Definition, table: &Grammar, skeletons: &[String]) -> Result<Bridge<'a>, Diagnostic> {
        let grammar = &definition.grammar;
        let sorts = definition.types.as_ref().and_then(|opening| {
            let Question::Judgment(judgment, _) = opening.question else { return None };
            let judgment = &grammar.judgments[judgment];
            Some((opening.sort, judgment.parts[judgment.parts_where(true).next()?].sorts()[0]))
        });
        let (expressions, types) = sorts.ok_or_else(|| {
            Diagnostic::error(place_of("types", definition), "this judgment finds no type")
                .help("let the type be the first thing that it `finds`")
        })?;
        let anchor = |id: FormId| {
            let form = grammar.forms.iter().find(|it| grammar.skeleton(&it.pieces) == skeletons[id.0 as usize])?;
            let Rank::Declared(level, _) = grammar.ranks[form.operator?] else { return None };
            Some((table.form(id).category, level, table.form(id).binding.pull))
        };
        let anchors = table.active().filter(|&id| !table.is_new(id)).filter_map(anchor).collect();
        Ok(Bridge { definition, expressions, types, anchors })
    }

    /// The table's sort for a hole, if it has one.
    fn sort_of_hole(&self, sort: SortId) -> Option<Sort> {
        let grammar = &self.definition.grammar;
        match grammar.sorts[sort].kind {
            SortKind::Integer => Some(Sort::Number),
            SortKind::Name => Some(Sort::Name),
            _ if grammar.is_within(sort, self.expressions) => Some(Sort::Expression),
            _ => grammar.is_within(sort, self.types).then_some(Sort::Type),
        }
    }

    fn has_holes_of(&self, alternative: &Alternative, form: &Form) -> bool {
        alternative.parts.iter().map(|part| self.sort_of_hole(part.sorts()[0])).eq(form.sorts.iter().copied().map(Some))
    }

    /// One for each length of its sequence, if it has one.
    fn forms(&self, alternative: &Alternative, category: Category) -> Result<Vec<Form>, Diagnostic> {
        let own = &self.definition.grammar.forms[alternative.form];
        let refusal =
            |message: &str, cure: &str| Diagnostic::error(place_of(&own.text, self.definition), message).help(cure);
        let sorts: Option<Vec<Sort>> =
            alternative.parts.iter().map(|part| self.sort_of_hole(part.sorts()[0])).collect();
        let sorts = sorts.filter(|sorts| category == Category::Expression || !sorts.contains(&Sort::Expression));
        let sorts = sorts.ok_or_else(|| {
            let cure = "its holes may be types, names and integers, and in an expression other expressions";
            refusal(&format!("a program cannot be read with the form `{}`", own.text), cure)
        })?;
        let lengths = match definition::sequences(&own.pieces).count() {
            0 => 0..=0,
            1 => 0..=LONGEST_SEQUENCE,
            _ => return Err(refusal("a program's form can have only one `…`", "make it two forms")),
        };
        let mut forms: Vec<Form> = lengths.map(|length| self.form(own, &sorts, length, category)).collect();
        forms.retain(|form| form.terminals().next().is_some() || form.items.len() > 1);
        if forms.iter().any(|form| form.items[0] == Item::Type) {
            return Err(refusal("a form cannot start with a type", "put a word or a bracket before it"));
        }
        Ok(forms)
    }

    fn form(&self, own: &definition::Form, sorts: &[Sort], length: usize, category: Category) -> Form {
        let mut form = Form::empty();
        self.add_pieces(&own.pieces, sorts, length, &mut form);
        let usual = Binding::usual(&form.items);
        let mut form =
            if category == Category::Type { form.of_type(Binding::LOOSE) } else { Form { binding: usual, ..form } };
        match own.operator.map(|operator| self.definition.grammar.ranks[operator]) {
            Some(Rank::Declared(level, grouping)) => {
                let pull = self.power_at(level, category);
                form.binding = Binding { pull, hold: pull - Power::from(grouping == Grouping::Right) };
            }
            Some(Rank::Prefix) => form.binding.hold = form.binding.hold.min(Binding::BODY.hold),
            _ => {}
        }
        form
    }

    fn add_pieces(&self, pieces: &[Piece], sorts: &[Sort], length: usize, form: &mut Form) {
        for (at, piece) in pieces.iter().enumerate() {
            let sorts = &sorts[parts_in(&pieces[..at])..];
            match piece {
                Piece::Space => form.push_text(" "),
                Piece::Terminal(terminal) => {
                    let text = self.definition.grammar.terminals.text(*terminal);
                    form.items.push(Item::Terminal(clean::clean(text).text().to_owned()));
                    form.push_text(text);
                }
                Piece::Hole => form.push_hole(sorts[0]),
                Piece::Sequence { unit, separator } => {
                    for item in 0..length {
                        self.add_pieces(if item > 0 { separator } else { &[] }, &[], 0, form);
                        self.add_pieces(unit, sorts, 0, form);
                    }
                }
            }
        }
    }

    /// Just under the nearest built-in operator that is tighter, or else just over the tightest.
    fn power_at(&self, level: usize, category: Category) -> Power {
        let anchors = || self.anchors.iter().filter(|anchor| anchor.0 == category);
        let apart = |own: usize| Binding::between(own.abs_diff(level));
        match anchors().filter(|anchor| anchor.1 <= level).max_by_key(|anchor| anchor.1) {
            Some(&(_, own, power)) => power - apart(own),
            None => anchors().min_by_key(|anchor| anchor.1).map_or(Binding::LOOSE.pull, |it| it.2 + apart(it.1)),
        }
    }
}

/// Where a file first has a text, as near as can be told.
fn place_of(text: &str, definition: &Definition) -> Span {
    let start = source_of(&definition.files[0].text).text().find(text);
    start.map_or(Span::default(), |start| Span::new(start, start + text.len()))
}
