//! Pretty-printing.

/// Indents compact JSON and passes the result to `write` in pieces. Each value goes on its own
/// line, with `indent` spaces per level. Empty containers stay on one line.
///
/// # Errors
/// Returns any error from `write`.
pub fn pretty<E>(
    json: &str,
    indent: usize,
    mut write: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    const SPACES: &str = "                                                                ";
    let bytes = json.as_bytes();
    let mut depth = 0usize;
    let mut written = 0;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        let line_end = match byte {
            b'"' => {
                at = string_end(bytes, at);
                continue;
            }
            b':' => {
                write(&json[written..at])?;
                write(" ")?;
                written = at;
                continue;
            }
            b'[' | b'{' if matches!(bytes.get(at), Some(b']' | b'}')) => {
                at += 1;
                continue;
            }
            b'[' | b'{' => {
                depth += 1;
                at
            }
            b']' | b'}' => {
                depth = depth.saturating_sub(1);
                at - 1
            }
            b',' => at,
            _ => continue,
        };
        write(&json[written..line_end])?;
        write("\n")?;
        for done in (0..depth * indent).step_by(SPACES.len()) {
            write(&SPACES[..SPACES.len().min(depth * indent - done)])?;
        }
        written = line_end;
    }
    write(&json[written..])
}

/// Returns the offset after the closing quote of the string that contains `at`.
fn string_end(bytes: &[u8], mut at: usize) -> usize {
    while let Some(found) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        at += found + 1;
        if bytes[at - 1] == b'"' {
            return at;
        }
        at += 1;
    }
    bytes.len()
}
