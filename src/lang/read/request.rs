//! What is known about how a text is to be read, before it is looked at.

use crate::lang::extend::Rules;
use crate::lang::{Feature, Language};
use crate::rules::definition::Definition;
use std::rc::Rc;

#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub language: Option<&'static Language>,
    /// The file's name, whose extension may name the language.
    pub file: &'a str,
    /// With rules, the language is their base.
    pub rules: Option<&'a Rc<Rules>>,
    /// With one, nothing else counts.
    pub definition: Option<&'a Rc<Definition>>,
    /// The number or the name of one of a file's terms.
    pub term: Option<&'a str>,
    /// The languages that have the command, the likeliest first. If there are none, every language has it.
    pub candidates: &'a [&'static Language],
    /// The bindings of `--given`, whose names are not free.
    pub givens: &'a [String],
    /// What the text's first comment adds to its language.
    pub added: &'a [Feature],
}
