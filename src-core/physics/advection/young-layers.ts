/**
 * At first, what a surface or a skin supplies lies in a thin layer. In cells that are wider, the value at one point swings from
 * too low to too high as they are halved, so that two meshes may agree on a wrong one. They do not all over a cell.
 */
import { largest, lazy, range } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { VANISHING } from '../../project/constants';
import { isOneOf } from '../../project/method';
import { nodePositions, shapeValues } from '../../spaces/lagrange';
import type { solveOn } from './solved';
import type { Space } from './space';
import type { Evaluation, Physics } from '../physics';
import type { StoredSolution } from '../scalar/stored';
import type { TransportModel, TransportOutput } from '../transport/model';

type SolvedInTime = ReturnType<typeof solveOn>;

/** Of the largest change within a cell, what halving is taken to leave. Smooth fields leave a seventh at order 2. */
const SHARE_LEFT = 0.5;
/** Of the nodes at which a cell is sampled. */
const DEGREE = 4;

function readerAt({ degree, count, cellSlots }: Space, { index, weights }: Location) {
  const shapes = shapeValues(degree, weights);
  return (values: Float64Array): number =>
    shapes.reduce((total, shape, k) => total + shape * values[cellSlots[index * count + k]], 0);
}

/** Gives the relative error that a value at points may have unseen, over this many times. */
function errorInLayers(
  coarse: SolvedInTime,
  fine: SolvedInTime,
  times: number,
): (output: Evaluation, request: TransportOutput) => number {
  const [wide, narrow] = [coarse, fine].map(({ space: { mesh } }) =>
    lazy(() => new Locator(mesh, mesh.cells)),
  );
  const pairsAround = (point: Vec3) => {
    const cell = wide().cellAt(point, () => true, 1e-6);
    if (!cell) return [];
    const { corners, tag } = coarse.space.mesh.cells[cell.index];
    const isAlike = (index: number): boolean => fine.space.mesh.cells[index].tag === tag;
    return nodePositions(corners.length, DEGREE).flatMap((weights) => {
      const place = narrow().cellAt(wide().maps[cell.index].at(weights), isAlike, 1e-6);
      return place ? [[readerAt(coarse.space, { ...cell, weights }), readerAt(fine.space, place)]] : [];
    });
  };
  return ({ values, naturalScale, focus = [] }, request) => {
    const isValue = 'field' in request && isOneOf(request.field, 'u', 'temperature');
    const pairs = isValue ? focus.flatMap(pairsAround) : [];
    const changes = range(pairs.length && times).flatMap((time) => {
      const [before, after] = [coarse, fine].map((own) => own.snapshotsAt!(time));
      return (request.species === undefined ? range(after.length) : [request.species]).map((s) =>
        largest(pairs.map(([first, second]) => Math.abs(first(before[s].values) - second(after[s].values)))),
      );
    });
    const size = Math.max(largest(values.map(Math.abs)), VANISHING * naturalScale);
    return size && (SHARE_LEFT * largest(changes, 0)) / size;
  };
}

/** For a physics that solves by `solveOn`. It compares each finer solve of a transient study with the one before. */
export function watchingLayers(
  physics: Physics<StoredSolution>,
  { physics: { inTime }, outputs }: TransportModel,
): Physics<StoredSolution> {
  if (!inTime) return physics;
  let coarse: SolvedInTime | undefined;
  const solve: typeof physics.solve = (mesh, options) => {
    const [before, solved] = [coarse, physics.solve(mesh, options) as SolvedInTime];
    coarse = options.isCoarser ? solved : undefined;
    if (!before || options.isCoarser) return solved;
    const unseenIn = errorInLayers(before, solved, inTime.times.length);
    return {
      ...solved,
      outputs: solved.outputs.map((output, k) => ({
        ...output,
        unseen: Math.max(output.unseen ?? 0, unseenIn(output, outputs[k])),
      })),
    };
  };
  return {
    ...physics,
    get method() {
      return physics.method;
    },
    get warnings() {
      return physics.warnings;
    },
    solve,
  };
}
