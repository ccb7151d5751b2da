//! Files are read in their own encoding, and are saved in it or not at all.

use super::{Unencodable, decode, reencode};
use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

#[test]
fn a_code_page_is_recognised() {
    let cases = [
        (WINDOWS_1252, "// Größe\n1 + 2"),
        (WINDOWS_1252, "// déjà vu\n6 × 7 – 1"),
        (EUC_KR, "// 정적 영역, 동적 영역 → 결과\n1"),
        (WINDOWS_1251, "// сумма двух чисел\n1 + 2"),
        (SHIFT_JIS, "// これは足し算です\n1 + 2"),
        (GBK, "// 这是两个数字的总和\n1 + 2"),
    ];
    for (encoding, text) in cases {
        let decoded = decode(&encoding.encode(text).0).unwrap();
        assert_eq!((&*decoded.text, decoded.assumed_encoding()), (text, Some(encoding.name())));
    }
}

#[test]
fn an_edit_keeps_the_encoding_the_mark_and_the_line_ending() {
    let cases: [(&[u8], &[u8]); 4] = [
        (b"// Gr\xf6\xdfe\r\n1\r\n", b"// Gr\xf6\xdfe\r\n2\r\n\xe4\r\n"),
        (b"\xef\xbb\xbfa\n1", b"\xef\xbb\xbfa\n2\n\xc3\xa4"),
        (b"a\r1", b"a\r2\r\xc3\xa4"),
        (b"\xff\xfea\0\r\0\n\x001\0", b"\xff\xfea\0\r\0\n\x002\0\r\0\n\0\xe4\0"),
    ];
    for (before, after) in cases {
        assert_eq!(reencode(before, &decode(before).unwrap().text.replace('1', "2\nä")).unwrap(), after);
    }
}

#[test]
fn a_file_that_is_not_edited_keeps_every_byte_or_is_refused() {
    let mut saved = 0;
    for seed in 0..500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let byte = |_| if rng.bool() { rng.u8(0x80..) } else { b"ab \r\n1"[rng.usize(..6)] };
        let bytes: Vec<u8> = (0..seed % 12).map(byte).collect();
        if let Ok(written) = reencode(&bytes, &decode(&bytes).unwrap().text) {
            assert_eq!(written, bytes, "seed {seed}");
            saved += 1;
        }
    }
    assert!(saved > 250);
}

#[test]
fn a_save_that_would_change_other_text_is_refused() {
    for file in [&b"a\r\nb\n1"[..], b"\xef\xbb\xbf\xff 1"] {
        let edited = decode(file).unwrap().text.replace('1', "2");
        assert_eq!(reencode(file, &edited), Err(Unencodable::Altered("UTF-8")));
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_named() {
    let missing = Unencodable::Missing { encoding: "windows-1252", character: 'λ' };
    assert_eq!(reencode(b"// Gr\xf6\xdfe", "λ"), Err(missing));
}
