//! Parses the text between two entries of a container, to find the comments that belong to the
//! first.

use alloc::string::String;

const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// Whitespace, comments and at most one comma, split after the part that belongs to the previous
/// entry.
pub(super) struct Gap<'t> {
    /// The comments that belong to the previous entry, each with its leading whitespace.
    pub(super) trailing: String,
    pub(super) has_comma: bool,
    /// Everything after those comments and the comma.
    pub(super) rest: &'t str,
}

impl<'t> Gap<'t> {
    /// Parses a gap. A comment belongs to the previous entry if it comes before the comma or ends
    /// that entry's line.
    pub(super) fn after_entry(text: &'t str) -> Self {
        let mut gap = Self { trailing: String::new(), has_comma: false, rest: text };
        let (mut comments, mut unread) = (String::new(), text);
        let mut is_on_same_line = true;
        loop {
            let token = unread.trim_start_matches(|letter| !matches!(letter, ',' | '/'));
            let space = &unread[..unread.len() - token.len()];
            if is_on_same_line && space.contains(LINE_ENDS) {
                is_on_same_line = false;
                gap.trailing += &core::mem::take(&mut comments);
                gap.rest = unread;
            }
            if let Some(rest) = token.strip_prefix(',') {
                gap.trailing += &core::mem::take(&mut comments);
                (gap.has_comma, gap.rest, unread, is_on_same_line) = (true, rest, rest, true);
            } else if token.is_empty() {
                return gap;
            } else {
                let (comment, rest) = unread.split_at(space.len() + comment_len(token));
                comments += comment;
                unread = rest;
            }
        }
    }
}

/// Returns the length of the comment at the start of `text`.
fn comment_len(text: &str) -> usize {
    match text.strip_prefix("/*") {
        Some(inside) => inside.find("*/").map(|len| len + "/**/".len()),
        None => text.find(LINE_ENDS),
    }
    .unwrap_or(text.len())
}

/// Appends `comments`, followed by a line break if they might otherwise swallow the `next` text.
pub(super) fn push_comments(comments: &str, next: &str, out: &mut String) {
    out.push_str(comments);
    if comments.contains("//") && !next.trim_start_matches([' ', '\t']).starts_with(LINE_ENDS) {
        out.push('\n');
    }
}
