//! The panes over whole runs of programs the size of a lecture's.

use super::Driver;
use crate::tui::workspace::Workspace;
use crate::view::Pane;
use crossterm::event::{MouseButton, MouseEventKind};

pub const SHOP: &str = "let price = 3
in let till = proc(cash)
     let sell = proc(count) { set cash = cash + count * price ; cash },
         refund = proc(count) if count * price <= cash then { set cash = cash - count * price ; cash } else 0 - 1,
         audit = proc() cash * 2
     in list(sell, refund, audit)
in let north = till(40), south = till(7), a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7
in letrec rush = proc(n) if zero?(n) then 0 else (car(north))(n) + rush(n - 1)
in { rush(6) ; (car(cdr(south)))(2) ; (car(cdr(cdr(north))))() + price }";
const CHAIN: &str = "let first := unit in let n := 0 in
let proc grow(x) = first := {item := x, rest := first} in
while n < 12 do (n := n + 1; grow(n * n); write n);
first.rest.item := 5; first.item";
const POWER: &str = "def power(n) = if (n < 1) 1 else 2 * power(n - 1); power(10)";

impl Driver {
    fn workspace(&self) -> &Workspace {
        self.app.context.workspaces.stack.last().expect("a workspace")
    }

    fn area(&self, pane: Pane) -> ratatui::layout::Rect {
        self.workspace().panes.placed.iter().find(|it| it.0 == pane).expect("it is in view").1
    }

    /// Steps to the end, and looks at each step with what `take` made of the one before.
    fn walk<T>(&mut self, take: impl Fn(&Driver) -> T, mut check: impl FnMut(&mut Driver, T)) {
        while self.step() < self.workspace().session.lane().cursor().len() {
            let before = take(self);
            self.keys("s");
            check(self, before);
        }
    }
}

fn every_run() -> impl Iterator<Item = Driver> {
    let sizes = [(80, 24), (120, 35), (200, 55)].into_iter();
    sizes.flat_map(|(width, height)| {
        [("shop.fun", SHOP), ("chain.b", CHAIN)].map(|(file, text)| Driver::program(file, text).sized(width, height))
    })
}

#[test]
fn borders_do_not_move_while_stepping() {
    for mut driver in every_run() {
        let placed = |driver: &Driver| driver.workspace().panes.placed.clone();
        driver.walk(placed, |driver, before| assert_eq!(placed(driver), before, "{}", driver.screen()));
    }
}

#[test]
fn a_pane_scrolls_only_when_a_touched_row_would_be_out_of_view() {
    let mut scrolls = 0;
    for mut driver in every_run() {
        let viewports = |driver: &Driver| driver.workspace().panes.viewports.clone();
        driver.walk(viewports, |driver, before| {
            let workspace = driver.workspace();
            for (&(lane, pane), now) in workspace.panes.viewports.iter().filter(|it| !it.1.area.is_empty()) {
                let (was, size) = (before[&(lane, pane)], now.size());
                let listing = workspace.session.lane().listing(pane, workspace.options(), size);
                let same_row = match listing.key.as_ref().zip(was.top_key) {
                    Some((key, top)) => (0..listing.len).rfind(|&row| key(row) <= top).unwrap_or(0),
                    None => was.top,
                };
                let has_shrunk = listing.len <= size.height || same_row >= listing.len;
                if now.top != same_row && !has_shrunk {
                    let row = listing.anchor.expect("a row");
                    assert!(listing.is_touched, "{pane:?} at {}", driver.step());
                    assert!(!(same_row..same_row + size.height).contains(&row), "{pane:?} at {}", driver.step());
                    scrolls += 1;
                }
            }
        });
    }
    assert!(scrolls > 20, "{scrolls}");
}

#[test]
fn the_names_in_control_are_in_view_however_old_they_are() {
    let mut driver = Driver::program("shop.fun", SHOP);
    driver.keys("G S").shows("price ↦ a₀ = 3");
    assert!(driver.area(Pane::Environment).height < 10);
}

#[test]
fn a_call_without_parameters_has_its_divider() {
    let mut driver = Driver::program("shop.fun", SHOP).sized(200, 55);
    driver.command("break audit").keys("c").shows("captured by audit").shows("captured by till");
}

#[test]
fn values_read_as_the_program_would_say_them_until_the_notation_is_asked_for() {
    let mut driver = Driver::program("shop.fun", SHOP).sized(120, 35);
    driver
        .keys("G S 2 z")
        .shows("[⟨sell, σ₂⟩, ⟨refund, σ₂⟩, ⟨audit, σ₂⟩]")
        .shows("[⟨sell, σ₄⟩, ⟨refund, σ₄⟩, ⟨audit, σ₄⟩]");
    driver.keys("i").shows("⟨proc(cash) let sell");
    Driver::program("chain.b", CHAIN).sized(120, 35).keys("G S 2 z").shows("{item: 144, rest: #11} #12");
}

#[test]
fn every_cut_keeps_its_brackets() {
    let mut driver = Driver::program("shop.fun", SHOP).sized(120, 35);
    driver.keys("2 i").walk(
        |_| (),
        |driver, ()| {
            let workspace = driver.workspace();
            for pane in [Pane::Environment, Pane::Store, Pane::Continuation, Pane::Derivation] {
                let size = workspace.panes.viewports[&(0, pane)].size();
                for row in workspace.session.lane().listing(pane, workspace.options(), size).rows(0..60) {
                    let count = |sign| row.text().matches(sign).count();
                    assert_eq!(['(', '[', '{', '⟨'].map(count), [')', ']', '}', '⟩'].map(count), "{}", row.text());
                }
            }
        },
    );
}

#[test]
fn a_key_hides_a_pane_and_its_digit_brings_it_back() {
    let mut driver = Driver::program("shop.fun", SHOP).sized(120, 35);
    assert!(!driver.keys("3 H s").screen().contains("3 Store"));
    driver.keys("3").shows("3 Store");
    driver.keys("H*9").shows("last pane");
}

#[test]
fn a_drag_moves_a_border_for_good() {
    let mut driver = Driver::program("shop.fun", SHOP).sized(120, 35);
    let code = driver.area(Pane::Code);
    for ((x, y), (to_x, to_y)) in
        [((code.right() - 1, 4), (code.right() - 11, 4)), ((5, code.bottom() - 1), (5, code.bottom() + 2))]
    {
        driver.mouse(MouseEventKind::Down(MouseButton::Left), x, y).mouse(
            MouseEventKind::Drag(MouseButton::Left),
            to_x,
            to_y,
        );
        driver.mouse(MouseEventKind::Up(MouseButton::Left), to_x, to_y);
    }
    let moved = driver.keys("s*5").area(Pane::Code);
    assert_eq!((moved.width, moved.height), (code.width - 10, code.height + 3));
    let cells: u32 = driver.workspace().panes.placed.iter().map(|it| it.1.area()).sum();
    assert_eq!(cells, 120 * 30);
}

#[test]
fn the_paper_form_is_short_and_opens_at_the_current_judgment() {
    let mut driver = Driver::program("power.rfae", POWER).sized(120, 35);
    driver.keys("6 i z").walk(
        |_| (),
        |driver, ()| {
            let (listing, top) = (driver.workspace().listing(), driver.workspace().viewport().top);
            let drawn = listing.rows(0..listing.len).iter().take_while(|row| !row.text().starts_with(" where")).count();
            assert!(drawn <= 2 * 35, "{drawn} rows at step {}", driver.step());
            assert!((top..top + 28).contains(&listing.anchor.expect("the current judgment")));
        },
    );
    let stuck = "def power(n) = if (n < 1) base else 2 * power(n - 1); power(10)";
    Driver::program("power.rfae", stuck).keys("G 6 i").shows("✗ base ∈ Domain(σ");
}

#[test]
fn the_legend_defines_the_names_on_show_and_enter_opens_them() {
    let mut driver = Driver::program("escape.kfae", "1 + { vcc k; 2 * k(5) }").sized(120, 35);
    driver.keys("G 6 z").shows("κ₁ = (+) :: □").shows("s₁ = 1 :: ■");
    let mut driver = Driver::program("cell.mfae", "var x = 4; x = x + 1").sized(120, 35);
    driver.keys("G 6 z").shows("where σ₀ = [x ↦ a₀]").keys("j*40 enter").shows("a₀ ↦ 5").shows("Esc back");
}

#[test]
fn a_typing_ends_with_the_types_of_its_names() {
    let text = "let inc = proc(n) n + 1 in let twice = proc(f, x) f(f(x)) in twice(inc, 1)";
    let mut driver = Driver::program("twice.fun", text).sized(120, 35);
    let screen = driver.keys("T G 6").shows("inc : integer -> integer").shows("x : integer").screen();
    assert_eq!(screen.lines().last().map(|footer| footer.matches(" I ").count()), Some(1));
    assert!(!driver.keys("z").screen().contains(": t1"), "{}", driver.screen());
}
