//! Well-separated panels, eight neighbours at a time, by the lowest fixed rule that their distance allows.

use super::kernel::Kernel;
use super::lanes::{Lanes, Lanes3, WIDTH, ZERO, difference3, dot3, splat, splat3, vectorised};
use super::layer::Layer;
use super::panel::{Basis, MAX_FUNCTIONS, Panel, Sample};
use super::rules::{Node, packed, panel_rules};
use super::vector::{Vector, distance, step};
use rayon::prelude::*;

pub const LEVELS: usize = 5;

/// Panels by index, in an order in which each run of eight is compact.
pub fn spatial_order(panels: &[Panel]) -> Vec<usize> {
    fn sort(panels: &[Panel], indices: &mut [usize]) {
        if indices.len() <= WIDTH {
            return;
        }
        let spread = |axis: usize| {
            let values = indices.iter().map(|&index| panels[index].center[axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        let axis = (1..3).fold(0, |best, axis| if spread(axis) > spread(best) { axis } else { best });
        let half = (indices.len() / 2).next_multiple_of(WIDTH);
        indices
            .select_nth_unstable_by(half, |&a, &b| panels[a].center[axis].total_cmp(&panels[b].center[axis]));
        let (first, second) = indices.split_at_mut(half);
        sort(panels, first);
        sort(panels, second);
    }
    let mut order: Vec<usize> = (0..panels.len()).collect();
    sort(panels, &mut order);
    order
}

/// One rule on all panels.
pub struct Level {
    /// The Lagrange functions at each node.
    pub shapes: Vec<[f64; MAX_FUNCTIONS]>,
    /// By block, then node.
    samples: Vec<Sample>,
}

/// A panel or a point, as far as the choice of rule goes.
pub struct Ball {
    pub center: Vector,
    pub radius: f64,
    pub reach: [f64; LEVELS],
}

/// Eight panels; the last block repeats its last.
pub struct Block {
    center: Lanes3,
    radius: Lanes,
    /// For each level, the least distance from a panel's centre at which it is accurate enough.
    pub reach: [Lanes; LEVELS],
    /// The same for one ball around all eight.
    hull: Ball,
}

pub struct Blocks {
    pub order: Vec<usize>,
    pub blocks: Vec<Block>,
    pub levels: Vec<Level>,
}

/// The distance, in panel radii, beyond which a rule of this degree meets the tolerance. The constants are fitted
/// to measured errors, which fall as (radius/distance)^(degree + 1) less what the functions use up.
fn reach<K: Kernel>(degree: usize, basis: Basis, curved: bool, tolerance: f64) -> f64 {
    let used = basis.degree + if curved { 2 } else { 0 };
    if degree <= used {
        return f64::INFINITY;
    }
    let power = (degree + 1 - basis.degree - usize::from(curved)) as f64;
    let constant = 0.15 * (power + 1.0).powi(K::DERIVATIVES as i32);
    (0.55 * (constant / tolerance).powf(1.0 / power)).max(1.0) + 0.3
}

impl Blocks {
    pub fn new<K: Kernel>(layer: &Layer, order: Vec<usize>, tolerance: f64) -> Self {
        let (panels, basis) = (&layer.panels, layer.basis);
        let members = |chunk: &[usize]| -> [&Panel; WIDTH] {
            std::array::from_fn(|i| &panels[chunk[i.min(chunk.len() - 1)]])
        };
        let rules = panel_rules(basis.dimension);
        let block = |chunk: &[usize]| {
            let gather = |value: &dyn Fn(&Panel) -> f64| Lanes(members(chunk).map(value));
            let own = members(chunk);
            let reach: [Lanes; LEVELS] = std::array::from_fn(|level| {
                gather(&|panel| {
                    panel.radius * reach::<K>(rules[level].degree, basis, panel.curved, tolerance)
                })
            });
            let center = own.iter().fold([0.0; 3], |sum, panel| step(sum, 1.0 / WIDTH as f64, panel.center));
            let (offset, radius) =
                (gather(&|panel| distance(panel.center, center)), gather(&|panel| panel.radius));
            let farthest = |beyond: Lanes| (offset + beyond).0.into_iter().fold(0.0, f64::max);
            let hull = Ball { center, radius: farthest(radius), reach: reach.map(farthest) };
            Block { center: [0, 1, 2].map(|axis| gather(&|panel| panel.center[axis])), radius, reach, hull }
        };
        let samples = |nodes: &[Node]| {
            let mut all = vec![Sample::default(); nodes.len() * order.len().div_ceil(WIDTH)];
            let packed: Vec<_> = nodes.chunks(WIDTH).map(packed).collect();
            all.par_chunks_mut(nodes.len()).zip(order.par_chunks(WIDTH)).for_each(|(targets, chunk)| {
                for (lane, panel) in members(chunk).into_iter().enumerate() {
                    for (targets, &[u, v, weight]) in targets.chunks_mut(WIDTH).zip(&packed) {
                        let sample = vectorised(
                            #[inline(always)]
                            || panel.sample(basis, u, v, weight),
                        );
                        targets
                            .iter_mut()
                            .enumerate()
                            .for_each(|(node, target)| target.copy_lane(lane, &sample, node));
                    }
                }
            });
            all
        };
        let levels = rules.iter().map(|rule| Level {
            shapes: rule
                .nodes
                .iter()
                .map(|node| basis.values(splat(node[0]), splat(node[1])).map(|f| f.0[0]))
                .collect(),
            samples: samples(&rule.nodes),
        });
        Self { blocks: order.chunks(WIDTH).map(block).collect(), levels: levels.collect(), order }
    }

    /// The panels of a block, by index.
    #[inline(always)]
    pub fn members(&self, block: usize) -> &[usize] {
        &self.order[block * WIDTH..self.order.len().min((block + 1) * WIDTH)]
    }
}

impl Level {
    #[inline(always)]
    pub fn samples(&self, block: usize) -> &[Sample] {
        &self.samples[block * self.shapes.len()..][..self.shapes.len()]
    }

    /// ∫ k(x, y) ψ_b(y) over each panel of a block, by component of k, for the first N functions.
    #[inline(always)]
    pub fn integrate<K: Kernel, const N: usize>(&self, block: usize, x: Vector) -> [[Lanes; N]; 3] {
        let (target, mut moments) = (splat3(x), [[ZERO; N]; 3]);
        for (source, shapes) in self.samples(block).iter().zip(&self.shapes) {
            let value = K::weighted(difference3(target, source.position), source);
            for component in 0..K::COMPONENTS {
                for b in 0..N {
                    moments[component][b] = value[component].mul_add(splat(shapes[b]), moments[component][b]);
                }
            }
        }
        moments
    }
}

/// The lanes, as bits, in which `distance` is under `reach`.
#[inline(always)]
fn closer(distance: Lanes, reach: Lanes) -> u32 {
    let mut bits = 0;
    for lane in 0..WIDTH {
        bits |= u32::from(distance.0[lane] < reach.0[lane]) << lane;
    }
    bits
}

/// How to integrate between a block and one other panel or point.
pub struct Choice {
    pub other_level: usize,
    pub level: usize,
    /// The lanes, as bits, that no fixed rule serves.
    pub near: u32,
}

impl Block {
    #[inline(always)]
    pub fn choose(&self, &Ball { center, radius, ref reach }: &Ball) -> Choice {
        let apart = distance(self.hull.center, center);
        if apart - radius >= self.hull.reach[0] && apart - self.hull.radius >= reach[0] {
            return Choice { other_level: 0, level: 0, near: 0 };
        }
        let offset = difference3(self.center, splat3(center));
        let distance = dot3(offset, offset).sqrt();
        let (from_own, from_other) = (distance - splat(radius), distance - self.radius);
        let near = closer(from_own, self.reach[LEVELS - 1]) | closer(from_other, splat(reach[LEVELS - 1]));
        let (mut level, mut other_level) = (0, 0);
        while closer(from_own, self.reach[level]) & !near != 0 {
            level += 1;
        }
        while closer(from_other, splat(reach[other_level])) & !near != 0 {
            other_level += 1;
        }
        Choice { other_level, level, near }
    }
}
