//! Finding the wrappers that hold other values: `$typed`, `$map`, and `$code` with `$scope`.
//!
//! Only its end shows whether such an object has the exact shape of a wrapper, but a visitor must be
//! told at its start. So the outermost one is read ahead, once, and that pass also decides every one
//! inside it. No byte is read ahead twice, however deep they nest.

use crate::{Lexer, string};
use alloc::{string::String, vec::Vec};
use bjson_core::{Depth, Key, Next, Result, Source};
use bjson_types::wrapper::Name;
use core::ops::Range;

/// A `$map` takes three levels of text for one of the value, and so may the wrapper of a scalar.
const TEXT_LEVELS: usize = 3;

/// The well-formed wrappers in a stretch of text.
#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    covered: Range<usize>,
    /// In the order of their starts.
    wrappers: Vec<Container>,
}

/// A well-formed wrapper that holds other values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Container {
    start: usize,
    pub(super) end: usize,
    pub(super) shape: Shape,
    /// Whether a number in it has a point or an exponent.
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

/// The offsets of a label's string, and of the value that it holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parts {
    pub(super) label_at: usize,
    pub(super) value_at: usize,
}

/// What the keys of a `$map` ask of a writer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys {
    pub(super) any_is_no_string: bool,
    pub(super) any_has_nul: bool,
}

impl Survey {
    pub(super) fn covers(&self, offset: usize) -> bool {
        self.covered.contains(&offset)
    }

    /// The wrapper that starts at `offset`.
    pub(super) fn find(&self, offset: usize) -> Option<Container> {
        let index = self.wrappers.binary_search_by_key(&offset, |wrapper| wrapper.start).ok()?;
        Some(self.wrappers[index])
    }

    /// Replaces the survey with that of the object at which `lexer` stands. After an error it covers
    /// all the rest of the text, which no reader will get through.
    pub(super) fn redo(&mut self, mut lexer: Lexer<'_>) -> Result<()> {
        lexer.depth = Depth(lexer.depth.0.saturating_add(1).saturating_mul(TEXT_LEVELS));
        let start = lexer.at;
        self.wrappers.clear();
        let mut walk = Walk { lexer, wrappers: &mut self.wrappers, fractions: 0 };
        let walked = walk.value();
        self.covered = start..if walked.is_ok() { walk.lexer.at } else { usize::MAX };
        self.wrappers.sort_unstable_by_key(|wrapper| wrapper.start);
        walked.map(drop)
    }
}

/// The parts of a wrapper that a value could be.
#[derive(Clone, Copy, Default)]
struct Roles {
    /// For an array of two items: a pair of a `$map`.
    pair: Option<Keys>,
    /// For an array of nothing but pairs: the content of a `$map`.
    pairs: Option<Keys>,
    /// For an object of a name and a value: the content of a `$typed`.
    class: Option<Parts>,
}

/// The keys that the three wrappers have.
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
    /// How many fractions have been read.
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
            // In hex an `e` is a digit, and there the `x` comes first.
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
                any_is_no_string: all.any_is_no_string || one.any_is_no_string,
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
        Keys { any_is_no_string: literal.is_none(), any_has_nul }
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

    /// The wrapper that an object of these members is. `last` are the roles of its last value.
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

    /// The parts of an object that has just a string under `label` and any value under `value`.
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
