//! The types of a method's parameters, as the JVM spells them: `Lcom/example/Item;J[I`.

/// The number of types in `descriptors`, unless they are malformed.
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
