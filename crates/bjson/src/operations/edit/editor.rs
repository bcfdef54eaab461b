//! An edit, applied to the documents of one format.

use super::change::Edit;
#[cfg(feature = "sqlite")]
use super::change::Function;
use crate::dialect::{Dialect, Framing};
use crate::dispatch::{Framer, Reader, with_codec};
use crate::documents::Document;
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Format, Options, Output, Result};
use bjson_api::{Codec, ops};
use bjson_core::Capability;
use bjson_text::TypedLexer;

/// An edit whose value has been converted for one format.
pub(crate) struct Editor {
    format: Format,
    options: Options,
    way: Way,
}

enum Way {
    /// With SQLite's own functions and the value as a blob, which keeps the spelling of numbers and
    /// strings. JSON text goes this way too.
    #[cfg(feature = "sqlite")]
    Sqlite(Edit, Vec<u8>),
    /// With the format's own `edit`, or for typed JSON on a `Value`.
    Value(bjson_api::Edit),
}

/// Takes an edited document: a reader of it, and its bytes.
type Receiver<'r> = dyn FnMut(&Reader<'_>, &[u8]) -> Result<()> + 'r;

impl Editor {
    pub(crate) fn new(edit: &Edit, dialect: Dialect, options: &Options) -> Result<Self> {
        let format = dialect.format;
        let options = options
            .clone()
            .plain(false)
            .length_prefix(dialect.framing(options) == Framing::LengthPrefix);
        let mut purpose = options.output(format, std::io::sink()).purpose();
        // The value is no document of its own, so in BSON it need not be an object.
        purpose.target_holds = purpose.target_holds.with(Capability::AnyRoot);
        let way = match format {
            #[cfg(feature = "sqlite")]
            Format::Sqlite | Format::Json | Format::Json5 => {
                let encode =
                    |value: TypedLexer<'_>| Output::encode(&value.into(), Format::Sqlite, &options);
                Way::Sqlite(edit.clone(), edit.read_value(purpose, &options, encode)?)
            }
            _ => {
                let settings = options.text_settings(Format::Json);
                let decode = |value: TypedLexer<'_>| ops::decode(value, &settings);
                Way::Value(edit.with_value(edit.read_value(purpose, &options, decode)?))
            }
        };
        Ok(Self { format, options, way })
    }

    /// Edits a sound document, whose root is `value`.
    pub(crate) fn apply(
        &self,
        value: &Reader<'_>,
        document: &Document<'_>,
        receive: &mut Receiver<'_>,
    ) -> Result<()> {
        let edit = match &self.way {
            #[cfg(feature = "sqlite")]
            Way::Sqlite(edit, argument) => {
                return self.in_sqlite(edit, argument, value, document, receive);
            }
            Way::Value(edit) => edit,
        };
        with_codec!(self.format, &self.options,
            codec => {
                // A document of a Smile stream may need the strings of those before it.
                let edited = match Dialect::named(self.format).framing(&self.options) {
                    Framing::SmileTokens => codec.edit(&Output::encode(value, self.format, &self.options)?, edit),
                    _ => codec.edit(document.bytes, edit),
                }?;
                receive(&codec.new_reader(&edited)?.into(), &edited)
            },
            text => {
                let lexer = JsonFramer::new(Dialect::named(self.format), &self.options).lexer(document.bytes, Purpose::VALUES)?;
                let mut root = ops::decode(lexer, document.settings())?;
                edit.apply(&mut root, self.options.limits.depth)?;
                let text = root.to_typed_json();
                let framer = Framer::new(Dialect::named(Format::TypedJson), &self.options);
                receive(&framer.reader(text.as_bytes(), Purpose::VALUES)?, text.as_bytes())
            }
        )
    }

    #[cfg(feature = "sqlite")]
    fn in_sqlite(
        &self,
        edit: &Edit,
        argument: &[u8],
        value: &Reader<'_>,
        document: &Document<'_>,
        receive: &mut Receiver<'_>,
    ) -> Result<()> {
        let sqlite = self.options.sqlite.clone().limits(self.options.limits);
        let blob = match self.format {
            Format::Sqlite => sqlite.repair(document.bytes)?,
            _ => Output::encode(value, Format::Sqlite, &self.options)?.into(),
        };
        let edited = match edit.function {
            Function::Set => sqlite.set(&blob, &edit.path, argument),
            Function::Insert => sqlite.insert(&blob, &edit.path, argument),
            Function::Replace => sqlite.replace(&blob, &edit.path, argument),
            Function::Remove => sqlite.remove(&blob, &edit.path),
            Function::Patch => sqlite.patch(&blob, argument),
        }?;
        receive(&sqlite.new_reader(&edited)?.into(), &edited)
    }
}
