//! The arguments related to tables.

use super::{Files, parsers};
use bjson::{Fields, Filter, Format};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use std::path::PathBuf;

/// The value of `--to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Format(Format),
    Table(TableFormat),
    Archive,
}

/// The `--to` value for a mongodump archive, which is also its file extension.
pub const ARCHIVE: &str = "archive";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableFormat {
    Csv,
    Parquet,
}

impl TableFormat {
    const ALL: [Self; 2] = [Self::Csv, Self::Parquet];

    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Parquet => "parquet",
        }
    }

    /// Returns the table format with this name, which is also its file extension.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|table| table.name().eq_ignore_ascii_case(name))
    }
}

pub fn target() -> impl TypedValueParser<Value = Target> {
    let formats =
        Format::ALL.iter().filter(|&&format| !matches!(format, Format::Json5 | Format::Shell));
    let names = formats.map(|format| format.name()).chain(TableFormat::ALL.map(TableFormat::name));
    PossibleValuesParser::new(names.chain([ARCHIVE])).try_map(|name| {
        match TableFormat::named(&name) {
            Some(table) => Ok(Target::Table(table)),
            None if name == ARCHIVE => Ok(Target::Archive),
            None => name.parse().map(Target::Format),
        }
    })
}

#[derive(Debug, Args)]
pub struct SchemaOptions {
    #[command(flatten)]
    pub files: Files,
    /// Print a line of JSON for each path [default: a table, unless OUT is named like a JSON file]
    #[arg(long, value_name = "FORMAT", value_parser = parsers::format(|format| format == Format::Json))]
    pub to: Option<Format>,
    /// Count only the documents that pass this JSONPath test, where @ is the document
    #[arg(long = "where", value_name = "TEST", allow_hyphen_values = true)]
    #[arg(value_parser = parsers::json_path::<Filter>)]
    pub filter: Option<Filter>,
    /// Count only these fields, like name,address.city
    #[arg(long, value_name = "FIELDS", value_parser = parsers::json_path::<Fields>)]
    pub fields: Option<Fields>,
    /// Stop after counting N documents
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// Replace invalid text with U+FFFD
    #[arg(long)]
    pub lossy: bool,
    /// The output file, which is replaced only on success; omit it or use - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}
