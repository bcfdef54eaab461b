//! Runs the example client against real Dubbo providers.

#[path = "../../../../crates/fj2-jsonb/examples/dubbo_client.rs"]
#[allow(dead_code, reason = "the example has its own main")]
mod client;
mod provider;

use super::generate::Generator;
use super::{Case, Tally};
use anyhow::{Context, Result, anyhow, bail, ensure};
use bjson::Format;
use client::{Booking, Client, Stay};
use fj2_jsonb::dubbo::{Event, Frame};
use fj2_jsonb::{Value, native};
use futures_util::{SinkExt, StreamExt};
use jiff::{Span, ZonedDateTime, civil::Date};
use provider::Provider;
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, time::Duration};
use tokio::{net::TcpStream, runtime::Runtime};

pub use provider::is_isolated;

/// The versions of Dubbo, each with its provider's port.
const PROVIDERS: [(&str, u16); 2] = [("3.2.16", 20880), ("3.3.7", 20881)];
const BOOKING: &str = "Lcom/example/Booking;";
const LIST: &str = "Ljava/util/List;";
const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Deserialize)]
struct Group {
    stays: Vec<Stay>,
    whole: Option<Booking>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.example.Plan")]
struct Plan {
    #[serde(with = "native")]
    breakfasts: BTreeMap<Date, i32>,
    #[serde(with = "native")]
    delay: jiff::SignedDuration,
    pause: Duration,
    #[serde(with = "native")]
    start: ZonedDateTime,
    key: Vec<i8>,
}

/// Builds the providers, and runs the cases in a copy of this program that has only a loopback
/// interface.
pub fn run_isolated(seed: u64, cases: u64) -> Result<()> {
    PROVIDERS.iter().try_for_each(|(version, _)| provider::build(version))?;
    let (seed, cases) = (seed.to_string(), cases.to_string());
    provider::run_isolated(&[
        "interop",
        "--peers",
        "dubbo-server",
        "--seed",
        &seed,
        "--cases",
        &cases,
    ])
}

/// Checks each provider's startup and shutdown, and then restarts it for the cases.
pub fn start() -> Result<Case> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let mut peers = Vec::new();
    for (version, port) in PROVIDERS {
        let mut peer = Peer::start(&runtime, version, port)?;
        runtime.block_on(peer.lifetime()).with_context(|| format!("Dubbo {version}"))?;
        drop(peer);
        peers.push((version, Peer::start(&runtime, version, port)?));
    }
    Ok(Box::new(move |random, tally| {
        peers.iter_mut().try_for_each(|(version, peer)| {
            let make = &mut Generator { random, format: Format::Fj2 };
            runtime.block_on(peer.case(make, tally)).with_context(|| format!("Dubbo {version}"))
        })
    }))
}

struct Peer {
    client: Client<TcpStream>,
    provider: Provider,
}

fn plain<T>(result: client::Result<T>) -> Result<T> {
    result.map_err(|error| anyhow!(error))
}

impl Peer {
    fn start(runtime: &Runtime, version: &str, port: u16) -> Result<Self> {
        let provider = Provider::start(version, port)?;
        let client = Client::new(runtime.block_on(TcpStream::connect(&provider.address))?);
        Ok(Self { client, provider })
    }

    async fn next_event(&mut self) -> Result<Event<'static>> {
        match tokio::time::timeout(TIMEOUT, self.client.frames.next()).await?.transpose()? {
            Some(Frame::Event(event)) => Ok(event),
            other => bail!("expected an event, found {other:?}"),
        }
    }

    /// Runs the checks that need no generated data: the example itself, errors, a heartbeat and
    /// the shutdown notice.
    async fn lifetime(&mut self) -> Result<()> {
        let stay = plain(client::run(Some(self.provider.address.clone())).await)?;
        ensure!((&*stay.booking.guest, stay.room) == ("李雷", 101), "the example gets {stay:?}");
        println!("  the example gets {stay:?}");

        let nameless = Booking { guest: String::new(), ..stay.booking };
        let thrown = self.client.book(&nameless).await.err().context("nothing is thrown")?;
        let thrown = thrown.to_string();
        ensure!(thrown.ends_with("IllegalArgumentException: the guest has no name"), "{thrown}");
        println!("  {thrown}");

        for (method, descriptor) in [("nope", BOOKING), ("book", "J")] {
            let answer = self.client.call::<Value>(method, descriptor, &7).await;
            let error = answer.err().context("an invalid call succeeded")?.to_string();
            ensure!(error.starts_with("status ") && error.contains(method), "{error}");
            println!("  {method}({descriptor}) gets {:.110}", error.replace('\n', " "));
        }

        self.client.frames.send(Frame::Event(Event::heartbeat(-1))).await?;
        ensure!(self.next_event().await? == Event::heartbeat_answer(-1), "no heartbeat comes back");
        self.provider.terminate()?;
        let notice = self.next_event().await?;
        ensure!(notice.data.deserialize::<String>()? == "R", "the notice is {notice:?}");
        println!("  it answers a heartbeat, and sends \"R\" when it shuts down");
        Ok(())
    }

    async fn case(&mut self, make: &mut Generator<'_>, tally: &mut Tally) -> Result<()> {
        let guest = format!("guest {}", make.text());
        let booking =
            Booking { guest, arrival: make.local().date, children: make.integer() as i32 };
        let stay = plain(self.client.book(&booking).await)?;
        ensure!(stay.booking == booking, "we get {stay:?} for {booking:?}");
        tally.agree("a bean goes to the provider and back");

        let group: Group = plain(self.client.call("bookGroup", BOOKING, &booking).await)?;
        let shared = group.stays.iter().map(|stay| &stay.booking).chain(&group.whole);
        ensure!(shared.eq([&booking; 4]), "we get {:?} and {:?}", group.stays, group.whole);
        tally.agree("we read a bean that fields and the elements of a HashSet share");

        let plans = [plan(make)?, plan(make)?];
        let theirs: Vec<[i64; 5]> = plain(self.client.call("measure", LIST, &plans).await)?;
        let ours = plans.iter().map(measure).collect::<Result<Vec<_>>>()?;
        ensure!(theirs == ours, "Java measures {theirs:?}, not {ours:?}, in {plans:?}");
        tally
            .agree("Java gets beans in a list, date keys, durations, zoned times and signed bytes");

        let echoed: Vec<Plan> = plain(self.client.call("echo", LIST, &plans).await)?;
        ensure!(echoed == plans, "we get {echoed:?} for {plans:?}");
        tally.agree("we read those back");
        Ok(())
    }
}

const EPOCH: Date = Date::constant(1970, 1, 1);

fn plan(make: &mut Generator<'_>) -> Result<Plan> {
    let days: Vec<i32> = make.few(|make| make.random.i32(-30_000..30_000));
    let breakfasts = days.iter().map(|&day| Ok((EPOCH.checked_add(Span::new().days(day))?, day)));
    let offset = jiff::tz::Offset::from_seconds(make.random.i32(-48..=48) * 900)?;
    let start =
        jiff::Timestamp::new(make.random.i64(0..1 << 32), make.random.i32(0..1_000_000_000))?;
    Ok(Plan {
        breakfasts: breakfasts.collect::<Result<_>>()?,
        delay: jiff::SignedDuration::from_nanos(make.integer() >> 1),
        pause: Duration::from_nanos((make.integer() >> 1).unsigned_abs()),
        start: ZonedDateTime::new(start, jiff::tz::TimeZone::fixed(offset)),
        key: make.few(|make| make.random.i8(..)),
    })
}

/// Computes what `Hotel.measure` should return for a plan. Each key's value is its day number.
fn measure(plan: &Plan) -> Result<[i64; 5]> {
    Ok([
        plan.breakfasts.values().copied().map(i64::from).sum(),
        plan.delay.as_nanos().try_into()?,
        plan.pause.as_nanos().try_into()?,
        plan.start.timestamp().as_second(),
        plan.key.iter().copied().map(i64::from).sum(),
    ])
}
