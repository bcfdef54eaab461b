//! Decides whether an object in the text is a wrapper.

use super::survey::{Container, Parts, Shape, Survey};
use super::tokens::{Room, Tokens};
use super::{Frame, FrameKind, Mode, Notices};
use crate::{Lexer, Syntax, string};
use alloc::{borrow::Cow, string::String, sync::Arc};
use bjson_core::{Capabilities, Capability, Error, Limit, Limits, Rare, Result, Source};
use bjson_types::ScalarRef;
use bjson_types::wrapper::{self, Body, Legacy, Name};

/// The result of resolving a value in the text. `'a` is the lifetime of the [`Room`].
pub(super) enum Found<'a, 'de> {
    /// An object, which has been opened.
    Object(Frame),
    /// A scalar, which has been read.
    Scalar(ScalarRef<'a>),
    /// A shell string, which has been read.
    Text(&'a str),
    /// A label. The lexer is positioned at the value inside it.
    Label(Label<'de>),
}

pub(super) struct Label<'de> {
    pub(super) text: Cow<'de, str>,
    /// True for a class name, and false for code with scope.
    pub(super) is_class: bool,
    /// The offset after the wrapper. This is `None` for a shell call, which ends at its parenthesis.
    pub(super) end: Option<usize>,
}

/// A [`Lexer`] together with the rules and state for recognizing wrappers.
#[derive(Clone, Debug)]
pub(crate) struct Resolver<'de> {
    pub(super) lexer: Lexer<'de>,
    pub(super) is_strict: bool,
    pub(super) is_shell: bool,
    /// True if bare numbers get the types that they would have in JavaScript.
    pub(super) has_javascript_numbers: bool,
    /// True if wrappers are only reported, and remain ordinary objects.
    pub(super) only_reports: bool,
    legacy: Legacy,
    capabilities: Capabilities,
    notices: Option<&'de Notices>,
    /// No object before this offset is a wrapper.
    plain_until: usize,
    /// The offset of a value that the writer accepts only as an object, such as a BSON root or a scope.
    object_at: usize,
    /// The survey is shared so that the lexer is cheap to copy.
    survey: Option<Arc<Survey>>,
}

impl<'de> Resolver<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(text: &'de str, syntax: Syntax, limits: &Limits, mode: Mode) -> Self {
        let (capabilities, grammar) = match mode {
            Mode::Strict | Mode::Typed => (Capabilities::ALL, Syntax::default()),
            Mode::Detect(capabilities) | Mode::Plain(capabilities) => (capabilities, syntax),
            Mode::Shell(capabilities) | Mode::Constructors(capabilities) => {
                (capabilities, Syntax { json5: true, ..syntax })
            }
        };
        let is_strict = matches!(mode, Mode::Strict | Mode::Typed);
        let mut lexer = Lexer::new(text, grammar, limits);
        let is_shell = matches!(mode, Mode::Shell(_) | Mode::Constructors(_));
        lexer.decodes_strings = is_strict;
        lexer.has_integer_keys = is_shell;
        let mut resolver = Self {
            lexer,
            is_strict,
            is_shell,
            has_javascript_numbers: matches!(mode, Mode::Shell(_)),
            only_reports: matches!(mode, Mode::Plain(_)),
            legacy: match mode {
                _ if syntax.legacy => Legacy::All,
                Mode::Strict => Legacy::None,
                _ => Legacy::Mongoimport,
            },
            capabilities: Capabilities::ALL,
            notices: None,
            plain_until: 0,
            object_at: usize::MAX,
            survey: None,
        };
        resolver.set_target(capabilities, syntax.decimals);
        resolver
    }

    /// Makes the next value the root for a writer with these capabilities. Typed JSON does not depend
    /// on the writer.
    #[inline]
    pub(super) fn set_target(&mut self, capabilities: Capabilities, decimals: bool) {
        if self.is_strict {
            return;
        }
        self.capabilities = capabilities;
        self.lexer.syntax.decimals = decimals && !self.has_javascript_numbers;
        self.object_at =
            if capabilities.has(Capability::AnyRoot) { usize::MAX } else { self.lexer.at };
        self.report_to(None);
    }

    pub(super) fn take_target_of(&mut self, other: &Self) {
        self.set_target(other.capabilities, other.lexer.syntax.decimals);
        self.object_at = other.object_at;
        self.report_to(other.notices);
    }

    #[inline]
    pub(super) fn report_to(&mut self, notices: Option<&'de Notices>) {
        self.notices = notices;
        let has_news = notices.is_some_and(|notices| !notices.wrapper_read_as_plain());
        let looks = !self.capabilities.is_none() && (!self.only_reports || has_news);
        self.plain_until = if looks { 0 } else { usize::MAX };
    }

    /// Returns true if wrappers are read as their types, which is so in every mode but [`Mode::Plain`].
    #[inline]
    pub(super) fn reads_wrappers(&self) -> bool {
        !self.only_reports
    }

    /// Moves to the value at `offset`, which may be before the cursor.
    pub(super) fn jump_to(&mut self, offset: usize) {
        self.lexer.at = offset;
        self.report_to(self.notices);
    }

    /// Opens the object at the cursor if its first bytes show that it is not a wrapper.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_plain_object(&mut self) -> Result<bool> {
        let start = self.lexer.at;
        self.lexer.at += 1;
        if start >= self.plain_until {
            let byte = self.lexer.space();
            let is_plain = match self.lexer.byte(self.lexer.at + 1) {
                _ if byte != b'"' => byte == b'}',
                b'$' => false,
                b'\\' => !self.lexer.rest().starts_with(br#""\u0024"#) && !self.lexer.syntax.json5,
                _ => true,
            };
            if !is_plain {
                self.lexer.at = start;
                return Ok(false);
            }
        }
        self.lexer.depth.enter(start).map(|()| true)
    }

    /// Returns true if the object at `offset` would be read as a wrapper or rejected as a malformed
    /// one. Calls with increasing offsets take linear time in total.
    pub(crate) fn is_wrapper_at(&mut self, offset: usize) -> bool {
        self.lexer.at = offset;
        if offset < self.plain_until {
            return false;
        }
        let room = &mut Room::default();
        let found = self.object(room);
        !matches!(found, Ok(Found::Object(Frame { kind: FrameKind::Plain, .. })))
    }

    /// Determines what the object at the cursor represents.
    #[inline(never)]
    pub(super) fn object<'a>(&mut self, room: &'a mut Room) -> Result<Found<'a, 'de>>
    where
        'de: 'a,
    {
        let start = self.lexer.at;
        self.lexer.at += 1;
        let (name, attempt) = self.read_scalar(room);
        match attempt {
            Attempt::Scalar(scalar) if self.takes(name, &scalar, start) => {
                if !self.only_reports {
                    return Ok(Found::Scalar(scalar));
                }
                self.report_wrapper();
            }
            // If a `$date` remains an object, the `$numberLong` inside it is not a wrapper either.
            Attempt::Scalar(_) => self.plain_until = self.lexer.at,
            Attempt::TooManyDigits if self.is_strict => {
                return Err(Limit::Digits.exceeded().at(start));
            }
            Attempt::TooManyDigits | Attempt::Other => {
                if let Some(name) = name {
                    return self.non_scalar(name, start);
                }
            }
        }
        self.open_plain(start)
    }

    /// Tries to read the rest of an object as a scalar wrapper. Also returns the first key's [`Name`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_scalar<'a>(&mut self, room: &'a mut Room) -> (Option<Name>, Attempt<'a>)
    where
        'de: 'a,
    {
        let max_digits = self.lexer.max_digits;
        let legacy = self.legacy;
        let mut tokens = Tokens::new(&mut self.lexer, &mut room.strings);
        let Some(key) = tokens.key() else { return (None, Attempt::Other) };
        let mut name = Name::of(key);
        let may_be_scalar = match name {
            Some(Name::Typed | Name::Map | Name::Scope) => false,
            Some(_) => true,
            None => wrapper::is_legacy_key(key, legacy),
        };
        let Some(body) = (if may_be_scalar { tokens.body() } else { None }) else {
            return (name, Attempt::Other);
        };
        let scalar = match (tokens.ends_object(), name, &body) {
            (Some(true), Some(name), _) if wrapper::exceeds_digits(name, &body, max_digits) => {
                return (Some(name), Attempt::TooManyDigits);
            }
            (Some(true), Some(name), _) => wrapper::decode(name, &body, legacy, &mut room.bytes),
            (Some(false), _, &Body::Leaf(first)) if wrapper::is_legacy_key(key, legacy) => {
                let second = tokens.member().filter(|_| tokens.end_object().is_some());
                name = name.or(second.and_then(|(key, _)| Name::of(key)));
                let members = second.map(|second| Body::Two([(key, first), second]));
                members.and_then(|both| wrapper::decode_legacy(&both, legacy, &mut room.bytes))
            }
            _ => None,
        };
        (name, scalar.map_or(Attempt::Other, Attempt::Scalar))
    }

    /// Reads the next value if it is a timestamp, regardless of what the writer supports, and
    /// returns its time and increment.
    #[cold]
    pub(super) fn timestamp(&mut self) -> Option<(u32, u32)> {
        let room = &mut Room::default();
        let scalar = if self.lexer.word(b"{") {
            let Attempt::Scalar(scalar) = self.read_scalar(room).1 else { return None };
            scalar
        } else if self.starts_shell_value() {
            let Found::Scalar(scalar) = self.shell_value(room).ok()? else { return None };
            scalar
        } else {
            return None;
        };
        let ScalarRef::Rare(Rare::Timestamp(time, increment)) = scalar else { return None };
        Some((time, increment))
    }

    /// Returns true if a wrapper that starts at `start` may be read as a scalar.
    #[inline]
    pub(super) fn may_be_scalar(&self, start: usize) -> bool {
        !self.only_reports && start != self.object_at
    }

    /// Returns true if the writer can store `scalar` without loss.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn holds(&self, scalar: &ScalarRef<'_>) -> bool {
        self.is_strict || scalar.is_held_by(&self.capabilities)
    }

    /// Returns true if the writer accepts the scalar from a wrapper that starts at `start`.
    #[inline]
    fn takes(&self, name: Option<Name>, scalar: &ScalarRef<'_>, start: usize) -> bool {
        self.is_strict
            || start != self.object_at
                && match *scalar {
                    // A writer with dates also receives a `$date` that is too precise, and reports the loss.
                    ScalarRef::Rare(Rare::Instant(..)) if name == Some(Name::Date) => {
                        self.capabilities.stores(Rare::DateTime(0))
                    }
                    // Other data uses this key too, but not with a fastjson2 path as its value.
                    ScalarRef::Rare(Rare::Reference(path)) if !is_reference_path(path) => false,
                    _ => self.holds(scalar),
                }
    }

    /// Resolves an object that starts with the key `name` but is not a scalar wrapper.
    #[inline(never)]
    fn non_scalar<'a>(&mut self, name: Name, start: usize) -> Result<Found<'a, 'de>> {
        let capabilities = self.capabilities;
        let may_hold_values = match name {
            // The survey cannot read shell calls, and the shell never prints these wrappers.
            _ if self.is_shell => false,
            Name::Map => self.lexer.space() == b'[',
            _ if start == self.object_at => false,
            Name::Typed => capabilities.has(Capability::ClassNames),
            Name::Code | Name::Scope => capabilities.has(Capability::Scopes),
            _ => false,
        };
        let container = if may_hold_values { self.container_at(start)? } else { None };
        let is_malformed = match name {
            // Other data uses these keys too, such as MongoDB's `$map` operator.
            Name::Map | Name::Reference | Name::Char => false,
            Name::Typed | Name::Code | Name::Scope => may_hold_values && container.is_none(),
            _ => true,
        };
        if let (Some(notices), true) = (self.notices, is_malformed && !self.only_reports) {
            notices.note_malformed_wrapper();
        }
        match container.and_then(|container| self.enter(&container)) {
            Some(_) if self.only_reports => self.report_wrapper(),
            Some(found) => return self.lexer.depth.enter(start).map(|()| found),
            None if self.is_strict && name.is_reserved() => return Err(self.malformed(name, start)),
            None => {}
        }
        self.open_plain(start)
    }

    pub(super) fn bytes_read_ahead(&self) -> usize {
        self.survey.as_ref().map_or(0, |survey| survey.bytes_read)
    }

    fn container_at(&mut self, start: usize) -> Result<Option<Container>> {
        let survey = self.survey.get_or_insert_default();
        if !survey.covers(start) {
            if Arc::get_mut(survey).is_none() {
                *survey = Arc::default();
            }
            let surveyed = Arc::make_mut(survey).redo(self.lexer.moved_to(start));
            // In other modes, the text is read as plain JSON, which reports the error with its path.
            if self.is_strict {
                surveyed?;
            }
        }
        Ok(survey.find(start))
    }

    /// Moves to the first value in a wrapper, if the writer supports that wrapper.
    fn enter<'a>(&mut self, container: &Container) -> Option<Found<'a, 'de>> {
        let (Parts { label_at, value_at }, is_class) = match container.shape {
            Shape::Class(parts) => (parts, true),
            Shape::Scope(parts) => (parts, false),
            Shape::Map { pairs_at, keys } => {
                let lacks = |capability| !self.capabilities.has(capability);
                if (keys.has_non_string && lacks(Capability::AnyKeys))
                    || (keys.any_has_nul && lacks(Capability::NulInKeys))
                {
                    return None;
                }
                self.lexer.at = pairs_at + 1;
                return Some(Found::Object(Frame::new(FrameKind::Map)));
            }
        };
        self.lexer.at = label_at;
        let plain = if self.lexer.peek() == b'"' { self.lexer.plain_string() } else { None };
        let text = match plain {
            Some(plain) => plain.into(),
            None => {
                let mut decoded = String::new();
                string::unescape(self.lexer.string().ok()?.raw, &mut decoded)
                    .then_some(decoded)?
                    .into()
            }
        };
        let is_ambiguous =
            is_class && container.has_fraction && !self.is_strict && !self.only_reports;
        if let (Some(notices), true) = (self.notices, is_ambiguous) {
            notices.note_fraction();
        }
        if !is_class {
            self.object_at = value_at;
        }
        self.lexer.at = value_at;
        Some(Found::Label(Label { text, is_class, end: Some(container.end) }))
    }

    fn open_plain<'a>(&mut self, start: usize) -> Result<Found<'a, 'de>> {
        self.lexer.at = start;
        self.lexer.open().map(|_| Found::Object(Frame::new(FrameKind::Plain)))
    }

    #[cold]
    fn report_wrapper(&mut self) {
        self.plain_until = usize::MAX;
        if let Some(notices) = self.notices {
            notices.note_wrapper();
        }
    }

    /// Returns the error for the malformed wrapper at `start`, preferring a syntax error if it has one.
    #[cold]
    fn malformed(&self, name: Name, start: usize) -> Error {
        let skipped = self.lexer.moved_to(start).skip();
        let syntax_error = skipped.err().filter(|error| error.line().is_some());
        syntax_error
            .unwrap_or_else(|| self.lexer.locate(wrapper::malformed(name.as_str()).at(start)))
    }

    /// Fails if `key` is reserved, and so may not appear in an ordinary object in typed JSON.
    #[cold]
    pub(super) fn refuse_reserved(&self, key: &str) -> Result<()> {
        match Name::of(key) {
            Some(name) if name.is_reserved() => {
                Err(self.lexer.locate(wrapper::malformed(key).at(self.lexer.at)))
            }
            _ => Ok(()),
        }
    }
}

/// The result of trying to read an object as a scalar wrapper.
enum Attempt<'a> {
    Scalar(ScalarRef<'a>),
    TooManyDigits,
    Other,
}

fn is_reference_path(text: &str) -> bool {
    matches!(text.as_bytes(), b"$" | b"." | b".." | b"@" | b"#-1" | [b'$', b'.' | b'[', ..])
}
