use super::sparse::SparseMatrix;
use crate::returned::Returned;
use crate::{failure, threaded};
use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

/// PAᵀQ = LU with partial pivoting, for a matrix that is not symmetric or not definite. A's rows are Aᵀ's columns.
#[napi]
pub struct SparseLu {
    factors: Option<Lu<usize, f64>>,
}

#[napi]
impl SparseLu {
    #[napi(constructor, catch_unwind)]
    pub fn new(matrix: &SparseMatrix) -> napi::Result<Self> {
        let (csr, size) = (&matrix.csr, matrix.csr.height());
        let rows = csr.columns.iter().map(|&column| column as usize).collect();
        let pattern = SymbolicSparseColMat::new_checked(size, size, csr.starts.clone(), None, rows);
        let transposed = SparseColMat::new(pattern, csr.values.clone());
        Ok(Self { factors: Some(threaded(|| transposed.sp_lu()).map_err(failure)?) })
    }

    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: Float64Array) -> Returned {
        let (mut solution, size) = (rhs.to_vec(), rhs.len());
        let factors = self.factors.as_ref().expect("the factors were disposed of");
        threaded(|| {
            factors.solve_transpose_in_place(MatMut::from_column_major_slice_mut(&mut solution, size, 1))
        });
        Returned(solution)
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.factors = None;
    }
}
