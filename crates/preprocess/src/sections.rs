//! Running a cascade of second-order sections forward and backward.

/// `(b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Section {
    pub(crate) b: [f64; 3],
    pub(crate) a: [f64; 2],
}

impl Section {
    /// Filters in place, in transposed direct form II, as if `level` had been the input for ever.
    /// Returns the output for that level.
    fn run(&self, values: &mut [f64], level: f64) -> f64 {
        let Self { b: [b0, b1, b2], a: [a1, a2] } = *self;
        let settled = level * (b0 + b1 + b2) / (1.0 + a1 + a2);
        let (mut first, mut second) = (settled - b0 * level, b2 * level - a2 * settled);
        for x in values {
            let y = b0 * *x + first;
            first = (b1 * *x + second) - a1 * y;
            second = b2 * *x - a2 * y;
            *x = y;
        }
        settled
    }
}

/// Filters forward and then backward, with each end extended by its point reflection.
pub(crate) fn zero_phase(sections: &[Section], values: &mut [f64]) {
    let Some(last) = values.len().checked_sub(1) else { return };
    let order: usize = sections.iter().map(|s| if s.b[2] == 0.0 { 1 } else { 2 }).sum();
    let pad = (3 * (order + 1)).min(last);
    let mut padded = Vec::with_capacity(values.len() + 2 * pad);
    padded.extend((1..=pad).rev().map(|i| 2.0 * values[0] - values[i]));
    padded.extend_from_slice(values);
    padded.extend((1..=pad).map(|i| 2.0 * values[last] - values[last - i]));
    for _ in 0..2 {
        let level = padded[0];
        sections.iter().fold(level, |level, section| section.run(&mut padded, level));
        padded.reverse();
    }
    values.copy_from_slice(&padded[pad..=pad + last]);
}
