//! Dense factorisations. Each takes over its matrix's memory and leaves the matrix empty.
//! faer is fastest by columns, so it is given Aᵀ, which is A's storage read that way.

use super::{dense::DenseMatrix, parallelism};
use crate::returned::Returned;
use crate::threaded;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::lu::partial_pivoting::factor as lu;
use faer::linalg::triangular_solve as triangular;
use faer::{MatMut, Par};
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

fn solved(rhs: &[f64], solve: impl FnOnce(MatMut<'_, f64>)) -> Vec<f64> {
    let mut solution = rhs.to_vec();
    solve(MatMut::from_column_major_slice_mut(&mut solution, rhs.len(), 1));
    solution
}

/// A = LLᵀ.
#[napi]
pub struct DenseCholesky {
    factor: DenseMatrix,
}

/// Null if the matrix is not positive definite.
#[napi(catch_unwind)]
pub fn dense_cholesky(matrix: &mut DenseMatrix) -> Option<DenseCholesky> {
    let mut factor = std::mem::take(matrix);
    let outcome = threaded(|| {
        let par = parallelism();
        let mut memory =
            MemBuffer::new(llt::cholesky_in_place_scratch::<f64>(factor.height, par, Default::default()));
        let stack = MemStack::new(&mut memory);
        llt::cholesky_in_place(
            factor.view_mut().transpose_mut(),
            Default::default(),
            par,
            stack,
            Default::default(),
        )
    });
    outcome.ok().map(|_| DenseCholesky { factor })
}

#[napi]
impl DenseCholesky {
    /// B ← L⁻¹B.
    #[napi(catch_unwind)]
    pub fn divide_by_lower(&self, b: &mut DenseMatrix) {
        let lower = self.factor.view().transpose();
        threaded(|| triangular::solve_lower_triangular_in_place(lower, b.view_mut(), parallelism()));
    }

    #[napi(catch_unwind)]
    pub fn solve_lower(&self, rhs: Float64Array) -> Returned {
        let lower = self.factor.view().transpose();
        Returned(solved(&rhs, |x| triangular::solve_lower_triangular_in_place(lower, x, Par::Seq)))
    }

    #[napi(catch_unwind)]
    pub fn solve_upper(&self, rhs: Float64Array) -> Returned {
        let upper = self.factor.view();
        Returned(solved(&rhs, |x| triangular::solve_upper_triangular_in_place(upper, x, Par::Seq)))
    }

    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: Float64Array) -> Returned {
        self.solve_upper(Float64Array::new(self.solve_lower(rhs).0))
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.factor.dispose();
    }
}

/// PAᵀ = LU, with partial pivoting.
#[napi]
pub struct DenseLu {
    factors: DenseMatrix,
    inverse_permutation: Vec<usize>,
}

#[napi(catch_unwind)]
pub fn dense_lu(matrix: &mut DenseMatrix) -> DenseLu {
    let mut factors = std::mem::take(matrix);
    let size = factors.height;
    let (mut permutation, mut inverse_permutation) = (vec![0usize; size], vec![0usize; size]);
    threaded(|| {
        let par = parallelism();
        let mut memory =
            MemBuffer::new(lu::lu_in_place_scratch::<usize, f64>(size, size, par, Default::default()));
        let (transposed, stack) = (factors.view_mut().transpose_mut(), MemStack::new(&mut memory));
        lu::lu_in_place(
            transposed,
            &mut permutation,
            &mut inverse_permutation,
            par,
            stack,
            Default::default(),
        );
    });
    DenseLu { factors, inverse_permutation }
}

#[napi]
impl DenseLu {
    /// A = UᵀLᵀP.
    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: Float64Array) -> Returned {
        let permuted = solved(&rhs, |mut x| {
            triangular::solve_lower_triangular_in_place(self.factors.view(), x.as_mut(), Par::Seq);
            triangular::solve_unit_upper_triangular_in_place(self.factors.view(), x, Par::Seq);
        });
        Returned(self.inverse_permutation.iter().map(|&i| permuted[i]).collect())
    }

    /// B ← A⁻¹B.
    #[napi(catch_unwind)]
    pub fn divide(&self, b: &mut DenseMatrix) {
        threaded(|| {
            let (factors, par) = (self.factors.view(), parallelism());
            triangular::solve_lower_triangular_in_place(factors, b.view_mut(), par);
            triangular::solve_unit_upper_triangular_in_place(factors, b.view_mut(), par);
        });
        let rows: Vec<_> =
            self.inverse_permutation.iter().map(|&i| &b.values[i * b.width..][..b.width]).collect();
        b.values = rows.concat();
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.factors.dispose();
    }
}
