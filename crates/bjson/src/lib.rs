#![cfg_attr(all(feature = "bson", feature = "smile"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "bson", feature = "smile")),
    doc = "Binary JSON, with the format chosen at run time."
)]
#![cfg_attr(
    not(all(
        feature = "sqlite",
        feature = "bson",
        feature = "smile",
        feature = "fj2",
        feature = "ydb"
    )),
    allow(unused, reason = "some of the pipeline serves only a format that is turned off")
)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

// The stages of the pipeline, each of which builds on those before it. `input` drives the first four,
// and `operations` the last two. `docs/architecture.md` describes them.

// 1. The bytes.
mod bytes;
// 2. Compression, hex, character sets and other layers around the bytes.
mod layers;
// 3. The documents, in a given format.
mod documents;
// 4. The format, which is detected by trying to read the documents in each one.
mod detect;
// 5. The output.
mod output;
// 6. The operations on each document.
mod operations;

mod dialect;
mod dispatch;
mod envelope;
mod fields;
mod format;
mod hint;
mod input;
mod json_framer;
mod options;
mod reader;
mod slices;
#[cfg(feature = "table")]
#[doc(hidden)]
pub mod table;

#[cfg(feature = "query")]
pub use bjson_api::{Filter, Query};
pub use bjson_core::{Error, ErrorKind, Kind, Limit, Limits, Loss, Printable, Result, Step};
pub use bjson_text::{AsPath, Path};
pub use bjson_types::{Extended, Losses, Lost};
pub use bjson_value::{Value, value};
#[cfg(feature = "bson")]
pub use documents::archive::ArchiveReader;
pub use envelope::Envelope;
pub use fields::Fields;
pub use format::Format;
pub use hint::Hint;
pub use input::Input;
pub use layers::{charset::Charset, text_encoding::TextEncoding};
#[cfg(feature = "hash")]
pub use operations::HashKey;
pub use operations::{Edit, Operation, Places, Values};
pub use options::Options;
pub use output::{EditCount, Output, Summary, Warning};
pub use slices::{convert, decode, detect, encode, validate};
#[cfg(feature = "serde")]
pub use slices::{from_slice, to_vec};

#[cfg(feature = "bson")]
pub use bson_spec;
#[cfg(feature = "fj2")]
pub use fj2_jsonb;
#[cfg(feature = "smile")]
pub use smile_codec;
#[cfg(feature = "sqlite")]
pub use sqlite_jsonb;
#[cfg(feature = "ydb")]
pub use ydb_binaryjson;

// These two types were released under these names.
#[doc(hidden)]
pub use {Charset as Encoding, TextEncoding as Spelling};
