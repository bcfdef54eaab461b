#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod expansion;
#[doc(hidden)]
pub mod reference;

#[doc(hidden)]
pub use expansion::Sharing;
