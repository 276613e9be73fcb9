//! Patterns stored so that each vector lane holds one, and a pass reads memory in order.

use ndarray::{ArrayView2, Axis};

/// The number of patterns in a tile: two of the widest vectors.
pub(crate) const TILE: usize = 32;

/// One variable's values for the patterns of a tile, starting on a cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Row<T>(pub [T; TILE]);

/// Patterns in single precision. The last tile is filled up with zeros.
#[derive(Debug, Clone)]
pub(crate) struct Tiles {
    rows: Vec<Row<f32>>,
    pub variables: usize,
    pub patterns: usize,
    /// The largest absolute value.
    pub largest: f64,
}

impl Tiles {
    /// From a matrix with one pattern a row.
    pub(crate) fn new(matrix: ArrayView2<'_, f64>) -> Self {
        let (patterns, variables) = matrix.dim();
        let mut rows = vec![Row::default(); patterns.div_ceil(TILE) * variables];
        let blocks = matrix.axis_chunks_iter(Axis(0), TILE);
        for (tile, block) in rows.chunks_exact_mut(variables).zip(blocks) {
            for (row, column) in tile.iter_mut().zip(block.columns()) {
                row.0.iter_mut().zip(column).for_each(|(lane, &x)| *lane = x as f32);
            }
        }
        let largest = matrix.fold(0.0, |largest: f64, x| largest.max(x.abs()));
        Self { rows, variables, patterns, largest }
    }

    /// Every `step`-th pattern.
    pub(crate) fn thinned(&self, step: usize) -> Self {
        let shape = (self.patterns.div_ceil(step), self.variables);
        let matrix = ndarray::Array2::from_shape_fn(shape, |(kept, variable)| {
            let pattern = kept * step;
            f64::from(self.tile(pattern / TILE)[variable].0[pattern % TILE])
        });
        Self::new(matrix.view())
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.patterns.div_ceil(TILE)
    }

    #[inline]
    pub(crate) fn tile(&self, index: usize) -> &[Row<f32>] {
        &self.rows[index * self.variables..][..self.variables]
    }

    /// The tiles that have no empty lane.
    #[inline]
    pub(crate) fn whole(&self) -> impl ExactSizeIterator<Item = &[Row<f32>]> {
        self.rows[..self.patterns / TILE * self.variables].chunks_exact(self.variables)
    }

    /// The number of lanes of a tile that hold a pattern.
    #[inline]
    pub(crate) fn filled(&self, index: usize) -> usize {
        TILE.min(self.patterns - index * TILE)
    }
}
