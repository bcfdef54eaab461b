//! The result of detection.

use crate::dialect::Dialect;
use crate::{Error, ErrorKind, Format, Hint, Result};

/// What is known of the format of an input.
pub(crate) enum Detection {
    /// The input is valid in this dialect, as far as it was tried; or the user has named it.
    Found(Dialect),
    /// It is not valid, but its extension, signature or first documents show what it is meant to be.
    Damaged(Dialect, Error),
    /// It has no documents, and so no format.
    Empty,
    /// It is in no format, or in several.
    Unknown { likeliest: Option<Dialect>, error: Error },
}

impl Detection {
    pub(super) fn unknown(hint: Hint, cause: String) -> Self {
        Self::Unknown { likeliest: None, error: hint.on(Error::new(ErrorKind::Invalid, cause)) }
    }

    /// The dialect in which the input is valid.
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

    /// The dialect in which the input is read.
    pub(crate) fn assumed_dialect(&self) -> Result<Dialect> {
        match self {
            Self::Damaged(dialect, _) => Ok(*dialect),
            Self::Empty => Ok(Dialect::detected(Format::Json)),
            _ => self.valid_dialect(),
        }
    }
}

/// Picks among dialects in which the input is valid. They must all give the same `reading` of it.
pub(super) fn choose<T: PartialEq>(valid: &[Dialect], reading: impl Fn(Dialect) -> T) -> Detection {
    if valid.windows(2).all(|pair| reading(pair[0]) == reading(pair[1])) {
        return valid.first().map_or(Detection::Empty, |&dialect| Detection::Found(dialect));
    }
    let names = crate::format::list(valid.iter().map(|dialect| dialect.format));
    let cause =
        format!("the input is valid in several formats, which read it differently: {names}");
    Detection::unknown(Hint::From, cause)
}
