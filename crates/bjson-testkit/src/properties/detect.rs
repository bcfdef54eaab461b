//! Detection only reports a format in which the input is valid, however the input is encoded.
//! A dump displays any input safely.

use super::Run;
use anyhow::{Result, ensure};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use bjson::{Format, Options, TextEncoding};

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let options = Options::new().limits(run.stream_limits());
    run.parts(&[
        &|| check_detected(data, &options, run),
        &|| check_encoded(data, &options, run),
        &|| check_dump(data, &options, run),
    ])
}

fn check_detected(data: &[u8], options: &Options, run: &Run) -> Result<()> {
    let Ok(input) = options.open(data, None) else { return Ok(()) };
    let found = input.format().ok();
    let has_envelope = !input.envelopes().is_empty();
    // An archive or a frame declares its own format, and an input with no documents has no
    // format.
    let is_named = input.envelopes().iter().any(|envelope| !envelope.is_compression());
    let valid = input.validate();
    ensure!(
        is_named
            || valid.as_ref().is_ok_and(|&count| count == 0)
            || found.is_some() == valid.is_ok(),
        "{found:?} is detected, but validation gives {valid:?}"
    );
    ensure!(
        found != Some(Format::Smile) || has_envelope || data.starts_with(b":)\n"),
        "Smile is detected without a header"
    );
    if serde_json::from_slice::<serde_json::Value>(data)
        .is_ok_and(|json| json.is_array() || json.is_object())
    {
        ensure!(found == Some(Format::Json), "JSON is detected as {found:?}");
    }
    run.count(found.iter().count());
    Ok(())
}

fn check_encoded(data: &[u8], options: &Options, run: &Run) -> Result<()> {
    let Ok(input) = options.open(data, None) else { return Ok(()) };
    let found = input.format().ok();
    for encoding in run.among([TextEncoding::Hex, TextEncoding::Base64]) {
        let text = match encoding {
            TextEncoding::Hex => hex::encode_upper(data),
            _ => BASE64_URL_SAFE_NO_PAD.encode(data),
        };
        let encoded = options
            .clone()
            .text_encoding(Some(encoding))
            .open(text.as_bytes(), None)
            .and_then(|input| input.format());
        ensure!(
            encoded.as_ref().ok() == found.as_ref(),
            "as {encoding:?} it is {encoded:?}, not {found:?}"
        );
        // When the raw data is treated as encoded text, the call only has to return.
        let _ = options.clone().text_encoding(Some(encoding)).open(data, None);
    }
    Ok(())
}

fn check_dump(data: &[u8], options: &Options, run: &Run) -> Result<()> {
    let named = Format::ALL.iter().copied().filter(|&format| format != Format::TypedJson);
    for format in run.among(named.map(Some).chain([None])) {
        let mut dump = Vec::new();
        let shown = options.open(data, format).and_then(|input| input.inspect(&mut dump));
        let checked = options.open(data, format).and_then(|input| input.validate());
        ensure!(
            format.is_none() || shown.is_ok() == checked.is_ok(),
            "as {format:?} the dump gives {shown:?}, validation {checked:?}"
        );
        let said = String::from_utf8(dump)?
            + &shown.err().map(|error| error.to_string()).unwrap_or_default();
        ensure!(
            !said.contains(|c: char| c.is_control() && c != '\n'),
            "a control character gets through: {said:?}"
        );
    }
    Ok(())
}
