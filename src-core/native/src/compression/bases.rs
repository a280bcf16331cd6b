//! One side of an H² matrix: from unknowns up to the skeletons of all clusters, and down again.

use super::block::{Block, Bundle};
use super::nested::{Clustered, upwards};
use super::skeleton::{Skeleton, add_multiple};
use super::tree::Tree;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, ZERO};
use crate::panels::patch::Numbering;
use rayon::prelude::*;
use std::sync::Mutex;

/// A tree with the unknowns of its leaves.
pub struct Leaves {
    pub tree: Tree,
    /// By cluster, in rising order; none but for a leaf.
    pub dofs: Vec<Vec<i32>>,
    pub size: usize,
}

impl Leaves {
    pub fn new(tree: Tree, numbering: Numbering) -> Self {
        let own = |cluster| {
            if tree.is_leaf(cluster) { numbering.distinct(tree.panels(cluster)) } else { Vec::new() }
        };
        Self { dofs: (0..tree.clusters.len()).into_par_iter().map(own).collect(), tree, size: numbering.size }
    }

    pub fn gather(&self, vectors: &[&[f64]]) -> Vec<Bundle> {
        let own = |dofs: &Vec<i32>| {
            let mut bundle = Bundle::zeros(dofs.len(), vectors.len());
            for (index, vector) in vectors.iter().enumerate() {
                dofs.iter().enumerate().for_each(|(k, &dof)| *bundle.at(index, k) = vector[dof as usize]);
            }
            bundle
        };
        self.dofs.par_iter().map(own).collect()
    }

    pub fn zeros(&self, count: usize) -> Vec<Mutex<Bundle>> {
        self.dofs.iter().map(|dofs| Mutex::new(Bundle::zeros(dofs.len(), count))).collect()
    }

    pub fn scatter(&self, bundles: Vec<Mutex<Bundle>>, vectors: &mut [Vec<f64>]) {
        for (dofs, bundle) in self.dofs.iter().zip(bundles) {
            let mut bundle = bundle.into_inner().expect("another thread failed");
            for (index, vector) in vectors.iter_mut().enumerate() {
                dofs.iter().enumerate().for_each(|(k, &dof)| vector[dof as usize] += *bundle.at(index, k));
            }
        }
    }
}

#[derive(Default)]
pub struct Basis {
    pub skeleton: Skeleton,
    /// On to the skeleton: from a leaf's unknowns, for each channel, or from each child's skeleton.
    blocks: Vec<Block>,
}

pub struct Bases {
    /// Empty above the clusters that are far from any other.
    pub clusters: Vec<Basis>,
    channels: usize,
}

fn block_of(rows: &[Lanes], stride: usize, single: bool) -> Block {
    Block::new(&rows.iter().flat_map(|lanes| lanes.0).collect::<Vec<_>>(), stride, single)
}

impl Bases {
    pub fn new<K: Kernel>(
        kernel: K,
        side: &Clustered,
        (numbering, leaves): (Numbering, &Leaves),
        coupled: impl Iterator<Item = usize>,
        (tolerance, single): (f64, bool),
    ) -> Self {
        let (tree, channels) = (side.tree, side.layer.channels);
        let mut needed = vec![false; tree.clusters.len()];
        coupled.for_each(|cluster| needed[cluster] = true);
        for (index, cluster) in tree.clusters.iter().enumerate() {
            cluster.children.into_iter().flatten().for_each(|child| needed[child] |= needed[index]);
        }
        let clusters = upwards(tree, &|cluster, children: Option<[&Basis; 2]>| match children {
            _ if !needed[cluster] => Basis::default(),
            Some([first, second]) => {
                let (skeleton, weights) =
                    side.parent(kernel, cluster, [&first.skeleton, &second.skeleton], tolerance);
                let (upper, lower) = weights.split_at(first.skeleton.rank * skeleton.samples.len());
                Basis {
                    blocks: [upper, lower].map(|rows| block_of(rows, skeleton.stride(), single)).into(),
                    skeleton,
                }
            }
            None => {
                let (skeleton, strengths) = side.leaf(kernel, cluster, tolerance);
                let (dofs, length) = (&leaves.dofs[cluster], skeleton.samples.len());
                let functions = || tree.panels(cluster).iter().flat_map(|&panel| numbering.of(panel));
                let block = |channel: usize| {
                    let mut rows = vec![ZERO; dofs.len() * length];
                    for (function, dof) in functions().enumerate() {
                        let Ok(row) = dofs.binary_search(dof) else { continue };
                        let own = &strengths[(function * channels + channel) * length..][..length];
                        add_multiple(&mut rows[row * length..][..length], 1.0, own);
                    }
                    block_of(&rows, skeleton.stride(), single)
                };
                Basis { blocks: (0..channels).map(block).collect(), skeleton }
            }
        });
        Self { clusters, channels }
    }

    pub fn bytes(&self) -> usize {
        let own = |basis: &Basis| {
            size_of_val(&basis.skeleton.samples[..]) + basis.blocks.iter().map(Block::bytes).sum::<usize>()
        };
        self.clusters.iter().map(own).sum()
    }

    /// Vectors on each skeleton, by vector and then channel.
    pub fn zeros(&self, count: usize) -> Vec<Mutex<Bundle>> {
        self.clusters
            .iter()
            .map(|basis| Mutex::new(Bundle::zeros(basis.skeleton.rank, count * self.channels)))
            .collect()
    }

    pub fn up(&self, tree: &Tree, leaves: &[Bundle], count: usize) -> Vec<Bundle> {
        upwards(tree, &|cluster, children: Option<[&Bundle; 2]>| {
            let Basis { skeleton, blocks } = &self.clusters[cluster];
            let mut own = Bundle::zeros(skeleton.rank, count * self.channels);
            for (k, block) in blocks.iter().enumerate() {
                for index in 0..count * self.channels {
                    let source = match children {
                        Some(both) => both[k].vector(index),
                        None if index % self.channels == k => leaves[cluster].vector(index / self.channels),
                        None => continue,
                    };
                    block.multiply(None, Some((source, own.vector_mut(index))));
                }
            }
            own
        })
    }

    pub fn down(
        &self,
        tree: &Tree,
        cluster: usize,
        skeletons: &[Mutex<Bundle>],
        leaves: &[Mutex<Bundle>],
        count: usize,
    ) {
        let own = std::mem::take(&mut *skeletons[cluster].lock().expect("another thread failed"));
        let children = tree.clusters[cluster].children;
        for (k, block) in self.clusters[cluster].blocks.iter().enumerate() {
            let mut target = children
                .map_or(&leaves[cluster], |both| &skeletons[both[k]])
                .lock()
                .expect("another thread failed");
            for index in
                (0..count * self.channels).filter(|index| children.is_some() || index % self.channels == k)
            {
                let to = if children.is_some() { index } else { index / self.channels };
                block.multiply(Some((own.vector(index), target.vector_mut(to))), None);
            }
        }
        if let Some([first, second]) = children {
            rayon::join(
                || self.down(tree, first, skeletons, leaves, count),
                || self.down(tree, second, skeletons, leaves, count),
            );
        }
    }

    pub fn channels(&self) -> usize {
        self.channels
    }
}
