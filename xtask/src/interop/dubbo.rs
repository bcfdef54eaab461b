//! Interop tests with Dubbo's own codec. It reads the frames that we write, and we read the
//! ones that it writes back.

use super::generate::{Generator, pick};
use super::shop::{Basket, InJava, Item, Status, class, typed};
use super::{Tally, rewrite::rewrite};
use crate::conformance::compare::{same_bytes, same_text};
use crate::java::Java;
use anyhow::{Context, Result, bail, ensure};
use bjson::{Format, Limits, Value};
use fastrand::Rng;
use fj2_jsonb::Typed;
use fj2_jsonb::dubbo::{self, Event, Frame, Outcome, Part, Request, Response, status};
use std::collections::HashMap;

const SERVICE: &str = "bjson.Shop";
const EXCEPTION: &str = "java.lang.IllegalStateException";
const LIMITS: Limits = Limits::new();

/// Runs one case on each JVM. Each has a different version of fastjson2.
pub fn case(javas: &mut [(&str, Java)], random: &mut Rng, tally: &mut Tally) -> Result<()> {
    for (version, java) in javas {
        let mut make = Generator { random, format: Format::Fj2 };
        let mut peer = Peer { java, tally };
        peer.request(&mut make).with_context(|| format!("a request, on {version}"))?;
        peer.result(&mut make).with_context(|| format!("a result, on {version}"))?;
        peer.failures(&mut make).with_context(|| format!("a failure, on {version}"))?;
        peer.events(&mut make).with_context(|| format!("an event, on {version}"))?;
    }
    Ok(())
}

/// Sorts the members of every object, since a `HashMap` has no order.
fn sorted(value: &Value) -> String {
    let sort = |mut value: Value| {
        match &mut value {
            Value::Object(members) => members.sort_by(|left, right| left.0.cmp(&right.0)),
            Value::Map(pairs) => pairs.sort_by_cached_key(|pair| pair.0.to_typed_json()),
            _ => {}
        }
        value
    };
    rewrite(value, &sort).to_typed_json()
}

struct Peer<'a> {
    java: &'a mut Java,
    tally: &'a mut Tally,
}

impl Peer<'_> {
    /// Checks that Dubbo reads `frame` as `expected`, and returns the frame that Dubbo writes
    /// back.
    fn exchange<const N: usize>(
        &mut self,
        frame: &Frame<'_>,
        expected: [(&str, Value); N],
    ) -> Result<Vec<u8>> {
        let ours = frame.to_vec()?;
        let read = String::from_utf8(self.java.ask("dubbo-read", "", &ours)?)?;
        let expected = Value::from_iter(expected);
        same_text(
            "what Dubbo reads",
            &sorted(&expected),
            &sorted(&Value::from_typed_json(&read)?),
        )?;
        self.tally.agree("Dubbo reads our frames, with the right class for each key and value");

        let theirs = self.java.ask("dubbo-rewrite", "", &ours)?;
        same_bytes("Dubbo's frame", &theirs, &Frame::parse(&theirs, &LIMITS)?.to_vec()?)?;
        same_bytes("the header", &theirs[..12], &ours[..12])?;
        self.tally.agree("we write Dubbo's frames back byte for byte");
        Ok(theirs)
    }

    fn request(&mut self, make: &mut Generator<'_>) -> Result<()> {
        let basket = make.basket()?;
        let customer = make.integer();
        let status = make.status();
        let gifts: HashMap<i64, Item> = make.few(|make| (make.integer(), make.item()));
        let shelves: Vec<i32> = make.few(|make| make.integer() as i32);
        // A parameter's generic types are erased, so the beans in it need their class names.
        let typed_gifts: HashMap<_, _> =
            gifts.iter().map(|(id, item)| (id, Typed::new(class("Item"), item))).collect();

        let mut request = Request::new(make.integer(), SERVICE, "place")
            .argument(
                "Lbjson/Shop$Basket;",
                Part::serialize(&Typed::new(class("Basket"), &basket))?,
            )
            .argument("J", Part::serialize(&customer)?)
            .argument("Lbjson/Shop$Status;", Part::serialize(&status)?)
            .argument("Ljava/util/Map;", Part::serialize(&typed_gifts)?)
            .argument("[I", Part::serialize(&shelves)?);
        request.version = Some("1.0.0".into());
        request.is_two_way = make.one_in(2);
        let trace = Value::from(make.text());
        request.attachments = Part::serialize(&HashMap::from([("trace", &trace)]))?;

        let arguments = [
            basket.in_java(),
            customer.into(),
            status.in_java(),
            gifts.in_java(),
            typed("[I", shelves.in_java()),
        ];
        // Dubbo adds the first three from the parts before the arguments.
        let attachments = [
            ("dubbo", "2.0.2".into()),
            ("path", SERVICE.into()),
            ("version", "1.0.0".into()),
            ("trace", trace),
        ];
        let expected = [
            ("id", request.id.into()),
            ("two_way", request.is_two_way.into()),
            ("method", "place".into()),
            ("arguments", arguments.into()),
            ("attachments", Value::from_iter(attachments)),
        ];
        let theirs = self.exchange(&Frame::Request(request.clone()), expected)?;

        let Frame::Request(read) = Frame::parse(&theirs, &LIMITS)? else {
            bail!("the frame is not a request")
        };
        ensure!(
            (&read.service, &read.version, &read.method, &read.types)
                == (&request.service, &request.version, &request.method, &request.types),
            "we read {read:?}"
        );
        let document = dubbo::to_document(&theirs, &LIMITS)?;
        let view = fj2_jsonb::View::new(&document)?.get("arguments")?.context("no arguments")?;
        let read: (Basket, i64, Status, HashMap<i64, Item>, Vec<i32>) = view.deserialize()?;
        let sent = (basket, customer, status, gifts, shelves);
        ensure!(read == sent, "we read {read:?}, not {sent:?}");
        self.tally.agree("we read Dubbo's requests, as one document");
        Ok(())
    }

    fn result(&mut self, make: &mut Generator<'_>) -> Result<()> {
        let basket = if make.one_in(8) { None } else { Some(make.basket()?) };
        let result = basket.as_ref().map(|basket| Typed::new(class("Basket"), basket));
        let mut response = Response::new(make.integer(), Outcome::Value(Part::serialize(&result)?));
        let attachments: HashMap<String, String> = make.few(|make| ("trace".into(), make.text()));
        if !attachments.is_empty() {
            response.attachments = Some(Part::serialize(&attachments)?);
        }
        let theirs = self.exchange_result(response, basket.in_java(), attachments.in_java())?;

        let Outcome::Value(part) = outcome(&theirs)? else { bail!("it has no value") };
        let read: Option<Basket> = part.deserialize()?;
        ensure!(read == basket, "we read {read:?}, not {basket:?}");
        self.tally.agree("we read Dubbo's results");
        Ok(())
    }

    fn exchange_result(
        &mut self,
        response: Response<'_>,
        result: Value,
        attachments: Value,
    ) -> Result<Vec<u8>> {
        let expected = [
            ("id", response.id.into()),
            ("status", i32::from(status::OK).into()),
            ("result", result),
            ("attachments", attachments),
        ];
        self.exchange(&Frame::Response(response), expected)
    }

    fn failures(&mut self, make: &mut Generator<'_>) -> Result<()> {
        let id = make.integer();
        let text = format!("failed: {}", make.text());
        let exception =
            Part::serialize(&Typed::new(EXCEPTION, HashMap::from([("message", &text)])))?;
        let response = Response::new(id, Outcome::Exception(exception));
        let theirs =
            self.exchange_result(response, typed(EXCEPTION, &*text), Value::Object(Vec::new()))?;
        let Outcome::Exception(part) = outcome(&theirs)? else { bail!("it has no exception") };
        let message = part.view()?.get("detailMessage")?.or(part.view()?.get("message")?);
        same_text("the exception's message", &message.context("no message")?.as_str()?, &text)?;

        let code = pick(
            make.random,
            &[status::BAD_REQUEST, status::SERVICE_NOT_FOUND, status::POOL_EXHAUSTED],
        );
        let response = Response::new(id, Outcome::Error(code, Part::serialize(&text)?));
        let expected =
            [("id", id.into()), ("status", i32::from(code).into()), ("error", (&*text).into())];
        let theirs = self.exchange(&Frame::Response(response), expected)?;
        let Outcome::Error(_, part) = outcome(&theirs)? else { bail!("it has no error") };
        same_text("the error's text", &part.deserialize::<String>()?, &text)?;
        self.tally.agree("we read Dubbo's exceptions and errors");
        Ok(())
    }

    fn events(&mut self, make: &mut Generator<'_>) -> Result<()> {
        let id = make.integer();
        let mut read_only = Event::heartbeat(id);
        read_only.is_two_way = false;
        read_only.data = Part::serialize("R")?;
        let (event, second, data) = match make.random.u8(..3) {
            0 => (Event::heartbeat(id), ("two_way", true.into()), Value::Null),
            1 => {
                (Event::heartbeat_answer(id), ("status", i32::from(status::OK).into()), Value::Null)
            }
            _ => (read_only, ("two_way", false.into()), "R".into()),
        };
        let frame = Frame::Event(event);
        let theirs = self.exchange(&frame, [("id", id.into()), second, ("event", data)])?;
        same_bytes("the event", &theirs, &frame.to_vec()?)?;
        self.tally.agree("events have the same bytes");
        Ok(())
    }
}

fn outcome(frame: &[u8]) -> Result<Outcome<'_>> {
    let Frame::Response(response) = Frame::parse(frame, &LIMITS)? else {
        bail!("the frame is not a response")
    };
    Ok(response.outcome)
}
