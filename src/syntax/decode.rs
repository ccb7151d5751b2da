//! Bytes to text, for every kind of file that is read.

use encoding_rs::{EUC_KR, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, then CP949 or Windows-1252, and makes every line
/// end in `\n`. Returns `None` for bytes that are not text.
///
/// The legacy code pages are a guess, which is safe because no language here has strings: they differ from ASCII
/// only in comments and in punctuation that is then reported.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|encoding| (encoding, 0))) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => legacy(bytes),
        },
    };
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    let controls = text.chars().filter(|&c| c.is_control() && !c.is_whitespace() && c != '\u{1b}').count();
    let binary = text.contains('\0') || (controls > 8 && controls * 20 > text.len()) || text.starts_with("%PDF-");
    (!binary).then(|| unix_lines(text))
}

/// The text with CRLF and CR made `\n`.
pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Programs are mostly ASCII, so in UTF-16 most of one half of the bytes are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| bytes.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    let units = bytes.len() / 2;
    match (zeros(0), zeros(1)) {
        _ if units == 0 || !bytes.len().is_multiple_of(2) => None,
        (even, odd) if odd * 3 > units && even * 10 < odd => Some(UTF_16LE),
        (even, odd) if even * 3 > units && odd * 10 < even => Some(UTF_16BE),
        _ => None,
    }
}

/// Korean is written in pairs of high bytes. A lone high byte before a letter is valid CP949 too, but is far
/// more likely a Western accent or dash.
fn legacy(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    let (paired, lone): (Vec<_>, Vec<_>) =
        bytes.split(u8::is_ascii).filter(|run| !run.is_empty()).partition(|run| run.len() >= 2);
    let korean = EUC_KR.decode_without_bom_handling_and_without_replacement(bytes);
    korean.filter(|_| paired.len() > lone.len()).unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}
