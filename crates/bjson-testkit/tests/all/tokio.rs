use bjson::{ErrorKind, Limit, Limits};
use futures_util::{SinkExt, StreamExt};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::bytes::BytesMut;
use tokio_util::codec::{Decoder, Encoder, Framed};

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Order {
    id: u32,
    note: String,
}

fn order(id: u32) -> Order {
    // Some are larger than a socket's buffer.
    Order { id, note: "x".repeat(if id % 50 == 1 { 300_000 } else { 3 }) }
}

fn run(test: impl Future<Output = ()>) {
    tokio::runtime::Builder::new_current_thread().enable_io().build().unwrap().block_on(test);
}

/// Returns the two ends of a connection over the loopback interface.
async fn connection() -> (TcpStream, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
    (client, listener.accept().await.unwrap().0)
}

macro_rules! in_each_stream_format {
    ($($item:item)*) => {
        in_format!(bson, bson_spec, Bson, $($item)*);
        in_format!(smile, smile_codec, Smile, $($item)*);
        in_format!(fj2, fj2_jsonb, Fj2, $($item)*);
    };
}

in_each_stream_format! {
    fn stream_of(orders: &[Order]) -> BytesMut {
        let mut codec = codec::tokio_codec::<Order>();
        let mut bytes = BytesMut::new();
        orders.iter().for_each(|order| codec.encode(order, &mut bytes).unwrap());
        bytes
    }

    #[test]
    fn each_request_is_answered_before_the_next_is_sent() {
        run(async {
            let (client, server) = connection().await;
            let server = tokio::spawn(async {
                let mut server = Framed::new(server, codec::TokioCodec::<Order>::new());
                while let Some(request) = server.next().await {
                    let request = request.unwrap();
                    server.send(Order { id: request.id + 1000, ..request }).await.unwrap();
                }
            });
            let mut client = Framed::new(client, codec::TokioCodec::<Order>::new());
            for id in 0..100 {
                client.send(order(id)).await.unwrap();
                assert_eq!(client.next().await.unwrap().unwrap(), order(id + 1000), "{FORMAT}");
            }
            drop(client);
            server.await.unwrap();
        });
    }

    #[test]
    fn a_connection_that_ends_within_a_document_is_an_error() {
        run(async {
            let (mut client, server) = connection().await;
            let bytes = stream_of(&[order(2), order(3)]);
            client.write_all(&bytes[..bytes.len() - 2]).await.unwrap();
            drop(client);
            let mut server = Framed::new(server, codec::TokioCodec::<Order>::new());
            assert_eq!(server.next().await.unwrap().unwrap(), order(2));
            let error = server.next().await.unwrap().unwrap_err();
            assert_eq!((error.kind(), error.document()), (ErrorKind::Truncated, Some(2)));
        });
    }

    #[test]
    fn it_writes_and_reads_the_same_stream_as_the_blocking_functions_in_pieces_of_any_size() {
        let orders = [order(2), order(3), order(4)];
        let mut writer = codec::stream_writer(Vec::new());
        orders.iter().for_each(|order| writer.serialize(order).unwrap());
        let stream = writer.finish().unwrap();
        assert_eq!(stream_of(&orders), stream);
        for size in 1..stream.len() {
            let mut codec = codec::tokio_codec::<Order>();
            let mut buffer = BytesMut::new();
            let mut decoded = Vec::new();
            for piece in stream.chunks(size) {
                buffer.extend_from_slice(piece);
                decoded.extend(std::iter::from_fn(|| codec.decode(&mut buffer).unwrap()));
            }
            assert_eq!((&decoded[..], buffer.len()), (&orders[..], 0));
        }
    }

    #[test]
    fn bytes_after_a_document_stay_in_the_buffer() {
        let mut buffer = stream_of(&[order(2)]);
        buffer.extend_from_slice(b"another protocol");
        assert_eq!(codec::tokio_codec().decode(&mut buffer).unwrap(), Some(order(2)));
        assert_eq!(&buffer[..], b"another protocol");
    }

    #[test]
    fn a_document_beyond_the_limit_is_refused_before_it_has_arrived() {
        let options = codec::Options::new().limits(Limits::new().with_document(1000));
        let mut start = stream_of(&[order(1)]).split_to(2000);
        let error = options.tokio_codec::<Order>().decode(&mut start).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document));
    }
}
