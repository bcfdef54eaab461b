//! Finds the end of a value without parsing it, in text that arrives in chunks.

use super::ends::{Enclosed, End, Grammar};
use bjson_core::scan::{self, Block};

/// Finds the end of a value or comment by tracking brackets, strings, comments and regular expressions.
/// It does not validate. On malformed text it stops at some point, and the lexer reports the error.
#[derive(Clone, Copy, Debug)]
pub struct ValueScanner {
    grammar: Grammar,
    /// How far the value has been scanned. The next two fields give the context and depth there.
    at: usize,
    within: Within,
    depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Within {
    Structure,
    Enclosed(Enclosed),
    /// A number or a word that is not inside any brackets.
    Word,
}

/// The item that a [`ValueScanner`] found, with its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scanned {
    /// A value, or text that the lexer will reject.
    Value(usize),
    /// A comment that is not inside a value.
    Comment(usize),
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn any_of(block: Block, bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |mask, &byte| mask | block.equal(byte))
}

/// The number of bytes whose marks fit in one word.
const WIDE: usize = u64::BITS as usize;

#[cfg_attr(not(debug_assertions), inline(always))]
fn any_of_wide(text: &[u8; WIDE], bytes: &[u8]) -> u64 {
    let marks = |at: usize| u64::from(any_of(Block::at(text, at), bytes)) << at;
    marks(0) | marks(16) | marks(32) | marks(48)
}

impl ValueScanner {
    /// Creates a scanner in its initial state.
    pub fn new(grammar: Grammar) -> Self {
        Self { grammar, at: 0, within: Within::Structure, depth: 0 }
    }

    /// Returns true if the scanner has seen the start of an item but not yet its end.
    #[inline]
    pub fn has_begun(&self) -> bool {
        self.at > 0
    }

    /// Discards any partial scan.
    #[inline]
    pub fn reset(&mut self) {
        *self = Self::new(self.grammar);
    }

    /// Scans the value or comment at the start of `bytes`. Returns `None` if more input is needed,
    /// in which case the next call must start with the same bytes. `ended` is true if there is no
    /// more input.
    #[inline]
    pub fn scan(&mut self, bytes: &[u8], ended: bool) -> Option<Scanned> {
        if !self.has_begun() {
            match *bytes {
                [] => return None,
                [b'[' | b'{', ..] => {}
                [b'/'] if !ended => return None,
                _ if Enclosed::opened_by(bytes, self.grammar).is_some() => {}
                _ => (self.at, self.within) = (1, Within::Word),
            }
        }
        loop {
            let mut is_comment = false;
            match self.within {
                Within::Structure => self.structure(bytes, ended)?,
                Within::Word => self.word(bytes, ended)?,
                Within::Enclosed(enclosed) => {
                    is_comment = self.enclosed(enclosed, bytes, ended)? && enclosed.is_comment();
                }
            }
            if self.depth == 0 && self.within == Within::Structure {
                let len = core::mem::take(&mut self.at);
                return Some(if is_comment { Scanned::Comment(len) } else { Scanned::Value(len) });
            }
        }
    }

    /// Moves past the next bracket, or into the next string, comment or regular expression.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn structure(&mut self, bytes: &[u8], ended: bool) -> Option<()> {
        if self.depth > 0 && self.skip_plain_text(bytes) {
            return Some(());
        }
        match &bytes[self.at..] {
            [] => return None,
            [b'[' | b'{' | b'(', ..] => self.depth += 1,
            [b']' | b'}' | b')', ..] => self.depth = self.depth.saturating_sub(1),
            [b'/'] if !ended => return None,
            rest => {
                if let Some((enclosed, len)) = Enclosed::opened_by(rest, self.grammar) {
                    self.within = Within::Enclosed(enclosed);
                    self.at += len - 1;
                }
            }
        }
        self.at += 1;
        Some(())
    }

    /// Counts brackets 64 bytes at a time, until a byte needs a closer look. Returns true if the value
    /// has ended, or if that byte is inside a string.
    ///
    /// As in simdjson, a prefix XOR of the quotes marks the strings. On a MongoDB export, this takes
    /// less than half the time of stopping at each quote.
    #[inline(never)]
    fn skip_plain_text(&mut self, bytes: &[u8]) -> bool {
        let mut carry = 0;
        loop {
            let (rest, mut padded) = (&bytes[self.at..], [0; WIDE]);
            let block = rest.first_chunk().unwrap_or_else(|| {
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            });
            let marks = |set: &[u8]| any_of_wide(block, set);
            let strings =
                [1, 2, 4, 8, 16, 32].iter().fold(marks(b"\""), |mask, by| mask ^ mask << by)
                    ^ carry;
            let others = match self.grammar {
                Grammar::Json => 0,
                Grammar::Json5 => marks(b"'/"),
                Grammar::Shell => marks(b"'/`()"),
            };
            let end = if rest.len() < WIDE { 1 << rest.len() } else { 0 };
            let stops = marks(b"\\") & strings | others & !strings | end;
            let opening = marks(b"[{");
            let mut brackets = (opening | marks(b"]}")) & !strings & stops.wrapping_sub(1) & !stops;
            while brackets != 0 {
                let place = brackets.trailing_zeros();
                brackets &= brackets - 1;
                self.depth = self.depth + 2 * (opening >> place & 1) as usize - 1;
                if self.depth == 0 {
                    self.at += place as usize + 1;
                    return true;
                }
            }
            let stop = stops.trailing_zeros() as usize;
            self.at += stop;
            let is_in_string = strings >> stop.min(WIDE - 1) & 1 == 1;
            // The search for the end of a string is faster on a long one.
            if stops != 0 || strings == u64::MAX {
                if is_in_string {
                    self.within = Within::Enclosed(Enclosed::String(b'"'));
                }
                return is_in_string;
            }
            carry = if is_in_string { u64::MAX } else { 0 };
        }
    }

    /// Moves past the end of an enclosed token, and returns true if it was properly terminated.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enclosed(&mut self, mut enclosed: Enclosed, bytes: &[u8], ended: bool) -> Option<bool> {
        let (at, is_proper) = match enclosed.end(bytes, self.at, ended) {
            End::Found(end) => (end, true),
            End::Broken(at) => (at, false),
            End::Pending(at) => {
                (self.at, self.within) = (at, Within::Enclosed(enclosed));
                return None;
            }
        };
        // The options after a regular expression are scanned as a word.
        let has_options = self.depth == 0 && matches!(enclosed, Enclosed::Regex { .. });
        (self.at, self.within) = (at, if has_options { Within::Word } else { Within::Structure });
        Some(is_proper)
    }

    /// Moves to the end of a word. In shell syntax, it may continue as a call like `new Date(0)`.
    fn word(&mut self, bytes: &[u8], ended: bool) -> Option<()> {
        self.at = scan::find(bytes, self.at, |block| {
            block.at_most(b' ') | block.high() | any_of(block, b"\"'`[]{}(,/")
        });
        let is_shell = self.grammar == Grammar::Shell;
        match bytes[self.at..] {
            [] if !ended => return None,
            [b' ', ..] if is_shell && &bytes[..self.at] == b"new" => self.at += 1,
            [b'(', ..] if is_shell => {
                (self.at, self.within, self.depth) = (self.at + 1, Within::Structure, 1);
            }
            _ => self.within = Within::Structure,
        }
        Some(())
    }
}
