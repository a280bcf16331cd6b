//! Complex sparse systems by the multifrontal method (Duff and Reid 1983), on the supernodes of a Cholesky factor in
//! nested-dissection order.

use super::complex::{ComplexVector, ReturnedComplex};
use super::csr::Csr;
use super::front::{Front, Sums, Update};
use super::sparse_cholesky::{ordering, supernodes};
use crate::threaded;
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::cholesky::SymbolicCholeskyRaw;
use faer::{Mat, c64};
use napi::bindgen_prelude::Int32Array;
use napi_derive::napi;

/// Real and imaginary parts, on one pattern that is symmetric.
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

#[napi]
#[derive(Default)]
pub struct ComplexSparseLu {
    /// The unknown in each place.
    order: Vec<usize>,
    fronts: Vec<Front>,
}

impl ComplexSparseLu {
    fn factor(entries: Entries) -> napi::Result<Self> {
        let (pattern, size, symmetric) = (&entries.0[0], entries.0[0].height(), entries.is_symmetric());
        let rows = pattern.columns.iter().map(|&column| column as usize).collect();
        let both = ordering(pattern, size)?;
        let whole = SymbolicSparseColMat::new_checked(size, size, pattern.starts.clone(), None, rows);
        let (symbolic, [order, place_of]) = (supernodes(whole.as_ref(), &both)?, both);
        let SymbolicCholeskyRaw::Supernodal(structure) = symbolic.raw() else {
            unreachable!("supernodes were forced")
        };
        let (starts, ends) = (structure.supernode_begin(), structure.supernode_end());
        let sizes: Vec<_> = order.iter().map(|&i| entries.largest_in(i)).collect();
        let mut updates: Vec<Vec<Update>> = starts.iter().map(|_| Vec::new()).collect();
        let (mut fronts, mut local) = (Vec::new(), vec![0; size]);
        for (index, (&start, &end)) in starts.iter().zip(ends).enumerate() {
            let (children, border) =
                (std::mem::take(&mut updates[index]), structure.supernode(index).pattern());
            let delayed = children.iter().flat_map(|child| &child.places[..child.delayed]);
            let mut places: Vec<_> = delayed.chain(border).copied().chain(start..end).collect();
            places.sort_unstable();
            places.iter().enumerate().for_each(|(k, &place)| local[place] = k);
            let (n, m) = (places.len() - border.len(), border.len());
            let mut sums = Sums {
                left: Mat::zeros(n + m, n),
                right: Mat::zeros(n, m),
                rest: Mat::zeros(m, m),
                symmetric,
            };
            for (&i, &k) in order[start..end].iter().zip(&local[start..end]) {
                for (j, value) in entries.row(i).filter(|&(j, _)| place_of[j] >= start) {
                    let other = local[place_of[j]];
                    sums.left[(other, k)] = if symmetric { value } else { entries.at(j, i) };
                    if other >= n {
                        sums.right[(k, other - n)] = value;
                    }
                }
            }
            for Update { places, values, .. } in children {
                sums.add(&values, &places.iter().map(|&place| local[place]).collect::<Vec<_>>());
            }
            if symmetric {
                sums.complete();
            }
            let (front, update) = sums.eliminate(places, &sizes)?;
            fronts.extend(front);
            if let Some(&first) = border.iter().min() {
                updates[ends.partition_point(|&end| end <= first)].push(update);
            }
        }
        Ok(Self { order, fronts })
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
    pub fn solve(&self, rhs: ComplexVector) -> ReturnedComplex {
        let rhs = rhs.entries();
        assert!(rhs.len() == self.order.len(), "the vector does not fit the matrix");
        let (mut x, mut values): (Vec<_>, _) = (self.order.iter().map(|&i| rhs[i]).collect(), Vec::new());
        let mut visit = |front: &Front, step: fn(&Front, &mut [c64])| {
            values.extend(front.places.iter().map(|&place| x[place]));
            step(front, &mut values);
            front.places.iter().zip(values.drain(..)).for_each(|(&place, value)| x[place] = value);
        };
        self.fronts.iter().for_each(|front| visit(front, Front::forward));
        self.fronts.iter().rev().for_each(|front| visit(front, Front::backward));
        let mut solution = rhs;
        self.order.iter().zip(x).for_each(|(&i, value)| solution[i] = value);
        solution[..].into()
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}
