//! Formats the lines of a dump.

use crate::documents::{Document, Place};
use crate::{Error, ErrorKind, Printable, Result};
use std::io::Write;

pub(super) const SHOWN_BYTES: usize = 8;
const SHOWN_LEVELS: usize = 32;

/// The output of a dump.
pub(super) struct Page<'a> {
    pub(super) out: &'a mut dyn Write,
    pub(super) colour: bool,
}

impl Page<'_> {
    pub(super) fn row(
        &mut self,
        at: u64,
        bytes: &[u8],
        depth: usize,
        name: &str,
        value: &str,
    ) -> Result<()> {
        let shown: Vec<String> =
            bytes.iter().take(SHOWN_BYTES).map(|byte| format!("{byte:02x}")).collect();
        let hex = shown.join(" ") + if bytes.len() > SHOWN_BYTES { " …" } else { "" };
        let mut indent = "  ".repeat(depth.min(SHOWN_LEVELS));
        if depth > SHOWN_LEVELS {
            indent += &format!("({depth}) ");
        }
        let [dim, cyan, plain] =
            if self.colour { ["\x1b[2m", "\x1b[36m", "\x1b[0m"] } else { [""; 3] };
        let space = if value.is_empty() { "" } else { "  " };
        Ok(writeln!(
            self.out,
            "{dim}{at:08x}{plain}  {hex:<25}  {indent}{cyan}{name}{plain}{space}{value}"
        )?)
    }

    /// Writes a line that describes an envelope around the documents.
    pub(super) fn heading(&mut self, text: &str) -> Result<()> {
        Ok(writeln!(self.out, "# {}", Printable::new(text, 400))?)
    }

    /// Shows the bytes starting at the error, and points at the first one.
    pub(super) fn fault(&mut self, document: &Document<'_>, error: &Error) -> Result<()> {
        if error.kind() == ErrorKind::Io {
            return Ok(());
        }
        let Document { bytes, place: Place { offset: start, .. }, .. } = *document;
        let at = match error.kind() {
            ErrorKind::Truncated => bytes.len(),
            _ => (error.offset().unwrap_or(start).saturating_sub(start) as usize).min(bytes.len()),
        };
        self.row(
            start + at as u64,
            &bytes[at..],
            0,
            if at < bytes.len() { "unread" } else { "end of input" },
            "",
        )?;
        let [red, plain] = if self.colour { ["\x1b[31m", "\x1b[0m"] } else { [""; 2] };
        Ok(writeln!(self.out, "{:10}{red}^^ {}{plain}", "", Printable::new(error.message(), 400))?)
    }
}
