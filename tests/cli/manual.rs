//! Help, the manual page, completions and the lists of what is built in.

use crate::sandbox::Sandbox;

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.run("--help").ok();
    let rows = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = rows.filter_map(|row| row.strip_prefix("  ")?.split(' ').next());
    let names: Vec<String> = names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect();
    assert!(names.len() >= 19, "{help}");
    names
}

#[test]
fn every_command_has_examples_and_they_work() {
    let sandbox = Sandbox::with(&[("exam.face", "1 + 2 + 3 + 4 + 5 + 6 + 7")]);
    for command in commands(&sandbox).into_iter().chain([String::new()]) {
        let help = sandbox.run(&format!("{command} --help")).ok();
        let (_, examples) = help.split_once("Examples:\n").unwrap_or_else(|| panic!("`{command}` has no examples"));
        for example in examples.lines().map(|line| line.trim().strip_prefix("stepscope ").unwrap()) {
            let reply = sandbox.run(example);
            let works = reply.code == Some(0) && !reply.out.is_empty();
            assert!(works || reply.err.contains("needs a terminal"), "{example}: {}", reply.err);
        }
    }
}

#[test]
fn the_manual_and_the_completions_know_every_command() {
    let sandbox = Sandbox::new();
    let (commands, page) = (commands(&sandbox), sandbox.run("man").ok());
    assert!(page.contains(".TH stepscope 1") && page.contains(".SH EXIT STATUS"));
    assert!(commands.iter().all(|command| page.contains(&format!(".SS {command}\n"))));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = sandbox.run(&format!("completions {shell}")).ok();
        assert!(commands.iter().all(|command| script.contains(command)) && script.contains("max-steps"), "{shell}");
    }
}

#[test]
fn the_version_is_the_crates() {
    assert_eq!(Sandbox::new().run("--version").ok(), concat!("stepscope ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn whatever_is_listed_can_be_asked_for() {
    let sandbox = Sandbox::new();
    for (list, command) in [("samples", "samples"), ("themes", "themes"), ("languages", "run -e 1 --lang")] {
        let listed = sandbox.run(&format!("{list} --json")).json();
        let items = listed[list].as_array().unwrap();
        let text = sandbox.run(list).ok();
        for name in items.iter().map(|item| item["name"].as_str().unwrap()) {
            assert!(text.lines().any(|line| line.split_whitespace().next() == Some(name)), "{name}");
            // `1` is no program of some definitions, which then say what they expected.
            let reply = sandbox.run(&format!("{command} {name}"));
            assert!(reply.err.contains("--> program:1:1") || !reply.ok().is_empty(), "{name}");
        }
    }
}
