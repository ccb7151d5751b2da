//! Undoes what PDFs, slides and web pages do to a program, keeping every line where it was.

use super::{Mapping, Source, signs};

/// The text in plain characters, without a Markdown fence, and with nothing that could drive a terminal.
pub fn clean(written: &str) -> Source {
    rewrite(written, |_| 0, plain)
}

/// The same for a rules file, where `⇒` is not `=>`, and a tab parts premises as several spaces do.
pub fn clean_rules(written: &str) -> Source {
    let plain_in_rules = |c| match c {
        '⇒' | '⟹' => Some("⇒"),
        '⟪' => Some("⟨⟨"),
        '⟫' => Some("⟩⟩"),
        '∖' => Some("\\"),
        '\t' => Some("    "),
        _ => plain(c),
    };
    rewrite(written, |_| 0, plain_in_rules)
}

/// The same, without the line numbers of an exam paper. `None` if the lines are not numbered.
pub fn without_line_numbers(written: &str) -> Option<Source> {
    let lines = written.lines().filter(|line| !is_fence(line) && !line.split_whitespace().all(is_label));
    let split = |line| line_number(line).map(|(number, width)| (number, line[width..].trim_start()));
    let lines: Vec<(u64, &str)> = lines.map(split).collect::<Option<_>>()?;
    let is_numbered = match lines[..] {
        [] => false,
        // One number is weak evidence: `1 + 2)` and `1 2` are slips in arithmetic.
        [(number, code)] => number == 1 && code.starts_with(|c: char| c.is_alphabetic() || "({\\".contains(c)),
        [(_, code), ..] => {
            !code.starts_with('+') && lines.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[1].0 - pair[0].0 <= 3)
        }
    };
    is_numbered.then(|| rewrite(written, |line| line_number(line).map_or(0, |(_, width)| width), plain))
}

/// The text inside a Markdown fence, or else all of it.
pub fn unfenced(text: &str) -> &str {
    let inside = text.trim().split_once('\n').filter(|(first, _)| is_fence(first)).map_or(text, |(_, rest)| rest);
    inside.trim_end().rsplit_once('\n').filter(|(_, last)| is_fence(last)).map_or(inside, |(rest, _)| rest)
}

/// Text from a file, a note or a file name, made safe to print: control characters become visible ones.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c == '\n' || c == '\t' { ' ' } else { visible(c) }).collect()
}

/// JSON escapes most control characters itself; the rest are escaped here, for the terminal's sake.
pub fn printable_json(json: String) -> String {
    let is_safe = |c: char| c == '\n' || visible(c) == c;
    let safe = |c: char| if is_safe(c) { c.to_string() } else { format!("\\u{:04x}", c as u32) };
    if json.chars().all(is_safe) { json } else { json.chars().map(safe).collect() }
}

/// A character itself or, for one that a terminal would obey, its picture.
pub fn visible(c: char) -> char {
    match c {
        '\0'..='\u{1f}' => char::from_u32(0x2400 + c as u32).unwrap_or('\u{fffd}'),
        '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ => c,
    }
}

/// A line's leading number, and how many bytes it takes with its separator.
fn line_number(line: &str) -> Option<(u64, usize)> {
    let digits = line.trim_start();
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let number = digits[..digits.len() - rest.len()].parse().ok()?;
    let is_decimal = rest.strip_prefix('.').is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()));
    let marked = if is_decimal {
        None
    } else {
        [":", ".", " |", "|", " │", "│"].iter().find_map(|mark| rest.strip_prefix(mark))
    };
    let rest = marked.unwrap_or(rest);
    let code = rest.strip_prefix(char::is_whitespace).or(marked).or(rest.is_empty().then_some(rest))?;
    Some((number, line.len() - code.len()))
}

/// A paper leaves places for the answers under a program, as in `Result: ____`.
fn is_label(word: &str) -> bool {
    let is_heading = word.strip_suffix(':').is_some_and(|it| it.starts_with(char::is_uppercase));
    is_heading || word.chars().all(|c| c == '_')
}

fn is_fence(line: &str) -> bool {
    let line = line.trim();
    let label = line.strip_prefix("```").or_else(|| line.strip_prefix("~~~"));
    label.is_some_and(|label| {
        label.trim_start_matches(['`', '~']).trim().chars().all(|c| c.is_alphanumeric() || c == '-')
    })
}

/// The length of the colour code that a text starts with, as one saved from a highlighter's output has.
fn colour_code(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("\u{1b}[")?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    Some(text.len() - rest.strip_prefix(['m', 'K'])?.len())
}

fn rewrite(written: &str, margin: impl Fn(&str) -> usize, plain: impl Fn(char) -> Option<&'static str>) -> Source {
    let (mut text, mut shifts, mut line_start) = (String::with_capacity(written.len()), Vec::new(), 0);
    for line in written.split_inclusive('\n') {
        let content = line.trim_end_matches('\n');
        let skipped = if is_fence(content) { content.len() } else { margin(content) };
        if skipped > 0 {
            shifts.push((text.len() as u32, (line_start + skipped) as u32));
        }
        let (row_start, mut hidden_until) = (text.len(), 0);
        for (at, c) in line[skipped..].char_indices() {
            if c == '\u{1b}' {
                hidden_until = at + colour_code(&line[skipped + at..]).unwrap_or(0);
            }
            match plain(c) {
                _ if at < hidden_until => {}
                _ if c == '—' && is_between_operands(&line[..skipped + at], &line[skipped + at + c.len_utf8()..]) => {
                    text.push('-');
                }
                Some(" ") if c == '\t' => text.push_str(&"    "[(text.len() - row_start) % 4..]),
                Some(replacement) => text.push_str(replacement),
                None if c == '\n' || visible(c) == c => {
                    text.push(c);
                    continue;
                }
                None => text.push(visible(c)),
            }
            shifts.push((text.len() as u32, (line_start + skipped + at + c.len_utf8()) as u32));
        }
        line_start += line.len();
    }
    match shifts.is_empty() {
        true => Source::new(text),
        false => Source::derived(text, Source::new(written.to_owned()), Mapping::Shifts(shifts)),
    }
}

/// A word processor makes a long dash of a minus, and of the `---` that starts a comment.
fn is_between_operands(before: &str, after: &str) -> bool {
    let ends_operand = |c: char| c.is_ascii_alphanumeric() || ")]}".contains(c);
    let starts_operand = |c: char| c.is_ascii_alphanumeric() || "({".contains(c);
    before.trim_end().ends_with(ends_operand) && after.trim_start().starts_with(starts_operand)
}

fn plain(c: char) -> Option<&'static str> {
    Some(match c {
        ' '..='~' | '\n' => return None,
        // Old editors end a file with U+001A.
        '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        _ if c.is_whitespace() => " ",
        '—' => "---",
        '‘' | '’' | '´' => "'",
        '“' | '”' | '„' => "\"",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        '！'..='～' => {
            const ASCII: &str =
                r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstuvwxyz{|}~"##;
            let at = c as usize - '！' as usize;
            &ASCII[at..=at]
        }
        _ => {
            let sign = signs::of(c)?;
            return sign.in_programs.or((!sign.glyph.starts_with(c)).then_some(sign.glyph));
        }
    })
}
