//! BSON's ObjectId.

use super::{DateTime, hex, small_plain_text, unparsable};
use bjson_core::{Error, Result};
use core::{fmt, str::FromStr};

/// MongoDB's twelve-byte ID, which consists of the seconds since 1970, five random bytes and a counter.
///
/// ```
/// # use bjson_types::ObjectId;
/// let id: ObjectId = "65a1b2c3d4e5f60718293a4b".parse()?;
/// assert_eq!(id.to_string(), "65a1b2c3d4e5f60718293a4b");
/// assert_eq!(id.timestamp().to_string(), "2024-01-12T21:44:35Z");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId([u8; 12]);

impl ObjectId {
    /// Creates an ID from its bytes.
    pub const fn from_bytes(bytes: [u8; 12]) -> Self {
        Self(bytes)
    }

    /// Returns the bytes.
    pub const fn bytes(self) -> [u8; 12] {
        self.0
    }

    /// Returns the ID as 24 lowercase hex digits.
    #[doc(hidden)]
    #[inline]
    pub fn to_hex(self) -> [u8; 24] {
        let mut digits = [0; 24];
        hex::encode(&self.0, &mut digits);
        digits
    }

    pub(crate) fn from_hex(text: &str) -> Option<Self> {
        Self::hex_to_words(text).map(|(first, last)| Self::from_words(first, last))
    }

    /// Decodes 24 hex digits into the first eight bytes and the last four, as little-endian
    /// numbers. In this form, an ID can stay in registers.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn hex_to_words(text: &str) -> Option<(u64, u32)> {
        let digits: &[u8; 24] = text.as_bytes().try_into().ok()?;
        let four_bytes = |at| hex::decode_word(bjson_core::scan::word(digits, at));
        Some((u64::from(four_bytes(0)?) | u64::from(four_bytes(8)?) << 32, four_bytes(16)?))
    }

    /// Creates an ID from the two numbers that [`hex_to_words`](Self::hex_to_words) returns.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn from_words(first: u64, last: u32) -> Self {
        let mut bytes = [0; 12];
        bytes[..8].copy_from_slice(&first.to_le_bytes());
        bytes[8..].copy_from_slice(&last.to_le_bytes());
        Self(bytes)
    }

    /// Returns the time at which the ID was created, to the second.
    pub const fn timestamp(self) -> DateTime {
        let [a, b, c, d, ..] = self.0;
        DateTime::from_millis(u32::from_be_bytes([a, b, c, d]) as i64 * 1000)
    }

    /// Generates a new ID.
    ///
    /// # Errors
    /// Returns an error if the system cannot provide random bytes.
    #[cfg(feature = "generate")]
    pub fn generate() -> Result<Self> {
        use std::sync::{Mutex, PoisonError};

        /// The process ID, random bytes and counter. The process ID lets a forked child detect that
        /// it needs its own random bytes.
        static STATE: Mutex<Option<(u32, [u8; 5], u32)>> = Mutex::new(None);
        let process = if cfg!(target_family = "wasm") { 0 } else { std::process::id() };
        let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
        let (_, random, counter) = match *state {
            Some(known) if known.0 == process => known,
            _ => {
                let drawn = getrandom::u64().map_err(|error| {
                    Error::new(
                        bjson_core::ErrorKind::Io,
                        alloc::format!("cannot get random bytes: {error}"),
                    )
                })?;
                let [random @ .., a, b, c] = drawn.to_le_bytes();
                (process, random, u32::from_be_bytes([0, a, b, c]))
            }
        };
        *state = Some((process, random, counter.wrapping_add(1)));
        let mut bytes = [0; 12];
        bytes[..4].copy_from_slice(&((DateTime::now().millis() / 1000) as u32).to_be_bytes());
        bytes[4..9].copy_from_slice(&random);
        bytes[9..].copy_from_slice(&counter.to_be_bytes()[1..]);
        Ok(Self(bytes))
    }
}

impl FromStr for ObjectId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_hex(text).ok_or_else(|| unparsable(text, "an ObjectId of 24 hex digits"))
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(small_plain_text(self.into()).as_str())
    }
}
