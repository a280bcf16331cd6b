//! Galerkin matrices in the H² format (Hackbusch, Khoromskij and Sauter 2000), for any kernel.

use super::bases::{Bases, Leaves};
use super::block::Block;
use super::matrix::{Coupling, FarField, Matrix};
use super::nested::Clustered;
use super::schwarz::{Blocks, leaf_inverses};
use super::tree::{Partition, Tree};
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{WIDTH, difference3, splat3, vectorised};
use crate::panels::layer::Space;
use crate::panels::tile::{Assembly, Part, Side, Tile};
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// From here up, single precision's rounding is a small part of the tolerance.
const SINGLE_PRECISION: f64 = 4e-7;

/// A skeleton's worst error is at a few proxies; a product sees its mean, which is this much less.
pub const SLACK: f64 = 3.0;

/// The kernel's integrals between two leaves, and the samples of the leaves that were met last.
pub struct Tiler<'a, K> {
    assemblies: &'a [Assembly<'a, K>],
    leaves: &'a [Arc<Leaves>; 2],
    symmetric: bool,
    /// By cluster, and 0 for the test side or 1 more than the trial layer.
    parts: HashMap<(usize, usize), Part>,
}

impl<K: Kernel> Tiler<'_, K> {
    /// The sum over these trial layers, by rows of whole lanes.
    pub fn tile(&mut self, [t, s]: [usize; 2], layers: impl Iterator<Item = usize>) -> (Vec<f64>, usize) {
        let (rows, stride) =
            (self.leaves[0].dofs[t].len(), self.leaves[1].dofs[s].len().next_multiple_of(WIDTH));
        let mut values = vec![0.0; rows * stride];
        if self.parts.len() > 300 {
            self.parts.clear();
        }
        for layer in layers {
            let assembly = &self.assemblies[layer];
            let keys = [(t, 0), (s, if self.symmetric && layer == 0 { 0 } else { layer + 1 })];
            for ((key, side), leaves) in
                keys.into_iter().zip([assembly.test, assembly.trial]).zip(self.leaves)
            {
                self.parts
                    .entry(key)
                    .or_insert_with(|| side.part(leaves.tree.panels(key.0), Some(&leaves.dofs[key.0])));
            }
            let (diagonal, tile) =
                ((self.symmetric && t == s).then_some(0), Tile { values: &mut values, rows, stride });
            assembly.add(&self.parts[&keys[0]], &self.parts[&keys[1]], diagonal, tile);
        }
        (values, stride)
    }
}

fn coupling<K: Kernel>(kernel: K) -> Coupling {
    Box::new(move |targets, sources, values| {
        let length = sources.samples.len();
        values.resize(targets.rank * length, Default::default());
        vectorised(
            #[inline(always)]
            || {
                for (index, row) in values.chunks_exact_mut(length.max(1)).enumerate() {
                    let x = splat3(targets.point(index).position);
                    for (value, y) in row.iter_mut().zip(&sources.samples) {
                        *value = kernel.weighted(difference3(x, y.position), y)[0];
                    }
                }
            },
        );
    })
}

pub struct Request<'a> {
    pub test: &'a Space<'a>,
    /// Without it, the symmetric matrix on `test`.
    pub trial: Option<&'a Space<'a>>,
    pub tolerance: f64,
    /// For `leaf_inverses`, if they are wanted.
    pub blocks: Option<Blocks<'a>>,
}

/// The matrix, and the inverses of its leaves if they are wanted and exist.
pub fn compress<K: Kernel>(kernel: K, request: &Request) -> (Matrix, Option<Matrix>) {
    let &Request { test, trial, tolerance, ref blocks } = request;
    let (symmetric, trial, single) = (trial.is_none(), trial.unwrap_or(test), tolerance >= SINGLE_PRECISION);
    let leaves_of = |space: &Space| Arc::new(Leaves::new(Tree::new(&space.layers[0]), space.numbering));
    let own_leaves = leaves_of(test);
    let leaves = [own_leaves.clone(), if symmetric { own_leaves } else { leaves_of(trial) }];
    let trees = [&leaves[0].tree, &leaves[1].tree];
    let own = Side::new(kernel, &test.layers[0], test.numbering, tolerance);
    let others: Vec<_> =
        trial.layers.iter().map(|layer| Side::new(kernel, layer, trial.numbering, tolerance)).collect();
    let (own_extents, is_empty) =
        (trees[0].extents(own.layer, &own.levels), trees.iter().any(|tree| tree.panels(0).is_empty()));
    let extents: Vec<_> = others.iter().map(|side| trees[1].extents(side.layer, &side.levels)).collect();
    let partitions: Vec<_> = extents
        .iter()
        .filter(|_| !is_empty)
        .map(|other| Partition::new(trees, [&own_extents, other], symmetric))
        .collect();

    let coupled = |layers: std::ops::Range<usize>, side: usize| {
        partitions
            .iter()
            .take(layers.end)
            .skip(layers.start)
            .flat_map(move |partition| partition.far.iter().map(move |pair| pair[side]))
    };
    let precision = (SLACK * tolerance, single);
    let clustered =
        Clustered { layer: own.layer, levels: &own.levels, tree: trees[0], extents: &own_extents };
    let wanted = coupled(0..others.len(), 0).chain(coupled(0..usize::from(symmetric), 1));
    let own_bases =
        Arc::new(Bases::new(kernel.green(), &clustered, (test.numbering, &leaves[0]), wanted, precision));
    let far_field = |(index, partition): (usize, &Partition)| {
        let Side { layer, levels, numbering } = &others[index];
        let clustered = Clustered { layer, levels, tree: trees[1], extents: &extents[index] };
        let other_bases = match index {
            0 if symmetric => own_bases.clone(),
            _ => Arc::new(Bases::new(
                kernel,
                &clustered,
                (*numbering, &leaves[1]),
                coupled(index..index + 1, 1),
                precision,
            )),
        };
        let (pairs, factor) = (partition.far.clone(), layer.factor::<K>());
        FarField { bases: [own_bases.clone(), other_bases], pairs, coupling: coupling(kernel), factor }
    };
    let far = partitions.iter().enumerate().map(far_field).collect();

    let assemblies: Vec<_> =
        others.iter().map(|other| Assembly::new(kernel, &own, other, tolerance)).collect();
    let tiler = || Tiler { assemblies: &assemblies, leaves: &leaves, symmetric, parts: HashMap::new() };
    let is_near = |pair: [usize; 2], layer: usize| partitions[layer].near.binary_search(&pair).is_ok();
    let mut near: Vec<_> = partitions.iter().flat_map(|partition| partition.near.iter().copied()).collect();
    near.sort_unstable();
    near.dedup();
    let tiles: Vec<_> = near
        .par_iter()
        .with_max_len(1024.min(near.len() / 32 + 1))
        .map_init(tiler, |tiler, &pair| {
            let (values, stride) = tiler.tile(pair, (0..others.len()).filter(|&layer| is_near(pair, layer)));
            // A double layer vanishes between coplanar leaves.
            values.iter().any(|&value| value != 0.0).then(|| (pair, Block::new(&values, stride, single)))
        })
        .flatten_iter()
        .collect();
    let matrix = Matrix { leaves: leaves.clone(), tiles, far, symmetric };
    let inverses = blocks.as_ref().and_then(|blocks| {
        leaf_inverses(&matrix, blocks, single, &tiler, &|tiler, pair| {
            tiler.tile(pair, (0..others.len()).filter(|&layer| !is_near(pair, layer)))
        })
    });
    (matrix, inverses)
}
