//! Dense complex Galerkin matrices, the rows of one patch at a time.

use super::terms::Sum;
use super::tile::{Assembly, Tile};
use crate::algebra::complex::ComplexDense;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::WIDTH;
use crate::panels::layer::Layer;
use crate::panels::patch::sort_spatially;
use crate::panels::tile::Side;
use faer::c64;
use rayon::prelude::*;
use std::sync::Mutex;

/// Trial panels in a patch.
const RUN: usize = 256;

/// Of a symmetric sum, only a half that gives it when added to its transpose.
pub fn add<K: Kernel>(
    matrix: &mut ComplexDense,
    kernel: K,
    Sum { test, trial, weights }: &Sum,
    tolerance: f64,
) {
    let (symmetric, trial) = (trial.is_none(), trial.as_ref().unwrap_or(test));
    let orders = [test, trial].map(|space| spatial_order(&space.layers[0]));
    let own = Side::new(kernel, &test.layers[0], test.numbering, tolerance);
    for layer in &trial.layers {
        let other = Side::new(kernel, layer, trial.numbering, tolerance);
        add_layer(matrix, &Assembly::new(kernel, [&own, &other], weights, tolerance), &orders, symmetric);
    }
}

fn spatial_order(layer: &Layer) -> Vec<usize> {
    let mut order: Vec<usize> = (0..layer.panels.len()).collect();
    sort_spatially(&layer.panels, &mut order);
    order
}

fn add_layer(
    matrix: &mut ComplexDense,
    assembly: &Assembly,
    [own_order, order]: &[Vec<usize>; 2],
    symmetric: bool,
) {
    let (test, trial) = (assembly.test, assembly.trial);
    // More panels share more of their rows, but these must stay in the cache, and the threads must stay busy.
    let height = if test.numbering.per_panel == 1 || own_order.len() < 1024 { WIDTH } else { 4 * WIDTH };
    let rows: Vec<_> = matrix.values.chunks_mut(matrix.width).map(Mutex::new).collect();
    let patch = |panels: &[usize]| {
        let columns = trial.numbering.distinct(panels);
        (trial.part(panels, Some(&columns)), columns)
    };
    let patches: Vec<_> = order.chunks(RUN).map(patch).collect();
    let tasks = own_order.chunks(height).enumerate().rev().par_bridge();
    tasks.for_each_init(Vec::new, |tiles: &mut Vec<Vec<c64>>, (index, panels)| {
        let (dofs, place) = (test.numbering.distinct(panels), index * height);
        let (part, used) =
            (test.part(panels, Some(&dofs)), if symmetric { &patches[..=place / RUN] } else { &patches[..] });
        tiles.resize(used.len(), Vec::new());
        for (k, ((sources, columns), values)) in used.iter().zip(&mut *tiles).enumerate() {
            values.clear();
            values.resize(dofs.len() * columns.len(), c64::default());
            let diagonal = (symmetric && k == place / RUN).then_some(place % RUN);
            assembly.add(&part, sources, diagonal, Tile { values, rows: dofs.len() });
        }
        for (local, &dof) in dofs.iter().enumerate() {
            let mut row = rows[dof as usize].lock().expect("another thread failed");
            for ((_, columns), values) in used.iter().zip(&*tiles) {
                for (&column, value) in columns.iter().zip(&values[local * columns.len()..]) {
                    row[column as usize] += value;
                }
            }
        }
    });
}
