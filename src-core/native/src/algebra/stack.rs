//! Many real symmetric matrices of one size, in single precision and by their lower triangles.

use super::{complex::ComplexDense, dense::DenseMatrix};
use crate::panels::lanes::{Lanes, WIDTH, ZERO, in_memory, splat, vectorised};
use crate::returned::Returned;
use crate::threaded;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use rayon::prelude::*;

type Tile = [[f32; WIDTH]; WIDTH];

/// Each matrix is L + Lᵀ. Band b of L's rows has b + 1 tiles, the last of which holds half of a diagonal block.
#[napi]
#[derive(Default)]
pub struct SymmetricStack {
    size: usize,
    layers: Vec<Vec<Tile>>,
}

fn tiles_before(band: usize) -> usize {
    band * (band + 1) / 2
}

/// y ← y + (L + Lᵀ)x, for the rows of L in one band.
#[inline(always)]
fn add_band(tiles: &[Tile], x: &[Lanes], y: &mut [Lanes]) {
    let band = tiles.len() - 1;
    let (own, mut sums) = (x[band], [ZERO; WIDTH]);
    for ((tile, &across), target) in tiles.iter().zip(x).zip(y.iter_mut()) {
        let mut halves = [*target, ZERO];
        for row in 0..WIDTH {
            let mut entries = ZERO;
            for (wide, &narrow) in entries.0.iter_mut().zip(&tile[row]) {
                *wide = narrow as f64;
            }
            sums[row] = entries.mul_add(across, sums[row]);
            halves[row % 2] = entries.mul_add(splat(own.0[row]), halves[row % 2]);
        }
        *target = halves[0] + halves[1];
    }
    in_memory(&mut sums);
    for (target, sum) in y[band].0.iter_mut().zip(sums) {
        *target += sum.sum();
    }
}

impl SymmetricStack {
    fn bands(&self) -> usize {
        self.size.div_ceil(WIDTH)
    }

    fn in_lanes(&self, vector: &[f64]) -> Vec<Lanes> {
        let mut lanes = vec![ZERO; self.bands()];
        for (lane, part) in lanes.iter_mut().zip(vector.chunks(WIDTH)) {
            lane.0[..part.len()].copy_from_slice(part);
        }
        lanes
    }
}

#[napi]
impl SymmetricStack {
    #[napi(constructor, catch_unwind)]
    pub fn new(size: u32) -> Self {
        Self { size: size as usize, layers: Vec::new() }
    }

    /// Adds the real or the imaginary part of a symmetric matrix as a layer.
    #[napi(catch_unwind)]
    pub fn push(&mut self, matrix: &ComplexDense, imaginary: bool) {
        let size = self.size;
        assert!(matrix.height == size && matrix.width == size, "the matrix does not fit the stack");
        let mut tiles = vec![Tile::default(); tiles_before(self.bands())];
        for (i, row) in matrix.values.chunks(size.max(1)).enumerate() {
            let band = i / WIDTH;
            for (j, entry) in row.iter().enumerate().take((band + 1) * WIDTH) {
                let share = if j / WIDTH == band { 0.5 } else { 1.0 };
                tiles[tiles_before(band) + j / WIDTH][i % WIDTH][j % WIDTH] =
                    (share * if imaginary { entry.im } else { entry.re }) as f32;
            }
        }
        self.layers.push(tiles);
    }

    /// Σ_q S_q x_q, for `count` sets of vectors. They come by layer and then by set; the sums go by set.
    #[napi(catch_unwind)]
    pub fn apply(&self, vectors: Float64Array, count: u32) -> Returned {
        let (size, bands, count, vectors) = (self.size, self.bands(), count as usize, &vectors[..]);
        assert!(vectors.len() == self.layers.len() * count * size, "the vectors do not fit the stack");
        let of_layer = |(tiles, own): (&Vec<Tile>, &[f64])| {
            let xs: Vec<_> = own.chunks(size).map(|vector| self.in_lanes(vector)).collect();
            let mut ys = vec![ZERO; count * bands];
            vectorised(
                #[inline(always)]
                || {
                    for band in 0..bands {
                        for (x, y) in xs.iter().zip(ys.chunks_mut(bands)) {
                            add_band(&tiles[tiles_before(band)..tiles_before(band + 1)], x, y);
                        }
                    }
                },
            );
            ys
        };
        // Summed in order, so that the result does not depend on the threads.
        let parts: Vec<_> =
            threaded(|| self.layers.par_iter().zip(vectors.par_chunks(count * size)).map(of_layer).collect());
        let mut sums = vec![0.0; count * size];
        for part in &parts {
            for (sum, lanes) in sums.chunks_mut(size).zip(part.chunks(bands)) {
                sum.iter_mut().zip(lanes.iter().flat_map(|lane| lane.0)).for_each(|(sum, term)| *sum += term);
            }
        }
        Returned(sums)
    }

    /// Σ_q w_q S_q.
    #[napi(catch_unwind)]
    pub fn combination(&self, weights: Float64Array) -> DenseMatrix {
        let (size, weights) = (self.size, &weights[..]);
        let mut result = DenseMatrix::zeros(size, size);
        threaded(|| {
            result.values.par_chunks_mut(WIDTH * size).enumerate().for_each(|(band, rows)| {
                for (tiles, &weight) in self.layers.iter().zip(weights) {
                    let own = &tiles[tiles_before(band)..tiles_before(band + 1)];
                    for (i, row) in rows.chunks_mut(size).enumerate() {
                        for (part, tile) in row.chunks_mut(WIDTH).zip(own) {
                            part.iter_mut().zip(tile[i]).for_each(|(sum, term)| *sum += weight * term as f64);
                        }
                    }
                }
            });
            result.add_own_transpose();
        });
        result
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}
