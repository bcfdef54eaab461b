//! Helpers with which an edit reads a single value of any type, or the children of a
//! container.

use super::types::ScalarType;
use super::{Change, Child};
use crate::Navigate;
use alloc::{borrow::Cow, string::String};
use bjson_core::{Key, Kind, Literal, Next, Number, Rare, Result, Source, Step, Visit, Wrap};
use bjson_types::KeyText;

/// A value that contains other values. The reader is positioned at the first of them.
pub(super) enum Nested<'a, F> {
    Container(Children<F>),
    Class(&'a str),
    /// Code with scope, which an edit treats as a scalar.
    Scope,
}

type ReadNested<'a, R, F> = dyn FnMut(&mut R, Nested<'_, F>) -> Result<()> + 'a;

/// Reads the next value and returns its type if it is a scalar. Any other value is passed
/// to `nested`, which must consume all its contents.
#[inline(never)]
pub(super) fn read_value<'de, R: Navigate<'de>>(
    reader: &mut R,
    nested: &mut ReadNested<'_, R, R::Frame>,
) -> Result<Option<ScalarType>> {
    let offset = offset(reader);
    reader.value(AnyValue { nested, offset })
}

/// Opens the next value if it is an array or an object with no class name. Recursive code
/// tries this before [`read_value`], which would use twice as much stack per level in a
/// debug build.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn open_container<'de, R: Navigate<'de>>(
    reader: &mut R,
) -> Result<Option<Children<R::Frame>>> {
    let offset = offset(reader);
    if let Some(frame) = reader.try_object()? {
        return Ok(Some(Children::new(frame, false, offset)));
    }
    Ok(reader.try_array()?.map(|frame| Children::new(frame, true, offset)))
}

#[inline]
pub(super) fn offset<'de>(reader: &impl Source<'de>) -> usize {
    reader.offset().unwrap_or_default()
}

struct AnyValue<'a, 'b, R, F> {
    nested: &'a mut ReadNested<'b, R, F>,
    offset: usize,
}

macro_rules! scalars {
    ($($method:ident($($type:ty),*) => $found:expr,)*) => {$(
        fn $method(self $(, _: $type)*) -> Result<Self::Out> {
            Ok(Some($found))
        }
    )*};
}

impl<'de, R: Source<'de>> Visit<'de, R> for AnyValue<'_, '_, R, R::Frame> {
    type Out = Option<ScalarType>;

    // This reveals that a bare number in JSON text or SQLite has no stored type.
    const VERBATIM_NUMBERS: bool = true;
    const VERBATIM_STRINGS: bool = true;

    scalars! {
        null() => ScalarType::Other(Kind::Null),
        bool(bool) => ScalarType::Other(Kind::Bool),
        i8(i8) => ScalarType::I8,
        i16(i16) => ScalarType::I16,
        i32(i32) => ScalarType::I32,
        i64(i64) => ScalarType::I64,
        f32(f32) => ScalarType::F32,
        f64(f64) => ScalarType::F64,
        number(Number<'de>) => ScalarType::BareNumber,
        str(&str) => ScalarType::Other(Kind::String),
        literal(Literal<'de>) => ScalarType::Other(Kind::String),
    }

    fn rare(self, value: Rare<'_>) -> Result<Self::Out> {
        Ok(Some(ScalarType::of_rare(value)))
    }

    fn array(self, reader: &mut R, frame: R::Frame) -> Result<Self::Out> {
        (self.nested)(reader, Nested::Container(Children::new(frame, true, self.offset)))
            .map(|()| None)
    }

    fn object(self, reader: &mut R, frame: R::Frame) -> Result<Self::Out> {
        (self.nested)(reader, Nested::Container(Children::new(frame, false, self.offset)))
            .map(|()| None)
    }

    fn wrapped(self, reader: &mut R, wrap: Wrap<'_>) -> Result<Self::Out> {
        match wrap {
            Wrap::Class(name) => (self.nested)(reader, Nested::Class(name)).map(|()| None),
            Wrap::Scope(_) => (self.nested)(reader, Nested::Scope)
                .map(|()| Some(ScalarType::Other(Kind::CodeWithScope))),
        }
    }
}

/// An open array or object.
#[derive(Clone, Copy)]
pub(super) struct Children<F> {
    pub(super) frame: F,
    pub(super) is_array: bool,
    /// The offset of the container itself.
    pub(super) offset: usize,
    /// The number of children that have been started.
    pub(super) count: usize,
}

/// An item or a member. The reader is positioned at its value.
pub(super) struct Slot<'de> {
    pub(super) place: Place,
    /// The text of a member's key.
    pub(super) key: Option<Cow<'de, str>>,
    is_string_key: bool,
}

/// Where an item or a member is. The fields are those of a [`Child`].
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) position: usize,
    pub(super) start: usize,
    pub(super) offset: usize,
}

impl Place {
    #[inline]
    pub(super) fn with(self, change: Change<'_>) -> Child<'_> {
        Child { position: self.position, start: self.start, offset: self.offset, change }
    }
}

/// The only key that matters in an object, which lets a tight loop skip the other members.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) key: &'a str,
    /// True if the key also matters inside the other members.
    pub(crate) at_any_depth: bool,
}

impl Wanted<'_> {
    /// Returns true if the member with this key is irrelevant. `reader` is positioned at its value.
    #[inline]
    fn excludes<'de>(self, key: &str, reader: &impl Navigate<'de>) -> bool {
        key != self.key && (!self.at_any_depth || reader.is_at_plain_scalar())
    }
}

impl<F> Children<F> {
    pub(super) fn new(frame: F, is_array: bool, offset: usize) -> Self {
        Self { frame, is_array, offset, count: 0 }
    }

    /// Moves to the next value, or past the end of the container. The previous value must
    /// have been consumed.
    #[inline(never)]
    pub(super) fn next<'de, R: Navigate<'de, Frame = F>>(
        &mut self,
        reader: &mut R,
    ) -> Result<Option<Slot<'de>>> {
        self.next_wanted(reader, None)
    }

    /// Like [`next`](Self::next), but may skip members that are not `wanted`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_wanted<'de, R: Navigate<'de, Frame = F>>(
        &mut self,
        reader: &mut R,
        wanted: Option<Wanted<'_>>,
    ) -> Result<Option<Slot<'de>>> {
        let mut start = offset(reader);
        let (key, is_string_key) = match self.is_array {
            true if reader.next_item(&mut self.frame)? => (None, false),
            true => return Ok(None),
            false => loop {
                match reader.try_key(&mut self.frame)? {
                    Next::Key(key) if wanted.is_some_and(|only| only.excludes(key, reader)) => {
                        reader.skip_unchecked()?;
                        self.count += 1;
                        start = offset(reader);
                    }
                    Next::Key(key) => break (Some(key.into()), true),
                    Next::End => return Ok(None),
                    Next::Other => match other_key(reader, &mut self.frame)? {
                        Some((key, is_string)) => break (Some(key.into()), is_string),
                        None => return Ok(None),
                    },
                }
            },
        };
        let place = Place { position: self.count, start, offset: offset(reader) };
        self.count += 1;
        Ok(Some(Slot { place, key, is_string_key }))
    }
}

/// Reads a key that cannot be borrowed from the input. Returns its text, and whether it is
/// a string.
#[inline(never)]
fn other_key<'de, R: Navigate<'de>>(
    reader: &mut R,
    frame: &mut R::Frame,
) -> Result<Option<(String, bool)>> {
    Ok(match reader.other_key(frame, false)? {
        Some(Key::Value) => Some((KeyText::of(|text| text.copy_with_calls(reader))?, false)),
        key => key.map(|key| (key.text().unwrap_or_default().into(), true)),
    })
}

impl Slot<'_> {
    /// Returns true if a path step with this `name` refers to this member.
    #[inline]
    pub(super) fn is_named(&self, name: &str) -> bool {
        match &self.key {
            Some(key) if self.is_string_key => key == name,
            Some(key) => KeyText::matches(key, name),
            None => false,
        }
    }

    /// Returns the path step for this slot, for use in messages.
    #[cold]
    pub(super) fn step(&self) -> Step {
        self.key.as_deref().map_or(Step::Index(self.place.position), |key| Step::Key(key.into()))
    }
}

/// Returns true if the next value is an object that has this key.
#[inline(never)]
pub(super) fn has_member<'de, R: Navigate<'de>>(reader: &R, key: &str) -> Result<bool> {
    let mut reader = reader.clone();
    reader.try_object()?.map_or(Ok(false), |frame| reader.seek_key(frame, key))
}
