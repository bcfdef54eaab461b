//! Conversions to and from JSON text.
//!
//! These functions are inline so that the parser and printer are only compiled into programs that
//! call them.

use crate::{Reader, Value};
use alloc::string::String;
use bjson_core::{Error, Limits, Result, Source};
use bjson_text::{Lexer, Printer, Syntax, TypedLexer};
use core::{fmt, str::FromStr};

/// Conversions to and from JSON text. For plain JSON, use `parse` and `to_string`.
impl Value {
    /// Parses typed JSON, which is a superset of MongoDB's Extended JSON. For plain JSON, use
    /// `parse`.
    ///
    /// # Errors
    /// If the text is malformed, or exceeds the default limits.
    ///
    /// # Examples
    /// ```
    /// # use bjson_value::Value;
    /// assert_eq!(Value::from_typed_json(r#"{"$numberLong":"7"}"#)?, Value::I64(7));
    /// # Ok::<(), bjson_core::Error>(())
    /// ```
    #[inline]
    pub fn from_typed_json(text: &str) -> Result<Self> {
        Self::from_text(TypedLexer::new(text, Syntax::default(), &Limits::new()))
    }

    /// Returns the value as typed JSON, which preserves everything except the payload of a NaN.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!([7i64]).to_typed_json(), r#"[{"$numberLong":"7"}]"#);
    /// ```
    #[inline]
    pub fn to_typed_json(&self) -> String {
        self.print::<true>()
    }

    /// Returns the value as JSON with one line for each member and item, as `{:#}` prints it.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!({ "id": 7 }).to_json_pretty(), "{\n  \"id\": 7\n}");
    /// ```
    #[inline]
    pub fn to_json_pretty(&self) -> String {
        alloc::format!("{self:#}")
    }

    fn from_text<'de>(mut source: impl Source<'de>) -> Result<Self> {
        let named = |error: Error| error.in_format("JSON");
        let value = Self::from_source(&mut source, false).map_err(named)?;
        source.finish().map_err(named)?;
        Ok(value)
    }

    fn print<const TYPED: bool>(&self) -> String {
        // This cannot fail, since there is no depth limit and every type has a wrapper.
        let unlimited = Limits::new().with_depth(usize::MAX);
        Printer::<TYPED>::to_string(64, false, |out| out.copy(&mut Reader::new(self, &unlimited)))
            .unwrap_or_default()
    }
}

/// Parses plain JSON.
impl FromStr for Value {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(Lexer::new(text, Syntax::default(), &Limits::new()))
    }
}

impl fmt::Display for Value {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let json = self.print::<false>();
        if f.alternate() {
            bjson_text::pretty(&json, 2, |piece| f.write_str(piece))
        } else {
            f.write_str(&json)
        }
    }
}
