//! config.toml, themes and the table of actions.

use super::Driver;
use crate::tui::action::ACTIONS;
use crate::tui::keymap::{Key, Keymap};
use crate::tui::{Preferences, Theme};

#[test]
fn every_key_of_the_table_has_one_action() {
    let keymap = Keymap::default();
    for (entry, key) in ACTIONS.iter().flat_map(|entry| entry.keys.iter().map(move |key| (entry, key))) {
        assert_eq!(keymap.action(Key::parse(key).unwrap()), Some(entry.action), "{key}");
    }
}

#[test]
fn every_built_in_theme_loads() {
    assert_eq!(Theme::list().len(), 6);
    Theme::list().iter().for_each(|(name, _)| assert!(Theme::named(name).is_ok(), "{name}"));
}

#[test]
fn settings_take_effect() {
    let text = "grain = 'machine'\n[keys]\nstep = 'f2'\n[layout]\npanes = ['heap']\nhidden = ['store']\n";
    let mut driver = Driver::picker(Preferences::parse(text).unwrap()).open("counter");
    assert_eq!(driver.keys("f2*2").shows("5 Heap").shows("F2 step").step(), 2);
    assert!(!driver.screen().contains("3 Store"));
}

#[test]
fn a_mistake_names_its_line() {
    let mistakes = [
        "theme = 'drak'",
        "\ncolour = 'dark'",
        "grain = 'fine'",
        "[keys]\nstep = 'super-x'",
        "[keys]\n\nsetp = 's'",
        "[layout]\npanes = ['code', 'stak']",
        "[limits]\nmemory = 'lots'",
        "[limits]\nsteps = -1",
        "theme = dark",
    ];
    let told = mistakes.map(|text| format!("{text}\n--- {}\n", Preferences::parse(text).err().unwrap()));
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn settings_copied_from_a_web_page_are_read() {
    let preferences = Preferences::parse("```toml\nascii\u{a0}= true\ngrain = “machine”\n```\n").unwrap();
    assert!(preferences.ascii && preferences.grain == crate::debugger::Grain::Machine);
}

#[test]
fn messages_name_the_keys_as_they_are_bound() {
    let keys = "[keys]\ncompare = 'K'\nbreak = 'Z'\nhelp = 'H'\nup = 'f2'\nstep = '1'";
    let mut driver = Driver::picker(Preferences::parse(keys).unwrap()).open("counter").sized(120, 35);
    driver.command("lock").shows("only one lane; K compares").shows("K compare ");
    driver.command("breakpoints").shows("Z sets one, and w a watch");
    driver.command("nonsense").shows("H lists them");
    driver.command("until").shows("with :pane 1 and F2↓");
}

#[test]
fn every_hint_of_a_subject_is_a_command() {
    for (sample, keys) in [("scope", ""), ("scope", "="), ("inference", "T"), ("memory", "")] {
        let mut driver = Driver::sample(sample);
        let context = &driver.keys(keys).app.context;
        let hints = context.workspaces.session().unwrap().subject.hints();
        for command in hints.iter().flat_map(|(commands, _)| commands.split(' ')) {
            assert!(context.preferences.keymap.label_of(command).is_some(), "{command}");
        }
    }
}
