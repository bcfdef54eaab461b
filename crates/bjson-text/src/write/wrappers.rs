//! Prints scalar wrappers.

use super::plain::Plain;
use bjson_core::{Loss, Rare, Result, Sink};
use bjson_types::wrapper::{self, Body, Leaf, Member, Name, WrapperStyle};
use bjson_types::{Decimal128, Extended, ObjectId, SmallText, small_plain_text};

/// A Decimal128 with more decimal places than this may be printed with an exponent.
const MAX_POSITIONAL_SCALE: i32 = 6;

impl Plain {
    /// Prints `{"name":"text"}`, where `text` needs no escapes.
    #[inline(never)]
    pub(super) fn wrapped_text(&mut self, name: Name, text: &[u8]) -> Result<()> {
        self.0.put_framed(*b"{\"", name.as_str(), *b"\":\"");
        self.0.put_bytes(text, *b"\"},");
        Ok(())
    }

    /// Prints the wrapper for `value`, with fast paths for the three most common MongoDB types.
    #[inline]
    pub(super) fn wrapper(&mut self, value: Rare<'_>, style: WrapperStyle) -> Result<()> {
        match value {
            Rare::ObjectId(bytes) => {
                let digits = ObjectId::from_bytes(bytes).to_hex();
                self.0.put(*br#"{"$oid":""#);
                self.0.unchecked().put(digits);
            }
            Rare::DateTime(millis) if style.has_date_text(millis) => {
                self.0.put(*br#"{"$date":""#);
                wrapper::put_relaxed_date(millis, self.0.unchecked());
            }
            Rare::Decimal128(bits) => {
                self.0.put(*br#"{"$numberDecimal":""#);
                let scaled = Decimal128::from_bits(bits).to_scaled();
                match scaled.map(|(unscaled, scale)| (unscaled.try_into(), scale)) {
                    Some((Ok(unscaled), scale @ 0..=MAX_POSITIONAL_SCALE)) => {
                        self.small_decimal(unscaled, scale as u32, []);
                    }
                    _ => self.0.unchecked().put_slice(small_plain_text(value).as_bytes()),
                }
            }
            _ => return self.any_wrapper(value, style),
        }
        self.raw(b"\"},")
    }

    #[inline(never)]
    fn any_wrapper(&mut self, value: Rare<'_>, style: WrapperStyle) -> Result<()> {
        let room = &mut SmallText::new();
        let Some((name, body)) = wrapper::encode(value, style, room) else {
            let parsed =
                Extended::from_rare(value).ok_or_else(|| Loss::Type(value.kind()).refusal())?;
            return self.any_wrapper(parsed.as_rare(), style);
        };
        self.0.put_framed(*b"{\"", name.as_str(), *b"\":");
        match body {
            Body::Leaf(leaf) => self.leaf(leaf),
            Body::One(member) => self.members(&[member]),
            Body::Two(members) => self.members(&members),
        }?;
        self.close(b'}')
    }

    fn members(&mut self, members: &[Member<'_>]) -> Result<()> {
        self.begin_object()?;
        for &(key, leaf) in members {
            self.0.put_framed(*b"\"", key, *b"\":");
            self.leaf(leaf)?;
        }
        self.close(b'}')
    }

    fn leaf(&mut self, leaf: Leaf<'_>) -> Result<()> {
        match leaf {
            Leaf::Text(text) => self.str_out_of_line(text),
            Leaf::Int(value) => self.i64(value),
            Leaf::True => self.bool(true),
            Leaf::Id(id) => self.wrapped_text(Name::Oid, &id.to_hex()),
            Leaf::Bytes(bytes) => {
                self.0.put(*b"\"");
                wrapper::put_base64(bytes, self.0.unchecked());
                self.raw(b"\",")
            }
        }
    }
}
