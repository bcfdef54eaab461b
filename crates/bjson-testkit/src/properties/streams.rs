//! A stream yields the same documents and errors for any chunk size, and agrees
//! with the single-document entry points.

use super::Run;
use crate::{Switches, corpus};
use anyhow::{Result, ensure};
use bjson::{Format, Limits};
use std::io::{self, Read};

const STREAMS: [Format; 5] =
    [Format::Json, Format::Json5, Format::Bson, Format::Smile, Format::Fj2];

/// A reader that returns at most the given number of bytes at a time.
pub(super) struct Trickle<'a>(pub(super) &'a [u8], pub(super) usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

/// The first byte selects the chunk size.
pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let Some((&size, bytes)) = data.split_first() else { return Ok(()) };
    let limits = Limits::new().with_expansion(1 << 16).with_digits(400);
    let switches =
        Switches { length_prefix: true, header: size % 2 == 0, limits, ..Switches::default() };
    for format in run.among(STREAMS) {
        let [whole, pieces] = [usize::MAX, usize::from(size / 2) + 1].map(|size| {
            let mut json = Vec::new();
            let done = switches
                .bjson()
                .open(Trickle(bytes, size), Some(format))
                .and_then(|input| input.convert(Format::TypedJson, &mut json));
            (
                String::from_utf8_lossy(&json).into_owned(),
                done.map(|summary| summary.documents).map_err(|error| error.document()),
            )
        });
        ensure!(whole == pieces, "{format} gives {whole:?} at once, but {pieces:?} in pieces");
        run.count(whole.0.lines().count());
        let opened = switches.bjson().open(bytes, Some(format));
        if !format.is_text() && opened.is_ok_and(|input| input.envelopes().is_empty()) {
            let alone = switches.api(format).to_typed_json(bytes).ok().map(|json| json + "\n");
            ensure!(
                alone == (whole.1 == Ok(1)).then(|| whole.0.clone()),
                "{format} gives {alone:?} alone, but {whole:?} as a stream"
            );
        }
    }
    Ok(())
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    let mut streams: Vec<Vec<u8>> = corpus::cases(&corpus::folder(), Format::Smile, "streams")?
        .into_iter()
        .map(|case| case.hex)
        .collect();
    let prefixed = |blob: Vec<u8>| [&(blob.len() as u32).to_be_bytes(), &blob[..]].concat();
    let parts = [
        super::blobs(&[Format::Bson, Format::Smile])?,
        super::blobs(&[Format::Fj2])?.into_iter().map(prefixed).collect(),
        super::texts()?.into_iter().map(|text| [&text[..], b"\n"].concat()).collect(),
    ];
    streams.extend(parts.concat().chunks(3).map(<[_]>::concat));
    Ok(streams
        .into_iter()
        .zip((0..8).cycle())
        .map(|(stream, size)| [vec![size], stream].concat())
        .collect())
}
