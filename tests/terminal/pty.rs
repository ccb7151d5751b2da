//! A program in a pseudo-terminal, and what its screen shows.

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

/// Only a broken program takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    terminal: vt100::Parser,
}

impl Pty {
    pub fn start(command: CommandBuilder, (cols, rows): (u16, u16)) -> Pty {
        let pair =
            portable_pty::native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).expect("a pty");
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().expect("a reader"), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                if sender.send(buffer[..count].to_vec()).is_err() {
                    break;
                }
            }
        });
        Pty {
            child: pair.slave.spawn_command(command).expect("it starts"),
            keyboard: pair.master.take_writer().expect("a writer"),
            master: pair.master,
            output,
            terminal: vt100::Parser::new(rows.try_into().expect("a row"), cols.try_into().expect("a column"), 0),
        }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.terminal.screen()
    }

    pub fn keys(&mut self, keys: &str) -> &mut Pty {
        self.keyboard.write_all(keys.as_bytes()).expect("the keys are sent");
        self
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Pty {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self.screen()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.terminal.process(&bytes),
                Err(_) => panic!("{what} never came; the screen is:\n{}", self.screen().contents()),
            }
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Pty {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// Waits for the normal screen, the cursor, no mouse or paste reports, and line-by-line input with echo.
    #[track_caller]
    pub fn assert_restored(&mut self) {
        self.until("the normal screen", |screen| {
            let is_quiet = screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None && !screen.bracketed_paste();
            is_quiet && !screen.alternate_screen() && !screen.hide_cursor()
        });
        let is_cooked = || {
            let flags = format!("{:?}", self.master.get_termios().expect("terminal settings").local_flags);
            flags.contains("ICANON") && flags.contains("ECHO ")
        };
        let pause = || std::thread::sleep(std::time::Duration::from_millis(20));
        assert!((0..1000).any(|_| is_cooked() || (pause(), false).1), "the terminal is still raw");
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
