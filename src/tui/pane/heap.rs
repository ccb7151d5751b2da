//! The heap pane, whose selection is a thing.

use super::handler::PaneHandler;
use crate::analysis::heap::{HeapGraph, Thing, ThingId};
use crate::tui::action::{Action, HeapAction, PaneAction, StepperAction};
use crate::tui::workspace::Workspace;
use crate::view::{Target, heap};

pub struct HeapPane;

impl PaneHandler for HeapPane {
    fn selected_row(&self, workspace: &Workspace) -> Option<usize> {
        selected_thing(workspace).and(workspace.listing().anchor)
    }

    fn select(&self, workspace: &mut Workspace, row: usize, target: Option<Target>, column: Option<usize>) {
        if let Some(Target::Thing(thing)) = target {
            workspace.options_mut().heap.selected = Some(thing);
        } else if let Some(id) = column.and_then(|x| workspace.options().heap.places.borrow().at(x, row)) {
            select_thing(workspace, id);
        }
    }

    fn target(&self, workspace: &Workspace) -> Option<Target> {
        selected_thing(workspace).map(Target::Thing)
    }

    fn move_by(&self, workspace: &mut Workspace, rows: isize) {
        if rows.abs() == 1 { move_by_things(workspace, rows) } else { workspace.viewport_mut().scroll(rows) }
    }

    /// Back retraces the last arrow, and forward then takes the next one.
    fn move_across(&self, workspace: &mut Workspace, is_forward: bool) {
        let (Some(heap), Some(machine)) = (graph(workspace), workspace.session.machine()) else { return };
        let Some(here) = selected_thing(workspace) else { return move_by_things(workspace, 0) };
        let mut ends: Vec<Thing> = Vec::new();
        if is_forward {
            ends.extend(here.fields(machine, 1000).into_iter().filter_map(|field| field.content.target().cloned()));
        } else if let Some(index) = heap.find(here.id()) {
            ends.extend(
                heap.graph.neighbors_directed(index, petgraph::Incoming).map(|it| heap.graph[it].thing.clone()),
            );
            ends.reverse();
        }
        let mut choice = 0;
        if let Some((from, went_forward)) = workspace.options().heap.trail
            && let Some(taken) = ends.iter().position(|end| end.id() == from)
        {
            choice = if went_forward && !is_forward { taken } else { (taken + 1) % ends.len() };
        }
        let Some(end) = ends.get(choice).cloned() else {
            return workspace.session.say(if is_forward {
                "It points at nothing."
            } else {
                "Nothing in view points at it."
            });
        };
        let (from, to) = (heap::name(machine, &here), heap::name(machine, &end));
        let which = if ends.len() > 1 { format!(" (arrow {} of {})", choice + 1, ends.len()) } else { String::new() };
        workspace.session.say(if is_forward {
            format!("{from} ─▶ {to}{which}")
        } else {
            format!("{to} ─▶ {from}{which}")
        });
        workspace.viewport_mut().is_scrolled = false;
        let options = &mut workspace.options_mut().heap;
        (options.selected, options.trail) = (Some(end), Some((here.id(), is_forward)));
    }

    fn switch_form(&self, workspace: &mut Workspace) {
        workspace.panes.options.iter_mut().for_each(|options| options.heap.as_list ^= true);
    }

    fn hints(&self, workspace: &Workspace) -> Vec<(Action, &'static str)> {
        vec![
            (PaneAction::Zoom.into(), "zoom"),
            (PaneAction::Right.into(), "follow"),
            (HeapAction::Why.into(), "why alive"),
            (PaneAction::Form.into(), if workspace.options().heap.as_list { "diagram" } else { "list" }),
            (StepperAction::Collect.into(), "collect"),
        ]
    }
}

fn graph(workspace: &Workspace) -> Option<HeapGraph> {
    let scene = workspace.session.lane().scene()?;
    Some(workspace.options().heap.graph(&scene.moment.state, scene.reach?))
}

fn selected_thing(workspace: &Workspace) -> Option<Thing> {
    let scene = workspace.session.lane().scene()?;
    workspace.options().heap.selection(&scene.moment.state, scene.reach?).cloned()
}

fn select_thing(workspace: &mut Workspace, id: ThingId) {
    workspace.options_mut().heap.selected =
        graph(workspace).and_then(|heap| Some(heap.graph[heap.find(id)?].thing.clone()));
    workspace.viewport_mut().is_scrolled = false;
}

fn move_by_things(workspace: &mut Workspace, things: isize) {
    let Some(heap) = graph(workspace) else { return };
    let order = if workspace.options().heap.as_list {
        heap.graph.node_weights().map(|vertex| vertex.thing.id()).collect()
    } else {
        workspace.options().heap.places.borrow().in_reading_order()
    };
    let here = selected_thing(workspace).and_then(|thing| order.iter().position(|&id| id == thing.id()));
    if let Some(&id) = order.get(here.map_or(0, |here| here.saturating_add_signed(things))) {
        select_thing(workspace, id);
    }
}
