//! The slower characterisations of the increasing fit. The weights are positive.

use crate::hull::lower_vertices;

/// The weighted means of `y[start..=j]`, for every `j` from `start` on.
fn means_from(y: &[f64], weights: &[f64], start: usize) -> impl Iterator<Item = f64> {
    y[start..].iter().zip(&weights[start..]).scan((0.0, 0.0), |(sum, total), (y, weight)| {
        *sum += y * weight;
        *total += weight;
        Some(*sum / *total)
    })
}

/// Takes the longest prefix with the smallest mean as a level, then goes on with the rest.
pub(crate) fn minimum_lower_sets(y: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut values = Vec::with_capacity(y.len());
    while let Some((last, mean)) = means_from(y, weights, values.len())
        .enumerate()
        .reduce(|best, next| if next.1 <= best.1 { next } else { best })
    {
        values.resize(values.len() + last + 1, mean);
    }
    values
}

/// `f[k] = max over i <= k of min over j >= k of mean(y[i..=j])`.
pub(crate) fn min_max(y: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut values = vec![f64::NEG_INFINITY; y.len()];
    for start in 0..y.len() {
        let means: Vec<f64> = means_from(y, weights, start).collect();
        let mut least = f64::INFINITY;
        for (value, mean) in values[start..].iter_mut().zip(means).rev() {
            least = least.min(mean);
            *value = value.max(least);
        }
    }
    values
}

/// The left slopes of the greatest convex minorant of the cumulative sum diagram.
pub(crate) fn convex_minorant(y: &[f64], weights: &[f64]) -> Vec<f64> {
    let (mut totals, mut sums) = (vec![0.0], vec![0.0]);
    for (index, (y, weight)) in y.iter().zip(weights).enumerate() {
        totals.push(totals[index] + weight);
        sums.push(sums[index] + y * weight);
    }
    let mut values = Vec::with_capacity(y.len());
    for &end in &lower_vertices(&totals, &sums)[1..] {
        // Summed afresh, since a difference of cumulative sums can lose a small weight.
        let slope = means_from(&y[..end], weights, values.len()).last();
        values.resize(end, slope.unwrap_or_default());
    }
    values
}
