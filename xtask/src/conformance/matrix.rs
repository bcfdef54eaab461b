//! Converts every value in the corpus through every ordered pair of formats.

use super::compare::same_text;
use super::losses::{Route, predict};
use super::report::{Report, Trip};
use anyhow::{Context, Result, bail, ensure};
use bjson::{ErrorKind, Format, Kind, Loss, Losses, Value};
use bjson_testkit::{FORMATS, Switches, corpus, is_kept_by};
use std::cell::LazyCell;
use std::path::Path;

pub fn run(folder: &Path, report: &mut Report) -> Result<()> {
    let mut values = Vec::new();
    for format in FORMATS {
        for case in corpus::cases(folder, format, "values")? {
            let name = format!("{format}/{}", case.name);
            let value = Value::from_typed_json(case.value.get()).with_context(|| name.clone())?;
            // Wrapping the value in an object lets BSON store it too, whatever
            // its type.
            if value.kind() != Kind::Object {
                values
                    .push((format!("{name}/as-member"), Value::from_iter([("v", value.clone())])));
            }
            values.push((name, value));
        }
    }
    for (name, json) in corpus::documents(folder)? {
        values.push((format!("documents/{name}"), json.parse().with_context(|| name.clone())?));
    }
    for (name, value) in &values {
        for from in FORMATS {
            let start = LazyCell::new(|| start(value, from).map_err(|error| format!("{error:#}")));
            for to in FORMATS {
                report.trip([from, to], name, || {
                    match start.as_ref().map_err(|error| anyhow::anyhow!("{error}"))? {
                        Some(stored) => trip(stored, [from, to]),
                        None => Ok(Trip::Refused),
                    }
                });
            }
        }
    }
    Ok(())
}

/// Encoded bytes, and the value that they contain.
type Stored = (Vec<u8>, Value);

fn start(value: &Value, format: Format) -> Result<Option<Stored>> {
    let predicted = predict(value, format, Route::Encode);
    store(value, format, &predicted, |switches, out| switches.api(format).append_value(value, out))
}

fn trip(stored: &Stored, [from, to]: [Format; 2]) -> Result<Trip> {
    let hop = |(bytes, value): &Stored, from: Format, to: Format| {
        store(value, to, &predict(value, to, Route::Convert), |switches, out| {
            Ok(switches.bjson().open(&**bytes, Some(from))?.convert(to, out)?.losses)
        })
    };
    let Some(there) = hop(stored, from, to).context("going there")? else {
        return Ok(Trip::Refused);
    };
    let back = hop(&there, to, from).context("coming back")?;
    Ok(back.map_or(Trip::Refused, |_| Trip::Equal))
}

/// Stores `value` in `format` by calling `write`, and checks that it reads back
/// equal. Returns `None` if it was rejected with a loss that the table
/// predicts.
fn store(
    value: &Value,
    format: Format,
    predicted: &[Loss],
    write: impl Fn(&Switches, &mut Vec<u8>) -> bjson::Result<Losses>,
) -> Result<Option<Stored>> {
    let strict = Switches::default();
    let mut bytes = Vec::new();
    match write(&strict, &mut bytes).map_err(|error| (error.kind(), error)) {
        Ok(_) => {
            ensure!(predicted.is_empty(), "{format} accepted it, but should lose {predicted:?}")
        }
        Err((ErrorKind::Loss(loss), _)) if predicted.contains(&loss) => {
            let losses = write(&strict.lossy(), &mut bytes).context("with losses allowed")?;
            let unreported =
                predicted.iter().find(|&&loss| losses.iter().all(|lost| lost.loss() != loss));
            ensure!(
                unreported.is_none(),
                "{format} should report {unreported:?}, but reports {losses:?}"
            );
            return strict.api(format).validate(&bytes).context("the stand-ins").map(|()| None);
        }
        Err((_, error)) => bail!("expected the losses {predicted:?}, got: {error}"),
    }
    let read = strict.api(format).decode(&bytes)?;
    if !is_kept_by(format, value, &read) {
        same_text(
            &format!("the value in {format}"),
            &value.to_typed_json(),
            &read.to_typed_json(),
        )?;
        bail!("the value in {format} differs, although it prints the same");
    }
    Ok(Some((bytes, bjson_testkit::as_converted(format, read))))
}
