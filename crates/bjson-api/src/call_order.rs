//! Detects out-of-order calls to a raw writer in debug builds.

use alloc::vec::Vec;
use bjson_core::{Buffer, Capabilities, Encoder, Kind, Literal, Number, Rare, Result, Sink, Wrap};
use state::{Level, Order};

/// The writer type for a format's `Codec`. In a debug build it can check the order of its calls,
/// and `Options::writer` turns that check on. In a release build it only forwards each call, and is
/// the same size as `W`.
#[derive(Debug)]
pub struct OrderChecked<W> {
    writer: W,
    order: Order,
}

/// Wraps `writer` in an [`OrderChecked`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn order_checked<W>(writer: W) -> OrderChecked<W> {
    OrderChecked { writer, order: Order::default() }
}

/// The writer's frame, and the level at which it is the innermost one.
#[derive(Debug)]
pub struct Frame<F>(F, Level);

/// A construct that is open at the time of the next call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Open {
    Document,
    Array,
    Object,
    /// A key that is not a string.
    Key,
    /// A class name, or code with a scope.
    Label,
}

#[cfg(debug_assertions)]
mod state {
    use super::{Open, Vec};

    /// A number of open constructs.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(super) struct Level(usize);

    impl Level {
        pub(super) fn inner(self) -> Self {
            Self(self.0 + 1)
        }
    }

    /// Tracks which calls may come next.
    #[derive(Debug, Default)]
    pub(super) struct Order {
        /// False for the writers that this crate drives itself, which are not checked.
        is_on: bool,
        /// The open constructs, outermost first.
        open: Vec<Open>,
        needs_value: bool,
    }

    impl Order {
        #[track_caller]
        fn require(&self, call: &str, is_in_order: bool) {
            let expected = match self.open.last() {
                _ if self.needs_value => "a value",
                None => "`begin_document` or `end_stream`",
                Some(Open::Document) => "`end_document`",
                Some(Open::Array) => "`item` or `end_array`, with the innermost frame",
                Some(Open::Object) => "`key` or `end_object`, with the innermost frame",
                Some(Open::Key) => "`end_key`",
                Some(Open::Label) => "`end_wrap`",
            };
            assert!(!self.is_on || is_in_order, "`{call}` is out of order: expected {expected}");
        }

        #[track_caller]
        pub(super) fn require_value(&self, call: &str) {
            self.require(call, self.needs_value);
        }

        /// Checks a call that must come between the values of this container.
        #[track_caller]
        pub(super) fn require_within(&self, call: &str, container: Open, level: Level) {
            let is_innermost = self.open.last() == Some(&container) && self.level() == level;
            self.require(call, is_innermost && !self.needs_value);
        }

        #[track_caller]
        pub(super) fn require_nothing_open(&self, call: &str) {
            self.require(call, self.open.is_empty());
        }

        pub(super) fn level(&self) -> Level {
            Level(self.open.len())
        }

        pub(super) fn enter(&mut self, container: Open) {
            if self.is_on {
                self.open.push(container);
            }
            self.needs_value = !matches!(container, Open::Array | Open::Object);
        }

        pub(super) fn leave(&mut self) {
            self.open.pop();
        }

        pub(super) fn expect_value(&mut self, needs_value: bool) {
            self.needs_value = needs_value;
        }

        pub(super) fn reset(&mut self) {
            self.open.clear();
            self.needs_value = false;
        }

        pub(super) fn turn_on(&mut self) {
            self.is_on = true;
        }
    }
}

/// The same types for a release build, where they are empty and do nothing.
#[cfg(not(debug_assertions))]
#[allow(
    clippy::unused_self,
    clippy::trivially_copy_pass_by_ref,
    reason = "mirrors the debug build"
)]
mod state {
    use super::Open;

    #[derive(Clone, Copy, Debug, Default)]
    pub(super) struct Level(());

    impl Level {
        #[inline]
        pub(super) fn inner(self) -> Self {
            self
        }
    }

    #[derive(Debug, Default)]
    pub(super) struct Order(());

    impl Order {
        #[inline]
        pub(super) fn require_value(&self, _: &str) {}

        #[inline]
        pub(super) fn require_within(&self, _: &str, _: Open, _: Level) {}

        #[inline]
        pub(super) fn require_nothing_open(&self, _: &str) {}

        #[inline]
        pub(super) fn level(&self) -> Level {
            Level(())
        }

        #[inline]
        pub(super) fn enter(&mut self, _: Open) {}

        #[inline]
        pub(super) fn leave(&mut self) {}

        #[inline]
        pub(super) fn expect_value(&mut self, _: bool) {}

        #[inline]
        pub(super) fn reset(&mut self) {}

        #[inline]
        pub(super) fn turn_on(&mut self) {}
    }
}

/// Each call is checked before it is forwarded. If the writer rejects it, the state does not
/// change.
macro_rules! scalars {
    ($($name:ident($($argument:ident: $type:ty),*),)*) => {$(
                #[cfg_attr(not(debug_assertions), inline(always))]
                #[cfg_attr(debug_assertions, track_caller)]
                fn $name(&mut self $(, $argument: $type)*) -> Result<()> {
            self.order.require_value(stringify!($name));
            self.writer.$name($($argument),*)?;
            self.order.expect_value(false);
            Ok(())
        }
    )*};
}

macro_rules! beginnings {
    ($($name:ident($($argument:ident: $type:ty)?) opens $container:ident,)*) => {$(
                #[cfg_attr(not(debug_assertions), inline(always))]
                #[cfg_attr(debug_assertions, track_caller)]
                fn $name(&mut self $(, $argument: $type)?) -> Result<Self::Frame> {
            self.order.require_value(stringify!($name));
            let frame = self.writer.$name($($argument)?)?;
            self.order.enter(Open::$container);
            Ok(Frame(frame, self.order.level()))
        }
    )*};
}

macro_rules! before_values {
    ($($name:ident($($argument:ident: $type:ty)?) in $container:ident,)*) => {$(
                #[cfg_attr(not(debug_assertions), inline(always))]
                #[cfg_attr(debug_assertions, track_caller)]
                fn $name(&mut self, frame: &mut Self::Frame $(, $argument: $type)?) -> Result<()> {
            self.order.require_within(stringify!($name), Open::$container, frame.1);
            self.writer.$name(&mut frame.0 $(, $argument)?)?;
            self.order.expect_value(true);
            Ok(())
        }
    )*};
}

macro_rules! ends {
    ($($name:ident closes $container:ident,)*) => {$(
                #[cfg_attr(not(debug_assertions), inline(always))]
                #[cfg_attr(debug_assertions, track_caller)]
                fn $name(&mut self, frame: Self::Frame) -> Result<()> {
            self.order.require_within(stringify!($name), Open::$container, frame.1);
            self.order.leave();
            self.writer.$name(frame.0)
        }
    )*};
}

#[deny(clippy::missing_trait_methods, reason = "a default would hide the writer's own method")]
impl<W: Sink> Sink for OrderChecked<W> {
    type Frame = Frame<W::Frame>;

    const TEXTUAL: bool = W::TEXTUAL;
    const VERBATIM_STRINGS: bool = W::VERBATIM_STRINGS;
    const VERBATIM_NUMBERS: bool = W::VERBATIM_NUMBERS;
    const VERBATIM_LONG_FRACTIONS: bool = W::VERBATIM_LONG_FRACTIONS;
    const LONG_FRACTIONS_OF_TEXT: bool = W::LONG_FRACTIONS_OF_TEXT;
    const ONLY_DOUBLES: bool = W::ONLY_DOUBLES;
    const ENCODING: Option<&'static str> = W::ENCODING;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capabilities(&self) -> Capabilities {
        self.writer.capabilities()
    }

    scalars! {
        encoded(kind: Kind, bytes: &[u8], depth: usize),
        null(),
        bool(value: bool),
        i8(value: i8),
        i16(value: i16),
        i32(value: i32),
        i64(value: i64),
        f32(value: f32),
        f64(value: f64),
        decimal(unscaled: i64, scale: i32),
        str(value: &str),
        literal(value: Literal<'_>),
        number(value: Number<'_>),
        rare(value: Rare<'_>),
    }

    beginnings! {
        begin_array(len: Option<usize>) opens Array,
        begin_object() opens Object,
        begin_wrap(wrap: Wrap<'_>) opens Label,
    }

    before_values! {
        item() in Array,
        key(key: &str) in Object,
        field(key: &'static str) in Object,
        literal_key(key: Literal<'_>) in Object,
    }

    ends! {
        end_array closes Array,
        end_object closes Object,
        end_wrap closes Label,
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, track_caller)]
    fn begin_key(&mut self, frame: &mut Self::Frame) -> Result<()> {
        self.order.require_within("begin_key", Open::Object, frame.1);
        self.writer.begin_key(&mut frame.0)?;
        self.order.enter(Open::Key);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, track_caller)]
    fn end_key(&mut self, frame: &mut Self::Frame) -> Result<()> {
        self.order.require_within("end_key", Open::Key, frame.1.inner());
        self.order.leave();
        self.order.expect_value(true);
        self.writer.end_key(&mut frame.0)
    }
}

#[deny(clippy::missing_trait_methods, reason = "a default would hide the writer's own method")]
impl<W: Encoder> Encoder for OrderChecked<W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn buffer(&mut self) -> &mut Buffer {
        self.writer.buffer()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output(&mut self) -> &mut Vec<u8> {
        self.writer.output()
    }

    /// This may be called at any time, because the previous document may have failed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_document(&mut self) {
        self.order.reset();
        self.order.enter(Open::Document);
        self.writer.begin_document();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, track_caller)]
    fn end_document(&mut self) -> Result<()> {
        self.order.require_within("end_document", Open::Document, Level::default().inner());
        self.order.reset();
        self.writer.end_document()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn abandon_document(&mut self) {
        self.order.reset();
        self.writer.abandon_document();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, track_caller)]
    fn end_stream(&mut self) {
        self.order.require_nothing_open("end_stream");
        self.writer.end_stream();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_call_order(&mut self) {
        self.order.turn_on();
    }
}
