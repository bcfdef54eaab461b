//! Prints a new value in the style of the surrounding text.

use crate::edit::New;
use crate::edit::new::Scalar;
use alloc::format;
use alloc::string::{String, ToString};
use bjson_core::Kind;
use bjson_text::Form;
use bjson_types::wrapper::Name;
use bjson_types::{Extended, Timestamp};
use bjson_value::Value;

pub(super) const END_OF_CLASS: &str = "}}";

pub(super) fn begin_class(name: &str, out: &mut String) {
    out.extend([r#"{"$typed":{"name":"#, &Value::from(name).to_string(), r#","value":"#]);
}

/// The whitespace that a document uses between tokens.
#[derive(Clone, Copy)]
pub(super) struct Spacing<'t> {
    /// The line break, and the indentation per level. Both are empty if the document is not
    /// indented.
    line_break: &'t str,
    indent: &'t str,
    pub(super) after_comma: &'t str,
    after_colon: &'t str,
}

impl<'t> Spacing<'t> {
    /// Infers the spacing from the start of `text`.
    pub(super) fn of_document(text: &'t str) -> Self {
        let inside = text.strip_prefix(['{', '[']).unwrap_or_default();
        let space = &inside[..inside.len() - inside.trim_ascii_start().len()];
        let (line_break, indent) = match space.rsplit_once('\n') {
            Some((before, indent)) => (if before.ends_with('\r') { "\r\n" } else { "\n" }, indent),
            None => ("", ""),
        };
        let mark = text.bytes().position(|byte| matches!(byte, b':' | b','));
        let has_space = mark.is_some_and(|at| text.as_bytes().get(at + 1) == Some(&b' '));
        let space = if has_space || !line_break.is_empty() { " " } else { "" };
        Self { line_break, indent, after_comma: space, after_colon: space }
    }
}

/// How a new value is printed.
#[derive(Clone, Copy)]
pub(super) struct Style<'t> {
    pub(super) spacing: Spacing<'t>,
    /// True if the text is typed JSON.
    pub(super) is_typed: bool,
    /// True if bare numbers are also written with a wrapper.
    pub(super) wraps_numbers: bool,
    /// True if dates are written as milliseconds.
    pub(super) has_canonical_dates: bool,
    /// True if the value replaces a MongoDB shell call, such as `Long(7)`, and should also be
    /// written as one.
    pub(super) writes_calls: bool,
}

impl Style<'_> {
    pub(super) fn print(&self, new: &New, out: &mut String) {
        match new {
            New::Scalar(scalar) => self.print_scalar(scalar, out),
            New::Array(items) => {
                out.push('[');
                self.print_entries(Form::Array, items.iter().map(|item| (None, item)), out);
                out.push(']');
            }
            New::Object(pairs) => {
                let is_plain = pairs.iter().all(|(key, _)| self.is_plain_key(key));
                if self.is_typed && !is_plain {
                    // The printer knows which objects need a `$map`.
                    return out.push_str(&new.to_value().to_typed_json());
                }
                let (form, open, close) = if is_plain {
                    (Form::Object, "{", "}")
                } else {
                    (Form::Pairs, r#"{"$map":["#, "]}")
                };
                out.push_str(open);
                self.print_entries(form, pairs.iter().map(|(key, value)| (Some(key), value)), out);
                out.push_str(close);
            }
            New::Class(class) => {
                begin_class(&class.0, out);
                self.print(&class.1, out);
                out.push_str(END_OF_CLASS);
            }
        }
    }

    /// Returns true if an ordinary object can have this key. In typed JSON, a wrapper's key may
    /// require a `$map`.
    pub(super) fn is_plain_key(&self, key: &New) -> bool {
        key.as_str().is_some_and(|text| !self.is_typed || Name::of(text).is_none())
    }

    /// Prints the entries that go between the brackets of a container.
    pub(super) fn print_entries<'n>(
        &self,
        form: Form,
        entries: impl Iterator<Item = (Option<&'n New>, &'n New)>,
        out: &mut String,
    ) {
        let Spacing { line_break, indent, after_comma, .. } = self.spacing;
        let margin = if line_break.is_empty() { String::new() } else { margin_of_last_line(out) };
        let mut is_empty = true;
        for (key, value) in entries {
            if !core::mem::take(&mut is_empty) {
                out.extend([",", if line_break.is_empty() { after_comma } else { "" }]);
            }
            out.extend([line_break, &margin, indent]);
            self.print_entry(form, key, value, out);
        }
        if !is_empty {
            out.extend([line_break, &margin]);
        }
    }

    pub(super) fn print_entry(&self, form: Form, key: Option<&New>, value: &New, out: &mut String) {
        let (open, between, close) = match form {
            Form::Pairs => ("[", [",", self.spacing.after_comma], "]"),
            _ => ("", [":", self.spacing.after_colon], ""),
        };
        out.push_str(open);
        if let Some(key) = key {
            self.print(key, out);
            out.extend(between);
        }
        self.print(value, out);
        out.push_str(close);
    }

    #[inline(never)]
    fn print_scalar(&self, scalar: &Scalar, out: &mut String) {
        let value = &scalar.value;
        if let Some(call) = call_for(value).filter(|_| self.writes_calls) {
            return out.push_str(&call);
        }
        let is_respelled =
            if scalar.is_bare { self.wraps_numbers && value.is_number() } else { self.is_typed };
        match &scalar.written {
            Some(written) if !is_respelled => out.push_str(written),
            _ if value.kind() == Kind::DateTime && !self.has_canonical_dates => {
                out.push_str(&value.to_string())
            }
            _ => out.push_str(&value.to_typed_json()),
        }
    }
}

/// Returns the MongoDB shell call for `value`, if the shell prints its type as a call. If a
/// file's last call were replaced by a wrapper, the file would be detected as JSON5, where a
/// large bare integer has a different type.
fn call_for(value: &Value) -> Option<String> {
    Some(match (value, value.as_extended()) {
        (Value::I64(number), _) => format!("Long('{number}')"),
        (_, Some(Extended::ObjectId(id))) => format!("ObjectId('{id}')"),
        (_, Some(Extended::Decimal128(number))) => format!("Decimal128('{number}')"),
        (_, Some(Extended::DateTime(date))) => format!("ISODate('{date}')"),
        (_, Some(Extended::Timestamp(Timestamp { time, increment }))) => {
            format!("Timestamp({{ t: {time}, i: {increment} }})")
        }
        _ => return None,
    })
}

/// Returns the leading whitespace of the last line of `text`.
fn margin_of_last_line(text: &str) -> String {
    let line = &text[text.rfind('\n').map_or(0, |at| at + 1)..];
    line[..line.len() - line.trim_ascii_start().len()].into()
}
