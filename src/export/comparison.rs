//! The report of a comparison, and the matrix of modes.

use super::{Json, Page, json};
use crate::debugger::compare::{Cause, Finding, Matrix, Verdict};
use crate::debugger::{Runs, Session};
use crate::syntax::{Semantics, Span, grouped, listed, plural};
use crate::view::{Endless, Outcome, text};
use serde_json::json;

/// What a verdict comes to, as a heading and the finding that it introduces.
pub fn headline(verdict: &Verdict) -> String {
    let said = match (&verdict.leading, verdict.first.as_ref().map(|first| first.tick)) {
        (None, _) if verdict.are_endless && verdict.is_unfinished => {
            "No difference so far: these runs print for ever.".to_owned()
        }
        (None, _) if verdict.are_endless => "No difference: none of these runs ever ends.".to_owned(),
        (Some(first), _) if verdict.are_endless => {
            format!("None of these runs ever ends. First difference: {}", first.explanation)
        }
        (None, _) if verdict.is_unfinished => {
            "No difference so far, but a limit stopped the runs before their ends.".to_owned()
        }
        (Some(first), _) if verdict.is_unfinished => {
            format!("No verdict: a limit stopped a run before its end. So far, they differ in {}", first.explanation)
        }
        (None, _) => "No difference: the program could not tell these runs apart.".to_owned(),
        (Some(first), _) if verdict.agree => {
            format!("Same result. First difference, which changes nothing in the end: {}", first.explanation)
        }
        (Some(leading), first) if first == Some(leading.tick) => format!("First difference: {}", leading.explanation),
        (Some(leading), _) => format!("The difference that matters: {}", leading.explanation),
    };
    if verdict.may_behave_alike {
        said + " They differ only inside functions, which may still behave alike."
    } else {
        said
    }
}

pub fn text(session: &Session<Runs>, page: Page) -> String {
    let labels: Vec<String> = session.subject.setups.iter().map(|setup| setup.label(&session.subject.setups)).collect();
    let margin = labels.iter().map(|label| text::width(label)).max().unwrap_or(0) + 2;
    let mut out = String::new();
    for (label, ended) in
        labels.iter().zip(&session.lanes).filter_map(|(label, lane)| Some((label, lane.ended(Some(200))?)))
    {
        let said = match &ended.outcome {
            Outcome::Limit { .. } if ended.endless.is_some() => ended.endless.iter().map(Endless::sentence).collect(),
            Outcome::Value { text, .. } => format!("{text}  ({})", plural(ended.steps, "step")),
            Outcome::Error { diagnostic, .. } => {
                format!("error: {}  ({})", diagnostic.message, plural(ended.steps, "step"))
            }
            Outcome::Limit { diagnostic, .. } => format!("limit: {}", diagnostic.message),
        };
        out += &page.text(&format!("{}{said}\n", text::pad(label, margin)));
        out.extend(ended.printed(60).map(|lines| page.text(&format!("{}prints {lines}\n", " ".repeat(margin)))));
    }
    let Some(verdict) = session.comparison().and_then(|comparison| comparison.verdict()) else { return out };
    out += &format!("\n{}", page.paragraph(&headline(verdict)));
    out.extend(verdict.leading.iter().map(|leading| excerpt(session, leading, page)));
    for cause in verdict.causes.iter().skip(1) {
        let lanes = listed(cause.lanes.iter().map(|&lane| &labels[lane]), "and");
        out += &format!("\n{}", page.paragraph(&format!("For {lanes}: {}", cause.finding.explanation)));
        out += &excerpt(session, &cause.finding, page);
    }
    if let Some(first) = verdict
        .first
        .as_ref()
        .filter(|first| verdict.leading.as_ref().is_some_and(|leading| leading.tick != first.tick))
    {
        out += &format!("\n{}", page.paragraph(&format!("The first difference comes earlier: {}", first.explanation)));
    }
    out
}

/// The line of a finding, with its place marked.
fn excerpt(session: &Session<Runs>, finding: &Finding, page: Page) -> String {
    let (source, span) = (&session.subject.setups[finding.lane].document.program.source, finding.span);
    let (line, row) = (source.line_of(span.start), source.line_span(source.line_of(span.start)));
    let before = text::clip_start(&page.text(source.slice(Span { end: span.start, ..row })), 50);
    let rest = text::clip(&page.text(source.slice(Span { start: span.start, ..row })), 50);
    let marks =
        "^".repeat(text::width(&page.text(text::head(source.slice(span), 50))).clamp(1, text::width(&rest).max(1)));
    page.text(&format!(
        "\n{line:>4} | {before}{rest}\n     | {}{marks} at steps {}\n",
        " ".repeat(text::width(&before)),
        listed(finding.steps.iter().map(|&it| grouped(it)), "and")
    ))
}

pub fn json(session: &Session<Runs>) -> Json<'_> {
    let lane = |(index, setup): (usize, &crate::debugger::Setup)| {
        Some(
            json::result(&session.lanes[index].ended(None)?, setup)
                .with("label", json!(setup.label(&session.subject.setups))),
        )
    };
    let finding = |finding: &Finding| {
        let place = json::place(&session.subject.setups[finding.lane].document.program.source, finding.span);
        json::merged(place, json!({ "steps": finding.steps, "explanation": finding.explanation, "lane": finding.lane }))
    };
    let verdict = session.comparison().and_then(|comparison| comparison.verdict());
    let cause = |cause: &Cause| json::merged(finding(&cause.finding), json!({ "lane": cause.lanes[0] }));
    let lanes = Json::list(session.subject.setups.iter().enumerate().filter_map(lane));
    Json::from(json!({ "status": "value" })).with("lanes", lanes).and(json!({
        "agree": verdict.filter(|it| !it.is_unfinished).map(|it| it.agree),
        "may_behave_alike": verdict.is_some_and(|it| it.may_behave_alike),
        "divergence": verdict.and_then(|it| it.leading.as_ref()).map(finding),
        "causes": verdict.iter().flat_map(|it| &it.causes).map(cause).collect::<Vec<_>>(),
        "first_difference": verdict.and_then(|it| it.first.as_ref()).map(finding),
    }))
}

/// A cell of the matrix: its group's letter and its outcome.
pub fn cell_text(cell: &crate::debugger::compare::Cell, width: usize) -> String {
    let Some((ended, group)) = cell.ended.as_ref().zip(cell.group) else { return "running…".to_owned() };
    let output = ended.printed(width).map_or(String::new(), |lines| format!("; prints {lines}"));
    text::clip(&format!("[{}] {}{output}", char::from(b'A' + group as u8), ended.outcome.brief()), width)
}

/// The heading of each row and of each column.
pub fn headings(matrix: &Matrix) -> (Vec<String>, Vec<String>) {
    let rows = matrix.cells.iter().step_by(matrix.columns).map(|cell| cell.setup.semantics.describe(matrix.axes.0));
    let columns = matrix.cells[..matrix.columns]
        .iter()
        .map(|cell| matrix.axes.1.map_or("outcome".to_owned(), |axis| cell.setup.semantics.describe(axis)));
    (rows.collect(), columns.collect())
}

fn groups(matrix: &Matrix) -> Vec<Vec<usize>> {
    let members =
        |group| (0..matrix.cells.len()).filter(|&index| matrix.cells[index].group == Some(group)).collect::<Vec<_>>();
    (0..).map(members).take_while(|members| !members.is_empty()).collect()
}

/// Which modes a group holds, in as few words as will do.
fn modes(matrix: &Matrix, members: &[usize]) -> String {
    let semantics = |index: usize| -> Semantics { matrix.cells[index].setup.semantics };
    let of_column = |column: usize| {
        let rows: Vec<&str> = members
            .iter()
            .filter(|&&it| it % matrix.columns == column)
            .map(|&it| semantics(it).get(matrix.axes.0))
            .collect();
        let rows = match rows.len() {
            0 => return None,
            len if len * matrix.columns == matrix.cells.len() => "every mode".to_owned(),
            _ => format!("{}{}", if matrix.axes.0 == "pass" { "by " } else { "" }, listed(rows, "or")),
        };
        Some((column, rows))
    };
    let columns: Vec<(usize, String)> = (0..matrix.columns).filter_map(of_column).collect();
    let is_uniform = columns.len() == matrix.columns && columns.windows(2).all(|it| it[0].1 == it[1].1);
    match (matrix.axes.1, &columns[..]) {
        (None, [(_, rows)]) => rows.clone(),
        (Some(axis), [(_, rows), ..]) if is_uniform => format!("either {axis}, {rows}"),
        (axis, _) => {
            let named = |(column, rows): &(usize, String)| {
                format!("{}, {rows}", semantics(*column).describe(axis.unwrap_or_default()))
            };
            columns.iter().map(named).collect::<Vec<_>>().join("; ")
        }
    }
}

pub fn matrix_text(matrix: &Matrix, page: Page) -> String {
    let ((rows, columns), width) = (headings(matrix), (page.width.saturating_sub(26) / matrix.columns).clamp(16, 40));
    let line = |head: &str, cells: Vec<String>| {
        page.text(
            format!("{}{}", text::pad(head, 28), cells.iter().map(|it| text::pad(it, width + 2)).collect::<String>())
                .trim_end(),
        ) + "\n"
    };
    let mut out = line("", columns);
    for (heading, cells) in rows.iter().zip(matrix.cells.chunks(matrix.columns)) {
        out += &line(heading, cells.iter().map(|cell| cell_text(cell, width)).collect());
    }
    out.push('\n');
    for members in groups(matrix) {
        let cell = &matrix.cells[members[0]];
        let detail = cell
            .ended
            .as_ref()
            .and_then(|it| it.outcome.diagnostic())
            .map_or(String::new(), |it| format!(" ({})", it.message));
        let detail = detail.replace("Never ends: ", "").replace(".)", ")");
        out += &page.paragraph(&format!("{}{detail}: {}", cell_text(cell, 60), modes(matrix, &members)));
    }
    out
}

pub fn matrix_json(matrix: &Matrix) -> Json<'_> {
    let cell = |cell: &crate::debugger::compare::Cell| {
        Some(json::result(&matrix.with_output(cell)?, &cell.setup).with("group", json!(cell.group)))
    };
    Json::from(json!({ "status": "value" }))
        .with("lanes", Json::list(matrix.cells.iter().filter_map(cell)))
        .with("groups", json!(groups(matrix)))
}
