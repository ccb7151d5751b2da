//! What keys and the mouse do.

use super::Driver;
use crate::tui::Preferences;
use crossterm::event::{Event, MouseButton, MouseEventKind};

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

#[test]
fn a_program_pasted_into_the_picker_opens() {
    let mut driver = Driver::picker(Preferences::default());
    driver.send(Event::Paste("val x = 2;\rx × 21".into()));
    driver.keys("G").shows("The result is 42");
}

#[test]
fn enter_on_a_judgment_goes_to_its_step_and_backspace_returns() {
    let mut driver = Driver::program("p.ae", "1 + 2 * 3");
    let end = driver.keys("G").step();
    assert_eq!(driver.keys("6 j j j enter").shows("○ Mul").step(), 3);
    assert_eq!(driver.keys("backspace").step(), end);
}

#[test]
fn the_mouse_drags_the_timeline_and_sets_breakpoints() {
    let mut driver = Driver::sample("factorial");
    assert_eq!(driver.mouse(CLICK, 78, 22).step(), 74);
    assert_eq!(driver.mouse(MouseEventKind::Drag(MouseButton::Left), 1, 22).step(), 0);
    driver.mouse(CLICK, 1, 4).shows("Set a breakpoint on line 2");
}

#[test]
fn a_wrong_guess_names_the_mode_that_would_give_it() {
    let mut driver = Driver::program("p.face", "val k = 1;\nval f = x => k;\nval k = 100;\nf(0)");
    driver.keys("U s*7").shows("What will f(0)").keys("backspace*5 [100]").shows("100 is what dynamic scope gives");
    driver.keys("=").shows("dynamic 100");
}

#[test]
fn read_asks_once() {
    let mut driver = Driver::sample("input");
    driver.keys("G").shows("read() needs").keys("[3] [4]").shows("3/4");
    driver.keys("g G").shows("3/4");
}

#[test]
fn a_limit_is_reported_and_can_be_extended() {
    let mut driver = Driver::program("p.rfae", "def f(n) = f(n + 1); f(0)");
    assert_eq!(driver.keys("G").shows(" L ").step(), 20_000);
    assert_eq!(driver.keys("L G").step(), 40_000);
}

#[test]
fn another_thread_starts_another_future() {
    let text = "let n = 0 in { spawn set n = 1 ; n }";
    let result = |thread: &str| {
        let mut driver = Driver::program("p.fun", text);
        driver.keys("G");
        let spawned = (0..).find(|step| driver.keys(&format!("# [{step}]")).screen().contains("T1 ")).unwrap();
        driver.keys(&format!("# [{spawned}] : [turn_{thread}] G"));
        driver.app.context.workspaces.stack[0].session.lane().ended(None).unwrap().outcome.brief()
    };
    assert_eq!([result("0"), result("1")], ["0", "1"]);
}

#[test]
fn a_long_list_is_abbreviated_and_enter_shows_all_of_it() {
    let text =
        "letrec up = proc(n, l) if zero?(n) then l else up(n - 1, cons(n, l)) in let all = up(150, list()) in all";
    let mut driver = Driver::program("p.fun", text);
    assert!(!driver.keys("G").screen().contains("149, 150]"));
    driver.keys("2 enter end").shows("149, 150]");
}

#[test]
fn notes_are_saved_replayed_and_kept_from_loss() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lesson.trace");
    let mut driver = Driver::sample("scope");
    driver.keys("s*2 m [first_`rate`] s*3 m [second] = q").shows("not saved").keys("n");
    assert!(driver.app.request.is_none());
    driver.app.command(&format!("save-here {}", path.display()));
    let saved = driver.step();

    let mut replay = Driver::picker(Preferences::default()).load(&crate::storage::Loaded::open(&path).unwrap());
    assert_eq!(replay.shows("dynamic scope").step(), saved);
    replay.keys("g ]").shows("◆ 1/2 first `rate`").keys("]").shows("◆ 2/2 second");
}

#[test]
fn the_selected_judgment_is_exported() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.json");
    let mut driver = Driver::program("p.ae", "1 + 2 * 3");
    driver.keys("G 6 j j j").app.command(&format!("export {}", path.display()));
    let tree: serde_json::Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    assert_eq!((tree["rule"].as_str(), tree["value"].as_str()), (Some("Mul"), Some("6")));
}

#[test]
fn boxes_keep_their_rows_from_step_to_step() {
    let mut driver = Driver::sample("counter").sized(120, 60);
    driver.keys("s*3 5 z");
    let row = |driver: &mut Driver| {
        driver.screen().lines().position(|line| line.contains("count ") && !line.contains(": count"))
    };
    let first = row(&mut driver);
    assert!(first.is_some());
    (0..12).for_each(|_| assert_eq!(row(driver.keys("s")), first));
}

#[test]
fn why_gives_the_path_from_a_root() {
    Driver::sample("counter").keys("G 3 /").keys("[a0] y").shows("a₀ is alive: roots ─env─▶ σ₁ ─counter─▶ a₁");
}

#[test]
fn escape_sequences_never_reach_a_cell() {
    let mut driver = Driver::program("\u{1b}[31m.face", "/* \u{1b}]0;x\u{7} \u{9b}2J */ 1 + 2");
    driver.app.command("mark \u{1b}[2J");
    assert!(!driver.shows("1 + 2").screen().chars().any(|c| c.is_control() && c != '\n'));
}

#[test]
fn a_variable_that_is_out_of_scope_still_has_an_origin() {
    Driver::sample("counter").keys("G : [origin_count]").shows("from 5 to 7").shows("Backspace returns to step 36");
}

#[test]
fn every_outcome_can_be_opened_from_the_debugger() {
    let mut driver = Driver::sample("deadlock");
    driver.keys("E").shows("2 outcomes").keys("j enter G").shows("deadlock").keys("esc").shows("2 outcomes");
    Driver::program("p.fun", "let n = 0 in { spawn 0 ; while true set n = n + 1 }").keys("E").shows("cut short");
}

#[test]
fn an_export_is_never_named_as_what_it_is_not() {
    Driver::sample("scope").keys(": [export_/nowhere/answer.pdf]").shows("There is no export as .pdf");
}

#[test]
fn of_five_passing_modes_one_that_tells_nothing_is_left_out() {
    let screen = Driver::sample("passing").sized(160, 30).keys(": [compare_pass]").shows("value-result 47").screen();
    assert!(!screen.contains("need"));
}

#[test]
fn uses_of_the_name_at_the_cursor_show_inside_the_expression_in_control() {
    let mut driver = Driver::program("p.face", "val k = 1; k + k");
    let buffer = driver.keys("l l").buffer();
    let underlined = |cell: &&ratatui::buffer::Cell| cell.modifier.contains(ratatui::style::Modifier::UNDERLINED);
    assert_eq!(buffer.content.iter().filter(underlined).map(|it| it.symbol()).collect::<String>(), "kkk");
}

#[test]
fn a_deadlock_shows_what_every_thread_awaits() {
    Driver::sample("deadlock").sized(160, 48).keys("E j enter G").shows("T0 awaits lock 1").shows("T1 awaits lock 2");
}

#[test]
fn enter_shows_the_whole_of_a_long_result() {
    let mut driver = Driver::program("p.rfae", "def ten(n) = if (n < 1) 1 else 10 * ten(n + -1); ten(70) + 1234567");
    driver.keys("G").shows("Enter whole value").keys("enter").shows(&format!("1{}1234567", "0".repeat(63)));
}

#[test]
fn the_outcomes_include_a_schedule_that_never_ends() {
    Driver::program("p.fun", "let go = 0 in { spawn set go = 1; while zero?(go) 0; go }").keys("E").shows("no end");
}
