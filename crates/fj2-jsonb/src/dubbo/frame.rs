//! The three kinds of frame.

use super::part::Part;
use alloc::{string::String, vec::Vec};

/// The statuses of a response.
pub mod status {
    /// The method was called. It may have thrown an exception.
    pub const OK: u8 = 20;
    /// The result could not be serialized.
    pub const SERIALIZATION_ERROR: u8 = 25;
    /// The client has stopped waiting.
    pub const CLIENT_TIMEOUT: u8 = 30;
    /// The server has taken too long.
    pub const SERVER_TIMEOUT: u8 = 31;
    /// The connection has closed.
    pub const CHANNEL_INACTIVE: u8 = 35;
    /// The request could not be decoded.
    pub const BAD_REQUEST: u8 = 40;
    /// The response could not be encoded.
    pub const BAD_RESPONSE: u8 = 50;
    /// The server has no such service.
    pub const SERVICE_NOT_FOUND: u8 = 60;
    /// The service has failed outside the method.
    pub const SERVICE_ERROR: u8 = 70;
    /// The server has failed.
    pub const SERVER_ERROR: u8 = 80;
    /// The client has failed.
    pub const CLIENT_ERROR: u8 = 90;
    /// The server has no thread free.
    pub const POOL_EXHAUSTED: u8 = 100;
}

/// The byte that starts the body of a response whose status is OK.
pub(super) mod kind {
    pub(crate) const EXCEPTION: i8 = 0;
    pub(crate) const VALUE: i8 = 1;
    pub(crate) const NULL: i8 = 2;
    /// Added to each of the others if attachments follow.
    pub(crate) const WITH_ATTACHMENTS: i8 = 3;
}

/// One message between a Dubbo client and server.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame<'a> {
    /// A call of a method.
    Request(Request<'a>),
    /// The answer to a call.
    Response(Response<'a>),
    /// A heartbeat or a notice, or the answer to one.
    Event(Event<'a>),
}

impl Frame<'_> {
    /// The number that a client gives a request, and that the answer repeats.
    pub fn id(&self) -> i64 {
        match self {
            Self::Request(request) => request.id,
            Self::Response(response) => response.id,
            Self::Event(event) => event.id,
        }
    }

    /// The same frame, with parts that borrow nothing.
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

/// A call of a method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The number that the response repeats.
    pub id: i64,
    /// Whether the client waits for a response.
    pub is_two_way: bool,
    /// The version of the protocol. With `2.0.2`, a response may have attachments.
    pub protocol: String,
    /// The path of the service, which is usually the name of its interface.
    pub service: String,
    /// The version of the service. `0.0.0` stands for none, and so does null.
    pub version: Option<String>,
    /// The name of the method.
    pub method: String,
    /// The types of the parameters, as JVM descriptors joined: `Lcom/example/Item;J[I`.
    pub types: String,
    /// One part for each type.
    pub arguments: Vec<Part<'a>>,
    /// A map with string keys, like `group` and `timeout`.
    pub attachments: Part<'a>,
    /// What is wrong with a descriptor that `argument` was given. A parsed frame is passed on as it is.
    pub(super) fault: Option<&'static str>,
}

impl<'a> Request<'a> {
    /// A two-way call with no arguments and no attachments, of a service with no version.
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

/// The answer to a call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response<'a> {
    /// The id of the request.
    pub id: i64,
    /// What came of the call.
    pub outcome: Outcome<'a>,
    /// A map with string keys. An [`Outcome::Error`] cannot have one.
    pub attachments: Option<Part<'a>>,
}

impl<'a> Response<'a> {
    /// A response with no attachments.
    pub fn new(id: i64, outcome: Outcome<'a>) -> Self {
        Self { id, outcome, attachments: None }
    }

    /// One of the numbers in [`status`].
    pub fn status(&self) -> u8 {
        match self.outcome {
            Outcome::Error(status, _) => status,
            _ => status::OK,
        }
    }
}

/// What came of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// The method has returned this. [`Part::NULL`] is null, and the result of a `void` method.
    Value(Part<'a>),
    /// The method has thrown this `Throwable`.
    Exception(Part<'a>),
    /// The call has failed outside the method: a [`status`] other than OK, and a string that says why.
    Error(u8, Part<'a>),
}

/// A heartbeat or a notice, or the answer to one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The number that the answer repeats.
    pub id: i64,
    /// False in an answer.
    pub is_request: bool,
    /// Whether the sender waits for an answer.
    pub is_two_way: bool,
    /// Null in a heartbeat, and `"R"` in the notice of a server that takes no more calls.
    pub data: Part<'a>,
}

impl Event<'_> {
    /// A heartbeat that asks for an answer.
    pub const fn heartbeat(id: i64) -> Self {
        Self { id, is_request: true, is_two_way: true, data: Part::NULL }
    }

    /// The answer to the heartbeat with this id.
    pub const fn heartbeat_answer(id: i64) -> Self {
        Self { id, is_request: false, is_two_way: false, data: Part::NULL }
    }
}
