//! Second thoughts about a text that the first round has read.

use super::{Detection, Sign, Trial, in_turn};
use crate::lang::reading::Breadth;
use crate::lang::{LANGUAGES, Language, Program};
use crate::syntax::{Diagnostic, Severity};
use std::rc::Rc;

impl Detection<'_> {
    /// The reading of a later language, if this one is stuck and the text has that one's sign. Otherwise this one,
    /// with any doubt about it.
    pub(super) fn reconsidered(&self, first: Program) -> Program {
        let first = Rc::new(first);
        let result = self.trial(&first);
        let mut first = Rc::unwrap_or_clone(first);
        if result != Trial::Stuck {
            first.warnings.extend(self.doubt(&first, &result));
            return first;
        }
        let claimed = || self.later_languages().into_iter().find_map(|it| self.claimed_by(it, &first));
        if let Some(mut later) = self.as_terms(&first).or_else(|| claimed().map(|it| self.or_heir(it))) {
            let message = format!("this is read as {}; as {} it is stuck", later.title(), first.title());
            let warning = Diagnostic::new(Severity::Warning, message).help("it can be run that way too");
            later.warnings.extend(first.warnings.into_iter().filter(|it| it.severity == Severity::Note));
            return later.warned(warning.pointing_to(first.language.name));
        }
        first.alternative = self.alternative(&first);
        first
    }

    fn as_terms(&self, first: &Program) -> Option<Program> {
        if self.narrowed.is_some() || !first.has_free_constructor() {
            return None;
        }
        Program::of_terms(first.source.before_translation(), None, self.request).ok()
    }

    /// A reading of the second round, or that of the language to which it gives way.
    pub(super) fn or_heir(&self, program: Program) -> Program {
        program.language.recognition.gives_way_to.and_then(|heir| self.claimed_by(heir, &program)).unwrap_or(program)
    }

    fn trial(&self, program: &Rc<Program>) -> Trial {
        self.request.trial.map_or(Trial::Unclear, |trial| trial(program))
    }

    fn reread(&self, first: &Program, language: &'static Language) -> Option<Program> {
        self.attempt(first.source.before_translation(), language, Breadth::Widened).ok()
    }

    /// A language's reading of a text that another has read, if the text has its sign.
    fn claimed_by(&self, language: &'static Language, first: &Program) -> Option<Program> {
        let sign = language.recognition.sign?;
        let own = Rc::new(self.reread(first, language)?);
        let is_claimed = match sign(first, &own) {
            _ if self.narrowed == Some(language) => true,
            Sign::Present => true,
            Sign::IfItRuns => matches!(self.trial(&own), Trial::Value(_)),
            Sign::Absent => false,
        };
        is_claimed.then(|| Rc::unwrap_or_clone(own))
    }

    fn doubt(&self, first: &Program, result: &Trial) -> Option<Diagnostic> {
        LANGUAGES.into_iter().find_map(|language| {
            let suspicion = language.recognition.suspicion.filter(|it| it.of == first.language)?;
            let own = self.reread(first, language)?;
            let (span, reading) = (suspicion.doubt)(first, &own)?;
            let mut message = format!("this is read as {}, and in {} {reading}", first.title(), language.title);
            if suspicion.needs_other_result {
                let other = self.trial(&Rc::new(own));
                let Trial::Value(Some(value)) = &other else { return None };
                if other == *result {
                    return None;
                }
                message += &format!(", which gives {value}");
            }
            let warning = Diagnostic::new(Severity::Warning, message).mark(span, "");
            Some(warning.help(format!("read it as {} if that is meant", language.title)).pointing_to(language.name))
        })
    }

    /// A later language in which a stuck program has a value.
    fn alternative(&self, first: &Program) -> Option<&'static Language> {
        // The members of the FAE family agree wherever two of them read a text.
        let is_other = |it: &&Language| *it != first.language && it.features.is_empty();
        in_turn(|it| it.second_round).into_iter().filter(is_other).find(|&language| {
            let own = self.reread(first, language).filter(language.recognition.is_likely);
            own.is_some_and(|own| matches!(self.trial(&Rc::new(own)), Trial::Value(_)))
        })
    }
}
