//! JSON whose long lists are made as they are written. A million lines of output as one [`Value`] would take many
//! times the memory of the run that printed them.

use crate::syntax::clean;
use serde_json::Value;
use std::io::{self, Write};

pub enum Json<'a> {
    Whole(Value),
    Object(Vec<(String, Json<'a>)>),
    List(Box<dyn Iterator<Item = Json<'a>> + 'a>),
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
        Json::List(Box::new(items.map(Into::into)))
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
        self.write(out)?;
        out.write_all(b"\n")
    }

    pub fn into_text(self) -> String {
        let mut bytes = Vec::new();
        self.write_line(&mut bytes).map(|()| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default()
    }

    fn write(self, out: &mut impl Write) -> io::Result<()> {
        let comma = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Json::Whole(value) => out.write_all(clean::printable_json(value.to_string()).as_bytes()),
            Json::Object(fields) => {
                out.write_all(b"{")?;
                for (index, (key, value)) in fields.into_iter().enumerate() {
                    write!(out, "{}{}:", comma(index), Value::from(key))?;
                    value.write(out)?;
                }
                out.write_all(b"}")
            }
            Json::List(items) => {
                out.write_all(b"[")?;
                for (index, item) in items.enumerate() {
                    out.write_all(comma(index).as_bytes())?;
                    item.write(out)?;
                }
                out.write_all(b"]")
            }
        }
    }
}
