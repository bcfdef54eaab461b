//! The containers and compression that real files put around their documents.

use std::fmt;

/// A layer around an input's documents, which is opened automatically.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Envelope {
    /// gzip compression.
    Gzip,
    /// Zstandard compression. This requires the `zstd` feature.
    Zstd,
    /// Raw deflate data after the marker `DFL` and a zero byte, as written by Elasticsearch and
    /// OpenSearch.
    Deflate,
    /// The Lucene header and checksum that surround Elasticsearch and OpenSearch state and snapshot
    /// files.
    #[non_exhaustive]
    Lucene {
        /// The kind of content in the file, such as `state` or `snapshot`.
        codec: String,
        /// The version of that codec.
        version: u32,
    },
    /// An archive written by `mongodump --archive`.
    #[non_exhaustive]
    MongodumpArchive {
        /// The names of its collections. This is empty if the collection list is damaged or longer
        /// than 1 MiB.
        collections: Vec<String>,
    },
    /// Dubbo frames, each of which is read as one document.
    DubboFrames,
    /// One document per line, as a database shell prints a column.
    Rows,
    /// A Markdown code fence around pasted text.
    MarkdownFence,
    /// Snappy's stream format, or S2, as written by Percona Backup for MongoDB.
    Snappy,
}

impl Envelope {
    /// Returns true if this envelope is only a form of compression.
    pub fn is_compression(&self) -> bool {
        matches!(self, Self::Gzip | Self::Zstd | Self::Deflate | Self::Snappy)
    }
}

impl fmt::Display for Envelope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gzip => f.write_str("gzip"),
            Self::Zstd => f.write_str("zstd"),
            Self::Deflate => f.write_str("deflate, from Elasticsearch or OpenSearch"),
            Self::Lucene { codec, version } => write!(
                f,
                "Lucene header and checksum, from Elasticsearch or OpenSearch ({codec}, version {version})"
            ),
            Self::MongodumpArchive { collections } => match collections[..] {
                [] => f.write_str("mongodump archive"),
                _ => write!(f, "mongodump archive of {}", collections.join(", ")),
            },
            Self::Snappy => f.write_str("Snappy or S2"),
            Self::DubboFrames => f.write_str("Dubbo frames"),
            Self::MarkdownFence => f.write_str("Markdown fence"),
            Self::Rows => f.write_str("rows, one document per line"),
        }
    }
}
