use super::csr::{Csr, grouped};
use super::parallelism;
use crate::returned::Returned;
use crate::threaded;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef};
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;
use rayon::prelude::*;

#[napi]
pub struct SparseMatrix {
    pub(crate) csr: Csr,
}

/// Entries add up where they repeat.
#[napi(catch_unwind)]
pub fn sparse_from_entries(
    height: u32,
    width: u32,
    rows: Int32Array,
    columns: Int32Array,
    values: Float64Array,
) -> SparseMatrix {
    let (rows, columns, values): (&[i32], &[i32], &[f64]) = (&rows, &columns, &values);
    SparseMatrix {
        csr: threaded(|| Csr::from_entries([height as usize, width as usize], rows, columns, values)),
    }
}

/// Zero, with room for the entries of elements that have `count` unknowns each.
#[napi(catch_unwind)]
pub fn sparse_for_elements(size: u32, dofs: Int32Array, count: u32) -> SparseMatrix {
    let (size, count, dofs): (_, _, &[i32]) = (size as usize, count as usize, &dofs);
    let (starts, places) = grouped(size, dofs.iter().map(|&dof| dof as usize));
    let csr = threaded(|| {
        Csr::from_rows(size, size, |row, builder| {
            for element in places[starts[row]..starts[row + 1]].iter().map(|&place| place as usize / count) {
                dofs[element * count..][..count].iter().for_each(|&dof| builder.add(dof as usize, 0.0));
            }
        })
    });
    SparseMatrix { csr }
}

#[napi]
impl SparseMatrix {
    #[napi(getter)]
    pub fn rows(&self) -> u32 {
        self.csr.height() as u32
    }

    #[napi(getter)]
    pub fn columns(&self) -> u32 {
        self.csr.width as u32
    }

    /// Each element's matrix is the sum of the matrices of `table`, times its own `weights` (Kirby and Logg 2006).
    #[napi(catch_unwind)]
    pub fn add_elements(&mut self, dofs: Int32Array, count: u32, table: Float64Array, weights: Float64Array) {
        let (count, dofs): (_, &[i32]) = (count as usize, &dofs);
        let (elements, entries, terms) =
            (dofs.len() / count, count * count, table.len() / (count * count).max(1));
        let (table, weights) = (
            MatRef::from_column_major_slice(&table, entries, terms),
            MatRef::from_column_major_slice(&weights, terms, elements),
        );
        let (mut locals, Csr { starts, columns, values, .. }) =
            (vec![0.0; elements * entries], &mut self.csr);
        threaded(|| {
            let target = MatMut::from_column_major_slice_mut(&mut locals, entries, elements);
            matmul(target, Accum::Replace, table, weights, 1.0, parallelism());
            let places = |(k, &row): (usize, &i32)| {
                let (start, own) =
                    (starts[row as usize], &columns[starts[row as usize]..starts[row as usize + 1]]);
                dofs[k - k % count..][..count]
                    .iter()
                    .map(move |&dof| start + own.partition_point(|&column| column < dof as u32))
            };
            let places: Vec<usize> = dofs.par_iter().enumerate().flat_map_iter(places).collect();
            places.into_iter().zip(locals).for_each(|(place, value)| values[place] += value);
        });
    }

    /// Itself plus `other`, on the unknowns that are listed.
    #[napi(catch_unwind)]
    pub fn restricted_sum(&self, other: &SparseMatrix, kept: Int32Array) -> SparseMatrix {
        let (mut places, kept): (_, &[i32]) = (vec![usize::MAX; self.csr.width], &kept);
        kept.iter().enumerate().for_each(|(place, &dof)| places[dof as usize] = place);
        let csr = threaded(|| {
            Csr::from_rows(kept.len(), kept.len(), |row, builder| {
                for (column, value) in
                    self.csr.row(kept[row] as usize).chain(other.csr.row(kept[row] as usize))
                {
                    if places[column] != usize::MAX {
                        builder.add(places[column], value);
                    }
                }
            })
        });
        SparseMatrix { csr }
    }

    /// PᵀAP.
    #[napi(catch_unwind)]
    pub fn galerkin(&self, prolongation: &SparseMatrix) -> SparseMatrix {
        let p = &prolongation.csr;
        SparseMatrix { csr: threaded(|| p.transposed().times(&self.csr.times(p))) }
    }

    #[napi(catch_unwind)]
    pub fn diagonal(&self) -> Returned {
        Returned(self.csr.diagonal())
    }

    #[napi(catch_unwind)]
    pub fn apply(&self, vector: Float64Array) -> Returned {
        let vector: &[f64] = &vector;
        Returned(threaded(|| self.csr.product(vector)))
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.csr = Csr::default();
    }
}
