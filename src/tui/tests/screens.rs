//! What each kind of screen looks like.

use super::{Driver, SCREENS};
use crate::tui::{Preferences, Theme};
use ratatui::style::Color;

#[test]
fn at_80_by_24() {
    for (name, sample, keys) in SCREENS {
        insta::assert_snapshot!(name, Driver::sample(sample).keys(keys).screen());
    }
}

#[test]
fn at_160_by_48() {
    for (name, sample, keys) in SCREENS.into_iter().filter(|it| ["closure", "four_lanes", "threads"].contains(&it.0)) {
        insta::assert_snapshot!(format!("{name}_large"), Driver::sample(sample).sized(160, 48).keys(keys).screen());
    }
}

#[test]
fn ascii_and_monochrome_hold_on_every_screen() {
    for (name, sample, keys) in SCREENS {
        let preferences =
            Preferences { ascii: true, colorless: true, theme: Theme::monochrome(), ..Default::default() };
        let mut driver = Driver::picker(preferences).open(sample).sized(130, 40);
        let screen = driver.keys(keys).screen();
        assert!(screen.is_ascii(), "{name}:\n{screen}");
        assert!(driver.buffer().content.iter().all(|it| (it.fg, it.bg) == (Color::Reset, Color::Reset)), "{name}");
    }
}

#[test]
fn a_small_terminal_says_so() {
    Driver::sample("scope").sized(39, 10).shows("too small");
}
