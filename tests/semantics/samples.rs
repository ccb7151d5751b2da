//! Every file in `samples/` parses and runs.

use crate::product;
use std::path::Path;

/// The samples whose lesson is that they give no value, with the kind of their ending.
const CAUTIONARY: [(&str, &str); 6] = [
    ("covariant.stfae", "no-field"),
    ("deadlock.fun", "deadlock"),
    ("forever.fae", "steps"),
    ("stuck.face", "free-identifier"),
    ("units.fun", "unit-mismatch"),
    ("input.bc", "no-input"),
];

#[test]
fn every_sample_runs() {
    let files: Vec<_> = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").read_dir().unwrap().collect();
    assert!(files.len() >= 20);
    for file in files {
        let path = file.unwrap().path();
        let (name, path) = (path.file_name().unwrap().to_str().unwrap(), path.to_str().unwrap());
        let answer = match name.rsplit('.').next() {
            Some("heap") => product::command(&["gc", path]),
            Some("rules") => product::command(&["rules", path]),
            _ => product::command(&["run", path, "--max-steps", "100000"]),
        };
        assert_ne!(answer["status"], "rejected", "{name}: {answer}");
        let expected = CAUTIONARY.iter().find(|(it, _)| *it == name).map(|&(_, kind)| kind);
        assert_eq!(answer["error"]["kind"].as_str(), expected, "{name}: {answer}");
    }
}
