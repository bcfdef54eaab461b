//! The second pass over the documents, which gives record batches.

use crate::{arrays, schema};
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use bjson::table::Batches;
use bjson::{Input, Operation, Summary};
use std::sync::LazyLock;

/// Builds a [`Reader`] for a schema, which may be [inferred](crate::infer_schema) or your own.
///
/// A value goes into any column that holds it exactly. A float counts as the decimal of its shortest
/// digits, so a price in JSON text fits a `Decimal128`. Any value fits a `Utf8` field of the extension
/// type `arrow.json`. Everything else is an error, including a key that has no column: leave such keys
/// out with [`Options::fields`](bjson::Options::fields).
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
    /// Starts with a schema. It may have the types that are inferred, their unsigned and large forms,
    /// `FixedSizeBinary`, and times in any unit.
    pub fn new(schema: SchemaRef) -> Self {
        static CONVERT: LazyLock<Operation> = LazyLock::new(Operation::convert);
        Self { schema, batch_size: 8192, operation: &CONVERT }
    }

    /// Sets the most rows in a batch. The default is 8,192. A batch also ends once it takes a few megabytes.
    #[must_use]
    pub fn with_batch_size(self, batch_size: usize) -> Self {
        Self { batch_size, ..self }
    }

    /// Makes a row of each result of `operation`, like a filter or a query, instead of each document.
    #[must_use]
    pub fn with_operation(self, operation: &'a Operation) -> Self {
        Self { operation, ..self }
    }

    /// Creates the reader. The options with which `input` was opened apply, apart from `threads`.
    ///
    /// # Errors
    /// If the schema has a type that is not supported, or the input's format is not known.
    pub fn build(self, input: Input<'a>) -> Result<Reader<'a>, ArrowError> {
        let table = schema::from_arrow(&self.schema)?;
        let batches =
            Batches::new(input, self.operation, &table, self.batch_size).map_err(external)?;
        Ok(Reader { schema: self.schema, batches })
    }
}

/// The record batches of an input, which is read only as far as they are asked for.
///
/// It ends after its first error, which comes after all the rows before it. A fault in the input is an
/// [`ArrowError::ExternalError`] that holds a [`bjson::Error`], with the document and the path.
#[derive(Debug)]
pub struct Reader<'a> {
    schema: SchemaRef,
    batches: Batches<'a>,
}

impl Reader<'_> {
    /// The counts, losses and warnings of the whole input. It is empty until the reader has ended.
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
