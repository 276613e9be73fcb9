use ndarray::{Array1, Array2, Axis, s};

use super::power::Excerpt;
use crate::mlp_fsa::{Network, Training, TrainingFit};
use crate::study::Error;

/// The paper trains on this many samples. Longer recordings are thinned evenly to it.
const MOST_PATTERNS: usize = 30_000;

/// The place of the descriptor that is nearest to their mean.
pub(crate) fn pivot(descriptors: &[&Array1<f64>]) -> usize {
    let Some(first) = descriptors.first() else { return 0 };
    let mean = descriptors.iter().fold(Array1::<f64>::zeros(first.len()), |sum, &next| sum + next)
        / descriptors.len() as f64;
    let distance = |&i: &usize| (descriptors[i] - &mean).pow2().sum();
    (0..descriptors.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

/// For each channel, a network that predicts its next sample from all channels' present one.
pub(crate) fn train(excerpt: &Excerpt, training: &Training) -> Result<Vec<TrainingFit>, Error> {
    let all: Vec<usize> =
        excerpt.stretches.iter().flat_map(|stretch| stretch.start + 1..stretch.end).collect();
    let count = all.len().min(MOST_PATTERNS);
    let next: Vec<usize> = (0..count).map(|k| all[k * all.len() / count]).collect();
    let present: Vec<usize> = next.iter().map(|t| t - 1).collect();
    let [design, targets] = [present, next].map(|times| excerpt.samples.select(Axis(1), &times));
    Ok(training.fit_each(design.t(), targets.t())?)
}

/// What the networks fail to predict. The first sample of each stretch has no prediction.
pub(crate) fn errors<'a>(
    excerpt: &Excerpt,
    networks: impl IntoIterator<Item = &'a Network>,
) -> Result<Excerpt, Error> {
    let mut samples = Array2::zeros(excerpt.samples.dim());
    let (present, next) = (excerpt.samples.slice(s![.., ..-1]), excerpt.samples.slice(s![.., 1..]));
    for ((mut errors, next), network) in
        samples.outer_iter_mut().zip(next.outer_iter()).zip(networks)
    {
        errors.slice_mut(s![1..]).assign(&(&next - &network.predict(present.t())?.column(0)));
    }
    let stretches = excerpt.stretches.iter().map(|stretch| stretch.start + 1..stretch.end);
    excerpt.stretches.iter().for_each(|stretch| samples.column_mut(stretch.start).fill(0.0));
    Ok(Excerpt {
        samples,
        stretches: stretches.filter(|s| !s.is_empty()).collect(),
        rate_hz: excerpt.rate_hz,
    })
}
