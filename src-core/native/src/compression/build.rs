//! Galerkin matrices in the H² format (Hackbusch, Khoromskij and Sauter 2000), for any kernel.

use super::block::Block;
use super::layout::{Layout, RecentLeaves, SINGLE_PRECISION};
use super::matrix::{Coupling, Matrix};
use super::schwarz::{Blocks, leaf_inverses};
use super::skeleton::Skeleton;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, WIDTH, ZERO, difference3, in_memory, splat3, vectorised};
use crate::panels::layer::Space;
use crate::panels::tensor::TENSOR_CHANNELS;
use crate::panels::tile::{Assembly, Tile};
use rayon::prelude::*;

/// The kernel's integrals between two leaves.
pub struct Tiler<'a, K> {
    assemblies: &'a [Assembly<'a, K>],
    layout: &'a Layout<'a>,
    recent: RecentLeaves,
}

impl<K: Kernel> Tiler<'_, K> {
    /// The sum over the trial layers in which they are near, or are not, by rows of whole lanes.
    fn tile(&mut self, [t, s]: [usize; 2], are_near: bool) -> (Vec<f64>, usize) {
        let Layout { leaves, symmetric, .. } = self.layout;
        let (rows, stride) = (leaves[0].dofs[t].len(), leaves[1].dofs[s].len().next_multiple_of(WIDTH));
        let mut values = vec![0.0; rows * stride];
        for layer in self.layout.layers([t, s], are_near) {
            let [test, trial] = self.recent.of(self.layout, [t, s], layer);
            let (diagonal, tile) =
                ((*symmetric && t == s).then_some(0), Tile { values: &mut values, rows, stride });
            self.assemblies[layer].add(test, trial, diagonal, tile);
        }
        (values, stride)
    }
}

/// Adds a tensor's field at the targets. Strengths and fields are by channel, then point.
fn add_fields<K: Kernel>(
    kernel: K,
    [targets, sources]: [&Skeleton; 2],
    scale: f64,
    strengths: &[Lanes],
    fields: &mut [Lanes],
) {
    let (length, stride) = (sources.samples.len(), targets.samples.len());
    let channels = strengths.len() / length.max(1);
    let by_source: Vec<[Lanes; TENSOR_CHANNELS]> = (0..length)
        .map(|k| std::array::from_fn(|channel| strengths.get(channel * length + k).copied().unwrap_or(ZERO)))
        .collect();
    vectorised(
        #[inline(always)]
        || {
            for index in 0..targets.rank {
                let (x, mut sums) = (splat3(targets.point(index).position), [ZERO; TENSOR_CHANNELS]);
                for (y, &own) in sources.samples.iter().zip(&by_source) {
                    kernel.add_applied(difference3(x, y.position), own, &mut sums);
                }
                let mut totals = sums;
                in_memory(&mut totals);
                for (channel, total) in totals[..channels].iter().enumerate() {
                    fields[channel * stride + index / WIDTH].0[index % WIDTH] += scale * total.sum();
                }
            }
        },
    );
}

fn coupling<K: Kernel>(kernel: K) -> Coupling {
    if K::IS_TENSOR {
        return Coupling::Tensor(Box::new(move |ends, scale, strengths, fields| {
            add_fields(kernel, ends, scale, strengths, fields)
        }));
    }
    Coupling::Scalar(Box::new(move |targets, sources, values| {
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
    }))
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
    let ((layout, far), single) =
        (Layout::new(kernel, test, trial, tolerance), tolerance >= SINGLE_PRECISION);
    let assemblies: Vec<_> =
        layout.others.iter().map(|other| Assembly::new(kernel, &layout.own, other, tolerance)).collect();
    let tiler = || Tiler { assemblies: &assemblies, layout: &layout, recent: RecentLeaves::default() };
    let near = layout.near();
    let tiles: Vec<_> = near
        .par_iter()
        .with_max_len(1024.min(near.len() / 32 + 1))
        .map_init(tiler, |tiler, &pair| {
            let (values, stride) = tiler.tile(pair, true);
            // A double layer vanishes between coplanar leaves.
            values.iter().any(|&value| value != 0.0).then(|| (pair, Block::new(&values, stride, single)))
        })
        .flatten_iter()
        .collect();
    let far = far.into_iter().map(|far| (far, coupling(kernel))).collect();
    let matrix = Matrix { leaves: layout.leaves.clone(), tiles, far, symmetric: layout.symmetric };
    let inverses = blocks.as_ref().and_then(|blocks| {
        leaf_inverses(&matrix, blocks, single, &tiler, &|tiler, pair| tiler.tile(pair, false))
    });
    (matrix, inverses)
}
