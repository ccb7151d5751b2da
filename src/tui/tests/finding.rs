//! Finding a program, a key, a construct or a cell.

use super::Driver;
use super::readable::SHOP;

#[test]
fn typing_filters_the_picker_and_enter_opens_the_best_match() {
    let mut driver = Driver::sample("scope");
    assert!(!driver.command("open").keys("d e a d l").shows("Open: deadl").screen().contains("arithmetic"));
    driver.keys("esc").shows("arithmetic").keys("[deadlock]").shows("deadlock.fun");
    driver.command("open").keys("/ [gcd]").shows("gcd.imp");
}

#[test]
fn a_program_that_is_typed_into_the_picker_goes_on_in_the_editor() {
    Driver::sample("scope").command("open").keys("[val_q1_=_2;_q1_*_21] ctrl-r G").shows("The result is 42");
}

#[test]
fn the_help_is_filtered_and_has_the_marks_and_the_languages_syntax() {
    let mut driver = Driver::sample("loop");
    assert!(
        !driver
            .keys("? m a r k s")
            .shows("†")
            .shows("↳")
            .shows("○")
            .shows("↯")
            .shows("≠")
            .screen()
            .contains("one step")
    );
    driver.keys("esc s y n t a x").shows("Syntax of B").shows("swap<x, y>");
    driver.keys("z z").shows("Nothing matches").keys("esc esc").shows("q quit");
}

#[test]
fn the_editor_shows_the_syntax_card() {
    Driver::sample("factorial").sized(120, 35).keys("e").shows("Syntax of RFAE").keys("f2").shows("Syntax of LFAE");
    assert!(!Driver::sample("loop").keys("e f1").shows("Syntax of B").keys("f1").screen().contains("Syntax of"));
}

#[test]
fn a_name_with_several_cells_offers_them() {
    let mut driver = Driver::program("shop.fun", SHOP);
    driver.keys("G S").command("origin cash").shows("Which cash? 2 cells").shows("till(40)").shows("till(7)");
    driver.keys("j enter").shows("changes from 7 to 1");
    driver.keys("G S").command("history cash").keys("enter").shows("103");
}

#[test]
fn a_path_leads_through_records_lists_and_closures() {
    let text =
        "let head := {val := 1, next := {val := 2, next := unit}} in head.next.val := 7; head.val := 3; head.val";
    let mut driver = Driver::program("path.b", text);
    driver.keys("G S").command("origin head.next.val").shows("changes from 2 to 7");
    driver.command("history head.nxt").shows("choose val or next");
    Driver::program("shop.fun", SHOP).keys("G S").command("origin south.car.cash").shows("changes from 7 to 1");
}
