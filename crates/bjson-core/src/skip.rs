//! Reading a value only to check it.

use crate::{Key, Literal, Number, Rare, Result, Source, Step, Visit, Wrap};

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

    #[inline(never)]
    fn array(self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        let mut index = 0;
        while source.next_item(&mut frame)? {
            source.value(Skip).map_err(|error| error.within(Step::Index(index)))?;
            index += 1;
        }
        Ok(())
    }

    #[inline(never)]
    fn object(self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        while let Some(key) = source.next_key(&mut frame, true)? {
            if matches!(key, Key::Value) {
                skip_apart(source)?;
            }
            if let Err(error) = source.value(Skip) {
                return Err(error.within(key.step()));
            }
        }
        Ok(())
    }

    fn wrapped(self, source: &mut S, _: Wrap<'_>) -> Result<()> {
        skip_apart(source)
    }
}

/// Keeps a second copy of the reader's big match out of the loops.
#[inline(never)]
fn skip_apart<'de, S: Source<'de>>(source: &mut S) -> Result<()> {
    source.value(Skip)
}
