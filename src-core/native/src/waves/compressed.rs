//! Complex Galerkin matrices in the H² format.
//!
//! The bases are real. The waves within a cluster are spanned by real functions if k is real, and nearly so if it is
//! not, so real weights need no higher ranks than complex ones, and take half the memory.

use super::product::{Product, Rows};
use super::terms::Sum;
use super::tile::{Assembly, Tile};
use super::values::Values;
use crate::compression::bases::Leaves;
use crate::compression::block::{Block, Bundle, Stored};
use crate::compression::layout::{FarField, Layout, RecentLeaves, SINGLE_PRECISION};
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, WIDTH, ZERO};
use faer::c64;
use rayon::prelude::*;
use std::sync::{Arc, Mutex};

pub struct Matrix {
    /// Test, then trial.
    leaves: [Arc<Leaves>; 2],
    /// Summed over the images and channels.
    tiles: Vec<([usize; 2], Block)>,
    far: Vec<FarField>,
    kernel: Box<dyn Values>,
    /// By channel.
    weights: Vec<c64>,
    /// Whether it stands for itself plus its transpose.
    pub symmetric: bool,
}

/// The real and imaginary parts of a vector.
pub type Parts<'a> = [&'a [f64]; 2];

/// The entries between two leaves, unless all are zero.
fn tile(
    layout: &Layout,
    assemblies: &[Assembly],
    recent: &mut RecentLeaves,
    pair: [usize; 2],
    single: bool,
) -> Option<Block> {
    let [rows, columns] = [0, 1].map(|side| layout.leaves[side].dofs[pair[side]].len());
    let mut values = vec![c64::default(); rows * columns];
    for layer in layout.layers(pair, true) {
        let ([test, trial], diagonal) =
            (recent.of(layout, pair, layer), (layout.symmetric && pair[0] == pair[1]).then_some(0));
        assemblies[layer].add(test, trial, diagonal, Tile { values: &mut values, rows });
    }
    values.iter().any(|&value| value != c64::default()).then(|| {
        let stride = columns.next_multiple_of(WIDTH);
        let mut parts = vec![0.0; 2 * stride * rows.next_multiple_of(2)];
        for (row, own) in parts.chunks_mut(2 * stride).zip(values.chunks(columns)) {
            own.iter().enumerate().for_each(|(k, value)| (row[k], row[stride + k]) = (value.re, value.im));
        }
        Block::new(&parts, 2 * stride, single)
    })
}

/// The vectors that go in and come out on one side: by cluster, then part, then channel.
struct Flow<'a> {
    inputs: &'a [Bundle],
    outputs: &'a [Mutex<Bundle>],
    channels: usize,
}

/// What one block adds both ways. The first flow goes from the trial side to the test side.
struct Exchange<'a> {
    pair: [usize; 2],
    flows: &'a [Option<Flow<'a>>; 2],
    sums: &'a mut [Bundle; 2],
}

impl Exchange<'_> {
    fn run(mut self, sizes: [usize; 2], work: impl FnOnce(&mut Self)) {
        for ((sum, flow), size) in self.sums.iter_mut().zip(self.flows).zip(sizes) {
            sum.reset(size, flow.as_ref().map_or(0, |flow| 2 * flow.channels));
        }
        work(&mut self);
        for ((sum, flow), cluster) in self.sums.iter().zip(self.flows).zip(self.pair) {
            if let Some(flow) = flow {
                flow.outputs[cluster].lock().expect("another thread failed").add(sum);
            }
        }
    }

    /// Between these channels of the test side and of the trial side.
    fn products(&mut self, between: [usize; 2]) -> [Product<'_>; 2] {
        let [to_test, to_trial] = &mut *self.sums;
        [(0, to_test), (1, to_trial)].map(|(way, sums)| {
            let Flow { inputs, channels, .. } = self.flows[way].as_ref()?;
            let (input, from, to) = (&inputs[self.pair[1 - way]], between[1 - way], between[way]);
            Some(([input.vector(from), input.vector(channels + from)], sums.two_mut(to, channels + to)))
        })
    }
}

impl Matrix {
    pub fn new<K: Kernel>(kernel: K, Sum { test, trial, weights }: &Sum, tolerance: f64) -> Self {
        let (layout, far) = Layout::new(kernel, test, trial.as_ref(), tolerance);
        let assembly = |other| Assembly::new(kernel, [&layout.own, other], weights, tolerance);
        let tiles = Self::tiles(
            &layout,
            &layout.others.iter().map(assembly).collect::<Vec<_>>(),
            tolerance >= SINGLE_PRECISION,
        );
        let Layout { leaves, symmetric, .. } = layout;
        Self { leaves, tiles, far, kernel: Box::new(kernel), weights: weights.clone(), symmetric }
    }

    fn tiles(layout: &Layout, assemblies: &[Assembly], single: bool) -> Vec<([usize; 2], Block)> {
        let near = layout.near();
        let pairs = near.par_iter().with_max_len(1024.min(near.len() / 32 + 1));
        let own = |recent: &mut _, &pair| Some((pair, tile(layout, assemblies, recent, pair, single)?));
        pairs.map_init(RecentLeaves::default, own).flatten_iter().collect()
    }

    pub fn bytes(&self) -> usize {
        self.tiles.iter().map(|(_, tile)| tile.bytes()).chain(self.far.iter().map(FarField::bytes)).sum()
    }

    /// Adds the product with the first vector and the transpose's with the second, in one pass.
    pub fn add_products(&self, vectors: [Option<Parts>; 2], results: &mut [[Vec<f64>; 2]; 2]) {
        let leaves = &self.leaves;
        let ends = [0, 1]
            .map(|way| vectors[way].map(|parts| (leaves[1 - way].gather(&parts), leaves[way].zeros(2))));
        let flows = ends
            .each_ref()
            .map(|own| own.as_ref().map(|(inputs, outputs)| Flow { inputs, outputs, channels: 1 }));
        self.tiles.par_iter().for_each_init(Default::default, |sums, &(pair, ref tile)| {
            let sizes = [0, 1].map(|side| leaves[side].dofs[pair[side]].len());
            Exchange { pair, flows: &flows, sums }.run(sizes, |exchange| {
                let (count, chunks, scale) =
                    (sizes[0].next_multiple_of(2), sizes[1].div_ceil(WIDTH), tile.scale);
                let ([forward, backward], first, stride) = (exchange.products([0, 0]), 0, 2 * chunks);
                match &tile.values {
                    Stored::Single(values) => {
                        Rows { values, first, count, chunks, stride, scale }.multiply(forward, backward)
                    }
                    Stored::Double(values) => {
                        Rows { values, first, count, chunks, stride, scale }.multiply(forward, backward)
                    }
                }
            });
        });
        self.far.iter().filter(|far| !far.pairs.is_empty()).for_each(|far| self.add_far(far, &flows));
        for (way, own) in ends.into_iter().enumerate() {
            if let Some((_, outputs)) = own {
                leaves[way].scatter(outputs, &mut results[way]);
            }
        }
    }

    fn add_far(&self, far: &FarField, at_leaves: &[Option<Flow>; 2]) {
        let (bases, channels) = (&far.bases, self.weights.len());
        let weighted = |way: usize, flow: &Flow| {
            let mut strengths = bases[1 - way].up(&self.leaves[1 - way].tree, flow.inputs, 2);
            for bundle in &mut strengths {
                for (channel, weight) in self.weights.iter().enumerate() {
                    let [real, imaginary] = bundle.two_mut(channel, channels + channel);
                    for (re, im) in real.iter_mut().zip(imaginary) {
                        (*re, *im) = (*re * weight.re - *im * weight.im, *re * weight.im + *im * weight.re);
                    }
                }
            }
            (strengths, bases[way].zeros(2))
        };
        let ends = [0, 1].map(|way| at_leaves[way].as_ref().map(|flow| weighted(way, flow)));
        let flows = ends
            .each_ref()
            .map(|own| own.as_ref().map(|(inputs, outputs)| Flow { inputs, outputs, channels }));
        far.pairs.par_iter().for_each_init(Default::default, |(sums, values), &pair| {
            let sizes = [0, 1].map(|side| bases[side].clusters[pair[side]].skeleton.rank);
            Exchange { pair, flows: &flows, sums }.run(sizes, |exchange| self.couple(far, exchange, values));
        });
        for way in 0..2 {
            if let (Some(flow), Some(Flow { outputs, .. })) = (&flows[way], &at_leaves[way]) {
                bases[way].down(&self.leaves[way].tree, 0, flow.outputs, outputs, 2);
            }
        }
    }

    /// Through the kernel between two skeletons, which is evaluated a few rows at a time and serves all channels.
    fn couple(&self, far: &FarField, exchange: &mut Exchange, values: &mut Vec<Lanes>) {
        let [t, s] = exchange.pair;
        let (targets, sources) =
            (&far.bases[0].clusters[t].skeleton, &far.bases[1].clusters[s].skeleton.samples);
        let (components, chunks) = (self.kernel.components(), sources.len());
        let (stride, factor) =
            (components * chunks, if self.symmetric && t == s { 0.5 * far.factor } else { far.factor });
        values.resize(values.len().max(WIDTH * stride), ZERO);
        for first in (0..targets.rank).step_by(WIDTH) {
            let count = WIDTH.min((targets.rank - first).next_multiple_of(2));
            let points: [_; WIDTH] = std::array::from_fn(|lane| targets.point(first + lane).position);
            self.kernel.in_doubles(&points[..count], sources, values);
            let mut apply = |between: [usize; 2], component: usize, sign: f64| {
                let ([forward, backward], values) =
                    (exchange.products(between), &values[2 * component * chunks..]);
                Rows { values, first, count, chunks, stride, scale: sign * factor }
                    .multiply(forward, backward);
            };
            for channel in 0..self.weights.len() {
                if components == 2 {
                    apply([channel; 2], 0, 1.0);
                    continue;
                }
                // (∇G × u)ᵢ = ∂ⱼG uₖ − ∂ₖG uⱼ.
                let (start, j, k) = (channel - channel % 3, (channel + 1) % 3, (channel + 2) % 3);
                apply([channel, start + k], j, 1.0);
                apply([channel, start + j], k, -1.0);
            }
        }
    }
}
