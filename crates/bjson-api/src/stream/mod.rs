//! Streams, which contain many documents in one input or output.

mod document;
#[cfg(feature = "std")]
mod documents;
mod framer;
mod splitter;
#[cfg(feature = "tokio")]
mod tokio;
#[cfg(all(feature = "std", feature = "json"))]
mod writer;

pub use document::Document;
#[cfg(feature = "std")]
pub use documents::Documents;
pub use framer::{Boundary, Framer, Whole};
pub use splitter::Splitter;
#[cfg(feature = "tokio")]
pub use tokio::TokioCodec;
#[cfg(all(feature = "std", feature = "json"))]
pub use writer::StreamWriter;
