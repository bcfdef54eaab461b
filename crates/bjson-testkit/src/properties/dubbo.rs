//! Any Dubbo frame that can be read can be written back, and its parts keep their meaning in the
//! frame's document.

use super::Run;
use crate::corpus;
use anyhow::{Context, Result, ensure};
use fj2_jsonb::dubbo::{self, Event, Frame, Outcome, Part, Request, Response};
use fj2_jsonb::{ErrorKind, Limits, Options};

const LIMITS: Limits = Limits::new().with_expansion(1 << 16).with_digits(400).with_depth(100);

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    check_frame(data, run)?;
    // Few random changes leave the lengths valid, so the bytes are also used as the parts of a
    // frame.
    let part = || Part::new(data);
    let request = Request::new(1, "S", "m").argument("I", part()).argument("J", part());
    match Frame::Request(request).to_vec() {
        Ok(frame) => check_frame(&frame, run),
        Err(error) => {
            ensure!(fj2_jsonb::validate(data).is_err(), "a valid part is refused: {error}");
            Ok(())
        }
    }
}

fn check_frame(bytes: &[u8], run: &Run) -> Result<()> {
    let document = dubbo::to_document(bytes, &LIMITS);
    let Ok(frame) = Frame::parse(bytes, &LIMITS) else {
        ensure!(document.is_err(), "only parsing fails");
        return Ok(());
    };
    ensure!(
        dubbo::frame_len(bytes, &LIMITS)? == Some(bytes.len()),
        "the header has another length"
    );
    ensure!(Frame::parse(&frame.to_vec()?, &LIMITS)? == frame, "{frame:?} is rewritten as another");
    run.count(1);

    let document = document?;
    let options = Options::new().limits(LIMITS.with_depth(200)).lossy(true);
    options.decode(&document).map(drop).or_else(allow_limit)?;
    let root = options.view(&document)?;
    for (path, part) in parts(&frame) {
        let within = root.path(&*path)?.with_context(|| format!("there is no {path}"))?;
        match (options.view(part.bytes())?.to_plain_json(), within.to_plain_json()) {
            (Ok(alone), Ok(within)) => ensure!(
                without_paths(&alone, &path) == without_paths(&within, &path),
                "{path} is {alone} alone, but {within} in the document"
            ),
            (Err(error), _) | (_, Err(error)) => allow_limit(error)?,
        }
    }
    Ok(())
}

/// Hides the two ways in which the path of an unexpanded reference may change in the document: it
/// starts at `root`, or it becomes `.` because it is dangling.
fn without_paths(json: &str, root: &str) -> String {
    json.replace(&root[1..], "").replace("#-1", "").replace('.', "")
}

fn allow_limit(error: fj2_jsonb::Error) -> fj2_jsonb::Result<()> {
    if matches!(error.kind(), ErrorKind::Limit(_)) { Ok(()) } else { Err(error) }
}

/// Returns the parts that contain user data, each with its path in the document.
fn parts<'a>(frame: &'a Frame<'a>) -> Vec<(String, &'a Part<'a>)> {
    match frame {
        Frame::Request(request) => {
            let paths = (0..).map(|index| format!("$.arguments[{index}]"));
            let attachments = ("$.attachments".into(), &request.attachments);
            paths.zip(&request.arguments).chain([attachments]).collect()
        }
        Frame::Response(Response { outcome: Outcome::Value(part), .. }) => {
            vec![("$.value".into(), part)]
        }
        Frame::Response(Response { outcome: Outcome::Exception(part), .. }) => {
            vec![("$.exception".into(), part)]
        }
        Frame::Event(Event { data, .. }) => vec![("$.event".into(), data)],
        _ => Vec::new(),
    }
}

/// Returns real frames, and real payloads both on their own and as the result in a response.
pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    let mut seeds = Vec::new();
    // An error in Hessian 2, in two chunks.
    seeds.push(
        hex::decode("dabb024600000000000000020000000d520002c3a96102eda0bdedb880")
            .map_err(anyhow::Error::msg)?,
    );
    for case in corpus::cases_in(&corpus::folder().join("cases/fj2/java-payloads.jsonl"))? {
        let response = Response::new(1, Outcome::Value(Part::new(&*case.hex)));
        seeds.push(Frame::Response(response).to_vec()?);
        seeds.push(case.hex);
    }
    Ok(seeds)
}
