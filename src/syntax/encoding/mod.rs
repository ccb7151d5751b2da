//! Bytes to text, for every kind of file that is read, and edited text back to the bytes of its file.

mod charset;
#[cfg(test)]
mod tests;

use charset::Charset;
use similar::{Algorithm, DiffOp};
use std::ops::Range;
use std::time::{Duration, Instant};

/// What old editors put at the end of a file.
const PADDING: [char; 2] = ['\0', '\u{1a}'];

/// A character that a file's encoding has no bytes for.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{encoding} has no `{character}`")]
pub struct Unencodable {
    pub encoding: &'static str,
    pub character: char,
}

/// Decodes UTF-8, UTF-16 or a legacy code page, and makes every line end in `\n`. Returns `None` for bytes that
/// are not text.
///
/// A code page is a guess, which is safe: no language here has strings, and [`reencode`] keeps the bytes.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (charset, mark) = Charset::detect(bytes);
    let text = charset.decode(&bytes[mark..]);
    let text = text.trim_end_matches(PADDING);
    let controls = text.chars().filter(|&c| c.is_control() && !c.is_whitespace() && c != '\u{1b}').count();
    let binary = text.contains('\0') || (controls > 8 && controls * 20 > text.len()) || text.starts_with("%PDF-");
    (!binary).then(|| unix_lines(text))
}

/// The text with CRLF and CR made `\n`.
pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The bytes of a file after its text has been edited. What is unchanged keeps its bytes, and what is new gets the
/// file's encoding and its commonest line ending.
pub fn reencode(file: &[u8], text: &str) -> Result<Vec<u8>, Unencodable> {
    let (charset, mark) = Charset::detect(file);
    let (old, starts, newline) = lay_out(charset, file, mark);
    let new: Vec<char> = text.chars().collect();
    let mut bytes = file[..mark].to_vec();
    for piece in pieces(&old, &new) {
        match piece {
            Piece::Kept(kept) => bytes.extend(&file[starts[kept.start]..starts[kept.end]]),
            Piece::Added(added) => {
                charset.encode(&String::from_iter(&new[added]).replace('\n', newline), &mut bytes)?
            }
        }
    }
    bytes.extend(&file[starts[old.len()]..]);
    Ok(bytes)
}

/// A text after an edit that was made on a stand-in for it, which has other characters in some places.
pub fn carry_edit(text: &str, stand_in: &str, edited: &str) -> String {
    let [text, old, new] = [text, stand_in, edited].map(|it| it.chars().collect::<Vec<char>>());
    let chars = |piece| match piece {
        Piece::Kept(kept) => &text[kept],
        Piece::Added(added) => &new[added],
    };
    pieces(&old, &new).flat_map(chars).collect()
}

/// Part of an edited text: a range of the old one, or of the new one.
enum Piece {
    Kept(Range<usize>),
    Added(Range<usize>),
}

fn pieces(old: &[char], new: &[char]) -> impl Iterator<Item = Piece> + use<> {
    // Past the deadline the diff is coarser, and still right.
    let deadline = Instant::now() + Duration::from_secs(1);
    similar::capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline)).into_iter().map(|op| match op {
        DiffOp::Equal { .. } => Piece::Kept(op.old_range()),
        DiffOp::Delete { .. } | DiffOp::Insert { .. } | DiffOp::Replace { .. } => Piece::Added(op.new_range()),
    })
}

/// The characters that [`decode`] gives; where each starts, and the last ends; and the commonest line ending.
fn lay_out(charset: Charset, file: &[u8], mark: usize) -> (Vec<char>, Vec<usize>, &'static str) {
    let (mut chars, mut starts) = (Vec::new(), vec![mark]);
    let mut endings = [(0, "\r"), (0, "\r\n"), (0, "\n")];
    let mut units = charset.characters(&file[mark..]).into_iter().peekable();
    while let Some((c, end)) = units.next() {
        let feed = if c == '\r' { units.next_if(|&(next, _)| next == '\n') } else { None };
        match (c, feed) {
            ('\r', None) => endings[0].0 += 1,
            ('\r', Some(_)) => endings[1].0 += 1,
            ('\n', _) => endings[2].0 += 1,
            _ => {}
        }
        chars.push(if c == '\r' { '\n' } else { c });
        starts.push(mark + feed.map_or(end, |(_, end)| end));
    }
    while chars.pop_if(|c| PADDING.contains(c)).is_some() {
        starts.pop();
    }
    (chars, starts, endings.into_iter().max_by_key(|&(count, _)| count).map_or("\n", |(_, ending)| ending))
}
