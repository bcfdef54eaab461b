//! Dubbo's frames.

use crate::{Item, PAYLOADS, bytes, cases, payload, plain, tea};
use fj2_jsonb::dubbo::{
    self, Event, Frame, Header, Outcome, Part, Request, Response, TokioCodec, status,
};
use fj2_jsonb::{ErrorKind, Limit, Limits, View};
use tokio_util::{bytes::BytesMut, codec::Decoder};

const LIMITS: Limits = Limits::new();

fn document(frame: &Frame<'_>) -> Vec<u8> {
    dubbo::to_document(&frame.to_vec().unwrap(), &LIMITS).unwrap()
}

fn part(typed_json: &str) -> Part<'static> {
    Part::new(fj2_jsonb::Options::new().names_as_symbols(true).from_typed_json(typed_json).unwrap())
}

#[test]
fn dubbo_frames_round_trip_byte_for_byte_and_partial_frames_are_errors() {
    let frames: Vec<_> =
        cases(PAYLOADS).into_iter().filter(|case| case.name.starts_with("frame/")).collect();
    assert_eq!(frames.len(), 5);
    for stored in frames.iter().map(|case| bytes(&case.hex)) {
        assert_eq!(Frame::parse(&stored, &LIMITS).unwrap().to_vec().unwrap(), stored);
        for len in 0..stored.len() {
            let needed = (len >= dubbo::HEADER_LEN).then_some(stored.len());
            assert_eq!(dubbo::frame_len(&stored[..len], &LIMITS).unwrap(), needed);
            assert_eq!(
                Frame::parse(&stored[..len], &LIMITS).unwrap_err().kind(),
                ErrorKind::Truncated
            );
        }
        let longer = [&stored[..], &[0]].concat();
        assert_eq!(Frame::parse(&longer, &LIMITS).unwrap_err().kind(), ErrorKind::Trailing);
    }
}

#[test]
fn a_request_exposes_its_arguments() {
    let stored = payload("frame/request");
    let Frame::Request(request) = Frame::parse(&stored, &LIMITS).unwrap() else { panic!() };
    assert!(request.is_two_way);
    assert_eq!(request.arguments[0].deserialize::<Item>().unwrap(), tea());
    let timeout = request.attachments.view().unwrap().get("timeout").unwrap().unwrap();
    assert_eq!(timeout.as_i64().unwrap(), 3000);
}

#[test]
fn each_kind_of_frame_becomes_a_document() {
    let request = concat!(
        r#"{"id":1,"service":"com.example.shop.OrderService","version":"1.0.0","method":"place","#,
        r#""types":"Lcom/example/shop/Item;JLcom/example/shop/Status;","#,
        r#""arguments":[{"id":1,"name":"茶","qty":2},7,"PAID"],"#,
        r#""attachments":{"path":"com.example.shop.OrderService","#,
        r#""interface":"com.example.shop.OrderService","version":"1.0.0","timeout":3000}}"#
    );
    for (name, json) in [
        ("request", request),
        ("response_null", r#"{"id":2,"status":20,"value":null,"attachments":{"dubbo":"2.0.2"}}"#),
        ("response_error", r#"{"id":4,"status":60,"error":"no such service","attachments":{}}"#),
        ("heartbeat_request", r#"{"id":5,"event":null}"#),
        ("heartbeat_response", r#"{"id":5,"event":null}"#),
    ] {
        let frame = payload(&format!("frame/{name}"));
        assert_eq!(plain(&dubbo::to_document(&frame, &LIMITS).unwrap()), json);
    }
    let thrown = Frame::Response(Response::new(3, Outcome::Exception(part(r#"{"message":"x"}"#))));
    assert_eq!(
        plain(&document(&thrown)),
        r#"{"id":3,"status":20,"exception":{"message":"x"},"attachments":{}}"#
    );
    assert_eq!(
        Frame::Event(Event::heartbeat(5)).to_vec().unwrap(),
        payload("frame/heartbeat_request")
    );
    let answer = Frame::Event(Event::heartbeat_answer(5));
    assert_eq!(answer.to_vec().unwrap(), payload("frame/heartbeat_response"));
}

#[test]
fn references_and_symbols_stay_within_their_parts() {
    let request = Request::new(1, "Shop", "order")
        .argument("La;", part(r#"{"a":[1],"b":{"$reference":"$.a"}}"#))
        .argument("[Lb;", part(r##"[{"x":2},{"$reference":"$[0]"},{"$reference":"#-1"},{"x":3}]"##))
        .argument("Lc;", part(r##"[{"$reference":"#-1"},{"$reference":"$"}]"##))
        .argument("Ld;", part(r#"{"$reference":".."}"#));
    let stored = document(&Frame::Request(request));
    let expected = concat!(
        r#"[{"a":[1],"b":[1]},[{"x":2},{"x":2},{"x":2},{"x":3}],"#,
        r#"[{"$ref":"."},{"$ref":"$.arguments[2]"}],{"$ref":"."}]"#
    );
    let reprinted = fj2_jsonb::from_typed_json(&fj2_jsonb::to_json(&stored).unwrap()).unwrap();
    for stored in [stored, reprinted] {
        let arguments = View::new(&stored).unwrap().get("arguments").unwrap().unwrap();
        assert_eq!(arguments.to_plain_json().unwrap(), expected);
    }
}

#[test]
fn every_payload_means_the_same_as_the_value_of_a_response() {
    for case in cases(PAYLOADS) {
        let Some(expected) = case.plain else { continue };
        let response = Response::new(1, Outcome::Value(Part::new(bytes(&case.hex))));
        let stored = document(&Frame::Response(response));
        let value = View::new(&stored).unwrap().get("value").unwrap().unwrap();
        assert_eq!(value.to_plain_json().unwrap(), expected, "{}", case.name);
    }
}

#[test]
fn a_part_cannot_use_the_symbols_of_another() {
    let request = Request::new(1, "Shop", "order")
        .argument("La;", part(r#"{"a":1}"#))
        .argument("La;", Part::new(bytes("a6 7f00 01 a5")));
    let stored = Frame::Request(request).to_vec().unwrap();
    let error = dubbo::to_document(&stored, &LIMITS).unwrap_err();
    assert_eq!((error.message(), &*error.path()), ("symbol 0 is not defined", "$.arguments[1]"));
    assert_eq!(stored[error.offset().unwrap() as usize..][..2], [0x7f, 0]);
}

#[test]
fn another_serialization_is_named_and_its_header_is_read() {
    for (flags, name) in [("c2", "hessian2"), ("d2", "jackson"), ("fb", "msgpack"), ("dc", "fury")]
    {
        let frame = bytes(&format!("dabb {flags} 00 0000000000000009 00000001 4e"));
        assert_eq!(dubbo::frame_len(&frame, &LIMITS).unwrap(), Some(17));
        assert!(Frame::parse(&frame, &LIMITS).unwrap_err().message().contains(name));
        let header = Header::parse(&frame[..16]).unwrap();
        assert_eq!((header.id, header.body_len, header.is_request), (9, 1, true));
        assert_eq!(header.serialization_name(), Some(name));
        assert_eq!(Header::parse(&frame[..15]).unwrap_err().kind(), ErrorKind::Truncated);
    }
}

fn capture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../corpus/cases/fj2/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn the_codec_reads_the_answers_of_a_default_provider_however_they_arrive() {
    let stored = capture("dubbo-3.3-default-responses.bin");
    for size in [1, 7, stored.len()] {
        let (mut codec, mut buffer, mut frames) = (TokioCodec::new(), BytesMut::new(), Vec::new());
        for piece in stored.chunks(size) {
            buffer.extend_from_slice(piece);
            frames.extend(std::iter::from_fn(|| codec.decode(&mut buffer).unwrap()));
        }
        assert_eq!(codec.decode_eof(&mut buffer).unwrap(), None);
        assert_eq!(frames.iter().map(Frame::id).collect::<Vec<_>>(), [1, 2, 3, 4, 5, 6, 99]);
        let Frame::Response(Response { outcome: Outcome::Error(70, text), .. }) = &frames[2] else {
            panic!("{:?}", frames[2])
        };
        let text: String = text.deserialize().unwrap();
        assert!(
            text.starts_with("org.apache.dubbo.rpc.RpcException") && text.ends_with("42 more\n")
        );
        assert_eq!(
            plain(&document(&frames[4])),
            concat!(
                r#"{"id":5,"status":40,"error":"Fail to decode request due to: "#,
                r#"RpcInvocation [methodName=x, parameterTypes=null]","attachments":{}}"#
            )
        );
    }
}

#[test]
fn the_codec_drops_a_bad_frame_and_reports_a_truncated_one() {
    let heartbeat = payload("frame/heartbeat_request");
    let other = bytes("dabb d2 00 0000000000000009 00000001 00");
    let mut buffer = BytesMut::from(&[&other, &heartbeat, &heartbeat[..18]].concat()[..]);
    let mut codec = TokioCodec::new();
    assert_eq!(codec.decode(&mut buffer).unwrap_err().kind(), ErrorKind::Mismatch);
    assert_eq!(codec.decode(&mut buffer).unwrap(), Some(Frame::Event(Event::heartbeat(5))));
    assert_eq!(codec.decode_eof(&mut buffer).unwrap_err().kind(), ErrorKind::Truncated);

    let mut small = TokioCodec::new().limits(LIMITS.with_document(20));
    let error = small.decode(&mut BytesMut::from(&heartbeat[..16])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document));
}

#[test]
fn an_event_in_hessian_is_one_string_or_null() {
    let data = |body: &str| {
        let len = bytes(body).len();
        let frame = bytes(&format!("dabb a2 00 0000000000000001 {len:08x} {body}"));
        let Frame::Event(event) = Frame::parse(&frame, &LIMITS)? else { panic!() };
        event.data.deserialize::<Option<String>>()
    };
    assert_eq!(data("4e").unwrap(), None);
    for (body, text) in [
        ("01 52", "R"),
        ("00", ""),
        ("3002 c3a9 e88cb6", "é茶"),
        ("520002 61 eda0bd 530001 edb880", "a😀"),
    ] {
        assert_eq!(data(body).unwrap().unwrap(), text);
    }
    for (body, kind) in [
        ("91", ErrorKind::Mismatch),
        ("02 52", ErrorKind::Truncated),
        ("520001 61", ErrorKind::Truncated),
        ("01 52 52", ErrorKind::Invalid),
        ("01 c341", ErrorKind::Invalid),
        ("01 eda0bd", ErrorKind::Invalid),
    ] {
        assert_eq!(data(body).unwrap_err().kind(), kind, "{body}");
    }
}

#[test]
fn an_argument_in_a_triple_wrapper_is_a_length_prefixed_document() {
    let stored = capture("triple-3.2-request.bin");
    let serialization = b"\x0a\x09fastjson2\x12";
    let at = stored.windows(serialization.len()).position(|it| it == serialization).unwrap();
    let [len, rest @ ..] = &stored[at + serialization.len()..] else { panic!() };
    let (argument, types) = rest.split_at((*len).into());
    assert_eq!(fj2_jsonb::Options::dubbo().from_slice::<String>(argument).unwrap(), "李雷");
    assert!(types.starts_with(b"\x1a\x10java.lang.String"));
}

#[test]
fn a_header_is_rejected_without_waiting_for_its_body() {
    let error = |hex| dubbo::frame_len(&bytes(hex), &LIMITS).unwrap_err().kind();
    assert_eq!(error("dabc"), ErrorKind::Invalid);
    assert_eq!(error("dabb d7 00 0000000000000001 ffffffff"), ErrorKind::Invalid);
    assert_eq!(error("dabb d7 00 0000000000000001 7fffffff"), ErrorKind::Limit(Limit::Document));

    let deep = Frame::Response(Response::new(1, Outcome::Value(part("[[[]]]")))).to_vec().unwrap();
    let error = Frame::parse(&deep, &LIMITS.with_depth(2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
}

#[test]
fn a_frame_that_a_peer_would_misread_is_not_written() {
    let call =
        |descriptor| Frame::Request(Request::new(1, "S", "m").argument(descriptor, Part::NULL));
    let mut error_with_attachments =
        Response::new(1, Outcome::Error(status::SERVER_ERROR, Part::NULL));
    error_with_attachments.attachments = Some(Part::EMPTY_MAP);
    let with_length = || Part::new(fj2_jsonb::Options::dubbo().to_vec(&7).unwrap());
    for frame in [
        Frame::Request(Request::new(1, "S", "m").argument("I", with_length())),
        Frame::Response(Response::new(1, Outcome::Value(with_length()))),
        call("java.lang.String"),
        call("Lcom.example.B;"),
        call("V"),
        call("[V"),
        call("JJ"),
        call("["),
        Frame::Response(Response::new(1, Outcome::Error(status::OK, Part::NULL))),
        Frame::Response(error_with_attachments),
    ] {
        let mut out = vec![7];
        assert_eq!(frame.append(&mut out).unwrap_err().kind(), ErrorKind::Mismatch);
        assert_eq!(out, [7]);
    }
}
