//! Which encoding some bytes are in, and the way between them and characters.

use super::Unencodable;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// In UTF-8, a byte that belongs to no character is read as Windows-1252.
#[derive(Clone, Copy)]
pub struct Charset(&'static Encoding);

impl Charset {
    /// With the length of the byte-order mark.
    pub fn detect(bytes: &[u8]) -> (Charset, usize) {
        if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
            return (Charset(encoding), mark);
        }
        let encoding = unmarked_utf16(bytes).unwrap_or_else(|| if is_utf8(bytes) { UTF_8 } else { code_page(bytes) });
        (Charset(encoding), 0)
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        if self.0 != UTF_8 {
            return self.0.decode_without_bom_handling(bytes).0.into_owned();
        }
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        text
    }

    /// The same characters, each with the offset at which it ends.
    pub fn characters(self, bytes: &[u8]) -> Vec<(char, usize)> {
        let mut characters = Vec::new();
        if self.0 == UTF_8 {
            let mut end = 0;
            for chunk in bytes.utf8_chunks() {
                let strays = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
                let valid = chunk.valid().chars().map(|c| (c, c.len_utf8()));
                for (c, len) in valid.chain(strays.chars().map(|c| (c, 1))) {
                    end += len;
                    characters.push((c, end));
                }
            }
            return characters;
        }
        let (mut decoder, mut decoded) = (self.0.new_decoder_without_bom_handling(), String::with_capacity(64));
        for (end, byte) in (1..).zip(bytes) {
            let _ = decoder.decode_to_string(&[*byte], &mut decoded, end == bytes.len());
            characters.extend(decoded.drain(..).map(|c| (c, end)));
        }
        characters
    }

    pub fn encode(self, text: &str, bytes: &mut Vec<u8>) -> Result<(), Unencodable> {
        if self.0 == UTF_16LE || self.0 == UTF_16BE {
            let order = if self.0 == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            bytes.extend(text.encode_utf16().flat_map(order));
            return Ok(());
        }
        for character in text.chars() {
            let mut buffer = [0; 4];
            let (encoded, _, is_missing) = self.0.encode(character.encode_utf8(&mut buffer));
            if is_missing {
                return Err(Unencodable { encoding: self.0.name(), character });
            }
            bytes.extend(&*encoded);
        }
        Ok(())
    }
}

/// Programs are mostly ASCII, so in UTF-16 most of one half of the bytes are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| bytes.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    // The bar of a rule, U+2500, has its zero in the other half. Then the spaces tell which half is which.
    let has = |unit: [u8; 2]| bytes.chunks(2).any(|it| it == unit);
    let units = bytes.len() / 2;
    match (zeros(0), zeros(1)) {
        _ if units == 0 || !bytes.len().is_multiple_of(2) => None,
        (even, odd) if odd * 3 > units && even * 10 < odd => Some(UTF_16LE),
        (even, odd) if even * 3 > units && odd * 10 < even => Some(UTF_16BE),
        (even, odd) if (even + odd) * 3 <= units || has([0, 0]) => None,
        _ => match (has([b' ', 0]), has([0, b' '])) {
            (true, false) => Some(UTF_16LE),
            (false, true) => Some(UTF_16BE),
            (true, true) | (false, false) => None,
        },
    }
}

fn high_runs(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(u8::is_ascii).filter(|run| !run.is_empty())
}

/// Whether it is UTF-8, perhaps but for some stray bytes. A code page seldom makes a valid sequence by chance.
fn is_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    if has_only_signs(bytes) {
        return false;
    }
    let (mut characters, mut strays) = (0, 0);
    // A byte on its own, as pasted from a Western file, says nothing about the rest.
    for chunk in high_runs(bytes).filter(|run| run.len() > 1).flat_map(<[u8]>::utf8_chunks) {
        characters += chunk.valid().chars().count();
        strays += chunk.invalid().len();
    }
    characters > 0 && characters >= strays
}

/// Whether all beyond ASCII is what a word processor puts in: quotes, dashes and the like, in Windows-1252.
fn has_only_signs(bytes: &[u8]) -> bool {
    high_runs(bytes).flatten().all(|byte| b"\x85\x91\x92\x93\x94\x96\x97\xa0\xd7\xf7".contains(byte))
}

/// The detector goes by words, of which a program may have too few, so two sure cases come first.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let is_hangul = |run: &[u8]| run.chunks(2).all(|pair| matches!(pair, [0xb0..=0xc8, 0xa1..=0xfe]));
    if has_only_signs(bytes) {
        return WINDOWS_1252;
    }
    if high_runs(bytes).all(is_hangul) {
        return EUC_KR;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
