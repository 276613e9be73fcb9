//! A quick search for the nearest code, in single precision, that knows when it is right.
//!
//! With a point in each vector lane, it forms `|x|² + |c|² - 2 x·c` for every code and keeps the two
//! least. Where they differ by more than rounding can explain, the first is certainly the nearest.
//! The few other points go to the plain search, so the result is always that of the plain search.

use adstat_base::slice::median_in_place;
use adstat_simd::prelude::*;

use crate::points::{nearest_code, squared_distance};

/// Points that are searched together: a whole number of `VECTORS` at every vector width.
pub(crate) const TILE: usize = 64;
/// Vectors of points that share each load of a code, and hide each other's latency.
const VECTORS: usize = 4;
/// Stands for a cell that single precision cannot decide.
const UNSURE: i32 = -1;
/// A lead below this, on the scale of the codes, may come from underflow.
const SMALLEST_LEAD: f32 = 1e-30;
/// Codes closer together than this are all but lost to underflow in double precision too.
const SMALLEST_RADIUS: f64 = 1e-100;

/// The codes, moved and scaled into the unit ball, where single precision serves best.
pub(crate) struct Screen<'a> {
    pub(crate) codes: &'a [f64],
    origin: Vec<f64>,
    scale: f64,
    /// For each code c, `|c|²` and then `-2 c`.
    terms: Vec<f32>,
    /// The low bits of a distance, which are given up to hold the code's index.
    index_mask: i32,
}

/// Working space for up to `TILE` points.
pub(crate) struct Tile {
    columns: Vec<Column>,
    cells: [i32; TILE],
}

/// One coordinate of every point. The alignment keeps a vector within one cache line.
#[derive(Clone)]
#[repr(align(64))]
struct Column([f32; TILE]);

impl Tile {
    pub(crate) fn new(width: usize) -> Self {
        Self { columns: vec![Column([0.0; TILE]); width], cells: [0; TILE] }
    }
}

impl<'a> Screen<'a> {
    pub(crate) fn new(codes: &'a [f64], width: usize) -> Self {
        // The median stays among the points when one code has followed an artefact.
        let column = |axis| Vec::from_iter(codes[axis..].iter().step_by(width).copied());
        let origin =
            Vec::from_iter((0..width).filter_map(|axis| median_in_place(&mut column(axis))));
        let radii = codes.chunks_exact(width).map(|code| squared_distance(code, &origin).sqrt());
        let scale = radii.fold(SMALLEST_RADIUS, f64::max).recip();
        let mut terms = Vec::new();
        for code in codes.chunks_exact(width) {
            let moved = code.iter().zip(&origin).map(|(c, origin)| (c - origin) * scale);
            terms.push(moved.clone().map(|c| c * c).sum::<f64>() as f32);
            terms.extend(moved.map(|c| (-2.0 * c) as f32));
        }
        let index_mask = ((codes.len() / width).next_power_of_two() - 1) as i32;
        Self { codes, origin, scale, terms, index_mask }
    }

    /// The nearest code of each of up to `TILE` rows. Later entries mean nothing.
    ///
    /// `width` is passed again so that a caller can make it a constant, which unrolls the loops.
    #[inline(always)]
    pub(crate) fn search<'t, S: Simd>(
        &self,
        simd: S,
        tile: &'t mut Tile,
        rows: &[f64],
        width: usize,
    ) -> &'t [i32; TILE] {
        let (columns, origin) = (&mut tile.columns[..width], &self.origin[..width]);
        transpose(rows, origin, self.scale, columns);
        for first in (0..TILE).step_by(VECTORS * S::f32s::LEN) {
            self.search_group(simd, columns, first, &mut tile.cells);
        }
        if tile.cells.iter().fold(0, |all, cell| all | cell) == UNSURE {
            self.settle(rows, &mut tile.cells);
        }
        &tile.cells
    }

    #[inline(always)]
    fn search_group<S: Simd>(
        &self,
        simd: S,
        columns: &[Column],
        first: usize,
        cells: &mut [i32; TILE],
    ) {
        let lanes = S::f32s::LEN;
        let span = |vector: usize| first + vector * lanes..first + (vector + 1) * lanes;
        let mut norms = [S::f32s::splat(simd, 0.0); VECTORS];
        for column in columns {
            for (vector, norm) in norms.iter_mut().enumerate() {
                let x = S::f32s::from_slice(simd, &column.0[span(vector)]);
                *norm = x.mul_add(x, *norm);
            }
        }

        // Distances sort as their bits do, so one integer minimum tracks a distance and its code.
        let mut least = [S::i32s::splat(simd, i32::MAX); VECTORS];
        let mut second = least;
        let mut index = S::i32s::splat(simd, 0);
        #[allow(clippy::explicit_counter_loop, reason = "the counter is a vector")]
        for terms in self.terms.chunks_exact(columns.len() + 1) {
            let mut distances = norms;
            for distance in &mut distances {
                *distance += terms[0];
            }
            for (column, &factor) in columns.iter().zip(&terms[1..]) {
                for (vector, distance) in distances.iter_mut().enumerate() {
                    let x = S::f32s::from_slice(simd, &column.0[span(vector)]);
                    *distance = x.mul_add(factor, *distance);
                }
            }
            for vector in 0..VECTORS {
                let key = distances[vector].bitcast::<S::i32s>() & !self.index_mask | index;
                second[vector] = second[vector].min(least[vector].max(key));
                least[vector] = least[vector].min(key);
            }
            index += 1;
        }

        // A distance d errs by at most (width + 4) ε/2 (|x| + |c|)², and (|x| + |c|)² is at most
        // 6 (|x|² + d). Overflow makes the bound infinite or NaN, and the comparison false.
        let rounding = 6.0 * (columns.len() + 4) as f32 * f32::EPSILON;
        let masking = 2.0 * (self.index_mask as f32 + 1.0) * f32::EPSILON;
        for vector in 0..VECTORS {
            let runner_up = second[vector].bitcast::<S::f32s>();
            let bound =
                (norms[vector] + runner_up) * rounding + runner_up * masking + SMALLEST_LEAD;
            let sure = (runner_up - least[vector].bitcast::<S::f32s>()).simd_gt(bound);
            let found = sure.select(least[vector] & self.index_mask, S::i32s::splat(simd, UNSURE));
            found.store_slice(&mut cells[span(vector)]);
        }
    }

    #[cold]
    fn settle(&self, rows: &[f64], cells: &mut [i32; TILE]) {
        for (cell, row) in cells.iter_mut().zip(rows.chunks_exact(self.origin.len())) {
            if *cell == UNSURE {
                *cell = nearest_code(row, self.codes) as i32;
            }
        }
    }
}

#[inline(always)]
fn transpose(rows: &[f64], origin: &[f64], scale: f64, columns: &mut [Column]) {
    for (point, row) in (0..TILE).zip(rows.chunks_exact(origin.len())) {
        for ((column, x), origin) in columns.iter_mut().zip(row).zip(origin) {
            column.0[point] = ((x - origin) * scale) as f32;
        }
    }
}
