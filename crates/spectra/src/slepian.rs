//! Slepian's tapers, as the leading eigenvectors of a symmetric tridiagonal matrix.

use std::f64::consts::TAU;

use crate::window::normalized;

/// The first `count` tapers, each with unit energy and either sign, in O(count · length).
pub(crate) fn tapers(length: usize, time_bandwidth: f64, count: usize) -> Vec<Vec<f64>> {
    let n = length as f64;
    let cosine = (TAU * time_bandwidth / n).cos();
    // Dividing by n² / 4 brings every eigenvalue within ±2.
    let matrix = Tridiagonal {
        diagonal: (0..length).map(|i| ((n - 1.0 - 2.0 * i as f64) / n).powi(2) * cosine).collect(),
        coupling: (0..=length).map(|i| 2.0 * i as f64 * (n - i as f64) / (n * n)).collect(),
    };
    matrix.largest_eigenvalues(count).into_iter().map(|value| matrix.eigenvector(value)).collect()
}

struct Tridiagonal {
    diagonal: Vec<f64>,
    /// `coupling[i]` joins rows `i - 1` and `i`; the first and the last are zero.
    coupling: Vec<f64>,
}

impl Tridiagonal {
    /// Bisection, by the fact that `A - x I` has a positive pivot for each eigenvalue above x.
    /// The searches advance together, so that their divisions overlap.
    fn largest_eigenvalues(&self, count: usize) -> Vec<f64> {
        let mut guesses = vec![0.0; count];
        let mut step = 1.0;
        while step > f64::EPSILON / 4.0 {
            let (mut pivots, mut above) = (vec![1.0; count], vec![0; count]);
            for (diagonal, &coupling) in self.diagonal.iter().zip(&self.coupling) {
                for ((pivot, above), guess) in pivots.iter_mut().zip(&mut above).zip(&guesses) {
                    *pivot = next_pivot(diagonal - guess, coupling, *pivot);
                    *above += usize::from(*pivot > 0.0);
                }
            }
            for (rank, guess) in guesses.iter_mut().enumerate() {
                *guess += if above[rank] > rank { step } else { -step };
            }
            step /= 2.0;
        }
        guesses
    }

    /// A twisted factorisation: eliminates from both ends toward the row where the vector is
    /// largest, and works outward from there, which keeps both recurrences stable.
    fn eigenvector(&self, value: f64) -> Vec<f64> {
        let n = self.diagonal.len();
        let (mut down, mut up) = (vec![0.0; n], vec![0.0; n]);
        let (mut from_top, mut from_bottom) = (1.0, 1.0);
        for (i, j) in (0..n).zip((0..n).rev()) {
            from_top = next_pivot(self.diagonal[i] - value, self.coupling[i], from_top);
            from_bottom = next_pivot(self.diagonal[j] - value, self.coupling[j + 1], from_bottom);
            (down[i], up[j]) = (from_top, from_bottom);
        }
        let residual = |i: usize| (down[i] + up[i] - (self.diagonal[i] - value)).abs();
        let twist = (0..n).min_by(|&i, &j| residual(i).total_cmp(&residual(j))).unwrap_or(0);

        let mut vector = vec![1.0; n];
        for i in (0..twist).rev() {
            vector[i] = -self.coupling[i + 1] * vector[i + 1] / down[i];
        }
        for i in twist + 1..n {
            vector[i] = -self.coupling[i] * vector[i - 1] / up[i];
        }
        normalized(vector)
    }
}

fn next_pivot(diagonal: f64, coupling: f64, previous: f64) -> f64 {
    // Far below the rounding of the diagonal, but safe to divide by.
    const TINY: f64 = 1e-30;
    let pivot = diagonal - coupling * coupling / previous;
    if pivot.abs() < TINY { TINY } else { pivot }
}

#[cfg(test)]
mod tests {
    #[test]
    fn tapers_are_orthonormal_at_any_length() {
        for (length, product, count) in [(3, 1.0, 2), (9, 4.0, 8), (64, 31.0, 61), (20_001, 4.0, 7)]
        {
            let tapers = super::tapers(length, product, count);
            for (i, a) in tapers.iter().enumerate() {
                for (j, b) in tapers.iter().enumerate() {
                    let dot = a.iter().zip(b).map(|(a, b)| a * b).sum();
                    adstat_testkit::assert_close(dot, f64::from(i == j), 1e-7);
                }
            }
        }
    }
}
