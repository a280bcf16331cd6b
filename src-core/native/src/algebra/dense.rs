use super::parallelism;
use crate::returned::Returned;
use crate::threaded;
use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, MatMut, MatRef};
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;
use rayon::prelude::*;
use std::ops::AddAssign;
use std::sync::Mutex;
use triangular::BlockStructure::{Rectangular, TriangularLower};

/// A real matrix, stored by rows.
#[napi]
#[derive(Default)]
pub struct DenseMatrix {
    pub(crate) height: usize,
    pub(crate) width: usize,
    pub(crate) values: Vec<f64>,
}

impl DenseMatrix {
    pub(crate) fn zeros(height: usize, width: usize) -> Self {
        Self { height, width, values: vec![0.0; height * width] }
    }

    pub(crate) fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(&self.values, self.height, self.width)
    }

    pub(crate) fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_row_major_slice_mut(&mut self.values, self.height, self.width)
    }

    pub(crate) fn add_own_transpose(&mut self) {
        add_own_transpose(&mut self.values, self.width);
    }

    /// A ← A + BᵀB, at half the cost of a general product.
    pub(crate) fn add_gram_of(&mut self, b: MatRef<'_, f64>) {
        let mut half = Self::zeros(self.height, self.width);
        let (whole, par) = (Rectangular, parallelism());
        triangular::matmul(
            half.view_mut(),
            TriangularLower,
            Accum::Replace,
            b.transpose(),
            whole,
            b,
            whole,
            1.0,
            par,
        );
        half.values.iter_mut().step_by(self.width + 1).for_each(|diagonal| *diagonal *= 0.5);
        half.add_own_transpose();
        self.values.par_iter_mut().zip(&half.values).for_each(|(sum, term)| *sum += term);
    }
}

#[napi]
impl DenseMatrix {
    #[napi(constructor, catch_unwind)]
    pub fn new(rows: u32, columns: u32) -> Self {
        Self::zeros(rows as usize, columns as usize)
    }

    #[napi(getter)]
    pub fn rows(&self) -> u32 {
        self.height as u32
    }

    #[napi(getter)]
    pub fn columns(&self) -> u32 {
        self.width as u32
    }

    #[napi(catch_unwind)]
    pub fn row(&self, index: u32) -> Returned {
        Returned(self.values[index as usize * self.width..][..self.width].to_vec())
    }

    #[napi(catch_unwind)]
    pub fn transposed(&self) -> DenseMatrix {
        let mut result = Self::zeros(self.width, self.height);
        result.view_mut().copy_from(self.view().transpose());
        result
    }

    #[napi(catch_unwind)]
    pub fn diagonal(&self) -> Returned {
        Returned(self.values.iter().step_by(self.width + 1).take(self.height).copied().collect())
    }

    #[napi(catch_unwind)]
    pub fn add_entries(&mut self, rows: Int32Array, columns: Int32Array, values: Float64Array) {
        let mut matrix = self.view_mut();
        for ((&i, &j), value) in rows.iter().zip(columns.iter()).zip(values.iter()) {
            matrix[(i as usize, j as usize)] += value;
        }
    }

    #[napi(catch_unwind)]
    pub fn add_to_row(&mut self, index: u32, scale: f64, values: Float64Array) {
        add_multiple(&mut self.values[index as usize * self.width..][..self.width], scale, &values);
    }

    /// Adds `scale`·`block`, whose row and column k go to `indices[k]`, or nowhere if that is negative.
    #[napi(catch_unwind)]
    pub fn add_block(&mut self, block: &DenseMatrix, indices: Int32Array, scale: f64) {
        let kept: Vec<_> =
            indices.iter().enumerate().filter(|k| *k.1 >= 0).map(|(k, &i)| (k, i as usize)).collect();
        for &(from_row, to_row) in &kept {
            let source = &block.values[from_row * block.width..][..block.width];
            let target = &mut self.values[to_row * self.width..][..self.width];
            for &(from, to) in &kept {
                target[to] += scale * source[from];
            }
        }
    }

    /// Adds `scale`·`block`, with its first entry at this row and column.
    #[napi(catch_unwind)]
    pub fn add_at(&mut self, block: &DenseMatrix, row: u32, column: u32, scale: f64) {
        for (i, source) in block.values.chunks(block.width.max(1)).enumerate() {
            let target = &mut self.values[(row as usize + i) * self.width..][..self.width];
            add_multiple(&mut target[column as usize..][..block.width], scale, source);
        }
    }

    /// Adds `scale`·`block` ⊗ I: this matrix has several neighbouring rows and columns for each of the block's.
    #[napi(catch_unwind)]
    pub fn add_on_each_axis(&mut self, block: &DenseMatrix, scale: f64) {
        let axes = self.height / block.height.max(1);
        assert!(
            [self.height, self.width] == [axes * block.height, axes * block.width] || self.values.is_empty(),
            "the block does not fit"
        );
        for (i, target) in self.values.chunks_mut(self.width.max(1)).enumerate() {
            let source = &block.values[i / axes * block.width..][..block.width];
            target[i % axes..]
                .iter_mut()
                .step_by(axes)
                .zip(source)
                .for_each(|(sum, term)| *sum += scale * term);
        }
    }

    /// A ← A + BᵀB.
    #[napi(catch_unwind)]
    pub fn add_gram(&mut self, b: &DenseMatrix) {
        threaded(|| self.add_gram_of(b.view()));
    }

    /// A ← A + LᵀR.
    #[napi(catch_unwind)]
    pub fn add_product(&mut self, left: &DenseMatrix, right: &DenseMatrix) {
        threaded(|| {
            matmul(self.view_mut(), Accum::Add, left.view().transpose(), right.view(), 1.0, parallelism())
        });
    }

    #[napi(catch_unwind)]
    pub fn apply(&self, vector: Float64Array) -> Returned {
        product(self.view(), &vector)
    }

    #[napi(catch_unwind)]
    pub fn apply_transposed(&self, vector: Float64Array) -> Returned {
        product(self.view().transpose(), &vector)
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}

fn product(matrix: MatRef<'_, f64>, vector: &[f64]) -> Returned {
    let mut result = vec![0.0; matrix.nrows()];
    let target = MatMut::from_column_major_slice_mut(&mut result, matrix.nrows(), 1);
    let vector = MatRef::from_column_major_slice(vector, vector.len(), 1);
    threaded(|| matmul(target, Accum::Replace, matrix, vector, 1.0, parallelism()));
    Returned(result)
}

/// sums ← sums + factor · terms.
pub(crate) fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    let ((sums, last_sums), (terms, last_terms)) = (sums.as_chunks_mut::<8>(), terms.as_chunks::<8>());
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = std::array::from_fn(|k| sum[k] + factor * term[k]);
    }
    last_sums.iter_mut().zip(last_terms).for_each(|(sum, term)| *sum += factor * term);
}

/// A ← A + Aᵀ, by tiles that are copied row by row: columns of the matrix itself would share cache lines.
pub(crate) fn add_own_transpose<T: Copy + Default + Send + AddAssign>(values: &mut [T], size: usize) {
    const TILE: usize = 64;
    let bands: Vec<_> = values.chunks_mut((TILE * size).max(1)).map(Mutex::new).collect();
    let span = |tile: usize| tile * TILE..size.min((tile + 1) * TILE);
    let each_row = |band: usize, tile: usize, visit: &mut dyn FnMut(usize, &mut [T])| {
        let mut rows = bands[band].lock().expect("another thread failed");
        rows.chunks_mut(size).enumerate().for_each(|(i, row)| visit(i, &mut row[span(tile)]));
    };
    (0..bands.len()).into_par_iter().with_max_len(1).for_each(|band| {
        let (mut first, mut second) = ([[T::default(); TILE]; TILE], [[T::default(); TILE]; TILE]);
        for other in 0..=band {
            each_row(band, other, &mut |i, row| first[i][..row.len()].copy_from_slice(row));
            each_row(other, band, &mut |j, row| second[j][..row.len()].copy_from_slice(row));
            for (i, row) in first.iter_mut().enumerate() {
                for (entry, column) in row.iter_mut().zip(&mut second) {
                    column[i] += *entry;
                    *entry = column[i];
                }
            }
            each_row(other, band, &mut |j, row| row.copy_from_slice(&second[j][..row.len()]));
            each_row(band, other, &mut |i, row| row.copy_from_slice(&first[i][..row.len()]));
        }
    });
}
