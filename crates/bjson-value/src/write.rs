//! A sink that builds a value, which is used for serde.

use crate::Value;
use alloc::{boxed::Box, format, vec::Vec};
use bjson_core::{Loss, Number, Rare, Result, Sink, Source, Wrap, text};
use bjson_text::print;
use bjson_types::{Adapter, BigDecimal, Decimal128, Extended, Scalar};
use core::mem::take;

pub(crate) fn build(
    lossy: bool,
    write: impl FnOnce(&mut Adapter<Builder>) -> Result<()>,
) -> Result<Value> {
    let mut out = Adapter::new(Builder::default(), "Value", lossy);
    out.document(write)?;
    Ok(out.sink.finish())
}

impl Value {
    /// Reads the next value from a format that stores numbers as text. Each number gets the type
    /// that would be written back as the same text, so `19.90` is a decimal.
    ///
    /// # Errors
    /// If the input is malformed, exceeds a limit, or has a lone surrogate.
    #[doc(hidden)]
    pub fn from_spelled<'de, S: Source<'de>>(source: &mut S, lossy: bool) -> Result<Self> {
        let mut out = Adapter::new(Builder::<true>::default(), "Value", lossy);
        out.copy_with_calls(source)?;
        Ok(out.sink.finish())
    }
}

/// Returns the number that is written as `text`.
fn spelled_as(text: &str) -> Option<Value> {
    let double: f64 = text.parse().ok()?;
    let is_negative_zero = double == 0.0 && text.starts_with('-');
    if !text.contains(['.', 'e', 'E']) && !is_negative_zero {
        return Scalar::of_number(text).map(Into::into);
    }
    let single = double as f32;
    let is_double = match double.is_finite() {
        true => format!("{}", Value::F64(double)) == text,
        false => text.trim_start_matches('-') == "9e999",
    };
    if is_double {
        Some(double.into())
    } else if single.is_finite() && print::with_f32(single, |digits| digits == text.as_bytes()) {
        Some(single.into())
    } else {
        // Only a Decimal128 has a negative zero.
        let zero = text.parse::<Decimal128>().ok().filter(|_| is_negative_zero).map(Into::into);
        zero.or_else(|| text.parse::<BigDecimal>().ok().map(Into::into))
    }
}

/// Collects the keys and values of all open containers, so that each container is allocated once,
/// at its final size. With `SPELLED`, it receives numbers as text.
#[derive(Default)]
pub(crate) struct Builder<const SPELLED: bool = false>(Vec<Value>);

impl<const SPELLED: bool> Builder<SPELLED> {
    #[inline]
    pub(crate) fn push(&mut self, value: impl Into<Value>) -> Result<()> {
        self.0.push(value.into());
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Value {
        self.0.pop().unwrap_or_default()
    }
}

impl<const SPELLED: bool> Sink for Builder<SPELLED> {
    /// Where the container's values start.
    type Frame = usize;

    const TEXTUAL: bool = true;
    const VERBATIM_NUMBERS: bool = SPELLED;

    fn null(&mut self) -> Result<()> {
        self.push(())
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.push(value)
    }

    fn i8(&mut self, value: i8) -> Result<()> {
        self.push(value)
    }

    fn i16(&mut self, value: i16) -> Result<()> {
        self.push(value)
    }

    fn i32(&mut self, value: i32) -> Result<()> {
        self.push(value)
    }

    fn i64(&mut self, value: i64) -> Result<()> {
        self.push(value)
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        self.push(value)
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.push(value)
    }

    fn str(&mut self, value: &str) -> Result<()> {
        self.push(value)
    }

    fn number(&mut self, number: Number<'_>) -> Result<()> {
        self.push(spelled_as(text::utf8(number.text, 0)?).ok_or_else(|| Loss::Decimal.refusal())?)
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        self.push(Extended::from_rare(value).ok_or_else(bjson_core::Error::lone_surrogate)?)
    }

    fn begin_array(&mut self, _: Option<usize>) -> Result<usize> {
        Ok(self.0.len())
    }

    fn item(&mut self, _: &mut usize) -> Result<()> {
        Ok(())
    }

    fn end_array(&mut self, start: usize) -> Result<()> {
        let items = self.0.drain(start.min(self.0.len())..).collect();
        self.push(Value::Array(items))
    }

    fn begin_object(&mut self) -> Result<usize> {
        Ok(self.0.len())
    }

    fn key(&mut self, _: &mut usize, key: &str) -> Result<()> {
        self.push(key)
    }

    fn begin_key(&mut self, _: &mut usize) -> Result<()> {
        Ok(())
    }

    fn end_object(&mut self, start: usize) -> Result<()> {
        let pairs = self.0.get_mut(start..).unwrap_or_default().chunks_exact_mut(2);
        let object: Value = pairs.map(|pair| (take(&mut pair[0]), take(&mut pair[1]))).collect();
        self.0.truncate(start);
        self.push(object)
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<usize> {
        let empty = |label: &str| Box::new((label.into(), Value::Null));
        self.0.push(match wrap {
            Wrap::Class(name) => Value::Typed(empty(name)),
            Wrap::Scope(code) => Value::CodeWithScope(empty(code)),
        });
        Ok(self.0.len())
    }

    fn end_wrap(&mut self, _: usize) -> Result<()> {
        if let (Some(value), Some(Value::Typed(inner) | Value::CodeWithScope(inner))) =
            (self.0.pop(), self.0.last_mut())
        {
            inner.1 = value;
        }
        Ok(())
    }
}
