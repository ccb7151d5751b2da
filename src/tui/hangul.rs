//! Finds the keys that were pressed to type a Korean letter, on the usual two-set layout.

/// The keys of the letters from `ㄱ` to `ㅣ`, in the order of Unicode: first the consonants, and then the vowels.
const CONSONANTS: &str = "r R rt s sw sg e E f fr fa fq ft fx fv fg a q Q qt t T d w W c z x v g";
const VOWELS: &str = "k o i O j p u P h hk ho hl y n nj np nl b m ml l";
/// The consonants that can start a syllable, and those that can end one, in the order in which syllables are numbered.
const LEADS: &str = "r R s e E f a q Q t T d w W c z x v g";
const TAILS: &str = " r R rt s sw sg e f fr fa fq ft fx fv fg a q qt t T d w c z x v g";

/// It is empty for any other character.
pub fn keys(letter: char) -> String {
    let nth = |table: &'static str, index: u32| table.split(' ').nth(index as usize).unwrap_or_default();
    let after = |first: char| letter as u32 - first as u32;
    match letter {
        'ㄱ'..='ㅎ' => nth(CONSONANTS, after('ㄱ')).to_owned(),
        'ㅏ'..='ㅣ' => nth(VOWELS, after('ㅏ')).to_owned(),
        '가'..='힣' => {
            let (vowels, tails) = (VOWELS.split(' ').count() as u32, TAILS.split(' ').count() as u32);
            let index = after('가');
            [nth(LEADS, index / tails / vowels), nth(VOWELS, index / tails % vowels), nth(TAILS, index % tails)]
                .concat()
        }
        _ => String::new(),
    }
}

#[test]
fn letters_and_syllables_give_their_keys() {
    let typed: Vec<String> = "ㄴㅜㅆㅢ한값왜힣x".chars().map(keys).collect();
    assert_eq!(typed, ["s", "n", "T", "ml", "gks", "rkqt", "dho", "glg", ""]);
}
