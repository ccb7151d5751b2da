//! Metavariables: a letter that gives the sort, and then any digits and primes.

/// What a metavariable or a hole stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Expression,
    Name,
    Value,
    Number,
    Boolean,
    Address,
    Env,
    Memory,
    Type,
    TypeEnv,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Metavariable {
    pub sort: Sort,
    /// As on paper, however it was typed: `σ₁′` for `env1'`.
    pub name: String,
}

/// Each stem as it may be typed, and as it is shown.
const STEMS: [(&str, &str, Sort); 16] = [
    ("env", "σ", Sort::Env),
    ("σ", "σ", Sort::Env),
    ("e", "e", Sort::Expression),
    ("x", "x", Sort::Name),
    ("y", "y", Sort::Name),
    ("z", "z", Sort::Name),
    ("f", "f", Sort::Name),
    ("v", "v", Sort::Value),
    ("n", "n", Sort::Number),
    ("b", "b", Sort::Boolean),
    ("a", "a", Sort::Address),
    ("M", "M", Sort::Memory),
    ("τ", "τ", Sort::Type),
    ("t", "τ", Sort::Type),
    ("Γ", "Γ", Sort::TypeEnv),
    ("G", "Γ", Sort::TypeEnv),
];

impl Metavariable {
    pub fn read(word: &str) -> Option<Metavariable> {
        STEMS.iter().find_map(|&(typed, shown, sort)| {
            let mut name = shown.to_owned();
            for c in word.strip_prefix(typed)?.chars() {
                match c {
                    '0'..='9' => name.extend(char::from_u32(c as u32 - '0' as u32 + '₀' as u32)),
                    '₀'..='₉' | '′' => name.push(c),
                    '\'' => name.push('′'),
                    '″' => name.push_str("′′"),
                    _ => return None,
                }
            }
            Some(Metavariable { sort, name })
        })
    }
}

impl Sort {
    pub fn of_word(word: &str) -> Option<Sort> {
        Metavariable::read(word).map(|it| it.sort)
    }

    pub fn is_value(self) -> bool {
        matches!(self, Sort::Value | Sort::Number | Sort::Boolean | Sort::Address)
    }

    /// Whether something of this sort may turn out to be of the other.
    pub fn may_be(self, other: Sort) -> bool {
        self == other || (self.is_value() && other.is_value() && (self == Sort::Value || other == Sort::Value))
    }

    pub fn described(self) -> &'static str {
        match self {
            Sort::Expression => "an expression",
            Sort::Name => "a name",
            Sort::Value => "a value",
            Sort::Number => "a number",
            Sort::Boolean => "a boolean",
            Sort::Address => "an address",
            Sort::Env => "an environment",
            Sort::Memory => "a memory",
            Sort::Type => "a type",
            Sort::TypeEnv => "a type environment",
        }
    }

    pub fn letter(self) -> &'static str {
        STEMS.iter().find(|stem| stem.2 == self).map_or("", |stem| stem.1)
    }
}
