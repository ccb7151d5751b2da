//! Files are read in their own encoding, and an edit changes only the bytes that it is about.

use super::{Unencodable, carry_edit, decode, reencode};
use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

#[test]
fn a_code_page_is_recognised() {
    let cases = [
        (WINDOWS_1252, "// Größe\n1 + 2"),
        (WINDOWS_1252, "// déjà vu\n6 × 7 – 1"),
        (WINDOWS_1252, "6\u{a0}×\u{a0}7"),
        (EUC_KR, "// 답\n1"),
        (EUC_KR, "// 정적 영역, 동적 영역 → 결과\n1"),
        (WINDOWS_1251, "// сумма двух чисел\n1 + 2"),
        (SHIFT_JIS, "// これは足し算です\n1 + 2"),
        (GBK, "// 这是两个数字的总和\n1 + 2"),
    ];
    for (encoding, text) in cases {
        assert_eq!(decode(&encoding.encode(text).0).as_deref(), Some(text));
    }
}

#[test]
fn a_stray_byte_leaves_the_rest_as_utf8() {
    assert_eq!(decode(b"// caf\xe9 th\xe9\n\xce\xbbx.x").as_deref(), Some("// café thé\nλx.x"));
    assert_eq!(decode(b"\xce\xbb\xa0x.x").as_deref(), Some("λ\u{a0}x.x"));
}

#[test]
fn an_edit_keeps_the_other_bytes() {
    let cases: [(&[u8], &[u8]); 6] = [
        (b"// Gr\xf6\xdfe\r\n1\r\n", b"// Gr\xf6\xdfe\r\n2\r\n\xd7\r\n"),
        (b"\xce\xbb \xff 1", b"\xce\xbb \xff 2\n\xc3\x97"),
        (b"\xef\xbb\xbfa\nb\r\nc\r\n1\x1a", b"\xef\xbb\xbfa\nb\r\nc\r\n2\r\n\xc3\x97\x1a"),
        (b"a\r1", b"a\r2\r\xc3\x97"),
        (b"\xff\xfea\0\r\0\n\x001\0", b"\xff\xfea\0\r\0\n\x002\0\r\0\n\0\xd7\0"),
        (b"// \xb4\xe4\n1", b"// \xb4\xe4\n2\n\xa1\xbf"),
    ];
    for (before, after) in cases {
        assert_eq!(reencode(before, &decode(before).unwrap().replace('1', "2\n×")).unwrap(), after);
    }
}

#[test]
fn any_file_that_is_not_edited_keeps_every_byte() {
    for seed in 0..2000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let byte = |_| if rng.bool() { rng.u8(0x80..) } else { b"ab \r\n1"[rng.usize(..6)] };
        let bytes: Vec<u8> = (0..seed % 24).map(byte).collect();
        if let Some(text) = decode(&bytes) {
            assert_eq!(reencode(&bytes, &text).unwrap(), bytes, "seed {seed}");
        }
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_named() {
    assert_eq!(reencode(b"// Gr\xf6\xdfe", "λ"), Err(Unencodable { encoding: "windows-1252", character: 'λ' }));
}

#[test]
fn an_edit_of_a_stand_in_keeps_what_it_stood_for() {
    assert_eq!(carry_edit("\u{1b}[1m 1", "␛[1m 1", "␛[1m 1 + 2"), "\u{1b}[1m 1 + 2");
}
