//! The JSON documents of the races, and the checks that compare a result with them.

use crate::{model, peers::musli::Musli, race::leak, sparse::Sparse};
use anyhow::{Context, Result};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use sqlite_jsonb::{Path, Step};
use std::fs;

/// The struct that holds a whole document.
pub(crate) trait Model:
    Serialize + DeserializeOwned + PartialEq + Sparse + Musli + 'static
{
    /// The name of the matching class in `Models.java`.
    const BEAN: &str;
}

macro_rules! models {
    ($($name:ident),*) => {$(
        impl Model for model::$name {
            const BEAN: &str = stringify!($name);
        }
    )*};
}

models!(Twitter, Citm, Canada, Order);

pub(crate) struct Document {
    pub(crate) name: String,
    /// The text as it was published.
    pub(crate) json: &'static str,
    /// The same text without whitespace.
    pub(crate) compact: String,
    pub(crate) value: Value,
}

/// Loads the JSON files in a folder, and the small record. A root that is not an object is wrapped in
/// one, since BSON requires an object.
pub(crate) fn all(folder: Option<&std::path::Path>) -> Result<Vec<&'static Document>> {
    let corpus = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus/documents");
    let folder = folder.unwrap_or(&corpus);
    let mut documents = vec![Document::new("record", model::ORDER.into())?];
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let file = entry?.path();
        let json = match file.extension().and_then(|extension| extension.to_str()) {
            Some("json") => fs::read_to_string(&file)?,
            Some("jsonl" | "ndjson") => {
                format!("[{}]", fs::read_to_string(&file)?.trim().replace('\n', ","))
            }
            _ => continue,
        };
        let json =
            if json.trim_start().starts_with('{') { json } else { format!("{{\"items\":{json}}}") };
        documents
            .push(Document::new(&file.file_stem().unwrap_or_default().to_string_lossy(), json)?);
    }
    documents.sort_by_key(|document| &document.name);
    Ok(documents)
}

impl Document {
    fn new(name: &str, json: String) -> Result<&'static Self> {
        let value: Value = serde_json::from_str(&json).with_context(|| name.to_owned())?;
        Ok(leak(Self { name: name.into(), json: json.leak(), compact: value.to_string(), value }))
    }

    /// Whether `json` equals this document. With `rounded`, integers are compared as doubles.
    pub(crate) fn is(&self, json: &str, rounded: bool) -> Result<bool> {
        Ok(same(&self.value, &serde_json::from_str(json)?, rounded))
    }

    pub(crate) fn is_value(&self, value: &impl Serialize, rounded: bool) -> Result<bool> {
        self.is(&serde_json::to_string(value)?, rounded)
    }

    /// Returns a path deep into a document of type `T`, and the number that it leads to.
    pub(crate) fn lookup<T: Model>(&self) -> Result<(&'static Path, f64)> {
        let (mut value, mut steps) = (&self.value, Vec::new());
        for step in Path::parse(T::PATH)?.steps() {
            // The arrays in the corpus are shorter, so an index stops at the last item.
            steps.push(match (step, value.as_array()) {
                (Step::Index(index), Some(items)) => {
                    Step::Index(items.len().saturating_sub(1).min(*index))
                }
                _ => step.clone(),
            });
            value = match steps.last() {
                Some(Step::Key(key)) => &value[key],
                Some(Step::Index(index)) => &value[index],
                _ => value,
            };
        }
        Ok((
            leak(steps.into_iter().collect()),
            value.as_f64().context("the path does not lead to a number")?,
        ))
    }
}

fn same(left: &Value, right: &Value, rounded: bool) -> bool {
    match (left, right) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b, rounded))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| same(a, b, rounded)))
        }
        (Value::Number(a), Value::Number(b)) if rounded || a.is_f64() || b.is_f64() => {
            a.as_f64() == b.as_f64()
        }
        _ => left == right,
    }
}
