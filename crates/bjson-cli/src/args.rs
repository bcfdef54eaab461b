//! The arguments.

use bjson::{Encoding, Format};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bjson convert dump.bson                             print any file as JSON, a line a document
  bjson convert order.json -o order.smile             convert to the format of the extension
  echo 6c17613b133101 | bjson inspect --hex           see what pasted bytes are
  bjson get '$.user.name' dump.bson.gz                one value from each document
  bjson convert --split users.json -o users.bson      an array, as documents for MongoDB
  bjson edit set '$.paid' true cell.jsonb -o cell.jsonb

Exit status: 0 done; 1 bad data, a loss or an absent path; 2 wrong usage or a file that cannot be opened.";

/// Opens, converts and inspects SQLite JSONB, BSON, Smile, fastjson2 JSONB, YDB BinaryJson and JSON.
#[derive(Debug, Parser)]
#[command(name = "bjson", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub switches: Switches,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Convert to another format, or print as JSON
    #[command(
        after_help = "Examples:\n  bjson convert dump.bson --pretty\n  bjson convert events.jsonl --to smile -o events.sml"
    )]
    Convert {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        conversion: Conversion,
    },
    /// Check that the input is well-formed
    #[command(after_help = "Example:\n  bjson validate --from bson dump.bson")]
    Validate(File),
    /// Print the value at a path, a line for each document
    #[command(after_help = "Example:\n  bjson get '$.lines[#-1].\"unit price\"' orders.bson")]
    Get {
        /// A path like $.a."b c"[2][#-1]
        path: bjson::Path,
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        conversion: Conversion,
    },
    /// Change a SQLite blob, with the very bytes that SQLite gives
    #[command(after_help = "Example:\n  bjson edit set '$.count' -5 cell.jsonb -o cell.jsonb")]
    Edit {
        #[command(subcommand)]
        edit: Edit,
        #[command(flatten)]
        output: Output,
    },
    /// Show each element with its offset, bytes, tag and value
    #[command(after_help = "Example:\n  echo \"X'6C17613B133101'\" | bjson inspect --hex")]
    Inspect(File),
    /// Print the name of the input's format
    #[command(after_help = "Example:\n  bjson detect unknown.bin")]
    Detect(File),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(bjson completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Subcommand)]
pub enum Edit {
    /// Overwrite or create the value at a path
    Set(Assignment),
    /// Create the value at a path, unless there is one
    Insert(Assignment),
    /// Overwrite the value at a path, if there is one
    Replace(Assignment),
    /// Remove the value at a path
    Remove {
        /// A path like $.a[2]
        path: bjson::Path,
        #[command(flatten)]
        file: File,
    },
    /// Merge a patch in, by RFC 7396
    Patch {
        /// The patch
        #[arg(allow_hyphen_values = true)]
        json: String,
        #[command(flatten)]
        file: File,
    },
}

#[derive(Debug, Args)]
pub struct Assignment {
    /// A path like $.a[2]; [#] is the place after an array's end
    pub path: bjson::Path,
    /// The value; a string needs its quotes
    #[arg(allow_hyphen_values = true)]
    pub json: String,
    #[command(flatten)]
    pub file: File,
}

#[derive(Debug, Args)]
pub struct File {
    /// The input; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Conversion {
    /// The output's format [default: that of OUT's extension, else json]
    #[arg(long, value_name = "FORMAT", value_parser = format(|format| format != Format::Json5))]
    pub to: Option<Format>,
    /// Write stand-ins for what the target cannot hold, and say what was lost
    #[arg(long)]
    pub lossy: bool,
    /// Indent JSON
    #[arg(long)]
    pub pretty: bool,
    /// Make each item of a root array a document
    #[arg(long)]
    pub split: bool,
    /// Make all documents the items of one array
    #[arg(long)]
    pub join: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Args)]
pub struct Output {
    /// The output file, which is replaced only on success; none or - is standard output
    #[arg(short, long = "output", value_name = "OUT", value_hint = ValueHint::FilePath, global = true)]
    pub out: Option<PathBuf>,
    /// Write binary output as hex, a line a document
    #[arg(long, global = true)]
    pub out_hex: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// The input's format [default: detected]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = format(|_| true))]
    pub from: Option<Format>,
    /// Demand exactly one document
    #[arg(long, global = true)]
    pub single: bool,
    /// The input is hex: plain, X'..', 0x.., \x.., or a string from redis-cli
    #[arg(long, global = true, conflicts_with = "base64")]
    pub hex: bool,
    /// The input is base64, standard or URL-safe
    #[arg(long, global = true)]
    pub base64: bool,
    /// The encoding of text that is no Unicode, like windows-1252, gbk or shift_jis
    #[arg(long, global = true, value_name = "LABEL")]
    pub encoding: Option<Encoding>,
    /// Let typed-json have the legacy forms of Extended JSON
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
}

fn format(is_offered: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    let names =
        Format::ALL.iter().filter(|&&format| is_offered(format)).map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G"]
        .iter()
        .position(|&own| own == unit.to_uppercase().trim_end_matches(['I', 'B']));
    let bytes = digits
        .parse::<usize>()
        .ok()
        .zip(power)
        .and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or("expected a size like 4096, 64K, 512M or 2G")
}
