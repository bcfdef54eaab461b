//! An edit, applied to the documents of one format.

use super::change::Edit;
use super::fractions::Fractions;
#[cfg(feature = "sqlite")]
use super::sqlite::SqliteEditor;
use crate::dialect::{Dialect, Framing};
use crate::dispatch::{Framer, Reader, with_codec};
use crate::documents::Document;
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Format, Options, Output, Result, Warning};
use bjson_api::{Codec, ops};
use bjson_core::Capability;

/// An edit whose value has been converted for one format.
pub(crate) struct Editor {
    format: Format,
    options: Options,
    way: Way,
}

enum Way {
    #[cfg(feature = "sqlite")]
    Sqlite(SqliteEditor),
    /// With the format's own `edit`, or for typed JSON on a `Value`.
    Value(bjson_api::Edit),
    /// The same, with a value whose types depend on the document.
    Fitted(Edit, Fractions),
}

/// What an edit has done to one document.
pub(crate) struct Edited {
    pub(crate) is_changed: bool,
    pub(crate) warning: Option<Warning>,
}

/// Takes an edited document: a reader of it, and its bytes.
pub(super) type Receiver<'r> = dyn FnMut(&Reader<'_>, &[u8]) -> Result<()> + 'r;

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
            Format::Sqlite | Format::Json | Format::Json5 | Format::Shell => {
                Way::Sqlite(SqliteEditor::new(edit, dialect, purpose, &options)?)
            }
            _ => {
                let settings = options.text_settings(Format::Json);
                let decode = |purpose| {
                    edit.read_value(purpose, &options, |value| ops::decode(value, &settings))
                };
                let value = decode(purpose)?;
                match Fractions::new(value.clone(), decode(Purpose { decimals: false, ..purpose })?)
                {
                    Some(fractions) => Way::Fitted(edit.clone(), fractions),
                    None => Way::Value(edit.with_value(value)),
                }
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
    ) -> Result<Edited> {
        match &self.way {
            #[cfg(feature = "sqlite")]
            Way::Sqlite(editor) => editor.apply(value, document, &self.options, receive),
            Way::Value(edit) => Ok(Edited {
                is_changed: self.change(edit, value, document, receive)?,
                warning: None,
            }),
            Way::Fitted(edit, fractions) => {
                let fitted =
                    fractions.fit(&value.clone().decode(document.settings())?, edit.path.steps());
                let is_changed =
                    self.change(&edit.with_value(fitted.value), value, document, receive)?;
                let warning =
                    (is_changed && fitted.is_guess).then_some(Warning::NewFractionIsDecimal);
                Ok(Edited { is_changed, warning })
            }
        }
    }

    /// Returns whether the document has changed.
    fn change(
        &self,
        edit: &bjson_api::Edit,
        value: &Reader<'_>,
        document: &Document<'_>,
        receive: &mut Receiver<'_>,
    ) -> Result<bool> {
        with_codec!(self.format, &self.options,
            codec => {
                // A document of a Smile stream may need the strings of those before it.
                let alone: std::borrow::Cow<'_, [u8]> = match Dialect::named(self.format).framing(&self.options) {
                    Framing::SmileTokens => Output::encode(value, self.format, &self.options)?.into(),
                    _ => document.bytes.into(),
                };
                let codec = codec.with_switches_of(&alone).unwrap_or(codec);
                let edited = codec.edit(&alone, edit)?;
                receive(&codec.new_reader(&edited)?.into(), &edited).map(|()| edited != *alone)
            },
            text => {
                let lexer = JsonFramer::new(Dialect::named(self.format), &self.options).lexer(document.bytes, Purpose::VALUES)?;
                let mut root = ops::decode(lexer, document.settings())?;
                let is_changed = edit.apply(&mut root, self.options.limits.depth)?;
                let text = root.to_typed_json();
                let framer = Framer::new(Dialect::named(Format::TypedJson), &self.options);
                receive(&framer.reader(text.as_bytes(), Purpose::VALUES)?, text.as_bytes()).map(|()| is_changed)
            }
        )
    }
}
