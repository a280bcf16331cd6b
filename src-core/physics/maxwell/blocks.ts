/** Approximate inverses of the system's two diagonal blocks: that of the currents, and that of the electric field. */
import {
  multipleOf,
  over,
  plus,
  reciprocal,
  times,
  type Complex,
  type ComplexOperator,
} from '../../algebra/complex';
import { complexSparseLu } from '../../algebra/complex-matrix';
import { ComplexTriplets } from '../../algebra/complex-triplets';
import type { Resources } from '../../algebra/resources';
import { SIDES } from '../../mesh/mesh';
import { centroid } from '../../mesh/simplex-map';
import { layerPreconditioner, type LayerWeights } from './preconditioner';
import { hasLayers, type MaxwellProblem } from './problem';
import type { Spaces } from './spaces';
import { addLayerMatrix, thicknessOf, type Triangle } from './surface-space';

const NOTHING: Complex = [0, 0];

function impedanceOn(problem: MaxwellProblem, { mesh }: Spaces): (triangle: Triangle) => Complex | undefined {
  const walls = mesh.faces.map(problem.wallOn);
  return ({ tag, map }) =>
    walls[tag]?.type === 'impedance' ? walls[tag].at(map.at(centroid(3))) : undefined;
}

/** Of a layer between these regions, for the current whose T goes with the property `own`. */
function weightsOf(
  { regions }: MaxwellProblem,
  beside: readonly number[],
  own: 'permittivity' | 'permeability',
  resistance = NOTHING,
): LayerWeights {
  const media = beside.map((region) => regions.get(region)!.constant!);
  const other = own === 'permittivity' ? 'permeability' : 'permittivity';
  // Where a negative permittivity all but cancels a positive one, a little loss keeps the sum from zero.
  const total = (values: Complex[], loss: number): Complex => {
    const least = Math.min(0, ...values.map(([re]) => re));
    return values.reduce(plus, [0, -loss * least]);
  };
  return {
    currents: total(
      media.map((medium) => medium[own]),
      0.1,
    ),
    charges: total(
      media.map((medium) => reciprocal(medium[other])),
      -0.1,
    ),
    resistance,
  };
}

export function currentInverse(
  problem: MaxwellProblem,
  spaces: Spaces,
  resources: Resources,
): ComplexOperator {
  const [{ currents }, impedanceOf] = [spaces, impedanceOn(problem, spaces)];
  const weights = currents.panels.map((panels, layer) =>
    weightsOf(
      problem,
      panels.map(({ region }) => region),
      'permeability',
      panels[0].outward ? undefined : impedanceOf(currents.triangles[layer]),
    ),
  );
  const inverse = layerPreconditioner(currents, weights, problem.wavenumber, resources);
  return (x) => multipleOf(inverse(x), [-1, 0]);
}

/** The single layer of a current that varies from panel to panel is about this times the panel's thickness. */
const LOCAL_LAYER = 0.25;

/** With cells, their matrix is factorised together with a sparse stand-in for the boundary operators. */
export function fieldInverse(
  problem: MaxwellProblem,
  spaces: Spaces,
  local: ComplexTriplets,
  resources: Resources,
): ComplexOperator {
  const [{ mesh, edges }, { wavenumber: k }] = [spaces, problem];
  const [traces, impedanceOf] = [edges.traces(), impedanceOn(problem, spaces)];
  const weights = traces.triangles.map((triangle) => {
    const beside = SIDES.map((side) => mesh.faces[triangle.tag][side]).filter((region) =>
      hasLayers(problem, region),
    );
    const impedance = impedanceOf(triangle);
    return weightsOf(problem, beside, 'permittivity', impedance && reciprocal(impedance));
  });
  if (!mesh.cells.length || !edges.size) return layerPreconditioner(traces, weights, k, resources);
  const entries = new ComplexTriplets(edges.size, edges.size);
  const [rows, columns, re, im] = local.arrays;
  for (let index = 0; index < re.length; index++)
    if (rows[index] < edges.size && columns[index] < edges.size)
      entries.add(rows[index], columns[index], [re[index], im[index]]);
  weights.forEach(({ currents, charges }, layer) => {
    const triangle = traces.triangles[layer];
    const [reach, grams] = [LOCAL_LAYER * thicknessOf(triangle), triangle.grams()];
    // The real part is radiation, which keeps the cells from resonating.
    addLayerMatrix(entries, traces, layer, [
      [times(currents, [-Math.min(1, 4 * k * reach), k * reach]), grams.currents],
      [over(times(charges, reach / edges.order), [0, k]), grams.charges],
    ]);
  });
  const factors = resources.own(complexSparseLu(entries));
  return (x) => factors.solve(x);
}
