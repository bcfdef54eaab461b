//! Finds the ends of strings, comments and regular expressions.
//!
//! The lexer reads them and [`ValueScanner`](super::ValueScanner) skips them using the same rules.
//! Each search can pause when it runs out of bytes, and resume when more arrive.

use bjson_core::scan;

/// The result of searching for the end of a token. Each variant contains an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// The token ends just before this offset.
    Found(usize),
    /// The byte at this offset is not allowed in the token.
    Broken(usize),
    /// The input ran out. The search can resume at this offset when more bytes are available.
    Pending(usize),
}

/// A token inside which brackets and quotes have no special meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Enclosed {
    /// A string delimited by this quote character.
    String(u8),
    /// The pattern of a regular expression. A slash inside a class like `[^/]` does not end it.
    Regex {
        in_class: bool,
    },
    LineComment,
    BlockComment,
}

/// The supported syntaxes. Each one includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grammar {
    /// JSON, which has double-quoted strings.
    Json,
    /// JSON5, which adds single quotes and comments.
    Json5,
    /// The MongoDB shell, which adds backticks, regular expressions and function calls.
    Shell,
}

impl Grammar {
    /// Returns the grammar that the two flags select.
    pub fn of(is_json5: bool, is_shell: bool) -> Self {
        match (is_json5, is_shell) {
            (_, true) => Self::Shell,
            (true, false) => Self::Json5,
            (false, false) => Self::Json,
        }
    }
}

/// The length in bytes of U+2028 and U+2029, which end a line in JavaScript.
const LINE_SEPARATOR_LEN: usize = 3;

fn starts_with_line_end(bytes: &[u8]) -> bool {
    matches!(bytes, [b'\n' | b'\r', ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..])
}

impl Enclosed {
    /// Returns the token that opens at the start of `bytes`, and the length of its opening delimiter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn opened_by(bytes: &[u8], grammar: Grammar) -> Option<(Self, usize)> {
        Some(match *bytes {
            [b'"', ..] => (Self::String(b'"'), 1),
            _ if grammar == Grammar::Json => return None,
            [b'\'', ..] => (Self::String(b'\''), 1),
            [b'/', b'/', ..] => (Self::LineComment, 2),
            [b'/', b'*', ..] => (Self::BlockComment, 2),
            _ if grammar == Grammar::Json5 => return None,
            [b'`', ..] => (Self::String(b'`'), 1),
            [b'/', ..] => (Self::Regex { in_class: false }, 1),
            _ => return None,
        })
    }

    pub(crate) fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment)
    }

    /// Searches for the end of the token, starting at `at`. `ended` is true if no more bytes will come.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn end(&mut self, bytes: &[u8], at: usize, ended: bool) -> End {
        match self {
            Self::String(quote) => {
                let skip_escape = |at: usize| (at + 1 < bytes.len()).then_some(2);
                let next_stop =
                    |at| scan::find(bytes, at, |block| block.equal(b'\\') | block.equal(*quote));
                match string_end(bytes, at, *quote, next_stop, skip_escape) {
                    End::Broken(at) => End::Pending(at),
                    end => end,
                }
            }
            Self::Regex { in_class } => regex_end(bytes, at, in_class),
            Self::LineComment => line_comment_end(bytes, at, ended),
            Self::BlockComment => block_comment_end(bytes, at),
        }
    }
}

/// Searches for the `quote` that ends a string. `next_stop` finds the next byte that needs a closer look,
/// which must include quotes and backslashes. `part_len` then returns the length of the escape or
/// character at that offset, or `None` to reject it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn string_end(
    bytes: &[u8],
    mut at: usize,
    quote: u8,
    next_stop: impl Fn(usize) -> usize,
    mut part_len: impl FnMut(usize) -> Option<usize>,
) -> End {
    loop {
        at = next_stop(at);
        match bytes.get(at) {
            Some(&byte) if byte == quote => return End::Found(at + 1),
            Some(_) => match part_len(at) {
                Some(len) => at += len,
                None => return End::Broken(at),
            },
            None => return End::Pending(at),
        }
    }
}

fn regex_end(bytes: &[u8], mut at: usize, in_class: &mut bool) -> End {
    loop {
        match bytes[at..] {
            [] | [b'\\'] => return End::Pending(at),
            [b'\n', ..] | [b'\\', b'\n', ..] => return End::Broken(at),
            [b'\\', ..] => at += 1,
            [bracket @ (b'[' | b']'), ..] => *in_class = bracket == b'[',
            [b'/', ..] if !*in_class => return End::Found(at + 1),
            _ => {}
        }
        at += 1;
    }
}

/// Finds the end of a line comment, just before its line break. In SQLite, a NUL ends the text and
/// therefore also the comment.
fn line_comment_end(bytes: &[u8], mut at: usize, ended: bool) -> End {
    loop {
        at = scan::find(bytes, at, |block| block.at_most(b'\r') | block.equal(0xe2));
        match &bytes[at..] {
            rest if starts_with_line_end(rest) || rest.starts_with(b"\0") => return End::Found(at),
            rest if rest.len() < LINE_SEPARATOR_LEN && !ended => return End::Pending(at),
            [] => return End::Found(at),
            _ => at += 1,
        }
    }
}

fn block_comment_end(bytes: &[u8], mut at: usize) -> End {
    loop {
        at = scan::find(bytes, at, |block| block.equal(b'*') | block.equal(0));
        match bytes[at..] {
            [] | [b'*'] => return End::Pending(at),
            [b'*', b'/', ..] => return End::Found(at + 2),
            [0, ..] => return End::Broken(at),
            _ => at += 1,
        }
    }
}
