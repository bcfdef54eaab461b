//! The rest of a long stream, on several threads.
//!
//! The calling thread cuts the stream into batches and writes their results in order. A pool runs the
//! same task on each batch as one thread would, so the output, the errors and the counts are the same.
//! Only a few batches are in flight, so a slow output holds the input back.
//!
//! The calling thread counts as one of the threads, and takes a batch itself whenever the pool has enough.
//! So no thread sleeps while there is work, which matters since waking one takes about as long as a batch.

use super::faults::Faults;
use super::task::Task;
use crate::dispatch::Framer;
use crate::documents::{ArchivePart, Collection, Document, Documents, Entry, Place};
use crate::output::Part;
use crate::{Error, Format, Options, Output, Result};
use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};

/// So many bytes of an input are read before any thread is started.
pub(super) const ALONE: u64 = 1 << 20;
const MOST_THREADS: usize = 64;
/// For each thread, how many batches may be in flight, and how many the pool is given ahead.
const BATCHES_PER_THREAD: usize = 6;
const QUEUED_PER_THREAD: usize = 3;
/// The bytes of all batches in flight together, beside the last document of each.
const IN_FLIGHT: usize = 2 << 20;
/// A batch whose output is more times its size is left to the calling thread, which need not hold it.
const MOST_GROWTH: usize = 12;

/// What is to be done with the rest of a stream.
pub(super) struct Rest<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) format: Format,
    pub(super) threads: usize,
}

impl Rest<'_> {
    /// Returns how many documents were read in all, or `None` if the caller must go on alone.
    pub(super) fn run(
        &self,
        documents: &mut dyn Documents,
        faults: &mut Faults<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<u64>> {
        if !output.can_be_shared() || documents.framer_for_rest().is_none() {
            return Ok(None);
        }
        let threads = self.threads.min(MOST_THREADS);
        let pool = rayon_core::ThreadPoolBuilder::new()
            .num_threads(threads - 1)
            .stack_size(output.options.stack_size());
        let Ok(pool) = pool.build() else { return Ok(None) };
        let most_batches = threads * BATCHES_PER_THREAD;
        let batch_len = IN_FLIGHT / most_batches;
        let (to, options) = (output.format, &output.options.clone().limit(None));
        // How many batches the pool has not finished, and the bytes of those that are not written yet.
        let queued = &AtomicUsize::new(0);
        let mut held = 0;
        pool.in_place_scope_fifo(|scope| {
            let mut in_flight = VecDeque::<Receiver<(Batch, Option<Part>)>>::new();
            // Writing to memory that another core has cached is slow, so the pool has batches of its own.
            let mut spare = [Vec::<Batch>::new(), Vec::new()];
            // Whether the stream has ended, or has paused and the batches before that are not written yet.
            let mut is_halted = false;
            loop {
                let ready = in_flight.front().and_then(|next| next.try_recv().ok());
                // Of very large documents, one for each thread is enough.
                let has_room =
                    in_flight.len() < if held > 2 * IN_FLIGHT { threads } else { most_batches };
                if ready.is_none() && !is_halted && has_room {
                    let ahead = if held > 2 * IN_FLIGHT { 1 } else { QUEUED_PER_THREAD };
                    let is_for_pool = queued.fetch_add(1, Relaxed) < (threads - 1) * ahead;
                    let mut batch = spare[usize::from(is_for_pool)].pop().unwrap_or_default();
                    batch.is_for_pool = is_for_pool;
                    batch.read(documents, batch_len);
                    is_halted = matches!(batch.end, Some(End::Stream { .. } | End::Pause));
                    held += batch.size();
                    let (sender, receiver) = mpsc::sync_channel(1);
                    in_flight.push_back(receiver);
                    let work = move || {
                        let done = self.run_apart(&mut batch, to, options);
                        queued.fetch_sub(1, Relaxed);
                        // Nobody waits for it if an earlier batch has failed.
                        let _ = sender.send((batch, done));
                    };
                    match is_for_pool {
                        true => scope.spawn_fifo(move |_| work()),
                        false => work(),
                    }
                    continue;
                }
                let next = in_flight.pop_front();
                // A batch is missing only after a panic, which the end of the scope passes on.
                let Some((mut batch, done)) = ready.or_else(|| next?.recv().ok()) else {
                    return Ok(None);
                };
                held -= batch.size();
                match done.filter(|done| output.can_append(done)) {
                    Some(done) => output.append(&batch.output, done)?,
                    None => {
                        if let Some(last) = self.apply(&batch, faults, output)? {
                            return Ok(Some(last.number));
                        }
                    }
                }
                match batch.end.take() {
                    Some(End::Damage(error, len)) => faults.pass_over(error, len, output)?,
                    Some(End::Stream { error, documents }) => {
                        error.map_or(Ok(()), |error| faults.pass_over(error, 0, output))?;
                        return Ok(Some(documents));
                    }
                    Some(End::Archive(part)) => self.task.enter(&part, output)?,
                    Some(End::Pause) => {
                        output.flush()?;
                        is_halted = false;
                    }
                    None => {}
                }
                // A buffer that a large document has stretched is not kept.
                if batch.size() <= IN_FLIGHT {
                    spare[usize::from(batch.is_for_pool)].push(batch);
                }
            }
        })
    }

    /// Writes the batch's output into the batch. It gives `None` if a document fails or the output grows
    /// too large. The calling thread then does the batch again, as it does one that the output cannot append.
    fn run_apart(&self, batch: &mut Batch, to: Format, options: &Options) -> Option<Part> {
        let mut bytes = std::mem::take(&mut batch.output);
        bytes.clear();
        let most = MOST_GROWTH * batch.size();
        let mut output = Output::for_part(Bounded { bytes: &mut bytes, most }, to, options);
        output.begin_input(self.format, false);
        let applied = self.apply(batch, &mut Faults(None), &mut output);
        let done = applied.ok().map(|_| output.end_part());
        drop(output);
        batch.output = bytes;
        done
    }

    /// Applies the task to each document. If one of them fills the output, it returns that one's place.
    fn apply(
        &self,
        batch: &Batch,
        faults: &mut Faults<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<Place>> {
        let Some(mut framer) = batch.framer.clone() else { return Ok(None) };
        let mut rest = &batch.bytes[..];
        let mut last = None;
        for piece in &batch.pieces {
            let (bytes, after) = rest.split_at(piece.len);
            rest = after;
            framer.replay(bytes)?;
            let Some(place) = piece.place else {
                output.put_gap(bytes)?;
                continue;
            };
            let collection = batch.collection.as_deref();
            let document =
                Document { bytes, format: self.format, framer: &framer, place, collection };
            if let Err(error) = self.task.apply(&document, output) {
                faults.pass_over(error, bytes.len() as u64, output)?;
            }
            framer.release(bytes);
            if output.is_full() {
                last = Some(place);
                break;
            }
        }
        Ok(last)
    }
}

/// Some documents in a row, with the gaps between them.
#[derive(Default)]
struct Batch {
    /// The framer as it was before the first of them.
    framer: Option<Framer>,
    collection: Option<Arc<Collection>>,
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
    /// What has ended it before it was full.
    end: Option<End>,
    output: Vec<u8>,
    is_for_pool: bool,
}

enum End {
    /// So many bytes have been skipped, and the stream goes on.
    Damage(Error, u64),
    /// A block of an archive begins.
    Archive(Box<ArchivePart>),
    /// The input is about to wait for more bytes.
    Pause,
    /// The stream ends, after so many documents in all.
    Stream { error: Option<Error>, documents: u64 },
}

struct Piece {
    len: usize,
    /// `None` for a gap.
    place: Option<Place>,
}

impl Batch {
    fn size(&self) -> usize {
        self.bytes.len() + self.pieces.len() * size_of::<Piece>()
    }

    /// Takes the next documents, up to the first that brings its size to `len`.
    fn read(&mut self, documents: &mut dyn Documents, len: usize) {
        self.framer = documents.framer_for_rest();
        self.collection = documents.collection();
        self.bytes.clear();
        self.pieces.clear();
        while self.size() < len && self.end.is_none() {
            match documents.advance() {
                Ok(entry @ (Entry::Document | Entry::Gap)) => {
                    let Document { bytes, place, .. } = documents.current();
                    let place = matches!(entry, Entry::Document).then_some(place);
                    self.bytes.extend_from_slice(bytes);
                    self.pieces.push(Piece { len: bytes.len(), place });
                }
                Ok(Entry::Heading(_) | Entry::NullRow) => {}
                Ok(Entry::Archive(part)) => self.end = Some(End::Archive(part)),
                Ok(Entry::Pause) => self.end = Some(End::Pause),
                Ok(Entry::Damage(error, len)) => self.end = Some(End::Damage(error, len)),
                end @ (Ok(Entry::End) | Err(_)) => {
                    self.end = Some(End::Stream { error: end.err(), documents: documents.count() });
                }
            }
        }
    }
}

/// A buffer that refuses to grow beyond `most` bytes.
struct Bounded<'a> {
    bytes: &'a mut Vec<u8>,
    most: usize,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
