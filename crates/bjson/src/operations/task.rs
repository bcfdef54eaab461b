//! An operation, applied to one document.

use super::edit::Editor;
use super::operation::{Action, Operation};
use crate::dialect::Dialect;
use crate::dispatch::Reader;
use crate::documents::{Document, repair};
use crate::json_framer::Purpose;
use crate::reader::Extent;
use crate::{Kind, Options, Output, Result, Step, Warning};
use bjson_text::Notices;

/// An operation, with all that is the same for each document of one input. Threads share it.
pub(super) struct Task<'a> {
    operation: &'a Operation,
    editor: Option<Editor>,
    purpose: Purpose<'static>,
    splits: bool,
    /// Whether the output takes the bytes of a document that has not changed.
    keeps_bytes: bool,
}

impl<'a> Task<'a> {
    /// `options` are those of the input.
    pub(super) fn new(
        operation: &'a Operation,
        dialect: Dialect,
        options: &Options,
        output: &Output<'_>,
    ) -> Result<Self> {
        let editor = match &operation.action {
            Action::Edit(edit) => Some(Editor::new(edit, dialect, options)?),
            _ => None,
        };
        // A plain conversion rewrites even to the same format, which gives the canonical bytes.
        let selects = operation.has_filter() || output.options.limit.is_some() || editor.is_some();
        Ok(Self {
            operation,
            splits: options.split && editor.is_none(),
            editor,
            purpose: output.purpose(),
            keeps_bytes: selects && output.takes_bytes_of(dialect.format, dialect.framing(options)),
        })
    }

    /// Applies the operation to a document.
    #[inline]
    pub(super) fn apply(&self, document: &Document<'_>, output: &mut Output<'_>) -> Result<()> {
        let notices = Notices::default();
        let purpose = Purpose { notices: Some(&notices), ..self.purpose };
        let applied = match document.repaired_text() {
            _ if matches!(self.operation.action, Action::Validate) => document.validate(),
            None => self.write(document, purpose, output),
            Some(text) => {
                let repaired = Document { bytes: text.as_bytes(), ..*document };
                let number = document.place.ordinal();
                let losses = repair::losses(document.bytes, number, document.settings());
                self.write(&repaired, purpose, output)
                    .map(|()| output.summary.losses.merge(&losses, None))
            }
        };
        add_warnings(&notices, output);
        applied.map_err(|error| document.locate(error))
    }

    #[inline]
    fn write(
        &self,
        document: &Document<'_>,
        purpose: Purpose<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let root = document.reader(purpose)?;
        let extent = if document.place.item.is_some() { Extent::Item } else { Extent::Document };
        let splits_root = self.splits
            && document.place.item.is_none()
            && !matches!(self.operation.action, Action::Get(_))
            && root.kind(document.settings())? == Kind::Array;
        let is_plain =
            matches!(self.operation.action, Action::Convert) && !self.operation.has_filter();
        if is_plain && !splits_root && !self.keeps_bytes {
            return output.put(&root, extent, document);
        }
        // Nothing is taken from a document that is damaged anywhere, and none is left out unchecked.
        root.clone().read_through()?;
        if splits_root {
            return for_each_item(&root, document, output, |item, output| {
                self.select(item, Extent::Part, document, purpose, output)
            });
        }
        self.select(&root, extent, document, purpose, output)
    }

    /// Applies the filter and then the action to a sound value: a root, or an item of a root array.
    #[inline]
    #[cfg_attr(not(feature = "query"), allow(unused_variables))]
    fn select<'d>(
        &self,
        value: &Reader<'d>,
        extent: Extent,
        document: &Document<'d>,
        purpose: Purpose<'d>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        #[cfg(feature = "query")]
        let is_chosen = match &self.operation.filter {
            Some(filter) => super::query::holds(filter, value, document, purpose, output)?,
            None => true,
        };
        #[cfg(not(feature = "query"))]
        let is_chosen = true;
        match (&self.operation.action, &self.editor) {
            (_, Some(editor)) if is_chosen => {
                let edited =
                    editor.apply(value, document, &mut |edited, bytes| match self.keeps_bytes {
                        true => output.put_bytes(bytes),
                        false => output.put(edited, Extent::Document, document),
                    })?;
                output.summary.changed += u64::from(edited.is_changed);
                output.summary.warnings.extend(edited.warning);
                Ok(())
            }
            (_, None) if !is_chosen => Ok(()),
            (Action::Get(path), _) => self.get(path.steps(), value, document, output),
            #[cfg(feature = "query")]
            (Action::Query(query), _) if !query.is_root() => {
                super::query::write(query, value, document, purpose, output)
            }
            _ => self.put_whole(value, extent, document, output),
        }
    }

    #[inline]
    fn put_whole(
        &self,
        value: &Reader<'_>,
        extent: Extent,
        document: &Document<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        // What only reading takes, like text that is not valid, is repaired by writing it anew.
        let is_sound = || document.validate().is_ok();
        if self.keeps_bytes && extent == Extent::Document && is_sound() {
            return output.put_bytes(document.bytes);
        }
        output.put(value, extent, document)
    }

    fn get(
        &self,
        steps: &[Step],
        root: &Reader<'_>,
        document: &Document<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let Some(found) = root.follow(steps, document.settings())? else {
            return output.put_absent();
        };
        if self.splits && found.kind(document.settings())? == Kind::Array {
            return for_each_item(&found, document, output, |item, output| {
                output.put(item, Extent::Part, document)
            });
        }
        output.put(&found, if steps.is_empty() { Extent::Document } else { Extent::Part }, document)
    }
}

/// Shows the items of an array to `write`, until the output is full.
fn for_each_item<'d>(
    array: &Reader<'d>,
    document: &Document<'_>,
    output: &mut Output<'_>,
    mut write: impl FnMut(&Reader<'d>, &mut Output<'_>) -> Result<()>,
) -> Result<()> {
    for (index, item) in array.items(document.settings())?.enumerate() {
        if output.is_full() {
            break;
        }
        write(&item?, output).map_err(|error| error.within(Step::Index(index)))?;
    }
    Ok(())
}

/// Adds what the readers of one document's text have noticed to the output's account.
#[inline]
pub(super) fn add_warnings(notices: &Notices, output: &mut Output<'_>) {
    output.summary.warn(Warning::WrapperReadAsObject, notices.wrapper_read_as_plain().into());
    output.summary.warn(Warning::FractionUnderClass, notices.fraction_under_class().into());
    output.summary.warn(Warning::MalformedWrapper, notices.malformed_wrapper().into());
}
