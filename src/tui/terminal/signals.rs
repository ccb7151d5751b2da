//! Signals that end the program, and job control.

use super::inbox::{Inbox, Wake, Waker};
use super::modes;
use crate::storage::Backups;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{self, Signal};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP};
use signal_hook::low_level::{emulate_default_handler, raise};
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

pub struct Signals {
    continued: Receiver<()>,
}

/// A shell with job control puts its jobs into groups of their own. In the group that leads the session, nothing
/// would ever continue a stopped program.
fn has_job_control() -> bool {
    process::getsid(None).is_ok_and(|session| session != process::getpgrp())
}

impl Signals {
    /// Signals are dealt with on a thread of their own, so that they work however busy the event loop is.
    pub fn handle(waker: Waker, backups: Backups) -> io::Result<Signals> {
        let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT])?;
        let (resume, continued) = channel();
        end_when_the_terminal_closes(backups.clone());
        std::thread::spawn(move || {
            for signal in &mut signals {
                match signal {
                    SIGCONT => drop(resume.send(())),
                    SIGTSTP if modes::is_taken() => waker.send(Wake::Suspend),
                    // The shell takes over only when we have stopped too, also if the key went to an editor.
                    SIGTSTP if has_job_control() => drop(raise(SIGSTOP)),
                    SIGTSTP => {}
                    // While an editor has the terminal, Ctrl-C is the editor's.
                    SIGINT | SIGQUIT if !modes::is_taken() => {}
                    _ => end(signal, &backups),
                }
            }
        });
        Ok(Signals { continued })
    }

    /// Stops the whole job, with any script that started us, as Ctrl-Z would. Returns when it goes on.
    pub fn suspend(&self, inbox: &mut Inbox) -> io::Result<()> {
        self.continued.try_iter().for_each(drop);
        if has_job_control() {
            process::kill_current_process_group(Signal::TSTP)?;
            let _ = self.continued.recv();
            return Ok(());
        }
        writeln!(io::stdout(), "There is no shell to suspend to. Press Enter to go back to stepscope.")?;
        while self.continued.try_recv().is_err() && !inbox.swallow_input(Duration::from_millis(100)) {}
        Ok(())
    }
}

/// A terminal may close without a SIGHUP, as when the program is in another session. Reading it would then spin.
fn end_when_the_terminal_closes(backups: Backups) {
    std::thread::spawn(move || {
        let terminal = io::stdout();
        // With no event asked for, the wait ends only if the terminal has hung up or cannot be watched.
        let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
        let waited = rustix::io::retry_on_intr(|| poll(&mut watched, None));
        if waited.is_ok() && watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            end(SIGHUP, &backups);
        }
    });
}

fn end(signal: i32, backups: &Backups) {
    let _ = backups.flush();
    // The lock keeps the event loop from drawing on the terminal once it is given back.
    let mut held = io::stdout().lock();
    modes::give_back();
    let _ = held.flush();
    let _ = emulate_default_handler(signal);
}
