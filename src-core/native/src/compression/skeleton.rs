//! A few of a cluster's points that stand for all of them in its far field (Martinsson and Rokhlin 2005).
//!
//! They are chosen against proxy points around the cluster, and never against a block of the matrix. So no block can
//! mislead the choice, as the zero blocks of coplanar double layers mislead cross approximation.

use super::tree::Extent;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, Lanes3, WIDTH, ZERO, difference3, in_memory, splat, splat3, vectorised};
use crate::panels::panel::Sample;
use crate::panels::vector::Vector;
use std::f64::consts::PI;

/// A source or target of unit weight.
#[derive(Clone, Copy)]
pub struct Point {
    pub position: Vector,
    pub normal: Vector,
}

#[derive(Default)]
pub struct Skeleton {
    pub rank: usize,
    /// Spare lanes have no weight.
    pub samples: Vec<Sample>,
}

impl Skeleton {
    fn new(points: &[Point]) -> Self {
        let sample = |chunk: &[Point]| {
            let gather = |value: &dyn Fn(&Point) -> f64, spare: f64| {
                Lanes(std::array::from_fn(|lane| chunk.get(lane).map_or(spare, value)))
            };
            Sample {
                position: [0, 1, 2].map(|k| gather(&|point| point.position[k], chunk[0].position[k])),
                normal: [0, 1, 2].map(|k| gather(&|point| point.normal[k], 0.0)),
                weight: gather(&|_| 1.0, 0.0),
            }
        };
        Self { rank: points.len(), samples: points.chunks(WIDTH).map(sample).collect() }
    }

    #[inline(always)]
    pub fn point(&self, index: usize) -> Point {
        let (Sample { position: [x, y, z], normal: [a, b, c], .. }, lane) =
            (&self.samples[index / WIDTH], index % WIDTH);
        Point { position: [x.0[lane], y.0[lane], z.0[lane]], normal: [a.0[lane], b.0[lane], c.0[lane]] }
    }

    /// The length of a row of weights.
    pub fn stride(&self) -> usize {
        self.samples.len() * WIDTH
    }
}

/// On a spiral over the sphere, or on the circle. Every other one is farther out: no wave then vanishes on them all.
fn proxies(dimension: usize, chunks: usize, Extent { center, clearance, .. }: &Extent) -> Vec<Lanes3> {
    let point = |k: usize| {
        let height = if dimension == 3 { 1.0 - (2 * k + 1) as f64 / (chunks * WIDTH) as f64 } else { 0.0 };
        let (sin, cos) = (k as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
        let (ring, radius) = ((1.0 - height * height).sqrt(), clearance * [0.97, 1.03][k % 2]);
        [center[0] + radius * ring * cos, center[1] + radius * ring * sin, center[2] + radius * height]
    };
    let chunk = |index: usize| {
        let points: [Vector; WIDTH] = std::array::from_fn(|lane| point(index * WIDTH + lane));
        [0, 1, 2].map(|axis| Lanes(points.map(|point| point[axis])))
    };
    (0..chunks).map(chunk).collect()
}

/// Each point's field at the proxies.
fn fields<K: Kernel>(kernel: K, points: &[Point], proxies: &[Lanes3]) -> Vec<Lanes> {
    let mut rows = Vec::with_capacity(points.len() * proxies.len() * K::COMPONENTS);
    vectorised(
        #[inline(always)]
        || {
            for point in points {
                let source = Sample {
                    position: splat3(point.position),
                    normal: splat3(point.normal),
                    weight: splat(1.0),
                };
                for &proxy in proxies {
                    let values = kernel.weighted(difference3(proxy, source.position), &source);
                    for &value in &values[..K::COMPONENTS] {
                        rows.push(value);
                    }
                }
            }
        },
    );
    rows
}

#[inline(always)]
fn dot(a: &[Lanes], b: &[Lanes]) -> f64 {
    let (mut even, mut odd) = (ZERO, ZERO);
    for (a, b) in a.as_chunks::<2>().0.iter().zip(b.as_chunks::<2>().0) {
        (even, odd) = (a[0].mul_add(b[0], even), a[1].mul_add(b[1], odd));
    }
    let mut both = even + odd;
    in_memory(&mut both);
    both.sum()
}

/// Gram-Schmidt with pivoting on rows of even length, until what is left of each is under `tolerance` times the longest.
/// Returns the pivots, and for each the multiple of its remainder that every row holds.
fn pivoted(rows: &mut [Lanes], length: usize, tolerance: f64) -> (Vec<usize>, Vec<Vec<f64>>) {
    let (mut pivots, mut multiples) = (Vec::new(), Vec::new());
    vectorised(
        #[inline(always)]
        || {
            let mut squares = Vec::with_capacity(rows.len() / length);
            for row in rows.chunks_exact(length) {
                squares.push(dot(row, row));
            }
            let longest = |squares: &[f64]| {
                (0..squares.len()).fold(0, |best, k| if squares[k] > squares[best] { k } else { best })
            };
            let negligible = tolerance * tolerance * squares[longest(&squares)];
            loop {
                let pivot = longest(&squares);
                if squares[pivot] <= negligible || pivots.len() == length * WIDTH {
                    break;
                }
                let (direction, inverse) = (rows[pivot * length..][..length].to_vec(), 1.0 / squares[pivot]);
                let mut own = vec![0.0; squares.len()];
                (own[pivot], squares[pivot]) = (1.0, 0.0);
                for (k, row) in rows.chunks_exact(length).enumerate() {
                    if squares[k] > 0.0 {
                        own[k] = dot(row, &direction) * inverse;
                    }
                }
                for (k, row) in rows.chunks_exact_mut(length).enumerate() {
                    if squares[k] > 0.0 {
                        let (factor, mut square) = (splat(-own[k]), ZERO);
                        for (entry, along) in row.iter_mut().zip(&direction) {
                            *entry = along.mul_add(factor, *entry);
                            square = entry.mul_add(*entry, square);
                        }
                        let mut total = square;
                        in_memory(&mut total);
                        squares[k] = total.sum();
                    }
                }
                pivots.push(pivot);
                multiples.push(own);
            }
        },
    );
    (pivots, multiples)
}

/// The skeleton of these points, and for each the row of weights with which the skeleton stands for it.
pub fn skeletonise<K: Kernel>(
    kernel: K,
    points: &[Point],
    extent: &Extent,
    tolerance: f64,
) -> (Skeleton, Vec<Lanes>) {
    // The logarithm's size on a small cluster is no measure of its field, and ranks in the plane are low anyway.
    let tolerance = if K::DIMENSION == 2 { 0.01 * tolerance } else { tolerance }.max(1e-13);
    // A wave that has faded before the far field needs no skeleton.
    if points.is_empty() || kernel.wavenumber().im * (extent.clearance - extent.radius) > -tolerance.ln() {
        return Default::default();
    }
    let digits = -tolerance.log10();
    let phase = kernel.wavenumber().re.abs() * extent.radius;
    let mut chunks = match K::DIMENSION {
        2 => 0.7 * digits + 0.5 * phase,
        _ => 0.4 * digits * digits + 2.0 + 0.25 * phase * (phase + digits),
    } as usize;
    // A tensor's field is a vector, of which a proxy tells each component.
    let worth = if K::IS_TENSOR { K::DIMENSION } else { 1 };
    let (pivots, multiples) = loop {
        chunks = chunks.next_multiple_of(2);
        let mut rows = fields(kernel, points, &proxies(K::DIMENSION, chunks, extent));
        let (pivots, multiples) = pivoted(&mut rows, chunks * K::COMPONENTS, tolerance);
        // A rank that comes close to the number of proxies shows that they are too few.
        if 5 * pivots.len() <= 3 * chunks * WIDTH * worth {
            break (pivots, multiples);
        }
        chunks += chunks / 2;
    };
    let skeleton = Skeleton::new(&pivots.iter().map(|&k| points[k]).collect::<Vec<_>>());
    let length = skeleton.samples.len();
    let (mut remainders, mut weights) =
        (vec![ZERO; pivots.len() * length], vec![ZERO; points.len() * length]);
    vectorised(
        #[inline(always)]
        || {
            // Each remainder as a sum of the pivots' rows, and then each row as a sum of remainders.
            for (step, &pivot) in pivots.iter().enumerate() {
                let (before, rest) = remainders.split_at_mut(step * length);
                rest[step / WIDTH].0[step % WIDTH] = 1.0;
                for (earlier, own) in before.chunks_exact(length).zip(&multiples) {
                    add_multiple(&mut rest[..length], -own[pivot], earlier);
                }
                for (row, &multiple) in weights.chunks_exact_mut(length).zip(&multiples[step]) {
                    add_multiple(row, multiple, &rest[..step / WIDTH + 1]);
                }
            }
        },
    );
    (skeleton, weights)
}

#[inline(always)]
pub fn add_multiple(sums: &mut [Lanes], factor: f64, terms: &[Lanes]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = term.mul_add(splat(factor), *sum);
    }
}
