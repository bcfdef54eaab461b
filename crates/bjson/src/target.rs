//! Where converted values go.

use crate::{Error, ErrorKind, Format, Limit, Losses, Options, Result};
use bjson_api::{Codec, ops};
use bjson_core::{Encoder, Sink, Source, Step, text};
use bjson_text::Printer;
use bjson_types::Adapter;
use std::io::Write;

pub(crate) trait Target {
    /// Converts the next value of `source`; if it is the `root`, checks that nothing follows it.
    fn put<'de, S: Source<'de> + Clone>(&mut self, source: &S, root: bool) -> Result<()>;

    /// Stands for a document that gives no value.
    fn skip(&mut self) {}

    /// Writes what has been converted, unless it has to wait for more.
    fn drain(&mut self) -> Result<()>;
}

fn copy<'de, K: Sink, S: Source<'de> + Clone>(
    source: &S,
    root: bool,
    out: &mut Adapter<K>,
) -> Result<()> {
    if root { ops::copy(source.clone(), out) } else { out.copy(&mut source.clone()) }
}

/// Work that puts values into a target.
pub(crate) trait Fill {
    fn fill(&mut self, target: &mut impl Target) -> Result<()>;
}

pub(crate) fn write_text<const TYPED: bool>(
    work: &mut impl Fill,
    indent: usize,
    options: &Options,
    out: &mut dyn Write,
) -> Result<Losses> {
    let adapter =
        Printer::<TYPED>::new(if options.join { b"[".into() } else { Vec::new() }, options.lossy);
    let mut target = Text { adapter, indent, options, out, values: 0, blank_lines: 0 };
    work.fill(&mut target)?;
    if options.join {
        target.adapter.sink.buffer().push(b']');
    }
    target.end_line()?;
    Ok(target.adapter.take_losses())
}

struct Text<'a, const TYPED: bool> {
    adapter: Adapter<Printer<TYPED>>,
    indent: usize,
    options: &'a Options,
    out: &'a mut dyn Write,
    values: u64,
    /// The lines of documents with no value, until it is known that there are several documents.
    blank_lines: u64,
}

impl<const TYPED: bool> Text<'_, TYPED> {
    fn end_line(&mut self) -> Result<()> {
        let line = self.adapter.sink.buffer().lend();
        if self.values + self.blank_lines > 1 && !self.options.join {
            self.values += self.blank_lines;
            (0..std::mem::take(&mut self.blank_lines))
                .try_for_each(|_| self.out.write_all(b"\n"))?;
        }
        if line.is_empty() {
            return Ok(());
        }
        line.push(b'\n');
        match self.options.pretty {
            true => bjson_text::pretty(text::utf8(line, 0)?, self.indent, |piece| {
                self.out.write_all(piece.as_bytes())
            }),
            false => self.out.write_all(line),
        }?;
        line.clear();
        Ok(())
    }
}

impl<const TYPED: bool> Target for Text<'_, TYPED> {
    fn put<'de, S: Source<'de> + Clone>(&mut self, source: &S, root: bool) -> Result<()> {
        if !self.options.join {
            self.end_line()?;
        } else if self.values > 0 {
            check_joined(self.adapter.sink.buffer(), self.options)?;
            self.adapter.sink.buffer().push(b',');
        }
        self.values += 1;
        Printer::document(&mut self.adapter, |out| copy(source, root, out))
    }

    fn skip(&mut self) {
        self.blank_lines += 1;
    }

    fn drain(&mut self) -> Result<()> {
        if self.options.join || self.options.single { Ok(()) } else { self.end_line() }
    }
}

/// The array that joins all documents is one document in memory.
fn check_joined(bytes: &[u8], options: &Options) -> Result<()> {
    if bytes.len() > options.limits.document { Err(Limit::Document.passed()) } else { Ok(()) }
}

pub(crate) fn write_binary<C: Codec>(
    work: &mut impl Fill,
    (format, codec): (Format, &C),
    options: &Options,
    out: &mut dyn Write,
) -> Result<Losses> {
    let mut adapter = ops::adapter(codec, Vec::new());
    let holds_one = (!codec.holds_many()).then_some(format);
    let mut target =
        Binary { adapter: &mut adapter, array: None, holds_one, options, out, values: 0 };
    if options.join {
        ops::write_document(target.adapter, |adapter| {
            let array = Some((adapter.begin_array(None)?, adapter.mark()));
            let mut target =
                Binary { adapter, array, holds_one: None, options, out: target.out, values: 0 };
            work.fill(&mut target)?;
            target.array.map_or(Ok(()), |(frame, _)| target.adapter.sink.end_array(frame))
        })?;
    } else {
        work.fill(&mut target)?;
        if let (Some(format), 0) = (holds_one, target.values) {
            return Err(Error::new(
                ErrorKind::Mismatch,
                format!("there is no value to write, and {format} needs one"),
            ));
        }
    }
    target.adapter.sink.end_stream();
    target.write()?;
    Ok(adapter.take_losses())
}

struct Binary<'a, K: Encoder> {
    adapter: &'a mut Adapter<K>,
    /// The array that joins the values, if they are not documents of their own.
    array: Option<(K::Frame, bjson_types::Mark)>,
    holds_one: Option<Format>,
    options: &'a Options,
    out: &'a mut dyn Write,
    values: usize,
}

impl<K: Encoder> Binary<'_, K> {
    fn write(&mut self) -> Result<()> {
        let bytes = self.adapter.sink.output();
        match self.options.out_hex {
            _ if bytes.is_empty() => Ok(()),
            true => writeln!(self.out, "{}", hex::encode(&bytes)),
            false => self.out.write_all(bytes),
        }?;
        bytes.clear();
        Ok(())
    }
}

impl<K: Encoder> Target for Binary<'_, K> {
    fn put<'de, S: Source<'de> + Clone>(&mut self, source: &S, root: bool) -> Result<()> {
        let index = self.values;
        self.values += 1;
        if let Some((frame, mark)) = &mut self.array {
            check_joined(self.adapter.sink.buffer(), self.options)?;
            self.adapter.sink.item(frame)?;
            let written = copy(source, root, self.adapter);
            return self.adapter.settle(written, mark, || Step::Index(index));
        } else if let (Some(format), 1..) = (self.holds_one, index) {
            let (option, way) = match format.traits(self.options).can_hold_many {
                true => ("length_prefix", "put each after its length"),
                false => ("join", "take a format that holds many, like bson, smile or json"),
            };
            let cause = format!(
                "there are several documents, but {format} holds one; join them into an array, or {way}"
            );
            return Err(Error::new(ErrorKind::Mismatch, cause).needing(option));
        }
        self.write()?;
        ops::write_document(self.adapter, |out| copy(source, root, out))
    }

    fn drain(&mut self) -> Result<()> {
        // The last line of hex takes the end of the stream too, so it waits as well.
        let waits = self.array.is_some()
            || self.holds_one.is_some()
            || self.options.single
            || self.options.out_hex;
        if waits { Ok(()) } else { self.write() }
    }
}
