/**
 * Transport and heat by one polynomial on a rectangle, as the accuracy loop sees them. The degree follows a grid, so
 * that halving the grid doubles it.
 */
import { largest, range } from '../../algebra/collections';
import { combination } from '../../geometry/vec3';
import type { KrylovSolver } from '../../line/chebyshev/iteration';
import type { Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { TooLarge } from '../../project/errors';
import { LIMITS } from '../../project/limits';
import { isOneOf } from '../../project/method';
import { gridOver } from '../advection/grid';
import type { Physics, Size } from '../physics';
import { BYTES } from '../scalar/forecast';
import type { OutputContext } from '../scalar/outputs/context';
import { scalarPhysics } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import type { StoredSolution } from '../scalar/stored';
import type { TransportModel } from '../transport/model';
import { statementOf } from '../transport/transport';
import { alongAxes, frameOf, sideOfFacet } from './frame';
import { solveOn, type Resolution } from './solved';
import { facesOfSides, isSupplyRising, onSquare } from './stated';

/** Of the cells that pictures are drawn on, and so what each interval of the grid adds to the degree. */
const DRAWN_DEGREE = 4;
const LEAST_DEGREE = 8;
/** Refinement stops here, unless it starts higher: the next step would take minutes. */
const HIGHEST_REFINED = 512;
/** For each point of the rule. A step of the iteration takes about this long for each unknown. */
const [BYTES_PER_POINT, SECONDS_PER_UNKNOWN, USUAL_STEPS] = [160, 3e-6, 20];

/** Its intervals along each axis follow from the size, or else from the degree. */
function startOn(drawn: Mesh, size: number, order?: number): Resolution {
  const frame = frameOf(drawn);
  facesOfSides(frame, drawn);
  const [{ axes, reaches }, longest] = [frame, 2 * largest(frame.reaches)];
  const usual = order
    ? longest / Math.ceil(order / DRAWN_DEGREE)
    : Math.max(Math.sqrt(reaches[0] * reaches[1]) / 2, longest / 16);
  const upright = { ...drawn, points: drawn.points.map((point) => alongAxes(axes, point)) };
  const grid = gridOver(upright, Number.isFinite(size) ? size : usual);
  const mesh = { ...grid, points: grid.points.map((point) => combination(axes, point)) };
  const sides = range(mesh.facets.length).map((facet) => sideOfFacet(frame, mesh, facet));
  const degrees = [2, 0].map(
    (along) => order ?? Math.max(DRAWN_DEGREE * sides.filter((side) => side === along).length, LEAST_DEGREE),
  );
  return { frame, mesh, degrees };
}

function sizeOf({ mesh, degrees: [across, up] }: Resolution, restart: number): Omit<Size, 'solver'> {
  const [unknowns, points] = [(across + 1) * (up + 1), Math.max(3 * across, 128) * Math.max(3 * up, 128)];
  return {
    unknowns,
    boundaryElements: 0,
    volumeElements: mesh.cells.length,
    memoryBytes:
      BYTES.program + 3 * BYTES.cell * mesh.cells.length + BYTES_PER_POINT * points + 16 * restart * unknowns,
    seconds: 0.1 + USUAL_STEPS * SECONDS_PER_UNKNOWN * unknowns,
  };
}

export function rectanglePhysics(
  model: TransportModel,
  situation: Situation,
  scene: Scene,
): Physics<StoredSolution> {
  const { order, restart, solver: asked = restart ? 'gmres' : undefined } = model.method;
  const solver: KrylovSolver | undefined = isOneOf(asked, 'cg', 'minres', 'gmres') ? asked : undefined;
  const statement = statementOf(
    { ...model, method: { interior: 'fem', order: DRAWN_DEGREE } },
    { ...situation, zones: situation.zones.map((zone) => ({ ...zone, interior: undefined })) },
    scene,
  );
  const drawn = scalarPhysics(statement);
  let start: Resolution | undefined;
  // A law's tangent may make the problem indefinite.
  let usual: KrylovSolver = model.physics.conditions.some(({ law }) => law && !law.isLinear)
    ? 'minres'
    : 'cg';

  const resolutionOn = (mesh: Mesh): Resolution => {
    const degrees = start!.degrees.map((degree) => (degree * mesh.facets.length) / start!.mesh.facets.length);
    const highest = Math.min(Math.max(HIGHEST_REFINED, 2 * largest(start!.degrees)), LIMITS.rectangleDegree);
    if (largest(degrees) > highest)
      throw new TooLarge(
        order ? 'method.order' : 'mesh.size',
        `the polynomial's degree would be ${largest(degrees)}, and the limit is ${highest}`,
      );
    return { ...start!, mesh, degrees };
  };

  return {
    scene,
    get method() {
      const degree = start ? largest(start.degrees) : (order ?? LEAST_DEGREE);
      return {
        ...model.method,
        interior: 'chebyshev' as const,
        order: degree,
        solver,
        refinement: 'uniform' as const,
      };
    },
    warnings: drawn.warnings,
    isMeshed: drawn.isMeshed,
    select: drawn.select,
    singularities: () => new Map(),
    regridded: (mesh) => (start = startOn(mesh, scene.pieces[0].size, order)).mesh,
    settle(mesh, accuracy) {
      drawn.settle(mesh, accuracy);
      if (
        usual === 'cg' &&
        isSupplyRising(onSquare(drawn.problem, start!.frame, facesOfSides(start!.frame, mesh)))
      )
        usual = 'minres';
    },
    adapted: (mesh) => mesh,
    layoutOf: (mesh) => ({ mesh }),
    forecast: (mesh) => ({
      ...sizeOf(resolutionOn(mesh), solver === 'gmres' ? (restart ?? USUAL_STEPS) : 0),
      solver: solver ?? usual,
    }),
    roughBytes: (_, cells) => BYTES.program + BYTES.cell * cells,
    solve: (mesh, options) =>
      solveOn(
        drawn.problem,
        resolutionOn(mesh),
        { solver: solver ?? usual, restart },
        options,
        statement.warningsOn as (context: OutputContext) => string[],
      ),
  };
}
