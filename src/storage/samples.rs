//! The samples, built into the binary. Each starts with a comment that says what it teaches.

use crate::syntax::UnknownName;

pub struct Sample {
    /// With its extension.
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! samples {
    ($($file:literal)+) => { &[$(Sample { file: $file, text: include_str!(concat!("../../samples/", $file)) }),+] };
}

pub static SAMPLES: &[Sample] = samples![
    "scope.face" "counter.mfae" "factorial.rfae" "passing.mfae" "arithmetic.ae" "shadowing.vae"
    "first-order.f1vae" "closure.fvae" "val-sugar.fae" "lists.face" "self-application.face" "tail-call.rfae"
    "stuck.face" "forever.fae" "lazy.lfae" "aliases.bfae" "default-argument.bmfae" "escape.kfae"
    "loop.b" "swap.b" "chain.b" "ring.b" "term.ml" "modes.fun" "letrec.fun"
    "exceptions.fun" "objects.fun" "units.fun" "race.fun" "deadlock.fun" "inference.fun"
    "cps.fun" "gcd.imp" "fractions.bc" "input.bc" "capture.lambda" "memory.heap"
];

impl Sample {
    /// By its name, with or without the extension.
    pub fn named(name: &str) -> Result<&'static Sample, UnknownName> {
        let found = SAMPLES
            .iter()
            .find(|sample| sample.name().eq_ignore_ascii_case(name) || sample.file.eq_ignore_ascii_case(name));
        let names = SAMPLES.iter().map(Sample::name);
        found.ok_or_else(|| UnknownName::new("sample", name, "`stepscope samples` lists them").or_slip_for(names))
    }

    pub fn name(&self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    pub fn language(&self) -> &'static str {
        crate::lang::Language::of_file(self.file).map_or("heap", |language| language.name)
    }

    /// The first sentence of its comment.
    pub fn lesson(&self) -> &'static str {
        let comment = self.text.lines().next().unwrap_or("").trim_start_matches(['/', '(', '*', '-', '#', ' ']);
        comment.split(". ").next().unwrap_or(comment).trim_end_matches(['.', '*', ')', ' '])
    }
}
