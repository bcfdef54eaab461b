//! Generates documents that are biased towards the edge cases of every format.

use bjson::{Extended, Format, Value};
use bson_spec::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Instant, LocalDate, LocalDateTime,
    LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
};
use fastrand::Rng;

/// The lengths in bytes at which some format changes its token or header. The
/// adjacent lengths are used too.
const LENGTHS: [usize; 10] = [1, 11, 16, 32, 47, 56, 64, 255, 2047, 2666];
const CHARS: &str = "aZ09 _-$.\"'\\/\n\t\u{1}\u{7f}\u{80}éÿĀ中\u{7ff}\u{800}\u{2028}\u{d7ff}\u{e000}\u{e81e}\u{feff}\u{fffd}\u{ffff}😀\u{10ffff}";

/// Generates values of the types that one format supports.
pub struct Generator<'a> {
    pub random: &'a mut Rng,
    pub format: Format,
}

pub fn pick<T: Copy>(random: &mut Rng, all: &[T]) -> T {
    all[random.usize(..all.len())]
}

impl Generator<'_> {
    pub fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn length(&mut self) -> usize {
        match self.random.u32(..1000) {
            0 => self.random.usize(65_534..65_538),
            1..150 => pick(self.random, &LENGTHS) + self.random.usize(..3) - 1,
            _ => self.random.usize(..8),
        }
    }

    /// Generates text whose UTF-8 length is near a boundary.
    pub fn text(&mut self) -> String {
        let (len, mut text) = (self.length(), String::new());
        let alphabet: Vec<char> =
            pick(self.random, &["abc", "abc", "aé", "中文", CHARS]).chars().collect();
        while text.len() < len {
            let next = if alphabet.len() > 3 && self.one_in(8) {
                self.random.char(..)
            } else {
                pick(self.random, &alphabet)
            };
            text.push(if text.len() + next.len_utf8() <= len && next != '\0' { next } else { 'x' });
        }
        text
    }

    /// Generates an integer that is near a power of two or has a random width.
    pub fn integer(&mut self) -> i64 {
        match self.random.u8(..4) {
            0 => self.random.i64(-20..50),
            1 => self.random.i64(..) >> self.random.u8(..64),
            _ => (pick(self.random, &[1i64, -1]) << self.random.u8(..64))
                .wrapping_add(self.random.i64(-1..=1)),
        }
    }

    pub fn double(&mut self) -> f64 {
        match self.random.u8(..5) {
            0 => pick(
                self.random,
                &[
                    0.0,
                    -0.0,
                    1.0,
                    f64::MAX,
                    f64::MIN_POSITIVE,
                    5e-324,
                    f64::INFINITY,
                    f64::NEG_INFINITY,
                    f64::NAN,
                ],
            ),
            1 => self.integer() as f64,
            2 => self.integer() as f64 / 10f64.powi(self.random.i32(1..20)),
            _ => Some(f64::from_bits(self.random.u64(..)))
                .filter(|value| !value.is_nan())
                .unwrap_or(0.5),
        }
    }

    fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.random.u8(..)).collect()
    }

    fn big(&mut self) -> BigInt {
        let len = self.random.usize(8..30);
        if self.one_in(2) {
            self.integer().into()
        } else {
            BigInt::from_signed_bytes_be(&self.bytes(len))
        }
    }

    pub fn decimal(&mut self) -> BigDecimal {
        let scale =
            if self.one_in(4) { self.random.i32(-2040..2040) } else { self.random.i32(0..20) };
        BigDecimal::new(self.big(), scale)
    }

    pub fn local(&mut self) -> LocalDateTime {
        let random = &mut *self.random;
        let nanos = random.u32(..1_000_000_000) >> random.u8(..32);
        let date = LocalDate::new(
            pick(random, &[0, 1, 1970, 2024, 9999, 10_000, 32_767]),
            random.u8(1..=12),
            random.u8(1..=31),
        );
        let time = LocalTime::new(random.u8(..24), random.u8(..60), random.u8(..60), nanos);
        date.zip(time).map_or_else(|| self.local(), |(date, time)| LocalDateTime { date, time })
    }

    pub fn date(&mut self) -> DateTime {
        DateTime::from_millis((self.integer() >> 17) * pick(self.random, &[1, 1000, 60_000]))
    }

    pub fn instant(&mut self) -> Instant {
        Instant::new(self.integer() >> 10, self.local().time.parts().3).unwrap_or_default()
    }

    fn scalar(&mut self) -> Value {
        match (self.random.u8(..14), self.format) {
            (0, _) => Value::Null,
            (1, _) => self.random.bool().into(),
            (2 | 3, _) => Value::I32(self.integer() as i32),
            (4 | 5, _) => self.integer().into(),
            (6, _) => self.double().into(),
            (7..11, Format::Bson) => self.of_mongodb(),
            (7 | 8, Format::Fj2) => self.of_java(),
            (9 | 10, Format::Smile | Format::Fj2) => match self.random.u8(..4) {
                0 => Value::F32(self.double() as f32),
                1 => self.big().into(),
                2 => self.decimal().into(),
                _ => self.binary(0),
            },
            _ => self.text().into(),
        }
    }

    fn binary(&mut self, subtype: u8) -> Value {
        let len = self.length();
        Binary::new(subtype, self.bytes(len)).into()
    }

    fn of_java(&mut self) -> Value {
        match self.random.u8(..9) {
            0 => Value::I8(self.integer() as i8),
            1 => Value::I16(self.integer() as i16),
            2 => Extended::Char(self.integer() as u16).into(),
            3 => self.date().into(),
            4 => self.instant().into(),
            5 => self.local().date.into(),
            6 => self.local().time.into(),
            7 => self.local().into(),
            _ => ZonedDateTime {
                local: self.local(),
                zone: pick(self.random, &["Asia/Tokyo", "UTC", "+08:00", "-03:30"]).into(),
            }
            .into(),
        }
    }

    fn of_mongodb(&mut self) -> Value {
        let id = ObjectId::from_bytes(std::array::from_fn(|_| self.random.u8(..)));
        match self.random.u8(..11) {
            0 => id.into(),
            1 => DateTime::from_millis(self.integer()).into(),
            2 => Decimal128::from_bits(
                self.random.u128(..)
                    & !(u128::MAX >> 15 << self.random.u8(..113) & u128::MAX >> 15),
            )
            .into(),
            3 => Timestamp { time: self.integer() as u32, increment: self.integer() as u32 }.into(),
            4 => Regex::new(self.text(), pick(self.random, &["", "i", "ilmsux"])).into(),
            5 => DbPointer { namespace: self.text(), id }.into(),
            6 => Extended::Code(self.text()).into(),
            7 => Extended::Symbol(self.text()).into(),
            8 => Value::CodeWithScope(Box::new((self.text(), self.object(0)))),
            9 => [Extended::Undefined, Extended::MinKey, Extended::MaxKey][self.random.usize(..3)]
                .clone()
                .into(),
            _ => {
                let subtype = pick(self.random, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0x42, 0x80, 0xff]);
                self.binary(subtype)
            }
        }
    }

    fn count(&mut self) -> usize {
        if self.one_in(12) {
            pick(self.random, &[10, 11, 15, 16, 17, 48])
        } else {
            self.random.usize(..5)
        }
    }

    /// Generates an object with unique keys, since the peers' trees keep only
    /// one member per key.
    pub fn object(&mut self, depth: u32) -> Value {
        let mut members: Vec<(String, Value)> = Vec::new();
        for _ in 0..self.count() {
            let key = self.text();
            if members.iter().all(|(known, _)| *known != key) {
                members.push((key, self.value(depth)));
            }
        }
        Value::Object(members)
    }

    pub fn value(&mut self, depth: u32) -> Value {
        match self.random.u8(..5) {
            0 if depth > 0 => (0..self.count()).map(|_| self.value(depth - 1)).collect(),
            1 if depth > 0 => self.object(depth - 1),
            _ => self.scalar(),
        }
    }

    /// Generates an object. Occasionally it has enough repeated names and
    /// values to fill Smile's tables.
    pub fn document(&mut self) -> Value {
        if !self.one_in(60) {
            return self.object(3);
        }
        let distinct =
            pick(self.random, &[30, 64, 256, 1024, 1280, 2048]) + self.random.usize(..4) - 2;
        let numbers: Vec<usize> =
            (0..distinct).chain((0..distinct).map(|_| self.random.usize(..distinct))).collect();
        let rows = numbers
            .into_iter()
            .map(|number| Value::from_iter([(format!("k{number}"), format!("v{number}"))]));
        Value::from_iter([("rows", rows.collect::<Value>())])
    }

    /// Generates JSON text that uses only JSON's own types.
    pub fn json(&mut self) -> String {
        let value = Generator { random: self.random, format: Format::Json }.document();
        let finite = sqlite_jsonb::Options::new()
            .lossy(true)
            .encode(&value)
            .and_then(|blob| sqlite_jsonb::to_json(&blob));
        finite.unwrap_or_default()
    }
}
