//! To and from JSON text.
//!
//! These functions are inline so that only a program that calls one builds its reader or printer.

use crate::{Reader, Value};
use alloc::string::String;
use bjson_core::{Error, Limits, Result, Source};
use bjson_text::{Lexer, Printer, Syntax, TypedLexer};
use core::{fmt, str::FromStr};

/// To and from JSON text. `parse` and `to_string` do the same for plain JSON.
impl Value {
    /// Parses typed JSON, of which MongoDB's Extended JSON is a part. For plain JSON, use `parse`.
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

    /// The value as typed JSON, which loses nothing but the payload of a NaN.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!([7i64]).to_typed_json(), r#"[{"$numberLong":"7"}]"#);
    /// ```
    #[inline]
    pub fn to_typed_json(&self) -> String {
        self.print::<true>()
    }

    /// The value as JSON with a line for each member and item, as `{:#}` prints it.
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
        // With no limit, and wrappers for every type, nothing is left that could fail.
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
