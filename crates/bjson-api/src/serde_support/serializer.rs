//! A format's serde serializer.

use crate::{Codec, ops};
use alloc::vec::Vec;
use bjson_core::{Encoder, Error, ErrorKind, Result, Sink};
use bjson_serde::{Config, Container};
use bjson_types::{Adapter, Losses};
use core::{fmt, marker::PhantomData};
use serde::{Serialize, ser};

/// A serde serializer that writes to a `Vec` or a writer. serde's trait is implemented for
/// `&mut Serializer`. Each root value is written in one piece as soon as it ends.
pub struct Serializer<C: Codec, W = Vec<u8>> {
    out: Adapter<C::Writer>,
    config: Config,
    /// The reason that a second value cannot be written, if there is one.
    only_one: Option<&'static str>,
    output: Output<W>,
}

/// The destination for finished documents.
struct Output<W> {
    writer: W,
    /// Moves the bytes to the writer. The flag is true for the last bytes.
    deliver: fn(&mut W, &mut Vec<u8>, bool) -> Result<()>,
    progress: Progress,
}

/// A document is valid only if its root has ended without an error, which serde does not enforce.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Empty,
    /// A root value has been started but not finished, or has failed.
    Incomplete,
    Written,
}

/// The serializer for a value in a document, which does all the work.
type Inner<'a, C> = bjson_serde::Serializer<'a, <C as Codec>::Writer>;

impl<C: Codec> Serializer<C> {
    /// Creates a serializer with the default options that appends to `out`.
    pub fn new(out: Vec<u8>) -> Self {
        Self::of(&C::default(), out)
    }

    #[doc(hidden)]
    pub fn of(codec: &C, mut out: Vec<u8>) -> Self {
        // If the `Vec` is empty, the first document is written directly into it and it is swapped
        // back.
        let buffer = if out.is_empty() { core::mem::take(&mut out) } else { Vec::new() };
        Self::with_output(codec, buffer, out, |out, bytes, _| {
            if out.is_empty() {
                core::mem::swap(out, bytes)
            } else {
                out.append(bytes)
            }
            Ok(())
        })
    }
}

#[cfg(feature = "std")]
impl<C: Codec, W: std::io::Write> Serializer<C, W> {
    /// Creates a serializer with the default options that writes each document with a single call
    /// to `write_all`.
    pub fn from_writer(writer: W) -> Self {
        Self::of_writer(&C::default(), writer)
    }

    #[doc(hidden)]
    pub fn of_writer(codec: &C, writer: W) -> Self {
        Self::with_output(codec, Vec::new(), writer, |writer, bytes, is_last| {
            writer.write_all(bytes)?;
            bytes.clear();
            Ok(if is_last { writer.flush() } else { Ok(()) }?)
        })
    }
}

impl<C: Codec, W> Serializer<C, W> {
    fn with_output(
        codec: &C,
        buffer: Vec<u8>,
        writer: W,
        deliver: fn(&mut W, &mut Vec<u8>, bool) -> Result<()>,
    ) -> Self {
        let mut out = ops::adapter(codec, buffer);
        // The adapter labels each loss with its count of documents, so start that count here.
        _ = out.document(|_| Ok(()));
        let config = codec.settings().for_serializer();
        let output = Output { writer, deliver, progress: Progress::Empty };
        let only_one = (!codec.holds_many()).then(|| match codec.streaming().holds_many() {
            true => {
                "a value has already been serialized, and a second could not be separated from it; \
                 set Options::length_prefix(true) to write several"
            }
            false => {
                "the format supports only one value, which has already been serialized; \
                 use a serializer for each value, or serialize them as one array"
            }
        });
        Self { out, config, only_one, output }
    }

    /// Returns what has been lost so far, if losses are allowed.
    pub fn losses(&self) -> &Losses {
        self.out.losses()
    }

    /// Returns a reference to the writer, which has received every completed document.
    pub fn get_ref(&self) -> &W {
        &self.output.writer
    }

    /// Returns a mutable reference to the writer. Any bytes written to it directly end up between
    /// two documents.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output.writer
    }

    /// Returns the writer, which has received every completed document. Unlike
    /// [`finish`](Self::finish), this does not flush the writer or add an end marker.
    pub fn into_inner(self) -> W {
        self.output.writer
    }

    /// Ends the output, flushes the writer and returns it.
    ///
    /// # Errors
    /// If no value has been serialized, a value failed to serialize, or the writer fails.
    pub fn finish(mut self) -> Result<W> {
        let Output { mut writer, deliver, progress } = self.output;
        let finished = match progress {
            Progress::Empty => Err(misuse("no value has been serialized")),
            Progress::Incomplete => Err(misuse(INCOMPLETE)),
            Progress::Written => {
                self.out.sink.end_stream();
                deliver(&mut writer, self.out.sink.output(), true)
            }
        };
        finished.map(|()| writer).map_err(named::<C>)
    }

    fn open_document(&mut self) -> Result<()> {
        match (self.output.progress, self.only_one) {
            (Progress::Written, Some(cause)) => return Err(misuse(cause)),
            (Progress::Incomplete, _) => return Err(misuse(INCOMPLETE)),
            _ => self.output.progress = Progress::Incomplete,
        }
        self.out.sink.buffer().reclaim();
        self.out.sink.begin_document();
        Ok(())
    }

    /// Writes a whole root value by calling `write`.
    fn value(&mut self, write: impl FnOnce(Inner<'_, C>) -> Result<()>) -> Result<()> {
        self.open_document()
            .and_then(|()| write(Inner::<C>::new(&mut self.out, &self.config)))
            .and_then(|()| self.output.close_document(&mut self.out))
            .map_err(named::<C>)
    }

    /// Starts a root container by calling `begin`.
    fn root<'a, T>(
        &'a mut self,
        begin: impl FnOnce(Inner<'a, C>) -> Result<T>,
    ) -> Result<Root<'a, T, C, W>> {
        self.open_document().map_err(named::<C>)?;
        let inner = begin(Inner::<C>::new(&mut self.out, &self.config)).map_err(named::<C>)?;
        Ok(Root { inner, output: &mut self.output, has_failed: false, codec: PhantomData })
    }
}

impl<W> Output<W> {
    fn close_document<K: Encoder>(&mut self, out: &mut Adapter<K>) -> Result<()> {
        // This closes the object that may stand in for the root.
        out.document(|_| Ok(()))?;
        out.sink.end_document()?;
        (self.deliver)(&mut self.writer, out.sink.output(), false)?;
        self.progress = Progress::Written;
        Ok(())
    }
}

const INCOMPLETE: &str = "a value failed to serialize or was not finished";

#[cold]
fn misuse(cause: &'static str) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

#[cold]
fn named<C: Codec>(error: Error) -> Error {
    error.in_format(C::NAME)
}

/// A root container whose values are being written.
#[doc(hidden)]
#[allow(missing_debug_implementations, reason = "a writer's containers do not implement Debug")]
pub struct Root<'a, T, C, W> {
    inner: T,
    output: &'a mut Output<W>,
    has_failed: bool,
    codec: PhantomData<C>,
}

impl<'a, T: Container<'a, C::Writer>, C: Codec<Writer: 'a>, W> Root<'a, T, C, W> {
    #[inline]
    fn write(&mut self, write: impl FnOnce(&mut T) -> Result<()>) -> Result<()> {
        if self.has_failed {
            return Err(named::<C>(misuse("an earlier value in the document failed to serialize")));
        }
        let written = write(&mut self.inner);
        self.has_failed = written.is_err();
        written.map_err(named::<C>)
    }

    fn close(mut self) -> Result<()> {
        self.write(|_| Ok(()))?;
        let out = self.inner.end_and_return();
        out.and_then(|out| self.output.close_document(out)).map_err(named::<C>)
    }
}

macro_rules! containers {
    ($($trait:ident { $($method:ident($($key:ident)?))+ })*) => {$(
        impl<'a, T, C: Codec<Writer: 'a>, W> ser::$trait for Root<'a, T, C, W>
        where
            T: ser::$trait<Ok = (), Error = Error> + Container<'a, C::Writer>,
        {
            type Ok = ();
            type Error = Error;

            $(#[inline]
            fn $method<V: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &V) -> Result<()> {
                self.write(|inner| inner.$method($($key,)? value))
            })+

            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

containers! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}

/// Defines the methods that write a whole value.
macro_rules! values {
    ($($method:ident$(<$value:ident>)?($($argument:ident: $type:ty),*))*) => {$(
        fn $method$(<$value: Serialize + ?Sized>)?(self, $($argument: $type),*) -> Result<()> {
            self.value(|inner| inner.$method($($argument),*))
        }
    )*};
}

/// Defines the methods that begin a container.
macro_rules! beginnings {
    ($($method:ident($($argument:ident: $type:ty),*) -> $container:ident;)*) => {$(
        type $container = Root<'a, <Inner<'a, C> as serde::Serializer>::$container, C, W>;

        fn $method(self, $($argument: $type),*) -> Result<Self::$container> {
            self.root(|inner| inner.$method($($argument),*))
        }
    )*};
}

impl<'a, C: Codec, W> serde::Serializer for &'a mut Serializer<C, W> {
    type Ok = ();
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        self.config.human_readable.unwrap_or(C::Writer::TEXTUAL)
    }

    values! {
        serialize_bool(value: bool) serialize_char(value: char)
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32)
        serialize_i64(value: i64) serialize_i128(value: i128)
        serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32)
        serialize_u64(value: u64) serialize_u128(value: u128)
        serialize_f32(value: f32) serialize_f64(value: f64)
        serialize_str(value: &str) serialize_bytes(value: &[u8])
        serialize_none() serialize_some<T>(value: &T)
        serialize_unit() serialize_unit_struct(name: &'static str)
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str)
        serialize_newtype_struct<T>(name: &'static str, value: &T)
        serialize_newtype_variant<T>(name: &'static str, index: u32, variant: &'static str, value: &T)
    }

    beginnings! {
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            -> SerializeTupleVariant;
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_struct(name: &'static str, len: usize) -> SerializeStruct;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            -> SerializeStructVariant;
    }
}

impl<C: Codec, W> fmt::Debug for Serializer<C, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("format", &C::NAME).finish_non_exhaustive()
    }
}
