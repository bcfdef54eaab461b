//! Applies a list of edits to the documents of one input.

use super::change::Edit;
use super::collections::Scope;
use super::engine::{self, Engine};
use crate::dialect::{Dialect, Framing, Wrappers};
use crate::dispatch::Reader;
use crate::documents::{Collection, Document};
use crate::json_framer::Purpose;
use crate::operations::operation::Test;
use crate::operations::task::{add_warnings, is_chosen};
use crate::{EditCount, Format, Kind, Options, Output, Result, Warning};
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
        output.summary.warn(Warning::MalformedWrapper, notices.malformed_wrapper().into());
        output.summary.count_edits(edits.len(), []);
        let scope = Scope::new(options, output);
        Ok(Self { engine: engine::new(dialect, options), steps, scope, splits: options.split })
    }

    /// Warns if the output includes a collection that no edit applies to.
    pub(crate) fn enter(&self, collection: &Collection, output: &mut Output<'_>) {
        let covers = |step: &Step| self.scope.covers(step.collection.as_deref(), Some(collection));
        if !self.steps.iter().any(covers) {
            self.scope.warn_of_unedited(collection, &mut output.summary);
        }
    }

    /// Applies the edits in order to an already checked document whose root is `root`. `test`
    /// selects the documents for all of the edits. Returns the new bytes, if any were written.
    pub(crate) fn apply(
        &self,
        root: &Reader<'_>,
        test: Option<&Test>,
        document: &Document<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<Vec<u8>>> {
        let covers =
            |step: &Step| self.scope.covers(step.collection.as_deref(), document.collection);
        if !self.steps.iter().any(covers) {
            return Ok(None);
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
        for (step, outcome) in self.steps.iter().zip(&mut outcomes) {
            if !covers(step) {
                continue;
            }
            let (reader, bytes) = match &edited {
                Some(bytes) => (self.engine.reader(bytes)?, &bytes[..]),
                None => (root.clone(), document.bytes),
            };
            let chosen = chooser.narrow(&chosen, step.test.as_ref(), &reader)?;
            let items = match &chosen {
                Chosen::Document(false) => continue,
                Chosen::Document(true) => None,
                Chosen::Items(items) => items.as_deref(),
            };
            let (new, done) = self.engine.apply(&reader, bytes, Job { rule: &step.rule, items })?;
            drop(reader);
            *outcome = done;
            #[cfg(feature = "bson")]
            if let (Some(collection), true) =
                (document.collection, done.is_written && !step.is_hash)
            {
                self.scope.check_unique_indexes(
                    collection,
                    [bytes, &new],
                    &mut chooser.output.summary,
                )?;
            }
            if done.is_written {
                edited = Some(new);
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
        Ok(edited)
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
        Ok(Self { rule, test, collection: edit.collection.clone(), is_hash: edit.name() == "hash" })
    }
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
