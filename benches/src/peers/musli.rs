//! `musli`, a peer for SQLite's format that has its own derives in place of serde's.

use crate::ours::{Bytes, Entrants};
use anyhow::Result;

/// Enters `musli` in the races on a model. Without the `musli` feature it does nothing.
pub(crate) trait Musli: Sized {
    fn enter_decoder(_: &mut Entrants<'_, Bytes, Self>) -> Result<()> {
        Ok(())
    }

    fn enter_encoder(_: &mut Entrants<'_, &'static Self, Vec<u8>>) -> Result<()> {
        Ok(())
    }
}

#[cfg(not(feature = "musli"))]
impl<T> Musli for T {}

#[cfg(feature = "musli")]
impl<T> Musli for T
where
    T: musli::Encode<musli::mode::Text>
        + musli::Decode<'static, musli::mode::Text, musli::alloc::Global>,
{
    fn enter_decoder(peers: &mut Entrants<'_, Bytes, T>) -> Result<()> {
        peers.enter("musli", |bytes| Ok(musli::sqlite_jsonb::from_slice(bytes)?))
    }

    fn enter_encoder(peers: &mut Entrants<'_, &'static T, Vec<u8>>) -> Result<()> {
        peers.enter("musli", |value| Ok(musli::sqlite_jsonb::to_vec(value)?))
    }
}
