//! The arguments of `edit`.

use super::{File, Output, parsers};
use bjson::{Filter, Path, Places};
use clap::{Args, Subcommand, ValueHint};
use std::path::PathBuf;

#[derive(Debug, Args)]
pub struct Editing {
    #[command(subcommand)]
    pub edit: Edit,
    /// Change only the documents that pass this JSONPath test, where @ is the document
    #[arg(long = "where", global = true, value_name = "TEST", allow_hyphen_values = true)]
    #[arg(value_parser = parsers::json_path::<Filter>)]
    pub filter: Option<Filter>,
    /// Write a whole mongodump archive; this is the default if OUT is named like an archive
    #[arg(long, global = true, value_name = "FORMAT", value_parser = [super::table::ARCHIVE])]
    pub to: Option<String>,
    /// Do not convert a new value to the type of the value it replaces, or of its siblings
    #[arg(long, global = true)]
    pub as_written: bool,
    /// The file that contains the secret key for hash
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub key_file: Option<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Subcommand)]
pub enum Edit {
    /// Overwrite or create the value at a path
    Set(Assignment),
    /// Create the value at a path, unless one already exists
    Insert {
        /// A path like $.a[2]; [#] is the position after the end of an array
        #[arg(value_parser = parsers::insert_path)]
        path: Path,
        #[command(flatten)]
        value: NewValue,
    },
    /// Overwrite the value at a path, if one exists
    Replace(Assignment),
    /// Remove the value at a path
    Remove {
        #[command(flatten)]
        at: At,
        #[command(flatten)]
        file: File,
    },
    /// Rename the member at a path
    Rename {
        #[command(flatten)]
        at: At,
        /// The new key, without quotes
        #[arg(allow_hyphen_values = true)]
        key: String,
        #[command(flatten)]
        file: File,
    },
    /// Replace the string at a path with a keyed hash (requires --key-file)
    Hash {
        #[command(flatten)]
        at: At,
        #[command(flatten)]
        file: File,
    },
    /// Apply a JSON merge patch (RFC 7396)
    Patch {
        /// The patch
        #[arg(allow_hyphen_values = true)]
        json: String,
        #[command(flatten)]
        file: File,
    },
    /// Apply a list of edits from a file, in one pass
    Apply {
        /// A file containing a JSON array of rules like {"op":"set","path":"$..email","value":null}
        #[arg(value_hint = ValueHint::FilePath)]
        rules: PathBuf,
        #[command(flatten)]
        file: File,
    },
}

#[derive(Debug, Args)]
pub struct At {
    /// A path like $.a[2], or JSONPath like $.cards[*].number or $..email to edit every match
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
    /// The new value as JSON; a string needs quotes, and a wrapper like {"$oid":…} specifies the
    /// type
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
