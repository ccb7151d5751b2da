//! Turns the bytes of every kind of file into text, and edited text back into the bytes of its file.
//!
//! A byte-order mark names the encoding. Without one, `chardetng` does.

#[cfg(test)]
mod tests;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file, with all that it takes to write the file again.
pub struct Decoded {
    /// Every line of it ends in `\n`.
    pub text: String,
    encoding: &'static Encoding,
    has_mark: bool,
    newline: &'static str,
}

/// Why a text cannot be saved as its file was.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unencodable {
    #[error("{encoding} has no `{character}`")]
    Missing { encoding: &'static str, character: char },
    #[error("Unedited text would change in {0}")]
    Altered(&'static str),
}

/// Returns `None` for bytes that are not text.
pub fn decode(bytes: &[u8]) -> Option<Decoded> {
    let mark = Encoding::for_bom(bytes);
    let encoding = mark.map_or_else(|| guess(bytes), |(encoding, _)| encoding);
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    let newline = ["\r\n", "\r"].into_iter().find(|ending| text.contains(ending)).unwrap_or("\n");
    let is_text = !text.contains('\0') && !text.starts_with("%PDF-");
    is_text.then(|| Decoded { text: unix_lines(&text), encoding, has_mark: mark.is_some(), newline })
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Allow)
}

/// The text with CRLF and CR made `\n`.
pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The bytes of a file after its text has been edited, in the file's encoding and with its line ending.
pub fn reencode(file: &[u8], text: &str) -> Result<Vec<u8>, Unencodable> {
    let old = decode(file).ok_or(Unencodable::Altered("text"))?;
    let altered = || Unencodable::Altered(old.encoding.name());
    if old.encode(&old.text).map_err(|_| altered())? != file {
        return Err(altered());
    }
    // The edit may make the file look like one in another encoding.
    let bytes = old.encode(text)?;
    if decode(&bytes).is_some_and(|new| new.text == text) { Ok(bytes) } else { Err(altered()) }
}

impl Decoded {
    /// The name of the encoding, if that is only a guess.
    pub fn assumed_encoding(&self) -> Option<&'static str> {
        (self.encoding != UTF_8 && !self.has_mark).then(|| self.encoding.name())
    }

    fn encode(&self, text: &str) -> Result<Vec<u8>, Unencodable> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.newline));
        // encoding_rs reads UTF-16, but does not write it.
        if self.encoding == UTF_16LE || self.encoding == UTF_16BE {
            let order = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(order).collect());
        }
        let is_missing = |character: &char| self.encoding.encode(character.encode_utf8(&mut [0; 4])).2;
        match text.chars().find(is_missing) {
            Some(character) => Err(Unencodable::Missing { encoding: self.encoding.name(), character }),
            None => Ok(self.encoding.encode(&text).0.into_owned()),
        }
    }
}
