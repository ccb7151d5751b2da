//! The homework's extensions of fun, imp and bc. Whatever reads input is given 6 and 7.

use crate::dialects::{check, result, run};
use crate::sandbox::Sandbox;
use serde_json::{Value, json};

fn ask(line: &str, text: &str) -> Value {
    Sandbox::with(&[("p.txt", text)]).run(&format!("{line} p.txt --json")).json()
}

#[track_caller]
fn check_types(classes: &str, rows: &[(&str, &str)]) {
    for (rest, expected) in rows {
        let json = ask("types --lang fun", &format!("{classes}{rest}"));
        assert_eq!(json["type"].as_str().or(json["error"]["kind"].as_str()), Some(*expected), "{rest}: {json}");
    }
}

#[track_caller]
fn check_runs(classes: &str, rows: &[(&str, &str)]) {
    for (flags, (rest, expected)) in rows.iter().flat_map(|row| ["", "--dispatch static"].map(|flags| (flags, row))) {
        assert_eq!(result(&run("p.fun", flags, &format!("{classes}{rest}"))), *expected, "{rest} {flags}");
    }
}

#[test]
fn fun_has_let_star_and_two_for_loops() {
    check(
        "--lang fun",
        &[
            ("let* a = 2, a = a * a, b = a + 1 in list(a, b)", "[4, 5]"),
            ("let k = 3, t = 0 in { for k := k to 4 do set t = t + k ; list(k, t) }", "[3, 7]"),
            ("let t = 0 in { for a := 1 to 2 do for b := a to 2 do set t = t + 1 ; t }", "3"),
            ("let to = 1, do = 2, t = 0 in { for k := to to do do set t = t + do ; t }", "4"),
            ("let for = proc(n) n + 1 in for(1) + for 2", "5"),
            ("let n = 0 in { for (set n = 1 ; n < 9 ; set n = n * 2) 0 ; n }", "16"),
            ("for k := 1 do 2", "!syntax"),
        ],
    );
    assert_eq!(ask("bindings", "for k := 1 to k do k")["bound"], json!([[1, 0], [2, 0]]));
}

const LOCKED: &str = "class box extends object
  private method int pin() 4
  method int tell(box other) send other pin()
class crate extends box
  method bool pin() true
class tin extends box
  method int pry() send self pin()
";

#[test]
fn a_private_method_is_its_classs_own() {
    let without_tin = LOCKED.split("class tin").next().expect("two classes");
    check_runs(
        LOCKED,
        &[
            ("main list(send new box() tell(new crate()), send new crate() pin())", "[4, true]"),
            ("main send new box() pin()", "!private-method"),
            ("main send new tin() pry()", "!private-method"),
            ("class jar extends box private method tell(o) 0 main 1", "!bad-class"),
            ("class one extends object private method initialize() 1 main new one()", "!private-method"),
            ("class jar extends object private method m(a) a main send new jar() m(throw 3)", "!uncaught-exception"),
            ("abstract class jar extends object private abstract method m() main 1", "!syntax"),
        ],
    );
    check_types(
        without_tin,
        &[("main send new box() tell(new crate())", "integer"), ("main send new box() pin()", "private-method")],
    );
    check_types(LOCKED, &[("main 1", "private-method")]);
}

#[test]
fn private_and_interface_stay_names_where_they_are_declared() {
    check_runs(
        "class c extends object ",
        &[
            ("field n private method m() 1 main send new c() m()", "!private-method"),
            ("field int private method m() 1 main send new c() m()", "1"),
            ("field private method m() 1 main send new c() m()", "1"),
            ("method a(private) private method m() 2 main send new c() m()", "2"),
            ("method a(n) n private method m() 2 main send new c() m()", "!private-method"),
            ("main let interface = proc(n) n, n = 5 in interface n", "5"),
        ],
    );
}

const SHAPES: &str = "class dot extends object implements sized, named
  method int size() 0
  method int id() 1
interface sized abstract method int size()
interface named abstract method int id()
class speck extends dot
class rock extends object method int size() 9
";

#[test]
fn an_interface_is_had_by_listing_it() {
    check_runs(
        SHAPES,
        &[
            ("main list(instanceof new speck() named, instanceof new rock() sized)", "[true, false]"),
            ("main cast new rock() sized", "!bad-cast"),
            ("main new named()", "!abstract"),
            ("class a extends sized main 1", "!bad-class"),
            ("class a extends object implements rock main 1", "!bad-class"),
            ("class a extends object implements sized main 1", "1"),
        ],
    );
    check_types(
        SHAPES,
        &[
            ("main (proc(sized s) send s size())(new speck())", "integer"),
            ("main (proc(sized s) 1)(new rock())", "type-mismatch"),
            ("main proc(sized s) send s id()", "no-method"),
            ("main cast cast new rock() sized named", "named"),
            ("main proc(sized s) if true then new dot() else s", "sized -> sized"),
            ("main proc(sized s) if true then s else new rock()", "type-mismatch"),
            ("class a extends rock implements sized main 1", "integer"),
            ("class a extends object implements sized main 1", "abstract"),
            ("abstract class a extends object implements sized main 1", "integer"),
            ("class a extends object implements sized private method int size() 1 main 1", "private-method"),
        ],
    );
}

#[test]
fn units_convert_on_request() {
    check(
        "--lang fun --units convert",
        &[
            ("1 : mile + 2 : yard", "5286 : foot"),
            ("-10 : meter", "-32 : foot"),
            ("1 : yard^2", "9 : foot^2"),
            ("1 : kilometer meter^-1", "1000"),
            ("list(50 : fahrenheit, 9 : fahrenheit second^-1)", "[10 : celsius, 5 : celsius second^-1]"),
            ("381 : newton", "1250000 : foot gram second^-2"),
            ("(1 : hour - 1) * 2 : gram", "7198 : fail"),
            ("3 : fail + 1 : fail", "4 : fail"),
            ("2 : gram < 3 : foot", "true"),
            ("1 : mile^99999999", "!size"),
        ],
    );
    check("--lang fun", &[("1 : mile + 2 : yard", "!unit-mismatch"), ("3 : fail", "!usage")]);
    let warnings = |text| run("p.fun", "--units convert", text)["warnings"].as_array().map_or(0, Vec::len);
    assert_eq!(["1 : meter", "381 : meter", "2 : gram < 3 : foot"].map(warnings), [1, 0, 1]);
}

#[test]
fn minimal_closures_keep_less_and_give_the_same() {
    check("--lang fun --closures minimal", &[("let big = 1, n = 2 in proc() n", "⟨proc() n, [n ↦ a₁]⟩")]);
    check("--lang fun --closures minimal --scope dynamic", &[("1", "!usage")]);
    let sandbox = Sandbox::new();
    for sample in ["modes", "letrec", "exceptions", "objects", "cps", "private", "interface"] {
        for pass in ["value", "name", "need"] {
            let value =
                |flags| result(&sandbox.run(&format!("run sample:{sample} --pass {pass} --json {flags}")).json());
            assert_eq!(value("--closures minimal"), value(""), "{sample} by {pass}");
        }
    }
    let keeps_big = |flags| {
        let heap = ask(&format!("heap --lang fun {flags}"), "let f = let big = list(1, 2, 3) in proc() 0 in f");
        heap["nodes"].as_array().unwrap().iter().any(|node| node["label"] == "a₀ big" && node["garbage"] == false)
    };
    assert!(keeps_big("") && !keeps_big("--closures minimal"));
}

#[test]
fn a_trace_keeps_the_homeworks_modes() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:conversion --units convert --closures minimal -o t.trace").ok();
    let replayed = sandbox.run("run t.trace --json").json();
    assert_eq!((&replayed["value"], &replayed["closures"]), (&json!("132 : foot second^-1"), &json!("minimal")));
    sandbox.run("replay t.trace --verify").ok();
}

#[test]
fn types_of_open_terms_and_of_question_marks() {
    let open = ask("types --open", "proc(x) { set seen = g(x) ; h }");
    assert_eq!(
        (&open["type"], &open["assumes"]),
        (&json!("t0 -> t1"), &json!({ "seen": "t2", "g": "t0 -> t2", "h": "t1" }))
    );
    check_types(
        "",
        &[("let ? f = proc(? -> bool p) p(1) in f", "(integer -> bool) -> bool"), ("proc(? g) g(g)", "occurs-check")],
    );
    check("--lang fun", &[("let ? f = proc(? value g) 1 in f(f)", "1")]);
    Sandbox::new().run("types sample:inference --scope dynamic").fails(2, "no typing under dynamic scope");
}

#[test]
fn tail_form_lists_the_other_calls() {
    let tail = ask("cps", "letrec f = proc(n) if zero?(n) then 0 else let m = n - 1 in f(m) in f(2)");
    assert_eq!((&tail["tail_form"], &tail["non_tail"]), (&json!(true), &json!([])));
    let other = ask("cps", "let f = proc(n) n in\nif f(true) then f(f(1)) else 0");
    assert_eq!(other["non_tail"], json!([{ "line": 2, "column": 4 }, { "line": 2, "column": 19 }]));
}

#[test]
fn maude_commands_are_their_programs() {
    check(
        "",
        &[
            ("rew preType(let a = 2 in a * a) . ***> 4", "4"),
            ("parse a = 2 ; a + 1 .", "3"),
            ("search [1] eval({ spawn 1 ; 2 }) =>+ V:Value .", "2"),
            ("red eval((var a ; a = read() ; print(a + read())), (1/2, 3)) .", "7/2, unit"),
            ("red eval((print(read())), ()) .", "!no-input"),
            ("red eval(1) .\nred eval(2) .", "!syntax"),
        ],
    );
}

#[test]
fn imp_repeats_prints_and_reads() {
    check(
        "--lang imp",
        &[
            ("do n = n + read() until n > 6 ; print n ; print (-n) ; 0", "13, -13, 0"),
            ("while a < 2 do a = a + 1 until true ; a", "2"),
            ("do do a = a + 1 until even?(a) until a > 2 ; a", "4"),
            ("while a < 1 do a = 1 ; until = 2 ; until", "2"),
            ("a = read() + read() + read() ; a", "!no-input"),
            ("do a = 1 ; a", "!syntax"),
            ("do skip until false ; 0", "!steps"),
        ],
    );
    let text = "if p > 0 then (q = 1; r = 1) else q = r; while q < 1 s = 1; do t = 1 until t > u; q + s + t";
    assert_eq!(ask("bindings --lang imp --given 'u = 1'", text)["uninitialized"], json!(["p", "r", "s"]));
}

#[test]
fn bc322_has_only_expressions() {
    check(
        "--lang bc322",
        &[
            ("1 + 1 ; print(2, 1 / 2)", "2, 1/2, unit"),
            ("print({ 1 ; 2 }, { var a }, if (0) 5, while (0) 1, print(7))", "2, 0, 0, 0, 7, 0, unit"),
            ("define f(n) { if (n) return 1 ; n + 5 } ; print(f(1), f(0))", "1, 5, unit"),
            ("define f() { define g() 1 } ; print(f())", "0, unit"),
            ("var i ; for (;;) { if (++ i > 2) break ; if (i == 1) continue ; print(i) }", "2, unit"),
            ("var a ; a (==)= 0 ; print(a) ; a (<=)= 0 ; print(a) ; a &&= 1 / 0 ; print(a)", "1, 0, 0, unit"),
            ("var 'a ; *** quoted\n'a = 1\n+ 2 ; print('a)", "3, unit"),
            ("print(1) print(2)", "!syntax"),
        ],
    );
    let language = |text| run("p", "", text)["lang"].clone();
    assert_eq!(language("var a ; a = read() ; print(a)"), "bc322");
    assert_eq!(language("define print(n) { return n } ; print(1)"), "bc");
}
