//! Method parameter types, written as JVM descriptors like
//! `Lcom/example/Item;J[I`.

/// Returns the number of types in `descriptors`, or `None` if they are malformed.
pub(super) fn count(descriptors: &str) -> Option<usize> {
    let mut rest = descriptors;
    let mut count = 0;
    while !rest.is_empty() {
        let element = rest.trim_start_matches('[');
        rest = match element.strip_prefix('L') {
            Some(class) => class.split_once(';').filter(|(name, _)| !name.is_empty())?.1,
            None => element.strip_prefix(['B', 'C', 'D', 'F', 'I', 'J', 'S', 'V', 'Z'])?,
        };
        count += 1;
    }
    Some(count)
}

/// Returns the reason why no Java method can have these parameter types, if there
/// is one. The descriptors may be invalid in this way even though they can be
/// counted.
pub(super) fn fault(descriptors: &str) -> Option<&'static str> {
    // Each piece has primitive types, and then at most one class.
    descriptors.split(';').find_map(|piece| {
        let (primitives, class) = piece.split_once('L').unwrap_or((piece, ""));
        if primitives.contains('V') {
            Some("V means void, which is not a parameter type; a method with no parameters takes no argument")
        } else if class.contains(['.', '[', '<']) {
            Some("a class is written with slashes and no type arguments, like Ljava/util/List;")
        } else {
            None
        }
    })
}
