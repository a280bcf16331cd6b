//! Products with an H² matrix. Near leaves have tiles of exact entries; far clusters meet through the kernel between
//! their skeletons, which is quicker to evaluate again than to read from memory.

use super::bases::Leaves;
use super::block::{Block, Bundle, Product, multiply};
use super::layout::FarField;
use super::skeleton::Skeleton;
use crate::panels::lanes::Lanes;
use rayon::prelude::*;
use std::sync::{Arc, Mutex};

type Tabulate = dyn Fn(&Skeleton, &Skeleton, &mut Vec<Lanes>) + Send + Sync;
type Act = dyn Fn([&Skeleton; 2], f64, &[Lanes], &mut [Lanes]) + Send + Sync;

/// The kernel between a skeleton of targets and one of sources.
pub enum Coupling {
    /// Replaces the values by it.
    Scalar(Box<Tabulate>),
    /// Adds a multiple of its product with the strengths in all channels. It is its own transpose.
    Tensor(Box<Act>),
}

pub struct Matrix {
    /// Test, then trial.
    pub leaves: [Arc<Leaves>; 2],
    /// Summed over the images, in the order of their pairs.
    pub tiles: Vec<([usize; 2], Block)>,
    pub far: Vec<(FarField, Coupling)>,
    /// Whether it stands for itself plus its transpose.
    pub symmetric: bool,
}

/// The vectors that go in and come out on one side, by cluster.
struct Flow<'a> {
    inputs: &'a [Bundle],
    count: usize,
    outputs: &'a [Mutex<Bundle>],
}

/// Applies a block between two clusters, of these sizes, both ways. `flows[0]` goes from the trial side to the test side.
/// The block takes `run` vectors at a time.
fn exchange(
    [t, s]: [usize; 2],
    (sizes, run): ([usize; 2], usize),
    flows: &[Flow; 2],
    sums: &mut [Bundle; 2],
    apply: impl Fn(Product, Product),
) {
    let ([forward, backward], [to_test, to_trial]) = (flows, &mut *sums);
    to_test.reset(sizes[0], forward.count);
    to_trial.reset(sizes[1], backward.count);
    for k in (0..forward.count.max(backward.count)).step_by(run) {
        apply(
            (k < forward.count).then(|| (forward.inputs[s].run(k, run), to_test.run_mut(k, run))),
            (k < backward.count).then(|| (backward.inputs[t].run(k, run), to_trial.run_mut(k, run))),
        );
    }
    for ((flow, sum), cluster) in flows.iter().zip(&*sums).zip([t, s]).filter(|((flow, _), _)| flow.count > 0)
    {
        flow.outputs[cluster].lock().expect("another thread failed").add(sum);
    }
}

impl Matrix {
    pub fn bytes(&self) -> usize {
        self.tiles
            .iter()
            .map(|(_, tile)| tile.bytes())
            .chain(self.far.iter().map(|(far, _)| far.bytes()))
            .sum()
    }

    /// Of a symmetric matrix, from its tiles.
    pub fn diagonal(&self) -> Vec<f64> {
        let Leaves { dofs, size, .. } = &*self.leaves[0];
        let mut diagonal = vec![0.0; *size];
        for ([t, s], tile) in &self.tiles {
            for (row, dof) in dofs[*t].iter().enumerate() {
                diagonal[*dof as usize] +=
                    dofs[*s].binary_search(dof).map_or(0.0, |column| 2.0 * tile.entry(row, column));
            }
        }
        diagonal
    }

    /// The products of the matrix with the first vectors and of its transpose with the second, in one pass.
    pub fn multiply(&self, vectors: [&[&[f64]]; 2]) -> [Vec<Vec<f64>>; 2] {
        let (leaves, counts) = (&self.leaves, vectors.map(<[_]>::len));
        let inputs = [0, 1].map(|way| leaves[1 - way].gather(vectors[way]));
        let outputs = [0, 1].map(|way| leaves[way].zeros(counts[way]));
        let flows =
            [0, 1].map(|way| Flow { inputs: &inputs[way], count: counts[way], outputs: &outputs[way] });
        self.tiles.par_iter().for_each_init(Default::default, |sums, &(pair, ref tile)| {
            let sizes = [leaves[0].dofs[pair[0]].len(), leaves[1].dofs[pair[1]].len()];
            exchange(pair, (sizes, 1), &flows, sums, |forward, backward| tile.multiply(forward, backward));
        });
        for (FarField { bases, pairs, factor }, coupling) in
            self.far.iter().filter(|(far, _)| !far.pairs.is_empty())
        {
            let strengths =
                [0, 1].map(|way| bases[1 - way].up(&leaves[1 - way].tree, &inputs[way], counts[way]));
            let fields = [0, 1].map(|way| bases[way].zeros(counts[way]));
            let flows = [0, 1].map(|way| Flow {
                inputs: &strengths[way],
                count: counts[way] * bases[way].channels(),
                outputs: &fields[way],
            });
            pairs.par_iter().for_each_init(Default::default, |(sums, values), &[t, s]| {
                let (targets, sources) = (&bases[0].clusters[t].skeleton, &bases[1].clusters[s].skeleton);
                let scale = if self.symmetric && t == s { 0.5 * factor } else { *factor };
                let sizes = [targets.rank, sources.rank];
                match coupling {
                    Coupling::Scalar(tabulate) => {
                        tabulate(targets, sources, values);
                        exchange([t, s], (sizes, 1), &flows, sums, |forward, backward| {
                            multiply(values, targets.rank, scale, forward, backward)
                        });
                    }
                    Coupling::Tensor(act) => {
                        exchange([t, s], (sizes, bases[0].channels()), &flows, sums, |forward, backward| {
                            for (product, ends) in
                                [(forward, [targets, sources]), (backward, [sources, targets])]
                            {
                                if let Some((strengths, fields)) = product {
                                    act(ends, scale, strengths, fields);
                                }
                            }
                        })
                    }
                }
            });
            for way in 0..2 {
                bases[way].down(&leaves[way].tree, 0, &fields[way], &outputs[way], counts[way]);
            }
        }
        let mut results = [0, 1].map(|way| vec![vec![0.0; leaves[way].size]; counts[way]]);
        for (way, bundles) in outputs.into_iter().enumerate() {
            leaves[way].scatter(bundles, &mut results[way]);
        }
        results
    }
}
