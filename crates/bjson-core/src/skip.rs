//! Validates and skips values.

use crate::{Key, Literal, Next, Number, Rare, Result, Source, Step, Visit, Wrap};

/// Validates and skips the next value. This is the default implementation of [`Source::skip`],
/// exposed for readers that override that method.
///
/// # Errors
/// Fails if the input is invalid or exceeds a limit.
#[inline]
pub fn check_value<'de>(source: &mut impl Source<'de>) -> Result<()> {
    source.value(Skip::<false>)
}

/// A visitor that only validates. With `IN_PLACE` it skips arrays inline, because a call costs as
/// much as the items of a short array.
pub(crate) struct Skip<const IN_PLACE: bool>;

impl<'de, S: Source<'de>, const IN_PLACE: bool> Visit<'de, S> for Skip<IN_PLACE> {
    type Out = ();

    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = true;

    fn null(self) -> Result<()> {
        Ok(())
    }

    fn bool(self, _: bool) -> Result<()> {
        Ok(())
    }

    fn i64(self, _: i64) -> Result<()> {
        Ok(())
    }

    fn f64(self, _: f64) -> Result<()> {
        Ok(())
    }

    fn str(self, _: &str) -> Result<()> {
        Ok(())
    }

    fn literal(self, _: Literal<'de>) -> Result<()> {
        Ok(())
    }

    fn number(self, _: Number<'de>) -> Result<()> {
        Ok(())
    }

    fn rare(self, _: Rare<'_>) -> Result<()> {
        Ok(())
    }

    /// Avoids a call if the array is empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn array(self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        match source.next_item(&mut frame)? {
            false => Ok(()),
            true if IN_PLACE => items::<S, false>(source, &mut frame),
            true => items_out_of_line(source, &mut frame),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn object(self, source: &mut S, frame: S::Frame) -> Result<()> {
        members(source, frame)
    }

    fn wrapped(self, source: &mut S, _: Wrap<'_>) -> Result<()> {
        skip_out_of_line(source)
    }
}

/// Skips the items of an array. The reader must be positioned at the first item.
#[cfg_attr(not(debug_assertions), inline(always))]
fn items<'de, S: Source<'de>, const IN_PLACE: bool>(
    source: &mut S,
    frame: &mut S::Frame,
) -> Result<()> {
    let mut index = 0;
    loop {
        source.value(Skip::<IN_PLACE>).map_err(|error| error.within(Step::Index(index)))?;
        index += 1;
        if !source.next_item(frame)? {
            return Ok(());
        }
    }
}

#[inline(never)]
fn items_out_of_line<'de, S: Source<'de>>(source: &mut S, frame: &mut S::Frame) -> Result<()> {
    items::<S, true>(source, frame)
}

#[inline(never)]
fn members<'de, S: Source<'de>>(source: &mut S, mut frame: S::Frame) -> Result<()> {
    loop {
        match source.try_key(&mut frame)? {
            Next::Key(key) => source.value(Skip::<false>).map_err(|error| error.within_key(key))?,
            Next::Other if other_member(source, &mut frame)? => {}
            Next::End | Next::Other => return Ok(()),
        }
    }
}

/// Skips a member whose key is not plain, or returns false at the object's end.
#[inline(never)]
fn other_member<'de, S: Source<'de>>(source: &mut S, frame: &mut S::Frame) -> Result<bool> {
    let Some(key) = source.other_key(frame, true)? else { return Ok(false) };
    if key == Key::Value {
        skip_out_of_line(source)?;
    }
    skip_out_of_line(source).map(|()| true).map_err(|error| error.within(key.step()))
}

/// Skips a value out of line, so that the loops do not inline the reader's large `match` twice.
#[inline(never)]
fn skip_out_of_line<'de, S: Source<'de>>(source: &mut S) -> Result<()> {
    source.value(Skip::<false>)
}
