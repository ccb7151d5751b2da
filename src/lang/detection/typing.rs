//! The language of a text that is to be typed, where nobody has asked for one.

use super::{Naming, header};
use crate::lang::{Feature, Language, Program, fun, typed};

impl Language {
    /// The language in which to type a text, given the one that its extension names.
    pub fn to_type(text: &str, by_extension: Option<&'static Language>) -> Option<&'static Language> {
        let parse = |language: &'static Language| Program::parse(text, Some(language));
        let decides = |it: &&'static Language| match it.recognition.naming {
            Naming::Decides => true,
            Naming::DecidesIfItParses => it.has(Feature::Types) || parse(it).is_ok(),
            Naming::Narrows => false,
        };
        let by_extension = by_extension.filter(decides);
        let named = by_extension.or_else(|| header::language(text));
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
