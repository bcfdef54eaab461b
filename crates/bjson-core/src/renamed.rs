//! Names from release 0.1.0 that have been replaced. They still work, but are hidden from the docs.

use crate::{Buffer, Cursor, Error, Limit, Quirks};

#[doc(hidden)]
impl Quirks {
    pub const JSON: Self = Self::NONE.with_textual();
    pub const YDB: Self = Self::JSON.with_only_doubles();
    pub const JAVA: Self = Self::NONE.with_enum_ordinals();
    pub const ANY: Self = Self::JSON.with_lost_integers().with_enum_ordinals();
}

#[doc(hidden)]
impl Limit {
    pub fn passed(self) -> Error {
        self.exceeded()
    }
}

#[doc(hidden)]
impl Error {
    pub fn needing(self, option: &'static str) -> Self {
        self.suggest_option(option)
    }

    pub fn after(self, context: &str) -> Self {
        self.with_context(context)
    }
}

#[doc(hidden)]
impl Cursor<'_> {
    pub fn short(&self, needed: usize) -> Error {
        self.truncated(needed)
    }
}

#[doc(hidden)]
impl Buffer {
    #[inline]
    pub fn earlier<const N: usize>(&mut self, at: usize) -> Option<&mut [u8; N]> {
        self.chunk_mut(at)
    }
}
