//! A value as a sink, which serde builds one with.

use crate::Value;
use alloc::{boxed::Box, vec::Vec};
use bjson_core::{Rare, Result, Sink, Wrap};
use bjson_types::{Adapter, Extended};
use core::mem::take;

pub(crate) fn build(
    lossy: bool,
    write: impl FnOnce(&mut Adapter<Builder>) -> Result<()>,
) -> Result<Value> {
    let mut out = Adapter::new(Builder::default(), "Value", lossy);
    out.document(write)?;
    Ok(out.sink.finish())
}

/// Holds the keys and values of all open containers, so that each is allocated once, at its size.
#[derive(Default)]
pub(crate) struct Builder(Vec<Value>);

impl Builder {
    #[inline]
    pub(crate) fn push(&mut self, value: impl Into<Value>) -> Result<()> {
        self.0.push(value.into());
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Value {
        self.0.pop().unwrap_or_default()
    }
}

impl Sink for Builder {
    /// Where the container's values start.
    type Frame = usize;

    const TEXTUAL: bool = true;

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
