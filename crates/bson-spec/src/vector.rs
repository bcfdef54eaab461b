//! Vectors in binary values.

use crate::{Binary, Error, ErrorKind, Result};
use alloc::vec::Vec;
use byteorder::{ByteOrder, LittleEndian};

const INT8: u8 = Binary::VECTOR_OF_INT8;
const FLOAT32: u8 = Binary::VECTOR_OF_FLOAT32;
const PACKED_BIT: u8 = Binary::VECTOR_OF_BITS;

/// The numbers in a [`Binary`] of subtype 9, as vector search stores them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Vector {
    /// Signed bytes.
    Int8(Vec<i8>),
    /// 32-bit floats.
    Float32(Vec<f32>),
    /// Single bits.
    PackedBit {
        /// The bits, packed eight to a byte with the most significant bit first.
        bytes: Vec<u8>,
        /// How many low bits of the last byte are unused, from 0 to 7. They must be zero.
        padding: u8,
    },
}

fn malformed(cause: &'static str) -> Error {
    Error::new(ErrorKind::Invalid, cause)
}

fn check_padding(bytes: &[u8], padding: u8) -> Result<()> {
    match bytes.last() {
        _ if padding == 0 => Ok(()),
        Some(last) if padding < 8 && last.trailing_zeros() >= padding.into() => Ok(()),
        _ => Err(malformed("the padding of a vector must be up to 7 zero bits of its last byte")),
    }
}

impl TryFrom<&Binary> for Vector {
    type Error = Error;

    fn try_from(binary: &Binary) -> Result<Self> {
        match *binary.bytes {
            _ if binary.subtype != Binary::VECTOR => {
                Err(malformed("a vector must have binary subtype 9"))
            }
            [INT8, 0, ref data @ ..] => {
                Ok(Self::Int8(data.iter().map(|&byte| byte as i8).collect()))
            }
            [FLOAT32, 0, ref data @ ..] if data.len() % size_of::<f32>() == 0 => {
                let floats = data.chunks_exact(size_of::<f32>()).map(LittleEndian::read_f32);
                Ok(Self::Float32(floats.collect()))
            }
            [PACKED_BIT, padding, ref data @ ..] => {
                check_padding(data, padding)?;
                Ok(Self::PackedBit { bytes: data.into(), padding })
            }
            _ => Err(malformed(
                "a vector has an unknown type, or the wrong padding or length for it",
            )),
        }
    }
}

impl TryFrom<&Vector> for Binary {
    type Error = Error;

    fn try_from(vector: &Vector) -> Result<Self> {
        let bytes: Vec<u8> = match vector {
            Vector::Int8(values) => {
                [INT8, 0].into_iter().chain(values.iter().map(|&value| value as u8)).collect()
            }
            Vector::Float32(values) => [FLOAT32, 0]
                .into_iter()
                .chain(values.iter().flat_map(|value| value.to_le_bytes()))
                .collect(),
            Vector::PackedBit { bytes, padding } => {
                check_padding(bytes, *padding)?;
                [&[PACKED_BIT, *padding], &bytes[..]].concat()
            }
        };
        Ok(Self::new(Self::VECTOR, bytes))
    }
}
