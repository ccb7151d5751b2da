//! The collectors on random heaps, against reachability worked out directly.

use super::{Block, Collection, Collector, Fate, Picture, Word};
use crate::timeline::Budget;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Objects of two to four words, whose integers often look like addresses or like the forwarding tag.
fn picture(seed: u64) -> Rc<Picture> {
    let (mut rng, mut objects, mut next) = (Rng::with_seed(seed), Vec::new(), 1);
    for _ in 0..rng.usize(1..12) {
        objects.push(Block { start: next, len: rng.usize(2..5), name: None });
        next += objects[objects.len() - 1].len + rng.usize(..2);
    }
    let pointer = |rng: &mut Rng| objects.get(rng.usize(..objects.len() + 3)).map_or(0, |it| it.start);
    let mut words = vec![Word::Int(0); next];
    for at in objects.iter().flat_map(|it| it.start..it.start + it.len) {
        let is_first = objects.iter().any(|it| it.start == at);
        words[at] =
            if is_first || rng.u8(..3) == 0 { Word::Int(rng.i64(5..10)) } else { Word::Pointer(pointer(&mut rng)) };
    }
    let roots = (0..rng.usize(..3)).map(|_| pointer(&mut rng)).collect();
    Rc::new(Picture::plain(words, objects, roots, Word::Int(7)))
}

fn finished(picture: &Rc<Picture>, collector: Collector) -> Collection {
    Collection::finished(picture.clone(), collector, &Budget::new(Default::default())).expect("a small heap")
}

fn targets(picture: &Picture, object: usize) -> impl Iterator<Item = usize> {
    let Block { start, len, .. } = picture.objects[object];
    picture.words[start..start + len].iter().filter_map(|word| picture.object_at(word.address()?))
}

fn reached_from(picture: &Picture, starts: impl Iterator<Item = usize>) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::new(), starts.collect::<Vec<_>>());
    while let Some(object) = pending.pop() {
        if reached.insert(object) {
            pending.extend(targets(picture, object));
        }
    }
    reached
}

fn live(picture: &Picture) -> BTreeSet<usize> {
    reached_from(picture, picture.roots.iter().filter_map(|&root| picture.object_at(root)))
}

#[test]
fn copying_and_marking_keep_exactly_what_is_reachable() {
    for (seed, picture) in (0..500).map(|seed| (seed, picture(seed))) {
        for collector in [Collector::Copying, Collector::MarkSweep] {
            let kept = finished(&picture, collector).kept();
            assert_eq!(BTreeSet::from_iter(kept), live(&picture), "seed {seed}, {collector:?}");
        }
    }
}

#[test]
fn copying_keeps_the_shape_of_the_graph() {
    for (seed, picture) in (0..500).map(|seed| (seed, picture(seed))) {
        let copied = finished(&picture, Collector::Copying);
        let moved = |address| match picture.object_at(address).map(|object| copied.fates[object]) {
            Some(Fate::Moved(to)) => to,
            None => 0,
            Some(_) => panic!("seed {seed}: a live pointer leads to an object that stayed behind"),
        };
        assert!(copied.roots.iter().copied().eq(picture.roots.iter().map(|&root| moved(root))), "seed {seed}");
        let mut filled = BTreeSet::new();
        for Block { start, len, .. } in live(&picture).into_iter().map(|object| &picture.objects[object]) {
            for offset in 0..*len {
                let expected = match &picture.words[start + offset] {
                    Word::Pointer(to) => Word::Pointer(moved(*to)),
                    other => other.clone(),
                };
                assert_eq!(copied.words[moved(*start) + offset], expected, "seed {seed}");
                assert!(filled.insert(moved(*start) + offset), "seed {seed}: two copies overlap");
            }
        }
        assert!(filled.into_iter().eq(picture.words.len()..copied.free), "seed {seed}: to-space has a gap");
    }
}

#[test]
fn counting_leaks_exactly_what_unreachable_cycles_hold() {
    let mut leaks = 0;
    for (seed, picture) in (0..500).map(|seed| (seed, picture(seed))) {
        let (live, counted) = (live(&picture), finished(&picture, Collector::Counting));
        let is_on_cycle = |&object: &usize| reached_from(&picture, targets(&picture, object)).contains(&object);
        let held = reached_from(&picture, (0..picture.objects.len()).filter(is_on_cycle));
        assert_eq!(BTreeSet::from_iter(counted.leaked()), &held - &live, "seed {seed}");
        assert_eq!(BTreeSet::from_iter(counted.kept()), &held | &live, "seed {seed}");
        leaks += usize::from(!counted.leaked().is_empty());
    }
    assert!(leaks > 100, "only {leaks} heaps leaked");
}

/// A file of lists with random assignments, each of which follows only pointers that are there at the time.
fn file_with_assignments(seed: u64) -> (String, Vec<usize>, Vec<usize>) {
    let mut rng = Rng::with_seed(seed);
    let objects = rng.usize(1..8);
    let pointer = |rng: &mut Rng| if rng.u8(..4) == 0 { 0 } else { 1 + 2 * rng.usize(..objects) };
    let mut roots = vec![pointer(&mut rng), pointer(&mut rng)];
    let mut tails: Vec<usize> = (0..objects).map(|_| pointer(&mut rng)).collect();
    let cells: String = tails.iter().map(|tail| format!(r#", "?", {tail}"#)).collect();
    let mut file = format!("layout = ['count', 'tail: pointer']\nroots = {{ x = {}, y = {} }}\n", roots[0], roots[1]);
    file += &format!("from_space = ['X'{cells}]\nassignments = [");
    for _ in 0..rng.usize(1..8) {
        let [(left, root, owner, _), (right, _, _, value)] = [(); 2].map(|()| {
            let root = rng.usize(..2);
            let (mut path, mut owner, mut value) = (["x", "y"][root].to_owned(), None, roots[root]);
            while value != 0 && rng.bool() {
                (path, owner, value) = (path + ".tail", Some(value / 2), tails[value / 2]);
            }
            (path, root, owner, value)
        });
        *owner.map_or(&mut roots[root], |object| &mut tails[object]) = value;
        file += &format!("'{left} = {right}', ");
    }
    (file + "]", roots, tails)
}

#[test]
fn assignments_keep_every_count_true_and_free_nothing_that_is_reachable() {
    let mut frees = 0;
    for seed in 0..500 {
        let (file, roots, tails) = file_with_assignments(seed);
        let picture = Rc::new(Picture::parse(&file).expect("a well-formed picture"));
        let chain =
            |&root: &usize| std::iter::successors(Some(root), |&at| (at != 0).then(|| tails[at / 2])).take(tails.len());
        let live: BTreeSet<usize> = roots.iter().flat_map(chain).filter(|&at| at != 0).map(|at| at / 2).collect();
        for collector in [Collector::Copying, Collector::MarkSweep] {
            assert_eq!(BTreeSet::from_iter(finished(&picture, collector).kept()), live, "{file}");
        }
        let counted = finished(&picture, Collector::Counting);
        let kept = counted.kept();
        assert_eq!(&BTreeSet::from_iter(kept.clone()) - &BTreeSet::from_iter(counted.leaked()), live, "{file}");
        for &object in &kept {
            let holders = roots.iter().chain(kept.iter().map(|&it| &tails[it]));
            let count = holders.filter(|&&at| at == 1 + 2 * object).count();
            assert!(count > 0, "{file}");
            assert_eq!(counted.words[1 + 2 * object], Word::Int(count as i64), "{file}");
        }
        assert!(counted.done.iter().all(|&(_, start)| counted.words[start] == Word::Free), "{file}");
        frees += counted.done.len();
    }
    assert!(frees > 500, "only {frees} objects were freed");
}
