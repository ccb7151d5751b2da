//! `check` in the built-in languages, setting work, and the paper's names.

use crate::sandbox::Sandbox;

const CALL: &str = "∅ ⊢ val f = λx.x - 2; f(5) ⇒ 3   by Val
  ∅ ⊢ λx.x - 2 ⇒ ⟨λx.x - 2, ∅⟩   by Fun
  σ0 ⊢ f(5) ⇒ 3   by App
    σ0 ⊢ f ⇒ ⟨λx.x - 2, ∅⟩   by Id
    σ0 ⊢ 5 ⇒ 5   by Num
    σ1 ⊢ x - 2 ⇒ 3   by Add
      σ1 ⊢ x ⇒ 5   by Id
      σ1 ⊢ 2 * -1 ⇒ -2
        σ1 ⊢ 2 ⇒ 2
        σ1 ⊢ -1 ⇒ -1
where σ0 = [f ↦ ⟨λx.x - 2, ∅⟩]
      σ1 = [x ↦ 5]
";

const SUM: &str = "∅ ⊢ val f = λx.x + 2; f(5) ⇒ 7   by Val
  ∅ ⊢ λx.x + 2 ⇒ ⟨λx.x + 2, ∅⟩   by Fun
  σ0 ⊢ f(5) ⇒ 7   by App
    σ0 ⊢ f ⇒ ⟨λx.x + 2, ∅⟩   by Id
    σ0 ⊢ 5 ⇒ 5   by Num
    σ1 ⊢ x + 2 ⇒ 7   by Add
      σ1 ⊢ x ⇒ 5   by Id
      σ1 ⊢ 2 ⇒ 2   by Num
where σ0 = [f ↦ ⟨λx.x + 2, ∅⟩]
      σ1 = [x ↦ 5]
";

const STALE: &str = "σ0, M0 ⊢ (x = 2) + x ⇒ 3, M0
  σ0, M0 ⊢ x = 2 ⇒ 2, M1
    σ0, M0 ⊢ 2 ⇒ 2, M0
  σ0, M0 ⊢ x ⇒ 1, M0
where σ0 = [x ↦ a0], M0 = [a0 ↦ 1], M1 = [a0 ↦ 2]
";

const RIGHT_FIRST: &str = "σ0, M0 ⊢ x + (x = 2) ⇒ 4, M1
  σ0, M0 ⊢ x = 2 ⇒ 2, M1
    σ0, M0 ⊢ 2 ⇒ 2, M0
  σ0, M1 ⊢ x ⇒ 2, M1
where σ0 = [x ↦ a0], M0 = [a0 ↦ 1], M1 = [a0 ↦ 2]
";

fn verdict(options: &str, work: &str) -> String {
    let reply = Sandbox::new().feed(&format!("check - --json {options}"), work).json();
    reply["verdict"].as_str().unwrap_or_else(|| panic!("{reply}")).to_owned()
}

#[test]
fn the_usual_slips_are_named() {
    let cases = [
        (
            "face",
            SUM.replace("σ1 = [", "σ1 = σ0["),
            3,
            "App wants `x + 2` in the closure's `∅` extended with `x`, which is `[x ↦ 5]`; on line 6, `σ1` also has `f`. That is dynamic scope",
        ),
        ("face", SUM.replace("⇒ 7", "⇒ 8"), 6, "Add makes `7` of `5` and `2`, and not `8`"),
        (
            "face",
            SUM.replace("      σ1 ⊢ 2 ⇒ 2   by Num\n", ""),
            6,
            "Add needs the premise `σ1 ⊢ 2 ⇒ ?`, which is missing",
        ),
        ("face", SUM.replace("by Add", "by Mul"), 6, "this is by Add, and not by Mul"),
        (
            "mfae",
            STALE.to_owned(),
            1,
            "Add wants `x` in the memory that `x = 2` leaves, `M1`; on line 4, `M0` has `1` for `a₀` where it should have `2`",
        ),
        (
            "mfae",
            RIGHT_FIRST.to_owned(),
            1,
            "Add takes `x` before `x = 2`, and here `x` starts from the memory that `x = 2` leaves",
        ),
        (
            "proc",
            "∅ ⊢ 2 - 5 ⇒ 3\n  ∅ ⊢ 2 ⇒ 2\n  ∅ ⊢ 5 ⇒ 5".to_owned(),
            1,
            "SUB makes `-3` of `2` and `5`, and not `3`, which has the operands the other way round",
        ),
        (
            "lambda",
            "(λx.λy.x) y\n→ λy.y".to_owned(),
            2,
            "FN gives another result: `y` should stay free, and a binder has captured it; rename that binder",
        ),
        (
            "bfae",
            "∅, M ⊢ Box(1) ⇒ a0, [a0 ↦ 1]\n  ∅, M ⊢ 1 ⇒ 1, M\nwhere M = [a0 ↦ 2]".to_owned(),
            1,
            "NewBox needs a new address, and `a₀` is in use",
        ),
        ("lambda", "(λx.λy.x) 1 2\n→ 1".to_owned(), 2, "that is 2 steps at once"),
        (
            "lambda",
            "((λx.x) (λy.y)) ((λz.z) 1)\n→ ((λx.x) (λy.y)) 1".to_owned(),
            2,
            "the next step is in `(λx.x) λy.y`, by APP_LEFT; `(λz.z) 1` must wait for it",
        ),
    ];
    let told = |(language, work, ..): &(&str, String, u64, &str)| {
        let reply = Sandbox::new().feed(&format!("check - --json --lang {language}"), work).json();
        let faults = reply["faults"].as_array().unwrap_or_else(|| panic!("{reply}"));
        faults
            .iter()
            .map(|it| format!("{}: {}", it["line"], it["message"].as_str().unwrap()))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let wanted = cases.iter().map(|(.., line, message)| format!("{line}: {message}"));
    assert_eq!(cases.iter().map(told).collect::<Vec<_>>(), wanted.collect::<Vec<_>>());
}

#[test]
fn work_as_people_save_it_gets_the_same_verdict() {
    let in_ascii = |text: &str| {
        let signs =
            [("∅", "{}"), ("⊢", "|-"), ("⇒", "=>"), ("λ", "\\"), ("⟨", "<"), ("⟩", ">"), ("↦", "->"), ("σ", "s")];
        signs.iter().fold(text.to_owned(), |text, (sign, plain)| text.replace(sign, plain))
    };
    for (work, wanted) in [(SUM.to_owned(), "right"), (SUM.replace("⇒ 7", "⇒ 8"), "wrong")] {
        let saved = [
            work.replace("\n  ", "\n\t").replace("\t  ", "\t\t").replace("\t  ", "\t\t"),
            work.replace('\n', "\r\n"),
            work.replace('\n', "  \n"),
            in_ascii(&work),
            format!("```text\n{work}```\n"),
            format!("\u{feff}Question 2 (b)\n\n{work}"),
        ];
        for text in saved {
            assert_eq!([verdict("--lang face", &text), verdict("", &text)], [wanted; 2], "{text}");
        }
    }
}

#[test]
fn sugar_may_be_written_or_expanded_and_a_mode_chooses_the_rules() {
    assert_eq!(
        verdict(
            "--lang rfae",
            &CALL
                .replace("by Val", "")
                .replace("λx.x - 2 ⇒ ⟨λx.x - 2, ∅⟩   by Fun", "λx.x - 2 ⇒ ⟨λx.x - 2, ∅⟩\n  ∅ ⊢ λf.f(5) ⇒ ⟨λf.f(5), ∅⟩")
        ),
        "right"
    );
    let dynamic = SUM.replace("σ1 = [", "σ1 = σ0[");
    assert_eq!(verdict("--lang face --scope dynamic", &dynamic), "right");
    assert_eq!(verdict("--lang face --scope dynamic", SUM), "wrong");
}

#[test]
fn a_line_may_mix_signs_with_their_ascii() {
    let work = "  ⟨(∅ ⊢ 2) :: □ ‖ ■⟩\n→ <□ || 2 :: ■>";
    assert_eq!(verdict("--lang kfae", work), "right");
}

#[test]
fn what_steps_prints_is_right() {
    let continuations = "val y = 1; val f = x => x + y; val y = 2; 1 + {vcc k; f(k(3))} + f(1)";
    let mutual = "ev = λc.c 1 od\nod = λc.c 2 ev\nev (λx y.y) (λx y.x)";
    let cases = [
        (continuations, "--lang kfae"),
        (continuations, "--lang kfae --scope dynamic"),
        (mutual, "--lang lambda --machine normal"),
        (mutual, "--lang lambda --machine substitution"),
        (mutual, "--lang lambda --machine environment"),
        ("2 (λx.x) y", "--lang lambda --machine normal"),
        ("⟨while !l >= 1 do l := !l + -1, {l ↦ 1}⟩", "--lang l1"),
    ];
    for (program, options) in cases {
        for command in ["steps", "steps --ascii", "derive"] {
            let work = Sandbox::new().feed(&format!("{command} - --width 400 {options}"), program).ok();
            assert_eq!(verdict(options, &work), "right", "{command} {options}\n{work}");
        }
    }
}

/// A random program. Each `#` of a shape is filled with a smaller program, and the smallest are `leaves`.
fn generated(rng: &mut fastrand::Rng, shapes: &[&str], leaves: &[&str], depth: u32) -> String {
    if depth == 0 {
        return leaves[rng.usize(..leaves.len())].to_owned();
    }
    let shape = shapes[rng.usize(..shapes.len())];
    let filled = |c: char| if c == '#' { generated(rng, shapes, leaves, depth - 1) } else { c.to_string() };
    shape.chars().map(filled).collect()
}

#[test]
fn what_steps_prints_of_generated_programs_is_right() {
    let kfae = ["(# + #)", "(# * #)", "(x => #)(#)", "{vcc k; # + k(#)}"];
    let lambda = ["((λx.#) #)", "((λy.λx.#) # #)", "((λf.f #) (λx.#))"];
    let l1 = ["(# + #)", "(l := #; #)", "(if # >= 2 then # else 0)"];
    let languages: [(&str, &str, &[&str], &[&str]); 8] = [
        ("--lang kfae", "(x => #)(2)", &kfae, &["1", "x"]),
        ("--lang kfae --scope dynamic", "(x => #)(2)", &kfae, &["1", "x"]),
        ("--lang lambda --machine substitution", "(λx.#) (λz.z)", &lambda, &["x", "(λw.w)"]),
        ("--lang lambda --machine normal", "(λx.#) (λz.z)", &lambda, &["x", "(λw.w)"]),
        ("--lang lambda --machine environment", "(λx.#) (λz.z)", &lambda, &["x", "(λw.w)"]),
        ("--lang l1", "⟨#, {l ↦ 1}⟩", &l1, &["3", "!l"]),
        ("--lang l2", "⟨#, {l ↦ 1}⟩", &l1, &["3", "!l"]),
        ("--lang l3", "⟨#, {l ↦ 1}⟩", &l1, &["3", "!l"]),
    ];
    let mut rng = fastrand::Rng::with_seed(7);
    for (options, frame, shapes, leaves) in languages {
        for command in ["steps", "steps --ascii"].repeat(4) {
            let program = frame.replace('#', &generated(&mut rng, shapes, leaves, 2));
            let work = Sandbox::new().feed(&format!("{command} - --width 400 {options}"), &program).ok();
            assert_eq!(verdict(options, &work), "right", "{command} {options}: {program}\n{work}");
        }
    }
}

#[test]
fn what_derive_prints_is_right_where_its_text_could_be_read_otherwise() {
    let sandbox = Sandbox::with(&[
        ("swap.rules", "language SWAP extends rfae\nrewrite e1 * e2 ~> e2 * e1\n"),
        (
            "point.rules",
            "language P extends face\nsyntax pt(e, e)\nvalue Pt[n;n]\n\nσ ⊢ e1 ⇒ v1   σ ⊢ e2 ⇒ v2\n--- Pt\nσ ⊢ pt(e1, e2) ⇒ Pt[v1; v2]\n",
        ),
    ]);
    let cases = [
        ("2 * 3 + (5 - 4)", "--rules swap.rules"),
        ("pt(1, 1 + 1)", "--rules point.rules"),
        ("val b = Box(1); (x => x + x)(b.set(b.get + 1))", "--lang bfae --pass need"),
        ("a := 2; if ¬(a = 2) ∧ a ≤ 1 then b := 1 else b := 2", "--lang imp"),
        ("/* F1VAE + conditionals */\ndef a(n) = if (n < 1) 0 else 1; a(3)", ""),
    ];
    for (program, options) in cases {
        for format in ["tree", "outline --ascii"] {
            let work = sandbox.feed(&format!("derive - --width 900 --format {format} {options}"), program).ok();
            sandbox.feed(&format!("check - {options}"), &work).ok();
        }
    }
    let twice = sandbox.feed("derive - --rules swap.rules", "4 * -1 + (5 - 4)").ok();
    sandbox.feed("check - --rules swap.rules", &twice).fails(2, "cannot be told apart");
}

#[test]
fn what_cannot_be_checked_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.feed("check - --lang face", "σ2 ⊢ 1 ⇒ 1").fails(2, "`σ2` is not defined");
    sandbox.feed("check - --lang fun", SUM).fails(2, "writes no derivations");
    sandbox.run("derive -e '1 + 2' --blanks 3").fails(2, "at most 2 premises");
    sandbox.run("steps -e '1 + 2' --blanks 1").fails(2, "stepscope derive");
}

#[test]
fn fill_mends_the_first_fault_and_what_follows_from_it() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.feed("check - --fill", &SUM.replace("⇒ 7", "⇒ 8")).out, SUM.replace("\nwhere", "\n\nwhere"));
    let filled = sandbox.feed("check - --fill --lang lambda", "(λx.λy.x) 1 2\n→ ?\n→ 1").out;
    assert_eq!(filled, "  (λx.λy.x) 1 2\n→ (λy.1) 2   by FN\n→ 1\n");
}

#[test]
fn a_seed_varies_the_blanks_and_the_legend_gives_none_away() {
    let sandbox = Sandbox::new();
    let set = |seed: u32| {
        sandbox.run(&format!("derive -e '(x => x)(1 + 2) * 3' --format outline --blanks 2 --seed {seed}")).ok()
    };
    let exercises: std::collections::BTreeSet<String> = (0..8).map(set).collect();
    assert!(exercises.len() > 2 && exercises.contains(&set(0)));
    for exercise in exercises {
        assert!(exercise.contains("(A)") && exercise.contains("(B)"), "{exercise}");
        assert_eq!(exercise.contains("σ₀ ⊢"), exercise.contains("σ₀ ="), "{exercise}");
    }
    assert!(sandbox.run("steps --lang kfae -e '1 + 2' --blanks 1 --format latex").ok().contains("(A)"));
}

#[test]
fn the_papers_names_and_answers_are_kept() {
    let cases = [
        ("derive --format outline -e 'σ3 ⊢ (λy.y)(x) ⇒ ? where σ3 = [x ↦ 1], σ4 = σ3[y ↦ 1]'", "σ4 ⊢ y ⇒ 1"),
        ("derive --format outline -e 'σ1 ⊢ (λy.y)(x) ⇒ ? where σ1 = [x ↦ 1]'", "σ₃ ⊢ y ⇒ 1"),
        ("derive --format outline -e '(y => y)(1)'", "σ₀ ⊢ y ⇒ 1"),
        (
            "derive --format outline --types --lang tfae -e 'Γ0 ⊢ λ(y:num).x : ? where Γ0 = [x : num]'",
            "Γ₁ = Γ0[y : num]",
        ),
        ("types --lang tfae -e 'λ(y:num).y'", "num → num"),
        ("types --lang tfae -e 'λ(y:num).y' --json", "Number => Number"),
        ("types --lang tfae -e '(y: Number) => y'", "Number => Number"),
        ("bindings -e 'x => x\n// 1  2'", "bound    2→1"),
        ("run -e '∅ ⊢ 1(2) ⇒ error'", "the claim holds"),
        ("run -e '∅ ⊢ (λx.x(x))(λx.x(x)) ⇒ not terminate'", "the claim holds"),
        ("run -e '∅ ⊢ 1 ⇒ not terminate'", "the claim does not hold"),
        ("types --lang tfae -e '∅ ⊢ 1(2) : no type'", "the claim holds"),
    ];
    for (line, wanted) in cases {
        let shown = Sandbox::new().run(line).shown();
        assert!(shown.contains(wanted), "{line}\n{shown}");
    }
}
