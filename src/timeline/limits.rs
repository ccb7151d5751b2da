//! The limits that end a run which would not end by itself.

/// How far a run may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Machine transitions; 200 million by default.
    pub steps: u64,
    /// Bytes that the run may allocate and keep; 2 GiB by default.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 200_000_000, memory: 2 << 30 }
    }
}

/// The limit that was reached, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps(u64),
    Memory(MemoryLimit),
    /// Steps that are costly, such as those on huge numbers, have taken longer than this many plain ones.
    ExtraCost(u64),
    /// No limit would be enough.
    Endless(crate::machine::Repeat),
}

/// A number of bytes, and who has set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    pub bytes: u64,
    pub source: MemorySource,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemorySource {
    /// It is the limit of the options or the settings.
    Setting,
    /// It is one lane's share of that limit.
    Share,
    /// It is as much as fits what the system allows the process, so no option raises it.
    System,
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a size; write it as in 500M or 2GiB")]
pub struct SizeError(String);

impl Limits {
    pub(crate) fn plus(self, more: Limits) -> Limits {
        Limits { steps: self.steps.saturating_add(more.steps), memory: self.memory.saturating_add(more.memory) }
    }

    /// Reads `500`, `64K`, `1.5GiB`.
    pub(crate) fn parse_size(text: &str) -> Result<u64, SizeError> {
        let lower = text.trim().to_lowercase();
        let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
        let power =
            ["", "k", "m", "g", "t"].iter().position(|it| *it == unit.trim_end_matches('b').trim_end_matches('i'));
        match (number.trim().parse::<f64>(), power) {
            (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as u64),
            _ => Err(SizeError(text.to_owned())),
        }
    }
}
