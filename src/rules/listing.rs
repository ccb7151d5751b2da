//! Rules written out as a file.

use super::definition::{self, Definition};
use super::{Inference, RuleSet, Typing};
use crate::syntax::signs;
use std::rc::Rc;

#[derive(Default)]
pub struct Listing {
    pub comments: Vec<String>,
    pub heading: String,
    pub declarations: Vec<String>,
    pub rules: Vec<Paragraph>,
    /// Those of a definition's metavariables.
    pub letters: Option<Vec<char>>,
    /// The declarations and rules about types, which are in the notation of definitions.
    pub typing: Option<Box<Listing>>,
}

/// One rule in general.
#[derive(Clone, Default)]
pub struct Paragraph {
    pub name: &'static str,
    pub premises: Vec<String>,
    pub conclusion: String,
    /// The lines of its `blame`.
    pub blame: Vec<String>,
}

impl Listing {
    /// A file's own declarations and rules, in the paper's symbols.
    pub fn of(rules: &RuleSet) -> Listing {
        let rewrites = rules.rewrites.iter().map(|rewrite| format!("rewrite {}", rewrite.text));
        let paragraph = |rule: &Inference| {
            let (premises, conclusion) = rule.schema();
            Paragraph { name: rule.name, premises, conclusion, blame: vec![] }
        };
        let typing = |typing: &Rc<Typing>| {
            let own = typing.definition.declarations.last().cloned().unwrap_or_default();
            Box::new(Listing::of_rules(&typing.definition, own, |rule| rule.is_own))
        };
        Listing {
            heading: format!("language {} extends {}", rules.title, rules.base.name),
            declarations: rules.declarations.iter().cloned().chain(rewrites).collect(),
            rules: rules.inferences.iter().map(paragraph).collect(),
            typing: rules.typing.as_ref().map(typing),
            ..Listing::default()
        }
    }

    /// With what it has from the files that it extends, so that it stands by itself.
    pub fn of_definition(definition: &Definition) -> Listing {
        let mut declarations = definition.declarations.concat();
        // The rules that it does without are not listed, so a line that names one would not load.
        declarations.retain(|line| !line.starts_with("without "));
        let removed = definition.grammar.forms.iter().filter(|form| form.is_removed && form.means.is_none());
        declarations.extend(removed.map(|form| format!("without {}", form.text)));
        Listing {
            heading: format!("language {}", definition.title),
            ..Listing::of_rules(definition, declarations, |_| true)
        }
    }

    /// A typed base's rules, for a file that extends it. That has the declarations already, so they are comments.
    pub fn of_typing(definition: &Definition) -> Listing {
        let heading = "These are declared already, and a file can add to them:".to_owned();
        let declared = definition.declarations.iter().flatten().map(|line| format!("  {line}"));
        Listing {
            comments: [heading].into_iter().chain(declared).collect(),
            ..Listing::of_rules(definition, vec![], |_| true)
        }
    }

    fn of_rules(
        definition: &Definition,
        declarations: Vec<String>,
        is_listed: fn(&definition::Rule) -> bool,
    ) -> Listing {
        let paragraph = |rule: &definition::Rule| {
            let blames = definition.rules.iter().filter(|it| is_listed(it)).filter_map(|it| it.blame.as_ref());
            let mut lines: Vec<&Vec<String>> = blames.filter(|it| it.rule == rule.name).map(|it| &it.lines).collect();
            lines.dedup();
            let blame = lines.into_iter().flatten().cloned().collect();
            Paragraph {
                name: rule.name,
                premises: rule.written_premises.clone(),
                conclusion: rule.written.clone(),
                blame,
            }
        };
        let mut rules: Vec<&definition::Rule> =
            definition.rules.iter().filter(|it| !it.name.is_empty() && is_listed(it)).collect();
        // A rule with a metavariable for signs is there once for each.
        rules.dedup_by_key(|rule| (rule.name, rule.place));
        let roots = definition.grammar.sorts.iter().flat_map(|sort| &sort.roots);
        let letters = Some(roots.filter_map(|it| it.parse().ok()).collect());
        Listing { declarations, rules: rules.into_iter().map(paragraph).collect(), letters, ..Listing::default() }
    }

    /// Premises share a line as far as the width allows.
    pub fn text(&self, width: usize) -> String {
        self.spelled(width, [str::to_owned; 2])
    }

    /// The same, in the ASCII that a rules file may have.
    pub fn ascii(&self, width: usize) -> String {
        let of_typing = |text: &str| definition::in_ascii(text).replace('τ', "t").replace('Γ', "G");
        self.spelled(width, [if self.letters.is_some() { definition::in_ascii } else { in_ascii }, of_typing])
    }

    /// The second way to spell is for its typing.
    fn spelled(&self, width: usize, [spell, for_typing]: [fn(&str) -> String; 2]) -> String {
        let comments = self.comments.iter().map(|comment| format!("// {}\n", spell(comment)));
        let declarations = self.declarations.iter().map(|line| spell(line) + "\n");
        let heading = if self.heading.is_empty() { String::new() } else { format!("{}\n", self.heading) };
        let mut parts = vec![comments.collect::<String>() + &heading, declarations.collect()];
        parts.extend(self.rules.iter().map(|rule| rule.text(width, spell)));
        parts.extend(self.typing.iter().map(|typing| typing.spelled(width, [for_typing; 2])));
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
        lines.extend(self.blame.iter().map(|line| spell(line)));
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
