//! The reader.

use crate::references::{Following, Targets};
use crate::symbols::{Defined, External};
use crate::{Options, stream, strings::Text, wire::*};
use alloc::{string::String, sync::Arc};
use bjson_core::{
    Budget, Cursor, Depth, Error, Key, Limits, Next, Quirks, Rare, Result, Source, Visit, Wrap,
};

/// The frame of an object, which has no count.
const UNCOUNTED: usize = usize::MAX;

/// Reads one JSONB document.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) cursor: Cursor<'de>,
    /// The offset of the root value.
    pub(crate) root: usize,
    pub(crate) limits: Limits,
    pub(crate) depth: Depth,
    pub(crate) budget: Budget,
    pub(crate) scratch: String,
    pub(crate) symbols: Defined<'de>,
    pub(crate) external: Option<Arc<External>>,
    /// Where the references lead, once the first has been followed.
    pub(crate) targets: Option<Arc<Targets>>,
    pub(crate) following: Following,
}

impl<'de> Reader<'de> {
    #[inline]
    pub(crate) fn new(bytes: &'de [u8], options: &Options) -> Result<Self> {
        let root =
            if options.length_prefix { stream::check_prefix(bytes).map(|()| PREFIX)? } else { 0 };
        Ok(Self::at_root(bytes, root, options.settings.limits, options.external.clone()))
    }

    #[inline]
    pub(crate) fn at_root(
        bytes: &'de [u8],
        root: usize,
        limits: Limits,
        external: Option<Arc<External>>,
    ) -> Self {
        Self {
            cursor: Cursor { bytes, at: root },
            root,
            limits,
            depth: Depth(limits.depth),
            budget: Budget::new(&limits, bytes.len()),
            scratch: String::new(),
            symbols: Defined::default(),
            external,
            targets: None,
            following: Following::new(),
        }
    }

    /// Reads the string after `tag`, if it is short and ASCII.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short_ascii(&mut self, tag: u8) -> Option<&'de str> {
        if let STR_ASCII_FIX..STR_ASCII = tag {
            self.cursor.ascii((tag - STR_ASCII_FIX).into())
        } else {
            None
        }
    }

    #[inline(never)]
    fn any_string<V: Visit<'de, Self>>(&mut self, tag: u8, visit: V) -> Result<V::Out> {
        let text = if tag == SYMBOL { self.symbol_value().map(Some) } else { self.string_of(tag) };
        match text? {
            Some(Text::Borrowed(text)) => visit.borrowed_str(text),
            Some(Text::Shared(text)) => visit.str(&text),
            None => visit.str(&self.scratch),
        }
    }

    fn symbol_value(&mut self) -> Result<Text<'de>> {
        match (self.cursor.at - 1, self.int()?) {
            (at, entry @ ..0) => self.symbol_text(entry, at),
            (at, _) => {
                Err(Error::invalid(at, "only a symbol of the external table can be a value"))
            }
        }
    }

    /// Enters the array after `tag`, and returns its count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_array(&mut self, tag: u8) -> Result<usize> {
        self.depth.enter(self.cursor.at - 1)?;
        if tag == ARRAY { self.length() } else { Ok((tag - ARRAY_FIX).into()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_object(&mut self) -> Result<usize> {
        self.depth.enter(self.cursor.at - 1).map(|()| UNCOUNTED)
    }

    /// Reads a class name, and stops before its value.
    pub(crate) fn enter_class(&mut self) -> Result<Text<'de>> {
        self.depth.enter(self.cursor.at - 1)?;
        self.symbol()
    }

    #[inline(never)]
    fn typed<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let class = self.enter_class()?;
        let out = visit.wrapped(self, Wrap::Class(&class));
        self.depth.leave();
        out
    }

    #[inline(never)]
    fn reference<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        if !visit.follows_references() {
            return visit.rare(Rare::Reference(&self.string()?));
        }
        let after = self.jump()?;
        let out = self.value(visit);
        self.jump_back(after);
        out
    }

    /// Takes the next tag if `test` picks it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tag_if(&mut self, test: impl FnOnce(u8) -> bool) -> Option<u8> {
        let tag = self.cursor.peek().filter(|&tag| test(tag))?;
        self.cursor.at += 1;
        Some(tag)
    }
}

impl<'de> Source<'de> for Reader<'de> {
    /// The items that are left.
    type Frame = usize;

    const QUIRKS: Quirks = Quirks::JAVA;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.cursor.byte()? {
            tag @ (..=INT32 | INT32_NUM_MIN..) => visit.i32(self.int32_of(tag)?),
            tag @ STR_ASCII_FIX..=SYMBOL => match self.short_ascii(tag) {
                Some(text) => visit.borrowed_str(text),
                None => self.any_string(tag, visit),
            },
            tag @ ARRAY_FIX..=ARRAY => {
                self.enter_array(tag).and_then(|count| visit.array(self, count))
            }
            OBJECT => self.enter_object().and_then(|frame| visit.object(self, frame)),
            NULL => visit.null(),
            tag @ (FALSE | TRUE) => visit.bool(tag == TRUE),
            DOUBLE => visit.f64(f64::from_be_bytes(self.cursor.array()?)),
            DECIMAL => self.decimal(visit),
            tag @ INT64..INT32_NUM_MIN => visit.i64(self.int64_of(tag)?),
            TYPED_ANY => self.typed(visit),
            REFERENCE => self.reference(visit),
            tag => self.uncommon_scalar(tag, visit),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, left: &mut usize) -> Result<bool> {
        let Some(fewer) = left.checked_sub(1) else {
            self.depth.leave();
            return Ok(false);
        };
        *left = fewer;
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, _: &mut usize) -> Result<Next<'de>> {
        if self.cursor.eat(OBJECT_END) {
            self.depth.leave();
            return Ok(Next::End);
        }
        Ok(self.try_str()?.map_or(Next::Other, Next::Key))
    }

    fn other_key(&mut self, _: &mut usize, _: bool) -> Result<Option<Key<'de>>> {
        Ok(Some(match self.tag_if(|tag| matches!(tag, STR_ASCII_FIX..=SYMBOL)) {
            Some(SYMBOL) => self.symbol()?.into(),
            Some(tag) => self.text_of(tag)?.into(),
            None => Key::Value,
        }))
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        Ok(self.cursor.eat(NULL))
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.cursor.at)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.cursor.finish()
    }

    #[inline]
    fn remaining(&self, &left: &usize) -> Option<usize> {
        (left != UNCOUNTED).then_some(left)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        let Some(tag) = self.tag_if(|_| true) else { return Ok(None) };
        let text = self.short_ascii(tag);
        self.cursor.at -= usize::from(text.is_none());
        Ok(text)
    }

    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(self.tag_if(|tag| matches!(tag, FALSE | TRUE)).map(|tag| tag == TRUE))
    }

    #[inline]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        let is_integer = self.cursor.peek().is_some_and(|tag| is_int32(tag) || tag >= INT64);
        is_integer.then(|| self.long()).transpose()
    }

    #[inline]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        self.cursor.eat(DOUBLE).then(|| self.cursor.array().map(f64::from_be_bytes)).transpose()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<usize>> {
        self.tag_if(|tag| matches!(tag, ARRAY_FIX..=ARRAY))
            .map(|tag| self.enter_array(tag))
            .transpose()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<usize>> {
        if self.cursor.eat(OBJECT) { self.enter_object().map(Some) } else { Ok(None) }
    }
}
