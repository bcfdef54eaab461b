//! Keeping the wrappers of JSON text whole.
//!
//! Text is edited by SQLite's functions, to which `{"$date":…}` is an object like any other. One more key
//! would make it an ordinary object, and so take its type away.

use crate::dispatch::Reader;
use crate::json_framer::Purpose;
use crate::{Error, ErrorKind, Kind, Result, Step, Value};
use bjson_api::Settings;

/// The keys of the wrappers that stand for an object.
const OBJECT_WRAPPERS: [&str; 2] = ["$typed", "$map"];

/// A value in JSON text, which is read with no meaning for wrappers.
#[derive(Clone)]
pub(super) struct Text<'a> {
    reader: Reader<'a>,
    settings: &'a Settings,
}

impl<'a> Text<'a> {
    pub(super) fn new(reader: Reader<'a>, settings: &'a Settings) -> Self {
        Self { reader: reader.for_purpose(Purpose::TEXT), settings }
    }

    /// Refuses an edit that would add a key to a wrapper in order to make the path.
    pub(super) fn check_path(mut self, steps: &[Step]) -> Result<()> {
        for step in steps {
            match self.child(step)? {
                Some(child) => self = child,
                None if matches!(step, Step::Key(_)) && self.wrapped_kind()?.is_some() => {
                    return Err(refusal());
                }
                None => break,
            }
        }
        Ok(())
    }

    /// A patch that must come before `patch`, so that a scalar's wrapper on either side is replaced as a
    /// whole, and not merged. It puts `false` in those places.
    pub(super) fn clearing_for(&self, patch: &Value) -> Result<Option<Value>> {
        let cleared = Some(Value::Bool(false));
        if patch.is_null() || self.reader.kind(self.settings)? != Kind::Object {
            return Ok(None);
        }
        let Value::Object(members) = patch else {
            return Ok(cleared.filter(|_| patch.kind() != Kind::Object));
        };
        let wrapped = self.wrapped_kind()?;
        if members.is_empty() {
            return Ok(cleared.filter(|_| wrapped.is_some_and(|kind| kind != Kind::Object)));
        }
        let mut clearing = Vec::new();
        for (key, member) in members {
            match (self.child(&Step::Key(key.clone()))?, wrapped) {
                (Some(child), _) => {
                    clearing.extend(child.clearing_for(member)?.map(|inner| (key.clone(), inner)));
                }
                (None, Some(Kind::Object)) => return Err(refusal()),
                (None, Some(_)) => return Ok(cleared),
                (None, None) => {}
            }
        }
        Ok((!clearing.is_empty()).then_some(Value::Object(clearing)))
    }

    fn child(&self, step: &Step) -> Result<Option<Self>> {
        let found = self.reader.follow(std::slice::from_ref(step), self.settings)?;
        Ok(found.map(|reader| Self { reader, settings: self.settings }))
    }

    /// If it is a wrapper, the kind of value that it stands for. That is `Object` for any container.
    fn wrapped_kind(&self) -> Result<Option<Kind>> {
        if self.reader.kind(self.settings)? != Kind::Object {
            return Ok(None);
        }
        let typed = Self { reader: self.reader.clone().for_purpose(Purpose::VALUES), ..*self };
        for step in OBJECT_WRAPPERS.map(|key| Step::Key(key.into())) {
            if self.child(&step)?.is_some() && typed.child(&step)?.is_none() {
                return Ok(Some(Kind::Object));
            }
        }
        Ok(Some(typed.reader.kind(self.settings)?).filter(|&kind| kind != Kind::Object))
    }
}

/// Refuses a patch that has code with a null in its scope. In text that scope is merged like any
/// object, which would drop the null.
pub(super) fn check_scopes(patch: &Value) -> Result<()> {
    let mut pending = vec![(patch, false)];
    while let Some((value, is_in_scope)) = pending.pop() {
        match value.untyped() {
            Value::Null if is_in_scope => {
                let cause = "a patch of JSON text would drop the nulls in a $scope; put the code in with set";
                return Err(Error::new(ErrorKind::Mismatch, cause));
            }
            Value::CodeWithScope(code) => pending.push((&code.1, true)),
            Value::Object(members) => {
                pending.extend(members.iter().map(|(_, member)| (member, is_in_scope)))
            }
            _ => {}
        }
    }
    Ok(())
}

fn refusal() -> Error {
    let cause = "the edit would add a key to a wrapper like {\"$date\":…}, which would then lose its type; \
                 name the format: typed-json edits the value that it stands for, and json the object";
    crate::Hint::From.on(Error::new(ErrorKind::Mismatch, cause))
}
