//! Which panes a page has, and which of them a slide puts in view.

use super::data::PaneEntry;
use crate::debugger::{AnySession, Form, Slide};
use crate::view::{Folds, Pane, Size, text};

/// Beside the code, so many narrow panes are in view unless more are asked for. The output does not count.
const NARROW_PANES: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PagePane {
    /// One of the debugger's.
    Own(Pane),
    /// The derivation with bars, where the debugger has an outline too.
    Paper,
    /// The program's text, where the code pane has a definition's configuration.
    Program,
    /// The text of the rules file.
    Rules,
}

impl PagePane {
    /// The most useful come first.
    pub fn all_of(session: &AnySession) -> Vec<PagePane> {
        let mut panes: Vec<PagePane> = session.demands().iter().map(|demand| PagePane::Own(demand.pane)).collect();
        // Where the debugger has no outline, its derivation pane is on paper already.
        let paper = session.lanes[0].on_paper(&Folds::default(), Size { width: 80, height: 1 });
        let has_outline = paper.is_some_and(|paper| paper.current.is_some());
        let is_defined = session.lanes[0].program().is_some_and(|program| program.defined.is_some());
        panes.extend((has_outline && panes.contains(&PagePane::Own(Pane::Derivation))).then_some(PagePane::Paper));
        panes.extend(is_defined.then_some(PagePane::Program));
        let has_rules = (0..session.lanes.len()).any(|lane| rules_text(session, lane).is_some());
        panes.extend(has_rules.then_some(PagePane::Rules));
        panes
    }

    pub fn name(self) -> &'static str {
        match self {
            PagePane::Own(pane) => pane.name(),
            PagePane::Paper => "paper",
            PagePane::Program => "program",
            PagePane::Rules => "rules",
        }
    }

    fn is_wide(self) -> bool {
        match self {
            PagePane::Own(pane) => pane.is_wide(),
            PagePane::Paper | PagePane::Rules => true,
            PagePane::Program => false,
        }
    }

    /// `all` are the panes that it is among.
    pub fn entry(self, all: &[PagePane]) -> PaneEntry {
        let title = match self {
            PagePane::Paper => "On paper".to_owned(),
            PagePane::Own(Pane::Code) if all.contains(&PagePane::Program) => "Configuration".to_owned(),
            _ => text::capitalised(self.name()),
        };
        PaneEntry { name: self.name(), title, wide: self.is_wide() }
    }
}

pub fn rules_text(session: &AnySession, lane: usize) -> Option<&str> {
    let own = session.runs().map(|runs| &runs.subject.setups[lane].document);
    Some(&own.or(session.subject.document(lane))?.rules.as_ref()?.text)
}

/// The names of the panes that a slide has in view.
pub fn in_view(slide: &Slide, session: &AnySession, all: &[PagePane]) -> Vec<&'static str> {
    let is_on_paper = slide.forms.contains(&Form::OnPaper) && all.contains(&PagePane::Paper);
    let name =
        |pane: &Pane| if *pane == Pane::Derivation && is_on_paper { PagePane::Paper.name() } else { pane.name() };
    let mut usual: Vec<Pane> = session.demands().iter().map(|demand| demand.pane).collect();
    if slide.forms.contains(&Form::Zoomed) {
        return vec![name(slide.focus.as_ref().filter(|it| usual.contains(it)).unwrap_or(&usual[0]))];
    }
    let asked = slide.focus.iter().chain(&slide.wanted).copied().chain(session.subject.telling_pane());
    let mut shown: Vec<Pane> = asked.filter(|pane| usual.contains(pane)).collect();
    shown.retain(|pane| slide.focus == Some(*pane) || !slide.hidden.contains(pane));
    usual.retain(|pane| !slide.hidden.contains(pane));
    // Each lane takes a column, so a comparison has room for less.
    let is_comparison = session.lanes.len() > 1;
    for pane in usual {
        let is_alike = |other: &&Pane| !matches!(other, Pane::Code | Pane::Output) && other.is_wide() == pane.is_wide();
        let room = match pane {
            Pane::Code | Pane::Output => usize::MAX,
            // A sequence is read together with the tree of its last step.
            Pane::Derivation if shown.contains(&Pane::Steps) && !is_comparison => 2,
            _ if pane.is_wide() => usize::from(!is_comparison || pane == Pane::Steps),
            _ if session.lanes.len() > 2 => 1,
            _ => NARROW_PANES,
        };
        if !shown.contains(&pane) && shown.iter().filter(is_alike).count() < room {
            shown.push(pane);
        }
    }
    shown.iter().map(name).collect()
}
