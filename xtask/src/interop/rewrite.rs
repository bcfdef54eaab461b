//! Rewrites a value in the way that a peer is known to change it. A difference
//! from the peer is excused only if that change fully explains it.

use bjson::Value;

/// Applies `change` to each part of `value`, from the inside out.
pub fn rewrite(value: &Value, change: &dyn Fn(Value) -> Value) -> Value {
    let labelled =
        |(label, value): &(String, Value)| Box::new((label.clone(), rewrite(value, change)));
    change(match value {
        Value::Array(items) => items.iter().map(|item| rewrite(item, change)).collect(),
        Value::Object(members) => {
            members.iter().map(|(key, value)| (&**key, rewrite(value, change))).collect()
        }
        Value::Map(pairs) => pairs
            .iter()
            .map(|(key, value)| (rewrite(key, change), rewrite(value, change)))
            .collect(),
        Value::Typed(inner) => Value::Typed(labelled(inner)),
        Value::CodeWithScope(inner) => Value::CodeWithScope(labelled(inner)),
        scalar => scalar.clone(),
    })
}

/// Returns true if `test` passes for `value`, or for any value or key in it.
pub fn any_part(value: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
    let found = std::cell::Cell::new(false);
    rewrite(value, &|part| {
        found.set(found.get() || test(&part));
        part
    });
    found.get()
}

pub const EQUAL_KEYS: &str = "their tree keeps one of several equal keys";

/// Merges duplicate keys, keeping the first position and the last value, as an
/// ordered map does.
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

/// Runs `compare` on our value. If that fails, runs it on the rewritten value
/// and returns the excuse.
pub fn or_rewritten(
    ours: &Value,
    (excuse, change): (&'static str, fn(Value) -> Value),
    compare: impl Fn(&Value) -> anyhow::Result<()>,
) -> anyhow::Result<Option<&'static str>> {
    compare(ours)
        .map(|()| None)
        .or_else(|_| compare(&rewrite(ours, &change)).map(|()| Some(excuse)))
}
