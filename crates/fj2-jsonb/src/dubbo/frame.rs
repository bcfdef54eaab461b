//! The three kinds of frame.

use super::part::Part;
use alloc::{string::String, vec::Vec};

/// Response status codes.
pub mod status {
    /// The method was called. It may have thrown an exception.
    pub const OK: u8 = 20;
    /// The result could not be serialized.
    pub const SERIALIZATION_ERROR: u8 = 25;
    /// The client timed out.
    pub const CLIENT_TIMEOUT: u8 = 30;
    /// The server timed out.
    pub const SERVER_TIMEOUT: u8 = 31;
    /// The connection was closed.
    pub const CHANNEL_INACTIVE: u8 = 35;
    /// The request could not be decoded.
    pub const BAD_REQUEST: u8 = 40;
    /// The response could not be encoded.
    pub const BAD_RESPONSE: u8 = 50;
    /// The server has no such service.
    pub const SERVICE_NOT_FOUND: u8 = 60;
    /// The service failed outside the method.
    pub const SERVICE_ERROR: u8 = 70;
    /// The server failed.
    pub const SERVER_ERROR: u8 = 80;
    /// The client failed.
    pub const CLIENT_ERROR: u8 = 90;
    /// The server has no free threads.
    pub const POOL_EXHAUSTED: u8 = 100;
}

/// The byte that starts the body of a response whose status is OK.
pub(super) mod kind {
    pub(crate) const EXCEPTION: i8 = 0;
    pub(crate) const VALUE: i8 = 1;
    pub(crate) const NULL: i8 = 2;
    /// Added to any of the other values if attachments follow.
    pub(crate) const WITH_ATTACHMENTS: i8 = 3;
}

/// One message between a Dubbo client and server.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame<'a> {
    /// A method call.
    Request(Request<'a>),
    /// The response to a call.
    Response(Response<'a>),
    /// A heartbeat or a notification, or the response to one.
    Event(Event<'a>),
}

impl Frame<'_> {
    /// Returns the ID that the client assigned to the request, which the response
    /// repeats.
    pub fn id(&self) -> i64 {
        match self {
            Self::Request(request) => request.id,
            Self::Response(response) => response.id,
            Self::Event(event) => event.id,
        }
    }

    /// Converts the frame into one that owns its parts.
    pub fn into_owned(self) -> Frame<'static> {
        match self {
            Self::Request(request) => Frame::Request(Request {
                fault: request.fault,
                id: request.id,
                is_two_way: request.is_two_way,
                protocol: request.protocol,
                service: request.service,
                version: request.version,
                method: request.method,
                types: request.types,
                arguments: request.arguments.into_iter().map(Part::into_owned).collect(),
                attachments: request.attachments.into_owned(),
            }),
            Self::Response(Response { id, outcome, attachments }) => {
                let outcome = match outcome {
                    Outcome::Value(value) => Outcome::Value(value.into_owned()),
                    Outcome::Exception(thrown) => Outcome::Exception(thrown.into_owned()),
                    Outcome::Error(status, text) => Outcome::Error(status, text.into_owned()),
                };
                Frame::Response(Response {
                    id,
                    outcome,
                    attachments: attachments.map(Part::into_owned),
                })
            }
            Self::Event(Event { id, is_request, is_two_way, data }) => {
                Frame::Event(Event { id, is_request, is_two_way, data: data.into_owned() })
            }
        }
    }
}

/// A method call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The request ID, which the response repeats.
    pub id: i64,
    /// True if the client waits for a response.
    pub is_two_way: bool,
    /// The protocol version. With `2.0.2`, a response may have attachments.
    pub protocol: String,
    /// The service path, which is usually the name of its interface.
    pub service: String,
    /// The service version. Both `0.0.0` and null mean that there is no version.
    pub version: Option<String>,
    /// The name of the method.
    pub method: String,
    /// The parameter types, as concatenated JVM descriptors like `Lcom/example/Item;J[I`.
    pub types: String,
    /// One part for each type.
    pub arguments: Vec<Part<'a>>,
    /// A map with string keys, like `group` and `timeout`.
    pub attachments: Part<'a>,
    /// The first problem found in a descriptor passed to `argument`. It is not set for a
    /// parsed frame, which is forwarded unchanged.
    pub(super) fault: Option<&'static str>,
}

impl<'a> Request<'a> {
    /// Creates a two-way call with no arguments, no attachments and no service version.
    pub fn new(id: i64, service: impl Into<String>, method: impl Into<String>) -> Self {
        Self {
            id,
            is_two_way: true,
            protocol: "2.0.2".into(),
            service: service.into(),
            version: Some("0.0.0".into()),
            method: method.into(),
            types: String::new(),
            arguments: Vec::new(),
            attachments: Part::EMPTY_MAP,
            fault: None,
        }
    }

    /// Adds an argument, with the descriptor of its parameter's type, like `J` or `Ljava/util/List;`.
    /// A malformed descriptor is an error when the frame is written.
    #[must_use]
    pub fn argument(mut self, descriptor: &str, argument: Part<'a>) -> Self {
        self.fault = self.fault.or(super::descriptors::fault(descriptor));
        self.types.push_str(descriptor);
        self.arguments.push(argument);
        self
    }
}

/// The response to a call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response<'a> {
    /// The id of the request.
    pub id: i64,
    /// The result of the call.
    pub outcome: Outcome<'a>,
    /// A map with string keys. An [`Outcome::Error`] cannot have one.
    pub attachments: Option<Part<'a>>,
}

impl<'a> Response<'a> {
    /// Creates a response with no attachments.
    pub fn new(id: i64, outcome: Outcome<'a>) -> Self {
        Self { id, outcome, attachments: None }
    }

    /// Returns the status code, which is one of the constants in [`status`].
    pub fn status(&self) -> u8 {
        match self.outcome {
            Outcome::Error(status, _) => status,
            _ => status::OK,
        }
    }
}

/// The result of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// The method returned this value. [`Part::NULL`] represents both null and the result
    /// of a `void` method.
    Value(Part<'a>),
    /// The method threw this `Throwable`.
    Exception(Part<'a>),
    /// The call failed outside the method. This contains a [`status`] other than OK, and
    /// an error message.
    Error(u8, Part<'a>),
}

/// A heartbeat or a notification, or the response to one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The event ID, which the response repeats.
    pub id: i64,
    /// False in a response.
    pub is_request: bool,
    /// True if the sender waits for a response.
    pub is_two_way: bool,
    /// Null in a heartbeat, and `"R"` when a server announces that it no longer accepts
    /// calls.
    pub data: Part<'a>,
}

impl Event<'_> {
    /// Creates a heartbeat that requests a response.
    pub const fn heartbeat(id: i64) -> Self {
        Self { id, is_request: true, is_two_way: true, data: Part::NULL }
    }

    /// Creates the response to the heartbeat with this ID.
    pub const fn heartbeat_answer(id: i64) -> Self {
        Self { id, is_request: false, is_two_way: false, data: Part::NULL }
    }
}
