//! What real files put around their documents.

use std::fmt;

/// Something that an input has around its documents, and that is opened with no option.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Envelope {
    /// gzip.
    Gzip,
    /// Zstandard. It needs the `zstd` feature.
    Zstd,
    /// Raw deflate after the mark `DFL` and a zero byte, as Elasticsearch and OpenSearch compress.
    Deflate,
    /// Lucene's header and checksum, around the state and snapshot files of Elasticsearch and OpenSearch.
    #[non_exhaustive]
    Lucene {
        /// What the file holds, like `state` or `snapshot`.
        codec: String,
        /// The version of that codec.
        version: u32,
    },
    /// An archive from `mongodump --archive`.
    #[non_exhaustive]
    MongodumpArchive {
        /// The names of its collections. It is empty if their list is damaged, or longer than 1 MiB.
        collections: Vec<String>,
    },
    /// Dubbo's frames. Each is read as one document.
    DubboFrames,
    /// A document a line, as a database shell prints a column.
    Rows,
    /// A Markdown code fence around pasted text.
    MarkdownFence,
    /// Snappy's stream format, or S2, as Percona Backup for MongoDB writes them.
    Snappy,
}

impl Envelope {
    /// Whether it only compresses what is in it.
    pub fn is_compression(&self) -> bool {
        matches!(self, Self::Gzip | Self::Zstd | Self::Deflate | Self::Snappy)
    }
}

impl fmt::Display for Envelope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gzip => f.write_str("gzip"),
            Self::Zstd => f.write_str("zstd"),
            Self::Deflate => f.write_str("deflate, of Elasticsearch or OpenSearch"),
            Self::Lucene { codec, version } => write!(
                f,
                "Lucene header and checksum, of Elasticsearch or OpenSearch ({codec}, version {version})"
            ),
            Self::MongodumpArchive { collections } => match collections[..] {
                [] => f.write_str("mongodump archive"),
                _ => write!(f, "mongodump archive of {}", collections.join(", ")),
            },
            Self::Snappy => f.write_str("Snappy or S2"),
            Self::DubboFrames => f.write_str("Dubbo frames"),
            Self::MarkdownFence => f.write_str("Markdown fence"),
            Self::Rows => f.write_str("rows, a document a line"),
        }
    }
}
