//! Segments and triangles, flat or curved.

use super::basis::Basis;
use super::lanes::{Lanes, Lanes3, ZERO, dot3, splat, splat3};
use super::quartic::Quartic;
use super::vector::{Vector, cross, distance, dot, midpoint, norm, step, sub, unit};

/// The corners of the reference triangle; the first two are the reference segment's.
pub const REFERENCE_CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];

/// Integrals of the kernel, by test function, then component, then trial function.
pub type Moments = Vec<f64>;

/// With the test and trial functions exchanged.
pub fn transposed(moments: &[f64], rows: usize, columns: usize) -> Moments {
    let width = moments.len() / rows;
    let places = (0..columns).flat_map(|b| (b..width).step_by(columns));
    places.flat_map(|place| moments[place..].iter().step_by(width).copied()).collect()
}

pub struct Panel {
    pub dimension: usize,
    pub corners: [Vector; 3],
    /// x(u, v) in the monomials 1, u, v, u², uv, v². A segment has v = 0 and ∂x/∂v = e_z, so that
    /// ∂x/∂u × ∂x/∂v is the normal in both cases.
    monomials: [Vector; 6],
    quartic: Option<Box<Quartic>>,
    pub curved: bool,
    pub center: Vector,
    pub radius: f64,
    /// A segment's length, or a triangle's least height.
    pub width: f64,
    /// The surface element, if it is flat.
    jacobian: f64,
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
    /// From the nodes of a map of degree 2 or 4.
    pub fn new(map: Basis, coordinates: &[f64]) -> Self {
        let (nodes, dimension) = (coordinates.as_chunks::<3>().0, map.dimension);
        let middle = |edge: usize| dimension + 1 + edge * (map.degree - 1) + map.degree / 2 - 1;
        // Along an edge, x = (1 − t)a + tb + (t² − t)·bend.
        let bend = |a: usize, b: usize, middle: usize| {
            step([0.0; 3], 4.0, sub(midpoint(nodes[a], nodes[b]), nodes[middle]))
        };
        let (uu, vv, across) = match dimension {
            1 => (bend(0, 1, middle(0)), [0.0; 3], bend(0, 1, middle(0))),
            _ => (bend(0, 1, middle(0)), bend(2, 0, middle(2)), bend(1, 2, middle(1))),
        };
        let along_v = if dimension == 1 { [0.0, 0.0, 1.0] } else { sub(sub(nodes[2], nodes[0]), vv) };
        let uv = sub(step(uu, 1.0, vv), across);
        let monomials = [nodes[0], sub(sub(nodes[1], nodes[0]), uu), along_v, uu, uv, vv];
        let center = nodes.iter().fold([0.0; 3], |sum, &node| step(sum, 1.0 / nodes.len() as f64, node));
        let radius = nodes.iter().map(|&node| distance(node, center)).fold(0.0, f64::max);
        let round_off = 1e-12 * radius + 1e-14 * norm(center);
        let [a, b, c] = [nodes[0], nodes[1], nodes[dimension]];
        let longest = distance(a, b).max(distance(b, c)).max(distance(c, a));
        let mut panel = Self {
            dimension,
            corners: [a, b, c],
            monomials,
            quartic: None,
            curved: norm(uu) + norm(uv) + norm(vv) > round_off,
            center,
            radius,
            width: if dimension == 1 { longest } else { norm(cross(sub(b, a), sub(c, a))) / longest },
            jacobian: norm(cross(monomials[1], monomials[2])),
        };
        if map.degree == 4 && panel.curved {
            let offsets: Vec<_> =
                nodes.iter().enumerate().map(|(k, &node)| sub(node, panel.at(map.node(k)))).collect();
            panel.quartic =
                Some(Box::new(Quartic::new(dimension, &offsets))).filter(|rest| rest.size > round_off);
        }
        panel
    }

    #[inline(always)]
    pub fn at(&self, [u, v]: [f64; 2]) -> Vector {
        let c = &self.monomials;
        let linear = step(step(c[0], u, c[1]), v, c[2]);
        if !self.curved {
            return linear;
        }
        let quadratic = step(linear, 1.0, self.quadratic_part([u, v]));
        self.quartic.as_ref().map_or(quadratic, |rest| step(quadratic, 1.0, rest.at([u, v])))
    }

    #[inline(always)]
    fn quadratic_part(&self, [u, v]: [f64; 2]) -> Vector {
        let c = &self.monomials;
        step(step(step([0.0; 3], u * u, c[3]), u * v, c[4]), v * v, c[5])
    }

    /// How far a chord of this reference extent may be from its arc.
    pub fn sagitta(&self, [u, v]: [f64; 2]) -> f64 {
        let rest = self.quartic.as_ref().map_or(0.0, |rest| 8.0 * rest.size * (u * u + v * v));
        0.25 * norm(self.quadratic_part([u, v])) + rest
    }

    /// Of the edge that bends most.
    pub fn greatest_sagitta(&self) -> f64 {
        self.sagitta([1.0, 0.0]).max(self.sagitta([0.0, 1.0])).max(self.sagitta([1.0, -1.0]))
    }

    /// ∂x/∂u × ∂x/∂v of a flat panel.
    pub fn flat_normal(&self) -> Vector {
        cross(self.monomials[1], self.monomials[2])
    }

    /// Of the quadratic part.
    pub fn normal_at(&self, [u, v]: [f64; 2]) -> Vector {
        let c = &self.monomials;
        cross(step(step(c[1], 2.0 * u, c[3]), v, c[4]), step(step(c[2], u, c[4]), 2.0 * v, c[5]))
    }

    /// Whether it bends out of the plane of its corners.
    pub fn is_arched(&self) -> bool {
        let normal = unit(self.normal_at([1.0 / 3.0; 2]));
        self.curved
            && self.monomials[3..]
                .iter()
                .any(|&bend| self.dimension == 1 || dot(bend, normal).abs() > 1e-9 * self.radius)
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
        if !self.curved {
            for k in 0..3 {
                position[k] = u.mul_add(splat(c[1][k]), v.mul_add(splat(c[2][k]), splat(c[0][k])));
            }
            let [x, y, z] = splat3(cross(c[1], c[2]));
            let measure = if basis.reference_measure { weight } else { weight * self.jacobian };
            return Sample { position, normal: [x * weight, y * weight, z * weight], weight: measure };
        }
        for k in 0..3 {
            let with_u = u.mul_add(splat(c[3][k]), v.mul_add(splat(c[4][k]), splat(c[1][k])));
            let with_v = v.mul_add(splat(c[5][k]), splat(c[2][k]));
            position[k] = u.mul_add(with_u, v.mul_add(with_v, splat(c[0][k])));
            du[k] = u.mul_add(splat(c[3][k]), with_u);
            dv[k] = v.mul_add(splat(c[5][k]), u.mul_add(splat(c[4][k]), with_v));
        }
        if let Some(rest) = &self.quartic {
            rest.add_to(u, v, [&mut position, &mut du, &mut dv]);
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

/// A panel with its functions.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub panel: &'a Panel,
    pub basis: Basis,
    /// Whether it is a mirror image, whose normal is reversed.
    pub mirrored: bool,
}
