//! Quadratic segments and triangles, and the Lagrange functions on them.

use super::lanes::{Lanes, Lanes3, ZERO, dot3, splat};
use super::vector::{Vector, cross, distance, dot, midpoint, norm, step, sub, unit};

pub const MAX_FUNCTIONS: usize = 6;
/// The corners of the reference triangle; the first two are the reference segment's.
pub const REFERENCE_CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];

/// Integrals of the kernel against each test function (first index) and each trial function.
pub type Moments<T = f64> = [[T; MAX_FUNCTIONS]; MAX_FUNCTIONS];

#[derive(Clone, Copy)]
pub struct Panel {
    pub dimension: usize,
    pub corners: [Vector; 3],
    /// x(u, v) in the monomials 1, u, v, u², uv, v². A segment has v = 0 and ∂x/∂v = e_z, so that
    /// ∂x/∂u × ∂x/∂v is the normal in both cases.
    monomials: [Vector; 6],
    pub curved: bool,
    pub center: Vector,
    pub radius: f64,
}

/// Eight quadrature points, with the normal's length equal to the weight.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub position: Lanes3,
    pub normal: Lanes3,
    pub weight: Lanes,
}

impl Sample {
    pub fn copy_lane(&mut self, to: usize, source: &Sample, from: usize) {
        self.weight.0[to] = source.weight.0[from];
        for axis in 0..3 {
            self.position[axis].0[to] = source.position[axis].0[from];
            self.normal[axis].0[to] = source.normal[axis].0[from];
        }
    }
}

impl Panel {
    /// From the corners, then the nodes of the edges 01, 12 and 20.
    pub fn new(coordinates: &[f64]) -> Self {
        let nodes = coordinates.as_chunks::<3>().0;
        let dimension = nodes.len() / 3;
        // Along an edge, x = (1 − t)a + tb + (t² − t)·bend.
        let bend = |a: usize, b: usize, middle: usize| {
            step([0.0; 3], 4.0, sub(midpoint(nodes[a], nodes[b]), nodes[middle]))
        };
        let (uu, vv, across) = match dimension {
            1 => (bend(0, 1, 2), [0.0; 3], bend(0, 1, 2)),
            _ => (bend(0, 1, 3), bend(2, 0, 5), bend(1, 2, 4)),
        };
        let along_v = if dimension == 1 { [0.0, 0.0, 1.0] } else { sub(sub(nodes[2], nodes[0]), vv) };
        let uv = sub(step(uu, 1.0, vv), across);
        let monomials = [nodes[0], sub(sub(nodes[1], nodes[0]), uu), along_v, uu, uv, vv];
        let center = nodes.iter().fold([0.0; 3], |sum, &node| step(sum, 1.0 / nodes.len() as f64, node));
        let radius = nodes.iter().map(|&node| distance(node, center)).fold(0.0, f64::max);
        let curved = norm(uu) + norm(uv) + norm(vv) > 1e-12 * radius + 1e-14 * norm(center);
        Self { dimension, corners: [nodes[0], nodes[1], nodes[dimension]], monomials, curved, center, radius }
    }

    #[inline(always)]
    pub fn at(&self, [u, v]: [f64; 2]) -> Vector {
        let c = &self.monomials;
        step(step(step(c[0], u, c[1]), v, c[2]), 1.0, self.bend([u, v]))
    }

    /// The quadratic part of the map. A chord of this reference extent is a quarter of it away from its arc.
    #[inline(always)]
    pub fn bend(&self, [u, v]: [f64; 2]) -> Vector {
        let c = &self.monomials;
        step(step(step([0.0; 3], u * u, c[3]), u * v, c[4]), v * v, c[5])
    }

    /// ∂x/∂u × ∂x/∂v of a flat panel.
    pub fn flat_normal(&self) -> Vector {
        cross(self.monomials[1], self.monomials[2])
    }

    pub fn normal_at(&self, [u, v]: [f64; 2]) -> Vector {
        let c = &self.monomials;
        cross(step(step(c[1], 2.0 * u, c[3]), v, c[4]), step(step(c[2], u, c[4]), 2.0 * v, c[5]))
    }

    /// A segment's length, or a triangle's least height.
    pub fn width(&self) -> f64 {
        let [a, b, c] = self.corners;
        let longest = distance(a, b).max(distance(b, c)).max(distance(c, a));
        if self.dimension == 1 { longest } else { norm(cross(sub(b, a), sub(c, a))) / longest }
    }

    pub fn is_coplanar_with(&self, other: &Panel) -> bool {
        let normal = unit(self.flat_normal());
        let in_plane = |&corner: &Vector| dot(sub(corner, self.center), normal).abs() < 1e-12 * self.radius;
        !self.curved && !other.curved && other.corners.iter().all(in_plane)
    }

    #[inline(always)]
    pub fn sample(&self, basis: Basis, u: Lanes, v: Lanes, weight: Lanes) -> Sample {
        let c = &self.monomials;
        let (mut position, mut du, mut dv) = ([ZERO; 3], [ZERO; 3], [ZERO; 3]);
        for k in 0..3 {
            let with_u = u.mul_add(splat(c[3][k]), v.mul_add(splat(c[4][k]), splat(c[1][k])));
            let with_v = v.mul_add(splat(c[5][k]), splat(c[2][k]));
            position[k] = u.mul_add(with_u, v.mul_add(with_v, splat(c[0][k])));
            du[k] = u.mul_add(splat(c[3][k]), with_u);
            dv[k] = v.mul_add(splat(c[5][k]), u.mul_add(splat(c[4][k]), with_v));
        }
        let normal =
            [du[1] * dv[2] - du[2] * dv[1], du[2] * dv[0] - du[0] * dv[2], du[0] * dv[1] - du[1] * dv[0]];
        Sample {
            position,
            normal: [normal[0] * weight, normal[1] * weight, normal[2] * weight],
            weight: if basis.reference_measure { weight } else { weight * dot3(normal, normal).sqrt() },
        }
    }
}

/// The Lagrange functions of one degree, in the order of a panel's nodes.
#[derive(Clone, Copy)]
pub struct Basis {
    pub dimension: usize,
    pub degree: usize,
    /// Whether integrals are in du dv, for functions that already hold the surface element.
    pub reference_measure: bool,
}

impl Basis {
    #[inline(always)]
    pub fn count(self) -> usize {
        if self.dimension == 1 { self.degree + 1 } else { (self.degree + 1) * (self.degree + 2) / 2 }
    }

    #[inline(always)]
    pub fn values(self, u: Lanes, v: Lanes) -> [Lanes; MAX_FUNCTIONS] {
        let one = splat(1.0);
        let w = one - u - v;
        match (self.degree, self.dimension) {
            (0, _) => [one, ZERO, ZERO, ZERO, ZERO, ZERO],
            (1, _) => [w, u, v, ZERO, ZERO, ZERO],
            (_, 1) => [w * (w + w - one), u * (u + u - one), w * u * 4.0, ZERO, ZERO, ZERO],
            _ => [
                w * (w + w - one),
                u * (u + u - one),
                v * (v + v - one),
                w * u * 4.0,
                u * v * 4.0,
                v * w * 4.0,
            ],
        }
    }
}

/// A panel with its functions.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub panel: &'a Panel,
    pub basis: Basis,
    /// Whether it is a mirror image, whose normal is reversed.
    pub mirrored: bool,
}

/// Calls a function whose last parameter is a basis's count, as a constant: its sums then stay in registers.
macro_rules! with_count {
    ($basis:expr, $function:ident::<$kernel:ty>($($argument:expr),*)) => {
        match $basis.count() {
            1 => $function::<$kernel, 1>($($argument),*),
            2 => $function::<$kernel, 2>($($argument),*),
            3 => $function::<$kernel, 3>($($argument),*),
            _ => $function::<$kernel, 6>($($argument),*),
        }
    };
}
pub(super) use with_count;
