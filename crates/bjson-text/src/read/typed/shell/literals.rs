//! JavaScript's integers, strings and regular expressions, where they differ from JSON5.

use super::word;
use crate::read::ends::{Enclosed, End, Grammar};
use crate::read::typed::tokens::Tokens;
use crate::string;
use alloc::string::{String, ToString};
use bjson_core::{Error, Rare, Result};
use bjson_types::ScalarRef;

/// The maximum number of digits in a double that is printed as an integer.
const MAX_DOUBLE_DIGITS: usize = 309;

/// Parses an integer in any radix, if the JSON5 lexer would reject it or give it a different type.
///
/// The shell prints every 64-bit integer as `Long(…)`, so a bare integer beyond 32 bits is a
/// double. This applies only if the integer is that double's shortest representation. Any other
/// integer was not printed from a double, and converting it would change its value.
pub(super) fn integer(word: &str) -> Option<ScalarRef<'static>> {
    let is_negative = word.starts_with('-');
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    let radix = match digits.as_bytes() {
        [b'0'] => return is_negative.then_some(ScalarRef::F64(-0.0)),
        [b'0', b'x' | b'X', b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] => 16,
        [b'0', b'o' | b'O', b'0'..=b'9', ..] => 8,
        [b'0', b'b' | b'B', b'0'..=b'9', ..] => 2,
        [b'1'..=b'9', ..] if (10..=MAX_DOUBLE_DIGITS).contains(&digits.len()) => {
            let is_integer = digits.bytes().all(|byte| byte.is_ascii_digit());
            return shortest_double(word).filter(|_| is_integer && word.parse::<i32>().is_err());
        }
        _ => return None,
    };
    let size = i64::from_str_radix(&digits[2..], radix).ok()?;
    let value = if is_negative { -size } else { size };
    Some(match i32::try_from(value) {
        Ok(small) => ScalarRef::I32(small),
        Err(_) => shortest_double(&value.to_string()).unwrap_or(ScalarRef::I64(value)),
    })
}

fn shortest_double(integer: &str) -> Option<ScalarRef<'static>> {
    let double: f64 = integer.parse().ok()?;
    (double.to_string() == integer.trim_start_matches('+')).then_some(ScalarRef::F64(double))
}

/// Unescapes `raw` and appends it to `out`. Returns false if U+FFFD replaced a lone surrogate. On
/// failure, the error is the offset of the malformed escape.
fn unescape(raw: &str, out: &mut String) -> Result<bool, usize> {
    let mut is_intact = true;
    // `start..at` is the part that is known to contain only JSON5 escapes.
    let (mut start, mut at) = (0, 0);
    while let Some(found) = raw[at..].find('\\') {
        at += found;
        if let Some((len, _)) = string::escape_at(raw.as_bytes(), at) {
            at += len;
            continue;
        }
        let (meaning, len) = other_escape(&raw[at + 1..]).ok_or(at)?;
        is_intact &= string::unescape(&raw[start..at], out);
        out.push(meaning);
        at += 1 + len;
        start = at;
    }
    Ok(string::unescape(&raw[start..], out) && is_intact)
}

/// Decodes the text after a backslash, which is `u{…}` or a character that represents itself.
/// Returns the character and the length of the text.
fn other_escape(text: &str) -> Option<(char, usize)> {
    if let Some(rest) = text.strip_prefix("u{") {
        let digits = &rest[..rest.bytes().take_while(u8::is_ascii_hexdigit).count()];
        let meaning = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        return rest[digits.len()..]
            .starts_with('}')
            .then_some((meaning, "u{}".len() + digits.len()));
    }
    let first = text.chars().next().filter(|first| !matches!(first, 'u' | 'x' | '0'..='9'))?;
    Some((first, first.len_utf8()))
}

impl<'a, 'de: 'a> Tokens<'_, 'a, 'de> {
    pub(super) fn take_word(&mut self) -> &'de str {
        self.lexer.space();
        let word = word(self.lexer.rest_text());
        self.lexer.at += word.len();
        word
    }

    pub(super) fn is_at_shell_string(&mut self) -> bool {
        self.lexer.space();
        matches!(
            Enclosed::opened_by(self.lexer.rest(), Grammar::Shell),
            Some((Enclosed::String(_), _))
        )
    }

    /// Reads the string or pattern that starts at the cursor, and returns the text between its delimiters.
    fn enclosed(&mut self, what: &str) -> Result<&'de str> {
        let text = self.lexer.rest_text();
        let end = Enclosed::opened_by(text.as_bytes(), Grammar::Shell)
            .filter(|(enclosed, _)| !enclosed.is_comment())
            .map(|(mut enclosed, start)| enclosed.end(text.as_bytes(), start, true));
        match end {
            Some(End::Found(end)) => {
                self.lexer.at += end;
                Ok(&text[1..end - 1])
            }
            Some(End::Broken(_)) => {
                let cause = alloc::format!("{what} does not end on its line");
                Err(self.lexer.locate(Error::invalid(self.lexer.at, cause)))
            }
            Some(End::Pending(_)) | None => {
                self.lexer.at += text.len();
                let what = if end.is_some() { what } else { "a comment" };
                Err(self.lexer.expected(&alloc::format!("the end of {what}")))
            }
        }
    }

    /// Reads strings joined with `+`, which is how the shell prints multi-line text. The second
    /// result is false if U+FFFD replaced a lone surrogate.
    pub(super) fn shell_string(&mut self) -> Result<(&'a str, bool)> {
        let text = self.new_string().ok_or_else(|| self.lexer.expected("fewer strings"))?;
        let mut is_intact = true;
        loop {
            let start = self.lexer.at + 1;
            let raw = self.enclosed("a string")?;
            let error_at = |at: usize, cause| self.lexer.locate(Error::invalid(start + at, cause));
            if let Some(at) = raw.find('\0') {
                return Err(error_at(at, "a NUL in a string must be escaped"));
            }
            is_intact &=
                unescape(raw, text).map_err(|at| error_at(at, "this escape is malformed"))?;
            let end = self.lexer.at;
            if self.eat(b'+').is_none() || !self.is_at_shell_string() {
                self.lexer.at = end;
                return Ok((text, is_intact));
            }
        }
    }

    /// Reads `/pattern/flags`. The pattern is kept exactly as written.
    pub(super) fn regex_literal(&mut self) -> Result<Rare<'a>> {
        let pattern = self.enclosed("a regular expression")?;
        let rest = self.lexer.rest_text();
        let flags = &rest[..rest.bytes().take_while(u8::is_ascii_lowercase).count()];
        let options = self.regex_options(flags);
        let options = options.ok_or_else(|| self.lexer.expected("flags like i, m, s, u or x"))?;
        self.lexer.at += flags.len();
        Ok(Rare::Regex(pattern, options))
    }

    /// Converts JavaScript's flags to BSON's options. mongosh prints the option `s` as `g`, and
    /// stores `g` as `s`. It stores nothing for `d` and `y`, which affect how a search runs rather
    /// than what the pattern means.
    pub(super) fn regex_options(&mut self, flags: &str) -> Option<&'a str> {
        const OPTIONS: &str = "ilmsux";
        flags.chars().all(|flag| OPTIONS.contains(flag) || "dgy".contains(flag)).then_some(())?;
        let is_set =
            |&option: &char| flags.contains(option) || option == 's' && flags.contains('g');
        let options = self.new_string()?;
        options.extend(OPTIONS.chars().filter(is_set));
        Some(options)
    }

    /// Returns the pattern of `RegExp(text)`. JavaScript escapes it so that it could appear between slashes.
    pub(super) fn regex_source(&mut self, text: &str) -> Option<&'a str> {
        let source = self.new_string()?;
        let (mut is_escaped, mut in_class) = (false, false);
        for next in if text.is_empty() { "(?:)" } else { text }.chars() {
            let escape = match next {
                '/' if !in_class => "/",
                '\n' => "n",
                '\r' => "r",
                '\u{2028}' => "u2028",
                '\u{2029}' => "u2029",
                _ => "",
            };
            if escape.is_empty() {
                source.push(next);
            } else {
                source.extend([if is_escaped { "" } else { "\\" }, escape]);
            }
            if !is_escaped && matches!(next, '[' | ']') {
                in_class = next == '[';
            }
            is_escaped = next == '\\' && !is_escaped;
        }
        Some(source)
    }
}
