//! Applies a plan to JSON text. Only the text that changes is replaced, so everything else stays
//! exactly as it was written, including whitespace and comments.

mod gap;
mod print;

use super::plan::refusal;
use super::read::{Nested, offset, read_value};
use super::references::{self, Medium};
use super::types::ScalarType;
use super::{Change, Child, Job, New, Outcome, Within, copy};
use crate::Settings;
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::{Result, Source};
use bjson_text::{Entry, Form, Outline, Printer, TypedLexer};
use bjson_value::Value;
use core::ops::Range;
use gap::{Gap, push_comments};
use print::{Spacing, Style};

/// Applies a job to a validated JSON document. `open` creates a lexer for such a document. The
/// returned text is empty if nothing was written.
///
/// # Errors
/// If the edit is rejected or would exceed a limit.
pub fn apply_to_text(
    text: &[u8],
    open: &dyn for<'a> Fn(&'a [u8]) -> Result<TypedLexer<'a>>,
    job: Job<'_>,
    settings: &Settings,
) -> Result<(Vec<u8>, Outcome)> {
    let (edited, mut outcome) = references::apply(&mut Text { open, settings }, text, job)?;
    outcome.count_respelling(edited != text);
    Ok((edited, outcome))
}

/// Returns the text of `lexer` with each MongoDB shell `Long(…)` replaced by a wrapper. Otherwise
/// such a number would be printed bare in JSON and lose its width.
///
/// # Errors
/// If the text is malformed.
pub fn wrap_longs(mut lexer: TypedLexer<'_>) -> Result<Vec<u8>> {
    let mut calls = Vec::new();
    find_longs(&mut lexer, &mut calls)?;
    let (text, mut copied, mut out) = (lexer.text(), 0, String::new());
    for call in calls {
        let number = Value::from_source(&mut lexer.moved_to(call.start), false)?;
        out.extend([&text[copied..call.start], &number.to_typed_json()]);
        copied = call.end;
    }
    Ok((out + &text[copied..]).into_bytes())
}

fn find_longs(lexer: &mut TypedLexer<'_>, found: &mut Vec<Range<usize>>) -> Result<()> {
    let start = offset(lexer);
    let scalar = read_value(lexer, &mut |lexer, nested| {
        let Nested::Container(mut children) = nested else { return find_longs(lexer, found) };
        while children.next(lexer)?.is_some() {
            find_longs(lexer, found)?;
        }
        Ok(())
    })?;
    if scalar == Some(ScalarType::I64) {
        found.push(start..offset(lexer));
    }
    Ok(())
}

struct Text<'a> {
    open: &'a dyn for<'t> Fn(&'t [u8]) -> Result<TypedLexer<'t>>,
    settings: &'a Settings,
}

impl Medium for Text<'_> {
    type Reader<'a> = TypedLexer<'a>;

    fn settings(&self) -> &Settings {
        self.settings
    }

    fn reader<'a>(&self, document: &'a [u8]) -> Result<TypedLexer<'a>> {
        (self.open)(document)
    }

    fn write<'a>(&mut self, lexer: TypedLexer<'a>, change: &Change<'_>) -> Result<Vec<u8>> {
        let text = lexer.text();
        let root = lexer.offset().unwrap_or_default();
        let out = String::with_capacity(text.len() + 64);
        let spacing = Spacing::of_document(&text[root..]);
        let mut splicer = Splicer { medium: self, lexer, text, spacing, copied: 0, out };
        splicer.value(root, change)?;
        splicer.copy_to(text.len());
        Ok(splicer.out.into_bytes())
    }
}

struct Splicer<'a, 't> {
    medium: &'a Text<'a>,
    lexer: TypedLexer<'t>,
    text: &'t str,
    spacing: Spacing<'t>,
    /// All text before this offset has been copied or dropped.
    copied: usize,
    out: String,
}

impl<'t> Splicer<'_, 't> {
    fn copy_to(&mut self, offset: usize) {
        self.out.push_str(&self.text[self.copied..offset]);
        self.copied = offset;
    }

    /// Drops `span`. Whatever is printed next takes its place.
    fn cut(&mut self, span: Range<usize>) {
        self.copy_to(span.start);
        self.copied = span.end;
    }

    /// Returns the style for a value that does not replace an existing one.
    fn style(&self) -> Style<'t> {
        let is_typed = self.lexer.is_typed_json();
        Style {
            spacing: self.spacing,
            wraps_numbers: is_typed,
            has_canonical_dates: is_typed,
            writes_calls: false,
            is_typed,
        }
    }

    /// Applies `change` to the value at `offset`.
    fn value(&mut self, offset: usize, change: &Change<'_>) -> Result<()> {
        match change.parts().1 {
            Change::Put(new) => self.put(offset, new),
            Change::Within(within) if within.class().is_some() => self.with_class(offset, within),
            Change::Within(within) if within.is_wrapper() => self.in_wrapper(within),
            Change::Within(within) => self.container(within),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn put(&mut self, offset: usize, new: &New) -> Result<()> {
        let span = self.lexer.span_at(offset)?;
        let old = &self.text[span.clone()];
        let mut style = self.style();
        style.wraps_numbers &=
            !old.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        style.has_canonical_dates |= old.contains("$date") && old.contains("$numberLong");
        style.writes_calls = old.ends_with(')');
        self.cut(span);
        style.print(new, &mut self.out);
        Ok(())
    }

    /// Wraps the container in a class name, replacing any existing one.
    #[inline(never)]
    fn with_class(&mut self, offset: usize, within: &Within<'_>) -> Result<()> {
        let (outer, inner) = (self.lexer.span_at(offset)?, self.lexer.span_at(within.offset)?);
        self.cut(outer.start..inner.start);
        print::begin_class(within.class().unwrap_or_default(), &mut self.out);
        self.container(within)?;
        self.cut(inner.end..outer.end);
        self.out.push_str(print::END_OF_CLASS);
        Ok(())
    }

    /// Changes a wrapper's own members, and checks that it is still a wrapper.
    #[inline(never)]
    fn in_wrapper(&mut self, within: &Within<'_>) -> Result<()> {
        let span = self.lexer.span_at(within.offset)?;
        self.copy_to(span.start);
        let start = self.out.len();
        self.container(within)?;
        self.copy_to(span.end);
        let mut edited = (self.medium.open)(&self.out.as_bytes()[start..])?;
        if edited.open_wrapper()?.is_some() {
            return Ok(());
        }
        let cause = "the edit would leave a wrapper like {\"$date\":…} malformed, so that it would lose its type; \
                     replace the whole value, or read the wrapper as a plain object with --from json";
        Err(refusal(cause).at(span.start))
    }

    fn container(&mut self, within: &Within<'_>) -> Result<()> {
        let changes_members =
            |child: &Child<'_>| matches!(child.change, Change::Remove | Change::Rename(_));
        let is_rearranged =
            !within.added().is_empty() || within.children.iter().any(changes_members);
        if is_rearranged || self.lexer.is_typed_json() {
            return self.rearrange(within);
        }
        for child in &within.children {
            self.value(child.offset, &child.change)?;
        }
        Ok(())
    }

    /// Applies changes that may affect a container's keys and punctuation.
    #[inline(never)]
    fn rearrange(&mut self, within: &Within<'_>) -> Result<()> {
        let Some(outline) = self.outline(within)? else { return self.rewrite(within) };
        let entries = &outline.entries;
        let is_kept = |(_, change): &(usize, &Change<'_>)| !matches!(change, Change::Remove);
        let last_kept = (0..entries.len()).zip(within.each_change()).filter(is_kept).last();
        let Some((last_kept, _)) = last_kept else {
            self.refill(&outline, within);
            return Ok(());
        };
        for (position, change) in (0..=last_kept).zip(within.each_change()) {
            let entry = &entries[position];
            if let Change::Remove = change {
                let rest = self.gap_after(&outline, position).rest.trim_start();
                self.cut(entry.span.start..entries[position + 1].span.start - rest.len());
            } else if let Some(key) = change.parts().0 {
                self.cut(entry.key.clone());
                self.style().print(key, &mut self.out);
            }
            self.value(entry.value, change)?;
        }
        if last_kept + 1 < entries.len() || !within.added().is_empty() {
            self.append(&outline, last_kept, within);
        }
        Ok(())
    }

    #[inline(never)]
    fn gap_after(&self, outline: &Outline, position: usize) -> Gap<'t> {
        let next = outline.entries.get(position + 1);
        let end = next.map_or(outline.inside.end, |next| next.span.start);
        Gap::after_entry(&self.text[outline.entries[position].span.end..end])
    }

    /// Returns the comments between the entries, from `first` onwards, that do not belong to any
    /// entry.
    fn comments_from(&self, outline: &Outline, first: usize) -> String {
        let positions = first..outline.entries.len().saturating_sub(1);
        positions.map(|position| self.gap_after(outline, position).rest.trim_end()).collect()
    }

    /// Returns the container's outline, or `None` if its current form cannot represent the
    /// change.
    #[inline(never)]
    fn outline(&self, within: &Within<'_>) -> Result<Option<Box<Outline>>> {
        let outline = self.lexer.outline(within.offset, within.is_wrapper())?;
        let Some(outline) = outline else { return Ok(None) };
        let renamed = within.children.iter().filter_map(|child| child.change.parts().0);
        let mut new_keys =
            renamed.chain(within.added().iter().filter_map(|added| added.0.as_ref()));
        // In typed JSON, an object that has a wrapper's key may need a `$map` to remain an
        // object.
        let is_suspect = |entry: &Entry| self.text[entry.key.clone()].contains(['$', '\\']);
        let is_plain = new_keys.all(|key| self.style().is_plain_key(key))
            && !(self.lexer.is_typed_json() && outline.entries.iter().any(is_suspect));
        Ok((is_plain || outline.form != Form::Object).then(|| outline.into()))
    }

    /// Rewrites a container as typed JSON, because its current form cannot represent the change.
    #[inline(never)]
    fn rewrite(&mut self, within: &Within<'_>) -> Result<()> {
        let mut without_class = within.clone();
        without_class.uncommon_mut().class = None;
        let change = Change::Within(without_class);
        let text = Printer::<true>::to_string(64, false, |out| {
            copy::write(&mut self.lexer.moved_to(within.offset), &change, out)
        })?;
        self.cut(self.lexer.span_at(within.offset)?);
        self.out.push_str(&text);
        Ok(())
    }

    /// Replaces the entries after `last_kept`, all of which are removed, with the added entries.
    #[inline(never)]
    fn append(&mut self, outline: &Outline, last_kept: usize, within: &Within<'_>) {
        let Some(last) = outline.entries.last() else { return };
        let tail = self.gap_after(outline, outline.entries.len() - 1);
        self.cut(outline.entries[last_kept].span.end..outline.inside.end - tail.rest.len());
        let before = &self.text[..last.span.start];
        let space = match &before[before.trim_end().len()..] {
            // The space after a bracket says little about the space after a comma.
            space if outline.entries.len() == 1 && !space.contains('\n') => {
                self.spacing.after_comma
            }
            space => space
                .rfind('\n')
                .map_or(space, |at| &space[at - usize::from(space[..at].ends_with('\r'))..]),
        };
        let mut comments =
            self.gap_after(outline, last_kept).trailing + &self.comments_from(outline, last_kept);
        for (key, value) in within.added() {
            self.out.push(',');
            push_comments(&core::mem::take(&mut comments), space, &mut self.out);
            self.out.push_str(space);
            self.style().print_entry(outline.form, key.as_ref(), value, &mut self.out);
        }
        self.out.push_str(if tail.has_comma { "," } else { "" });
        push_comments(&comments, tail.rest, &mut self.out);
    }

    /// Replaces all the entries with the added ones.
    #[inline(never)]
    fn refill(&mut self, outline: &Outline, within: &Within<'_>) {
        let first = outline.entries.first().map_or(outline.inside.end, |entry| entry.span.start);
        let mut comments = String::from(self.text[outline.inside.start..first].trim_end());
        if let Some(last) = outline.entries.len().checked_sub(1) {
            comments += &self.comments_from(outline, 0);
            comments += self.gap_after(outline, last).rest.trim_end();
        }
        self.cut(outline.inside.clone());
        push_comments(&comments, "", &mut self.out);
        let entries = within.added().iter().map(|(key, value)| (key.as_ref(), &**value));
        self.style().print_entries(outline.form, entries, &mut self.out);
    }
}
