//! The table of lanes, their causes, and runs that never end.

use super::Driver;
use crate::storage::Loaded;

const MODES: &str = "let i = 0
in let f = proc(a, b) { set a = a + 1 ; set i = i + 10 ; b + b + i }
in f(i, i + 1)";

/// With the limits that a user has by default.
fn unlimited(file: &str, text: &str) -> Driver {
    Driver::picker(Default::default()).load(&Loaded::typed(file, text.to_owned()))
}

#[test]
fn four_lanes_share_one_code_pane_and_one_table_until_they_are_split() {
    let mut driver = Driver::program("modes.fun", MODES).sized(120, 35);
    driver.command("compare pass").keys("!").shows("≠ a ").shows(", is i").shows("⟨⟨i + 1⟩⟩");
    assert_eq!(driver.screen().matches("1 Code").count(), 1);
    assert_eq!(driver.keys("|").screen().matches("1 Code").count(), 4);
    assert_eq!(driver.sized(80, 24).screen().matches("1 Code").count(), 2);
}

#[test]
fn rows_that_differ_come_first_and_tell_equal_values_of_other_binders_apart() {
    let mut driver =
        Driver::program("scopes.fun", "let z = 0, x = 1\nin let f = proc() x\nin let x = 1, y = 2\nin f()");
    let screen = driver.keys("= !").shows("1, line 1").shows("1, line 3").screen();
    assert!(screen.find("≠ x") < screen.find("  z "), "{screen}");
    driver.keys("2 j j j enter").shows("Esc");
}

#[test]
fn lanes_that_have_parted_get_a_code_pane_each() {
    let text = "val on = true;\nval pick = u => if (on)\n  1 + 2 + 3\n  else 4 + 5 + 6;\nval on = false;\npick(0)";
    let mut driver = Driver::program("pick.face", text).sized(120, 35);
    driver.keys("= ! s s").shows("1 static: Code").shows("1 dynamic: Code");
    assert!(!driver.keys("g").screen().contains("dynamic: Code"));
}

#[test]
fn each_lane_has_its_own_cause() {
    let mut driver = Driver::program("modes.fun", MODES).sized(120, 35);
    let first = driver.command("compare pass").keys("a !").step();
    driver.keys("a !").shows("The cause for call by name");
    assert_ne!(driver.keys("a a a").step(), first);
}

#[test]
fn enter_in_the_matrix_explains_a_group() {
    Driver::program("modes.fun", MODES)
        .keys("x j enter")
        .shows("≠ ")
        .shows("1, is i")
        .shows("First difference: set a = a + 1");
}

#[test]
fn the_last_step_of_an_endless_run_is_its_loop_and_stepping_goes_on() {
    let mut driver = unlimited("spin.rfae", "def spin(n) = spin(n); spin(0)");
    let again = driver.shows("of ∞").shows("↺").keys("G").shows("Never ends: spin(0) at step").step();
    assert!(driver.keys("s*40").step() > again + 40);
    assert!(driver.keys("n").command("goto 15000").step() == 15_000);
    assert_eq!(driver.keys("G").step(), again);
    assert!(driver.command("break spin").keys("c").step() > again);
    driver.command("break spin if n < 0").keys("c").shows("Never ends");
}

#[test]
fn an_endless_lane_holds_no_other_back() {
    let mut driver =
        unlimited("lazy.rfae", "def loop(n) = loop(n); val first = a => b => a; 41 + first(1)(loop(0))").sized(120, 35);
    let again = driver.command("compare pass").keys("G").shows("value never ends").shows("Never ends: loop(0)").step();
    assert!(driver.keys("s s").step() > again);
    driver.keys("G a").shows("name 42").keys("a a !").shows("never ends");
}
