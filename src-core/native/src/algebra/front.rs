//! The dense steps of the multifrontal method. A front [A B; C D] passes D − CA⁻¹B on to its parent, with pivots
//! from within A. A symmetric matrix has CA⁻¹ = (A⁻¹B)ᵀ, which halves the work and the memory.

use super::pivots::Pivots;
use super::scalar::{Scalar, dot, subtract};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// A front whose A⁻¹B is larger, once rows are scaled alike, leaves its unknowns to its parent.
const MOST_GROWTH: f64 = 1e6;
/// Unless it has more than this many, when the parent would grow too large.
const MOST_DELAYED: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    General,
    Symmetric,
    /// Real and symmetric. The factorisation fails unless it is positive definite.
    Definite,
}

/// A matrix on some places in the order, which rise. Of a symmetric one, only the lower triangle counts.
pub struct Update<T> {
    pub places: Vec<u32>,
    pub values: Mat<T>,
    /// How many of the first places a child could not eliminate.
    pub delayed: usize,
}

/// A front as it is summed: [A; C], B and D.
pub struct Sums<T> {
    left: Mat<T>,
    right: Mat<T>,
    rest: Mat<T>,
    form: Form,
}

/// By columns, and without the padding of a `Mat`.
fn packed<T: Scalar>(matrix: MatRef<T>) -> Vec<T> {
    let mut values = vec![T::default(); matrix.nrows() * matrix.ncols()];
    MatMut::from_column_major_slice_mut(&mut values, matrix.nrows(), matrix.ncols()).copy_from(matrix);
    values
}

impl<T: Scalar> Sums<T> {
    pub fn zeros(n: usize, m: usize, form: Form) -> Self {
        Self { left: Mat::zeros(n + m, n), right: Mat::zeros(n, m), rest: Mat::zeros(m, m), form }
    }

    /// To A, B or C.
    #[inline]
    pub fn add_entry(&mut self, i: usize, j: usize, value: T) {
        let n = self.left.ncols();
        if j < n { self.left[(i, j)] += value } else { self.right[(i, j - n)] += value }
    }

    pub fn add(&mut self, update: &Mat<T>, targets: &[usize]) {
        let (n, symmetric) = (self.left.ncols(), self.form != Form::General);
        for (j, &to) in targets.iter().enumerate() {
            let first = if symmetric { j } else { 0 };
            let terms = targets[first..].iter().zip(&update.col_as_slice(j)[first..]);
            if to < n {
                let sums = self.left.col_as_slice_mut(to);
                terms.for_each(|(&i, &term)| sums[i] += term);
            } else {
                let (upper, lower) =
                    (self.right.col_as_slice_mut(to - n), self.rest.col_as_slice_mut(to - n));
                terms.for_each(|(&i, &term)| if i < n { upper[i] += term } else { lower[i - n] += term });
            }
        }
    }

    /// Fills in what symmetry left out of A and B.
    fn complete(&mut self) {
        let Self { left, right, .. } = self;
        let (n, m) = right.shape();
        (0..n).for_each(|j| (0..j).for_each(|i| left[(i, j)] = left[(j, i)]));
        right.copy_from(left.subrows(n, m).transpose());
    }

    /// The front of these places, unless it is put off, and what its parent gets. `sizes` are those of the rows.
    /// Nothing if the matrix is singular, or is not as definite as it should be.
    pub fn eliminate(
        mut self,
        places: Vec<u32>,
        sizes: &[f64],
        par: Par,
    ) -> Option<(Option<Front<T>>, Update<T>)> {
        let symmetric = self.form != Form::General;
        if symmetric {
            self.complete();
        }
        let Self { left, right: given, mut rest, form } = self;
        let (n, m) = given.shape();
        let par = if n * (n + m) * (n + m) < 1 << 22 { Par::Seq } else { par };
        let (block, mut right, below) = (left.subrows(0, n), given.clone(), left.subrows(n, m));
        let pivots =
            if form == Form::Definite { Pivots::definite(block, par)? } else { Pivots::new(block, par) };
        pivots.divide(&mut right, par);
        let is_tame = || {
            let roots: Vec<_> = places.iter().map(|&place| sizes[place as usize].sqrt()).collect();
            (0..m).all(|j| {
                let most = MOST_GROWTH * roots[n + j];
                right.col_as_slice(j).iter().zip(&roots).all(|(x, root)| x.size() * root <= most)
            })
        };
        if form != Form::Definite && n <= MOST_DELAYED && !is_tame() {
            let entry = |i: usize, j: usize| {
                if j < n {
                    left[(i, j)]
                } else if i < n {
                    given[(i, j - n)]
                } else {
                    rest[(i - n, j - n)]
                }
            };
            return Some((None, Update { places, values: Mat::from_fn(n + m, n + m, entry), delayed: n }));
        }
        if !pivots.is_regular() {
            return None;
        }
        let all = BlockStructure::Rectangular;
        let (wanted, minus) = (if symmetric { BlockStructure::TriangularLower } else { all }, T::from(-1.0));
        triangular::matmul(rest.as_mut(), wanted, Accum::Add, below, all, right.as_ref(), all, minus, par);
        let update = Update { places: places[n..].to_vec(), values: rest, delayed: 0 };
        let (right, below) = (packed(right.transpose()), (!symmetric).then(|| packed(below)));
        Some((Some(Front { places, pivots, right, below }), update))
    }
}

pub struct Front<T> {
    /// Those that it eliminates, then the later ones that they are coupled to.
    pub places: Vec<u32>,
    pivots: Pivots<T>,
    /// (A⁻¹B)ᵀ, by columns.
    right: Vec<T>,
    /// C by columns, unless the matrix is symmetric.
    below: Option<Vec<T>>,
}

/// border ← border − M · own.
fn pass_on<T: Scalar>(matrix: &[T], own: &[T], border: &mut [T]) {
    let columns = matrix.chunks_exact(border.len().max(1));
    columns.zip(own).for_each(|(column, &value)| subtract(border, value, column));
}

/// own ← own − Mᵀ · border.
fn take_back<T: Scalar>(matrix: &[T], own: &mut [T], border: &[T]) {
    let columns = matrix.chunks_exact(border.len().max(1));
    columns.zip(own).for_each(|(column, value)| *value -= dot(column, border));
}

impl<T: Scalar> Front<T> {
    pub fn own(&self) -> usize {
        self.pivots.size()
    }

    pub fn forward(&self, values: &mut [T], transposed: bool, scratch: &mut Vec<T>) {
        let (own, border) = values.split_at_mut(self.own());
        match &self.below {
            None => {
                pass_on(&self.right, own, border);
                self.pivots.solve(own, scratch);
            }
            Some(_) if transposed => pass_on(&self.right, own, border),
            Some(below) => {
                self.pivots.solve(own, scratch);
                pass_on(below, own, border);
            }
        }
    }

    /// Changes only its own values.
    pub fn backward(&self, values: &mut [T], transposed: bool, scratch: &mut Vec<T>) {
        let (own, border) = values.split_at_mut(self.own());
        match &self.below {
            Some(below) if transposed => {
                take_back(below, own, border);
                self.pivots.solve_transposed(own, scratch);
            }
            _ => take_back(&self.right, own, border),
        }
    }
}
