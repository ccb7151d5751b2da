//! The report of a collection.

use super::Page;
use crate::analysis::collect::{Collection, Collector, Picture, Word};
use crate::debugger::Session;
use crate::view::text;
use serde_json::{Value, json};
use std::rc::Rc;

/// Of a longer collection, only the first steps and the last are told.
const TOLD: u64 = 60;

pub fn text(picture: &Rc<Picture>, collectors: &[Collector], page: Page) -> String {
    let report = |&collector: &Collector| {
        let (mut lane, mut out) = (
            Session::of_collections(picture, &[collector]).lanes.remove(0),
            format!("{}\n\n", text::capitalised(collector.title())),
        );
        lane.reel_mut().record_to(u64::MAX);
        let last = lane.reel().len();
        for step in (1..last.min(TOLD)).chain([last]) {
            lane.seek(step);
            out += if step > TOLD { "     …\n" } else { "" };
            let lines = text::wrap(&page.text(&lane.step().sentence), page.width.saturating_sub(6));
            out += &format!("{step:>4}  {}\n", lines.join("\n      "));
        }
        page.text(&out) + "\n" + &super::panes::text(lane.as_ref(), &[], page)
    };
    collectors.iter().map(report).collect::<Vec<_>>().join("\n")
}

pub fn json(picture: &Rc<Picture>) -> Value {
    let [copied, swept, counted] = Collector::ALL.map(|collector| Collection::finished(picture.clone(), collector));
    let word = |word: &Word| match word {
        Word::Int(n) => json!(n),
        Word::Pointer(to) => json!(to),
        Word::Text(text) => json!(**text),
    };
    let starts =
        |objects: Vec<usize>| objects.into_iter().map(|object| picture.objects[object].start).collect::<Vec<_>>();
    let freed = |collection: &Collection| collection.done.iter().map(|it| it.1).collect::<Vec<_>>();
    let objects = picture.objects.iter().map(|it| json!({ "address": it.start, "size": it.len, "name": it.name }));
    let size = picture.words.len();
    json!({
        "status": "value",
        "roots": copied.roots.iter().collect::<Vec<_>>(),
        "from_space": copied.words.iter().take(size).map(word).collect::<Vec<_>>(),
        "to_space": copied.words.iter().skip(size).map(word).collect::<Vec<_>>(),
        "objects": objects.collect::<Vec<_>>(),
        "mark_sweep": { "marked": starts(swept.kept()), "freed": freed(&swept) },
        "counting": { "freed": freed(&counted), "leaked": starts(counted.leaked()) },
    })
}
