//! With any options, a value either survives a round trip through each format
//! and each pair of formats, or is rejected as a loss. If losses are allowed,
//! the value is written and the losses are reported.

use super::Run;
use crate::{FORMATS, Switches, as_converted, is_kept_by};
use anyhow::{Context, Result, bail, ensure};
use arbitrary::Unstructured;
use bjson::{ErrorKind, Format, Losses, Value};

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let mut data = Unstructured::new(data);
    let (bits, to): (u16, Format) = (data.arbitrary()?, *data.choose(&FORMATS)?);
    let on = |bit: u32| bits >> bit & 1 == 1;
    let switches = Switches {
        header: on(0) || on(1) || on(2),
        shared_values: on(1),
        raw_binary: on(2),
        shared_names: on(3),
        end_marker: on(4),
        symbol_table: on(5).then(|| vec!["a".into(), "é".into()]),
        names_as_symbols: on(6),
        length_prefix: on(7),
        allow_inf: on(8),
        ..Switches::default()
    };
    let value: Value = data.arbitrary()?;
    let value = if on(9) { value } else { Value::from_iter([("v", value)]) };

    for from in run.among(FORMATS.map(Some).into_iter().chain([None])) {
        match from {
            Some(from) => check_format(&value, from, to, &switches, run)
                .with_context(|| format!("{} in {from}", value.to_typed_json()))?,
            None => check_without_format(&value, run)?,
        }
    }
    Ok(())
}

fn check_without_format(value: &Value, run: &Run) -> Result<()> {
    run.parts(&[
        &|| {
            let typed = value.to_typed_json();
            let again = Value::from_typed_json(&typed)?.to_typed_json();
            ensure!(again == typed, "{typed} changes when read");
            Ok(())
        },
        &|| {
            let copies = [bjson_value::to_value(value)?, bjson_value::from_value(value)?];
            ensure!(copies.iter().all(|copy| copy == value), "serde changes {value:?}");
            Ok(())
        },
    ])
}

fn check_format(
    value: &Value,
    from: Format,
    to: Format,
    switches: &Switches,
    run: &Run,
) -> Result<()> {
    let by_serde = || {
        let lossy = switches.lossy().api(from);
        ensure!(lossy.serialize(value)? == lossy.encode(value)?, "to_vec and encode differ");
        Ok(())
    };
    let through_both = || {
        let append =
            |switches: &Switches, out: &mut Vec<u8>| switches.api(from).append_value(value, out);
        if let Some((bytes, read)) = store(value, from, switches, append)? {
            let convert = |switches: &Switches, out: &mut Vec<u8>| {
                Ok(switches.bjson().open(&*bytes, Some(from))?.convert(to, out)?.losses)
            };
            store(&as_converted(from, read), to, switches, convert)
                .with_context(|| format!("converted to {to}"))?;
            run.count(1);
        }
        Ok(())
    };
    run.parts(&[&by_serde, &through_both])
}

fn store(
    value: &Value,
    format: Format,
    switches: &Switches,
    write: impl Fn(&Switches, &mut Vec<u8>) -> bjson::Result<Losses>,
) -> Result<Option<(Vec<u8>, Value)>> {
    let (mut strict, mut lossy) = (Vec::new(), Vec::new());
    let (written, losses) = (write(switches, &mut strict), write(&switches.lossy(), &mut lossy)?);
    let read = switches.api(format).decode(&lossy)?;
    match (written.map_err(|error| (error.kind(), error.path())), losses.iter().next()) {
        (Ok(_), None) => {
            ensure!(
                strict == lossy && is_kept_by(format, value, &read),
                "it is read back as {}",
                read.to_typed_json()
            );
            Ok(Some((strict, read)))
        }
        (Err((kind, _)), Some(first))
            if kind == ErrorKind::Loss(first.loss()) && strict.is_empty() =>
        {
            Ok(None)
        }
        (written, first) => bail!("strictly it gives {written:?}, but the first loss is {first:?}"),
    }
}
