//! Describes the types that the documents have at each path.

use super::types::{Extremes, Type};
use crate::Step;
use std::collections::BTreeSet;
use std::sync::Arc;

/// An object with more distinct keys than this is assumed to store data in its keys, and is treated
/// as a map.
pub(super) const MAX_KEYS: usize = 1000;

/// The counts collected for one path.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) documents: u64,
    pub(super) counts: [u64; Type::ALL.len()],
    pub(super) extremes: Extremes,
}

impl Tally {
    pub(super) fn merge(&mut self, other: &Self) {
        self.documents += other.documents;
        self.counts.iter_mut().zip(other.counts).for_each(|(count, more)| *count += more);
        self.extremes.merge(&other.extremes);
    }
}

/// The types at one path, and the schemas of everything nested in it.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    /// The last key of the path, if it ends in one.
    pub(super) key: Arc<str>,
    /// A number that orders paths by their first appearance in the input.
    pub(super) rank: u64,
    pub(super) tally: Box<Tally>,
    /// The members, in order of first appearance.
    pub(super) members: Vec<Schema>,
    pub(super) items: Option<Box<Schema>>,
    /// The schema of a map's values. A map has no `members`.
    pub(super) values: Option<Box<Schema>>,
}

/// One line of a schema.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathSummary {
    /// The path, such as `$.lines[*].price`. The values of a map are at `.*`.
    pub path: String,
    /// The number of documents that have the path.
    pub documents: u64,
    /// The name and count of each type, most frequent first.
    pub types: Vec<(&'static str, u64)>,
}

/// The paths of the objects that are known to be maps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Maps(pub(super) Arc<BTreeSet<String>>);

impl Maps {
    /// Returns true if there are no known maps.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub(super) const ITEMS_STEP: &str = "[*]";
pub(super) const VALUES_STEP: &str = ".*";

pub(super) fn key_step(key: &str) -> String {
    Step::Key(key.into()).to_string()
}

impl Schema {
    pub(super) fn count(&self, kind: Type) -> u64 {
        self.tally.counts[kind as usize]
    }

    /// Returns the types that occur, apart from null.
    pub(super) fn types(&self) -> Vec<Type> {
        Type::ALL.into_iter().filter(|&kind| kind != Type::Null && self.count(kind) > 0).collect()
    }

    /// Returns true if every value that is not null is an object with a fixed set of keys.
    pub(super) fn is_record(&self) -> bool {
        self.types() == [Type::Object] && !self.members.is_empty()
    }

    /// Calls `visit` on each path, before the paths nested in it.
    fn walk(&self, path: &mut String, visit: &mut dyn FnMut(&str, &Self)) {
        visit(path, self);
        let len = path.len();
        let members = self.members.iter().map(|member| (key_step(&member.key), member));
        let others = [(VALUES_STEP, &self.values), (ITEMS_STEP, &self.items)];
        let others =
            others.into_iter().filter_map(|(step, inner)| Some((step.into(), inner.as_deref()?)));
        for (step, inner) in members.chain(others) {
            path.push_str(&step);
            inner.walk(path, visit);
            path.truncate(len);
        }
    }

    /// Calls `visit` on each path that occurs in the documents.
    pub fn for_each_path(&self, mut visit: impl FnMut(PathSummary)) {
        self.walk(&mut "$".into(), &mut |path, schema| {
            let counts = Type::ALL.into_iter().map(|kind| (kind.name(), schema.count(kind)));
            let mut types: Vec<_> = counts.filter(|&(_, count)| count > 0).collect();
            types.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            if !types.is_empty() {
                visit(PathSummary { path: path.into(), documents: schema.tally.documents, types });
            }
        });
    }

    /// Returns the objects that turned out to be maps. Inside a map, a document may have been
    /// counted once for each of its keys. A second survey that is given these maps counts each
    /// document only once.
    pub fn maps(&self) -> Maps {
        let mut maps = BTreeSet::new();
        self.walk(&mut "$".into(), &mut |path, schema| {
            maps.extend(schema.values.is_some().then(|| path.into()));
        });
        Maps(maps.into())
    }
}
