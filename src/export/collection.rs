//! The report of a collection.

use super::{Json, Page};
use crate::analysis::collect::{Chore, Collection, Collector, Picture, Word};
use crate::debugger::subject::Collections;
use crate::machine::{Log, Stepper};
use crate::timeline::{Budget, Halt, Task};
use crate::view::text;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Of a longer collection, only the first steps and the last are told.
const TOLD: u64 = 60;

pub fn text(picture: &Rc<Picture>, collectors: &[Collector], page: Page, budget: &Budget) -> Result<String, Halt> {
    let report = |&collector: &Collector| {
        let (mut lane, mut out) = (
            Collections { name: String::new(), picture: picture.clone(), collectors: vec![collector] }
                .session(budget)
                .lanes
                .remove(0),
            format!("{}\n\n", text::capitalised(collector.title())),
        );
        lane.cursor_mut().record_to(u64::MAX)?;
        if let Some(limit) = lane.cursor().status().limit() {
            return Err(Halt::Limit(limit));
        }
        let last = lane.cursor().len();
        for step in (1..last.min(TOLD)).chain([last]) {
            lane.seek(step);
            out += if step > TOLD { "     …\n" } else { "" };
            let lines =
                text::wrap(&page.text(&lane.sentence(crate::view::Wording::USUAL)), page.width.saturating_sub(6));
            out += &format!("{step:>4}  {}\n", lines.join("\n      "));
        }
        Ok(page.text(&out) + "\n" + &super::panes::text(lane.as_ref(), &[], page))
    };
    Ok(collectors.iter().map(report).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

/// Under counting, each assignment with the counts that it changes and the objects that are freed because of it.
fn assignments(picture: &Rc<Picture>, budget: &Budget) -> Result<Vec<Value>, Halt> {
    let mut work = budget.start(Task::new("Collecting", "step"));
    let (mut collection, log) = (Collection::new(picture.clone(), Collector::Counting), Log::default());
    let mut effects: Vec<(BTreeMap<usize, u32>, Vec<usize>)> = Vec::new();
    let address = |object: usize| picture.objects[object].start;
    loop {
        let next_targets = collection.work.last().map(|&object| collection.targets(object));
        let Some(chore) = collection.step(&log) else { break };
        work.tick()?;
        let (touched, freed) = match chore {
            Chore::Assign { gained, lost, .. } => {
                effects.push(Default::default());
                (gained.into_iter().chain(lost).collect(), None)
            }
            Chore::Free { object, .. } => (next_targets.unwrap_or_default(), Some(address(object))),
            _ => continue,
        };
        if let Some((counts, frees)) = effects.last_mut() {
            counts.extend(touched.into_iter().map(|object| (address(object), collection.counts[object])));
            frees.extend(freed);
        }
    }
    let entry = |(text, (counts, freed)): (&str, (BTreeMap<usize, u32>, Vec<usize>))| {
        let counts: Vec<Value> =
            counts.iter().map(|(address, count)| json!({ "address": address, "count": count })).collect();
        json!({ "assignment": text, "counts": counts, "freed": freed })
    };
    Ok(picture.assignments.iter().map(|it| it.text.as_str()).zip(effects).map(entry).collect())
}

pub fn json<'a>(picture: &'a Rc<Picture>, budget: &Budget) -> Result<Json<'a>, Halt> {
    let finished = |collector| Collection::finished(picture.clone(), collector, budget);
    let word = |word: &Word| match word {
        Word::Int(n) => json!(n),
        Word::Pointer(to) => json!(to),
        Word::Text(text) => json!(**text),
        Word::Free => json!("X"),
    };
    let starts =
        |objects: Vec<usize>| Json::list(objects.into_iter().map(|object| json!(picture.objects[object].start)));
    let freed = |collection: &Collection| {
        Json::list(collection.done.iter().map(|it| it.1).collect::<Vec<_>>().into_iter().map(Value::from))
    };
    let objects = picture.objects.iter().map(|it| json!({ "address": it.start, "size": it.len, "name": it.name }));
    let swept = finished(Collector::MarkSweep)
        .map(|it| Json::default().with("marked", starts(it.kept())).with("freed", freed(&it)))?;
    let counting = finished(Collector::Counting)?;
    let mut counted = Json::default().with("freed", freed(&counting)).with("leaked", starts(counting.leaked()));
    if !picture.assignments.is_empty() {
        counted = counted
            .with("assignments", Json::list(assignments(picture, budget)?.into_iter()))
            .with("roots", Json::from(json!(counting.roots.iter().collect::<Vec<_>>())))
            .with("memory", Json::from(json!(counting.words.iter().map(word).collect::<Vec<_>>())));
    }
    let (copied, size) = (Rc::new(finished(Collector::Copying)?), picture.words.len());
    let words = |range: std::ops::Range<usize>| {
        let copied = copied.clone();
        Json::list(range.map(move |at| word(&copied.words[at])))
    };
    Ok(Json::from(json!({ "status": "value", "roots": copied.roots.iter().collect::<Vec<_>>() }))
        .with("from_space", words(0..size))
        .with("to_space", words(size..2 * size))
        .with("objects", Json::list(objects))
        .with("mark_sweep", swept)
        .with("counting", counted))
}
