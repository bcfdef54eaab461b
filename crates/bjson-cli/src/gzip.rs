//! Compresses gzip output on several threads, because compression takes longer than any conversion.
//!
//! As in `pigz`, each chunk is deflated independently and ends on a byte boundary, so that the
//! chunks can be concatenated into one stream. The bytes are the same for any number of threads.

use flate2::Crc;
use libdeflater::{CompressionLvl, Compressor};
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::{
    self as inflate, BlockBoundaryState, DecompressorOxide, inflate_flags,
};
use std::collections::VecDeque;
use std::io::{self, Write};
use std::thread::{self, JoinHandle};

/// The header contains the magic bytes, the deflate method, no flags, no timestamp, no level hint
/// and an unknown operating system.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const CHUNK: usize = 512 << 10;
/// Each thread holds a chunk, its result and a compressor, which together take under two megabytes.
const MOST_THREADS: usize = 16;
/// At this level, libdeflate's output is as small as that of `gzip`, in about half the time. zlib-rs
/// is either that fast or that small on a very regular dump, but not both.
const LEVEL: i32 = 7;

pub struct GzipWriter<W> {
    out: W,
    threads: usize,
    has_header: bool,
    checksum: Crc,
    chunk: Vec<u8>,
    in_flight: VecDeque<JoinHandle<io::Result<Vec<u8>>>>,
}

/// Deflates a chunk as a complete stream.
fn deflate(chunk: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = Compressor::new(CompressionLvl::new(LEVEL).unwrap_or_default());
    let mut deflated = vec![0; compressor.deflate_compress_bound(chunk.len())];
    let len = compressor.deflate_compress(chunk, &mut deflated).map_err(io::Error::other)?;
    deflated.truncate(len);
    Ok(deflated)
}

/// Deflates a chunk so that another one can follow it in the same stream.
///
/// libdeflate always marks its last block as final, and many readers silently stop after the first
/// of several gzip members. So this clears that mark, as zlib's `gzjoin` does, and ends on a byte
/// boundary with an empty stored block. Only inflating the blocks shows where they are.
fn deflate_unfinished(mut chunk: Vec<u8>) -> io::Result<Vec<u8>> {
    const FLAGS: u32 = inflate_flags::TINFL_FLAG_STOP_ON_BLOCK_BOUNDARY
        | inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    const BLOCK_HEADER_BITS: usize = 3;
    let mut deflated = deflate(&chunk)?;
    let (mut bits, mut inflated, mut is_final) = (0usize, 0, false);
    while !is_final {
        let (first, mark) = (&mut deflated[bits / 8], 1 << (bits % 8));
        is_final = *first & mark != 0;
        *first &= !mark;
        let start = bits.div_ceil(8);
        let num_bits = (8 * start - bits) as u8;
        let bit_buf = first.checked_shr(8 - u32::from(num_bits)).unwrap_or(0);
        let state = BlockBoundaryState { num_bits, bit_buf, ..BlockBoundaryState::default() };
        let mut inflater = DecompressorOxide::from_block_boundary_state(&state);
        let (status, read, written) =
            inflate::decompress(&mut inflater, &deflated[start..], &mut chunk, inflated, FLAGS);
        let end = inflater.block_boundary_state().filter(|_| status == TINFLStatus::BlockBoundary);
        let end = end.ok_or_else(|| io::Error::other("the compressor wrote a malformed block"))?;
        bits = 8 * (start + read) - usize::from(end.num_bits);
        inflated += written;
    }
    // The unused bits are zero, as is the header of a stored block. Its length and that length's
    // complement follow.
    deflated.resize((bits + BLOCK_HEADER_BITS).div_ceil(8), 0);
    deflated.extend([0, 0, 0xff, 0xff]);
    Ok(deflated)
}

impl<W: Write> GzipWriter<W> {
    pub fn new(out: W, threads: usize) -> Self {
        Self {
            out,
            threads: threads.min(MOST_THREADS),
            has_header: false,
            checksum: Crc::new(),
            chunk: Vec::new(),
            in_flight: VecDeque::new(),
        }
    }

    fn put(&mut self, deflated: &[u8]) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
            self.out.write_all(&HEADER)?;
        }
        self.out.write_all(deflated)
    }

    /// Writes the oldest chunks in flight, until only `left` remain.
    fn wait(&mut self, left: usize) -> io::Result<()> {
        while self.in_flight.len() > left {
            let Some(oldest) = self.in_flight.pop_front() else { break };
            let deflated =
                oldest.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            self.put(&deflated)?;
        }
        Ok(())
    }

    /// Deflates the current chunk on this thread, and writes it after all those before it.
    fn write_chunk(&mut self) -> io::Result<()> {
        let deflated = deflate_unfinished(std::mem::take(&mut self.chunk))?;
        self.wait(0)?;
        self.put(&deflated)
    }

    fn hand_over_chunk(&mut self) -> io::Result<()> {
        if self.threads > 1 {
            // One chunk more than there are cores keeps them busy while the oldest is written.
            self.wait(self.threads)?;
            let chunk = self.chunk.clone();
            if let Ok(thread) = thread::Builder::new().spawn(move || deflate_unfinished(chunk)) {
                self.in_flight.push_back(thread);
                self.chunk.clear();
                return Ok(());
            }
        }
        self.write_chunk()
    }

    pub fn finish(mut self) -> io::Result<W> {
        let last = deflate(&self.chunk)?;
        self.wait(0)?;
        self.put(&last)?;
        let trailer = [self.checksum.sum(), self.checksum.amount()].map(u32::to_le_bytes);
        self.put(trailer.as_flattened()).map(|()| self.out)
    }
}

impl<W: Write> Write for GzipWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.len() == CHUNK {
            self.hand_over_chunk()?;
        }
        let taken = &bytes[..bytes.len().min(CHUNK - self.chunk.len())];
        self.checksum.update(taken);
        self.chunk.write(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.chunk.is_empty() {
            self.write_chunk()?;
        }
        self.wait(0)?;
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Read;

    #[test]
    fn chunks_of_every_kind_of_block_join_into_one_member() {
        let mut state = 1u32;
        let mut random = |symbols: u32| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            ((state >> 20) % symbols) as u8
        };
        let mut writer = GzipWriter::new(Vec::new(), 2);
        let mut all = Vec::new();
        // Short chunks end at each bit of a byte. Long ones have several blocks, stored ones among them.
        for len in (1..200).chain([70_000, 200_000, CHUNK, CHUNK + 1]) {
            for symbols in [1, 5, 256] {
                let symbols_at = |at: usize| if at / 50_000 == 2 { 16 } else { symbols };
                let bytes: Vec<u8> = (0..len).map(|at| random(symbols_at(at))).collect();
                writer.write_all(&bytes).unwrap();
                writer.flush().unwrap();
                all.extend(bytes);
            }
        }
        let mut read = Vec::new();
        flate2::read::GzDecoder::new(&writer.finish().unwrap()[..]).read_to_end(&mut read).unwrap();
        assert!(read == all);
    }
}
