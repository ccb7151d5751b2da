//! Moving about inside the focused pane, and what is selected there.

use super::workspace::Workspace;
use crate::analysis::heap::{Content, Thing, ThingId};
use crate::debugger::{Site, node_at, parse_address};
use crate::machine::{Addr, Binding, Slot};
use crate::syntax::token::Class;
use crate::timeline::Task;
use crate::view::{Notation, Pane, Target, code, heap, text};

/// A search of a pane looks at no more rows than this at a time.
const SEARCHED_ROWS: usize = 50_000;

impl Workspace {
    /// Moves the selection by some rows. The first move only makes it appear.
    pub(super) fn move_by(&mut self, rows: isize) {
        let (len, anchor) = (self.listing().len, self.listing().anchor);
        let from = match self.focus {
            Pane::Heap if rows.abs() == 1 => return self.move_in_heap(rows),
            Pane::Heap | Pane::Memory => return self.scroll(rows),
            Pane::Code if self.options().code.original => return self.scroll(rows),
            Pane::Code => self.options().code.cursor.and(anchor),
            _ => self.window().selected,
        };
        let start = anchor.filter(|_| !self.window().is_scrolled).unwrap_or(self.window().top);
        let row = from.or((rows.abs() > 1).then_some(start)).map_or(start, |from| from.saturating_add_signed(rows));
        self.select_row(row.min(len.saturating_sub(1)), None);
    }

    pub(super) fn scroll(&mut self, rows: isize) {
        let window = self.window_mut();
        (window.top, window.is_scrolled) = (window.top.saturating_add_signed(rows), true);
    }

    /// `column` is where the mouse was, if it did this.
    pub(super) fn select_row(&mut self, row: usize, column: Option<usize>) {
        let listing = self.listing();
        let target = (row < listing.len).then(|| (listing.row)(row).target);
        drop(listing);
        let Some(target) = target else { return };
        self.window_mut().is_scrolled = false;
        match (self.focus, target) {
            (Pane::Code, Some(Target::Code(span))) => {
                let Some(program) = self.session.lane().program().filter(|_| !self.options().code.original) else {
                    return;
                };
                let line = program.source.slice(span);
                let before = column.map_or(line.len() - line.trim_start().len(), |it| {
                    text::head(line, it.saturating_sub(code::gutter(program) + code::hang(&program.source, span))).len()
                });
                self.options_mut().code.cursor = Some(span.start + before.min(line.len().saturating_sub(1)) as u32);
            }
            (Pane::Heap, Some(Target::Thing(thing))) => self.options_mut().heap.selected = Some(thing),
            (Pane::Heap, _) => {
                let clicked = column.and_then(|x| self.options().heap.places.borrow().at(x, row));
                clicked.into_iter().for_each(|id| self.select_thing(id));
            }
            (_, target) => {
                self.window_mut().selected = Some(row);
                if let Some(Target::Thread(thread)) = target {
                    self.session.lanes[self.session.focus].view_thread(thread);
                }
            }
        }
    }

    /// To the next word in the code, into a judgment, or along an arrow; or else back.
    pub(super) fn move_across(&mut self, is_forward: bool) {
        match (self.focus, self.target()) {
            (Pane::Code, _) => {
                let Some(tokens) = self.session.lane().program().map(|program| &program.tokens) else { return };
                let (cursor, is_word) = (self.options().code.cursor, |token: &&crate::syntax::token::Token| {
                    !matches!(token.class, Class::Comment | Class::Close)
                });
                let here = code::token_at(tokens, self.code_offset()).min(tokens.len());
                let next = match cursor {
                    None => tokens[here..].iter().find(is_word),
                    Some(_) if is_forward => tokens[here..].iter().skip(1).find(is_word),
                    Some(_) => tokens[..here].iter().rfind(is_word),
                };
                self.options_mut().code.cursor = next.map(|token| token.span.start).or(cursor);
                self.window_mut().is_scrolled = false;
            }
            (Pane::Heap, _) => self.follow_arrow(is_forward),
            (_, Some(Target::Judgment(judgment))) => {
                let row = self.window().selected.or(self.listing().anchor);
                self.window_mut().selected = row;
                self.options_mut().folds.set(judgment, is_forward);
            }
            (_, Some(Target::Hidden(under))) if is_forward => self.options_mut().folds.reveal(under),
            _ => {}
        }
    }

    fn heap_graph(&self) -> Option<crate::analysis::heap::HeapGraph> {
        let scene = self.session.lane().scene()?;
        Some(self.options().heap.graph(&scene.moment.state, scene.reach?))
    }

    fn selected_thing(&self) -> Option<Thing> {
        let scene = self.session.lane().scene()?;
        self.options().heap.selection(&scene.moment.state, scene.reach?).cloned()
    }

    fn select_thing(&mut self, id: ThingId) {
        let thing = self.heap_graph().and_then(|heap| Some(heap.graph[heap.find(id)?].thing.clone()));
        self.options_mut().heap.selected = thing;
        self.window_mut().is_scrolled = false;
    }

    fn move_in_heap(&mut self, boxes: isize) {
        let Some(heap) = self.heap_graph() else { return };
        let order = match self.options().heap.as_list {
            true => heap.graph.node_weights().map(|vertex| vertex.thing.id()).collect(),
            false => self.options().heap.places.borrow().in_reading_order(),
        };
        let here = self.selected_thing().and_then(|thing| order.iter().position(|&id| id == thing.id()));
        if let Some(&id) = order.get(here.map_or(0, |here| here.saturating_add_signed(boxes))) {
            self.select_thing(id);
        }
    }

    /// Back retraces the last arrow, and forward then takes the next one.
    fn follow_arrow(&mut self, is_forward: bool) {
        let (Some(heap), Some(machine)) = (self.heap_graph(), self.session.machine()) else { return };
        let Some(here) = self.selected_thing() else { return self.move_in_heap(0) };
        let mut ends: Vec<Thing> = match is_forward {
            true => {
                here.fields(machine, 1000).into_iter().filter_map(|field| field.content.target().cloned()).collect()
            }
            false => heap
                .find(here.id())
                .into_iter()
                .flat_map(|it| heap.graph.neighbors_directed(it, petgraph::Incoming))
                .map(|it| heap.graph[it].thing.clone())
                .collect(),
        };
        if !is_forward {
            ends.reverse();
        }
        let choice = match self
            .trail
            .and_then(|(from, went_forward)| Some((ends.iter().position(|end| end.id() == from)?, went_forward)))
        {
            Some((way_back, true)) if !is_forward => way_back,
            Some((taken, _)) => (taken + 1) % ends.len(),
            None => 0,
        };
        let Some(end) = ends.get(choice).cloned() else {
            return self.say(if is_forward { "It points at nothing." } else { "Nothing in view points at it." });
        };
        let (from, to) = (heap::name(machine, &here), heap::name(machine, &end));
        let which = if ends.len() > 1 { format!(" (arrow {} of {})", choice + 1, ends.len()) } else { String::new() };
        self.say(if is_forward { format!("{from} ─▶ {to}{which}") } else { format!("{to} ─▶ {from}{which}") });
        (self.trail, self.window_mut().is_scrolled) = (Some((here.id(), is_forward)), false);
        self.options_mut().heap.selected = Some(end);
    }

    /// The cursor in the code, or else the start of the expression in control.
    fn code_offset(&self) -> u32 {
        self.options().code.cursor.or(self.session.lane().spotlight().control.map(|span| span.start)).unwrap_or(0)
    }

    /// Where a breakpoint would go: on the line, unless the cursor has been moved into it.
    pub(super) fn site(&self) -> Option<Site> {
        let (program, offset) = (self.session.lane().program()?, self.code_offset());
        let line = program.source.line_of(offset);
        let is_inside = !program
            .source
            .slice(crate::syntax::Span { end: offset, ..program.source.line_span(line) })
            .trim()
            .is_empty();
        let inner = node_at(program, offset).filter(|_| is_inside && self.options().code.cursor.is_some());
        Some(inner.map_or(Site::Line(line), |node| Site::Expression(program.tree.span(node))))
    }

    /// The name under the cursor in the code.
    pub(super) fn name_at_cursor(&self) -> Option<String> {
        let program = self.session.lane().program()?;
        let token = program
            .tokens
            .get(code::token_at(&program.tokens, self.code_offset()))
            .filter(|token| token.class == Class::Name)?;
        Some(program.source.slice(token.span).to_owned())
    }

    /// What is selected in the focused pane, or else what the step has marked there.
    pub(super) fn target(&self) -> Option<Target> {
        match self.focus {
            Pane::Heap => self.selected_thing().map(Target::Thing),
            Pane::Code => self.target_named(&self.name_at_cursor()?).ok(),
            _ => {
                let listing = self.listing();
                (listing.row)(self.window().selected.or(listing.anchor).filter(|&row| row < listing.len)?).target
            }
        }
    }

    /// What Enter inspects in the code while there is no cursor, and at the end of a run its result.
    pub(super) fn value_in_control(&self) -> Option<&crate::machine::Value> {
        self.session
            .machine()
            .filter(|_| self.focus == Pane::Code && self.options().code.cursor.is_none())?
            .thread()
            .value()
    }

    pub(super) fn selected_judgment(&self) -> Option<crate::timeline::Judgment> {
        if let Target::Judgment(judgment) = self.window().selected.and(self.target())? { Some(judgment) } else { None }
    }

    /// A variable in scope, a cell such as `a3`, or else the newest cell that was made for a variable of this name.
    pub(super) fn target_named(&self, name: &str) -> Result<Target, String> {
        let machine = self.session.machine().ok_or("there are no variables here")?;
        let Some((link, headed)) = machine.tree().symbol(name).and_then(|symbol| machine.thread().env.lookup(symbol))
        else {
            let (tree, store) = (machine.tree(), machine.store());
            let is_its = |&cell: &Addr| store.owner(cell).is_some_and(|owner| tree.name_of(owner) == name);
            return parse_address(name)
                .filter(|&cell| cell < store.next())
                .or_else(|| (0..store.next().0).rev().map(Addr).find(is_its))
                .map(Target::Cell)
                .ok_or(format!("`{name}` is not in scope at this step"));
        };
        let cell = if let Slot::Cell(cell) = link.slot { Some(cell) } else { None };
        let value = cell.map_or_else(|| Notation::slot(link, headed), |cell| machine.store()[cell].clone());
        Ok(Target::Binding { binding: Binding { binder: link.binder, env: link.id }, cell, value })
    }

    /// The target that a command names, or else the selected one.
    pub(super) fn target_or(&self, name: &str) -> Result<Target, String> {
        match name {
            "" => self.target().ok_or_else(|| {
                "select a name, a cell or a value first (2 or 3, then ↑↓), or name it in the command".to_owned()
            }),
            name => self.target_named(name),
        }
    }

    /// Selects the next row that holds a text.
    pub(super) fn search(&mut self, sought: &str) -> Result<(), String> {
        let (typed, missing) = (sought.to_ascii_lowercase(), format!("`{sought}` is not in this pane"));
        let sought = text::ascii(sought).to_lowercase();
        if let Some(program) =
            self.session.lane().program().filter(|_| self.focus == Pane::Code && !self.options().code.original)
        {
            let (code, after) = (
                program.source.text().to_ascii_lowercase(),
                self.options().code.cursor.map_or(0, |it| it as usize + 1),
            );
            let mut hits = code.match_indices(&typed).map(|(at, _)| at);
            let hit = hits.clone().find(|&at| at >= after).or(hits.next()).ok_or(missing)?;
            (self.options_mut().code.cursor, self.window_mut().is_scrolled) = (Some(hit as u32), false);
            return Ok(());
        }
        let (listing, window) = (self.listing(), self.window());
        let current =
            if self.focus == Pane::Heap { self.selected_thing().and(listing.anchor) } else { window.selected };
        let holds = |row: usize| {
            let line = text::ascii(&(listing.row)(row).text()).to_lowercase();
            line.find(&sought).map(|at| (row, text::width(&line[..at])))
        };
        let rows =
            (0..listing.len.min(SEARCHED_ROWS)).map(|offset| (current.map_or(0, |row| row + 1) + offset) % listing.len);
        let (mut found, last, is_partial) = (None, rows.clone().next_back(), listing.len > SEARCHED_ROWS);
        let mut work = self.session.budget.start(Task::new("Searching the pane", "row"));
        for row in rows {
            work.add()?;
            found = holds(row);
            if found.is_some() {
                break;
            }
        }
        drop(listing);
        match (found, last) {
            (Some((row, column)), _) => self.select_row(row, Some(column)),
            (None, Some(last)) if is_partial => {
                self.select_row(last, None);
                return Err(format!("`{sought}` is not in the next 50,000 rows; search again to go on"));
            }
            _ => return Err(missing),
        }
        Ok(())
    }
}

/// The cell that a target stands for.
pub fn cell_of(target: &Target) -> Option<Addr> {
    match target {
        Target::Binding { cell: Some(cell), .. } | Target::Cell(cell) | Target::Thing(Thing::Cell(cell)) => Some(*cell),
        Target::Binding { value: crate::machine::Value::Box(cell), .. } => Some(*cell),
        _ => None,
    }
}

/// The thing on the heap that a target stands for.
pub fn thing_of(target: &Target) -> Option<Thing> {
    match target {
        Target::Binding { cell: Some(cell), .. } | Target::Cell(cell) => Some(Thing::Cell(*cell)),
        Target::Binding { value, .. } | Target::Value(value) => Content::of(value).target().cloned(),
        Target::Env(env) => Some(Thing::Env(env.clone())),
        Target::Thing(thing) => Some(thing.clone()),
        _ => None,
    }
}
