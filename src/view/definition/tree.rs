//! The derivation of one small step, or the failed one of a stuck configuration, for the paper form and the exports.

use super::writer::Writer;
use crate::prover::{Application, Inference, Origin};
use crate::rules::definition::Asked;
use crate::timeline::Halt;
use crate::view::derivation::{self, Condition, Derivation, General, Standing, TOO_LARGE};

impl Writer<'_> {
    /// A rule's premises that are no judgments, as far as it got, with their values.
    pub fn conditions(self, application: &Application, width: usize) -> Vec<Condition> {
        let (rule, failure) = (self.calculus.rule(application.rule), application.failure.as_ref());
        let failed = failure.map_or(Origin::Outputs, |failure| failure.origin);
        let mut conditions = Vec::new();
        for (index, premise) in rule.premises.iter().enumerate().filter(|(_, it)| !it.words.is_empty()) {
            let (origin, is_test) = (Origin::Premise(index), matches!(premise.asks, Asked::Test(_)));
            let after = application.premises.iter().filter(|(it, _)| *it <= origin).count();
            let is_shown_above = origin == failed && application.underived_premise().is_some();
            if (origin == failed || (is_test && !premise.is_aside && origin < failed))
                && !is_shown_above
                && !application.slots.is_empty()
            {
                let is_for_one = premise.for_each.is_none() || origin == failed;
                let text = if is_for_one {
                    self.filled(premise, application, width)
                } else {
                    format!("… {}", Writer::written(premise))
                };
                conditions.push(Condition { text, holds: origin != failed, after });
            }
        }
        conditions
    }

    pub fn rule_name(self, inference: &Inference) -> &'static str {
        inference.used.as_ref().map_or("", |used| self.calculus.rule(used.rule).name)
    }

    /// Adds a tree, with no more than so many levels of premises.
    pub fn add_tree(self, root: &Inference, levels: usize, width: usize, tree: &mut Derivation) -> Result<(), Halt> {
        let mut pending: Vec<(&Inference, Option<usize>, usize)> = vec![(root, None, 0)];
        while let Some((inference, below, level)) = pending.pop() {
            let (index, [before, expr, after]) = (tree.inferences.len(), self.question(inference, width));
            if index == derivation::MAX_JUDGMENTS {
                return Err(TOO_LARGE);
            }
            below.map_or(&mut tree.roots, |below| &mut tree.inferences[below].premises).push(index);
            let standing = if inference.outputs().is_some() { Standing::Proved } else { Standing::Stuck };
            let value =
                inference.outputs().map_or(standing.blank(&after).to_owned(), |_| self.answer(inference, width));
            let conditions = inference.used.as_ref().map_or(vec![], |used| self.conditions(used, width));
            let is_cut = level == levels && inference.premise(0).is_some();
            let plain = derivation::Inference::reduction(self.rule_name(inference), expr, value);
            tree.inferences.push(derivation::Inference { before, after, standing, conditions, is_cut, ..plain });
            let start = pending.len();
            if !is_cut {
                pending.extend(inference.premises().map(|premise| (&**premise, Some(index), level + 1)));
            }
            pending[start..].reverse();
        }
        Ok(())
    }

    /// The rule of an inference as its file has it, as it is here, and why the others do not apply.
    pub fn general(self, inference: &Inference, width: usize) -> Option<General> {
        let used = inference.used.as_ref()?;
        let rule = self.calculus.rule(used.rule);
        let mut above: Vec<String> =
            inference.premises().take(12).map(|premise| self.judgment(premise, width)).collect();
        for condition in self.conditions(used, width).into_iter().rev() {
            above.insert(condition.after.min(above.len()), condition.marked());
        }
        Some(General {
            instance: Some((above, self.judgment(inference, width))),
            remarks: self.reasons(inference, width),
            ..General::new(rule.name, rule.written_premises.clone(), rule.written.clone())
        })
    }
}
