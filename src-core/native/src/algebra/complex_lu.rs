use super::complex::{ComplexDense, ComplexVector, ReturnedComplex, column};
use super::parallelism;
use crate::threaded;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor as lu;
use faer::linalg::triangular_solve as triangular;
use faer::{MatMut, Par, c64};
use napi_derive::napi;

/// PAᵀ = LU, with partial pivoting: faer is fastest by columns, and Aᵀ is A's storage read that way.
#[napi]
pub struct ComplexLu {
    factors: ComplexDense,
    inverse_permutation: Vec<usize>,
}

/// Takes over the matrix's memory, and leaves the matrix empty.
#[napi(catch_unwind)]
pub fn complex_lu(matrix: &mut ComplexDense) -> ComplexLu {
    assert!(matrix.height == matrix.width, "the matrix is not square");
    let matrix = std::mem::take(matrix);
    if matrix.height < 64 {
        ComplexLu::new(matrix, Par::Seq)
    } else {
        threaded(|| ComplexLu::new(matrix, parallelism()))
    }
}

impl ComplexLu {
    fn new(mut factors: ComplexDense, par: Par) -> Self {
        let size = factors.height;
        let (mut permutation, mut inverse_permutation) = (vec![0usize; size], vec![0usize; size]);
        let mut memory =
            MemBuffer::new(lu::lu_in_place_scratch::<usize, c64>(size, size, par, Default::default()));
        let (transposed, stack) = (factors.view_mut().transpose_mut(), MemStack::new(&mut memory));
        lu::lu_in_place(
            transposed,
            &mut permutation,
            &mut inverse_permutation,
            par,
            stack,
            Default::default(),
        );
        Self { factors, inverse_permutation }
    }

    /// B ← A⁻¹B, where A = UᵀLᵀP.
    fn divide(&self, mut b: MatMut<c64>, par: Par) {
        triangular::solve_lower_triangular_in_place(self.factors.view(), b.as_mut(), par);
        triangular::solve_unit_upper_triangular_in_place(self.factors.view(), b.as_mut(), par);
        let mut permuted = Vec::with_capacity(b.nrows());
        for j in 0..b.ncols() {
            permuted.extend(self.inverse_permutation.iter().map(|&i| b[(i, j)]));
            permuted.drain(..).enumerate().for_each(|(i, value)| b[(i, j)] = value);
        }
    }
}

#[napi]
impl ComplexLu {
    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: ComplexVector) -> ReturnedComplex {
        let mut solution = rhs.entries();
        self.divide(column(&mut solution), Par::Seq);
        solution[..].into()
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.factors.dispose();
    }
}
