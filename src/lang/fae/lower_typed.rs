//! Lowers the forms that only the typed languages have, and the types in them.

use super::lower::{Filling, Lowering};
use crate::forms::{FormId, Head, PhraseId};
use crate::lang::builder::Lowered;
use crate::rules::family::*;
use crate::syntax::*;

impl Lowering<'_, '_> {
    /// Notes where the papers spell a form otherwise than the text does.
    pub(super) fn respell(&mut self, form: FormId, id: PhraseId) {
        let (phrase, on_paper) = (&self.phrases[id], self.rules.grammar.on_paper(form));
        if form == FUN {
            // There may be no text before the parameter to take the `λ`.
            let (param, body) = (self.phrases[phrase.parts[0]].head.word(), self.phrases[phrase.parts[1]].outer);
            return self.builder.respellings.push((Span { end: body.start, ..phrase.span }, format!("λ{param}.")));
        }
        for (index, gap) in self.phrases.gaps(phrase).enumerate().filter(|(_, gap)| gap.start < gap.end) {
            self.builder.respellings.push((gap, on_paper.gap(index, phrase.parts.len()).concat()));
        }
    }

    pub(super) fn annotation(&mut self, id: PhraseId) -> Lowered<TypeId> {
        let phrase = &self.phrases[id];
        let Head::Form(form) = phrase.head else {
            let name = self.mention(id);
            return Ok(self.builder.tree.add_annotation(Annotation::Named(name), phrase.span));
        };
        let fillings = self.fillings(form, id)?;
        Ok(self.type_of_form(form, &fillings, phrase.span))
    }

    pub(super) fn type_of_form(&mut self, form: FormId, fillings: &[Filling], span: Span) -> TypeId {
        let types = |fillings: &[Filling]| fillings.iter().map(|it| it.annotation()).collect();
        let annotation = match (form, fillings) {
            (ARROW_TYPE | FUNCTION_TYPE, [params @ .., result]) => {
                Annotation::Function(types(params), result.annotation())
            }
            _ => Annotation::Declared(form.0, fillings.iter().map(|it| it.operand()).collect()),
        };
        self.builder.tree.add_annotation(annotation, span)
    }

    fn annotated(&mut self, name: Filling, annotation: Filling, role: BinderRole) -> BinderId {
        let binder = self.binder(name, role);
        self.builder.tree.binder_mut(binder).annotation = Some(annotation.annotation());
        binder
    }

    fn parameters(&mut self, fillings: &[Filling], role: BinderRole) -> Vec<BinderId> {
        fillings.chunks(2).map(|it| self.annotated(it[0], it[1], role)).collect()
    }

    /// `parameter` is the role of a function's.
    pub(super) fn typed(&mut self, form: FormId, fillings: &[Filling], span: Span, parameter: BinderRole) -> Kind {
        match (form, fillings) {
            (TYPED_VAL, &[name, annotation, value, body]) => {
                let binder = self.annotated(name, annotation, BinderRole::Variable);
                Kind::Let { bindings: [(binder, value.code())].into(), body: body.code() }
            }
            (TYPED_FUN, [params @ .., body]) => {
                Kind::function(Function::new(self.parameters(params, parameter), body.code()))
            }
            (TYPED_REC, [name, params @ .., result, body, rest]) => {
                let binder = self.annotated(*name, *result, BinderRole::Function);
                let params = self.parameters(params, BinderRole::Parameter);
                self.definition(binder, Function::new(params, body.code()), rest.code(), span)
            }
            (TYPE_ABSTRACTION, [name, body]) => Kind::TypeFunction { variable: name.name().0.name, body: body.code() },
            (TYPE_APPLICATION, [operand, argument]) => {
                Kind::Unary(Unary::Instantiate(argument.annotation()), operand.code())
            }
            (RECORD, _) => Kind::Record(
                fillings.chunks(2).map(|it| (self.binder(it[0], BinderRole::Field), it[1].code())).collect(),
            ),
            (ACCESS, [record, name]) => Kind::Unary(Unary::Field(name.name().0.name), record.code()),
            (EXIT, _) => Kind::Abort,
            _ => unreachable!("names and numbers are no forms of a phrase"),
        }
    }

    /// The parts of one `case`.
    fn clause(&mut self, form: FormId, id: PhraseId) -> Lowered<(Filling, Vec<Filling>)> {
        let mut fillings = self.fillings(form, id)?;
        Ok((fillings.remove(0), fillings))
    }

    pub(super) fn enumeration(&mut self, parts: &[PhraseId]) -> Lowered<Kind> {
        let [name, variants @ .., body] = parts else { unreachable!("an enum has a name and a body") };
        let name = self.mention(*name);
        let mut constructors = Vec::new();
        for &variant in variants {
            let (name, fields) = self.clause(VARIANT, variant)?;
            let fields = fields.into_iter().map(Filling::annotation).collect();
            constructors.push(Constructor { binder: self.binder(name, BinderRole::Function), fields });
        }
        Ok(Kind::Enum(Box::new(Enum { name, constructors, body: nested(|| self.phrase(*body))? })))
    }

    pub(super) fn cases(&mut self, parts: &[PhraseId]) -> Lowered<Kind> {
        let (subject, mut arms) = (nested(|| self.phrase(parts[0]))?, Vec::new());
        for &arm in &parts[1..] {
            let (constructor, rest) = self.clause(ARM, arm)?;
            let [variables @ .., body] = &rest[..] else { unreachable!("a case has a body") };
            let binders = variables.iter().map(|&it| self.binder(it, BinderRole::Variable)).collect();
            arms.push(Arm { constructor: constructor.name().0, binders, body: body.code() });
        }
        Ok(Kind::Match(Box::new(Match { subject, arms })))
    }
}
