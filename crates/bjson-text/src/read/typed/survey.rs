//! Finds the wrappers that contain other values: `$typed`, `$map`, and `$code` with `$scope`.
//!
//! Whether such an object has exactly the shape of a wrapper is known only at its end, but a visitor
//! must be told at its start. The outermost one is therefore scanned ahead once, and the same pass
//! classifies every one inside it. No byte is scanned ahead twice, however deep the nesting is.

use crate::{Lexer, string};
use alloc::{string::String, vec::Vec};
use bjson_core::{Depth, Key, Next, Result, Source};
use bjson_types::wrapper::Name;
use core::ops::Range;

/// A `$map` uses three levels of JSON nesting for one level of the value. So can a scalar wrapper.
const TEXT_LEVELS: usize = 3;

/// The well-formed wrappers in a range of text.
#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    covered: Range<usize>,
    /// The number of bytes that this survey and those it has replaced have read.
    pub(super) bytes_read: usize,
    /// The wrappers, sorted by start offset.
    wrappers: Vec<Container>,
}

/// A well-formed wrapper that contains other values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Container {
    start: usize,
    pub(super) end: usize,
    pub(super) shape: Shape,
    /// True if any number in it has a decimal point or an exponent.
    pub(super) has_fraction: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Class(Parts),
    Scope(Parts),
    /// `pairs_at` is the offset of the array of pairs.
    Map {
        pairs_at: usize,
        keys: Keys,
    },
}

/// The offsets of a label's string and of the value inside the label.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parts {
    pub(super) label_at: usize,
    pub(super) value_at: usize,
}

/// The writer capabilities that the keys of a `$map` require.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys {
    pub(super) has_non_string: bool,
    pub(super) any_has_nul: bool,
}

impl Survey {
    pub(super) fn covers(&self, offset: usize) -> bool {
        self.covered.contains(&offset)
    }

    /// Returns the wrapper that starts at `offset`.
    pub(super) fn find(&self, offset: usize) -> Option<Container> {
        let index = self.wrappers.binary_search_by_key(&offset, |wrapper| wrapper.start).ok()?;
        Some(self.wrappers[index])
    }

    /// Replaces this survey with a survey of the object at `lexer`'s position. After an error, it
    /// covers the rest of the text, which no reader will be able to parse.
    pub(super) fn redo(&mut self, mut lexer: Lexer<'_>) -> Result<()> {
        lexer.depth = Depth(lexer.depth.0.saturating_add(1).saturating_mul(TEXT_LEVELS));
        let start = lexer.at;
        self.wrappers.clear();
        let mut walk = Walk { lexer, wrappers: &mut self.wrappers, fractions: 0 };
        let walked = walk.value();
        self.bytes_read = self.bytes_read.saturating_add(walk.lexer.at - start);
        self.covered = start..if walked.is_ok() { walk.lexer.at } else { usize::MAX };
        self.wrappers.sort_unstable_by_key(|wrapper| wrapper.start);
        walked.map(drop)
    }
}

/// The roles that a value could play in a wrapper.
#[derive(Clone, Copy, Default)]
struct Roles {
    /// Set for a two-item array, which could be a pair in a `$map`.
    pair: Option<Keys>,
    /// Set for an array that contains only pairs, which could be the content of a `$map`.
    pairs: Option<Keys>,
    /// Set for an object with a name and a value, which could be the content of a `$typed`.
    class: Option<Parts>,
}

/// The keys that appear in the three wrappers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum KnownKey {
    Wrapper(Name),
    Name,
    Value,
    Other,
}

struct Walk<'a, 'de> {
    lexer: Lexer<'de>,
    wrappers: &'a mut Vec<Container>,
    /// The number of fractions read so far.
    fractions: usize,
}

impl Walk<'_, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self) -> Result<Roles> {
        match self.lexer.peek() {
            b'"' if self.lexer.plain_string().is_some() => Ok(Roles::default()),
            b'[' => self.array(),
            b'{' => self.object(),
            _ => self.scalar().map(|()| Roles::default()),
        }
    }

    #[inline(never)]
    fn scalar(&mut self) -> Result<()> {
        let rest = self.lexer.rest();
        let start = self.lexer.at;
        self.lexer.skip()?;
        if let number @ [b'0'..=b'9' | b'-' | b'+' | b'.', ..] = &rest[..self.lexer.at - start] {
            // In a hex number `e` is a digit, but the `x` is found before it.
            let mark = number.iter().map(u8::to_ascii_lowercase).find(|byte| b".ex".contains(byte));
            self.fractions += usize::from(matches!(mark, Some(b'.' | b'e')));
        }
        Ok(())
    }

    fn array(&mut self) -> Result<Roles> {
        let mut started = self.lexer.open()?;
        let mut pairs = Some(Keys::default());
        let mut first_at = 0;
        let mut count = 0;
        while self.lexer.next_item(&mut started)? {
            if count == 0 {
                first_at = self.lexer.at;
            }
            count += 1;
            pairs = pairs.zip(self.value()?.pair).map(|(all, one)| Keys {
                has_non_string: all.has_non_string || one.has_non_string,
                any_has_nul: all.any_has_nul || one.any_has_nul,
            });
        }
        Ok(Roles { pair: (count == 2).then(|| self.key_at(first_at)), pairs, class: None })
    }

    #[inline(never)]
    fn key_at(&self, at: usize) -> Keys {
        let mut lexer = self.lexer.moved_to(at);
        let literal = if lexer.is_at_string() { lexer.string().ok() } else { None };
        let any_has_nul = literal.is_some_and(|key| {
            let mut text = String::new();
            if key.raw.contains('\\') {
                string::unescape(key.raw, &mut text);
            }
            text.contains('\0')
        });
        Keys { has_non_string: literal.is_none(), any_has_nul }
    }

    fn object(&mut self) -> Result<Roles> {
        let start = self.lexer.at;
        let fractions_before = self.fractions;
        let mut started = self.lexer.open()?;
        // The keys of the first two members, and the offsets of their values.
        let mut members = [(KnownKey::Other, 0); 2];
        let mut last = Roles::default();
        let mut count = 0;
        while let Some(key) = self.key(&mut started)? {
            if let Some(member) = members.get_mut(count) {
                *member = (key, self.lexer.at);
            }
            count += 1;
            last = self.value()?;
        }
        let members = members.get(..count).unwrap_or_default();
        if let Some(shape) = self.shape(members, &last) {
            let has_fraction = self.fractions > fractions_before;
            self.wrappers.push(Container { start, end: self.lexer.at, shape, has_fraction });
        }
        let class = self.label(members, KnownKey::Name, KnownKey::Value);
        Ok(Roles { class, ..Roles::default() })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, started: &mut bool) -> Result<Option<KnownKey>> {
        let known = |key: &str| match key {
            "name" => KnownKey::Name,
            "value" => KnownKey::Value,
            _ if key.starts_with('$') => Name::of(key).map_or(KnownKey::Other, KnownKey::Wrapper),
            _ => KnownKey::Other,
        };
        Ok(match self.lexer.try_key(started)? {
            Next::Key(key) => Some(known(key)),
            Next::End => None,
            Next::Other => {
                self.lexer.other_key(started, false)?.as_ref().and_then(Key::text).map(known)
            }
        })
    }

    /// Returns the wrapper that these members form, if any. `last` describes the last value.
    fn shape(&self, members: &[(KnownKey, usize)], last: &Roles) -> Option<Shape> {
        match *members {
            [(KnownKey::Wrapper(Name::Typed), _)] => last.class.map(Shape::Class),
            [(KnownKey::Wrapper(Name::Map), pairs_at)] => {
                last.pairs.map(|keys| Shape::Map { pairs_at, keys })
            }
            _ => self
                .label(members, KnownKey::Wrapper(Name::Code), KnownKey::Wrapper(Name::Scope))
                .filter(|parts| self.lexer.byte(parts.value_at) == b'{')
                .map(Shape::Scope),
        }
    }

    /// Returns the parts of an object that has only a string under `label` and any value under
    /// `value`.
    fn label(
        &self,
        members: &[(KnownKey, usize)],
        label: KnownKey,
        value: KnownKey,
    ) -> Option<Parts> {
        let parts = match *members {
            [a, b] if (a.0, b.0) == (label, value) => Parts { label_at: a.1, value_at: b.1 },
            [a, b] if (b.0, a.0) == (label, value) => Parts { label_at: b.1, value_at: a.1 },
            _ => return None,
        };
        self.lexer.is_quote(self.lexer.byte(parts.label_at)).then_some(parts)
    }
}
