//! Walks a document to collect its references or to find their targets.

use super::ends::{Ends, Shape};
use super::{Destination, Goal, PathId, Paths, Segment, Survey, Target};
use alloc::{string::String, vec, vec::Vec};
use bjson_core::{Budget, Key, Rare, Result, Source, Visit, Wrap};
use core::ops::Range;

/// The cost of each value in a target, in addition to its bytes, counted against the expansion
/// limit. This is the least memory that a value occupies.
const VALUE_COST: usize = 32;
/// The cost of each additional path that matches the same value.
const ROUTE_COST: usize = 8;
/// The class names of the set type whose indexes Java may omit.
const HASH_SET: [&str; 2] = ["HashSet", "java.util.HashSet"];

/// The methods that a survey needs from a reader in addition to [`Source`].
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
pub trait Layout<'de, S: Source<'de>> {
    /// Returns the position of the next value. It is called once for each value and each label.
    #[inline]
    fn start(&mut self, source: &S) -> usize {
        self.end(source)
    }

    /// Returns the position after the value that was just read.
    #[inline]
    fn end(&self, source: &S) -> usize {
        source.offset().unwrap_or_default()
    }

    /// Skips the next value, or returns false if positions can only be found by reading it.
    fn skip(&mut self, source: &mut S) -> Result<bool>;

    /// Returns the names that a path may use for the next value, which is a non-string key. This
    /// does not advance the reader.
    fn key_names(&mut self, source: &mut S) -> Result<[Option<String>; 2]>;
}

/// One way in which a path prefix matches a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Route {
    path: PathId,
    fit: Fit,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// The path matches the value exactly.
    Exact,
    /// The path matches the value if an index was omitted along the way.
    Candidate,
    /// The path matches an enclosing array, and may continue with a name as if that were a set.
    /// Java writes no class name for a `HashSet` in a field of type `Set`.
    InArray,
    /// The path matches an enclosing `HashSet`, so it may also continue with an index.
    InSet,
}

pub(super) struct Search<'a, L> {
    survey: &'a mut Survey,
    layout: &'a mut L,
    budget: &'a mut Budget,
    /// True during the first pass.
    collects: bool,
    /// For each path, what has been found at its end.
    ends: Vec<Ends>,
    /// The routes to each value that is being read, outermost first.
    routes: Vec<Route>,
    /// The indexes of the references to an enclosing container that has not ended yet.
    held: Vec<usize>,
    /// True if values that are not on any path must be read too, either to find references or to
    /// count the values in a target.
    enters_everything: bool,
    /// The number of values seen so far.
    values: usize,
}

impl<'a, L> Search<'a, L> {
    pub(super) fn collecting(
        survey: &'a mut Survey,
        layout: &'a mut L,
        budget: &'a mut Budget,
    ) -> Self {
        Self {
            survey,
            layout,
            budget,
            collects: true,
            ends: Vec::new(),
            routes: Vec::new(),
            held: Vec::new(),
            enters_everything: true,
            values: 0,
        }
    }

    pub(super) fn resolving(
        survey: &'a mut Survey,
        layout: &'a mut L,
        budget: &'a mut Budget,
    ) -> Self {
        let mut ends = vec![Ends::default(); survey.paths.count()];
        for (parent, segment) in survey.paths.steps() {
            match segment {
                Segment::Name(_) => ends[*parent].has_names = true,
                Segment::Index(_) => ends[*parent].has_indexes = true,
            }
        }
        let mut enters_everything = false;
        for reference in &survey.references.all {
            match reference.goal {
                Goal::Path(id) => ends[id].is_goal = true,
                Goal::Holder => enters_everything = true,
                Goal::Nowhere => {}
            }
        }
        let routes = vec![Route { path: Paths::ROOT, fit: Fit::Exact }];
        let first_pass = Self::collecting(survey, layout, budget);
        Self { collects: false, ends, routes, enters_everything, ..first_pass }
    }

    pub(super) fn root<'de, S: Source<'de>>(mut self, source: &mut S) -> Result<Vec<Ends>>
    where
        L: Layout<'de, S>,
    {
        self.value(source, 0).map(|()| self.ends)
    }

    /// Reads past a value. Its routes start at `first_route`, and are dropped afterwards.
    fn value<'de, S: Source<'de>>(&mut self, source: &mut S, first_route: usize) -> Result<()>
    where
        L: Layout<'de, S>,
    {
        if first_route == self.routes.len()
            && !self.enters_everything
            && self.layout.skip(source)?
        {
            return Ok(());
        }
        let start = self.layout.start(source);
        let (values_before, first_held) = (self.values, self.held.len());
        let entered_everything = self.enters_everything;
        self.begin(start, first_route)?;
        let routes = first_route..self.routes.len();
        let shape = source.value(Reading { search: self, at: start, routes, is_set: false })?;
        self.enters_everything = entered_everything;
        let span = start..self.layout.end(source);
        let cost = span.len() + VALUE_COST * (self.values - values_before);
        self.record(&Target { span, cost }, shape, first_route, first_held);
        Ok(())
    }

    /// Counts a value and deducts the cost of its routes.
    fn begin(&mut self, at: usize, first_route: usize) -> Result<()> {
        self.values += 1;
        let count = self.routes.len() - first_route;
        if count > 1 {
            self.budget.spend(ROUTE_COST * (count - 1), at)?;
            let mut routes = self.routes.split_off(first_route);
            routes.sort_unstable();
            routes.dedup();
            self.routes.append(&mut routes);
        }
        let ends_here =
            |route: &Route| route.fit <= Fit::Candidate && self.ends[route.path].is_goal;
        self.enters_everything |= self.routes[first_route..].iter().any(ends_here);
        Ok(())
    }

    /// Records a completed value as the target of every route that leads to it.
    fn record(&mut self, target: &Target, shape: Shape, first_route: usize, first_held: usize) {
        for Route { path, fit } in self.routes.drain(first_route..) {
            match fit {
                Fit::Exact => self.ends[path].exact = Some(target.clone()),
                Fit::Candidate => self.ends[path].add_candidate(target.clone(), shape),
                Fit::InArray | Fit::InSet => {}
            }
        }
        if shape == Shape::Container {
            for index in self.held.drain(first_held..) {
                self.survey.references.all[index].destination = Destination::Value(target.clone());
            }
        }
    }

    /// Extends each of `routes` by `segment` if `allows` returns true for its fit.
    fn step(&mut self, routes: Range<usize>, segment: &Segment<'_>, allows: impl Fn(Fit) -> bool) {
        for index in routes {
            let Route { path, fit } = self.routes[index];
            let (continues, segment) = match segment {
                Segment::Name(name) => (self.ends[path].has_names, Segment::Name((**name).into())),
                Segment::Index(index) => (self.ends[path].has_indexes, Segment::Index(*index)),
            };
            let parent = (continues && allows(fit)).then_some(path);
            if let Some(path) = self.survey.paths.child(parent, segment) {
                self.routes.push(Route { path, fit: fit.min(Fit::Candidate) });
            }
        }
    }

    /// Adds the routes to an item of the array that has `routes`.
    fn step_to_item(&mut self, routes: Range<usize>, index: usize, is_set: bool) {
        self.step(routes.clone(), &Segment::Index(index), |fit| fit != Fit::InArray);
        for index in routes {
            let Route { path, fit } = self.routes[index];
            let ends = &self.ends[path];
            if is_set && fit != Fit::InArray && ends.has_indexes {
                self.routes.push(Route { path, fit: Fit::InSet });
            } else if ends.has_names {
                self.routes.push(Route { path, fit: Fit::InArray });
            }
        }
    }

    /// Reads a key of the object that has `routes`, and adds the routes to its value. Java identifies a
    /// member by its key's text, or by its index if the key is a bean. Returns false at the end.
    #[inline(never)]
    fn step_to_member<'de, S: Source<'de>>(
        &mut self,
        source: &mut S,
        frame: &mut S::Frame,
        routes: Range<usize>,
        index: usize,
    ) -> Result<bool>
    where
        L: Layout<'de, S>,
    {
        let Some(key) = source.next_key(frame, false)? else { return Ok(false) };
        let mut names = [None, None];
        if key == Key::Value {
            if !routes.is_empty() {
                names = self.layout.key_names(source)?;
            }
            self.value(source, self.routes.len())?;
        }
        if !routes.is_empty() {
            for name in names.iter().flatten().map(String::as_str).chain(key.text()) {
                self.step(routes.clone(), &Segment::Name(name.into()), |_| true);
            }
            self.step(routes, &Segment::Index(index), |fit| fit <= Fit::Candidate);
        }
        Ok(true)
    }

    fn reference(&mut self, at: usize, path: &str) -> Result<()> {
        if self.collects {
            return self.survey.add(at, path, self.budget);
        }
        let references = &self.survey.references;
        let asks_for_holder = |&index: &usize| references.all[index].goal == Goal::Holder;
        self.held.extend(references.index(at).filter(asks_for_holder));
        Ok(())
    }
}

/// The visitor for one value in a search.
struct Reading<'s, 'a, L> {
    search: &'s mut Search<'a, L>,
    /// The position of the value, after any labels that have been read.
    at: usize,
    routes: Range<usize>,
    is_set: bool,
}

impl<'de, S: Source<'de>, L: Layout<'de, S>> Visit<'de, S> for Reading<'_, '_, L> {
    type Out = Shape;

    fn null(self) -> Result<Shape> {
        Ok(Shape::Unshared)
    }

    fn bool(self, _: bool) -> Result<Shape> {
        Ok(Shape::Scalar)
    }

    fn i64(self, _: i64) -> Result<Shape> {
        Ok(Shape::Scalar)
    }

    fn f64(self, _: f64) -> Result<Shape> {
        Ok(Shape::Scalar)
    }

    fn str(self, _: &str) -> Result<Shape> {
        Ok(Shape::Scalar)
    }

    fn rare(self, value: Rare<'_>) -> Result<Shape> {
        let Rare::Reference(path) = value else { return Ok(Shape::Scalar) };
        self.search.reference(self.at, path).map(|()| Shape::Unshared)
    }

    fn array(self, source: &mut S, mut frame: S::Frame) -> Result<Shape> {
        let mut index = 0;
        while source.next_item(&mut frame)? {
            let first_route = self.search.routes.len();
            self.search.step_to_item(self.routes.clone(), index, self.is_set);
            self.search.value(source, first_route)?;
            index += 1;
        }
        Ok(Shape::Container)
    }

    fn object(self, source: &mut S, mut frame: S::Frame) -> Result<Shape> {
        let first_route = self.search.routes.len();
        let mut index = 0;
        while self.search.step_to_member(source, &mut frame, self.routes.clone(), index)? {
            self.search.value(source, first_route)?;
            index += 1;
        }
        Ok(Shape::Container)
    }

    fn wrapped(mut self, source: &mut S, wrap: Wrap<'_>) -> Result<Shape> {
        match wrap {
            Wrap::Class(name) => self.is_set = HASH_SET.contains(&name),
            // No path leads into a scope.
            Wrap::Scope(_) => self.routes = 0..0,
        }
        self.at = self.search.layout.start(source);
        source.value(self)
    }
}
