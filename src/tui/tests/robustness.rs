//! No size and no sequence of keys makes the interface panic.

use super::{Driver, SCREENS};
use crate::storage::samples::SAMPLES;
use crossterm::event::{MouseButton, MouseEventKind};
use fastrand::Rng;

#[test]
fn every_screen_draws_at_every_size() {
    // Every width and every height occurs, and the sizes on each side of a change of layout are crossed.
    let (widths, heights) = ([1, 39, 40, 63, 64, 129, 130], [1, 9, 10, 12, 13, 15, 16, 31, 32]);
    let corners = widths.into_iter().flat_map(|width| heights.map(|height| (width, height)));
    let sizes: Vec<(u16, u16)> = corners.chain((1..=170).map(|width| (width, 1 + width * 7 % 50))).collect();
    for (name, sample, keys) in SCREENS {
        let mut driver = Driver::sample(sample);
        driver.keys(keys);
        for &(width, height) in &sizes {
            driver.size = (width, height);
            let screen = driver.screen();
            assert!(!screen.trim().is_empty(), "{name} is blank at {width}x{height}");
        }
    }
}

/// Everything but what quits or writes files.
const MOVES: &str = "s s s s s S S n N f F c C r R g G O t L 1 2 3 4 5 6 7 8 tab z j j k h l enter enter pagedown pageup i \
    I b B w W o U = v x d D 0 ! a A u y . X T E > ] ' esc esc esc esc m|[note] /|[1] #|[9] $|[x] :|[compare_pass] \
    :|[gc_all] :|[compare_cps] :|[lang_fun] :|[break_2_if_true] :|[semantics_pass=name]";

#[test]
fn random_keys_and_clicks() {
    let moves: Vec<String> = MOVES.split_whitespace().map(|it| it.replace('|', " ")).collect();
    let rounds = std::env::var("ROUNDS").map_or(1, |it| it.parse().unwrap());
    for (seed, sample) in SAMPLES.iter().cycle().take(rounds * SAMPLES.len()).enumerate() {
        let mut rng = Rng::with_seed(seed as u64);
        let (width, height) = [(80, 24), (40, 10), (132, 34), (66, 14)][rng.usize(..4)];
        let mut driver = Driver::sample(sample.file).sized(width, height);
        for _ in 0..150 {
            let kinds = [MouseEventKind::Down(MouseButton::Left), MouseEventKind::ScrollDown];
            match (rng.u8(..8), &moves[rng.usize(..moves.len())]) {
                (0, _) => driver.mouse(kinds[rng.usize(..2)], rng.u16(..width), rng.u16(..height)),
                (_, command) if command.contains(' ') => driver.keys("esc").keys(command),
                (_, key) => driver.keys(key),
            };
        }
        driver.keys("esc*6 g").shows("step 0 of");
    }
}
