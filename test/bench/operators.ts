// The integrals of the assembly benchmarks, in Bempp-cl's bases on flat triangles.
import { remembered } from '../../src-core/algebra/collections';
import { indicesFrom } from '../../src-core/algebra/vectors';
import { curlFunctions, lagrangeFunctions } from '../../src-core/boundary/panels';
import type { WaveIntegral } from '../../src-core/boundary/wave-operators';
import { cross, distance, sub } from '../../src-core/geometry/vec3';
import type { Mesh } from '../../src-core/mesh/mesh';

const CORNERS = [0, 1, 2];

function constants(mesh: Mesh) {
  const size = mesh.facets.length;
  return { functions: lagrangeFunctions(mesh, mesh.facets, 0), dofs: indicesFrom(0, size), size };
}

function onPoints({ facets, points }: Mesh, functions) {
  return { functions, dofs: Int32Array.from(facets.flatMap(({ corners }) => corners)), size: points.length };
}

/** Three functions on each triangle, in the reference measure, from their coefficients by channel and node. */
function polynomials(mesh: Mesh, degree: number, channels: number, coefficientsOf) {
  const stride = channels * (degree ? 3 : 1);
  const coefficients = new Float64Array(3 * stride * mesh.facets.length);
  mesh.facets.forEach(({ corners }, facet) => {
    const points = corners.map((corner) => mesh.points[corner]);
    for (const k of CORNERS) coefficients.set(coefficientsOf(points, k, facet), (3 * facet + k) * stride);
  });
  return { ...lagrangeFunctions(mesh, mesh.facets, degree), referenceMeasure: true, channels, coefficients };
}

/** Each edge as the first triangle on it and the corner that it faces; and the edge that each corner faces. */
export function edgesOf({ facets, points }: Mesh) {
  const [edges, known] = [[] as number[][], new Map<number, number>()];
  const dofs = facets.flatMap(({ corners }, facet) =>
    CORNERS.map((k) => {
      const [a, b] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
      return remembered(
        known,
        Math.min(a, b) * points.length + Math.max(a, b),
        () => edges.push([facet, k]) - 1,
      );
    }),
  );
  return { edges, dofs: Int32Array.from(dofs) };
}

/** V on constants, K from linear functions to constants, and W on linear functions. */
export function laplaceIntegral(operator: string, mesh: Mesh) {
  const [single, double] = [{ name: 'laplaceSingle' }, { name: 'laplaceDouble' }] as const;
  if (operator === 'K')
    return {
      kernel: double,
      test: constants(mesh),
      trial: onPoints(mesh, lagrangeFunctions(mesh, mesh.facets, 1)),
    };
  return {
    kernel: single,
    test: operator === 'V' ? constants(mesh) : onPoints(mesh, curlFunctions(mesh, mesh.facets, 1)),
  };
}

/** W = curl·curl − k² n·n. */
function hypersingular(mesh: Mesh, k: number): WaveIntegral['terms'] {
  const normals = polynomials(mesh, 1, 3, ([a, b, c], own) => {
    const coefficients = new Float64Array(9);
    cross(sub(b, a), sub(c, a)).forEach((along, axis) => (coefficients[3 * axis + own] = along));
    return coefficients;
  });
  return [
    { weight: [1, 0], test: onPoints(mesh, curlFunctions(mesh, mesh.facets, 1)) },
    { weight: [-k * k, 0], test: onPoints(mesh, normals) },
  ];
}

/** E = −ik u·v + (i/k) div u div v, on the functions of Rao, Wilton and Glisson (1982). */
function electricField(mesh: Mesh, k: number): WaveIntegral['terms'] {
  const { edges, dofs } = edgesOf(mesh);
  const flux = (points, own, facet) =>
    distance(points[(own + 1) % 3], points[(own + 2) % 3]) *
    (edges[dofs[3 * facet + own]][0] === facet ? 1 : -1);
  const currents = polynomials(mesh, 1, 3, (points, own, facet) => {
    const [size, coefficients] = [flux(points, own, facet), new Float64Array(9)];
    for (const axis of CORNERS)
      for (const node of CORNERS)
        coefficients[3 * axis + node] = size * (points[node][axis] - points[own][axis]);
    return coefficients;
  });
  const charges = polynomials(mesh, 0, 1, (points, own, facet) => [2 * flux(points, own, facet)]);
  return [
    { weight: [0, -k], test: { functions: currents, dofs, size: edges.length } },
    { weight: [0, 1 / k], test: { functions: charges, dofs, size: edges.length } },
  ];
}

/** V on constants, W on linear functions, and the electric field operator E. */
export function waveIntegral(operator: string, mesh: Mesh, k: number): Omit<WaveIntegral, 'tolerance'> {
  const terms: WaveIntegral['terms'] =
    operator === 'V'
      ? [{ weight: [1, 0], test: constants(mesh) }]
      : (operator === 'W' ? hypersingular : electricField)(mesh, k);
  return { kernel: 'single', wavenumber: [k, 0], terms };
}
