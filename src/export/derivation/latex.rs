//! A derivation for LaTeX's bussproofs package. Plain pdflatex takes the output, in which symbols are commands.

use super::long_texts::with_names_for_long_texts;
use crate::syntax::signs::{self, Sign};
use crate::timeline::{Halt, Work};
use crate::view::derivation::paper::Plan;
use crate::view::derivation::{Above, Derivation, Inference};
use crate::view::text;
use std::collections::BTreeSet;
use std::fmt::Write;

/// Characters of small typewriter text across a landscape A4 page.
const PAGE: usize = 135;
/// What is left of it beside the names of a subtree and of a rule.
const LINE: usize = PAGE - 10;
const INFERENCES: [&str; 5] = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

const PACKAGES: &str = "\\documentclass{article}\n\\usepackage[a4paper,landscape,margin=12mm]{geometry}\n\\usepackage{amssymb}\n\
                        \\usepackage{bussproofs}\n";
const OPENING: &str = "\\pagestyle{empty}\n\\setlength{\\parindent}{0pt}\n\\begin{document}\n\\small\n";

/// A whole document with this body; or else the body, under a comment on the packages that it needs.
pub fn document(body: &str, standalone: bool, needs: &str) -> String {
    let lacking = unsettable(body);
    let mut out = if standalone { PACKAGES.to_owned() } else { format!("% Needs {needs}.\n") };
    if !body.is_ascii() {
        out += if standalone {
            "\\usepackage[T1]{fontenc}\n"
        } else {
            "% Its accented letters need \\usepackage[T1]{fontenc}.\n"
        };
    }
    out.extend(complaint(body).map(|complaint| format!("% {complaint}.\n")));
    if !standalone {
        return out + body;
    }
    for code in lacking.into_iter().map(|c| format!("{:04X}", c as u32)) {
        out += &format!("\\ifdefined\\pdftexversion\\DeclareUnicodeCharacter{{{code}}}{{[U+{code}]}}\\fi\n");
    }
    out + OPENING + body + "\\end{document}\n"
}

/// The characters of a text that pdflatex has no glyph for, each once.
fn unsettable(text: &str) -> BTreeSet<char> {
    let is_latin = |c: char| matches!(c, 'À'..='ž') && !"ĦħĸĿŀŉŦŧ".contains(c);
    text.chars().filter(|&c| !c.is_ascii() && !is_latin(c)).collect()
}

/// What there is to say about an export that has such characters.
pub fn complaint(text: &str) -> Option<String> {
    let lacking: String = unsettable(text).into_iter().take(40).collect();
    let cure = "use XeLaTeX or LuaLaTeX with a font that has them";
    (!lacking.is_empty()).then(|| format!("pdflatex cannot set the characters {lacking}; {cure}"))
}

pub fn write(derivation: &Derivation, standalone: bool, work: &mut Work) -> Result<String, Halt> {
    let derivation = &with_names_for_long_texts(derivation, work)?;
    let measure = |it: &Inference| (text::width(&it.text()) + 3, it.rule.len() + 1);
    let plan = Plan::new(derivation, PAGE, INFERENCES.len(), measure);
    let mut out = String::new();
    if derivation.is_flat() {
        let lines = |line: &str| {
            text::wrap(line, LINE)
                .iter()
                .map(|part| format!("${}$", math(part)))
                .collect::<Vec<_>>()
                .join("\\par\\quad")
        };
        let _ = writeln!(out, "\\begin{{flushleft}}\n{}\\par", lines(derivation.start.as_deref().unwrap_or("")));
        for step in &derivation.inferences {
            out += &format!("{}\\hfill{}\\par\n", lines(&format!("→ {}", step.value)), label(step.rule));
            work.tick()?;
        }
        out += "\\end{flushleft}\n";
    } else {
        for &part in &plan.parts {
            // A name shares a line with its tree, so that no page ends between them.
            let (opening, closing) = match plan.number(part) {
                Some(number) => (
                    format!("\\begin{{center}}\\medskip\n$\\mathcal{{D}}_{{{number}}} =$%\n"),
                    "\\bottomAlignProof\\DisplayProof\n\\end{center}\n",
                ),
                None => ("\\begin{prooftree}\n".to_owned(), "\\end{prooftree}\n"),
            };
            out += &opening;
            tree(derivation, &plan, part, &mut out);
            out += closing;
            work.add()?;
        }
    }
    if !derivation.legend.is_empty() {
        out += "\\begin{flushleft}\nwhere\\par\n";
        for line in derivation.legend.iter().flat_map(|entry| text::wrap(&entry.text, LINE)) {
            out += &format!("${}$\\par\n", math(&line));
            work.tick()?;
        }
        out += "\\end{flushleft}\n";
    }
    Ok(document(&out, standalone, "\\usepackage{amssymb} and \\usepackage{bussproofs}"))
}

/// The plan bounds the levels, and so this recursion.
fn tree(derivation: &Derivation, plan: &Plan, index: usize, out: &mut String) {
    let (inference, name) = (&derivation.inferences[index], |number| format!("\\mathcal{{D}}_{{{number}}}"));
    if inference.is_blank() {
        return *out += &format!("\\AxiomC{{\\fbox{{${}$}}}}\n", math(&inference.text()));
    }
    let (premises, conditions) = (&inference.premises, &inference.conditions);
    let written: Vec<String> = conditions.iter().map(|it| condition(&it.marked())).collect();
    let count = premises.len() + usize::from(!conditions.is_empty());
    if premises.is_empty() || count > INFERENCES.len() {
        let mut names: Vec<String> = premises.iter().filter_map(|&premise| plan.number(premise)).map(name).collect();
        if names.len() > 16 {
            names.splice(8..names.len() - 7, ["\\cdots".to_owned()]);
        }
        names.extend(inference.is_cut.then(|| "\\vdots".to_owned()).into_iter().chain(written));
        let above = names.join("\\quad ");
        let _ = writeln!(out, "\\AxiomC{{{}}}", if above.is_empty() { above } else { format!("${above}$") });
    } else {
        // The conditions stand together, where the first of them was checked.
        let mut written = Some(written.join("\\quad "));
        for above in inference.above() {
            match above {
                Above::Condition(_) => out.extend(written.take().map(|all| format!("\\AxiomC{{${all}$}}\n"))),
                Above::Premise(premise) => match plan.number(premise) {
                    Some(number) => *out += &format!("\\AxiomC{{${}$}}\n", name(number)),
                    None => tree(derivation, plan, premise, out),
                },
            }
        }
    }
    let command = INFERENCES.get(count.max(1) - 1).unwrap_or(&INFERENCES[0]);
    let _ =
        writeln!(out, "\\RightLabel{{{}}}\n\\{command}{{{}}}", label(inference.rule), conclusion(&inference.text()));
}

/// A judgment that is wider than the page takes several lines, with a new one at its arrow.
fn conclusion(judgment: &str) -> String {
    if text::width(judgment) <= LINE {
        return format!("${}$", math(judgment));
    }
    let (before, after) = judgment.split_at(judgment.find(['→', '⇒', '⇓']).unwrap_or(0));
    let lines = [before, after].into_iter().filter(|side| !side.is_empty()).flat_map(|side| text::wrap(side, LINE));
    format!("\\shortstack[l]{{{}}}", lines.map(|line| format!("${}$", math(&line))).collect::<Vec<_>>().join("\\\\"))
}

/// For math mode. One that is wider than the page takes several lines.
fn condition(text: &str) -> String {
    if text::width(text) <= LINE { math(text) } else { format!("\\hbox{{{}}}", conclusion(text)) }
}

/// `If_T` has a subscript. A file's rule may have any characters in its name.
pub fn label(rule: &str) -> String {
    let is_plain = rule.chars().all(|c| c.is_ascii_alphanumeric() || "_-()+*/=!?.,:;'@".contains(c));
    match rule.split_once('_').filter(|(_, index)| index.len() == 1 && *index != "_" && is_plain) {
        Some((name, index)) => format!("\\textsf{{{name}}}$_{{{index}}}$"),
        None if is_plain => format!("\\textsf{{{}}}", rule.replace('_', "\\_")),
        None => format!("${}$", math(rule).replace("\\texttt", "\\textsf")),
    }
}

/// Text for math mode: the notation's symbols as symbols, and everything else in typewriter type, as it is.
fn math(text: &str) -> String {
    math_with(text, &[])
}

/// The same, where some letters are metavariables when they stand alone.
pub fn math_with(text: &str, letters: &[char]) -> String {
    let (mut out, mut plain, mut chars) = (String::new(), String::new(), text.chars().peekable());
    let flush = |out: &mut String, plain: &mut String| {
        if !plain.trim().is_empty() {
            *out += &format!("\\texttt{{{}}}", plain.replace(' ', "~"));
        } else if !plain.is_empty() {
            // The space in `e₁ e₂` is all that there is of its form.
            out.push('~');
        }
        plain.clear();
    };
    let is_index = |c: &char| ('₀'..='₉').contains(c);
    while let Some(c) = chars.next() {
        let is_in_word = |c: Option<char>| c.is_some_and(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_metavariable = c.is_ascii()
            && letters.contains(&c)
            && !is_in_word(plain.chars().last())
            && !is_in_word(chars.peek().copied());
        if is_metavariable
            || (matches!(c, 'a' | 'A' | 'M' | 's' | 't' | 'E' | 'V') && chars.peek().is_some_and(is_index))
        {
            flush(&mut out, &mut plain);
            out.push(c);
        } else if is_index(&c) {
            let digits: String = std::iter::once(c).chain(std::iter::from_fn(|| chars.next_if(is_index))).collect();
            flush(&mut out, &mut plain);
            out += &format!("{}_{{{}}}", if out.ends_with('}') { "{}" } else { "" }, text::ascii(&digits));
        } else if let Some(&Sign { latex: Some(command), is_relation, .. }) = signs::of(c) {
            if is_relation {
                plain.truncate(plain.trim_end().len());
                chars.next_if_eq(&' ');
            }
            flush(&mut out, &mut plain);
            out += command;
        } else {
            match c {
                '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '$' | '%' | '&' | '<' | '>' | '|' | '"' | '`' => {
                    plain += &format!("\\symbol{{{}}}", c as u32)
                }
                _ => plain.push(c),
            }
        }
    }
    flush(&mut out, &mut plain);
    out
}
