//! The factors of the block that a front eliminates.

use super::scalar::{Scalar, dot, subtract};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::lu::partial_pivoting::factor as lu;
use faer::linalg::triangular_solve as triangular;
use faer::{MatMut, MatRef, Par};

/// PAᵀ = LU, by columns. The choice of pivots does not depend on the scales of A's rows.
pub struct Pivots<T> {
    size: usize,
    factors: Vec<T>,
    /// Empty for the identity.
    inverse_permutation: Vec<usize>,
}

fn transposed<T: Scalar>(block: MatRef<T>) -> Vec<T> {
    let size = block.nrows();
    let mut values = vec![T::default(); size * size];
    MatMut::from_column_major_slice_mut(&mut values, size, size).copy_from(block.transpose());
    values
}

impl<T: Scalar> Pivots<T> {
    pub fn new(block: MatRef<T>, par: Par) -> Self {
        let (size, mut factors) = (block.nrows(), transposed(block));
        let (mut permutation, mut inverse_permutation) = (vec![0usize; size], vec![0usize; size]);
        let mut memory =
            MemBuffer::new(lu::lu_in_place_scratch::<usize, T>(size, size, par, Default::default()));
        let (matrix, stack) =
            (MatMut::from_column_major_slice_mut(&mut factors, size, size), MemStack::new(&mut memory));
        lu::lu_in_place(matrix, &mut permutation, &mut inverse_permutation, par, stack, Default::default());
        if inverse_permutation.is_sorted() {
            inverse_permutation = Vec::new();
        }
        Self { size, factors, inverse_permutation }
    }

    /// Of a real symmetric block, if it is positive definite. Cholesky's CCᵀ is LU with L = CD⁻¹, D = diag C.
    pub fn definite(block: MatRef<T>, par: Par) -> Option<Self> {
        let (size, mut factors) = (block.nrows(), transposed(block));
        let mut memory = MemBuffer::new(llt::cholesky_in_place_scratch::<T>(size, par, Default::default()));
        let (matrix, stack) =
            (MatMut::from_column_major_slice_mut(&mut factors, size, size), MemStack::new(&mut memory));
        llt::cholesky_in_place(matrix, Default::default(), par, stack, Default::default()).ok()?;
        for j in 0..size {
            let root = factors[j * size + j];
            for i in j + 1..size {
                let entry = factors[j * size + i];
                (factors[j * size + i], factors[i * size + j]) = (entry / root, entry * root);
            }
            factors[j * size + j] = root * root;
        }
        Some(Self { size, factors, inverse_permutation: Vec::new() })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn is_regular(&self) -> bool {
        self.factors.iter().step_by(self.size + 1).all(|pivot| pivot.size().is_normal())
    }

    fn permute(&self, x: &mut [T], scratch: &mut Vec<T>) {
        scratch.extend(self.inverse_permutation.iter().map(|&i| x[i]));
        x.iter_mut().zip(scratch.drain(..)).for_each(|(x, value)| *x = value);
    }

    /// B ← A⁻¹B, where A = UᵀLᵀP.
    pub fn divide(&self, b: &mut faer::Mat<T>, par: Par) {
        let factors = MatRef::from_row_major_slice(&self.factors, self.size, self.size);
        triangular::solve_lower_triangular_in_place(factors, b.as_mut(), par);
        triangular::solve_unit_upper_triangular_in_place(factors, b.as_mut(), par);
        let mut scratch = Vec::new();
        (0..b.ncols()).for_each(|j| self.permute(b.col_as_slice_mut(j), &mut scratch));
    }

    /// x ← A⁻¹x. Most blocks are so small that plain loops beat a library's.
    pub fn solve(&self, x: &mut [T], scratch: &mut Vec<T>) {
        let columns = self.factors.chunks_exact(self.size).enumerate();
        for (j, column) in columns.clone() {
            x[j] = (x[j] - dot(&column[..j], x)) / column[j];
        }
        for (j, column) in columns.rev() {
            let known = dot(&column[j + 1..], &x[j + 1..]);
            x[j] -= known;
        }
        self.permute(x, scratch);
    }

    /// x ← A⁻ᵀx.
    pub fn solve_transposed(&self, x: &mut [T], scratch: &mut Vec<T>) {
        scratch.extend_from_slice(&x[..self.inverse_permutation.len()]);
        self.inverse_permutation.iter().zip(scratch.drain(..)).for_each(|(&i, value)| x[i] = value);
        let columns = self.factors.chunks_exact(self.size).enumerate();
        for (j, column) in columns.clone() {
            let known = x[j];
            subtract(&mut x[j + 1..], known, &column[j + 1..]);
        }
        for (j, column) in columns.rev() {
            let known = x[j] / column[j];
            x[j] = known;
            subtract(&mut x[..j], known, column);
        }
    }
}
