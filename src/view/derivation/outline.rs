//! The derivation as an outline: the path to the current judgment is open, and what is finished is folded.

use super::{Judged, RulePremises, Standing, rule_of, with_legend};
use crate::machine::Mark;
use crate::syntax::{grouped, plural};
use crate::timeline::{Judgment, Status, Timeline};
use crate::view::folds::MORE;
use crate::view::{Folds, Listing, Role, Row, Scene, Size, Target, text};

/// Of a long path, how many levels stay in view at its top and at its bottom.
const ENDS: u32 = 7;
const MAX_LINES: usize = 1500;
/// Below this width the result needs the room that indentation and alignment would take.
const NARROW: usize = 50;

/// The key under which the hidden middle of the path is revealed.
const PATH: u64 = u64::MAX;

#[derive(Clone, Copy)]
struct Line {
    indent: usize,
    what: What,
}

#[derive(Clone, Copy)]
enum What {
    /// `chained` is a tail premise of a tail premise, which is not indented further.
    Judgment {
        judgment: Judgment,
        close: Option<u64>,
        fold: Option<bool>,
        chained: bool,
        /// The rule that it was a premise of, if that has failed.
        failed_rule: Option<&'static str>,
    },
    /// The levels of the path from `first` down to `next`.
    Levels {
        first: Judgment,
        next: Judgment,
    },
    EarlierPremises {
        of: Judgment,
    },
}

/// A judgment that is still to be laid out, under a parent at `indent` with `waiting` frames.
struct Pending {
    judgment: Judgment,
    indent: usize,
    parent: Option<(usize, bool)>,
    failed_rule: Option<&'static str>,
}

struct Outline<'a, S: Judged> {
    timeline: &'a Timeline<S>,
    until: u64,
    folds: &'a Folds,
    current: Judgment,
    /// The ancestors of the current judgment that are shown, and itself, from the root down.
    path: Vec<Judgment>,
    show_all: bool,
}

pub fn listing<'a, S: Judged>(
    scene: Scene<'a, S>,
    current: Judgment,
    folds: &'a Folds,
    size: Size,
    title: String,
) -> Listing<'a> {
    let (timeline, until) = (scene.timeline, scene.moment.position);
    let is_over = until == timeline.len() && timeline.status() == Status::Finished;
    let opened = || (0..=until).filter(|&position| timeline.mark_at(position).is_some_and(Mark::opens)).count();
    let is_concluded = || current.depth == 0 && timeline.close(current, until).is_some();
    let show_all = folds.all || (until <= 300 && (is_over || is_concluded() || opened() <= size.height));
    let kept = if show_all { 100 } else { ENDS } + folds.revealed(PATH);
    let depths =
        (0..=current.depth).take(kept as usize).chain(current.depth.saturating_sub(kept).max(kept)..=current.depth);
    let depths: Vec<u32> = if current.depth <= 3 * kept { (0..=current.depth).collect() } else { depths.collect() };
    let path =
        depths.into_iter().filter_map(|depth| timeline.judgment_at(current.open, current.thread, depth)).collect();
    let outline = Outline { timeline, until, folds, current, path, show_all };
    let lines = outline.lines();
    let start = |line: &Line| match line.what {
        What::Judgment { judgment, .. } if judgment.open <= current.open => Some(judgment.open),
        What::Judgment { .. } | What::Levels { .. } | What::EarlierPremises { .. } => None,
    };
    let latest = lines.iter().enumerate().filter_map(|(index, line)| Some((start(line)?, index))).max();
    let (anchor, is_stuck) = (latest.map(|(_, index)| index), scene.moment.state.is_stuck());
    // Deep lines would be pushed off the pane, so indentation is counted from a little above the current one.
    let shift = anchor.map_or(0, |anchor| lines[anchor].indent.saturating_sub(size.width / 10));
    let (len, state) = (lines.len(), &scene.moment.state);
    let row = move |index: usize, names: &S::Names| {
        let Line { indent, what } = lines[index];
        let margin =
            if size.width < NARROW { " " } else { "  " }.repeat(indent.saturating_sub(shift).min(size.width / 6));
        outline.row(what, margin, size.width, is_stuck, names)
    };
    // The legend is for the rows that can be in view together with the current one.
    let (names, here) = (state.names(), anchor.unwrap_or(0));
    let first = here.saturating_sub(size.height);
    let near: Vec<Row> = (first..len.min(here + size.height)).map(|index| row(index, &names)).collect();
    let listing = Listing::new(title, len, move |index| match index.checked_sub(first).and_then(|at| near.get(at)) {
        Some(written) => written.clone(),
        None => row(index, &state.names()),
    });
    with_legend(listing.anchored(anchor), scene, names, size)
}

impl<S: Judged> Outline<'_, S> {
    fn lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        let mut pending: Vec<Pending> = self
            .path
            .first()
            .map(|&judgment| Pending { judgment, indent: 0, parent: None, failed_rule: None })
            .into_iter()
            .collect();
        while let Some(Pending { judgment, indent, parent, failed_rule }) = pending.pop() {
            let on_path = self.path.iter().position(|&it| it == judgment);
            let waiting = self.timeline.look_at(judgment.open).waiting();
            let is_tail = parent.is_some_and(|(above, _)| above == waiting);
            let chained = is_tail && parent.is_some_and(|(_, is_tail)| is_tail);
            let indent = indent + usize::from(parent.is_some() && !chained);
            let below = on_path.and_then(|at| self.path.get(at + 1)).copied();
            // An ancestor cannot have closed before the current judgment opened, which saves a long search.
            let from = Judgment { open: if on_path.is_some() { self.current.open } else { judgment.open }, ..judgment };
            let close = self.timeline.close(from, self.until);
            let next = below.map(|it| {
                if it.depth > judgment.depth + 1 { self.ancestor(judgment.depth + 1).unwrap_or(it) } else { it }
            });
            let last = next.or_else(|| {
                self.timeline.judgment_at(close.unwrap_or(self.until), judgment.thread, judgment.depth + 1)
            });
            let by_default = below.is_some() || (self.show_all && failed_rule.is_none() && lines.len() < MAX_LINES);
            let fold = last.map(|_| self.folds.choice(judgment).unwrap_or(by_default));
            lines.push(Line { indent, what: What::Judgment { judgment, close, fold, chained, failed_rule } });
            if fold != Some(true) {
                continue;
            }
            let shown = (2 * MORE + self.folds.revealed(judgment.open)) as usize;
            let earlier =
                |premise: &Judgment| self.timeline.judgment_at(premise.open - 1, premise.thread, premise.depth);
            let mut premises: Vec<Judgment> = std::iter::successors(last, earlier).take(shown + 1).collect();
            if premises.len() > shown {
                premises.pop();
                lines.push(Line { indent: indent + 1, what: What::EarlierPremises { of: judgment } });
            }
            let parent = Some((waiting, is_tail));
            let of_rule = RulePremises::of(self.timeline, judgment, self.until);
            let failed_rule = |premise| of_rule.as_ref().and_then(|it| it.failed_rule(premise));
            if let (Some(first), Some(resumed)) = (next, below.filter(|&it| Some(it) != next)) {
                // The hidden levels come after this judgment's finished premises, which are shown folded.
                for &premise in premises[1..].iter().rev() {
                    let close = self.timeline.close(premise, self.until);
                    let fold = close.filter(|&close| close > premise.open + 1).map(|_| false);
                    lines.push(Line {
                        indent: indent + 1,
                        what: What::Judgment {
                            judgment: premise,
                            close,
                            fold,
                            chained: false,
                            failed_rule: failed_rule(premise),
                        },
                    });
                }
                lines.push(Line { indent, what: What::Levels { first, next: resumed } });
                let waiting = self.timeline.look_at(resumed.open).waiting();
                pending.push(Pending { judgment: resumed, indent, parent: Some((waiting, true)), failed_rule: None });
                continue;
            }
            if S::GOES_BACKWARD {
                premises.reverse();
            }
            pending.extend(premises.into_iter().map(|judgment| Pending {
                judgment,
                indent,
                parent,
                failed_rule: failed_rule(judgment),
            }));
        }
        lines
    }

    fn ancestor(&self, depth: u32) -> Option<Judgment> {
        self.timeline.judgment_at(self.current.open, self.current.thread, depth)
    }

    fn row(&self, what: What, margin: String, width: usize, is_stuck: bool, names: &S::Names) -> Row {
        let (judgment, close, fold, chained, failed_rule) = match what {
            What::Judgment { judgment, close, fold, chained, failed_rule } => {
                (judgment, close, fold, chained, failed_rule)
            }
            What::EarlierPremises { of } => {
                return Row::of(Role::Dim, format!("{margin}  … earlier premises")).aimed(Target::Hidden(of.open));
            }
            What::Levels { first, next } => {
                let [top, bottom] = [first, next].map(|it| self.timeline.look_at(it.open));
                let (claim, count) = (top.claim(1, names), u64::from(next.depth - first.depth));
                let is_loop = claim.about == bottom.claim(1, names).about && top.waiting() == bottom.waiting();
                let rule = rule_of(self.timeline, first, claim.phrase, self.until, None).name;
                let repeats = is_loop
                    && self
                        .ancestor(first.depth + 1)
                        .is_some_and(|it| self.timeline.look_at(it.open).claim(1, names).about == claim.about);
                let hidden =
                    if repeats { format!("{} more {rule}", grouped(count)) } else { plural(count, "more level") };
                return Row::of(Role::Dim, format!("{margin}  … {hidden}")).aimed(Target::Hidden(PATH));
            }
        };
        let (opened, closed) = (self.timeline.look_at(judgment.open), close.map(|close| self.timeline.look_at(close)));
        let bare = opened.claim(1, names);
        let phrase = bare.phrase;
        let answer_width = (width / 3).min(width.saturating_sub(margin.len() + 42)).max(10);
        let answer = closed.as_ref().map(|state| state.answer(phrase, answer_width, names));
        let rule = rule_of(self.timeline, judgment, phrase, self.until, closed.as_deref().and_then(S::truth)).name;
        let is_current = judgment == self.current;
        let standing = Standing::of(answer.as_ref(), is_current && is_stuck);
        let (sign, role) = match (standing, fold) {
            (Standing::Stuck, _) | (Standing::Refuted, None) => ("✗", Role::Error),
            (Standing::Unknown, None) => ("?", Role::Error),
            (Standing::Abandoned, _) => ("↯", Role::Error),
            (_, Some(true)) => ("▾", Role::Dim),
            (_, Some(false)) => ("▸", Role::Dim),
            (Standing::Proved, None) => ("✓", Role::Success),
            (Standing::Open | Standing::Blank, None) => ("○", Role::Dim),
        };
        let result =
            answer.as_ref().map_or(standing.blank(&bare.after).to_owned(), |it| format!("{}{}", it.value, it.rest));
        // A definition's failed rule is a row by itself, with its reason above it.
        let failure = |failed| {
            if rule.is_empty() { format!("{failed} failed") } else { format!("(for {failed}, which failed) ") }
        };
        let head = Row::of(Role::Changed, if is_current { "▶" } else { " " })
            .plain(margin)
            .with(role, format!("{sign} "))
            .with(Role::Dim, failed_rule.map_or(String::new(), failure))
            .with(
                if is_current { Role::Changed } else { Role::Rule },
                text::pad(
                    &format!("{}{rule} ", if chained { "↳" } else { "" }),
                    if width < NARROW || rule.is_empty() { 0 } else { 7 },
                ),
            );
        let room =
            width.saturating_sub(head.width() + text::width(&format!("{}{}{result}", bare.before, bare.after))).max(8);
        let claim = opened.claim(room, names);
        let row = head.with(Role::Dim, claim.before).plain(claim.expr).with(Role::Dim, claim.after);
        let row = row.with(
            if standing == Standing::Proved {
                Role::Number
            } else if standing == Standing::Open {
                Role::Dim
            } else {
                Role::Error
            },
            result,
        );
        let row = match claim.sugar {
            Some(sugar) if row.width() + text::width(sugar) + 9 <= width => {
                row.noted(&format!("sugar: {sugar}"), width)
            }
            Some(_) if row.width() + 7 <= width => row.noted("sugar", width),
            _ => row,
        };
        let row = row.aimed(Target::Judgment(judgment));
        answer.into_iter().fold(row, |row, answer| row.compared((judgment.depth, claim.about), answer.likeness))
    }
}
