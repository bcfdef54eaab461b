//! Controls how the bytes of one document are written to the output.

use crate::{Format, Options, Result};
use bjson_core::{allow_repair, text};
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// The bytes are written unchanged.
    Bytes,
    HexLine,
    /// One line of JSON, or several if `pretty` is set. If `raw` is set, a string is written
    /// without its quotes and escapes.
    Json {
        pretty: bool,
        raw: bool,
        lossy: bool,
    },
}

impl Layout {
    pub(super) fn of(format: Format, options: &Options) -> Self {
        match (format.is_text(), options.out_hex) {
            _ if options.is_for_table() => Self::Bytes,
            _ if options.copies_text_gaps => Self::Bytes,
            (true, _) => {
                Self::Json { pretty: options.pretty, raw: options.raw, lossy: options.lossy }
            }
            (false, true) => Self::HexLine,
            (false, false) => Self::Bytes,
        }
    }

    /// Returns true if an empty line can represent a document with no value.
    pub(super) fn has_lines(self) -> bool {
        self != Self::Bytes
    }

    /// Returns true if `document` is a string that would be printed raw and contains a line break.
    pub(super) fn would_break_line(self, document: &[u8]) -> bool {
        let (Self::Json { raw: true, pretty: false, .. }, [b'"', escaped @ .., b'"']) =
            (self, document)
        else {
            return false;
        };
        let mut string = String::new();
        bjson_text::string::unescape(text::check(escaped).unwrap_or_default(), &mut string);
        string.contains('\n')
    }

    /// Writes a document. `indent` is the number of spaces per level in pretty JSON.
    #[inline]
    pub(super) fn write(self, document: &[u8], indent: usize, out: &mut dyn Write) -> Result<()> {
        match (self, document) {
            (Self::Bytes, _) => return Ok(out.write_all(document)?),
            (Self::HexLine, _) => out.write_all(hex::encode(document).as_bytes()),
            (Self::Json { raw: true, lossy, .. }, [b'"', escaped @ .., b'"']) => {
                let mut string = String::new();
                if !bjson_text::string::unescape(text::utf8(escaped, 0)?, &mut string) {
                    allow_repair(lossy)?;
                }
                out.write_all(string.as_bytes())
            }
            (Self::Json { pretty: true, .. }, _) => {
                let json = text::utf8(document, 0)?;
                bjson_text::pretty(json, indent, |piece| out.write_all(piece.as_bytes()))
            }
            (Self::Json { .. }, _) => out.write_all(document),
        }?;
        Ok(out.write_all(b"\n")?)
    }
}
