//! The search for the next valid document in a stream whose documents start with their length.
//!
//! Each offset is tried in turn. A few bytes rule out nearly all of them, and the rest are validated.
//! In BSON a nested document is valid too, so the bytes on both sides must not make it a member.

use super::recovery::Allowance;
use crate::bytes::Bytes;
use crate::dispatch::Framer;
use crate::json_framer::Purpose;
#[cfg(feature = "bson")]
use bson_spec::layout as bson;

/// Enough bytes to see a document's length, and as many as the shortest document has.
const HEAD: usize = 5;
/// The search finds no larger document. MongoDB stores none, and memory is bounded by twice this.
const LARGEST: usize = (16 << 20) + (16 << 10);
/// The bytes that are kept before the offset that is tried: a key, and what lies around it.
const LOOK_BEHIND: usize = 512;
/// How far the elements of a bad BSON document are followed.
const LONGEST_WALK: usize = 1 << 16;

/// The length of the BSON document at the start of `bytes`, if its first and last bytes are right.
pub(crate) fn bson_frame(bytes: &[u8]) -> Option<usize> {
    #[cfg(feature = "bson")]
    return bson::frame_len(bytes);
    #[cfg(not(feature = "bson"))]
    None
}

/// Skips from the start of a bad document to the next valid one, or to the end. `len` is the bad one's
/// length, if the input has as many bytes as it claims.
pub(super) fn skip_to_valid(
    bytes: &mut Bytes<'_>,
    framer: &Framer,
    allowance: &mut Allowance,
    len: Option<usize>,
) {
    let start = bytes.offset();
    let mut search = Search { bytes, framer, allowance, start };
    let bad = search.bad_document();
    // If bad documents have used up the allowance, each is trusted for its length.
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

/// What is known of where the bad document ends.
struct BadDocument {
    /// The length that it claims, if that is plausible.
    claimed: Option<usize>,
    /// Whether something that is framed like a document follows there, or the end of the input.
    is_confirmed: bool,
    /// In BSON, where its elements end.
    end_of_elements: Option<usize>,
}

/// One search. Offsets count from the start of the bad document.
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

    /// Up to `len` bytes from `at` on.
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

    /// How far to move on from `at`, or `None` if the next document starts there.
    fn step(&mut self, at: usize, bad: &BadDocument) -> Option<usize> {
        let is_true_end = bad.end_of_elements == Some(at) && bad.claimed != Some(at);
        if bad.is_confirmed && !is_true_end {
            // The document at the confirmed end need not be valid: it is then reported by itself.
            return (Some(at) < bad.claimed).then_some(1);
        }
        match self.valid(at) {
            None => Some(1),
            Some(len) => self.is_part(at, len, bad).then_some(len),
        }
    }

    /// The length that a document at `at` would have, if that is plausible.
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

    /// The same, if the input has that many bytes, and in BSON if the last of them is right.
    fn frame(&mut self, at: usize) -> Option<usize> {
        let (framer, len) = (self.framer, self.claimed(at)?);
        let document = self.ahead(at, len);
        match framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) => bson::frame_len(document),
            _ => (document.len() == len).then_some(len),
        }
    }

    /// The length of the document at `at`, if it can be read.
    fn valid(&mut self, at: usize) -> Option<usize> {
        let len = self.frame(at).filter(|&len| self.allowance.covers(len, self.bytes.offset()))?;
        let reader = self.framer.reader(self.ahead(at, len), Purpose::TEXT);
        let is_valid = reader.and_then(|reader| reader.read_through()).is_ok();
        self.allowance.spend(if is_valid { 0 } else { len });
        is_valid.then_some(len)
    }

    /// Whether the valid document at `at` is only a part of another, or there by chance.
    fn is_part(&mut self, at: usize, len: usize, bad: &BadDocument) -> bool {
        let is_followed = self.ahead(at + len, 1).is_empty() || self.valid(at + len).is_some();
        if self.looks_nested(at, len) {
            // A member cannot reach to the end of the document around it.
            let is_too_long = bad.claimed.is_some_and(|end| (at + 1..=at + len).contains(&end));
            return !(is_followed && (is_too_long || bad.end_of_elements == Some(at)));
        }
        match self.framer {
            #[cfg(feature = "bson")]
            Framer::Bson(_) if !is_followed && len > bson::EMPTY_LEN => {
                bson::starts_like_rest_of_document(self.ahead(at + len, bson::LONGEST_KEY))
            }
            // A short document, or one with no signature, turns up by chance.
            _ => !is_followed,
        }
    }

    /// Whether the bytes before `at` announce a value of `len` bytes within a BSON document.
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
