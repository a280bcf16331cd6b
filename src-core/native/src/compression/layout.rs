//! All of an H² matrix but its entries: the trees, which clusters are near or far, and the bases of the far ones.

use super::bases::{Bases, Leaves};
use super::nested::Clustered;
use super::tree::{Partition, Tree};
use crate::panels::kernel::Kernel;
use crate::panels::layer::Space;
use crate::panels::tile::{Part, Side};
use std::collections::HashMap;
use std::sync::Arc;

/// From here up, single precision's rounding is a small part of the tolerance.
pub const SINGLE_PRECISION: f64 = 4e-7;

/// A skeleton's worst error is at a few proxies; a product sees its mean, which is this much less.
pub const SLACK: f64 = 3.0;

/// Points that give a potential give its gradient too, if they are chosen to this share of the tolerance.
pub const GRADIENT_SHARE: f64 = 0.2;

/// Of the trial functions, or of one of their images.
pub struct FarField {
    pub bases: [Arc<Bases>; 2],
    pub pairs: Vec<[usize; 2]>,
    pub factor: f64,
}

impl FarField {
    pub fn bytes(&self) -> usize {
        let [test, trial] = &self.bases;
        test.bytes() + if Arc::ptr_eq(test, trial) { 0 } else { trial.bytes() }
    }
}

pub struct Layout<'a> {
    /// Test, then trial.
    pub leaves: [Arc<Leaves>; 2],
    pub own: Side<'a>,
    /// By trial layer.
    pub others: Vec<Side<'a>>,
    partitions: Vec<Partition>,
    pub symmetric: bool,
}

impl<'a> Layout<'a> {
    /// Without `trial`, of the symmetric matrix on `test`.
    pub fn new<K: Kernel>(
        kernel: K,
        test: &'a Space,
        trial: Option<&'a Space>,
        tolerance: f64,
    ) -> (Self, Vec<FarField>) {
        let (symmetric, trial) = (trial.is_none(), trial.unwrap_or(test));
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
        let precision = (
            SLACK * tolerance * if K::COMPONENTS > 2 { GRADIENT_SHARE } else { 1.0 },
            tolerance >= SINGLE_PRECISION,
        );
        let clustered =
            Clustered { layer: own.layer, levels: &own.levels, tree: trees[0], extents: &own_extents };
        let wanted = coupled(0..others.len(), 0).chain(coupled(0..usize::from(symmetric), 1));
        let own_bases =
            Arc::new(Bases::new(kernel.green(), &clustered, (test.numbering, &leaves[0]), wanted, precision));
        let far_field = |(index, partition): (usize, &Partition)| {
            let Side { layer, levels, numbering } = &others[index];
            let clustered = Clustered { layer, levels, tree: trees[1], extents: &extents[index] };
            let (unknowns, wanted) = ((*numbering, &*leaves[1]), coupled(index..index + 1, 1));
            let other_bases = match index {
                0 if symmetric => own_bases.clone(),
                _ if K::USES_NORMAL => Arc::new(Bases::new(kernel, &clustered, unknowns, wanted, precision)),
                _ => Arc::new(Bases::new(kernel.green(), &clustered, unknowns, wanted, precision)),
            };
            let (pairs, factor) = (partition.far.clone(), layer.factor::<K>());
            FarField { bases: [own_bases.clone(), other_bases], pairs, factor }
        };
        let far = partitions.iter().enumerate().map(far_field).collect();

        (Self { leaves, own, others, partitions, symmetric }, far)
    }

    /// The pairs of leaves that are near in any layer, in rising order.
    pub fn near(&self) -> Vec<[usize; 2]> {
        let mut near: Vec<_> =
            self.partitions.iter().flat_map(|partition| partition.near.iter().copied()).collect();
        near.sort_unstable();
        near.dedup();
        near
    }

    /// The trial layers in which two leaves are near, or those in which they are not.
    pub fn layers(&self, pair: [usize; 2], are_near: bool) -> impl Iterator<Item = usize> {
        (0..self.others.len())
            .filter(move |&layer| self.partitions[layer].near.binary_search(&pair).is_ok() == are_near)
    }
}

/// The samples of the leaves that were met last: by cluster, and 0 for the test side or 1 more than the trial layer.
#[derive(Default)]
pub struct RecentLeaves(HashMap<(usize, usize), Part>);

impl RecentLeaves {
    pub fn of(&mut self, layout: &Layout, [t, s]: [usize; 2], layer: usize) -> [&Part; 2] {
        if self.0.len() > 300 {
            self.0.clear();
        }
        let keys = [(t, 0), (s, if layout.symmetric && layer == 0 { 0 } else { layer + 1 })];
        for ((key, side), leaves) in
            keys.into_iter().zip([&layout.own, &layout.others[layer]]).zip(&layout.leaves)
        {
            self.0
                .entry(key)
                .or_insert_with(|| side.part(leaves.tree.panels(key.0), Some(&leaves.dofs[key.0])));
        }
        keys.map(|key| &self.0[&key])
    }
}
