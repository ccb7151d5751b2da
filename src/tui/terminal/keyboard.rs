//! Reading events. Keys that come faster than anyone types are read together, since they may be a paste: Windows,
//! and some terminals elsewhere, do not mark one.

use crate::tui::keys::{character, normalised};
use crossterm::event::{self, Event};
use std::io;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How soon the second key of a burst follows the first. Every typed letter waits this long.
const SECOND_KEY: Duration = Duration::from_micros(300);
/// The longest pause within a burst.
const NEXT_KEY: Duration = Duration::from_millis(25);

/// Two threads may read it, one at a time.
#[derive(Clone, Default)]
pub struct Keyboard(Arc<Mutex<()>>);

impl Keyboard {
    /// Waits for an event.
    pub fn read(&self) -> io::Result<Vec<Event>> {
        let _reading = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        burst()
    }

    /// What has come already, unless the other thread is reading.
    pub fn try_read(&self) -> Option<io::Result<Vec<Event>>> {
        let _reading = self.0.try_lock().ok()?;
        event::poll(SECOND_KEY).unwrap_or(false).then(burst)
    }
}

fn burst() -> io::Result<Vec<Event>> {
    let mut events = Vec::new();
    loop {
        events.extend(normalised(event::read()?));
        let pause = if events.len() > 2 { NEXT_KEY } else { SECOND_KEY };
        if events.last().and_then(character).is_none() || !event::poll(pause)? {
            return Ok(events);
        }
    }
}
