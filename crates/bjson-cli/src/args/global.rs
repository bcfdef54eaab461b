//! The options that every command accepts.

use super::parsers::{format, size};
use bjson::{Charset, Edit, Filter, Format, Query};
use clap::{Args, ValueHint};
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// The input format [default: detected]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = format(|_| true))]
    pub from: Option<Format>,
    /// Require exactly one document
    #[arg(long, global = true)]
    pub single: bool,
    /// Treat each item of a root array as a document
    #[arg(long, global = true)]
    pub split: bool,
    /// The collection to read, keep or edit in a mongodump archive
    #[arg(long, global = true, value_name = "DB.NAME")]
    pub collection: Option<String>,
    /// Report and skip each bad document, then exit with status 1
    #[arg(long, global = true)]
    pub keep_going: bool,
    /// Read the input as hex: plain, X'..', 0x.., \x.., a hex dump, or bytes as a program prints
    /// them
    #[arg(long, global = true, conflicts_with = "base64")]
    pub hex: bool,
    /// Read the input as base64, either standard or URL-safe
    #[arg(long, global = true)]
    pub base64: bool,
    /// Read one document per line, as a database shell prints a column, and write one line for each
    #[arg(long, global = true)]
    pub rows: bool,
    /// The encoding of non-Unicode text, such as windows-1252, gbk or shift_jis
    #[arg(long, global = true, value_name = "LABEL")]
    pub encoding: Option<Charset>,
    /// Read JSON as typed-json, accepting all the legacy forms of Extended JSON
    #[arg(long, global = true)]
    pub legacy_json: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Formats")]
pub struct Switches {
    /// Write repeated short strings as references
    #[arg(long, global = true)]
    pub smile_shared_values: bool,
    /// Write every key in full, without references
    #[arg(long, global = true)]
    pub smile_no_shared_names: bool,
    /// Write binary data as is, instead of seven bits per byte
    #[arg(long, global = true)]
    pub smile_raw_binary: bool,
    /// Do not write a header, and do not require one when reading
    #[arg(long, global = true)]
    pub smile_no_header: bool,
    /// End the output with the FF marker
    #[arg(long, global = true)]
    pub smile_end_marker: bool,
    /// Give each document its own header and FF marker, as Elasticsearch's bulk API expects
    #[arg(long, global = true)]
    pub smile_separate: bool,
    /// The external symbol table, as a JSON array of strings
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub fj2_symbols: Option<PathBuf>,
    /// Write keys as symbols
    #[arg(long, global = true)]
    pub fj2_name_symbols: bool,
    /// Each document has a length prefix, as Dubbo sends it
    #[arg(long, global = true, visible_alias = "dubbo")]
    pub fj2_length_prefix: bool,
    /// Convert JSON fractions to doubles instead of decimals
    #[arg(long, global = true)]
    pub fj2_doubles: bool,
    /// Allow infinities when reading and writing
    #[arg(long, global = true)]
    pub ydb_allow_inf: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Maximum nesting depth [default: 1000]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub max_depth: Option<u32>,
    /// Maximum number of digits in a big number [default: 10000]
    #[arg(long, global = true, value_name = "N")]
    pub max_digits: Option<usize>,
    /// Maximum size of one document, in bytes or with a K, M or G suffix [default: 256M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_document: Option<usize>,
    /// Maximum amount by which shared strings and references may expand a document [default: 64M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_expansion: Option<usize>,
    /// Maximum number of steps that a query or a test may take on one document [default: 67108864]
    #[arg(long, global = true, value_name = "N", value_parser = size)]
    pub max_steps: Option<usize>,
    /// Number of threads to use for a long stream [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

impl LimitOptions {
    pub fn applied_to_filter(&self, filter: Filter) -> Filter {
        self.max_steps.into_iter().fold(filter, Filter::max_steps)
    }

    pub fn applied_to_edit(&self, edit: Edit) -> Edit {
        self.max_steps.into_iter().fold(edit, Edit::max_steps)
    }

    pub fn applied_to_query(&self, query: Query) -> Query {
        self.max_steps.into_iter().fold(query, Query::max_steps)
    }
}
