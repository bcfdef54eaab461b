//! Safeguards for an output that replaces its own input, which may be the only copy of the data.

use crate::args::Cli;
use crate::files::{self, Compression};
use crate::messages::Usage;
use anyhow::{Result, bail, ensure};
use bjson::{Envelope, Format, Input, Options, Summary, Warning};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

/// The form of an input that is being replaced, which the output has to preserve.
pub struct InPlace {
    pub compression: Option<Compression>,
    pub is_hex: bool,
    /// The input, opened only to determine its form.
    pub input: Input<'static>,
    had_content: bool,
}

/// What the arguments specify about the form of the output.
#[derive(Clone, Copy)]
pub struct Request {
    /// True if `--to` is given, which allows a different form.
    pub names_format: bool,
    pub is_hex: bool,
    /// True if the output is a mongodump archive.
    pub is_archive: bool,
}

fn refusal(change: impl std::fmt::Display) -> Usage {
    Usage(format!("{change}, so the output must go to another file"))
}

/// Returns true if a file contains only lines of hex, with none of the quotes or other cells that
/// rows can have.
fn is_bare_hex(path: Option<&Path>) -> bool {
    let is_bare =
        |byte: io::Result<u8>| byte.is_ok_and(|byte| byte.is_ascii_hexdigit() || byte == b'\n');
    path.and_then(|path| File::open(path).ok())
        .is_some_and(|file| BufReader::new(file).bytes().all(is_bare))
}

impl InPlace {
    /// Returns `None` if `output` does not replace any of the `inputs`, and an error if it replaces
    /// one but cannot preserve its form.
    pub fn find(
        cli: &Cli,
        inputs: &[Option<&Path>],
        output: Option<&Path>,
        options: &Options,
        request: Request,
    ) -> Result<Option<Self>> {
        if !inputs.iter().any(|&input| files::replaces(output, input)) {
            return Ok(None);
        }
        let had_content = files::has_content(output);
        let is_encoded = cli.input.hex || cli.input.base64;
        let is_hex = request.is_hex || is_encoded && !request.names_format;
        let mut input =
            files::open(output, cli.input.from, &options.clone().out_hex(is_hex), false)?;
        let mut compressions = Vec::new();
        for envelope in input.envelopes() {
            match envelope {
                Envelope::MongodumpArchive { .. } if request.is_archive => {}
                // Rows of blobs can be written back only as lines of hex, which would turn a text
                // cell into a blob.
                Envelope::Rows if request.is_hex || request.names_format || !is_encoded => {}
                Envelope::Rows if is_bare_hex(output) => {}
                Envelope::MarkdownFence if request.names_format => {}
                _ if envelope.is_compression() => compressions.push(Compression::of(envelope)),
                _ => {
                    bail!(refusal(format_args!("the input's envelope ({envelope}) would be lost")))
                }
            }
        }
        let compression = match compressions[..] {
            // The output compresses the hex, but the input could also be hex of compressed data.
            [] => Some(None),
            [Some(only)] if !is_encoded || files::extension(output).1.is_some() => Some(Some(only)),
            _ => None,
        };
        if request.names_format {
            let compression = compression.unwrap_or(files::extension(output).1);
            return Ok(Some(Self { compression, is_hex, input, had_content }));
        }
        let compression =
            compression.ok_or_else(|| refusal("the input's compression cannot be written"))?;
        ensure!(!cli.input.base64, refusal("the input is base64, which bjson does not write"));
        ensure!(is_encoded || !request.is_hex, refusal("the input is not hex"));
        ensure!(!input.is_recoded(), refusal("the input's text would lose its encoding"));
        let is_text = input.assumed_format().is_some_and(Format::is_text);
        ensure!(
            !(is_encoded && is_text),
            refusal("the input is text in hex, which bjson does not write")
        );
        Ok(Some(Self { compression, is_hex, input, had_content }))
    }

    /// Returns an error if the result would wipe out the input, one of its documents or one of its
    /// collections.
    pub fn check_result(&self, summary: &Summary) -> Result<()> {
        ensure!(
            summary.times(Warning::PatchReplacedDocument) == 0,
            "the input is not replaced, since the patch replaced a whole document; \
             if that is what you want, write to another file"
        );
        ensure!(
            summary.written > 0 || !self.had_content,
            "the input is not replaced, since it would become empty; if that is what you want, write to another file"
        );
        let emptied: Vec<&str> = summary.emptied_collections().collect();
        ensure!(
            emptied.is_empty(),
            "the input is not replaced, since {} would become empty; if that is what you want, write to another file",
            emptied.join(", ")
        );
        Ok(())
    }
}
