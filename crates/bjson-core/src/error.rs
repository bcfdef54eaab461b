//! The one error type.

use crate::{Limit, Loss, Printable, Step};
use alloc::string::{String, ToString};
use alloc::{borrow::Cow, boxed::Box, format, vec::Vec};
use core::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks the format's rules.
    Invalid,
    /// The input ends inside a document.
    Truncated,
    /// Bytes follow the document.
    Trailing,
    /// The input passes one of the [`Limits`](crate::Limits).
    Limit(Limit),
    /// The target cannot hold the value, and losses are not allowed.
    Loss(Loss),
    /// The output passes a size or range that the format itself sets.
    TooLarge,
    /// The data is sound, but is not what the caller or the Rust type asked for.
    Mismatch,
    /// A path is malformed.
    Path,
    /// Reading or writing failed.
    Io,
}

/// What went wrong and where. It is one pointer wide, and prints no control characters.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, thiserror::Error)]
struct Details {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    format: Option<&'static str>,
    option: Option<&'static str>,
    offset: Option<u64>,
    document: Option<u64>,
    /// Innermost first: each container adds its step as the error passes through it.
    steps: Vec<Step>,
    #[cfg(feature = "std")]
    io: Option<alloc::sync::Arc<std::io::Error>>,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without format, offset or path.
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// The offset of the offending byte or value from the start of the input.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The number of the document in a stream, counting from 1.
    pub fn document(&self) -> Option<u64> {
        self.0.document
    }

    /// The path of the offending value: `$` at the root, and where no path is known.
    pub fn path(&self) -> String {
        Step::join(self.0.steps.iter().rev())
    }

    /// The name of an option that may get past the error, like `allow_inf`. Losses and limits are
    /// told by their [`kind`](Self::kind) instead.
    pub fn option(&self) -> Option<&'static str> {
        self.0.option
    }

    /// The error of the operating system, for [`ErrorKind::Io`].
    #[cfg(feature = "std")]
    pub fn io(&self) -> Option<&std::io::Error> {
        self.0.io.as_deref()
    }
}

/// For the authors of readers and writers.
impl Error {
    /// An error with no position yet.
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            format: None,
            option: None,
            offset: None,
            document: None,
            steps: Vec::new(),
            #[cfg(feature = "std")]
            io: None,
        }))
    }

    /// Input that breaks a rule at `offset`.
    #[cold]
    #[inline(never)]
    pub fn invalid(offset: usize, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause.to_string()).at(offset)
    }

    /// Input that has `left` bytes at `offset`, where `needed` are due.
    #[cold]
    pub fn truncated(offset: usize, needed: usize, left: usize) -> Self {
        let cause = format!("the input ends early: {needed} more bytes are due, {left} are left");
        Self::new(ErrorKind::Truncated, cause).at(offset)
    }

    /// Bytes at `offset`, after the document.
    #[cold]
    pub fn trailing(offset: usize) -> Self {
        Self::new(ErrorKind::Trailing, "more bytes follow the document").at(offset)
    }

    /// Sets the offset, unless a more exact one is set already.
    #[cold]
    pub fn at(mut self, offset: impl Into<Option<usize>>) -> Self {
        self.0.offset = self.0.offset.or(offset.into().map(|offset| offset as u64));
        self
    }

    /// Records that the error lies within `step` of the enclosing container.
    #[cold]
    pub fn within(mut self, step: Step) -> Self {
        self.0.steps.push(step);
        self
    }

    /// [`within`](Self::within) the member with this key.
    #[cold]
    #[inline(never)]
    pub fn within_key(self, key: &str) -> Self {
        self.within(Step::Key(key.into()))
    }

    /// Names an option that may get past the error.
    #[cold]
    pub fn needing(mut self, option: &'static str) -> Self {
        self.0.option = Some(option);
        self
    }

    /// Puts `context` before the format's name and the cause.
    #[cold]
    pub fn after(mut self, context: &str) -> Self {
        let format = self.0.format.take().map(|format| format!("{format}: ")).unwrap_or_default();
        self.0.cause = format!("{context}{format}{}", self.0.cause).into();
        self
    }

    /// Names the format, unless one is named already.
    #[cold]
    pub fn in_format(mut self, name: &'static str) -> Self {
        self.0.format.get_or_insert(name);
        self
    }

    /// Places the error in a stream whose document `number` starts at byte `start`.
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
        if !self.steps.is_empty() || matches!(self.kind, ErrorKind::Loss(_)) {
            let path = Step::join(self.steps.iter().rev().take(SHOWN_STEPS));
            let more = if self.steps.len() > SHOWN_STEPS { "…" } else { "" };
            write!(f, " ({}{more})", Printable::new(&path, 400))?;
        }
        match self.kind {
            ErrorKind::Loss(loss) => write!(f, "; allow losses to get {}", loss.stand_in()),
            ErrorKind::Limit(limit) => write!(f, "; raise the {limit} limit to accept it"),
            _ => Ok(()),
        }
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
