//! `serde-smile`, with `sonic-rs` for text, and Jackson's bean readers and writers in a warm JVM.

use super::jvm;
use crate::document::Model;
use crate::ours::{FormatRaces, Smile};
use anyhow::Result;
use serde::de::IgnoredAny;
use serde_transcode::Transcoder;
use smile_codec::Step;

const JACKSON: &str = "Jackson, beans";

pub(super) fn untyped(races: &mut FormatRaces<'_, Smile>) -> Result<()> {
    races.validate(|peers| {
        peers.enter("serde-smile", |bytes| Ok(serde_smile::from_slice(bytes).map(|IgnoredAny| ())?))
    })?;
    races.print(|peers| {
        peers.enter("serde-smile, with sonic-rs", |bytes| {
            Ok(sonic_rs::to_string(&Transcoder::new(&mut serde_smile::Deserializer::from_slice(
                bytes,
            )))?)
        })
    })?;
    races.parse(|peers| {
        peers.enter("serde-smile, with sonic-rs", |json| {
            Ok(serde_smile::to_vec(&Transcoder::new(&mut sonic_rs::Deserializer::from_str(json)))?)
        })
    })
}

pub(super) fn typed<T: Model>(races: &mut FormatRaces<'_, Smile>, value: &'static T) -> Result<()> {
    let (bytes, document) = (races.bytes, races.document);
    let task = |operation| format!("smile {operation}/{}", T::BEAN);
    races.decode::<T>(|peers| {
        peers.enter("serde-smile", |bytes| Ok(serde_smile::from_slice(bytes)?))?;
        jvm::enter(peers.race, JACKSON, (&task("decode"), bytes), jvm::prints(document))
    })?;
    races.encode(value, |peers| {
        peers.enter("serde-smile", |value| Ok(serde_smile::to_vec(value)?))?;
        jvm::enter(peers.race, JACKSON, (&task("encode"), bytes), peers.is_right)
    })?;
    races.lookup::<T>(|peers| {
        let index = |step: &Step| if let Step::Index(index) = step { Some(*index) } else { None };
        let indexes: Vec<usize> = peers.input.1.steps().iter().filter_map(index).collect();
        peers.enter("serde-smile, sparse struct", move |(bytes, _)| {
            Ok(T::pick(&serde_smile::from_slice(bytes)?, &indexes))
        })
    })
}
