/**
 * At first the heat lies in a thin layer. In cells that are wider than that, the temperature at one point swings from
 * too low to too high as they are halved, so that two meshes may agree on a wrong one. They do not all over a cell.
 */
import { largest, lazy, range } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { nodePositions, shapeValues } from '../../spaces/lagrange';
import type { solveOn } from '../advection/solved';
import type { Space } from '../advection/space';
import type { Evaluation } from '../physics';

export type SolvedHeat = ReturnType<typeof solveOn>;

/** Of the largest change within a cell, what halving is taken to leave. Smooth fields leave a seventh at order 2. */
const SHARE_LEFT = 0.5;
/** Of the nodes at which a cell is sampled. */
const DEGREE = 4;

function readerAt({ degree, count, cellSlots }: Space, { index, weights }: Location) {
  const shapes = shapeValues(degree, weights);
  return (values: Float64Array): number =>
    shapes.reduce((total, shape, k) => total + shape * values[cellSlots[index * count + k]], 0);
}

/** Gives the relative error that a temperature at points may have unseen, over this many times. */
export function errorInHotLayer(
  coarse: SolvedHeat,
  fine: SolvedHeat,
  times: number,
): (output: Evaluation) => number {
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
  return ({ values, unit, focus = [] }) => {
    const pairs = unit === 'K' ? focus.flatMap(pairsAround) : [];
    const changes = range(pairs.length && times).map((time) => {
      const [before, after] = [coarse, fine].map((own) => own.snapshotsAt!(time)[0].values);
      return largest(pairs.map(([first, second]) => Math.abs(first(before) - second(after))));
    });
    return (SHARE_LEFT * largest(changes, 0)) / (largest(values.map(Math.abs)) || 1);
  };
}
