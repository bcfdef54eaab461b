//! Frames over `tokio_util`'s `Framed`.

use super::Frame;
use super::header::{HEADER_LEN, NAME, frame_len};
use bjson_core::{Error, Limits, Result};
use tokio_util::bytes::{Buf, BytesMut};
use tokio_util::codec::{Decoder, Encoder};

/// A `tokio_util` codec for Dubbo's frames, for a client or a server.
///
/// - A frame larger than [`Limits::document`] is an error as soon as its header has arrived. Lower
///   that limit for a peer that is not trusted.
/// - A frame that cannot be read is reported as an error and dropped. A frame that cannot be
///   written is reported as an error, and nothing is sent.
/// - A connection that ends in the middle of a frame is an error.
///
/// ```
/// use fj2_jsonb::dubbo::{Event, Frame, TokioCodec};
/// use futures_util::{SinkExt, StreamExt};
/// use tokio_util::codec::Framed;
///
/// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
/// // A `TcpStream` works the same way.
/// let (near, far) = tokio::io::duplex(1024);
/// let mut client = Framed::new(near, TokioCodec::new());
/// let mut server = Framed::new(far, TokioCodec::new());
///
/// let heartbeat = Frame::Event(Event::heartbeat(7));
/// client.send(heartbeat.clone()).await?;
/// assert_eq!(server.next().await.transpose()?, Some(heartbeat));
/// # Ok::<(), fj2_jsonb::Error>(()) })?;
/// # Ok::<(), fj2_jsonb::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TokioCodec {
    limits: Limits,
}

impl TokioCodec {
    /// Creates a codec with the default limits.
    pub const fn new() -> Self {
        Self { limits: Limits::new() }
    }

    /// Sets the limits for the frames that are read.
    #[must_use]
    pub const fn limits(self, limits: Limits) -> Self {
        Self { limits }
    }
}

impl Default for TokioCodec {
    fn default() -> Self {
        Self::new()
    }
}

impl Decoder for TokioCodec {
    type Item = Frame<'static>;
    type Error = Error;

    fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<Frame<'static>>> {
        let len = frame_len(buffer, &self.limits)?;
        let Some(len) = len.filter(|&len| len <= buffer.len()) else { return Ok(None) };
        let frame = Frame::parse(&buffer[..len], &self.limits).map(Frame::into_owned);
        buffer.advance(len);
        frame.map(Some)
    }

    fn decode_eof(&mut self, buffer: &mut BytesMut) -> Result<Option<Frame<'static>>> {
        let frame = self.decode(buffer)?;
        if frame.is_some() || buffer.is_empty() {
            return Ok(frame);
        }
        let needed = frame_len(buffer, &self.limits)?.unwrap_or(HEADER_LEN);
        Err(Error::truncated(0, needed, buffer.split().len()).in_format(NAME))
    }
}

impl Encoder<Frame<'_>> for TokioCodec {
    type Error = Error;

    fn encode(&mut self, frame: Frame<'_>, buffer: &mut BytesMut) -> Result<()> {
        buffer.extend_from_slice(&frame.to_vec()?);
        Ok(())
    }
}
