//! What the operations do with a value in any format.

use crate::dispatch::{AnyReader, Reader, with_inner};
use crate::{Error, Kind, Result, Step, Value};
use bjson_api::{Navigate, Settings, View, ops};
use bjson_core::{Sink, Source};
use bjson_types::Adapter;

/// How much of its input's document a value is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// All of it, so that nothing may follow.
    Document,
    /// An item of a root array that was cut out of its text. Nothing may follow it either.
    Item,
    Part,
}

impl<'a> Reader<'a> {
    /// Checks the whole document as strictly as its format's `validate`.
    #[inline]
    pub(crate) fn validate(self) -> Result<()> {
        with_inner!(Self, self, reader => Navigate::validate(reader))
    }

    /// Checks the whole document as far as reading it does.
    pub(crate) fn read_through(mut self) -> Result<()> {
        with_inner!(Self, &mut self, reader => reader.skip().and_then(|()| reader.finish()))
    }

    pub(crate) fn kind(&self, settings: &Settings) -> Result<Kind> {
        with_inner!(Self, self, reader => View::of(reader.clone(), settings).kind())
    }

    /// The value to which `steps` lead, and not a reference to it. In text, a step may name a wrapper's own key.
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

    /// The items of an array.
    pub(crate) fn items(&self, settings: &Settings) -> Result<Values<'a>> {
        with_inner!(Self, self, reader => {
            let items = View::of(reader.clone(), settings).items()?;
            Ok(Box::new(items.map(|item| Ok(item?.reader().into()))))
        })
    }

    /// Copies the value. `TO_JSON` says that `out` is the printer of default JSON.
    #[inline]
    pub(crate) fn copy_to<const TO_JSON: bool, K: Sink>(
        &self,
        out: &mut Adapter<K>,
        extent: Extent,
    ) -> Result<()> {
        with_inner!(Self, self, reader => copy::<TO_JSON, K, _>(reader.clone(), out, extent))
    }

    /// The same place, read for another purpose. That makes a difference only to text.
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

    /// The whole document as a `Value`. It is inline so that only a program that calls it builds it.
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

/// The pairs with JSON on one side get the fastest code. All others get the smallest, since the command
/// has thirty of them to build.
#[inline]
pub(crate) fn copy_next<'a, const TO_JSON: bool, K: Sink, R: Source<'a> + AnyReader>(
    reader: &mut R,
    out: &mut Adapter<K>,
) -> Result<()> {
    if const { TO_JSON || R::IS_TEXT } { out.copy(reader) } else { out.copy_with_calls(reader) }
}

/// Some values of one document.
pub(crate) type Values<'a> = Box<dyn Iterator<Item = Result<Reader<'a>>> + 'a>;
