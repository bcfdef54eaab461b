//! The adapter between a source of arbitrary values and a writer that accepts only its own types.

use crate::{Losses, Scalar};
use alloc::{format, string::String};
use bjson_core::{
    Capability, Error, ErrorKind, Kind, Literal, Loss, Notation, Number, Rare, Result, Sink, Step,
    Wrap,
};

/// Passes values to a [`Sink`]. If the sink rejects a value, the adapter tries the same value in
/// another type or, if losses are allowed, writes a substitute.
pub struct Adapter<K: Sink> {
    /// The writer.
    pub sink: K,
    name: &'static str,
    lossy: bool,
    /// True if the output should be [`plain`](Self::plain).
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
    /// The object that was opened to wrap a root that is not an object.
    root: Option<K::Frame>,
    /// A class name that becomes a member if the next value is an object.
    class: Option<String>,
}

/// The number of kinds of loss seen before a value. Any kind seen later occurred inside that value,
/// so its path needs the value's step.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

impl Mark {
    /// Adds `step` to the path of an error and of each kind of loss since this mark. Returns the new mark.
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
    /// Creates an adapter for `sink`. `name` is the name of its format, for use in messages.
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

    /// Makes the output look like the JSON that the data's owner would write. This is for a sink
    /// that has only JSON's types.
    ///
    /// Class names are dropped and references are expanded. A reference that forms a cycle or has
    /// no target remains as `{"$ref":…}`. Every other type is replaced by its substitute, which
    /// does not count as a loss because it was requested. NaN and infinities become null and are
    /// counted. Text that needs repair is still an error unless `lossy` is true.
    #[must_use]
    pub fn plain(self, lossy: bool) -> Self {
        Self { is_plain: true, expands_references: true, lossy, ..self }
    }

    /// Sets whether [`copy`](Self::copy) replaces each reference with its target, including the target's
    /// class name. This is needed when a value moves to a new root, where its paths would be wrong.
    ///
    /// A reference that forms a cycle or has no target is then a loss, even if the sink supports
    /// references.
    pub fn expand_references(&mut self, on: bool) {
        self.expands_references = on || self.is_plain;
    }

    /// Treats an unsupported Decimal128 as a loss, like an ObjectId, instead of converting it to
    /// another numeric type.
    #[doc(hidden)]
    pub fn lose_decimal128(&mut self) {
        self.loses_decimal128 = true;
    }

    /// Writes references that cannot be expanded with their old paths, instead of treating them as losses.
    #[must_use]
    pub fn keep_cycles(self) -> Self {
        Self { keeps_cycles: true, ..self }
    }

    /// Returns true if a reference was kept unexpanded, in which case the user should be told.
    pub fn has_kept_cycle(&self) -> bool {
        self.has_kept_cycle
    }

    /// Sets whether a `{"$ref":…}` in plain output also counts as a kept reference. It should if
    /// the reader does not have the root, because the reference may then have a target after all.
    #[doc(hidden)]
    pub fn report_unexpanded(&mut self, on: bool) {
        self.reports_unexpanded = on;
    }

    /// Writes a reference that should have been expanded, but forms a cycle or has no target.
    #[cold]
    pub(crate) fn unexpanded(&mut self, reference: Rare<'_>) -> Result<()> {
        self.has_kept_cycle |= self.keeps_cycles || (self.is_plain && self.reports_unexpanded);
        if self.keeps_cycles { self.rare(reference) } else { self.stand_in(reference) }
    }

    /// Calls `write` to write one root value.
    #[inline]
    pub fn document(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.document += 1;
        let written = write(self);
        let root = self.root.take();
        written?;
        root.map_or(Ok(()), |frame| self.sink.end_object(frame))
    }

    /// Returns the losses so far.
    pub fn losses(&self) -> &Losses {
        &self.losses
    }

    /// Returns the losses so far and resets them.
    #[inline]
    pub fn take_losses(&mut self) -> Losses {
        core::mem::take(&mut self.losses)
    }

    /// Restores an earlier copy of the [`losses`](Self::losses) before a value is written again.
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

    /// Writes JSON5's `NaN`. SQLite has no NaN, but accepts this word and stores null. If losses
    /// are allowed, that is counted as a loss.
    #[cold]
    fn nan_word(&mut self, word: Number<'_>) -> Result<()> {
        if self.lossy {
            return self.f64(f64::NAN);
        }
        self.sink.number(word).or_else(|error| self.refused_f64(error, f64::NAN))?;
        self.has_made_nan_null |= !self.sink.capabilities().has(Capability::NaN);
        Ok(())
    }

    /// Returns true if `NaN` has become null since the last call, in which case the user should be told.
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
        self.rare_inline(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn rare_inline(&mut self, value: Rare<'_>) -> Result<()> {
        match self.offer(value)? {
            None => Ok(()),
            Some(loss) => self.substitute(loss, value),
        }
    }

    /// Writes the scalar that a wrapper represents.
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
        if self.class.is_some() { self.begin_object_with_class() } else { self.sink.begin_object() }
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

    /// Makes the next value a key. If the sink supports only string keys, this counts the loss and returns
    /// false. The caller then passes the key's [`KeyText`](crate::KeyText) to [`key`](Self::key).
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

    /// This is separate from [`wrap`](Self::wrap) because a debug build keeps that method's stack
    /// frame for each level of nesting.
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

    /// Returns a mark for [`track_path`](Self::track_path). Call it at the start of a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&self) -> Mark {
        Mark(self.losses.0.len())
    }

    /// Adds a value's `step` to the path of an error, or of a kind of loss that first occurred in
    /// that value. Call it after each value in a container, with the result of writing the value.
    /// No path is built as long as nothing goes wrong.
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

    /// Counts a loss, or fails if losses are not allowed.
    #[cold]
    pub fn lose(&mut self, loss: Loss) -> Result<()> {
        self.lose_as(loss, &loss)
    }

    /// Like [`lose`](Self::lose), but with a custom description of what is lost.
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

    /// Handles a rejected root by opening an object to wrap it, and then writing it again.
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
    fn begin_object_with_class(&mut self) -> Result<K::Frame> {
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

/// Returns the loss for which a sink rejected a value. Any other error is propagated.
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
