//! The first pass over the documents, which infers their schema.

use crate::schema;
use arrow_schema::SchemaRef;
use bjson::table::{self, JsonColumn, Maps};
use bjson::{Error, Input, Operation, Options, Output};

/// An inferred schema that can store every value in a set of documents exactly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inferred {
    /// The columns, in order of first appearance. All of them are nullable.
    pub schema: SchemaRef,
    /// The paths whose values can only be stored as JSON text. Consider reporting these to the
    /// user.
    pub json_columns: Vec<JsonColumn>,
}

/// Reads every document in `input` and infers columns that can store them.
///
/// The options that the input was opened with, such as `fields`, `split` and `limit`, also apply
/// here.
///
/// ```
/// let lines = r#"{"n":1,"note":"a"} {"n":2.5,"note":7}"#;
/// let inferred = bjson_arrow::infer_schema(bjson::Options::new().open(lines.as_bytes(), None)?)?;
/// assert_eq!(inferred.schema.field(0).data_type().to_string(), "Float64");
/// assert_eq!(inferred.json_columns[0].path(), "$.note");
/// # Ok::<(), bjson::Error>(())
/// ```
///
/// # Errors
/// Returns an error if the input is invalid or has a duplicate key, or if there would be more than
/// 1,500 columns.
pub fn infer_schema(input: Input<'_>) -> Result<Inferred, Error> {
    let options = table::options_of(&input).clone();
    infer_schema_with(&options, |output| input.run(&Operation::convert(), output))
}

/// Infers columns for everything that `run` writes to an output, such as several inputs or the
/// results of a query.
///
/// ```
/// let options = bjson::Options::new();
/// let inferred = bjson_arrow::infer_schema_with(&options, |output| {
///     for file in [r#"{"a":1}"#, r#"{"b":true}"#] {
///         options.open(file.as_bytes(), None)?.run(&bjson::Operation::convert(), output)?;
///     }
///     Ok::<(), bjson::Error>(())
/// })?;
/// assert_eq!(inferred.schema.fields().len(), 2);
/// # Ok::<(), bjson::Error>(())
/// ```
///
/// # Errors
/// Returns any error from `run`, and the same errors as [`infer_schema`].
pub fn infer_schema_with<E: From<Error>>(
    options: &Options,
    run: impl FnOnce(&mut Output<'_>) -> Result<(), E>,
) -> Result<Inferred, E> {
    let mut output = table::survey(options, Maps::default(), true);
    run(&mut output)?;
    let (found, _) = table::finish_survey(output)?;
    let (table, json_columns) = found.table(options.chosen_fields())?;
    Ok(Inferred { schema: schema::to_arrow(&table).into(), json_columns })
}
