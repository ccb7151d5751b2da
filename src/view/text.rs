//! Measuring, cutting and wrapping text in terminal cells, and spelling it in ASCII.

pub use crate::syntax::signs::ascii;
use unicode_truncate::UnicodeTruncateStr;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub fn width(text: &str) -> usize {
    text.width()
}

/// The longest start of the text that fits.
pub fn head(text: &str, room: usize) -> &str {
    // No character has more cells than bytes, and most texts are short.
    if text.len() <= room {
        return text;
    }
    // Finding graphemes is slow, and is not needed where each character is one cell by itself.
    let is_one_cell = |c: char| c.is_ascii_graphic() || c == ' ' || (c < '\u{3000}' && c.width() == Some(1));
    match text.chars().take(room + 1).all(is_one_cell) {
        true => text.char_indices().nth(room).map_or(text, |(end, _)| &text[..end]),
        false => text.unicode_truncate(room).0,
    }
}

/// The text, or its start and `…` if it does not fit.
pub fn clip(text: &str, room: usize) -> String {
    match head(text, room).len() == text.len() {
        true => text.to_owned(),
        false => format!("{}…", head(text, room.saturating_sub(1)).trim_end()),
    }
}

/// The text, or `…` and its end if it does not fit.
pub fn clip_start(text: &str, room: usize) -> String {
    match head(text, room).len() == text.len() {
        true => text.to_owned(),
        false => format!("…{}", text.unicode_truncate_start(room.saturating_sub(1)).0.trim_start()),
    }
}

/// As [`clip`], and with the brackets that any cut has taken put back.
pub fn balanced(text: &str, room: usize) -> String {
    let mut cut = clip(text, room);
    if !cut.contains('…') {
        return cut;
    }
    loop {
        let (openers, closers) = missing_brackets(&cut);
        let whole = format!("{openers}{cut}{closers}");
        let excess = width(&whole).saturating_sub(room);
        if excess == 0 || width(&cut) <= 1 {
            return whole;
        }
        cut = clip(&cut, width(&cut).saturating_sub(excess.div_ceil(2)).max(1));
    }
}

/// What must go before a text, and after it.
fn missing_brackets(text: &str) -> (String, String) {
    const PAIRS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('⟨', '⟩')];
    let (mut openers, mut closers) = (Vec::new(), Vec::new());
    for c in text.chars() {
        if let Some(&(_, closer)) = PAIRS.iter().find(|pair| pair.0 == c) {
            closers.push(closer);
        } else if let Some(&(opener, _)) = PAIRS.iter().find(|pair| pair.1 == c)
            && closers.pop().is_none()
        {
            openers.push(opener);
        }
    }
    (openers.into_iter().rev().collect(), closers.into_iter().rev().collect())
}

pub fn pad(text: &str, room: usize) -> String {
    format!("{text}{}", " ".repeat(room.saturating_sub(width(text))))
}

/// Breaks text into lines at spaces, or inside a word that is longer than a line.
pub fn wrap(text: &str, room: usize) -> Vec<String> {
    let options = textwrap::Options::new(room.max(2)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text.trim_end(), options).into_iter().map(String::from).collect()
}

/// A file's name at the start stays as it is.
pub fn capitalised(text: &str) -> String {
    let first_word = text.split_whitespace().next().unwrap_or_default();
    if first_word.trim_end_matches('.').contains(['.', '/']) {
        return text.to_owned();
    }
    let mut chars = text.chars();
    chars.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(chars).collect()
}

/// `σ₁₂` from `σ` and 12.
pub fn indexed(letter: &str, index: impl Into<u64>) -> String {
    letter.to_owned() + &subscripted(&index.into().to_string())
}

/// The text with its digits lowered.
pub fn subscripted(text: &str) -> String {
    text.chars().map(|c| c.to_digit(10).and_then(|digit| char::from_u32(0x2080 + digit)).unwrap_or(c)).collect()
}
