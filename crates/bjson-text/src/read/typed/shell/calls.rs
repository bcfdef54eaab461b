//! Parses the arguments of the shell's constructors. A result of `None` means they are malformed.

use super::functions::{Encoding, Function, VectorOf};
use crate::read::typed::resolve::{Found, Label};
use crate::read::typed::tokens::Tokens;
use crate::read::typed::{Frame, FrameKind};
use alloc::{format, string::String, vec::Vec};
use bjson_core::Rare;
use bjson_types::wrapper::{self, Body, Leaf, Legacy, Name};
use bjson_types::{Binary, ScalarRef};

impl<'a, 'de: 'a> Tokens<'_, 'a, 'de> {
    pub(super) fn function_name(&mut self) -> &'de str {
        match self.take_word() {
            "new" => self.take_word(),
            name => name,
        }
    }

    /// Parses a call after its name. If the call contains other values, this stops at the first one.
    pub(super) fn call(
        &mut self,
        function: Function,
        room: &'a mut Vec<u8>,
    ) -> Option<Found<'a, 'de>> {
        let after_name = self.lexer.at;
        if self.eat(b'(').is_none() {
            self.lexer.at = after_name;
            let Function::Constant(value) = function else { return None };
            return Some(Found::Scalar(ScalarRef::Rare(value)));
        }
        let value = match function {
            Function::DbRef => return Some(Found::Object(Frame::new(FrameKind::DbRef(0)))),
            Function::Code => {
                let code = self.string_argument()?;
                if self.has_next_argument() {
                    let label =
                        Label { text: String::from(code).into(), is_class: false, end: None };
                    return (self.lexer.space() == b'{').then_some(Found::Label(label));
                }
                ScalarRef::Rare(Rare::Code(code))
            }
            Function::Wrapper(name) => {
                let body = Body::Leaf(Leaf::Text(self.argument()?));
                wrapper::decode(name, &body, Legacy::None, room)?
            }
            Function::Int32 => ScalarRef::I32(self.integer_or_zero()?),
            Function::Int64 => ScalarRef::I64(self.integer_or_zero()?),
            Function::Long => ScalarRef::I64(self.long()?),
            Function::LongFromString => ScalarRef::I64(self.long_from_string()?),
            Function::Timestamp if self.lexer.space() == b'{' => {
                wrapper::decode(Name::Timestamp, &self.body()?, Legacy::None, room)?
            }
            _ => ScalarRef::Rare(self.other_arguments(function, room)?),
        };
        self.close(b')').map(|()| Found::Scalar(value))
    }

    /// Consumes a comma, and returns true if another argument follows it.
    fn has_next_argument(&mut self) -> bool {
        self.eat(b',').is_some() && !matches!(self.lexer.space(), b')' | b']')
    }

    /// Consumes a closing bracket and any comma before it.
    fn close(&mut self, bracket: u8) -> Option<()> {
        self.eat(b',');
        self.eat(bracket)
    }

    /// Parses the next argument with `take`, or returns `default` if there is none.
    fn optional<T>(&mut self, default: T, take: fn(&mut Self) -> Option<T>) -> Option<T> {
        if self.has_next_argument() { take(self) } else { Some(default) }
    }

    fn string_argument(&mut self) -> Option<&'a str> {
        self.is_at_shell_string().then_some(())?;
        self.shell_string().ok().and_then(|(text, is_intact)| is_intact.then_some(text))
    }

    /// Reads a string or a number, and returns its text.
    fn argument(&mut self) -> Option<&'a str> {
        if self.is_at_shell_string() { self.string_argument() } else { Some(self.take_word()) }
    }

    /// Reads a whole number, which may be quoted or written like `0xff` or `1e3`.
    fn integer<T: TryFrom<i64>>(&mut self) -> Option<T> {
        /// A double can represent every integer up to this value.
        const MAX_EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64 - 1.0;
        let text = self.argument()?;
        let of_hex = || i64::from_str_radix(text.strip_prefix("0x")?, 16).ok();
        let of_double = || {
            let double = text.parse::<f64>().ok().filter(|double| double.abs() <= MAX_EXACT)?;
            bjson_core::to_integer(double)
        };
        text.parse().ok().or_else(of_hex).or_else(of_double)?.try_into().ok()
    }

    fn integer_or_zero<T: TryFrom<i64> + Default>(&mut self) -> Option<T> {
        if self.lexer.space() == b')' { Some(T::default()) } else { self.integer() }
    }

    /// Reads a long given as digits, or as its low and high 32 bits. BSON cannot store the unsigned
    /// flag that may follow.
    fn long(&mut self) -> Option<i64> {
        let has_digits = self.is_at_shell_string();
        let mut value: i64 = self.integer_or_zero()?;
        if !has_digits && self.has_next_argument() {
            let half =
                |half: i64| u32::try_from(half).or(i32::try_from(half).map(|half| half as u32));
            let (low, high) = (half(value).ok()?, half(self.integer()?).ok()?);
            value = (u64::from(high) << 32 | u64::from(low)) as i64;
        }
        let is_unsigned = !matches!(self.optional("false", Self::argument)?, "false" | "0");
        (value >= 0 || !is_unsigned).then_some(value)
    }

    fn long_from_string(&mut self) -> Option<i64> {
        let digits = self.string_argument()?;
        let radix = match self.optional("10", Self::argument)? {
            "true" | "false" => self.optional("10", Self::argument)?,
            radix => radix,
        };
        i64::from_str_radix(digits, radix.parse().ok().filter(|radix| (2..=36).contains(radix))?)
            .ok()
    }

    fn other_arguments(&mut self, function: Function, room: &'a mut Vec<u8>) -> Option<Rare<'a>> {
        let decode = |encoding, text, room| match encoding {
            Encoding::Base64 => wrapper::decode_base64(text, room),
            Encoding::Hex => wrapper::decode_hex(text, room),
        };
        Some(match function {
            Function::Constant(value) => value,
            Function::Date => self.date()?,
            Function::Timestamp => {
                Rare::Timestamp(self.integer_or_zero()?, self.optional(0, Self::integer)?)
            }
            Function::JavaScriptRegex => {
                let (text, flags) =
                    (self.string_argument()?, self.optional("", Self::string_argument)?);
                Rare::Regex(self.regex_source(text)?, self.regex_options(flags)?)
            }
            Function::BsonRegex => {
                Rare::Regex(self.string_argument()?, self.optional("", Self::string_argument)?)
            }
            Function::DbPointer => {
                let namespace = self.string_argument()?;
                self.eat(b',')?;
                (self.function_name() == "ObjectId").then(|| self.eat(b'('))??;
                let id = Leaf::Text(self.string_argument()?).object_id()?;
                self.eat(b')').map(|()| Rare::DbPointer(namespace, id.bytes()))?
            }
            Function::Data(encoding) => {
                let subtype = self.integer()?;
                self.eat(b',')?;
                Rare::Binary(subtype, decode(encoding, self.string_argument()?, room)?)
            }
            Function::Binary(encoding) => {
                let text = self.string_argument().or_else(|| self.hex_buffer())?;
                let subtype = self.optional(Binary::GENERIC, Self::integer)?;
                Rare::Binary(subtype, decode(encoding, text, room)?)
            }
            Function::Md5 => {
                Rare::Binary(Binary::MD5, decode(Encoding::Hex, self.string_argument()?, room)?)
            }
            Function::LegacyUuid(reversed) => {
                let digits = self.string_argument()?.replace(['{', '-', '}'], "");
                wrapper::decode_hex(&digits, room).filter(|bytes| bytes.len() == 16)?;
                reversed.iter().fold(0, |start, len| {
                    room[start..start + len].reverse();
                    start + len
                });
                Rare::Binary(Binary::OLD_UUID, room)
            }
            Function::Vector(items) => {
                self.vector(items, room)?;
                Rare::Binary(Binary::VECTOR, room)
            }
            _ => return None,
        })
    }

    /// Reads `Buffer.from('…', 'hex')` and returns the digits.
    fn hex_buffer(&mut self) -> Option<&'a str> {
        (self.take_word() == "Buffer.from").then(|| self.eat(b'('))??;
        let digits = self.string_argument()?;
        self.eat(b',')?;
        (self.string_argument()? == "hex").then(|| self.eat(b')'))?.map(|()| digits)
    }

    /// Reads a date given as text, as milliseconds, or as fields starting with the year. In the
    /// last form, January is month 0.
    fn date(&mut self) -> Option<Rare<'static>> {
        if self.is_at_shell_string() {
            let text = self.string_argument()?;
            return wrapper::decode_shell_date(text)
                .or_else(|| wrapper::decode_shell_date(&with_separators(text)?));
        }
        let first: i64 = self.integer()?;
        if !self.has_next_argument() {
            return Some(Rare::DateTime(first));
        }
        let year = if (0..100).contains(&first) { first + 1900 } else { first };
        let month = u16::from(self.integer::<u8>()?) + 1;
        let mut fields = [1u16, 0, 0, 0, 0];
        for field in &mut fields {
            *field = self.optional(*field, Self::integer).filter(|&field| field < 1000)?;
        }
        let [day, hour, minute, second, millis] = fields;
        let time = format!("{hour:02}:{minute:02}:{second:02}.{millis:03}");
        wrapper::decode_shell_date(&format!("{year:04}-{month:02}-{day:02}T{time}"))
    }

    /// Reads the items of a vector and encodes them as the bytes of a binary value.
    fn vector(&mut self, items: VectorOf, bytes: &mut Vec<u8>) -> Option<()> {
        let (tag, class) = match items {
            VectorOf::Int8 => (Binary::VECTOR_OF_INT8, Some("Int8Array")),
            VectorOf::Float32 => (Binary::VECTOR_OF_FLOAT32, Some("Float32Array")),
            VectorOf::PackedBits => (Binary::VECTOR_OF_BITS, Some("Uint8Array")),
            VectorOf::Bits => (Binary::VECTOR_OF_BITS, None),
        };
        if let Some(class) = class {
            (self.function_name() == class).then(|| self.eat(b'('))??;
        }
        self.eat(b'[')?;
        bytes.clear();
        bytes.extend([tag, 0]);
        // The number of unused low bits in the last byte.
        let mut padding = 0;
        let mut has_item = self.lexer.space() != b']';
        while has_item {
            match items {
                VectorOf::Int8 => bytes.push(self.integer::<i8>()? as u8),
                VectorOf::PackedBits => bytes.push(self.integer()?),
                // JavaScript parses the number as a double first.
                VectorOf::Float32 => {
                    bytes.extend((self.take_word().parse::<f64>().ok()? as f32).to_le_bytes());
                }
                VectorOf::Bits => {
                    bytes.extend((padding == 0).then_some(0));
                    padding = (padding + 7) % 8;
                    *bytes.last_mut()? |= self.integer::<u8>().filter(|&bit| bit <= 1)? << padding;
                }
            }
            has_item = self.has_next_argument();
        }
        self.eat(b']')?;
        if class.is_some() {
            self.close(b')')?;
        }
        if items == VectorOf::PackedBits {
            padding = self.optional(0, Self::integer).filter(|&padding| padding < 8)?;
        }
        bytes[1] = padding;
        Some(())
    }
}

/// Expands a date that omits separators or trailing fields, as `ISODate` allows, to its full form.
fn with_separators(text: &str) -> Option<String> {
    let (day, rest) = text.split_once(['T', ' ']).unwrap_or((text, "00"));
    let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let (time, fraction) = time.split_at(time.find('.').unwrap_or(time.len()));
    let (day, time) = (day.replace('-', ""), time.replace(':', ""));
    let is_whole =
        day.len() == 8 && (time.len() == 6 || fraction.is_empty() && matches!(time.len(), 2 | 4));
    let time = format!("{time:0<6}");
    let minutes = if zone.len() == "+01".len() { ":00" } else { "" };
    (is_whole && text.is_ascii()).then(|| {
        let day = format!("{}-{}-{}", &day[..4], &day[4..6], &day[6..]);
        format!("{day}T{}:{}:{}{fraction}{zone}{minutes}", &time[..2], &time[2..4], &time[4..])
    })
}
