//! Quick checks that spare most small edits a full validation. If one of them returns false, the reader
//! decides.

use crate::wire::*;
use bjson_core::Limits;
use bjson_core::scan::{self, Block};

/// A blob up to this size is searched in full for elements that need repair. That takes about as
/// long as checking only the elements along a path.
pub(super) const SMALL_BLOB: usize = 512;

/// Returns true if `blob` is small, shallow and valid, and its only scalars are constants, short integers
/// without a sign, and plain ASCII text. Most new values and patches are like that.
pub(super) fn is_surely_valid(blob: &[u8], limits: &Limits) -> bool {
    // SQLite's check counts a scalar as a level too.
    let levels = limits.depth.saturating_sub(1).min(8);
    blob.len() <= SMALL_BLOB && simple_end(blob, 0, levels) == Some(blob.len())
}

/// Returns the end of the element at `at`, if it is valid and simple, and has at most `levels` levels of
/// containers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn simple_end(inside: &[u8], at: usize, levels: usize) -> Option<usize> {
    let element = Element::within(inside, at)?;
    let is_simple = match (element.kind, &inside[element.start..element.end]) {
        (NULL..=FALSE, _) => element.end == at + 1,
        (INT, [b'0']) => true,
        (INT, digits @ [b'1'..=b'9', ..]) => {
            digits.len() <= 18 && !scan::any(digits, Block::non_digits)
        }
        (TEXT, text) => !scan::any(text, Block::unusual),
        (ARRAY | OBJECT, _) => {
            has_simple_content(&inside[..element.end], element, levels.checked_sub(1)?)
        }
        _ => false,
    };
    is_simple.then_some(element.end)
}

#[inline(never)]
fn has_simple_content(inside: &[u8], container: Element, levels: usize) -> bool {
    let is_object = container.kind == OBJECT;
    let (mut at, mut is_key) = (container.start, is_object);
    while let Some(first) = inside.get(at) {
        match simple_end(inside, at, levels) {
            Some(end) if !is_key || first & TYPE_MASK == TEXT => at = end,
            _ => return false,
        }
        is_key ^= is_object;
    }
    is_key == is_object
}

/// For each size in a one-byte header, the mask of the payload in the block that starts with that header.
const PAYLOADS: [u32; SIZE_U8 as usize] = {
    let mut masks = [0; SIZE_U8 as usize];
    let mut len = 0;
    while len < masks.len() {
        masks[len] = ((1 << len) - 1) << 1;
        len += 1;
    }
    masks
};

/// Returns true if a quick scan shows that no element of `blob` needs repair. It also returns false for
/// many valid blobs, and it does not detect every kind of damage.
///
/// Containers are not tracked: each element's header follows the header of its container or the payload
/// of the scalar before it, so one flat loop visits them all.
pub(super) fn surely_needs_no_repair(blob: &[u8]) -> bool {
    let mut rest = blob;
    loop {
        while let Some(step) = rest.first_chunk().and_then(short_step) {
            rest = &rest[step..];
        }
        let Some(element) = Element::within(rest, 0) else { return rest.is_empty() };
        let payload = &rest[element.start..element.end];
        let is_usual = match element.kind {
            TEXT => !scan::any(payload, Block::special),
            INT => payload.strip_prefix(b"-").unwrap_or(payload).iter().all(u8::is_ascii_digit),
            FLOAT => !lacks_point(payload),
            NULL | TRUE | FALSE => element.end == 1,
            kind => matches!(kind, TEXTJ..=OBJECT),
        };
        if !is_usual {
            return false;
        }
        rest = &rest[if element.is_container() { element.start } else { element.end }..];
    }
}

/// Returns the distance to the next header, if the block that starts with an element's header is enough
/// to show that the element needs no repair.
#[cfg_attr(not(debug_assertions), inline(always))]
fn short_step(bytes: &[u8; Block::LEN]) -> Option<usize> {
    let (first, block) = (bytes[0], Block::at(bytes, 0));
    let payload = |kind: u8| PAYLOADS.get(usize::from((first ^ kind).rotate_right(4)));
    let is_usual = if let Some(payload) = payload(TEXT) {
        block.special() & payload == 0
    } else if (first & TYPE_MASK).wrapping_sub(ARRAY) <= OBJECT - ARRAY {
        return (first >> 4 <= SIZE_U8).then_some(1 + usize::from(first >> 4 == SIZE_U8));
    } else if let Some(payload) = payload(INT) {
        block.non_digits() & payload == 0
    } else if let Some(payload) = payload(FLOAT) {
        block.equal(b'.') & payload != 0
    } else {
        first <= FALSE
    };
    is_usual.then_some(1 + usize::from(first >> 4))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, read::Reader};
    use bjson_api::Navigate;

    /// `{"a":[1,"text",{"n":null}],"a longer key here":20,"x":true}`
    const SAMPLE: &[u8] =
        b"\xcc\x28\x17a\xbb\x131\x47text\x3c\x17n\x00\xc7\x11a longer key here\x2320\xc7\x01x\x01";

    #[test]
    fn the_screens_accept_nothing_that_the_reader_would_reject_or_repair() {
        let mut accepted = [0; 2];
        for (at, byte) in (0..SAMPLE.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut blob = SAMPLE.to_vec();
            blob[at] = byte;
            let is_valid = |limits: &Limits| {
                Reader::of_jsonb(&blob, limits).and_then(Navigate::validate).is_ok()
            };
            for limits in (0..6).map(|depth| Limits::new().with_depth(depth)) {
                if is_surely_valid(&blob, &limits) {
                    assert!(is_valid(&limits), "{blob:x?}");
                    accepted[0] += 1;
                }
            }
            if let (true, Ok(repaired)) =
                (surely_needs_no_repair(&blob), Options::new().repair(&blob))
            {
                assert_eq!(*repaired, blob);
                accepted[1] += 1;
            }
        }
        assert!(accepted.iter().all(|&count| count > 2000), "{accepted:?}");
    }
}
