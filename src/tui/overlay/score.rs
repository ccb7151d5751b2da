//! The score of a practice, with each miss as a place to go to.

use super::list::List;
use super::{Overlay, Reply};
use crate::debugger::AnySession;
use crate::debugger::subject::{Answered, Exercise};
use crate::syntax::{grouped, listed};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::view::{Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

/// It fits a screen of 80 columns.
const WIDTH: usize = 72;
const INDENT: &str = "  ";

pub struct Score {
    list: List,
    /// For each row, the lane and the step that it is about.
    places: Vec<Option<(usize, u64)>>,
}

impl Score {
    pub fn new(session: &AnySession) -> Result<Score, ActionError> {
        let of_exercise = session.about::<Exercise>().map(|it| it.subject.answers());
        let answers = of_exercise
            .or(session.runs().map(|it| it.answers()))
            .filter(|it| !it.is_empty())
            .ok_or(ActionError::NoScore)?;
        let misses: Vec<&Answered> = answers.iter().filter(|it| !it.is_right).collect();
        let mut lines: Vec<(Row, Option<(usize, u64)>)> = Vec::new();
        for miss in &misses {
            let place = Some((miss.question.lane, miss.question.step));
            lines.extend(rows_of(miss).into_iter().map(|row| (row, place)));
        }
        if misses.is_empty() {
            lines.push((Row::of(Role::Success, "✓ Every answer was right."), None));
        }
        if let Some(diagnosis) = session.runs().and_then(|runs| runs.diagnosis()) {
            lines.push((Row::default(), None));
            lines.extend(Row::sentence(&diagnosis, Role::Changed, WIDTH).into_iter().map(|row| (row, None)));
        }
        let (rows, places) = lines.into_iter().unzip();
        let title = format!("Score: {} of {}", answers.len() - misses.len(), answers.len());
        Ok(Score { list: List::new(title, rows, (!misses.is_empty()).then_some(0)), places })
    }
}

fn rows_of(Answered { question, guess, right_under, .. }: &Answered) -> Vec<Row> {
    let said = match (guess.as_str(), right_under.as_slice()) {
        ("", _) => "you asked to see it".to_owned(),
        (guess, []) => format!("you said {}", text::clip(guess, 30)),
        (guess, modes) => format!("you said {}, as under {}", text::clip(guess, 30), listed(modes, "or")),
    };
    let heading = format!("Step {}: {}", grouped(question.step), question.prompt);
    let detail = format!("It is {}; {said}.", question.answer.text);
    let wrapped = |sentence: &str, role| Row::sentence(sentence, role, WIDTH - INDENT.len());
    let rows = wrapped(&heading, Role::Plain).into_iter().chain(wrapped(&detail, Role::Dim));
    rows.enumerate()
        .map(|(index, row)| Row::of(Role::Error, if index == 0 { "✗ " } else { INDENT }).join(row))
        .collect()
}

impl Overlay for Score {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        let hints = [("↑↓", "select"), ("Enter", "go there"), ("Esc", "close; :score reopens")];
        self.list.draw(canvas, screen, if self.list.has_selection() { &hints } else { &hints[2..] });
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        Ok(match (self.list.navigate(event), self.places[self.list.selected()]) {
            (Some(KeyCode::Enter), Some((lane, step))) => {
                context.workspaces.current()?.session.jump_to(lane, step);
                Reply::CLOSE
            }
            (Some(KeyCode::Esc | KeyCode::Enter), _) => Reply::CLOSE,
            _ => Reply::STAY,
        })
    }
}
