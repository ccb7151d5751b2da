//! The syntax cards: an example of each construct, to copy from.

use crate::lang::{Language, Program};

#[derive(Clone, Copy)]
pub struct Example {
    pub code: &'static str,
    pub meaning: &'static str,
}

impl Language {
    /// Relatives share a card, and each shows the lines that it can read.
    pub fn examples(&'static self) -> Vec<Example> {
        self.card_lines().filter(|it| Program::parse(it.code, Some(self)).is_ok()).collect()
    }

    /// A line of a card is an example, two spaces or more, and what it means.
    fn card_lines(&self) -> impl Iterator<Item = Example> {
        let parts = self.card.lines().filter_map(|line| line.split_once("  "));
        parts.map(|(code, meaning)| Example { code, meaning: meaning.trim() })
    }
}

#[cfg(test)]
mod tests {
    use crate::lang::LANGUAGES;

    #[test]
    fn every_line_of_a_card_is_a_program_of_some_language_that_has_it() {
        for language in LANGUAGES {
            assert!((2..=20).contains(&language.examples().len()), "{}", language.name);
            assert_eq!(language.card_lines().count(), language.card.lines().count());
            let relatives = LANGUAGES.iter().filter(|it| it.card == language.card);
            let shown: Vec<&str> = relatives.flat_map(|it| it.examples()).map(|it| it.code).collect();
            for example in language.card_lines() {
                assert!(shown.contains(&example.code), "{}: {}", language.name, example.code);
            }
        }
    }
}
