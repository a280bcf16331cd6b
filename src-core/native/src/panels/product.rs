//! The sum of a kernel over all pairs of two sets of quadrature points, against the functions at each.

use super::kernel::{Components, Kernel, MAX_COMPONENTS};
use super::lanes::{Lanes, WIDTH, ZERO, difference3, in_memory, splat, splat3};
use super::panel::{Element, Moments, Sample};
use std::slice::ChunksExact;

/// Points in lanes, and the Lagrange functions at each.
#[derive(Default)]
pub struct Points {
    pub samples: Vec<Sample>,
    pub shapes: Vec<Lanes>,
}

impl Points {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.samples.clear();
        self.shapes.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, Element { panel, basis, .. }: Element, [u, v, weight]: [Lanes; 3]) {
        self.samples.push(panel.sample(basis, u, v, weight));
        let start = self.shapes.len();
        self.shapes.resize(start + basis.count(), ZERO);
        basis.values(u, v, &mut self.shapes[start..]);
    }

    /// The first `count` points of `packed`, each in all lanes.
    #[inline(always)]
    pub fn spread(&mut self, packed: &Points, count: usize) {
        self.clear();
        let functions = packed.shapes.len() / packed.samples.len();
        for point in 0..count {
            let (chunk, lane) = (point / WIDTH, point % WIDTH);
            let Sample { position: [x, y, z], normal: [a, b, c], weight } = &packed.samples[chunk];
            self.samples.push(Sample {
                position: splat3([x.0[lane], y.0[lane], z.0[lane]]),
                normal: splat3([a.0[lane], b.0[lane], c.0[lane]]),
                weight: splat(weight.0[lane]),
            });
            for shape in &packed.shapes[chunk * functions..][..functions] {
                self.shapes.push(splat(shape.0[lane]));
            }
        }
    }
}

/// Of values by point and then component, against function b. A tensor has enough of them to hide each sum's latency.
#[inline(always)]
fn by_component<K: Kernel>(values: &[Lanes], shapes: ChunksExact<Lanes>, b: usize) -> Components {
    let mut totals = [ZERO; MAX_COMPONENTS];
    for (own, at) in values.chunks_exact(K::COMPONENTS).zip(shapes) {
        for component in 0..K::COMPONENTS {
            totals[component] = own[component].mul_add(at[b], totals[component]);
        }
    }
    let mut kept = totals;
    in_memory(&mut kept);
    kept
}

/// Sums for each pair of functions, and room to work in. Each thread keeps one.
#[derive(Default)]
pub struct ProductSums {
    shape: [usize; 2],
    sums: Vec<Lanes>,
    values: Vec<Lanes>,
}

impl ProductSums {
    #[inline(always)]
    pub fn start<K: Kernel>(&mut self, test: Element, trial: Element) {
        self.shape = [test.basis.count(), trial.basis.count()];
        self.sums.clear();
        self.sums.resize(self.shape[0] * K::COMPONENTS * self.shape[1], ZERO);
    }

    /// The side with more points is summed first, which leaves fewer outer products.
    #[inline(always)]
    pub fn add<K: Kernel>(&mut self, kernel: K, targets: &Points, sources: &Points) {
        let Self { shape: [rows, columns], sums, values } = self;
        let by_target = targets.samples.len() <= sources.samples.len();
        let (outer, inner) = if by_target { (targets, sources) } else { (sources, targets) };
        let (width, length) = (K::COMPONENTS * *columns, inner.samples.len());
        let (own, others, strides) =
            if by_target { (*rows, *columns, [width, 1]) } else { (*columns, *rows, [1, width]) };
        values.resize(K::COMPONENTS * length, ZERO);
        for (point, shapes) in outer.samples.iter().zip(outer.shapes.chunks_exact(own)) {
            for (k, other) in inner.samples.iter().enumerate() {
                let (x, y) = if by_target { (point, other) } else { (other, point) };
                let value = kernel.weighted(difference3(x.position, y.position), y);
                for (component, &own) in value[..K::COMPONENTS].iter().enumerate() {
                    let place =
                        if K::IS_TENSOR { k * K::COMPONENTS + component } else { component * length + k };
                    values[place] = own * x.weight;
                }
            }
            if K::IS_TENSOR {
                for b in 0..others {
                    let totals = by_component::<K>(values, inner.shapes.chunks_exact(others), b);
                    for (a, shape) in shapes.iter().enumerate() {
                        let first = a * strides[0] + b * strides[1];
                        for (component, total) in totals[..K::COMPONENTS].iter().enumerate() {
                            let sum = &mut sums[first + component * *columns];
                            *sum = total.mul_add(*shape, *sum);
                        }
                    }
                }
                continue;
            }
            for component in 0..K::COMPONENTS {
                let (values, sums) =
                    (&values[component * length..][..length], &mut sums[component * *columns..]);
                let mut b = 0;
                while b < others {
                    // Three sums at a time hide the latency of each.
                    let count = if b + 3 <= others { 3 } else { 1 };
                    let mut totals = [ZERO; 3];
                    for (value, at) in values.iter().zip(inner.shapes.chunks_exact(others)) {
                        totals[0] = value.mul_add(at[b], totals[0]);
                        if count == 3 {
                            totals[1] = value.mul_add(at[b + 1], totals[1]);
                            totals[2] = value.mul_add(at[b + 2], totals[2]);
                        }
                    }
                    for total in &totals[..count] {
                        for (a, shape) in shapes.iter().enumerate() {
                            let sum = &mut sums[a * strides[0] + b * strides[1]];
                            *sum = total.mul_add(*shape, *sum);
                        }
                        b += 1;
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn finish(&self) -> Moments {
        let mut moments = Vec::with_capacity(self.sums.len());
        for sum in &self.sums {
            moments.push(sum.sum());
        }
        moments
    }
}

#[derive(Default)]
pub struct Scratch {
    pub targets: Points,
    pub sources: Points,
    pub packed: Points,
    pub sums: ProductSums,
}

pub fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    thread_local!(static SCRATCH: std::cell::RefCell<Scratch> = Default::default());
    SCRATCH.with_borrow_mut(work)
}
