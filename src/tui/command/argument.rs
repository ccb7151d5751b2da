//! Reading what follows a command's name.

use crate::tui::error::ActionError;
use std::path::PathBuf;

/// How often a command asks for its motion.
pub fn count(argument: &str) -> Result<u64, ActionError> {
    if argument.is_empty() {
        return Ok(1);
    }
    let count = argument.replace([',', '_'], "").parse().ok().filter(|&count| count > 0);
    count.ok_or_else(|| ActionError::NotACount(argument.to_owned()))
}

/// Reads `12`, `end`, or a distance such as `+10` or `-10`.
pub fn step(text: &str, here: u64) -> Result<u64, ActionError> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).replace([',', '_', ' '], "");
    match (text.chars().next(), digits.parse::<u64>()) {
        _ if text == "end" => Ok(u64::MAX),
        (Some('+'), Ok(distance)) => Ok(here.saturating_add(distance)),
        (Some('-'), Ok(distance)) => Ok(here.saturating_sub(distance)),
        (_, Ok(step)) => Ok(step),
        (_, Err(_)) => Err(ActionError::NotAStep(text.to_owned())),
    }
}

/// A path as it would be typed in a shell: perhaps in quotes, perhaps under `~`.
pub fn path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    match text.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => PathBuf::from(text),
    }
}
