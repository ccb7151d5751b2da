//! The samples, built into the binary. Each starts with a comment that says what it teaches.

use crate::lang::{Course, Language};
use crate::syntax::UnknownName;

pub struct Sample {
    /// With its extension.
    pub file: &'static str,
    pub text: &'static str,
    /// Its language, where the extension does not say.
    language: Option<&'static str>,
}

macro_rules! samples {
    (@language) => { None };
    (@language $language:literal) => { Some($language) };
    ($($file:literal $(in $language:literal)?)+) => {
        &[$(Sample {
            file: $file,
            text: include_str!(concat!("../../samples/", $file)),
            language: samples!(@language $($language)?),
        }),+]
    };
}

pub static SAMPLES: &[Sample] = samples![
    "scope.face" "counter.mfae" "factorial.rfae" "passing.mfae" "arithmetic.ae" "shadowing.vae"
    "first-order.f1vae" "closure.fvae" "val-sugar.fae" "lists.face" "self-application.face" "tail-call.rfae"
    "stuck.face" "forever.fae" "lazy.lfae" "aliases.bfae" "default-argument.bmfae" "escape.kfae"
    "loop.b" "swap.b" "chain.b" "waiting.b" "ring.b" "term.ml" "modes.fun" "letrec.fun"
    "exceptions.fun" "objects.fun" "units.fun" "race.fun" "deadlock.fun" "inference.fun"
    "cps.fun" "gcd.imp" "fractions.bc" "input.bc" "capture.lambda" "memory.heap"
    "pairs.face" "backwards.mfae" "pointers.mfae" "streams.rfae" "regions.bfae" "hasty.mfae"
    "twice.tfae" "ill-typed.trfae" "shapes.atfae" "church.ptfae" "records.stfae" "generic.tifae"
    "products.tfae" "covariant.stfae" "subtyping.stfae" "judgment.fae" "reverse.proc" "references.proc" "homework.ml" in "proc"
    "declarations.k--" "even-odd.eopl" "mutex.eopl" "counter-class.eopl" "numerals.lambda" "state.imp" "counting.heap"
    "triple.imp" "weak-invariant.imp" "countdown.imp" "until.imp" "for-loops.fun" "private.fun" "interface.fun"
    "conversion.fun" "expressions.bc322"
    "store.l1" "double.l2" "shared.l3" "unrolling.while-small" "euclid.while-big" "numeric.arith" "negation.stlc"
    "orders.beta" "frames.cek" "waiting-argument.krivine"
];

/// The rules that the samples of the same names run under.
pub static RULES: &[Sample] = samples!["pairs.rules" "backwards.rules" "pointers.rules" "streams.rules" "regions.rules" "hasty.rules" "products.rules" "covariant.rules" "subtyping.rules"];

impl Sample {
    /// By its name, with or without the extension.
    pub fn named(name: &str) -> Result<&'static Sample, UnknownName> {
        let found = SAMPLES.iter().chain(RULES).find(|sample| sample.is_named(name));
        let names = SAMPLES.iter().map(Sample::name);
        found.ok_or_else(|| UnknownName::new("sample", name, "`stepscope samples` lists them").or_slip_for(names))
    }

    pub fn rules_named(name: &str) -> Result<&'static Sample, UnknownName> {
        let found = RULES.iter().find(|sample| sample.is_named(name));
        found.ok_or_else(|| UnknownName::among("sample with rules", name, RULES.iter().map(Sample::name)))
    }

    fn is_named(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name) || self.file.eq_ignore_ascii_case(name)
    }

    pub fn name(&self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    /// A memory picture has none.
    fn language(&self) -> Option<&'static Language> {
        match self.language {
            Some(name) => Language::named(name).ok(),
            None => Language::of_file(self.file).or(Language::of_library_file(self.file)),
        }
    }

    pub fn language_name(&self) -> &'static str {
        self.language().map_or("heap", |language| language.name)
    }

    /// Memory pictures are from the lectures on garbage collection that go with the FAE family.
    pub fn course(&self) -> Course {
        self.language().map_or(Course::Park, |language| language.course)
    }

    /// The first sentence of its comment.
    pub fn lesson(&self) -> &'static str {
        let comment = self.text.lines().next().unwrap_or("").trim_start_matches(['/', '(', '*', '-', '#', '%', ' ']);
        let comment = comment.strip_prefix(&format!("{}: ", self.name().to_uppercase())).unwrap_or(comment);
        comment.split(". ").next().unwrap_or(comment).trim_end_matches(['.', '*', ')', ' '])
    }
}
