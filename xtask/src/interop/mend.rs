//! What a peer is known to make of a value. An excuse holds only if that is the whole difference.

use bjson::Value;

/// `value` after `change` has seen each of its parts, from the inside out.
pub fn mend(value: &Value, change: &dyn Fn(Value) -> Value) -> Value {
    let labelled =
        |(label, value): &(String, Value)| Box::new((label.clone(), mend(value, change)));
    change(match value {
        Value::Array(items) => items.iter().map(|item| mend(item, change)).collect(),
        Value::Object(members) => {
            members.iter().map(|(key, value)| (&**key, mend(value, change))).collect()
        }
        Value::Map(pairs) => {
            pairs.iter().map(|(key, value)| (mend(key, change), mend(value, change))).collect()
        }
        Value::Typed(inner) => Value::Typed(labelled(inner)),
        Value::CodeWithScope(inner) => Value::CodeWithScope(labelled(inner)),
        scalar => scalar.clone(),
    })
}

/// Whether `test` picks `value` or any value or key in it.
pub fn any_part(value: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
    let found = std::cell::Cell::new(false);
    mend(value, &|part| {
        found.set(found.get() || test(&part));
        part
    });
    found.get()
}

pub const EQUAL_KEYS: &str = "their tree keeps one of several equal keys";

/// Gives each key its first place and its last value, as an ordered map does.
pub fn merge_equal_keys(value: Value) -> Value {
    fn merge<K: PartialEq + Into<Value>>(members: Vec<(K, Value)>) -> Value {
        let mut merged: Vec<(K, Value)> = Vec::new();
        for (key, value) in members {
            match merged.iter_mut().find(|(own, _)| *own == key) {
                Some(member) => member.1 = value,
                None => merged.push((key, value)),
            }
        }
        merged.into_iter().collect()
    }
    match value {
        Value::Object(members) => merge(members),
        Value::Map(pairs) => merge(pairs),
        other => other,
    }
}

/// Runs `compare` on our value, and failing that on its mended form; then gives the excuse.
pub fn or_mended(
    ours: &Value,
    (excuse, change): (&'static str, fn(Value) -> Value),
    compare: impl Fn(&Value) -> anyhow::Result<()>,
) -> anyhow::Result<Option<&'static str>> {
    compare(ours).map(|()| None).or_else(|_| compare(&mend(ours, &change)).map(|()| Some(excuse)))
}
