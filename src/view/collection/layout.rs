//! A program's heap as a memory picture.

use crate::analysis::collect::{Block, Picture, Word};
use crate::analysis::heap::{Content, HeapGraph, Reach};
use crate::machine::Machine;
use crate::timeline::{Budget, Halt, Task};
use crate::view::{Notation, heap};

/// The most things in a program's heap that are collected.
const MAX_THINGS: usize = 1_000_000;

/// Lays a program's heap out in words: each thing is its name, followed by its fields.
pub fn picture_of(machine: &Machine, budget: &Budget) -> Result<Picture, Halt> {
    const TOO_LARGE: Halt =
        Halt::TooLarge("the heap has more than 1,000,000 things, which is too many to collect step by step");
    let mut reach = Reach::new(machine);
    reach.find_up_to(MAX_THINGS, budget)?;
    if !reach.is_done() {
        return Err(TOO_LARGE);
    }
    let mut work = budget.start(Task::new("Laying out the heap", "thing"));
    let heap = HeapGraph::unlinked(machine, &reach, MAX_THINGS, &mut work)?;
    if heap.is_partial {
        return Err(TOO_LARGE);
    }
    // In the order of their identities, which is roughly the order in which they were made.
    let mut order: Vec<_> = heap.graph.node_indices().skip(1).collect();
    order.sort_by_cached_key(|&index| heap.graph[index].thing.id());
    let (mut starts, mut objects, mut next) = (vec![0; heap.graph.node_count()], Vec::new(), 1);
    for &index in &order {
        work.tick()?;
        let vertex = &heap.graph[index];
        objects.push(Block {
            start: next,
            len: vertex.fields.len().max(1) + 1,
            name: Some(heap::name(Notation::new(machine), &vertex.thing)),
        });
        (starts[index.index()], next) = (next, next + vertex.fields.len().max(1) + 1);
    }
    let word = |content: &Content| match content {
        Content::Scalar(crate::machine::Value::Int(n)) => Word::Int(*n),
        Content::Scalar(value) => Word::Text(Notation::new(machine).value(value, 8).into()),
        pointer => Word::Pointer(
            pointer.target().and_then(|thing| heap.find(thing.id())).map_or(0, |index| starts[index.index()]),
        ),
    };
    let mut words = vec![Word::Int(0)];
    for (&index, block) in order.iter().zip(&objects) {
        work.tick()?;
        words.push(Word::Text(block.name.as_deref().unwrap_or("").replace("record ", "{}").into()));
        words.extend(heap.graph[index].fields.iter().map(|field| word(&field.content)));
        words.resize(block.start + block.len, Word::Int(0));
    }
    let roots = heap.graph.node_weights().take(1).flat_map(|roots| &roots.fields).map(|field| word(&field.content));
    let roots = roots.filter_map(|word| if let Word::Pointer(to @ 1..) = word { Some(to) } else { None }).collect();
    Ok(Picture::plain(words, objects, roots, Word::Text("fwd".into())))
}
