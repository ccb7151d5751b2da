//! The check command, which marks a person's work.

use crate::analysis::marking::{Examined, Examiner, Paper, Refusal};
use crate::cli::args::Check;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::RulesFile;
use crate::export::json;
use crate::rules::work::source_of_work;
use crate::storage::Loaded;
use crate::syntax::{Diagnostic, Severity, Source};
use crate::view::text;
use crate::view::work::{Grade, Report, filled_rows};
use serde_json::{Value, json};
use std::path::Path;
use std::rc::Rc;

/// One file, with its marking or with why it cannot be read.
struct Marked {
    name: String,
    source: Source,
    report: Result<(Report, Examined), Diagnostic>,
}

pub fn check(context: &mut Context, args: &Check) -> Answer {
    let is_for_class = args.files.len() > 1 && context.options.texts.is_empty();
    if is_for_class && args.fill {
        return Err(Failure::usage("--fill prints one work; name only that file"));
    }
    let works = match is_for_class {
        true => args.files.iter().map(|file| context.open(file)).collect(),
        false => context.load(&args.files, 1)?.into_iter().map(Ok).collect::<Vec<_>>(),
    };
    let question = args.against.as_deref().map(|it| question(context, it)).transpose()?;
    let rules = rules_for(context, question.iter().chain(works.iter().flatten().next()))?;
    let examiner =
        Examiner::new(RulesFile::syllabus(rules.as_deref(), context.options.lang, context.modes()), &context.budget);
    let question = question.map(|it| (source_of_work(&it.text), it.name));
    let mark = |loaded: &Loaded| {
        let (source, name) = (source_of_work(&loaded.text), loaded.name.clone());
        let set = question.as_ref().map(|(source, name)| Paper { name, source });
        let report = match examiner.examine(Paper { name: &name, source: &source }, set) {
            Ok(examined) => Ok((Report::of(&examined, &source), examined)),
            Err(Refusal::Work(why)) => Err(why),
            Err(Refusal::Rules(why)) => return Err(Failure::new("usage", why, None)),
            Err(Refusal::Question(why)) => return Err(Failure::new("syntax", why, question.clone())),
        };
        Ok(Marked { name, source, report })
    };
    let unreadable = |file: &Path, why: String| Marked {
        name: crate::storage::name_of(file),
        source: Source::new(String::new()),
        report: Err(Diagnostic::new(Severity::Error, why)),
    };
    let mut marked = works.iter().enumerate().map(|(index, work)| match work {
        Ok(loaded) => mark(loaded),
        Err(why) => Ok(unreadable(&args.files[index], why.to_string())),
    });
    match is_for_class {
        true => table(context, marked.collect::<Answer<_>>()?),
        false => marked.next().map_or(Ok(Exit::Value), |only| single(context, only?, args.fill)),
    }
}

fn question(context: &Context, file_or_text: &str) -> Answer<Loaded> {
    let is_file = Path::new(file_or_text).is_file() || file_or_text.starts_with("sample:");
    Ok(if is_file {
        context.open(Path::new(file_or_text))?
    } else {
        Loaded::typed("the question", file_or_text.to_owned())
    })
}

/// Those of the options, or else the first that one of some texts names.
fn rules_for<'a>(context: &Context, texts: impl Iterator<Item = &'a Loaded>) -> Answer<Option<Rc<RulesFile>>> {
    let found = match (context.rules()?, context.options.lang) {
        (Some(file), _) => Ok(Some(file)),
        (None, Some(language)) => RulesFile::of_library(language),
        (None, None) => texts.map(Loaded::rules_of_work).find_map(Result::transpose).transpose(),
    };
    found.map_err(|rejection| Failure::rejected(*rejection, ""))
}

/// It names the language if that is a guess.
fn summary(report: &Report, examined: &Examined) -> String {
    let guess = if examined.is_guessed { format!(", by the rules of {}", examined.title) } else { String::new() };
    report.summary.clone() + &guess
}

fn exit(grade: Grade) -> Exit {
    match grade {
        Grade::Right => Exit::Value,
        Grade::Wrong | Grade::Incomplete => Exit::Error,
        Grade::Unknown => Exit::Limit,
    }
}

fn in_json(Marked { name, source, report }: &Marked) -> Value {
    let problem = |kind: &str, diagnostic: &Diagnostic| json::problem(kind, diagnostic, Some(source));
    let (report, examined) = match report {
        Ok(both) => both,
        Err(why) => return json!({ "status": "rejected", "error": problem("syntax", why), "file": name }),
    };
    let status = ["value", "error", "rejected", "limit"][exit(report.grade) as usize];
    let faults: Value = report.faults.iter().map(|fault| problem("fault", fault)).collect();
    let mut fields = json!({ "status": status, "verdict": report.grade.name(), "faults": faults, "file": name });
    fields["lang"] = json!(examined.language.name);
    if let Some(why) = report.faults.first().or(report.remark.as_ref()) {
        fields["error"] = problem(report.grade.name(), why);
    }
    fields
}

fn single(context: &mut Context, marked: Marked, fills: bool) -> Answer {
    let unreadable =
        |why: &Diagnostic| Failure::new("syntax", why.clone(), Some((marked.source.clone(), marked.name.clone())));
    let (report, examined @ Examined { marker, .. }) = marked.report.as_ref().map_err(unreadable)?;
    let filled = fills.then(|| marker.fill(&marked.source)).transpose().map_err(|why| unreadable(&why))?;
    let rows = filled.map(|it| filled_rows(&it, marker.calculus(), &marked.source, context.page.width)).transpose()?;
    let filled = rows.map(|rows| context.page.rows(rows));
    if context.options.json {
        let filled = filled.map_or(json!({}), |text| json!({ "filled": text }));
        context.json(json::merged(in_json(&marked), filled))?;
        return Ok(exit(report.grade));
    }
    for diagnostic in report.faults.iter().chain(if fills { &None } else { &report.remark }) {
        context.warn(diagnostic, Some(&marked.source), &marked.name);
    }
    context.print(&filled.unwrap_or_else(|| format!("{}: {}\n", report.grade.name(), summary(report, examined))))?;
    Ok(exit(report.grade))
}

/// A row for each file. It ends well only if all are right.
fn table(context: &mut Context, all: Vec<Marked>) -> Answer {
    let widest = all.iter().map(|it| text::width(&it.name)).max().unwrap_or(0);
    for marked in &all {
        let placed = |why: &Diagnostic| match why.span() {
            Some(span) => format!("line {}: {}", marked.source.line_of(span.start), why.message),
            None => why.message.clone(),
        };
        let (verdict, detail) = match &marked.report {
            Ok((report, examined)) => {
                let first = report.faults.first().map_or(String::new(), |first| format!("; {}", placed(first)));
                (report.grade.name(), summary(report, examined) + &first)
            }
            Err(why) => ("unreadable", placed(why)),
        };
        match context.options.json {
            true => context.json(in_json(marked)),
            false => context
                .print(&context.page.text(&format!("{}  {verdict:10}  {detail}\n", text::pad(&marked.name, widest)))),
        }?;
    }
    let is_right = |it: &Marked| it.report.as_ref().is_ok_and(|(report, _)| report.grade == Grade::Right);
    Ok(if all.iter().all(is_right) { Exit::Value } else { Exit::Error })
}
