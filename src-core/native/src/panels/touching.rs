//! Panels that share corners, after Sauter and Schwab (2011), in one formula for every kind of contact.
//!
//! Let S be the shared simplex, of dimension k. T × T′ is the union, over the subsets A of S's corners, of the cones
//!     (x, y) = (1 − ξ)(s, s) + ξ(p, q),   s ∈ S,   p ∈ T without A,   q ∈ T′ without the rest of S,
//! with Jacobian (1 − ξ)ᵏ ξᵐ, m = 2 dim T − k − 1, which cancels the singularity. The faces of p and q never meet.
//! Unlike the original's fixed rule, they are subdivided where they come close, as on slivers and in thin wedges.

use super::cell::{Cell, CellPair, Orders, Subdivision};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, splat, vectorised};
use super::near::over_pairs;
use super::panel::{Element, Moments, Panel, REFERENCE_CORNERS, transposed};
use super::product::{Scratch, with_scratch};
use super::rules::{self, gauss};
use super::vector::{Vector, cross, distance, dot, midpoint, norm, sub, unit};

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
        let widest = 0.15 * first.width.min(second.width);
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
    // Curved panels that lie in one plane, as a disc and its image may, have no gap to close.
    (test.panel.is_arched() || trial.panel.is_arched())
        && dot(normals[0], normals[1]) * if reversed { -1.0 } else { 1.0 } < -0.95
}

/// Whether two panels leave a shared corner in some of the same directions. Neighbours on opposite sides of a screen
/// have opposite normals, but do not.
fn overlap(first: &Panel, second: &Panel, [a, b]: [usize; 2]) -> bool {
    let edges = |panel: &Panel, corner: usize| {
        [1, 2].map(|turn| {
            let (from, to) = (REFERENCE_CORNERS[corner], REFERENCE_CORNERS[(corner + turn) % 3]);
            unit(sub(panel.at([0, 1].map(|k| from[k] + 0.01 * (to[k] - from[k]))), panel.at(from)))
        })
    };
    let enters = |[p, q]: [Vector; 2], [left, right]: [Vector; 2]| {
        let normal = unit(cross(left, right));
        [p, q, midpoint(p, q)]
            .into_iter()
            .any(|ray| dot(cross(left, ray), normal).min(dot(cross(ray, right), normal)) > 0.02)
    };
    first.dimension == 1
        || enters(edges(first, a), edges(second, b))
        || enters(edges(second, b), edges(first, a))
}

/// (1 − ξ)s on both panels, ξ, and the weight with the Jacobian.
type ConeNode = [f64; 6];

/// Gauss points beyond those that polynomials need. The less the panels bend, the more digits each gains.
fn extra_points(panels: [&Panel; 2], contact: &Contact, tolerance: f64) -> usize {
    let bend = |size: &dyn Fn(&Panel) -> f64| {
        let of = |panel: &Panel| if panel.curved { panel.greatest_sagitta() / size(panel) } else { 0.0 };
        of(panels[0]).max(of(panels[1]))
    };
    let gain = match bend(&|panel| panel.width) {
        _ if contact.gap > 0.0 => return (-tolerance.ln() / 6.0).ceil() as usize,
        0.0 => return 0,
        across => (-across.ln()).max(2.6).min(-bend(&|panel| 2.0 * panel.radius).min(0.15).ln()),
    };
    (-tolerance.ln() / (2.0 * gain) - 0.3).ceil() as usize
}

fn cone_rule<K: Kernel>(
    kernel: K,
    test: Element,
    trial: Element,
    contact: &Contact,
    tolerance: f64,
) -> Vec<ConeNode> {
    let shared = &contact.corners;
    let k = shared.len() - 1;
    let m = 2 * test.panel.dimension - k - 1;
    // On flat panels the integrand is a polynomial in s and ξ.
    let extra = extra_points([test.panel, trial.panel], contact, tolerance);
    let count = |more: usize| (test.basis.spent() + trial.basis.spent() + more) / 2 + 1 + extra;
    // A wave's phase grows along ξ, to its change across both panels, or across one where they share an edge.
    let span = (test.panel.radius + trial.panel.radius) * if k == 0 { 2.0 } else { 1.3 };
    let (wavenumber, phase) = (kernel.wavenumber(), kernel.wavenumber().size() * span);
    // The points that are added for bending follow the wave too.
    let for_wave = wavenumber.terms(0.5 * span, 0.0, tolerance).saturating_sub(1 + 2 * extra);
    let graded = |innermost: f64| {
        let points = count(1 + for_wave).max((-tolerance.ln() / 2.0) as usize);
        rules::graded_gauss(points, innermost.min(4.0 / phase))
    };
    let radial = match contact.gap {
        0.0 if K::LOGARITHMIC => graded(tolerance.max(1e-11)),
        0.0 if count(2 + for_wave) > rules::MAX_POINTS && phase > 8.0 => graded(1.0),
        // A ninth point would take a second set of lanes, and double the cost of a shared corner.
        0.0 if K::IS_WAVE && k == 0 && count(2 + for_wave) == WIDTH + 1 => gauss(WIDTH).to_vec(),
        0.0 => gauss(count(2 + for_wave)).to_vec(),
        gap => graded(gap),
    };
    // Near the axis a ring's kernel varies along the panel too, as the logarithm of its radius.
    let is_near_axis = K::REVOLVED && test.panel.center[0] < 4.0 * test.panel.radius;
    let halves = if is_near_axis { graded(tolerance.sqrt()) } else { Vec::new() };
    let from_both_ends: Vec<_> = halves
        .iter()
        .flat_map(|&(s, weight)| [(0.5 * s, 0.5 * weight), (1.0 - 0.5 * s, 0.5 * weight)])
        .collect();
    let along = |direction: usize| match direction < k {
        true if is_near_axis => &from_both_ends[..],
        true => gauss(count(k - 1 - direction) + if K::REVOLVED { 3 + for_wave / 2 } else { 0 }),
        false => &[(0.0, 1.0)],
    };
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
            let [a, b, c, d] = [coordinate(0, 0), coordinate(0, 1), coordinate(1, 0), coordinate(1, 1)];
            nodes.extend(radial.iter().map(|&(xi, weight)| {
                let rest = 1.0 - xi;
                [
                    rest * a,
                    rest * b,
                    rest * c,
                    rest * d,
                    xi,
                    weight * on_shared * rest.powi(k as i32) * xi.powi(m as i32),
                ]
            }));
        }
    }
    nodes
}

/// Each lane takes one node of the cone, and all of them the same p and q.
fn over_cones<K: Kernel>(
    kernel: K,
    elements: [Element; 2],
    pairs: &[CellPair],
    cone: &[ConeNode],
) -> Moments {
    let cone: Vec<[Lanes; 6]> = cone.chunks(WIDTH).map(rules::packed).collect();
    let mut on_faces: [Vec<[Lanes; 3]>; 2] = Default::default();
    with_scratch(|Scratch { targets, sources, sums, .. }| {
        vectorised(
            #[inline(always)]
            || {
                sums.start::<K>(elements[0], elements[1]);
                for CellPair { cells, points } in pairs {
                    for (side, nodes) in on_faces.iter_mut().enumerate() {
                        nodes.clear();
                        for &node in rules::square(points[side]) {
                            nodes.push(cells[side].map(node));
                        }
                    }
                    for node in &cone {
                        for (side, own) in [(0, &mut *targets), (1, &mut *sources)] {
                            let factor = if side == 0 { node[5] } else { splat(1.0) };
                            own.clear();
                            for k in 0..points[side][0] * points[side][1] {
                                let ([u, v, weight], lane) = (&on_faces[side][k / WIDTH], k % WIDTH);
                                let u = node[4].mul_add(splat(u.0[lane]), node[2 * side]);
                                let v = node[4].mul_add(splat(v.0[lane]), node[2 * side + 1]);
                                own.push(elements[side], [u, v, factor * weight.0[lane]]);
                            }
                        }
                        sums.add(kernel, targets, sources);
                    }
                }
                sums.finish()
            },
        )
    })
}

/// On flat panels x − y = ξ(p − q), so a homogeneous kernel is needed on the faces alone. A function at (1 − ξ)s + ξp
/// is a polynomial in p, whose coefficients are its values with p at the nodes.
fn from_faces(on_faces: &[f64], [test, trial]: [Element; 2], cone: &[ConeNode], homogeneity: i32) -> Moments {
    let (width, columns) = (on_faces.len() / test.basis.count(), trial.basis.count());
    let (mut moments, mut half) = (vec![0.0; on_faces.len()], vec![0.0; on_faces.len()]);
    for node in cone {
        let shapes = |side: usize, Element { basis, .. }: Element, index: usize| {
            let [u, v] = basis.node(index);
            basis.values_at([node[2 * side] + node[4] * u, node[2 * side + 1] + node[4] * v])
        };
        half.fill(0.0);
        for j in 0..columns {
            let values = shapes(1, trial, j);
            for (row, own) in half.chunks_exact_mut(columns).zip(on_faces.chunks_exact(columns)) {
                row.iter_mut().zip(values).for_each(|(sum, value)| *sum += own[j] * value);
            }
        }
        let weight = node[5] / node[4].powi(homogeneity);
        for (i, own) in half.chunks_exact(width).enumerate() {
            for (row, value) in moments.chunks_exact_mut(width).zip(shapes(0, test, i)) {
                row.iter_mut().zip(own).for_each(|(sum, term)| *sum += weight * value * term);
            }
        }
    }
    moments
}

/// None at a cusp, or if it would take more than `budget` kernel evaluations.
pub fn moments<K: Kernel>(
    kernel: K,
    test: Element,
    trial: Element,
    contact: &Contact,
    orders: &Orders,
    budget: usize,
) -> Option<Moments> {
    if contact.gap == 0.0
        && contact.corners.len() <= test.panel.dimension
        && contact.corners.iter().any(|&pair| {
            is_cusp(test, trial, pair) && (!K::IS_WAVE || overlap(test.panel, trial.panel, pair))
        })
    {
        return None;
    }
    let (shared, cone) = (&contact.corners, cone_rule(kernel, test, trial, contact, orders.tolerance));
    let homogeneity =
        K::HOMOGENEITY.filter(|_| contact.gap == 0.0 && !test.panel.curved && !trial.panel.curved);
    let repeats = if homogeneity.is_some() { 1 } else { cone.len().min(4) };
    let mut subdivision = Subdivision::new(orders, [test, trial], budget / repeats);
    // On a panel with itself, each subset mirrors its complement.
    let halved = K::SYMMETRIC && std::ptr::eq(test.panel, trial.panel);
    for subset in 0..1usize << (shared.len() - usize::from(halved)) {
        let face = |side: usize| {
            let dropped = |corner| {
                shared.iter().enumerate().any(|(i, pair)| pair[side] == corner && (subset >> i) & 1 != side)
            };
            let (mut corners, mut count) = ([0; 3], 0);
            for corner in (0..=test.panel.dimension).filter(|&corner| !dropped(corner)) {
                corners[count] = corner;
                count += 1;
            }
            (corners, count)
        };
        if let ((first, a @ 1..), (second, b @ 1..)) = (face(0), face(1)) {
            subdivision
                .cover(Cell::covering(test.panel, &first[..a]), Cell::covering(trial.panel, &second[..b]))?;
        }
    }
    let mut moments = match homogeneity {
        Some(power) => {
            from_faces(&over_pairs(kernel, test, trial, &subdivision.pairs), [test, trial], &cone, power)
        }
        None => over_cones(kernel, [test, trial], &subdivision.pairs, &cone),
    };
    if halved {
        let other_half = transposed(&moments, test.basis.count(), trial.basis.count());
        moments.iter_mut().zip(other_half).for_each(|(sum, term)| *sum += term);
    }
    Some(moments)
}
