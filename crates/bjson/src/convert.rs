//! From the documents of an input, or parts of them, to a target.

use crate::format::WithCodec;
use crate::input::{Job, Stream, typed};
use crate::target::{self, Fill, Target};
use crate::{Format, Input, Kind, Losses, Options, Path, Result, Step, Value};
use bjson_api::{Codec, Document, Framer, ops};
use bjson_core::Source;
use std::io::Write;

/// What a conversion has done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many documents were read.
    pub documents: u64,
    /// How many of them lack the path that was asked for.
    pub absent: u64,
    /// What was lost, if losses are allowed.
    pub losses: Losses,
}

pub(crate) fn run(
    mut input: Input<'_>,
    path: Option<&Path>,
    to: Format,
    out: &mut dyn Write,
) -> Result<Summary> {
    struct Convert<'a>(Option<&'a Path>, Format, &'a mut dyn Write);

    impl Job for Convert<'_> {
        type Out = Summary;

        fn run<F: Framer>(self, stream: Stream<'_, F>) -> Result<Summary> {
            let (Self(path, to, out), options) = (self, stream.options);
            let indent = if stream.format.name() == "sqlite" { 4 } else { 2 };
            let mut pick = Pick { stream, path, summary: Summary::default() };
            let losses = to
                .with_codec(options, ToBinary(&mut pick, to, options, out))
                .unwrap_or_else(|work| match to {
                    Format::TypedJson => {
                        target::write_text::<true>(work.0, indent, options, work.3)
                    }
                    _ => target::write_text::<false>(work.0, indent, options, work.3),
                })?;
            Ok(Summary { losses, ..pick.summary })
        }
    }

    struct ToBinary<'a, W>(&'a mut W, Format, &'a Options, &'a mut dyn Write);

    impl<W: Fill> WithCodec for ToBinary<'_, W> {
        type Out = Result<Losses>;

        fn call<C: Codec>(self, codec: &C) -> Result<Losses> {
            target::write_binary(self.0, (self.1, codec), self.2, self.3)
        }
    }

    input.options().decimals = to.traits(input.options()).decimals;
    input.run(Convert(path, to, out))
}

/// Picks the values to convert from each document.
struct Pick<'a, 'p, F> {
    stream: Stream<'a, F>,
    path: Option<&'p Path>,
    summary: Summary,
}

impl<F: Framer> Fill for Pick<'_, '_, F> {
    fn fill(&mut self, target: &mut impl Target) -> Result<()> {
        let (is_typed, options) = (self.stream.format == Format::TypedJson, self.stream.options);
        let steps = self.path.map(Path::steps);
        self.summary.documents = self.stream.each(|document| {
            let is_present =
                match (steps.unwrap_or_default(), steps.is_some() || options.split, is_typed) {
                    (_, false, false) => {
                        document.read(|reader| target.put(&reader, true)).map(|()| true)?
                    }
                    (_, false, true) => {
                        typed(document, |lexer| target.put(&lexer, true)).map(|()| true)?
                    }
                    (steps, true, false) => parts(document, steps, options.split, target)?,
                    (steps, true, true) => typed(document, |lexer| {
                        let root = ops::decode(lexer, document.framer().settings())?;
                        value_parts(&root, steps, options, target)
                    })?,
                };
            if !is_present {
                self.summary.absent += 1;
                target.skip();
            }
            target.drain()
        })?;
        Ok(())
    }
}

/// Puts the value after `steps`, or with `split` its items. Returns whether there is such a value.
fn parts<F: Framer>(
    document: &Document<'_, F>,
    steps: &[Step],
    split: bool,
    target: &mut impl Target,
) -> Result<bool> {
    document.read(|mut reader| {
        reader.skip().and_then(|()| reader.finish())?;
        let Some(part) = document.view()?.follow(steps)? else { return Ok(false) };
        if !split || part.kind()? != Kind::Array {
            return target.put(&part.reader(), false).map(|()| true);
        }
        for (index, item) in part.items()?.enumerate() {
            target.put(&item?.reader(), false).map_err(|error| error.within(Step::Index(index)))?;
            target.drain()?;
        }
        Ok(true)
    })
}

/// [`parts`] for typed JSON, whose text does not show its structure.
fn value_parts(
    root: &Value,
    steps: &[Step],
    options: &Options,
    target: &mut impl Target,
) -> Result<bool> {
    let Some(part) = root.path(Path::from_iter(steps.to_vec()))? else { return Ok(false) };
    for value in part.as_array().filter(|_| options.split).unwrap_or(std::slice::from_ref(part)) {
        target.put(&bjson_value::Reader::new(value, &options.limits), false)?;
        target.drain()?;
    }
    Ok(true)
}
