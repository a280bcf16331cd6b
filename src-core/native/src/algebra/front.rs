//! The dense steps of the multifrontal method. A front [A B; C D] passes D − CA⁻¹B on to its parent, with pivots
//! from within A. A symmetric matrix has CA⁻¹ = (A⁻¹B)ᵀ, which halves the work and the memory.

use super::complex::{ComplexDense, add_product, column};
use super::complex_lu::ComplexLu;
use super::parallelism;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, Par, c64};

/// A front whose A⁻¹B is larger, once rows are scaled alike, leaves its unknowns to its parent.
const MOST_GROWTH: f64 = 1e6;
/// Unless it has more than this many, when the parent would grow too large.
const MOST_DELAYED: usize = 2000;

/// A matrix on some places in the order, which rise. Of a symmetric one, only the lower triangle counts.
pub struct Update {
    pub places: Vec<usize>,
    pub values: Mat<c64>,
    /// How many of the first places a child could not eliminate.
    pub delayed: usize,
}

/// A front as it is summed: [A; C], B and D.
pub struct Sums {
    pub left: Mat<c64>,
    pub right: Mat<c64>,
    pub rest: Mat<c64>,
    pub symmetric: bool,
}

impl Sums {
    pub fn add(&mut self, update: &Mat<c64>, targets: &[usize]) {
        let n = self.left.ncols();
        for (j, &to) in targets.iter().enumerate() {
            let terms = targets.iter().zip(update.col_as_slice(j)).skip(if self.symmetric { j } else { 0 });
            if to < n {
                let sums = self.left.col_as_slice_mut(to);
                terms.for_each(|(&i, term)| sums[i] += term);
            } else {
                let (upper, lower) =
                    (self.right.col_as_slice_mut(to - n), self.rest.col_as_slice_mut(to - n));
                terms.for_each(|(&i, term)| if i < n { upper[i] += term } else { lower[i - n] += term });
            }
        }
    }

    /// Fills in what symmetry left out of A and B.
    pub fn complete(&mut self) {
        let Self { left, right, .. } = self;
        let (n, m) = right.shape();
        (0..n).for_each(|j| (0..j).for_each(|i| left[(i, j)] = left[(j, i)]));
        right.copy_from(left.subrows(n, m).transpose());
    }

    /// The front of these places, unless it is put off, and what its parent gets. `sizes` are those of the rows.
    pub fn eliminate(self, places: Vec<usize>, sizes: &[f64]) -> napi::Result<(Option<Front>, Update)> {
        let Self { left, right: given, mut rest, symmetric } = self;
        let (n, m) = given.shape();
        let par = if n * (n + m) * (n + m) < 1 << 22 { Par::Seq } else { parallelism() };
        let (mut block, mut right, below) = (ComplexDense::zeros(n, n), given.clone(), left.subrows(n, m));
        block.view_mut().copy_from(left.subrows(0, n));
        let pivots = ComplexLu::new(block, par);
        pivots.divide(right.as_mut(), par);
        let roots: Vec<_> = places.iter().map(|&place| sizes[place].sqrt()).collect();
        let is_tame = |j: usize| {
            right
                .col_as_slice(j)
                .iter()
                .zip(&roots)
                .all(|(x, root)| x.l1_norm() * root <= MOST_GROWTH * roots[n + j])
        };
        if n <= MOST_DELAYED && !(0..m).all(is_tame) {
            let entry = |i: usize, j: usize| {
                if j < n {
                    left[(i, j)]
                } else if i < n {
                    given[(i, j - n)]
                } else {
                    rest[(i - n, j - n)]
                }
            };
            return Ok((None, Update { places, values: Mat::from_fn(n + m, n + m, entry), delayed: n }));
        }
        if !pivots.is_regular() {
            return Err(napi::Error::from_reason("the sparse matrix is singular"));
        }
        let all = BlockStructure::Rectangular;
        let wanted = if symmetric { BlockStructure::TriangularLower } else { all };
        triangular::matmul(
            rest.as_mut(),
            wanted,
            Accum::Add,
            below,
            all,
            right.as_ref(),
            all,
            (-1.0).into(),
            par,
        );
        let update = Update { places: places[n..].to_vec(), values: rest, delayed: 0 };
        Ok((Some(Front { places, pivots, right, below: (!symmetric).then(|| below.to_owned()) }), update))
    }
}

pub struct Front {
    /// Those that it eliminates, then the later ones that they are coupled to.
    pub places: Vec<usize>,
    pivots: ComplexLu,
    /// A⁻¹B.
    right: Mat<c64>,
    /// C, unless the matrix is symmetric.
    below: Option<Mat<c64>>,
}

impl Front {
    pub fn forward(&self, values: &mut [c64]) {
        let (own, border) = values.split_at_mut(self.right.nrows());
        if self.below.is_none() {
            add_product(border, -1.0, self.right.transpose(), own, Par::Seq);
        }
        self.pivots.divide(column(own), Par::Seq);
        if let Some(below) = &self.below {
            add_product(border, -1.0, below.as_ref(), own, Par::Seq);
        }
    }

    pub fn backward(&self, values: &mut [c64]) {
        let (own, border) = values.split_at_mut(self.right.nrows());
        add_product(own, -1.0, self.right.as_ref(), border, Par::Seq);
    }
}
