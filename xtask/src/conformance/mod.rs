//! The `cargo xtask conformance` command.

pub mod compare;
mod jsonpath;
mod losses;
mod matrix;
mod public;
mod report;
mod vectors;

use anyhow::Result;
use report::Report;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only the cases whose names, such as smile/values/string/empty, contain this
    /// word
    filter: Option<String>,
    /// Also run the external suites in this folder: bson-corpus, json-accept, jsonpath and
    /// bench
    #[arg(long, value_name = "DIR")]
    public: Option<PathBuf>,
    /// Read the corpus from this folder
    #[arg(long, value_name = "DIR", default_value_os_t = bjson_testkit::corpus::folder(), hide_default_value = true)]
    corpus: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut report = Report::new(arguments.filter.clone().unwrap_or_default());
    vectors::run(&arguments.corpus, &mut report)?;
    if let Some(public) = &arguments.public {
        public::run(public, &arguments.corpus, &mut report)?;
        jsonpath::run(public, &mut report)?;
    }
    matrix::run(&arguments.corpus, &mut report)?;
    report.finish()
}
