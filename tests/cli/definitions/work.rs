//! `check`, on work as people write it.

use crate::sandbox::Sandbox;
use serde_json::Value;

/// Functions with environments and a store, in big steps.
const CLOSURES: &str = "language Closures
n : integer
x : name
a : location
e ::= n | x | e - e | e e | λx. e | new e | !e | e := e
v ::= n | a | ⟨λx. e, σ⟩
σ : map x to v
M : map a to v
precedence
  left   e e
  left   e - e
  right  e := e
judgment σ, M ⊢ e ⇒ v, M′   finds v, M′
start ∅, ∅ ⊢ e ⇒ ?
Num:  σ, M ⊢ n ⇒ n, M
Id:   σ, M ⊢ x ⇒ σ(x), M   if x ∈ dom(σ)
Fun:  σ, M ⊢ λx. e ⇒ ⟨λx. e, σ⟩, M
Sub:  σ, M ⊢ e₁ - e₂ ⇒ n₁ - n₂, M₂   if σ, M ⊢ e₁ ⇒ n₁, M₁   and σ, M₁ ⊢ e₂ ⇒ n₂, M₂
New:  σ, M ⊢ new e ⇒ a, M₁[a ↦ v]   if σ, M ⊢ e ⇒ v, M₁   and a ∉ dom(M₁)
Get:  σ, M ⊢ !e ⇒ M₁(a), M₁   if σ, M ⊢ e ⇒ a, M₁
Set:  σ, M ⊢ e₁ := e₂ ⇒ v, M₂[a ↦ v]   if σ, M ⊢ e₁ ⇒ a, M₁   and σ, M₁ ⊢ e₂ ⇒ v, M₂
App:  σ, M ⊢ e₁ e₂ ⇒ v, M₃
  if σ, M ⊢ e₁ ⇒ ⟨λx. e, σ′⟩, M₁   and σ, M₁ ⊢ e₂ ⇒ v₂, M₂   and σ′[x ↦ v₂], M₂ ⊢ e ⇒ v, M₃
";

const ORDER: &str = "language Order
m ::= Z | S(m)
judgment m is less than m′
Next:   m is less than S(m)
Trans:  m is less than m″   if m is less than m′   and m′ is less than m″
";

const CALL: &str = "σ0, ∅ ⊢ f 5 ⇒ 3, ∅   by App
  σ0, ∅ ⊢ f ⇒ ⟨λx. x - 2, ∅⟩, ∅   by Id
    f ∈ dom(σ0)
  σ0, ∅ ⊢ 5 ⇒ 5, ∅   by Num
  Sub  σ1, ∅ ⊢ x - 2 ⇒ 3, ∅
    σ1, ∅ ⊢ 2 ⇒ 2, ∅
    σ1, ∅ ⊢ x ⇒ 5, ∅
where σ1 = [x ↦ 5]
      σ0 = [f ↦ ⟨λx. x - 2, ∅⟩]
";

const ON_PAPER: &str = "Num ---------------      Num ---------------
    ∅, ∅ ⊢ 6 ⇒ 6, ∅          ∅, ∅ ⊢ 2 ⇒ 2, ∅      
Sub ----------------------------------------
            ∅, ∅ ⊢ 6 - 2 ⇒ 4, ∅
";

const STEPS: &str = "  ⟨l := !l + 2; !l, {l ↦ 3}⟩
→ ⟨l := 3 + 2; !l, {l ↦ 3}⟩   by deref
→ ⟨l := 5; !l, {l ↦ 3}⟩       by assign2
→* ⟨!l, {l ↦ 5}⟩
→ ⟨5, {l ↦ 5}⟩
";

const BRACES: &str = "Z is less than S(S(Z)) by Trans { // a guess
  Z is less than
    S(Z) by Next {};
  (* and the other *) S(Z) is less than S(S(Z)) by Next {};
}
";

const UNDER_CLOSURES: &str = "--rules closures.rules";

fn sandbox(work: &str) -> Sandbox {
    Sandbox::with(&[("closures.rules", CLOSURES), ("order.rules", ORDER), ("w.txt", work)])
}

/// The verdict, or the kind of the refusal, and then the line of each fault.
fn verdict(flags: &str, work: &str) -> String {
    let reply = sandbox(work).run(&format!("check w.txt --json {flags}")).json();
    let lines = reply["faults"].as_array().into_iter().flatten().map(|fault| format!(" {}", fault["line"]));
    let word = [&reply["verdict"], &reply["error"]["kind"]].into_iter().find_map(Value::as_str);
    word.expect("a verdict").to_owned() + &lines.collect::<String>()
}

#[test]
fn each_inference_and_each_step_is_judged_by_itself() {
    let allocation =
        |address: &str| format!("∅, M ⊢ new 1 ⇒ {address}, M[{address} ↦ 1]\n  ∅, M ⊢ 1 ⇒ 1, M\nwhere M = [a0 ↦ 9]");
    for (flags, work, wanted) in [
        (UNDER_CLOSURES, CALL.to_owned(), "right"),
        (UNDER_CLOSURES, CALL.replace("⇒ 3", "⇒ 4"), "wrong 5"),
        (UNDER_CLOSURES, CALL.replace("f ∈", "g ∈"), "wrong 2"),
        (UNDER_CLOSURES, CALL.replace("σ0, ∅ ⊢ 5 ⇒ 5, ∅   by Num", "(A)"), "incomplete"),
        (UNDER_CLOSURES, CALL.replace("x ⇒ 5", "x ⇒ ___"), "incomplete"),
        (UNDER_CLOSURES, CALL.replace("x ⇒ 5", "x ⇒ ?").replace("⇒ 3", "⇒ 4"), "wrong 5"),
        (UNDER_CLOSURES, CALL.replace("σ1 = [", "σ1 = σ1["), "syntax"),
        (UNDER_CLOSURES, CALL.replace("⊢ 2 ⇒", "⊢ 2 := ⇒"), "syntax"),
        (UNDER_CLOSURES, "∅, ∅ ⊢ 2 - 2 ⇒ 0, ∅\n  ∅, ∅ ⊢ 2 ⇒ 2, ∅".to_owned(), "wrong 1"),
        (UNDER_CLOSURES, allocation("a7"), "right"),
        (UNDER_CLOSURES, allocation("a0"), "wrong 1"),
        (UNDER_CLOSURES, ON_PAPER.to_owned(), "right"),
        (UNDER_CLOSURES, ON_PAPER.replace("⇒ 4", "⇒ 8"), "wrong 4"),
        (UNDER_CLOSURES, "D1 =\n      D1\n--------------- Num\n∅, ∅ ⊢ 6 ⇒ 6, ∅".to_owned(), "syntax"),
        (UNDER_CLOSURES, "(A)   (B)\n--------------- Sub\n∅, ∅ ⊢ 6 - 2 ⇒ 4, ∅".to_owned(), "incomplete"),
        (UNDER_CLOSURES, "6 - 2 is 5\n  ∅, ∅ ⊢ 6 ⇒ 6, ∅\n  ∅, ∅ ⊢ 2 ⇒ 2, ∅".to_owned(), "syntax"),
        ("--rules order.rules", BRACES.to_owned(), "right"),
        ("--rules order.rules", BRACES.replace(" S(Z) by", " Z by").replace("*) S(Z)", "*) Z"), "wrong 2 4"),
        ("--rules order.rules", "Z is less than S(S(Z)) by Trans { ?; ? }".to_owned(), "incomplete"),
        ("--rules order.rules", BRACES.replace("\n}", ""), "syntax"),
        ("--lang l1", STEPS.to_owned(), "right"),
        ("--lang l1", STEPS.replace('5', "6"), "wrong 3"),
        ("--lang l1", STEPS.replace("→ ⟨5, {l ↦ 5}⟩\n", ""), "incomplete"),
        ("--lang l1", STEPS.replace("⟨l := 3 + 2; !l, {l ↦ 3}⟩", "(A)"), "incomplete"),
        ("--lang l1", STEPS.replace("→*", "→"), "wrong 4"),
        ("--lang l1", "⟨while true do l := !l + 1, {l ↦ 0}⟩\n→* ⟨skip, {l ↦ 0}⟩".to_owned(), "unknown"),
        ("--lang l3", "⟨ref 1, {}⟩\n→ ⟨ℓ4, {ℓ4 ↦ 1}⟩".to_owned(), "right"),
        ("--lang beta", "(λx. λy. x y) y\n→ λz. y z".to_owned(), "right"),
        ("--lang beta", "Only a title".to_owned(), "syntax"),
        ("--lang fun", "∅ ⊢ 1 ⇒ 1".to_owned(), "usage"),
    ] {
        assert_eq!(verdict(flags, &work), wanted, "{work}");
    }
}

#[test]
fn the_usual_slips_are_named() {
    let stale = "σ, M ⊢ (r := 2) - !r ⇒ 1, M\n  σ, M ⊢ r := 2 ⇒ 2, M′\n    σ, M ⊢ r ⇒ a0, M\n    σ, M ⊢ 2 ⇒ 2, M\n  \
        σ, M ⊢ !r ⇒ 1, M\n    σ, M ⊢ r ⇒ a0, M\nwhere σ = [r ↦ a0]   M = [a0 ↦ 1]   M′ = [a0 ↦ 2]";
    let both = "⟨(1 + 2) + (3 + 4), {}⟩\n→ ⟨(1 + 2) + 7, {}⟩\n→ ⟨10, {}⟩\n→ ⟨10, {}⟩";
    let cases = [
        (UNDER_CLOSURES, CALL.replace("σ1 = [", "σ1 = σ0[")),
        (UNDER_CLOSURES, stale.to_owned()),
        (UNDER_CLOSURES, CALL.replace("⇒ 3", "⇒ -3")),
        (UNDER_CLOSURES, CALL.replace("    σ1, ∅ ⊢ 2 ⇒ 2, ∅\n", "")),
        (UNDER_CLOSURES, CALL.replace("f ∈ dom(σ0)", "∅, ∅ ⊢ 1 ⇒ 1, ∅")),
        (UNDER_CLOSURES, CALL.replace("by Num", "by Id").replace("by App", "by Ap")),
        ("--lang beta", "(λx. λy. x y) y\n→ λy. y y".to_owned()),
        ("--lang l1", both.to_owned()),
        ("--lang l1", STEPS.replace("deref", "seq1")),
        ("--lang l1 --against '⟨l := !l + 2; !l, {l ↦ 4}⟩'", STEPS.to_owned()),
    ];
    let told = cases.map(|(flags, work)| sandbox(&work).transcript(&[&format!("check w.txt {flags}")]));
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn work_as_people_save_it_gets_the_same_verdict() {
    let in_ascii = |work: &str| {
        let signs = [
            ("⊢", "|-"),
            ("⇒", "==>"),
            ("↦", "|->"),
            ("→", "->"),
            ("⟨", "<|"),
            ("⟩", "|>"),
            ("λ", "\\"),
            ("∅", "empty"),
            ("σ", "env"),
            ("∈", "in"),
        ];
        signs.iter().fold(work.to_owned(), |work, (sign, plain)| work.replace(sign, plain))
    };
    for (flags, work) in
        [(UNDER_CLOSURES, CALL), (UNDER_CLOSURES, ON_PAPER), ("--lang l1", STEPS), ("--rules order.rules", BRACES)]
    {
        for saved in [
            work.replace('\n', "\r\n"),
            work.replace('\n', "  \n"),
            work.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t"),
            format!("\u{feff}Exercise 2, part (b)\n\n{work}"),
            format!("# Answers\n```text\n{work}```\n"),
            in_ascii(work),
        ] {
            // A tab cannot stand for the spaces that line a tree up.
            if work != ON_PAPER || !(saved.contains('\t') || saved.is_ascii()) {
                assert_eq!(verdict(flags, &saved), "right", "{saved}");
            }
        }
    }
}

#[test]
fn a_class_gets_a_table() {
    let sandbox = Sandbox::with(&[
        ("a.work", STEPS),
        ("b.work", &STEPS.replace('5', "6")),
        ("c.work", "⟨1, {}⟩"),
        ("d.work", &STEPS.replace("↦ 3", "↦ 4").replace("3 + 2", "4 + 2").replace('5', "6")),
        ("question.l1", "⟨l := !l + 2; !l, {l ↦ 3}⟩"),
    ]);
    let line = "check a.work b.work c.work d.work --lang l1 --against question.l1";
    insta::assert_snapshot!(sandbox.transcript(&[line, &format!("{line} --json")]));
    let missing = sandbox.run("check a.work nowhere.work --lang l1");
    assert!(missing.code == Some(1) && missing.out.contains("nowhere.work  unreadable"), "{}", missing.out);
}
