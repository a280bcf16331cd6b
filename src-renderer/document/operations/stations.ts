/** Where on a line a new support, load or probe goes. */
import type { Project } from '../../../src-core/physics/declarations';
import { unlessRefused } from '../../../src-core/project/errors';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import type { BodyItem } from '../items';
import { isBeam, placesOf } from '../lines';
import { copyOf, valueAt } from '../paths';
import { tidy } from './formulas';
import { readerOf } from './layers';

/** Of a body's length, in the order in which they are tried. */
const INNER_SHARES = [0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875];

export const isPointLoad = (type: string): boolean => type === 'force' || type === 'moment';

/**
 * On a whole body, the x of a condition that acts at a point. A support takes a free end first, and a load the middle.
 * Nothing for other conditions, and on faces.
 */
export function freeStation(draft: Project, type: string, [item]: readonly BodyItem[]): Formula | undefined {
  if (!isBeam(draft) || type === 'load' || type === 'free' || item.face !== undefined) return undefined;
  const project = copyOf(draft);
  const [places, read] = [placesOf(project), readerOf(project)];
  const layer = places?.layers[places.layersOf(item.body)[0]];
  if (!layer) return undefined;
  const taken = (project.physics.conditions ?? [])
    .filter((own) => own.type !== 'load' && isPointLoad(own.type) === isPointLoad(type))
    .flatMap((own) => {
      const at = valueAt(own, ['at']) as Formula | undefined;
      if (at !== undefined) return [read(at)];
      const ends = unlessRefused(() => places.covered(own, '')) ?? [];
      return ends.map(({ layer: k, end }) => places.layers[k][end ? 'to' : 'from']);
    });
  const length = layer.to - layer.from;
  const tried = [...(isPointLoad(type) ? [] : [0, 1]), ...INNER_SHARES].map((share) =>
    share === 0 || share === 1 ? layer[share ? 'to' : 'from'] : tidy(layer.from + share * length),
  );
  return tried.find((x) => taken.every((other) => Math.abs(x - other) > 0.01 * length)) ?? tried.at(-1);
}

/** Within the first layer, where no field jumps unless a load acts there. */
export function firstProbePoint(project: Project): number[] {
  const [layer] = placesOf(copyOf(project))?.layers ?? [];
  return [layer ? tidy((layer.from + layer.to) / 2) : 0];
}
