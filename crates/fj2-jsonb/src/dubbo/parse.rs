//! Parses a frame from bytes.

use super::frame::{Event, Frame, Outcome, Request, Response, kind, status};
use super::header::{FASTJSON2, HEADER_LEN, HESSIAN2, Header, NAME, frame_len};
use super::{descriptors, hessian, part::Part};
use crate::{Options, read::Reader, wire::*};
use alloc::{string::String, vec::Vec};
use bjson_core::{Cursor, Error, Limits, Result, Source, Step};

impl<'a> Frame<'a> {
    /// Reads exactly one frame. Its parts borrow from `bytes`.
    ///
    /// Each part is checked to be one well-formed document, except that invalid text in a
    /// string is only reported when that string is read.
    ///
    /// An error or an event may also be in Hessian 2, as a Dubbo 3.3 provider sends them. Its string
    /// or null becomes a part like any other.
    ///
    /// # Errors
    /// If the bytes are malformed or exceed a limit, or the body uses another
    /// serialization. Error offsets are relative to the start of the frame.
    pub fn parse(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        parse(bytes, limits).map_err(|error| error.in_format(NAME))
    }
}

fn parse<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Frame<'a>> {
    match frame_len(bytes, limits)?.unwrap_or(HEADER_LEN) {
        len if len > bytes.len() => return Err(Error::truncated(0, len, bytes.len())),
        len if len < bytes.len() => return Err(Error::trailing(len)),
        _ => {}
    }
    let header = Header::parse(bytes)?;
    let cursor = Cursor { bytes, at: HEADER_LEN };
    let mut body = Body { cursor, options: Options::new().limits(*limits) };
    let Header { id, is_request, is_two_way, .. } = header;
    let frame = if !is_request && header.status != status::OK {
        Frame::Response(Response::new(
            id,
            Outcome::Error(header.status, body.only_part(header, "error")?),
        ))
    } else if header.is_event {
        Frame::Event(Event { id, is_request, is_two_way, data: body.only_part(header, "event")? })
    } else if header.serialization != FASTJSON2 {
        return Err(header.other_serialization());
    } else if is_request {
        Frame::Request(body.request(header)?)
    } else {
        Frame::Response(body.response(id)?)
    };
    if !body.cursor.rest().is_empty() {
        return Err(Error::invalid(body.cursor.at, "more bytes follow the last part of the body"));
    }
    Ok(frame)
}

/// The parts of a frame that are still to be read.
struct Body<'a> {
    cursor: Cursor<'a>,
    options: Options,
}

impl<'a> Body<'a> {
    fn request(&mut self, header: Header) -> Result<Request<'a>> {
        let protocol = self.string("protocol")?;
        let service = self.string("service")?;
        let version = self.nullable_string("version")?;
        let method = self.string("method")?;
        let types_at = self.cursor.at;
        let types = self.string("types")?;
        let count = descriptors::count(&types).ok_or_else(|| {
            Error::invalid(types_at, "the types are not JVM descriptors").within_key("types")
        })?;
        let mut arguments = Vec::new();
        for index in 0..count {
            let locate = |error: Error| error.within(Step::Index(index)).within_key("arguments");
            arguments.push(self.checked_part().map_err(locate)?);
        }
        let attachments = self.part("attachments")?;
        let Header { id, is_two_way, .. } = header;
        Ok(Request {
            fault: None,
            id,
            is_two_way,
            protocol,
            service,
            version,
            method,
            types,
            arguments,
            attachments,
        })
    }

    fn response(&mut self, id: i64) -> Result<Response<'a>> {
        const LAST_KIND: i8 = kind::NULL + kind::WITH_ATTACHMENTS;
        let at = self.cursor.at;
        let found = match *self.checked_part()?.bytes() {
            [INT8, byte] | [byte] => byte as i8,
            _ => -1,
        };
        if !(0..=LAST_KIND).contains(&found) {
            return Err(Error::invalid(at, "a response must start with a kind from 0 to 5"));
        }
        let outcome = match found % kind::WITH_ATTACHMENTS {
            kind::EXCEPTION => Outcome::Exception(self.part("exception")?),
            kind::VALUE => Outcome::Value(self.part("value")?),
            _ => Outcome::Value(Part::NULL),
        };
        let has_attachments = found >= kind::WITH_ATTACHMENTS;
        let attachments = has_attachments.then(|| self.part("attachments")).transpose()?;
        Ok(Response { id, outcome, attachments })
    }

    /// Moves past the next part, and returns a reader for it whose offsets are relative to
    /// the start of the frame.
    fn reader(&mut self) -> Result<Reader<'a>> {
        let len = u32::from_be_bytes(self.cursor.array()?);
        let start = self.cursor.at;
        self.cursor.take(len as usize)?;
        let part = Cursor { bytes: &self.cursor.bytes[..self.cursor.at], at: start };
        Ok(Reader::at(part, self.options.for_reading()))
    }

    fn checked_part(&mut self) -> Result<Part<'a>> {
        let mut reader = self.reader()?;
        let part = Part::new(reader.scanner.cursor.rest());
        reader.skip()?;
        reader.finish()?;
        Ok(part)
    }

    /// Reads a part. `name` identifies it in errors.
    fn part(&mut self, name: &str) -> Result<Part<'a>> {
        self.checked_part().map_err(|error| error.within_key(name))
    }

    /// Reads the body of an error or an event.
    fn only_part(&mut self, header: Header, name: &str) -> Result<Part<'a>> {
        match header.serialization {
            FASTJSON2 => self.part(name),
            HESSIAN2 => {
                hessian::string_or_null(&mut self.cursor).map_err(|error| error.within_key(name))
            }
            _ => Err(header.other_serialization()),
        }
    }

    fn nullable_string(&mut self, name: &str) -> Result<Option<String>> {
        let mut read = || {
            let mut reader = self.reader()?;
            let is_null = reader.take_null()?;
            let text = if is_null { None } else { Some(String::from(&*reader.scanner.name()?)) };
            reader.finish()?;
            Ok(text)
        };
        read().map_err(|error: Error| error.within_key(name))
    }

    fn string(&mut self, name: &str) -> Result<String> {
        let at = self.cursor.at + PREFIX;
        self.nullable_string(name)?.ok_or_else(|| unexpected(at, NULL, "a string").within_key(name))
    }
}
