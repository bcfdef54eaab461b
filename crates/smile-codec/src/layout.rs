//! The layout of a stream. The `bjson` crate uses this module to recognize Smile, to resume after
//! damage, and to preserve a stream's headers and end markers during an edit. It is not part of the
//! stable API.
//!
//! Outside raw binary data and long references, the bytes `F8` to `FB` occur only as the brackets of
//! arrays and objects. So brackets can be counted even where damage has made the tokens unreadable.

use crate::Options;
use crate::stream::Framer;
use crate::wire::key::{END_OBJECT, SHORT_ASCII, SHORT_REFERENCE};
use crate::wire::value::{BINARY_RAW, END_ARRAY, START_ARRAY, START_OBJECT};
use crate::wire::{self, END_MARKER, Gap, MAGIC};
use crate::write::Switches;

/// The length of a header, which is the longest thing that [`next_restart`] looks for.
pub const HEADER_LEN: usize = wire::HEADER_LEN;
const ALL_FLAGS: u8 = wire::SHARED_NAMES | wire::SHARED_VALUES | wire::RAW_BINARY;

/// Returns true if `bytes` start with Smile's signature.
pub fn starts_with_header(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC)
}

/// Returns the offset of the first place in `bytes` where the string tables are reset. The stream
/// that `framer` is reading can be resumed there without the earlier bytes.
pub fn next_restart(framer: &Framer, bytes: &[u8]) -> Option<usize> {
    let marker = if framer.has_headers() { MAGIC[0] } else { END_MARKER };
    // Text may have a smiley at the end of a line, but it is unlikely to be followed by one of
    // these control characters.
    memchr::memchr2_iter(MAGIC[0], marker, bytes).find(|&at| match bytes[at..] {
        [a, b, c, flags, ..] if [a, b, c] == MAGIC => flags & !ALL_FLAGS == 0,
        _ => bytes[at] == END_MARKER,
    })
}

/// Returns true if `bytes` may contain raw binary data, in which a header can occur by chance.
pub fn may_have_raw_binary(bytes: &[u8]) -> bool {
    bytes.contains(&BINARY_RAW)
}

/// Returns the number of open containers after each byte.
fn depths(bytes: &[u8]) -> impl Iterator<Item = isize> {
    bytes.iter().scan(0, |depth, &byte| {
        *depth += isize::from(matches!(byte, START_ARRAY | START_OBJECT));
        *depth -= isize::from(matches!(byte, END_ARRAY | END_OBJECT));
        Some(*depth)
    })
}

/// Prepares `framer` to resume right after the damaged `document` that it has just found. This is
/// only possible if the brackets confirm where the document ends. Returns false if they do not.
pub fn go_on_after(framer: &mut Framer, document: &[u8]) -> bool {
    let is_confirmed = matches!(document, [START_OBJECT | START_ARRAY, ..])
        && depths(document).position(|depth| depth == 0) == Some(document.len() - 1)
        && next_restart(framer, document).is_none();
    if is_confirmed {
        framer.distrust_tables(document.len());
    }
    is_confirmed
}

/// Returns true if `following` looks like the remainder of a container that encloses `value`. This
/// happens when damage has destroyed an opening bracket, but a valid stream can look the same.
pub fn looks_like_fragment(framer: &Framer, value: &[u8], following: &[u8]) -> bool {
    let is_between_documents = |bytes: &[u8]| {
        matches!(bytes, [] | [START_ARRAY | START_OBJECT | END_MARKER, ..])
            || starts_with_header(bytes)
    };
    match value {
        [START_OBJECT | START_ARRAY, ..] if is_between_documents(following) => false,
        // If the first key appears again, this is the next document, and its bracket is missing or
        // damaged.
        [START_OBJECT, members @ ..]
            if following.iter().take(2).any(|&key| repeats(members, key)) =>
        {
            false
        }
        [START_OBJECT, ..] => Framer::rest_of_object(following)
            .is_some_and(|len| is_between_documents(&following[len..])),
        // The rest of an array looks just like a later array that has lost its bracket.
        [START_ARRAY, ..] => {
            matches!(following, [END_ARRAY, rest @ ..] if is_between_documents(rest))
        }
        _ => {
            let len = next_restart(framer, following).unwrap_or(following.len());
            depths(&following[..len]).any(|depth| depth < 0)
        }
    }
}

/// Returns true if the key token `key` may repeat the first key of `members`. The first key in a
/// stream is written in full and takes the first slot.
fn repeats(members: &[u8], key: u8) -> bool {
    matches!(*members, [first, ..] if first != END_OBJECT
        && (key == first || key == SHORT_REFERENCE && first >= SHORT_ASCII))
}

/// Returns true if `value` is an array or an object.
pub fn is_container(value: &[u8]) -> bool {
    matches!(value, [START_OBJECT | START_ARRAY, ..])
}

/// Returns true if a copy of the stream that begins with `start` should keep that stream's own
/// format settings, because these options do not override them.
pub fn leaves_form_open(options: &Options, start: &[u8]) -> bool {
    let Switches { header, end_marker, separate, .. } = options.switches;
    options.switches == Options::new().switches
        || !(header || end_marker || separate || starts_with_header(start))
}

/// Returns the options for the writer that continues after `gap` has been copied, or `None` if
/// `gap` does not reset the tables. `options` are the previous writer's options.
pub fn options_after(options: &Options, gap: &[u8]) -> Option<Options> {
    let mut options = options.clone();
    match Gap::at(gap, 0).ok()?? {
        Gap::Header { flags } => {
            options.switches = Switches {
                shared_names: flags & wire::SHARED_NAMES != 0,
                shared_values: flags & wire::SHARED_VALUES != 0,
                raw_binary: flags & wire::RAW_BINARY != 0,
                follows_header: true,
                ..Options::new().switches
            };
            Some(options)
        }
        Gap::EndMarker => (!options.switches.header).then_some(options),
    }
}

/// Returns true if a writer with these options starts its output with a header.
pub fn writes_header(options: &Options) -> bool {
    options.switches.header
}

/// Returns true if these options give each document its own tables.
pub fn writes_separately(options: &Options) -> bool {
    options.switches.separate
}
