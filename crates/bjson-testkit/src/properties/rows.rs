//! In row mode, each input row produces one output line, the same line that it would produce on
//! its own.
//!
//! The input seeds a column of blobs, text, nulls and bad rows, in one of the styles that
//! database shells print.

use super::Run;
use crate::FORMATS;
use anyhow::{Result, ensure};
use bjson::{Edit, Format, Operation, Options, Path, TextEncoding};
use fastrand::Rng;

const VALUES: [&str; 4] =
    [r#"{"a":1}"#, r#"{"a":"it's \"x\"\ny"}"#, r#"{"A":[1,2]}"#, r#"{"a":{"a":true}}"#];

/// A value as it is stored, and its format.
type Stored = (Vec<u8>, Format);

/// Generates the text of a row, and its value if the row is valid.
fn row(blobs: Option<Format>, is_csv: bool, random: &mut Rng) -> Result<(String, Option<Stored>)> {
    let json = VALUES[random.usize(..VALUES.len())];
    let sql = |text: &str| format!("'{}'", text.replace('\'', "''"));
    let (text, value) = match (random.u8(..7), blobs) {
        (0, _) => return Ok((["", "NULL", "\\N"][random.usize(..3)].into(), None)),
        (1, _) => return Ok((["X'zz'", "{\"a\":", "{} {}"][random.usize(..3)].into(), None)),
        (2, _) => (sql(json), (json.into(), Format::Json)),
        (3, _) => (sql(&json.replacen('{', "{\n  ", 1)), (json.into(), Format::Json)),
        (_, None) => (json.into(), (json.into(), Format::Json)),
        (_, Some(format)) => {
            let blob = bjson::convert(json.as_bytes(), Format::Json, format)?;
            (format!("X'{}'", hex::encode(&blob)), (blob, format))
        }
    };
    Ok((if is_csv { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }, Some(value)))
}

fn output_of(
    input: &[u8],
    from: Format,
    options: &Options,
    operation: &Operation,
    to: Format,
) -> Result<String> {
    let mut out = Vec::new();
    let mut output = options.output(to, &mut out);
    options.open(input, Some(from))?.keep_going(|_| {}).run(operation, &mut output)?;
    output.finish()?;
    Ok(String::from_utf8(out)?)
}

/// Checks one column under each operation.
///
/// # Errors
/// If a row does not produce the expected line.
pub fn compare(data: &[u8], run: &Run) -> Result<()> {
    let mut random = super::random_from(data);
    let blobs = FORMATS.get(random.usize(..=FORMATS.len())).copied();
    let is_csv = blobs.is_some() && random.bool();
    let rows = (0..random.usize(1..8)).map(|_| row(blobs, is_csv, &mut random));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    let line_break = if random.bool() { "\n" } else { "\r\n" };
    let column: String = rows.iter().map(|(text, _)| format!("{text}{line_break}")).collect();
    let target = FORMATS[random.usize(..FORMATS.len())];
    let path = || Path::parse("$.a");
    for (operation, to, options) in run.among([
        (Operation::convert(), Format::Json, Options::new()),
        (Operation::convert(), target, Options::new().out_hex(true)),
        (Operation::get(path()?), Format::Json, Options::new()),
        (Operation::get(path()?), Format::Json, Options::new().raw(true)),
        (Operation::edit(Edit::set(path()?, "5")), Format::Json, Options::new()),
    ]) {
        let of_column = options.clone().rows(true).text_encoding(blobs.map(|_| TextEncoding::Hex));
        let lines = output_of(
            column.as_bytes(),
            blobs.unwrap_or(Format::Json),
            &of_column,
            &operation,
            to,
        )?;
        ensure!(
            lines.lines().count() == rows.len(),
            "{column:?} gives {lines:?} for {operation:?}"
        );
        for (line, (text, stored)) in lines.lines().zip(&rows) {
            let alone = match stored {
                Some((bytes, format)) => output_of(bytes, *format, &options, &operation, to)?,
                None => String::new(),
            };
            let alone = alone.trim_end();
            // A raw string with a line break is printed as JSON in a row.
            let expected =
                if alone.contains('\n') { serde_json::to_string(alone)? } else { alone.into() };
            ensure!(line == expected, "{text:?} gives {line:?}, not {alone:?}, in {column:?}");
            run.count(1);
        }
    }
    Ok(())
}
