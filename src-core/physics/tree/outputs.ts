/** The outputs of a tree at one instant. */
import { FIELDS } from '../declarations';
import type { Evaluation } from '../physics';
import type { TreeGrid } from './grid';
import { TREE_FIELDS, type TreeModel, type TreeOutput } from './model';
import type { TreeInstant } from './stepper';

export function evaluate(
  model: TreeModel,
  grid: TreeGrid,
  { state, passed }: TreeInstant,
  output: TreeOutput,
): Evaluation {
  const [{ density, soundSpeed }, { tree, metresPerUnit }] = [model.physics, model];
  if (!('field' in output)) {
    // ∫ (p² + q²) A dx / 2ρc².
    const [{ pressure, flow }, volume] = [
      grid.squares(state),
      Math.PI * tree.radius ** 2 * metresPerUnit ** 3,
    ];
    const [meshed, beyond] = [pressure + flow, passed].map(
      (own) => (volume * own) / (2 * density * soundSpeed ** 2),
    );
    const values = [output.type === 'energy' ? meshed : beyond];
    return { values, unit: 'J', axes: [], naturalScale: meshed + beyond, kind: 'integral' };
  }
  const key = TREE_FIELDS[output.field];
  const factor = key === 'flow' ? 1 / (density * soundSpeed) : 1;
  const peak = factor * grid.peak(state, key);
  const common = { unit: FIELDS[output.field].unit, naturalScale: peak, kind: 'value' } as const;
  if (output.type === 'maximum') return { ...common, values: [peak], axes: [] };
  return {
    ...common,
    values: output.points.map(({ branch, share }) => factor * grid.read(state, key, branch, share)),
    axes: [{ name: 'point', labels: output.points.map(({ label }) => label) }],
  };
}
