//! Dense Galerkin matrices, the rows of one patch at a time.

use super::kernel::Kernel;
use super::lanes::WIDTH;
use super::layer::Space;
use super::patch::sort_spatially;
use super::tile::{Assembly, Side, Tile};
use crate::algebra::dense::{DenseMatrix, add_multiple};
use rayon::prelude::*;
use std::sync::Mutex;

/// Trial panels in a patch.
const RUN: usize = 256;

/// Without `trial`, the symmetric matrix on `test`.
pub fn assemble<K: Kernel>(kernel: K, test: &Space, trial: Option<&Space>, tolerance: f64) -> DenseMatrix {
    let (symmetric, trial) = (trial.is_none(), trial.unwrap_or(test));
    let width = trial.numbering.size;
    let mut matrix = DenseMatrix::zeros(test.numbering.size, width);
    if matrix.values.is_empty() {
        return matrix;
    }
    let [own_order, order] = [test, trial].map(|space| {
        let mut order: Vec<usize> = (0..space.layers[0].panels.len()).collect();
        sort_spatially(&space.layers[0].panels, &mut order);
        order
    });
    let own = Side::new(kernel, &test.layers[0], test.numbering, tolerance);
    // More panels share more of their rows, but these must stay in the cache, and the threads must stay busy.
    let height = if test.numbering.per_panel == 1 || own_order.len() < 1024 { WIDTH } else { 4 * WIDTH };
    // Rows a power of two apart would compete for the same cache lines.
    let stride = width + WIDTH;
    let rows: Vec<_> = matrix.values.chunks_mut(width).map(Mutex::new).collect();
    for layer in &trial.layers {
        let other = Side::new(kernel, layer, trial.numbering, tolerance);
        let assembly = Assembly::new(kernel, &own, &other, tolerance);
        let parts: Vec<_> = order.par_chunks(RUN).map(|panels| other.part(panels, None)).collect();
        let tasks = own_order.chunks(height).enumerate().rev().par_bridge();
        tasks.for_each_init(Vec::new, |strip, (index, panels)| {
            let (dofs, place) = (test.numbering.distinct(panels), index * height);
            let part = own.part(panels, Some(&dofs));
            strip.resize(dofs.len() * stride, 0.0);
            for (k, sources) in
                parts.iter().enumerate().take(if symmetric { place / RUN + 1 } else { usize::MAX })
            {
                let diagonal = (symmetric && k == place / RUN).then_some(place % RUN);
                assembly.add(&part, sources, diagonal, Tile { values: strip, rows: dofs.len(), stride });
            }
            for (local, &dof) in strip.chunks_mut(stride).zip(&dofs) {
                add_multiple(
                    &mut rows[dof as usize].lock().expect("another thread failed"),
                    1.0,
                    &local[..width],
                );
                local.fill(0.0);
            }
        });
    }
    drop(rows);
    if symmetric {
        matrix.add_own_transpose();
    }
    matrix
}
