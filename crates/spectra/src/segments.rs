//! Where whole, clean windows fit.

use std::ops::Range;

use adstat_base::slice::first_non_finite;

use crate::error::Error;

pub(crate) fn check_ranges(ranges: &[Range<usize>], length: usize) -> Result<(), Error> {
    let mut reached = 0;
    for (index, &Range { start, end }) in ranges.iter().enumerate() {
        if start < reached || end < start || end > length {
            return Err(Error::InvalidRange { index, start, end, length });
        }
        reached = end;
    }
    Ok(())
}

/// The parts of `ranges` in which the signal is finite.
pub(crate) fn finite_parts(signal: &[f64], ranges: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    for &Range { mut start, end } in ranges {
        while let Some(clean) = first_non_finite(&signal[start..end]) {
            parts.push(start..start + clean);
            start += clean;
            start += signal[start..end].iter().take_while(|x| !x.is_finite()).count();
        }
        parts.push(start..end);
    }
    parts
}

pub(crate) fn longest(ranges: &[Range<usize>]) -> usize {
    ranges.iter().map(Range::len).max().unwrap_or(0)
}

/// Windows of `length` samples, `step` apart, laid from the start of each range.
pub(crate) fn windows(ranges: &[Range<usize>], length: usize, step: usize) -> Vec<Range<usize>> {
    let roomy = ranges.iter().filter(|range| range.len() >= length);
    let starts = roomy.flat_map(|range| (range.start..=range.end - length).step_by(step));
    starts.map(|start| start..start + length).collect()
}
