//! All the entry points of a format agree on any input, and whatever they accept survives
//! being rewritten.

use super::Run;
use crate::{Api, Hint, Order, Switches, equal_across_formats, sqlite};
use anyhow::{Context, Result, bail, ensure};
use bjson::{ErrorKind, Format, Limit, Limits, Path, Step, Value};
use serde::de::IgnoredAny;

pub(super) fn check(format: Format, bytes: &[u8], run: &Run) -> Result<()> {
    let symbol_table = Some(vec!["city".into(), "zip".into(), "Town".into()]);
    let roomy = Switches {
        header: false,
        allow_inf: true,
        symbol_table,
        lossy: true,
        ..Switches::default()
    };
    let api = Switches { limits: run.limits(), ..roomy.clone() }.api(format);
    let (valid, decoded, typed) =
        (api.validate(bytes), api.decode(bytes), api.to_typed_json(bytes));
    let (walked, visited, plain) =
        (api.walk(bytes), api.digest(bytes, Hint::Any), api.to_json(bytes));
    if format == Format::Sqlite {
        sqlite::check_blob(bytes)?;
    }
    ensure!(api.deserialize(bytes).ok() == decoded.clone().ok(), "from_slice and decode differ");
    for hint in run.among([Hint::Bool, Hint::I64, Hint::F64, Hint::Str, Hint::Seq, Hint::Map]) {
        match (api.digest(bytes, hint), &decoded) {
            (Ok(_), Err(error)) => {
                bail!("only the fast path for {hint:?} misses this error: {error}")
            }
            (asked, Ok(value)) if is_plain(value) => ensure!(
                asked.as_ref().ok() == visited.as_ref().ok(),
                "requesting {hint:?} changes what serde receives: {asked:?}"
            ),
            _ => {}
        }
    }
    if decoded.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit(Limit::Expansion)) {
        // Validating does not count expansion, so it may well succeed.
        return Ok(());
    }
    let Ok(value) = decoded else {
        ensure!(
            valid.is_err() && typed.is_err() && plain.is_err() && visited.is_err(),
            "only decoding fails: {decoded:?}"
        );
        // A view checks only what it reads, so all that matters here is that it returns.
        let _ = ["$[1][#-1]", "$.a.v"]
            .map(|path| path.parse().and_then(|path| api.lookup(bytes, &path)));
        return Ok(());
    };
    // In SQLite, validation may stop earlier, at an error that reading tolerates.
    let fault = if format == Format::Sqlite { sqlite_jsonb::repair(bytes).err() } else { None };
    if valid.as_ref().err().into_iter().chain(&fault).any(|error| error.is_invalid_text()) {
        let strict = Switches { lossy: false, ..roomy }.api(format);
        ensure!(strict.decode(bytes).is_err(), "bad text is read although no loss is allowed");
        return Ok(());
    } else if let Err(error) = valid {
        ensure!(format == Format::Sqlite, "only validation fails: {error}");
        sqlite::check_invalid_but_readable(bytes)?;
    }
    if let Err(error) = visited {
        ensure!(
            matches!(error.kind(), ErrorKind::Limit(_))
                || error.message().contains("the reference"),
            "only serde fails: {error}"
        );
    }
    if format == Format::Fj2 {
        references_lead_to_the_same_values(&value, api.deserialize_json(bytes))?;
    }
    match walked {
        Ok(kinds) => ensure!(
            all_values(&crate::as_converted(format, value.clone()))
                .map(Value::kind)
                .eq(kinds.iter().copied()),
            "the view finds {kinds:?}"
        ),
        Err(error) => {
            ensure!(matches!(error.kind(), ErrorKind::Limit(_)), "only the view fails: {error}")
        }
    }
    look_up(&*api, format, bytes, &value)?;
    serde_json::from_str::<IgnoredAny>(&plain?).context("to_json")?;

    let api = roomy.api(format);
    let rewritten = api.encode(&value)?;
    let reread = api.decode(&rewritten)?;
    ensure!(
        equal_across_formats(&value, &reread, Order::Kept),
        "{value:?} is rewritten as {reread:?}"
    );
    ensure!(api.encode(&reread)? == rewritten, "a second rewrite changes the bytes");
    let through_text = api.decode(&api.from_typed_json(&typed?)?)?;
    ensure!(
        equal_across_formats(&value, &through_text, Order::Kept),
        "{value:?} comes back from text as {through_text:?}"
    );
    run.count(1);
    Ok(())
}

/// Iterates over the root and all its descendants, in document order.
fn all_values(root: &Value) -> impl Iterator<Item = &Value> {
    let mut waiting = vec![root];
    std::iter::from_fn(move || {
        let value = waiting.pop()?;
        match value.untyped() {
            Value::Array(items) => waiting.extend(items.iter().rev()),
            Value::Object(members) => waiting.extend(members.iter().rev().map(|(_, value)| value)),
            Value::Map(pairs) => waiting.extend(pairs.iter().rev().map(|(_, value)| value)),
            _ => {}
        }
        Some(value)
    })
}

/// Returns true if serde has a type for every value. Other values take whichever form is
/// requested.
fn is_plain(root: &Value) -> bool {
    all_values(root)
        .all(|value| !matches!(value.untyped(), Value::Extended(_) | Value::CodeWithScope(_)))
}

/// Follows the last item or key of each container, both with a view and in the `Value`.
fn look_up(api: &dyn Api, format: Format, bytes: &[u8], mut value: &Value) -> Result<()> {
    let mut steps = Vec::new();
    while steps.len() < 4 {
        let (step, inner) = match (value.as_array(), value.as_object()) {
            (Some([.., last]), _) => (Step::FromEnd(1), last),
            // Among duplicate keys, YDB finds one in the middle.
            (_, Some([.., before, last])) if format == Format::Ydb && before.0 == last.0 => break,
            (_, Some([.., (key, _)])) => (Step::Key(key.clone()), &value[&**key]),
            _ => break,
        };
        steps.push(step);
        value = inner;
        let path = Path::from_iter(steps.clone());
        ensure!(
            api.lookup_value(bytes, &path)?.as_ref() == Some(value),
            "the view finds another value at {path}"
        );
    }
    Ok(())
}

/// Compares `from_value` with `from_slice`. They count expansion differently, so one may
/// reach the limit when the other does not.
fn references_lead_to_the_same_values(
    value: &Value,
    from_slice: bjson::Result<serde_json::Value>,
) -> Result<()> {
    let options = fj2_jsonb::Options::new().limits(Limits::new().with_expansion(1 << 16));
    if let (Ok(from_value), Ok(from_slice)) =
        (options.from_value::<serde_json::Value>(value), from_slice)
    {
        ensure!(
            from_value == from_slice,
            "from_value gives {from_value}, and from_slice {from_slice}"
        );
    }
    Ok(())
}
