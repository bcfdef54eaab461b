//! The result of detection.

use crate::dialect::Dialect;
use crate::{Error, ErrorKind, Format, Hint, Result};

/// What is known about the format of an input.
pub(crate) enum Detection {
    /// The input is valid in this dialect as far as it was checked, or the user specified the
    /// dialect.
    Found(Dialect),
    /// The input is not valid, but its extension, signature or first documents reveal the intended
    /// dialect.
    Damaged(Dialect, Error),
    /// The input has no documents, and therefore no format.
    Empty,
    /// The input matches no format, or more than one.
    Unknown { likeliest: Option<Dialect>, error: Error },
}

impl Detection {
    pub(super) fn unknown(hint: Hint, cause: String) -> Self {
        Self::Unknown { likeliest: None, error: hint.on(Error::new(ErrorKind::Invalid, cause)) }
    }

    /// Returns the dialect in which the input is valid.
    pub(crate) fn valid_dialect(&self) -> Result<Dialect> {
        match self {
            Self::Found(dialect) => Ok(*dialect),
            Self::Damaged(_, error) | Self::Unknown { error, .. } => Err(error.clone()),
            Self::Empty => {
                let cause = "the input is empty, so it has no format";
                Err(Hint::From.on(Error::new(ErrorKind::Invalid, cause)))
            }
        }
    }

    /// Returns the dialect in which the input should be read, even if it is damaged or empty.
    pub(crate) fn assumed_dialect(&self) -> Result<Dialect> {
        match self {
            Self::Damaged(dialect, _) => Ok(*dialect),
            Self::Empty => Ok(Dialect::detected(Format::Json)),
            _ => self.valid_dialect(),
        }
    }
}

/// Chooses among the dialects in which the input is valid. `reading` must return the same result
/// for all of them.
pub(super) fn choose<T: PartialEq>(valid: &[Dialect], reading: impl Fn(Dialect) -> T) -> Detection {
    if valid.windows(2).all(|pair| reading(pair[0]) == reading(pair[1])) {
        return valid.first().map_or(Detection::Empty, |&dialect| Detection::Found(dialect));
    }
    let names = crate::format::list(valid.iter().map(|dialect| dialect.format));
    let cause =
        format!("the input is valid in several formats, which read it differently: {names}");
    Detection::unknown(Hint::From, cause)
}
