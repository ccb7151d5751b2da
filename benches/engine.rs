//! The engine through the library's public face: parsing, running, recording, seeking and drawing panes.
//!
//! `cargo bench --bench engine`, with a filter such as `-- seek` for a part. `STEPSCOPE_WORKLOADS` names another
//! folder of workloads with the same file names.

use criterion::{Criterion, SamplingMode, Throughput};
use std::cell::LazyCell;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;
use stepscope::{Limits, Program, Run, Scope, Semantics, Timeline};

const WORKLOADS: [&str; 5] = ["fib.rfae", "loop.b", "deep.rfae", "records.b", "dynamic.face"];
const PANES: [&str; 6] = ["code", "environment", "store", "continuation", "heap", "derivation"];

fn main() {
    // `cargo test --all-targets` starts this too, unoptimised and without `--bench`.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    parsing(&mut criterion);
    for workload in WORKLOADS.map(Workload::load) {
        running(&mut criterion, &workload);
        browsing(&mut criterion, &workload);
    }
    criterion.final_summary();
}

struct Workload {
    name: &'static str,
    program: Program,
    semantics: Semantics,
}

impl Workload {
    fn load(name: &'static str) -> Workload {
        let own = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
        let folder = std::env::var_os("STEPSCOPE_WORKLOADS").map_or_else(own, PathBuf::from);
        let text = std::fs::read_to_string(folder.join(name)).expect("the workload is there");
        let program = Program::parse(&text, name.rsplit('.').next()).expect("the workload parses");
        let mut semantics = program.semantics();
        if name.starts_with("dynamic") {
            semantics.scope = Scope::Dynamic;
        }
        Workload { name, program, semantics }
    }

    fn run(&self) -> Run {
        self.program.run(self.semantics, Limits::default()).expect("the language has these semantics")
    }

    /// The whole run with its history, at the last step.
    fn record(&self) -> Timeline {
        let mut timeline =
            self.program.timeline(self.semantics, Limits::default()).expect("the language has these semantics");
        timeline.seek(u64::MAX);
        timeline
    }
}

fn parsing(criterion: &mut Criterion) {
    let sources = [
        ("sum", "ae", "1 + ".repeat(99_999) + "1"),
        ("bindings", "face", "val x = 1;\n".repeat(10_000) + "x"),
        ("statements", "b", "let x := 0 in\n".to_owned() + &"x := x + 1;\n".repeat(10_000) + "x"),
    ];
    let mut group = criterion.benchmark_group("parse");
    group.sampling_mode(SamplingMode::Flat);
    for (name, language, text) in sources {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| Program::parse(black_box(&text), Some(language)).expect("the source parses"))
        });
    }
}

/// Steps a second, without the history and with it.
fn running(criterion: &mut Criterion, workload: &Workload) {
    let mut group = criterion.benchmark_group(workload.name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(workload.run().steps));
    group.bench_function("run", |bencher| bencher.iter(|| workload.run()));
    group.bench_function("record", |bencher| bencher.iter(|| workload.record()));
}

fn browsing(criterion: &mut Criterion, workload: &Workload) {
    // Lazy, so that a filter which leaves these out also saves the recording.
    let recorded = LazyCell::new(|| {
        let timeline = workload.record();
        (timeline.position(), std::cell::RefCell::new(timeline))
    });
    let mut group = criterion.benchmark_group(workload.name);
    let mut target = 0;
    group.bench_function("seek far", |bencher| {
        let (last, mut timeline) = (recorded.0, recorded.1.borrow_mut());
        bencher.iter(|| {
            // Strides of the golden ratio keep away from the segments that were visited lately.
            target = (target + last * 618 / 1000 + 104_729) % last;
            timeline.seek(target)
        })
    });
    group.bench_function("seek one back", |bencher| {
        let (last, mut timeline) = (recorded.0, recorded.1.borrow_mut());
        bencher.iter(|| {
            let before = timeline.position().checked_sub(1).unwrap_or(last);
            timeline.seek(before)
        })
    });
    group.bench_function("panes", |bencher| {
        let (last, mut timeline) = (recorded.0, recorded.1.borrow_mut());
        timeline.seek(last / 2);
        bencher.iter(|| PANES.map(|pane| timeline.pane(pane).ok()))
    });
}
