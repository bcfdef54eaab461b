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
            } else {
                let parsed = unquoted_step(rest).map(|(step, after)| (step.into(), after));
                match rest.starts_with('.') {
                    true => (parsed, "a key after the dot"),
                    false => (parsed, "a step like .key, [2] or [#-1]"),
                }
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

/// A [`Step`] that borrows its key.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepRef<'a> {
    Key(&'a str),
    Index(usize),
    FromEnd(usize),
}

impl<'a> StepRef<'a> {
    /// Parses a path into `room` without allocating. Returns `None` if the path is malformed, has a
    /// quoted key or does not fit.
    pub fn parse_into<'r>(text: &'a str, room: &'r mut [Self]) -> Option<&'r [Self]> {
        let (mut rest, mut count) = (text.strip_prefix('$')?, 0);
        while !rest.is_empty() {
            (*room.get_mut(count)?, rest) = unquoted_step(rest)?;
            count += 1;
        }
        room.get(..count)
    }
}

impl<'a> From<&'a Step> for StepRef<'a> {
    #[inline]
    fn from(step: &'a Step) -> Self {
        match *step {
            Step::Key(ref key) => Self::Key(key),
            Step::Index(index) => Self::Index(index),
            Step::FromEnd(back) => Self::FromEnd(back),
            // There are no other steps. This one would lead nowhere.
            _ => Self::Index(usize::MAX),
        }
    }
}

impl From<StepRef<'_>> for Step {
    #[inline]
    fn from(step: StepRef<'_>) -> Self {
        match step {
            StepRef::Key(key) => Self::Key(key.into()),
            StepRef::Index(index) => Self::Index(index),
            StepRef::FromEnd(back) => Self::FromEnd(back),
        }
    }
}

/// Parses the first step of `text` unless it is a quoted key, and also returns the text after it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn unquoted_step(text: &str) -> Option<(StepRef<'_>, &str)> {
    let (step, after) = match text.as_bytes() {
        [b'.', b'"', ..] => return None,
        [b'.', key @ ..] => {
            let len = key.iter().position(|byte| matches!(byte, b'.' | b'[')).unwrap_or(key.len());
            let (key, after) = text[1..].split_at(len);
            return (len > 0).then_some((StepRef::Key(key), after));
        }
        [b'[', b'#', b']', ..] => (StepRef::FromEnd(0), &text[2..]),
        [b'[', b'#', b'-', ..] => {
            count(&text[3..]).map(|(back, after)| (StepRef::FromEnd(back), after))?
        }
        [b'[', b'-', ..] => {
            let (back, after) = count(&text[2..]).filter(|&(back, _)| back > 0)?;
            (StepRef::FromEnd(back), after)
        }
        [b'[', ..] => count(&text[1..]).map(|(index, after)| (StepRef::Index(index), after))?,
        _ => return None,
    };
    Some((step, after.strip_prefix(']')?))
}

/// Parses the digits at the start of `text`. A number too large for any array is still well-formed.
#[inline]
fn count(text: &str) -> Option<(usize, &str)> {
    let (digits, after) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let append =
        |high: usize, digit: u8| high.saturating_mul(10).saturating_add((digit - b'0').into());
    (!digits.is_empty()).then(|| (digits.bytes().fold(0, append), after))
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
