//! Calls a Java service over Dubbo's TCP protocol.
//!
//! `cargo run --example dubbo_client -- HOST:PORT` calls a provider of this interface:
//!
//! ```java
//! package com.example;
//! public interface Hotel { Stay book(Booking booking); }
//! ```
//!
//! Without an address, it calls a stand-in that runs in the same process.

use fj2_jsonb::LocalDate;
use fj2_jsonb::dubbo::{Event, Frame, Outcome, Part, Request, Response, TokioCodec};
use futures_util::{SinkExt, StreamExt};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::codec::Framed;

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub(crate) const SERVICE: &str = "com.example.Hotel";
const TIMEOUT: Duration = Duration::from_secs(30);

/// The serde name is the Java class name, which is sent along with the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.example.Booking")]
pub(crate) struct Booking {
    pub(crate) guest: String,
    pub(crate) arrival: LocalDate,
    /// Dubbo leaves out a field that is zero.
    #[serde(default)]
    pub(crate) children: i32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.example.Stay")]
pub(crate) struct Stay {
    pub(crate) booking: Booking,
    pub(crate) room: i32,
}

/// A connection that makes one call at a time.
pub(crate) struct Client<S> {
    pub(crate) frames: Framed<S, TokioCodec>,
    last_id: i64,
}

impl<S: AsyncRead + AsyncWrite + Unpin> Client<S> {
    pub(crate) fn new(stream: S) -> Self {
        Self { frames: Framed::new(stream, TokioCodec::new()), last_id: 0 }
    }

    pub(crate) async fn book(&mut self, booking: &Booking) -> Result<Stay> {
        self.call("book", "Lcom/example/Booking;", booking).await
    }

    /// Calls a method that has one parameter, whose type has this JVM descriptor.
    pub(crate) async fn call<T: DeserializeOwned>(
        &mut self,
        method: &str,
        descriptor: &str,
        argument: &impl Serialize,
    ) -> Result<T> {
        self.last_id += 1;
        let request = Request::new(self.last_id, SERVICE, method)
            .argument(descriptor, Part::serialize(argument)?);
        self.frames.send(Frame::Request(request)).await?;
        match tokio::time::timeout(TIMEOUT, self.outcome()).await?? {
            Outcome::Value(value) => Ok(value.deserialize()?),
            Outcome::Exception(thrown) => {
                let thrown = thrown.view()?;
                let class = thrown.class_name()?.unwrap_or_default();
                let message = thrown.get("detailMessage")?.or(thrown.get("message")?);
                let message: Option<String> = message.map_or(Ok(None), |it| it.deserialize())?;
                Err(format!("{method} threw {class}: {}", message.unwrap_or_default()).into())
            }
            Outcome::Error(status, text) => {
                let text: Option<String> = text.deserialize()?;
                Err(format!("status {status}: {}", text.unwrap_or_default()).into())
            }
            other => Err(format!("unexpected outcome: {other:?}").into()),
        }
    }

    /// Waits for the response to the latest request, and answers heartbeats in the meantime.
    async fn outcome(&mut self) -> Result<Outcome<'static>> {
        loop {
            match self.frames.next().await.ok_or("the provider has closed the connection")?? {
                Frame::Response(response) if response.id == self.last_id => {
                    return Ok(response.outcome);
                }
                Frame::Event(event) if event.is_two_way => {
                    self.frames.send(Frame::Event(Event::heartbeat_answer(event.id))).await?;
                }
                // A late response, or the notice that the provider no longer accepts calls.
                _ => {}
            }
        }
    }
}

/// Answers as the Java provider would.
async fn stand_in(stream: impl AsyncRead + AsyncWrite + Unpin) -> Result<()> {
    let mut frames = Framed::new(stream, TokioCodec::new());
    while let Some(Frame::Request(request)) = frames.next().await.transpose()? {
        let booking = request.arguments.first().ok_or("no argument")?.deserialize()?;
        let stay = Part::serialize(&Stay { booking, room: 101 })?;
        frames.send(Frame::Response(Response::new(request.id, Outcome::Value(stay)))).await?;
    }
    Ok(())
}

/// Books a room at the provider with this address.
pub(crate) async fn run(address: Option<String>) -> Result<Stay> {
    let booking = Booking { guest: "李雷".into(), arrival: "2024-05-01".parse()?, children: 2 };
    match address {
        Some(address) => {
            Client::new(tokio::net::TcpStream::connect(address).await?).book(&booking).await
        }
        None => {
            let (near, far) = tokio::io::duplex(1024);
            tokio::spawn(stand_in(far));
            Client::new(near).book(&booking).await
        }
    }
}

fn main() -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    println!("{:?}", runtime.block_on(run(std::env::args().nth(1)))?);
    Ok(())
}
