//! Distinguishes a whole document from a fragment of a damaged one.
//!
//! A damaged bracket in text or Smile, or a missing start in any input, can leave behind a part of
//! a document that is valid on its own. Only the bytes after it reveal this. A value is treated as
//! a fragment only if those bytes look like the rest of a document and really are invalid, so
//! nothing is ever lost from valid input.

use super::document::Document;
use super::lines;
use super::stream::Stream;
use crate::dialect::Framing;
use crate::dispatch::Framer;
use crate::{Error, Result};
use bjson_api::Boundary;
#[cfg(feature = "bson")]
use bson_spec::layout as bson;
#[cfg(feature = "smile")]
use smile_codec::layout as smile;

/// The number of bytes that are examined after a value.
const LOOK_AHEAD: usize = 1 << 16;

/// What the bytes after a value reveal about it.
enum Verdict {
    Fragment,
    /// The value is whole, and so are any values that end within this many bytes after it.
    Whole(usize),
}

impl Stream<'_> {
    /// Returns an error if the current document, which is valid and `len` bytes long, is only a
    /// fragment.
    pub(super) fn check_is_whole(&mut self, len: usize) -> Result<()> {
        let place = self.input.place();
        let end = place.offset + len as u64;
        let is_trusted = self.recovery.as_ref().is_none_or(|recovery| end < recovery.trusted_until);
        let verdict = match self.framer {
            _ if is_trusted => Verdict::Whole(0),
            Framer::Text(_) => self.judge_text(len),
            #[cfg(feature = "smile")]
            Framer::Smile(_) => self.judge_smile(len),
            #[cfg(feature = "bson")]
            Framer::Bson(_) if place.offset == 0 => self.judge_first_bson(len),
            #[allow(unreachable_patterns, reason = "all formats may be turned off")]
            _ => Verdict::Whole(0),
        };
        let (Verdict::Whole(trusted), Some(recovery)) = (verdict, &mut self.recovery) else {
            return Err(Error::invalid(0, "this value is only a fragment of a damaged document"));
        };
        recovery.trusted_until = recovery.trusted_until.max(end + trusted as u64);
        recovery.indent = Some(recovery.indent.unwrap_or(u64::MAX).min(place.columns));
        Ok(())
    }

    /// Treats a value as a fragment if there is an error in the rest of its line, or in the rest of
    /// its block if it is pretty-printed.
    fn judge_text(&mut self, len: usize) -> Verdict {
        self.input.bytes.arrived(len + LOOK_AHEAD);
        let (value, following) = self.split_after(len);
        let next = following.iter().find(|byte| !byte.is_ascii_whitespace());
        let is_item = self.items_begun().is_some();
        match (value, next) {
            ([b'{', ..], Some(b'{')) | (_, None) => return Verdict::Whole(0),
            (_, Some(b',' | b']' | b'/' | b'[')) if is_item => return Verdict::Whole(0),
            _ => {}
        }
        // A scalar or an empty container takes one line even when pretty-printed, so it is suspect
        // until a good document has been seen.
        let is_first = self.recovery.as_ref().is_some_and(|recovery| recovery.indent.is_none());
        let has_members = matches!(value, [b'{' | b'[', _, _, ..]);
        let rest = match value.contains(&b'\n') || is_first && !has_members {
            true => &following[..lines::block_len(following, self.indent())],
            false => &following[..lines::line_len(following)],
        };
        match self.first_fault(value, rest, false) {
            // A bracket starts another document, and a control character is not part of any.
            Some(at) if matches!(rest.get(at), None | Some(b'{' | b'[' | ..b' ')) => {
                Verdict::Whole(at)
            }
            Some(_) => Verdict::Fragment,
            None => Verdict::Whole(rest.len() / 2),
        }
    }

    #[cfg(feature = "smile")]
    fn judge_smile(&mut self, len: usize) -> Verdict {
        self.input.bytes.arrived(len + LOOK_AHEAD);
        let (value, following) = self.split_after(len);
        let Framer::Smile(framer) = &self.framer else { return Verdict::Whole(0) };
        let is_suspect = smile::looks_like_fragment(framer, value, following);
        if !is_suspect && smile::is_container(value) {
            return Verdict::Whole(0);
        }
        let section =
            &following[..smile::next_restart(framer, following).unwrap_or(following.len())];
        let is_complete = section.len() < following.len() && !smile::may_have_raw_binary(section);
        match is_suspect && self.first_fault(value, section, is_complete).is_some() {
            true => Verdict::Fragment,
            false => Verdict::Whole(section.len() / 2),
        }
    }

    /// Checks the first document, which may really be a nested one if the start of the input is
    /// missing.
    #[cfg(feature = "bson")]
    fn judge_first_bson(&mut self, len: usize) -> Verdict {
        let bytes = &mut self.input.bytes;
        let claimed = bson::claimed_len(&bytes.arrived(len + LOOK_AHEAD)[len..]);
        let is_all = bytes.is_ended();
        let is_fragment = bson::is_followed_by_outer_end(bytes.available(), len, is_all)
            && claimed.is_none_or(|next| {
                let most = self.framer.settings().limits.document;
                bson::frame_len(&bytes.arrived(len + next.min(most))[len..]).is_none()
            });
        if is_fragment { Verdict::Fragment } else { Verdict::Whole(0) }
    }

    /// Returns the current document and the bytes after it that will be examined.
    fn split_after(&self, len: usize) -> (&[u8], &[u8]) {
        let (value, following) = self.input.bytes.available().split_at(len);
        (value, &following[..following.len().min(LOOK_AHEAD)])
    }

    /// Returns the offset of the first bad document in `rest`, which follows the current document
    /// `value`. If `is_complete` is true, no document can extend beyond `rest`.
    fn first_fault(&self, value: &[u8], rest: &[u8], is_complete: bool) -> Option<usize> {
        let bytes = &self.input.bytes;
        let ended =
            is_complete || bytes.is_ended() && value.len() + rest.len() == bytes.available().len();
        let mut framer = self.framer.clone();
        framer.release(value);
        let mut at = 0;
        loop {
            at += match framer.cut(&rest[at..], ended) {
                Err(_) => return Some(at),
                Ok(Boundary::More) if ended || self.framing != Framing::Text => {
                    return (ended && at < rest.len()).then_some(at);
                }
                Ok(Boundary::More) => {
                    let start = Document { bytes: &rest[at..], ..self.prefix(0) };
                    return start.fault_in_whole_lines().map(|_| at);
                }
                Ok(Boundary::Gap(len)) => len,
                Ok(Boundary::Document(len)) => {
                    let bytes = &rest[at..at + len];
                    if (Document { bytes, framer: &framer, ..self.prefix(0) })
                        .check_readable()
                        .is_err()
                    {
                        return Some(at);
                    }
                    framer.release(bytes);
                    len
                }
            };
        }
    }
}
