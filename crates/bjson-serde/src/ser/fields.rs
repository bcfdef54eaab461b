//! A struct whose fields are being written.
//!
//! A struct's name decides its form, so the compiler can remove the code for the other forms. It
//! does so only if the address of [`Fields`] is never passed to a function that is not inlined, and
//! that includes the code that drops it. Otherwise every field of every struct is compiled in all
//! three forms.

use super::compound::Members;
use super::java::JavaStruct;
use super::probe::unfit;
use super::special::{Progress, Special};
use alloc::boxed::Box;
use bjson_core::{Error, Result, Sink};
use bjson_types::Adapter;
use core::mem::{ManuallyDrop, take};
use serde::{Serialize, ser};

/// The fields of a struct.
#[allow(missing_debug_implementations, reason = "a writer's frames have none")]
pub struct Fields<'a, K: Sink> {
    form: Form<'a, K>,
    owned: Owned<'a, K>,
}

/// It has a tag of its own. The compiler would otherwise store the tag in a spare value of the writer's
/// frame, and forget it whenever the writer changes that frame.
#[repr(u8)]
enum Form<'a, K: Sink> {
    /// An ordinary struct.
    Plain(Members<'a, K>),
    /// A struct that represents some other type of value.
    Special(Special<'a, K>),
    /// A struct that is written differently for a Java reader.
    Java,
}

/// The state that has to be dropped. An ordinary struct leaves it empty. `drop` moves both
/// boxes out, and `ManuallyDrop` prevents a second drop that would take their addresses.
struct Owned<'a, K: Sink> {
    special: ManuallyDrop<Progress>,
    java: ManuallyDrop<Option<Box<JavaStruct<'a, K>>>>,
}

/// One test and one call are small enough to be inlined even on the error paths.
impl<K: Sink> Drop for Owned<'_, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn drop_out_of_line<A, B>(_: A, _: B) {}

        if self.special.gathered.is_some() | self.java.is_some() {
            drop_out_of_line(self.special.gathered.take(), self.java.take());
        }
    }
}

impl<'a, K: Sink> Fields<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(form: Form<'a, K>, java: Option<Box<JavaStruct<'a, K>>>) -> Self {
        Self {
            form,
            owned: Owned { special: ManuallyDrop::default(), java: ManuallyDrop::new(java) },
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn plain(members: Members<'a, K>) -> Self {
        Self::new(Form::Plain(members), None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn special(special: Special<'a, K>) -> Self {
        Self::new(Form::Special(special), None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn java(java: Box<JavaStruct<'a, K>>) -> Self {
        Self::new(Form::Java, Some(java))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(mut self) -> Result<&'a mut Adapter<K>> {
        match self.form {
            Form::Plain(members) => members.close(),
            Form::Special(special) => special.close(take(&mut *self.owned.special)),
            Form::Java => self.owned.java.take().ok_or_else(unfit)?.close(),
        }
    }
}

impl<K: Sink> ser::SerializeStruct for Fields<'_, K> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        match (&mut self.form, &mut *self.owned.java) {
            (Form::Plain(members), _) => members.field(key, value),
            (Form::Special(special), _) => special.field(&mut self.owned.special, key, value),
            (Form::Java, Some(java)) => java.field(key, value),
            (Form::Java, None) => Err(unfit()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        self.close().map(drop)
    }
}
