//! The second pass over the documents, which produces record batches.

use crate::{arrays, schema};
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use bjson::table::Batches;
use bjson::{Input, Operation, Summary};
use std::sync::LazyLock;

/// Builds a [`Reader`] for a schema, which can be [inferred](crate::infer_schema) or supplied by
/// you.
///
/// A value can go into any column that can store it exactly. A float is treated as its shortest
/// decimal representation, so a price in JSON text fits in a `Decimal128`. Any value fits in a
/// `Utf8` field with the extension type `arrow.json`. Anything else is an error, including a key
/// that has no column. Use [`Options::fields`](bjson::Options::fields) to leave such keys out.
///
/// ```
/// use arrow_schema::{DataType, Field, Schema};
/// use bjson_arrow::ReaderBuilder;
///
/// let schema = Schema::new(vec![Field::new("price", DataType::Decimal128(6, 2), false)]);
/// let input = bjson::Options::new().open(&br#"{"price":19.9} {"price":0.125}"#[..], None)?;
/// let mut reader = ReaderBuilder::new(schema.into()).with_batch_size(100).build(input)?;
///
/// assert_eq!(reader.next().unwrap()?.num_rows(), 1);
/// let error = reader.next().unwrap().unwrap_err().to_string();
/// assert!(error.contains("in document 2") && error.contains("$.price"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReaderBuilder<'a> {
    schema: SchemaRef,
    batch_size: usize,
    operation: &'a Operation,
}

impl<'a> ReaderBuilder<'a> {
    /// Creates a builder for a schema. The schema may use any type that inference produces, the
    /// unsigned and large variants of those types, `FixedSizeBinary`, and times in any unit.
    pub fn new(schema: SchemaRef) -> Self {
        static CONVERT: LazyLock<Operation> = LazyLock::new(Operation::convert);
        Self { schema, batch_size: 8192, operation: &CONVERT }
    }

    /// Sets the maximum number of rows in a batch. The default is 8,192. A batch also ends once it
    /// reaches a few megabytes.
    #[must_use]
    pub fn with_batch_size(self, batch_size: usize) -> Self {
        Self { batch_size, ..self }
    }

    /// Creates a row from each result of `operation`, such as a filter or a query, instead of from
    /// each document.
    #[must_use]
    pub fn with_operation(self, operation: &'a Operation) -> Self {
        Self { operation, ..self }
    }

    /// Creates the reader. It uses the options that `input` was opened with, except for `threads`.
    ///
    /// # Errors
    /// Returns an error if the schema contains an unsupported type, or the input's format is
    /// unknown.
    pub fn build(self, input: Input<'a>) -> Result<Reader<'a>, ArrowError> {
        let table = schema::from_arrow(&self.schema)?;
        let batches =
            Batches::new(input, self.operation, &table, self.batch_size).map_err(external)?;
        Ok(Reader { schema: self.schema, batches })
    }
}

/// An iterator over the record batches of an input, which is read on demand.
///
/// The iterator ends after its first error, which is returned after all the rows that precede it.
/// An error in the input is an [`ArrowError::ExternalError`] that contains a [`bjson::Error`] with
/// the document number and the path.
#[derive(Debug)]
pub struct Reader<'a> {
    schema: SchemaRef,
    batches: Batches<'a>,
}

impl Reader<'_> {
    /// Returns the counts, losses and warnings for the whole input. The summary is empty until the
    /// reader has finished.
    pub fn summary(&self) -> &Summary {
        self.batches.summary()
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(
            self.batches
                .next()?
                .map_err(external)
                .and_then(|batch| arrays::record_batch(&self.schema, batch)),
        )
    }
}

impl RecordBatchReader for Reader<'_> {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }
}

fn external(error: bjson::Error) -> ArrowError {
    ArrowError::ExternalError(Box::new(error))
}
