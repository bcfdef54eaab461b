//! Edits, which must not change what a reference means.
//!
//! A reference is a path, so an edit anywhere may redirect it: removing an item moves those after it.
//! While the edit is made, each reference holds its number instead of its path. Those that are left
//! afterwards get their paths back, and must lead to the values that they led to before.

use crate::paths::{HOLDER, PREVIOUS, PathId, Paths, Segment};
use crate::{Extended, Options, Value, key_text::KeyNames};
use alloc::string::String;
use alloc::{format, vec, vec::Vec};
use bjson_api::deps::{types::Adapter, value::Reader};
use bjson_api::{Edit, Editable, Navigate, edit_as_value};
use bjson_core::{Error, ErrorKind, Limits, Result};
use core::ops::Range;

/// What comes before the number of a reference. Without it, a reference that is a key would be found by
/// a path with those digits.
const NUMBERED: &str = "\0reference ";

impl Editable for Options {
    fn edit_document<'de>(
        &self,
        reader: impl Navigate<'de>,
        _: &'de [u8],
        edit: &Edit,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<bool> {
        let limits = &self.settings.limits;
        edit_as_value(reader, &self.settings, out, |document| apply(edit, document, limits))
    }
}

fn refusal(cause: String) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

fn apply(edit: &Edit, document: &mut Value, limits: &Limits) -> Result<bool> {
    let mut brings_reference = false;
    if let Some(value) = edit.value() {
        each_reference(&mut value.clone(), &mut |_| brings_reference = true);
    }
    if brings_reference {
        let cause = "the new value has a reference, whose path would mean another place here; \
                     give the value that it refers to instead";
        return Err(refusal(cause.into()));
    }

    let paths = number_references(document);
    if paths.is_empty() {
        return edit.apply(document, limits.depth);
    }
    let before = document.clone();
    if !edit.apply(document, limits.depth)? {
        return Ok(false);
    }
    check_targets(&before, document, &paths, limits)?;
    restore_references(document, &paths);
    Ok(true)
}

/// The path of a reference.
struct Original {
    /// The path itself, also where the document has `#-1` to repeat the one before.
    path: String,
    repeats: bool,
}

/// Replaces the path of each reference by its number, and returns the paths.
fn number_references(document: &mut Value) -> Vec<Original> {
    let mut paths: Vec<Original> = Vec::new();
    each_reference(document, &mut |text| {
        let path = core::mem::replace(text, format!("{NUMBERED}{}", paths.len()));
        paths.push(match paths.last() {
            Some(last) if path == PREVIOUS => Original { path: last.path.clone(), repeats: true },
            _ => Original { path, repeats: false },
        });
    });
    paths
}

/// Gives each reference its path back. `#-1` is kept only where it still repeats the right path.
fn restore_references(document: &mut Value, paths: &[Original]) {
    let mut previous = None;
    each_reference(document, &mut |text| {
        let Some(Original { path, repeats }) = number_of(text).and_then(|number| paths.get(number))
        else {
            return;
        };
        *text = if *repeats && previous == Some(path) { PREVIOUS.into() } else { path.clone() };
        previous = Some(path);
    });
}

fn number_of(reference: &str) -> Option<usize> {
    reference.strip_prefix(NUMBERED)?.parse().ok()
}

/// Shows the text of each reference to `visit`, in the order of the document.
fn each_reference(value: &mut Value, visit: &mut dyn FnMut(&mut String)) {
    let mut waiting = vec![value];
    while let Some(value) = waiting.pop() {
        match value {
            Value::Array(items) => waiting.extend(items.iter_mut().rev()),
            Value::Object(members) => {
                waiting.extend(members.iter_mut().rev().map(|(_, value)| value))
            }
            Value::Map(pairs) => {
                waiting.extend(pairs.iter_mut().rev().flat_map(|(key, value)| [value, key]))
            }
            Value::Typed(typed) => waiting.push(&mut typed.1),
            Value::Extended(extended) => {
                if let Extended::Reference(text) = &mut **extended {
                    visit(text);
                }
            }
            _ => {}
        }
    }
}

/// Refuses the edit unless each reference that is left leads to an equal value. A reference to a
/// container that it lies in, like a child's to its parent, need only still lie in its target.
fn check_targets(before: &Value, after: &Value, paths: &[Original], limits: &Limits) -> Result<()> {
    let mut trie = Paths::default();
    // The holder of a reference is its holder whatever the edit does, and so needs no check.
    let ids: Vec<Option<PathId>> = paths
        .iter()
        .map(|original| if original.path == HOLDER { None } else { trie.add(&original.path) })
        .collect();
    let old = Targets::find(before, &trie, limits)?;
    let new = Targets::find(after, &trie, limits)?;
    let mut is_known_equal = vec![false; trie.count()];
    for &number in &new.references {
        let Some(id) = ids[number].filter(|&id| !is_known_equal[id]) else { continue };
        if old.holds(id, number) && new.holds(id, number) {
            continue;
        } else if old.value(id) != new.value(id) {
            return Err(refusal(format!(
                "the edit would change what the reference {} means; \
                 first replace each such reference with the value that it refers to",
                paths[number].path
            )));
        }
        is_known_equal[id] = true;
    }
    Ok(())
}

/// Where a set of paths leads in one document.
struct Targets<'a> {
    /// The numbers of the document's references, in rising order.
    references: Vec<usize>,
    /// For each path, the value at its end, and the part of `references` that lies in that value.
    ends: Vec<Option<(&'a Value, Range<usize>)>>,
}

impl<'a> Targets<'a> {
    fn find(document: &'a Value, paths: &Paths, limits: &Limits) -> Result<Self> {
        let mut targets = Self { references: Vec::new(), ends: vec![None; paths.count()] };
        targets.visit(document, Some(Paths::ROOT), &(paths, limits))?;
        Ok(targets)
    }

    fn value(&self, path: PathId) -> Option<&'a Value> {
        self.ends[path].as_ref().map(|end| end.0)
    }

    /// Whether the reference with this number lies in the value at the end of `path`.
    fn holds(&self, path: PathId, number: usize) -> bool {
        let inside = self.ends[path].as_ref().map(|end| &self.references[end.1.clone()]);
        inside.is_some_and(|inside| inside.binary_search(&number).is_ok())
    }

    fn visit(
        &mut self,
        value: &'a Value,
        path: Option<PathId>,
        context: &(&Paths, &Limits),
    ) -> Result<()> {
        let (paths, limits) = *context;
        let first = self.references.len();
        match value.untyped() {
            Value::Array(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.visit(item, paths.child(path, Segment::Index(index)), context)?;
                }
            }
            Value::Object(members) => {
                for (index, (key, member)) in members.iter().enumerate() {
                    self.visit(member, member_path(paths, path, [&**key], index), context)?;
                }
            }
            Value::Map(pairs) => {
                for (index, (key, member)) in pairs.iter().enumerate() {
                    let names = KeyNames::read(&mut Reader::new(key, limits))?;
                    self.visit(key, None, context)?;
                    self.visit(member, member_path(paths, path, names.iter(), index), context)?;
                }
            }
            other => {
                if let Some(Extended::Reference(text)) = other.as_extended() {
                    self.references.extend(number_of(text));
                }
            }
        }
        if let Some(path) = path {
            self.ends[path] = Some((value, first..self.references.len()));
        }
        Ok(())
    }
}

/// The path of a member. Java names it by the text of its key, and by its place if the key is a bean.
fn member_path<'n>(
    paths: &Paths,
    parent: Option<PathId>,
    names: impl IntoIterator<Item = &'n str>,
    index: usize,
) -> Option<PathId> {
    let by_name =
        names.into_iter().find_map(|name| paths.child(parent, Segment::Name(name.into())));
    by_name.or_else(|| paths.child(parent, Segment::Index(index)))
}
