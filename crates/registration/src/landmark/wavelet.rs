use ndarray::aview1;

use super::Feature;

/// Weights whose sum with a curve has the sign of its smoothed first or second derivative.
pub(super) fn wavelet(feature: Feature, width: f64) -> Vec<f64> {
    let reach = (4.5 * width).ceil() as i32;
    let offsets = (-reach..=reach).map(|k| f64::from(k) / width);
    let bell = |x: f64| (-x * x / 2.0).exp();
    // The sampled bell's own variance, in place of 1, makes the weights sum to zero.
    let variance = offsets.clone().map(|x| x * x * bell(x)).sum::<f64>()
        / offsets.clone().map(bell).sum::<f64>();
    match feature {
        Feature::Extrema => offsets.map(|x| x * bell(x)).collect(),
        Feature::Inflections => offsets.map(|x| (x * x - variance) * bell(x)).collect(),
    }
}

/// Beyond each end the curve is turned about that end, which keeps its slope.
pub(super) fn convolve(values: &[f64], wavelet: &[f64]) -> Vec<f64> {
    let (reach, last) = (wavelet.len() / 2, values.len() - 1);
    let before = (1..=reach).rev().map(|k| 2.0 * values[0] - values[k]);
    let after = (1..=reach).map(|k| 2.0 * values[last] - values[last - k]);
    let padded: Vec<f64> = before.chain(values.iter().copied()).chain(after).collect();
    padded.windows(wavelet.len()).map(|window| aview1(window).dot(&aview1(wavelet))).collect()
}

/// The transform's standard error for unit noise, by distance from an end; the last holds from
/// there on. It is larger near an end, where the padding repeats the end sample's noise.
pub(super) fn noise_gains(wavelet: &[f64]) -> Vec<f64> {
    let reach = wavelet.len() / 2;
    let gain = |distance: usize| {
        let (outside, inside) = wavelet.split_at(reach - distance);
        let mut weights = inside.to_vec();
        weights[0] += 2.0 * outside.iter().sum::<f64>();
        weights[1..]
            .iter_mut()
            .zip(outside.iter().rev())
            .for_each(|(weight, turned)| *weight -= turned);
        aview1(&weights).dot(&aview1(&weights)).sqrt()
    };
    (0..=reach).map(gain).collect()
}

/// Where the transform passes from beyond the threshold on one side to beyond it on the other,
/// and whether it rises there. If it wavers on the way, the mean of its zeros is taken.
pub(super) fn crossings(transform: &[f64], threshold: impl Fn(usize) -> f64) -> Vec<(f64, bool)> {
    let mut found = Vec::new();
    let mut side = None;
    let (mut sum, mut count) = (0.0, 0.0);
    for (i, &value) in transform.iter().enumerate() {
        let (previous, positive) = (transform[i.saturating_sub(1)], value > 0.0);
        if (previous > 0.0) != positive {
            sum += i as f64 - value / (value - previous);
            count += 1.0;
        }
        if value.abs() > threshold(i) {
            if side == Some(!positive) {
                found.push((sum / count, positive));
            }
            (side, sum, count) = (Some(positive), 0.0, 0.0);
        }
    }
    found
}
