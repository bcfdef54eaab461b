//! Parses a list of edits from JSON.

use super::change::{Edit, Function, Places};
use crate::{Error, ErrorKind, Kind, Options, Path, Result};
use bjson_api::View;
use bjson_text::{Lexer, Syntax};
use std::collections::BTreeMap;

const OPS: &str = "set, insert, replace, remove, patch, rename or hash";

impl Edit {
    /// Parses a JSON array of rules like `{"op":"set","path":"$..email","value":null}`, for use
    /// with [`Operation::edits`](crate::Operation::edits).
    ///
    /// `op` is the name of the edit. Every rule except `patch` needs `path`. The `set`, `insert`,
    /// `replace` and `patch` rules need `value`, and `rename` needs `to`. Any rule may also have
    /// `where`, which is a JSONPath test, and `collection`. To use `hash` rules, call
    /// [`parse_rules_with_key`](Self::parse_rules_with_key) instead.
    ///
    /// # Errors
    /// Returns an error if the text or a rule is malformed, or a rule has any other key.
    pub fn parse_rules(json: &str, options: &Options) -> Result<Vec<Self>> {
        parse(json, None, options)
    }

    /// Like [`parse_rules`](Self::parse_rules), but takes the key for `hash` rules.
    ///
    /// # Errors
    /// Returns the same errors as [`parse_rules`](Self::parse_rules).
    #[cfg(feature = "hash")]
    pub fn parse_rules_with_key(
        json: &str,
        key: &super::HashKey,
        options: &Options,
    ) -> Result<Vec<Self>> {
        parse(json, Some(&Function::Hash(key.clone())), options)
    }
}

fn malformed(cause: String) -> Error {
    Error::new(ErrorKind::Invalid, cause)
}

fn parse(json: &str, hash: Option<&Function>, options: &Options) -> Result<Vec<Edit>> {
    let lexer = Lexer::new(json, Syntax { json5: true, ..Syntax::default() }, &options.limits);
    bjson_api::Navigate::validate(lexer.clone()).map_err(|error| error.in_format("JSON"))?;
    let list = View::of(lexer, &options.text_settings(crate::Format::Json5));
    if list.kind()? != Kind::Array || list.is_empty()? {
        let example = r#"[{"op":"set","path":"$..email","value":null}]"#;
        return Err(malformed(format!(
            "the rules must be an array of at least one object, like {example}"
        )));
    }
    let rules = list.items()?.zip(1..).map(|(rule, number)| {
        let edit = Fields::of(&rule?).and_then(|fields| fields.into_edit(hash));
        let checked = edit.and_then(|edit| edit.check(options).map(|()| edit));
        checked.map_err(|error| malformed(format!("rule {number}: {}", error.message())))
    });
    rules.collect()
}

/// The members of a rule that have not been used yet.
struct Fields<'a>(BTreeMap<String, View<'a, Lexer<'a>>>);

impl<'a> Fields<'a> {
    fn of(rule: &View<'a, Lexer<'a>>) -> Result<Self> {
        let mut fields = BTreeMap::new();
        for member in rule.members()? {
            let (key, value) = member?;
            if fields.insert(key.to_string(), value).is_some() {
                return Err(malformed(format!("it has the key \"{key}\" twice")));
            }
        }
        Ok(Self(fields))
    }

    fn optional_string(&mut self, key: &str) -> Result<Option<String>> {
        let text = self.0.remove(key).map(|value| value.as_str().map(String::from));
        text.transpose().map_err(|_| malformed(format!("\"{key}\" must be a string")))
    }

    /// Returns the error for a rule that is missing `key`. It mentions any unknown key, which may
    /// be a misspelling.
    fn lacks(&self, key: &str) -> Error {
        let is_known =
            |key: &&String| ["op", "path", "value", "to", "where", "collection"].contains(&&***key);
        malformed(match self.0.keys().find(|key| !is_known(key)) {
            Some(unknown) => format!("it needs \"{key}\", and has the unknown key \"{unknown}\""),
            None => format!("it needs \"{key}\""),
        })
    }

    fn string(&mut self, key: &str) -> Result<String> {
        self.optional_string(key)?.ok_or_else(|| self.lacks(key))
    }

    fn places(&mut self) -> Result<Places> {
        self.string("path")?.parse()
    }

    fn value(&mut self) -> Result<String> {
        self.0.remove("value").ok_or_else(|| self.lacks("value"))?.to_json()
    }

    fn into_edit(mut self, hash: Option<&Function>) -> Result<Edit> {
        let op = self.string("op")?;
        let mut edit = match (&*op, hash) {
            ("set", _) => Edit::set_each(self.places()?, &self.value()?),
            ("insert", _) => Edit::insert(Path::parse(&self.string("path")?)?, &self.value()?),
            ("replace", _) => Edit::replace_each(self.places()?, &self.value()?),
            ("remove", _) => Edit::remove_each(self.places()?),
            ("patch", _) => Edit::patch(&self.value()?),
            ("rename", _) => Edit::rename(self.places()?, &self.string("to")?),
            ("hash", Some(hash)) => Edit::new(hash.clone(), self.places()?, ""),
            ("hash", None) => {
                return Err(malformed("hash needs a key; provide one with --key-file".into()));
            }
            _ => return Err(malformed(format!("\"op\" is \"{op}\", but must be {OPS}"))),
        };
        edit.collection = self.optional_string("collection")?;
        #[cfg(feature = "query")]
        {
            edit.test = self.optional_string("where")?;
            edit.test.as_deref().map(crate::Filter::parse).transpose()?;
        }
        match self.0.keys().next() {
            Some(unknown) => {
                Err(malformed(format!("the key \"{unknown}\" is unknown in a {op} rule")))
            }
            None => Ok(edit),
        }
    }
}
