//! What views and dumps need of a reader.

use alloc::{string::String, vec::Vec};
use bjson_core::{Key, Next, Result, Source};
use core::ops::Range;

/// A reader that can find its way to a value.
///
/// Its [`try_array`](Source::try_array) and [`try_object`](Source::try_object) take every array and
/// every object. The defaults here scan; a format overrides what its layout makes quicker.
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or a passed limit")]
pub trait Navigate<'de>: Describe<'de> + Clone {
    /// The format's name in messages.
    const NAME: &'static str;

    /// A lazy reader with the default options.
    fn open(bytes: &'de [u8]) -> Result<Self>;

    /// Checks the whole document.
    #[inline]
    fn validate(mut self) -> Result<()> {
        self.skip()?;
        self.finish()
    }

    /// Moves past the next value, and checks it only as far as that needs.
    #[inline]
    fn pass(&mut self) -> Result<()> {
        self.skip()
    }

    /// Moves through any class names and references to the value that they lead to.
    #[inline]
    fn settle(&mut self) -> Result<()> {
        Ok(())
    }

    /// Comes before an iterator opens its container, and before it hands out each copy of itself. The
    /// reader does here what keeps a walk over all of those copies linear.
    #[inline]
    fn secure(&mut self) -> Result<()> {
        Ok(())
    }

    /// Moves to the value of the member with this key, or returns false.
    #[inline]
    fn seek_key(&mut self, mut frame: Self::Frame, key: &str) -> Result<bool> {
        loop {
            let is_equal = match self.try_key(&mut frame)? {
                Next::Key(found) => found == key,
                Next::End => return Ok(false),
                Next::Other => match self.other_key(&mut frame, false)? {
                    Some(Key::Value) => self.pass().map(|()| false)?,
                    Some(found) => found.text() == Some(key),
                    None => return Ok(false),
                },
            };
            if is_equal {
                return Ok(true);
            }
            self.pass()?;
        }
    }

    /// Moves to the item with this index, or returns false.
    #[inline]
    fn seek_index(&mut self, mut frame: Self::Frame, mut index: usize) -> Result<bool> {
        while self.next_item(&mut frame)? {
            let Some(left) = index.checked_sub(1) else { return Ok(true) };
            index = left;
            self.pass()?;
        }
        Ok(false)
    }

    /// The number of items in an array that has just been opened.
    fn count(&self, mut frame: Self::Frame) -> Result<usize> {
        if let Some(count) = self.remaining(&frame) {
            return Ok(count);
        }
        let (mut ahead, mut count) = (self.clone(), 0);
        while ahead.next_item(&mut frame)? {
            ahead.pass()?;
            count += 1;
        }
        Ok(count)
    }
}

/// What a format calls some bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// The name.
    pub name: String,
    /// The bytes, if they are not simply those that the reader moves over next.
    pub span: Option<Range<usize>>,
}

impl<T: Into<String>> From<T> for Note {
    fn from(name: T) -> Self {
        Self { name: name.into(), span: None }
    }
}

/// A reader that can say what it is about to read.
pub trait Describe<'de>: Source<'de> {
    /// The tag of the next value.
    fn value_note(&self) -> Note;

    /// The tag of the next key.
    fn key_note(&self, frame: &Self::Frame) -> Note;

    /// The length that a document which starts with `bytes` claims to have, if it claims one.
    fn claimed_len(_bytes: &[u8]) -> Option<usize> {
        None
    }

    /// The parts of a document that are no values, as far as `bytes` can be made out.
    fn sections(_bytes: &[u8]) -> Vec<Note> {
        Vec::new()
    }

    /// What a document has before its root value.
    fn prefix_name() -> &'static str {
        "prefix"
    }

    /// What a stream has between its documents.
    fn gap_name(_gap: &[u8]) -> String {
        "gap".into()
    }
}

#[cfg(feature = "json")]
mod json {
    use super::{Describe, Navigate, Note};
    use bjson_core::{Limits, Result, text};
    use bjson_text::{Lexer, Syntax};

    impl<'de> Navigate<'de> for Lexer<'de> {
        const NAME: &'static str = "JSON";

        fn open(bytes: &'de [u8]) -> Result<Self> {
            Ok(Self::new(text::utf8(bytes, 0)?, Syntax::default(), &Limits::new()))
        }
    }

    impl<'de> Describe<'de> for Lexer<'de> {
        fn value_note(&self) -> Note {
            "value".into()
        }

        fn key_note(&self, _: &bool) -> Note {
            "key".into()
        }
    }
}
