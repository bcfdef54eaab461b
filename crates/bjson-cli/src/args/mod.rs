//! The command-line arguments.

pub mod edit;
mod global;
pub mod parsers;
pub mod table;

use crate::files;
use bjson::{Fields, Filter, Query};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};
use global::{InputOptions, LimitOptions, Switches};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use table::{SchemaOptions, Target};

const EXAMPLES: &str = "\
Examples:
  bjson dump.bson                                     print any file as JSON, one line per document
  bjson convert order.json -o order.smile             choose the output format by extension
  echo 6c17613b133101 | bjson inspect --hex           see what pasted bytes are
  bjson get '$.user.name' dump.bson.gz                print one value from each document
  bjson convert dump.bson --where '@.total > 500'     keep the documents that pass a test
  bjson query '$..email' dump.bson                    print every match of a JSONPath query
  bjson convert --split users.json -o users.bson      split an array into documents for MongoDB
  bjson schema dump.bson                              show the types at each path
  bjson convert dump.bson -o dump.parquet             write a table with exact types (or .csv)
  bjson edit set '$.paid' true cell.jsonb -o cell.jsonb

Exit status: 0 on success; 1 for bad data, a loss, a missing path or no match; 2 for incorrect usage or a file that cannot be opened.";

/// Opens, converts and searches SQLite JSONB, BSON, Smile, fastjson2 JSONB, YDB BinaryJson and JSON.
#[derive(Debug, Parser)]
#[command(name = "bjson", version, after_help = EXAMPLES)]
#[command(
    override_usage = "bjson [OPTIONS] <COMMAND>\n       bjson [OPTIONS] <FILE>...    the same as: bjson convert"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Treat any warning as an error: exit with status 1 and do not replace any file
    #[arg(long, global = true)]
    pub strict: bool,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub switches: Switches,
    #[command(flatten)]
    pub limits: LimitOptions,
}

impl Cli {
    /// Parses the arguments of this process. If they do not name a command, `convert` is assumed.
    pub fn from_process() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        if words.len() < 2 && files::has_standard_input() {
            words.push("convert".into());
        }
        Self::try_parse_from(&words).unwrap_or_else(|error| {
            if !lacks_command(&error, &words) {
                error.exit();
            }
            words.insert(1, "convert".into());
            Self::parse_from(words)
        })
    }
}

fn lacks_command(error: &clap::Error, words: &[OsString]) -> bool {
    let cli = Cli::command();
    let is_command =
        |pair: &[OsString]| pair[0] != "--fields" && cli.find_subcommand(&pair[1]).is_some();
    match (error.kind(), error.get(ContextKind::InvalidSubcommand)) {
        _ if words.len() < 2 => false,
        _ if words.windows(2).any(is_command) => false,
        // A word that is not a file and resembles a command name is probably a typo.
        (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word))) => {
            Path::new(word).exists()
                || word.contains(['.', '/'])
                || error.get(ContextKind::SuggestedSubcommand).is_none()
        }
        (kind, _) => matches!(kind, ErrorKind::UnknownArgument | ErrorKind::MissingSubcommand),
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Convert to another format, or print as JSON
    #[command(
        after_help = "Examples:\n  bjson convert dump.bson --pretty\n  bjson convert events.jsonl --to smile -o events.sml"
    )]
    Convert(Conversion),
    /// Check that the input is well-formed
    #[command(after_help = "Example:\n  bjson validate dump/shop/*.bson")]
    Validate(Files),
    /// Print the value at a path, one line per document
    #[command(after_help = "Example:\n  bjson get '$.lines[#-1].\"unit price\"' orders.bson")]
    Get {
        /// A path like $.a."b c"[2][#-1]
        #[arg(value_parser = parsers::path)]
        path: bjson::Path,
        #[command(flatten)]
        conversion: Conversion,
    },
    /// Print each match of a JSONPath query (RFC 9535) as a document
    #[command(after_help = "Example:\n  bjson query '$.lines[?@.price > 10].sku' orders.bson")]
    Query {
        /// A query like $..lines[?@.price > 10]
        #[arg(value_parser = parsers::json_path::<Query>)]
        query: Query,
        #[command(flatten)]
        conversion: Conversion,
    },
    /// Change each document and write it in its original format
    #[command(
        after_help = "Examples:\n  bjson edit set '$.count' -5 cell.jsonb -o cell.jsonb\n  bjson edit remove '$.card' users.bson --where '@.left' -o clean.bson\n  bjson edit set '$..email' null users.bson -o clean.bson"
    )]
    Edit(edit::Editing),
    /// Count the types at each path across all documents
    #[command(after_help = "Example:\n  bjson schema orders.bson --where '@.total > 500'")]
    Schema(SchemaOptions),
    /// List the collections in a mongodump archive, with their document counts and sizes
    #[command(after_help = "Example:\n  bjson list prod.archive.gz")]
    List(File),
    /// Extract a mongodump archive into the folder layout that mongodump would have written
    #[command(after_help = "Example:\n  bjson unpack prod.archive.gz dump")]
    Unpack {
        /// The archive, or - for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
        /// The destination folder; existing files are never overwritten
        #[arg(value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
    /// Show each element with its offset, bytes, tag and value
    #[command(after_help = "Example:\n  echo \"X'6C17613B133101'\" | bjson inspect --hex")]
    Inspect(File),
    /// Print the name of the input's format, and report any envelopes around it
    #[command(after_help = "Example:\n  bjson detect unknown.bin")]
    Detect(File),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(bjson completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct File {
    /// The input file; omit it or use - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
}

impl File {
    pub fn path(&self) -> Option<&Path> {
        self.input.as_deref()
    }
}

#[derive(Debug, Args)]
pub struct Files {
    /// The input files, read in order; omit them or use - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
}

impl Files {
    /// Returns the input paths, of which there is always at least one. `None` means standard input.
    pub fn paths(&self) -> Vec<Option<&Path>> {
        let named = self.inputs.iter().map(|path| Some(path.as_path()));
        named.chain(self.inputs.is_empty().then_some(None)).collect()
    }
}

#[derive(Debug, Args)]
pub struct Conversion {
    #[command(flatten)]
    pub files: Files,
    /// The output format [default: chosen by OUT's extension, otherwise json]
    #[arg(long, value_name = "FORMAT", value_parser = table::target())]
    pub to: Option<Target>,
    /// Keep only the documents that pass this JSONPath test, where @ is the document
    #[arg(long = "where", value_name = "TEST", allow_hyphen_values = true)]
    #[arg(value_parser = parsers::json_path::<Filter>)]
    pub filter: Option<Filter>,
    /// Keep only these fields, like name,address.city
    #[arg(long, value_name = "FIELDS", value_parser = parsers::json_path::<Fields>)]
    pub fields: Option<Fields>,
    /// Stop after writing N documents
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// Write substitutes for values that the target cannot store, and report what was lost
    #[arg(long)]
    pub lossy: bool,
    /// Indent JSON
    #[arg(long)]
    pub pretty: bool,
    /// Print ordinary JSON: no wrappers or class names, IDs and dates as strings, references
    /// expanded
    #[arg(long)]
    pub plain: bool,
    /// Print a string without its quotes
    #[arg(long)]
    pub raw: bool,
    /// Write all the documents as the items of one array
    #[arg(long)]
    pub join: bool,
    /// In CSV, do not put an apostrophe before text that a spreadsheet would run as a formula
    #[arg(long)]
    pub csv_verbatim: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Args)]
pub struct Output {
    /// The output file, which is replaced only on success and is compressed if its name ends in .gz
    /// or .zst; omit it or use - for standard output
    #[arg(short, long = "output", value_name = "OUT", value_hint = ValueHint::FilePath, global = true)]
    out: Option<PathBuf>,
    /// Write binary output as hex, one line per document
    #[arg(long, global = true)]
    pub out_hex: bool,
}

impl Output {
    pub fn path(&self) -> Option<&Path> {
        self.out.as_deref()
    }
}
