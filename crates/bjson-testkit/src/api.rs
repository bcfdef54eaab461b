//! Puts the five format crates behind one trait object, with any combination of their
//! options.

use crate::digest::{Digest, HINT, Hint};
use bjson::{Format, Limits, Losses, Path, Result, Value};
use bson_spec::{Edit, Filter, Query};
use serde::Deserialize;

/// The binary formats.
pub const FORMATS: [Format; 5] =
    [Format::Sqlite, Format::Bson, Format::Smile, Format::Fj2, Format::Ydb];

/// The options of all formats, named as in the corpus.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs, reason = "each field is the option of the same name")]
pub struct Switches {
    pub header: bool,
    pub shared_names: bool,
    pub shared_values: bool,
    pub raw_binary: bool,
    pub end_marker: bool,
    pub symbol_table: Option<Vec<String>>,
    pub names_as_symbols: bool,
    pub length_prefix: bool,
    pub allow_inf: bool,
    pub json5: bool,
    pub lossy: bool,
    #[serde(skip)]
    pub limits: Limits,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            header: true,
            shared_names: true,
            shared_values: false,
            raw_binary: false,
            end_marker: false,
            symbol_table: None,
            names_as_symbols: false,
            length_prefix: false,
            allow_inf: false,
            json5: false,
            lossy: false,
            limits: Limits::new(),
        }
    }
}

impl Switches {
    /// Returns a copy that allows losses.
    pub fn lossy(&self) -> Self {
        Self { lossy: true, ..self.clone() }
    }

    /// Returns the options for `smile-codec`.
    pub fn smile(&self) -> smile_codec::Options {
        smile_codec::Options::new()
            .header(self.header)
            .shared_names(self.shared_names)
            .shared_values(self.shared_values)
            .raw_binary(self.raw_binary)
            .end_marker(self.end_marker)
    }

    /// Returns the options for `fj2-jsonb`.
    pub fn fj2(&self) -> fj2_jsonb::Options {
        let options = fj2_jsonb::Options::new()
            .names_as_symbols(self.names_as_symbols)
            .length_prefix(self.length_prefix);
        self.symbol_table.iter().fold(options, fj2_jsonb::Options::symbol_table)
    }

    fn ydb(&self) -> ydb_binaryjson::Options {
        ydb_binaryjson::Options::new().allow_inf(self.allow_inf)
    }

    /// Returns the options for the `bjson` library, which the command is built on.
    pub fn bjson(&self) -> bjson::Options {
        bjson::Options::new()
            .smile(self.smile())
            .fj2(self.fj2())
            .ydb(self.ydb())
            .lossy(self.lossy)
            .limits(self.limits)
    }

    /// Returns the API of a binary format's crate.
    pub fn api(&self, format: Format) -> Box<dyn Api> {
        macro_rules! boxed {
            ($options:expr) => {
                Box::new($options.json5(self.json5).lossy(self.lossy).limits(self.limits))
            };
        }
        match format {
            Format::Sqlite => boxed!(sqlite_jsonb::Options::new()),
            Format::Bson => boxed!(bson_spec::Options::new()),
            Format::Smile => boxed!(self.smile()),
            Format::Fj2 => boxed!(self.fj2()),
            Format::Ydb => boxed!(self.ydb()),
            _ => panic!("{format} has no crate of its own"),
        }
    }
}

/// The entry points that need no type parameter.
#[allow(missing_docs, reason = "each calls the entry point of the same name")]
#[allow(clippy::wrong_self_convention, reason = "these are the entry points' names")]
pub trait Api {
    fn validate(&self, bytes: &[u8]) -> Result<()>;
    fn decode(&self, bytes: &[u8]) -> Result<Value>;
    fn encode(&self, value: &Value) -> Result<Vec<u8>>;
    fn append_value(&self, value: &Value, out: &mut Vec<u8>) -> Result<Losses>;
    fn from_json(&self, json: &str) -> Result<Vec<u8>>;
    fn from_typed_json(&self, json: &str) -> Result<Vec<u8>>;
    fn to_json(&self, bytes: &[u8]) -> Result<String>;
    fn to_typed_json(&self, bytes: &[u8]) -> Result<String>;
    fn edit(&self, bytes: &[u8], edit: &Edit) -> Result<Vec<u8>>;
    fn set(&self, bytes: &[u8], path: &Path, value: &[u8]) -> Result<Vec<u8>>;
    fn insert(&self, bytes: &[u8], path: &Path, value: &[u8]) -> Result<Vec<u8>>;
    fn replace(&self, bytes: &[u8], path: &Path, value: &[u8]) -> Result<Vec<u8>>;
    fn remove(&self, bytes: &[u8], path: &Path) -> Result<Vec<u8>>;
    fn patch(&self, bytes: &[u8], patch: &[u8]) -> Result<Vec<u8>>;
    /// Returns the `Value` of each match of `query`.
    fn query(&self, bytes: &[u8], query: &Query) -> Result<Vec<Value>>;
    /// Returns true if the document passes `filter`.
    fn satisfies(&self, bytes: &[u8], filter: &Filter) -> Result<bool>;
    /// Calls `to_vec` on a `Value`.
    fn serialize(&self, value: &Value) -> Result<Vec<u8>>;
    /// Calls `from_slice` to get a `Value`.
    fn deserialize(&self, bytes: &[u8]) -> Result<Value>;
    /// Calls `from_slice` to get a `serde_json::Value`.
    fn deserialize_json(&self, bytes: &[u8]) -> Result<serde_json::Value>;
    /// Calls `from_slice` with a type that requests every value with `hint` and keeps only a
    /// digest.
    fn digest(&self, bytes: &[u8], hint: Hint) -> Result<u64>;
    /// Calls `from_slice` with a type that visits every value and discards it.
    fn deserialize_all(&self, bytes: &[u8]) -> Result<()> {
        self.digest(bytes, Hint::Any).map(drop)
    }
    /// Returns the JSON of the view at `path`.
    fn lookup(&self, bytes: &[u8], path: &Path) -> Result<Option<String>>;
    /// Returns the `Value` of the view at `path`.
    fn lookup_value(&self, bytes: &[u8], path: &Path) -> Result<Option<Value>>;
    /// Returns the kinds of all values in document order, using a view's iterators.
    fn walk(&self, bytes: &[u8]) -> Result<Vec<bjson::Kind>>;
}

macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $out:ty = $method:ident;)*) => {$(
        fn $name(&self, $($argument: $type),*) -> Result<$out> {
            Self::$method(self, $($argument),*)
        }
    )*};
}

macro_rules! api {
    ($($krate:ident),*) => {$(
        impl Api for $krate::Options {
            forward! {
                validate(bytes: &[u8]) -> () = validate;
                decode(bytes: &[u8]) -> Value = decode;
                encode(value: &Value) -> Vec<u8> = encode;
                append_value(value: &Value, out: &mut Vec<u8>) -> Losses = append_value;
                from_json(json: &str) -> Vec<u8> = from_json;
                from_typed_json(json: &str) -> Vec<u8> = from_typed_json;
                to_json(bytes: &[u8]) -> String = to_json;
                to_typed_json(bytes: &[u8]) -> String = to_typed_json;
                edit(bytes: &[u8], edit: &Edit) -> Vec<u8> = edit;
                set(bytes: &[u8], path: &Path, value: &[u8]) -> Vec<u8> = set;
                insert(bytes: &[u8], path: &Path, value: &[u8]) -> Vec<u8> = insert;
                replace(bytes: &[u8], path: &Path, value: &[u8]) -> Vec<u8> = replace;
                remove(bytes: &[u8], path: &Path) -> Vec<u8> = remove;
                patch(bytes: &[u8], patch: &[u8]) -> Vec<u8> = patch;
                serialize(value: &Value) -> Vec<u8> = to_vec;
                deserialize(bytes: &[u8]) -> Value = from_slice;
                deserialize_json(bytes: &[u8]) -> serde_json::Value = from_slice;
            }

            fn query(&self, bytes: &[u8], query: &Query) -> Result<Vec<Value>> {
                self.view(bytes)?.query(query).map(|found| found?.decode()).collect()
            }

            fn satisfies(&self, bytes: &[u8], filter: &Filter) -> Result<bool> {
                self.view(bytes)?.satisfies(filter)
            }

            fn digest(&self, bytes: &[u8], hint: Hint) -> Result<u64> {
                HINT.set(hint);
                self.from_slice(bytes).map(|Digest(digest)| digest)
            }

            fn lookup(&self, bytes: &[u8], path: &Path) -> Result<Option<String>> {
                self.view(bytes)?.path(path)?.map(|found| found.to_json()).transpose()
            }

            fn lookup_value(&self, bytes: &[u8], path: &Path) -> Result<Option<Value>> {
                self.view(bytes)?.path(path)?.map(|found| found.decode()).transpose()
            }

            fn walk(&self, bytes: &[u8]) -> Result<Vec<bjson::Kind>> {
                type Open<'a> = Box<dyn Iterator<Item = Result<$krate::View<'a>>> + 'a>;
                let (mut open, mut kinds) = (vec![Box::new([self.view(bytes)].into_iter()) as Open<'_>], Vec::new());
                while let Some(innermost) = open.last_mut() {
                    let Some(view) = innermost.next().transpose()? else {
                        open.pop();
                        continue;
                    };
                    kinds.push(view.kind()?);
                    match kinds.last() {
                        Some(bjson::Kind::Array) => open.push(Box::new(view.items()?)),
                        Some(bjson::Kind::Object) => open.push(Box::new(view.members()?.map(|member| Ok(member?.1)))),
                        _ => {}
                    }
                }
                Ok(kinds)
            }
        }
    )*};
}

api!(sqlite_jsonb, bson_spec, smile_codec, fj2_jsonb, ydb_binaryjson);
