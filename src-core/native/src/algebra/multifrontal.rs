//! Complex sparse systems by the multifrontal method (Duff and Reid 1983), in nested-dissection order.
//!
//! A supernode's front [A B; C D] passes D − CA⁻¹B on to its parent. Pivots are sought within A alone, so the structure
//! is that of a Cholesky factor. A symmetric matrix has CA⁻¹ = (A⁻¹B)ᵀ, which halves the work and the memory.

use super::complex::{ComplexDense, ComplexVector, add_product, column};
use super::complex_lu::ComplexLu;
use super::csr::Csr;
use super::parallelism;
use super::sparse_cholesky::{ordering, supernodes};
use crate::threaded;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::cholesky::SymbolicCholeskyRaw;
use faer::{Accum, Mat, MatRef, Par, c64};
use napi::bindgen_prelude::Int32Array;
use napi_derive::napi;
use std::ops::Range;

/// A pivot this small beside its row is taken for zero. Its block is then shifted, and solutions are refined.
const NEGLIGIBLE: f64 = 1e-14;
const SHIFT: f64 = 1e-8;
const REFINEMENTS: usize = 3;

/// Real and imaginary parts, on one pattern that is symmetric.
#[derive(Default)]
struct Entries([Csr; 2]);

impl Entries {
    fn row(&self, i: usize) -> impl Iterator<Item = (usize, c64)> {
        self.0[0].row(i).zip(self.0[1].row(i)).map(|((j, re), (_, im))| (j, c64::new(re, im)))
    }

    fn at(&self, i: usize, j: usize) -> c64 {
        c64::new(self.0[0].entry(i, j), self.0[1].entry(i, j))
    }

    fn largest_in(&self, i: usize) -> f64 {
        self.row(i).map(|(_, value)| value.l1_norm()).fold(0.0, f64::max)
    }

    /// But for round-off.
    fn is_symmetric(&self) -> bool {
        (0..self.0[0].height()).all(|i| {
            let allowed = 1e-13 * self.largest_in(i);
            self.row(i).all(|(j, value)| (value - self.at(j, i)).l1_norm() <= allowed)
        })
    }
}

struct Front {
    /// The places in the order that it eliminates, and the later ones that they are coupled to.
    own: Range<usize>,
    border: Vec<usize>,
    pivots: ComplexLu,
    /// A⁻¹B.
    right: Mat<c64>,
    /// C, unless the matrix is symmetric.
    below: Option<Mat<c64>>,
}

#[napi]
#[derive(Default)]
pub struct ComplexSparseLu {
    /// The unknown in each place.
    order: Vec<usize>,
    fronts: Vec<Front>,
    /// Kept if a block was shifted.
    entries: Option<Entries>,
}

/// The factors of a block whose rows in the whole matrix have these sizes, and whether it had to be shifted.
fn factored(block: MatRef<c64>, sizes: &[f64], par: Par) -> (ComplexLu, bool) {
    let shifted = |shift: f64| {
        let mut copy = ComplexDense::zeros(sizes.len(), sizes.len());
        copy.view_mut().copy_from(block);
        copy.values
            .iter_mut()
            .step_by(sizes.len() + 1)
            .zip(sizes)
            .for_each(|(entry, size)| *entry += shift * size);
        ComplexLu::new(copy, par)
    };
    let plain = shifted(0.0);
    if plain.pivots().zip(sizes).all(|(pivot, size)| pivot > NEGLIGIBLE * size) {
        (plain, false)
    } else {
        (shifted(SHIFT), true)
    }
}

impl ComplexSparseLu {
    fn factor(entries: Entries) -> napi::Result<Self> {
        let (pattern, size, symmetric) = (&entries.0[0], entries.0[0].height(), entries.is_symmetric());
        let rows = pattern.columns.iter().map(|&column| column as usize).collect();
        let both = ordering(pattern, size)?;
        let whole = SymbolicSparseColMat::new_checked(size, size, pattern.starts.clone(), None, rows);
        let (symbolic, [order, places]) = (supernodes(whole.as_ref(), &both)?, both);
        let SymbolicCholeskyRaw::Supernodal(structure) = symbolic.raw() else {
            unreachable!("supernodes were forced")
        };
        let (starts, ends) = (structure.supernode_begin(), structure.supernode_end());
        let mut updates: Vec<Vec<(usize, Mat<c64>)>> = vec![Vec::new(); structure.n_supernodes()];
        let (mut fronts, mut local, mut is_shifted) = (Vec::<Front>::new(), vec![0; size], false);
        for index in 0..structure.n_supernodes() {
            let (own, mut border) =
                (starts[index]..ends[index], structure.supernode(index).pattern().to_vec());
            border.sort_unstable();
            own.clone().chain(border.iter().copied()).enumerate().for_each(|(k, place)| local[place] = k);
            let (n, m) = (own.len(), border.len());
            // [A; C], B and D. Of a symmetric front, only the lower triangle is summed.
            let (mut left, mut right, mut rest) =
                (Mat::<c64>::zeros(n + m, n), Mat::<c64>::zeros(n, m), Mat::<c64>::zeros(m, m));
            for (k, &i) in order[own.clone()].iter().enumerate() {
                for (j, value) in entries.row(i).filter(|&(j, _)| places[j] >= own.start) {
                    let other = local[places[j]];
                    left[(other, k)] = if symmetric { value } else { entries.at(j, i) };
                    if other >= n {
                        right[(k, other - n)] = value;
                    }
                }
            }
            for (child, update) in std::mem::take(&mut updates[index]) {
                let targets: Vec<_> = fronts[child].border.iter().map(|&place| local[place]).collect();
                for (j, &to) in targets.iter().enumerate() {
                    let terms =
                        targets.iter().zip(update.col_as_slice(j)).skip(if symmetric { j } else { 0 });
                    if to < n {
                        let sums = left.col_as_slice_mut(to);
                        terms.for_each(|(&i, term)| sums[i] += term);
                    } else {
                        let (upper, lower) = (right.col_as_slice_mut(to - n), rest.col_as_slice_mut(to - n));
                        terms.for_each(
                            |(&i, term)| if i < n { upper[i] += term } else { lower[i - n] += term },
                        );
                    }
                }
            }
            if symmetric {
                (0..n).for_each(|j| (0..j).for_each(|i| left[(i, j)] = left[(j, i)]));
                right.copy_from(left.subrows(n, m).transpose());
            }
            let par = if n * (n + m) * (n + m) < 1 << 22 { Par::Seq } else { parallelism() };
            let sizes: Vec<_> = order[own.clone()].iter().map(|&i| entries.largest_in(i)).collect();
            let (pivots, was_shifted) = factored(left.subrows(0, n), &sizes, par);
            if !pivots.pivots().all(f64::is_normal) {
                return Err(napi::Error::from_reason("the sparse matrix is singular"));
            }
            is_shifted |= was_shifted;
            pivots.divide(right.as_mut(), par);
            let (all, below) = (BlockStructure::Rectangular, left.subrows(n, m));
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
            if let Some(&first) = border.first() {
                updates[ends.partition_point(|&end| end <= first)].push((index, rest));
            }
            fronts.push(Front { own, border, pivots, right, below: (!symmetric).then(|| below.to_owned()) });
        }
        Ok(Self { order, fronts, entries: is_shifted.then_some(entries) })
    }

    /// solution ← solution + A⁻¹ rhs.
    fn add_solution(&self, solution: &mut [c64], rhs: &[c64]) {
        let (mut x, mut outer): (Vec<_>, _) = (self.order.iter().map(|&i| rhs[i]).collect(), Vec::new());
        for Front { own, border, pivots, right, below } in &self.fronts {
            let own = &mut x[own.clone()];
            outer.resize(border.len(), c64::default());
            if below.is_none() {
                add_product(&mut outer, 1.0, right.transpose(), own, Par::Seq);
            }
            pivots.divide(column(own), Par::Seq);
            if let Some(below) = below {
                add_product(&mut outer, 1.0, below.as_ref(), own, Par::Seq);
            }
            border.iter().zip(outer.drain(..)).for_each(|(&place, term)| x[place] -= term);
        }
        for Front { own, border, right, .. } in self.fronts.iter().rev() {
            outer.clear();
            outer.extend(border.iter().map(|&place| x[place]));
            add_product(&mut x[own.clone()], -1.0, right.as_ref(), &outer, Par::Seq);
        }
        self.order.iter().zip(x).for_each(|(&i, value)| solution[i] += value);
    }
}

#[napi]
impl ComplexSparseLu {
    /// Entries add up where they repeat.
    #[napi(constructor, catch_unwind)]
    pub fn new(
        size: u32,
        rows: Int32Array,
        columns: Int32Array,
        values: ComplexVector,
    ) -> napi::Result<Self> {
        if size == 0 {
            return Ok(Self::default());
        }
        let (rows, columns, parts): (&[i32], &[i32], [&[f64]; 2]) =
            (&rows, &columns, [&values.re, &values.im]);
        threaded(|| {
            let size = size as usize;
            let given = parts.map(|part| Csr::from_entries([size; 2], rows, columns, part));
            let mirrored = given[0].transposed();
            Self::factor(Entries(given.map(|part| {
                Csr::from_rows(size, size, |i, builder| {
                    part.row(i).for_each(|(j, value)| builder.add(j, value));
                    mirrored.row(i).map(|(j, _)| j).chain([i]).for_each(|j| builder.add(j, 0.0));
                })
            })))
        })
    }

    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: ComplexVector) -> ComplexVector {
        let rhs = rhs.entries();
        assert!(rhs.len() == self.order.len(), "the vector does not fit the matrix");
        let mut solution = vec![c64::default(); rhs.len()];
        self.add_solution(&mut solution, &rhs);
        for entries in self.entries.iter().cycle().take(REFINEMENTS) {
            let residual =
                |i: usize| rhs[i] - entries.row(i).map(|(j, value)| value * solution[j]).sum::<c64>();
            let residuals: Vec<_> = (0..rhs.len()).map(residual).collect();
            self.add_solution(&mut solution, &residuals);
        }
        solution[..].into()
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}
