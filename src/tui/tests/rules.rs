//! Working on a rules file in the debugger.

use super::Driver;
use super::keeping::opened;
use std::fs;

fn adding(sum: &str) -> String {
    format!("language ODD extends vae\nσ ⊢ e1 ⇒ n1   σ ⊢ e2 ⇒ n2\n--- Add\nσ ⊢ e1 + e2 ⇒ {sum}\n")
}

#[test]
fn saving_the_rules_reloads_them_and_a_mistake_keeps_the_last_good_run() {
    let folder = tempfile::tempdir().unwrap();
    let rules = folder.path().join("odd.rules");
    fs::write(&rules, adding("n1 × n2")).unwrap();
    let mut driver = opened(&folder.path().join("p.vae"), "3 + 4").sized(200, 30);
    driver.command(&format!("rules {}", rules.display())).shows("Read as ODD").keys("G").shows("The result is 12");
    assert!(driver.app.context.programs.watched_paths().contains(&rules));
    let mut save = |text: String| {
        fs::write(&rules, text).unwrap();
        driver.app.reload_files();
        driver.screen()
    };
    assert!(save(adding("n1 - n2")).contains("Reloaded"));
    assert!(save(adding("n1 - n3")).contains("`n₃` is used before it is known"));
    assert!(save(adding("n1 - n2")).contains("ODD"));
    driver.keys("G").shows("The result is -1").command("rules none").keys("G").shows("The result is 7");
}

#[test]
fn lanes_under_different_rules_follow_one_program_and_each_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let (program, rules) = (folder.path().join("p.vae"), folder.path().join("odd.rules"));
    fs::write(&rules, adding("n1 × n2")).unwrap();
    let mut driver = opened(&program, "3 + 4").sized(200, 30);
    driver.command(&format!("compare rules={}", rules.display())).keys("!").shows("VAE gets 7; ODD gets 12");
    fs::write(&rules, adding("n1 - n2")).unwrap();
    fs::write(&program, "30 + 4").unwrap();
    driver.app.reload_files();
    driver.keys("!").shows("VAE gets 34; ODD gets 26");
}

#[test]
fn a_rule_is_shown_as_far_as_it_is_filled_in_and_can_be_stopped_at() {
    let mut driver = Driver::sample("pairs").sized(120, 35);
    driver.command("break Left").keys("c").shows("Left: that gave (5, 1)");
    driver.keys("I").shows("σ ⊢ e.left ⇒ v₁").shows("σ₁ ⊢ p.left ⇒ 5").keys("esc");
    driver.command("rules").shows("language PAIRS extends face");
}

#[test]
fn a_key_opens_a_counterexample_for_the_lanes_and_esc_goes_back() {
    let mut driver = Driver::sample("hasty").sized(120, 35);
    driver.keys("K").shows("counterexample").keys("!").shows("is rewritten to").keys("esc").shows("hasty.mfae");
    Driver::sample("shadowing").sized(120, 35).keys("K").shows("none among 100,000 programs");
    Driver::sample("loop").sized(120, 35).keys("K").shows("FAE family");
}
