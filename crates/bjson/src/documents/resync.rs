//! Searches for the next valid document in a stream whose documents start with their length.
//!
//! Each offset is tried in turn. A check of a few bytes rules out almost all of them, and the rest
//! are validated. In BSON, a nested document is also valid on its own, so the bytes on both sides
//! are checked to make sure that it is not a member of another.

use super::recovery::Allowance;
use crate::bytes::Bytes;
use crate::dispatch::Framer;
use crate::json_framer::Purpose;
#[cfg(feature = "bson")]
use bson_spec::layout as bson;

/// Enough bytes to read a document's length. This is also the size of the shortest document.
const HEAD: usize = 5;
/// The largest document that the search can find. MongoDB does not store larger ones, and memory
/// use is limited to twice this size.
const LARGEST: usize = (16 << 20) + (16 << 10);
/// The number of bytes kept before the current offset, which is enough for a key and the bytes
/// around it.
const LOOK_BEHIND: usize = 512;
/// The maximum number of bytes for which the elements of a bad BSON document are followed.
const LONGEST_WALK: usize = 1 << 16;

/// Returns the length of the BSON document at the start of `bytes`, if its first and last bytes are
/// right.
pub(crate) fn bson_frame(bytes: &[u8]) -> Option<usize> {
    #[cfg(feature = "bson")]
    return bson::frame_len(bytes);
    #[cfg(not(feature = "bson"))]
    None
}

/// Skips from the start of a bad document to the next valid one, or to the end of the input. `len`
/// is the bad document's length, if the input has as many bytes as it claims.
pub(super) fn skip_to_valid(
    bytes: &mut Bytes<'_>,
    framer: &Framer,
    allowance: &mut Allowance,
    len: Option<usize>,
) {
    let start = bytes.offset();
    let mut search = Search { bytes, framer, allowance, start };
    let bad = search.bad_document();
    // Once bad documents have used up the allowance, their declared lengths are trusted.
    let mut at = len.filter(|&len| !search.allowance.covers(len, start)).unwrap_or(1);
    search.allowance.spend(len.unwrap_or(0));
    while !search.ahead(at, 1).is_empty() {
        match search.step(at, &bad) {
            Some(len) => at += len,
            None => break,
        }
        search.forget_before(at);
    }
    let passed = search.passed();
    let len = bytes.sample(at - passed).len();
    bytes.skip(len);
}

/// What is known about where the bad document ends.
struct BadDocument {
    /// Its declared length, if that is plausible.
    claimed: Option<usize>,
    /// True if the declared length leads to the end of the input or to something that is framed
    /// like a document.
    is_confirmed: bool,
    /// For BSON, the offset at which its elements end.
    end_of_elements: Option<usize>,
}

/// The state of one search. Offsets are relative to the start of the bad document.
struct Search<'s, 'a> {
    bytes: &'s mut Bytes<'a>,
    framer: &'s Framer,
    allowance: &'s mut Allowance,
    /// The offset of the bad document in the input.
    start: u64,
}

impl Search<'_, '_> {
    fn passed(&self) -> usize {
        (self.bytes.offset() - self.start) as usize
    }

    /// Returns up to `len` bytes starting at `at`.
    fn ahead(&mut self, at: usize, len: usize) -> &[u8] {
        let at = at - self.passed();
        self.bytes.sample(at + len).get(at..).unwrap_or_default()
    }

    fn forget_before(&mut self, at: usize) {
        let held = (at - self.passed()).min(self.bytes.available().len());
        if held > 2 * LOOK_BEHIND {
            self.bytes.skip(held - LOOK_BEHIND);
        }
    }

    fn bad_document(&mut self) -> BadDocument {
        let is_confirmed = self.frame(0).is_some_and(|len| {
            self.ahead(len, 1).is_empty()
                || self.frame(len).is_some_and(|next| !self.looks_nested(len, next))
        });
        let end_of_elements = match self.framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) if self.allowance.covers(LONGEST_WALK, self.start) => {
                let end = bson::end_of_elements(self.bytes.arrived(LONGEST_WALK));
                self.allowance.spend(end.unwrap_or(0));
                end
            }
            _ => None,
        };
        BadDocument { claimed: self.claimed(0), is_confirmed, end_of_elements }
    }

    /// Returns the number of bytes to advance from `at`, or `None` if the next document starts
    /// there.
    fn step(&mut self, at: usize, bad: &BadDocument) -> Option<usize> {
        let is_true_end = bad.end_of_elements == Some(at) && bad.claimed != Some(at);
        if bad.is_confirmed && !is_true_end {
            // The document at the confirmed end does not have to be valid. If it is not, it is
            // reported separately.
            return (Some(at) < bad.claimed).then_some(1);
        }
        match self.valid(at) {
            None => Some(1),
            Some(len) => self.is_part(at, len, bad).then_some(len),
        }
    }

    /// Returns the declared length of a document starting at `at`, if that length is plausible.
    fn claimed(&mut self, at: usize) -> Option<usize> {
        let framer = self.framer;
        let head = self.ahead(at, HEAD);
        let claimed = match framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) => bson::claimed_len(head),
            #[cfg(feature = "fj2")]
            Framer::Fj2(_) => fj2_jsonb::prefixed_len(head),
            _ => None,
        };
        claimed.filter(|len| (HEAD..=LARGEST).contains(len))
    }

    /// Like [`claimed`](Self::claimed), but also requires that the input has that many bytes and,
    /// for BSON, that the last one is correct.
    fn frame(&mut self, at: usize) -> Option<usize> {
        let (framer, len) = (self.framer, self.claimed(at)?);
        let document = self.ahead(at, len);
        match framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) => bson::frame_len(document),
            _ => (document.len() == len).then_some(len),
        }
    }

    /// Returns the length of the document at `at`, if it can be read.
    fn valid(&mut self, at: usize) -> Option<usize> {
        let len = self.frame(at).filter(|&len| self.allowance.covers(len, self.bytes.offset()))?;
        let reader = self.framer.reader(self.ahead(at, len), Purpose::TEXT);
        let is_valid = reader.and_then(|reader| reader.read_through()).is_ok();
        self.allowance.spend(if is_valid { 0 } else { len });
        is_valid.then_some(len)
    }

    /// Returns true if the valid document at `at` is only part of another document, or is valid by
    /// coincidence.
    fn is_part(&mut self, at: usize, len: usize, bad: &BadDocument) -> bool {
        let is_followed = self.ahead(at + len, 1).is_empty() || self.valid(at + len).is_some();
        if self.looks_nested(at, len) {
            // A member cannot extend to the end of its enclosing document.
            let is_too_long = bad.claimed.is_some_and(|end| (at + 1..=at + len).contains(&end));
            return !(is_followed && (is_too_long || bad.end_of_elements == Some(at)));
        }
        match self.framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) if !is_followed && len > bson::EMPTY_LEN => {
                bson::starts_like_rest_of_document(self.ahead(at + len, bson::LONGEST_KEY))
            }
            // A short document, or one with no signature, can appear by chance.
            _ => !is_followed,
        }
    }

    /// Returns true if the bytes before `at` introduce a value of `len` bytes within a BSON
    /// document.
    fn looks_nested(&self, at: usize, len: usize) -> bool {
        let before = &self.bytes.available()[..at - self.passed()];
        match self.framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) => {
                bson::ends_before_nested_document(before)
                    || bson::ends_before_binary_data(before, len)
            }
            _ => false,
        }
    }
}
