//! A few neighbouring panels in blocks of eight, with their quadrature points and their unknowns.

use super::distant::{Rule, SingleSample};
use super::far::{Block, LEVELS, Level};
use super::lanes::{Lanes, WIDTH, vectorised};
use super::layer::Layer;
use super::panel::{Panel, Sample};
use std::sync::OnceLock;

/// Orders panels so that each run of eight is compact.
pub fn sort_spatially(panels: &[Panel], indices: &mut [usize]) {
    if indices.len() <= WIDTH {
        return;
    }
    let (axis, _) = widest_axis(panels, indices);
    let half = (indices.len() / 2).next_multiple_of(WIDTH);
    indices.select_nth_unstable_by(half, |&a, &b| panels[a].center[axis].total_cmp(&panels[b].center[axis]));
    let (first, second) = indices.split_at_mut(half);
    sort_spatially(panels, first);
    sort_spatially(panels, second);
}

/// The axis along which the centres spread most, and the middle of their range.
pub fn widest_axis(panels: &[Panel], indices: &[usize]) -> (usize, f64) {
    let (mut least, mut most) = ([f64::MAX; 3], [f64::MIN; 3]);
    for center in indices.iter().map(|&index| panels[index].center) {
        for axis in 0..3 {
            (least[axis], most[axis]) = (least[axis].min(center[axis]), most[axis].max(center[axis]));
        }
    }
    let axis = (1..3).fold(0, |best, k| if most[k] - least[k] > most[best] - least[best] { k } else { best });
    (axis, 0.5 * (least[axis] + most[axis]))
}

pub struct Patch {
    /// By index in their layer.
    pub panels: Vec<usize>,
    pub blocks: Vec<Block>,
    /// The layer's, by block.
    pub coefficients: Vec<Lanes>,
    /// For each level that is used, by block and then node.
    samples: [OnceLock<Vec<Sample>>; LEVELS],
    singles: [OnceLock<Vec<SingleSample>>; LEVELS],
}

fn members<'a>(layer: &'a Layer, chunk: &[usize]) -> [&'a Panel; WIDTH] {
    std::array::from_fn(|lane| &layer.panels[chunk[lane.min(chunk.len() - 1)]])
}

impl Patch {
    pub fn new(layer: &Layer, levels: &[Level; LEVELS], panels: &[usize]) -> Self {
        Self {
            panels: panels.to_vec(),
            blocks: panels.chunks(WIDTH).map(|chunk| Block::new(members(layer, chunk), levels)).collect(),
            coefficients: layer.coefficients_by_block(panels),
            samples: Default::default(),
            singles: Default::default(),
        }
    }

    /// The panels of a block, by index.
    #[inline(always)]
    pub fn members(&self, block: usize) -> &[usize] {
        &self.panels[block * WIDTH..self.panels.len().min((block + 1) * WIDTH)]
    }

    #[inline(always)]
    pub fn samples(&self, layer: &Layer, levels: &[Level; LEVELS], level: usize, block: usize) -> &[Sample] {
        let count = levels[level].shapes.len();
        &self.samples[level].get_or_init(|| self.sampled(layer, &levels[level]))[block * count..][..count]
    }

    #[inline(always)]
    pub fn in_singles<'a>(
        &'a self,
        layer: &Layer,
        levels: &'a [Level; LEVELS],
        level: usize,
        block: usize,
    ) -> Rule<'a> {
        let shapes = &levels[level].single_shapes;
        let all = self.singles[level].get_or_init(|| self.rounded(layer, &levels[level]));
        (&all[block * shapes.len()..][..shapes.len()], shapes)
    }

    #[inline(never)]
    fn rounded(&self, layer: &Layer, level: &Level) -> Vec<SingleSample> {
        let own = |(k, sample): (usize, &Sample)| {
            SingleSample::new(sample, &self.blocks[k / level.shapes.len()].hull)
        };
        self.sampled(layer, level).iter().enumerate().map(own).collect()
    }

    #[inline(never)]
    fn sampled(&self, layer: &Layer, level: &Level) -> Vec<Sample> {
        let count = level.shapes.len();
        let mut all = vec![Sample::default(); count * self.blocks.len()];
        for (targets, chunk) in all.chunks_mut(count).zip(self.panels.chunks(WIDTH)) {
            for (lane, panel) in members(layer, chunk).into_iter().enumerate() {
                for (targets, &[u, v, weight]) in targets.chunks_mut(WIDTH).zip(&level.nodes) {
                    let sample = vectorised(
                        #[inline(always)]
                        || panel.sample(layer.basis, u, v, weight),
                    );
                    for (node, target) in targets.iter_mut().enumerate() {
                        target.copy_lane(lane, &sample, node);
                    }
                }
            }
        }
        all
    }
}

/// Where the functions of a patch go in a matrix: by block and local function, negative for nowhere.
pub type Slots = Vec<[i32; WIDTH]>;

/// The unknowns of functions on panels.
#[derive(Clone, Copy)]
pub struct Numbering<'a> {
    /// Local functions on a panel.
    pub per_panel: usize,
    /// By panel and function; negative for a function that is left out.
    pub dofs: &'a [i32],
    pub size: usize,
}

impl Numbering<'_> {
    pub fn of(&self, panel: usize) -> &[i32] {
        &self.dofs[panel * self.per_panel..][..self.per_panel]
    }

    /// The unknowns on these panels, in rising order.
    pub fn distinct(&self, panels: &[usize]) -> Vec<i32> {
        let mut dofs: Vec<i32> =
            panels.iter().flat_map(|&panel| self.of(panel)).copied().filter(|&dof| dof >= 0).collect();
        dofs.sort_unstable();
        dofs.dedup();
        dofs
    }

    /// Places in `among`, or without it the unknowns themselves.
    pub fn slots(&self, panels: &[usize], among: Option<&[i32]>) -> Slots {
        let place = |dof: i32| among.map_or(dof, |list| list.binary_search(&dof).map_or(-1, |k| k as i32));
        let gather = |chunk: &[usize], k: usize| {
            std::array::from_fn(|lane| chunk.get(lane).map_or(-1, |&panel| place(self.of(panel)[k])))
        };
        panels.chunks(WIDTH).flat_map(|chunk| (0..self.per_panel).map(move |k| gather(chunk, k))).collect()
    }
}
