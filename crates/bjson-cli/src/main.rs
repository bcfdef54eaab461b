//! The `bjson` command. It has the arguments, files and messages; the work is the `bjson` library's.
#![forbid(unsafe_code)]

mod args;
mod files;
mod messages;

use anyhow::{Context, Result, bail};
use args::{Assignment, Cli, Command, Conversion, Edit, Output};
use bjson::{
    Format, Input, Limits, Options, Spelling, Value, fj2_jsonb, smile_codec, sqlite_jsonb,
    ydb_binaryjson,
};
use clap::{CommandFactory, Parser};
use files::{Destination, Progress};
use messages::{Usage, say};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    /// Far more than any reader needs for one level.
    const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 8 << 10 } else { 2 << 10 };
    let cli = Cli::parse();
    let stack = (4 << 20) + limits(&cli).depth * STACK_PER_LEVEL;
    let work = std::thread::Builder::new().stack_size(stack).spawn(move || run(&cli));
    match work.context("cannot get a stack for this --max-depth").map(|work| work.join()) {
        Ok(Ok(Ok(()))) => ExitCode::SUCCESS,
        Ok(Ok(Err(error))) | Err(error) => messages::fail(&error),
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
    }
}

fn run(cli: &Cli) -> Result<()> {
    let options = options(cli)?;
    match &cli.command {
        Command::Convert { file, conversion } => convert(cli, file, None, conversion, options),
        Command::Get { path, file, conversion } => {
            convert(cli, file, Some(path), conversion, options)
        }
        Command::Edit { edit: change, output } => edit(cli, change, output, &options),
        Command::Validate(file) => {
            let input = open(file, cli.input.from, &options, true)?;
            let (format, count) = (input.format()?, input.validate()?);
            print(
                format!("valid {format}, {count} document{}\n", if count == 1 { "" } else { "s" })
                    .as_bytes(),
            )
        }
        Command::Detect(file) => {
            let input = open(file, cli.input.from, &options, true)?;
            let format = input.format()?;
            if input.has_length_prefix() {
                say("note", "each document comes after its length, as with --fj2-length-prefix");
            } else if cli.input.from.is_some() || cli.input.single {
                input.validate()?;
            }
            print(format!("{format}\n").as_bytes())
        }
        Command::Inspect(file) => {
            let mut out = Destination::open(None)?;
            let options = options.colour(messages::wants_colour(out.is_terminal));
            open(file, cli.input.from, &options, !out.is_terminal)?.inspect(&mut out)?;
            out.commit()
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "bjson", &mut script);
            print(&script)
        }
    }
}

fn print(bytes: &[u8]) -> Result<()> {
    Ok(io::stdout().write_all(bytes)?)
}

fn limits(cli: &Cli) -> Limits {
    let (given, usual) = (&cli.limits, Limits::new());
    usual
        .with_depth(given.max_depth.map_or(usual.depth, |depth| depth as usize))
        .with_digits(given.max_digits.unwrap_or(usual.digits))
        .with_document(given.max_document.unwrap_or(usual.document))
        .with_expansion(given.max_expansion.unwrap_or(usual.expansion))
}

fn options(cli: &Cli) -> Result<Options> {
    let (input, switches) = (&cli.input, &cli.switches);
    let smile = smile_codec::Options::new()
        .shared_values(switches.smile_shared_values)
        .shared_names(!switches.smile_no_shared_names)
        .raw_binary(switches.smile_raw_binary)
        .header(!switches.smile_no_header)
        .end_marker(switches.smile_end_marker)
        .separate(switches.smile_separate);
    let mut fj2 = fj2_jsonb::Options::new()
        .names_as_symbols(switches.fj2_name_symbols)
        .length_prefix(switches.fj2_length_prefix)
        .fractions_as_doubles(switches.fj2_doubles);
    if let Some(path) = &switches.fj2_symbols {
        let unfit = || Usage(format!("cannot use {} for --fj2-symbols", path.display()));
        fj2 = fj2.symbol_table(symbols(path).with_context(unfit)?);
    }
    Ok(Options::new()
        .limits(limits(cli))
        .single(input.single)
        .spelling(input.hex.then_some(Spelling::Hex).or(input.base64.then_some(Spelling::Base64)))
        .encoding(input.encoding)
        .legacy_json(input.legacy_json)
        .smile(smile)
        .fj2(fj2)
        .ydb(ydb_binaryjson::Options::new().allow_inf(switches.ydb_allow_inf)))
}

fn symbols(path: &Path) -> Result<Vec<String>> {
    let json =
        Options::new().single(true).convert(&std::fs::read(path)?, Format::Json, Format::Json)?;
    let table: Value = std::str::from_utf8(&json)?.parse()?;
    let names = table
        .as_array()
        .and_then(|names| names.iter().map(|name| name.as_str().map(Into::into)).collect());
    names.context("it is no JSON array of strings")
}

/// The extension of a file, or the one before `.gz`.
fn extension(path: Option<&Path>) -> &str {
    let name = path.and_then(Path::file_name).and_then(|name| name.to_str()).unwrap_or_default();
    name.strip_suffix(".gz").unwrap_or(name).rsplit_once('.').map_or("", |(_, extension)| extension)
}

/// `may_draw` is false where a progress bar would mix with the output.
fn open(
    file: &args::File,
    from: Option<Format>,
    options: &Options,
    may_draw: bool,
) -> Result<Input<'static>> {
    let (mut reader, size) = files::open(file.input.as_deref())?;
    if may_draw && io::stderr().is_terminal() {
        reader = Box::new(Progress::new(reader, size)?);
    }
    Ok(options.clone().extension(extension(file.input.as_deref())).open(reader, from)?)
}

fn destination(output: &Output, is_binary: bool) -> Result<Destination> {
    let out = Destination::open(output.out.as_deref())?;
    if is_binary && out.is_terminal && !output.out_hex {
        bail!(Usage(
            "binary output would garble the terminal; use -o FILE, a pipe or --out-hex".into()
        ));
    }
    Ok(out)
}

fn target(cli: &Cli, conversion: &Conversion) -> Result<Format> {
    let (out, switches) = (conversion.output.out.as_deref(), &cli.switches);
    let named: Vec<Format> = Format::with_extension(extension(out)).collect();
    let to = match (conversion.to, &named[..]) {
        (Some(to), _) => to,
        _ if out.is_some_and(|out| out.extension().is_some_and(|last| last == "gz")) => {
            bail!(Usage("the output is not compressed; pipe it through gzip".into()))
        }
        (None, []) => Format::Json,
        (None, &[to]) => to,
        _ => bail!(Usage(format!(
            "several formats have the extension .{}; choose with --to",
            extension(out)
        ))),
    };
    if to == Format::Smile
        && switches.smile_no_header
        && (switches.smile_shared_values || switches.smile_raw_binary)
    {
        bail!(Usage("--smile-shared-values and --smile-raw-binary need the header; leave out --smile-no-header".into()));
    }
    Ok(to)
}

fn convert(
    cli: &Cli,
    file: &args::File,
    path: Option<&bjson::Path>,
    conversion: &Conversion,
    options: Options,
) -> Result<()> {
    let (to, &Conversion { lossy, pretty, split, join, ref output, .. }) =
        (target(cli, conversion)?, conversion);
    let options =
        options.lossy(lossy).pretty(pretty).split(split).join(join).out_hex(output.out_hex);
    let mut out = destination(output, !to.is_text())?;
    let input = open(file, cli.input.from, &options, !out.is_terminal)?;
    let summary = match path {
        Some(path) => input.get(path, to, &mut out),
        None => input.convert(to, &mut out),
    }?;
    match (path, summary.absent, summary.documents) {
        (Some(path), _, 0) | (Some(path), 1, 1) => bail!("there is nothing at {path}"),
        (Some(path), absent @ 1.., all) => {
            bail!("there is nothing at {path} in {absent} of {all} documents")
        }
        _ => out.commit()?,
    }
    summary.losses.iter().for_each(|lost| say("lost", lost));
    Ok(())
}

fn edit(cli: &Cli, edit: &Edit, output: &Output, options: &Options) -> Result<()> {
    if cli.input.from.is_some_and(|from| from != Format::Sqlite) {
        bail!(Usage("edit works on SQLite blobs; make one with: bjson convert --to sqlite".into()));
    }
    let sqlite = sqlite_jsonb::Options::new().limits(limits(cli));
    let mut out = destination(output, true)?;
    let (file, json) = match edit {
        Edit::Set(Assignment { file, json, .. })
        | Edit::Insert(Assignment { file, json, .. })
        | Edit::Replace(Assignment { file, json, .. })
        | Edit::Patch { file, json } => (file, &**json),
        Edit::Remove { file, .. } => (file, "null"),
    };
    let value = sqlite
        .from_json(json)
        .context(Usage("the JSON argument is malformed (a string needs its quotes)".into()))?;
    let blob = open(file, Some(Format::Sqlite), options, false)?.into_bytes()?;
    let edited = match edit {
        Edit::Set(to) => sqlite.set(&blob, &to.path, &value),
        Edit::Insert(to) => sqlite.insert(&blob, &to.path, &value),
        Edit::Replace(to) => sqlite.replace(&blob, &to.path, &value),
        Edit::Remove { path, .. } => sqlite.remove(&blob, path),
        Edit::Patch { .. } => sqlite.patch(&blob, &value),
    }?;
    match output.out_hex {
        true => edited
            .iter()
            .try_for_each(|byte| write!(out, "{byte:02x}"))
            .and_then(|()| writeln!(out)),
        false => out.write_all(&edited),
    }?;
    out.commit()
}
