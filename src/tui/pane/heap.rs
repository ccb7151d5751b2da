//! The heap pane, whose selection is a thing.

use super::handler::PaneHandler;
use crate::analysis::heap::{HeapGraph, Thing};
use crate::tui::action::{Action, GeneralAction, HeapAction, PaneAction, StepperAction};
use crate::tui::workspace::Workspace;
use crate::view::heap::{self, Diagram};
use crate::view::{Notation, Spelling, Target};
use std::rc::Rc;

pub struct HeapPane;

impl PaneHandler for HeapPane {
    fn selected_row(&self, workspace: &Workspace) -> Option<usize> {
        match diagram(workspace) {
            Some(diagram) => diagram.selected.map(|index| diagram.boxes[index].rect.bottom() - 1),
            None => selected_thing(workspace).and(workspace.listing().anchor),
        }
    }

    fn select(&self, workspace: &mut Workspace, row: usize, target: Option<Target>, column: Option<usize>) {
        let clicked = diagram(workspace).zip(column).and_then(|(it, x)| it.at((x, row))?.item.thing.clone());
        let listed = if let Some(Target::Thing(thing)) = target { Some(thing) } else { None };
        if let Some(thing) = listed.or(clicked) {
            select(workspace, thing);
        }
    }

    fn target(&self, workspace: &Workspace) -> Option<Target> {
        selected_thing(workspace).map(Target::Thing)
    }

    fn move_by(&self, workspace: &mut Workspace, rows: isize) {
        let things: Vec<Thing> = match (diagram(workspace), graph(workspace)) {
            (Some(diagram), _) => diagram.boxes.iter().filter_map(|it| it.item.thing.clone()).collect(),
            (None, Some(heap)) => heap.graph.node_weights().map(|vertex| vertex.thing.clone()).collect(),
            (None, None) => return,
        };
        let here = selected_thing(workspace).and_then(|own| things.iter().position(|it| it.id() == own.id()));
        let next = here.map_or(0, |here| here.saturating_add_signed(rows)).min(things.len().saturating_sub(1));
        if let Some(thing) = things.into_iter().nth(next) {
            select(workspace, thing);
        }
    }

    /// Back retraces the last arrow, and forward then takes the next one.
    fn move_across(&self, workspace: &mut Workspace, is_forward: bool) {
        let Some(here) = selected_thing(workspace) else { return self.move_by(workspace, 0) };
        let (ends, mut choice) = (neighbours(workspace, &here, is_forward), 0);
        if let Some((from, went_forward)) = workspace.options().heap.trail
            && let Some(taken) = ends.iter().position(|end| end.id() == from)
        {
            choice = if went_forward && !is_forward { taken } else { (taken + 1) % ends.len() };
        }
        let (Some(end), Some(machine)) = (ends.get(choice).cloned(), workspace.session.machine()) else {
            return workspace.session.say(if is_forward {
                "It points at nothing."
            } else {
                "Nothing in view points at it."
            });
        };
        let [from, to] = [&here, &end].map(|thing| heap::name(Notation::spelled(machine, Spelling::Plain), thing));
        let which = if ends.len() > 1 { format!(" (arrow {} of {})", choice + 1, ends.len()) } else { String::new() };
        workspace.session.say(if is_forward {
            format!("{from} ─▶ {to}{which}")
        } else {
            format!("{to} ─▶ {from}{which}")
        });
        workspace.options_mut().heap.trail = Some((here.id(), is_forward));
        select(workspace, end);
    }

    fn switch_form(&self, workspace: &mut Workspace) {
        workspace.panes.options.iter_mut().for_each(|options| options.heap.as_list ^= true);
    }

    fn hints(&self, workspace: &Workspace) -> Vec<(Action, &'static str)> {
        vec![
            (PaneAction::Zoom.into(), "zoom"),
            (PaneAction::Right.into(), "follow"),
            (PaneAction::Enter.into(), "fields"),
            (GeneralAction::ValueMenu.into(), "ask"),
            (HeapAction::Why.into(), "why alive"),
            (PaneAction::Form.into(), if workspace.options().heap.as_list { "diagram" } else { "list" }),
            (StepperAction::Collect.into(), "collect"),
        ]
    }
}

/// The diagram for the present step and selection, unless the pane is a list.
fn diagram(workspace: &Workspace) -> Option<Rc<Diagram>> {
    if workspace.options().heap.as_list {
        return None;
    }
    drop(workspace.listing());
    workspace.options().heap.drawn()
}

/// The things of the list, if the pane is one.
fn graph(workspace: &Workspace) -> Option<HeapGraph> {
    let (scene, options) = (workspace.session.lane().scene()?, &workspace.options().heap);
    if options.as_list { Some(options.graph(&scene.moment.state, scene.reach?)) } else { None }
}

/// In the diagram a frame stands for its newest environment, whichever of them was selected.
fn selected_thing(workspace: &Workspace) -> Option<Thing> {
    if let Some(diagram) = diagram(workspace) {
        return diagram.boxes[diagram.selected?].item.thing.clone();
    }
    let scene = workspace.session.lane().scene()?;
    workspace.options().heap.selection(&scene.moment.state, scene.reach?).cloned()
}

fn select(workspace: &mut Workspace, thing: Thing) {
    workspace.options_mut().heap.selected = Some(thing);
    workspace.viewport_mut().is_scrolled = false;
}

/// What the selected thing points at, or what points at it.
fn neighbours(workspace: &Workspace, here: &Thing, is_forward: bool) -> Vec<Thing> {
    if let Some(diagram) = diagram(workspace) {
        let Some(own) = diagram.selected.map(|index| &diagram.boxes[index].item) else { return vec![] };
        if is_forward {
            let links = own.lines.iter().filter_map(|line| line.link.as_ref());
            let drawn = |to| diagram.find(to).and_then(|it| it.item.thing.clone());
            return links.map(|link| drawn(link.to).unwrap_or(link.thing.clone())).collect();
        }
        let others = diagram.boxes.iter().map(|it| &it.item).filter(|it| it.id != own.id);
        let pointing = others.filter(|it| it.targets().any(|to| to == own.id));
        return pointing.filter_map(|it| it.thing.clone()).collect();
    }
    let (Some(heap), Some(machine)) = (graph(workspace), workspace.session.machine()) else { return vec![] };
    if is_forward {
        return here.fields(machine, 1000).into_iter().filter_map(|field| field.content.target().cloned()).collect();
    }
    let referrers =
        heap.find(here.id()).into_iter().flat_map(|it| heap.graph.neighbors_directed(it, petgraph::Incoming));
    let mut ends: Vec<Thing> = referrers.map(|it| heap.graph[it].thing.clone()).collect();
    ends.reverse();
    ends
}
