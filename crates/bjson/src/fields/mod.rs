//! Selects a subset of the fields in each document.

mod copy;

pub(crate) use copy::{Selection, copy};

use crate::{Error, ErrorKind, Limits, Path, Result, Step, Summary};
use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

/// The fields that [`Options::fields`](crate::Options::fields) keeps, written like `name,address.city`.
///
/// A field is a sequence of keys, and applies to every item of any array along the way. Put a key
/// in double quotes if it contains a dot, a comma or a bracket. A path like `$.lines[*].price` is
/// also accepted.
///
/// ```
/// use bjson::{Format, Options};
///
/// let order = r#"{"id":7,"lines":[{"sku":"a","price":2},{"sku":"b"}],"note":"fragile"}"#;
/// let options = Options::new().fields(Some("id,lines.price".parse()?));
/// let mut kept = Vec::new();
/// options.open(order.as_bytes(), None)?.convert(Format::Json, &mut kept)?;
/// assert_eq!(kept, b"{\"id\":7,\"lines\":[{\"price\":2},{}]}\n");
/// # Ok::<(), bjson::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    /// The keys of each field, in the order given.
    paths: Arc<[Vec<String>]>,
    root: Arc<Choice>,
}

/// The parts of one value that are kept.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Choice {
    /// The index of the field that keeps the whole value.
    pub(crate) field: Option<usize>,
    /// The index of the first field whose path passes through this value.
    pub(crate) first_field: usize,
    pub(crate) members: BTreeMap<String, Choice>,
}

impl Fields {
    /// Parses a list of fields. A field that is listed twice counts once.
    ///
    /// # Errors
    /// Returns an error if the list is malformed.
    pub fn parse(text: &str) -> Result<Self> {
        let mut root = Choice::default();
        let mut paths = Vec::new();
        let mut parser = Parser { text, rest: text };
        loop {
            let keys = parser.field()?;
            let number = paths.len();
            let choice = keys.iter().fold(&mut root, |choice, key| {
                let new = || Choice { first_field: number, ..Choice::default() };
                choice.members.entry(key.clone()).or_insert_with(new)
            });
            if *choice.field.get_or_insert(number) == number {
                paths.push(keys);
            }
            if parser.rest.is_empty() {
                return Ok(Self { paths: paths.into(), root: root.into() });
            } else if !parser.take(",") {
                return Err(
                    parser.expected("a dot or a comma; a field cannot contain an array index")
                );
            }
        }
    }

    /// Returns the fields that did not appear in any document, according to the `summary` of an
    /// output that used this selection.
    pub fn missing(&self, summary: &Summary) -> Vec<String> {
        let is_missing = |(number, _): &(usize, _)| !summary.found_fields.contains(number);
        self.paths
            .iter()
            .enumerate()
            .filter(is_missing)
            .map(|(_, keys)| quoted_name(keys))
            .collect()
    }

    #[cfg(feature = "table")]
    pub(crate) fn paths(&self) -> &[Vec<String>] {
        &self.paths
    }

    pub(crate) fn root(&self) -> &Choice {
        &self.root
    }
}

impl FromStr for Fields {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Joins the keys with dots, quoting any key that is not a plain word.
pub(crate) fn quoted_name(keys: &[String]) -> String {
    let name: String = keys.iter().map(|key| Step::Key(key.clone()).to_string()).collect();
    name.strip_prefix('.').unwrap_or_default().into()
}

#[cold]
pub(crate) fn duplicate_key() -> Error {
    let cause = "an object has this key twice, and a table can store only one of the values";
    Error::new(ErrorKind::Mismatch, cause)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        Error::new(ErrorKind::Path, format!("expected {what}"))
            .at(self.text.len() - self.rest.len())
    }

    fn field(&mut self) -> Result<Vec<String>> {
        self.rest = self.rest.trim_start();
        let after_root = self.rest.strip_prefix('$').map(|rest| rest.trim_start_matches("[*]"));
        self.rest = after_root.and_then(|rest| rest.strip_prefix('.')).unwrap_or(self.rest);
        let mut keys = Vec::new();
        loop {
            keys.push(self.key()?);
            while self.take("[*]") {}
            self.take_final_wildcards();
            if keys.len() > Limits::new().depth {
                return Err(self.expected("a shorter field"));
            } else if !self.take(".") {
                self.rest = self.rest.trim_start();
                return Ok(keys);
            }
        }
    }

    /// Consumes trailing wildcards. Selecting all the values of a map, as in `prices.*`, is the
    /// same as selecting the map itself.
    fn take_final_wildcards(&mut self) {
        let mut ahead = Parser { ..*self };
        while ahead.take(".*") || ahead.take("[*]") {}
        if matches!(ahead.rest.trim_start().chars().next(), None | Some(',')) {
            self.rest = ahead.rest;
        }
    }

    fn key(&mut self) -> Result<String> {
        if self.rest.starts_with('"') {
            return self.quoted_key().ok_or_else(|| self.expected("a key with a closing quote"));
        }
        let (key, rest) =
            self.rest.split_at(self.rest.find(['.', ',', '[']).unwrap_or(self.rest.len()));
        match key.trim_end() {
            "" => Err(self.expected("a key")),
            "*" => {
                Err(self
                    .expected("a key; * can only follow the last key, and keeps its whole value"))
            }
            key => {
                self.rest = rest;
                Ok(key.into())
            }
        }
    }

    /// Reads a quoted key, which uses the same escapes as a [`Path`].
    fn quoted_key(&mut self) -> Option<String> {
        let mut is_escaped = false;
        let len = self.rest.bytes().skip(1).position(|byte| {
            let closes = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        })?;
        let (quoted, rest) = self.rest.split_at(len + 2);
        let path = Path::parse(&format!("$.{quoted}")).ok()?;
        let [Step::Key(key)] = path.steps() else { return None };
        self.rest = rest;
        Some(key.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(text: &str) -> Result<Vec<String>> {
        Ok(Fields::parse(text)?.missing(&Summary::default()))
    }

    #[test]
    fn fields_are_dotted_names_or_paths() -> Result<()> {
        assert_eq!(names("$.p.*,$.q.*[*].* ,$[*][*].r")?, ["p", "q", "r"]);
        assert_eq!(names("a, b.c ,a,unit price")?, ["a", "b.c", r#""unit price""#]);
        assert_eq!(
            names(r#"$.a[*][*].b,"c.d"."e,\"f",$ref"#)?,
            ["a.b", r#""c.d"."e,\"f""#, "$ref"]
        );
        Ok(())
    }

    #[test]
    fn a_malformed_list_is_rejected_at_the_bad_character() {
        for (text, offset) in
            [("", 0), ("a,", 2), ("a..b", 2), ("a[0]", 1), ("a.\"b", 2), ("a.*.b", 2)]
        {
            assert_eq!(names(text).err().and_then(|error| error.offset()), Some(offset), "{text}");
        }
    }
}
