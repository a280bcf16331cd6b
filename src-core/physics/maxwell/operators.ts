/**
 * The fields that a region's currents radiate, tested on its boundary (Stratton and Chu 1939):
 * E = ikμ TJ − KM and H = ikε TM + KJ, with T = ∬ G (v · u − div v div u / κ²) and K = ∬ v · (∇G × u).
 */
import { largest, sum } from '../../algebra/collections';
import {
  addMultiple,
  modulus,
  multipleOf,
  over,
  times,
  type ComplexOperator,
  type ComplexVector,
} from '../../algebra/complex';
import type { Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { indicesFrom } from '../../algebra/vectors';
import {
  chargeFunctions,
  currentElement,
  currentFunctions,
  divergenceFunctions,
} from '../../boundary/currents';
import type { PanelGeometry } from '../../boundary/panels';
import {
  compressedWave,
  denseWave,
  type WaveIntegral,
  type WaveOperator,
} from '../../boundary/wave-operators';
import type { Mesh } from '../../mesh/mesh';
import type { PanelSpace } from '../../native/addon';
import type { Plane } from '../../project/model';
import type { Boundary } from './boundary';
import { addMapped } from './phasors';

/** Up to this many unknowns, dense matrices are quicker. */
export const MOST_DENSE = 4000;
/** Of single precision, in which compressed matrices may be stored. */
const ROUNDING = 3e-8;
/** On the smallest loop, relative to its own energy. */
const MOST_NOISE = 3e-3;
/** Below this κ, K on loops is the small remainder of static parts that cancel, and needs more digits. */
const STATIC_BELOW = 0.1;

/** An electric current's image in the ground is odd, and a magnetic one's is even. */
export function mirrored(mesh: Mesh, ground: Plane | undefined, sign: 1 | -1): PanelGeometry {
  return { ...mesh, mirrors: ground ? [{ ...ground, sign }] : [] };
}

/** To the values of the divergence at each panel's nodes. */
export function divergenceMatrix({ order, dofs, signs }: Boundary): Triplets {
  const [{ count, divergences }, matrix] = [currentElement(order), new Triplets()];
  dofs.forEach((dof, index) =>
    divergences.forEach((row, node) => {
      const entry = signs[index] * row[index % count];
      if (entry) matrix.add(Math.floor(index / count) * divergences.length + node, dof, entry);
    }),
  );
  return matrix;
}

/**
 * Whether the two parts of T can be one matrix. On small panels or at low frequencies its rounding would drown the
 * currents without divergence.
 */
export function isFused({ panels, wavenumber }: Boundary, tolerance: number): boolean {
  const noises = panels.map(({ length }) => ROUNDING / (modulus(wavenumber) * length) ** 2);
  const mean = sum(panels.map(({ area }, k) => area * noises[k])) / sum(panels.map(({ area }) => area));
  return mean < 10 * tolerance && largest(noises) < MOST_NOISE;
}

export interface Radiated {
  electric: ComplexVector;
  /** Only where there are magnetic currents or a resonance to damp. */
  magnetic?: ComplexVector;
}

export function radiationOperator(
  mesh: Mesh,
  boundary: Boundary,
  tolerance: number,
  { own }: Resources,
): (electric: ComplexVector, magnetic: ComplexVector) => Radiated {
  const { order, wavenumber, panels, dofs, signs, size, ground, incident } = boundary;
  const matrixOf = (kernel: WaveIntegral['kernel'], terms: WaveIntegral['terms'], wanted = tolerance) =>
    own<WaveOperator>(
      (size <= MOST_DENSE ? denseWave : compressedWave)({ kernel, wavenumber, terms, tolerance: wanted }),
    );
  const spaceOf = (functionsOf: typeof currentFunctions, sign: 1 | -1): PanelSpace => ({
    functions: functionsOf(mirrored(mesh, ground, sign), panels, order, signs),
    dofs,
    size,
  });
  const weight = over([-1, 0], times(wavenumber, wavenumber));
  const singleLayer = (sign: 1 | -1): ComplexOperator => {
    const vector = { weight: [1, 0] as const, test: spaceOf(currentFunctions, sign) };
    if (isFused(boundary, tolerance)) {
      const whole = matrixOf('single', [vector, { weight, test: spaceOf(divergenceFunctions, sign) }]);
      return (x) => whole.apply(x);
    }
    const [divergence, nodes] = [
      divergenceMatrix(boundary),
      panels.length * currentElement(order).divergences.length,
    ];
    const functions = chargeFunctions(mirrored(mesh, ground, sign), panels, order);
    const ofCurrents = matrixOf('single', [vector]);
    const ofCharges = matrixOf('single', [
      { weight, test: { functions, dofs: indicesFrom(0, nodes), size: nodes } },
    ]);
    return (x) =>
      addMapped(ofCurrents.apply(x), divergence, ofCharges.apply(addMapped(nodes, divergence, x)), true);
  };
  const [inductive, capacitive] = [incident.permeability, incident.permittivity].map((value) =>
    times([0, incident.wavenumber], value),
  );
  const ofElectric = singleLayer(-1);
  const hasMagnetic = boundary.toMagnetic.count > 0;
  if (!hasMagnetic && !boundary.damped.length)
    return (electric) => ({ electric: multipleOf(ofElectric(electric), inductive) });
  const curl = matrixOf(
    'curl',
    [{ weight: [1, 0], test: spaceOf(currentFunctions, 1), trial: ground && spaceOf(currentFunctions, -1) }],
    Math.max(1e-11, tolerance * Math.min(1, incident.wavenumber / STATIC_BELOW)),
  );
  if (!hasMagnetic)
    return (electric) => ({
      electric: multipleOf(ofElectric(electric), inductive),
      magnetic: curl.apply(electric),
    });
  const ofMagnetic = ground ? singleLayer(1) : ofElectric;
  return (electric, magnetic) => {
    const [fromElectric, fromMagnetic] = curl.applyBoth(electric, magnetic);
    return {
      electric: addMultiple(multipleOf(fromMagnetic, [-1, 0]), inductive, ofElectric(electric)),
      magnetic: addMultiple(fromElectric, capacitive, ofMagnetic(magnetic)),
    };
  };
}
