//! Paths in SQLite's syntax.

use crate::string;
use alloc::{borrow::Cow, boxed::Box, format, string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Escapes, Result, Step};
use core::{fmt, str::FromStr};

/// A path to a value in a document. Parse it once and use it for any number of lookups.
///
/// | step | meaning |
/// | --- | --- |
/// | `$` | The root. Every path starts with it. |
/// | `.key` | The member with this key, which extends to the next `.` or `[`. |
/// | `."key"`, `['key']` | The same for any key. JSON5's escapes apply. |
/// | `[2]` | Item 2, counting from 0. |
/// | `[#-1]`, `[-1]` | The last item. `[#]` is the position after it, where an edit appends. |
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path {
    steps: Vec<Step>,
    /// The step index and original text of each key that contains an escape.
    escaped: Vec<(usize, Box<str>)>,
}

impl Path {
    /// Parses a path like `$.a."b c"[2][#-1]`.
    ///
    /// # Errors
    /// Returns an error if the path is malformed.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = |rest: &str, what: &str| {
            Error::new(ErrorKind::Path, format!("the path {text} needs {what}"))
                .at(text.len() - rest.len())
        };
        let mut rest = text.strip_prefix('$').ok_or_else(|| malformed(text, "a $ at its start"))?;
        let mut path = Self::default();
        while !rest.is_empty() {
            let (parsed, what) = if let Some(quoted) = rest.strip_prefix(".\"") {
                (path.quoted_key(quoted, b'"'), "a closing quote, and only known escapes")
            } else if let &[b'[', quote @ (b'"' | b'\''), ..] = rest.as_bytes() {
                let key = path.quoted_key(&rest[2..], quote);
                let closed = key.and_then(|(key, after)| Some((key, after.strip_prefix(']')?)));
                (closed, "a closing quote and bracket, and only known escapes")
            } else if let Some(bare) = rest.strip_prefix('.') {
                let (key, after) = bare.split_at(find(bare, |byte| byte == b'.' || byte == b'['));
                ((!key.is_empty()).then(|| (Step::Key(key.into()), after)), "a key after the dot")
            } else {
                (index(rest), "a step like .key, [2] or [#-1]")
            };
            let (step, after) = parsed.ok_or_else(|| malformed(rest, what))?;
            path.steps.push(step);
            rest = after;
        }
        Ok(path)
    }

    /// Returns the steps from the root.
    #[inline]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Returns the original text of the key in step `number` if it contains an escape. SQLite's
    /// edit functions store that text.
    pub fn escaped_key(&self, number: usize) -> Option<&str> {
        let found = self.escaped.binary_search_by_key(&number, |escaped| escaped.0);
        found.ok().map(|at| &*self.escaped[at].1)
    }

    fn quoted_key<'a>(&mut self, text: &'a str, quote: u8) -> Option<(Step, &'a str)> {
        let mut escaped = false;
        let end = text.bytes().position(|byte| {
            let closes = byte == quote && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        })?;
        let raw = &text[..end];
        let mut key = String::new();
        if string::first_fault(raw.as_bytes(), Escapes::Json5).is_some() {
            return None;
        }
        string::unescape(raw, &mut key);
        if raw.contains('\\') {
            self.escaped.push((self.steps.len(), raw.into()));
        }
        Some((Step::Key(key), &text[end + 1..]))
    }
}

/// Returns the offset of the first byte that matches `test`, or the length if none does. For steps
/// of a few bytes this is faster than the `str` methods, which matters because each edit parses its
/// path.
fn find(text: &str, test: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(test).unwrap_or(text.len())
}

fn index(text: &str) -> Option<(Step, &str)> {
    // A number too large for any array is still a well-formed step.
    let count = |digits: &str| {
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| digits.parse().unwrap_or(usize::MAX))
    };
    let rest = text.strip_prefix('[')?;
    let (inside, after) = rest.split_at(find(rest, |byte| byte == b']'));
    let after = after.strip_prefix(']')?;
    let step = match inside.strip_prefix('#') {
        Some("") => Step::FromEnd(0),
        Some(back) => Step::FromEnd(count(back.strip_prefix('-')?)?),
        None => match inside.strip_prefix('-') {
            Some(back) => Step::FromEnd(count(back).filter(|&back| back > 0)?),
            None => Step::Index(count(inside)?),
        },
    };
    Some((step, after))
}

impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl FromIterator<Step> for Path {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        Self { steps: steps.into_iter().collect(), escaped: Vec::new() }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Step::join(&self.steps))
    }
}

/// A [`Path`], or a string that can be parsed as one.
pub trait AsPath {
    /// Returns the parsed path.
    ///
    /// # Errors
    /// Returns an error if the path is malformed.
    fn as_path(&self) -> Result<Cow<'_, Path>>;

    /// Returns the text if it has not been parsed yet, so that an edit can treat it as JSONPath
    /// instead.
    #[doc(hidden)]
    fn unparsed(&self) -> Option<&str> {
        None
    }
}

impl AsPath for Path {
    #[inline]
    fn as_path(&self) -> Result<Cow<'_, Path>> {
        Ok(Cow::Borrowed(self))
    }
}

impl AsPath for str {
    fn as_path(&self) -> Result<Cow<'_, Path>> {
        Path::parse(self).map(Cow::Owned)
    }

    fn unparsed(&self) -> Option<&str> {
        Some(self)
    }
}

impl AsPath for String {
    fn as_path(&self) -> Result<Cow<'_, Path>> {
        self.as_str().as_path()
    }

    fn unparsed(&self) -> Option<&str> {
        Some(self)
    }
}

impl<T: AsPath + ?Sized> AsPath for &T {
    #[inline]
    fn as_path(&self) -> Result<Cow<'_, Path>> {
        T::as_path(self)
    }

    fn unparsed(&self) -> Option<&str> {
        T::unparsed(self)
    }
}
