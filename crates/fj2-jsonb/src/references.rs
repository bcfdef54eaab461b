//! Following references. A reference is a path from the root, and may point forward, so the first
//! one that is followed has the whole document surveyed: once for the paths, and once for their ends.

use crate::{read::Reader, strings::Text, wire::*};
use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::{format, sync::Arc, vec::Vec};
use bjson_core::{Error, ErrorKind, Key, Result, Source};

/// The path of the container that holds the reference, and the path that repeats the one before it.
const HOLDER: &str = "..";
const PREVIOUS: &str = "#-1";

/// What a value counts for against the expansion limit, beyond its bytes: the least that it takes
/// in memory. A step of a path counts four times as much.
const VALUE_COST: usize = 32;

/// The offsets of the references that are being followed, outermost first.
pub(crate) type Following = Vec<usize>;

/// For the offset of each reference that leads somewhere, the offset of its target and the cost of
/// reading that.
pub(crate) type Targets = BTreeMap<usize, (usize, usize)>;

impl Reader<'_> {
    /// Moves from just after the tag of a reference to its target. Returns the offset to go on from.
    pub(crate) fn jump(&mut self) -> Result<usize> {
        let (at, path) = (self.cursor.at - 1, self.string()?);
        let failure = |why: &str| {
            Error::new(ErrorKind::Mismatch, format!("the reference {} {why}", &*path)).at(at)
        };
        if self.following.contains(&at) {
            return Err(failure(
                "makes a cycle; decode into a Value, which keeps references as they are",
            ));
        }
        let &(target, cost) = self.survey()?.get(&at).ok_or_else(|| failure("leads nowhere"))?;
        self.budget.spend(cost + self.following.len(), at)?;
        self.depth.enter(at)?;
        self.following.push(at);
        Ok(core::mem::replace(&mut self.cursor.at, target))
    }

    pub(crate) fn jump_back(&mut self, after: usize) {
        self.following.pop();
        self.depth.leave();
        self.cursor.at = after;
    }

    /// Learns all symbols and targets of the document, unless that has been done.
    pub(crate) fn survey(&mut self) -> Result<&Targets> {
        let targets = match self.targets.take() {
            Some(known) => known,
            None => {
                let restart = || {
                    Self::at_root(self.cursor.bytes, self.root, self.limits, self.external.clone())
                };
                let (mut survey, mut reader) = (Survey::default(), restart());
                survey.value(&mut reader, None, 0)?;
                if !survey.references.is_empty() {
                    survey.paths_are_known = true;
                    survey.value(&mut restart(), Some(ROOT), 0)?;
                }
                self.symbols = reader.symbols.completed();
                Arc::new(survey.targets())
            }
        };
        Ok(self.targets.insert(targets))
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Name(String),
    Index(usize),
}

/// The number of the path `$`.
const ROOT: usize = 0;

#[derive(Clone, Copy)]
enum Goal {
    /// The end of the path with this number.
    Path(usize),
    /// The container at this offset.
    Holder(usize),
    Nowhere,
}

#[derive(Default)]
struct Survey {
    /// Numbers all paths and their beginnings, each by a shorter one and a turn.
    paths: BTreeMap<(usize, Turn), usize>,
    paths_are_known: bool,
    references: Vec<(usize, Goal)>,
    /// The offset at which each path ends.
    ends: BTreeMap<usize, usize>,
    /// The cost of the value at each offset that is a target.
    costs: BTreeMap<usize, usize>,
    values: usize,
}

impl Survey {
    /// Passes a value to which the path numbered `path` leads, in the container at `holder`.
    fn value(&mut self, reader: &mut Reader<'_>, path: Option<usize>, holder: usize) -> Result<()> {
        let (start, values_before, depth) = (reader.cursor.at, self.values, reader.depth);
        self.values += 1;
        while reader.cursor.eat(TYPED_ANY) {
            reader.enter_class()?;
        }
        if let Some(frame) = reader.try_array()? {
            self.items(reader, frame, path, start)?;
        } else if let Some(frame) = reader.try_object()? {
            self.members(reader, frame, path, start)?;
        } else {
            self.scalar(reader, holder)?;
        }
        reader.depth = depth;
        self.record(
            path,
            start,
            reader.cursor.at - start + VALUE_COST * (self.values - values_before),
        );
        Ok(())
    }

    fn record(&mut self, path: Option<usize>, start: usize, cost: usize) {
        if path.map(|path| self.ends.insert(path, start)).is_some()
            || self.costs.contains_key(&start)
        {
            self.costs.insert(start, cost);
        }
    }

    fn items(
        &mut self,
        reader: &mut Reader<'_>,
        mut frame: usize,
        path: Option<usize>,
        start: usize,
    ) -> Result<()> {
        let mut index = 0;
        while reader.next_item(&mut frame)? {
            self.value(reader, self.turn(path, || Some(Turn::Index(index))), start)?;
            index += 1;
        }
        Ok(())
    }

    fn members(
        &mut self,
        reader: &mut Reader<'_>,
        mut frame: usize,
        path: Option<usize>,
        start: usize,
    ) -> Result<()> {
        let mut index = 0;
        while let Some(key) = reader.next_key(&mut frame, false)? {
            let number = if key == Key::Value { reader.try_i64()? } else { None };
            if key == Key::Value && number.is_none() {
                self.value(reader, None, start)?;
            }
            // Java names a member by the text of its key, and by its place if that key is a bean.
            let name = || {
                key.text()
                    .map(String::from)
                    .or(number.map(|number| number.to_string()))
                    .map(Turn::Name)
            };
            let inner =
                self.turn(path, name).or_else(|| self.turn(path, || Some(Turn::Index(index))));
            self.value(reader, inner, start)?;
            index += 1;
        }
        Ok(())
    }

    fn turn(&self, path: Option<usize>, turn: impl FnOnce() -> Option<Turn>) -> Option<usize> {
        self.paths.get(&(path?, turn()?)).copied()
    }

    #[inline(never)]
    fn scalar(&mut self, reader: &mut Reader<'_>, holder: usize) -> Result<()> {
        let at = reader.cursor.at;
        if self.paths_are_known || !reader.cursor.eat(REFERENCE) {
            return reader.skip();
        }
        let path: Text<'_> = reader.string()?;
        let goal = match (&*path, self.references.last()) {
            (HOLDER, _) | (PREVIOUS, Some((_, Goal::Holder(_)))) if at > reader.root => {
                self.costs.insert(holder, 0);
                Goal::Holder(holder)
            }
            (PREVIOUS, Some(&(_, previous))) => previous,
            _ => {
                reader.budget.spend(4 * VALUE_COST * path.matches(['.', '[']).count(), at)?;
                self.number(&path).map_or(Goal::Nowhere, Goal::Path)
            }
        };
        self.references.push((at, goal));
        Ok(())
    }

    /// The number of a path like `$.a\.b[0]`.
    fn number(&mut self, path: &str) -> Option<usize> {
        let (mut rest, mut number) = (path.strip_prefix('$')?.chars().peekable(), ROOT);
        while let Some(first) = rest.next() {
            let mut text = String::new();
            while let Some(next) = rest.next_if(|next| !matches!(next, '.' | '[')) {
                text.push(if next == '\\' { rest.next()? } else { next });
            }
            let turn = match first {
                '.' => Turn::Name(text),
                '[' => Turn::Index(text.strip_suffix(']')?.parse().ok()?),
                _ => return None,
            };
            let unused = self.paths.len() + 1;
            number = *self.paths.entry((number, turn)).or_insert(unused);
        }
        Some(number)
    }

    fn targets(&self) -> Targets {
        let target = |&(at, goal): &(usize, Goal)| {
            let end = match goal {
                Goal::Path(number) => *self.ends.get(&number)?,
                Goal::Holder(start) => start,
                Goal::Nowhere => return None,
            };
            Some((at, (end, *self.costs.get(&end)?)))
        };
        self.references.iter().filter_map(target).collect()
    }
}
