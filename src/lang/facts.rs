//! Everything in which languages differ on the CESK machine.

/// The machine consults these, never a language's name. Its shortcut must obey each one too.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Variables live in cells of the store; otherwise the environment holds their values.
    pub cells: bool,
    /// Named functions are procedures: they can be called, but are not values.
    pub procedures: bool,
    pub assignment_yields: Yield,
    /// What loops and thread operations give.
    pub statement_yields: Yield,
    /// The callee is checked after the argument has run.
    pub checks_callee_last: bool,
    pub zero_divisor_throws: bool,
    pub exact_division: bool,
    /// Comparisons give 1 or 0, and any number but 0 is true.
    pub numeric_truth: bool,
    /// Any two values can be tested for equality.
    pub total_equality: bool,
    pub unset_reads_zero: bool,
    /// A record holds the values of its fields, and not cells for them.
    pub records_are_values: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    Operand,
    One,
    Unit,
}

impl Facts {
    pub const FUNCTIONAL: Facts = Facts {
        cells: false,
        procedures: false,
        assignment_yields: Yield::Operand,
        statement_yields: Yield::Unit,
        checks_callee_last: false,
        zero_divisor_throws: false,
        exact_division: false,
        numeric_truth: false,
        total_equality: false,
        unset_reads_zero: false,
        records_are_values: false,
    };
}
