//! When a text is taken for a typed language that nobody has asked for. They came after the others, so a text that
//! any of those can read stays theirs.

use super::program::named_in_comment;
use super::{Feature, Language, MAX_SOURCE_BYTES, Program, fun, typed};

impl Language {
    /// Whether it reads a text whose extension or first comment names it. A typed language gives way if it cannot,
    /// and another can.
    pub fn keeps(&'static self, text: &str) -> bool {
        let fits = |language| Program::fitted(text, language, None, false).is_ok();
        !self.has(Feature::Types) || text.len() > MAX_SOURCE_BYTES || fits(Some(self)) || !fits(None)
    }

    /// The language in which to type a text, given the one that its extension names.
    pub fn to_type(text: &str, by_extension: Option<&'static Language>) -> Option<&'static Language> {
        let named = by_extension.or_else(|| named_in_comment(text));
        let parse = |language: &'static Language| Program::parse(text, Some(language));
        let first_typed = || typed::MEMBERS.into_iter().find(|&language| parse(language).is_ok());
        match named {
            Some(named) if named.has(Feature::Types) => {
                return Some(parse(named).map_or(first_typed().unwrap_or(named), |_| named));
            }
            Some(_) if by_extension.is_some() => return by_extension,
            Some(_) | None => {}
        }
        let is_question = |language: &&'static Language| parse(language).is_ok_and(|it| it.tree.question.is_some());

        if let Some(asked) = [&typed::STFAE, &typed::PTFAE, &typed::TIFAE].into_iter().find(is_question) {
            return Some(asked);
        }
        let Err(as_fun) = parse(&fun::FUN) else { return Some(&fun::FUN) };
        match Program::parse(text, None) {
            Ok(program) if program.language.has(Feature::Types) || typed::is_inferred(program.language) => {
                Some(program.language)
            }
            Ok(program) => first_typed().or(named).or(Some(program.language)),
            Err(_) => {
                let reaches = typed::MEMBERS.into_iter().filter_map(|it| Some((parse(it).err()?.reach(), it)));
                let furthest = reaches.rev().max_by_key(|it| it.0).filter(|it| it.0 > as_fun.reach());
                Some(furthest.map_or(&fun::FUN, |it| it.1))
            }
        }
    }
}
