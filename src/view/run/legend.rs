//! What the names of environments, memories, continuations and the function table stand for.

use super::{form, reductions};
use crate::analysis::calls::group;
use crate::lang::JudgmentForm;
use crate::machine::{Addr, Env, Store, Value};
use crate::syntax::NodeId;
use crate::timeline::{Halt, Work};
use crate::view::derivation::{Definition, Extent};
use crate::view::{Mentions, Notation, Target, text};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Maps with no more entries than this are written whole, and larger ones as extensions of others.
const SMALL_MAP: usize = 4;

/// Defines what has been mentioned, and what the definitions mention in turn. `notation` must note in `mentions`.
pub fn definitions(
    notation: Notation,
    mentions: &Mentions,
    extent: Extent,
    work: &mut Work,
) -> Result<Vec<Definition>, Halt> {
    let Extent { names: limit, width, .. } = extent;
    let mut stores: Vec<Store> = mentions.stores.take().into_values().collect();
    stores.retain(|store| notation.store_name(store) != "∅");
    let (mut memories, mut previous) = (Vec::new(), None);
    for store in &stores[stores.len().saturating_sub(limit)..] {
        let text = format!("{} = {}", notation.store_name(store), memory(notation, store, previous, extent));
        memories.push(Definition { text, target: Target::Memory(store.clone()) });
        previous = Some(store);
        work.add()?;
    }
    let (mut envs, mut continuations) = (BTreeMap::new(), BTreeMap::new());
    while envs.len() + continuations.len() < limit {
        work.tick()?;
        let captured = mentions.continuations.borrow_mut().pop();
        if let Some(captured) = captured {
            continuations.entry(captured.id).or_insert_with(|| {
                let target = Target::Value(Value::Continuation(captured.clone()));
                reductions::definitions(notation, &captured, width.saturating_mul(4))
                    .map(|text| Definition { text, target: target.clone() })
            });
            continue;
        }
        let Some(env) = mentions.envs.borrow_mut().pop() else { break };
        envs.entry(env.id()).or_insert_with(|| Definition {
            text: format!("{} = {}", notation.env_label(&env), environment(notation, &env, width)),
            target: Target::Env(env.clone()),
        });
    }
    // Equal environments share a name that the text has given them.
    let mut defined = BTreeSet::new();
    envs.retain(|_, entry| defined.insert(entry.name().to_owned()));
    let continuations = continuations.into_values().flatten();
    Ok(functions(notation, limit, width)
        .into_iter()
        .chain(envs.into_values())
        .chain(continuations)
        .chain(memories)
        .collect())
}

fn functions(notation: Notation, limit: usize, width: usize) -> Option<Definition> {
    let functions = &notation.machine.tree().functions;
    let all = |width| functions.iter().take(limit).map(|&it| function(notation, it, width)).collect::<Vec<_>>();
    (notation.style().judgment == JudgmentForm::EnvAndFunctions || !functions.is_empty()).then(|| Definition {
        text: format!("Λ = [{}]", all(width).join(", ")),
        target: Target::Text(all(2000).join("\n")),
    })
}

/// `def f(x) = e`.
pub fn function(notation: Notation, function: NodeId, width: usize) -> String {
    notation.code(function, width).trim_end_matches(';').to_owned()
}

pub fn environment(notation: Notation, env: &Env, width: usize) -> String {
    let (line, width) = (width.saturating_mul(3).saturating_sub(16), width.saturating_mul(4));
    if env.len() as usize <= SMALL_MAP {
        // Cut at the end, it would lose its newest binding.
        let whole = Notation::spelled(notation.machine, notation.spelling).bindings(&env.visible(), width);
        if text::width(&whole) <= line {
            return notation.bindings(&env.visible(), width);
        }
    }
    let (mut newest, mut seen): (Vec<_>, _) = (group(env).collect(), FxHashSet::default());
    let older = newest.last().map(|(link, _)| &link.parent).filter(|older| !older.is_empty());
    newest.retain(|(link, _)| seen.insert(link.name));
    newest.reverse();
    format!("{}{}", older.map_or(String::new(), |older| notation.env_name(older)), notation.bindings(&newest, width))
}

/// Most cells are the same in two memories, and this tells so without writing them out.
fn is_surely_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Int(one), Value::Int(other)) => one == other,
        (Value::Bool(one), Value::Bool(other)) => one == other,
        (Value::Unit, Value::Unit) => true,
        (Value::Record(_, one), Value::Record(_, other)) => one == other,
        (Value::Closure(one, env), Value::Closure(other, other_env)) => (one, env.id()) == (other, other_env.id()),
        (Value::Cons(one), Value::Cons(other)) => std::rc::Rc::ptr_eq(one, other),
        _ => std::ptr::eq(one, other),
    }
}

fn memory(notation: Notation, store: &Store, previous: Option<&Store>, extent: Extent) -> String {
    const COMPARED: usize = 300;
    const WRITTEN: usize = 40;
    /// No entry is shorter than `x ↦ 2, `.
    const CELLS_OF_AN_ENTRY: usize = 7;
    let width = extent.width;
    let most = WRITTEN.min(extent.line / CELLS_OF_AN_ENTRY + 1);
    let tree = notation.machine.tree();
    let is_state = form(notation.machine) == JudgmentForm::State;
    let base = if store.len() > SMALL_MAP && store.len() <= COMPARED { previous } else { None };
    // An update cannot say that a cell is gone.
    let has_lost = |base: &Store| {
        (0..base.next().0).map(Addr).any(|it| base[it].is_content() && matches!(store.get(it), Some(Value::Freed)))
    };
    let (base, plain) = (base.filter(|base| !has_lost(base)), Notation::new(notation.machine));
    let shows_unset = !is_state && notation.machine.program.rules.is_none();
    let is_new = |&cell: &Addr| {
        base.is_none_or(|base| {
            let reads_otherwise = || plain.value(&base[cell], 80) != plain.value(&store[cell], 80);
            cell.0 as usize >= base.len() || (!is_surely_same(&base[cell], &store[cell]) && reads_otherwise())
        })
    };
    let entry = |cell: Addr| match store.owner(cell) {
        Some(variable) if is_state => format!(
            "{} {} {}",
            tree.name_of(variable),
            if base.is_some() { "←" } else { "↦" },
            notation.value(&store[cell], width)
        ),
        _ => format!("{} ↦ {}", notation.address(cell), notation.value(&store[cell], width)),
    };
    let mut cells =
        (0..store.len() as u32).map(Addr).filter(|&cell| store[cell].is_content() || shows_unset).filter(is_new);
    let mut entries: Vec<String> = cells.by_ref().take(most).map(entry).collect();
    entries.extend(cells.next().map(|_| "…".to_owned()));
    match base {
        Some(base) if entries.is_empty() => notation.store_name(base),
        None if entries.is_empty() && !shows_unset && !is_state => "∅".to_owned(),
        _ => format!("{}[{}]", base.map_or(String::new(), |base| notation.store_name(base)), entries.join(", ")),
    }
}
