//! The 16 bytes that start a frame.

use alloc::format;
use bjson_core::{Error, ErrorKind, Limit, Limits, Result};
use byteorder::{BigEndian, ByteOrder};

/// The first two bytes of every frame.
pub const MAGIC: [u8; 2] = [0xda, 0xbb];
/// The size of a frame's header.
pub const HEADER_LEN: usize = 16;

/// The protocol's name in messages.
pub(super) const NAME: &str = "Dubbo frame";

/// The offsets of the header's fields.
const FLAGS_AT: usize = 2;
const STATUS_AT: usize = 3;
const ID_AT: usize = 4;
const BODY_LEN_AT: usize = 12;

/// The bits of the flags.
const REQUEST: u8 = 0x80;
const TWO_WAY: u8 = 0x40;
const EVENT: u8 = 0x20;
const SERIALIZATION: u8 = 0x1f;
/// The number of fastjson2 among the serializations.
const FASTJSON2: u8 = 23;

/// The fields of a header, but for the length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Header {
    pub(super) is_request: bool,
    pub(super) is_two_way: bool,
    pub(super) is_event: bool,
    pub(super) status: u8,
    pub(super) id: i64,
}

/// The length, header included, of the frame that `bytes` start with. `None` means that fewer than
/// [`HEADER_LEN`] bytes are there. It measures frames of any serialization.
///
/// # Errors
/// If the bytes do not start with [`MAGIC`], or the frame is longer than [`Limits::document`].
pub fn frame_len(bytes: &[u8], limits: &Limits) -> Result<Option<usize>> {
    if bytes.iter().zip(MAGIC).any(|(&found, expected)| found != expected) {
        return Err(Error::invalid(0, "a frame must start with da bb").in_format(NAME));
    }
    let Some(header) = bytes.first_chunk::<HEADER_LEN>() else { return Ok(None) };
    match usize::try_from(BigEndian::read_i32(&header[BODY_LEN_AT..])) {
        Ok(body_len) if body_len + HEADER_LEN <= limits.document => Ok(Some(body_len + HEADER_LEN)),
        Ok(_) => Err(Limit::Document.exceeded().at(BODY_LEN_AT).in_format(NAME)),
        Err(_) => Err(Error::invalid(BODY_LEN_AT, "the length is negative").in_format(NAME)),
    }
}

impl Header {
    /// Reads the header of `bytes`, which must be exactly one frame of fastjson2.
    pub(super) fn read(bytes: &[u8], limits: &Limits) -> Result<Self> {
        match frame_len(bytes, limits)?.unwrap_or(HEADER_LEN) {
            len if len > bytes.len() => return Err(Error::truncated(0, len, bytes.len())),
            len if len < bytes.len() => return Err(Error::trailing(len)),
            _ => {}
        }
        let flags = bytes[FLAGS_AT];
        if flags & SERIALIZATION != FASTJSON2 {
            return Err(other_serialization(flags & SERIALIZATION));
        }
        Ok(Self {
            is_request: flags & REQUEST != 0,
            is_two_way: flags & TWO_WAY != 0,
            is_event: flags & EVENT != 0,
            status: bytes[STATUS_AT],
            id: BigEndian::read_i64(&bytes[ID_AT..]),
        })
    }

    pub(super) fn to_bytes(self, body_len: i32) -> [u8; HEADER_LEN] {
        let flag = |is_set, bit| if is_set { bit } else { 0 };
        let mut bytes = [0; HEADER_LEN];
        bytes[..FLAGS_AT].copy_from_slice(&MAGIC);
        bytes[FLAGS_AT] = FASTJSON2
            | flag(self.is_request, REQUEST)
            | flag(self.is_two_way, TWO_WAY)
            | flag(self.is_event, EVENT);
        bytes[STATUS_AT] = self.status;
        BigEndian::write_i64(&mut bytes[ID_AT..], self.id);
        BigEndian::write_i32(&mut bytes[BODY_LEN_AT..], body_len);
        bytes
    }
}

#[cold]
fn other_serialization(number: u8) -> Error {
    let name = match number {
        2 => "hessian2",
        3 => "java",
        4 => "compactedjava",
        6 => "fastjson",
        7 => "nativejava",
        8 | 25 => "kryo",
        9 => "fst",
        10 => "native-hessian",
        11 => "avro",
        12 => "protostuff",
        16 => "gson",
        21 => "protobuf-json",
        22 => "protobuf",
        31 => "msgpack",
        _ => "an unknown format",
    };
    let cause = format!(
        "the body is serialized with {name} (number {number}), and only fastjson2 can be read; \
         set prefer-serialization=fastjson2 in the provider"
    );
    Error::new(ErrorKind::Mismatch, cause).at(FLAGS_AT)
}
