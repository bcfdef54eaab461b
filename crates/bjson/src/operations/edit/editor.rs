//! Applies a list of edits to the documents of one input.

use super::change::Edit;
use super::collections::Scope;
use super::engine::{self, Done, Engine, Target, Work};
use crate::dialect::{Dialect, Framing, Wrappers};
use crate::dispatch::Reader;
use crate::documents::{Collection, Document};
use crate::json_framer::Purpose;
use crate::operations::operation::Test;
use crate::operations::task::{add_warnings, is_chosen};
use crate::{EditCount, Format, Kind, Losses, Options, Output, Result, Warning};
#[cfg(feature = "query")]
use bjson_api::edit::Group;
use bjson_api::edit::{Job, Outcome, Rule};
use bjson_core::Capability;
use bjson_text::Notices;

/// A list of edits whose values have been parsed for one format.
pub(crate) struct Editor {
    engine: Box<dyn Engine>,
    steps: Vec<Step>,
    scope: Scope,
    /// True if each item of a root array is a document.
    splits: bool,
    /// True if the last edit writes its result straight to the output.
    writes_output: bool,
}

/// What the edits made of one document.
pub(crate) enum Edited {
    Unchanged,
    Bytes(Vec<u8>),
    /// The edited document is already in the output.
    Written,
}

/// One of the edits.
struct Step {
    rule: Rule,
    test: Option<Test>,
    collection: Option<String>,
    /// True if the edit is a hash, which keeps distinct values distinct and so cannot break a
    /// unique index.
    #[cfg_attr(not(feature = "bson"), allow(dead_code))]
    is_hash: bool,
    /// This edit and the next few, if they can usually be made in one pass.
    #[cfg(feature = "query")]
    group: Option<Group>,
}

impl Editor {
    /// Creates an editor. `options` are the input's options. Any guess about an edit's value is
    /// reported to `output`.
    pub(crate) fn new(
        edits: &[Edit],
        dialect: Dialect,
        options: &Options,
        output: &mut Output<'_>,
    ) -> Result<Self> {
        let has_prefix = dialect.framing(options) == Framing::LengthPrefix;
        let options = &options.clone().plain(false).length_prefix(has_prefix);
        let notices = Notices::default();
        let purpose = Purpose { notices: Some(&notices), ..purpose_of_values(dialect, options) };
        let steps = edits.iter().map(|edit| Step::new(edit, dialect.format, purpose, options));
        let steps = steps.collect::<Result<_>>()?;
        #[cfg(feature = "query")]
        let steps = with_groups(steps);
        output.summary.warn(Warning::MalformedWrapper, notices.malformed_wrapper().into());
        output.summary.count_edits(edits.len(), []);
        let scope = Scope::new(options, output);
        let writes_output = output.writes_edits_of(dialect.format);
        let engine = engine::new(dialect, options);
        Ok(Self { engine, steps, scope, splits: options.split, writes_output })
    }

    /// Warns if the output includes a collection that no edit applies to.
    pub(crate) fn enter(&self, collection: &Collection, output: &mut Output<'_>) {
        let covers = |step: &Step| self.scope.covers(step.collection.as_deref(), Some(collection));
        if !self.steps.iter().any(covers) {
            self.scope.warn_of_unedited(collection, &mut output.summary);
        }
    }

    /// Applies the edits in order to an already checked document whose root is `root`. `test`
    /// selects the documents for all of the edits.
    #[cfg_attr(not(feature = "query"), allow(unused_variables, unused_assignments))]
    pub(crate) fn apply(
        &self,
        root: &Reader<'_>,
        test: Option<&Test>,
        document: &Document<'_>,
        output: &mut Output<'_>,
    ) -> Result<Edited> {
        let covers =
            |step: &Step| self.scope.covers(step.collection.as_deref(), document.collection);
        if !self.steps.iter().any(covers) {
            return Ok(Edited::Unchanged);
        }
        let is_item = document.place.item.is_some();
        if is_item {
            self.engine.check_item(document.bytes)?;
        }
        let splits = self.splits && !is_item && root.kind(document.settings())? == Kind::Array;
        let notices = Notices::default();
        let mut chooser = Chooser { document, output, notices: &notices };
        let all = if splits { Chosen::Items(None) } else { Chosen::Document(true) };
        let chosen = chooser.narrow(&all, test, root)?;
        let mut edited: Option<Vec<u8>> = None;
        let mut outcomes = vec![Outcome::default(); self.steps.len()];
        let mut losses = Losses::default();
        let mut is_in_output = false;
        let mut tries_groups = matches!(chosen, Chosen::Document(true));
        let mut next = 0;
        while let Some(step) = self.steps.get(next) {
            let first = next;
            next += 1;
            if !covers(step) {
                continue;
            }
            let reopened = edited.as_deref().map(|bytes| self.engine.reader(bytes)).transpose()?;
            let reader = reopened.as_ref().unwrap_or(root);
            let bytes = edited.as_deref().unwrap_or(document.bytes);
            let chosen = chooser.narrow(&chosen, step.test.as_ref(), reader)?;
            let items = match &chosen {
                Chosen::Document(false) => continue,
                Chosen::Document(true) => None,
                Chosen::Items(items) => items.as_deref(),
            };
            let work = Work::One(Job { rule: &step.rule, items });
            #[cfg(feature = "query")]
            let work = step.group.as_ref().filter(|_| tries_groups).map_or(work, |group| {
                next = first + group.rules().len();
                Work::Group(group)
            });
            let outcomes = &mut outcomes[first..next];
            let mut apply =
                |target: Target<'_>| self.engine.apply(reader, bytes, work, outcomes, target);
            let mut new = Vec::new();
            let mut done = Done::Unchanged;
            if self.writes_output && next == self.steps.len() {
                chooser.output.put_edited(document, |adapter| {
                    done = apply(Target::Stream(adapter))?;
                    Ok(done == Done::Written)
                })?;
                is_in_output = done == Done::Written;
            } else {
                done = apply(Target::Alone(&mut new, &mut losses))?;
            }
            drop(reopened);
            #[cfg(feature = "bson")]
            if let (Some(collection), Done::Written) = (document.collection, done) {
                let steps = &self.steps[first..next];
                done =
                    self.check_unique_indexes(steps, collection, [bytes, &new], chooser.output)?;
            }
            match done {
                Done::Written => edited = Some(new),
                Done::Unchanged => {}
                Done::Declined => {
                    outcomes.fill(Outcome::default());
                    next = first;
                    tries_groups = false;
                }
            }
        }
        #[cfg(feature = "bson")]
        if let (Some(collection), Some(edited)) = (document.collection, &edited) {
            super::collections::check_metadata(
                collection,
                [document.bytes, edited],
                &mut output.summary,
            )?;
        }
        add_warnings(&notices, output);
        record(&outcomes, output);
        if !losses.is_empty() {
            output.summary.losses.merge(&losses, Some(document.place.ordinal()));
        }
        Ok(if is_in_output {
            Edited::Written
        } else {
            edited.map_or(Edited::Unchanged, Edited::Bytes)
        })
    }

    /// Warns of each unique index whose fields these `steps` changed by anything but a hash. Declines
    /// the result if it is unclear whether a hash made the change.
    #[cfg(feature = "bson")]
    fn check_unique_indexes(
        &self,
        steps: &[Step],
        collection: &Collection,
        versions: [&[u8]; 2],
        output: &mut Output<'_>,
    ) -> Result<Done> {
        if steps.iter().all(|step| step.is_hash) {
            return Ok(Done::Written);
        }
        for index in self.scope.edited_unique_indexes(collection, versions)? {
            if steps.iter().any(|step| step.is_hash) {
                return Ok(Done::Declined);
            }
            output.summary.warn_of(Warning::UniqueIndexEdited, &index);
        }
        Ok(Done::Written)
    }

    /// Returns a reader for an edited document.
    pub(crate) fn reader<'a>(&self, edited: &'a [u8]) -> Result<Reader<'a>> {
        self.engine.reader(edited)
    }

    /// Returns a rewritten text for a document whose types would otherwise change when printed as
    /// JSON.
    pub(crate) fn respell_for_json(&self, bytes: &[u8]) -> Result<Option<Vec<u8>>> {
        self.engine.respell_for_json(bytes)
    }
}

/// Returns the purpose that decides how wrappers in an edit's value are read for this dialect.
fn purpose_of_values(dialect: Dialect, options: &Options) -> Purpose<'static> {
    match dialect.format {
        Format::Json | Format::Json5 if dialect.wrappers == Wrappers::Plain => Purpose::TEXT,
        format if format.is_text() => Purpose::VALUES,
        format => {
            let mut purpose = options.output(format, std::io::sink()).purpose();
            // The value is not a whole document, so in BSON it does not have to be an object.
            purpose.target_holds = purpose.target_holds.with(Capability::AnyRoot);
            purpose
        }
    }
}

impl Step {
    #[cfg_attr(not(feature = "sqlite"), allow(unused_variables, unused_mut))]
    fn new(edit: &Edit, format: Format, purpose: Purpose<'_>, options: &Options) -> Result<Self> {
        let mut rule = edit.rule(purpose, options)?;
        #[cfg(feature = "sqlite")]
        if format == Format::Sqlite && edit.has_value() {
            let blob = edit.read_value(purpose, options, |value| {
                Output::encode(&value.into(), format, options)
            });
            rule.encoded_value = Some(blob?);
        }
        #[cfg(feature = "query")]
        let test = edit.filter();
        #[cfg(not(feature = "query"))]
        let test = None;
        Ok(Self {
            rule,
            test,
            collection: edit.collection.clone(),
            is_hash: edit.name() == "hash",
            #[cfg(feature = "query")]
            group: None,
        })
    }
}

/// Gives a group to the first of each run of edits that can share a pass.
#[cfg(feature = "query")]
fn with_groups(mut steps: Vec<Step>) -> Vec<Step> {
    let mut first = 0;
    while let Some(Step { collection, .. }) = steps.get(first) {
        let mut group = Group::default();
        let joins = |step: &&Step| {
            step.test.is_none() && step.collection == *collection && group.push(&step.rule)
        };
        let len = steps[first..].iter().take_while(joins).count();
        steps[first].group = (len > 1).then_some(group);
        first += len.max(1);
    }
    steps
}

/// The part of one document that an edit applies to.
#[derive(Clone)]
enum Chosen {
    Document(bool),
    /// These items of the root array. `None` means all of them, before they have been counted.
    Items(Option<Vec<usize>>),
}

struct Chooser<'a, 'd, 'o> {
    document: &'a Document<'d>,
    output: &'a mut Output<'o>,
    notices: &'a Notices,
}

impl Chooser<'_, '_, '_> {
    /// Returns the part of `chosen` that satisfies `test`.
    #[inline]
    fn narrow(
        &mut self,
        chosen: &Chosen,
        test: Option<&Test>,
        root: &Reader<'_>,
    ) -> Result<Chosen> {
        let purpose = Purpose { notices: Some(self.notices), ..Purpose::VALUES };
        let mut holds =
            |value: &Reader<'_>| is_chosen(test, value, self.document, purpose, self.output);
        let earlier = match chosen {
            Chosen::Document(is_chosen) => return Ok(Chosen::Document(*is_chosen && holds(root)?)),
            Chosen::Items(earlier) => earlier,
        };
        let mut items = Vec::new();
        for (index, item) in root.items(self.document.settings())?.enumerate() {
            let was_chosen =
                earlier.as_ref().is_none_or(|earlier| earlier.binary_search(&index).is_ok());
            if was_chosen && holds(&item?)? {
                items.push(index);
            }
        }
        Ok(Chosen::Items(Some(items)))
    }
}

/// Adds the outcomes of the edits on one document to the output's summary.
fn record(outcomes: &[Outcome], output: &mut Output<'_>) {
    let any = |has: fn(&Outcome) -> bool| u64::from(outcomes.iter().any(has));
    let summary = &mut output.summary;
    summary.changed += any(|outcome| outcome.changed > 0);
    summary.warn(Warning::PatchReplacedDocument, any(|outcome| outcome.replaced_document));
    summary.warn(Warning::EditChangedType, any(|outcome| outcome.changed_type));
    summary.warn(Warning::NewFractionIsDecimal, any(|outcome| outcome.guessed_decimal));
    summary.warn(Warning::NewFractionIsRounded, any(|outcome| outcome.rounded_fraction));
    summary.warn(Warning::EditMissedOtherShape, any(|outcome| outcome.missed_other_shape));
    let counts = outcomes.iter().map(|outcome| EditCount {
        matched: outcome.matched as u64,
        changed: outcome.changed as u64,
        created: outcome.created as u64,
    });
    summary.count_edits(outcomes.len(), counts);
    #[cfg(feature = "query")]
    outcomes.iter().for_each(|outcome| crate::operations::query::warn_of(outcome.doubts, output));
}
