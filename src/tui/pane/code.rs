//! The code pane, whose selection is a cursor in the text.

use super::handler::{PaneHandler, move_selection, search_rows, select_row, switch_derivation_form};
use super::targets::targets_named;
use crate::debugger::{Site, node_at};
use crate::machine::Value;
use crate::syntax::Span;
use crate::syntax::token::{Class, Token};
use crate::tui::action::{Action, InquiryAction};
use crate::tui::error::ActionError;
use crate::tui::workspace::Workspace;
use crate::view::{Pane, Target, code, text};

/// The columns in which a click sets a breakpoint.
const MARGIN: usize = 3;

pub struct CodePane;

impl PaneHandler for CodePane {
    fn selected_row(&self, workspace: &Workspace) -> Option<usize> {
        if workspace.options().code.original {
            return None;
        }
        workspace.options().code.cursor.and(workspace.listing().anchor)
    }

    fn select(&self, workspace: &mut Workspace, _: usize, target: Option<Target>, column: Option<usize>) {
        let (Some(Target::Code(span)), Some(program)) = (target, workspace.session.lane().program()) else { return };
        if workspace.options().code.original {
            return;
        }
        let (line, indent) = (program.source.slice(span), code::gutter(program) + code::hang(&program.source, span));
        let before = match column {
            Some(column) => text::head(line, column.saturating_sub(indent)).len(),
            None => line.len() - line.trim_start().len(),
        };
        workspace.options_mut().code.cursor = Some(span.start + before.min(line.len().saturating_sub(1)) as u32);
    }

    fn target(&self, workspace: &Workspace) -> Option<Target> {
        targets_named(&workspace.session, &name_at_cursor(workspace)?).ok()?.pop()
    }

    fn move_by(&self, workspace: &mut Workspace, rows: isize) {
        if workspace.options().code.original {
            workspace.viewport_mut().scroll(rows);
        } else {
            move_selection(self, workspace, rows);
        }
    }

    /// To the next word, or the one before.
    fn move_across(&self, workspace: &mut Workspace, is_forward: bool) {
        let Some(tokens) = workspace.session.lane().program().map(|program| &program.tokens) else { return };
        let is_word = |token: &&Token| !matches!(token.class, Class::Comment | Class::Close);
        let (cursor, here) =
            (workspace.options().code.cursor, code::token_at(tokens, offset(workspace)).min(tokens.len()));
        let next = match cursor {
            None => tokens[here..].iter().find(is_word),
            Some(_) if is_forward => tokens[here..].iter().skip(1).find(is_word),
            Some(_) => tokens[..here].iter().rfind(is_word),
        };
        workspace.options_mut().code.cursor = next.map(|token| token.span.start).or(cursor);
        workspace.viewport_mut().is_scrolled = false;
    }

    fn click(&self, workspace: &mut Workspace, row: usize, column: usize, _: bool) -> Option<Action> {
        let is_in_margin = column < MARGIN;
        select_row(self, workspace, row, (!is_in_margin).then_some(column));
        is_in_margin.then_some(InquiryAction::Break.into())
    }

    fn search(&self, workspace: &mut Workspace, sought: &str) -> Result<(), ActionError> {
        let options = &workspace.options().code;
        let code = match workspace.session.lane().program() {
            Some(program) if !options.original => program.source.text().to_ascii_lowercase(),
            _ => return search_rows(self, workspace, sought),
        };
        let (plain, after) = (sought.to_ascii_lowercase(), options.cursor.map_or(0, |it| it as usize + 1));
        let mut hits = code.match_indices(&plain).map(|(at, _)| at);
        let hit = hits.clone().find(|&at| at >= after).or(hits.next());
        workspace.options_mut().code.cursor = Some(hit.ok_or_else(|| ActionError::NotFound(sought.to_owned()))? as u32);
        workspace.viewport_mut().is_scrolled = false;
        Ok(())
    }

    /// A program that was given in a second notation can be seen as it was written.
    fn switch_form(&self, workspace: &mut Workspace) {
        if workspace.session.lane().program().is_some_and(|it| it.source.untranslated(Span::default()).is_some()) {
            workspace.panes.options.iter_mut().for_each(|options| options.code.original ^= true);
        } else {
            switch_derivation_form(workspace);
        }
    }
}

/// The cursor, or else the start of the expression in control.
fn offset(workspace: &Workspace) -> u32 {
    let control = || workspace.session.lane().spotlight().control.map(|span| span.start);
    workspace.options().code.cursor.or_else(control).unwrap_or(0)
}

/// Where a breakpoint would go: on the line, unless the cursor has been moved into it.
pub fn site(workspace: &Workspace) -> Option<Site> {
    let (program, offset) = (workspace.session.lane().program()?, offset(workspace));
    let line = program.source.line_of(offset);
    let before = program.source.slice(Span { end: offset, ..program.source.line_span(line) });
    if workspace.options().code.cursor.is_some()
        && !before.trim().is_empty()
        && let Some(node) = node_at(program, offset)
    {
        return Some(Site::Expression(program.tree.span(node)));
    }
    Some(Site::Line(line))
}

pub fn name_at_cursor(workspace: &Workspace) -> Option<String> {
    let program = workspace.session.lane().program()?;
    let token = program.tokens.get(code::token_at(&program.tokens, offset(workspace)))?;
    (token.class == Class::Name).then(|| program.source.slice(token.span).to_owned())
}

/// What Enter inspects in the code while there is no cursor, and at the end of a run its result.
pub fn value_in_control(workspace: &Workspace) -> Option<&Value> {
    if workspace.panes.focus != Pane::Code || workspace.options().code.cursor.is_some() {
        return None;
    }
    workspace.session.machine()?.thread().value()
}
