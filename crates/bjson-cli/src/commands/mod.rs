//! The commands.

mod archive;
mod convert;
mod edit;
mod edit_list;
mod inputs;
mod look;
mod schema;
mod table;

use crate::args::{Cli, Command};
use anyhow::Result;
use clap::CommandFactory;
use std::io::{self, Write};

pub fn run(cli: &Cli) -> Result<()> {
    let options = crate::options::options(cli)?;
    match &cli.command {
        Command::Convert(conversion) => convert::convert(cli, conversion, options),
        Command::Get { path, conversion } => convert::get(cli, path, conversion, options),
        Command::Query { query, conversion } => convert::query(cli, query, conversion, options),
        Command::Edit(arguments) => edit::edit(cli, arguments, options),
        Command::Schema(arguments) => schema::schema(cli, arguments, options),
        Command::Validate(files) => look::validate(cli, files, &options),
        Command::List(file) => archive::list(cli, file, &options),
        Command::Unpack { file, folder } => archive::unpack(cli, file, folder, &options),
        Command::Detect(file) => look::detect(cli, file, &options),
        Command::Inspect(file) => look::inspect(cli, file, options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "bjson", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}
