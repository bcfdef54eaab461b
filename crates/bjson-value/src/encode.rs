//! Writing a value.
//!
//! Copying from a [`Reader`] would produce the same result, but it stores its position
//! in memory at every step. So this module writes the common types directly, and uses a
//! reader for the rest.

use crate::{Reader, Value};
use alloc::string::String;
use bjson_core::{Limit, Limits, Result, Sink, Step, Wrap};
use bjson_types::Adapter;

impl Value {
    /// Writes this as the next value of `out`. References are written as they are.
    ///
    /// # Errors
    /// If something would be lost, or if the nesting exceeds the limit.
    #[doc(hidden)]
    pub fn write_to<K: Sink>(&self, out: &mut Adapter<K>, limits: &Limits) -> Result<()> {
        write(self, out, limits.depth)
    }

    /// Estimates the encoded size of this value in any format, looking only at the root.
    #[doc(hidden)]
    pub fn size_hint(&self) -> usize {
        /// A key and a short value. A wrong guess costs only a new allocation.
        const MEMBER_SIZE: usize = 48;
        const MAX_GUESS: usize = 1 << 16;
        self.as_object()
            .map_or(0, |members| members.len().saturating_mul(MEMBER_SIZE).min(MAX_GUESS))
    }
}

/// Writes `value`. `depth` is the number of nesting levels that are still allowed.
#[cfg_attr(not(debug_assertions), inline(always))]
fn write<K: Sink>(value: &Value, out: &mut Adapter<K>, depth: usize) -> Result<()> {
    match value {
        Value::Null => out.null(),
        Value::Bool(value) => out.bool(*value),
        Value::I32(value) => out.i32(*value),
        Value::I64(value) => out.i64(*value),
        Value::F64(value) => out.f64(*value),
        Value::String(text) => out.str(text),
        Value::Extended(value) => out.rust_scalar(value.as_rare()),
        Value::Array(items) => write_items(items, out, depth),
        Value::Object(members) => write_members(members, out, depth),
        Value::Typed(typed) => write_labelled(Wrap::Class(&typed.0), &typed.1, out, depth),
        Value::CodeWithScope(code) => write_labelled(Wrap::Scope(&code.0), &code.1, out, depth),
        _ => copy(value, out, depth),
    }
}

#[inline(never)]
fn copy<K: Sink>(value: &Value, out: &mut Adapter<K>, depth: usize) -> Result<()> {
    let mut reader = Reader::new(value, &Limits::new().with_depth(depth));
    reader.keeps_stale_nulls = true;
    out.copy(&mut reader)
}

#[inline(never)]
fn write_labelled<K: Sink>(
    label: Wrap<'_>,
    value: &Value,
    out: &mut Adapter<K>,
    depth: usize,
) -> Result<()> {
    let depth = nested(depth)?;
    out.wrap(label, |out| write(value, out, depth))
}

#[inline]
fn nested(depth: usize) -> Result<usize> {
    depth.checked_sub(1).ok_or_else(|| Limit::Depth.exceeded())
}

#[inline(never)]
fn write_items<K: Sink>(items: &[Value], out: &mut Adapter<K>, depth: usize) -> Result<()> {
    let depth = nested(depth)?;
    let mut frame = out.begin_array(Some(items.len()))?;
    let mut mark = out.mark();
    for (index, item) in items.iter().enumerate() {
        out.sink.item(&mut frame)?;
        let written = write(item, out, depth);
        out.track_path(written, &mut mark, move || Step::Index(index))?;
    }
    out.sink.end_array(frame)
}

#[inline(never)]
fn write_members<K: Sink>(
    members: &[(String, Value)],
    out: &mut Adapter<K>,
    depth: usize,
) -> Result<()> {
    let depth = nested(depth)?;
    let mut frame = out.begin_object()?;
    let mut mark = out.mark();
    for (key, value) in members {
        out.key(&mut frame, key)?;
        let written = write(value, out, depth);
        out.track_path(written, &mut mark, move || Step::Key(key.as_str().into()))?;
    }
    out.sink.end_object(frame)
}
