//! Everything in which languages differ on the CESK machine.

/// The machine consults these, never a language's name.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Variables live in cells of the store; otherwise the environment holds their values.
    pub cells: bool,
    /// Named functions are procedures: they can be called, but are not values.
    pub procedures: bool,
    pub yields: Yields,
    /// The callee is checked after the argument has run.
    pub checks_callee_last: bool,
    pub zero_divisor_throws: bool,
    pub exact_division: bool,
    /// Comparisons give 1 or 0, and any number but 0 is true.
    pub numeric_truth: bool,
    pub equality: Equality,
    pub unset_reads_zero: bool,
    /// A record holds the values of its fields, and not cells for them.
    pub records_are_values: bool,
    /// Otherwise only numbers are printed.
    pub prints_any_value: bool,
    /// By name and by need, an argument that is a name shares its cell.
    pub delayed_names_share_cells: bool,
    /// A message's receiver is evaluated after its arguments.
    pub receiver_comes_last: bool,
    /// Otherwise a closed lock blocks the thread that closed it too, and any thread can open it.
    pub locks_have_holders: bool,
    /// The run goes on after the main thread's value, for as long as a thread can move.
    pub threads_outlive_main: bool,
}

/// What can be tested for equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    Numbers,
    NumbersOrBooleans,
    Total,
}

/// What the constructs give that are there for their effect.
#[derive(Clone, Copy, Debug)]
pub struct Yields {
    pub assignment: Yield,
    pub loops: Yield,
    pub print: Yield,
    pub box_write: Yield,
    /// For a record's first field, and for any other.
    pub field_writes: [Yield; 2],
    pub spawn: Yield,
    pub acquire: Yield,
    pub release: Yield,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    Operand,
    Number(i32),
    Unit,
}

impl Yields {
    pub const USUAL: Yields = Yields {
        assignment: Yield::Operand,
        loops: Yield::Unit,
        print: Yield::Operand,
        box_write: Yield::Operand,
        field_writes: [Yield::Operand; 2],
        spawn: Yield::Unit,
        acquire: Yield::Unit,
        release: Yield::Unit,
    };
}

impl Facts {
    pub const FUNCTIONAL: Facts = Facts {
        cells: false,
        procedures: false,
        yields: Yields::USUAL,
        checks_callee_last: false,
        zero_divisor_throws: false,
        exact_division: false,
        numeric_truth: false,
        equality: Equality::Numbers,
        unset_reads_zero: false,
        records_are_values: false,
        prints_any_value: false,
        delayed_names_share_cells: false,
        receiver_comes_last: false,
        locks_have_holders: true,
        threads_outlive_main: false,
    };
}
