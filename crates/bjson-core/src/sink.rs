//! The traits that writers implement.

use crate::visit::unexpected_verbatim;
use crate::{Buffer, Capabilities, Kind, Literal, Loss, Number, Rare, Result, Wrap};
use alloc::vec::Vec;

/// A writer, called once for each value in document order.
///
/// A writer supports only its own format's types. For any other value, it returns a
/// [`Loss::refusal`] and leaves its state unchanged, so that the caller can try a substitute.
#[allow(clippy::missing_errors_doc, reason = "each method fails by refusal or on too much output")]
pub trait Sink {
    /// A container's state, kept on the caller's stack.
    type Frame;

    /// True if the format has only JSON's types, so serde should use its human-readable forms.
    const TEXTUAL: bool = false;
    /// True if the writer accepts [`literal`](Self::literal) and [`literal_key`](Self::literal_key).
    const VERBATIM_STRINGS: bool = false;
    /// True if the writer accepts [`number`](Self::number).
    const VERBATIM_NUMBERS: bool = false;
    /// True if it accepts [`number`](Self::number) for stored fractions that a double may round.
    #[doc(hidden)]
    const VERBATIM_LONG_FRACTIONS: bool = false;
    /// True if that also applies to fractions in JSON text, which otherwise become doubles.
    #[doc(hidden)]
    const LONG_FRACTIONS_OF_TEXT: bool = false;
    /// True if all of the format's numbers are doubles.
    const ONLY_DOUBLES: bool = false;
    /// The name of the encoding in which [`encoded`](Self::encoded) accepts values, if any.
    const ENCODING: Option<&'static str> = None;

    /// Returns what the writer supports. By default, every value is tried and every wrapper is read.
    #[inline]
    fn capabilities(&self) -> Capabilities {
        Capabilities::ALL
    }

    /// Writes null.
    fn null(&mut self) -> Result<()>;

    /// Writes a boolean.
    fn bool(&mut self, value: bool) -> Result<()>;

    /// Writes an 8-bit integer.
    #[inline]
    fn i8(&mut self, value: i8) -> Result<()> {
        self.i32(value.into())
    }

    /// Writes a 16-bit integer.
    #[inline]
    fn i16(&mut self, value: i16) -> Result<()> {
        self.i32(value.into())
    }

    /// Writes a 32-bit integer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i32(&mut self, value: i32) -> Result<()> {
        self.i64(value.into())
    }

    /// Writes a 64-bit integer.
    fn i64(&mut self, value: i64) -> Result<()>;

    /// Writes a 32-bit float.
    #[inline]
    fn f32(&mut self, value: f32) -> Result<()> {
        self.f64(value.into())
    }

    /// Writes a 64-bit float.
    fn f64(&mut self, value: f64) -> Result<()>;

    /// Writes a big decimal whose unscaled value is small.
    #[inline]
    fn decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale))
    }

    /// Writes a string.
    fn str(&mut self, value: &str) -> Result<()>;

    /// Writes a string as it appears in JSON text.
    fn literal(&mut self, _value: Literal<'_>) -> Result<()> {
        Err(unexpected_verbatim())
    }

    /// Writes a number as it appears in JSON text.
    fn number(&mut self, _value: Number<'_>) -> Result<()> {
        Err(unexpected_verbatim())
    }

    /// Writes any other scalar.
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        Err(Loss::Type(value.kind()).refusal())
    }

    /// Copies a value that is already in the writer's [`ENCODING`](Self::ENCODING), after checking
    /// that it is valid and at most `depth` levels deep.
    fn encoded(&mut self, kind: Kind, _bytes: &[u8], _depth: usize) -> Result<()> {
        Err(Loss::Type(kind).refusal())
    }

    /// Opens an array. `len` is the number of items, if known.
    fn begin_array(&mut self, len: Option<usize>) -> Result<Self::Frame>;

    /// Called before each item.
    fn item(&mut self, frame: &mut Self::Frame) -> Result<()>;

    /// Closes an array.
    fn end_array(&mut self, frame: Self::Frame) -> Result<()>;

    /// Opens an object.
    fn begin_object(&mut self) -> Result<Self::Frame>;

    /// Writes a key.
    fn key(&mut self, frame: &mut Self::Frame, key: &str) -> Result<()>;

    /// Writes a struct field's name. It is static, so a writer may recognize it by its address.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field(&mut self, frame: &mut Self::Frame, key: &'static str) -> Result<()> {
        self.key(frame, key)
    }

    /// Writes a key as it appears in JSON text.
    fn literal_key(&mut self, _frame: &mut Self::Frame, _key: Literal<'_>) -> Result<()> {
        Err(unexpected_verbatim())
    }

    /// Makes the next value a key. Call [`end_key`](Self::end_key) after that value.
    fn begin_key(&mut self, _frame: &mut Self::Frame) -> Result<()> {
        Err(Loss::Key.refusal())
    }

    /// Ends a key that is not a string.
    fn end_key(&mut self, _frame: &mut Self::Frame) -> Result<()> {
        Ok(())
    }

    /// Closes an object.
    fn end_object(&mut self, frame: Self::Frame) -> Result<()>;

    /// Opens a label around the next value.
    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Self::Frame> {
        Err(match wrap {
            Wrap::Class(_) => Loss::ClassName.refusal(),
            Wrap::Scope(_) => Loss::Type(Kind::CodeWithScope).refusal(),
        })
    }

    /// Closes a label.
    fn end_wrap(&mut self, _frame: Self::Frame) -> Result<()> {
        Ok(())
    }
}

/// A [`Sink`] that appends documents to a buffer.
pub trait Encoder: Sink {
    /// Returns the output buffer.
    fn buffer(&mut self) -> &mut Buffer;

    /// Returns the buffer's bytes, which may be drained or replaced between documents.
    #[inline]
    fn output(&mut self) -> &mut Vec<u8> {
        self.buffer().lend()
    }

    /// Called before each root value, even if the previous one failed.
    fn begin_document(&mut self);

    /// Called after each root value.
    ///
    /// # Errors
    /// Fails if the document is too large for the format.
    fn end_document(&mut self) -> Result<()> {
        Ok(())
    }

    /// Discards the state of a failed document. The caller removes its bytes from the buffer.
    fn abandon_document(&mut self) {}

    /// Called after the last document.
    fn end_stream(&mut self) {}

    /// Makes the writer panic on any out-of-order call, if it is able to check for that.
    #[doc(hidden)]
    fn check_call_order(&mut self) {}
}
