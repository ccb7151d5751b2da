//! Predict mode, and notes that ask.

use super::Driver;

impl Driver {
    fn question(&self) -> Option<(String, String, bool)> {
        let question = self.app.context.workspaces.session()?.question()?;
        Some((question.prompt.clone(), question.answer.text.clone(), question.veils))
    }

    /// Steps to the end, answers each question rightly, and returns them with their answers.
    fn practised(&mut self) -> Vec<String> {
        let mut asked = Vec::new();
        self.keys("U");
        while !self.screen().contains("Score:") && !self.screen().contains("end of the run") {
            let Some((prompt, answer, veils)) = self.question() else {
                self.keys("s");
                continue;
            };
            if veils {
                let screen = self.screen();
                assert!(!screen.contains(['↦', '⇒']), "the state is shown:\n{screen}");
            }
            self.paste(&answer).keys("enter").shows("✓");
            asked.push(format!("{prompt} {answer}"));
        }
        asked
    }
}

#[test]
fn only_what_takes_thought_is_asked() {
    let cases: [(&str, &str, &[&str]); 8] = [
        (
            "p.fun",
            "let n = 0 in let up = proc() set n = n + 5 in { up() ; n + 1 }",
            &["What is the program's result? 6"],
        ),
        ("p.face", "val n = 10; n + n", &["What is the program's result? 20"]),
        ("p.face", "val same = a => a; same(4) + 1", &["What is the program's result? 5"]),
        (
            "p.face",
            "val r = 2; val f = n => n * r; val r = 50; f(3)",
            &["What will `f(3)` on line 1 return? 6", "What value does `r` on line 1 find? 2"],
        ),
        (
            "p.bfae",
            "val a = Box(1); val b = a; b.set(2 * 4); a.get + a.get",
            &["What is `a.get` on line 1 now? 8", "What is the program's result? 16"],
        ),
        (
            "p.b",
            "let v := 1 in let proc up(w) = (w := w + 6; unit) in (up<v>; v * 2)",
            &["What is `v` on line 1 now? 7", "What is the program's result? 14"],
        ),
        (
            "p.rfae",
            "def sum(n) = if (n < 1) 0 else n + sum(n - 1); sum(9)",
            &[
                "What will `sum(9)` on line 1 return? 45",
                "What will `sum(n - 1)` on line 1 return? 36",
                "What will `sum(n - 1)` on line 1 return? 28",
            ],
        ),
        (
            "p.rfae",
            "def down(n) = if (n < 1) 7 else down(n - 1); down(9)",
            &["What will `down(9)` on line 1 return? 7"],
        ),
    ];
    for (file, program, expected) in cases {
        assert_eq!(Driver::program(file, program).sized(120, 35).practised(), expected, "{program}");
    }
}

#[test]
fn practice_ends_with_the_score_the_misses_and_their_semantics() {
    let mut driver = Driver::sample("scope");
    for guess in ["[150]", "[50]"] {
        driver.keys(if driver.step() == 0 { "U" } else { "" });
        while driver.question().is_none() {
            driver.keys("s");
        }
        driver.keys(guess).shows("is what dynamic scope gives");
    }
    driver.keys("s").shows("Score: 0 of 2").shows("Under dynamic scope, both of your wrong answers would be right.");
    insta::assert_snapshot!(driver.screen());
    assert_eq!(driver.keys("j j enter").step(), 18);
    driver
        .keys("U")
        .shows("Score: 0 of 2")
        .keys("esc =")
        .command("score")
        .shows("Score: 0 of 2")
        .keys("esc A U")
        .command("score")
        .shows("Nothing has been answered");
}

#[test]
fn a_leap_asks_from_where_it_starts() {
    let mut driver = Driver::sample("scope");
    assert_eq!(driver.keys("U G").shows("the program's result?").step(), 0);
    driver.keys("[6]").shows("Score: 1 of 1");
}

#[test]
fn a_note_asks_for_the_value_that_comes_next() {
    let mut made = Driver::sample("scope");
    made.keys("# [17] Q [Which_rate?]").shows("The answer is 2.").keys("s").command("ask And the product?");
    made.keys("G Q").shows("nothing to ask");
    let mut opened = made.reopened("save");
    opened.shows("1/2 Which rate?").shows("What is rate on line 3?").shows("hidden until");
    opened.keys("[50]").shows("50 is what dynamic scope gives").shows("2/2 And the product?");
    opened.keys("[6]").shows("Score: 1 of 2").keys("esc g ]");
    assert!(opened.question().is_none());

    assert!(made.keys("# [17] = u a s").question().is_none());
}

#[test]
fn an_answer_may_be_in_any_spelling_of_its_value() {
    let cases = [
        ("p.fun", "list(1 + 1, 4)", ["list(2, 4)", "[2,4]", "cons(2, cons(4, emptyList))"], "list(4, 2)"),
        ("p.fun", "list(list(1), list())", ["list(list(1), list())", "[[1], []]", "[[1]; []]"], "[1]"),
        ("p.proc", "(1 + 1) :: 4 :: nil", ["2 :: 4 :: nil", "[2; 4]", "(2::4::[])"], "2 :: 4"),
        ("p.rfae", "1 - 4", ["-3", "−3", "(-3)"], "3"),
    ];
    for (file, program, right, wrong) in cases {
        for guess in right {
            Driver::program(file, program).keys("U G").paste(guess).keys("enter").shows("Score: 1 of 1");
        }
        Driver::program(file, program).keys("U G").paste(wrong).keys("enter").shows("Score: 0 of 1");
    }
}

#[test]
fn each_answer_gets_its_verdict_at_once_and_each_question_shows_its_line() {
    for key in ["s", "n", ";"] {
        let mut driver = Driver::program("p.fun", include_str!("../../../tests/classroom/folds.fun")).sized(160, 16);
        driver.keys("U");
        let mut asked = 0;
        while !driver.screen().contains("Score:") && asked < 8 {
            let Some((prompt, ..)) = driver.keys(key).question() else { continue };
            if let Some((_, line)) = prompt.split_once(" on line ") {
                driver.shows(&format!(" {}▸", line.split(|c: char| !c.is_ascii_digit()).next().expect("a number")));
            }
            let step = driver.step();
            driver.paste("999").keys("enter").shows("✗ It is");
            assert!(key != "s" || driver.step() < step + 10, "{prompt}");
            asked += 1;
        }
        assert!(asked > 0, "{key}");
    }
}

#[test]
fn a_comparison_keeps_its_results_back_until_its_question_is_answered() {
    let mut opened = Driver::sample("scope").keys("=").command("goto 18").keys("Q [guess]").reopened("save");
    opened.shows("(static scope)?").keys("esc");
    while opened.step() > 0 {
        assert!(!opened.keys("S").screen().contains("150"), "{}", opened.screen());
    }
    opened.keys("]").paste("6").keys("enter").shows("✓ Right").shows("150");
}

#[test]
fn a_question_shows_its_line_whatever_its_slide_has() {
    for view in ["2 z", "1 H"] {
        let mut made = Driver::sample("scope");
        made.keys("# [17]").keys(view).keys("Q [guess]");
        assert!(!made.screen().contains("val price = n =>"), "{view}");
        let mut opened = made.reopened("save");
        opened.shows("What is rate on line 3?").shows("3▸ val price = n =>");
        assert!(!opened.keys("esc").screen().contains("val price = n =>"), "{view}");
    }
}
