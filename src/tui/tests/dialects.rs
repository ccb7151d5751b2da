//! Files with several terms, pasted judgments and memory pictures, in the debugger.

use super::{Driver, Preferences};

const TERMS: &str = "let show n = n\nlet small = CONST 1\nlet large = ADD (CONST 20, CONST 22)\n";

#[test]
fn a_file_with_several_terms_asks_for_one_and_can_be_asked_again() {
    let mut driver = Driver::picker(Preferences::default());
    driver.paste(TERMS).shows("small").shows("large").keys("down enter G").shows("result is 42");
    driver.command("term").shows("small").keys("up enter G").shows("result is 1");
    driver.command("term large").keys("G").shows("result is 42");
}

#[test]
fn a_pasted_judgment_ends_with_the_verdict_on_its_claim() {
    Driver::picker(Preferences::default()).paste("[a 7→ 7] ⊢ a + 1 ⇒ 9").keys("G").shows("claim of 9 does not hold");
}

#[test]
fn a_picture_with_assignments_opens_under_counting() {
    let mut driver = Driver::sample("counting");
    driver.shows("reference counting").shows("next      y = x").keys("right").shows("13 falls to 0");
}

#[test]
fn the_picker_groups_samples_by_course_and_finds_them_by_it() {
    let mut driver = Driver::picker(Preferences::default());
    driver.shows("── Korea University").keys("G").shows("── Textbooks and papers");
    driver.keys("[wand]").shows("even-odd.eopl");
}
