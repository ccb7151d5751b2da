//! Hunting a bug in a program of a lecture's size, from the footer and the menus.

use super::Driver;
use crate::view::Role;
use crossterm::event::{Event, KeyCode, MouseButton};

const AVL: &str = include_str!("../../../tests/classroom/avl.b");
const SUMS: &str = include_str!("../../../tests/classroom/sums.fun");
const COUNTERS: &str = include_str!("../../../tests/classroom/counters.mfae");

#[test]
fn the_tutorials_bug_hunt_goes_as_it_says() {
    let mut driver = Driver::sample("waiting").sized(120, 35);
    driver.command("break leave").keys("c").shows("leave(number: 30)").shows("5 Heap");
    driver.command("pin length(first)").shows("@ length(first) = 5");
    driver.keys(";*5").shows("21▸").shows("◂gone").shows("length(first) = 5");
    driver.keys(";").shows("length(first) = 3 ◂ was 5").shows("leave(number: 30) returns");
    driver.keys(",").command("print gone.next.next").shows("is {number: 50, next: unit} #3");
}

#[test]
fn a_tree_is_whole_beside_its_code_and_when_zoomed() {
    for (file, text, keys, nodes) in
        [("avl.b", AVL, "# [2700]", ["key 45", "key 80"]), ("sums.fun", SUMS, "# [90]", ["811", "855"])]
    {
        let mut driver = Driver::program(file, text).sized(120, 35);
        driver.keys(keys).shows("1 Code").shows(nodes[0]).shows(nodes[1]);
        driver.sized(80, 24).keys("5 z").shows(nodes[0]).shows(nodes[1]);
    }
}

#[test]
fn values_read_the_same_everywhere() {
    let mut driver = Driver::program("avl.b", AVL).sized(120, 35);
    driver
        .command("break 49")
        .keys("c")
        .command("history root.right")
        .shows("History of root.right")
        .shows("{key: 50, h: 2, …} #1");
    driver.keys("esc").command("watch root.right").command("break 49").command("continue 2");
    driver.shows("watch on root.right").shows("it was {key: 50");
}

#[test]
fn hints_can_be_clicked_and_menus_take_their_keys() {
    let mut driver = Driver::sample("waiting");
    driver.click_on(MouseButton::Left, "line").shows("3▸").click_on(MouseButton::Left, "heap").shows("5 Heap");
    driver.keys("1").click_on(MouseButton::Left, "more  ").shows("This program").click_on(MouseButton::Left, "close");
    assert!(!driver.screen().contains("This program"));
    driver.click_on(MouseButton::Right, "first ↦").shows("why alive").keys("@").shows("@ first = unit");
    let offered = driver.keys("&").screen();
    assert!(offered.contains("practise") && !offered.contains("explore") && !offered.contains("prove"), "{offered}");
}

#[test]
fn a_command_is_found_by_its_description() {
    let mut driver = Driver::sample("waiting");
    driver.keys(": [value_in_view]").shows("Commands for").keys("enter").shows(":pin");
    driver.keys("esc : [mark_old_names_stay]").shows("◆ 1/1 old names stay");
}

#[test]
fn keys_work_under_a_korean_input_method_and_notes_stay_korean() {
    let (mut korean, mut latin) = (Driver::sample("waiting"), Driver::sample("waiting"));
    "ㄴㄴ누".chars().for_each(|letter| korean.send(Event::Key(KeyCode::Char(letter).into())));
    assert_eq!(korean.step(), latin.keys("s s s n").step());
    "ㅡ한\r"
        .chars()
        .for_each(|it| korean.send(Event::Key(if it == '\r' { KeyCode::Enter } else { KeyCode::Char(it) }.into())));
    korean.shows("1/1 한");
    assert!(!korean.app.is_paste("ㄴㄴㄴ"));
}

#[test]
fn a_comparison_gives_the_code_its_room_and_is_left_by_esc() {
    let mut driver = Driver::program("counters.mfae", COUNTERS).sized(200, 55);
    assert_eq!(driver.keys("= s").screen().matches("Derivation").count(), 1);
    assert_eq!(driver.keys("!").screen().matches("15  b(0) + a(0)").count(), 2);
    driver.command("compare scope=dynamic").shows("There is a lane for dynamic scope already");
    assert!(!driver.keys("esc").screen().contains("Names"));

    let mut agreeing = Driver::program("a.mfae", "var x = 1; var f = y => y = 2; f(x); x");
    agreeing.keys("=").shows("Both scopes give 1").shows("call by reference").keys("enter").shows("reference 2");
}

#[test]
fn the_editor_indents_colours_takes_clicks_and_goes_to_a_mistake() {
    let mut driver = Driver::program("a.fun", "let n = 1\n  in n");
    driver
        .keys("e")
        .click_on(MouseButton::Left, "in n")
        .keys("end enter")
        .paste("+ if n = 0 then 1 else 2")
        .shows("3   + if n");
    driver.keys("ctrl-r").shows("write `==` in place of `=`").keys("=").shows("if n == 0");
    let keyword = driver.app.context.preferences.theme.style(Role::Keyword).fg;
    assert!(driver.buffer().content.iter().any(|cell| cell.symbol() == "l" && Some(cell.fg) == keyword));

    let path = driver.data.path().join("saved.fun");
    driver.keys("ctrl-s").paste(&path.to_string_lossy()).keys("enter e end + ctrl-s").shows("Saved");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "let n = 1+\n  in n\n  + if n == 0 then 1 else 2");
}
