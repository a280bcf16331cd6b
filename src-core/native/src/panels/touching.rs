//! Panels that share corners, after Sauter and Schwab (2011), in one formula for every kind of contact.
//!
//! Let S be the shared simplex, of dimension k. T × T′ is the union, over the subsets A of S's corners, of the cones
//!     (x, y) = (1 − ξ)(s, s) + ξ(p, q),   s ∈ S,   p ∈ T without A,   q ∈ T′ without the rest of S,
//! with Jacobian (1 − ξ)ᵏ ξᵐ, m = 2 dim T − k − 1, which cancels the singularity. The faces of p and q never meet.
//! Unlike the original's fixed rule, they are subdivided where they come close, as on slivers and in thin wedges.

use super::cell::{Cell, CellPair, Orders, Subdivision};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, difference3, splat, vectorised};
use super::panel::{Element, Moments, Panel, REFERENCE_CORNERS};
use super::rules::{self, gauss};
use super::vector::{Vector, distance, dot, norm, sub, unit};

/// Corners of two panels that are equal, or that lie right across a narrow gap from each other, as on a thin coat.
pub struct Contact {
    /// Each one's index in the first panel and in the second.
    corners: Vec<[usize; 2]>,
    /// The least gap over the panels' size; zero where they touch.
    gap: f64,
}

impl Contact {
    pub fn between(first: &Panel, second: &Panel) -> Option<Self> {
        let pairs = || (0..=first.dimension).flat_map(|a| (0..=second.dimension).map(move |b| [a, b]));
        let corners: Vec<_> = pairs().filter(|&[a, b]| first.corners[a] == second.corners[b]).collect();
        if !corners.is_empty() {
            return Some(Self { corners, gap: 0.0 });
        }
        let widest = 0.15 * first.width().min(second.width());
        let offset = |[a, b]: [usize; 2]| distance(first.corners[a], second.corners[b]);
        let corners: Vec<_> = pairs().filter(|&pair| offset(pair) < widest).collect();
        let gap = corners.iter().map(|&pair| offset(pair)).reduce(f64::min)?;
        // The cones only follow the near singularity if matching points face each other squarely.
        let faces = |one: &[usize; 2], other: &[usize; 2]| {
            let [p, q] = [0, 1].map(|side| {
                [0, 1].map(|k| 0.5 * (REFERENCE_CORNERS[one[side]][k] + REFERENCE_CORNERS[other[side]][k]))
            });
            let across = sub(first.at(p), second.at(q));
            let is_square = |normal: Vector| dot(unit(normal), unit(across)).abs() > 0.9;
            (gap * 0.5..gap * 2.0).contains(&norm(across))
                && is_square(first.normal_at(p))
                && is_square(second.normal_at(q))
        };
        let is_aligned = corners.iter().all(|one| corners.iter().all(|other| faces(one, other)));
        is_aligned.then(|| Self { corners, gap: gap / (2.0 * first.radius.max(second.radius)) })
    }
}

/// Whether curved panels fold back onto each other at a shared corner, as where a ball rests on a plane. The gap then
/// closes faster than ξ, and no one subdivision serves the whole cone.
fn is_cusp(test: Element, trial: Element, [a, b]: [usize; 2]) -> bool {
    let normals = [(test, a), (trial, b)]
        .map(|(element, corner)| unit(element.panel.normal_at(REFERENCE_CORNERS[corner])));
    // The two sides of a sheet are alike, but along a curve the ends tell which way a panel leaves the corner.
    let reversed = if test.panel.dimension == 1 { a == b } else { test.mirrored != trial.mirrored };
    (test.panel.curved || trial.panel.curved)
        && dot(normals[0], normals[1]) * if reversed { -1.0 } else { 1.0 } < -0.95
}

/// (1 − ξ)s on both panels, ξ, and the weight with the Jacobian.
struct ConeNode {
    base: [[f64; 2]; 2],
    radial: f64,
    weight: f64,
}

fn cone_rule<K: Kernel>(test: Element, trial: Element, contact: &Contact, tolerance: f64) -> Vec<ConeNode> {
    let shared = &contact.corners;
    let k = shared.len() - 1;
    let m = 2 * test.panel.dimension - k - 1;
    // On flat panels the integrand is a polynomial in s and ξ.
    let curved = test.panel.curved || trial.panel.curved;
    let extra = if curved || contact.gap > 0.0 { (-tolerance.ln() / 6.0).ceil() as usize } else { 0 };
    let count = |more: usize| (test.basis.degree + trial.basis.degree + more) / 2 + 1 + extra;
    let graded =
        |innermost: f64| rules::graded_gauss(count(1).max((-tolerance.ln() / 2.0) as usize), innermost);
    let radial = match contact.gap {
        0.0 if K::LOGARITHMIC => graded(tolerance.max(1e-11)),
        0.0 => gauss(count(2)).to_vec(),
        gap => graded(gap),
    };
    let along =
        |direction: usize| if direction < k { gauss(count(k - 1 - direction)) } else { &[(0.0, 1.0)] };
    let mut nodes = Vec::new();
    for &(a, first) in along(0) {
        for &(b, second) in along(1) {
            let barycentric = [1.0 - a, a * (1.0 - b), a * b];
            let on_shared = first * second * if k == 2 { a } else { 1.0 };
            let coordinate = |side: usize, axis: usize| -> f64 {
                shared
                    .iter()
                    .zip(barycentric)
                    .map(|(pair, share)| share * REFERENCE_CORNERS[pair[side]][axis])
                    .sum()
            };
            nodes.extend(radial.iter().map(|&(xi, weight)| ConeNode {
                base: [0, 1].map(|side| [0, 1].map(|axis| (1.0 - xi) * coordinate(side, axis))),
                radial: xi,
                weight: weight * on_shared * (1.0 - xi).powi(k as i32) * xi.powi(m as i32),
            }));
        }
    }
    nodes
}

/// p, q and the weight of each point of the product rules.
#[inline(always)]
fn face_points(pairs: &[CellPair]) -> Vec<[f64; 5]> {
    let mut points = Vec::with_capacity(
        pairs.iter().map(|pair| pair.points.as_flattened().iter().product::<usize>()).sum(),
    );
    let mut nodes = [Vec::new(), Vec::new()];
    for pair in pairs {
        for (side, own) in nodes.iter_mut().enumerate() {
            own.clear();
            for &node in rules::square(pair.points[side]) {
                let [u, v, weight] = pair.cells[side].map(node);
                own.extend((0..WIDTH).map(|lane| [u.0[lane], v.0[lane], weight.0[lane]]));
            }
            own.truncate(pair.points[side].iter().product());
        }
        for p in &nodes[0] {
            points.extend(nodes[1].iter().map(|q| [p[0], p[1], q[0], q[1], p[2] * q[2]]));
        }
    }
    points
}

/// None at a cusp, or if it would take more than `budget` kernel evaluations.
pub fn moments<K: Kernel>(
    test: Element,
    trial: Element,
    contact: &Contact,
    orders: &Orders,
    budget: usize,
) -> Option<Moments> {
    if contact.gap == 0.0
        && contact.corners.len() <= test.panel.dimension
        && contact.corners.iter().any(|&pair| is_cusp(test, trial, pair))
    {
        return None;
    }
    let (shared, cone) = (&contact.corners, cone_rule::<K>(test, trial, contact, orders.tolerance));
    let mut subdivision = Subdivision::new(orders, [test, trial], budget / cone.len().min(4));
    for subset in 0..1usize << shared.len() {
        let [first, second] = [0, 1].map(|side| {
            let dropped = |corner| {
                shared.iter().enumerate().any(|(i, pair)| pair[side] == corner && (subset >> i) & 1 != side)
            };
            (0..=test.panel.dimension).filter(|&corner| !dropped(corner)).collect::<Vec<_>>()
        });
        if !first.is_empty() && !second.is_empty() {
            subdivision.cover(Cell::covering(test.panel, &first), Cell::covering(trial.panel, &second))?;
        }
    }
    let mut sums: Moments<Lanes> = Default::default();
    vectorised(
        #[inline(always)]
        || {
            for [pu, pv, qu, qv, weight] in face_points(&subdivision.pairs).chunks(WIDTH).map(rules::packed) {
                for node in &cone {
                    let (xi, [from, to]) = (splat(node.radial), node.base);
                    let (xu, xv) = (pu.mul_add(xi, splat(from[0])), pv.mul_add(xi, splat(from[1])));
                    let (yu, yv) = (qu.mul_add(xi, splat(to[0])), qv.mul_add(xi, splat(to[1])));
                    let x = test.panel.sample(test.basis, xu, xv, weight);
                    let y = trial.panel.sample(trial.basis, yu, yv, splat(node.weight));
                    let value = K::weighted(difference3(x.position, y.position), &y)[0] * x.weight;
                    let (rows, columns) = (test.basis.values(xu, xv), trial.basis.values(yu, yv));
                    for a in 0..test.basis.count() {
                        let tested = value * rows[a];
                        for b in 0..trial.basis.count() {
                            sums[a][b] = tested.mul_add(columns[b], sums[a][b]);
                        }
                    }
                }
            }
        },
    );
    Some(sums.map(|row| row.map(Lanes::sum)))
}
