//! Recovers from damage by skipping from the start of a bad document to the start of the next one.
//!
//! BSON and fastjson2 resume at the next valid document, which `resync` searches for. Text resumes
//! at the next line that is not part of the bad document, and Smile resumes where its string tables
//! can be trusted again.

use super::document::{Documents, Entry};
use super::stream::{FIRST_WINDOW, Stream};
use super::{lines, resync};
use crate::dialect::Framing;
use crate::dispatch::Framer;
use crate::{Error, ErrorKind, Limit, Result};
#[cfg(feature = "smile")]
use smile_codec::layout as smile;

/// A budget for bytes that are examined without success. It keeps the total time linear in the size
/// of the input.
#[derive(Default)]
pub(super) struct Allowance {
    spent: u64,
}

impl Allowance {
    const AT_FIRST: u64 = 128 << 20;
    const PER_BYTE: u64 = 16;

    /// Returns true if `len` more bytes may be examined at this offset of the input.
    pub(super) fn covers(&self, len: usize, offset: u64) -> bool {
        self.spent.saturating_add(len as u64) <= Self::AT_FIRST + Self::PER_BYTE * offset
    }

    pub(super) fn spend(&mut self, len: usize) {
        self.spent += len as u64;
    }
}

/// The state that a stream needs to recover from damage.
pub(super) struct Recovery {
    pub(super) allowance: Allowance,
    /// A separate budget for bytes that are examined only because the input has paused.
    allowance_at_pauses: Allowance,
    /// The framer in its initial state.
    first_framer: Framer,
    /// For text, the smallest column at which a good document has started.
    pub(super) indent: Option<u64>,
    /// Documents that end before this offset are known not to be fragments.
    pub(super) trusted_until: u64,
}

impl Recovery {
    pub(super) fn new(framer: &Framer) -> Box<Self> {
        let first_framer = framer.clone();
        Box::new(Self {
            allowance: Allowance::default(),
            allowance_at_pauses: Allowance::default(),
            first_framer,
            indent: None,
            trusted_until: 0,
        })
    }
}

impl Stream<'_> {
    /// Extends the search for a document's end to more bytes, unless the document is known to be
    /// bad.
    #[cold]
    pub(super) fn widen_window(&mut self) -> Result<()> {
        let shown = &self.input.bytes.available()[..self.window];
        if self.framing == Framing::Text {
            self.fault_before_cut(self.window).map_or(Ok(()), Err)?;
        }
        self.window = self.window.saturating_mul(4);
        let offset = self.input.bytes.offset();
        if self
            .recovery
            .as_ref()
            .is_none_or(|recovery| recovery.allowance.covers(self.window, offset))
        {
            return Ok(());
        }
        // Once the allowance is used up, a document must end before the point where the next one
        // could start.
        let could_restart = match &self.framer {
            #[cfg(feature = "smile")]
            Framer::Smile(framer) => smile::next_restart(framer, shown).is_some(),
            _ => lines::block_len(shown, self.indent()) < shown.len(),
        };
        if could_restart {
            self.window /= 4;
            return Err(Error::invalid(0, "the document does not end before the next one starts"));
        }
        Ok(())
    }

    /// Returns an error if an unfinished text document is known to be bad and a later line may
    /// start the next one. Otherwise that next document would be held back for as long as the input
    /// is idle.
    #[cold]
    pub(super) fn check_before_waiting(&mut self) -> Result<()> {
        let (indent, bytes) = (self.indent(), &self.input.bytes);
        let text = bytes.available();
        let Some(Recovery { allowance_at_pauses: allowance, .. }) = self.recovery.as_deref_mut()
        else {
            return Ok(());
        };
        if self.framing != Framing::Text || !allowance.covers(text.len(), bytes.offset()) {
            return Ok(());
        }
        allowance.spend(text.len());
        let has_next = lines::block_len(text, indent) < text.len();
        let fault = has_next.then(|| self.prefix(text.len()).fault_in_whole_lines()).flatten();
        fault.map_or(Ok(()), Err).inspect_err(|_| self.input.bytes.repeat_pause())
    }

    /// Returns the indentation of the text lines on which documents start. Nested values are
    /// indented further.
    pub(super) fn indent(&self) -> usize {
        let known = self.recovery.as_ref().and_then(|recovery| recovery.indent);
        let of_item = self.items_begun().map(|_| self.input.place().columns);
        known.or(of_item).unwrap_or(0) as usize
    }

    /// Skips the bad document. Its end has been found if `self.len` is set.
    #[cold]
    pub(super) fn skip_damage(&mut self, error: Error) -> Result<Entry> {
        let error = self.current().locate(error);
        let start = self.input.bytes.offset();
        self.count += u64::from(self.len.is_none() && self.items_begun().is_none());
        if self.can_trust_end() {
            self.release();
        } else {
            self.skip_to_restart(&error);
        }
        let bytes = &self.input.bytes;
        match bytes.failure() {
            // If a read error truncated the document, report only the read error.
            Some(failure)
                if bytes.available().is_empty() && error.kind() == ErrorKind::Truncated =>
            {
                self.failed = true;
                Err(failure.clone())
            }
            _ => Ok(Entry::Damage(error, bytes.offset() - start)),
        }
    }

    fn can_trust_end(&mut self) -> bool {
        let Some(len) = self.len else { return false };
        let is_item = self.items_begun().is_some();
        let (document, following) = self.input.bytes.arrived(len + FIRST_WINDOW).split_at(len);
        match &mut self.framer {
            #[cfg(feature = "smile")]
            Framer::Smile(framer) => smile::go_on_after(framer, document),
            _ if is_item => match following.trim_ascii_start() {
                [b',', ..] => true,
                [b']', ..] => !document.contains(&b'\n'),
                _ => false,
            },
            _ => self.framing == Framing::Whole,
        }
    }

    fn skip_to_restart(&mut self, error: &Error) {
        let indent = self.indent();
        let examined = self.input.bytes.available().len().min(self.window);
        let len = self.len.take();
        let Some(recovery) = &mut self.recovery else { return };
        if self.window != usize::MAX {
            recovery.allowance.spend(examined.saturating_sub(FIRST_WINDOW));
            self.window = FIRST_WINDOW;
        }
        match &mut self.framer {
            Framer::Text(framer) => {
                // Otherwise each of the lines that are nested too deeply would be scanned to that
                // depth again.
                if let (ErrorKind::Limit(Limit::Depth), Some(at)) = (error.kind(), error.offset()) {
                    self.input.skip(((at - self.input.bytes.offset()) as usize).min(examined));
                }
                lines::skip_block(&mut self.input, indent);
                return framer.abandon_document();
            }
            #[cfg(feature = "smile")]
            Framer::Smile(framer) => {
                self.input.skip(examined.min(1));
                self.input
                    .skip_until(smile::HEADER_LEN, |bytes| smile::next_restart(framer, bytes));
            }
            _ if self.framing == Framing::Whole => {
                self.input.skip(examined);
                self.failed = true;
            }
            framer => {
                resync::skip_to_valid(&mut self.input.bytes, framer, &mut recovery.allowance, len)
            }
        }
        self.framer = recovery.first_framer.clone();
    }
}
