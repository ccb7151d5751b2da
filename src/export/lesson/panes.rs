//! Takes down what one lane has in its panes at a step.

use super::choice::PagePane;
use super::data::{Cell, Item, ItemId, ListId, Mark};
use super::shelf::{LastList, Shelf};
use crate::debugger::{Lane, Selection};
use crate::export::heap_svg;
use crate::lang::Program;
use crate::syntax::{Source, Span, plural};
use crate::view::derivation::{OnPaper, paper};
use crate::view::heap::{Diagram, HeapOptions};
use crate::view::{Listing, Pane, PaneOptions, Role, Row, Size, Spotlight, code, text};
use std::rc::Rc;

/// The room that rows are made for. The page wraps them where it has less.
const NARROW: Size = Size { width: 64, height: 40 };
const OUTLINE: Size = Size { width: 80, height: 24 };
const SEQUENCE: Size = Size { width: 200, height: 24 };
const ON_PAPER: Size = Size { width: 110, height: 24 };
const STEP_ON_PAPER: Size = Size { width: 140, height: 24 };
/// A term or a configuration is one long row, which only the page wraps.
const ONE_TERM: Size = Size { width: 1200, height: 1 };
/// The heap is drawn for a large screen and for a phone. At a note it gets more height, and so leaves less out.
const HEAP: Size = Size { width: 84, height: 26 };
const NARROW_HEAP: Size = Size { width: 46, height: 40 };
const HEIGHT_AT_LANDMARK: usize = 200;
/// The room for a value that the reader opens.
const OPENED: Size = Size { width: 2000, height: 40 };
/// Of a longer pane, so many rows around the one that matters are kept. A step with a note keeps more.
const MOST_ROWS: usize = 50;
/// The newest calls and frames are what matters of a deep recursion.
const MOST_FRAMES: usize = 40;
const MOST_ROWS_AT_LANDMARK: usize = 5000;

/// One pane of one lane, from step to step.
#[derive(Default)]
pub struct Recorder {
    last: LastList,
    /// How many rows it had last.
    len: usize,
    /// The heap's picture for a large screen and for a phone, and what keeps the second one's layout steady.
    pictures: [LastPicture; 2],
    narrow_heap: HeapOptions,
    /// Whether the program's text was last the one that it was translated from.
    was_original: Option<bool>,
}

#[derive(Default)]
struct LastPicture {
    list: LastList,
    diagram: Option<Rc<Diagram>>,
}

/// A lane at its step, and how its panes are shown.
#[derive(Clone, Copy)]
pub struct LaneView<'a> {
    pub lane: &'a dyn Lane,
    pub options: &'a PaneOptions,
    pub rules: Option<&'a str>,
    pub has_outline: bool,
    /// Whether it is a step with a note, or the last one. Those leave less out.
    pub is_landmark: bool,
    /// A slide's selection, with the pane that it is in.
    pub selection: Option<(Pane, &'a Selection)>,
}

pub fn mark(kind: &'static str, span: Span, source: &Source) -> Mark {
    let line = source.line_of(span.start);
    let whole = source.line_span(line);
    let column =
        |offset: u32| source.slice(Span { end: offset.clamp(whole.start, whole.end), ..whole }).encode_utf16().count();
    let last_line = source.line_of(span.end.saturating_sub(1).max(span.start)) - 1;
    Mark { kind, line: line - 1, from: column(span.start), to: column(span.end), last_line, tag: None }
}

impl LastPicture {
    fn next(&mut self, diagram: Rc<Diagram>, shelf: &mut Shelf) -> ListId {
        let lines = match self.diagram.replace(diagram.clone()) {
            Some(last) if heap_svg::look_alike(&last, &diagram) => self.list.items.clone(),
            _ => {
                let picture = heap_svg::write(&diagram, diagram.is_partial.then(|| "This is only a part.".to_owned()));
                picture.lines().map(|line| shelf.item(Item::Markup { markup: line.to_owned() })).collect()
            }
        };
        shelf.list(lines, &mut self.list)
    }
}

impl Recorder {
    pub fn cell(&mut self, pane: PagePane, view: LaneView, shelf: &mut Shelf) -> Cell {
        let LaneView { lane, options, .. } = view;
        let tree = || lane.on_paper(&options.folds, if view.has_outline { ON_PAPER } else { STEP_ON_PAPER });
        match (pane, lane.program()) {
            (PagePane::Rules, _) => self.rules(view.rules.unwrap_or_default(), shelf),
            (PagePane::Program, Some(program)) => self.code(program, Spotlight::default(), view, shelf),
            (PagePane::Own(pane), _) if lane.demands().iter().all(|it| it.pane != pane) => {
                let nothing = Listing::note(text::capitalised(pane.name()), "nothing in this lane");
                self.rows(pane, &nothing, view, shelf)
            }
            (PagePane::Own(Pane::Code), Some(program)) if program.defined.is_none() => {
                self.code(program, lane.spotlight(), view, shelf)
            }
            (PagePane::Own(Pane::Heap), _) if !options.heap.as_list => self.heap(view, shelf),
            (PagePane::Own(Pane::Derivation), _) if !view.has_outline => match tree() {
                Some(tree) => self.paper(tree, shelf),
                None => self.rows(Pane::Derivation, &lane.listing(Pane::Derivation, options, SEQUENCE), view, shelf),
            },
            (PagePane::Own(pane), _) => {
                let size = match pane {
                    Pane::Steps => SEQUENCE,
                    Pane::Code | Pane::Term => ONE_TERM,
                    _ if pane.is_wide() => OUTLINE,
                    _ => NARROW,
                };
                self.rows(pane, &lane.listing(pane, options, size), view, shelf)
            }
            (PagePane::Paper | PagePane::Program, _) => self.paper(tree().unwrap_or_default(), shelf),
        }
    }

    fn rules(&mut self, text: &str, shelf: &mut Shelf) -> Cell {
        if self.last.items.is_empty() {
            let lines =
                text.lines().map(|line| shelf.line(&Row::of(Role::Plain, line.replace('\t', "    ")))).collect();
            shelf.list(lines, &mut self.last);
        }
        let list = shelf.list(self.last.items.clone(), &mut self.last);
        Cell { title: "Rules".to_owned(), list, marks: Some(vec![]), ..Cell::default() }
    }

    /// The text is stored once, and each step has only its marks.
    fn code(&mut self, program: &Program, spotlight: Spotlight, view: LaneView, shelf: &mut Shelf) -> Cell {
        let options = &view.options.code;
        let lines = match self.was_original.replace(options.original) {
            Some(was) if was == options.original => self.last.items.clone(),
            _ => code::lines(program, options).iter().map(|line| shelf.line(line)).collect(),
        };
        let (source, spotlight) = code::shown(program, spotlight, options.original);
        let mut marks = Vec::new();
        let control = if spotlight.is_stuck { "stuck" } else { "control" };
        marks.extend(spotlight.control.map(|span| mark(control, span, source)));
        marks.extend(spotlight.related.map(|span| mark("binder", span, source)));
        let threads = if options.original { &[] } else { &spotlight.threads[..] };
        for (thread, span) in threads {
            marks.push(Mark { tag: Some(format!("T{}", thread.0)), ..mark("thread", *span, source) });
        }
        if let (Some((_, &Selection::Cursor(offset))), false) = (view.selection, options.original) {
            let token = program.tokens.get(code::token_at(&program.tokens, offset));
            marks.extend(token.map(|token| mark("cursor", token.span, source)));
        }
        let title = if program.defined.is_some() { "Program" } else { "Code" };
        Cell { title: title.to_owned(), list: shelf.list(lines, &mut self.last), marks: Some(marks), ..Cell::default() }
    }

    fn heap(&mut self, view: LaneView, shelf: &mut Shelf) -> Cell {
        let Some((scene, reach)) = view.lane.scene().and_then(|scene| Some((scene, scene.reach?))) else {
            return self.rows(Pane::Heap, &Listing::note("Heap", "nothing in this lane"), view, shelf);
        };
        let options = &view.options.heap;
        self.narrow_heap.hide_garbage = options.hide_garbage;
        let mut draw = |options: &HeapOptions, size: Size, last: &mut LastPicture| {
            let size = if view.is_landmark { Size { height: HEIGHT_AT_LANDMARK, ..size } } else { size };
            last.next(options.diagram(scene, reach, size, false), shelf)
        };
        // Options keep the layout for one size, which a landmark's other height must not disturb.
        let fresh = HeapOptions {
            hide_garbage: options.hide_garbage,
            selected: options.selected.clone(),
            ..HeapOptions::default()
        };
        let [wide, narrow] = if view.is_landmark { [&fresh, &fresh] } else { [options, &self.narrow_heap] };
        let list = draw(wide, HEAP, &mut self.pictures[0]);
        let narrow = draw(narrow, NARROW_HEAP, &mut self.pictures[1]);
        // A tree that is drawn as rows falls apart in a narrow picture, and is better scrolled to.
        let has_rows = self.pictures[1].diagram.iter().flat_map(|it| &it.boxes).any(|it| it.is_row);
        let narrow = (!has_rows).then_some(narrow);
        Cell { title: "Heap".to_owned(), list, narrow, ..Cell::default() }
    }

    fn paper(&mut self, paper: OnPaper, shelf: &mut Shelf) -> Cell {
        let mut items: Vec<ItemId> = paper.above.iter().map(|row| shelf.row(row, None)).collect();
        // The tree of a single step has one premise a level, so it would be no narrower in parts.
        let page = if paper.current.is_some() { OUTLINE.width } else { ONE_TERM.width };
        items.extend(shelf.trees(&paper.derivation, paper.current, page));
        let below = paper::legend(&paper.derivation, ON_PAPER.width).chain(paper.below);
        items.extend(below.map(|row| shelf.row(&row, None)));
        Cell { title: paper.title, list: shelf.list(items, &mut self.last), ..Cell::default() }
    }

    fn rows(&mut self, pane: Pane, listing: &Listing, view: LaneView, shelf: &mut Shelf) -> Cell {
        let selected = match view.selection {
            Some((own, Selection::Row { index, key })) if own == pane => Selection::row_with(key, *index, listing),
            _ => None,
        };
        let anchor = selected.or(listing.anchor);
        let (mut items, kept) = self.earlier_rows(pane, listing, anchor, view);
        let rows = listing.rows(kept.clone());
        let is_cut = |row: &Row| row.pieces.iter().any(|piece| piece.text.contains('…'));
        let opens = !pane.is_wide() && !matches!(pane, Pane::Code | Pane::Term) && rows.iter().any(is_cut);
        let opened = opens.then(|| view.lane.listing(pane, view.options, OPENED)).filter(|it| it.len == listing.len);
        let left_out =
            |count: usize| Row::of(Role::Dim, format!("… {} left out of this page", plural(count as u64, "row")));
        if items.is_empty() && kept.start > 0 {
            items.push(shelf.row(&left_out(kept.start), None));
        }
        let first = items.len();
        for (index, row) in kept.clone().zip(&rows) {
            let whole = if is_cut(row) { opened.as_ref().map(|opened| (opened.row)(index)) } else { None };
            items.push(shelf.row(row, whole.as_ref()));
        }
        items.extend((kept.end < listing.len).then(|| shelf.row(&left_out(listing.len - kept.end), None)));
        let in_list = |row: usize| (row + first).checked_sub(kept.start);
        self.len = listing.len;
        Cell {
            title: listing.title.clone(),
            anchor: anchor.and_then(in_list),
            selected: selected.and_then(in_list),
            likenesses: std::iter::repeat_n(None, first).chain(rows.iter().map(|row| row.likeness)).collect(),
            list: shelf.list(items, &mut self.last),
            ..Cell::default()
        }
    }

    /// The items that stay from the last step, and the rows that are to be made after them.
    fn earlier_rows(
        &self,
        pane: Pane,
        listing: &Listing,
        anchor: Option<usize>,
        view: LaneView,
    ) -> (Vec<ItemId>, std::ops::Range<usize>) {
        // A list of steps only grows, and only its last row changes. To make each row again would take quadratic time.
        if pane == Pane::Steps && self.len > 0 && (self.len..self.len + MOST_ROWS).contains(&listing.len) {
            return (self.last.items[..self.last.items.len() - 1].to_vec(), self.len - 1..listing.len);
        }
        let most = match pane {
            _ if view.is_landmark => MOST_ROWS_AT_LANDMARK,
            // An outline folds by itself what is far away, and has its legend at its end.
            Pane::Derivation if view.has_outline => MOST_ROWS_AT_LANDMARK,
            Pane::Calls | Pane::Continuation => MOST_FRAMES,
            _ => MOST_ROWS,
        };
        let first = anchor.unwrap_or(0).saturating_sub(most / 2).min(listing.len.saturating_sub(most));
        (vec![], first..listing.len.min(first + most))
    }
}
