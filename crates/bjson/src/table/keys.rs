//! Compares keys and finds duplicates among them.

use crate::{Error, Result};
use std::ops::Range;
use std::sync::Arc;

/// The positions of an object's members, by key.
pub(super) type Index = hashbrown::HashMap<Arc<str>, usize, foldhash::fast::RandomState>;

/// Returns true if two keys are equal. Most keys are short enough to be compared as two overlapping
/// words, which avoids a call to `memcmp` for every member.
#[inline(always)]
pub(super) fn is_same(left: &str, right: &str) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(bytes: &[u8]) -> (Option<&[u8; N]>, Option<&[u8; N]>) {
        (bytes.first_chunk(), bytes.last_chunk())
    }
    let (left, right) = (left.as_bytes(), right.as_bytes());
    left.len() == right.len()
        && match left.len() {
            4..=7 => ends::<4>(left) == ends::<4>(right),
            2..=3 => ends::<2>(left) == ends::<2>(right),
            8..=16 => ends::<8>(left) == ends::<8>(right),
            _ => left == right,
        }
}

#[cold]
pub(super) fn duplicate(key: &str) -> Error {
    crate::fields::duplicate_key().within_key(key)
}

/// The keys of the open objects that have no fixed set of members, outermost first.
#[derive(Default)]
pub(super) struct OpenKeys {
    text: String,
    spans: Vec<Range<usize>>,
}

impl OpenKeys {
    /// Returns the position at which the keys of a newly opened object will start.
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn push(&mut self, key: &str) {
        self.spans.push(self.text.len()..self.text.len() + key.len());
        self.text.push_str(key);
    }

    /// Closes the object that began at `mark`, and returns an error if it has a duplicate key.
    #[inline]
    pub(super) fn close(&mut self, mark: usize) -> Result<()> {
        if mark == self.spans.len() { Ok(()) } else { self.check_and_remove(mark) }
    }

    #[inline(never)]
    fn check_and_remove(&mut self, mark: usize) -> Result<()> {
        let start = self.spans[mark].start;
        let key = |span: &Range<usize>| &self.text[span.clone()];
        let spans = &mut self.spans[mark..];
        spans.sort_unstable_by_key(key);
        if let Some(pair) = spans.windows(2).find(|pair| key(&pair[0]) == key(&pair[1])) {
            return Err(duplicate(key(&pair[0])));
        }
        self.spans.truncate(mark);
        self.text.truncate(start);
        Ok(())
    }

    pub(super) fn clear(&mut self) {
        self.spans.clear();
        self.text.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::is_same;

    #[test]
    fn keys_differ_if_any_byte_does() {
        for len in 0..20 {
            let key = "a".repeat(len);
            assert!(is_same(&key, &key.clone()) && !is_same(&key, &"a".repeat(len + 1)));
            for at in 0..len {
                assert!(!is_same(&key, &format!("{}b{}", &key[..at], &key[at + 1..])));
            }
        }
    }
}
