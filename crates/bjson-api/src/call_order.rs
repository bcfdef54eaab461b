//! Detects out-of-order calls to a raw writer in debug builds.

/// The writer type for a format's `Codec`. In a debug build it can check the order of its calls,
/// and `Options::writer` turns that check on. In a release build it is just the writer.
#[cfg(debug_assertions)]
pub type OrderChecked<W> = debug::Checker<W>;
/// The writer type for a format's `Codec`. A release build does not check the order of its calls.
#[cfg(not(debug_assertions))]
pub type OrderChecked<W> = W;

/// Wraps `writer` in an [`OrderChecked`].
#[inline]
pub fn order_checked<W>(writer: W) -> OrderChecked<W> {
    #[cfg(debug_assertions)]
    let writer = debug::Checker::new(writer);
    writer
}

#[cfg(debug_assertions)]
mod debug {
    use alloc::vec::Vec;
    use bjson_core::{Buffer, Capabilities, Encoder, Literal, Number, Rare, Result, Sink, Wrap};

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

    #[derive(Debug)]
    pub struct Checker<W> {
        writer: W,
        /// False for the writers that this crate drives itself, which are not checked.
        is_on: bool,
        /// The open constructs, outermost first.
        open: Vec<Open>,
        needs_value: bool,
    }

    /// The writer's frame, and the number of levels that are open while it is the innermost one.
    #[derive(Debug)]
    pub struct Frame<F>(F, usize);

    impl<W> Checker<W> {
        pub(super) fn new(writer: W) -> Self {
            Self { writer, is_on: false, open: Vec::new(), needs_value: false }
        }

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

        /// Checks a call that must come between the values of the container of this kind and
        /// level.
        #[track_caller]
        fn require_within(&self, call: &str, container: Open, level: usize) {
            let is_innermost = self.open.last() == Some(&container) && self.open.len() == level;
            self.require(call, is_innermost && !self.needs_value);
        }

        fn enter(&mut self, container: Open) {
            if self.is_on {
                self.open.push(container);
            }
            self.needs_value = !matches!(container, Open::Array | Open::Object);
        }
    }

    /// Each call is checked before it is forwarded. If the writer rejects it, the state does not
    /// change.
    macro_rules! scalars {
        ($($name:ident($($argument:ident: $type:ty),*),)*) => {$(
            #[track_caller]
            fn $name(&mut self $(, $argument: $type)*) -> Result<()> {
                self.require(stringify!($name), self.needs_value);
                self.writer.$name($($argument),*)?;
                self.needs_value = false;
                Ok(())
            }
        )*};
    }

    macro_rules! beginnings {
        ($($name:ident($($argument:ident: $type:ty)?) opens $container:ident,)*) => {$(
            #[track_caller]
            fn $name(&mut self $(, $argument: $type)?) -> Result<Self::Frame> {
                self.require(stringify!($name), self.needs_value);
                let frame = self.writer.$name($($argument)?)?;
                self.enter(Open::$container);
                Ok(Frame(frame, self.open.len()))
            }
        )*};
    }

    macro_rules! before_values {
        ($($name:ident($($argument:ident: $type:ty)?) in $container:ident,)*) => {$(
            #[track_caller]
            fn $name(&mut self, frame: &mut Self::Frame $(, $argument: $type)?) -> Result<()> {
                self.require_within(stringify!($name), Open::$container, frame.1);
                self.writer.$name(&mut frame.0 $(, $argument)?)?;
                self.needs_value = true;
                Ok(())
            }
        )*};
    }

    macro_rules! ends {
        ($($name:ident closes $container:ident,)*) => {$(
            #[track_caller]
            fn $name(&mut self, frame: Self::Frame) -> Result<()> {
                self.require_within(stringify!($name), Open::$container, frame.1);
                self.open.pop();
                self.writer.$name(frame.0)
            }
        )*};
    }

    #[deny(clippy::missing_trait_methods, reason = "a default would hide the writer's own method")]
    impl<W: Sink> Sink for Checker<W> {
        type Frame = Frame<W::Frame>;

        const TEXTUAL: bool = W::TEXTUAL;
        const VERBATIM_STRINGS: bool = W::VERBATIM_STRINGS;
        const VERBATIM_NUMBERS: bool = W::VERBATIM_NUMBERS;
        const ONLY_DOUBLES: bool = W::ONLY_DOUBLES;
        const EMBEDS_BSON: bool = W::EMBEDS_BSON;

        fn capabilities(&self) -> Capabilities {
            self.writer.capabilities()
        }

        scalars! {
            embed_bson(bytes: &[u8], is_array: bool, depth: usize),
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

        #[track_caller]
        fn begin_key(&mut self, frame: &mut Self::Frame) -> Result<()> {
            self.require_within("begin_key", Open::Object, frame.1);
            self.writer.begin_key(&mut frame.0)?;
            self.enter(Open::Key);
            Ok(())
        }

        #[track_caller]
        fn end_key(&mut self, frame: &mut Self::Frame) -> Result<()> {
            self.require_within("end_key", Open::Key, frame.1 + 1);
            self.open.pop();
            self.needs_value = true;
            self.writer.end_key(&mut frame.0)
        }
    }

    #[deny(clippy::missing_trait_methods, reason = "a default would hide the writer's own method")]
    impl<W: Encoder> Encoder for Checker<W> {
        fn buffer(&mut self) -> &mut Buffer {
            self.writer.buffer()
        }

        fn output(&mut self) -> &mut Vec<u8> {
            self.writer.output()
        }

        /// This may be called at any time, because the previous document may have failed.
        fn begin_document(&mut self) {
            self.open.clear();
            self.enter(Open::Document);
            self.writer.begin_document();
        }

        #[track_caller]
        fn end_document(&mut self) -> Result<()> {
            self.require_within("end_document", Open::Document, 1);
            self.open.clear();
            self.writer.end_document()
        }

        fn abandon_document(&mut self) {
            self.open.clear();
            self.needs_value = false;
            self.writer.abandon_document();
        }

        #[track_caller]
        fn end_stream(&mut self) {
            self.require("end_stream", self.open.is_empty());
            self.writer.end_stream();
        }

        fn check_call_order(&mut self) {
            self.is_on = true;
        }
    }
}
