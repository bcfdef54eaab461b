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

/// The flag bits.
const REQUEST: u8 = 0x80;
const TWO_WAY: u8 = 0x40;
const EVENT: u8 = 0x20;
const SERIALIZATION: u8 = 0x1f;

/// The IDs of the two serializations that this module can read.
pub(super) const FASTJSON2: u8 = 23;
pub(super) const HESSIAN2: u8 = 2;

/// The 16 bytes that start a frame. Their layout is the same for every serialization, so a
/// proxy can route a frame, and a client can tell which call failed, even if the body
/// cannot be read.
///
/// ```
/// use fj2_jsonb::dubbo::{Header, status};
///
/// let header = Header::parse(b"\xda\xbb\x02\x46\0\0\0\0\0\0\0\x07\0\0\0\x05")?;
/// assert_eq!((header.id, header.status, header.body_len), (7, status::SERVICE_ERROR, 5));
/// assert_eq!(header.serialization_name(), Some("hessian2"));
/// # Ok::<(), fj2_jsonb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Header {
    /// False in a response, including the response to an event.
    pub is_request: bool,
    /// True if the sender waits for a response.
    pub is_two_way: bool,
    /// True if the frame is a heartbeat or a notification, or the response to one.
    pub is_event: bool,
    /// The ID of the body's serialization: 23 for fastjson2, and 2 for Hessian 2.
    pub serialization: u8,
    /// In a response, one of the numbers in [`status`](super::status). In a request it is 0.
    pub status: u8,
    /// The ID that the client assigned to the request, which the response repeats.
    pub id: i64,
    /// The number of bytes that follow the header.
    pub body_len: usize,
}

/// Returns the length of the frame at the start of `bytes`, including its header, or
/// `None` if there are fewer than [`HEADER_LEN`] bytes. This works for frames in any
/// serialization.
///
/// # Errors
/// If the bytes do not start with [`MAGIC`], or the frame is longer than [`Limits::document`].
pub fn frame_len(bytes: &[u8], limits: &Limits) -> Result<Option<usize>> {
    check_magic(bytes)?;
    if bytes.len() < HEADER_LEN {
        return Ok(None);
    }
    match Header::parse(bytes)?.body_len + HEADER_LEN {
        len if len <= limits.document => Ok(Some(len)),
        _ => Err(Limit::Document.exceeded().at(BODY_LEN_AT).in_format(NAME)),
    }
}

fn check_magic(bytes: &[u8]) -> Result<()> {
    if bytes.iter().zip(MAGIC).any(|(&found, expected)| found != expected) {
        return Err(Error::invalid(0, "a frame must start with da bb").in_format(NAME));
    }
    Ok(())
}

impl Header {
    /// Reads the header at the start of `bytes`. The body does not need to be present.
    ///
    /// # Errors
    /// If the bytes do not start with [`MAGIC`], are fewer than [`HEADER_LEN`], or contain a negative length.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        check_magic(bytes)?;
        if bytes.len() < HEADER_LEN {
            return Err(Error::truncated(0, HEADER_LEN, bytes.len()).in_format(NAME));
        }
        let Ok(body_len) = BigEndian::read_i32(&bytes[BODY_LEN_AT..]).try_into() else {
            return Err(Error::invalid(BODY_LEN_AT, "the length is negative").in_format(NAME));
        };
        let flags = bytes[FLAGS_AT];
        Ok(Self {
            is_request: flags & REQUEST != 0,
            is_two_way: flags & TWO_WAY != 0,
            is_event: flags & EVENT != 0,
            serialization: flags & SERIALIZATION,
            status: bytes[STATUS_AT],
            id: BigEndian::read_i64(&bytes[ID_AT..]),
            body_len,
        })
    }

    /// Returns the name that Dubbo's configuration uses for the
    /// [`serialization`](Self::serialization), if it is known.
    pub fn serialization_name(&self) -> Option<&'static str> {
        Some(match self.serialization {
            HESSIAN2 => "hessian2",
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
            18 => "jackson",
            21 => "protobuf-json",
            22 => "protobuf",
            FASTJSON2 => "fastjson2",
            27 | 31 => "msgpack",
            28 => "fury",
            _ => return None,
        })
    }

    /// Creates the header of a fastjson2 frame with no flags and an empty body.
    pub(super) fn new(id: i64) -> Self {
        Self {
            is_request: false,
            is_two_way: false,
            is_event: false,
            serialization: FASTJSON2,
            status: 0,
            id,
            body_len: 0,
        }
    }

    pub(super) fn to_bytes(self) -> Result<[u8; HEADER_LEN]> {
        let flag = |is_set, bit| if is_set { bit } else { 0 };
        let mut bytes = [0; HEADER_LEN];
        bytes[..FLAGS_AT].copy_from_slice(&MAGIC);
        bytes[FLAGS_AT] = self.serialization
            | flag(self.is_request, REQUEST)
            | flag(self.is_two_way, TWO_WAY)
            | flag(self.is_event, EVENT);
        bytes[STATUS_AT] = self.status;
        BigEndian::write_i64(&mut bytes[ID_AT..], self.id);
        BigEndian::write_i32(&mut bytes[BODY_LEN_AT..], crate::put::checked_len(self.body_len)?);
        Ok(bytes)
    }

    /// Returns the error for a body in a serialization that cannot be read.
    #[cold]
    pub(super) fn other_serialization(&self) -> Error {
        let name = self.serialization_name().unwrap_or("an unknown format");
        let cause = format!(
            "the body is serialized with {name} (number {}), and only fastjson2 can be read; \
             set prefer-serialization=fastjson2 in the provider",
            self.serialization
        );
        Error::new(ErrorKind::Mismatch, cause).at(FLAGS_AT)
    }
}
