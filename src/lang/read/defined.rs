//! Reads a program of a definition.

use crate::lang::{Defined, Language, Program, Read};
use crate::rules::definition::{Definition, source_of};
use crate::syntax::{Kind, Origin, Span};
use std::rc::Rc;

impl Program {
    /// Its tree has one node, for the whole text.
    pub fn of_definition(text: &str, definition: &Rc<Definition>) -> Read {
        let mut program = Program::blank(source_of(text), Language::of_definition(definition), None, &[]);
        let question = match definition.read_program(&program.source) {
            Ok(question) => question,
            Err(diagnostic) => return Err(program.rejected(diagnostic)),
        };
        program.tree.root = program.tree.add(Kind::Unit, Span::new(0, program.source.text().len()), Origin::Written);
        program.defined = Some(Rc::new(Defined { definition: definition.clone(), question }));
        Ok(program)
    }
}
