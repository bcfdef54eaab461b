//! With any options, a value either survives a round trip through each format
//! and each pair of formats, or is rejected as a loss. If losses are allowed,
//! the value is written and the losses are reported.

use crate::{FORMATS, Switches, as_converted, is_kept_by};
use anyhow::{Context, Result, bail, ensure};
use arbitrary::Unstructured;
use bjson::{ErrorKind, Format, Losses, Value};

pub(super) fn check(data: &[u8]) -> Result<()> {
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

    let typed = value.to_typed_json();
    ensure!(Value::from_typed_json(&typed)?.to_typed_json() == typed, "{typed} changes when read");
    ensure!(
        bjson_value::to_value(&value)? == value
            && bjson_value::from_value::<Value>(&value)? == value,
        "serde changes {typed}"
    );
    for from in FORMATS {
        let lossy = switches.lossy().api(from);
        ensure!(
            lossy.serialize(&value)? == lossy.encode(&value)?,
            "to_vec and encode differ in {from} on {typed}"
        );
        let stored = store(&value, from, &switches, |switches, out| {
            switches.api(from).append_value(&value, out)
        });
        if let Some((bytes, read)) = stored.with_context(|| format!("{typed} in {from}"))? {
            let convert = |switches: &Switches, out: &mut Vec<u8>| {
                Ok(switches.bjson().open(&*bytes, Some(from))?.convert(to, out)?.losses)
            };
            store(&as_converted(from, read), to, &switches, convert)
                .with_context(|| format!("{typed} from {from} to {to}"))?;
        }
    }
    Ok(())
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
