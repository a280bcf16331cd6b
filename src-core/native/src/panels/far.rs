//! Well-separated panels, eight neighbours at a time, by the lowest fixed rule that their distance allows.

use super::kernel::Kernel;
use super::lanes::{Lanes, Lanes3, WIDTH, ZERO, difference3, dot3, splat, splat3};
use super::layer::Layer;
use super::panel::{Basis, MAX_FUNCTIONS, Panel, Sample};
use super::rules::panel_rules;
use super::vector::Vector;

pub const LEVELS: usize = 5;
const MAX_NODES: usize = 16;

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

impl Level {
    #[inline(always)]
    pub fn samples(&self, block: usize) -> &[Sample] {
        &self.samples[block * self.shapes.len()..][..self.shapes.len()]
    }
}

/// Eight panels; the last block repeats its last.
pub struct Block {
    center: Lanes3,
    radius: Lanes,
    /// For each level, the least distance from a panel's centre at which it is accurate enough.
    pub reach: [Lanes; LEVELS],
}

pub struct Blocks {
    pub order: Vec<usize>,
    pub blocks: Vec<Block>,
    pub levels: Vec<Level>,
    count: usize,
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
            Block {
                center: [0, 1, 2].map(|axis| gather(&|panel| panel.center[axis])),
                radius: gather(&|panel| panel.radius),
                reach: std::array::from_fn(|level| {
                    gather(&|panel| {
                        panel.radius * reach::<K>(rules[level].degree, basis, panel.curved, tolerance)
                    })
                }),
            }
        };
        let sample = |chunk: &[usize], &[u, v, weight]: &[f64; 3]| {
            let each = members(chunk).map(|panel| panel.sample(basis, splat(u), splat(v), splat(weight)));
            let gather =
                |value: &dyn Fn(&Sample) -> Lanes| Lanes(std::array::from_fn(|i| value(&each[i]).0[0]));
            Sample {
                position: [0, 1, 2].map(|axis| gather(&|one| one.position[axis])),
                normal: [0, 1, 2].map(|axis| gather(&|one| one.normal[axis])),
                weight: gather(&|one| one.weight),
            }
        };
        let levels = rules.iter().map(|rule| Level {
            shapes: rule
                .nodes
                .iter()
                .map(|node| basis.values(splat(node[0]), splat(node[1])).map(|f| f.0[0]))
                .collect(),
            samples: order
                .chunks(WIDTH)
                .flat_map(|chunk| rule.nodes.iter().map(|node| sample(chunk, node)))
                .collect(),
        });
        Self {
            blocks: order.chunks(WIDTH).map(block).collect(),
            levels: levels.collect(),
            order,
            count: basis.count(),
        }
    }

    /// The panels of a block, by index.
    #[inline(always)]
    pub fn members(&self, block: usize) -> &[usize] {
        &self.order[block * WIDTH..self.order.len().min((block + 1) * WIDTH)]
    }

    /// ∫ k(x, y) ψ_b(y) over each panel of a block, by component of k.
    #[inline(always)]
    pub fn integrate<K: Kernel>(&self, block: usize, level: usize, x: Vector, work: &mut Work) {
        let (level, target) = (&self.levels[level], splat3(x));
        for (node, source) in level.samples(block).iter().enumerate().take(MAX_NODES) {
            let value = K::weighted(difference3(target, source.position), source);
            for (row, component) in work.kernel.iter_mut().zip(value).take(K::COMPONENTS) {
                row[node] = component;
            }
        }
        for (row, moments) in work.kernel.iter().zip(&mut work.moments).take(K::COMPONENTS) {
            for (b, moment) in moments.iter_mut().enumerate().take(self.count) {
                let mut sum = ZERO;
                for (value, shapes) in row.iter().zip(&level.shapes) {
                    sum = value.mul_add(splat(shapes[b]), sum);
                }
                *moment = sum;
            }
        }
    }
}

/// Room for `Blocks::integrate`, which leaves its result in `moments`.
#[derive(Default)]
pub struct Work {
    kernel: [[Lanes; MAX_NODES]; 3],
    pub moments: [[Lanes; MAX_FUNCTIONS]; 3],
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
    pub fn choose(&self, center: Vector, radius: f64, reach: &[f64; LEVELS]) -> Choice {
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
