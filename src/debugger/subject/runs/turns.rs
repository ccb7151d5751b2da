//! Choosing which thread moves next.

use super::Runs;
use crate::debugger::goal::Goal;
use crate::debugger::job::Job;
use crate::debugger::notes::Move;
use crate::debugger::{Note, QueryError, Session};
use crate::machine::{Log, Machine, Stepper, ThreadId};
use crate::timeline::{Direction, Scan};

/// How far the next choice is looked for.
const PRIVATE_STEPS: u64 = 100_000;

impl Session<Runs> {
    /// Gives the next turn to a thread, drops the old future, and goes to the end of that turn.
    pub fn give_turn(&mut self, thread: ThreadId) -> Result<(), QueryError> {
        let position = self.position();
        if self.lane().prover_moment().is_some() {
            return self.take_choice(Some(thread.0 as usize));
        }
        // Another thread may be in view.
        self.lanes[self.focus].seek(position);
        let machine = self.machine().filter(|it| it.threads().nth(1).is_some()).ok_or(QueryError::OneThread)?;
        if !can_be_chosen(machine.clone(), thread, &self.subject.log) {
            return Err(QueryError::NoTurn(thread));
        }
        let (turn, mut moves) = (machine.turn(), Vec::new());
        if self.subject.log.choices.get(&turn) != Some(&thread) {
            moves = self.branch(turn, thread);
        }
        let scan = Scan::new(Direction::Forward, position);
        self.begin(Job::InLane { scan, goal: Goal::EndOfTurn(turn), otherwise: u64::MAX });
        self.move_notes(moves);
        Ok(())
    }

    /// Makes one of the steps that a definition's configuration has. Without an index, it is the one after the step that
    /// the run takes now.
    pub fn take_choice(&mut self, index: Option<usize>) -> Result<(), QueryError> {
        let run = &self.lane().prover_moment().ok_or(QueryError::NoChoice)?.state;
        let (board, count) = run.board().zip(run.choices().map(|it| it.found.len())).ok_or(QueryError::NoChoice)?;
        let (turn, position) = (board.turns, board.position);
        let taken = self.subject.log.choose_among(turn, || count);
        let index =
            Some(index.unwrap_or((taken + 1) % count)).filter(|&index| index < count).ok_or(QueryError::NoChoice)?;
        let moves = if index == taken { vec![] } else { self.branch(turn, ThreadId(index as u32)) };
        self.go_to(position + 1);
        self.move_notes(moves);
        Ok(())
    }

    /// Makes another choice at a turn. Returns the notes, of which those of the old future go to where it branched off.
    fn branch(&mut self, turn: u64, thread: ThreadId) -> Vec<Move> {
        let (focus, position, runs) = (self.focus, self.position(), &mut self.subject);
        runs.log.choices.split_off(&turn);
        runs.log.choices.insert(turn, thread);
        runs.recordings.clear();
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            lane.cursor_mut().rewrite(if index == focus { position } else { 0 }, &runs.log);
        }
        runs.restart_comparison(&self.budget, false);
        let moved = |note: Note| {
            let step = if note.lane == focus { note.step.min(position) } else { note.step };
            Move { from: note.step, is_exact: step == note.step, to: Note { step, ..note } }
        };
        self.notes.drain(..).map(moved).collect()
    }
}

/// The choice is made at the next turn that has one, which may be some private steps away.
fn can_be_chosen(mut machine: Machine, thread: ThreadId, log: &Log) -> bool {
    for _ in 0..PRIVATE_STEPS {
        if machine.is_between_turns() && machine.ready().len() > 1 {
            return machine.ready().contains(&thread);
        }
        if machine.step(log).is_none() {
            break;
        }
    }
    false
}
