//! Algebraic multigrid by smoothed aggregation (Vaněk, Mandel and Brezina 1996), for symmetric positive definite
//! matrices that nearly annihilate constants.

use super::csr::Csr;
use super::smoother::{Smoother, largest_eigenvalue};
use super::sparse::SparseMatrix;
use super::sparse_cholesky::SparseCholesky;
use crate::returned::Returned;
use crate::threaded;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

/// A level with no more unknowns than this is factorised.
const COARSEST: usize = 4000;
/// Weaker links than this, against the diagonal, do not join an aggregate.
const WEAK: f64 = 0.04;

struct Level {
    matrix: Csr,
    smoother: Smoother,
    prolongation: Csr,
    restriction: Csr,
}

#[napi]
pub struct Multigrid {
    levels: Vec<Level>,
    coarsest: SparseCholesky,
}

/// The matrix with its weak links moved to the diagonal.
fn filtered(matrix: &Csr) -> Csr {
    let diagonal = matrix.diagonal();
    Csr::from_rows(matrix.height(), matrix.width, |i, builder| {
        let is_weak = |&(j, value): &(usize, f64)| -value < WEAK * (diagonal[i] * diagonal[j]).sqrt();
        builder.add(i, matrix.row(i).filter(is_weak).map(|link| link.1).sum::<f64>().max(0.1 * diagonal[i]));
        matrix.row(i).filter(|link| !is_weak(link)).for_each(|(j, value)| builder.add(j, value));
    })
}

/// Each unknown's aggregate, and their number. One without links has none: smoothing solves for it.
fn aggregates(links: &Csr) -> (Vec<Option<usize>>, usize) {
    let (mut own, mut count) = (vec![None; links.height()], 0);
    for i in 0..links.height() {
        if links.row(i).count() > 1 && links.row(i).all(|(j, _)| own[j].is_none()) {
            links.row(i).for_each(|(j, _)| own[j] = Some(count));
            count += 1;
        }
    }
    let nearest =
        |i: usize| links.row(i).filter(|&(j, _)| own[j].is_some()).min_by(|a, b| a.1.total_cmp(&b.1));
    ((0..links.height()).map(|i| own[i].or_else(|| own[nearest(i)?.0])).collect(), count)
}

/// Constants on the aggregates, after one step of Jacobi's iteration.
fn smoothed_aggregates(matrix: &Csr) -> Csr {
    let links = filtered(matrix);
    let ((own, count), diagonal) = (aggregates(&links), links.diagonal());
    let scaled = |x: &[f64]| links.product(x).iter().zip(&diagonal).map(|(value, own)| value / own).collect();
    let damping = 1.5 / largest_eigenvalue(links.height(), scaled);
    Csr::from_rows(links.height(), count, |i, builder| {
        for (j, value) in links.row(i) {
            own[j].into_iter().for_each(|aggregate| {
                builder.add(aggregate, f64::from(i == j) - damping * value / diagonal[i])
            });
        }
    })
}

/// Takes over both matrices. `prolongation` leads to a first coarse space, as that of a lower degree.
/// With `two_levels` that space is factorised, and the matrix need not annihilate constants.
/// Null if the matrix is not positive definite.
#[napi(catch_unwind)]
pub fn multigrid(
    matrix: &mut SparseMatrix,
    prolongation: Option<&mut SparseMatrix>,
    two_levels: Option<bool>,
) -> napi::Result<Option<Multigrid>> {
    let (mut matrix, mut given) =
        (std::mem::take(&mut matrix.csr), prolongation.map(|own| std::mem::take(&mut own.csr)));
    threaded(|| {
        let mut levels = Vec::new();
        while matrix.height() > COARSEST && (given.is_some() || two_levels != Some(true)) {
            let prolongation = given.take().unwrap_or_else(|| smoothed_aggregates(&matrix));
            let restriction = prolongation.transposed();
            let coarse = restriction.times(&matrix.times(&prolongation));
            let Some(smoother) = Smoother::new(&matrix, 3) else { return Ok(None) };
            levels.push(Level {
                matrix: std::mem::replace(&mut matrix, coarse),
                smoother,
                prolongation,
                restriction,
            });
        }
        let mut coarsest = SparseCholesky::analyse(&matrix, 0)?;
        Ok(coarsest.factor().then_some(Multigrid { levels, coarsest }))
    })
}

#[napi]
impl Multigrid {
    fn cycle(&self, depth: usize, rhs: &[f64]) -> Vec<f64> {
        let Some(Level { matrix, smoother, prolongation, restriction }) = self.levels.get(depth) else {
            return self.coarsest.solved(rhs);
        };
        let residual = |x: &[f64]| {
            let mut rest = rhs.to_vec();
            matrix.add_product(&mut rest, -1.0, x);
            rest
        };
        let mut x = vec![0.0; rhs.len()];
        smoother.smooth(matrix, &mut x, rhs.to_vec());
        let mut coarse_rhs = restriction.product(&residual(&x));
        let correction = self.cycle(depth + 1, &coarse_rhs);
        prolongation.add_product(&mut x, 1.0, &correction);
        // A second visit (a W-cycle) keeps the rate from growing with the number of levels.
        if let Some(next) =
            self.levels.get(depth + 1).filter(|next| 3 * next.matrix.values.len() < matrix.values.len())
        {
            next.matrix.add_product(&mut coarse_rhs, -1.0, &correction);
            prolongation.add_product(&mut x, 1.0, &self.cycle(depth + 1, &coarse_rhs));
        }
        let rest = residual(&x);
        smoother.smooth(matrix, &mut x, rest);
        x
    }

    /// One cycle: symmetric, positive definite, and close to the inverse.
    #[napi(catch_unwind)]
    pub fn solve(&self, rhs: Float64Array) -> Returned {
        let rhs: &[f64] = &rhs;
        Returned(threaded(|| self.cycle(0, rhs)))
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.levels.clear();
        self.coarsest.dispose();
    }
}
