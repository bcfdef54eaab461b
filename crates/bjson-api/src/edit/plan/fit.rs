//! Gives a bare value the type of the value that it replaces, or the type that its siblings share.
//!
//! JSON does not say whether `5` is an int32 or an int64, or whether `"2024-03-01T10:00:00Z"` is a
//! date. That matters to the programs that read the document, so the existing values determine the
//! type.

use crate::edit::new::Scalar;
use crate::edit::types::{ScalarType, Type, key_readings};
use crate::edit::{New, Outcome};
use alloc::{borrow::Cow, boxed::Box, vec::Vec};
use bjson_core::Kind;
use bjson_types::Timestamp;
use bjson_value::Value;

/// The existing values from which a new value takes its type.
#[derive(Clone, Copy)]
pub(super) struct Models<'a, 't> {
    /// The type of the value being replaced, or the types of all the new value's siblings.
    pub(super) types: &'a [&'t Type],
    pub(super) is_replacing: bool,
    pub(super) is_under_class: bool,
}

impl<'t> Models<'_, 't> {
    /// Returns the result of `of` if it is the same for all models. Nulls are ignored, because null
    /// is compatible with any type.
    fn shared<T: PartialEq>(&self, of: impl Fn(&'t Type) -> Option<T>) -> Option<T> {
        let mut all = self.types.iter().filter(|model| model.kind() != Kind::Null).map(|&m| of(m));
        let first = all.next()??;
        all.all(|other| other.as_ref() == Some(&first)).then_some(first)
    }

    fn replaced(&self) -> Option<&'t Type> {
        self.types.first().copied().filter(|_| self.is_replacing)
    }
}

/// Chooses types for the new values in one document, and records anything to report to the user.
pub(super) struct Fitter<'a> {
    pub(super) outcome: &'a mut Outcome,
    /// If false, values keep the types that they were written with and are only checked.
    pub(super) fits: bool,
    /// True if the document stores numbers as digits, so that they are never rounded.
    pub(super) keeps_digits: bool,
}

impl Fitter<'_> {
    pub(super) fn value<'n>(&mut self, new: &'n New, models: Models<'_, '_>) -> Cow<'n, New> {
        let class = models.shared(Type::class_name).filter(|_| self.fits);
        let inside = Models { is_under_class: models.is_under_class || class.is_some(), ..models };
        let fitted = self.content(new, inside);
        let takes_class = match new {
            New::Scalar(scalar) => scalar.is_bare,
            other => !matches!(other, New::Class(_)),
        };
        let is_alike =
            || models.shared(|model| Some(family(model.kind()))) == Some(family(fitted.kind()));
        let fitted = match class {
            Some(name) if takes_class && is_alike() => with_class(name, fitted),
            _ => fitted,
        };
        if let Some(old) = models.replaced() {
            self.outcome.changed_type |= changes_type(old, &fitted);
        }
        fitted
    }

    /// Fits the value, without adding a class name around it.
    fn content<'n>(&mut self, new: &'n New, models: Models<'_, '_>) -> Cow<'n, New> {
        match new {
            New::Scalar(scalar) if scalar.is_bare => self.scalar(new, scalar, models),
            New::Scalar(_) => Cow::Borrowed(new),
            New::Class(class) => with_class(
                &class.0,
                self.content(&class.1, Models { is_under_class: true, ..models }),
            ),
            New::Array(items) => Cow::Owned(self.items(items, models)),
            New::Object(pairs) => {
                let is_wanted =
                    models.shared(Type::scalar) == Some(ScalarType::Other(Kind::Timestamp));
                let timestamp = timestamp_of(pairs).filter(|_| self.fits && is_wanted);
                Cow::Owned(timestamp.unwrap_or_else(|| self.members(pairs, models)))
            }
        }
    }

    #[inline(never)]
    fn scalar<'n>(
        &mut self,
        new: &'n New,
        scalar: &'n Scalar,
        models: Models<'_, '_>,
    ) -> Cow<'n, New> {
        let reading = |wanted: ScalarType| {
            scalar.readings.iter().find(|reading| reading.0 == wanted).map(|reading| &reading.1)
        };
        let fitted = match models.shared(Type::scalar).filter(|_| self.fits) {
            // If a float is not precise enough, use a double rather than a decimal, which Java
            // would truncate.
            Some(ScalarType::F32) => reading(ScalarType::F32).or_else(|| reading(ScalarType::F64)),
            wanted => wanted.and_then(reading),
        };
        if fitted.is_none() && !self.keeps_digits {
            self.outcome.rounded_fraction |= scalar.is_rounded;
            self.outcome.guessed_decimal |=
                self.fits && models.is_under_class && scalar.value.kind() == Kind::Decimal;
        }
        Cow::Borrowed(fitted.unwrap_or(new))
    }

    /// Fits each item to the item that it replaces, and any extra items to all the old items.
    fn items(&mut self, items: &[New], models: Models<'_, '_>) -> New {
        let siblings: Vec<&Type> = models.types.iter().flat_map(|model| model.items()).collect();
        let mut fitted = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let replaced = siblings.get(index..=index).filter(|_| models.is_replacing);
            let types = replaced.unwrap_or(&siblings);
            let models = Models { types, is_replacing: replaced.is_some(), ..models };
            fitted.push(self.value(item, models).into_owned());
        }
        New::Array(fitted)
    }

    fn members(&mut self, pairs: &[(New, New)], models: Models<'_, '_>) -> New {
        let mut fitted = Vec::with_capacity(pairs.len());
        for (key, value) in pairs {
            let value = self.member(key, value, models).into_owned();
            fitted.push((if self.fits { fit_key(key, models.types) } else { key.clone() }, value));
        }
        New::Object(fitted)
    }

    /// Fits the value of a member of one of the `objects`. It takes its type from the members with
    /// the same key or, if there are none, from all the values of a map.
    pub(super) fn member<'n>(
        &mut self,
        key: &New,
        value: &'n New,
        objects: Models<'_, '_>,
    ) -> Cow<'n, New> {
        let (types, has_same_key) = member_types(key, objects.types);
        let is_replacing = objects.is_replacing && has_same_key;
        self.value(value, Models { types: &types, is_replacing, ..objects })
    }
}

/// Returns the timestamp that plain JSON represents as an object with these members, if any.
#[inline(never)]
fn timestamp_of(pairs: &[(New, New)]) -> Option<New> {
    let part = |name: &str| {
        let (_, part) = pairs.iter().find(|(key, _)| key.as_str() == Some(name))?;
        u32::try_from(Some(part).filter(|part| part.kind() == Kind::Integer)?.to_value().as_u64()?)
            .ok()
    };
    let (time, increment) = (pairs.len() == 2).then(|| part("t").zip(part("i")))??;
    Some(Value::from(Timestamp { time, increment }).into())
}

#[inline(never)]
fn member_types<'t>(key: &New, objects: &[&'t Type]) -> (Vec<&'t Type>, bool) {
    let name = key.key_text().unwrap_or_default();
    let with_key = |object: &&'t Type| object.members().iter().find(|member| member.name == name);
    let same: Vec<_> = objects.iter().filter_map(with_key).map(|member| &member.value).collect();
    if !same.is_empty() {
        return (same, true);
    }
    let maps = objects.iter().filter(|object| object.is_map());
    (maps.flat_map(|map| map.members()).map(|member| &member.value).collect(), false)
}

/// Converts a key to the type that all keys of `objects` share, because Java cannot read a map with
/// mixed key types.
#[inline(never)]
pub(super) fn fit_key(key: &New, objects: &[&Type]) -> New {
    let New::Scalar(scalar) = key else { return key.clone() };
    let Some(name) = scalar.value.as_str().filter(|_| scalar.is_bare) else { return key.clone() };
    let members = objects.iter().flat_map(|object| object.members());
    let types: Vec<&Type> = members.map(|member| &member.key).collect();
    let keys = Models { types: &types, is_replacing: false, is_under_class: false };
    let fitted = match keys.shared(Type::scalar) {
        Some(ScalarType::Other(Kind::String)) => Some(key.clone()),
        Some(ScalarType::BareNumber) => {
            key_readings(name).find(|key| key.is_number()).map(|number| {
                Scalar { value: number, written: Some(name.into()), ..Scalar::default() }.into()
            })
        }
        Some(wanted) => key_readings(name).find(|key| ScalarType::of(key) == wanted).map(New::from),
        None => None,
    };
    match (fitted, keys.shared(Type::class_name)) {
        (Some(fitted), Some(class)) => with_class(class, Cow::Owned(fitted)).into_owned(),
        (fitted, _) => fitted.unwrap_or_else(|| key.clone()),
    }
}

fn with_class<'n>(name: &str, value: Cow<'_, New>) -> Cow<'n, New> {
    Cow::Owned(New::Class(Box::new((name.into(), value.into_owned()))))
}

/// Maps all numeric kinds to one kind, since a class that accepts one of them accepts the others
/// too.
fn family(kind: Kind) -> Kind {
    if matches!(kind, Kind::Integer | Kind::Decimal) { Kind::Float } else { kind }
}

/// Returns true if a value of a non-JSON type, or one with a class name, is being replaced by a
/// different type other than null.
fn changes_type(old: &Type, new: &New) -> bool {
    let new_class = if let New::Class(class) = new { Some(&*class.0) } else { None };
    let loses_class = old.class_name().is_some_and(|name| Some(name) != new_class);
    let loses_kind = old.scalar().is_some_and(ScalarType::is_special) && old.kind() != new.kind();
    new.kind() != Kind::Null && (loses_class || loses_kind)
}
