//! Replaces a string with its keyed hash.

use crate::{Error, ErrorKind, Query, Result};
use bjson_api::edit::{Action, Rule, Target};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use std::{fmt, sync::Arc};

/// The number of bytes of the hash that are kept.
const HASH_LEN: usize = 16;

/// The secret key for [`Edit::hash`](crate::Edit::hash).
///
/// The hash of a string is the first half of the HMAC-SHA-256 of its UTF-8 bytes, written as 32 hex
/// digits.
#[derive(Clone, PartialEq, Eq)]
pub struct HashKey(Vec<u8>);

impl HashKey {
    /// Creates a key of any length.
    ///
    /// # Errors
    /// Returns an error if the key is empty, because anyone could then test a guess against the
    /// hashes.
    pub fn new(key: &[u8]) -> Result<Self> {
        if key.is_empty() {
            return Err(Error::new(ErrorKind::Invalid, "the key for the hash is empty"));
        }
        Ok(Self(key.into()))
    }

    pub(super) fn rule(&self, target: Target) -> Rule {
        let keyed =
            Hmac::<Sha256>::new_from_slice(&self.0).expect("HMAC takes a key of any length");
        let hash = move |text: &str| {
            let hash = keyed.clone().chain_update(text).finalize().into_bytes();
            let mut digits = vec![0; 2 * HASH_LEN];
            // `hex::encode` takes about as long as the hash does.
            hex::encode_to_slice(&hash[..HASH_LEN], &mut digits)
                .expect("there are two digits per byte");
            String::from_utf8(digits).expect("hex digits are ASCII")
        };
        // A path finds only one of several members with the same key, which would leave the others
        // readable.
        let target = match target {
            Target::Path(path) => Target::Matches(Query::of_path(&path)),
            matches => matches,
        };
        Rule::new(target, Action::MapStrings(Arc::new(hash)))
    }
}

/// The output omits the key.
impl fmt::Debug for HashKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HashKey").finish_non_exhaustive()
    }
}
