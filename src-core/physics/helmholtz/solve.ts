/** One system for all regions, solved by GMRES. The preconditioner factorises it with sparse stand-ins for its layers. */
import { sum } from '../../algebra/collections';
import {
  addMultiple,
  addToEntry,
  complexZeros,
  multipleOf,
  over,
  type ComplexVector,
} from '../../algebra/complex';
import { complexGmres } from '../../algebra/complex-gmres';
import { complexSparseLu } from '../../algebra/complex-matrix';
import { ComplexTriplets } from '../../algebra/complex-triplets';
import { withResources } from '../../algebra/resources';
import { PolyhedralCells } from '../../boundary/polyhedra/cells';
import { BACKGROUND, SIDES, spaceDimension, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { nodePositions } from '../../spaces/lagrange';
import type { SolveOptions } from '../physics';
import { resonanceWarnings, wavePolyhedra } from '../polyhedral/waves';
import { BoundaryPart } from './boundary';
import { addCells, addWallsOfCells } from './cells';
import { heldNodes } from './held';
import { incidentAt, type Incident } from './incident';
import { numberNodes, type Nodes } from './nodes';
import { addPolyhedra, fillInnerNodes, innerNodes } from './polyhedra';
import { wavenumberOf, type HelmholtzProblem } from './problem';
import { regionsOfSources } from './sources';
import { storedData, type HelmholtzData } from './stored';
import { mirrorsOf, surfaceOf, type Surface } from './surface';

export interface Spaces {
  nodes: Nodes;
  surfaces: Surface[];
  polyhedra?: PolyhedralCells;
}

export function spacesOf(
  problem: HelmholtzProblem,
  mesh: Mesh,
  degree: number,
  polygons?: Int32Array,
): Spaces {
  const nodes = numberNodes(problem, mesh, degree);
  const layered = [...problem.regions].filter(([, { method }]) => method === 'bem');
  return {
    nodes,
    surfaces: layered.map(([region]) => surfaceOf(problem, mesh, nodes, region)),
    polyhedra: polygons && new PolyhedralCells(mesh, polygons),
  };
}

function incidentsOf(problem: HelmholtzProblem, mesh: Mesh, surfaces: readonly Surface[]): Incident[] {
  const homes = regionsOfSources(problem, mesh);
  return surfaces.map(({ region }) => {
    const medium = problem.regions.get(region)!.constant!;
    return {
      dimension: spaceDimension(mesh),
      wavenumber: wavenumberOf(medium),
      mirrors: mirrorsOf(region, problem.scene.ground, problem.groundSign),
      planeWave: region === BACKGROUND ? problem.planeWave : undefined,
      sources: problem.sources
        .filter((_, k) => homes[k] === region)
        .map(({ at, strength }) => ({ at, strength: over(strength, medium.a) })),
    };
  });
}

/**
 * A body that is small beside the wavelength changes the plane wave little. Starting from that wave makes the
 * tolerance one of the change.
 */
function addPlaneWave(
  guess: ComplexVector,
  mesh: Mesh,
  { degree, cells, sides }: Nodes,
  incident: Incident,
): void {
  const lists = [[mesh.cells, cells] as const, ...SIDES.map((side) => [mesh.facets, sides[side]] as const)];
  for (const [simplices, dofs] of lists) {
    const points = simplices.flatMap(({ corners }) => {
      const map = new SimplexMap(mesh, corners);
      return nodePositions(corners.length, degree).map((at) => map.at(at));
    });
    const { re, im } = incidentAt({ ...incident, sources: [] }, 'values', points);
    dofs.forEach((node, k) => node >= 0 && ([guess.re[node], guess.im[node]] = [re[k], im[k]]));
  }
}

/** −Im uᴴAu, for a symmetric A. */
function lossesIn(matrix: ComplexTriplets, { re, im }: ComplexVector): number {
  const [rows, columns, , entries] = matrix.arrays;
  return -entries.reduce(
    (total, entry, k) => total + entry * (re[rows[k]] * re[columns[k]] + im[rows[k]] * im[columns[k]]),
    0,
  );
}

export function solveHelmholtz(
  problem: HelmholtzProblem,
  mesh: Mesh,
  { nodes, surfaces, polyhedra }: Spaces,
  { tolerance: wanted, singular, onProgress }: SolveOptions,
): { data: HelmholtzData; iterations: number; converged: boolean; warnings: string[]; losses(): number } {
  const [held, incidents] = [heldNodes(problem, mesh, nodes), incidentsOf(problem, mesh, surfaces)];
  // Through an interface, the net flux of a long wave is smaller than the flux itself by a factor k.
  const hasInterface = surfaces.some(({ walls }) => walls.includes(undefined));
  const tolerance = Math.max(1e-11, wanted * (hasInterface ? Math.min(1, problem.wavenumber) : 1));
  const parts: BoundaryPart[] = [];
  for (const surface of surfaces) {
    const medium = problem.regions.get(surface.region)!.constant!;
    parts.push(
      new BoundaryPart(
        mesh,
        surface,
        medium,
        held,
        parts.at(-1)?.end ?? nodes.size,
        singular,
        !!problem.phase,
      ),
    );
  }
  const size = parts.at(-1)?.end ?? nodes.size;
  const [interior, load, guess] = [new ComplexTriplets(size, size), complexZeros(size), complexZeros(size)];
  onProgress('assembling', 0);
  addCells(problem, mesh, nodes, interior, polyhedra?.polygons);
  const media =
    polyhedra &&
    wavePolyhedra(polyhedra, (region, point) => problem.regions.get(region)!.at(point), tolerance);
  if (media) addPolyhedra(polyhedra, media, nodes, interior);
  addWallsOfCells(problem, mesh, nodes, interior, load);
  const outside = incidents.find(({ planeWave }) => planeWave);
  if (outside && problem.wavenumber < 1) addPlaneWave(guess, mesh, nodes, outside);
  for (const node of polyhedra?.all.flatMap((cell) => innerNodes(cell, nodes)) ?? [])
    guess.re[node] = guess.im[node] = 0;
  const sparsePart = (): ComplexTriplets => {
    const [matrix, [rows, columns, re, im]] = [new ComplexTriplets(size, size), interior.arrays];
    rows.forEach((row, k) => held.values.has(row) || matrix.add(row, columns[k], [re[k], im[k]]));
    for (const node of held.values.keys()) matrix.add(node, node, [1, 0]);
    for (const part of parts) part.addCoupling(matrix);
    return matrix;
  };
  for (const [node, value] of held.values)
    for (const vector of [load, guess]) {
      vector.re[node] = vector.im[node] = 0;
      addToEntry(vector, node, value);
    }

  const { solution, iterations, converged } = withResources((resources) => {
    parts.forEach((part, k) => {
      onProgress('assembling', 0.05 + (0.5 * k) / parts.length);
      part.assemble(tolerance, resources);
    });
    onProgress('solving', 0.55);
    const standIn = sparsePart();
    for (const part of parts) part.addStandIn(standIn);
    const [factors, sparse] = [resources.own(complexSparseLu(standIn)), sparsePart()];
    const residuals = (x: ComplexVector, withSources = false): ComplexVector => {
      const y = sparse.apply(x);
      parts.forEach((part, k) => part.addResiduals(y, x, withSources ? incidents[k] : undefined));
      return withSources ? addMultiple(y, [-1, 0], load) : y;
    };
    return complexGmres(residuals, (x) => factors.solve(x), multipleOf(residuals(guess, true), [-1, 0]), {
      reduction: tolerance / 3,
      onStep: (fraction) => onProgress('solving', 0.6 + 0.3 * fraction),
    });
  });
  addMultiple(solution, [1, 0], guess);
  if (media) fillInnerNodes(mesh, polyhedra, media, nodes, solution);
  return {
    data: { ...storedData(problem, mesh, nodes, solution, parts, incidents), polyhedra: media },
    warnings: media ? resonanceWarnings(problem.scene, mesh, polyhedra, media, 'scalar') : [],
    iterations,
    converged,
    losses: () => lossesIn(interior, solution) + sum(parts.map((part) => part.losses(solution))),
  };
}
