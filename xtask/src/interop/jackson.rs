//! Interop tests with Jackson's Smile module.

use super::{Tally, generate::Generator};
use crate::conformance::compare::{same_bytes, same_text};
use crate::java::Java;
use anyhow::{Context, Result};
use bjson::{Format, Value};
use bjson_testkit::{Switches, mutate};
use fastrand::Rng;

pub fn case(java: &mut Java, random: &mut Rng, tally: &mut Tally) -> Result<()> {
    let [header, shared_names, shared_values, raw_binary, end_marker] =
        [(); 5].map(|()| random.bool());
    // Jackson refuses to write shared values or raw binary without a header.
    let header = header || shared_values || raw_binary;
    let switches = Switches {
        header,
        shared_names,
        shared_values,
        raw_binary,
        end_marker,
        ..Switches::default()
    };
    let words = [
        (header, "header "),
        (shared_names, "names "),
        (shared_values, "values "),
        (raw_binary, "raw "),
        (end_marker, "end"),
    ];
    let (options, words) =
        (switches.smile(), words.map(|(on, word)| if on { word } else { "" }).concat());
    let mut make = Generator { random, format: Format::Smile };

    let roots: Vec<Value> = (0..make.random.usize(1..3))
        .map(|_| if make.one_in(5) { make.value(1) } else { make.document() })
        .collect();
    let mut writer = options.stream_writer(Vec::new());
    roots.iter().try_for_each(|root| writer.encode(root))?;
    let (bytes, roots) = (writer.finish()?, Value::from(roots));
    same_bytes(
        "what Jackson writes",
        &java.ask("smile-write", &words, roots.to_typed_json().as_bytes())?,
        &bytes,
    )?;
    tally.agree("the bytes are equal");
    let read = |bytes: &[u8]| options.documents(bytes).decode().collect::<bjson::Result<Value>>();
    let ours = read(&bytes)?;
    same_text("what we read", &roots.to_string(), &ours.to_string())?;
    same_value(&java.ask("smile-read", &words, &bytes)?, &ours)?;
    tally.agree("each reads what the other writes");

    let json = make.json();
    same_bytes(
        "Jackson's copy of JSON",
        &java.ask("smile-from-json", &words, json.as_bytes())?,
        &options.from_json(&json)?,
    )?;
    tally.agree("JSON gives equal bytes");

    for _ in 0..3 {
        let damaged = mutate(&bytes, random);
        let Ok(ours) = read(&damaged) else { continue };
        let same =
            java.ask("smile-read", &words, &damaged).and_then(|theirs| same_value(&theirs, &ours));
        let excuse = same.map(|()| None).or_else(|error| {
            excuse(java, &words, &damaged, &ours, &switches)?.map(Some).ok_or(error)
        });
        tally.count(
            "Jackson reads damaged bytes that we accept",
            excuse.with_context(|| format!("{words}, {:.800}", hex::encode(&damaged)))?,
        );
    }
    Ok(())
}

/// Compares what Java read with our value, including the type of every number.
pub fn same_value(theirs: &[u8], ours: &Value) -> Result<()> {
    let theirs = Value::from_typed_json(std::str::from_utf8(theirs)?)?;
    same_text("what Java reads", &theirs.to_typed_json(), &ours.to_typed_json())
}

/// Checks whether the documented difference explains a mismatch, by removing it from the
/// bytes and running Jackson again.
fn excuse(
    java: &mut Java,
    words: &str,
    bytes: &[u8],
    ours: &Value,
    switches: &Switches,
) -> Result<Option<&'static str>> {
    let mut dump = Vec::new();
    switches.bjson().open(bytes, Some(Format::Smile))?.inspect(&mut dump)?;
    let dump = String::from_utf8(dump)?;
    let starts: Vec<usize> =
        dump.lines().map(|row| usize::from_str_radix(&row[..8], 16)).collect::<Result<_, _>>()?;
    let mut cleared = bytes.to_vec();
    for (index, row) in dump.lines().enumerate() {
        let end = starts.get(index + 1).copied().unwrap_or(bytes.len());
        let (token, after) = (bytes[starts[index]], &bytes[starts[index] + 1..end]);
        let vints = match token {
            0x26 | 0xe8 if row.contains("BigInteger") || row.contains("7-bit") => 1,
            0x2a if row.contains("BigDecimal") => 2,
            _ => continue,
        };
        // The last VInt is followed by groups of eight bytes, and then by one more byte
        // than there are bits left over.
        let groups =
            after.splitn(vints + 1, |byte| byte & 0x80 != 0).last().map_or(0, <[u8]>::len) % 8;
        if groups > 0 {
            cleared[end - 1] &= (1 << (groups - 1)) - 1;
        }
    }
    let agrees = cleared != bytes
        && java
            .ask("smile-read", words, &cleared)
            .and_then(|theirs| same_value(&theirs, ours))
            .is_ok();
    Ok(agrees.then_some("Jackson adds the spare bits of 7-bit data into the value"))
}
