//! The `value!` macro.

use crate::Value;

/// Builds a [`Value`] from JSON in the source code, as `serde_json::json!` does.
///
/// Any key or value may be a Rust expression, which is borrowed rather than moved. Its type
/// must convert into a `Value` or, with the `serde` feature, implement `Serialize`. Members
/// keep their order, and numbers keep their Rust types.
///
/// # Panics
/// If an expression fails to serialize.
///
/// # Examples
/// ```
/// # use bjson_value::{Value, value};
/// let customer = String::from("Noor");
/// let order = value!({
///     "customer": customer,
///     "lines": [{ "item": "tea", "count": 1 + 2 }],
///     "coupon": null,
/// });
/// assert_eq!(order["customer"], customer);
/// assert_eq!(order["lines"][0]["count"], Value::I32(3));
/// ```
#[macro_export]
macro_rules! value {
    (null) => {
        $crate::Value::Null
    };
    ([$($items:tt)*]) => {
        $crate::value_items!([] $($items)*)
    };
    ({$($members:tt)*}) => {
        $crate::value_members!([] () $($members)*)
    };
    ($other:expr) => {{
        #[allow(unused_imports)]
        use $crate::macro_support::{ByConversion as _, BySerde as _};
        (&$crate::macro_support::Operand(&$other)).to_bjson_value()
    }};
}

/// Parses the items of an array. The items parsed so far come first, in brackets.
#[doc(hidden)]
#[macro_export]
macro_rules! value_items {
    ([$($done:expr,)*]) => {
        $crate::macro_support::array([$($done),*])
    };
    // One token is a whole item if a comma follows. That covers `null`, arrays and objects.
    ([$($done:expr,)*] $item:tt $(, $($rest:tt)*)?) => {
        $crate::value_items!([$($done,)* $crate::value!($item),] $($($rest)*)?)
    };
    ([$($done:expr,)*] $item:expr $(, $($rest:tt)*)?) => {
        $crate::value_items!([$($done,)* $crate::value!($item),] $($($rest)*)?)
    };
}

/// Parses the members of an object. The members parsed so far come first, in brackets,
/// followed by the tokens of the current key, in parentheses.
#[doc(hidden)]
#[macro_export]
macro_rules! value_members {
    ([$($done:expr,)*] ()) => {
        $crate::macro_support::object([$($done),*])
    };
    // The most common kind of member takes a single step, to stay within the compiler's
    // recursion limit.
    ([$($done:expr,)*] () $key:literal : $value:tt $(, $($rest:tt)*)?) => {
        $crate::value_members!([$($done,)* ($crate::value!($key), $crate::value!($value)),] () $($($rest)*)?)
    };
    ([$($done:expr,)*] ($($key:tt)+) : $value:tt $(, $($rest:tt)*)?) => {
        $crate::value_members!([$($done,)* ($crate::value!($($key)+), $crate::value!($value)),] () $($($rest)*)?)
    };
    ([$($done:expr,)*] ($($key:tt)+) : $value:expr $(, $($rest:tt)*)?) => {
        $crate::value_members!([$($done,)* ($crate::value!($($key)+), $crate::value!($value)),] () $($($rest)*)?)
    };
    ([$($done:expr,)*] ($($key:tt)*) $next:tt $($rest:tt)*) => {
        $crate::value_members!([$($done,)*] ($($key)* $next) $($rest)*)
    };
}

/// Creates an array from these items.
pub fn array<const N: usize>(items: [Value; N]) -> Value {
    Value::Array(items.into())
}

/// Creates an object from these keys and values.
pub fn object<const N: usize>(members: [(Value, Value); N]) -> Value {
    members.into_iter().collect()
}

/// An expression in `value!`. Method resolution on a reference to it tries [`ByConversion`]
/// first, and falls back to [`BySerde`], which needs one more reference.
#[derive(Debug)]
pub struct Operand<'a, T: ?Sized>(pub &'a T);

/// Creates a value from a type that implements `Into<Value>`.
pub trait ByConversion {
    /// Converts the expression to a value.
    fn to_bjson_value(&self) -> Value;
}

impl<T: Clone + Into<Value>> ByConversion for Operand<'_, T> {
    fn to_bjson_value(&self) -> Value {
        self.0.clone().into()
    }
}

/// Creates a value from any other type, using serde.
pub trait BySerde {
    /// Converts the expression to a value.
    fn to_bjson_value(&self) -> Value;
}

#[cfg(feature = "serde")]
impl<T: serde::Serialize + ?Sized> BySerde for &Operand<'_, T> {
    #[track_caller]
    fn to_bjson_value(&self) -> Value {
        match crate::to_value(self.0) {
            Ok(value) => value,
            Err(error) => panic!("an expression in value! cannot be serialized: {error}"),
        }
    }
}
