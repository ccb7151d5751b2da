//! JSON whose long lists are made as they are written. A million lines of output as one [`Value`] would take many
//! times the memory of the run that printed them.

use crate::syntax::clean;
use serde::{Serialize, Serializer};
use serde_json::Value;
use std::cell::RefCell;
use std::io::{self, Write};

pub enum Json<'a> {
    Whole(Value),
    Object(Vec<(String, Json<'a>)>),
    /// Writing it uses its items up.
    List(RefCell<Box<dyn Iterator<Item = Json<'a>> + 'a>>),
}

impl Default for Json<'_> {
    fn default() -> Self {
        Json::Object(vec![])
    }
}

impl From<Value> for Json<'_> {
    fn from(value: Value) -> Self {
        Json::Whole(value)
    }
}

impl<'a> Json<'a> {
    pub fn list(items: impl Iterator<Item = impl Into<Json<'a>> + 'a> + 'a) -> Json<'a> {
        Json::List(RefCell::new(Box::new(items.map(Into::into))))
    }

    /// This object with one more field.
    pub fn with(self, key: &str, value: impl Into<Json<'a>>) -> Json<'a> {
        self.and(Json::Object(vec![(key.to_owned(), value.into())]))
    }

    /// The fields of this object, and then those of another.
    pub fn and(self, more: impl Into<Json<'a>>) -> Json<'a> {
        let mut fields = self.fields();
        fields.extend(more.into().fields());
        Json::Object(fields)
    }

    fn fields(self) -> Vec<(String, Json<'a>)> {
        match self {
            Json::Object(fields) => fields,
            Json::Whole(Value::Object(fields)) => fields.into_iter().map(|(key, value)| (key, value.into())).collect(),
            Json::Whole(_) | Json::List(_) => unreachable!("only objects are extended"),
        }
    }

    /// Writes it on one line, with nothing in it that a terminal would obey.
    pub fn write_line(self, out: &mut impl Write) -> io::Result<()> {
        self.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, TerminalSafe))?;
        out.write_all(b"\n")
    }

    pub fn into_text(self) -> String {
        let mut bytes = Vec::new();
        self.write_line(&mut bytes).map(|()| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default()
    }
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Json::Whole(value) => value.serialize(serializer),
            Json::Object(fields) => serializer.collect_map(fields.iter().map(|(key, value)| (key, value))),
            Json::List(items) => serializer.collect_seq(&mut *items.borrow_mut()),
        }
    }
}

/// Compact JSON in which the characters that a terminal would obey are escaped.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        out.write_all(clean::printable_json(fragment.to_owned()).as_bytes())
    }
}
