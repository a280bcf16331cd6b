//! Reflection in a plane, for the method of images.

use super::vector::{Vector, dot, step, sub};

/// Nodes this close to the plane lie in it, and are their own image: only equal corners count as touching.
const IN_PLANE: f64 = 2e-7;

pub struct Mirror {
    point: Vector,
    /// Of unit length.
    normal: Vector,
}

impl Mirror {
    pub fn new(point: &[f64], normal: &[f64]) -> Self {
        Self { point: [point[0], point[1], point[2]], normal: [normal[0], normal[1], normal[2]] }
    }

    pub fn points(&self, coordinates: &[f64]) -> Vec<f64> {
        let reflected = |&x: &Vector| {
            let height = dot(sub(x, self.point), self.normal);
            if height.abs() < IN_PLANE { x } else { step(x, -2.0 * height, self.normal) }
        };
        coordinates.as_chunks::<3>().0.iter().flat_map(reflected).collect()
    }

    /// Reflects vectors that are stored `count` at a time, by component.
    pub fn vectors(&self, components: &[f64], count: usize) -> Vec<f64> {
        let mut result = components.to_vec();
        for run in result.chunks_exact_mut(3 * count) {
            for k in 0..count {
                let vector = [run[k], run[count + k], run[2 * count + k]];
                [run[k], run[count + k], run[2 * count + k]] =
                    step(vector, -2.0 * dot(vector, self.normal), self.normal);
            }
        }
        result
    }
}
