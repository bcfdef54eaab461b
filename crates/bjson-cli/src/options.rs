//! Converts the options that every command accepts into the library's options.

use crate::args::Cli;
use crate::messages::Usage;
use anyhow::{Context, Result};
use bjson::{Format, Limits, Options, TextEncoding, fj2_jsonb, smile_codec, ydb_binaryjson};
use std::num::NonZeroUsize;
use std::path::Path;

pub fn limits(cli: &Cli) -> Limits {
    let given = &cli.limits;
    let usual = Limits::new();
    usual
        .with_depth(given.max_depth.map_or(usual.depth, |depth| depth as usize))
        .with_digits(given.max_digits.unwrap_or(usual.digits))
        .with_document(given.max_document.unwrap_or(usual.document))
        .with_expansion(given.max_expansion.unwrap_or(usual.expansion))
}

pub fn options(cli: &Cli) -> Result<Options> {
    let Cli { input, switches, .. } = cli;
    let text_encoding = match (input.hex, input.base64) {
        (true, _) => Some(TextEncoding::Hex),
        (_, true) => Some(TextEncoding::Base64),
        _ => None,
    };
    let smile = smile_codec::Options::new()
        .shared_values(switches.smile_shared_values)
        .shared_names(!switches.smile_no_shared_names)
        .raw_binary(switches.smile_raw_binary)
        .header(!switches.smile_no_header)
        .end_marker(switches.smile_end_marker)
        .separate(switches.smile_separate);
    let mut fj2 = fj2_jsonb::Options::new()
        .names_as_symbols(switches.fj2_name_symbols)
        .length_prefix(switches.fj2_length_prefix)
        .fractions_as_doubles(switches.fj2_doubles);
    if let Some(path) = &switches.fj2_symbols {
        let unusable = || Usage(format!("cannot use {} for --fj2-symbols", path.display()));
        fj2 = fj2.symbol_table(symbols(path).with_context(unusable)?);
    }
    let threads = cli.limits.threads.or_else(|| std::thread::available_parallelism().ok());
    let threads = threads.map_or(1, NonZeroUsize::get);
    crate::destination::set_threads(threads);
    Ok(Options::new()
        .limits(limits(cli))
        .threads(threads)
        .single(input.single)
        .split(input.split)
        .collection(input.collection.clone())
        .text_encoding(text_encoding)
        .rows(input.rows)
        .final_line_break(true)
        .charset(input.encoding)
        .legacy_json(input.legacy_json)
        .smile(smile)
        .fj2(fj2)
        .ydb(ydb_binaryjson::Options::new().allow_inf(switches.ydb_allow_inf)))
}

fn symbols(path: &Path) -> Result<Vec<String>> {
    let json =
        Options::new().single(true).convert(&std::fs::read(path)?, Format::Json, Format::Json)?;
    let table: bjson::Value = std::str::from_utf8(&json)?.parse()?;
    let names = table
        .as_array()
        .and_then(|names| names.iter().map(|name| name.as_str().map(Into::into)).collect());
    names.context("it is not a JSON array of strings")
}
