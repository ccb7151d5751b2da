//! The commands that print what is built in.

use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit};
use crate::lang::{Course, Language};
use crate::storage::samples::{SAMPLES, Sample};
use crate::tui::Theme;
use crate::view::text;
use serde_json::{Map, Value, json};

/// Prints rows in columns or, with `--json`, as objects with these keys.
fn table<const N: usize>(context: &mut Context, name: &str, keys: [&str; N], rows: Vec<[String; N]>) -> Answer {
    if context.options.json {
        let object = |row: [String; N]| {
            keys.iter().map(|key| (*key).to_owned()).zip(row.map(Value::from)).collect::<Map<_, _>>()
        };
        context.json(json!({ "status": "value", name: rows.into_iter().map(object).collect::<Vec<_>>() }))?;
        return Ok(Exit::Value);
    }
    let widths: Vec<usize> =
        (0..N).map(|column| rows.iter().map(|row| text::width(&row[column])).max().unwrap_or(0) + 2).collect();
    for row in rows {
        let line: String = row.iter().zip(&widths).map(|(cell, &width)| text::pad(cell, width)).collect();
        context.print(&(context.page.text(line.trim_end()) + "\n"))?;
    }
    Ok(Exit::Value)
}

pub fn samples(context: &mut Context, name: Option<&str>) -> Answer {
    match name {
        Some(name) => context.document("source", Sample::named(name.trim_start_matches("sample:"))?.text),
        None => table(
            context,
            "samples",
            ["name", "lang", "teaches"],
            SAMPLES.iter().map(|it| [it.name(), it.language_name(), it.lesson()].map(str::to_owned)).collect(),
        ),
    }
}

pub fn languages(context: &mut Context) -> Answer {
    if context.options.json {
        let rows = Language::all().map(|it| [it.name, it.about, it.course.title()].map(str::to_owned));
        return table(context, "languages", ["name", "about", "course"], rows.collect());
    }
    let group = |course: Course| {
        let members = Language::all().filter(|it| it.course == course);
        let rows: String = members.map(|it| format!("  {}{}\n", text::pad(it.name, 11), it.about)).collect();
        format!("{}\n{rows}", course.title())
    };
    context.print(&(context.page.text(Course::ALL.map(group).join("\n").trim_end()) + "\n"))?;
    Ok(Exit::Value)
}

pub fn themes(context: &mut Context, name: Option<&str>) -> Answer {
    match name {
        Some(name) => context.document("theme", &context.page.text(&Theme::text(name)?)),
        None => table(context, "themes", ["name", "about"], Theme::list().into_iter().map(Into::into).collect()),
    }
}

pub fn completions(context: &mut Context, shell: clap_complete::Shell, mut command: clap::Command) -> Answer {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "stepscope", &mut script);
    context.document("script", &String::from_utf8_lossy(&script))
}

/// One page, with each command's own options in it.
pub fn man(context: &mut Context, command: clap::Command) -> Answer {
    let mut page = Vec::new();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_description_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    for subcommand in command.get_subcommands() {
        let (own, mut section) = (clap_mangen::Man::new(subcommand.clone().disable_help_flag(true)), Vec::new());
        own.render_description_section(&mut section)?;
        own.render_options_section(&mut section)?;
        let lines = String::from_utf8_lossy(&section)
            .lines()
            .filter(|line| !line.starts_with(".SH") && !line.contains(".ds Aq"))
            .collect::<Vec<_>>()
            .join("\n");
        let examples = subcommand.get_after_help().map(ToString::to_string).unwrap_or_default().replace('-', "\\-");
        page.extend(format!(".SS {}\n{lines}\n.PP\n.nf\n{examples}\n.fi\n", subcommand.get_name()).bytes());
    }
    page.extend(b".SH EXIT STATUS\n0: a value. 1: the program is stuck or ill\\-typed. 2: bad usage, an unreadable file or a syntax error. 3: a limit ended the run.\n");
    whole.render_version_section(&mut page)?;
    context.document("page", &String::from_utf8_lossy(&page))
}
