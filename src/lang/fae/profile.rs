//! Refuses the constructs that a member of the family does not have.

use super::{MEMBERS, Rule};
use crate::lang::Feature::{self, *};
use crate::lang::builder::{Builder, Lowered};
use crate::syntax::{Diagnostic, listed};
use pest::iterators::{Pair, Pairs};
use rustc_hash::FxHashSet;

/// One member of the family, applied to one text.
pub struct Profile<'i> {
    title: &'static str,
    features: Vec<Feature>,
    /// `true`, `nil` or `Box` is an ordinary name in a program that binds it, as Church encodings do.
    bound: FxHashSet<&'i str>,
}

impl<'i> Profile<'i> {
    /// Checks a parse in reading order, so that the first foreign construct is the one reported.
    pub fn check(builder: &Builder, pairs: Pairs<'i, Rule>) -> Lowered<Profile<'i>> {
        let (title, mut features) = (builder.language.title, builder.language.features.to_vec());
        features.extend(builder.added);
        let binders = pairs.clone().flatten().filter(|pair| pair.as_rule() == Rule::binder);
        let mut bound: FxHashSet<&str> = binders.map(|pair| pair.as_str()).collect();
        let is_bound = |name| builder.tree.binders().any(|(_, binder)| binder.name == name);
        let outside = |word: &&str| builder.tree.symbol(word).is_some_and(is_bound);
        bound.extend(["true", "false", "nil", "foldr", "Box"].into_iter().filter(outside));
        let profile = Profile { title, features, bound };
        pairs.clone().flatten().try_for_each(|pair| profile.admit(builder, &pair, &pairs))?;
        Ok(profile)
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// Whether a word that some profile builds in has that meaning here.
    pub fn is_builtin(&self, word: &str) -> bool {
        matches!(word, "true" | "false" | "nil" | "foldr" | "Box") && !self.bound.contains(word)
    }

    /// The features of which a construct needs one, and what it is called.
    fn needs(&self, pair: &Pair<'i, Rule>) -> Option<(&'static [Feature], &'i str)> {
        let text = pair.as_str();
        Some(match (pair.as_rule(), text) {
            (Rule::name, "true" | "false") if self.is_builtin(text) => (&[Conditionals], text),
            (Rule::name, "nil" | "foldr") if self.is_builtin(text) => (&[Lists], text),
            (Rule::name, "Box") if self.is_builtin(text) => (&[Boxes], text),
            (Rule::name, _) => (&[Names], "names"),
            (Rule::group, _) if text.starts_with('{') => (&[Names], "{ }"),
            (Rule::val, _) => (&[Val], "val"),
            (Rule::var, _) => (&[Variables], "var"),
            (Rule::def, _) => (&[Recursion, Definitions], "def"),
            (Rule::vcc, _) => (&[Continuations], "vcc"),
            (Rule::conditional, _) => (&[Conditionals], "if"),
            (Rule::lambda, _) => (&[Lambda], "=>"),
            (Rule::arrow | Rule::defaulted, _) => (&[Defaults], "default arguments"),
            (Rule::call, _) if pair.clone().into_inner().is_empty() => (&[Defaults], "calls without an argument"),
            (Rule::call, _) => (&[Calls], "function calls"),
            (Rule::get, _) => (&[Boxes], ".get"),
            (Rule::set, _) => (&[Boxes], ".set"),
            (Rule::assign, _) => (&[Variables], "assignment"),
            (Rule::then, _) => (&[Sequences], "sequences"),
            (Rule::operator, "+" | "*") => return None,
            (Rule::operator, "::" | "++") => (&[Lists], text),
            (Rule::operator, "<") => (&[Conditionals], text),
            (Rule::operator | Rule::negate | Rule::not, _) => (&[Operators], text),
            _ => return None,
        })
    }

    fn admit(&self, builder: &Builder, pair: &Pair<'i, Rule>, program: &Pairs<'i, Rule>) -> Lowered<()> {
        let (Some((needs, what)), text) = (self.needs(pair), pair.as_str()) else { return Ok(()) };
        let suffices = |features: &[Feature]| needs.iter().any(|feature| features.contains(feature));
        // A breakpoint's condition has to compare, even where programs cannot.
        if suffices(&self.features) || (builder.is_fragment() && suffices(&[Conditionals, Operators])) {
            return Ok(());
        }
        // Only a language that has all that the program uses is worth trying.
        let mut used: Vec<&[Feature]> = program.clone().flatten().filter_map(|it| Some(self.needs(&it)?.0)).collect();
        used.dedup();
        let fits = |features: &[Feature]| used.iter().all(|needs| needs.iter().any(|it| features.contains(it)));
        let having = |test: &dyn Fn(&[Feature]) -> bool| -> Vec<&str> {
            MEMBERS.iter().filter(|it| test(it.features)).map(|it| it.title).take(3).collect()
        };
        let that =
            |names: &[&str]| format!("{} {} that", listed(names, "and"), if names.len() == 1 { "has" } else { "have" });
        let fitting = having(&fits);
        let elsewhere = match &fitting[..] {
            [] => format!("{}, but not the rest of this program; the language fun has more", that(&having(&suffices))),
            names => that(names),
        };
        let help = match (pair.as_rule(), text) {
            (Rule::operator, "-") => format!("write `a + -1 * b` for `a - b`; {elsewhere}"),
            (Rule::negate, _) => format!("write `-1 * e` for `-e`; {elsewhere}"),
            (Rule::val, _) if self.has(Variables) => format!("write `var`; {elsewhere}"),
            (Rule::var, _) if self.has(Val) => format!("write `val` for a name that never changes; {elsewhere}"),
            _ => elsewhere,
        };
        let is_phrase = what.len() > 4 && what.chars().all(|c| c.is_lowercase() || c == ' ') && what != text;
        let what = if is_phrase { what.to_owned() } else { format!("`{what}`") };
        let mut span = builder.span(pair);
        if matches!(pair.as_rule(), Rule::val | Rule::var | Rule::def | Rule::vcc | Rule::conditional) {
            span.end = span.start + what.len() as u32 - 2;
        }
        let lacking = Diagnostic::error(span, format!("{} has no {what}", self.title)).help(help);
        Err(match fitting.first() {
            Some(title) => lacking.pointing_to(&title.to_lowercase()),
            None => lacking,
        })
    }
}
