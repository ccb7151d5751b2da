//! Draws the debugger's real screen as an SVG picture:
//!
//!     cargo run --example screenshot -- SIZE KEYS AWAITED-TEXT ARGUMENTS… > picture.svg
//!
//! With no arguments it draws the README's picture. It runs the debugger by starting itself again in a
//! pseudo-terminal.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/terminal/pty.rs"]
mod pty;

use std::fmt::Write;
use std::process::ExitCode;
use vt100::{Cell, Color};

const README: [&str; 8] = ["116x40", "5", "5 Heap", "sample:chain", "--at", "105", "--theme", "dark"];
const INSIDE: &str = "STEPSCOPE_SCREENSHOT";

const CELL: (f32, f32) = (8.4, 17.0);
const MARGIN: f32 = 8.0;
const INK: &str = "#d8dee9";
const PAPER: &str = "#1b1e24";
const ANSI: [&str; 8] = ["#000000", "#f07178", "#8fd46d", "#e6c07b", "#6cb6ff", "#d2a0f0", "#56c8d8", "#d8dee9"];

fn main() -> ExitCode {
    if std::env::var_os(INSIDE).is_some() {
        return stepscope::main();
    }
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.is_empty() {
        arguments = README.map(String::from).into();
    }
    let size = |text: &str| text.split_once('x').and_then(|(w, h)| w.parse().ok().zip(h.parse().ok()));
    let ([_, keys, awaited, rest @ ..], Some(size)) = (&arguments[..], size(&arguments[0])) else {
        eprintln!("usage: screenshot 80x24 KEYS AWAITED-TEXT ARGUMENTS…");
        return ExitCode::from(2);
    };
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().expect("its own path"));
    command.args(rest);
    command.env(INSIDE, "1");
    command.cwd(std::env::current_dir().expect("a working folder"));
    let mut pty = pty::Pty::start(command, size);
    // A frame is drawn from the top, so one more round trip makes sure that the awaited one is whole.
    pty.shows("q quit").keys(keys).shows(awaited).keys("?").shows("Esc close").keys("\x1b").shows("q quit");
    print!("{}", svg(pty.screen()));
    ExitCode::SUCCESS
}

/// The ink and the paper of a cell.
fn colours(cell: &Cell) -> (String, String) {
    let name = |colour, default: &str| match colour {
        Color::Default => default.to_owned(),
        Color::Idx(index) => ANSI[usize::from(index % 8)].to_owned(),
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
    };
    let (ink, paper) = (name(cell.fgcolor(), INK), name(cell.bgcolor(), PAPER));
    if cell.inverse() { (paper, ink) } else { (ink, paper) }
}

fn style(cell: &Cell) -> String {
    let marks = [
        (cell.bold(), " font-weight=\"bold\""),
        (cell.dim(), " opacity=\".62\""),
        (cell.italic(), " font-style=\"italic\""),
        (cell.underline(), " text-decoration=\"underline\""),
    ];
    format!("fill=\"{}\"{}", colours(cell).0, marks.iter().filter(|it| it.0).map(|it| it.1).collect::<String>())
}

fn svg(screen: &vt100::Screen) -> String {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let (width, height) = (f32::from(columns) * CELL.0 + 2.0 * MARGIN, f32::from(rows) * CELL.1 + 2.0 * MARGIN);
    let paper = screen.cell(0, 0).map_or(PAPER.to_owned(), |cell| colours(cell).1);
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" width=\"{width:.0}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14\" xml:space=\"preserve\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"{paper}\"/>\n"
    );
    for row in 0..rows {
        let cells: Vec<(u16, &Cell)> = (0..columns).filter_map(|at| Some((at, screen.cell(row, at)?))).collect();
        // Other characters may come from a font of another width, so each run of one is placed by itself.
        let belong_together = |(_, a): &(u16, &Cell), (_, b): &(u16, &Cell)| {
            let is_same_width = (a.contents().is_ascii() && b.contents().is_ascii()) || a.contents() == b.contents();
            is_same_width && style(a) == style(b) && colours(a) == colours(b)
        };
        for run in cells.chunk_by(belong_together) {
            let (x, y) = (MARGIN + f32::from(run[0].0) * CELL.0, MARGIN + f32::from(row) * CELL.1);
            let (cell, length) = (run[0].1, run.len() as f32 * CELL.0);
            if colours(cell).1 != paper {
                let fill = colours(cell).1;
                let _ = writeln!(
                    out,
                    "<rect x=\"{x:.1}\" y=\"{y}\" width=\"{length:.1}\" height=\"{}\" fill=\"{fill}\" shape-rendering=\"crispEdges\"/>",
                    CELL.1
                );
            }
            let text: String = run.iter().map(|(_, it)| if it.has_contents() { it.contents() } else { " " }).collect();
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            if !text.trim().is_empty() {
                let (y, style) = (y + 13.0, style(cell));
                let _ = writeln!(out, "<text x=\"{x:.1}\" y=\"{y}\" textLength=\"{length:.1}\" {style}>{text}</text>");
            }
        }
    }
    out + "</svg>\n"
}
