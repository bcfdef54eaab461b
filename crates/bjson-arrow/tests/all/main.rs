//! Tests type inference, caller-supplied schemas and Parquet. The `tables` property test compares
//! every value.
#![allow(missing_docs, clippy::unwrap_used)]

mod inferred;
mod own_schema;
#[cfg(feature = "parquet")]
mod parquet_files;

use arrow_array::RecordBatch;
use arrow_schema::{ArrowError, SchemaRef};
use bjson::{Input, Options};
use bjson_arrow::ReaderBuilder;

fn open(json: &str) -> Input<'_> {
    Options::new().open(json.as_bytes(), None).unwrap()
}

/// Returns one document for each value, with the value stored under the key `v`.
fn documents(values: &[&str]) -> String {
    values.iter().map(|value| format!("{{\"v\":{value}}}\n")).collect()
}

fn read(schema: SchemaRef, json: &str) -> Result<Vec<RecordBatch>, ArrowError> {
    ReaderBuilder::new(schema).build(open(json))?.collect()
}
