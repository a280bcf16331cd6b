/** Helmholtz problems that share a mesh and its regions, as one solver: sound, or the polarisations in a plane. */
import { largest, remembered, sum } from '../../algebra/collections';
import { modulus } from '../../algebra/complex';
import {
  BACKGROUND,
  GROUND,
  longestEdge,
  SIDES,
  spaceDimension,
  type Face,
  type Mesh,
} from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { cutAtAxis, cuttingPlanes } from '../../meshing/scene';
import { finestAccuracy } from '../../project/model';
import { valueAt } from '../../spaces/broken-function';
import type { Indicator } from '../physics';
import { polyhedralLayout } from '../polyhedral/layout';
import type { Situation } from '../scalar/situation';
import type { WaveModel } from '../waves/model';
import { waveMethod } from '../waves/regions';
import type { WaveSolver } from '../waves/solver';
import { singularRidges } from '../wedges';
import { forecastOf, roughBytes } from './forecast';
import { wavenumberOf, type HelmholtzProblem } from './problem';
import { solveHelmholtz, spacesOf, type Spaces } from './solve';
import { withoutPlaneWave, type HelmholtzData } from './stored';

export interface HelmholtzSolutions<Name extends string = string> {
  /** The background's. */
  impedance: number;
  parts: Partial<Record<Name, HelmholtzData>>;
}

/** In wavelengths, by order. */
const COARSEST_EDGES = [0.2, 0.5, 0.8, 1.1];
/** A starting mesh with more facets than this may be fine enough for order 1. */
const MANY_FACETS = 5000;

function firstOrder(model: WaveModel): number {
  const finest = finestAccuracy(model) ?? 1;
  if (model.space === '3d') return finest >= 1e-3 ? 2 : 3;
  return finest === 1 ? 2 : finest >= 1e-4 ? 3 : 4;
}

/** |a| of each region, in the middle of one of its cells if it varies. */
function typicalCoefficients({ regions }: HelmholtzProblem, mesh: Mesh): Map<number, number> {
  const entries = [...regions].map(([region, { constant, at }]): [number, number] => {
    if (constant) return [region, modulus(constant.a)];
    const { corners } = mesh.cells.find(({ tag }) => tag === region)!;
    return [region, modulus(at(new SimplexMap(mesh, corners).at(centroid(corners.length))).a)];
  });
  return new Map(entries);
}

function singularitiesOf(problem: HelmholtzProblem, mesh: Mesh): Map<number, number> {
  const [{ scene, groundSign, wallOn }, coefficients] = [problem, typicalCoefficients(problem, mesh)];
  const planes = cuttingPlanes(cutAtAxis(scene));
  return singularRidges(mesh, {
    coefficient: (region) => coefficients.get(region),
    isFixed: (face) => !!wallOn(face)?.held,
    isWall: (face) => !!wallOn(face),
    planes: planes.map((plane, k) => (scene.ground && !k ? { ...plane, sign: groundSign } : plane)),
  });
}

function indicatorsOf(
  problem: HelmholtzProblem,
  mesh: Mesh,
  { degree, cells, trace, flux }: HelmholtzData,
): Indicator[] {
  const coefficients = typicalCoefficients(problem, mesh);
  const reading =
    (values: Float64Array): Indicator['valueAt'] =>
    (simplex, at) =>
      valueAt({ degree, values }, simplex, at);
  return (['re', 'im'] as const).flatMap((key): Indicator[] => [
    {
      on: 'cells',
      kind: 'potential',
      valueAt: reading(cells[key]),
      weightOf: (region) => coefficients.get(region)!,
    },
    ...SIDES.flatMap((side): Indicator[] => {
      const weightOf = (tag: number): number => {
        const region = mesh.faces[tag][side];
        return problem.regions.get(region)?.method === 'bem' && !mesh.faces[tag].onAxis
          ? coefficients.get(region)!
          : 0;
      };
      return [
        { on: 'facets', kind: 'potential', valueAt: reading(trace[side][key]), weightOf },
        { on: 'facets', kind: 'flux', valueAt: reading(flux[side][key]), weightOf },
      ];
    }),
  ]);
}

/** An intensity is |u|² over twice the `impedance`. `check` sees all faces, and may refuse their conditions. */
export function helmholtzSolver(
  model: WaveModel,
  situation: Situation,
  named: Record<string, HelmholtzProblem>,
  impedance: number,
  check: (surfaces: Mesh) => void,
): WaveSolver {
  const problems = Object.values(named);
  const [{ regions, wavenumber, sources, scene }] = problems;
  let method = waveMethod(model, situation, firstOrder(model));
  const layoutOf = (mesh: Mesh) => polyhedralLayout(mesh, regions, model.method);
  const known = new WeakMap<Mesh, Spaces[]>();
  const spacesOn = (mesh: Mesh): Spaces[] =>
    remembered(known, mesh, () =>
      problems.map((problem) => spacesOf(problem, mesh, method.order, layoutOf(mesh).polygons)),
    );
  const isNeeded = (face: Face): boolean => {
    // A conductor that lies in a conducting ground changes nothing.
    const isLost = (problem: HelmholtzProblem): boolean =>
      problem.groundSign < 0 &&
      [GROUND, BACKGROUND].every((region) => face.back === region || face.front === region);
    return (
      SIDES.some((side) => regions.has(face[side])) &&
      (face.back !== face.front || face.sheet !== undefined) &&
      !problems.some(isLost)
    );
  };
  return {
    get method() {
      return method;
    },
    get coarsestEdge() {
      return COARSEST_EDGES[method.order - 1];
    },
    wavenumber,
    impedance,
    regions: [...regions.keys()],
    sources: sources.map(({ at }) => at),
    wavenumberAt(region, point) {
      const { method: interior, constant, at } = regions.get(region)!;
      const own = wavenumberOf(constant ?? at(point));
      // A wave that dies within a wavelength does not show on the surface.
      return interior === 'bem' && own[1] > Math.abs(own[0]) / 2
        ? Math.min(modulus(own), 3 * wavenumber)
        : modulus(own);
    },
    isMeshed: (region) => (regions.get(region)?.method ?? 'bem') !== 'bem',
    select(surfaces) {
      check(surfaces);
      return isNeeded;
    },
    singularities: (mesh) =>
      new Map(problems.flatMap((problem) => [...singularitiesOf(problem, mesh)]).sort((a, b) => b[1] - a[1])),
    settle(mesh, accuracy = 1) {
      const longest = largest(mesh.facets.map(({ corners }) => longestEdge(mesh, corners)));
      const fastest = largest(
        [...regions.values()].map(({ constant }) => (constant ? modulus(wavenumberOf(constant)) : Infinity)),
      );
      const isFine = (longest * fastest) / (2 * Math.PI) < COARSEST_EDGES[0] * (accuracy < 1 ? 1.6 : 0.8);
      if (
        isFine &&
        mesh.facets.length > MANY_FACETS &&
        !mesh.cells.length &&
        !mesh.bulges.size &&
        accuracy >= 1e-2
      )
        method = waveMethod(model, situation, 1);
    },
    layoutOf,
    forecast(mesh) {
      const sizes = spacesOn(mesh).map((spaces) => forecastOf(mesh, spaces));
      const [unknowns, seconds] = (['unknowns', 'seconds'] as const).map((key) =>
        sum(sizes.map((size) => size[key])),
      );
      return {
        ...sizes[0],
        unknowns,
        seconds,
        memoryBytes: largest(sizes.map(({ memoryBytes }) => memoryBytes)),
      };
    },
    roughBytes,
    indicators: (mesh, data) =>
      Object.entries(named).flatMap(([name, problem]) =>
        indicatorsOf(problem, mesh, (data as HelmholtzSolutions).parts[name]!),
      ),
    withoutPlaneWave(data): HelmholtzSolutions {
      const parts = Object.entries((data as HelmholtzSolutions).parts);
      return {
        impedance,
        parts: Object.fromEntries(parts.map(([name, own]) => [name, withoutPlaneWave(own!)])),
      };
    },
    solve(mesh, options) {
      const solved = problems.map((problem, k) => solveHelmholtz(problem, mesh, spacesOn(mesh)[k], options));
      const parts = Object.fromEntries(Object.keys(named).map((name, k) => [name, solved[k].data]));
      const area = (scene.scaling.size * model.metresPerUnit) ** (spaceDimension(mesh) - 1);
      return {
        data: { impedance, parts } satisfies HelmholtzSolutions,
        polygons: layoutOf(mesh).polygons,
        warnings: solved.flatMap(({ warnings }) => warnings),
        iterations: largest(solved.map(({ iterations }) => iterations)),
        converged: solved.every(({ converged }) => converged),
        absorbedPower: () =>
          (area * sum(solved.map(({ losses }) => losses()))) / (2 * impedance * wavenumber),
      };
    },
  };
}
