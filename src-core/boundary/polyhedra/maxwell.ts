/**
 * A polyhedron's element matrix for curl curl e − k²e = 0 (Copeland 2008). The unknowns are ∫ e·t along its edges,
 * which make m = n × e a Raviart-Thomas function. With C = ∬ G (div v div m − k² v·m) and
 * B = ½∫ (m × n)·v + ∬ v·(∇G × m), the flux n × curl e is j = k²C⁻¹Bm, and the matrix C − k²BᵀC⁻¹B.
 */
import {
  addMultiple,
  complexZeros,
  multipleOf,
  reciprocal,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { ComplexTriplets } from '../../algebra/complex-triplets';
import { withResources } from '../../algebra/resources';
import { cross, dot, packPoints, scale, step, sub, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, edgeKey, EDGES } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import type { PanelFunctions, PanelSpace } from '../../native/addon';
import { nodePositions } from '../../spaces/lagrange';
import { lagrangeFunctions } from '../panels';
import { subtractCurls } from '../potentials';
import { denseWave, WavePotential } from '../wave-operators';
import { cachedElements, condensed, fluxOf } from './element';
import { turnedBack, type Placement, type Shape } from './shape';

/** n × (λa∇λb − λb∇λa) for each edge ab from its lower end, and its divergence, both times the surface element. */
function edgeSpaces(shape: Shape): { vectors: PanelSpace; divergences: PanelSpace; signs: number[] } {
  const { panels, edges, bulges } = shape;
  const [degree, places] = [bulges.size ? 2 : 1, new Map(edges.map((key, k) => [key, k]))];
  const sides = panels.flatMap(({ corners }) => EDGES[3].map(([a, b]) => ({ corners, a, b })));
  const signs = sides.map(({ corners, a, b }) => Math.sign(corners[b] - corners[a]));
  const dofs = Int32Array.from(sides, ({ corners, a, b }) => places.get(edgeKey(corners[a], corners[b]))!);
  const coefficients = sides.flatMap(({ corners, a, b }, k) => {
    const map = new SimplexMap(shape, corners);
    const values = nodePositions(3, degree).map((at) => {
      const [first, second] = map.tangents(at);
      const curls = [sub(first, second), second, scale(first, -1)];
      return step(scale(curls[b], signs[k] * at[a]), -signs[k] * at[b], curls[a]);
    });
    return [0, 1, 2].flatMap((axis) => values.map((value) => value[axis]));
  });
  const spaceOf = (own: number, channels: number, values: number[]): PanelSpace => ({
    functions: {
      ...lagrangeFunctions(shape, panels, own),
      referenceMeasure: true,
      channels,
      coefficients: Float64Array.from(values),
    },
    dofs,
    size: edges.length,
  });
  return {
    vectors: spaceOf(degree, 3, coefficients),
    divergences: spaceOf(
      0,
      1,
      signs.map((sign) => -2 * sign),
    ),
    signs,
  };
}

const elementOf = cachedElements((shape, wavenumber, tolerance, resources) => {
  const [{ vectors, divergences, signs }, { own }] = [edgeSpaces(shape), resources];
  const [{ dofs, size }, square] = [vectors, times(times(wavenumber, wavenumber), -1)];
  const C = own(
    denseWave({
      kernel: 'single',
      wavenumber,
      tolerance,
      terms: [
        { weight: [1, 0], test: divergences },
        { weight: square, test: vectors },
      ],
    }),
  );
  const B = own(
    denseWave({ kernel: 'curl', wavenumber, tolerance, terms: [{ weight: [1, 0], test: vectors }] }),
  );
  // On any triangle, ∫ (m × n)·v is 1/6 between one side's function and the next one's.
  const half = new ComplexTriplets(size, size);
  dofs.forEach((dof, k) => {
    const next = k % 3 === 2 ? k - 2 : k + 1;
    half.add(dof, dofs[next], [(signs[k] * signs[next]) / 12, 0]);
    half.add(dofs[next], dof, [(-signs[k] * signs[next]) / 12, 0]);
  });
  B.addEntries(half);
  return condensed(C, C, B, square, resources);
});

/** The ends of each unknown's edge, as the mesh's vertices. */
export function edgesOfPlacement({ shape, vertices }: Placement): number[][] {
  return shape.edges.map((key) => edgeEnds(key).map((end) => vertices[end]));
}

/** Stands for ∫ curl e·curl w − k²e·w, by rows. */
export function maxwellMatrix(placement: Placement, wavenumber: Complex, tolerance: number): ComplexVector {
  return multipleOf(elementOf(placement, wavenumber, tolerance).matrix, [1 / placement.diameter, 0]);
}

function combined({ functions, dofs }: PanelSpace, weights: Float64Array): PanelFunctions {
  const each = functions.coefficients!.length / dofs.length;
  const coefficients = new Float64Array((each * dofs.length) / 3);
  functions.coefficients!.forEach((value, k) => {
    const local = Math.floor(k / each);
    coefficients[Math.floor(local / 3) * each + (k % each)] += weights[dofs[local]] * value;
  });
  return { ...functions, coefficients };
}

/**
 * At points inside, by Stratton and Chu's formulas: e = −curl Vm − Vj − ∇V div j/k², and
 * curl e = −curl Vj − k²Vm − ∇V div m.
 */
export function maxwellInside(
  placement: Placement,
  given: Complex,
  tolerance: number,
  circulations: ComplexVector,
  wanted: 'values' | 'curls',
  points: readonly Vec3[],
): ComplexVector {
  const { shape, diameter, toShape, axes } = placement;
  const [{ vectors, divergences }, wavenumber] = [edgeSpaces(shape), times(given, diameter)];
  const [square, packed] = [times(wavenumber, wavenumber), packPoints(points.map(toShape))];
  const flux = multipleOf(fluxOf(elementOf(placement, given, tolerance), circulations), [-1, 0]);
  const [curled, layered] =
    wanted === 'values' ? [circulations, multipleOf(flux, reciprocal(square))] : [flux, circulations];
  const potential = (
    kernel: 'single' | 'gradient',
    space: PanelSpace,
    { re, im }: ComplexVector,
  ): ComplexVector =>
    withResources(({ own }) =>
      own(
        new WavePotential(
          kernel,
          wavenumber,
          { re: combined(space, re), im: combined(space, im) },
          tolerance,
        ),
      ).at(packed),
    );
  const [total, slopes] = [complexZeros(packed.length), potential('gradient', vectors, curled)];
  subtractCurls(total.re, slopes.re);
  subtractCurls(total.im, slopes.im);
  addMultiple(total, times(square, -1), potential('single', vectors, layered));
  addMultiple(total, [-1, 0], potential('gradient', divergences, layered));
  // A curl changes its sign in a mirror.
  const factor = wanted === 'values' ? 1 / diameter : dot(cross(axes[0], axes[1]), axes[2]) / diameter ** 2;
  return { re: turnedBack(placement, factor, total.re), im: turnedBack(placement, factor, total.im) };
}
