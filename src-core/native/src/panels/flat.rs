//! Laplace's layer potentials of polynomials on a flat triangle, in closed form.
//!
//! With h the height of x over the plane, ρ the vector from its foot to y, and R² = ρ² + h², the divergence theorem
//! turns each integral into the solid angle and integrals of 1/R and R along the edges.

use super::basis::{Basis, MAX_FUNCTIONS};
use super::panel::Panel;
use super::vector::{Vector, cross, distance, dot, norm, sub, unit};
use std::f64::consts::PI;

type Planar = [f64; 2];

fn dot2(a: Planar, b: Planar) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub struct FlatTriangle {
    origin: Vector,
    axes: [Vector; 3],
    corners: [Planar; 3],
    tangents: [Planar; 3],
    /// Of the barycentric coordinates.
    gradients: [Planar; 3],
    twice_area: f64,
}

/// ∫k, ∫kρ and ∫kρρᵀ.
#[derive(Default)]
pub struct PolarMoments {
    foot: Planar,
    constant: f64,
    linear: Planar,
    quadratic: [Planar; 2],
}

#[derive(Default, Clone, Copy)]
struct EdgeView {
    tangent: Planar,
    outward: Planar,
    /// ρ · outward.
    offset: f64,
    ends: [f64; 2],
    /// ∫ 1/R and ∫ R.
    inverse: f64,
    direct: f64,
}

pub struct View {
    foot: Planar,
    height: f64,
    solid_angle: f64,
    edges: [EdgeView; 3],
}

impl FlatTriangle {
    pub fn new(panel: &Panel) -> Self {
        let origin = panel.corners[0];
        let (normal, first) = (unit(panel.flat_normal()), unit(sub(panel.corners[1], origin)));
        let axes = [first, cross(normal, first), normal];
        let corners = panel.corners.map(|corner| [0, 1].map(|k| dot(sub(corner, origin), axes[k])));
        let twice_area = norm(panel.flat_normal());
        let edge = |i: usize| [0, 1].map(|k| corners[(i + 1) % 3][k] - corners[i % 3][k]);
        let tangents =
            [0, 1, 2].map(|i| edge(i).map(|c| c / distance(panel.corners[i], panel.corners[(i + 1) % 3])));
        let gradients = [0, 1, 2].map(|i| [-edge(i + 1)[1] / twice_area, edge(i + 1)[0] / twice_area]);
        Self { origin, axes, corners, tangents, gradients, twice_area }
    }

    pub fn seen_from(&self, x: Vector) -> View {
        let [fx, fy, height] = self.axes.map(|axis| dot(sub(x, self.origin), axis));
        let rho = self.corners.map(|corner| [corner[0] - fx, corner[1] - fy]);
        let squared_height = height * height;
        let radii = rho.map(|r| (dot2(r, r) + squared_height).sqrt());
        let mut edges = [EdgeView::default(); 3];
        // The solid angle by Van Oosterom and Strackee (1983).
        let mut cosine = radii[0] * radii[1] * radii[2];
        for (i, edge) in edges.iter_mut().enumerate() {
            let (j, tangent) = ((i + 1) % 3, self.tangents[i]);
            cosine += (dot2(rho[i], rho[j]) + squared_height) * radii[(i + 2) % 3];
            let outward = [tangent[1], -tangent[0]];
            let (offset, from, to) = (dot2(rho[i], outward), dot2(rho[i], tangent), dot2(rho[j], tangent));
            let off_line = (offset * offset + squared_height).max(1e-60);
            // R + s, without cancellation where s is negative.
            let sum = |radius: f64, s: f64| if s > 0.0 { radius + s } else { off_line / (radius - s) };
            let inverse = (sum(radii[j], to) / sum(radii[i], from)).ln();
            let direct = 0.5 * (to * radii[j] - from * radii[i] + off_line * inverse);
            *edge = EdgeView { tangent, outward, offset, ends: [radii[i], radii[j]], inverse, direct };
        }
        View { foot: [fx, fy], height, solid_angle: 2.0 * (height * self.twice_area).atan2(cosine), edges }
    }

    /// ∫ k φ / 4π for each Lagrange function φ, of degree 2 at most.
    pub fn against(&self, basis: Basis, moments: &PolarMoments) -> [f64; MAX_FUNCTIONS] {
        let PolarMoments { foot, constant, linear, quadratic } = *moments;
        let g = self.gradients;
        let at_foot = [0, 1, 2].map(|i| dot2(g[i], [0, 1].map(|k| foot[k] - self.corners[(i + 1) % 3][k])));
        let first = [0, 1, 2].map(|i| at_foot[i] * constant + dot2(g[i], linear));
        let second = |i: usize, j: usize| {
            at_foot[i] * first[j]
                + at_foot[j] * dot2(g[i], linear)
                + dot2(g[i], quadratic.map(|row| dot2(row, g[j])))
        };
        let corner = |i: usize| 2.0 * second(i, i) - first[i];
        let values = match basis.degree {
            0 => [constant, 0.0, 0.0, 0.0, 0.0, 0.0],
            1 => [first[0], first[1], first[2], 0.0, 0.0, 0.0],
            _ => {
                [corner(0), corner(1), corner(2), 4.0 * second(0, 1), 4.0 * second(1, 2), 4.0 * second(2, 0)]
            }
        };
        let factor = 0.25 / PI / if basis.reference_measure { self.twice_area } else { 1.0 };
        std::array::from_fn(|k| values.get(k).map_or(0.0, |value| value * factor))
    }
}

impl View {
    fn inverse_distance(&self) -> f64 {
        self.edges.iter().map(|edge| edge.offset * edge.inverse).sum::<f64>() - self.height * self.solid_angle
    }

    /// The moments of k with kρ = ∇f, from ∫k, ∫f over the triangle, and ∫f and ∫sf along each edge.
    fn moments(&self, constant: f64, over_area: f64, along: impl Fn(&EdgeView) -> [f64; 2]) -> PolarMoments {
        let mut moments = PolarMoments { foot: self.foot, constant, ..Default::default() };
        moments.quadratic = [[-over_area, 0.0], [0.0, -over_area]];
        for edge in &self.edges {
            let [plain, weighted] = along(edge);
            for i in 0..2 {
                moments.linear[i] += edge.outward[i] * plain;
                for j in 0..2 {
                    let with_rho = edge.outward[j] * edge.offset * plain + edge.tangent[j] * weighted;
                    moments.quadratic[i][j] += edge.outward[i] * with_rho;
                }
            }
        }
        moments
    }

    /// k = 1/R, so f = R.
    pub fn single_layer(&self) -> PolarMoments {
        let constant = self.inverse_distance();
        let rim: f64 = self.edges.iter().map(|edge| edge.offset * edge.direct).sum();
        let over_area = (rim + self.height * self.height * constant) / 3.0;
        self.moments(constant, over_area, |edge| {
            [edge.direct, (edge.ends[1].powi(3) - edge.ends[0].powi(3)) / 3.0]
        })
    }

    /// k = h/R³, so f = −h/R.
    pub fn double_layer(&self) -> PolarMoments {
        let h = self.height;
        let along = |edge: &EdgeView| [-h * edge.inverse, -h * (edge.ends[1] - edge.ends[0])];
        self.moments(self.solid_angle, -h * self.inverse_distance(), along)
    }
}
