//! Nested bases: a leaf's skeleton is chosen from its quadrature points, and a parent's from its children's skeletons.

use super::skeleton::{Point, Skeleton, add_multiple, skeletonise};
use super::tree::{Extent, Tree};
use crate::panels::far::{LEVELS, Level};
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, WIDTH, ZERO, vectorised};
use crate::panels::layer::Layer;
use crate::panels::vector::{distance, norm, step};

pub struct Clustered<'a> {
    pub layer: &'a Layer,
    pub levels: &'a [Level; LEVELS],
    pub tree: &'a Tree,
    pub extents: &'a [Extent],
}

impl Clustered<'_> {
    /// A leaf's skeleton, and the strengths on it of each function, by panel, local function and channel.
    pub fn leaf<K: Kernel>(&self, kernel: K, cluster: usize, tolerance: f64) -> (Skeleton, Vec<Lanes>) {
        let (Self { layer, levels, .. }, extent) = (self, &self.extents[cluster]);
        let (mut points, mut measures, mut used) = (Vec::new(), Vec::new(), Vec::new());
        for panel in self.tree.panels(cluster).iter().map(|&index| &layer.panels[index]) {
            let room = extent.clearance - distance(panel.center, extent.center);
            let level = levels.iter().find(|level| level.reach(panel) <= room).unwrap_or(&levels[LEVELS - 1]);
            for (chunk, &[u, v, weight]) in level.nodes.iter().enumerate() {
                let sample = vectorised(
                    #[inline(always)]
                    || panel.sample(layer.basis, u, v, weight),
                );
                for lane in 0..WIDTH.min(level.shapes.len() - chunk * WIDTH) {
                    let [position, normal] =
                        [&sample.position, &sample.normal].map(|[x, y, z]| [x.0[lane], y.0[lane], z.0[lane]]);
                    points.push(Point { position, normal: step([0.0; 3], 1.0 / norm(normal), normal) });
                    measures.push(if K::USES_NORMAL { norm(normal) } else { sample.weight.0[lane] });
                }
            }
            used.push(level);
        }
        let (skeleton, weights) = skeletonise(kernel, &points, extent, tolerance);
        let (length, count, stride) = (skeleton.samples.len(), layer.basis.count(), layer.stride());
        let (mut strengths, mut rows) = (Vec::new(), weights.chunks_exact(length.max(1)).zip(measures));
        vectorised(
            #[inline(always)]
            || {
                for (&panel, level) in self.tree.panels(cluster).iter().zip(used) {
                    let mut lagrange = vec![ZERO; count * length];
                    for (shapes, (row, measure)) in level.shapes.iter().zip(rows.by_ref()) {
                        for (sums, shape) in lagrange.chunks_exact_mut(length).zip(shapes) {
                            add_multiple(sums, measure * shape, row);
                        }
                    }
                    let Some(all) = &layer.coefficients else {
                        strengths.extend(lagrange);
                        continue;
                    };
                    for coefficients in all[panel * stride..][..stride].chunks_exact(count) {
                        let start = strengths.len();
                        strengths.resize(start + length, ZERO);
                        for (&coefficient, terms) in
                            coefficients.iter().zip(lagrange.chunks_exact(length.max(1)))
                        {
                            add_multiple(&mut strengths[start..], coefficient, terms);
                        }
                    }
                }
            },
        );
        (skeleton, strengths)
    }

    /// A parent's skeleton, and the weights on it of its children's points, the first child's first.
    pub fn parent<K: Kernel>(
        &self,
        kernel: K,
        cluster: usize,
        children: [&Skeleton; 2],
        tolerance: f64,
    ) -> (Skeleton, Vec<Lanes>) {
        let points: Vec<_> =
            children.iter().flat_map(|child| (0..child.rank).map(|k| child.point(k))).collect();
        skeletonise(kernel, &points, &self.extents[cluster], tolerance)
    }
}

/// Makes something for each cluster from its children's, in parallel. The result is in the tree's order.
pub fn upwards<T: Send>(tree: &Tree, make: &(impl Fn(usize, Option<[&T; 2]>) -> T + Sync)) -> Vec<T> {
    fn fill<T: Send>(
        tree: &Tree,
        cluster: usize,
        slots: &mut [Option<T>],
        make: &(impl Fn(usize, Option<[&T; 2]>) -> T + Sync),
    ) {
        let (own, below) = slots.split_first_mut().expect("a cluster has a slot");
        let Some([first, second]) = tree.clusters[cluster].children else {
            *own = Some(make(cluster, None));
            return;
        };
        let (left, right) = below.split_at_mut(second - first);
        rayon::join(|| fill(tree, first, left, make), || fill(tree, second, right, make));
        *own = Some(make(cluster, left[0].as_ref().zip(right[0].as_ref()).map(<[&T; 2]>::from)));
    }
    let mut slots: Vec<Option<T>> = tree.clusters.iter().map(|_| None).collect();
    fill(tree, 0, &mut slots, make);
    slots.into_iter().flatten().collect()
}
