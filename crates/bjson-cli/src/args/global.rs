//! The options that every command takes.

use super::parsers::{format, size};
use bjson::{Charset, Edit, Filter, Format, Query};
use clap::{Args, ValueHint};
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// The input's format [default: detected]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = format(|_| true))]
    pub from: Option<Format>,
    /// Demand exactly one document
    #[arg(long, global = true)]
    pub single: bool,
    /// Make each item of a root array a document
    #[arg(long, global = true)]
    pub split: bool,
    /// The collection of a mongodump archive to read, keep or edit
    #[arg(long, global = true, value_name = "DB.NAME")]
    pub collection: Option<String>,
    /// Report each bad document, skip it, and end with status 1
    #[arg(long, global = true)]
    pub keep_going: bool,
    /// The input is hex: plain, X'..', 0x.., \x.., a dump, or bytes as a program prints them
    #[arg(long, global = true, conflicts_with = "base64")]
    pub hex: bool,
    /// The input is base64, standard or URL-safe
    #[arg(long, global = true)]
    pub base64: bool,
    /// Read a document a line, as a database shell prints a column, and write a line for each
    #[arg(long, global = true)]
    pub rows: bool,
    /// The encoding of text that is not Unicode, like windows-1252, gbk or shift_jis
    #[arg(long, global = true, value_name = "LABEL")]
    pub encoding: Option<Charset>,
    /// Read JSON as typed-json, with all the legacy forms of Extended JSON
    #[arg(long, global = true)]
    pub legacy_json: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Formats")]
pub struct Switches {
    /// Write repeated short strings as references
    #[arg(long, global = true)]
    pub smile_shared_values: bool,
    /// Spell out every key
    #[arg(long, global = true)]
    pub smile_no_shared_names: bool,
    /// Write bytes as they are, not seven bits at a time
    #[arg(long, global = true)]
    pub smile_raw_binary: bool,
    /// Write no header, and demand none
    #[arg(long, global = true)]
    pub smile_no_header: bool,
    /// End the output with FF
    #[arg(long, global = true)]
    pub smile_end_marker: bool,
    /// Give each document its own header and FF, as Elasticsearch's bulk API takes them
    #[arg(long, global = true)]
    pub smile_separate: bool,
    /// The external symbol table, as a JSON array of strings
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub fj2_symbols: Option<PathBuf>,
    /// Write keys as symbols
    #[arg(long, global = true)]
    pub fj2_name_symbols: bool,
    /// Each document comes after its length, as Dubbo sends it
    #[arg(long, global = true, visible_alias = "dubbo")]
    pub fj2_length_prefix: bool,
    /// Make fractions in JSON doubles, not decimals
    #[arg(long, global = true)]
    pub fj2_doubles: bool,
    /// Write and read infinities
    #[arg(long, global = true)]
    pub ydb_allow_inf: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Levels of nesting [default: 1000]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub max_depth: Option<u32>,
    /// Digits in a big number [default: 10000]
    #[arg(long, global = true, value_name = "N")]
    pub max_digits: Option<usize>,
    /// Size of one document, in bytes or with K, M or G [default: 256M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_document: Option<usize>,
    /// How far shared strings and references may expand a document [default: 64M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_expansion: Option<usize>,
    /// Work that a query or a test may do on one document [default: 67108864]
    #[arg(long, global = true, value_name = "N", value_parser = size)]
    pub max_steps: Option<usize>,
    /// Threads for a long stream [default: one for each core]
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
