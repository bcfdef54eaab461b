//! Converts a whole frame to a single document.

use super::frame::{Frame, Outcome, Request, Response};
use super::{header::NAME, part::Part};
use crate::scanner::{BadText, Scanner};
use crate::{put, skim, wire::*};
use alloc::{format, vec::Vec};
use bjson_core::{Budget, Buffer, Cursor, Limits, Result};
use bjson_sharing::reference::{HOLDER, PREVIOUS};

/// The replacement for a path that has no target within its part but would have one in the whole
/// document. Java reads it as null.
const NOWHERE: &str = ".";

/// Turns exactly one frame into one JSONB document, with no length prefix, for printing, searching or
/// converting it.
///
/// | frame | members |
/// | --- | --- |
/// | request | `id`, `service`, `version`, `method`, `types`, `arguments`, `attachments` |
/// | response | `id`, `status`, one of `value`, `exception` and `error`, and `attachments`, which may be empty |
/// | event | `id`, `event` |
///
/// The parts keep their bytes, except that each reference path is rewritten to start at the new
/// root, so that it still refers to the same value. For example, `$.home` in the first argument
/// becomes `$.arguments[0].home`.
///
/// # Errors
/// As for [`Frame::parse`].
pub fn to_document(frame: &[u8], limits: &Limits) -> Result<Vec<u8>> {
    let mut out = Buffer::from(Vec::with_capacity(frame.len() + 128));
    put_frame(&mut out, &Frame::parse(frame, limits)?).map_err(|error| error.in_format(NAME))?;
    Ok(core::mem::take(out.lend()))
}

fn put_frame(out: &mut Buffer, frame: &Frame<'_>) -> Result<()> {
    out.push(OBJECT);
    put::string(out, "id")?;
    put::int64(out, frame.id());
    match frame {
        Frame::Request(request) => put_request(out, request)?,
        Frame::Response(response) => put_response(out, response)?,
        Frame::Event(event) => put_member(out, "event", &event.data)?,
    }
    out.push(OBJECT_END);
    Ok(())
}

fn put_request(out: &mut Buffer, request: &Request<'_>) -> Result<()> {
    for (key, text) in [
        ("service", Some(&request.service)),
        ("version", request.version.as_ref()),
        ("method", Some(&request.method)),
        ("types", Some(&request.types)),
    ] {
        put::string(out, key)?;
        match text {
            Some(text) => put::string(out, text)?,
            None => out.push(NULL),
        }
    }
    put::string(out, "arguments")?;
    put::array(out, request.arguments.len())?;
    for (index, argument) in request.arguments.iter().enumerate() {
        put_part(out, argument, &format!("$.arguments[{index}]"))?;
    }
    put_member(out, "attachments", &request.attachments)
}

fn put_response(out: &mut Buffer, response: &Response<'_>) -> Result<()> {
    put::string(out, "status")?;
    put::int32(out, response.status().into());
    match &response.outcome {
        Outcome::Value(value) => put_member(out, "value", value)?,
        Outcome::Exception(exception) => put_member(out, "exception", exception)?,
        Outcome::Error(_, text) => put_member(out, "error", text)?,
    }
    put_member(out, "attachments", response.attachments.as_ref().unwrap_or(&Part::EMPTY_MAP))
}

fn put_member(out: &mut Buffer, key: &str, part: &Part<'_>) -> Result<()> {
    put::string(out, key)?;
    put_part(out, part, &format!("$.{key}"))
}

/// Copies a part whose path in the document is `root`, and rewrites its references.
///
/// Its symbols do not need to change. The part has been checked to define each symbol before using
/// it, and a new definition replaces any from an earlier part.
fn put_part(out: &mut Buffer, part: &Part<'_>, root: &str) -> Result<()> {
    let bytes = part.bytes();
    let mut scanner = Scanner::new(Cursor::new(bytes), Budget::UNLIMITED, BadText::Repair, None);
    let mut copied = 0;
    let mut is_in_container = false;
    let mut has_previous = false;
    while let Some(tag) = scanner.cursor.peek() {
        if tag != REFERENCE {
            is_in_container |= skim::token(&mut scanner)? != skim::Token::Class;
            continue;
        }
        scanner.cursor.at += 1;
        out.put_slice(&bytes[copied..scanner.cursor.at]);
        let path = scanner.name()?;
        match path.strip_prefix('$') {
            Some(steps) => put::string(out, &format!("{root}{steps}"))?,
            None if (*path == *HOLDER && !is_in_container)
                || (*path == *PREVIOUS && !has_previous) =>
            {
                put::string(out, NOWHERE)?;
            }
            None => put::string(out, &path)?,
        }
        copied = scanner.cursor.at;
        has_previous = true;
    }
    out.put_slice(&bytes[copied..]);
    Ok(())
}
