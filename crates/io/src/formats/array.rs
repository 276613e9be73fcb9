//! Recordings from arrays of numbers that come with no names.

use ndarray::{ArrayD, ArrayView2, ArrayView3, Axis, IxDyn, ShapeBuilder};

use crate::recording::Shape;
use crate::{Cause, Channel, ChannelAxis, Format, Reader, Recording, limits};

/// An array whose first index runs fastest if it is `column_major`.
pub(super) fn shaped(
    sizes: &[usize],
    column_major: bool,
    values: Vec<f64>,
) -> Result<ArrayD<f64>, Cause> {
    ArrayD::from_shape_vec(IxDyn(sizes).set_f(column_major), values)
        .map_err(|_| Cause::damaged(format!("the values do not fill an array of shape {sizes:?}")))
}

/// Three axes are channels, samples and epochs in MATLAB, as EEGLAB has them, and elsewhere
/// epochs, channels and samples, as MNE has them.
pub(super) fn recording(
    format: Format,
    array: &ArrayD<f64>,
    options: &Reader,
) -> Result<Recording, Cause> {
    let view = if array.ndim() == 1 { array.view().insert_axis(Axis(0)) } else { array.view() };
    if array.is_empty() {
        Err(Cause::unusable("the array is empty", "save the samples in it"))
    } else if let Ok(view) = view.view().into_dimensionality() {
        matrix(format, view, options)
    } else if let Ok(view) = view.into_dimensionality::<ndarray::Ix3>() {
        let view = view.permuted_axes(if format == Format::Matlab { [2, 0, 1] } else { [0, 1, 2] });
        let (count, channels, samples) = view.dim();
        let mut recording = epochs(format, view)?;
        recording.warnings.push(format!(
            "the array of shape {:?} was read as {count} epochs of {channels} channels and \
             {samples} samples",
            array.shape()
        ));
        Ok(recording)
    } else {
        let problem = format!("the array has {} axes", array.ndim());
        Err(Cause::unusable(problem, "save a vector, a matrix, or epochs with three axes"))
    }
}

/// From an array of epochs by channels by samples.
pub(super) fn epochs(format: Format, array: ArrayView3<f64>) -> Result<Recording, Cause> {
    limits::check("channels", array.dim().1 as u64, limits::CHANNELS)?;
    let rows = array.axis_iter(Axis(1)).map(|channel| channel.iter().copied().collect());
    let mut recording = Recording::new(format, numbered(rows));
    recording.shape = Shape::Epochs(array.dim().0);
    Ok(recording)
}

pub(super) fn matrix(
    format: Format,
    matrix: ArrayView2<f64>,
    options: &Reader,
) -> Result<Recording, Cause> {
    let (rows, columns) = matrix.dim();
    let by_rows = options.channel_axis.map_or(rows <= columns, |axis| axis == ChannelAxis::Rows);
    let matrix = if by_rows { matrix } else { matrix.reversed_axes() };
    limits::check("channels", matrix.nrows() as u64, limits::CHANNELS)?;
    let mut recording = Recording::new(format, numbered(matrix.outer_iter().map(|r| r.to_vec())));
    recording.shape = Shape::Matrix {
        channels_are_sweeps: if columns == 1 { !by_rows } else { by_rows },
        guessed: options.channel_axis.is_none(),
    };
    Ok(recording)
}

pub(super) fn numbered(rows: impl IntoIterator<Item = Vec<f64>>) -> Vec<Channel> {
    let channel = |(index, row)| Channel::new(Channel::numbered(index), "", None, row);
    rows.into_iter().enumerate().map(channel).collect()
}
