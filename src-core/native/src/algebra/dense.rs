use super::parallelism;
use crate::threaded;
use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, MatMut, MatRef};
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;
use rayon::prelude::*;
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

    /// A ← A + Aᵀ.
    pub(crate) fn add_own_transpose(&mut self) {
        fn across(mut lower: MatMut<'_, f64>, mut upper: MatMut<'_, f64>) {
            let (height, width) = lower.shape();
            if height.max(width) <= 16 {
                for i in 0..height {
                    for j in 0..width {
                        lower[(i, j)] += upper[(i, j)];
                        upper[(i, j)] = lower[(i, j)];
                    }
                }
            } else if height < width {
                across(lower.transpose_mut(), upper.transpose_mut());
            } else {
                let half = (height / 2).next_multiple_of(8);
                let ((a, b), (c, d)) = (lower.split_at_row_mut(half), upper.split_at_row_mut(half));
                if height > 256 {
                    rayon::join(|| across(a, c), || across(b, d));
                } else {
                    across(a, c);
                    across(b, d);
                }
            }
        }
        fn diagonal(mut block: MatMut<'_, f64>) {
            match block.nrows() {
                0 => {}
                1 => block[(0, 0)] *= 2.0,
                size => {
                    let (first, upper, lower, second) = block.split_at_mut(size / 2, size / 2);
                    across(lower, upper.transpose_mut());
                    diagonal(first);
                    diagonal(second);
                }
            }
        }
        diagonal(self.view_mut());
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
    pub fn row(&self, index: u32) -> Float64Array {
        Float64Array::new(self.values[index as usize * self.width..][..self.width].to_vec())
    }

    #[napi(catch_unwind)]
    pub fn diagonal(&self) -> Float64Array {
        Float64Array::new(self.values.iter().step_by(self.width + 1).take(self.height).copied().collect())
    }

    #[napi(catch_unwind)]
    pub fn add_entries(&mut self, rows: Int32Array, columns: Int32Array, values: Float64Array) {
        let mut matrix = self.view_mut();
        for ((&i, &j), value) in rows.iter().zip(columns.iter()).zip(values.iter()) {
            matrix[(i as usize, j as usize)] += value;
        }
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
    pub fn apply(&self, vector: Float64Array) -> Float64Array {
        product(self.view(), &vector)
    }

    #[napi(catch_unwind)]
    pub fn apply_transposed(&self, vector: Float64Array) -> Float64Array {
        product(self.view().transpose(), &vector)
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}

fn product(matrix: MatRef<'_, f64>, vector: &[f64]) -> Float64Array {
    let mut result = vec![0.0; matrix.nrows()];
    let target = MatMut::from_column_major_slice_mut(&mut result, matrix.nrows(), 1);
    let vector = MatRef::from_column_major_slice(vector, vector.len(), 1);
    threaded(|| matmul(target, Accum::Replace, matrix, vector, 1.0, parallelism()));
    Float64Array::new(result)
}
