//! Short writes without a call to `memcpy`.

use alloc::vec::Vec;

/// Appends of a few bytes. Each writes a block of fixed size and then cuts off what is too much.
pub trait Append {
    /// Appends the first `len` of `bytes`.
    fn put_first<const N: usize>(&mut self, bytes: [u8; N], len: usize);

    /// Appends the first `head_len` bytes of `head`, then `body`, then `tail`. Head and tail are at
    /// most 8 bytes each.
    fn put_framed<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
    );
}

impl Append for Vec<u8> {
    #[inline(always)]
    fn put_first<const N: usize>(&mut self, bytes: [u8; N], len: usize) {
        let end = self.len() + len.min(N);
        self.extend_from_slice(&bytes);
        self.truncate(end);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_framed<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
    ) {
        let (start, head_len) = (self.len(), head_len.min(H));
        if body.len() > SHORT {
            return put_long(self, &head[..head_len], body, &tail);
        }
        self.extend_from_slice(&[0; SHORT + 16]);
        if let Some(block) = self.last_chunk_mut::<{ SHORT + 16 }>() {
            block[..H].copy_from_slice(&head);
            copy_short(&mut block[head_len..][..body.len()], body);
            block[head_len + body.len()..][..T].copy_from_slice(&tail);
        }
        self.truncate(start + head_len + body.len() + T);
    }
}

const SHORT: usize = 32;

#[inline(never)]
fn put_long(out: &mut Vec<u8>, head: &[u8], body: &[u8], tail: &[u8]) {
    out.reserve(head.len() + body.len() + tail.len());
    head.iter().for_each(|&byte| out.push(byte));
    out.extend_from_slice(body);
    tail.iter().for_each(|&byte| out.push(byte));
}

/// Copies up to [`SHORT`] bytes as two blocks that may overlap.
#[inline(always)]
fn copy_short(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) -> Option<()> {
        let (first, last) = (*from.first_chunk::<N>()?, *from.last_chunk::<N>()?);
        *to.first_chunk_mut()? = first;
        *to.last_chunk_mut()? = last;
        Some(())
    }
    let len = from.len();
    if ends::<16>(to, from)
        .or_else(|| ends::<8>(to, from))
        .or_else(|| ends::<4>(to, from))
        .is_none()
        && len > 0
    {
        (to[0], to[len / 2], to[len - 1]) = (from[0], from[len / 2], from[len - 1]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_of_any_length_is_framed() {
        for len in 0..70 {
            let body: Vec<u8> = (1..=len).collect();
            let mut out = alloc::vec![200];
            out.put_framed([201, 202, 203], 2, &body, [204]);
            assert_eq!(out, [&[200, 201, 202], &body[..], &[204]].concat());
        }
    }
}
