//! Diagrams over whole runs.

use super::item::ItemId;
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
    let programs =
        [("b", QUEUE), ("fun", SEARCH_TREE), ("fun", METERS), ("fun", LISTS), ("fun", SWAP), ("bfae", BOXES)];
    let runs = programs
        .map(|(language, text)| [(77, 17), (117, 10), (117, 28), (50, 6)].map(|size| diagrams(language, text, size)));
    runs.into_iter().flatten()
}

#[test]
fn a_box_that_survives_a_step_keeps_its_place() {
    for pair in every_run().flat_map(|run| run.windows(2).map(<[_]>::to_vec).collect::<Vec<_>>()) {
        for before in &pair[0].boxes {
            let Some(after) = pair[1].find(before.item.id) else { continue };
            let (was, is) = ((before.rect.x, before.rect.y), (after.rect.x, after.rect.y));
            assert_eq!(was, is, "{:?} moved:\n{}\n{}", before.item.id, drawn(&pair[0]), drawn(&pair[1]));
        }
    }
}

/// Follows the characters from a dot, as an eye would: straight over crossings, and either way at a joint.
fn heads_from(grid: &[Vec<char>], start: (usize, usize), leaves: Way) -> Vec<((usize, usize), char)> {
    let (mut pending, mut seen, mut heads) =
        (vec![(start, if leaves == Way::Left { (-1, 0) } else { (1, 0) })], vec![], vec![]);
    while let Some(((x, y), way)) = pending.pop() {
        let glyph = grid.get(y).and_then(|row| row.get(x)).copied().unwrap_or(' ');
        let (right, down, left, up) = ((1, 0), (0, 1), (-1, 0), (0, -1));
        let sides: Vec<(isize, isize)> = match glyph {
            '▶' | '▼' | '◀' | '▲' => {
                heads.push(((x, y), glyph));
                continue;
            }
            '┼' => vec![way, (-way.0, -way.1)],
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

#[test]
fn every_arrow_ends_at_its_own_target_and_no_pointer_is_a_bare_dot() {
    let mut arrows = 0;
    for diagram in every_run().flatten() {
        let picture = drawn(&diagram);
        let mut grid: Vec<Vec<char>> = picture.lines().map(|line| line.chars().collect()).collect();
        assert_eq!(picture.matches('●').count(), diagram.arrows.len(), "{picture}");
        for rect in diagram.boxes.iter().map(|it| it.rect) {
            grid[rect.y..rect.bottom()].iter_mut().for_each(|row| row[rect.x..rect.right()].fill(' '));
        }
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
            let link = diagram.boxes[arrow.from].item.lines[arrow.line].link.as_ref().expect("a link");
            assert_eq!(diagram.at(tip).map(|it| it.item.id), Some(link.to), "{picture}");
            arrows += 1;
        }
    }
    assert!(arrows > 5000, "{arrows}");
}

#[test]
fn the_current_call_is_always_drawn() {
    for diagram in every_run().flatten() {
        assert!(diagram.boxes.iter().any(|it| it.item.is_current), "{}", drawn(&diagram));
    }
}

#[test]
fn a_lectures_structures_fit_a_zoomed_pane() {
    let things =
        |diagram: &Rc<Diagram>| diagram.boxes.iter().filter(|it| matches!(it.item.id, ItemId::Thing(_))).count();
    let queue = diagrams("b", QUEUE, (77, 17));
    assert!(queue.iter().skip_while(|it| things(it) < 10).all(|it| things(it) == 10));
    assert_eq!(things(&queue[queue.len() - 1]), 10);
    let tree = diagrams("fun", SEARCH_TREE, (117, 28));
    assert_eq!(things(&tree[tree.len() - 1]), 7);
    let meters = diagrams("fun", METERS, (117, 28));
    let both = meters.iter().find(|it| drawn(it).contains("705")).expect("a step");
    let swap = diagrams("fun", SWAP, (77, 17));
    let sharing = swap.iter().find(|it| things(it) == 2).expect("a step");
    insta::assert_snapshot!(
        [&queue[queue.len() - 1], &tree[tree.len() - 1], both, sharing].map(|it| drawn(it)).join("\n")
    );
}

#[test]
fn a_long_chain_folds_its_middle() {
    let text = "let l := unit in let n := 0 in while n < 10000 do (n := n + 1; l := {v := n, next := l}); l";
    let diagram = &diagrams("b", text, (117, 12))[0];
    let records = diagram.boxes.iter().filter(|it| matches!(it.item.id, ItemId::Thing(_))).count();
    let picture = drawn(diagram);
    assert!(picture.contains(&format!("… 9,{} more", 1000 - records)) && picture.contains("unit"), "{picture}");
}
