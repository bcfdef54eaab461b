//! The reader: BSON's [`Source`].

use crate::{short_arrays, wire::*};
use alloc::{borrow::Cow, string::String};
use bjson_api::Settings;
use bjson_core::{
    Depth, Error, Key, Kind, Loss, Next, Quirks, Rare, Result, Source, Visit, Wrap, text,
};
use byteorder::{ByteOrder, LittleEndian};

/// Reads one BSON document.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    input: &'de [u8],
    /// The input up to the terminator of the innermost open document. No value may extend past it.
    inside: &'de [u8],
    at: usize,
    /// The tag of the next value, and its offset.
    pub(crate) tag: u8,
    tag_at: usize,
    depth: Depth,
    /// True if invalid UTF-8 is repaired instead of rejected.
    pub(crate) repairs_text: bool,
    /// True if a path has led into a timestamp, so the next value is one of its unsigned halves.
    in_timestamp: bool,
}

/// Returns the declared length of the document at the start of `bytes`, or `None` if the length
/// field is incomplete.
#[inline]
pub(crate) fn document_len(bytes: &[u8]) -> Result<Option<usize>> {
    let Some(head) = bytes.first_chunk::<LENGTH>() else { return Ok(None) };
    match LittleEndian::read_u32(head) as usize {
        len @ MIN_DOCUMENT..=MAX_DOCUMENT => Ok(Some(len)),
        _ if *head == ARCHIVE_MAGIC => Err(Error::invalid(
            0,
            "this is a mongodump archive, not plain BSON, and must be opened as an archive",
        )),
        len => Err(bad_length(0, len)),
    }
}

#[cold]
fn bad_length(at: usize, len: usize) -> Error {
    Error::invalid(
        at,
        format_args!("a length of {} is too small, or exceeds the enclosing document", len as i32),
    )
}

impl<'de> Reader<'de> {
    #[inline]
    pub(crate) fn new(input: &'de [u8], settings: &Settings) -> Result<Self> {
        match document_len(input)?.unwrap_or(MIN_DOCUMENT) {
            len if len > input.len() => Err(Error::truncated(0, len, input.len())),
            len => Ok(Self::at_root(input, &input[..len], settings)),
        }
    }

    #[inline]
    fn at_root(input: &'de [u8], inside: &'de [u8], settings: &Settings) -> Self {
        let depth = Depth(settings.limits.depth);
        Self {
            input,
            inside,
            at: 0,
            tag: DOCUMENT,
            tag_at: 0,
            depth,
            repairs_text: settings.lossy,
            in_timestamp: false,
        }
    }

    /// Finds where a document's elements end, given its first bytes and ignoring its declared
    /// length. Returns `None` if they may continue past these bytes.
    pub(crate) fn end_of_elements(start: &'de [u8]) -> Option<usize> {
        let mut reader = Self { at: LENGTH, ..Self::at_root(start, start, &Settings::new()) };
        loop {
            [reader.tag] = reader.fixed().ok()?;
            if !is_element_type(reader.tag) {
                return Some(reader.at);
            }
            reader.cstring_bytes().ok()?;
            bjson_api::Navigate::skip_unchecked(&mut reader).ok()?;
        }
    }

    /// Returns the next `N` bytes without consuming them. A document is smaller than 2 GiB, and the
    /// cast tells the compiler so, which removes an overflow check.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ahead<const N: usize>(&self) -> Option<&'de [u8; N]> {
        let at = self.at as u32 as usize;
        self.inside.get(at..at.wrapping_add(N))?.first_chunk()
    }

    /// Consumes the next value if it has this tag and is complete. This function has no error path,
    /// which keeps it small enough to be inlined into serde's code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tagged<const N: usize>(&mut self, tag: u8) -> Option<[u8; N]> {
        let bytes = *self.ahead().filter(|_| self.tag == tag)?;
        self.at += N;
        Some(bytes)
    }

    /// Moves to this offset, which must lie inside the open document.
    #[cfg(feature = "json")]
    #[inline]
    pub(crate) fn jump_to(&mut self, offset: usize) {
        self.at = offset;
    }

    #[cold]
    fn overrun(&self) -> Error {
        Error::invalid(
            self.at,
            format_args!("this {} runs past the end of its document", name(self.tag)),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take(&mut self, len: usize) -> Result<&'de [u8]> {
        let end = self.at.wrapping_add(len);
        let Some(taken) = self.inside.get(self.at..end) else { return Err(self.overrun()) };
        self.at = end;
        Ok(taken)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fixed<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).map(|taken| taken.first_chunk().copied().unwrap_or([0; N]))
    }

    /// Reads a length of at least `min`, which includes `counted` bytes of the length field itself.
    /// Returns how many bytes are still to be read, and checks that the document has them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn length(&mut self, min: usize, counted: usize) -> Result<usize> {
        let Some(&bytes) = self.ahead() else { return Err(self.overrun()) };
        let len = u32::from_le_bytes(bytes) as usize;
        let at = self.at as u32 as usize + LENGTH;
        if len < min || at + (len - counted) > self.inside.len() {
            return Err(bad_length(self.at, len));
        }
        self.at = at;
        Ok(len - counted)
    }

    /// Moves past a string, and returns the offset and the length of its text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn string_span(&mut self) -> Result<(usize, usize)> {
        let len = self.length(1, 0)? - 1;
        let start = self.at;
        if self.inside.get(start + len) != Some(&END) {
            return Err(Error::invalid(start + len, "a string does not end with a zero byte"));
        }
        self.at += len + 1;
        Ok((start, len))
    }

    fn string(&mut self) -> Result<&'de str> {
        let (start, len) = self.string_span()?;
        text::utf8_at(self.input, start, len)
    }

    /// Reads a string. If it is not valid UTF-8, consumes nothing and returns `None`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn valid_string(&mut self) -> Result<Option<&'de str>> {
        let (start, len) = self.string_span()?;
        let text = text::check_at(self.input, start, len);
        if text.is_none() {
            self.at = start - LENGTH;
        }
        Ok(text)
    }

    /// Repairs the invalid UTF-8 in `bytes`, which are at offset `start`, if repairs are allowed.
    #[cold]
    fn repair(&self, bytes: &'de [u8], start: usize) -> Result<Cow<'de, str>> {
        match self.repairs_text {
            true => Ok(String::from_utf8_lossy(bytes)),
            false => Err(text::malformed(bytes, start)),
        }
    }

    #[cold]
    fn invalid_string(&mut self) -> Result<Cow<'de, str>> {
        let (start, len) = self.string_span()?;
        self.repair(&self.input[start..][..len], start)
    }

    /// Reads a zero-terminated string, and returns its bytes without the terminator.
    fn cstring_bytes(&mut self) -> Result<&'de [u8]> {
        let rest = self.inside.get(self.at..).unwrap_or_default();
        let len = memchr::memchr(END, rest)
            .ok_or_else(|| Error::invalid(self.at, "a key or pattern has no closing zero byte"))?;
        self.at += len + 1;
        Ok(&rest[..len])
    }

    fn cstring(&mut self) -> Result<&'de str> {
        let start = self.at;
        text::utf8(self.cstring_bytes()?, start)
    }

    /// Reads a key. If it is not valid UTF-8, consumes nothing and returns [`Next::Other`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self) -> Result<Next<'de>> {
        match text::ascii_until_nul(self.input, self.at) {
            Some(ascii) if self.at + ascii.len() < self.inside.len() => {
                self.at += ascii.len() + 1;
                Ok(Next::Key(ascii))
            }
            _ => Ok(self.key_beyond_ascii()?.map_or(Next::Other, Next::Key)),
        }
    }

    #[inline(never)]
    fn key_beyond_ascii(&mut self) -> Result<Option<&'de str>> {
        let start = self.at;
        let key = text::check(self.cstring_bytes()?);
        if key.is_none() {
            self.at = start;
        }
        Ok(key)
    }

    #[cold]
    fn invalid_key(&mut self) -> Result<Cow<'de, str>> {
        let start = self.at;
        let bytes = self.cstring_bytes()?;
        self.repair(bytes, start)
    }

    /// Skips an array key that the patterns in `next_item` do not match, such as a long key or one
    /// near the end of the array.
    #[inline(never)]
    fn skip_key(&mut self) -> Result<()> {
        if self.key()? == Next::Other {
            self.invalid_key()?;
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn boolean(&mut self) -> Result<bool> {
        match self.fixed()? {
            [byte @ (0 | 1)] => Ok(byte == 1),
            _ => Err(Error::invalid(self.at - 1, "a boolean must be 0 or 1")),
        }
    }

    /// Enters a document, and returns the previous length of `inside` so that it can be restored.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self) -> Result<usize> {
        self.depth.enter(self.at)?;
        let rest = self.length(MIN_DOCUMENT, LENGTH)?;
        let outer = self.inside.len();
        self.inside = &self.inside[..self.at + rest - 1];
        Ok(outer)
    }

    /// Reads the next element's tag, or leaves the document and returns false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element(&mut self, outer: usize) -> Result<bool> {
        let at = self.at;
        self.at += 1;
        if let Some(&tag) = self.inside.get(at) {
            (self.tag, self.tag_at) = (tag, at);
            return Ok(true);
        } else if self.input.get(at) != Some(&END) {
            return Err(Error::invalid(at, "a document does not end with a zero byte"));
        }
        self.inside = &self.input[..outer];
        self.depth.leave();
        Ok(false)
    }

    fn binary(&mut self) -> Result<(u8, &'de [u8])> {
        let len = self.length(0, 0)?;
        let [subtype] = self.fixed()?;
        let bytes = self.take(len)?;
        match bytes.split_first_chunk() {
            _ if subtype != OLD_BINARY => Ok((subtype, bytes)),
            Some((inner, bytes)) if u32::from_le_bytes(*inner) as usize == bytes.len() => {
                Ok((subtype, bytes))
            }
            _ => Err(Error::invalid(
                self.at - len,
                "the inner length of a subtype 2 binary value is missing or wrong",
            )),
        }
    }

    /// Reads the code of a code-with-scope value, and stops before the scope.
    fn scoped_code(&mut self) -> Result<&'de str> {
        let start = self.at;
        let end = self.length(LENGTH, LENGTH)? + self.at;
        let code = self.string()?;
        let parts_end = self.clone().length(MIN_DOCUMENT, LENGTH)? + LENGTH + self.at;
        if parts_end != end {
            return Err(Error::invalid(
                start,
                format_args!(
                    "the code-with-scope length is {}, but its parts add up to {}",
                    end - start,
                    parts_end - start
                ),
            ));
        }
        self.tag = DOCUMENT;
        self.depth.enter(start).map(|()| code)
    }

    /// Moves from a timestamp to its time (`t`) or its increment (`i`). Returns false if there is
    /// no such member.
    #[cold]
    pub(crate) fn enter_timestamp_member(&mut self, key: &str) -> bool {
        let is_member = matches!(key, "t" | "i") && !self.in_timestamp;
        if is_member {
            self.in_timestamp = true;
            self.at += if key == "t" { size_of::<u32>() } else { 0 };
        }
        is_member
    }

    #[inline(never)]
    fn rare(&mut self) -> Result<Rare<'de>> {
        Ok(match self.tag {
            OBJECT_ID => Rare::ObjectId(self.fixed()?),
            DATE => Rare::DateTime(i64::from_le_bytes(self.fixed()?)),
            DECIMAL128 => Rare::Decimal128(u128::from_le_bytes(self.fixed()?)),
            TIMESTAMP => {
                let (increment, time) = self.take(8)?.split_at(4);
                Rare::Timestamp(LittleEndian::read_u32(time), LittleEndian::read_u32(increment))
            }
            REGEX => Rare::Regex(self.cstring()?, self.cstring()?),
            DB_POINTER => Rare::DbPointer(self.string()?, self.fixed()?),
            CODE => Rare::Code(self.string()?),
            SYMBOL => Rare::Symbol(self.string()?),
            UNDEFINED => Rare::Undefined,
            MIN_KEY => Rare::MinKey,
            MAX_KEY => Rare::MaxKey,
            END => {
                return Err(Error::invalid(
                    self.tag_at,
                    "a document ends before its stated length",
                ));
            }
            tag => {
                return Err(Error::invalid(
                    self.tag_at,
                    format_args!("{tag:#04x} is not a valid element type"),
                ));
            }
        })
    }

    #[inline(never)]
    fn uncommon<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.tag {
            BINARY => {
                let (subtype, bytes) = self.binary()?;
                visit.borrowed_bytes(subtype, bytes)
            }
            TIMESTAMP if self.in_timestamp => {
                let half = u32::from_le_bytes(self.fixed()?);
                match i32::try_from(half) {
                    Ok(small) => visit.i32(small),
                    Err(_) => visit.i64(half.into()),
                }
            }
            STRING => visit.invalid_text(&self.invalid_string()?),
            CODE_WITH_SCOPE => {
                let code = self.scoped_code()?;
                let out = visit.wrapped(self, Wrap::Scope(code));
                self.depth.leave();
                out
            }
            _ => visit.rare(self.rare()?),
        }
    }
}

impl<'de> Source<'de> for Reader<'de> {
    /// The length to restore `inside` to when the document ends.
    type Frame = usize;

    const ENCODING: Option<&'static str> = Some(NAME);

    const QUIRKS: Quirks = Quirks::NONE.with_types(&[
        Kind::Bytes,
        Kind::DateTime,
        Kind::Decimal,
        Kind::Instant,
        Kind::ObjectId,
    ]);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.tag {
            DOUBLE => visit.f64(f64::from_le_bytes(self.fixed()?)),
            STRING => match self.valid_string()? {
                Some(text) => visit.borrowed_str(text),
                None => self.uncommon(visit),
            },
            DOCUMENT => self.enter().and_then(|frame| visit.object(self, frame)),
            ARRAY => self.enter().and_then(|frame| visit.array(self, frame)),
            BOOLEAN => visit.bool(self.boolean()?),
            NULL => visit.null(),
            INT32 => visit.i32(i32::from_le_bytes(self.fixed()?)),
            INT64 => visit.i64(i64::from_le_bytes(self.fixed()?)),
            _ => self.uncommon(visit),
        }
    }

    /// Items are identified by position, so their keys may be any text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, outer: &mut usize) -> Result<bool> {
        // A well-predicted branch on the key's length is cheaper than a scan for its end, since the
        // next read has to wait for a scan's result.
        let (tag, len) = match self.ahead() {
            Some(&[tag, 1..0x80, END, _, _, _]) => (tag, 3),
            Some(&[tag, 1..0x80, 1..0x80, END, _, _]) => (tag, 4),
            Some(&[tag, 1..0x80, 1..0x80, 1..0x80, END, _]) => (tag, 5),
            Some(&[tag, 1..0x80, 1..0x80, 1..0x80, 1..0x80, END]) => (tag, 6),
            _ if self.element(*outer)? => return self.skip_key().map(|()| true),
            _ => return Ok(false),
        };
        (self.tag, self.tag_at) = (tag, self.at);
        self.at += len;
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, outer: &mut usize) -> Result<Next<'de>> {
        if self.element(*outer)? { self.key() } else { Ok(Next::End) }
    }

    #[cold]
    fn other_key(&mut self, _: &mut usize, _: bool) -> Result<Option<Key<'de>>> {
        Ok(Some(Key::Repaired(self.invalid_key()?.into())))
    }

    fn key_repair(&self) -> Loss {
        Loss::InvalidText
    }

    fn repair_text(&mut self, on: bool) -> bool {
        core::mem::replace(&mut self.repairs_text, on)
    }

    fn is_past_invalid_text(&self) -> bool {
        self.tag == STRING
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        Ok(self.tag == NULL)
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.at)
    }

    #[inline]
    fn count_items(&self, _: &usize) -> Option<usize> {
        short_arrays::count(self.inside.get(self.at..)?)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        if self.at < self.input.len() { Err(Error::trailing(self.at)) } else { Ok(()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        let Some(&length) = self.ahead().filter(|_| self.tag == STRING) else { return Ok(None) };
        let start = self.at as u32 as usize + LENGTH;
        let len = u32::from_le_bytes(length).wrapping_sub(1) as usize;
        if start.checked_add(len).and_then(|end| self.inside.get(end)) != Some(&END) {
            return Ok(None);
        }
        Ok(text::check_at(self.input, start, len).inspect(|_| self.at = start + len + 1))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        let (BOOLEAN, Some(&byte @ (0 | 1))) = (self.tag, self.inside.get(self.at)) else {
            return Ok(None);
        };
        self.at += 1;
        Ok(Some(byte == 1))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(match self.tag {
            INT32 => self.tagged(INT32).map(|bytes| i32::from_le_bytes(bytes).into()),
            _ => self.tagged(INT64).map(i64::from_le_bytes),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(self.tagged(DOUBLE).map(f64::from_le_bytes))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_encoded<T>(
        &mut self,
        parse: impl FnOnce(Kind, &'de [u8]) -> Option<(T, usize)>,
    ) -> Option<T> {
        // `kind` comes last, so that the compiler merges its `match` with the one in `parse`.
        let rest = self.inside.get(self.at..)?;
        let (value, len) = parse(kind(self.tag)?, rest)?;
        self.at = self.at.wrapping_add(len);
        Some(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        if self.tag != ARRAY || self.depth.0 == 0 {
            return None;
        }
        let (doubles, end) = short_arrays::doubles(self.inside, self.at as u32 as usize)?;
        self.at = end;
        Some(doubles)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<usize>> {
        if self.tag == ARRAY { self.enter().map(Some) } else { Ok(None) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<usize>> {
        if self.tag == DOCUMENT { self.enter().map(Some) } else { Ok(None) }
    }
}
