//! Our side of every race, and the checks that all contestants must pass.

use crate::document::{Document, Model};
use crate::floor;
use crate::race::{FLOOR, Race, Schedule, leak};
use anyhow::{Context, Result};
use sqlite_jsonb::Path;
use std::hint::black_box;

/// A format's crate, through its public entry points.
#[allow(clippy::wrong_self_convention, reason = "these are the entry points' names")]
pub(crate) trait Ours: 'static {
    const NAME: &str;
    /// Whether the format stores integers as doubles.
    const ROUNDS: bool;

    fn from_slice<T: Model>(bytes: &[u8]) -> Result<T>;
    fn to_vec<T: Model>(value: &T) -> Result<Vec<u8>>;
    fn validate(bytes: &[u8]) -> Result<()>;
    fn to_json(bytes: &[u8]) -> Result<String>;
    fn from_json(json: &str) -> Result<Vec<u8>>;
    fn lookup(bytes: &[u8], path: &Path) -> Result<f64>;
}

macro_rules! ours {
    ($($type:ident: $name:literal, $krate:ident, $rounds:literal;)*) => {$(
        pub(crate) struct $type;

        impl Ours for $type {
            const NAME: &str = $name;
            const ROUNDS: bool = $rounds;

            fn from_slice<T: Model>(bytes: &[u8]) -> Result<T> {
                Ok($krate::from_slice(bytes)?)
            }

            fn to_vec<T: Model>(value: &T) -> Result<Vec<u8>> {
                Ok($krate::Options::new().lossy($rounds).to_vec(value)?)
            }

            fn validate(bytes: &[u8]) -> Result<()> {
                Ok($krate::validate(bytes)?)
            }

            fn to_json(bytes: &[u8]) -> Result<String> {
                Ok($krate::to_json(bytes)?)
            }

            fn from_json(json: &str) -> Result<Vec<u8>> {
                Ok($krate::Options::new().lossy($rounds).from_json(json)?)
            }

            fn lookup(bytes: &[u8], path: &Path) -> Result<f64> {
                Ok($krate::View::new(bytes)?.path(path)?.context("the path is absent")?.as_f64()?)
            }
        }
    )*};
}

ours! {
    Bson: "bson", bson_spec, false;
    Smile: "smile", smile_codec, false;
    Sqlite: "sqlite", sqlite_jsonb, false;
    Ydb: "ydb", ydb_binaryjson, true;
    Fj2: "fj2", fj2_jsonb, false;
}

/// The races of one format on one document. Each method enters our crate, and then calls `peers`
/// to enter the others.
pub(crate) struct FormatRaces<'a, F> {
    pub(crate) schedule: &'a mut Schedule,
    pub(crate) document: &'static Document,
    /// The document, encoded in this format.
    pub(crate) bytes: &'static [u8],
    format: std::marker::PhantomData<F>,
}

/// Adds contestants to a race. Each takes an `I`, and `is_right` checks its result.
pub(crate) struct Entrants<'a, I, O> {
    pub(crate) race: &'a mut Race,
    pub(crate) input: I,
    pub(crate) is_right: &'a dyn Fn(O) -> Result<bool>,
}

impl<I: Copy + 'static, O> Entrants<'_, I, O> {
    pub(crate) fn enter(
        &mut self,
        name: &'static str,
        mut work: impl FnMut(I) -> Result<O> + 'static,
    ) -> Result<()> {
        let input = self.input;
        self.race.enter(name, move || work(black_box(input)), self.is_right)
    }
}

pub(crate) type Bytes = &'static [u8];

/// A function that adds the peers to one race.
pub(crate) trait Peers<I, O>: FnOnce(&mut Entrants<'_, I, O>) -> Result<()> {}

impl<I, O, P: FnOnce(&mut Entrants<'_, I, O>) -> Result<()>> Peers<I, O> for P {}

impl<'a, F: Ours> FormatRaces<'a, F> {
    pub(crate) fn new(schedule: &'a mut Schedule, document: &'static Document) -> Result<Self> {
        Ok(Self {
            schedule,
            document,
            bytes: leak(F::from_json(document.json)?),
            format: std::marker::PhantomData,
        })
    }

    fn add<I: Copy + 'static, O>(
        &mut self,
        (operation, input): (&'static str, I),
        ours: impl FnMut(I) -> Result<O> + 'static,
        is_right: &dyn Fn(O) -> Result<bool>,
        peers: impl Peers<I, O>,
    ) -> Result<()> {
        let Some(race) = self.schedule.race(F::NAME, operation, self.document) else {
            return Ok(());
        };
        let mut entry = Entrants { race, input, is_right };
        entry.enter("ours", ours)?;
        peers(&mut entry)
    }

    fn holds_document(&self) -> impl Fn(Vec<u8>) -> Result<bool> + use<F> {
        let document = self.document;
        move |bytes| document.is(&F::to_json(&bytes)?, F::ROUNDS)
    }

    pub(crate) fn decode<T: Model>(&mut self, peers: impl Peers<Bytes, T>) -> Result<()> {
        let document = self.document;
        self.add(
            ("decode", self.bytes),
            F::from_slice,
            &|value| document.is_value(&value, F::ROUNDS),
            |entrants: &mut Entrants<'_, Bytes, T>| {
                let tokens = floor::record(&document.value);
                entrants.enter(FLOOR, move |_| Ok(floor::replay(black_box(&tokens))?))?;
                peers(entrants)
            },
        )
    }

    pub(crate) fn encode<T: Model>(
        &mut self,
        value: &'static T,
        peers: impl Peers<&'static T, Vec<u8>>,
    ) -> Result<()> {
        self.add(("encode", value), F::to_vec, &self.holds_document(), peers)
    }

    pub(crate) fn validate(&mut self, peers: impl Peers<Bytes, ()>) -> Result<()> {
        self.add(("validate", self.bytes), F::validate, &|()| Ok(true), peers)
    }

    pub(crate) fn print(&mut self, peers: impl Peers<Bytes, String>) -> Result<()> {
        let document = self.document;
        self.add(("to JSON", self.bytes), F::to_json, &|json| document.is(&json, F::ROUNDS), peers)
    }

    pub(crate) fn parse(&mut self, peers: impl Peers<&'static str, Vec<u8>>) -> Result<()> {
        self.add(("from JSON", self.document.json), F::from_json, &self.holds_document(), peers)
    }

    pub(crate) fn lookup<T: Model>(
        &mut self,
        peers: impl Peers<(Bytes, &'static Path), f64>,
    ) -> Result<()> {
        let (path, number) = self.document.lookup::<T>()?;
        self.add(
            ("lookup", (self.bytes, path)),
            |(bytes, path)| F::lookup(bytes, path),
            &|found| Ok(found == number),
            peers,
        )
    }
}
