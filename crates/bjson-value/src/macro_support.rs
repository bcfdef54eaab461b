//! The macro `value!`.

use crate::Value;

/// Builds a [`Value`] from JSON in the source code, as `serde_json::json!` does.
///
/// Any key or value may be a Rust expression, which is borrowed and not moved. Its type must convert
/// into a `Value` or, with the `serde` feature, implement `Serialize`. Members keep their order, and
/// numbers their Rust types.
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

/// Reads the items of an array. Those that are done come first, in brackets.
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

/// Reads the members of an object. Those that are done come first, in brackets, and then in
/// parentheses the tokens of the next key so far.
#[doc(hidden)]
#[macro_export]
macro_rules! value_members {
    ([$($done:expr,)*] ()) => {
        $crate::macro_support::object([$($done),*])
    };
    // The commonest member takes one step, which spares the compiler's limit on recursion.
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

/// An array of these items.
pub fn array<const N: usize>(items: [Value; N]) -> Value {
    Value::Array(items.into())
}

/// An object of these keys and values.
pub fn object<const N: usize>(members: [(Value, Value); N]) -> Value {
    members.into_iter().collect()
}

/// An expression in `value!`. A method call on a reference to it finds [`ByConversion`] first, and
/// [`BySerde`], which takes one more reference, only if that does not apply.
#[derive(Debug)]
pub struct Operand<'a, T: ?Sized>(pub &'a T);

/// Makes a value of a type that converts into one.
pub trait ByConversion {
    /// The value.
    fn to_bjson_value(&self) -> Value;
}

impl<T: Clone + Into<Value>> ByConversion for Operand<'_, T> {
    fn to_bjson_value(&self) -> Value {
        self.0.clone().into()
    }
}

/// Makes a value of any other type.
pub trait BySerde {
    /// The value.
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
