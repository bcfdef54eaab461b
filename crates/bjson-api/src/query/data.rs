//! The values that a filter compares.

use super::number::{Exact, Number};
use super::work::{BYTES_PER_STEP, Work};
use alloc::{borrow::Cow, string::String, sync::Arc, vec::Vec};
use bjson_core::{Kind, Rare, Result, Source, Visit, Wrap};
use bjson_types::{
    DateTime, Extended, Instant, LocalDate, LocalDateTime, LocalTime, ObjectId, plain_text,
};
use core::{cmp::Ordering, mem::discriminant};

/// The binary subtypes that contain a UUID in the standard byte order. Java libraries store a
/// UUID as plain bytes, and BSON uses subtype 4. The byte order of subtype 3 is unknown.
const UUID_SUBTYPES: [u8; 2] = [0, 4];
/// The cost, in steps, of converting a big number to decimal digits, which takes quadratic time.
const STEPS_PER_BIG_NUMBER: usize = 512;

/// A value in a format-independent representation.
#[derive(Clone, Debug)]
pub(super) enum Data<'a> {
    Null,
    Bool(bool),
    Number(Number),
    Text(Cow<'a, str>),
    ObjectId([u8; 12]),
    Uuid([u8; 16]),
    Instant(Instant),
    /// A local date and time. A date with no time zone is represented as midnight on that day.
    Local(LocalDateTime),
    TimeOfDay(LocalTime),
    /// A BSON timestamp's seconds and increment. The types are wide enough for any time.
    Timestamp(i64, u64),
    /// Any other scalar, which is equal only to itself.
    Other(Arc<Extended>),
    /// A value that cannot be represented here. It is not equal to anything.
    Opaque,
    /// An array or an object whose contents have not been read.
    Unread(Kind),
    /// An array or an object of which only the length has been read.
    Counted(usize),
    Container(Arc<Contents<'a>>),
    /// A reference to an enclosing container, this many levels above the one that contains the
    /// reference.
    Cycle(usize),
}

/// The values of an array or an object.
#[derive(Debug)]
pub(super) struct Contents<'a> {
    kind: Kind,
    /// The values, sorted by key. In an array, all the keys are empty.
    values: Vec<(Cow<'a, str>, Data<'a>)>,
}

impl<'a> Contents<'a> {
    pub(super) fn new(kind: Kind, mut values: Vec<(Cow<'a, str>, Data<'a>)>) -> Self {
        values.sort_by(|left, right| left.0.cmp(&right.0));
        Self { kind, values }
    }

    fn equals(&self, other: &Contents<'_>, work: &mut Work) -> Result<bool> {
        if self.kind != other.kind || self.values.len() != other.values.len() {
            return Ok(false);
        }
        for ((key, value), (other_key, other_value)) in self.values.iter().zip(&other.values) {
            work.spend(1 + key.len() / BYTES_PER_STEP)?;
            if key != other_key
                || value.order_reading_text(other_value, work)? != Some(Ordering::Equal)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Data<'_> {
    /// Returns the IDs, dates and times that `text` can represent.
    pub(super) fn readings(text: &str) -> Vec<Data<'static>> {
        /// The text of such a value is never longer than this, unless a fraction is padded with
        /// zeros.
        const MAX_LEN: usize = 64;
        if text.len() > MAX_LEN {
            return Vec::new();
        }
        let day = text.parse::<LocalDate>().ok();
        let instant: Result<Instant, _> = match day {
            Some(day) => alloc::format!("{day}T00:00:00Z").parse(),
            None => text.parse(),
        };
        let instant = instant.ok();
        // A whole second means the first timestamp in that second. With a fraction, it sorts
        // after all of them.
        let increment = |instant: Instant| if instant.nanos() == 0 { 0 } else { u64::MAX };
        let all = [
            instant.map(|instant| Data::Timestamp(instant.seconds(), increment(instant))),
            text.parse().ok().map(|id: ObjectId| Data::ObjectId(id.bytes())),
            bjson_types::decode_uuid(text).map(Data::Uuid),
            instant.map(Data::Instant),
            day.and_then(midnight).or_else(|| text.parse().ok()).map(Data::Local),
            text.parse().ok().map(Data::TimeOfDay),
        ];
        all.into_iter().flatten().collect()
    }

    /// Returns the extra cost, in steps, of reading or copying this value.
    #[inline]
    pub(super) fn steps_to_make(&self) -> usize {
        match self {
            Data::Text(text) => text.len() / BYTES_PER_STEP,
            Data::Number(Number::Exact(Exact::Big(_))) => STEPS_PER_BIG_NUMBER,
            _ => 0,
        }
    }

    pub(super) fn has_type_of(&self, other: &Data<'_>) -> bool {
        discriminant::<Data<'_>>(self) == discriminant::<Data<'_>>(other)
    }

    /// Compares two values. `None` means that they are unequal and unordered.
    #[inline]
    pub(super) fn order(&self, other: &Data<'_>, work: &mut Work) -> Result<Option<Ordering>> {
        let equal_if = |is_equal: bool| is_equal.then_some(Ordering::Equal);
        Ok(match (self, other) {
            (Data::Number(left), Data::Number(right)) => left.order(right, work)?,
            (Data::Text(left), Data::Text(right)) => {
                work.spend(left.len().min(right.len()) / BYTES_PER_STEP)?;
                Some(left.cmp(right))
            }
            (Data::Null, Data::Null) => Some(Ordering::Equal),
            (Data::Bool(left), Data::Bool(right)) => equal_if(left == right),
            (Data::ObjectId(left), Data::ObjectId(right)) => Some(left.cmp(right)),
            (Data::Uuid(left), Data::Uuid(right)) => Some(left.cmp(right)),
            (Data::Instant(left), Data::Instant(right)) => Some(left.cmp(right)),
            (Data::Local(left), Data::Local(right)) => Some(left.cmp(right)),
            (Data::TimeOfDay(left), Data::TimeOfDay(right)) => Some(left.cmp(right)),
            (Data::Timestamp(time, increment), Data::Timestamp(other_time, other_increment)) => {
                Some((time, increment).cmp(&(other_time, other_increment)))
            }
            (Data::Other(left), Data::Other(right)) => {
                if let Extended::Binary(binary) = &**left {
                    work.spend(binary.bytes.len() / BYTES_PER_STEP)?;
                }
                equal_if(left == right)
            }
            (Data::Container(left), Data::Container(right)) => equal_if(left.equals(right, work)?),
            (Data::Cycle(left), Data::Cycle(right)) => equal_if(left == right),
            _ => None,
        })
    }

    /// Like [`order`](Self::order), but a string that is compared with an ID, a date or a time
    /// is parsed as that type.
    pub(super) fn order_reading_text(
        &self,
        other: &Data<'_>,
        work: &mut Work,
    ) -> Result<Option<Ordering>> {
        /// The cost of trying every way to parse a string.
        const STEPS: usize = 32;
        match (self, other) {
            (Data::Text(_), typed) if typed.has_text_form() => {
                Ok(other.order_reading_text(self, work)?.map(Ordering::reverse))
            }
            (typed, Data::Text(text)) if typed.has_text_form() => {
                work.spend(STEPS)?;
                let reading = Self::readings(text).into_iter().find(|each| each.has_type_of(typed));
                reading.map_or(Ok(None), |reading| typed.order(&reading, work))
            }
            _ => self.order(other, work),
        }
    }

    fn has_text_form(&self) -> bool {
        self.is_time() || matches!(self, Data::ObjectId(_) | Data::Uuid(_))
    }

    #[inline]
    pub(super) fn is_time(&self) -> bool {
        matches!(self, Data::Instant(_) | Data::Local(_) | Data::TimeOfDay(_) | Data::Timestamp(..))
    }

    /// Returns true if JSON may print this value as a wrapper named `key`.
    pub(super) fn may_be_printed_under(&self, key: &str) -> bool {
        match self {
            Data::Number(_) => key.starts_with("$number") || key.starts_with("$big"),
            _ => self.has_text_form() || matches!(self, Data::Other(_)),
        }
    }

    /// Converts a scalar that has no dedicated method in [`Visit`].
    fn of_rare(value: Rare<'_>) -> Data<'static> {
        match value {
            Rare::ObjectId(bytes) => Data::ObjectId(bytes),
            Rare::Timestamp(time, increment) => Data::Timestamp(time.into(), increment.into()),
            Rare::DateTime(millis) => Data::Instant(DateTime::from_millis(millis).into()),
            Rare::Binary(subtype, bytes)
                if UUID_SUBTYPES.contains(&subtype) && bytes.len() == 16 =>
            {
                bytes.try_into().map_or(Data::Opaque, Data::Uuid)
            }
            _ => match value.kind() {
                Kind::Integer | Kind::Decimal => {
                    Number::of_rare(value).map_or(Data::Opaque, Data::Number)
                }
                Kind::String | Kind::Char | Kind::Symbol => {
                    Data::Text(String::from(&*plain_text(value)).into())
                }
                _ => Extended::from_rare(value).map_or(Data::Opaque, Self::of_extended),
            },
        }
    }

    fn of_extended(value: Extended) -> Data<'static> {
        match value {
            Extended::Instant(instant) => Data::Instant(instant),
            Extended::LocalDate(day) => midnight(day).map_or(Data::Opaque, Data::Local),
            Extended::LocalDateTime(local) => Data::Local(local),
            Extended::LocalTime(time) => Data::TimeOfDay(time),
            // A region's offset is unknown without a time zone database, so such a value is
            // compared as text.
            Extended::ZonedDateTime(zoned) => {
                let text = alloc::format!("{zoned}");
                text.parse().map_or_else(|_| Data::Text(text.into()), Data::Instant)
            }
            other => Data::Other(Arc::new(other)),
        }
    }
}

fn midnight(date: LocalDate) -> Option<LocalDateTime> {
    Some(LocalDateTime { date, time: LocalTime::new(0, 0, 0, 0)? })
}

/// Reads a scalar, or the kind of a container.
pub(super) struct ReadData;

impl<'de, S: Source<'de>> Visit<'de, S> for ReadData {
    type Out = Data<'de>;

    fn follows_references(&self) -> bool {
        true
    }

    fn null(self) -> Result<Data<'de>> {
        Ok(Data::Null)
    }

    fn bool(self, value: bool) -> Result<Data<'de>> {
        Ok(Data::Bool(value))
    }

    fn i64(self, value: i64) -> Result<Data<'de>> {
        Ok(Data::Number(Number::integer(value.into())))
    }

    fn f32(self, value: f32) -> Result<Data<'de>> {
        Ok(Data::Number(Number::Single(value)))
    }

    fn f64(self, value: f64) -> Result<Data<'de>> {
        Ok(Data::Number(Number::Double(value)))
    }

    fn decimal(self, unscaled: i64, scale: i32) -> Result<Data<'de>> {
        Ok(Data::Number(Number::decimal(unscaled.into(), -i64::from(scale))))
    }

    fn str(self, value: &str) -> Result<Data<'de>> {
        Ok(Data::Text(String::from(value).into()))
    }

    fn borrowed_str(self, value: &'de str) -> Result<Data<'de>> {
        Ok(Data::Text(value.into()))
    }

    fn rare(self, value: Rare<'_>) -> Result<Data<'de>> {
        Ok(Data::of_rare(value))
    }

    fn array(self, _: &mut S, _: S::Frame) -> Result<Data<'de>> {
        Ok(Data::Unread(Kind::Array))
    }

    fn object(self, _: &mut S, _: S::Frame) -> Result<Data<'de>> {
        Ok(Data::Unread(Kind::Object))
    }

    /// The reader has already moved past any class names, so this must be code with scope.
    fn wrapped(self, _: &mut S, _: Wrap<'_>) -> Result<Data<'de>> {
        Ok(Data::Opaque)
    }
}
