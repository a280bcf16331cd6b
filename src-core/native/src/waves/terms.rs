//! Terms that share their quadrature points, as one set of functions with the channels of all.

use super::WaveTerm;
use crate::panels::basis::MAX_FUNCTIONS;
use crate::panels::layer::{Layer, Space};
use crate::panels::{PanelFunctions, PanelSpace};
use faer::c64;

/// Σ weight ∬ v k u, over the channels.
pub struct Sum<'a> {
    pub test: Space<'a>,
    /// Without it, the symmetric matrix on `test`.
    pub trial: Option<Space<'a>>,
    pub weights: Vec<c64>,
}

/// The channels of layers on the same panels, in the basis of highest degree and with their signs.
pub fn joined(mut layers: Vec<Layer>) -> Layer {
    let highest = (0..layers.len()).max_by_key(|&k| layers[k].basis.degree).expect("there is a layer");
    let (basis, mirrored) = (layers[highest].basis, layers[highest].mirrored);
    let functions = |layer: &Layer| match layer.coefficients {
        Some(_) => layer.stride() / (layer.channels * layer.basis.count()),
        None => layer.basis.count(),
    };
    let (panels, per_panel) = (layers[0].panels.len(), functions(&layers[0]));
    assert!(
        layers.iter().all(|layer| layer.panels.len() == panels && functions(layer) == per_panel),
        "terms differ in their panels or functions"
    );
    let at_nodes = |layer: &Layer| (0..basis.count()).map(|k| layer.basis.values_at(basis.node(k))).collect();
    let shapes: Vec<Vec<_>> = layers.iter().map(at_nodes).collect();
    let channels = layers.iter().map(|layer| layer.channels).sum();
    let mut coefficients = Vec::with_capacity(panels * per_panel * channels * basis.count());
    for function in 0..panels * per_panel {
        for (layer, shapes) in layers.iter().zip(&shapes) {
            let (count, length) = (layer.basis.count(), layer.channels * layer.basis.count());
            let unit: [f64; MAX_FUNCTIONS] = std::array::from_fn(|k| f64::from(k == function % per_panel));
            let all =
                layer.coefficients.as_ref().map_or(&unit[..count], |all| &all[function * length..][..length]);
            for own in all.chunks_exact(count) {
                if count == basis.count() {
                    coefficients.extend(own.iter().map(|value| layer.sign * value));
                } else {
                    let value = |shapes: &[f64; MAX_FUNCTIONS]| {
                        own.iter().zip(shapes).map(|(a, b)| a * b).sum::<f64>()
                    };
                    coefficients.extend(shapes.iter().map(|shapes| layer.sign * value(shapes)));
                }
            }
        }
    }
    let panels = layers.swap_remove(highest).panels;
    Layer { panels, basis, channels, coefficients: Some(coefficients), sign: 1.0, mirrored }
}

/// `joined`, image by image.
pub fn joined_images(all: impl Iterator<Item = Vec<Layer>>) -> Vec<Layer> {
    let mut images: Vec<_> = all.map(Vec::into_iter).collect();
    let next = || images.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>().map(joined);
    std::iter::from_fn(next).collect()
}

fn joined_spaces<'a>(spaces: &[&'a PanelSpace]) -> Space<'a> {
    let Space { layers, numbering } = spaces[0].space();
    let others = spaces[1..].iter().map(|space| space.functions.layers());
    Space { layers: joined_images(std::iter::once(layers).chain(others)), numbering }
}

fn share_points(a: &PanelSpace, b: &PanelSpace) -> bool {
    let planes = |own: &PanelFunctions| -> Vec<_> {
        own.mirrors.iter().map(|mirror| (mirror.point.clone(), mirror.normal.clone())).collect()
    };
    let (first, second) = (&a.functions, &b.functions);
    first.reference_measure == second.reference_measure
        && planes(first) == planes(second)
        && a.dofs[..] == b.dofs[..]
        && first.nodes[..] == second.nodes[..]
}

impl WaveTerm {
    pub fn sides(&self) -> [&PanelSpace; 2] {
        [&self.test, self.trial.as_ref().unwrap_or(&self.test)]
    }
}

/// The terms that add anything, in groups that share their points.
pub fn groups(terms: &[WaveTerm]) -> Vec<Vec<&WaveTerm>> {
    let mut groups: Vec<Vec<&WaveTerm>> = Vec::new();
    let adds = |term: &&WaveTerm| {
        term.weight != [0.0, 0.0] && term.sides().iter().all(|side| side.size > 0 && !side.dofs.is_empty())
    };
    for term in terms.iter().filter(adds) {
        let [test, trial] = term.sides();
        assert!(
            test.functions.channels == trial.functions.channels,
            "a term's sides differ in their channels"
        );
        let fits =
            |other: &WaveTerm| share_points(test, other.sides()[0]) && share_points(trial, other.sides()[1]);
        match groups.iter_mut().find(|group| fits(group[0])) {
            Some(group) => group.push(term),
            None => groups.push(vec![term]),
        }
    }
    groups
}

impl<'a> Sum<'a> {
    pub fn new(group: &[&'a WaveTerm], symmetric: bool) -> Self {
        let side = |k: usize| joined_spaces(&group.iter().map(|term| term.sides()[k]).collect::<Vec<_>>());
        let weights = |term: &&WaveTerm| {
            vec![c64::new(term.weight[0], term.weight[1]); term.test.functions.channels as usize]
        };
        Self {
            test: side(0),
            trial: (!symmetric).then(|| side(1)),
            weights: group.iter().flat_map(weights).collect(),
        }
    }
}
