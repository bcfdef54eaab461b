//! The text between two entries of a container, and which of its comments belong to the first.

use alloc::string::String;

const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// Spaces, comments and at most one comma, split where the part of the entry before them ends.
pub(super) struct Gap<'t> {
    /// The comments that belong to that entry, each with the spaces before it.
    pub(super) trailing: String,
    pub(super) has_comma: bool,
    /// All that follows those comments and the comma.
    pub(super) rest: &'t str,
}

impl<'t> Gap<'t> {
    /// A comment belongs to the entry before it if it comes before the comma, or ends that entry's line.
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

/// The length of the comment with which `text` starts.
fn comment_len(text: &str) -> usize {
    match text.strip_prefix("/*") {
        Some(inside) => inside.find("*/").map(|len| len + "/**/".len()),
        None => text.find(LINE_ENDS),
    }
    .unwrap_or(text.len())
}

/// Appends `comments`, and a line break if they might otherwise take in the text that comes `next`.
pub(super) fn push_comments(comments: &str, next: &str, out: &mut String) {
    out.push_str(comments);
    if comments.contains("//") && !next.trim_start_matches([' ', '\t']).starts_with(LINE_ENDS) {
        out.push('\n');
    }
}
