//! Looks up the MongoDB shell's constructors by name.

use bjson_core::Rare;
use bjson_types::wrapper::Name;

/// The kind of value that a shell function creates.
#[derive(Clone, Copy)]
pub(super) enum Function {
    /// The scalar that this wrapper represents when it contains the only argument as text.
    Wrapper(Name),
    Int32,
    /// A 64-bit integer from one argument.
    Int64,
    /// A 64-bit integer from its digits or its low and high 32 bits, followed by an unsigned flag.
    Long,
    /// A 64-bit integer from its digits, an unsigned flag and a radix.
    LongFromString,
    Date,
    Timestamp,
    /// A regular expression with JavaScript's flags.
    JavaScriptRegex,
    /// A regular expression with BSON's options.
    BsonRegex,
    DbPointer,
    DbRef,
    Code,
    /// Binary data from a subtype followed by text.
    Data(Encoding),
    /// Binary data from text followed by a subtype, which defaults to 0.
    Binary(Encoding),
    Md5,
    /// A UUID with the legacy subtype. Each driver had its own byte order, which is given here as
    /// the lengths of the leading groups of bytes that it reversed.
    LegacyUuid(&'static [usize]),
    Vector(VectorOf),
    /// A value that takes no arguments, and whose parentheses are optional.
    Constant(Rare<'static>),
}

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Base64,
    Hex,
}

/// The type of a vector's items.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum VectorOf {
    Int8,
    Float32,
    PackedBits,
    Bits,
}

const UUID: &str = "'00112233-4455-6677-8899-aabbccddeeff'";

impl Function {
    /// Returns the function with this name, and an example of its arguments.
    pub(super) fn named(name: &str) -> Option<(Self, &'static str)> {
        Some(match name {
            "ObjectId" | "ObjectID" | "ObjectId.createFromHexString" => {
                (Self::Wrapper(Name::Oid), "'65a1b2c3d4e5f60718293a4b'")
            }
            "ISODate" | "Date" => (Self::Date, "'2020-01-02T03:04:05Z'"),
            "NumberInt" | "Int32" | "Int32.fromString" => (Self::Int32, "7"),
            "NumberLong" | "Int64" | "Long.fromNumber" | "Long.fromInt" => (Self::Int64, "7"),
            "Long" => (Self::Long, "'7'"),
            "Long.fromBits" => (Self::Long, "7, 0"),
            "Long.fromString" | "Long.fromStringStrict" => (Self::LongFromString, "'ff', 16"),
            "Double" | "Double.fromString" => (Self::Wrapper(Name::NumberDouble), "1.5"),
            "NumberDecimal" | "Decimal128" | "Decimal128.fromString" => {
                (Self::Wrapper(Name::NumberDecimal), "'19.90'")
            }
            "UUID" => (Self::Wrapper(Name::Uuid), UUID),
            "LegacyJavaUUID" | "JUUID" => (Self::LegacyUuid(&[8, 8]), UUID),
            "LegacyCSharpUUID" | "CSUUID" | "NUUID" => (Self::LegacyUuid(&[4, 2, 2]), UUID),
            "LegacyPythonUUID" | "PYUUID" | "LUUID" => (Self::LegacyUuid(&[]), UUID),
            "BSONSymbol" | "Symbol" => (Self::Wrapper(Name::Symbol), "'s'"),
            "Timestamp" => (Self::Timestamp, "{ t: 1, i: 2 }"),
            "RegExp" => (Self::JavaScriptRegex, "'^a', 'i'"),
            "BSONRegExp" => (Self::BsonRegex, "'^a', 'i'"),
            "Binary.fromInt8Array" => (Self::Vector(VectorOf::Int8), "new Int8Array([ 1, -2 ])"),
            "Binary.fromFloat32Array" => {
                (Self::Vector(VectorOf::Float32), "new Float32Array([ 1.5, 2 ])")
            }
            "Binary.fromPackedBits" => {
                (Self::Vector(VectorOf::PackedBits), "new Uint8Array([ 128 ]), 3")
            }
            "Binary.fromBits" => (Self::Vector(VectorOf::Bits), "[ 1, 0, 1 ]"),
            "DBPointer" => (Self::DbPointer, "'db.c', ObjectId('…')"),
            "DBRef" => (Self::DbRef, "'c', ObjectId('…')"),
            "Code" => (Self::Code, "'f()'"),
            "BinData" => (Self::Data(Encoding::Base64), "0, 'AQI='"),
            "HexData" => (Self::Data(Encoding::Hex), "0, '0102'"),
            "Binary.createFromBase64" => (Self::Binary(Encoding::Base64), "'AQI=', 0"),
            "Binary.createFromHexString" => (Self::Binary(Encoding::Hex), "'0102', 0"),
            "Binary" => (Self::Binary(Encoding::Hex), "Buffer.from('0102', 'hex'), 0"),
            "MD5" => (Self::Md5, "'0123456789abcdef0123456789abcdef'"),
            "MinKey" => (Self::Constant(Rare::MinKey), ""),
            "MaxKey" => (Self::Constant(Rare::MaxKey), ""),
            "undefined" => (Self::Constant(Rare::Undefined), ""),
            _ => return None,
        })
    }
}
