//! Chebyshev smoothing on block Jacobi. Unlike Gauss-Seidel, it does the same on any number of threads.

use super::csr::{Csr, grouped};
use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use rayon::prelude::*;

/// Stronger links than this, against the diagonal, come from thin elements, where single unknowns do not smooth.
const STRONG: f64 = 0.36;
const LARGEST_BLOCK: usize = 40;
/// The smoother damps the eigenvalues from this share of the largest upwards.
const LOWEST: f64 = 0.12;

pub struct Smoother {
    inverse: Csr,
    /// A bound on the eigenvalues of the blocks' inverse times the matrix.
    highest: f64,
    steps: usize,
}

/// Each unknown's block, named by one member. The strongest links are joined first.
fn blocks(matrix: &Csr) -> Vec<usize> {
    let diagonal = matrix.diagonal();
    let strong = |i: usize| {
        let (diagonal, earlier) = (&diagonal, matrix.row(i).take_while(move |&(j, _)| j < i));
        earlier
            .map(move |(j, value)| (value * value / (diagonal[i] * diagonal[j]), i, j))
            .filter(|link| link.0 > STRONG * STRONG)
    };
    let mut links: Vec<_> = (0..matrix.height()).into_par_iter().flat_map_iter(strong).collect();
    links.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut parents, mut sizes): (Vec<_>, _) = ((0..matrix.height()).collect(), vec![1; matrix.height()]);
    let root = |parents: &[usize], mut k: usize| {
        while parents[k] != k {
            k = parents[k];
        }
        k
    };
    for (_, i, j) in links {
        let (a, b) = (root(&parents, i), root(&parents, j));
        if a != b && sizes[a] + sizes[b] <= LARGEST_BLOCK {
            parents[b] = a;
            sizes[a] += sizes[b];
        }
    }
    (0..parents.len()).map(|k| root(&parents, k)).collect()
}

/// Of a product of two symmetric positive definite matrices, by the power method, with a margin.
pub fn largest_eigenvalue(size: usize, apply: impl Fn(&[f64]) -> Vec<f64>) -> f64 {
    let length = |x: &[f64]| x.iter().map(|value| value * value).sum::<f64>().sqrt();
    let mut x: Vec<f64> = (0..size as u64)
        .map(|k| (k * k + k).wrapping_mul(0x9E37_79B9_7F4A_7C15) as i64 as f64 + 1e9)
        .collect();
    let mut growth = 1.0;
    for _ in 0..15 {
        let before = length(&x);
        x = apply(&x);
        growth = length(&x) / before;
    }
    1.15 * growth
}

impl Smoother {
    /// None if the matrix is not positive definite.
    pub fn new(matrix: &Csr, steps: usize) -> Option<Self> {
        let (size, names) = (matrix.height(), blocks(matrix));
        let (starts, members) = grouped(size, names.iter().copied());
        let members_of = |name: usize| &members[starts[name]..starts[name + 1]];
        let inverse_of = |name: usize| match members_of(name) {
            [] | [_] => Some(None),
            own => {
                let block =
                    Mat::from_fn(own.len(), own.len(), |i, j| matrix.entry(own[i] as usize, own[j] as usize));
                Some(Some(Box::new(block.llt(Side::Lower).ok()?.inverse())))
            }
        };
        let inverses: Vec<_> = (0..size).into_par_iter().map(inverse_of).collect::<Option<_>>()?;
        let inverse = Csr::from_rows(size, size, |row, builder| {
            let Some(block) = &inverses[names[row]] else {
                return builder.add(row, 1.0 / matrix.entry(row, row));
            };
            let own = members_of(names[row]);
            let i = own.partition_point(|&member| (member as usize) < row);
            own.iter().enumerate().for_each(|(j, &column)| builder.add(column as usize, block[(i, j)]));
        });
        let highest = largest_eigenvalue(size, |x| inverse.product(&matrix.product(x)));
        Some(Self { inverse, highest, steps })
    }

    /// Improves x, whose residual is given.
    pub fn smooth(&self, matrix: &Csr, x: &mut [f64], mut residual: Vec<f64>) {
        let (middle, spread) = (0.5 * (1.0 + LOWEST) * self.highest, 0.5 * (1.0 - LOWEST) * self.highest);
        let (mut ratio, mut change) = (spread / middle, vec![0.0; x.len()]);
        self.inverse.add_product(&mut change, 1.0 / middle, &residual);
        for step in 1..=self.steps {
            let next = 1.0 / (2.0 * middle / spread - ratio);
            if step < self.steps {
                matrix.add_product(&mut residual, -1.0, &change);
            }
            for (value, change) in x.iter_mut().zip(&mut change) {
                *value += *change;
                *change *= next * ratio;
            }
            if step < self.steps {
                self.inverse.add_product(&mut change, 2.0 * next / spread, &residual);
            }
            ratio = next;
        }
    }
}
