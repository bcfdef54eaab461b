//! A list of rules is either rejected, or has the same effect in one pass as its rules
//! have one after another.

use super::Run;
use crate::{FORMATS, Switches};
use anyhow::{Result, ensure};
use bjson::{Edit, EditCount, Format, HashKey, Limits, Operation, Options, Warning};
use std::collections::BTreeSet;

const DOCUMENT: &str =
    r#"{"a":[{"b":"x","c":1},{"b":null,"c":2.5},[true]],"b":"y","c":{"a":{"b":"z"}}}"#;

/// The input is the text of the rules.
pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    run.count(std::str::from_utf8(data).map_or(Ok(0), |rules| compare(rules, run))?);
    Ok(())
}

/// Returns the number of formats in which the rules were applied and compared.
pub fn compare_rules(rules: &str) -> Result<usize> {
    compare(rules, &Run::of_all_cases())
}

fn compare(rules: &str, run: &Run) -> Result<usize> {
    let limits = Limits::new().with_expansion(1 << 16).with_digits(400);
    let options = Switches { limits, ..Switches::default() }.bjson();
    let Ok(edits) = Edit::parse_rules_with_key(rules, &HashKey::new(b"a secret")?, &options) else {
        return Ok(0);
    };
    let document = options.decode(DOCUMENT.as_bytes(), Format::Json)?;
    let mut compared = 0;
    for format in run.among(FORMATS.into_iter().chain([Format::Json])) {
        let stored = options.encode(&document, format)?;
        let at_once = Edited::new(stored.clone()).then(format, &edits, &options).ok();
        let in_turn = edits
            .chunks(1)
            .try_fold(Edited::new(stored), |earlier, edit| earlier.then(format, edit, &options))
            .ok();
        ensure!(at_once == in_turn, "{format}: {at_once:?} at once, but {in_turn:?} in turn");
        if let Some(Edited { bytes, .. }) = at_once {
            options.open(&bytes[..], Some(format))?.validate()?;
            compared += 1;
        }
    }
    Ok(compared)
}

/// A document, and everything that was reported about the edits that led to it.
#[derive(Debug, PartialEq)]
struct Edited {
    bytes: Vec<u8>,
    counts: Vec<EditCount>,
    warnings: BTreeSet<Warning>,
}

impl Edited {
    fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, counts: Vec::new(), warnings: BTreeSet::new() }
    }

    fn then(mut self, format: Format, edits: &[Edit], options: &Options) -> Result<Self> {
        let mut bytes = Vec::new();
        let mut input = options.open(&self.bytes[..], Some(format))?;
        let mut output = input.output_alike(&mut bytes)?;
        input.run(&Operation::edits(edits.to_vec()), &mut output)?;
        let summary = output.finish()?;
        self.counts.extend(summary.edits);
        self.warnings.extend(summary.warnings);
        Ok(Self { bytes, ..self })
    }
}

/// Returns every pair from a set of sample rules.
pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    const RULES: [&str; 22] = [
        r#"{"op":"remove","path":"$.a[*].c"}"#,
        r#"{"op":"remove","path":"$.a[*]"}"#,
        r#"{"op":"remove","path":"$..a"}"#,
        r#"{"op":"remove","path":"$..a.b"}"#,
        r#"{"op":"remove","path":"$.a[*][*]"}"#,
        r#"{"op":"hash","path":"$.a[*].b"}"#,
        r#"{"op":"hash","path":"$.c.a.b"}"#,
        r#"{"op":"set","path":"$..c","value":"new"}"#,
        r#"{"op":"set","path":"$[*].a","value":1.5}"#,
        r#"{"op":"set","path":"$.c[*].b","value":"z"}"#,
        r#"{"op":"replace","path":"$..absent","value":false}"#,
        r#"{"op":"set","path":"$..b","value":null}"#,
        r#"{"op":"set","path":"$.d.e","value":[1,{"b":"w"}]}"#,
        r#"{"op":"insert","path":"$.a[#]","value":7}"#,
        r#"{"op":"replace","path":"$.a[*].c","value":3,"where":"@.b == 'y'"}"#,
        r#"{"op":"remove","path":"$.a[?@.c > 1]"}"#,
        r#"{"op":"remove","path":"$.a[0:2].b"}"#,
        r#"{"op":"rename","path":"$..c","to":"e"}"#,
        r#"{"op":"rename","path":"$.b","to":"c"}"#,
        r#"{"op":"hash","path":"$..b"}"#,
        r#"{"op":"patch","value":{"c":{"a":null},"b":{"$numberLong":"5"}}}"#,
        r#"{op:'set',path:"$['a'][-1]",value:0.1}"#,
    ];
    let pairs = RULES.iter().flat_map(|first| RULES.map(|second| format!("[{first},{second}]")));
    Ok(pairs.map(String::into_bytes).collect())
}
