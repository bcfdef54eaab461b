//! The layout of a stream. The `bjson` crate uses this to recognize Smile, to go on after damage, and to
//! keep a stream's headers and end markers in an edit. It is not part of the stable API.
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

/// Whether `bytes` start with Smile's signature.
pub fn starts_with_header(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC)
}

/// The offset of the first place in `bytes` where the tables start again, so that the stream of `framer`
/// can be read from there without the bytes before it.
pub fn next_restart(framer: &Framer, bytes: &[u8]) -> Option<usize> {
    let marker = if framer.has_headers() { MAGIC[0] } else { END_MARKER };
    // Text may have a smiley at the end of a line, but hardly such a control character after it.
    memchr::memchr2_iter(MAGIC[0], marker, bytes).find(|&at| match bytes[at..] {
        [a, b, c, flags, ..] if [a, b, c] == MAGIC => flags & !ALL_FLAGS == 0,
        _ => bytes[at] == END_MARKER,
    })
}

/// Whether `bytes` may have raw binary data, in which a header can occur by chance.
pub fn may_have_raw_binary(bytes: &[u8]) -> bool {
    bytes.contains(&BINARY_RAW)
}

/// How many containers are open after each byte.
fn depths(bytes: &[u8]) -> impl Iterator<Item = isize> {
    bytes.iter().scan(0, |depth, &byte| {
        *depth += isize::from(matches!(byte, START_ARRAY | START_OBJECT));
        *depth -= isize::from(matches!(byte, END_ARRAY | END_OBJECT));
        Some(*depth)
    })
}

/// Prepares `framer` to go on right after the damaged `document` that it has just cut. That is only
/// possible if the brackets confirm the document's end; otherwise this returns false.
pub fn go_on_after(framer: &mut Framer, document: &[u8]) -> bool {
    let is_confirmed = matches!(document, [START_OBJECT | START_ARRAY, ..])
        && depths(document).position(|depth| depth == 0) == Some(document.len() - 1)
        && next_restart(framer, document).is_none();
    if is_confirmed {
        framer.distrust_tables(document.len());
    }
    is_confirmed
}

/// Whether `following` looks like the rest of a container that `value` is only a part of. That happens
/// when damage has destroyed an opening bracket. Valid streams can look so too.
pub fn looks_like_fragment(framer: &Framer, value: &[u8], following: &[u8]) -> bool {
    let is_between_documents = |bytes: &[u8]| {
        matches!(bytes, [] | [START_ARRAY | START_OBJECT | END_MARKER, ..])
            || starts_with_header(bytes)
    };
    match value {
        [START_OBJECT | START_ARRAY, ..] if is_between_documents(following) => false,
        // If the first key comes again, it is the next document that has lost or changed its bracket.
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

/// Whether the key token `key` may repeat the first key of `members`. The first key of a stream is
/// spelled out, and takes the first slot.
fn repeats(members: &[u8], key: u8) -> bool {
    matches!(*members, [first, ..] if first != END_OBJECT
        && (key == first || key == SHORT_REFERENCE && first >= SHORT_ASCII))
}

/// Whether `value` is an array or an object.
pub fn is_container(value: &[u8]) -> bool {
    matches!(value, [START_OBJECT | START_ARRAY, ..])
}

/// Whether these options leave it to the stream that starts with `start` to say how its copy is written.
pub fn leaves_form_open(options: &Options, start: &[u8]) -> bool {
    let Switches { header, end_marker, separate, .. } = options.switches;
    options.switches == Options::new().switches
        || !(header || end_marker || separate || starts_with_header(start))
}

/// The options for the writer that goes on after a copy of `gap`, if the tables start again there.
/// `options` are those of the writer before it.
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

/// Whether the output of a writer with these options starts with a header.
pub fn writes_header(options: &Options) -> bool {
    options.switches.header
}

/// Whether each document that is written with these options has its own tables.
pub fn writes_separately(options: &Options) -> bool {
    options.switches.separate
}
