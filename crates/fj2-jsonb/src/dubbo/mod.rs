//! The frames of Dubbo's TCP protocol.
//!
//! A frame is a 16-byte header followed by a body made of parts. Each [`Part`] is a separate
//! JSONB document. To read a stream, collect as many bytes as [`frame_len`] returns, and
//! pass them to [`Frame::parse`]. With the `tokio` feature, `TokioCodec` does this for you.
//!
//! ```
//! # #[cfg(feature = "serde")] {
//! use fj2_jsonb::Limits;
//! use fj2_jsonb::dubbo::{self, Frame, Outcome, Part, Request, Response};
//!
//! // The client.
//! let call = Request::new(1, "com.example.Greeter", "greet")
//!     .argument("Ljava/lang/String;", Part::serialize("李雷")?);
//! let sent = Frame::Request(call).to_vec()?;
//!
//! // The server.
//! let limits = Limits::new();
//! assert_eq!(dubbo::frame_len(&sent[..16], &limits)?, Some(sent.len()));
//! let Frame::Request(call) = Frame::parse(&sent, &limits)? else { panic!("no request") };
//! let name: String = call.arguments[0].deserialize()?;
//! let greeting = Part::serialize(&format!("Hello, {name}"))?;
//! let answer = Frame::Response(Response::new(call.id, Outcome::Value(greeting))).to_vec()?;
//!
//! assert_eq!(
//!     fj2_jsonb::to_json(&dubbo::to_document(&answer, &limits)?)?,
//!     r#"{"id":1,"status":20,"value":"Hello, 李雷","attachments":{}}"#
//! );
//! # }
//! # Ok::<(), fj2_jsonb::Error>(())
//! ```

mod descriptors;
mod document;
mod frame;
mod header;
mod hessian;
mod parse;
mod part;
#[cfg(feature = "tokio")]
mod tokio;
mod write;

#[cfg(feature = "tokio")]
pub use self::tokio::TokioCodec;
pub use document::to_document;
pub use frame::{Event, Frame, Outcome, Request, Response, status};
pub use header::{HEADER_LEN, Header, MAGIC, frame_len};
pub use part::Part;
