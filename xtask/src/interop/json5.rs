//! Generates JSON5 text in every syntax that SQLite accepts, and paths that often match
//! something in it.

use super::generate::{Generator, pick};

const SPACES: [&str; 12] = [
    "",
    "",
    "",
    "",
    "",
    " ",
    "\n  ",
    "\r\n\t",
    "/* c */",
    "// c\n",
    "\u{a0}\u{2028}",
    "\u{b}\u{feff}",
];
const KEYS: [&str; 12] = [
    "a",
    "\"a\"",
    "'b'",
    "\"\\u0061\"",
    "b",
    "\"\"",
    "\"b c\"",
    "é$_1",
    "\\u0062",
    "null",
    "\"q\\\"\"",
    "'\\x62'",
];
const PIECES: [&str; 16] = [
    "\\n",
    "\\\\",
    "\\/",
    "\\\"",
    "\\'",
    "\\u00E9",
    "\\ud83d\\ude00",
    "\\udc00",
    "\\x41",
    "\\v",
    "\\0 ",
    "\\\n",
    "\\\r\n",
    "\t",
    "é",
    "xyz",
];
const WORDS: [&str; 16] = [
    "null", "true", "false", "NaN", "qnan", "Infinity", "-inf", "+1", "-0", ".5", "-5.", "5.e3",
    "1E+2", "1.500", "-0x0", "+0X1f",
];
const STEPS: [&str; 14] = [
    ".a",
    ".a",
    ".b",
    ".b",
    ".\"b c\"",
    ".\"\"",
    ".\"\\u0061\"",
    ".\"q\\\"\"",
    ".new",
    "[0]",
    "[0]",
    "[1]",
    "[#]",
    "[#-1]",
];

impl Generator<'_> {
    pub fn json5(&mut self, depth: u32) -> String {
        let count = self.random.usize(..4);
        let text = match self.random.u8(..10) {
            0..2 if depth > 0 => format!("[{}]", self.list(count, |this| this.json5(depth - 1))),
            2..6 if depth > 0 => format!(
                "{{{}}}",
                self.list(count, |this| format!(
                    "{}:{}",
                    pick(this.random, &KEYS),
                    this.json5(depth - 1)
                ))
            ),
            _ => match self.random.u8(..7) {
                0 => pick(self.random, &WORDS).into(),
                1 => self.integer().to_string(),
                2 => format!("{:?}", self.double()),
                3 => format!("0x{:x}", self.random.u128(..) >> self.random.u8(..128)),
                4 => bjson::Value::from(self.text()).to_string(),
                _ => {
                    let body: String = (0..count).map(|_| pick(self.random, &PIECES)).collect();
                    format!("{0}{body}{0}", pick(self.random, &['"', '"', '\'']))
                }
            },
        };
        [pick(self.random, &SPACES), &text, pick(self.random, &SPACES)].concat()
    }

    fn list(&mut self, count: usize, mut one: impl FnMut(&mut Self) -> String) -> String {
        (0..count).map(|_| one(self)).collect::<Vec<_>>().join(",")
            + if count > 0 && self.one_in(8) { "," } else { "" }
    }

    pub fn path(&mut self) -> String {
        (0..self.random.usize(..4))
            .fold("$".into(), |path: String, _| path + pick(self.random, &STEPS))
    }
}
