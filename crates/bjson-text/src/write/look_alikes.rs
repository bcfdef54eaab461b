//! Finds ordinary objects whose text would be read back as a wrapper.

use crate::read::typed::Resolver;
use crate::{Mode, Syntax};
use alloc::vec::Vec;
use bjson_core::{Limits, text};

/// The objects in a document whose first key is a wrapper's key.
#[derive(Debug, Default)]
pub(super) struct Suspects(Vec<Suspect>);

#[derive(Debug)]
struct Suspect {
    /// The object's number in the document.
    number: usize,
    /// The offset of its opening brace in the output.
    offset: usize,
}

impl Suspects {
    pub(super) fn add(&mut self, number: usize, offset: usize) {
        self.0.push(Suspect { number, offset });
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns the numbers of the objects that the lexer would read as wrappers in `mode`. The
    /// document is `output[start..]`. Using the lexer itself keeps reading and writing consistent.
    #[cold]
    pub(super) fn look_alikes(&self, output: &[u8], start: usize, mode: Mode) -> Vec<usize> {
        let json = text::check(&output[start..]).unwrap_or_default();
        let limits = Limits::new().with_depth(usize::MAX / 2);
        let mut resolver = Resolver::new(json, Syntax::default(), &limits, mode);
        let found = self.0.iter().filter(|suspect| resolver.is_wrapper_at(suspect.offset - start));
        found.map(|suspect| suspect.number).collect()
    }
}
