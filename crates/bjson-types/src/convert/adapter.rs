//! The adapter between a source of any values and a writer that takes only its own types.

use crate::{Losses, Scalar};
use alloc::{format, string::String};
use bjson_core::{
    Capability, Error, ErrorKind, Kind, Literal, Loss, Notation, Number, Rare, Result, Sink, Step,
    Wrap,
};

/// Passes values on to a [`Sink`]. When the sink refuses one, the adapter offers the same value in
/// another type or, if losses are allowed, a stand-in.
pub struct Adapter<K: Sink> {
    /// The writer.
    pub sink: K,
    name: &'static str,
    lossy: bool,
    /// Whether the output is to be [`plain`](Self::plain).
    is_plain: bool,
    /// See [`expand_references`](Self::expand_references).
    pub(crate) expands_references: bool,
    /// See [`keep_cycles`](Self::keep_cycles).
    keeps_cycles: bool,
    /// See [`report_unexpanded`](Self::report_unexpanded).
    reports_unexpanded: bool,
    /// See [`lose_decimal128`](Self::lose_decimal128).
    pub(crate) loses_decimal128: bool,
    has_kept_cycle: bool,
    has_made_nan_null: bool,
    losses: Losses,
    document: u64,
    /// The object that stands in for a root which is none.
    root: Option<K::Frame>,
    /// A class name that becomes a member if the next value is an object.
    class: Option<String>,
}

/// The number of kinds of loss met before a value. Those met later are in that value, and their paths
/// need its step.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

impl Mark {
    /// Adds `step` to the path of an error and of each kind of loss since the mark, and gives the new mark.
    #[cold]
    fn add_step(self, losses: &mut Losses, written: Result<()>, step: Step) -> Result<Self> {
        losses.0.iter_mut().skip(self.0).for_each(|lost| lost.steps.push(step.clone()));
        written.map(|()| Self(losses.0.len())).map_err(|error| error.within(step))
    }
}

/// Defines the methods for scalars, which differ only in their types.
macro_rules! scalars {
    ($($name:ident($($value:ident: $type:ty)?),)*) => {$(
        #[doc = concat!("See [`Sink::", stringify!($name), "`].")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(&mut self $(, $value: $type)?) -> Result<()> {
            match self.sink.$name($($value)?) {
                Ok(()) => Ok(()),
                Err(error) => self.retry_root(error, |this| this.$name($($value)?)),
            }
        }
    )*};
}

#[allow(clippy::missing_errors_doc, reason = "each method fails on a loss or as the sink does")]
impl<K: Sink> Adapter<K> {
    /// An adapter for `sink`, whose format is called `name` in messages.
    #[inline]
    pub fn new(sink: K, name: &'static str, lossy: bool) -> Self {
        let losses = Losses::default();
        Self {
            sink,
            name,
            lossy,
            is_plain: false,
            expands_references: false,
            keeps_cycles: false,
            reports_unexpanded: false,
            loses_decimal128: false,
            has_kept_cycle: false,
            has_made_nan_null: false,
            losses,
            document: 0,
            root: None,
            class: None,
        }
    }

    /// Makes the output what the owner of the data would write, for a sink that has only JSON's types.
    ///
    /// Class names are dropped, and references are expanded; one that makes a cycle or leads nowhere
    /// stays as `{"$ref":…}`. Every other type gets its stand-in, which is no loss here, since it was
    /// asked for. NaN and the infinities become null and are counted. Text that has to be repaired is
    /// still an error unless `lossy`.
    #[must_use]
    pub fn plain(self, lossy: bool) -> Self {
        Self { is_plain: true, expands_references: true, lossy, ..self }
    }

    /// Whether [`copy`](Self::copy) writes the target of each reference in its place, with its class
    /// name. A value needs that when it gets another root, from which its paths would not be right.
    ///
    /// A reference that makes a cycle or leads nowhere is then a loss, even if the sink has references.
    pub fn expand_references(&mut self, on: bool) {
        self.expands_references = on || self.is_plain;
    }

    /// Makes a Decimal128 that the sink lacks a loss like an ObjectId, and not a number of another type.
    #[doc(hidden)]
    pub fn lose_decimal128(&mut self) {
        self.loses_decimal128 = true;
    }

    /// Makes a reference that cannot be expanded no loss: it is written as it is, with its old path.
    #[must_use]
    pub fn keep_cycles(self) -> Self {
        Self { keeps_cycles: true, ..self }
    }

    /// Whether that has happened, so that the user should be told.
    pub fn has_kept_cycle(&self) -> bool {
        self.has_kept_cycle
    }

    /// Whether a `{"$ref":…}` in plain output counts as that too. It should if the reader lacks the
    /// root, since the reference may then have a target after all.
    #[doc(hidden)]
    pub fn report_unexpanded(&mut self, on: bool) {
        self.reports_unexpanded = on;
    }

    /// Writes a reference that was to be expanded, but makes a cycle or leads nowhere.
    #[cold]
    pub(crate) fn unexpanded(&mut self, reference: Rare<'_>) -> Result<()> {
        self.has_kept_cycle |= self.keeps_cycles || (self.is_plain && self.reports_unexpanded);
        if self.keeps_cycles { self.rare(reference) } else { self.stand_in(reference) }
    }

    /// Writes one root value through `write`.
    #[inline]
    pub fn document(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.document += 1;
        let written = write(self);
        let root = self.root.take();
        written?;
        root.map_or(Ok(()), |frame| self.sink.end_object(frame))
    }

    /// What has been lost so far.
    pub fn losses(&self) -> &Losses {
        &self.losses
    }

    /// Hands over what has been lost so far.
    #[inline]
    pub fn take_losses(&mut self) -> Losses {
        core::mem::take(&mut self.losses)
    }

    /// Puts back an earlier copy of the [`losses`](Self::losses), before a value is written again.
    #[doc(hidden)]
    pub fn restore_losses(&mut self, losses: Losses) {
        self.losses = losses;
    }

    scalars! {
        null(),
        bool(value: bool),
        i8(value: i8),
        i16(value: i16),
        i32(value: i32),
        str(value: &str),
        literal(value: Literal<'_>),
    }

    /// See [`Sink::number`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number(&mut self, value: Number<'_>) -> Result<()> {
        if value.notation == Notation::NaN {
            return self.nan_word(value);
        }
        self.sink.number(value).or_else(|error| self.refused_f64(error, f64::NAN))
    }

    /// SQLite has no NaN, but takes the word of JSON5 and stores null. Where losses are allowed, that is
    /// counted as one.
    #[cold]
    fn nan_word(&mut self, word: Number<'_>) -> Result<()> {
        if self.lossy {
            return self.f64(f64::NAN);
        }
        self.sink.number(word).or_else(|error| self.refused_f64(error, f64::NAN))?;
        self.has_made_nan_null |= !self.sink.capabilities().has(Capability::NaN);
        Ok(())
    }

    /// Whether the word `NaN` has become null since the last call, so that the user should be told.
    #[doc(hidden)]
    #[inline]
    pub fn take_nan_made_null(&mut self) -> bool {
        core::mem::take(&mut self.has_made_nan_null)
    }

    /// See [`Sink::i64`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn i64(&mut self, value: i64) -> Result<()> {
        self.sink.i64(value).or_else(|error| self.refused_i64(error, value))
    }

    /// See [`Sink::f32`].
    #[inline]
    pub fn f32(&mut self, value: f32) -> Result<()> {
        self.sink.f32(value).or_else(|error| self.refused_f64(error, value.into()))
    }

    /// See [`Sink::f64`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn f64(&mut self, value: f64) -> Result<()> {
        self.sink.f64(value).or_else(|error| self.refused_f64(error, value))
    }

    /// See [`Sink::decimal`].
    #[inline]
    pub fn decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        if K::ONLY_DOUBLES {
            if let Some(nearest) = crate::small_decimal_to_f64(unscaled, scale) {
                return self.f64(nearest);
            }
        }
        let bytes = unscaled.to_be_bytes();
        let value = Rare::BigDecimal(&bytes, scale);
        if !self.sink.capabilities().stores(value) {
            return self.substitute(Loss::Decimal, value);
        }
        self.sink.decimal(unscaled, scale).or_else(|error| self.substitute(refusal(error)?, value))
    }

    /// See [`Sink::rare`].
    #[inline(never)]
    pub fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        match self.offer(value)? {
            None => Ok(()),
            Some(loss) => self.substitute(loss, value),
        }
    }

    /// Writes what a wrapper stands for.
    pub fn scalar(&mut self, value: &Scalar) -> Result<()> {
        match *value {
            Scalar::I8(value) => self.i8(value),
            Scalar::I16(value) => self.i16(value),
            Scalar::I32(value) => self.i32(value),
            Scalar::I64(value) => self.i64(value),
            Scalar::F32(value) => self.f32(value),
            Scalar::F64(value) => self.f64(value),
            Scalar::Extended(ref value) => self.rare(value.as_rare()),
        }
    }

    /// See [`Sink::begin_array`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_array(&mut self, len: Option<usize>) -> Result<K::Frame> {
        if self.class.is_some() {
            self.drop_class();
        }
        match self.sink.begin_array(len) {
            Ok(frame) => Ok(frame),
            Err(error) => self.retry_root(error, |this| this.sink.begin_array(len)),
        }
    }

    /// See [`Sink::begin_object`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_object(&mut self) -> Result<K::Frame> {
        if self.class.is_some() { self.begin_classed_object() } else { self.sink.begin_object() }
    }

    /// See [`Sink::key`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn key(&mut self, frame: &mut K::Frame, key: &str) -> Result<()> {
        self.sink.key(frame, key).or_else(|error| self.refused_key(error, frame, key))
    }

    /// See [`Sink::field`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field(&mut self, frame: &mut K::Frame, key: &'static str) -> Result<()> {
        self.sink.field(frame, key).or_else(|error| self.refused_key(error, frame, key))
    }

    /// Makes the next value a key. If the sink has only string keys, this counts the loss and
    /// returns false; the caller then passes the key's [`KeyText`](crate::KeyText) to
    /// [`key`](Self::key).
    pub fn begin_key(&mut self, frame: &mut K::Frame) -> Result<bool> {
        match self.sink.begin_key(frame) {
            Ok(()) => Ok(true),
            Err(error) => self.lose(refusal(error)?).map(|()| false),
        }
    }

    /// Writes a label around the value that `write` writes.
    #[inline(never)]
    pub fn wrap(
        &mut self,
        wrap: Wrap<'_>,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let opened = self.open_wrap(wrap);
        let written = if opened.is_ok() { write(self) } else { Ok(()) };
        self.close_wrap(opened, written)
    }

    /// Apart from [`wrap`](Self::wrap), whose frame a debug build keeps for each level of nesting.
    #[inline]
    fn close_wrap(&mut self, opened: Result<Opened<K::Frame>>, written: Result<()>) -> Result<()> {
        self.class = None;
        written?;
        match opened? {
            Opened::Wrap(frame) => self.sink.end_wrap(frame),
            Opened::Object(frame) => self.sink.end_object(frame),
            Opened::Nothing => Ok(()),
        }
    }

    /// The mark at the start of a container, for [`track_path`](Self::track_path).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&self) -> Mark {
        Mark(self.losses.0.len())
    }

    /// Call it after each value in a container, with the result of writing it. It adds the value's `step`
    /// to the path of an error, or of a kind of loss first met in it, so that no path is built while all
    /// goes well.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn track_path(
        &mut self,
        written: Result<()>,
        mark: &mut Mark,
        step: impl FnOnce() -> Step,
    ) -> Result<()> {
        if written.is_ok() && mark.0 == self.losses.0.len() {
            return written;
        }
        *mark = self.add_step(written, *mark, step)?;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn add_step(
        &mut self,
        written: Result<()>,
        mark: Mark,
        step: impl FnOnce() -> Step,
    ) -> Result<Mark> {
        mark.add_step(&mut self.losses, written, step())
    }

    /// Counts a loss, or fails if none is allowed.
    #[cold]
    pub fn lose(&mut self, loss: Loss) -> Result<()> {
        self.lose_as(loss, &loss)
    }

    /// The same with other words for what is lost.
    #[cold]
    pub(crate) fn lose_as(&mut self, loss: Loss, what: &dyn core::fmt::Display) -> Result<()> {
        let is_allowed = match loss {
            Loss::Type(_) | Loss::BinarySubtype | Loss::Key if self.is_plain => return Ok(()),
            Loss::NonFinite => self.lossy || self.is_plain,
            _ => self.lossy,
        };
        if !is_allowed {
            let cause = format!("the format cannot hold {what}");
            return Err(Error::new(ErrorKind::Loss(loss), cause).in_format(self.name));
        }
        self.losses.count(loss, self.document);
        Ok(())
    }

    /// Handles the refusal of a root: opens the object that stands in for it, and writes again.
    #[cold]
    #[inline(never)]
    pub(crate) fn retry_root<T>(
        &mut self,
        error: Error,
        again: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if error.kind() != ErrorKind::Loss(Loss::Root) || self.root.is_some() {
            return Err(error);
        }
        self.lose(Loss::Root)?;
        let mut frame = self.sink.begin_object()?;
        self.sink.key(&mut frame, "value")?;
        self.root = Some(frame);
        again(self)
    }

    #[cold]
    fn refused_i64(&mut self, error: Error, value: i64) -> Result<()> {
        if error.kind() != ErrorKind::Loss(Loss::Integer) {
            return self.retry_root(error, |this| this.i64(value));
        }
        self.lose(Loss::Integer)?;
        self.f64(value as f64)
    }

    #[cold]
    fn refused_f64(&mut self, error: Error, value: f64) -> Result<()> {
        if error.kind() != ErrorKind::Loss(Loss::NonFinite) {
            return self.retry_root(error, |this| this.f64(value));
        }
        self.lose(Loss::NonFinite)?;
        self.null()
    }

    #[cold]
    #[inline(never)]
    fn refused_key(&mut self, error: Error, frame: &mut K::Frame, key: &str) -> Result<()> {
        let loss = refusal(error)?;
        self.lose(loss).map_err(|error| error.within_key(key))?;
        self.sink.key(frame, &key.replace('\0', "\u{fffd}"))
    }

    #[cold]
    fn drop_class(&mut self) {
        self.class = None;
    }

    #[cold]
    fn begin_classed_object(&mut self) -> Result<K::Frame> {
        let class = self.class.take().unwrap_or_default();
        self.open_with("@type", &class)
    }

    /// Opens an object whose first member is a string.
    pub(crate) fn open_with(&mut self, key: &str, text: &str) -> Result<K::Frame> {
        let mut frame = self.sink.begin_object()?;
        self.sink.key(&mut frame, key)?;
        self.sink.str(text)?;
        Ok(frame)
    }

    fn open_wrap(&mut self, wrap: Wrap<'_>) -> Result<Opened<K::Frame>> {
        let error = match self.sink.begin_wrap(wrap) {
            Ok(frame) => return Ok(Opened::Wrap(frame)),
            Err(error) => error,
        };
        match (error.kind(), wrap) {
            (ErrorKind::Loss(Loss::ClassName), _) if self.is_plain => Ok(Opened::Nothing),
            (ErrorKind::Loss(Loss::ClassName), Wrap::Class(name)) => {
                self.lose(Loss::ClassName)?;
                self.class = Some(name.into());
                Ok(Opened::Nothing)
            }
            (ErrorKind::Loss(loss @ Loss::Type(Kind::CodeWithScope)), Wrap::Scope(code)) => {
                self.lose(loss)?;
                self.class = None;
                let mut frame = self.open_with("code", code)?;
                self.sink.key(&mut frame, "scope")?;
                Ok(Opened::Object(frame))
            }
            _ => self.retry_root(error, |this| this.open_wrap(wrap)),
        }
    }
}

/// What was written for a label.
enum Opened<F> {
    Wrap(F),
    Object(F),
    Nothing,
}

/// The loss for which a sink has refused a value; any other error is passed on.
pub(crate) fn refusal(error: Error) -> Result<Loss> {
    match error.kind() {
        ErrorKind::Loss(loss) => Ok(loss),
        _ => Err(error),
    }
}

impl<K: Sink> core::fmt::Debug for Adapter<K> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Adapter").field("losses", &self.losses).finish_non_exhaustive()
    }
}
