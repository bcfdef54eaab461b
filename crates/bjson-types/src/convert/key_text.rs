//! Converts non-string keys to strings.

use crate::{Adapter, Binary, plain_text};
use alloc::{format, string::String};
use bjson_core::{Rare, Result, Sink, Wrap};

/// A [`Sink`] that formats a value much like Java's `toString`, as in `1`, `[1, 2]` or `{a=1, b=2}`.
#[derive(Debug, Default)]
pub struct KeyText(String);

impl KeyText {
    /// Returns the string form of the value that `write` writes.
    ///
    /// # Errors
    /// Returns any error from `write`.
    #[cold]
    #[inline(never)]
    pub fn of(write: impl FnOnce(&mut Adapter<Self>) -> Result<()>) -> Result<String> {
        let mut adapter = Adapter::new(Self::default(), "key", true);
        write(&mut adapter).map(|()| adapter.sink.0)
    }

    /// Returns true if the path step `name` refers to the key whose string form is `text`.
    pub fn matches(text: &str, name: &str) -> bool {
        text == name || Self::java_spelling(text).is_some_and(|java| java == name)
    }

    /// Returns what Java's `toString` produces for the key with this text, if that is different.
    /// Keys appear in this form in fastjson2's reference paths, such as `1.0E7` for a float or
    /// `10:30` for a time.
    pub fn java_spelling(text: &str) -> Option<String> {
        if let Some(colon) = text.find(':') {
            // Java omits the seconds only if they are zero and have no fraction.
            let (minutes, seconds) = text.split_at_checked(colon + ":mm".len())?;
            let zone = seconds.strip_prefix(":00").filter(|rest| !rest.starts_with('.'))?;
            return Some(format!("{minutes}{zone}"));
        }
        let value: f64 = text.parse().ok().filter(|_| text.contains(['.', 'e']))?;
        if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
            return None;
        }
        let scientific = format!("{value:E}");
        Some(if scientific.contains('.') { scientific } else { scientific.replace('E', ".0E") })
    }
}

impl Sink for KeyText {
    /// True once the container has a value.
    type Frame = bool;

    const TEXTUAL: bool = true;

    fn null(&mut self) -> Result<()> {
        self.str("null")
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.str(if value { "true" } else { "false" })
    }

    fn i64(&mut self, value: i64) -> Result<()> {
        self.str(itoa::Buffer::new().format(value))
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        self.str(&format!("{value:?}"))
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.str(&format!("{value:?}"))
    }

    fn str(&mut self, value: &str) -> Result<()> {
        self.0.push_str(value);
        Ok(())
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        self.str(&plain_text(match value {
            // Java stores a UUID as plain bytes, and a real `byte[]` would be useless as a Java key.
            Rare::Binary(Binary::GENERIC, bytes) if bytes.len() == 16 => {
                Rare::Binary(Binary::UUID, bytes)
            }
            _ => value,
        }))
    }

    fn begin_array(&mut self, _: Option<usize>) -> Result<bool> {
        self.str("[").map(|()| false)
    }

    fn item(&mut self, started: &mut bool) -> Result<()> {
        self.str(if core::mem::replace(started, true) { ", " } else { "" })
    }

    fn end_array(&mut self, _: bool) -> Result<()> {
        self.str("]")
    }

    fn begin_object(&mut self) -> Result<bool> {
        self.str("{").map(|()| false)
    }

    fn key(&mut self, started: &mut bool, key: &str) -> Result<()> {
        self.begin_key(started)?;
        self.str(key)?;
        self.end_key(started)
    }

    fn begin_key(&mut self, started: &mut bool) -> Result<()> {
        self.item(started)
    }

    fn end_key(&mut self, _: &mut bool) -> Result<()> {
        self.str("=")
    }

    fn end_object(&mut self, _: bool) -> Result<()> {
        self.str("}")
    }

    fn begin_wrap(&mut self, _: Wrap<'_>) -> Result<bool> {
        Ok(false)
    }
}
