//! Writes a frame as bytes.

use super::frame::{Frame, Outcome, Request, Response, kind, status};
use super::header::{HEADER_LEN, Header, NAME};
use super::{descriptors, part::Part};
use crate::{prefix::has_prefix, put, wire::*};
use alloc::{borrow::Cow, format, vec::Vec};
use bjson_core::{Buffer, Error, ErrorKind, Result};

impl Frame<'_> {
    /// Returns the encoded frame.
    ///
    /// # Errors
    /// As for [`append`](Self::append).
    pub fn to_vec(&self) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.append(&mut out)?;
        Ok(out)
    }

    /// Appends the encoded frame to `out`.
    ///
    /// # Errors
    /// If a request does not have one argument for each of its types, or a type is not a
    /// valid JVM parameter descriptor; if an [`Outcome::Error`] has the status OK or has
    /// attachments; if a [`Part`] starts with a length prefix; or if the body reaches 2 GiB.
    /// On error, `out` is left unchanged.
    pub fn append(&self, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        let mut buffer = Buffer::from(core::mem::take(out));
        let written = self.write(&mut buffer);
        if written.is_err() {
            buffer.truncate(start);
        }
        *out = core::mem::take(buffer.lend());
        written.map_err(|error| error.in_format(NAME))
    }

    fn write(&self, out: &mut Buffer) -> Result<()> {
        let start = out.end();
        out.put([0; HEADER_LEN]);
        let mut header = Header::new(self.id());
        match self {
            Self::Request(request) => {
                header.is_request = true;
                header.is_two_way = request.is_two_way;
                put_request(out, request)?;
            }
            Self::Response(response) => {
                header.status = response.status();
                put_response(out, response)?;
            }
            Self::Event(event) => {
                header.is_event = true;
                header.is_request = event.is_request;
                header.is_two_way = event.is_two_way;
                header.status = if event.is_request { 0 } else { status::OK };
                put_part(out, event.data.bytes())?;
            }
        }
        header.body_len = out.end() - start - HEADER_LEN;
        out.patch(start, header.to_bytes()?);
        Ok(())
    }
}

fn mismatch(cause: impl Into<Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

fn put_request(out: &mut Buffer, request: &Request<'_>) -> Result<()> {
    let Request { protocol, service, version, method, types, arguments, attachments, .. } = request;
    if descriptors::count(types) != Some(arguments.len()) {
        let count = arguments.len();
        return Err(mismatch(format!(
            "{types:?} are not the JVM descriptors of {count} arguments"
        )));
    }
    if let Some(fault) = request.fault {
        return Err(mismatch(format!("{types:?} are not JVM descriptors of parameters: {fault}")));
    }
    for text in [Some(protocol), Some(service), version.as_ref(), Some(method), Some(types)] {
        let start = out.end();
        out.put([0; PREFIX]);
        match text {
            Some(text) => put::string(out, text)?,
            None => out.push(NULL),
        }
        let len = put::checked_len(out.end() - start - PREFIX)?;
        out.patch(start, len.to_be_bytes());
    }
    arguments.iter().chain([attachments]).try_for_each(|part| put_part(out, part.bytes()))
}

fn put_response(out: &mut Buffer, response: &Response<'_>) -> Result<()> {
    let attachments = response.attachments.as_ref();
    let (kind, result) = match &response.outcome {
        Outcome::Value(value) if *value == Part::NULL => (kind::NULL, None),
        Outcome::Value(value) => (kind::VALUE, Some(value)),
        Outcome::Exception(exception) => (kind::EXCEPTION, Some(exception)),
        Outcome::Error(status::OK, _) => {
            return Err(mismatch("an error cannot have the status OK"));
        }
        Outcome::Error(..) if attachments.is_some() => {
            return Err(mismatch("an error cannot have attachments"));
        }
        Outcome::Error(_, text) => return put_part(out, text.bytes()),
    };
    let kind = if attachments.is_some() { kind + kind::WITH_ATTACHMENTS } else { kind };
    put_part(out, &[INT8, kind as u8])?;
    result.into_iter().chain(attachments).try_for_each(|part| put_part(out, part.bytes()))
}

fn put_part(out: &mut Buffer, document: &[u8]) -> Result<()> {
    // Java would read the first byte of the length as the whole value, which is usually 0.
    if has_prefix(document) {
        return Err(mismatch(
            "a part starts with a length, but the frame adds its own; \
             make it with Part::serialize, or with Options::dubbo().length_prefix(false)",
        ));
    }
    out.put(put::checked_len(document.len())?.to_be_bytes());
    out.put_slice(document);
    Ok(())
}
