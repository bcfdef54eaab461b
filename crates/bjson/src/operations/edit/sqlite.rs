//! An edit by SQLite's own functions, which keep the spelling of numbers and strings. JSON text is edited
//! by them too.

use super::change::{Edit, Function};
use super::editor::{Edited, Receiver};
use super::wrappers::{Text, check_scopes};
use crate::dialect::{Dialect, Wrappers};
use crate::dispatch::{Framer, Reader};
use crate::documents::Document;
use crate::json_framer::Purpose;
use crate::{Format, Options, Output, Result, Value};
use bjson_api::{Codec, ops};
use bjson_text::TypedLexer;

pub(super) struct SqliteEditor {
    edit: Edit,
    dialect: Dialect,
    /// The new value as a blob.
    argument: Vec<u8>,
    /// For a patch of text in which wrappers mean their types, the patch with those types.
    patch: Option<Value>,
}

impl SqliteEditor {
    pub(super) fn new(
        edit: &Edit,
        dialect: Dialect,
        purpose: Purpose<'_>,
        options: &Options,
    ) -> Result<Self> {
        let encode = |value: TypedLexer<'_>| Output::encode(&value.into(), Format::Sqlite, options);
        let argument = edit.read_value(purpose, options, encode)?;
        // Only its keys and kinds are used, so text that a Rust string cannot hold may be repaired.
        let settings = options.clone().lossy(true).text_settings(Format::Json);
        let wrappers_count = dialect.format.is_text() && dialect.wrappers != Wrappers::Plain;
        let patch = (edit.function == Function::Patch && wrappers_count).then(|| {
            edit.read_value(Purpose::VALUES, options, |value| ops::decode(value, &settings))
        });
        let patch = patch.transpose()?;
        patch.iter().try_for_each(check_scopes)?;
        Ok(Self { edit: edit.clone(), dialect, argument, patch })
    }

    pub(super) fn apply(
        &self,
        value: &Reader<'_>,
        document: &Document<'_>,
        options: &Options,
        receive: &mut Receiver<'_>,
    ) -> Result<Edited> {
        let sqlite = options.sqlite.clone().limits(options.limits);
        let blob = match (self.dialect.format, self.dialect.wrappers) {
            (Format::Sqlite, _) => sqlite.repair(document.bytes)?,
            (_, Wrappers::Plain) => Output::encode(value, Format::Sqlite, options)?.into(),
            (_, Wrappers::Detected) => self.blob_of_text(value, document, options)?.into(),
            // SQLite has none of the shell's types, so they become wrappers first.
            (_, Wrappers::Shell) => {
                let json = Output::encode(value, Format::Json, options)?;
                let framer = Framer::new(Dialect::detected(Format::Json), options);
                self.blob_of_text(&framer.reader(&json, Purpose::TEXT)?, document, options)?.into()
            }
        };
        let Self { edit: Edit { function, path, .. }, argument, .. } = self;
        let edited = match function {
            Function::Set => sqlite.set(&blob, path, argument),
            Function::Insert => sqlite.insert(&blob, path, argument),
            Function::Replace => sqlite.replace(&blob, path, argument),
            Function::Remove => sqlite.remove(&blob, path),
            Function::Patch => sqlite.patch(&blob, argument),
        }?;
        receive(&sqlite.new_reader(&edited)?.into(), &edited)?;
        Ok(Edited { is_changed: edited != *blob, warning: None })
    }

    /// Text in which wrappers count, as a blob in which the edit breaks none of them.
    fn blob_of_text(
        &self,
        value: &Reader<'_>,
        document: &Document<'_>,
        options: &Options,
    ) -> Result<Vec<u8>> {
        let blob = Output::encode(value, Format::Sqlite, options)?;
        let text = Text::new(value.clone(), document.settings());
        if let Function::Set | Function::Insert = self.edit.function {
            text.check_path(self.edit.path.steps())?;
        } else if let Some(clearing) =
            self.patch.as_ref().map_or(Ok(None), |patch| text.clearing_for(patch))?
        {
            let sqlite = options.sqlite.clone().limits(options.limits);
            return sqlite.patch(&blob, &sqlite.encode(&clearing)?);
        }
        Ok(blob)
    }
}
