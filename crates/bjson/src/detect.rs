//! Finding the format, by validating the input as each.

use crate::format::{WithFramer, list};
use crate::input::Reader;
use crate::{Error, ErrorKind, Format, Input, Limit, Options, Result, Spelling, encoding};
use bjson_api::{Describe, Framer};
use std::io::{self, Read};

/// Input up to this size is validated whole. Of a longer stream only the start is.
const FIRST_SAMPLE: usize = 1 << 20;
/// No format reads this far into a stream of another by chance.
const CONVINCING: u64 = 64;
/// The most zeros with which a document that is cut off is filled up, to see how far it makes sense.
const MOST_PADDING: usize = 1 << 24;

/// A format, and whether in its form for streams although the options do not ask for that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Found {
    pub(crate) format: Format,
    pub(crate) streaming: bool,
}

/// Why no format was found.
pub(crate) struct Undetected {
    pub(crate) likeliest: Option<Found>,
    pub(crate) error: Error,
}

impl Undetected {
    fn new(option: &'static str, cause: String) -> Self {
        Self { likeliest: None, error: Error::new(ErrorKind::Invalid, cause).needing(option) }
    }
}

/// The format of `reader`, and a reader of the same bytes.
pub(crate) fn detect<'a>(
    mut reader: Reader<'a>,
    options: &Options,
) -> Result<(Result<Found, Undetected>, Reader<'a>)> {
    let options =
        &options.clone().single(false).split(false).join(false).pretty(false).out_hex(false);
    let (mut sample, mut due, most) =
        (Vec::new(), FIRST_SAMPLE, options.limits.document.saturating_add(1));
    loop {
        let more = due - sample.len();
        sample.reserve_exact(more);
        if reader.by_ref().take(more as u64).read_to_end(&mut sample)? < more {
            return Ok((judge(&sample, options), Box::new(io::Cursor::new(sample))));
        }
        let streams = candidates(&sample, options)
            .filter(|found| found.streaming || found.format.traits(options).holds_many);
        let reached = streams.map(|found| (found, reach(&check(found, &sample, options), &sample)));
        if let Some((found, _)) = first_best(reached).filter(|&(_, reach)| reach >= CONVINCING) {
            return Ok((Ok(found), Box::new(io::Cursor::new(sample).chain(reader))));
        } else if due >= most {
            return Err(Limit::Document.passed().at(options.limits.document));
        }
        due = due.saturating_mul(2).min(most);
    }
}

fn candidates(bytes: &[u8], options: &Options) -> impl Iterator<Item = Found> {
    let formats = Format::ALL.iter().copied().filter(|&format| match format {
        Format::TypedJson => false,
        // It would match much by chance, above all since it ignores whatever follows a NUL.
        Format::Json5 => {
            matches!(first_character(bytes, options), Some(b'[' | b'{' | b'/'))
                && !text(bytes, options).any(|byte| byte == 0)
        }
        _ => true,
    });
    formats.flat_map(|format| {
        let traits = format.traits(options);
        let streaming = (traits.can_hold_many && !traits.holds_many).then_some(true);
        [false].into_iter().chain(streaming).map(move |streaming| Found { format, streaming })
    })
}

fn check(found: Found, bytes: &[u8], options: &Options) -> Result<u64> {
    Input::known(bytes, found, options.clone()).validate()
}

/// How many bytes made sense.
fn reach(checked: &Result<u64>, bytes: &[u8]) -> u64 {
    checked.as_ref().map_or_else(|error| error.offset().unwrap_or(0), |_| bytes.len() as u64)
}

fn first_best<T, K: Ord + Copy>(scored: impl Iterator<Item = (T, K)>) -> Option<(T, K)> {
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

/// As much of `bytes` as is text, in UTF-8.
fn text(bytes: &[u8], options: &Options) -> impl Iterator<Item = u8> {
    let text = encoding::to_utf8(Box::new(bytes), options.encoding);
    text.into_iter().flat_map(|text| io::BufReader::new(text).bytes().map_while(|byte| byte.ok()))
}

fn first_character(bytes: &[u8], options: &Options) -> Option<u8> {
    text(bytes, options).find(|byte| !b" \t\r\n\xef\xbb\xbf".contains(byte))
}

fn judge(bytes: &[u8], options: &Options) -> Result<Found, Undetected> {
    if bytes.is_empty() {
        return Err(Undetected::new("from", "the input is empty, so it has no format".into()));
    }
    let (mut valid, mut failed) = (Vec::<Found>::new(), Vec::new());
    let is_container = matches!(first_character(bytes, options), Some(b'[' | b'{'));
    for found in candidates(bytes, options) {
        match check(found, bytes, options) {
            Ok(_) if found.format == Format::Json && is_container => return Ok(found),
            Ok(0) if found.format.is_text() => {}
            Ok(_) => valid.push(found),
            Err(error) => failed.push((found, error)),
        }
    }
    if valid.is_empty() {
        Err(explain(bytes, failed, is_container, options))
    } else {
        choose(bytes, &valid, options)
    }
}

/// Picks among formats in which the input is valid.
fn choose(bytes: &[u8], valid: &[Found], options: &Options) -> Result<Found, Undetected> {
    let named: Vec<Found> =
        valid.iter().copied().filter(|found| is_named(*found, options)).collect();
    let tied = if named.is_empty() { valid } else { &named };
    let reading = |&found: &Found| {
        let mut json = Vec::new();
        Input::known(bytes, found, options.clone().lossy(false))
            .convert(Format::Json, &mut json)
            .ok()
            .map(|_| json)
    };
    if tied.windows(2).all(|pair| reading(&pair[0]) == reading(&pair[1])) {
        return Ok(tied[0]);
    }
    let names = list(&tied.iter().map(|found| found.format).collect::<Vec<_>>());
    Err(Undetected::new(
        "from",
        format!("the input is valid in several formats, which read it differently: {names}"),
    ))
}

fn is_named(found: Found, options: &Options) -> bool {
    Format::with_extension(&options.extension).any(|format| format == found.format)
}

/// Says what is likeliest to be wrong with input that is valid in no format.
fn explain(
    bytes: &[u8],
    failed: Vec<(Found, Error)>,
    is_container: bool,
    options: &Options,
) -> Undetected {
    let spells = |spelling: &Spelling| {
        options.spelling.is_none() && spelling.decode(bytes).is_ok_and(|bytes| !bytes.is_empty())
    };
    let is_quoted_text = bytes.starts_with(b"\"") && !bytes.windows(2).any(|pair| pair == b"\\x");
    if let Some(spelling) =
        [Spelling::Hex, Spelling::Base64].into_iter().find(spells).filter(|_| !is_quoted_text)
    {
        let name = spelling.name();
        return Undetected::new(
            name,
            format!("the input is in no known format, but looks like {name}"),
        );
    }
    let scored = failed.into_iter().map(|(found, error)| {
        let padded = found.format.with_framer(options, found.streaming, Padded(bytes));
        // A number with too many digits is refused at its start, however far it would have made sense.
        let is_huge = error.kind() == ErrorKind::Limit(Limit::Digits)
            && bytes.len() > options.limits.big_bytes();
        let failure = Err(error);
        let reach = padded.map_or_else(
            || reach(&failure, bytes),
            |whole| reach(&check(found, &whole, options), bytes),
        );
        // The bytes of broken JSON are often a fastjson2 string, with more bytes after it.
        let is_broken_json = found.format.is_text()
            && is_container
            && (reach > 1 || bytes.is_ascii() && !bytes.contains(&0));
        (
            (found, failure),
            (is_broken_json, is_huge, reach.min(bytes.len() as u64), is_named(found, options)),
        )
    });
    let Some(((found, Err(error)), _)) = first_best(scored) else {
        return Undetected::new("from", "the input is in no known format".into());
    };
    let option = error.option().unwrap_or("from");
    let error = error.after("the input is valid in no format; the likeliest is ").needing(option);
    Undetected { likeliest: Some(found), error }
}

/// A document that is cut off, filled up with zeros to the length that it claims.
pub(crate) fn padded<'de, R: Describe<'de>>(bytes: &[u8]) -> Option<Vec<u8>> {
    let missing = R::claimed_len(bytes)?
        .checked_sub(bytes.len())
        .filter(|missing| (1..=MOST_PADDING).contains(missing))?;
    Some([bytes, &vec![0; missing]].concat())
}

struct Padded<'a>(&'a [u8]);

impl WithFramer for Padded<'_> {
    type Out = Option<Vec<u8>>;

    fn call<F: Framer>(self, _: F) -> Self::Out {
        padded::<F::Reader<'_>>(self.0)
    }
}
