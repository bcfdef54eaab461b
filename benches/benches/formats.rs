//! Runs every race under Criterion. Set `BJSON_DOCUMENTS` to use a folder of documents other than the corpus.

use criterion::{BenchmarkId, Criterion, Throughput};
use std::{env, path::PathBuf, time::Duration};

fn main() -> anyhow::Result<()> {
    let second = Duration::from_secs(1);
    let mut criterion = Criterion::default()
        .warm_up_time(second / 4)
        .measurement_time(second)
        .sample_size(30)
        .configure_from_args();
    for race in
        bjson_benches::races(env::var_os("BJSON_DOCUMENTS").map(PathBuf::from).as_deref(), "")?
    {
        let mut group = criterion.benchmark_group(format!("{}/{}", race.format, race.operation));
        group.throughput(Throughput::Bytes(race.bytes as u64));
        for mut contestant in race.contestants {
            group.bench_function(BenchmarkId::new(race.document, contestant.name), |timer| {
                timer.iter_custom(&mut contestant.time)
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
