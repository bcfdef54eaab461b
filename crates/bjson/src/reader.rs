//! The methods that operations use on a value in any format.

use crate::dispatch::{AnyReader, Reader, with_inner};
use crate::{Error, Kind, Result, Step, Value};
use bjson_api::{Navigate, Settings, View, ops};
use bjson_core::{Sink, Source};
use bjson_types::Adapter;

/// How much of its input document a value covers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// The whole document, so nothing may follow the value.
    Document,
    /// An item of a root array that was split out of the array's text. Nothing may follow it
    /// either.
    Item,
    Part,
}

impl<'a> Reader<'a> {
    /// Checks the whole document as strictly as its format's `validate` does.
    #[inline]
    pub(crate) fn validate(self) -> Result<()> {
        with_inner!(Self, self, reader => Navigate::validate(reader))
    }

    /// Checks the whole document only as strictly as reading it would.
    pub(crate) fn read_through(mut self) -> Result<()> {
        with_inner!(Self, &mut self, reader => reader.skip().and_then(|()| reader.finish()))
    }

    pub(crate) fn kind(&self, settings: &Settings) -> Result<Kind> {
        with_inner!(Self, self, reader => View::of(reader.clone(), settings).kind())
    }

    /// Returns the value that `steps` lead to, following any reference. In text, a step may also
    /// name a wrapper's own key.
    pub(crate) fn follow(&self, steps: &[Step], settings: &Settings) -> Result<Option<Self>> {
        with_inner!(Self, self, reader => {
            let mut view = View::of(reader.clone(), settings);
            for (taken, step) in steps.iter().enumerate() {
                let within = |error| steps[..taken].iter().cloned().rfold(error, Error::within);
                let Some(next) = view.step_or_wrapper_key(step).map_err(within)? else { return Ok(None) };
                view = next;
            }
            Ok(Some(view.target()?.reader().into()))
        })
    }

    /// Returns the items of an array.
    pub(crate) fn items(&self, settings: &Settings) -> Result<Values<'a>> {
        with_inner!(Self, self, reader => {
            let items = View::of(reader.clone(), settings).items()?;
            Ok(Box::new(items.map(|item| Ok(item?.reader().into()))))
        })
    }

    /// Copies the value. `TO_JSON` is true if `out` is the default JSON printer.
    #[inline]
    pub(crate) fn copy_to<const TO_JSON: bool, K: Sink>(
        &self,
        out: &mut Adapter<K>,
        extent: Extent,
    ) -> Result<()> {
        with_inner!(Self, self, reader => copy::<TO_JSON, K, _>(reader.clone(), out, extent))
    }

    /// Returns a reader at the same position with a different purpose. This affects only text.
    #[inline]
    pub(crate) fn for_purpose(self, purpose: crate::json_framer::Purpose<'a>) -> Self {
        match self {
            Self::Text(lexer) => Self::Text(lexer.for_target(
                purpose.target_holds,
                purpose.decimals,
                purpose.notices,
            )),
            #[allow(unreachable_patterns, reason = "all formats may be turned off")]
            binary => binary,
        }
    }

    /// Decodes the whole document into a `Value`. This is inlined so that only programs that call
    /// it compile it.
    #[inline]
    pub(crate) fn decode(self, settings: &Settings) -> Result<Value> {
        with_inner!(Self, self, reader => ops::decode(reader, settings))
    }
}

#[inline]
fn copy<'a, const TO_JSON: bool, K: Sink, R: Source<'a> + AnyReader>(
    mut reader: R,
    out: &mut Adapter<K>,
    extent: Extent,
) -> Result<()> {
    copy_next::<TO_JSON, K, R>(&mut reader, out)?;
    if extent == Extent::Part { Ok(()) } else { reader.finish() }
}

/// Copies the next value. Conversions to or from JSON use the fastest code. All the others use the
/// smallest code, because the command has to compile thirty of them.
#[inline]
pub(crate) fn copy_next<'a, const TO_JSON: bool, K: Sink, R: Source<'a> + AnyReader>(
    reader: &mut R,
    out: &mut Adapter<K>,
) -> Result<()> {
    if const { TO_JSON || R::IS_TEXT } { out.copy(reader) } else { out.copy_with_calls(reader) }
}

/// An iterator over values in one document.
pub(crate) type Values<'a> = Box<dyn Iterator<Item = Result<Reader<'a>>> + 'a>;
