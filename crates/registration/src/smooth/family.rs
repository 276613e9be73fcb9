use ndarray::Array2;

use crate::axis::even_grid;
use crate::bspline::{Basis, Row};

const ORDER: usize = 4;

/// The warps `∫ exp W`, integrated by the midpoint rule on equal cells of their own, so that the
/// result is as good on a coarse or unequal time axis as on a fine one.
pub(super) struct Family {
    /// The B-splines at the middle of each cell.
    rows: Vec<Row>,
    /// The matrix of the quadratic form `∫ W'²`.
    pub roughness: Array2<f64>,
    /// The coefficients of `W(u) = u`.
    pub line: Vec<f64>,
}

impl Family {
    pub(super) fn new(segments: usize) -> Self {
        let basis = Basis::new(&even_grid(segments).collect::<Vec<_>>(), ORDER);
        let cells = segments * 128_usize.div_ceil(segments).max(8);
        let middles = (0..cells).map(|cell| (cell as f64 + 0.5) / cells as f64);
        let mut roughness = Array2::zeros((basis.len(), basis.len()));
        for Row { first, values } in middles.clone().map(|middle| basis.row(middle, 1)) {
            for (j, k) in ndarray::indices((ORDER, ORDER)) {
                roughness[[first + j, first + k]] += values[j] * values[k] / cells as f64;
            }
        }
        let rows = middles.map(|middle| basis.row(middle, 0)).collect();
        Self { rows, roughness, line: basis.line() }
    }

    /// The edges of the cells.
    pub(super) fn nodes(&self) -> impl Iterator<Item = f64> {
        even_grid(self.rows.len())
    }

    /// The cell that holds a position, and the share of it that lies to the left.
    pub(super) fn locate(&self, position: f64) -> (usize, f64) {
        let scaled = position * self.rows.len() as f64;
        let cell = (scaled as usize).min(self.rows.len() - 1);
        (cell, scaled - cell as f64)
    }

    /// `h(u) - u` at the nodes.
    pub(super) fn shifts(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut total = 0.0;
        let mut integral = Vec::with_capacity(self.rows.len() + 1);
        integral.push(total);
        for row in &self.rows {
            total += row.dot(coefficients).exp();
            integral.push(total);
        }
        integral
            .iter_mut()
            .zip(self.nodes())
            .for_each(|(value, node)| *value = *value / total - node);
        integral
    }

    /// The derivatives of the shifts with respect to the coefficients, node after node.
    pub(super) fn jacobian(&self, shifts: &[f64]) -> Vec<f64> {
        let (cells, size) = (self.rows.len(), self.line.len());
        let mut jacobian = Vec::with_capacity((cells + 1) * size);
        let mut integrals = vec![0.0; size];
        jacobian.extend_from_slice(&integrals);
        for (row, ends) in self.rows.iter().zip(shifts.windows(2)) {
            let rise = ends[1] - ends[0] + 1.0 / cells as f64;
            integrals[row.first..].iter_mut().zip(row.values).for_each(|(sum, b)| *sum += b * rise);
            jacobian.extend_from_slice(&integrals);
        }
        // This term comes from dividing by the whole integral.
        for ((row, shift), node) in jacobian.chunks_exact_mut(size).zip(shifts).zip(self.nodes()) {
            row.iter_mut()
                .zip(&integrals)
                .for_each(|(entry, whole)| *entry -= (node + shift) * whole);
        }
        jacobian
    }
}

#[cfg(test)]
mod tests {
    use adstat_testkit::{assert_close, noise};

    use super::*;

    #[test]
    fn constant_relative_curvature_gives_an_exponential() {
        let family = Family::new(5);
        let coefficients: Vec<f64> = family.line.iter().map(|c| 1.5 * c).collect();
        for (shift, u) in family.shifts(&coefficients).into_iter().zip(family.nodes()) {
            assert_close(u + shift, (1.5 * u).exp_m1() / 1.5_f64.exp_m1(), 1e-12);
        }
        let coefficients = ndarray::aview1(&coefficients);
        assert_close(coefficients.dot(&family.roughness.dot(&coefficients)), 2.25, 1e-12);
    }

    #[test]
    fn the_jacobian_matches_differences() {
        let family = Family::new(4);
        let coefficients = noise(1, 7);
        let shifts = family.shifts(&coefficients);
        let jacobian = family.jacobian(&shifts);
        for k in 0..7 {
            let mut moved = coefficients.clone();
            moved[k] += 1e-7;
            for (node, shift) in family.shifts(&moved).into_iter().enumerate() {
                assert_close(jacobian[node * 7 + k], (shift - shifts[node]) / 1e-7, 1e-6);
            }
        }
    }
}
