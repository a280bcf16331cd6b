use super::{csr::Csr, dense::DenseMatrix, parallelism, sparse::SparseMatrix};
use crate::returned::Returned;
use crate::{failure, threaded};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, SymbolicSparseColMat, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

/// A = LLᵀ for a sparse matrix whose trailing unknowns are eliminated last, which yields their Schur complement.
#[napi]
pub struct SparseCholesky {
    analysis: Option<(SparseColMat<usize, f64>, SymbolicCholesky<usize>)>,
    values: Vec<f64>,
    leading: usize,
}

/// Nested dissection by METIS (Karypis and Kumar 1998) on the leading unknowns; the others keep their places.
pub(super) fn ordering(matrix: &Csr, leading: usize) -> napi::Result<[Vec<usize>; 2]> {
    let (mut starts, mut neighbours) = (vec![0], Vec::new());
    for i in 0..leading {
        neighbours.extend(
            matrix.row(i).filter(|&(j, _)| j != i && j < leading).map(|(j, _)| j as metis_sys::idx_t),
        );
        starts.push(metis_sys::idx_t::try_from(neighbours.len()).map_err(failure)?);
    }
    let [mut forward, mut inverse] =
        [0, 1].map(|_| (0..matrix.height() as metis_sys::idx_t).collect::<Vec<_>>());
    if !neighbours.is_empty() {
        let (mut count, none) = (leading as metis_sys::idx_t, std::ptr::null_mut());
        // SAFETY: the arrays hold a graph of `count` vertices without loops, symmetric as the matrix is, and have room
        // for both permutations. Null stands for no weights and for the default options.
        let status = unsafe {
            let (starts, neighbours) = (starts.as_mut_ptr(), neighbours.as_mut_ptr());
            metis_sys::METIS_NodeND(
                &mut count,
                starts,
                neighbours,
                none,
                none,
                forward.as_mut_ptr(),
                inverse.as_mut_ptr(),
            )
        };
        if status != metis_sys::rstatus_et_METIS_OK {
            return Err(failure(("METIS failed with status", status)));
        }
    }
    Ok([forward, inverse].map(|places| places.into_iter().map(|place| place as usize).collect()))
}

/// The factor's structure in this order, from the matrix's lower triangle.
pub(super) fn supernodes(
    lower: SymbolicSparseColMatRef<usize>,
    [forward, inverse]: &[Vec<usize>; 2],
) -> napi::Result<SymbolicCholesky<usize>> {
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        ..Default::default()
    };
    let order = SymmetricOrdering::Custom(PermRef::new_checked(forward, inverse, forward.len()));
    factorize_symbolic_cholesky(lower, Side::Lower, order, parameters).map_err(failure)
}

#[napi]
impl SparseCholesky {
    /// Orders and analyses a symmetric matrix, without allocating the factor.
    #[napi(constructor, catch_unwind)]
    pub fn new(matrix: &SparseMatrix, trailing: u32) -> napi::Result<Self> {
        Self::analyse(&matrix.csr, trailing as usize)
    }

    pub(super) fn analyse(whole: &Csr, trailing: usize) -> napi::Result<Self> {
        let (size, leading) = (whole.height(), whole.height() - trailing);
        let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in 0..size {
            for (row, value) in whole.row(column).filter(|&(row, _)| row >= column) {
                rows.push(row);
                values.push(value);
            }
            starts.push(rows.len());
        }
        let matrix =
            SparseColMat::new(SymbolicSparseColMat::new_checked(size, size, starts, None, rows), values);
        let symbolic = supernodes(matrix.symbolic(), &ordering(whole, leading)?)?;
        Ok(Self { analysis: Some((matrix, symbolic)), values: Vec::new(), leading })
    }

    fn analysed(&self) -> &(SparseColMat<usize, f64>, SymbolicCholesky<usize>) {
        self.analysis.as_ref().expect("the factorisation was disposed of")
    }

    /// The memory that `factor` will take.
    #[napi(catch_unwind)]
    pub fn bytes(&self) -> f64 {
        let symbolic = &self.analysed().1;
        let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        (8 * symbolic.len_val() + scratch.size_bytes()) as f64
    }

    /// False if the matrix is not positive definite.
    #[napi(catch_unwind)]
    pub fn factor(&mut self) -> bool {
        let (matrix, symbolic) = self.analysed();
        let mut values = vec![0.0; symbolic.len_val()];
        let definite = threaded(|| {
            let (par, plain) = (parallelism(), Default::default());
            let mut memory = MemBuffer::new(symbolic.factorize_numeric_llt_scratch::<f64>(par, plain));
            let (matrix, stack) = (matrix.as_ref(), MemStack::new(&mut memory));
            symbolic
                .factorize_numeric_llt(
                    &mut values,
                    matrix,
                    Side::Lower,
                    Default::default(),
                    par,
                    stack,
                    plain,
                )
                .is_ok()
        });
        self.values = values;
        definite
    }

    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: Float64Array) -> Returned {
        Returned(self.solved(&rhs))
    }

    pub(super) fn solved(&self, rhs: &[f64]) -> Vec<f64> {
        let symbolic = &self.analysed().1;
        let mut solution = rhs.to_vec();
        let mut memory = MemBuffer::new(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(&mut solution, rhs.len(), 1);
        let factor = LltRef::new(symbolic, &self.values);
        factor.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(&mut memory));
        solution
    }

    /// A₂₂ − A₂₁A₁₁⁻¹A₁₂ = L₂₂L₂₂ᵀ on the trailing unknowns.
    #[napi(catch_unwind)]
    pub fn schur_complement(&self) -> DenseMatrix {
        let symbolic = &self.analysed().1;
        let SymbolicCholeskyRaw::Supernodal(structure) = symbolic.raw() else {
            unreachable!("supernodes were forced")
        };
        let factor = SupernodalLltRef::new(structure, &self.values);
        let size = symbolic.nrows() - self.leading;
        let mut upper = DenseMatrix::zeros(size, size);
        for supernode in (0..structure.n_supernodes()).map(|index| factor.supernode(index)) {
            let (start, block) = (supernode.start(), supernode.val());
            let width = block.ncols();
            for j in (0..width).filter(|j| start + j >= self.leading) {
                let target = &mut upper.values[(start + j - self.leading) * size..][..size];
                for i in j..block.nrows() {
                    let row = if i < width { start + i } else { supernode.pattern()[i - width] };
                    target[row - self.leading] = block[(i, j)];
                }
            }
        }
        let mut complement = DenseMatrix::zeros(size, size);
        threaded(|| complement.add_gram_of(upper.view()));
        complement
    }

    #[napi]
    pub fn dispose(&mut self) {
        (self.analysis, self.values) = (None, Vec::new());
    }
}
