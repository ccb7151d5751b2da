//! The check command, which marks a person's work.

use crate::cli::args::Check;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::RulesFile;
use crate::export::json;
use crate::lang::Language;
use crate::prover::{Calculus, Marker, Prover, Purpose, Query};
use crate::rules::definition::{Definition, source_of};
use crate::rules::work::source_of_work;
use crate::storage::Loaded;
use crate::syntax::{Diagnostic, Severity, Source};
use crate::view::definition::{Grade, Report};
use crate::view::text;
use serde_json::{Value, json};
use std::path::Path;
use std::rc::Rc;

/// One file, with its report or with why it cannot be read.
struct Marked {
    name: String,
    source: Source,
    report: Result<Report, Diagnostic>,
}

pub fn check(context: &mut Context, args: &Check) -> Answer {
    let is_for_class = args.files.len() > 1 && context.options.texts.is_empty();
    let works = match is_for_class {
        true => args.files.iter().map(|file| context.open(file)).collect(),
        false => context.load(&args.files, 1)?.into_iter().map(Ok).collect::<Vec<_>>(),
    };
    let definition = definition(context, works.iter().flatten().next())?;
    let prover = Prover::new(Calculus::new(definition), &context.budget);
    let questions = args.against.as_deref().map_or(Ok(vec![]), |it| questions(context, it, &prover.calculus))?;
    let marker = Marker::new(&prover);
    let mark = |loaded: &Loaded| {
        let source = source_of_work(&loaded.text);
        let report = marker.mark(&source, &questions).map(|it| Report::of(&it, &prover.calculus, &source));
        Marked { name: loaded.name.clone(), source, report }
    };
    let unreadable = |file: &Path, why: String| Marked {
        name: crate::storage::name_of(file),
        source: Source::new(String::new()),
        report: Err(Diagnostic::new(Severity::Error, why)),
    };
    let mut marked = works.iter().enumerate().map(|(index, work)| match work {
        Ok(loaded) => mark(loaded),
        Err(why) => unreadable(&args.files[index], why.to_string()),
    });
    match is_for_class {
        true => table(context, marked.collect()),
        false => marked.next().map_or(Ok(Exit::Value), |only| single(context, only)),
    }
}

/// That of the options, or else the one that the first work names in a comment.
fn definition(context: &Context, first: Option<&Loaded>) -> Answer<Rc<Definition>> {
    let named = || first.map_or(Ok(None), Loaded::rules_it_names);
    let language = context.options.lang.or_else(|| Language::of_library_file(&first?.name));
    let file = match context.rules()? {
        Some(file) => Ok(Some(file)),
        None => language.map_or_else(named, RulesFile::of_library),
    };
    let file = file.map_err(|rejection| Failure::rejected(*rejection, ""))?;
    file.and_then(|file| file.definition().cloned()).ok_or_else(|| {
        let cure = "name one with --rules FILE, or one of the library with --lang, such as l1, while or stlc";
        Failure::new(
            "usage",
            Diagnostic::new(Severity::Error, "only work in a definition can be checked").help(cure),
            None,
        )
    })
}

/// What a question may ask. A bare term may be there to be run or to be typed.
fn questions(context: &Context, question: &str, calculus: &Calculus) -> Answer<Vec<Query>> {
    let is_file = Path::new(question).is_file() || question.starts_with("sample:");
    let loaded =
        if is_file { context.open(Path::new(question))? } else { Loaded::typed("the question", question.to_owned()) };
    let source = source_of(&loaded.text);
    let read = calculus.definition.read_program(&source);
    let read = read.map_err(|diagnostic| Failure::new("syntax", diagnostic, Some((source, loaded.name))))?;
    let [run, typing] = [Purpose::Run, Purpose::Type].map(|purpose| Query::of(&read, purpose, calculus));
    match (run, typing) {
        (Err(why), Err(_)) => Err(Failure::usage(format!("in --against, {why}"))),
        (run, typing) => Ok(run.into_iter().chain(typing).collect()),
    }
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
    let report = match report {
        Ok(report) => report,
        Err(why) => return json!({ "status": "rejected", "error": problem("syntax", why), "file": name }),
    };
    let status = ["value", "error", "rejected", "limit"][exit(report.grade) as usize];
    let faults: Value = report.faults.iter().map(|fault| problem("fault", fault)).collect();
    let mut fields = json!({ "status": status, "verdict": report.grade.name(), "faults": faults, "file": name });
    if let Some(why) = report.faults.first().or(report.remark.as_ref()) {
        fields["error"] = problem(report.grade.name(), why);
    }
    fields
}

fn single(context: &mut Context, marked: Marked) -> Answer {
    let report = match &marked.report {
        Ok(report) => report,
        Err(why) => return Err(Failure::new("syntax", why.clone(), Some((marked.source, marked.name)))),
    };
    if context.options.json {
        context.json(in_json(&marked))?;
    } else {
        for diagnostic in report.faults.iter().chain(&report.remark) {
            context.warn(diagnostic, Some(&marked.source), &marked.name);
        }
        context.print(&format!("{}: {}\n", report.grade.name(), report.summary))?;
    }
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
            Ok(Report { grade, summary, faults, .. }) => {
                (grade.name(), faults.first().map_or(summary.clone(), |first| format!("{summary}; {}", placed(first))))
            }
            Err(why) => ("unreadable", placed(why)),
        };
        match context.options.json {
            true => context.json(in_json(marked)),
            false => context
                .print(&context.page.text(&format!("{}  {verdict:10}  {detail}\n", text::pad(&marked.name, widest)))),
        }?;
    }
    let is_right = |it: &Marked| it.report.as_ref().is_ok_and(|report| report.grade == Grade::Right);
    Ok(if all.iter().all(is_right) { Exit::Value } else { Exit::Error })
}
