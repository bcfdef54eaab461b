//! The `cargo xtask interop` command.

mod beans;
mod bson_crate;
mod dubbo;
mod dubbo_server;
mod fastjson;
mod generate;
mod jackson;
mod json5;
mod mongorestore;
mod parquet;
mod rewrite;
mod shop;
mod sqlite;
mod times;

use crate::java::Java;
use anyhow::{Context, Result, ensure};
use bjson::Printable;
use clap::ValueEnum;
use fastrand::Rng;
use std::collections::BTreeMap;

const SHOWN_DISAGREEMENTS: u64 = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// The base seed; case n uses this number plus n [default: random]
    #[arg(long)]
    seed: Option<u64>,
    /// How many cases to run against each peer
    #[arg(long, default_value_t = 2000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// The peers to test; mongorestore needs Go, parquet needs Python, and jackson, fastjson2,
    /// dubbo and dubbo-server need Java and Maven [default: the first five]
    #[arg(long, value_delimiter = ',')]
    peers: Vec<Peer>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Peer {
    Sqlite,
    Bson,
    Jackson,
    Fastjson2,
    Dubbo,
    DubboServer,
    Parquet,
    Mongorestore,
}

const DEFAULT_PEERS: [Peer; 5] =
    [Peer::Sqlite, Peer::Bson, Peer::Jackson, Peer::Fastjson2, Peer::Dubbo];

/// The results of one peer's cases.
#[derive(Default)]
struct Tally {
    agreed: BTreeMap<&'static str, u64>,
    /// Known differences, which are described on the format's page in the manual.
    excused: BTreeMap<&'static str, u64>,
}

impl Tally {
    fn agree(&mut self, check: &'static str) {
        *self.agreed.entry(check).or_default() += 1;
    }

    fn count(&mut self, check: &'static str, excuse: Option<&'static str>) {
        match excuse {
            Some(excuse) => *self.excused.entry(excuse).or_default() += 1,
            None => self.agree(check),
        }
    }
}

type Case = Box<dyn FnMut(&mut Rng, &mut Tally) -> Result<()>>;

fn start(peer: Peer) -> Result<Option<Case>> {
    Ok(Some(match peer {
        Peer::Mongorestore => return Ok(None),
        Peer::Sqlite => Box::new(sqlite::case),
        Peer::Bson => Box::new(bson_crate::case),
        Peer::Parquet => {
            let mut readers = parquet::Readers::start()?;
            Box::new(move |random, tally| readers.case(random, tally))
        }
        Peer::Jackson => {
            let mut java = Java::start(&[])?;
            Box::new(move |random, tally| {
                jackson::case(&mut java, random, tally)?;
                times::case(&mut java, random, tally)
            })
        }
        Peer::Fastjson2 => {
            // Without compact strings, Java picks the same encodings as we do. With them, it
            // also uses UTF-16.
            let mut javas = [Java::start(&["-XX:-CompactStrings"])?, Java::start(&[])?];
            // This is the version that Dubbo 3.2.16 ships.
            let mut older = Java::start_with_fastjson2("2.0.52")?;
            Box::new(move |random, tally| {
                fastjson::case(&mut javas, random, tally)?;
                beans::case(&mut javas[random.usize(..2)], random, tally)?;
                beans::case(&mut older, random, tally).context("on fastjson2 2.0.52")
            })
        }
        Peer::Dubbo => {
            let mut javas = [
                ("the newest fastjson2", Java::start(&[])?),
                ("fastjson2 2.0.52", Java::start_with_fastjson2("2.0.52")?),
                ("fastjson2 2.0.43", Java::start_with_fastjson2("2.0.43")?),
            ];
            Box::new(move |random, tally| dubbo::case(&mut javas, random, tally))
        }
        Peer::DubboServer => dubbo_server::start()?,
    }))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    // This peer runs one long job instead of many cases, and only if it is requested.
    if arguments.peers.contains(&Peer::Mongorestore) {
        mongorestore::run(arguments.cases)?;
    }
    let peers = if arguments.peers.is_empty() { &DEFAULT_PEERS[..] } else { &arguments.peers };
    if peers.iter().any(|peer| matches!(peer, Peer::Jackson | Peer::Fastjson2 | Peer::Dubbo)) {
        let libraries = crate::java::build().map_err(|error| {
            error.context("three peers need Java (--peers sqlite,bson leaves them out)")
        })?;
        println!("Java has {libraries}");
    }
    let (seed, mut disagreements) = (arguments.seed.unwrap_or_else(|| fastrand::u32(..).into()), 0);
    println!("seed {seed}");
    for &peer in peers {
        if peer == Peer::DubboServer && !dubbo_server::is_isolated() {
            dubbo_server::run_isolated(seed, arguments.cases)?;
            continue;
        }
        let Some(mut case) = start(peer)? else { continue };
        let (mut tally, mut failed) = (Tally::default(), 0);
        let name = peer.to_possible_value().context("a peer has no name")?.get_name().to_owned();
        for seed in (0..arguments.cases).map(|number| seed.wrapping_add(number)) {
            if let Err(error) = case(&mut Rng::with_seed(seed), &mut tally) {
                failed += 1;
                if failed <= SHOWN_DISAGREEMENTS {
                    println!(
                        "DISAGREEMENT (--peers {name} --seed {seed} --cases 1): {}",
                        Printable::new(&format!("{error:#}").replace('\n', " "), 1500)
                    );
                }
            }
        }
        println!("\n{name}: {} cases, {failed} disagreements", arguments.cases);
        tally.agreed.iter().for_each(|(check, count)| println!("{count:>10}  {check}"));
        tally.excused.iter().for_each(|(excuse, count)| println!("{count:>10}  excused: {excuse}"));
        disagreements += failed;
    }
    ensure!(disagreements == 0, "{disagreements} cases disagree, from seed {seed}");
    Ok(())
}
