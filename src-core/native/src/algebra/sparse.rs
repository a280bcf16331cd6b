use super::{dense::DenseMatrix, parallelism};
use crate::{failure, threaded};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, MatMut, Par, Side};
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;

type Entry = Triplet<usize, usize, f64>;

/// A = LLᵀ for a sparse matrix whose trailing unknowns are eliminated last, which yields their Schur complement.
#[napi]
pub struct SparseCholesky {
    analysis: Option<(SparseColMat<usize, f64>, SymbolicCholesky<usize>)>,
    values: Vec<f64>,
    leading: usize,
}

/// Approximate minimum degree on the leading unknowns; the others keep their places.
fn ordering(size: usize, leading: usize, entries: &[Entry]) -> napi::Result<(Vec<usize>, Vec<usize>)> {
    let (mut forward, mut inverse): (Vec<_>, Vec<_>) = ((0..size).collect(), (0..size).collect());
    if leading > 0 {
        let inner: Vec<_> = entries.iter().filter(|entry| entry.row < leading).copied().collect();
        let block = SparseColMat::try_new_from_triplets(leading, leading, &inner).map_err(failure)?;
        let mut memory =
            MemBuffer::new(amd::order_maybe_unsorted_scratch::<usize>(leading, block.compute_nnz()));
        let (forward, inverse) = (&mut forward[..leading], &mut inverse[..leading]);
        amd::order_maybe_unsorted(
            forward,
            inverse,
            block.symbolic(),
            Default::default(),
            MemStack::new(&mut memory),
        )
        .map_err(failure)?;
    }
    Ok((forward, inverse))
}

#[napi]
impl SparseCholesky {
    /// Orders and analyses, without allocating the factor. Entries add up; those above the diagonal are not read.
    #[napi(constructor, catch_unwind)]
    pub fn new(
        size: u32,
        trailing: u32,
        rows: Int32Array,
        columns: Int32Array,
        values: Float64Array,
    ) -> napi::Result<Self> {
        let (size, leading) = (size as usize, (size - trailing) as usize);
        let entries: Vec<Entry> = (0..values.len())
            .filter(|&k| rows[k] >= columns[k])
            .map(|k| Triplet::new(rows[k] as usize, columns[k] as usize, values[k]))
            .collect();
        let (forward, inverse) = ordering(size, leading, &entries)?;
        let matrix = SparseColMat::try_new_from_triplets(size, size, &entries).map_err(failure)?;
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let order = SymmetricOrdering::Custom(PermRef::new_checked(&forward, &inverse, size));
        let symbolic = factorize_symbolic_cholesky(matrix.symbolic(), Side::Lower, order, parameters)
            .map_err(failure)?;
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
    pub fn solve(&self, rhs: Float64Array) -> Float64Array {
        let symbolic = &self.analysed().1;
        let mut solution = rhs.to_vec();
        let mut memory = MemBuffer::new(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(&mut solution, rhs.len(), 1);
        let factor = LltRef::new(symbolic, &self.values);
        factor.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(&mut memory));
        Float64Array::new(solution)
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
