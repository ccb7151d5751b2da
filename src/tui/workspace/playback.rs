//! Stepping by the clock.

use crate::debugger::{AnySession, Motion};
use crate::timeline::Direction;
use std::time::{Duration, Instant};

/// Steps a second.
const SPEEDS: [f64; 9] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 60.0, 200.0];

pub struct Playback {
    /// Which way it plays, and when the next step is due.
    playing: Option<(Direction, Instant)>,
    /// An index in `SPEEDS`.
    speed: usize,
}

impl Default for Playback {
    fn default() -> Playback {
        Playback { playing: None, speed: 2 }
    }
}

impl Playback {
    pub fn direction(&self) -> Option<Direction> {
        self.playing.map(|(direction, _)| direction)
    }

    pub fn steps_a_second(&self) -> f64 {
        SPEEDS[self.speed]
    }

    pub fn change_speed(&mut self, notches: isize) {
        self.speed = self.speed.saturating_add_signed(notches).min(SPEEDS.len() - 1);
    }

    pub fn toggle(&mut self, direction: Direction) {
        self.playing = if self.direction() == Some(direction) { None } else { Some((direction, Instant::now())) };
    }

    pub fn pause(&mut self) {
        self.playing = None;
    }

    pub fn time_to_next_step(&self) -> Option<Duration> {
        self.playing.map(|(_, due)| due.saturating_duration_since(Instant::now()))
    }

    /// Makes the next step if it is due, and returns whether it was. Play ends with the run, and at a question.
    pub fn play(&mut self, session: &mut AnySession) -> bool {
        let Some((direction, due)) = self.playing else { return false };
        if Instant::now() < due || session.is_moving() {
            return false;
        }
        session.go(Motion::Step, direction);
        session.settle();
        if session.notice.is_some() || session.arrival.is_some() || session.wants_input() {
            self.pause();
        } else {
            self.playing = Some((direction, Instant::now() + Duration::from_secs_f64(1.0 / self.steps_a_second())));
        }
        true
    }
}
