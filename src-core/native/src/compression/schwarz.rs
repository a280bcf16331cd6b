//! An additive Schwarz preconditioner from the diagonal blocks of a symmetric H² matrix, one for each leaf.

use super::block::Block;
use super::matrix::Matrix;
use crate::panels::lanes::WIDTH;
use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, Mat, Side};
use rayon::prelude::*;

/// The entries between two leaves that their tile does not hold, and the length of their rows.
type Missing<'a, State> = &'a (dyn Fn(&mut State, [usize; 2]) -> (Vec<f64>, usize) + Sync);

pub struct Blocks<'a> {
    /// Added to the diagonal. An unknown whose shift is negative is left out.
    pub shift: &'a [f64],
    /// Each block then solves under the constraint that this vector is orthogonal to its solution.
    pub constraint: Option<&'a [f64]>,
}

/// Σ D (A + diag `shift`)⁻¹ D over the leaves, with D² one over the number of leaves that share an unknown.
/// None if a block is not positive definite.
pub fn leaf_inverses<State>(
    matrix: &Matrix,
    &Blocks { shift, constraint }: &Blocks,
    single: bool,
    start: &(dyn Fn() -> State + Sync),
    missing: Missing<State>,
) -> Option<Matrix> {
    let all = &matrix.leaves[0].dofs;
    let mut owners = vec![Vec::new(); shift.len()];
    for (leaf, dofs) in all.iter().enumerate() {
        for (place, &dof) in dofs.iter().enumerate().filter(|(_, dof)| shift[**dof as usize] >= 0.0) {
            owners[dof as usize].push((leaf, place));
        }
    }
    let inverse = |state: &mut State, leaf: usize| {
        let dofs = &all[leaf];
        // Each unknown's place in the block, and in each leaf that holds a part of it.
        let mut parts: Vec<_> = dofs
            .iter()
            .enumerate()
            .flat_map(|(k, &dof)| owners[dof as usize].iter().map(move |&(owner, place)| (owner, place, k)))
            .collect();
        parts.sort_unstable();
        let groups: Vec<_> = parts.chunk_by(|a, b| a.0 == b.0).collect();
        let mut block =
            Mat::from_fn(
                dofs.len(),
                dofs.len(),
                |i, j| if i == j { shift[dofs[i] as usize].abs() } else { 0.0 },
            );
        for (index, rows) in groups.iter().enumerate() {
            for columns in &groups[..=index] {
                let pair = [rows[0].0, columns[0].0];
                let stored =
                    matrix.tiles.binary_search_by_key(&pair, |tile| tile.0).ok().map(|k| &matrix.tiles[k].1);
                let (rest, stride) = missing(state, pair);
                for (&(_, row, i), &(_, column, j)) in
                    rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)))
                {
                    let entry =
                        rest[row * stride + column] + stored.map_or(0.0, |tile| tile.entry(row, column));
                    block[(i, j)] += entry;
                    block[(j, i)] += entry;
                }
            }
        }
        let weight = |dof: &i32| match owners[*dof as usize].len() {
            0 => 0.0,
            count => 1.0 / (count as f64).sqrt(),
        };
        let (weights, inverse) =
            (dofs.iter().map(weight).collect::<Vec<_>>(), block.llt(Side::Lower).ok()?.inverse());
        let mut inverse = Mat::from_fn(dofs.len(), dofs.len(), |i, j| {
            weights[i] * weights[j] * inverse[(i.max(j), i.min(j))]
        });
        if let Some(all) = constraint {
            let own = Col::from_fn(dofs.len(), |k| all[dofs[k] as usize]);
            let image = &inverse * &own;
            inverse -= &image * image.transpose() / (own.transpose() * &image);
        }
        let stride = dofs.len().next_multiple_of(WIDTH);
        let mut values = vec![0.0; dofs.len() * stride];
        for (i, row) in values.chunks_mut(stride).enumerate() {
            (0..dofs.len()).for_each(|j| row[j] = inverse[(i, j)]);
        }
        Some(([leaf, leaf], Block::new(&values, stride, single)))
    };
    let leaves = (0..all.len()).into_par_iter().filter(|&leaf| !all[leaf].is_empty());
    let tiles = leaves.map_init(start, inverse).collect::<Option<_>>()?;
    Some(Matrix { leaves: matrix.leaves.clone(), tiles, far: Vec::new(), symmetric: false })
}
