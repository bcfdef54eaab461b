//! The writer that puts each value into its column.
//!
//! An absent member costs nothing at first. Its column is padded with nulls when it receives its
//! next value, or when the batch ends.

use super::LARGE_BATCH_BYTES;
use super::infer::ColumnType;
use super::keys::{self, OpenKeys};
use super::layout::{Layout, NONE, Place, ROOT};
use super::types::{Fraction, Unit};
use super::values::{Scalar, Values};
use crate::{Error, ErrorKind, Limit, Loss, Result};
use bjson_core::{Capabilities, Number, Rare, Sink, Wrap};
use bjson_text::Printer;
use bjson_types::ObjectId;
use std::sync::Arc;

/// A column that is being filled, with a copy of what the hot paths need from its [`Place`].
struct Slot {
    name: Arc<str>,
    kind: ColumnType,
    next: usize,
    /// Its first child column.
    first: usize,
    values: Values,
}

pub(super) struct Builder {
    layout: Arc<Layout>,
    slots: Vec<Slot>,
    /// The column of the next value.
    current: usize,
    rows: usize,
    /// The approximate size of the rows in bytes. It depends only on their values.
    size: usize,
    /// The size beyond which the current row is rejected.
    max_size: usize,
    /// The text of a value in a JSON column, and the number of containers that are open in it.
    json: Printer<false>,
    json_depth: usize,
    /// True if the JSON text of the current row contains a stored object that looks like a wrapper.
    pub(super) has_look_alike: bool,
    open_keys: OpenKeys,
}

pub(super) struct Frame {
    column: usize,
    /// For a struct, its position in its column. For a list or a map, the size of each entry.
    at: usize,
    /// The struct member that is expected next.
    expected: usize,
    keys_mark: usize,
}

impl Builder {
    /// Creates a builder that reserves `room` bytes for the values of each column.
    pub(super) fn new(layout: Arc<Layout>, room: usize) -> Self {
        let slot = |place: &Place| Slot {
            name: place.name.clone(),
            kind: place.kind,
            next: place.next,
            first: place.children.first().map_or(NONE, |&first| first),
            values: Values::new(place.kind, room),
        };
        Self {
            slots: layout.columns.iter().map(slot).collect(),
            layout,
            current: ROOT,
            rows: 0,
            size: 0,
            max_size: 0,
            json: json_printer(),
            has_look_alike: false,
            json_depth: 0,
            open_keys: OpenKeys::default(),
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// Prepares for a row that may take up to `max_size` bytes.
    #[inline]
    pub(super) fn begin_row(&mut self, max_size: usize) {
        self.max_size = self.size + max_size;
        self.size += self.layout.columns[ROOT].size;
        self.current = ROOT;
        self.has_look_alike = false;
        if self.layout.has_root_column {
            self.slots[ROOT].values.len += 1;
            self.current = ROOT + 1;
        }
    }

    #[inline]
    pub(super) fn end_row(&mut self) -> Result<()> {
        self.grow(0).map(|()| self.rows += 1)
    }

    /// Removes everything that a failed row left behind. `size` is the size before that row.
    #[cold]
    pub(super) fn abandon_row(&mut self, size: usize) {
        self.size = size;
        self.json = json_printer();
        self.json_depth = 0;
        self.open_keys.clear();
        self.truncate(ROOT, self.rows);
    }

    fn truncate(&mut self, id: usize, len: usize) {
        let Slot { kind, values, .. } = &mut self.slots[id];
        values.truncate(*kind, len);
        let inner = values.inner_range(*kind, 0..values.len).end;
        for &child in &self.layout.clone().columns[id].children {
            self.truncate(child, inner);
        }
    }

    /// Pads the member columns of each struct with any nulls that are still missing.
    pub(super) fn pad(&mut self) {
        for (id, place) in self.layout.columns.iter().enumerate() {
            for &member in place.children.iter().filter(|_| place.kind == ColumnType::Struct) {
                let len = self.slots[id].values.len;
                let Slot { kind, values, .. } = &mut self.slots[member];
                values.pad(*kind, len);
            }
        }
    }

    /// Takes the values of all columns, in the order of the [`Layout`].
    pub(super) fn take(&mut self) -> Vec<Values> {
        self.pad();
        let keeps_room = self.size < LARGE_BATCH_BYTES;
        (self.rows, self.size) = (0, 0);
        self.slots.iter_mut().map(|slot| slot.values.take(keeps_room)).collect()
    }

    /// Appends some rows, which take `size` bytes, from another builder. Both builders must have
    /// been padded.
    #[cfg(feature = "threads")]
    pub(super) fn append(&mut self, other: &Self, rows: std::ops::Range<usize>, size: usize) {
        self.rows += rows.len();
        self.size += size;
        let mut due = vec![(ROOT, rows)];
        while let Some((id, range)) = due.pop() {
            let (place, from) = (&self.layout.columns[id], &other.slots[id].values);
            self.slots[id].values.append(place.kind, from, range.clone());
            let inner = from.inner_range(place.kind, range);
            due.extend(place.children.iter().map(|&child| (child, inner.clone())));
        }
    }

    /// Adds `bytes` to the size and checks the limit. A short document can need a lot of memory,
    /// because every item of an array has a cell in every column.
    #[inline(always)]
    fn grow(&mut self, bytes: usize) -> Result<()> {
        self.size += bytes;
        if self.size > self.max_size { Err(row_too_large()) } else { Ok(()) }
    }

    #[inline(always)]
    fn slot(&mut self) -> &mut Slot {
        &mut self.slots[self.current]
    }

    #[inline(always)]
    fn frame(&self, at: usize, expected: usize) -> Frame {
        Frame { column: self.current, at, expected, keys_mark: self.open_keys.mark() }
    }

    /// Writes a fixed-width value directly if the column has exactly its type, and converts it
    /// otherwise.
    #[inline(always)]
    fn fixed<const N: usize>(
        &mut self,
        kind: ColumnType,
        bytes: [u8; N],
        value: Scalar<'_>,
    ) -> Result<()> {
        let slot = self.slot();
        if slot.kind != kind {
            return self.convert(value);
        }
        slot.values.push_fixed(&bytes);
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, text: &[u8], value: Scalar<'_>) -> Result<()> {
        let slot = self.slot();
        if slot.kind != ColumnType::Text {
            return self.convert(value);
        }
        slot.values.push_bytes(text);
        self.size += text.len();
        Ok(())
    }

    #[inline(never)]
    fn convert(&mut self, value: Scalar<'_>) -> Result<()> {
        let Slot { kind, values, .. } = &mut self.slots[self.current];
        if *kind == ColumnType::Json {
            return self.json(0, |json| match value {
                Scalar::Bool(value) => json.bool(value),
                Scalar::Integer(value) => json.i64(value),
                Scalar::Float(value) => json.f32(value),
                Scalar::Double(value) => json.f64(value),
                Scalar::Text(value) => json.str(value),
                Scalar::Rare(value) => json.rare(value),
            });
        }
        let before = values.data.len();
        if values.push(*kind, value).is_none() {
            return Err(self.misfit(value.type_name()));
        } else if !values.offsets.is_empty() {
            self.size += values.data.len() - before;
        }
        Ok(())
    }

    #[cold]
    fn misfit(&self, what: &str) -> Error {
        let column = self.slots[self.current].kind;
        let cause =
            format!("this {what} does not fit its column exactly, which has the type {column}");
        Error::new(ErrorKind::Mismatch, cause)
    }

    /// Writes part of a value in a JSON column. `levels` is the change in nesting depth.
    #[inline(never)]
    fn json(
        &mut self,
        levels: isize,
        write: impl FnOnce(&mut Printer<false>) -> Result<()>,
    ) -> Result<()> {
        write(&mut self.json)?;
        self.json_depth = self.json_depth.wrapping_add_signed(levels);
        if self.json_depth == 0 {
            self.has_look_alike |= self.json.take_look_alike();
            let text = self.json.buffer();
            // The printer ends every value with a comma.
            self.slots[self.current].values.push_bytes(&text[..text.len() - 1]);
            self.size += text.len();
            text.truncate(0);
        }
        Ok(())
    }

    /// Opens a container that does not match the column's structure, which is allowed only in a
    /// JSON column.
    fn begin_json(
        &mut self,
        what: &str,
        write: impl FnOnce(&mut Printer<false>) -> Result<()>,
    ) -> Result<()> {
        if self.slot().kind == ColumnType::Json {
            self.json(1, write)
        } else {
            Err(self.misfit(what))
        }
    }

    /// Opens an object that is not a struct, and returns the size of each of its entries.
    #[inline(never)]
    fn begin_other_object(&mut self) -> Result<usize> {
        match self.layout.columns[self.current] {
            Place { kind: ColumnType::Map, ref children, .. } => {
                Ok(children.iter().map(|&child| self.layout.columns[child].size).sum())
            }
            _ => self.begin_json("object", |json| json.begin_object().map(drop)).map(|()| 0),
        }
    }

    /// Selects a struct member as the column for the next value.
    #[inline(always)]
    fn enter_member(&mut self, frame: &mut Frame, id: usize) -> Result<()> {
        let slot = &mut self.slots[id];
        if slot.values.len != frame.at {
            if slot.values.len > frame.at {
                return Err(keys::duplicate(&slot.name));
            }
            slot.values.pad(slot.kind, frame.at);
        }
        frame.expected = slot.next;
        self.current = id;
        Ok(())
    }

    #[inline(never)]
    fn other_key(&mut self, frame: &mut Frame, key: &str) -> Result<()> {
        let place = &self.layout.columns[frame.column];
        match (place.kind, place.members.get(key)) {
            (_, Some(&id)) => self.enter_member(frame, id),
            (ColumnType::Struct, None) => {
                Err(Error::new(ErrorKind::Mismatch, "the table has no column for this key")
                    .within_key(key))
            }
            (ColumnType::Map, None) => {
                self.open_keys.push(key);
                self.slots[frame.column + 1].values.push_bytes(key.as_bytes());
                self.current = frame.column + 2;
                self.grow(frame.at + key.len())
            }
            _ => {
                self.open_keys.push(key);
                self.json.key(&mut Default::default(), key)
            }
        }
    }

    /// Ends a list or a map. Its first child column has one value for each entry.
    #[inline(always)]
    fn end_entries(&mut self, column: usize) {
        let end = self.slots[column + 1].values.len;
        self.slots[column].values.push_offset(end);
    }

    #[inline(never)]
    fn end_other_object(&mut self, frame: Frame) -> Result<()> {
        self.open_keys.close(frame.keys_mark)?;
        match self.slots[frame.column].kind {
            ColumnType::Struct => return self.check_required(frame.column, frame.at),
            ColumnType::Map => self.end_entries(frame.column),
            _ => self.json(-1, |json| json.end_object(Default::default()))?,
        }
        Ok(())
    }

    /// Checks that the struct at this position has all its required members.
    fn check_required(&self, column: usize, at: usize) -> Result<()> {
        let mut required = self.layout.columns[column].required.iter().map(|&id| &self.slots[id]);
        required
            .find(|slot| slot.values.len <= at)
            .map_or(Ok(()), |slot| Err(not_nullable().within_key(&slot.name)))
    }
}

fn json_printer() -> Printer<false> {
    let mut printer = Printer::new(Vec::new(), false).sink;
    printer.watch(Capabilities::ALL, false);
    printer
}

#[cold]
fn row_too_large() -> Error {
    Limit::Document.exceeded().with_context("as a row with a place for every column, ")
}

#[cold]
fn not_nullable() -> Error {
    Error::new(ErrorKind::Mismatch, "the value is null or absent, but its column is not nullable")
}

impl Sink for Builder {
    type Frame = Frame;

    const VERBATIM_LONG_FRACTIONS: bool = true;
    const LONG_FRACTIONS_OF_TEXT: bool = true;

    fn null(&mut self) -> Result<()> {
        if self.json_depth > 0 {
            return self.json.null();
        } else if self.current == ROOT {
            self.check_required(ROOT, self.rows)?;
        } else if !self.layout.columns[self.current].is_nullable {
            return Err(not_nullable());
        }
        let Slot { kind, values, .. } = self.slot();
        values.pad(*kind, values.len + 1);
        Ok(())
    }

    #[inline]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.fixed(ColumnType::Bool, [value.into()], Scalar::Bool(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i32(&mut self, value: i32) -> Result<()> {
        match self.slot() {
            Slot { kind: ColumnType::Int(4), values, .. } => {
                values.push_fixed(&value.to_ne_bytes());
                Ok(())
            }
            _ => self.i64(value.into()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i64(&mut self, value: i64) -> Result<()> {
        self.fixed(ColumnType::Int(8), value.to_ne_bytes(), Scalar::Integer(value))
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        self.fixed(ColumnType::Float, value.to_ne_bytes(), Scalar::Float(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn f64(&mut self, value: f64) -> Result<()> {
        self.fixed(ColumnType::Double, value.to_ne_bytes(), Scalar::Double(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        self.text(value.as_bytes(), Scalar::Text(value))
    }

    #[inline(never)]
    fn number(&mut self, number: Number<'_>) -> Result<()> {
        match Fraction::of(number) {
            Fraction::Double(value) => self.f64(value),
            Fraction::Long(_) if self.slot().kind == ColumnType::Json => {
                self.json(0, |json| json.number(number))
            }
            Fraction::Long(value) => self.convert(Scalar::Rare(value)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        let scalar = Scalar::Rare(value);
        match value {
            Rare::ObjectId(id) => self.text(&ObjectId::from_bytes(id).to_hex(), scalar),
            Rare::DateTime(millis) => {
                self.fixed(ColumnType::Timestamp(Unit::Milli), millis.to_ne_bytes(), scalar)
            }
            Rare::Repaired(_) => Err(Loss::LoneSurrogate.refusal()),
            _ => self.convert(scalar),
        }
    }

    #[inline]
    fn begin_array(&mut self, _: Option<usize>) -> Result<Frame> {
        if self.slot().kind == ColumnType::List {
            return Ok(self.frame(self.layout.columns[self.current + 1].size, self.current + 1));
        }
        self.begin_json("array", |json| json.begin_array(None).map(drop))?;
        Ok(self.frame(0, NONE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, frame: &mut Frame) -> Result<()> {
        if frame.expected != NONE {
            self.current = frame.expected;
        }
        self.grow(frame.at)
    }

    #[inline]
    fn end_array(&mut self, frame: Frame) -> Result<()> {
        if frame.expected == NONE {
            return self.json(-1, |json| json.end_array(Default::default()));
        }
        self.end_entries(frame.column);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        let (at, expected) = match self.slot() {
            Slot { kind: ColumnType::Struct, values, first, .. } => {
                values.len += 1;
                (values.len - 1, *first)
            }
            _ => (self.begin_other_object()?, NONE),
        };
        Ok(self.frame(at, expected))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, frame: &mut Frame, key: &str) -> Result<()> {
        match self.slots.get(frame.expected) {
            Some(slot) if keys::is_same(&slot.name, key) => {
                self.enter_member(frame, frame.expected)
            }
            _ => self.other_key(frame, key),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, frame: Frame) -> Result<()> {
        let place = &self.layout.columns[frame.column];
        if place.kind == ColumnType::Struct && place.required.is_empty() {
            Ok(())
        } else {
            self.end_other_object(frame)
        }
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Frame> {
        if let Wrap::Class(_) = wrap {
            return Ok(Frame { column: NONE, ..self.frame(0, NONE) });
        }
        self.begin_json("code with scope", |json| json.begin_wrap(wrap).map(drop))?;
        Ok(self.frame(0, NONE))
    }

    fn end_wrap(&mut self, frame: Frame) -> Result<()> {
        if frame.column == NONE {
            Ok(())
        } else {
            self.json(-1, |json| json.end_wrap(Default::default()))
        }
    }
}
