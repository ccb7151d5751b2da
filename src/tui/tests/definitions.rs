//! Stepping under a definition in the debugger.

use super::Driver;
use super::keeping::opened;
use std::fs;

#[test]
fn a_key_takes_another_of_several_steps() {
    let mut driver = Driver::program("p.beta", "(λx. y) ((λz. z) w)").sized(120, 35);
    driver.shows("one of several").keys("s").shows("That is final");
    driver.keys("g >").shows("(λx. y) w").shows("beta, mu");
    assert_eq!(driver.step(), 1);
}

#[test]
fn a_rule_can_be_stopped_at_and_shown_with_its_values() {
    let mut driver = Driver::program("p.l1", "⟨l := !l + 2; !l, {l ↦ 3}⟩").sized(120, 35);
    driver.command("break op+").keys("c");
    assert_eq!(driver.step(), 2);
    driver.keys("I").shows("⟨n₁ + n₂, s⟩ → ⟨n, s⟩").shows("5 = 3 + 2");
}

#[test]
fn a_stuck_run_says_which_premise_failed() {
    Driver::program("p.l1", "1 + (2 + !k)").sized(200, 35).shows("needs l ∈ dom(s), but k ∈ dom({}) is false");
}

#[test]
fn a_key_finds_a_term_on_which_lambdas_machines_differ() {
    let mut driver = Driver::sample("capture").sized(120, 35);
    driver.command("compare machine").keys("K").shows("A counterexample").keys("esc").shows("capture.lambda");
}

#[test]
fn saving_a_file_that_the_definition_extends_reloads_it() {
    let base = |sum: &str| format!("language Base extends L1\nop+: ⟨n₁ + n₂, s⟩ → ⟨n, s⟩   if n = {sum}\n");
    let folder = tempfile::tempdir().unwrap();
    let [own, extended] = ["own.rules", "base.rules"].map(|name| folder.path().join(name));
    fs::write(&own, "language Own extends Base\n").unwrap();
    fs::write(&extended, base("n₁ × n₂")).unwrap();
    let mut driver = opened(&folder.path().join("p.l1"), "3 + 4").sized(200, 30);
    driver.command(&format!("rules {}", own.display())).keys("G").shows("⟨12, {}⟩");
    assert!(driver.app.context.programs.watched_paths().contains(&extended));
    fs::write(&extended, base("n₁ × m")).unwrap();
    driver.app.reload_files();
    driver.shows("`m`");
    fs::write(&extended, base("n₁ - n₂")).unwrap();
    driver.app.reload_files();
    driver.keys("G").shows("⟨-1, {}⟩");
}
