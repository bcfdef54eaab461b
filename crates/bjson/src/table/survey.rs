//! A writer that counts the types at each path and produces no output.
//!
//! The documents in a collection usually have their keys in the same order. Each member therefore
//! remembers which member followed it last time, and a key is looked up only if it differs from
//! that one.

use super::keys::{self, Index, OpenKeys};
use super::schema::{ITEMS_STEP, MAX_KEYS, Maps, Schema, Tally, VALUES_STEP, key_step};
use super::types::{Fraction, Type};
use crate::fields::Choice;
use crate::{Error, ErrorKind, Fields, Hint, Loss, Result};
use bjson_core::{Number, Rare, Sink, Wrap};
use std::mem;
use std::sync::Arc;

/// The maximum number of paths in a survey. A long key counts as one extra path for every
/// [`KEY_BYTES`] bytes.
const MAX_PATHS: usize = 200_000;
const KEY_BYTES: usize = 256;

/// The node for values that are checked but not counted. All of its children point back to it.
const UNCOUNTED: usize = 0;
const ROOT: usize = 1;
const NONE: usize = usize::MAX;

/// One path. It refers to other nodes by their indexes in [`Survey::nodes`].
struct Node {
    key: Arc<str>,
    /// The member that followed this one last time, and this node's own first member.
    next: usize,
    first: usize,
    /// The number of the container in which it was last seen.
    seen_in: u64,
    tally: Tally,
    items: usize,
    values: usize,
    members: Index,
    parent: usize,
    rank: u64,
}

impl Node {
    fn new(parent: usize, key: Arc<str>, rank: u64) -> Self {
        let (tally, members) = Default::default();
        Self {
            key,
            next: NONE,
            first: NONE,
            seen_in: 0,
            tally,
            items: NONE,
            values: NONE,
            members,
            parent,
            rank,
        }
    }
}

fn cost(key: &str) -> usize {
    1 + key.len() / KEY_BYTES
}

/// The kind of output that a survey prepares for. The survey rejects the same documents as that
/// output would, so that both passes skip the same ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A schema counts every document.
    Schema,
    /// CSV allows duplicate keys and lone surrogates only inside an array, which it writes as JSON
    /// text.
    Csv,
    /// Columns never allow duplicate keys or lone surrogates.
    Columns,
}

pub(super) struct Survey {
    nodes: Vec<Node>,
    /// The indexes of nodes that are no longer in use.
    free: Vec<usize>,
    /// The node of the next value.
    current: usize,
    /// Documents and containers are numbered together, in the order in which they begin.
    last_number: u64,
    document_number: u64,
    /// The cost of the paths that the survey currently stores, and of all the paths that it has
    /// ever stored.
    held: usize,
    made: u64,
    known_maps: Maps,
    fields: Option<Fields>,
    goal: Goal,
    /// True if duplicate keys and lone surrogates are rejected at the current position.
    is_strict: bool,
    /// True if the doubles of the current document were written as text, in which case their digits
    /// may be needed.
    adds_digits: bool,
    open_keys: OpenKeys,
}

/// The result of surveying some of the later documents.
pub(super) struct Part {
    schema: Schema,
    #[cfg_attr(not(feature = "threads"), allow(dead_code))]
    made: u64,
}

pub(super) struct Frame {
    node: usize,
    number: u64,
    /// In an object, the previous member and the one that is expected next.
    previous: usize,
    expected: usize,
    keys_mark: usize,
    was_strict: bool,
}

impl Survey {
    pub(super) fn new(known_maps: Maps, fields: Option<Fields>, goal: Goal) -> Self {
        let node = || Node::new(NONE, "".into(), 0);
        Self {
            nodes: vec![Node { items: UNCOUNTED, values: UNCOUNTED, ..node() }, node()],
            free: Vec::new(),
            current: ROOT,
            last_number: 0,
            document_number: 0,
            held: cost(""),
            made: 0,
            known_maps,
            fields,
            goal,
            is_strict: false,
            adds_digits: false,
            open_keys: OpenKeys::default(),
        }
    }

    /// Prepares for a root value. If `counted` is false, the value is only checked.
    #[inline]
    pub(super) fn begin_document(&mut self, counted: bool, has_numbers_as_text: bool) {
        self.is_strict = self.goal != Goal::Schema;
        self.adds_digits = counted && has_numbers_as_text && self.goal == Goal::Columns;
        self.last_number += 1;
        self.document_number = self.last_number;
        self.open_keys.clear();
        self.enter(if counted { ROOT } else { UNCOUNTED }, self.last_number);
    }

    /// Returns everything counted so far and resets the survey.
    pub(super) fn take(&mut self) -> Part {
        let new = Self::new(self.known_maps.clone(), self.fields.clone(), self.goal);
        let mut done = mem::replace(self, new);
        Part { schema: done.detach(ROOT), made: done.made }
    }

    /// Returns true if counting the part's documents here could not have exceeded the limit on
    /// paths.
    #[cfg(feature = "threads")]
    pub(super) fn has_room_for(&self, part: &Part) -> bool {
        self.held as u64 + part.made <= MAX_PATHS as u64
    }

    #[cfg(feature = "threads")]
    pub(super) fn append(&mut self, part: Part) {
        let earlier = self.made;
        self.merge(ROOT, part.schema, earlier);
        self.made = self.made.max(earlier + part.made);
    }

    /// Makes `id` the node for the next value, which is in the container numbered `number`.
    #[inline(always)]
    fn enter(&mut self, id: usize, number: u64) {
        let node = &mut self.nodes[id];
        node.tally.documents += u64::from(node.seen_in < self.document_number);
        node.seen_in = number;
        self.current = id;
    }

    #[inline(always)]
    fn count(&mut self, kind: Type) -> &mut Node {
        let node = &mut self.nodes[self.current];
        node.tally.counts[kind as usize] += 1;
        node
    }

    #[inline(always)]
    fn scalar(&mut self, kind: Type) -> Result<()> {
        self.count(kind);
        Ok(())
    }

    #[inline(always)]
    fn integer(&mut self, kind: Type, value: i64) -> Result<()> {
        self.count(kind).tally.extremes.add_integer(value);
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, expected: usize) -> Frame {
        self.last_number += 1;
        let keys_mark = self.open_keys.mark();
        Frame {
            node: self.current,
            number: self.last_number,
            previous: NONE,
            expected,
            keys_mark,
            was_strict: self.is_strict,
        }
    }

    /// Handles a key that was not expected.
    #[inline(never)]
    fn other_key(&mut self, frame: &mut Frame, key: &str) -> Result<()> {
        let id = match self.nodes[frame.node].members.get(key) {
            Some(&id) => id,
            None if self.nodes[frame.node].values != NONE => self.nodes[frame.node].values,
            None => self.new_key(frame, key)?,
        };
        if id == self.nodes[frame.node].values {
            frame.expected = NONE;
            if self.is_strict {
                self.open_keys.push(key);
            }
        } else if self.is_strict && self.nodes[id].seen_in == frame.number {
            return Err(keys::duplicate(key));
        } else {
            match mem::replace(&mut frame.previous, id) {
                NONE => self.nodes[frame.node].first = id,
                previous => self.nodes[previous].next = id,
            }
            frame.expected = self.nodes[id].next;
        }
        self.enter(id, frame.number);
        Ok(())
    }

    /// Returns the node for a key that has not been seen in this object before.
    #[cold]
    fn new_key(&mut self, frame: &Frame, key: &str) -> Result<usize> {
        let members = &self.nodes[frame.node].members;
        let is_known_map = members.is_empty()
            && !self.known_maps.is_empty()
            && self.known_maps.0.contains(&self.path(frame.node));
        let id = if is_known_map || self.is_full(frame.node) {
            for (earlier, &id) in members {
                if self.is_strict && self.nodes[id].seen_in == frame.number {
                    self.open_keys.push(earlier);
                }
            }
            self.make_map(frame.node)
        } else {
            self.add_member(frame.node, key.into(), self.made)
        };
        self.check_room().map(|()| id)
    }

    /// Returns true if one more key would turn the object into a map. Keys that the user selected
    /// as fields are not treated as data.
    fn is_full(&self, object: usize) -> bool {
        self.nodes[object].members.len() >= MAX_KEYS && self.choice(object).is_none()
    }

    /// Returns the selection of a node's members, if only some of them are kept.
    fn choice(&self, id: usize) -> Option<&Choice> {
        let node = &self.nodes[id];
        let choice = match self.nodes.get(node.parent) {
            None => self.fields.as_ref()?.root(),
            Some(parent) if id == parent.items => self.choice(node.parent)?,
            Some(_) => self.choice(node.parent)?.members.get(&*node.key)?,
        };
        choice.field.is_none().then_some(choice)
    }

    #[cold]
    fn new_items(&mut self, array: usize) -> Result<usize> {
        let id = self.items_of(array);
        self.check_room().map(|()| id)
    }

    fn check_room(&self) -> Result<()> {
        if self.held <= MAX_PATHS {
            return Ok(());
        }
        let cause = format!("the documents have more than {MAX_PATHS} distinct paths");
        Err(Hint::Fields.on(Error::new(ErrorKind::TooLarge, cause)))
    }

    fn path(&self, mut id: usize) -> String {
        let mut steps = Vec::new();
        while let Some(parent) = self.nodes.get(self.nodes[id].parent) {
            steps.push(match id {
                _ if id == parent.items => ITEMS_STEP.into(),
                _ if id == parent.values => VALUES_STEP.into(),
                _ => key_step(&self.nodes[id].key),
            });
            id = self.nodes[id].parent;
        }
        steps.iter().rev().fold("$".into(), |path: String, step| path + step)
    }

    fn add(&mut self, parent: usize, key: Arc<str>, rank: u64) -> usize {
        self.held += cost(&key);
        self.made += cost(&key) as u64;
        let node = Node::new(parent, key, rank);
        match self.free.pop() {
            Some(id) => {
                self.nodes[id] = node;
                id
            }
            None => {
                self.nodes.push(node);
                self.nodes.len() - 1
            }
        }
    }

    fn add_member(&mut self, object: usize, key: Arc<str>, rank: u64) -> usize {
        let id = self.add(object, key.clone(), rank);
        self.nodes[object].members.insert(key, id);
        id
    }

    fn items_of(&mut self, array: usize) -> usize {
        if self.nodes[array].items == NONE {
            self.nodes[array].items = self.add(array, "".into(), 0);
        }
        self.nodes[array].items
    }

    /// Turns an object into a map, if it is not one already, and returns the node for its values.
    fn make_map(&mut self, object: usize) -> usize {
        if self.nodes[object].values == NONE {
            let members = self.detach_members(object);
            let values = self.add(object, "".into(), 0);
            self.nodes[object].values = values;
            self.nodes[object].first = NONE;
            members.into_iter().for_each(|member| self.merge(values, member, 0));
        }
        self.nodes[object].values
    }

    fn detach_members(&mut self, object: usize) -> Vec<Schema> {
        let members = mem::take(&mut self.nodes[object].members);
        let mut members: Vec<_> = members.into_values().map(|id| self.detach(id)).collect();
        members.sort_unstable_by_key(|member| member.rank);
        members
    }

    /// Removes a node and everything nested in it, and returns them as a schema.
    fn detach(&mut self, id: usize) -> Schema {
        let node = &mut self.nodes[id];
        let (key, rank, inner) = (mem::take(&mut node.key), node.rank, [node.items, node.values]);
        let tally = Box::new(mem::take(&mut node.tally));
        self.held -= cost(&key);
        self.free.push(id);
        let [items, values] = inner.map(|id| (id != NONE).then(|| Box::new(self.detach(id))));
        Schema { key, rank, tally, members: self.detach_members(id), items, values }
    }

    /// Adds `schema` to the node `id`. Its ranks are offset by `first_rank`.
    fn merge(&mut self, id: usize, schema: Schema, first_rank: u64) {
        self.nodes[id].tally.merge(&schema.tally);
        if let Some(items) = schema.items {
            let into = self.items_of(id);
            self.merge(into, *items, first_rank);
        }
        if let Some(values) = schema.values {
            let into = self.make_map(id);
            self.merge(into, *values, first_rank);
        }
        for member in schema.members {
            let (node, rank) = (&self.nodes[id], first_rank + member.rank);
            let into = match node.members.get(&member.key) {
                Some(&known) => known,
                None if node.values != NONE || self.is_full(id) => self.make_map(id),
                None => self.add_member(id, member.key.clone(), rank),
            };
            self.nodes[into].rank = self.nodes[into].rank.min(rank);
            self.merge(into, member, first_rank);
        }
    }
}

impl Part {
    pub(super) fn into_schema(self) -> Schema {
        self.schema
    }
}

impl Sink for Survey {
    type Frame = Frame;

    const VERBATIM_LONG_FRACTIONS: bool = true;
    const LONG_FRACTIONS_OF_TEXT: bool = true;

    #[inline]
    fn null(&mut self) -> Result<()> {
        self.scalar(Type::Null)
    }

    #[inline]
    fn bool(&mut self, _: bool) -> Result<()> {
        self.scalar(Type::Bool)
    }

    fn i8(&mut self, value: i8) -> Result<()> {
        self.integer(Type::Int8, value.into())
    }

    fn i16(&mut self, value: i16) -> Result<()> {
        self.integer(Type::Int16, value.into())
    }

    #[inline]
    fn i32(&mut self, value: i32) -> Result<()> {
        self.integer(Type::Int32, value.into())
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        self.integer(Type::Int64, value)
    }

    fn f32(&mut self, _: f32) -> Result<()> {
        self.scalar(Type::Float)
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        if self.adds_digits {
            self.nodes[self.current].tally.extremes.add_short_fraction(value);
        }
        self.scalar(Type::Double)
    }

    #[inline(never)]
    fn number(&mut self, number: Number<'_>) -> Result<()> {
        match Fraction::of(number) {
            Fraction::Double(value) => self.f64(value),
            Fraction::Long(value) => {
                self.nodes[self.current].tally.extremes.has_long_fraction = true;
                self.rare(value)
            }
        }
    }

    #[inline]
    fn str(&mut self, _: &str) -> Result<()> {
        self.scalar(Type::String)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        if matches!(value, Rare::Repaired(_)) && self.is_strict {
            return Err(Loss::LoneSurrogate.refusal());
        }
        let tally = &mut self.nodes[self.current].tally;
        tally.counts[tally.extremes.add(value) as usize] += 1;
        Ok(())
    }

    #[inline]
    fn begin_array(&mut self, _: Option<usize>) -> Result<Frame> {
        let items = self.count(Type::Array).items;
        let frame = self.open(items);
        self.is_strict = self.goal == Goal::Columns;
        Ok(frame)
    }

    #[inline]
    fn item(&mut self, frame: &mut Frame) -> Result<()> {
        if frame.expected == NONE {
            frame.expected = self.new_items(frame.node)?;
        }
        self.enter(frame.expected, frame.number);
        Ok(())
    }

    #[inline]
    fn end_array(&mut self, frame: Frame) -> Result<()> {
        self.is_strict = frame.was_strict;
        Ok(())
    }

    #[inline]
    fn begin_object(&mut self) -> Result<Frame> {
        let first = self.count(Type::Object).first;
        Ok(self.open(first))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, frame: &mut Frame, key: &str) -> Result<()> {
        let id = frame.expected;
        match self.nodes.get(id) {
            Some(node) if keys::is_same(&node.key, key) && node.seen_in != frame.number => {
                (frame.previous, frame.expected) = (id, node.next);
                self.enter(id, frame.number);
                Ok(())
            }
            _ => self.other_key(frame, key),
        }
    }

    #[inline]
    fn end_object(&mut self, frame: Frame) -> Result<()> {
        self.open_keys.close(frame.keys_mark)
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Frame> {
        if let Wrap::Scope(_) = wrap {
            self.count(Type::CodeWithScope);
            self.current = UNCOUNTED;
        }
        Ok(self.open(NONE))
    }
}
