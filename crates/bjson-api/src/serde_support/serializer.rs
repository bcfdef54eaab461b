//! A format's serde serializer.

use crate::{Codec, ops};
use alloc::vec::Vec;
use bjson_core::{Encoder, Error, ErrorKind, Result, Sink};
use bjson_serde::Config;
use bjson_types::{Adapter, Losses};
use core::fmt;
use serde::{Serialize, ser};

/// A serde serializer that appends to a `Vec`. It is `&mut Serializer` that implements serde's trait.
pub struct Serializer<C: Codec> {
    out: Adapter<C::Writer>,
    config: Config,
    holds_many: bool,
    progress: Progress,
}

/// A document is valid only if its root has ended without an error, which serde does not enforce.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Empty,
    /// A root value has begun, or has failed.
    Incomplete,
    /// A root value has ended, and its document is still to be closed.
    Written,
}

/// The serializer for a value in a document, which does all the work.
type Inner<'a, C> = bjson_serde::Serializer<'a, <C as Codec>::Writer>;

impl<C: Codec> Serializer<C> {
    /// A serializer that appends to `out`, with the default options.
    pub fn new(out: Vec<u8>) -> Self {
        Self::of(&C::default(), out)
    }

    #[doc(hidden)]
    pub fn of(codec: &C, out: Vec<u8>) -> Self {
        let mut out = ops::adapter(codec, out);
        // The adapter numbers each loss by the documents that it has been told of.
        _ = out.document(|_| Ok(()));
        let config = codec.settings().for_serializer();
        Self { out, config, holds_many: codec.holds_many(), progress: Progress::Empty }
    }

    /// What has been lost so far, if losses are allowed.
    pub fn losses(&self) -> &Losses {
        self.out.losses()
    }

    /// Completes the document, and returns the `Vec`.
    ///
    /// # Errors
    /// If no value has been serialized, if one has failed, or if the document is too large.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.close_document().map_err(named::<C>)?;
        self.out.sink.end_stream();
        Ok(core::mem::take(self.out.sink.output()))
    }

    fn close_document(&mut self) -> Result<()> {
        match core::mem::replace(&mut self.progress, Progress::Incomplete) {
            Progress::Empty => return Err(misuse("no value has been serialized")),
            Progress::Incomplete => return Err(misuse("a value has failed, or has not ended")),
            Progress::Written => {}
        }
        // This closes the object that may stand in for the root.
        self.out.document(|_| Ok(()))?;
        self.out.sink.end_document()
    }

    fn open_document(&mut self) -> Result<()> {
        if self.progress == Progress::Written && !self.holds_many {
            return Err(misuse("the format holds only one value, which has been serialized"));
        } else if self.progress != Progress::Empty {
            self.close_document()?;
        }
        self.progress = Progress::Incomplete;
        self.out.sink.buffer().reclaim();
        self.out.sink.begin_document();
        Ok(())
    }

    /// Begins a root value through `begin`.
    fn root<'a, T>(
        &'a mut self,
        begin: impl FnOnce(Inner<'a, C>) -> Result<T>,
    ) -> Result<Root<'a, T>> {
        self.open_document().map_err(named::<C>)?;
        let inner = begin(Inner::<C>::new(&mut self.out, &self.config)).map_err(named::<C>)?;
        Ok(Root { inner, progress: &mut self.progress, has_failed: false, format: C::NAME })
    }
}

#[cold]
fn misuse(cause: &'static str) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

#[cold]
fn named<C: Codec>(error: Error) -> Error {
    error.in_format(C::NAME)
}

/// A root container, while its values are written.
#[doc(hidden)]
#[allow(missing_debug_implementations, reason = "a writer's containers have none")]
pub struct Root<'a, T> {
    inner: T,
    progress: &'a mut Progress,
    has_failed: bool,
    format: &'static str,
}

impl<T> Root<'_, T> {
    #[inline]
    fn write(&mut self, write: impl FnOnce(&mut T) -> Result<()>) -> Result<()> {
        if self.has_failed {
            return Err(
                misuse("an earlier value of the document has failed").in_format(self.format)
            );
        }
        let written = write(&mut self.inner);
        self.has_failed = written.is_err();
        written.map_err(|error| error.in_format(self.format))
    }

    fn end(mut self, end: impl FnOnce(T) -> Result<()>) -> Result<()> {
        self.write(|_| Ok(()))?;
        end(self.inner).map_err(|error| error.in_format(self.format))?;
        *self.progress = Progress::Written;
        Ok(())
    }
}

macro_rules! containers {
    ($($trait:ident { $($method:ident($($key:ident)?))+ })*) => {$(
        impl<T: ser::$trait<Ok = (), Error = Error>> ser::$trait for Root<'_, T> {
            type Ok = ();
            type Error = Error;

            $(#[inline]
            fn $method<V: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &V) -> Result<()> {
                self.write(|inner| inner.$method($($key,)? value))
            })+

            fn end(self) -> Result<()> {
                Root::end(self, T::end)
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
            self.root(|inner| inner.$method($($argument),*))?.end(Ok)
        }
    )*};
}

/// Defines the methods that begin a container.
macro_rules! beginnings {
    ($($method:ident($($argument:ident: $type:ty),*) -> $container:ident;)*) => {$(
        type $container = Root<'a, <Inner<'a, C> as serde::Serializer>::$container>;

        fn $method(self, $($argument: $type),*) -> Result<Self::$container> {
            self.root(|inner| inner.$method($($argument),*))
        }
    )*};
}

impl<'a, C: Codec> serde::Serializer for &'a mut Serializer<C> {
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

impl<C: Codec> fmt::Debug for Serializer<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("format", &C::NAME).finish_non_exhaustive()
    }
}
