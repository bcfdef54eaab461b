//! All `unsafe` code agrees with the standard library. Run under AddressSanitizer, this also shows that
//! it stays in bounds.

use super::Run;
use anyhow::{Result, ensure};
use bjson_core::runs::{self, portable};
use bjson_core::scan::Block;
use bjson_core::{Buffer, TextBuffer, Transcoder, text};

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    conversions(data)?;
    for at in 0..data.len().min(64) {
        plain_runs(&data[at..])?;
    }
    quoted_strings(&String::from_utf8_lossy(data))?;
    buffer(data)?;
    text_buffer(data)?;
    run.count(1 + data.len().min(64) + 2 * steps(data).count());
    Ok(())
}

/// Checks that the conversions to text accept exactly the same input as the standard library.
fn conversions(data: &[u8]) -> Result<()> {
    let at = data.first().map_or(0, |&first| usize::from(first) % (data.len() + 2));
    let (leading, rest) = (data.get(..at), data.get(at..).unwrap_or_default());
    let standard = |bytes| std::str::from_utf8(bytes).ok();
    ensure!(text::utf8(data, 0).ok() == standard(data) && text::check(data) == standard(data));
    ensure!(text::into_string(data.into()).ok().as_deref() == standard(data));
    ensure!(text::ascii(data) == standard(data).filter(|text| text.is_ascii()));
    let (len, third) = (leading.map_or(at, |_| at / 2), at / 3);
    let part = data.get(third..third + len).and_then(standard);
    let is_plain = |text: &&str| {
        text.bytes().all(|byte| matches!(byte, b' '..0x80) && byte != b'"' && byte != b'\\')
    };
    ensure!(text::utf8_at(data, third, len).ok() == part);
    ensure!(text::ascii_at(data, third, len) == part.filter(|text| text.is_ascii()));
    ensure!(text::plain_ascii_at(data, third, len) == part.filter(is_plain));
    let run = rest.iter().take_while(|byte| matches!(byte, 1..0x80)).count();
    ensure!(
        text::ascii_until_nul(data, at).map(str::as_bytes)
            == (rest.get(run) == Some(&0)).then(|| &rest[..run])
    );
    let unit_of = |pair: &[u8]| u16::from_le_bytes([pair[0], pair[1]]);
    let expected: String =
        data.chunks_exact(2).map_while(|pair| char::from_u32(unit_of(pair).into())).collect();
    let mut pushed = String::new();
    ensure!(text::push_utf16(&mut pushed, data, unit_of) == 2 * expected.chars().count());
    ensure!(pushed.as_bytes() == expected.as_bytes());
    check_transcoder(data)?;
    Ok(())
}

fn plain_len(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| !matches!(byte, ..b' ' | b'"' | b'\\')).count()
}

fn plain_runs(bytes: &[u8]) -> Result<()> {
    let plain = &bytes[..plain_len(bytes)];
    let ascii = plain.iter().take_while(|byte| byte.is_ascii()).count();
    ensure!(
        [runs::plain_len::<false>(bytes), portable::plain_len::<false>(bytes)] == [plain.len(); 2]
    );
    ensure!([runs::plain_len::<true>(bytes), portable::plain_len::<true>(bytes)] == [ascii; 2]);
    for copy in [runs::copy_plain, portable::copy_plain] {
        // There is no spare capacity that could hide a stray write.
        let mut out = Buffer::from(Vec::with_capacity(bytes.len()));
        ensure!(copy(bytes, &mut out) == plain.len() && *out == *plain);
    }
    Ok(())
}

fn quoted_strings(json: &str) -> Result<()> {
    for at in 0..json.len().min(200) + 2 {
        let expected = json.get(at..).and_then(|rest| rest.strip_prefix('"')).and_then(|rest| {
            let (inside, after) = rest.split_at(plain_len(rest.as_bytes()));
            Some((inside, after.strip_prefix('"')?))
        });
        ensure!(text::quoted(json, at) == expected.map(|(inside, _)| inside));
        if let Some((inside, after)) = text::short_quoted(json, at) {
            ensure!(
                expected
                    .is_some_and(|both| both.0 == inside && both.1.as_bytes().starts_with(after))
            );
        }
    }
    Ok(())
}

/// Splits `data` into steps. Each has a byte that chooses an operation, a number, and up to that many
/// bytes.
fn steps(mut data: &[u8]) -> impl Iterator<Item = (u8, usize, &[u8])> {
    std::iter::from_fn(move || {
        let (&[operation, number], rest) = data.split_first_chunk()?;
        let body;
        (body, data) = rest.split_at(rest.len().min(number.into()));
        Some((operation, number.into(), body))
    })
}

/// Makes the same writes to a [`Buffer`] and to a `Vec`.
fn buffer(data: &[u8]) -> Result<()> {
    let (mut out, mut expected) = (Buffer::from(Vec::with_capacity(data.len() % 200)), Vec::new());
    for (operation, number, body) in steps(data) {
        let (head, head_len) = ([operation; 8], usize::from(operation >> 4));
        let framed = [&head[..head_len.min(8)], body, b"the tail"].concat();
        match operation % 8 {
            0 | 1 => {
                out.put_framed(head, head_len, body, *b"the tail");
                expected.extend(framed);
            }
            2 => {
                let fits = body.len() <= 32 && plain_len(body) == body.len();
                ensure!(
                    out.put_short_unless(head, head_len, body, *b"the tail", Block::special)
                        == fits
                );
                expected.extend(framed.iter().filter(|_| fits));
            }
            3 => {
                out.put_first([operation; 48], number);
                expected.extend(vec![operation; number.min(48)]);
            }
            4 => {
                out.put_with(|_: &mut [u8; 100]| number);
                expected.extend(vec![0; number.min(100)]);
            }
            5 => out.lend().shrink_to_fit(),
            6 => out = out.clone(),
            _ => {
                out.truncate(number);
                expected.truncate(number);
            }
        }
        ensure!(*out == *expected);
    }
    Ok(())
}

/// Makes the same writes to a [`TextBuffer`] and to a `Vec`, and checks that only UTF-8 comes out.
fn text_buffer(data: &[u8]) -> Result<()> {
    let (mut out, mut expected) = (TextBuffer::default(), Vec::new());
    for (operation, number, body) in steps(data).chain([(u8::MAX, 0, &[][..])]) {
        let (text, ascii) = (&*String::from_utf8_lossy(body), operation & 0x7f);
        let framed = [&[ascii], text.as_bytes(), &[ascii]].concat();
        match operation % 10 {
            0 => {
                out.put_framed([operation], text, [operation]);
                expected.extend(framed);
            }
            1 => {
                let fits = out.put_short_unless([operation], text, [operation], Block::special);
                expected.extend(framed.iter().filter(|_| fits));
            }
            2 => expected.extend(&text.as_bytes()[..out.put_plain(text)]),
            3 => {
                out.put_bytes(body, [operation]);
                expected.extend([body, &[ascii]].concat());
            }
            4 => {
                let word = u64::from_le_bytes([operation; 8]);
                out.put_ascii(|room| (0..6).for_each(|_| room.put(word, number)));
                expected.extend(vec![ascii; 6 * number.min(8)]);
            }
            5 => {
                let expected = String::from_utf8(std::mem::take(&mut expected));
                ensure!(out.take().ok() == expected.ok());
            }
            6 => {
                out.truncate(number);
                expected.truncate(number);
            }
            7 => {
                out.put([operation; 2]);
                expected.extend([ascii; 2]);
            }
            8 => {
                out.pop_if(number as u8);
                expected.pop_if(|last| *last == number as u8 & 0x7f);
            }
            _ => {
                out.unchecked().put_slice(body);
                expected.extend(body);
            }
        }
        ensure!(**out == *expected);
    }
    Ok(())
}

/// Checks the vector conversions to UTF-8 against the standard library. The first byte is the length.
fn check_transcoder(data: &[u8]) -> Result<()> {
    let Some((&count, input)) = data.split_first() else { return Ok(()) };
    let count = usize::from(count);
    let is_supported = count <= Transcoder::MAX_CHARS && cfg!(target_endian = "little");
    let character = |pair: &[u8]| char::from_u32(u16::from_le_bytes([pair[0], pair[1]]).into());
    let units = input.get(..2 * count).filter(|_| is_supported);
    let expected: Option<String> = units.and_then(|units| units.chunks(2).map(character).collect());
    ensure!(Transcoder::default().utf16_le(input, 2 * count) == expected.as_deref());
    if let Some(text) = input.get(..count) {
        let expected: String = text.iter().copied().map(char::from).collect();
        ensure!(Transcoder::default().latin1(text) == is_supported.then_some(&*expected));
    }
    Ok(())
}
