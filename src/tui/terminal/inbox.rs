//! Why the event loop wakes up. With nothing to do it sleeps until one of these, and uses no CPU.

use super::busy::Busy;
use super::keyboard::Keyboard;
use crate::storage::FileError;
use crate::tui::keys::{character, is_escape};
use crossterm::event::Event;
use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

pub enum Wake {
    Event(Event),
    /// The terminal cannot be read any more.
    Closed(io::Error),
    #[cfg_attr(not(unix), expect(dead_code))]
    Suspend,
    FileChanged,
    /// The system cannot watch the files.
    Unwatched(notify::Error),
    BackupFailed(FileError),
}

enum Letter {
    Wake(Wake),
    /// Events that came together, and whether the reader was asked for them.
    Burst(io::Result<Vec<Event>>, bool),
}

/// Wakes the event loop from another thread.
#[derive(Clone)]
pub struct Waker(Sender<Letter>);

pub struct Inbox {
    waker: Waker,
    letters: Receiver<Letter>,
    /// What is left of the last burst.
    events: VecDeque<Event>,
    /// What came while the terminal was given back.
    deferred: VecDeque<Wake>,
    /// The reader reads once each time it is asked, so that it takes no key from an editor that has the terminal.
    ask: Sender<()>,
    is_asked: bool,
    /// Whether the next Esc has been obeyed already.
    drops_escape: bool,
}

impl Waker {
    pub fn send(&self, wake: Wake) {
        let _ = self.0.send(Letter::Wake(wake));
    }
}

impl Inbox {
    /// Keys that come while the loop is busy are read too, since one may be Esc.
    pub fn open(busy: &Busy) -> Inbox {
        let ((sender, letters), (ask, asked), keyboard) = (channel(), channel(), Keyboard::default());
        let (reader, reader_busy, reader_sender) = (keyboard.clone(), busy.clone(), sender.clone());
        std::thread::spawn(move || {
            for () in asked {
                let burst = reader.read();
                if burst.iter().flatten().any(is_escape) {
                    reader_busy.note_escape();
                }
                let _ = reader_sender.send(Letter::Burst(burst, true));
            }
        });
        let ahead = sender.clone();
        busy.watch(move || {
            let Some(burst) = keyboard.try_read() else { return false };
            let has_escape = burst.iter().flatten().any(is_escape);
            let _ = ahead.send(Letter::Burst(burst, false));
            has_escape
        });
        let (events, deferred) = Default::default();
        Inbox { waker: Waker(sender), letters, events, deferred, ask, is_asked: false, drops_escape: false }
    }

    pub fn waker(&self) -> Waker {
        self.waker.clone()
    }

    pub fn drop_escape(&mut self) {
        self.drops_escape = true;
    }

    /// The next thing to attend to, if it comes in time. Keys that came together are one paste if `is_paste` takes
    /// their text for one.
    pub fn wait(&mut self, patience: Option<Duration>, is_paste: impl Fn(&str) -> bool) -> Option<Wake> {
        if let Some(wake) = self.deferred.pop_front() {
            return Some(wake);
        }
        if self.events.is_empty() {
            match self.receive(patience)? {
                Letter::Wake(wake) => return Some(wake),
                Letter::Burst(Err(error), _) => return Some(Wake::Closed(error)),
                Letter::Burst(Ok(events), _) => self.events.extend(events),
            }
        }
        let typed = || self.events.iter().map_while(character);
        // The start of a text is enough to judge it by, and each of a long run of keys is judged anew.
        if is_paste(&typed().take(200).collect::<String>()) {
            let text: String = typed().collect();
            self.events.drain(..text.chars().count());
            return Some(Wake::Event(Event::Paste(text)));
        }
        let event = self.events.pop_front()?;
        if is_escape(&event) && std::mem::take(&mut self.drops_escape) {
            return None;
        }
        Some(Wake::Event(event))
    }

    /// Waits a little for keys, and returns whether any came. They mean nothing more.
    #[cfg(unix)]
    pub fn swallow_input(&mut self, patience: Duration) -> bool {
        match self.receive(Some(patience)) {
            Some(Letter::Burst(..)) => true,
            Some(Letter::Wake(wake)) => {
                self.deferred.push_back(wake);
                false
            }
            None => false,
        }
    }

    fn receive(&mut self, patience: Option<Duration>) -> Option<Letter> {
        let letter = self.letters.try_recv().ok().or_else(|| {
            if !std::mem::replace(&mut self.is_asked, true) {
                let _ = self.ask.send(());
            }
            match patience {
                Some(patience) => self.letters.recv_timeout(patience).ok(),
                None => self.letters.recv().ok(),
            }
        })?;
        if let Letter::Burst(_, true) = letter {
            self.is_asked = false;
        }
        Some(letter)
    }
}
