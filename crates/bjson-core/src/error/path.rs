//! Paths to values in a document.

use alloc::string::{String, ToString};
use core::fmt::{self, Write};

/// One step from a container to a value in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// `.key`: the member with this key.
    Key(String),
    /// `[n]`: item n, counting from 0.
    Index(usize),
    /// `[#-n]`: item n from the end. 1 is the last item, and 0 is the position after it.
    FromEnd(usize),
}

impl Step {
    /// Formats these steps as a path from the root in SQLite's syntax, like `$.a."b c"[2][#-1]`.
    pub fn join<'a>(steps: impl IntoIterator<Item = &'a Self>) -> String {
        steps.into_iter().fold("$".into(), |path: String, step| path + &step.to_string())
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_bare = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$' | '@' | '-');
        match self {
            Self::Index(index) => write!(f, "[{index}]"),
            Self::FromEnd(count) => write!(f, "[#-{count}]"),
            Self::Key(key) if !key.is_empty() && key.chars().all(is_bare) => write!(f, ".{key}"),
            Self::Key(key) => {
                let key = key.replace('\\', r"\\").replace('"', r#"\""#);
                write!(f, ".\"{}\"", Printable::new(&key, usize::MAX))
            }
        }
    }
}

/// Text that is safe to show on a terminal: control characters become `\uXXXX`.
#[derive(Clone, Copy, Debug)]
pub struct Printable<'a> {
    text: &'a str,
    max_chars: usize,
}

impl<'a> Printable<'a> {
    /// Wraps `text` so that it displays at most `max_chars` characters, then an ellipsis.
    pub const fn new(text: &'a str, max_chars: usize) -> Self {
        Self { text, max_chars }
    }
}

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (count, c) in self.text.chars().enumerate() {
            // Line separators and bidirectional controls can also disrupt a terminal.
            let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if count == self.max_chars {
                return f.write_char('…');
            } else if c.is_control() || reorders {
                write!(f, "\\u{:04x}", u32::from(c))?;
            } else {
                f.write_char(c)?;
            }
        }
        Ok(())
    }
}
