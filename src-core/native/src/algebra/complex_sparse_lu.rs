//! Complex sparse systems, by the multifrontal method.

use super::complex::{ComplexVector, ReturnedComplex};
use super::csr::Csr;
use super::front::Form;
use super::multifrontal::{Fronts, Tree};
use super::parallelism;
use crate::threaded;
use faer::c64;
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
    fronts: Fronts<c64>,
}

impl ComplexSparseLu {
    fn factor(entries: Entries) -> napi::Result<Self> {
        let (tree, symmetric) = (Tree::new(&entries.0[0], &[])?, entries.is_symmetric());
        let sizes: Vec<_> = tree.order.iter().map(|&i| entries.largest_in(i)).collect();
        let form = if symmetric { Form::Symmetric } else { Form::General };
        let fronts = tree.factor(1, form, &sizes, parallelism(), |place, front| {
            let i = tree.order[place];
            for (j, value) in entries.row(i).filter(|&(j, _)| tree.place_of[j] >= place) {
                front.add(tree.place_of[j], place, if symmetric { value } else { entries.at(j, i) });
                if j != i && !symmetric {
                    front.add(place, tree.place_of[j], value);
                }
            }
        });
        let fronts = fronts.ok_or_else(|| napi::Error::from_reason("the sparse matrix is singular"))?;
        Ok(Self { order: tree.order, fronts })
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
        let mut x: Vec<_> = self.order.iter().map(|&i| rhs[i]).collect();
        self.fronts.solve(&mut x, false);
        let mut solution = rhs;
        self.order.iter().zip(x).for_each(|(&i, value)| solution[i] = value);
        solution[..].into()
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}
