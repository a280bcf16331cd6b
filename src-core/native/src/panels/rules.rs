//! Quadrature rules on the unit interval, the unit square and the reference triangle.

use super::lanes::{Lanes, WIDTH};
use std::sync::LazyLock;

pub const MAX_POINTS: usize = 16;

/// u, v and the weight.
pub type Node = [f64; 3];

/// Gauss-Legendre points and weights on [0, 1], by Newton's method on Legendre's polynomial.
fn compute_gauss(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let node = |index: usize| {
        let (mut x, mut slope) = ((std::f64::consts::PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
        for _ in 0..8 {
            let (mut before, mut value) = (1.0, x);
            for k in (2..=count).map(|k| k as f64) {
                (before, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k);
            }
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 * (1.0 - x), 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..count).map(node).collect()
}

pub fn gauss(count: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<Vec<Vec<(f64, f64)>>> =
        LazyLock::new(|| (0..=MAX_POINTS).map(compute_gauss).collect());
    &RULES[count.min(MAX_POINTS)]
}

/// For a singularity at or near 0 on [0, 1]: Gauss rules on intervals that shrink until one is under `innermost`.
pub fn graded_gauss(count: usize, innermost: f64) -> Vec<(f64, f64)> {
    let (mut nodes, mut end) = (Vec::new(), 1.0);
    while end > 0.0 {
        let start = if end > innermost { 0.25 * end } else { 0.0 };
        nodes.extend(gauss(count).iter().map(|&(x, w)| (start + x * (end - start), w * (end - start))));
        end = start;
    }
    nodes
}

/// Rows of numbers as columns of lanes. The last number of a row is a weight, which is zero in spare lanes.
pub fn packed<const N: usize>(rows: &[[f64; N]]) -> [Lanes; N] {
    let mut lanes = [Lanes::default(); N];
    for (k, column) in lanes.iter_mut().enumerate() {
        for lane in 0..WIDTH {
            column.0[lane] = rows.get(lane).map_or(if k + 1 == N { 0.0 } else { rows[0][k] }, |row| row[k]);
        }
    }
    lanes
}

/// The product of two Gauss rules on the unit square.
pub fn square([first, second]: [usize; 2]) -> &'static [[Lanes; 3]] {
    const SIDE: usize = MAX_POINTS + 1;
    static RULES: LazyLock<Vec<Vec<[Lanes; 3]>>> = LazyLock::new(|| {
        let rule = |index: usize| {
            let row = |&(s, a): &(f64, f64)| gauss(index % SIDE).iter().map(move |&(t, b)| [s, t, a * b]);
            let nodes: Vec<Node> = gauss(index / SIDE).iter().flat_map(row).collect();
            nodes.chunks(WIDTH).map(packed).collect()
        };
        (0..SIDE * SIDE).map(rule).collect()
    });
    &RULES[first * SIDE + second]
}

pub struct PanelRule {
    pub degree: usize,
    pub nodes: Vec<Node>,
}

/// A triangle rule from its orbits: two barycentric coordinates, and each point's share of the area.
fn symmetric(degree: usize, orbits: &[Node]) -> PanelRule {
    let mut nodes: Vec<Node> = Vec::new();
    for &[a, b, share] in orbits {
        let c = 1.0 - a - b;
        for [u, v] in [[a, b], [b, a], [a, c], [c, a], [b, c], [c, b]] {
            if !nodes.iter().any(|node| (node[0] - u).abs() + (node[1] - v).abs() < 1e-12) {
                nodes.push([u, v, 0.5 * share]);
            }
        }
    }
    PanelRule { degree, nodes }
}

/// Rules of rising degree for a whole panel: Gauss's on segments, and on triangles Dunavant's (1985), then collapsed squares.
pub fn panel_rules(dimension: usize) -> &'static [PanelRule] {
    static RULES: LazyLock<[Vec<PanelRule>; 2]> = LazyLock::new(|| {
        let line = |count| gauss(count).iter().map(|&(u, weight)| [u, 0.0, weight]).collect();
        let collapsed = |count: usize| {
            let row = |&(s, a): &(f64, f64)| {
                gauss(count).iter().map(move |&(t, b)| [s * (1.0 - t), s * t, s * a * b])
            };
            PanelRule { degree: 2 * count - 2, nodes: gauss(count).iter().flat_map(row).collect() }
        };
        [
            [2, 3, 4, 6, 8, 10, 12, 14, 16]
                .map(|count| PanelRule { degree: 2 * count - 1, nodes: line(count) })
                .into(),
            dunavant().into_iter().chain([7, 8, 9, 10, 12, 14, 16].map(collapsed)).collect(),
        ]
    });
    &RULES[dimension - 1]
}

/// Of degree 3 on a triangle, with four points: the conical product of Gauss-Jacobi's rule and Gauss's (Stroud 1971).
pub fn conical() -> &'static PanelRule {
    static RULE: LazyLock<PanelRule> = LazyLock::new(|| {
        let row = |root: f64| {
            let (s, a) = ((6.0 + root) / 10.0, (9.0 + root) / 36.0);
            gauss(2).iter().map(move |&(t, b)| [s * (1.0 - t), s * t, a * b])
        };
        PanelRule { degree: 3, nodes: [-6f64.sqrt(), 6f64.sqrt()].into_iter().flat_map(row).collect() }
    });
    &RULE
}

fn dunavant() -> Vec<PanelRule> {
    let pair = |a: f64, share: f64| [a, a, share];
    vec![
        symmetric(2, &[pair(1.0 / 6.0, 1.0 / 3.0)]),
        symmetric(
            4,
            &[pair(0.445948490915965, 0.223381589678011), pair(0.091576213509771, 0.109951743655322)],
        ),
        symmetric(
            5,
            &[
                pair(1.0 / 3.0, 0.225),
                pair(0.470142064105115, 0.132394152788506),
                pair(0.101286507323456, 0.125939180544827),
            ],
        ),
        symmetric(
            6,
            &[
                pair(0.249286745170910, 0.116786275726379),
                pair(0.063089014491502, 0.050844906370207),
                [0.053145049844817, 0.310352451033784, 0.082851075618374],
            ],
        ),
        symmetric(
            8,
            &[
                pair(1.0 / 3.0, 0.144315607677787),
                pair(0.459292588292723, 0.095091634267285),
                pair(0.170569307751760, 0.103217370534718),
                pair(0.050547228317031, 0.032458497623198),
                [0.008394777409958, 0.263112829634638, 0.027230314174435],
            ],
        ),
        symmetric(
            10,
            &[
                pair(1.0 / 3.0, 0.090817990382754),
                pair(0.485577633383657, 0.036725957756467),
                pair(0.109481575485037, 0.045321059435528),
                [0.141707219414880, 0.307939838764121, 0.072757916845420],
                [0.025003534762686, 0.246672560639903, 0.028327242531057],
                [0.009540815400299, 0.066803251012200, 0.009421666963733],
            ],
        ),
    ]
}
