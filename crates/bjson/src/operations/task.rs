//! Applies an operation to one document.

use super::edit::{Edited, Editor};
use super::operation::{Action, Operation, Test};
use crate::dialect::Dialect;
use crate::dispatch::Reader;
use crate::documents::{ArchivePart, Collection, Document, Role, repair};
use crate::json_framer::Purpose;
use crate::reader::Extent;
use crate::{Kind, Options, Output, Result, Step, Warning};
use bjson_text::Notices;

/// An operation together with the state that is the same for every document of an input. It is
/// shared between threads.
pub(super) struct Task<'a> {
    operation: &'a Operation,
    editor: Option<Editor>,
    purpose: Purpose<'static>,
    splits: bool,
    /// True if the bytes of an unchanged document can be copied straight to the output.
    keeps_bytes: bool,
    writes_archive: bool,
    /// True if the operation changes or drops documents, in which case the user must be warned
    /// about collections that may contain copies of them.
    alters_documents: bool,
    /// True if the server's internal collections are copied unchanged. An editor decides this
    /// separately for each of its edits.
    spares_internal: bool,
}

impl<'a> Task<'a> {
    /// Creates a task. `options` are the input's options.
    pub(super) fn new(
        operation: &'a Operation,
        dialect: Dialect,
        options: &Options,
        output: &mut Output<'_>,
    ) -> Result<Self> {
        let editor = match &operation.action {
            Action::Edit(edits) => Some(Editor::new(edits, dialect, options, output)?),
            _ => None,
        };
        // A plain conversion re-encodes even when the format is the same, which produces canonical
        // bytes.
        let selects = output.is_archive()
            || operation.has_filter()
            || output.options.limit.is_some()
            || editor.is_some();
        let keeps_text = editor.is_some() && output.takes_text_of(dialect.format);
        let narrows = operation.has_filter() || output.options.fields.is_some();
        let spares_internal = narrows && editor.is_none() && options.collection.is_none();
        Ok(Self {
            operation,
            writes_archive: output.is_archive(),
            alters_documents: editor.is_some() || spares_internal,
            spares_internal,
            splits: options.split && (editor.is_none() || output.options.join),
            editor,
            purpose: output.purpose(),
            keeps_bytes: keeps_text
                || selects && output.takes_bytes_of(dialect.format, dialect.framing(options)),
        })
    }

    /// Passes an archive's collection list, or the start of one of its blocks, to the output.
    pub(super) fn enter(&self, part: &ArchivePart, output: &mut Output<'_>) -> Result<()> {
        if let (Some(editor), Some((collection, _))) = (&self.editor, part.block()) {
            editor.enter(collection, output);
        }
        output.put_archive_part(part)
    }

    /// Applies the operation to a document.
    #[inline]
    pub(super) fn apply(&self, document: &Document<'_>, output: &mut Output<'_>) -> Result<()> {
        let notices = Notices::default();
        let purpose = Purpose { notices: Some(&notices), ..self.purpose };
        let applied = match document.repaired_text() {
            _ if matches!(self.operation.action, Action::Validate) => document.validate(),
            None => match document.collection.filter(|_| self.writes_archive) {
                Some(collection) => self.write_to_archive(collection, document, purpose, output),
                None => self.write(document, purpose, output),
            },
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

    fn write_to_archive(
        &self,
        collection: &Collection,
        document: &Document<'_>,
        purpose: Purpose<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        if self.alters_documents && collection.role == Role::Internal {
            output.summary.warn_of(Warning::InternalCollectionsKept, &collection.name);
        }
        let written = output.summary.written;
        let result = match self.spares_internal && collection.is_internal() {
            true => document.check_readable().and_then(|()| output.put_bytes(document.bytes)),
            false => self.write(document, purpose, output),
        };
        output.summary.note_document_of(&collection.name, output.summary.written > written);
        result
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
        // Check the whole document, so that nothing is extracted from a damaged one and none is
        // filtered out unchecked. Problems that reading tolerates but validation does not, such as
        // invalid text, are repaired by re-encoding the document.
        let is_copied = self.keeps_bytes && !splits_root && document.validate().is_ok();
        if !is_copied {
            root.clone().read_through()?;
        }
        let whole = Whole { value: &root, extent, is_copied };
        if let Some(editor) = &self.editor {
            return self.edit(editor, whole, splits_root, document, purpose, output);
        } else if splits_root {
            return for_each_item(&root, document, output, |value, output| {
                self.select(
                    Whole { value, extent: Extent::Part, is_copied },
                    document,
                    purpose,
                    output,
                )
            });
        }
        self.select(whole, document, purpose, output)
    }

    /// Applies the filter and then the action.
    #[inline]
    fn select<'d>(
        &self,
        whole: Whole<'_, 'd>,
        document: &Document<'d>,
        purpose: Purpose<'d>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        if !is_chosen(self.operation.filter.as_ref(), whole.value, document, purpose, output)? {
            return Ok(());
        }
        match &self.operation.action {
            Action::Get(path) => self.get(path.steps(), whole.value, document, purpose, output),
            #[cfg(feature = "query")]
            Action::Query(query) if !query.is_root() => {
                super::query::write(query, whole.value, document, purpose, output)
            }
            _ => whole.put(document, output),
        }
    }

    fn edit(
        &self,
        editor: &Editor,
        whole: Whole<'_, '_>,
        joins_items: bool,
        document: &Document<'_>,
        purpose: Purpose<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let mut edited =
            match editor.apply(whole.value, self.operation.filter.as_ref(), document, output)? {
                Edited::Unchanged => None,
                Edited::Bytes(bytes) => Some(bytes),
                Edited::Written => return Ok(()),
            };
        if !self.keeps_bytes {
            edited =
                editor.respell_for_json(edited.as_deref().unwrap_or(document.bytes))?.or(edited);
        }
        let value = match &edited {
            Some(edited) if self.keeps_bytes => return output.put_bytes(edited),
            Some(edited) => &editor.reader(edited)?.for_purpose(purpose),
            None => whole.value,
        };
        if joins_items {
            return for_each_item(value, document, output, |item, output| {
                output.put(item, Extent::Part, document)
            });
        }
        Whole { value, ..whole }.put(document, output)
    }

    fn get(
        &self,
        steps: &[Step],
        root: &Reader<'_>,
        document: &Document<'_>,
        purpose: Purpose<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        // Follow the path through the values that wrappers represent, whichever types the target
        // supports.
        let root = root.clone().for_purpose(Purpose::VALUES);
        let Some(found) = root.follow(steps, document.settings())? else {
            return output.put_absent();
        };
        if self.splits && found.kind(document.settings())? == Kind::Array {
            return for_each_item(&found, document, output, |item, output| {
                output.put(&item.clone().for_purpose(purpose), Extent::Part, document)
            });
        }
        let extent = if steps.is_empty() { Extent::Document } else { Extent::Part };
        output.put(&found.for_purpose(purpose), extent, document)
    }
}

/// A root value, or an item of a root array, that has already been checked.
#[derive(Clone, Copy)]
struct Whole<'a, 'd> {
    value: &'a Reader<'d>,
    extent: Extent,
    /// True if this is the whole document and its bytes are copied to the output unchanged.
    is_copied: bool,
}

impl Whole<'_, '_> {
    #[inline]
    fn put(self, document: &Document<'_>, output: &mut Output<'_>) -> Result<()> {
        match self.is_copied {
            true => output.put_bytes(document.bytes),
            false => output.put(self.value, self.extent, document),
        }
    }
}

/// Returns true if `value` satisfies `test`, or there is no test.
#[inline]
#[cfg_attr(not(feature = "query"), allow(unused_variables))]
pub(super) fn is_chosen(
    test: Option<&Test>,
    value: &Reader<'_>,
    document: &Document<'_>,
    purpose: Purpose<'_>,
    output: &mut Output<'_>,
) -> Result<bool> {
    match test {
        #[cfg(feature = "query")]
        Some(filter) => super::query::holds(filter, value, document, purpose, output),
        _ => Ok(true),
    }
}

/// Calls `write` on each item of an array, until the output is full.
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

/// Adds the notices from reading one text document to the output's summary.
#[inline]
pub(super) fn add_warnings(notices: &Notices, output: &mut Output<'_>) {
    output.summary.warn(Warning::WrapperReadAsObject, notices.wrapper_read_as_plain().into());
    output.summary.warn(Warning::FractionUnderClass, notices.fraction_under_class().into());
    output.summary.warn(Warning::MalformedWrapper, notices.malformed_wrapper().into());
}
