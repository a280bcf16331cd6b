//! Parts of a panel that product Gauss rules integrate over, and their subdivision until two are far enough apart.
//!
//! A triangle is a square with one side collapsed (Duffy 1982), laid along its length: a sliver is then cut across,
//! and needs few points across. A cell may also be an edge, a corner, or a point in space.

use super::kernel::Kernel;
use super::lanes::{Lanes, splat};
use super::panel::{Element, Panel, REFERENCE_CORNERS};
use super::rules::MAX_POINTS;
use super::vector::{Vector, between_segments, cross, distance, dot, midpoint, norm, sub};
use super::wavenumber::Wavenumber;

type Reference = [f64; 2];

fn blend(a: Reference, b: Reference, t: f64) -> Reference {
    [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]
}

#[derive(Clone, Copy)]
pub struct Cell {
    dimension: usize,
    /// At (s, t) = (0, 0), (1, 0), (0, 1) and (1, 1).
    reference: [Reference; 4],
    corners: [Vector; 4],
    /// The share of the edge that a one-dimensional cell covers.
    share: f64,
    pub lengths: [f64; 2],
    /// How far the cell may leave the hull of its corners.
    bulge: f64,
}

impl Cell {
    fn new(panel: &Panel, dimension: usize, reference: [Reference; 4], share: f64) -> Self {
        let [a, b, c, d] = reference;
        let corners = [panel.at(a), panel.at(b), panel.at(c), panel.at(d)];
        let length = |a: usize, b: usize| distance(corners[a], corners[b]);
        let bend = |a: usize, b: usize| {
            panel.sagitta([reference[a][0] - reference[b][0], reference[a][1] - reference[b][1]])
        };
        let bulge = if panel.curved { bend(0, 1).max(bend(2, 3)) + bend(0, 2).max(bend(1, 3)) } else { 0.0 };
        let lengths = [length(0, 1).max(length(2, 3)), length(0, 2).max(length(1, 3))];
        Self { dimension, reference, corners, share, lengths, bulge }
    }

    pub fn point(x: Vector) -> Self {
        Self {
            dimension: 0,
            reference: [[0.0; 2]; 4],
            corners: [x; 4],
            share: 1.0,
            lengths: [0.0; 2],
            bulge: 0.0,
        }
    }

    /// The one or two cells that cover the corner, edge or triangle spanned by these corners of the panel.
    pub fn covering(panel: &Panel, corners: &[usize]) -> impl Iterator<Item = Cell> + Clone + use<> {
        let at = |index: usize| REFERENCE_CORNERS[corners[index % corners.len()]];
        if corners.len() < 3 {
            return [Some(Self::new(panel, corners.len() - 1, [at(0), at(1), at(0), at(1)], 1.0)), None]
                .into_iter()
                .flatten();
        }
        let position = |index: usize| panel.corners[corners[index % 3]];
        let opposite = |index: usize| distance(position(index + 1), position(index + 2));
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| opposite(a).total_cmp(&opposite(b)));
        let [sharp, middle, blunt] = order;
        let fan =
            |apex: Reference, a: Reference, b: Reference| Some(Self::new(panel, 2, [apex, a, apex, b], 1.0));
        if norm(panel.flat_normal()) > 0.4 * opposite(blunt) * opposite(sharp) {
            return [fan(at(sharp), at(middle), at(blunt)), None].into_iter().flatten();
        }
        // A flat cap has no short side: cut it at the foot of its height into two needles.
        let base = sub(position(middle), position(sharp));
        let along = dot(sub(position(blunt), position(sharp)), base) / dot(base, base);
        let foot = blend(at(sharp), at(middle), along.clamp(0.01, 0.99));
        [fan(at(sharp), foot, at(blunt)), fan(at(middle), foot, at(blunt))].into_iter().flatten()
    }

    pub fn whole(panel: &Panel) -> impl Iterator<Item = Cell> + Clone + use<> {
        Self::covering(panel, &[0, 1, 2][..=panel.dimension])
    }

    pub fn halves(&self, panel: &Panel, direction: usize) -> [Cell; 2] {
        let [a, b, c, d] = self.reference;
        let parts = if direction == 0 {
            let (near, far) = (blend(a, b, 0.5), blend(c, d, 0.5));
            [[a, near, c, far], [near, b, far, d]]
        } else {
            let (near, far) = (blend(a, c, 0.5), blend(b, d, 0.5));
            [[a, b, near, far], [near, far, c, d]]
        };
        parts.map(|reference| Self::new(panel, self.dimension, reference, 0.5 * self.share))
    }

    /// u, v and the weight on the reference panel, from s, t and the weight on the unit square.
    #[inline(always)]
    pub fn map(&self, [s, t, weight]: [Lanes; 3]) -> [Lanes; 3] {
        let [a, b, c, d] = self.reference;
        let (mut point, mut ds, mut dt) = ([s; 2], [s; 2], [s; 2]);
        for k in 0..2 {
            let twist = splat(a[k] - b[k] - c[k] + d[k]);
            ds[k] = t.mul_add(twist, splat(b[k] - a[k]));
            dt[k] = s.mul_add(twist, splat(c[k] - a[k]));
            point[k] = s.mul_add(ds[k], t.mul_add(splat(c[k] - a[k]), splat(a[k])));
        }
        let jacobian =
            if self.dimension == 2 { (ds[0] * dt[1] - ds[1] * dt[0]).abs() } else { splat(self.share) };
        [point[0], point[1], weight * jacobian]
    }

    fn spine(&self) -> [Vector; 2] {
        let [a, b, c, d] = self.corners;
        if self.lengths[0] >= self.lengths[1] {
            [midpoint(a, c), midpoint(b, d)]
        } else {
            [midpoint(a, b), midpoint(c, d)]
        }
    }

    /// A lower bound on the distance: the widest gap between the shadows on a few likely directions.
    fn distance_to(&self, other: &Cell) -> f64 {
        let gap = |direction: Vector| {
            let extent = |cell: &Cell| {
                let along = |k: usize| dot(sub(cell.corners[k], self.corners[0]), direction);
                let [a, b, c, d] = [along(0), along(1), along(2), along(3)];
                (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
            };
            let (own, others) = (extent(self), extent(other));
            (others.0 - own.1).max(own.0 - others.1) / norm(direction).max(f64::MIN_POSITIVE)
        };
        let shortest = between_segments(self.spine(), other.spine());
        let mut best = gap(shortest);
        if best < 0.8 * norm(shortest) {
            for cell in [self, other].into_iter().filter(|cell| cell.dimension == 2) {
                let [a, b, c, d] = cell.corners;
                let normal = cross(sub(d, a), sub(c, b));
                best = best
                    .max(gap(normal))
                    .max(gap(cross(normal, sub(b, a))))
                    .max(gap(cross(normal, sub(d, c))));
            }
        }
        best - self.bulge - other.bulge
    }
}

/// Chooses Gauss orders. With a singularity at distance δ half-lengths, n points against a polynomial of degree p
/// err by about ρ^−(2n − p), where ρ = δ + √(1 + δ²) is the parameter of Bernstein's ellipse.
pub struct Orders {
    pub tolerance: f64,
    /// Decimal.
    pub digits: f64,
    /// The δ that each 2n − p needs.
    clearance: Vec<f64>,
    wavenumber: Wavenumber,
}

impl Orders {
    pub fn new<K: Kernel>(kernel: K, tolerance: f64) -> Self {
        // The bound is met only at the closest points, so the typical error is smaller.
        let digits = -(tolerance * if K::DERIVATIVES == 0 { 4.0 } else { 1.0 }).min(0.01).ln();
        let most = ((1.3 * digits) as usize).clamp(8, 2 * MAX_POINTS - 6);
        let clearance = (0..=most).map(|power| (digits / power as f64).sinh()).collect();
        Self { tolerance, digits: -tolerance.log10(), clearance, wavenumber: kernel.wavenumber() }
    }

    fn points(&self, element: Element, cell: &Cell, distance: f64) -> [Option<usize>; 2] {
        let along = |direction: usize| {
            if direction >= cell.dimension {
                return Some(1);
            }
            let collapsed = usize::from(cell.dimension == 2 && direction == 0);
            let degree = element.basis.spent() + collapsed + usize::from(element.panel.curved);
            let needed =
                self.clearance.iter().position(|&delta| 2.0 * distance >= delta * cell.lengths[direction]);
            let for_wave = self.wavenumber.terms(0.5 * cell.lengths[direction], distance, self.tolerance);
            let needed = needed.filter(|_| for_wave < 2 * MAX_POINTS - 6);
            needed.map(|power| (power.max(for_wave) + degree).div_ceil(2).min(MAX_POINTS))
        };
        [along(0), along(1)]
    }
}

/// Two cells, with the Gauss points that each needs in each direction.
pub struct CellPair {
    pub cells: [Cell; 2],
    pub points: [[usize; 2]; 2],
}

/// Pairs of cells that cover two faces, within a budget of kernel evaluations.
pub struct Subdivision<'a> {
    orders: &'a Orders,
    elements: [Element<'a>; 2],
    budget: usize,
    pub pairs: Vec<CellPair>,
}

impl<'a> Subdivision<'a> {
    pub fn new(orders: &'a Orders, elements: [Element<'a>; 2], budget: usize) -> Self {
        Self { orders, elements, budget, pairs: Vec::with_capacity(8) }
    }

    /// None when the budget runs out.
    pub fn cover(
        &mut self,
        first: impl Iterator<Item = Cell>,
        second: impl Iterator<Item = Cell> + Clone,
    ) -> Option<()> {
        for a in first {
            for b in second.clone() {
                self.add([a, b])?;
            }
        }
        Some(())
    }

    fn add(&mut self, cells: [Cell; 2]) -> Option<()> {
        /// What finding a pair costs, in kernel evaluations.
        const OVERHEAD: usize = 300;
        let distance = cells[0].distance_to(&cells[1]);
        let points_on = |side: usize| self.orders.points(self.elements[side], &cells[side], distance);
        let points = [points_on(0), points_on(1)];
        let length = |index: usize| cells[index / 2].lengths[index % 2];
        let longest = (1..4).fold(0, |best, index| if length(index) > length(best) { index } else { best });
        let (side, panel) = (longest / 2, self.elements[longest / 2].panel);
        // The floor ends the descent towards a point that lies on the panel, before round-off would stall it.
        if points.as_flattened().iter().all(Option::is_some)
            || length(longest) < (1e-11 * panel.radius).max(2e-15)
        {
            let points = points.map(|pair| pair.map(|count| count.unwrap_or(1)));
            self.budget =
                self.budget.checked_sub(points.as_flattened().iter().product::<usize>() + OVERHEAD)?;
            self.pairs.push(CellPair { cells, points });
            return Some(());
        }
        for half in cells[side].halves(panel, longest % 2) {
            self.add(if side == 0 { [half, cells[1]] } else { [cells[0], half] })?;
        }
        Some(())
    }
}
