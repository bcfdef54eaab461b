//! The error type, and the limits, losses and paths that it reports.

mod budget;
mod limits;
mod loss;
mod path;

pub use budget::Budget;
pub use limits::{Depth, Limit, Limits};
pub use loss::{Loss, allow_repair};
pub use path::{Printable, Step};

use alloc::string::{String, ToString};
use alloc::{borrow::Cow, boxed::Box, format, vec::Vec};
use core::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks the format's rules.
    Invalid,
    /// The input ends inside a document.
    Truncated,
    /// Extra bytes follow the document.
    Trailing,
    /// The input exceeds one of the [`Limits`].
    Limit(Limit),
    /// The target cannot represent the value, and losses are not allowed.
    Loss(Loss),
    /// The output exceeds a size or range that the format itself sets.
    TooLarge,
    /// The data is valid, but is not what the caller or the Rust type expected.
    Mismatch,
    /// A path is malformed.
    Path,
    /// Reading or writing failed.
    Io,
}

/// An error and its location. It is one pointer wide, and never prints control characters.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    format: Option<&'static str>,
    option: Option<&'static str>,
    offset: Option<u64>,
    document: Option<u64>,
    position: Option<Position>,
    /// The path, innermost step first. Each container adds its step as the error propagates.
    steps: Vec<Step>,
    #[cfg(feature = "std")]
    io: Option<alloc::sync::Arc<std::io::Error>>,
}

/// A position in text. Lines and columns count from 1.
#[derive(Clone, Copy, Debug)]
struct Position {
    line: u64,
    column: u64,
}

impl Error {
    /// Returns the category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns only the cause, without the format, offset or path.
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// Returns the offset of the offending byte or value from the start of the input.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// Returns the line of a syntax error in JSON text, counting from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.position.map(|position| position.line)
    }

    /// Returns the column of a syntax error in JSON text, in characters, counting from 1.
    pub fn column(&self) -> Option<u64> {
        self.0.position.map(|position| position.column)
    }

    /// Returns the number of the document in a stream, counting from 1.
    pub fn document(&self) -> Option<u64> {
        self.0.document
    }

    /// Returns the path of the offending value, or `$` if it is the root or the path is unknown.
    pub fn path(&self) -> String {
        Step::join(self.0.steps.iter().rev())
    }

    /// Returns the name of an option that may resolve the error, such as `allow_inf`. Losses and
    /// limits other than `serde_depth` are identified by their [`kind`](Self::kind) instead.
    pub fn option(&self) -> Option<&'static str> {
        self.0.option
    }

    /// Returns the underlying I/O error for [`ErrorKind::Io`]. It is also this error's
    /// [`source`](core::error::Error::source).
    #[cfg(feature = "std")]
    pub fn io(&self) -> Option<&std::io::Error> {
        self.0.io.as_deref()
    }
}

/// Methods for implementing readers and writers.
impl Error {
    /// Creates an error without a position.
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            format: None,
            option: None,
            offset: None,
            document: None,
            position: None,
            steps: Vec::new(),
            #[cfg(feature = "std")]
            io: None,
        }))
    }

    /// Creates an error for invalid input at `offset`.
    #[cold]
    #[inline(never)]
    pub fn invalid(offset: usize, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause.to_string()).at(offset)
    }

    /// Creates an error for input that needs `needed` bytes at `offset` but has only `found`.
    #[cold]
    pub fn truncated(offset: usize, needed: usize, found: usize) -> Self {
        let unit = if needed == 1 { "byte" } else { "bytes" };
        let cause = format!("the input ends early: needs {needed} {unit}, found {found}");
        Self::new(ErrorKind::Truncated, cause).at(offset)
    }

    /// Creates an error for extra bytes at `offset`, after the end of the document.
    #[cold]
    pub fn trailing(offset: usize) -> Self {
        Self::new(ErrorKind::Trailing, "more bytes follow the document").at(offset)
    }

    /// Sets the offset, unless a more precise one is already set.
    #[cold]
    pub fn at(mut self, offset: impl Into<Option<usize>>) -> Self {
        self.0.offset = self.0.offset.or(offset.into().map(|offset| offset as u64));
        self
    }

    /// Computes the line and column from the offset, which is relative to the start of `text`. This
    /// takes time proportional to the offset.
    #[doc(hidden)]
    #[cold]
    pub fn in_text(mut self, text: &[u8]) -> Self {
        let offset = self.0.offset.filter(|_| self.0.position.is_none());
        if let Some(before) = offset.and_then(|offset| text.get(..offset.try_into().ok()?)) {
            let lines = before.iter().filter(|&&byte| byte == b'\n').count();
            let last_line = before.iter().rev().take_while(|&&byte| byte != b'\n');
            let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
            let chars = last_line.filter(|&&byte| !is_continuation(byte)).count();
            self.0.position = Some(Position { line: lines as u64 + 1, column: chars as u64 + 1 });
        }
        self
    }

    /// Shifts the line and column for a document that starts after `lines` line breaks and then
    /// `columns` characters of a longer text.
    #[doc(hidden)]
    #[cold]
    pub fn after_lines(mut self, lines: u64, columns: u64) -> Self {
        if let Some(position) = &mut self.0.position {
            if position.line == 1 {
                position.column += columns;
            }
            position.line += lines;
        }
        self
    }

    /// Records that the error occurred within `step` of the enclosing container.
    #[cold]
    pub fn within(mut self, step: Step) -> Self {
        self.0.steps.push(step);
        self
    }

    /// Records that the error occurred within the member with this key.
    #[doc(hidden)]
    #[cold]
    #[inline(never)]
    pub fn within_key(self, key: &str) -> Self {
        self.within(Step::Key(key.into()))
    }

    /// Returns true if no container has added a step to the path.
    #[doc(hidden)]
    pub fn is_at_root(&self) -> bool {
        self.0.steps.is_empty()
    }

    /// Suggests an option that may resolve the error.
    #[doc(hidden)]
    #[cold]
    pub fn suggest_option(mut self, option: &'static str) -> Self {
        self.0.option = Some(option);
        self
    }

    /// Inserts `context` before the format name and the cause.
    #[doc(hidden)]
    #[cold]
    pub fn with_context(mut self, context: &str) -> Self {
        let format = self.0.format.take().map(|format| format!("{format}: ")).unwrap_or_default();
        self.0.cause = format!("{context}{format}{}", self.0.cause).into();
        self
    }

    /// Sets the format name, unless it is already set.
    #[doc(hidden)]
    #[cold]
    pub fn in_format(mut self, name: &'static str) -> Self {
        self.0.format.get_or_insert(name);
        self
    }

    /// Records that the error is in document `number` of a stream, which starts at byte `start`.
    #[doc(hidden)]
    #[cold]
    pub fn in_document(mut self, number: u64, start: u64) -> Self {
        if self.0.document.is_none() {
            self.0.document = Some(number);
            self.0.offset = Some(start + self.0.offset.unwrap_or(0));
        }
        self
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_STEPS: usize = 24;
        if let Some(format) = self.format {
            write!(f, "{format}: ")?;
        }
        write!(f, "{}", Printable::new(&self.cause, 400))?;
        if let Some(document) = self.document {
            write!(f, ", in document {document}")?;
        }
        if let Some(offset) = self.offset {
            write!(f, ", at byte {offset}")?;
        }
        if let Some(Position { line, column }) = self.position {
            write!(f, ", line {line}, column {column}")?;
        }
        if !self.steps.is_empty() || matches!(self.kind, ErrorKind::Loss(_)) {
            let path = Step::join(self.steps.iter().rev().take(SHOWN_STEPS));
            let more = if self.steps.len() > SHOWN_STEPS { "…" } else { "" };
            write!(f, " ({}{more})", Printable::new(&path, 400))?;
        }
        match self.kind {
            ErrorKind::Loss(loss) => write!(f, "; allow losses to get {}", loss.stand_in()),
            ErrorKind::Limit(limit) => match self.option {
                Some("serde_depth") => f.write_str("; raise the serde_depth limit to accept it"),
                _ => write!(f, "; raise the {limit} limit to accept it"),
            },
            _ => Ok(()),
        }
    }
}

/// A derived impl would return the `Arc` as the source, which callers could not downcast.
impl core::error::Error for Details {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.io.as_deref()?)
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    #[cold]
    fn from(source: std::io::Error) -> Self {
        let source = match source.downcast() {
            Ok(ours) => return ours,
            Err(source) => source,
        };
        let mut error = Self::new(ErrorKind::Io, source.to_string());
        error.0.io = Some(source.into());
        error
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Truncated => std::io::ErrorKind::UnexpectedEof,
            _ => error.io().map_or(std::io::ErrorKind::InvalidData, std::io::Error::kind),
        };
        Self::new(kind, error)
    }
}

#[cfg(feature = "serde")]
impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(ErrorKind::Mismatch, cause.to_string())
    }
}

#[cfg(feature = "serde")]
impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(ErrorKind::Mismatch, cause.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_truncation_says_what_is_needed_and_what_is_there() {
        let message = Error::truncated(3, 24, 10).to_string();
        assert_eq!(message, "the input ends early: needs 24 bytes, found 10, at byte 3");
    }

    #[test]
    fn each_depth_limit_is_called_by_its_own_name() {
        assert!(Limit::Depth.exceeded().to_string().contains("raise the depth limit"));
        let error = Limit::serde_depth_exceeded();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
        assert!(error.to_string().contains("raise the serde_depth limit"));
    }

    #[test]
    fn columns_count_characters_and_shift_only_on_the_first_line() {
        let place = |offset| {
            let error = Error::invalid(offset, "bad").in_text("é,\néé,".as_bytes());
            let error = error.after_lines(10, 20);
            (error.line(), error.column())
        };
        assert_eq!(place(2), (Some(11), Some(22)));
        assert_eq!(place(8), (Some(12), Some(3)));
    }

    #[cfg(feature = "std")]
    #[test]
    fn the_source_is_the_io_error() {
        use std::{error::Error as _, io};
        let error = Error::from(io::Error::from(io::ErrorKind::BrokenPipe));
        let source = error.source().and_then(|source| source.downcast_ref::<io::Error>());
        assert_eq!(source.map(io::Error::kind), Some(io::ErrorKind::BrokenPipe));
        assert!(Error::trailing(0).source().is_none());
    }
}
