//! The change of variables in which networks are trained, and the way back.

use std::sync::Arc;

use adstat_linalg::SymmetricEigen;
use ndarray::{Array1, Array2, ArrayView2, Axis, aview1};

use crate::error::Error;
use crate::network::Network;
use crate::shape::Shape;
use crate::tiles::Tiles;

/// A direction with less than this share of the largest variance counts as a linear dependence.
/// Rounding to a file's 16 bits leaves that much of one, and weights that lean on it go wild
/// on any other recording.
const NEGLIGIBLE_VARIANCE: f64 = 1e-6;

/// Variables with mean 0 and mean square 1.
pub(crate) struct Standardized {
    /// One variable a row.
    values: Array2<f64>,
    means: Array1<f64>,
    deviations: Array1<f64>,
}

impl Standardized {
    /// From finite patterns, one a row. `flat` makes the error for a constant column.
    pub(crate) fn new(
        matrix: ArrayView2<'_, f64>,
        flat: fn(usize, f64) -> Error,
    ) -> Result<Self, Error> {
        let mut values = matrix.t().as_standard_layout().into_owned();
        let (mut means, mut deviations) = (Vec::new(), Vec::new());
        for (column, mut variable) in values.outer_iter_mut().enumerate() {
            if variable.iter().all(|&x| x == variable[0]) {
                return Err(flat(column, variable[0]));
            }
            // Dividing by the largest value first keeps the squares in range.
            let largest = variable.fold(0.0, |largest: f64, x| largest.max(x.abs()));
            variable /= largest;
            let mean = variable.sum() / variable.len() as f64;
            variable -= mean;
            let deviation = (variable.dot(&variable) / variable.len() as f64).sqrt();
            variable /= deviation;
            means.push(mean * largest);
            deviations.push(deviation * largest);
        }
        Ok(Self { values, means: means.into(), deviations: deviations.into() })
    }
}

/// The inputs as training sees them: `basis` times the standardised ones.
pub(crate) struct Inputs {
    standardized: Standardized,
    /// The principal directions that are not negligible, one a row.
    directions: Array2<f64>,
    variances: Array1<f64>,
    basis: Array2<f64>,
    pub tiles: Arc<Tiles>,
}

/// The least-squares linear predictor of the targets.
pub(crate) struct Linear {
    /// One target a row, on the principal components.
    pub coefficients: Array2<f64>,
    pub mean_squared_error: f64,
}

impl Inputs {
    /// With `principal`, the basis is the principal directions; otherwise it changes nothing.
    pub(crate) fn new(design: ArrayView2<'_, f64>, principal: bool) -> Result<Self, Error> {
        let standardized =
            Standardized::new(design, |column, value| Error::FlatInput { column, value })?;
        let x = &standardized.values;
        let correlation = x.dot(&x.t()) / design.nrows() as f64;
        let eigen = SymmetricEigen::new(&correlation).map_err(|_| Error::NoConvergence)?;
        let floor = NEGLIGIBLE_VARIANCE * eigen.values()[design.ncols() - 1];
        let kept: Vec<usize> = (0..design.ncols()).filter(|&k| eigen.values()[k] > floor).collect();
        let variances = eigen.values().select(Axis(0), &kept);
        let mut directions = eigen.vectors().t().select(Axis(0), &kept);
        // An eigenvector's sign is up to the solver, and would change what a seed means.
        for mut direction in directions.outer_iter_mut() {
            let sign = direction.iter().find(|d| d.abs() > 1e-3).map_or(1.0, |d| d.signum());
            direction *= sign;
        }
        let basis = if principal { directions.clone() } else { Array2::eye(design.ncols()) };
        let tiles = Arc::new(Tiles::new(basis.dot(x).t()));
        Ok(Self { standardized, directions, variances, basis, tiles })
    }

    pub(crate) fn regress(&self, targets: &Targets) -> Linear {
        let (outputs, patterns) = (targets.values.nrows() as f64, self.tiles.patterns as f64);
        let products = targets.values.dot(&self.standardized.values.t());
        let covariances = products.dot(&self.directions.t()) / patterns;
        let coefficients = &covariances / &self.variances;
        let unexplained =
            targets.values.pow2().sum() / patterns - (covariances * &coefficients).sum();
        Linear { coefficients, mean_squared_error: unexplained.max(0.0) / outputs }
    }

    /// The network that does in the caller's units what `parameters` do in those of training.
    pub(crate) fn restore(
        &self,
        targets: &Targets,
        shape: Shape,
        parameters: &[f64],
    ) -> Result<Network, Error> {
        let parts = shape.split(parameters);
        let weights = ArrayView2::from_shape((shape.hidden, shape.inputs), parts.hidden_weights)
            .expect("the shape split the parameters");
        let weights = weights.dot(&self.basis) / &self.standardized.deviations;
        let biases = &aview1(parts.hidden_biases) - weights.dot(&self.standardized.means);
        let output_biases = &aview1(parts.output_biases) * targets.scale + &targets.means;
        let output_weights = &aview1(parts.output_weights) * targets.scale;
        let restored = biases.iter().chain(&weights).chain(&output_biases).chain(&output_weights);
        let restored: Vec<f64> = restored.copied().collect();
        Network::new(weights.ncols(), shape.hidden, shape.outputs, &restored)
            .map_err(|_| Error::Overflow)
    }
}

/// Centred targets on one common scale, which leaves their weights in the objective as they were.
pub(crate) struct Targets {
    /// One target a row.
    pub values: Array2<f64>,
    means: Array1<f64>,
    pub scale: f64,
}

impl Targets {
    pub(crate) fn new(all: &Standardized, chosen: &[usize]) -> Self {
        let deviations = all.deviations.select(Axis(0), chosen);
        let scale = deviations.fold(0.0, |largest: f64, &deviation| largest.max(deviation));
        let values = all.values.select(Axis(0), chosen) * (deviations / scale).insert_axis(Axis(1));
        Self { values, means: all.means.select(Axis(0), chosen), scale }
    }
}
