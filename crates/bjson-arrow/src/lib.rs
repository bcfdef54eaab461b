#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod arrays;
mod infer;
#[cfg(feature = "parquet")]
mod leaves;
#[cfg(feature = "parquet")]
mod parquet_file;
mod reader;
mod schema;

pub use bjson::table::JsonColumn;
pub use infer::{Inferred, infer_schema, infer_schema_with};
#[cfg(feature = "parquet")]
pub use parquet_file::parquet_output;
pub use reader::{Reader, ReaderBuilder};
pub use schema::ROOT_COLUMN_KEY;

pub use {arrow_array, arrow_schema, bjson};
