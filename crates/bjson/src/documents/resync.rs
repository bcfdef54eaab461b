//! The search for the next sound document in a stream whose documents start with their length.
//!
//! Each offset is tried in turn. A few bytes rule out nearly all of them, and the rest are validated.
//! In BSON a nested document is valid too, so the bytes on both sides must not make it a member.

use crate::Result;
use crate::bytes::Bytes;
use crate::dialect::Framing;
use crate::dispatch::Framer;
use crate::json_framer::Purpose;

const LENGTH_LEN: usize = 4;
const EMPTY_BSON_LEN: usize = 5;
/// The search finds no larger document. MongoDB stores none, and memory is bounded by twice this.
const LARGEST: usize = (16 << 20) + (16 << 10);
/// The longest key by which a nested document is known.
const LONGEST_KEY: usize = 256;
/// The bytes that are kept before the offset that is tried: a key, and what lies around it.
const LOOK_BEHIND: usize = 2 * LONGEST_KEY;
/// Bytes that may be validated in vain: at first, and for each byte of the input.
const FIRST_ALLOWANCE: u64 = 16 * LARGEST as u64;
const ALLOWANCE_PER_BYTE: u64 = 16;

const BSON_OBJECT: u8 = 0x03;
const BSON_ARRAY: u8 = 0x04;
const BSON_BINARY: u8 = 0x05;

fn is_bson_type(byte: u8) -> bool {
    matches!(byte, 0x01..=0x13 | 0x7f | 0xff)
}

/// The length that a BSON document claims, if its first bytes are those of one.
fn bson_len(start: &[u8]) -> Option<usize> {
    let (&len, rest) = start.split_first_chunk()?;
    let len = usize::try_from(i32::from_le_bytes(len)).ok()?;
    match (len, *rest.first()?) {
        (EMPTY_BSON_LEN, 0) => Some(len),
        (7.., first_type) => is_bson_type(first_type).then_some(len),
        _ => None,
    }
}

/// The length of the BSON document at the start of `bytes`, if its first and last bytes are in order.
pub(crate) fn bson_frame(bytes: &[u8]) -> Option<usize> {
    bson_len(bytes).filter(|len| bytes.get(len - 1) == Some(&0))
}

/// The search, with the account that keeps its time linear over a whole input.
pub(super) struct Search {
    validated_in_vain: u64,
}

impl Search {
    pub(super) fn new() -> Self {
        Self { validated_in_vain: 0 }
    }

    /// Skips from the start of a bad document to the next sound one, or to the end. `len` is the bad
    /// one's length, if the input has as many bytes as it claims.
    pub(super) fn skip_to_sound(
        &mut self,
        bytes: &mut Bytes<'_>,
        framing: Framing,
        framer: &Framer,
        len: Option<usize>,
    ) -> Result<()> {
        let is_bson = framing == Framing::BsonLength;
        let is_framed = !is_bson || bson_frame(bytes.available()).is_some();
        let claimed_end = len.filter(|_| is_framed).map(|len| bytes.offset() + len as u64);
        let mut scan = Scan { search: self, bytes, framer, is_bson };
        // If the bad documents have used up the allowance, each is trusted for its length.
        let mut at = len.filter(|&len| !scan.may_validate(len)).unwrap_or(1);
        scan.search.validated_in_vain += len.unwrap_or(0) as u64;
        loop {
            if at > 2 * LOOK_BEHIND && scan.bytes.available().len() >= at {
                scan.bytes.skip(at - LOOK_BEHIND);
                at = LOOK_BEHIND;
            }
            let left = scan.bytes.peek(at + 1)?.len();
            // Where the bad document claims to end, the next need not be sound: it is reported by itself.
            let is_claimed_end = claimed_end == Some(scan.bytes.offset() + at as u64);
            if left <= at || is_claimed_end && scan.frame(at)?.is_some() {
                at = at.min(left);
                break;
            }
            match scan.sound(at)? {
                None => at += 1,
                Some(len) if scan.is_nested(at, len)? => at += len,
                Some(_) => break,
            }
        }
        bytes.skip(at);
        Ok(())
    }
}

/// One search. Offsets count from the start of `bytes`.
struct Scan<'s, 'a> {
    search: &'s mut Search,
    bytes: &'s mut Bytes<'a>,
    framer: &'s Framer,
    is_bson: bool,
}

impl Scan<'_, '_> {
    /// Up to `len` bytes from `at` on.
    fn ahead(&mut self, at: usize, len: usize) -> Result<&[u8]> {
        Ok(self.bytes.peek(at + len)?.get(at..).unwrap_or_default())
    }

    fn may_validate(&self, len: usize) -> bool {
        let allowance = FIRST_ALLOWANCE + ALLOWANCE_PER_BYTE * self.bytes.offset();
        self.search.validated_in_vain + len as u64 <= allowance
    }

    /// The length of the document at `at`, if that is plausible and the input has all of it.
    fn frame(&mut self, at: usize) -> Result<Option<usize>> {
        let is_bson = self.is_bson;
        let start = self.ahead(at, EMPTY_BSON_LEN)?;
        let claimed = match start.first_chunk() {
            _ if is_bson => bson_len(start),
            Some(&len) => (u32::from_be_bytes(len) as usize).checked_add(LENGTH_LEN),
            None => None,
        };
        let Some(len) = claimed.filter(|len| (LENGTH_LEN + 1..=LARGEST).contains(len)) else {
            return Ok(None);
        };
        let last = self.ahead(at + len - 1, 1)?.first();
        Ok(last.is_some_and(|&last| last == 0 || !is_bson).then_some(len))
    }

    /// The length of the document at `at`, if it can be read.
    fn sound(&mut self, at: usize) -> Result<Option<usize>> {
        let Some(len) = self.frame(at)?.filter(|&len| self.may_validate(len)) else {
            return Ok(None);
        };
        let document = &self.bytes.available()[at..at + len];
        let reader = self.framer.reader(document, Purpose::TEXT);
        let is_sound = reader.and_then(|reader| reader.read_through()).is_ok();
        self.search.validated_in_vain += if is_sound { 0 } else { len as u64 };
        Ok(is_sound.then_some(len))
    }

    /// Whether the sound document at `at` is only a part of another, or there by chance.
    fn is_nested(&mut self, at: usize, len: usize) -> Result<bool> {
        let before = &self.bytes.available()[..at];
        let is_binary_content = self.is_bson && ends_with_binary_header(before, len);
        let follows_key = self.is_bson && ends_with_key(before, &[BSON_OBJECT, BSON_ARRAY]);
        if is_binary_content {
            return Ok(true);
        } else if self.sound(at + len)?.is_some() {
            return Ok(false);
        }
        // Short or unsigned documents turn up by chance, so they need a sound one or the end after them.
        let is_telling = self.is_bson && len > EMPTY_BSON_LEN;
        Ok(match self.ahead(at + len, LONGEST_KEY)? {
            _ if follows_key => true,
            [] => false,
            _ if !is_telling => true,
            // The end of the document around it.
            [0, ..] => true,
            [next_type, key @ ..] => is_bson_type(*next_type) && starts_with_key(key),
        })
    }
}

fn is_key_byte(byte: &&u8) -> bool {
    **byte >= b' '
}

fn starts_with_key(bytes: &[u8]) -> bool {
    let len = bytes.iter().take_while(is_key_byte).count();
    len > 0 && bytes.get(len) == Some(&0)
}

/// Whether `bytes` end with one of these types, a key and its NUL.
fn ends_with_key(bytes: &[u8], types: &[u8]) -> bool {
    let [before @ .., 0] = bytes else { return false };
    let len = before.iter().rev().take(LONGEST_KEY).take_while(is_key_byte).count();
    before[..before.len() - len].last().is_some_and(|found| types.contains(found))
}

/// Whether `bytes` end with all that comes before `len` or more bytes of binary data.
fn ends_with_binary_header(bytes: &[u8], len: usize) -> bool {
    let Some((before, &[size @ .., _subtype])) = bytes.split_last_chunk::<5>() else {
        return false;
    };
    u32::from_le_bytes(size) as usize >= len && ends_with_key(before, &[BSON_BINARY])
}
