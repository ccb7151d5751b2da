//! A language's own words for what a stuck run needs, so that no cure is another language's.

pub struct Advice {
    /// What a cell is called that is a value.
    pub box_noun: &'static str,
    pub record_noun: &'static str,
    /// What to do where each of these is needed and missing.
    pub boxes: &'static str,
    pub records: &'static str,
    pub lists: &'static str,
    pub locks: &'static str,
    pub booleans: &'static str,
    pub classes: &'static str,
    /// For a box where its content is needed.
    pub unboxing: &'static str,
    /// For a call of what is no function.
    pub calling: &'static str,
    pub empty_list: &'static str,
    pub uncaught: &'static str,
    /// How a name is declared, where that is easily forgotten. `NAME` stands for it.
    pub declaring: Option<&'static str>,
    /// What to write in place of a word that people bring from elsewhere.
    pub instead: &'static [(&'static str, &'static str)],
    /// The whole cure for a word of a close relative's.
    pub elsewhere: &'static [(&'static str, &'static str)],
}

impl Advice {
    pub const USUAL: Advice = Advice {
        box_noun: "box",
        record_noun: "record",
        boxes: "`Box(e)` makes one",
        records: "`{x := e}` makes one; `{}` is unit",
        lists: "`list(…)` and `emptyList` make one",
        locks: "`lock(n)` names one",
        booleans: "compare the value with something",
        classes: "declare it before `main`",
        unboxing: "`.get` reads what the box holds",
        calling: "only functions can be applied; check for a missing operator",
        empty_list: "test with `null?` first",
        uncaught: "put it inside `try … catch proc(x) …`",
        declaring: None,
        instead: &[],
        elsewhere: &[],
    };
}
