//! A person's work in the debugger, and practice on derivations and sequences.

use super::Driver;
use super::keeping::saved_from_outside;
use crate::storage::Loaded;
use crate::tui::Preferences;
use crate::tui::action::ACTIONS;

const WORK: &str = "∅ ⊢ (1 + 2) * 4 ⇒ 15\n  ∅ ⊢ 1 + 2 ⇒ 4\n    ∅ ⊢ 1 ⇒ 1\n    ∅ ⊢ 2 ⇒ 2\n  ∅ ⊢ 4 ⇒ 4\n";

#[test]
fn faults_are_gone_through_and_each_save_brings_a_new_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.work");
    std::fs::write(&path, WORK).unwrap();
    let mut driver = Driver::picker(Preferences::default()).load(&Loaded::open(&path).unwrap());
    driver.shows("✗ ∅ ⊢ 1 + 2 ⇒ 4").shows("✓ ∅ ⊢ 4 ⇒ 4").shows("Mul makes 16 of 4 and 4");
    driver.keys("]").shows("2/2 Add makes 3 of 1 and 2, and not 4").shows("n₁ + n₂");
    saved_from_outside(&mut driver, &path, "∅ ⊢ (1 + 2 ⇒");
    driver.shows("error").shows("mine.work · wrong");
    saved_from_outside(&mut driver, &path, &WORK.replace("2 ⇒ 4", "2 ⇒ 3").replace("15", "12"));
    driver.shows("mine.work · right");
}

#[test]
fn a_text_that_reads_as_work_needs_no_extension_and_no_command_harms_it() {
    for entry in ACTIONS {
        let mut driver = Driver::program("answer.txt", &format!("// VAE\n{WORK}"));
        driver.shows("answer.txt · wrong").command(entry.command).keys("esc").screen();
    }
}

#[test]
fn practice_on_a_typing_asks_for_rules_and_results() {
    let mut driver = Driver::program("p.tfae", "∅ ⊢ λ(x:num).x : ?");
    driver.keys("T U s").shows("Which rule is for").paste("fun").keys("enter").shows("✓ Right: τ-Fun");
    driver.keys("G").paste("Num").keys("enter").shows("✗ It is τ-Id, not Num");
    driver.keys("s").shows("What does x give?").paste("num").keys("enter").shows("✓ Right");
    driver.keys("s").paste("(num -> num)").keys("enter").shows("Score: 3 of 4");
}

#[test]
fn practice_on_a_sequence_compares_up_to_renaming_and_names_the_slip() {
    let mut driver = Driver::program("p.lambda", "(λx.λy.x) (λa.a) 2 3");
    driver.keys("U s").paste("(\\q.\\b.b) 2 3").keys("enter").shows("✓ Right");
    driver.keys("s").paste("3").keys("enter").shows("2 steps at once");
    driver.keys("s").paste("(3").keys("enter").shows("cannot be read");
    driver.keys("backspace backspace").paste("(λa.a) 3").keys("enter").shows("It is");
}
