//! Conversions between [`Value`] and the value types of other crates.
//! Converting to `Value` always succeeds. Converting from `Value` succeeds only
//! if nothing is lost.

#[cfg(feature = "bson")]
mod bson;
#[cfg(feature = "serde_json")]
mod serde_json;

use crate::Value;
use alloc::{format, string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Loss, Result, Step};

/// Returns the error for a `value` that the type named `target` cannot store.
#[cold]
fn refusal(target: &str, value: &Value) -> Error {
    let loss = match value {
        Value::Typed(_) => Loss::ClassName,
        Value::Map(_) => Loss::Key,
        Value::F32(_) | Value::F64(_) => Loss::NonFinite,
        _ => Loss::Type(value.kind()),
    };
    let what = if value.is_number() { format!("the number {value}") } else { format!("{loss}") };
    Error::new(ErrorKind::Mismatch, format!("{target} cannot hold {what}"))
}

fn convert_items<T: TryFrom<Value, Error = Error>>(items: Vec<Value>) -> Result<Vec<T>> {
    let convert =
        |(index, item)| T::try_from(item).map_err(|error| error.within(Step::Index(index)));
    items.into_iter().enumerate().map(convert).collect()
}

/// Passes each member to `insert`, which returns the value that it replaced, if
/// any.
fn convert_members<T: TryFrom<Value, Error = Error>>(
    members: Vec<(String, Value)>,
    mut insert: impl FnMut(String, T) -> Option<T>,
) -> Result<()> {
    for (key, value) in members {
        let value = T::try_from(value).map_err(|error| error.within_key(&key))?;
        if insert(key.clone(), value).is_some() {
            let cause = "the key is repeated, and the target keeps only one value for a key";
            return Err(Error::new(ErrorKind::Mismatch, cause).within_key(&key));
        }
    }
    Ok(())
}
