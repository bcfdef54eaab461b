//! Builds the list of edits from the arguments of `edit`, and reports on each edit at the end.

use crate::args::Cli;
use crate::args::edit::{self as args, Editing};
use crate::files;
use crate::messages::{self, Usage, count, say, warn};
use anyhow::{Context, Result, ensure};
use bjson::{Charset, Edit, Format, HashKey, Options, Step, Summary};
use std::path::Path;

/// Returns the edits that the arguments request, after checking them.
pub fn edits(cli: &Cli, arguments: &Editing, options: &Options) -> Result<Vec<Edit>> {
    let rules =
        if let args::Edit::Apply { rules, .. } = &arguments.edit { Some(&**rules) } else { None };
    for path in [arguments.key_file.as_deref(), rules].into_iter().flatten() {
        ensure!(
            !files::replaces(arguments.output.path(), Some(path)),
            Usage(format!("the output would replace {}, which the edit needs", path.display()))
        );
    }
    let key = arguments.key_file.as_deref().map(read_key).transpose()?;
    let edit = match &arguments.edit {
        args::Edit::Set(to) => Edit::set_each(to.at.places.clone(), &to.value.json),
        args::Edit::Insert { path, value } => Edit::insert(path.clone(), &value.json),
        args::Edit::Replace(to) => Edit::replace_each(to.at.places.clone(), &to.value.json),
        args::Edit::Remove { at, .. } => Edit::remove_each(at.places.clone()),
        args::Edit::Rename { at, key, .. } => Edit::rename(at.places.clone(), key),
        args::Edit::Patch { json, .. } => Edit::patch(json),
        args::Edit::Hash { at, .. } => {
            let key = key.ok_or_else(|| {
                Usage("hash needs --key-file FILE, a file that contains a secret key".into())
            })?;
            Edit::hash(at.places.clone(), key)
        }
        args::Edit::Apply { rules, .. } => {
            let unusable = || Usage(format!("cannot use the rules in {}", rules.display()));
            return Ok(finish(
                read_rules(rules, key.as_ref(), cli.input.encoding, options)
                    .with_context(unusable)?,
                arguments,
            ));
        }
    };
    let malformed = || Usage("the JSON argument is malformed (a string needs its quotes)".into());
    edit.check(options).with_context(malformed)?;
    Ok(finish(vec![edit], arguments))
}

/// Warns about edits that are valid but probably unintended, and applies the options that all edits
/// share.
fn finish(edits: Vec<Edit>, arguments: &Editing) -> Vec<Edit> {
    for edit in &edits {
        if edit.places().path().is_some_and(|path| path.steps().contains(&Step::Key("*".into()))) {
            warn("the step .* means the key *; write [*] for every item or member");
        }
        edit.places().query().iter().for_each(|query| messages::warn_of(query.warnings()));
        edit.filter().iter().for_each(|filter| messages::warn_of(filter.warnings()));
    }
    edits.into_iter().map(|edit| edit.as_written(arguments.as_written)).collect()
}

fn read_key(path: &Path) -> Result<HashKey> {
    let bytes = std::fs::read(path).with_context(files::cannot_open(path))?;
    HashKey::new(&bytes)
        .with_context(|| Usage(format!("cannot use {} for --key-file", path.display())))
}

fn read_rules(
    path: &Path,
    key: Option<&HashKey>,
    charset: Option<Charset>,
    options: &Options,
) -> Result<Vec<Edit>> {
    ensure!(
        path.exists() || !path.to_string_lossy().trim_start().starts_with(['[', '{']),
        "RULES must be a file name; save this text in a file and pass its name"
    );
    // The rules may be in any encoding that is supported for the input.
    let json = Options::new().single(true).charset(charset).convert(
        &std::fs::read(path)?,
        Format::Json5,
        Format::Json,
    )?;
    let json = std::str::from_utf8(&json)?;
    Ok(match key {
        Some(key) => Edit::parse_rules_with_key(json, key, options)?,
        None => Edit::parse_rules(json, options)?,
    })
}

/// Reports how many values each rule changed, and warns about each rule that matched nothing.
pub fn report_rules(edits: &[Edit], summary: &Summary) {
    let rules = || (1..).zip(edits).zip(&summary.edits);
    let name =
        |number: usize, edit: &Edit| format!("rule {number} ({} {})", edit.name(), edit.places());
    for ((number, edit), done) in rules() {
        say(
            "note",
            format_args!("{} changed {}", name(number, edit), count(done.changed, "value")),
        );
    }
    for ((number, edit), done) in rules() {
        let place =
            edit.collection().map(|name| format!(" in the collection {name}")).unwrap_or_default();
        if done.matched == 0 {
            warn(format_args!("{} matched nothing{place}", name(number, edit)));
        } else if edit.name() == "set" && done.created == done.matched {
            warn(format_args!(
                "{} matched no existing value{place}, and only added new ones; if that is what you \
                 want, set \"op\" to \"insert\"",
                name(number, edit)
            ));
        }
    }
}

/// Reports the result of a single edit.
pub fn report_edit(cli: &Cli, arguments: &Editing, edit: &Edit, summary: &Summary) {
    let documents = count(summary.written, "document");
    if summary.changed > 0 {
        return messages::tell_person(format_args!("changed {} of {documents}", summary.changed));
    } else if summary.written == 0 {
        return warn("the input has no documents to edit");
    }
    let is_wrapper_key = |step: &Step| matches!(step, Step::Key(key) if key.starts_with('$'));
    let why = if summary.edits.iter().any(|done| done.matched > 0) {
        "the values were already as requested"
    } else if arguments.filter.is_some() {
        "--where chose no document that has the path"
    } else if edit
        .places()
        .path()
        .is_some_and(|path| path.steps().last().is_some_and(is_wrapper_key))
    {
        "it found nothing to change; a wrapper like {\"$oid\":…} is one value, so end the path before its key"
    } else if summary.documents == 1 && !cli.input.split {
        "it found nothing to change; a path through an array needs [*], and --split edits each item of a root array"
    } else {
        "it found nothing to change; a path through an array needs [*], as in $.users[*].name"
    };
    warn(format_args!("the edit changed nothing in {documents}, since {why}"));
}
