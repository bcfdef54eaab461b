//! Reading a value only to check it.

use crate::{Key, Literal, Next, Number, Rare, Result, Source, Step, Visit, Wrap};

pub(crate) struct Skip;

impl<'de, S: Source<'de>> Visit<'de, S> for Skip {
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

    /// An empty array needs no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn array(self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        if source.next_item(&mut frame)? { items(source, frame) } else { Ok(()) }
    }

    #[inline(never)]
    fn object(self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        loop {
            match source.try_key(&mut frame)? {
                Next::Key(key) => source.value(Skip).map_err(|error| error.within_key(key))?,
                Next::Other if other_member(source, &mut frame)? => {}
                Next::End | Next::Other => return Ok(()),
            }
        }
    }

    fn wrapped(self, source: &mut S, _: Wrap<'_>) -> Result<()> {
        skip_apart(source)
    }
}

/// Passes the items of an array, of which the first is next.
#[inline(never)]
fn items<'de, S: Source<'de>>(source: &mut S, mut frame: S::Frame) -> Result<()> {
    let mut index = 0;
    loop {
        source.value(Skip).map_err(|error| error.within(Step::Index(index)))?;
        index += 1;
        if !source.next_item(&mut frame)? {
            return Ok(());
        }
    }
}

/// Passes a member whose key is not plain, or returns false at the object's end.
#[inline(never)]
fn other_member<'de, S: Source<'de>>(source: &mut S, frame: &mut S::Frame) -> Result<bool> {
    let Some(key) = source.other_key(frame, true)? else { return Ok(false) };
    if key == Key::Value {
        skip_apart(source)?;
    }
    skip_apart(source).map(|()| true).map_err(|error| error.within(key.step()))
}

/// Keeps a second copy of the reader's big match out of the loops.
#[inline(never)]
fn skip_apart<'de, S: Source<'de>>(source: &mut S) -> Result<()> {
    source.value(Skip)
}
