//! Diagrams over whole runs.

use super::item::{Item, ItemId};
use super::wires::Arrow;
use super::{Diagram, HeapOptions, Way};
use crate::analysis::heap::Reach;
use crate::lang::{Language, Program};
use crate::machine::{Log, Machine};
use crate::timeline::{Budget, Limits, Timeline};
use crate::view::{Scene, Size};
use std::rc::Rc;

const QUEUE: &str = "let front := unit in let n := 0 in
    let proc add(x) = front := {item := x, rest := front} in
    let proc total(cell, k) = if k = 0 then 0 else cell.item + total(cell.rest, k - 1) in
    while n < 10 do (n := n + 1; add(n * 11));
    write total(front, 10); front.rest.rest := front; front.item";
const SEARCH_TREE: &str = "class leaf extends object method initialize() 0 method add(k) new fork(k)
    class fork extends leaf field key field low field high
      method initialize(k) { set key = k ; set low = new leaf() ; set high = new leaf() }
      method add(k) { if k < key then set low = send low add(k) else set high = send high add(k) ; self }
    main let t = new fork(44) in { send t add(22) ; send t add(66) ; send t add(11) ; send t add(33) ;
      send t add(55) ; send t add(77) ; t }";
const METERS: &str = "let meter = proc(total) list(proc(d) set total = total + d, proc() total)
    in let gas = meter(700), water = meter(30)
    in { (car(gas))(5) ; (car(water))(8) ; list((car(cdr(gas)))(), (car(cdr(water)))()) }";
const LISTS: &str = "letrec twice = proc(l) if null?(l) then l else cons(car(l) * 2, twice(cdr(l)))
    in let a = list(1, 2, 3) in let b = cons(0, a) in list(twice(b), a)";
const SWAP: &str = "let swap = proc(reference x, reference y) let t = x in { set x = y ; set y = t }
    in let p = 1, q = 2 in { swap(p, q) ; p }";
const BOXES: &str = "val a = Box(1); val b = Box(a); a.set(b); b.get.get";

const DOUBLY_LINKED: &str = "let a := {v := 1, prev := unit, next := unit} in
    let b := {v := 2, prev := a, next := unit} in let c := {v := 3, prev := b, next := unit} in
    (a.next := b; b.next := c; a)";
const NESTED: &str = "let leaf = proc(k) list(k, emptyList, emptyList)
    in let t = list(5, list(3, leaf(1), leaf(4)), leaf(8)) in list(t, leaf(9), leaf(7), 0)";
const AVL: &str = include_str!("../../../tests/classroom/avl.b");
const SUMS: &str = include_str!("../../../tests/classroom/sums.fun");
const TILLS: &str = include_str!("../../../tests/classroom/tills.fun");
const COUNTERS: &str = include_str!("../../../tests/classroom/counters.mfae");
const REVERSAL: &str = include_str!("../../../tests/classroom/list.b");

/// The diagram at every step, as when stepping forward.
fn diagrams(language: &str, text: &str, (width, height): (usize, usize)) -> Vec<Rc<Diagram>> {
    let program = Program::parse(text, Language::named(language).ok()).map_err(|it| it.diagnostic).expect("a program");
    let semantics = program.language.semantics();
    let machine = Machine::new(Rc::new(program), semantics).ok().expect("a machine");
    let mut timeline = Timeline::new(machine, Log::without_input(), &Budget::new(Limits::default()));
    timeline.record_to(u64::MAX).expect("it ends");
    let options = HeapOptions::default();
    let at = |position| {
        let moment = timeline.moment(position);
        let mut reach = Reach::new(&moment.state);
        reach.finish(timeline.budget()).expect("it is small");
        options.diagram(
            Scene { timeline: &timeline, moment: &moment, reach: Some(&reach), chosen: None },
            &reach,
            Size { width, height },
            false,
        )
    };
    let first = if timeline.len() > 10_000 { timeline.len() } else { 0 };
    (first..=timeline.len()).map(at).collect()
}

fn drawn(diagram: &Diagram) -> String {
    diagram.rows().iter().map(|row| row.text().trim_end().to_owned() + "\n").collect()
}

fn every_run() -> impl Iterator<Item = Vec<Rc<Diagram>>> {
    let own = [("b", QUEUE), ("fun", SEARCH_TREE), ("fun", METERS), ("fun", LISTS), ("fun", SWAP), ("bfae", BOXES)];
    let shapes = [("b", DOUBLY_LINKED), ("fun", NESTED), ("fun", SUMS), ("fun", TILLS), ("mfae", COUNTERS)];
    let small =
        own.into_iter().chain(shapes).flat_map(|program| [(77, 17), (117, 28), (30, 6)].map(|size| (program, size)));
    let long =
        [("b", AVL), ("b", REVERSAL)].into_iter().flat_map(|program| [(58, 19), (125, 34)].map(|size| (program, size)));
    small.chain(long).map(|((language, text), size)| diagrams(language, text, size))
}

/// For the stack or for the rest: each box with its number of lines, and what its lines point at.
fn shape(diagram: &Diagram, is_on_stack: bool) -> Vec<(ItemId, bool, Vec<Option<ItemId>>)> {
    let items = diagram.boxes.iter().map(|it| &it.item).filter(|item| item.is_on_stack == is_on_stack);
    let targets = |item: &Item| item.lines.iter().map(|line| if is_on_stack { None } else { line.target() }).collect();
    let mut shape: Vec<_> = items.map(|item| (item.id, item.is_garbage, targets(item))).collect();
    shape.sort();
    shape
}

/// One pass serves all the properties, since the runs are long.
#[test]
fn every_picture_of_every_run_is_true_and_steady() {
    let (mut arrows, mut tree_edges, mut closures) = (0, 0, 0);
    for run in every_run() {
        run.windows(2).for_each(|pair| a_box_moves_only_when_the_shape_changes(&pair[0], &pair[1]));
        for diagram in &run {
            assert!(diagram.boxes.iter().any(|it| it.item.is_current), "{}", drawn(diagram));
            arrows += arrows_end_at_their_targets_and_do_not_cross(diagram);
            tree_edges += parents_are_above_and_left_is_before_right(diagram);
            closures += diagram.arrows.iter().filter(|it| diagram.boxes[it.to].item.id.is_frame()).count();
        }
    }
    assert!(arrows > 20_000 && tree_edges > 20_000 && closures > 1000, "{arrows}, {tree_edges}, {closures}");
}

fn a_box_moves_only_when_the_shape_changes(before: &Diagram, after: &Diagram) {
    for is_on_stack in [true, false].into_iter().filter(|&side| shape(before, side) == shape(after, side)) {
        for old in before.boxes.iter().filter(|it| it.item.is_on_stack == is_on_stack) {
            let new = after.find(old.item.id).expect("the shape is the same");
            assert_eq!(old.rect, new.rect, "{:?} moved:\n{}\n{}", old.item.id, drawn(before), drawn(after));
        }
    }
}

/// Returns how many edges it has checked. A box with two parents, as in the middle of a rotation, is in no tree.
fn parents_are_above_and_left_is_before_right(diagram: &Diagram) -> usize {
    let things = || diagram.boxes.iter().filter(|it| !it.item.is_on_stack && !it.item.is_garbage);
    let has_one_parent = |id: &ItemId| things().flat_map(|it| it.item.targets()).filter(|it| it == id).count() == 1;
    let mut edges = 0;
    for parent in things() {
        let child = |labels: [&str; 3]| {
            let line = parent.item.lines.iter().find(|line| labels.contains(&line.label.as_str()))?;
            diagram.find(line.target().filter(has_one_parent)?)
        };
        let (left, right) = (child(["left", "low", "lhs"]), child(["right", "high", "rhs"]));
        for child in left.iter().chain(&right) {
            assert!(parent.rect.bottom() <= child.rect.y, "{}", drawn(diagram));
            edges += 1;
        }
        let is_in_order = match (left, right) {
            (Some(left), Some(right)) if parent.is_row => left.rect.y < right.rect.y,
            _ if parent.is_row => true,
            _ => {
                left.is_none_or(|it| it.rect.middle() < parent.rect.middle())
                    && right.is_none_or(|it| it.rect.middle() > parent.rect.middle())
            }
        };
        assert!(is_in_order, "{}", drawn(diagram));
    }
    edges
}

/// Follows the characters from a dot, as an eye would: either way at a joint.
fn heads_from(grid: &[Vec<char>], start: (usize, usize), leaves: Way) -> Vec<((usize, usize), char)> {
    let first = [(1, 0), (0, 1), (-1, 0), (0, -1)][leaves as usize];
    let (mut pending, mut seen, mut heads) = (vec![(start, first)], vec![], vec![]);
    while let Some(((x, y), way)) = pending.pop() {
        let glyph = grid.get(y).and_then(|row| row.get(x)).copied().unwrap_or(' ');
        let (right, down, left, up) = ((1, 0), (0, 1), (-1, 0), (0, -1));
        let sides: Vec<(isize, isize)> = match glyph {
            '▶' | '▼' | '◀' | '▲' => {
                heads.push(((x, y), glyph));
                continue;
            }
            '─' => vec![left, right],
            '│' => vec![up, down],
            '╭' => vec![right, down],
            '╮' => vec![left, down],
            '╰' => vec![right, up],
            '╯' => vec![left, up],
            '┬' => vec![left, right, down],
            '┴' => vec![left, right, up],
            '├' => vec![up, down, right],
            '┤' => vec![up, down, left],
            _ => continue,
        };
        if sides.contains(&(-way.0, -way.1)) && !seen.contains(&(x, y, way)) {
            seen.push((x, y, way));
            let onward = sides.into_iter().filter(|side| *side != (-way.0, -way.1));
            pending.extend(onward.map(|side| ((x.wrapping_add_signed(side.0), y.wrapping_add_signed(side.1)), side)));
        }
    }
    heads
}

/// Returns how many arrows there are.
fn arrows_end_at_their_targets_and_do_not_cross(diagram: &Diagram) -> usize {
    let picture = drawn(diagram);
    let mut grid: Vec<Vec<char>> = diagram.rows().iter().map(|row| row.text().chars().collect()).collect();
    assert_eq!(picture.matches('●').count(), diagram.arrows.iter().filter(|it| it.has_dot).count(), "{picture}");
    for rect in diagram.boxes.iter().map(|it| it.rect) {
        grid[rect.y..rect.bottom()]
            .iter_mut()
            .flat_map(|row| row.iter_mut().take(rect.right()).skip(rect.x))
            .for_each(|it| *it = ' ');
    }
    assert!(grid.iter().flatten().all(|&glyph| glyph != '┼'), "{picture}");
    for arrow in &diagram.arrows {
        let [((x, y), head)] = heads_from(&grid, arrow.route.cells[0], arrow.route.leaves)[..] else {
            panic!("the arrow at {:?} has not one head:\n{picture}", arrow.route.cells[0])
        };
        let tip = match head {
            '▶' => (x + 1, y),
            '▼' => (x, y + 1),
            '◀' => (x - 1, y),
            _ => (x, y - 1),
        };
        let target = diagram.boxes[arrow.from].item.lines[arrow.line].target();
        assert_eq!(diagram.at(tip).map(|it| it.item.id), target, "{picture}");
    }
    diagram.arrows.len()
}

#[test]
fn each_closure_has_an_arrow_to_the_call_that_made_it() {
    let run = diagrams("fun", TILLS, (117, 14));
    let open: Vec<&Rc<Diagram>> = run.iter().filter(|it| drawn(it).contains("west")).collect();
    assert!(open.len() > 80);
    for diagram in open {
        let pointed_at = |from: usize, label: &str| {
            let is_it = |it: &&Arrow| it.from == from && diagram.boxes[from].item.lines[it.line].label == label;
            diagram.arrows.iter().find(is_it).map(|arrow| arrow.to)
        };
        for (till, call) in [("north", "open(610)"), ("south", "open(720)"), ("west", "open(830)")] {
            let Some(list) = pointed_at(0, till) else { continue };
            for closure in ["1", "2"] {
                let kept = &diagram.boxes[pointed_at(list, closure).expect("an arrow")];
                assert_eq!((&*kept.item.title, kept.rect.y), (call, diagram.boxes[list].rect.y), "{}", drawn(diagram));
            }
        }
    }
}

#[test]
fn a_lectures_structures_fit_their_panes() {
    let things = |diagram: &Diagram| diagram.boxes.iter().filter(|it| !it.item.is_on_stack).count();
    let fullest = |language, text, size: (usize, usize)| {
        let run = diagrams(language, text, size);
        let fullest = run.into_iter().max_by_key(|it| (things(it), it.arrows.len())).expect("a step");
        assert!(fullest.extent().0 <= size.0 && fullest.extent().1 <= size.1, "{}", drawn(&fullest));
        drawn(&fullest)
    };
    let pictures = [
        fullest("b", AVL, (58, 19)),
        fullest("b", AVL, (117, 28)),
        fullest("fun", SUMS, (77, 17)),
        fullest("fun", SUMS, (117, 28)),
        fullest("b", QUEUE, (77, 17)),
        fullest("b", DOUBLY_LINKED, (117, 28)),
        fullest("fun", NESTED, (117, 28)),
        fullest("fun", LISTS, (77, 17)),
        fullest("mfae", COUNTERS, (77, 17)),
        fullest("fun", SWAP, (77, 17)),
    ];
    insta::assert_snapshot!(pictures.join("\n"));
}

#[test]
fn a_long_chain_folds_its_middle() {
    let text = "let l := unit in let n := 0 in while n < 10000 do (n := n + 1; l := {v := n, next := l}); l";
    let diagram = &diagrams("b", text, (117, 12))[0];
    let records = diagram.boxes.iter().filter(|it| matches!(it.item.id, ItemId::Thing(_))).count();
    let picture = drawn(diagram);
    assert!(picture.contains(&format!("… 9,{} more", 1000 - records)) && picture.contains("unit"), "{picture}");
}
