/**
 * The fields that a region's currents radiate, tested on its boundary (Stratton and Chu 1939):
 * E = ikμ TJ − KM and H = ikε TM + KJ, with T = ∬ G (v · u − div v div u / κ²) and K = ∬ v · (∇G × u).
 */
import { largest, range, remembered, sum } from '../../algebra/collections';
import {
  addMultiple,
  entriesAt,
  modulus,
  multipleOf,
  over,
  times,
  type ComplexOperator,
  type ComplexVector,
} from '../../algebra/complex';
import type { Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { addAt, indicesFrom } from '../../algebra/vectors';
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
const MOST_DENSE = 3000;
/** With a larger share of the panels, symmetric matrices on all of them cost less. */
const MOST_PARTIAL = 0.4;
/** Of single precision, in which compressed matrices may be stored. */
const ROUNDING = 3e-8;
/** On the smallest loop, relative to its own energy. */
const MOST_NOISE = 3e-3;
/** Below this k, K on loops is the small remainder of static parts that cancel, and needs more digits. */
const STATIC_BELOW = 0.1;

/** An electric current's image in the ground is odd, and a magnetic one's is even. */
export function mirrored(mesh: Mesh, ground: Plane | undefined, sign: 1 | -1): PanelGeometry {
  return { ...mesh, mirrors: ground ? [{ ...ground, sign }] : [] };
}

/** To the values of the divergence at each panel's nodes. */
export function divergenceMatrix({
  order,
  dofs,
  signs,
}: Pick<Boundary, 'order' | 'dofs' | 'signs'>): Triplets {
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

/** The panels with a magnetic current or a resonance to damp. `places` leads from their functions to the boundary's. */
export function magneticPart(boundary: Boundary): Boundary & { places?: Int32Array } {
  const { panels, dofs, signs, order } = boundary;
  const [{ count }, active] = [
    currentElement(order),
    new Set([...boundary.toMagnetic.arrays[0], ...boundary.damped]),
  ];
  const kept = [...panels.keys()].filter((k) =>
    dofs.subarray(k * count, (k + 1) * count).some((dof) => active.has(dof)),
  );
  if (kept.length > MOST_PARTIAL * panels.length) return boundary;
  const [indices, numbers] = [
    kept.flatMap((k) => range(count).map((local) => k * count + local)),
    new Map<number, number>(),
  ];
  const own = Int32Array.from(indices, (index) => remembered(numbers, dofs[index], () => numbers.size));
  return {
    ...boundary,
    panels: kept.map((k) => panels[k]),
    dofs: own,
    signs: Int8Array.from(indices, (index) => signs[index]),
    size: numbers.size,
    places: Int32Array.from(numbers.keys()),
  };
}

export interface Radiated {
  electric: ComplexVector;
  /** Only on the magnetic part. */
  magnetic?: ComplexVector;
}

function spaceOf(mesh: Mesh, on: Boundary, sign: 1 | -1, functionsOf = currentFunctions): PanelSpace {
  const { ground, panels, order, signs, dofs, size } = on;
  return { functions: functionsOf(mirrored(mesh, ground, sign), panels, order, signs), dofs, size };
}

export const isDense = (entries: number): boolean => entries <= MOST_DENSE ** 2;

function matrixOf(integral: WaveIntegral): WaveOperator {
  const [{ test, trial = test }] = integral.terms;
  return (isDense(test.size * trial.size) ? denseWave : compressedWave)(integral);
}

export function curlTolerance({ incident }: Boundary, tolerance: number): number {
  return Math.max(1e-11, tolerance * Math.min(1, incident.wavenumber / STATIC_BELOW));
}

/** T. */
function singleLayer(
  mesh: Mesh,
  on: Boundary,
  sign: 1 | -1,
  tolerance: number,
  { own }: Resources,
): ComplexOperator {
  const { wavenumber, panels, order, ground } = on;
  const made = (...terms: WaveIntegral['terms']) =>
    own(matrixOf({ kernel: 'single', wavenumber, terms, tolerance }));
  const vector = { weight: [1, 0] as const, test: spaceOf(mesh, on, sign) };
  const weight = over([-1, 0], times(wavenumber, wavenumber));
  if (isFused(on, tolerance)) {
    const whole = made(vector, { weight, test: spaceOf(mesh, on, sign, divergenceFunctions) });
    return (x) => whole.apply(x);
  }
  const [divergence, size] = [divergenceMatrix(on), panels.length * currentElement(order).divergences.length];
  const functions = chargeFunctions(mirrored(mesh, ground, sign), panels, order);
  const [ofCurrents, ofCharges] = [
    made(vector),
    made({ weight, test: { functions, dofs: indicesFrom(0, size), size } }),
  ];
  return (x) =>
    addMapped(ofCurrents.apply(x), divergence, ofCharges.apply(addMapped(size, divergence, x)), true);
}

export function radiationOperator(
  mesh: Mesh,
  boundary: Boundary,
  tolerance: number,
  resources: Resources,
): (electric: ComplexVector, magnetic: ComplexVector) => Radiated {
  const [{ wavenumber, size, ground, incident }, part] = [boundary, magneticPart(boundary)];
  const [inductive, capacitive] = [incident.permeability, incident.permittivity].map((value) =>
    times([0, incident.wavenumber], value),
  );
  const ofElectric = singleLayer(mesh, boundary, -1, tolerance, resources);
  if (!part.size) return (electric) => ({ electric: multipleOf(ofElectric(electric), inductive) });
  const { places } = part;
  const isSymmetric = !ground && !places;
  const curl = resources.own(
    matrixOf({
      kernel: 'curl',
      wavenumber,
      terms: [
        {
          weight: [1, 0],
          test: spaceOf(mesh, part, 1),
          trial: isSymmetric ? undefined : spaceOf(mesh, boundary, -1),
        },
      ],
      tolerance: curlTolerance(boundary, tolerance),
    }),
  );
  const spread = (x: ComplexVector): ComplexVector =>
    places
      ? {
          re: addAt(new Float64Array(size), places, 1, x.re),
          im: addAt(new Float64Array(size), places, 1, x.im),
        }
      : x;
  if (!boundary.toMagnetic.count)
    return (electric) => ({
      electric: multipleOf(ofElectric(electric), inductive),
      magnetic: spread(curl.apply(electric)),
    });
  const ofMagnetic = isSymmetric ? ofElectric : singleLayer(mesh, part, 1, tolerance, resources);
  return (electric, whole) => {
    const magnetic = places ? entriesAt(whole, places) : whole;
    const [fromElectric, fromMagnetic] = curl.applyBoth(electric, magnetic);
    return {
      electric: addMultiple(multipleOf(fromMagnetic, [-1, 0]), inductive, ofElectric(electric)),
      magnetic: spread(addMultiple(fromElectric, capacitive, ofMagnetic(magnetic))),
    };
  };
}
