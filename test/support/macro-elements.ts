/** Single macro-elements, and the models that their tests share. */
import { withResources } from '../../src-core/algebra/resources';
import { piecesOf } from '../../src-core/boundary/pieces';
import { MacroElements } from '../../src-core/coupling/macro/elements';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { LAPLACE } from '../../src-core/physics/scalar/macro-regions';
import { nodePositions } from '../../src-core/spaces/lagrange';
import { NodeNumbers } from '../../src-core/spaces/nodal-space';
import { body, ellipse, rectangle } from './projects';
import { fixed, free, peakOf, plate, STEEL, traction } from './solids';

export const MACRO = { method: { interior: 'macro-element' } };

export const row = (count, step, of) => ({ type: 'array', count, step, of });

/** A mesh of one closed polygon, which is region 0. Each side is a face, cut into `parts`. */
export function polygonMesh(corners, parts = 1, isOneFace = false) {
  const points = corners.flatMap(([x, y], k) => {
    const [toX, toY] = corners[(k + 1) % corners.length];
    return Array.from({ length: parts }, (_, j) => [
      x + ((toX - x) * j) / parts,
      y + ((toY - y) * j) / parts,
      0,
    ]);
  });
  return {
    dimension: 2,
    points,
    bulges: new Map(),
    cells: [],
    faces: corners.map(() => ({ back: 0, front: -1, names: [] })),
    facets: points.map((_, k) => ({
      corners: [k, (k + 1) % points.length],
      tag: isOneFace ? 0 : Math.floor(k / parts),
    })),
  };
}

/** The stiffness of region 0 as one macro-element that is held all round, with the places of its nodes. */
export function loneElement(
  mesh,
  { fineness, order = 1, equation = LAPLACE, tolerance = 1e-10, ...settings },
) {
  const nodes = new NodeNumbers(order, mesh.points.length).of(mesh.facets);
  const places = nodePositions(mesh.dimension, order);
  const pointOf = new Map(
    mesh.facets.flatMap(({ corners }, facet) =>
      places.map((at, k) => [nodes[facet * places.length + k], new SimplexMap(mesh, corners).at(at)]),
    ),
  );
  const held = Array(equation.components).fill(true);
  const piece = { region: 0, panels: piecesOf(mesh, 0)[0], equation, coefficient: 1, heldOn: () => held };
  const elements = new MacroElements(
    mesh,
    [piece],
    { degree: order, nodes },
    { ...settings, fineness: { value: fineness } },
  );
  return withResources((resources) => {
    const {
      elements: [{ matrix, placed }],
      report,
    } = elements.build({}, tolerance, resources);
    const rows = placed.entries.map((_, row) => [...matrix.row(row)]);
    const valuesOf = (field) =>
      placed.entries.map((entry) => field(...pointOf.get(Math.floor(entry / held.length))));
    const energyOf = (field) => {
      const values = valuesOf(field);
      return rows.reduce(
        (total, row, i) => total + values[i] * row.reduce((own, entry, j) => own + entry * values[j], 0),
        0,
      );
    };
    return { rows, report, energyOf };
  });
}

/** |x| < 1 and |y| < 4 under a tension of 1 Pa along y, with a hole of semi-axes ½ and ¼ in a macro-element. */
export const stripWithHole = (more = {}) =>
  plate(
    [
      body('strip', rectangle([-1, -4], [1, 4]), { material: STEEL, method: { interior: 'fem' } }),
      body('patch', rectangle([-1, -1], [1, 1]), { material: STEEL, ...MACRO }),
      body('hole', ellipse([0.5, 0.25])),
    ],
    [fixed('strip.ymin'), traction('strip.ymax', [0, 1]), free('hole')],
    [peakOf('stressYY', 'hole')],
    more,
  );

/** With `OUTFIELD_FIGURES=1`, prints what a test measures. */
export function figure(name, value, more) {
  if (process.env.OUTFIELD_FIGURES) console.log(name, value, JSON.stringify({ ...more, history: undefined }));
}
