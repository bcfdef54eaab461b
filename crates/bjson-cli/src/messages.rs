//! The messages printed on standard error, and the exit status.

use bjson::{ErrorKind, Hint, Limit, Loss, Printable, Summary, Warning};
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{env, fmt, process::ExitCode};

/// An error in how the command was called, rather than in the data.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// A failure that has already been reported in full.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the errors are above")
    }
}

impl std::error::Error for Reported {}

pub fn wants_colour(is_terminal: bool) -> bool {
    let is_set = |name: &str| env::var_os(name).is_some_and(|value| !value.is_empty());
    is_terminal && !is_set("NO_COLOR") && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes one line to standard error. A write error is ignored, because there is nowhere to report
/// it.
pub fn say(label: &str, text: impl fmt::Display) {
    let [bold, plain] =
        if wants_colour(io::stderr().is_terminal()) { ["\x1b[1m", "\x1b[0m"] } else { [""; 2] };
    // Standard error is unbuffered, so build the whole line first.
    let line = format!("{bold}{label}:{plain} {}\n", Printable::new(&text.to_string(), usize::MAX));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Prints a note that is useful only to a person, and so only if standard error is a terminal.
pub fn tell_person(text: impl fmt::Display) {
    if io::stderr().is_terminal() {
        say("note", text);
    }
}

/// These record whether `--strict` was given, and whether there has been a warning.
static IS_STRICT: AtomicBool = AtomicBool::new(false);
static HAS_WARNED: AtomicBool = AtomicBool::new(false);

pub fn set_strict(is_strict: bool) {
    IS_STRICT.store(is_strict, Relaxed);
}

/// Returns an error if `--strict` was given and there has been a warning.
pub fn check_strict() -> anyhow::Result<()> {
    anyhow::ensure!(
        !(IS_STRICT.load(Relaxed) && HAS_WARNED.load(Relaxed)),
        "with --strict, a warning is an error, and so is a skipped document or a loss without --lossy"
    );
    Ok(())
}

/// Reports a guess that may be wrong, or something that is valid but probably unintended.
pub fn warn(text: impl fmt::Display) {
    fail_if_strict();
    say("warning", text);
}

/// Reports a document that `--keep-going` skips.
pub fn skip(error: impl fmt::Display) {
    fail_if_strict();
    say("error", error);
}

/// Records that something happened that `--strict` does not allow.
pub fn fail_if_strict() {
    HAS_WARNED.store(true, Relaxed);
}

pub fn warn_of(warnings: &[String]) {
    warnings.iter().for_each(warn);
}

/// Formats a count with its noun, such as `1 document` or `2 documents`.
pub fn count(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Reports an error and returns the exit status for it.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    let of_library = error.downcast_ref::<bjson::Error>().and_then(bjson::Error::io);
    if of_library.or(error.downcast_ref()).is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    } else if !error.is::<Reported>() {
        report(error);
    }
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}

/// Reports an error, along with a flag that may help.
pub fn report(error: &anyhow::Error) {
    let mut causes = Vec::new();
    for cause in error.chain() {
        let Some(ours) = cause.downcast_ref::<bjson::Error>() else {
            causes.push(cause.to_string());
            continue;
        };
        causes.push(match ours.io() {
            // When a system call fails, the position in the input is irrelevant.
            Some(of_system) => of_system.to_string(),
            // The list of names may be too long for the error's `Display` output, which truncates
            // it.
            None if Hint::of(ours) == Some(Hint::Collection) => ours.message().into(),
            None => ours.to_string(),
        });
        break;
    }
    say("error", causes.join(": "));
    if let Some(flag) = error.downcast_ref().and_then(flag) {
        say("hint", flag);
    }
}

/// Reports the losses and warnings in a summary.
pub fn sum_up(summary: &Summary) {
    summary.losses.iter().for_each(|lost| say("lost", lost));
    for warning in &summary.warnings {
        let text = match warning {
            Warning::WrapperReadAsObject => {
                "with --from json, a wrapper like {\"$oid\":…} stays an object, although the target \
                 supports its type; leave out --from, or use --from typed-json, to get the type"
            }
            Warning::ObjectPrintedAsWrapper => {
                "a stored object looks exactly like a wrapper, and would be read back as that \
                 wrapper's type; --to typed-json tells the two apart"
            }
            Warning::LongDecimalPrintedBare => {
                "a decimal is printed in full, but has more digits than the double that it would be read \
                 back as; --to typed-json keeps it a decimal"
            }
            Warning::FractionUnderClass => {
                "JSON does not say whether a fraction under a class name was a double or a decimal, and \
                 Java truncates 19.9 to 19 if it gets the wrong one; print with --to typed-json to keep the types"
            }
            Warning::NewFractionIsDecimal => {
                "a new fraction under a class name became a decimal, and Java truncates 19.9 to 19 if the field \
                 is a double; write {\"$numberDouble\":\"19.9\"} for a double, or {\"$numberDecimal\":\"19.9\"}"
            }
            Warning::NewFractionIsRounded => {
                "a new fraction has more digits than a double can store, and was rounded; write \
                 {\"$numberDecimal\":\"…\"} to keep all of them"
            }
            Warning::EditChangedType => {
                "a value of a type that JSON lacks, like a date, an id or a decimal, was replaced by another type; to keep \
                 the type, write the new value as --plain prints the old one, or as a wrapper"
            }
            // An edit that changes nothing has its own warning.
            Warning::EditMissedOtherShape if summary.changed > 0 => {
                "the edit missed a field, since its path meets an array where it expects an object, or the \
                 reverse; $.a.b needs an object, $.a[*].b needs an array, and $.a..b matches both"
            }
            Warning::PatchReplacedDocument => {
                "the patch replaced a whole document, since a merge patch (RFC 7396) merges only an object \
                 into an object; --split patches each item of an array, and `edit apply` takes a list of edits"
            }
            Warning::NullRowsLeftOut => {
                "rows with no value were left out, because this output is not line-based"
            }
            Warning::ReferenceFromOldRoot => {
                "a reference cannot be expanded, because it forms a cycle or its array is read item by item, so it \
                 is printed with its path in the input and would lead elsewhere if this output were read back; \
                 convert the whole document to keep it"
            }
            Warning::FormulaEscaped => {
                "an apostrophe was put before text that a spreadsheet would run as a formula; \
                 --csv-verbatim leaves such text as it is"
            }
            Warning::MalformedWrapper => {
                "a malformed wrapper stays an ordinary object, like an $oid that is too short, or a $date that has \
                 no offset or is finer than a nanosecond; --from typed-json shows where it is, and --from json keeps all wrappers as objects"
            }
            Warning::NanBecameNull => "NaN was written as null, since SQLite has no NaN",
            Warning::DateNeverEqual => {
                "a test compares a date with something that can never equal it; a date compares with a day \
                 or a time with an offset, like '2024-03-01' or '2024-03-01T09:30:00Z', and a local one \
                 with a time that has no offset"
            }
            Warning::ArrayNeverEqual => {
                "a test compares an array with something that can never equal it; to test its items, write \
                 a filter like @.tags[?@ == 'new']"
            }
            Warning::WrapperKeyInQuery => {
                "a wrapper is seen as its value, and has no member $oid, $date or the like; write, for example: \
                 @._id == '65a1b2c3d4e5f60718293a41'"
            }
            Warning::TextReadAsBinary => {
                "the input is printable text, but was read as a value of a binary format, in which it is \
                 valid; bjson detect names that format, and --from confirms or changes it"
            }
            Warning::AmbiguousFormat => {
                "the input was read as SQLite, but is also valid in a format that reads it differently; \
                 --from specifies the format"
            }
            Warning::AmbiguousRow => {
                "a row could mean two things, as hex() prints the number 3456 just like the blob for 456, and \
                 CSV prints the array [1,2] just like a string; select quote(COLUMN) to tell them apart"
            }
            Warning::DigitsReadAsHex => {
                "the numbers were read as hex; if they are decimal, put [ and ] around them"
            }
            Warning::LineBreakIgnored => {
                "the final line break was ignored, although in this Smile stream it is also a valid \
                 document; --from smile reads it"
            }
            Warning::LineBreakReadAsDocument => {
                "the final byte was read as a Smile document, but it may be a line break that a shell added; \
                 through a pipe and without --from, it is ignored"
            }
            Warning::BlankLinesDropped => {
                "blank lines were dropped, so later documents are on different lines than in the input; \
                 --rows keeps a line for each"
            }
            Warning::RowKeptQuoted => {
                "a string with a line break was printed as JSON despite --raw, to keep its row on one line"
            }
            Warning::CollectionsNotEdited => "these collections are copied unchanged",
            Warning::InternalCollectionsKept => {
                "the output contains collections that edits, --where and --fields skip unless they are \
                 named, and that may contain the same data"
            }
            Warning::MetadataNotEdited => {
                "metadata is not edited, and these parts of it name a key that was changed, so they may \
                 contain its old values"
            }
            Warning::UniqueIndexEdited => {
                "a restore may fail on duplicates, since an edit other than hash changed a field of \
                 these unique indexes"
            }
            _ => continue,
        };
        let subjects: Vec<&str> = summary.subjects(*warning).collect();
        match (summary.times(*warning), unit_of(*warning)) {
            _ if !subjects.is_empty() => warn(format_args!("{text}: {}", subjects.join(", "))),
            (0, _) | (_, None) => warn(text),
            (times, Some(unit)) => warn(format_args!("in {}, {text}", count(times, unit))),
        }
    }
}

/// Returns the unit that a warning counts, or `None` if it is about the input as a whole.
fn unit_of(warning: Warning) -> Option<&'static str> {
    match warning {
        Warning::TextReadAsBinary
        | Warning::AmbiguousFormat
        | Warning::DigitsReadAsHex
        | Warning::LineBreakIgnored
        | Warning::LineBreakReadAsDocument
        | Warning::BlankLinesDropped => None,
        Warning::FormulaEscaped => Some("cell"),
        _ => Some("document"),
    }
}

fn flag(error: &bjson::Error) -> Option<&'static str> {
    Some(match (Hint::of(error), error.kind()) {
        (Some(Hint::Split), _) => {
            "--split reads an array of any size one item at a time; --max-document raises this limit"
        }
        (_, ErrorKind::Loss(Loss::Root)) => {
            "--split turns each item of an array into a document; --lossy allows losses"
        }
        (_, ErrorKind::Loss(Loss::NonFinite)) => {
            "--lossy allows losses; for YDB, --ydb-allow-inf keeps infinities"
        }
        (_, ErrorKind::Loss(_)) => "--lossy allows losses",
        (_, ErrorKind::Limit(Limit::Depth)) => "--max-depth raises this limit",
        (_, ErrorKind::Limit(Limit::Digits)) => "--max-digits raises this limit",
        (_, ErrorKind::Limit(Limit::Document)) => "--max-document raises this limit",
        (_, ErrorKind::Limit(Limit::Expansion)) => "--max-expansion raises this limit",
        (_, ErrorKind::Limit(Limit::QuerySteps)) => "--max-steps raises this limit",
        (hint, _) => match hint? {
            Hint::Lossy => "--lossy replaces invalid text with U+FFFD",
            Hint::From => "--from specifies the format",
            Hint::Hex => "--hex reads it as hex",
            Hint::Base64 => "--base64 reads it as base64",
            Hint::Charset => "--encoding takes a label like windows-1252, gbk or shift_jis",
            Hint::Join => "--join combines them into one array",
            Hint::Collection => {
                "--collection DB.NAME picks one; convert and edit keep all of them with --to archive"
            }
            Hint::Fj2LengthPrefix => {
                "--fj2-length-prefix writes a stream as Dubbo does; --join makes one array"
            }
            Hint::Fj2SymbolTable => "--fj2-symbols takes the table, as a file with a JSON array",
            Hint::SmileHeader => "--smile-no-header reads Smile without a header",
            Hint::Fields => "--fields chooses which fields to keep",
            Hint::YdbAllowInf => "--ydb-allow-inf allows infinities",
            _ => return None,
        },
    })
}
