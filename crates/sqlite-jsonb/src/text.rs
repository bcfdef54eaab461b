//! JSON text in a blob. SQLite parses a blob as text unless it looks like JSONB, and so does the reader.

use crate::scalar::{Capture, Scalar};
use crate::{read::Reader, wire::*};
use alloc::boxed::Box;
use bjson_api::Navigate;
use bjson_core::{Error, ErrorKind, Key, Limits, Result, Source, text};
use bjson_text::{Lexer, Syntax};
use core::mem::replace;

/// The length of the longest blob that can both start like JSON text and have a valid
/// JSONB size.
const LONGEST_AMBIGUOUS: usize = 8;

/// Parses JSON text on behalf of the reader.
#[derive(Debug)]
pub(crate) struct Text<'de> {
    pub(crate) lexer: Lexer<'de>,
    /// The lexer's frame for the innermost open container: whether it has had a value. Any container
    /// around that one has had one, so a single flag serves for all levels.
    has_value: bool,
}

impl Clone for Text<'_> {
    #[cold]
    #[inline(never)]
    fn clone(&self) -> Self {
        Self { lexer: self.lexer.clone(), has_value: self.has_value }
    }
}

/// Returns true if SQLite treats `blob` as JSONB based on its first header alone.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_clearly_jsonb(blob: &[u8]) -> bool {
    let fills = |root: Element| root.end == blob.len() && root.is_possible_root();
    Element::claimed(blob, 0).is_some_and(fills) && !is_ambiguous(blob)
}

/// Returns true if the first byte could start either JSON text or JSONB of this length.
/// SQLite treats such a blob as JSONB only if all of it is valid.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_ambiguous(blob: &[u8]) -> bool {
    blob.len() <= LONGEST_AMBIGUOUS && matches!(blob.first(), Some(b'{' | b'[' | b'0'..=b'9'))
}

impl<'de> Text<'de> {
    /// Checks all of `json`, as SQLite does before it looks anything up. It may be JSON5.
    pub(crate) fn new(json: &'de str, limits: &Limits) -> Result<Box<Self>> {
        let syntax = Syntax { json5: true, ..Syntax::default() };
        let lexer = Lexer::new(before_nul(json), syntax, limits);
        let mut ahead = lexer.clone();
        ahead.skip().and_then(|()| ahead.finish()).map_err(|error| error.in_format("JSON"))?;
        Ok(Box::new(Self { lexer, has_value: false }))
    }

    /// Returns the text in a blob that is not [clearly JSONB](is_clearly_jsonb). `None`
    /// means that the blob is valid JSONB after all, or that reading it as JSONB will
    /// produce the more helpful error.
    pub(crate) fn in_blob(blob: &'de [u8], limits: &Limits) -> Result<Option<Box<Self>>> {
        let Err(fault) = Reader::of_jsonb(blob, limits).and_then(Navigate::validate) else {
            return Ok(None);
        };
        let len = blob.iter().position(|&byte| byte == 0).unwrap_or(blob.len());
        // SQLite treats such a blob as a JSONB string, not as the number written before
        // the NUL.
        if len < blob.len() && sqlite_overlooks(&fault, blob) {
            return Ok(None);
        }
        let Some(json) = text::check(&blob[..len]) else { return Ok(None) };
        let is_meant_as_text = len > LONGEST_AMBIGUOUS && json.starts_with(['{', '[']);
        match Self::new(json, limits) {
            Ok(text) => Ok(Some(text)),
            Err(error) if is_meant_as_text || is_limit(&error) => Err(error),
            Err(_) => Ok(None),
        }
    }

    /// Returns the type of the next value if it is a container or null, and [`IN_TEXT`]
    /// otherwise.
    #[cold]
    pub(crate) fn next_kind(&self) -> u8 {
        let mut ahead = self.clone();
        match ahead.open() {
            Ok(IN_TEXT) if matches!(ahead.lexer.value(Capture), Ok(Scalar::Null)) => NULL,
            kind => kind.unwrap_or(IN_TEXT),
        }
    }

    /// Opens the next value if it is a container, and returns its type. A scalar is left unread, and
    /// has the type [`IN_TEXT`].
    #[cold]
    pub(crate) fn open(&mut self) -> Result<u8> {
        let (kind, frame) = match self.lexer.try_array()? {
            Some(frame) => (ARRAY, Some(frame)),
            None => (OBJECT, self.lexer.try_object()?),
        };
        let Some(frame) = frame else { return Ok(IN_TEXT) };
        self.has_value = frame;
        Ok(kind)
    }

    #[cold]
    pub(crate) fn skip(&mut self) -> Result<()> {
        self.lexer.skip()
    }

    #[cold]
    pub(crate) fn next_item(&mut self) -> Result<bool> {
        self.lexer.next_item(&mut replace(&mut self.has_value, true))
    }

    pub(crate) fn next_key(&mut self, verbatim: bool) -> Result<Option<Key<'de>>> {
        self.lexer.next_key(&mut replace(&mut self.has_value, true), verbatim)
    }

    /// Moves to the value of the first member with this key, in an object that has just been opened.
    #[cold]
    pub(crate) fn seek_key(&mut self, key: &str) -> Result<bool> {
        while let Some(found) = self.next_key(false)? {
            if found.text() == Some(key) {
                return Ok(true);
            }
            self.skip()?;
        }
        Ok(false)
    }

    /// Moves to an item of an array that has just been opened.
    #[cold]
    pub(crate) fn seek_index(&mut self, index: usize) -> Result<bool> {
        for _ in 0..index {
            if !self.next_item()? {
                return Ok(false);
            }
            self.skip()?;
        }
        self.next_item()
    }
}

/// Returns the text before the first NUL, which is where SQLite stops parsing.
fn before_nul(json: &str) -> &str {
    json.split_once('\0').map_or(json, |(before, _)| before)
}

/// Returns true if SQLite's own check misses this error: invalid UTF-8, a bad `\x`, or a
/// backslash before NUL.
fn sqlite_overlooks(fault: &Error, blob: &[u8]) -> bool {
    let rest = fault.offset().and_then(|at| blob.get(at as usize..));
    fault.is_invalid_text() || matches!(rest, Some([b'\\', b'x' | 0, ..]))
}

fn is_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Limit(_))
}
