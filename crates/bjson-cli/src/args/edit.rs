//! The arguments of `edit`.

use super::{File, Output, parsers};
use bjson::{Filter, Path, Places};
use clap::{Args, Subcommand, ValueHint};
use std::path::PathBuf;

#[derive(Debug, Args)]
pub struct Editing {
    #[command(subcommand)]
    pub edit: Edit,
    /// Change only the documents for which this JSONPath test holds, with @ as the document
    #[arg(long = "where", global = true, value_name = "TEST", allow_hyphen_values = true)]
    #[arg(value_parser = parsers::json_path::<Filter>)]
    pub filter: Option<Filter>,
    /// Write a whole mongodump archive, as is done anyway if OUT is named like one
    #[arg(long, global = true, value_name = "FORMAT", value_parser = [super::table::ARCHIVE])]
    pub to: Option<String>,
    /// Do not give a new value the type of the one that it replaces, or of its siblings
    #[arg(long, global = true)]
    pub as_written: bool,
    /// The file that holds the secret key for hash
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub key_file: Option<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Subcommand)]
pub enum Edit {
    /// Overwrite or create the value at a path
    Set(Assignment),
    /// Create the value at a path, unless there is one
    Insert {
        /// A path like $.a[2]; [#] is the place after an array's end
        #[arg(value_parser = parsers::insert_path)]
        path: Path,
        #[command(flatten)]
        value: NewValue,
    },
    /// Overwrite the value at a path, if there is one
    Replace(Assignment),
    /// Remove the value at a path
    Remove {
        #[command(flatten)]
        at: At,
        #[command(flatten)]
        file: File,
    },
    /// Give the member at a path another key
    Rename {
        #[command(flatten)]
        at: At,
        /// The new key, without quotes
        #[arg(allow_hyphen_values = true)]
        key: String,
        #[command(flatten)]
        file: File,
    },
    /// Replace the string at a path by a keyed hash; it needs --key-file
    Hash {
        #[command(flatten)]
        at: At,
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
    /// Make the edits that a file lists, in one pass
    Apply {
        /// A file with a JSON array of rules like {"op":"set","path":"$..email","value":null}
        #[arg(value_hint = ValueHint::FilePath)]
        rules: PathBuf,
        #[command(flatten)]
        file: File,
    },
}

#[derive(Debug, Args)]
pub struct At {
    /// A path like $.a[2], or JSONPath like $.cards[*].number or $..email for every match
    #[arg(value_name = "PATH", value_parser = parsers::json_path::<Places>)]
    pub places: Places,
}

#[derive(Debug, Args)]
pub struct Assignment {
    #[command(flatten)]
    pub at: At,
    #[command(flatten)]
    pub value: NewValue,
}

#[derive(Debug, Args)]
pub struct NewValue {
    /// The value; a string needs its quotes, and a wrapper like {"$oid":…} states its type
    #[arg(allow_hyphen_values = true)]
    pub json: String,
    #[command(flatten)]
    pub file: File,
}

impl Edit {
    pub fn file(&self) -> &File {
        match self {
            Self::Set(Assignment { value, .. })
            | Self::Replace(Assignment { value, .. })
            | Self::Insert { value, .. } => &value.file,
            Self::Remove { file, .. }
            | Self::Rename { file, .. }
            | Self::Hash { file, .. }
            | Self::Patch { file, .. }
            | Self::Apply { file, .. } => file,
        }
    }
}
