//! Rules written out as a file.

use super::RuleSet;
use super::definition::{self, Definition};
use crate::syntax::signs;

#[derive(Default)]
pub struct Listing {
    pub comments: Vec<String>,
    pub heading: String,
    pub declarations: Vec<String>,
    pub rules: Vec<Paragraph>,
    /// Those of a definition's metavariables.
    pub letters: Option<Vec<char>>,
}

/// One rule in general.
pub struct Paragraph {
    pub name: &'static str,
    pub premises: Vec<String>,
    pub conclusion: String,
}

impl Listing {
    /// A file's own declarations and rules, in the paper's symbols.
    pub fn of(rules: &RuleSet) -> Listing {
        let rewrites = rules.rewrites.iter().map(|rewrite| format!("rewrite {}", rewrite.text));
        let running = rules.inferences.iter().map(|rule| (rule.name, rule.schema()));
        let all = running.chain(rules.typing.iter().map(|rule| (rule.name, rule.schema())));
        Listing {
            comments: vec![],
            letters: None,
            heading: format!("language {} extends {}", rules.title, rules.base.name),
            declarations: rules.declarations.iter().cloned().chain(rewrites).collect(),
            rules: all.map(|(name, (premises, conclusion))| Paragraph { name, premises, conclusion }).collect(),
        }
    }

    /// With what it has from the files that it extends, so that it stands by itself.
    pub fn of_definition(definition: &Definition) -> Listing {
        let paragraph = |rule: &definition::Rule| Paragraph {
            name: rule.name,
            premises: rule.written_premises.clone(),
            conclusion: rule.written.clone(),
        };
        let mut rules: Vec<Paragraph> =
            definition.rules.iter().filter(|rule| !rule.name.is_empty()).map(paragraph).collect();
        rules.dedup_by_key(|rule| rule.name);
        let (heading, declarations) = (format!("language {}", definition.title), definition.declarations.clone());
        let roots = definition.grammar.sorts.iter().flat_map(|sort| &sort.roots);
        Listing {
            comments: vec![],
            heading,
            declarations,
            rules,
            letters: Some(roots.filter_map(|it| it.parse().ok()).collect()),
        }
    }

    /// Premises share a line as far as the width allows.
    pub fn text(&self, width: usize) -> String {
        self.spelled(width, str::to_owned)
    }

    /// The same, in the ASCII that a rules file may have.
    pub fn ascii(&self, width: usize) -> String {
        self.spelled(width, if self.letters.is_some() { definition::in_ascii } else { in_ascii })
    }

    fn spelled(&self, width: usize, spell: fn(&str) -> String) -> String {
        let comments = self.comments.iter().map(|comment| format!("// {comment}\n"));
        let declarations = self.declarations.iter().map(|line| spell(line) + "\n");
        let mut parts = vec![comments.collect::<String>() + &self.heading + "\n", declarations.collect()];
        parts.extend(self.rules.iter().map(|rule| rule.text(width, spell)));
        parts.retain(|part| !part.trim().is_empty());
        parts.join("\n")
    }
}

impl Paragraph {
    fn text(&self, width: usize, spell: fn(&str) -> String) -> String {
        let (columns, conclusion) = (|text: &String| text.chars().count(), spell(&self.conclusion));
        let mut lines: Vec<String> = Vec::new();
        for premise in self.premises.iter().map(|premise| spell(premise)) {
            match lines.last_mut() {
                Some(line) if columns(line) + columns(&premise) + self.name.len() + 5 <= width => {
                    *line += &format!("    {premise}");
                }
                _ => lines.push(premise),
            }
        }
        let bar = spell(&"─".repeat(lines.iter().chain([&conclusion]).map(columns).max().unwrap_or(0).max(3)));
        lines.extend([format!("{bar} {}", spell(self.name)), conclusion]);
        lines.join("\n") + "\n"
    }
}

fn in_ascii(text: &str) -> String {
    let (mut plain, mut is_in_head) = (String::new(), false);
    for (at, c) in text.char_indices() {
        match (c, signs::of(c).and_then(|sign| sign.in_rules)) {
            // `λx.e` is `x => e`; a form of the file's own that starts with λ stays.
            ('λ', _) if is_lambda(&text[at + c.len_utf8()..]) => is_in_head = true,
            ('.', _) if is_in_head => {
                plain += " => ";
                is_in_head = false;
            }
            ('₀'..='₉', _) => plain.extend(char::from_digit(c as u32 - '₀' as u32, 10)),
            (_, Some(typed)) => plain += typed,
            (_, None) => plain.push(c),
        }
    }
    plain
}

fn is_lambda(rest: &str) -> bool {
    let is_name = |head: &str| head.chars().all(|c| c.is_alphanumeric() || matches!(c, '′' | '_'));
    rest.split_once('.').is_some_and(|(head, _)| is_name(head) || (head.starts_with('(') && head.ends_with(')')))
}
