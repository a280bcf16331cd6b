//! Real matrices in square blocks, all on one symmetric pattern. Block (s, r) is δₛᵣ(Aₛ + dₛD) + M diag(wₛᵣ), where D
//! is dense on a few nodes. The rows and columns of fixed unknowns are the identity's. JavaScript keeps the values.

use super::csr::Csr;
use super::dense::DenseMatrix;
use super::multifrontal::Tree;
use super::vectors::{LEAST_SHARED, RUN, written};
use super::{mapped, parallelism};
use crate::threaded;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use napi::bindgen_prelude::{Float64Array, Int32Array, Uint8Array};
use napi_derive::napi;
use std::ops::Range;
use std::sync::Arc;

#[napi(object, object_to_js = false)]
pub struct DiagonalBlock {
    pub values: Float64Array,
    pub fixed: Uint8Array,
    pub dense_scale: f64,
}

#[napi(object, object_to_js = false)]
pub struct Coupling {
    pub row: u32,
    pub column: u32,
    pub weights: Float64Array,
}

#[napi(object, object_to_js = false)]
pub struct BlockValues {
    pub blocks: Vec<DiagonalBlock>,
    pub mass: Float64Array,
    pub couplings: Vec<Coupling>,
}

#[derive(Default)]
pub(super) struct Structure {
    pub starts: Vec<usize>,
    pub columns: Vec<u32>,
    /// For each entry, that across the diagonal.
    pub mirrors: Vec<u32>,
    /// The nodes of D's rows and columns.
    pub clique: Vec<usize>,
    pub tree: Tree,
}

impl Structure {
    pub fn size(&self) -> usize {
        self.tree.order.len()
    }

    pub fn row(&self, i: usize) -> Range<usize> {
        self.starts[i]..self.starts[i + 1]
    }

    pub fn check(&self, BlockValues { blocks, mass, couplings }: &BlockValues, dense: Option<&DenseMatrix>) {
        let (size, count, side) = (self.size(), self.columns.len(), self.clique.len());
        let fits = mass.len() == count
            && blocks.iter().all(|block| block.values.len() == count && block.fixed.len() == size)
            && couplings
                .iter()
                .all(|own| own.weights.len() == size && (own.row.max(own.column) as usize) < blocks.len())
            && dense.map_or((0, 0), |dense| (dense.height, dense.width)) == (side, side);
        assert!(fits, "the values do not fit the pattern");
    }

    /// Row i of a matrix or of its transpose, times x.
    #[inline]
    fn row_product(&self, values: &[f64], transposed: bool, i: usize, x: &[f64]) -> f64 {
        let known = self.columns[self.row(i)].iter().map(|&j| x[j as usize]);
        if transposed {
            known.zip(&self.mirrors[self.row(i)]).map(|(x, &k)| x * values[k as usize]).sum()
        } else {
            known.zip(&values[self.row(i)]).map(|(x, value)| x * value).sum()
        }
    }

    /// What the couplings share in a product: Σᵣ wₛᵣxᵣ, or for the transpose Mᵀxₛ. Empty for a row without any.
    fn gathered(&self, matrix: &BlockValues, s: usize, x: &[f64], transposed: bool) -> Vec<f64> {
        let size = self.size();
        let mut own = matrix.couplings.iter().filter(|own| own.row as usize == s).peekable();
        if own.peek().is_none() {
            return Vec::new();
        }
        if transposed {
            let (mass, x) = (&matrix.mass[..], &x[s * size..]);
            return (0..size).map(|i| self.row_product(mass, true, i, x)).collect();
        }
        let mut sums = vec![0.0; size];
        for Coupling { column, weights, .. } in own {
            let r = *column as usize;
            let terms = weights.iter().zip(&x[r * size..]).zip(matrix.blocks[r].fixed.iter());
            for (sum, ((weight, x), &fixed)) in sums.iter_mut().zip(terms) {
                *sum += if fixed == 0 { weight * x } else { 0.0 };
            }
        }
        sums
    }

    /// y ← y + dₛD xₛ, for all blocks in one pass over D.
    fn add_dense(
        &self,
        blocks: &[DiagonalBlock],
        dense: &DenseMatrix,
        x: &[f64],
        y: &mut [f64],
        transposed: bool,
    ) {
        let (size, side) = (self.size(), self.clique.len());
        let known = Mat::from_fn(side, blocks.len(), |k, s| x[s * size + self.clique[k]]);
        let mut images = Mat::<f64>::zeros(side, blocks.len());
        let view = if transposed { dense.view().transpose() } else { dense.view() };
        let mut multiply = |par| matmul(images.as_mut(), Accum::Replace, view, known.as_ref(), 1.0, par);
        if side * side < LEAST_SHARED {
            multiply(Par::Seq)
        } else {
            threaded(|| multiply(parallelism()))
        }
        for (s, block) in blocks.iter().enumerate() {
            for (&i, image) in self.clique.iter().zip(images.col_as_slice(s)) {
                y[s * size + i] += if block.fixed[i] == 0 { block.dense_scale * image } else { 0.0 };
            }
        }
    }
}

/// Of the factors of one block. Those of w blocks together have w² times the entries.
#[napi(object, object_from_js = false)]
pub struct FactorEntries {
    pub general: f64,
    pub symmetric: f64,
    pub largest_front: f64,
}

/// A pattern, ordered for elimination.
#[napi]
pub struct BlockPattern {
    pub(super) structure: Arc<Structure>,
}

#[napi]
impl BlockPattern {
    #[napi(constructor, catch_unwind)]
    pub fn new(starts: Int32Array, columns: Int32Array, clique: Int32Array) -> napi::Result<Self> {
        let indices = |given: &[i32]| given.iter().map(|&k| k as usize).collect::<Vec<_>>();
        let (clique, values) = (indices(&clique), vec![0.0; columns.len()]);
        let columns = columns.iter().map(|&j| j as u32).collect();
        let pattern = Csr { width: starts.len() - 1, starts: indices(&starts), columns, values };
        // Rows are met in rising order, so the mirror images fill each row from its start.
        let (mut next, mut mirrors) = (pattern.starts.clone(), Vec::with_capacity(pattern.columns.len()));
        for i in 0..pattern.height() {
            for (j, _) in pattern.row(i) {
                let is_mirrored = next[j] < pattern.starts[j + 1] && pattern.columns[next[j]] as usize == i;
                assert!(is_mirrored, "the pattern is not symmetric");
                mirrors.push(next[j] as u32);
                next[j] += 1;
            }
        }
        let tree =
            if pattern.width == 0 { Tree::default() } else { threaded(|| Tree::new(&pattern, &clique))? };
        let Csr { starts, columns, .. } = pattern;
        Ok(Self { structure: Arc::new(Structure { starts, columns, mirrors, clique, tree }) })
    }

    #[napi(catch_unwind)]
    pub fn factor_entries(&self) -> FactorEntries {
        let mut entries = FactorEntries { general: 0.0, symmetric: 0.0, largest_front: 0.0 };
        for supernode in &self.structure.tree.supernodes {
            let (n, m) = (supernode.own.len() as f64, supernode.border.len() as f64);
            entries.general += n * (n + 2.0 * m);
            entries.symmetric += n * (n + m);
            entries.largest_front = entries.largest_front.max((n + m) * (n + m));
        }
        entries
    }

    /// y ← Ax or Aᵀx, for an x that vanishes at the fixed unknowns. Vectors hold one block after the other.
    #[napi(catch_unwind)]
    pub fn apply(
        &self,
        matrix: BlockValues,
        dense: Option<&DenseMatrix>,
        x: Float64Array,
        mut y: Float64Array,
        transposed: bool,
    ) {
        let (structure, x, count) = (&*self.structure, &x[..], matrix.blocks.len());
        structure.check(&matrix, dense);
        let (size, y, mass) = (structure.size(), written(&mut y, [x]), &matrix.mass[..]);
        assert!(x.len() == count * size && y.len() == x.len(), "the vectors do not fit the matrix");
        let shared = count * mass.len() >= LEAST_SHARED;
        let gathered = mapped(0..count, shared, |s| structure.gathered(&matrix, s, x, transposed));
        let runs = y.chunks_mut(size.max(1)).enumerate().flat_map(|(s, own)| {
            own.chunks_mut(RUN).enumerate().map(move |(run, sums)| (s, run * RUN, sums))
        });
        mapped(runs, shared, |(s, first, sums)| {
            let (block, x) = (&matrix.blocks[s], &x[s * size..]);
            let (values, has_mass) = (&block.values[..], !transposed && !gathered[s].is_empty());
            for (i, sum) in (first..).zip(sums.iter_mut()) {
                *sum = structure.row_product(values, transposed, i, x);
                if has_mass {
                    *sum += structure.row_product(mass, false, i, &gathered[s]);
                }
            }
            for own in matrix.couplings.iter().filter(|own| transposed && own.column as usize == s) {
                let terms = own.weights[first..].iter().zip(&gathered[own.row as usize][first..]);
                sums.iter_mut().zip(terms).for_each(|(sum, (weight, term))| *sum += weight * term);
            }
            sums.iter_mut().zip(&block.fixed[first..]).filter(|own| *own.1 != 0).for_each(|own| *own.0 = 0.0);
        });
        if let Some(dense) = dense {
            structure.add_dense(&matrix.blocks, dense, x, y, transposed);
        }
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.structure = Arc::default();
    }
}
