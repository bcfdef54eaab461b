//! The BSON types that are plain structs.

use crate::ObjectId;
use alloc::{string::String, vec::Vec};

/// Bytes with a BSON subtype. In other formats the subtype is [`GENERIC`](Self::GENERIC).
///
/// ```
/// # use bjson_types::Binary;
/// let digest = Binary::new(Binary::MD5, [0xab; 16]);
/// assert_eq!((digest.subtype, digest.bytes.len()), (5, 16));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Binary {
    /// The subtype, which says what the bytes contain. Values from 0x80 up are user-defined.
    pub subtype: u8,
    /// The bytes.
    pub bytes: Vec<u8>,
}

impl Binary {
    /// Plain bytes.
    pub const GENERIC: u8 = 0;
    /// A function.
    pub const FUNCTION: u8 = 1;
    /// The legacy form of plain bytes, whose encoding repeats the length.
    pub const OLD: u8 = 2;
    /// A UUID in the byte order of a legacy driver.
    pub const OLD_UUID: u8 = 3;
    /// A UUID.
    pub const UUID: u8 = 4;
    /// An MD5 digest.
    pub const MD5: u8 = 5;
    /// An encrypted value.
    pub const ENCRYPTED: u8 = 6;
    /// A compressed column.
    pub const COLUMN: u8 = 7;
    /// Sensitive data that should be kept out of logs.
    pub const SENSITIVE: u8 = 8;
    /// A vector of numbers.
    pub const VECTOR: u8 = 9;
    // Values for the first byte of a vector, which identifies the type of its items.
    #[doc(hidden)]
    pub const VECTOR_OF_INT8: u8 = 0x03;
    #[doc(hidden)]
    pub const VECTOR_OF_FLOAT32: u8 = 0x27;
    #[doc(hidden)]
    pub const VECTOR_OF_BITS: u8 = 0x10;

    /// Creates binary data with the given subtype.
    pub fn new(subtype: u8, bytes: impl Into<Vec<u8>>) -> Self {
        Self { subtype, bytes: bytes.into() }
    }
}

/// A regular expression.
///
/// ```
/// # use bjson_types::Regex;
/// assert_eq!(Regex::new("^tea", "mi").options, "im");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Regex {
    /// The pattern.
    pub pattern: String,
    /// The options, one letter each. They are written in sorted order.
    pub options: String,
}

impl Regex {
    /// Creates a regular expression, sorting its options.
    pub fn new(pattern: impl Into<String>, options: &str) -> Self {
        Self { pattern: pattern.into(), options: bjson_core::Rare::sort_options(options).into() }
    }
}

/// The position of an operation in MongoDB's replication log. For dates, use `DateTime`.
///
/// ```
/// # use bjson_types::Timestamp;
/// let first = Timestamp { time: 1_704_164_645, increment: 1 };
/// assert!(first < Timestamp { increment: 2, ..first });
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp {
    /// Seconds since 1970.
    pub time: u32,
    /// The number of the operation within that second.
    pub increment: u32,
}

/// A pointer to a document in another collection. This type is deprecated in BSON.
///
/// ```
/// # use bjson_types::DbPointer;
/// let order = DbPointer { namespace: "shop.orders".into(), id: "65a1b2c3d4e5f60718293a4b".parse()? };
/// assert_eq!(order.id.bytes()[0], 0x65);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DbPointer {
    /// The database and collection.
    pub namespace: String,
    /// The document's id.
    pub id: ObjectId,
}
