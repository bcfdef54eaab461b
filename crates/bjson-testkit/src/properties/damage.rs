//! Skipping damage yields every document before it, and nothing that was not stored.
//!
//! The input seeds a stream of known documents and the damage that is done to it. Damage can also
//! change a document but leave it valid. No reader can detect that, so the result for the damaged
//! document may differ from what was stored, but it must be the whole document and not a
//! fragment.

use super::Run;
use anyhow::{Result, ensure};
use bjson::{Format, Options, Value};
use fastrand::Rng;
use flate2::{Compression, write::GzEncoder};
use std::io::Write;

/// How many times each guarantee has been checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Comparisons {
    /// The number of documents before the damage that were recovered.
    pub before: u64,
    /// The number of documents after the damage that were recovered unchanged.
    pub after: u64,
    /// The number of documents that were recovered from truncated compressed input.
    pub before_cut: u64,
    /// The number of documents that were recovered after leading garbage, with no format
    /// specified.
    pub after_bad_start: u64,
}

const DOCUMENTS: usize = 6;

/// Generates a document that starts with `id` and ends with `last`, so that a fragment can be
/// distinguished from the whole.
fn document(id: usize, random: &mut Rng) -> String {
    let members = [
        r#""text":"a, {b} [c]""#,
        r#""addr":{"zip":7,"geo":{"x":1.5}}"#,
        r#""list":[{"n":1},{"n":2},[3,4],"five"]"#,
        r#""empty":{}"#,
        r#""debit":300"#,
        r#""credit":"größe""#,
    ];
    let chosen: String =
        members.iter().filter(|_| random.bool()).map(|member| format!("{member},")).collect();
    format!(r#"{{"id":{id},{chosen}"last":{{"of":{id}}}}}"#)
}

fn forms() -> [(Format, Options); 7] {
    let smile = |switches| (Format::Smile, Options::new().smile(switches));
    [
        (Format::Json, Options::new()),
        (Format::Json, Options::new().pretty(true)),
        (Format::Bson, Options::new()),
        (Format::Fj2, Options::new().fj2(fj2_jsonb::Options::new().length_prefix(true))),
        smile(smile_codec::Options::new()),
        smile(smile_codec::Options::new().shared_values(true)),
        smile(smile_codec::Options::new().separate(true)),
    ]
}

/// Returns the recovered documents as lines of JSON, and whether any damage was reported.
fn salvage(bytes: &[u8], format: Option<Format>, options: &Options) -> Result<(Vec<String>, bool)> {
    let mut json = Vec::new();
    let input = options.clone().pretty(false).open(bytes, format)?;
    let summary = input.keep_going(|_| {}).convert(Format::Json, &mut json)?;
    Ok((String::from_utf8(json)?.lines().map(Into::into).collect(), summary.bad > 0))
}

/// Checks one stream in each form, and adds to `counts`.
///
/// # Errors
/// If a guarantee is violated.
pub fn compare(data: &[u8], run: &Run, counts: &mut Comparisons) -> Result<()> {
    let mut random = super::random_from(data);
    let stored: Vec<String> = (0..DOCUMENTS).map(|id| document(id, &mut random)).collect();
    // Each case has its own generator, so that it is the same whether or not the others run.
    let forms = forms().map(|form| (form, [(); 3].map(|()| random.fork())));
    for ((format, options), generators) in run.among(forms) {
        let encode = |count: usize| {
            options.convert(stored[..count].join("\n").as_bytes(), Format::Json, format)
        };
        let ends = (1..=DOCUMENTS).map(|count| Ok(encode(count)?.len()));
        let ends = ends.collect::<Result<Vec<usize>>>()?;
        let stream = Stream { stored: &stored, bytes: encode(DOCUMENTS)?, ends, format, options };
        let checks = [Stream::check_damage, Stream::check_cut_compression, Stream::check_bad_start];
        for (check, mut random) in run.among(checks.into_iter().zip(generators)) {
            check(&stream, &mut random, counts)?;
        }
    }
    Ok(())
}

struct Stream<'a> {
    stored: &'a [String],
    bytes: Vec<u8>,
    /// Where each document ends.
    ends: Vec<usize>,
    format: Format,
    options: Options,
}

impl Stream<'_> {
    fn check_damage(&self, random: &mut Rng, counts: &mut Comparisons) -> Result<()> {
        let Self { stored, format, .. } = *self;
        let mut bytes = self.bytes.clone();
        let at = random.usize(..bytes.len());
        let damaged = self.ends.partition_point(|&end| end <= at);
        match random.u8(..4) {
            0 => bytes[at] ^= 1 << random.u8(..8),
            1 => drop(bytes.remove(at)),
            2 => drop(bytes.drain(at..self.ends[damaged] - usize::from(format.is_text()))),
            _ => bytes.truncate(at),
        }
        let (found, is_reported) = salvage(&bytes, Some(format), &self.options)?;
        let context =
            || format!("{format} damaged at {at}, {}, gives {found:#?}", hex::encode(&bytes));
        ensure!(found.starts_with(&stored[..damaged]), "a document is lost: {}", context());
        counts.before += damaged as u64;
        // If the stream is still valid, the damage cannot be detected.
        if !is_reported {
            return Ok(());
        }
        for (index, line) in found.iter().enumerate().skip(damaged) {
            if stored[damaged..].contains(line) {
                counts.after += 1;
                continue;
            }
            // In Smile, a document that is changed but valid also changes the keys of later ones.
            let is_changed_whole = (index == damaged || !stored.contains(&found[damaged]))
                && is_like_a_root(&line.parse()?);
            ensure!(is_changed_whole, "{line} was never stored: {}", context());
        }
        Ok(())
    }

    /// The compressor is flushed after some document, so all the documents up to that one can be
    /// recovered if the stream is truncated later.
    fn check_cut_compression(&self, random: &mut Rng, counts: &mut Comparisons) -> Result<()> {
        let whole = random.usize(1..DOCUMENTS);
        let (first, rest) = self.bytes.split_at(self.ends[whole - 1]);
        let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
        gzip.write_all(first)?;
        gzip.flush()?;
        let flushed = gzip.get_ref().len();
        gzip.write_all(rest)?;
        let mut bytes = gzip.finish()?;
        bytes.truncate(random.usize(flushed..bytes.len()));
        let (found, is_reported) = salvage(&bytes, None, &self.options)?;
        ensure!(
            is_reported && found.len() >= whole && self.stored.starts_with(&found),
            "{} in {} gives {found:#?}",
            self.format,
            hex::encode(bytes)
        );
        counts.before_cut += whole as u64;
        Ok(())
    }

    fn check_bad_start(&self, random: &mut Rng, counts: &mut Comparisons) -> Result<()> {
        let banners = ["Connected to db\n", "[INFO] 2 files\n", "200 OK\n", "\"x\": 1}\n"];
        let bytes = [banners[random.usize(..banners.len())].as_bytes(), &self.bytes].concat();
        let (found, is_reported) = salvage(&bytes, None, &Options::new())?;
        ensure!(is_reported && found == self.stored, "{} gives {found:#?}", hex::encode(bytes));
        counts.after_bad_start += DOCUMENTS as u64;
        Ok(())
    }
}

/// Returns true if a value has the first or last member of a stored document at its root. A
/// single change can corrupt only one of them, and no nested value has either.
fn is_like_a_root(value: &Value) -> bool {
    value["id"].as_i64().is_some() && value.as_object().is_some_and(|members| members.len() > 1)
        || value["last"]["of"].as_i64().is_some()
}
