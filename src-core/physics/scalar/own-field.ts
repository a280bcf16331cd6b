import type { OwnSolution } from '../../coupling/macro/solution';
import type { FieldData } from './field';

/** A region of macro-elements as one of boundary elements on its own mesh. */
export function onOwnMesh<Data extends FieldData>(
  data: Data,
  { region, mesh, trace, flux }: OwnSolution,
): Data {
  const cells = { degree: 1, values: new Float64Array() };
  return {
    ...data,
    mesh,
    methods: [[region, 'bem']],
    potential: { trace: trace[0], flux: { back: flux[0], front: flux[0] }, cells, atInfinity: 0 },
    polygons: undefined,
    macroElements: undefined,
  };
}
