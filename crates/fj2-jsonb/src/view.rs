//! Lookups, which must scan, and the names that `inspect` shows.

use crate::scanner::BadText;
use crate::{Options, key_text::KeyNames, numbers, read::Reader, skim, wire::*};
use alloc::{format, sync::Arc};
use bjson_api::{Annotation, Codec, Describe, Navigate};
use bjson_core::{Next, Result, Source};
use bjson_sharing::reference::References;

impl Reader<'_> {
    /// Reads a key that is not plain text in the input, and returns whether its text is `name`.
    #[inline(never)]
    fn other_key_is(&mut self, name: &str) -> Result<bool> {
        if !self.scanner.cursor.peek().is_some_and(|tag| matches!(tag, STR_ASCII_FIX..=SYMBOL)) {
            return Ok(KeyNames::read(self)?.iter().any(|text| text == name));
        }
        // The key is only compared, so it is not charged to the budget, and invalid text
        // in it is not an error.
        let budget = self.scanner.budget;
        let bad_text = core::mem::replace(&mut self.scanner.bad_text, BadText::Repair);
        let key = self.other_key(&mut 0, false);
        self.scanner.budget = budget;
        self.scanner.bad_text = bad_text;
        Ok(key?.is_some_and(|key| key.text() == Some(name)))
    }
}

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = FORMAT_NAME;

    #[inline]
    fn open(bytes: &'de [u8]) -> Result<Self> {
        Options::new().lazy_reader(bytes)
    }

    #[inline]
    fn validate(mut self) -> Result<()> {
        self.check(BadText::Refuse)?;
        self.finish()
    }

    #[inline]
    fn skip_unchecked(&mut self) -> Result<()> {
        skim::value(&mut self.scanner).map(drop)
    }

    #[inline]
    fn resolve(&mut self) -> Result<()> {
        loop {
            if self.scanner.cursor.eat(TYPED_ANY) {
                self.enter_class()?;
            } else if !self.jump()? {
                self.stay();
                return Ok(());
            }
        }
    }

    fn follow_reference(&mut self) -> Result<()> {
        while self.jump()? {}
        self.stay();
        Ok(())
    }

    #[inline]
    fn share_references(&mut self, store: &mut Option<Self>) {
        self.share_survey(store);
    }

    fn references(&mut self) -> Result<Option<Arc<References>>> {
        if !self.scanner.restart(self.root).cursor.rest().contains(&REFERENCE) {
            return Ok(None);
        }
        Ok(Some(self.survey()?).filter(|all| all.positions().next().is_some()))
    }

    fn moved_to(&self, position: usize) -> Self {
        let mut moved = self.clone();
        moved.scanner.cursor.at = position;
        moved
    }

    /// Once one item has had a reference, the others share one survey instead of each making its own.
    fn prepare_iteration(&mut self) -> Result<()> {
        if self.scanner.has_met_reference || self.scanner.symbols.is_costly_to_copy() {
            self.survey()?;
        }
        Ok(())
    }

    #[inline]
    fn seek_key(&mut self, mut frame: usize, key: &str) -> Result<bool> {
        loop {
            let is_equal = match self.try_key(&mut frame)? {
                Next::Key(found) => found == key,
                Next::End => return Ok(false),
                Next::Other => self.other_key_is(key)?,
            };
            if is_equal {
                return Ok(true);
            }
            self.skip_unchecked()?;
        }
    }

    bjson_api::renamed_methods!(pass, settle, secure);
}

impl<'de> Describe<'de> for Reader<'de> {
    fn annotate_value(&self) -> Annotation {
        let mut ahead = self.scanner.restart(self.scanner.cursor.at);
        let Ok(tag) = ahead.cursor.byte() else { return "".into() };
        let defines =
            matches!(tag, SYMBOL | TYPED_ANY) && !ahead.cursor.peek().is_some_and(is_int32);
        if defines && ahead.name().is_err() {
            return name(tag).into();
        }
        match (tag, numbers::int(&mut ahead.cursor)) {
            (SYMBOL | TYPED_ANY | STR_ASCII, Ok(entry @ ..0)) => {
                format!("{}, external #{}", name(tag), entry.unsigned_abs()).into()
            }
            (SYMBOL | TYPED_ANY, Ok(number)) => {
                format!("{}{} #{number}", name(tag), if defines { ", defines" } else { "" }).into()
            }
            _ => name(tag).into(),
        }
    }

    fn annotate_key(&self, _: &usize) -> Annotation {
        self.annotate_value()
    }

    fn prefix_name() -> &'static str {
        "length prefix"
    }

    bjson_api::renamed_methods!(value_note, key_note);
}
