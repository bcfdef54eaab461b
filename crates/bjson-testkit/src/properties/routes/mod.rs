//! Every route from a Rust value to bytes produces the same bytes or the same error, and every
//! route back produces the same value.

mod shape;

use super::Run;
use crate::digest::{Digest, HINT, Hint};
use anyhow::{Result, ensure};
use arbitrary::Unstructured;
use bjson::{ErrorKind, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use shape::Shape;
use std::fmt::Debug;

const HINTS: [Hint; 7] =
    [Hint::Any, Hint::Bool, Hint::I64, Hint::F64, Hint::Str, Hint::Seq, Hint::Map];

/// A value between two others, which show whether the reader has kept its position.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Between<T> {
    a: i32,
    b: T,
    c: i32,
}

/// The digest of a value, or `None` if reading it failed.
#[derive(Debug, PartialEq)]
struct Caught(Option<u64>);

impl<'de> Deserialize<'de> for Caught {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(Digest::deserialize(deserializer).ok().map(|digest| digest.0)))
    }
}

/// Counts the comparisons made for one input in one format.
#[derive(Default)]
struct Tally {
    writes: usize,
    reads: usize,
    written: usize,
}

impl Tally {
    /// Checks that every route was compared.
    fn finish(self, run: &Run) -> Result<()> {
        let Self { writes, reads, written } = self;
        ensure!(
            (writes, reads) == (3, written * 2 * 4),
            "only {writes} writes and {reads} reads were compared"
        );
        run.count(reads);
        Ok(())
    }
}

/// The result of a route. `erased_serde` keeps only an error's text, so its errors have no kind.
type Outcome<T> = Result<T, Option<ErrorKind>>;

fn outcome<T>(result: bjson::Result<T>) -> Outcome<T> {
    result.map_err(|error| Some(error.kind()))
}

/// Checks that all routes agree with the first, and returns the number compared.
fn compare<T: PartialEq + Debug>(
    routes: &[(&str, Outcome<T>)],
    about: &dyn Debug,
) -> Result<usize> {
    let (first, expected) = &routes[0];
    for (name, found) in &routes[1..] {
        ensure!(
            found == expected || (matches!(found, Err(None)) && expected.is_err()),
            "{first} gives {expected:?}, but {name} gives {found:?}, for {about:?}"
        );
    }
    Ok(routes.len() - 1)
}

macro_rules! check_format {
    ($krate:ident, $options:expr, $value:ident, $hint:ident, $tally:ident) => {{
        fn reads<T: DeserializeOwned + PartialEq + Debug>(
            options: &$krate::Options,
            bytes: &[u8],
        ) -> Result<usize> {
            let by_deserializer = options.deserializer(bytes).and_then(|mut deserializer| {
                let value = T::deserialize(&mut deserializer)?;
                deserializer.end().map(|()| value)
            });
            let mut deserializer = options.deserializer(bytes)?;
            let mut erased = <dyn erased_serde::Deserializer>::erase(&mut deserializer);
            let decoded = options.decode(bytes)?;
            let routes = [
                ("from_slice", outcome(options.from_slice::<T>(bytes))),
                ("the Deserializer", outcome(by_deserializer)),
                ("a View", outcome(options.view(bytes)?.deserialize())),
                ("from_value", outcome(options.from_value(&decoded))),
                ("erased_serde", erased_serde::deserialize(&mut erased).map_err(|_| None)),
            ];
            compare(&routes, &(stringify!($krate), decoded.to_typed_json(), HINT.get()))
        }

        let options = $options;
        let by_value = options.to_value(&$value).and_then(|value| options.encode(&value));
        let mut serializer = options.writer_serializer(Vec::new());
        let by_serializer = $value.serialize(&mut serializer).and_then(|()| serializer.finish());
        let erased: &dyn erased_serde::Serialize = &$value;
        let routes = [
            ("to_vec", outcome(options.to_vec(&$value))),
            ("to_value and encode", outcome(by_value)),
            ("the Serializer", outcome(by_serializer)),
            ("erased_serde", options.to_vec(erased).map_err(|_| None)),
        ];
        $tally.writes += compare(&routes, &(stringify!($krate), &$value))?;
        if let Ok(bytes) = &routes[0].1 {
            $tally.written += 1;
            HINT.set($hint);
            $tally.reads += reads::<Value>(&options, bytes)?;
            $tally.reads += reads::<Between<Caught>>(&options, bytes)?;
            let read = options.from_slice::<Between<Caught>>(bytes);
            ensure!(
                match &read {
                    Ok(read) => (read.a, read.c) == (1, 2),
                    Err(error) => matches!(error.kind(), ErrorKind::Limit(_)),
                },
                "a caught error gives {read:?} in {}, for {:?}",
                stringify!($krate),
                $value
            );
        }
    }};
}

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let mut data = Unstructured::new(data);
    let (bits, hint): (u8, Hint) = (data.arbitrary()?, *data.choose(&HINTS)?);
    let on = |bit: u32| bits >> bit & 1 == 1;
    let value = Between { a: 1, b: Shape::arbitrary(&mut data, 4)?, c: 2 };
    macro_rules! check_formats {
        ($($krate:ident: $options:expr,)*) => {run.parts(&[$(&|| {
            let mut tally = Tally::default();
            let options = $options.lossy(on(0)).strict_types(on(1) && on(2));
            let options = if on(3) && on(4) { options.human_readable(on(5)) } else { options };
            check_format!($krate, options, value, hint, tally);
            tally.finish(run)
        }),*])};
    }
    check_formats! {
        sqlite_jsonb: sqlite_jsonb::Options::new(),
        bson_spec: bson_spec::Options::new(),
        smile_codec: smile_codec::Options::new().shared_values(on(6)),
        fj2_jsonb: if on(7) { fj2_jsonb::Options::dubbo() } else { fj2_jsonb::Options::new() },
        ydb_binaryjson: ydb_binaryjson::Options::new(),
    }
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    let mut random = fastrand::Rng::with_seed(1);
    Ok((0..300)
        .map(|len| std::iter::repeat_with(|| random.u8(..)).take(8 + len).collect())
        .collect())
}
