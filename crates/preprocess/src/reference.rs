use adstat_signals::channel;
use ndarray::{ArrayViewMut2, Axis};

use crate::Error;

/// What each channel's voltage is measured against.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Reference {
    /// Whatever the recording used.
    #[default]
    AsRecorded,
    /// The mean of all channels. Afterwards they add up to zero, and so lose one rank.
    Average,
    /// The mean of these channels, such as the two mastoids.
    Channels(Vec<String>),
}

impl Reference {
    pub(crate) fn subtract(
        &self,
        names: &[String],
        mut samples: ArrayViewMut2<f64>,
    ) -> Result<(), Error> {
        let rows = match self {
            Self::AsRecorded => return Ok(()),
            Self::Average if names.len() == 1 => return Err(Error::SingleChannel),
            Self::Average => (0..names.len()).collect(),
            Self::Channels(chosen) => channel::find_all(names, chosen)?,
        };
        // In blocks, so that the subtraction finds the samples in the cache.
        for mut block in samples.axis_chunks_iter_mut(Axis(1), 1024) {
            let mut mean = ndarray::Array1::<f64>::zeros(block.ncols());
            rows.iter().for_each(|&row| mean += &block.row(row));
            mean /= rows.len() as f64;
            block.outer_iter_mut().for_each(|mut channel| channel -= &mean);
        }
        Ok(())
    }
}
