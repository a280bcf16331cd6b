//! Well-separated panels, eight neighbours at a time, by the lowest fixed rule that their distance allows.

use super::basis::{Basis, MAX_FUNCTIONS};
use super::kernel::Kernel;
use super::lanes::{Lanes, Lanes3, WIDTH, ZERO, difference3, dot3, splat, splat3};
use super::layer::Layer;
use super::panel::{Panel, Sample};
use super::rules::{PanelRule, conical, packed, panel_rules};
use super::vector::{Vector, distance, step};
use super::wavenumber::Wavenumber;

pub const LEVELS: usize = 5;

/// One rule.
pub struct Level {
    /// u, v and the weight.
    pub nodes: Vec<[Lanes; 3]>,
    /// The Lagrange functions at each node.
    pub shapes: Vec<[f64; MAX_FUNCTIONS]>,
    pub single_shapes: Vec<[f32; MAX_FUNCTIONS]>,
    /// In radii of a flat panel and of a curved one.
    reach: [f64; 2],
    /// The radius of the largest panel across which it follows the wave.
    widest: f64,
    /// The distance over which the wave's decay makes up for a panel e times as large.
    fading: f64,
    pub wavenumber: Wavenumber,
}

/// The distance, in panel radii, beyond which a rule of this degree meets the tolerance. The constants are fitted
/// to measured errors, which fall as (radius/distance)^(degree + 1) less what the functions use up.
fn reach<K: Kernel>(degree: usize, basis: Basis, curved: bool, tolerance: f64) -> f64 {
    let used = basis.spent() + if curved { 2 } else { 0 };
    if degree <= used {
        return f64::INFINITY;
    }
    let power = (degree + 1 - basis.spent() - usize::from(curved)) as f64;
    let constant = 0.15 * (power + 1.0).powi(K::DERIVATIVES as i32);
    (0.55 * (constant / tolerance).powf(1.0 / power)).max(1.0) + 0.3
}

/// The lowest rules that can serve a layer. The last one follows a wave across its largest panel.
pub fn levels<K: Kernel>(kernel: K, layer: &Layer, tolerance: f64) -> [Level; LEVELS] {
    let (basis, curved) = (layer.basis, layer.panels.iter().all(|panel| panel.curved));
    let is_usable = |rule: &&PanelRule| {
        // The reach of a rule that barely integrates the functions is beyond any model.
        reach::<K>(rule.degree, basis, curved, tolerance).is_finite()
            && rule.degree >= basis.degree + basis.degree / 2
    };
    let mut rules: Vec<_> = panel_rules(basis.dimension).iter().filter(is_usable).collect();
    // The rule of degree 2 is seldom enough for a wave, at any distance.
    if K::IS_WAVE && basis.dimension == 2 && basis.degree <= 1 && !curved {
        rules[0] = conical();
    }
    let (wavenumber, radii) = (kernel.wavenumber(), layer.panels.iter().map(|panel| panel.radius));
    let terms = |rule: &PanelRule| rule.degree + 1 - basis.spent();
    // Fitted to measured errors, which on triangles are the smaller the higher the functions' degree.
    let allowed = tolerance * if basis.dimension == 1 { 0.5 } else { [1.0, 2.0, 10.0][basis.degree.min(2)] };
    let widest = |rule: &PanelRule| wavenumber.widest(terms(rule), allowed);
    let serving =
        |radius: f64| rules.iter().position(|rule| widest(rule) >= radius).unwrap_or(rules.len() - 1);
    let smallest = radii.clone().fold(f64::MAX, f64::min);
    // A wave that dies within a few panels leaves work for the low rules.
    let first = if wavenumber.im * smallest > 0.3 { 0 } else { serving(smallest).min(rules.len() - LEVELS) };
    let last = serving(radii.fold(0.0, f64::max)).max(first + LEVELS - 1);
    std::array::from_fn(|level| {
        let rule = rules[if level + 1 < LEVELS { first + level } else { last }];
        let shapes: Vec<_> = rule.nodes.iter().map(|&[u, v, _]| basis.values_at([u, v])).collect();
        let is_last_resort = level + 1 == LEVELS && wavenumber.im * smallest <= 0.3;
        Level {
            nodes: rule.nodes.chunks(WIDTH).map(packed).collect(),
            single_shapes: shapes.iter().map(|values| values.map(|value| value as f32)).collect(),
            shapes,
            reach: [false, true].map(|curved| reach::<K>(rule.degree, basis, curved, tolerance)),
            widest: if is_last_resort { f64::INFINITY } else { widest(rule) },
            fading: terms(rule) as f64 / wavenumber.im.abs(),
            wavenumber,
        }
    })
}

impl Level {
    /// The least distance from a panel's centre at which the rule is accurate enough.
    pub fn reach(&self, panel: &Panel) -> f64 {
        let reach = panel.radius * self.reach[usize::from(panel.curved)];
        if panel.radius <= self.widest {
            return reach;
        }
        reach.max(panel.radius + self.fading * (panel.radius / self.widest).ln())
    }

    /// ∫ k(x, y) ψ_b(y) over each panel of a block, by component of k, for the first N functions. C is their room.
    #[inline(always)]
    pub fn integrate<K: Kernel, const N: usize, const C: usize>(
        &self,
        kernel: K,
        samples: &[Sample],
        x: Vector,
    ) -> [[Lanes; N]; C] {
        let (target, mut moments) = (splat3(x), [[ZERO; N]; C]);
        for (source, shapes) in samples.iter().zip(&self.shapes) {
            let value = kernel.weighted(difference3(target, source.position), source);
            for component in 0..K::COMPONENTS {
                for b in 0..N {
                    let sum = &mut moments[component][b];
                    *sum = if N == 1 {
                        value[component] + *sum
                    } else {
                        value[component].mul_add(splat(shapes[b]), *sum)
                    };
                }
            }
        }
        moments
    }
}

/// Panels or a point, as far as the choice of rule goes.
pub struct Ball {
    pub center: Vector,
    pub radius: f64,
    pub reach: [f64; LEVELS],
}

impl Ball {
    /// The lowest levels of each that serve all that is in both, if they are the first two.
    #[inline(always)]
    pub fn choose(&self, other: &Ball) -> Option<Choice> {
        let apart = distance(self.center, other.center);
        let lowest = |ball: &Ball, radius: f64| (0..2).find(|&level| apart - radius >= ball.reach[level]);
        Some(Choice { level: lowest(self, other.radius)?, other_level: lowest(other, self.radius)?, near: 0 })
    }
}

/// Eight panels; the last block repeats its last.
pub struct Block {
    center: Lanes3,
    radius: Lanes,
    reach: [Lanes; LEVELS],
    /// One ball around all eight.
    pub hull: Ball,
    /// The least of their radii.
    pub finest: f64,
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
#[derive(Clone, Copy)]
pub struct Choice {
    pub other_level: usize,
    pub level: usize,
    /// The lanes, as bits, that no fixed rule serves.
    pub near: u32,
}

impl Block {
    pub fn new(members: [&Panel; WIDTH], levels: &[Level; LEVELS]) -> Self {
        let reach: [Lanes; LEVELS] =
            std::array::from_fn(|k| Lanes(members.map(|panel| levels[k].reach(panel))));
        let center = members.iter().fold([0.0; 3], |sum, panel| step(sum, 1.0 / WIDTH as f64, panel.center));
        let offset = Lanes(members.map(|panel| distance(panel.center, center)));
        let radius = Lanes(members.map(|panel| panel.radius));
        let farthest = |beyond: Lanes| (offset + beyond).0.into_iter().fold(0.0, f64::max);
        let hull = Ball { center, radius: farthest(radius), reach: reach.map(farthest) };
        Self {
            center: [0, 1, 2].map(|axis| Lanes(members.map(|panel| panel.center[axis]))),
            radius,
            reach,
            hull,
            finest: radius.0.into_iter().fold(f64::MAX, f64::min),
        }
    }

    #[inline(always)]
    pub fn ball(&self, lane: usize) -> Ball {
        let ([x, y, z], mut reach) = (&self.center, [0.0; LEVELS]);
        for (own, all) in reach.iter_mut().zip(&self.reach) {
            *own = all.0[lane];
        }
        Ball { center: [x.0[lane], y.0[lane], z.0[lane]], radius: self.radius.0[lane], reach }
    }

    #[inline(always)]
    pub fn choose(&self, &Ball { center, radius, ref reach }: &Ball) -> Choice {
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
