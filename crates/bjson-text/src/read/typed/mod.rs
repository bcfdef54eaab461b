//! The reader for JSON with wrappers.

mod common;
mod mode;
mod places;
mod references;
mod resolve;
mod shell;
mod survey;
mod tokens;

pub use mode::{Mode, Notices};
pub use places::{Entry, Form, Outline};
pub(crate) use resolve::Resolver;

use crate::{Grammar, Scanned, Syntax, ValueScanner};
use bjson_core::{Capabilities, Key, Limits, Next, Quirks, Rare, Result, Source, Visit, Wrap};
use bjson_types::ScalarRef;
use references::{Following, skip_stale_nulls};
use resolve::{Found, Label};
use shell::DbRefPart;
use tokens::Room;

/// A [`Source`] that reads one value from JSON text, and converts wrappers like `{"$oid":"…"}` to
/// the values that they represent. Its [`Mode`] selects which wrappers are recognized.
///
/// ```
/// use bjson_core::{Capabilities, Limits};
/// use bjson_text::{Mode, Printer, Syntax, TypedLexer};
///
/// let text = "{ n: Long('7'), at: { $date: 'soon' } }";
/// let mode = Mode::Shell(Capabilities::ALL);
/// let lexer = TypedLexer::with_mode(text, Syntax::default(), &Limits::new(), mode);
/// let json = Printer::<false>::to_string(64, false, |out| out.copy(&mut lexer.clone()))?;
/// assert_eq!(json, r#"{"n":7,"at":{"$date":"soon"}}"#);
/// # Ok::<(), bjson_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TypedLexer<'de> {
    resolver: Resolver<'de>,
    room: Room,
    /// True if the next value is a key in a `$map`.
    key_is_next: bool,
    /// The offset of the most recent `$map` value that has a string key.
    pair_value_at: usize,
    following: Following,
}

/// The state of a container in a [`TypedLexer`].
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// True once the container's first value has been reached.
    started: bool,
    kind: FrameKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FrameKind {
    /// An ordinary array or object.
    Plain,
    /// An object that is written as `$map`.
    Map,
    /// The shell's `DBRef(…)`, with the number of arguments read so far.
    DbRef(u8),
    /// The object of extra members that can be the last argument of a `DBRef(…)`.
    DbRefFields,
}

impl Frame {
    const fn new(kind: FrameKind) -> Self {
        Self { started: false, kind }
    }
}

impl<'de> TypedLexer<'de> {
    /// Creates a lexer that reads `text` as typed JSON, using [`Mode::Strict`].
    #[inline]
    pub fn new(text: &'de str, syntax: Syntax, limits: &Limits) -> Self {
        Self::with_mode(text, syntax, limits, Mode::Strict)
    }

    /// Creates a lexer that reads `text` in the given mode. For typed JSON, every option in
    /// `syntax` except [`Syntax::legacy`] is ignored.
    #[inline]
    pub fn with_mode(text: &'de str, syntax: Syntax, limits: &Limits, mode: Mode) -> Self {
        let resolver = Resolver::new(text, syntax, limits, mode);
        let following = Following::new(text, limits);
        Self { resolver, room: Room::default(), key_is_next: false, pair_value_at: 0, following }
    }

    /// Returns the number of bytes read ahead so far to recognize wrappers that hold other values.
    #[doc(hidden)]
    pub fn bytes_read_ahead(&self) -> usize {
        self.resolver.bytes_read_ahead()
    }

    /// Makes the lexer report to `notices` from now on.
    #[must_use]
    #[inline]
    pub fn with_notices(mut self, notices: &'de Notices) -> Self {
        self.resolver.report_to(Some(notices));
        self
    }

    /// Retargets the lexer at another writer, keeping its position and its kind of [`Mode`]. The
    /// next value becomes that writer's root, and `decimals` replaces [`Syntax::decimals`]. Typed
    /// JSON is read in the same way for every writer.
    #[must_use]
    #[inline]
    pub fn for_target(
        mut self,
        capabilities: Capabilities,
        decimals: bool,
        notices: Option<&'de Notices>,
    ) -> Self {
        self.resolver.set_target(capabilities, decimals);
        self.resolver.report_to(notices);
        self
    }

    /// Continues reading for the same writer as `other`, which must be a lexer for the same text.
    #[doc(hidden)]
    pub fn take_target_of(&mut self, other: &Self) {
        self.resolver.take_target_of(&other.resolver);
    }

    /// Moves to the value inside any class names. This is for views, and cannot be undone.
    ///
    /// # Errors
    /// Fails if the input is invalid or exceeds a limit.
    #[doc(hidden)]
    pub fn enter_class_names(&mut self) -> Result<()> {
        let is_class =
            |found: Found<'_, '_>| matches!(found, Found::Label(Label { is_class: true, .. }));
        while self.take_if(|found| is_class(found).then_some(()))?.is_some() {}
        Ok(())
    }

    /// Skips the next value for a view. In an array or object, this only looks for the closing bracket.
    ///
    /// # Errors
    /// Fails if the value is unterminated or is a malformed scalar.
    #[doc(hidden)]
    pub fn skip_by_brackets(&mut self) -> Result<()> {
        // Reading a reference also skips the nulls that repeat its key.
        let is_ordinary = !self.key_is_next && self.resolver.reference_end().is_none();
        let lexer = &mut self.resolver.lexer;
        if is_ordinary && matches!(lexer.peek(), b'[' | b'{') {
            let grammar = Grammar::of(lexer.syntax.json5, self.resolver.is_shell);
            if let Some(Scanned::Value(len)) = ValueScanner::new(grammar).scan(lexer.rest(), true) {
                lexer.at += len;
                return Ok(());
            }
        }
        self.skip()
    }

    /// Moves to the member `t` or `i` if the next value is a timestamp. This is for views, and
    /// cannot be undone.
    #[doc(hidden)]
    #[inline]
    pub fn enter_timestamp(&mut self, key: &str) -> bool {
        if !matches!(key, "t" | "i") || self.key_is_next || self.resolver.only_reports {
            return false;
        }
        let mut ahead = self.resolver.clone();
        let Some((time, increment)) = ahead.timestamp() else { return false };
        self.resolver.lexer.at = ahead.lexer.at - 1;
        self.resolver.lexer.timestamp_member = Some(if key == "t" { time } else { increment });
        true
    }

    /// Resolves the next value if it may be an object or a label, and rewinds unless `take` accepts it.
    fn take_if<T>(&mut self, take: impl FnOnce(Found<'_, 'de>) -> Option<T>) -> Result<Option<T>> {
        let resolver = &mut self.resolver;
        let start = resolver.lexer.at;
        let depth = resolver.lexer.depth;
        let found = match resolver.lexer.peek() {
            _ if self.key_is_next => return Ok(None),
            b'{' if resolver.try_plain_object()? => Found::Object(Frame::new(FrameKind::Plain)),
            b'{' => resolver.object(&mut self.room)?,
            _ if resolver.starts_shell_value() => resolver.shell_value(&mut self.room)?,
            _ => return Ok(None),
        };
        let taken = take(found);
        if taken.is_none() {
            resolver.lexer.at = start;
            resolver.lexer.depth = depth;
        }
        Ok(taken)
    }

    /// Reads an object that may be a wrapper, or a shell value. Nested wrappers recurse through
    /// this function, so it has few locals in order to limit stack use in debug builds.
    #[inline(never)]
    fn resolved<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let start = self.resolver.lexer.at;
        let found = match self.resolver.lexer.peek() {
            b'{' => self.resolver.object(&mut self.room),
            _ => self.resolver.shell_value(&mut self.room),
        };
        match found {
            Ok(Found::Scalar(scalar)) => {
                if matches!(scalar, ScalarRef::Rare(Rare::Reference(_))) {
                    skip_stale_nulls(&mut self.resolver.lexer, start, start == self.pair_value_at);
                }
                scalar.visit(visit)
            }
            Ok(Found::Object(frame)) => visit.object(self, frame),
            Ok(Found::Text(text)) => visit.str(text),
            Ok(Found::Label(ref label)) => self.labelled(label, visit),
            Err(error) => Err(error),
        }
    }

    fn labelled<V: Visit<'de, Self>>(&mut self, label: &Label<'_>, visit: V) -> Result<V::Out> {
        let wrap = if label.is_class { Wrap::Class(&label.text) } else { Wrap::Scope(&label.text) };
        let out = visit.wrapped(self, wrap)?;
        self.resolver.lexer.depth.leave();
        match label.end {
            Some(end) => self.resolver.lexer.at = end,
            None => self.resolver.end_call()?,
        }
        Ok(out)
    }

    /// Consumes `byte` if it is next, along with any surrounding whitespace. The survey has already
    /// validated the syntax of a `$map`, so its brackets and commas are not checked again.
    #[inline(never)]
    fn pass(&mut self, byte: u8) -> bool {
        let lexer = &mut self.resolver.lexer;
        let is_next = lexer.space() == byte;
        lexer.at += usize::from(is_next);
        lexer.space();
        is_next
    }

    /// Reads the key of the next pair in a `$map`, or moves past the end of the map.
    fn next_pair(&mut self, started: bool, verbatim: bool) -> Result<Option<Key<'de>>> {
        if started {
            // The first comma is the trailing comma that JSON5 allows.
            for byte in *b",]," {
                self.pass(byte);
            }
        }
        if self.pass(b']') {
            self.pass(b',');
            self.resolver.lexer.at += 1;
            return Ok(None);
        }
        self.pass(b'[');
        if !self.resolver.lexer.is_at_string() {
            self.key_is_next = true;
            return Ok(Some(Key::Value));
        }
        let key = self.resolver.lexer.string()?;
        self.pass(b',');
        self.pair_value_at = self.resolver.lexer.at;
        Ok(Some(self.resolver.lexer.to_key(key, verbatim)))
    }
}

impl<'de> Source<'de> for TypedLexer<'de> {
    type Frame = Frame;

    const QUIRKS: Quirks = Quirks::NONE.with_textual();
    const PLAIN_KEYS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let is_key = core::mem::take(&mut self.key_is_next);
        let resolver = &mut self.resolver;
        let out = match resolver.lexer.peek() {
            b'[' => {
                resolver.lexer.open()?;
                visit.array(self, Frame::new(FrameKind::Plain))
            }
            b'{' if visit.follows_references() && resolver.reference_end().is_some() => {
                self.target(visit)
            }
            b'{' if resolver.try_plain_object()? => {
                visit.object(self, Frame::new(FrameKind::Plain))
            }
            b'{' => match resolver.common_wrapper() {
                Some(ref common) => common.visit(visit),
                None => self.resolved(visit),
            },
            _ if resolver.starts_shell_value() => self.resolved(visit),
            byte => resolver.lexer.scalar(byte, visit),
        };
        if is_key {
            self.pass(b',');
        }
        out
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.resolver.lexer.next_item(&mut frame.started)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, frame: &mut Frame) -> Result<Next<'de>> {
        if frame.kind != FrameKind::Plain {
            return Ok(Next::Other);
        }
        let next = self.resolver.lexer.try_key(&mut frame.started)?;
        if let (true, Next::Key(key)) = (self.resolver.is_strict, next) {
            if key.starts_with('$') {
                self.resolver.refuse_reserved(key)?;
            }
        }
        Ok(next)
    }

    fn other_key(&mut self, frame: &mut Frame, verbatim: bool) -> Result<Option<Key<'de>>> {
        let key = match frame.kind {
            FrameKind::Plain => {
                let key = self.resolver.lexer.other_key(&mut frame.started, verbatim)?;
                if let (true, Some(text)) =
                    (self.resolver.is_strict, key.as_ref().and_then(Key::text))
                {
                    self.resolver.refuse_reserved(text)?;
                }
                return Ok(key);
            }
            FrameKind::Map => {
                self.next_pair(core::mem::replace(&mut frame.started, true), verbatim)?
            }
            FrameKind::DbRef(count) => {
                frame.kind = FrameKind::DbRef(count.saturating_add(1));
                match self.resolver.next_db_ref_part(count)? {
                    DbRefPart::Member(key) => Some(Key::Str(key)),
                    DbRefPart::Fields => {
                        frame.kind = FrameKind::DbRefFields;
                        return self.other_key(frame, verbatim);
                    }
                    DbRefPart::End => None,
                }
            }
            // The closing brace leaves the nesting level that the call entered.
            FrameKind::DbRefFields => {
                return match self.resolver.lexer.next_key(&mut frame.started, verbatim)? {
                    None => self.resolver.end_call().map(|()| None),
                    key => Ok(key),
                };
            }
        };
        if key.is_none() {
            self.resolver.lexer.depth.leave();
        }
        Ok(key)
    }

    fn take_null(&mut self) -> Result<bool> {
        let is_null = self.resolver.lexer.take_null()?;
        if is_null && core::mem::take(&mut self.key_is_next) {
            self.pass(b',');
        }
        Ok(is_null)
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        self.resolver.lexer.offset()
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.resolver.lexer.finish()
    }

    fn try_array(&mut self) -> Result<Option<Frame>> {
        let opened = if self.key_is_next { None } else { self.resolver.lexer.try_array()? };
        Ok(opened.map(|_| Frame::new(FrameKind::Plain)))
    }

    fn try_object(&mut self) -> Result<Option<Frame>> {
        self.take_if(|found| if let Found::Object(frame) = found { Some(frame) } else { None })
    }
}
