//! The functions, methods and names that are the same in every format crate.
//!
//! They come from macros because users should find them as plain functions and inherent methods, with
//! no trait to import, and with pages and examples in their own format. The macros only forward to
//! [`Codec`](crate::Codec) and `ops`. Each file here has one group, and `docs.rs` the means to write
//! their pages.

mod docs;
mod edits;
mod json;
mod native;
mod options;
mod query;
mod raw;
mod serde;
mod serde_types;
mod streams;
mod tokio;
mod value;
mod views;

/// Gives a format crate its entry points. The crate's root has `Options`, with a field `settings`,
/// and the modules `read` and `write`, with `Reader` and `Writer`. Its features are those of this crate.
///
/// `entry_points!(crate::about::about)` takes the facts for the pages from that macro, which
/// has the same rules as `about_any_format!`. With no argument the pages name no format, and their
/// examples are not run.
#[macro_export]
macro_rules! entry_points {
    () => {
        $crate::entry_points!($crate::about_any_format);
    };
    ($($about:tt)+) => {
        macro_rules! about {
            ($topic:ident) => {
                $($about)+!($topic)
            };
        }

        pub use $crate::deps::core::{Error, ErrorKind, Kind, Limit, Limits, Loss, Result, Step};

        $crate::options_entry_points!();
        $crate::serde_entry_points!();
        $crate::serde_type_entry_points!();
        $crate::native_entry_points!(($($about)+));
        $crate::value_entry_points!(($($about)+));
        $crate::json_entry_points!();
        $crate::view_entry_points!();
        $crate::raw_entry_points!(($($about)+));
    };
}

/// Defines each entry point twice: as a method of `Options`, and as a function with the default
/// options. Its example, in the form that `example!` takes, calls the one on whose page it stands.
#[doc(hidden)]
#[macro_export]
macro_rules! both_ways {
    ($(
        $(#[doc = $doc:expr])*
        $(example { $($line:tt)* })?
        #[cfg($cfg:meta)]
        fn $name:ident [$($generics:tt)*] ($options:ident, $($argument:ident: $type:ty),*) -> $out:ty $body:block
    )*) => {
        #[allow(clippy::wrong_self_convention, reason = "the methods have the functions' names")]
        impl Options {$(
            $(#[doc = $doc])*
            $(#[doc = $crate::example!(
                (concat!("options.", stringify!($name))) =>
                ["let options = " CRATE "::Options::new();"]
                $($line)*
            )])?
            #[cfg($cfg)]
            #[inline]
            pub fn $name<$($generics)*>(&self, $($argument: $type),*) -> $out {
                let $options = self;
                $body
            }
        )*}
        $(
            $(#[doc = $doc])*
            $(#[doc = $crate::example!(
                (concat!(env!("CARGO_CRATE_NAME"), "::", stringify!($name))) =>
                $($line)*
            )])?
            #[cfg($cfg)]
            #[inline]
            pub fn $name<$($generics)*>($($argument: $type),*) -> $out {
                let $options = &Options::new();
                $body
            }
        )*
    };
}
