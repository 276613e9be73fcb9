//! MATLAB 7.3 and 7.4 stored their arrays with version 1 or 2 of HDF5's data layout message, which
//! the HDF5 reader does not know. Version 3 says the same in fewer bytes, so it fits in their place.

use crate::limits;

const COMPACT: u8 = 0;
const CONTIGUOUS: u8 = 1;
const CHUNKED: u8 = 2;

/// Rewrites each old layout message. One is known by its alignment, its type (8), and the twelve
/// bytes of its first sixteen that can take few values.
pub(super) fn upgrade(file: &mut [u8]) {
    let mut start = 0;
    while let Some(&header) = file.get(start..).and_then(<[u8]>::first_chunk::<16>) {
        start += 8;
        if let [8, 0, low, high, 0 | 1, 0, 0, 0, 1 | 2, axes @ 1..=33, class, 0, 0, 0, 0, 0] =
            header
            && let size = usize::from(u16::from_le_bytes([low, high]))
            && let Some(message) = file.get_mut(start..start + size)
            && let Some(mut new) = message.get(8..).and_then(|old| rewrite(old, class, axes))
        {
            new.resize(size, 0);
            message.copy_from_slice(&new);
            start += size.next_multiple_of(8);
        }
    }
}

/// The last of the `axes` is the size of an element.
fn rewrite(old: &[u8], class: u8, axes: u8) -> Option<Vec<u8>> {
    let (address, rest) = old.split_at_checked(if class == COMPACT { 0 } else { 8 })?;
    let (sizes, rest) = rest.split_at_checked(4 * usize::from(axes))?;
    match class {
        COMPACT => {
            let (size, data) = rest.split_first_chunk()?;
            let size = u16::try_from(u32::from_le_bytes(*size)).ok()?;
            Some([&[3, class], &size.to_le_bytes(), data.get(..size.into())?].concat())
        }
        CONTIGUOUS => {
            let size = |&bytes| u32::from_le_bytes(bytes) as usize;
            let bytes = limits::product(&sizes.as_chunks().0.iter().map(size).collect::<Vec<_>>());
            Some([&[3, class], address, &bytes.to_le_bytes()].concat())
        }
        CHUNKED => Some([&[3, class, axes], address, sizes].concat()),
        _ => None,
    }
}
