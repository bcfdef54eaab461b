//! Writes CSV and Parquet, whose columns come from a first pass over the input.

use super::inputs::Job;
use crate::args::Conversion;
use crate::args::table::TableFormat;
use crate::destination::Destination;
use crate::messages::{Usage, count, warn_of};
use anyhow::{Result, ensure};
use bjson::table::{self, CsvColumns};
use bjson::{Fields, Output, Summary};

const ROOT_COLUMN: &str = "the documents are not all objects with a fixed set of keys, so the table has \
    one column, named value; --split turns each item of an array into a row, and --fields chooses columns";

/// Returns an error if the other arguments are not compatible with the table format.
pub fn check(format: TableFormat, conversion: &Conversion) -> Result<()> {
    let Conversion { pretty, raw, join, .. } = *conversion;
    let flags = [
        (pretty, "--pretty"),
        (raw, "--raw"),
        (join, "--join"),
        (conversion.output.out_hex, "--out-hex"),
    ];
    let unfit = flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag));
    unfit.map_or(Ok(()), |flag| {
        Err(Usage(format!("{flag} does not apply to {}", format.name())).into())
    })
}

/// Returns true if the input has to be read twice.
pub fn needs_survey(format: TableFormat, conversion: &Conversion) -> bool {
    format == TableFormat::Parquet || conversion.fields.is_none()
}

/// Finds the columns and creates the output for the rows. Damage is reported later, when the rows
/// are written.
pub fn output<'a>(
    format: TableFormat,
    conversion: &Conversion,
    job: &Job<'_>,
    out: &'a mut Destination,
) -> Result<Output<'a>> {
    if format == TableFormat::Parquet {
        ensure!(
            !out.is_terminal,
            Usage("Parquet would garble the terminal; use -o FILE or a pipe".into())
        );
        return parquet(job, out);
    }
    let columns = match &conversion.fields {
        Some(fields) => CsvColumns::of_fields(fields)?,
        None => {
            let mut survey = table::csv_survey(job.options);
            job.run_quietly(&mut survey)?;
            CsvColumns::of_schema(&table::finish_survey(survey)?.0)?
        }
    };
    if columns.has_root_column() {
        warn_of(&[ROOT_COLUMN.into()]);
    }
    Ok(table::csv(job.options, columns, conversion.csv_verbatim, out)?)
}

#[cfg(feature = "parquet")]
fn parquet<'a>(job: &Job<'_>, out: &'a mut Destination) -> Result<Output<'a>> {
    let mut rows = 0;
    let inferred = bjson_arrow::infer_schema_with(job.options, |survey| {
        job.run_quietly(survey).map(|()| rows = survey.summary().written)
    })?;
    if rows > 0 && inferred.schema.metadata().contains_key(bjson_arrow::ROOT_COLUMN_KEY) {
        warn_of(&[ROOT_COLUMN.into()]);
    }
    inferred.json_columns.iter().for_each(|column| warn_of(&[column.to_string()]));
    Ok(bjson_arrow::parquet_output(inferred.schema, job.options, out)?)
}

#[cfg(not(feature = "parquet"))]
fn parquet<'a>(_: &Job<'_>, _: &'a mut Destination) -> Result<Output<'a>> {
    Err(Usage("this bjson was built without the parquet feature".into()).into())
}

/// Warns if the table that was written has no rows.
pub fn warn_if_empty(conversion: &Conversion, summary: &Summary) {
    if summary.written + summary.absent == 0 && conversion.limit != Some(0) {
        let columns =
            if conversion.fields.is_none() { ", and its columns are unknown" } else { "" };
        warn_of(&[format!("there is nothing to write, so the table has no rows{columns}")]);
    }
}

/// Warns about each selected field that no document has, and returns true if there are any.
pub fn warn_of_missing_fields(fields: Option<&Fields>, summary: &Summary) -> bool {
    let fields = fields.filter(|_| summary.written > 0);
    let missing = fields.map(|fields| fields.missing(summary)).unwrap_or_default();
    for field in &missing {
        let documents = count(summary.written, "document");
        warn_of(&[format!(
            "no document has the field {field} (looked in {documents}); `bjson schema` lists the fields"
        )]);
    }
    !missing.is_empty()
}
