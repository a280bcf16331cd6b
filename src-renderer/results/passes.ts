/** The meshes that refinement went through, and the one scale that their error indicators share. */
import type { PassPicture } from '../../src-core/project/field-grid';
import { memoLast } from '../document/memo';
import { projectOf, type AppState } from '../document/store';
import { colourScale, type ColourScale } from '../viewport/colour-scale';
import { showsPasses } from './figure';
import { valuesOf } from './scales';

export const ERROR_SHARE = {
  name: 'errorShare',
  label: 'Share of error',
  unit: '',
  signed: false,
  singular: false,
};

/** The figure's pass, or the last one if there are fewer now; or one that is some steps from it. */
export function shownPassOf(state: AppState, steps = 0): PassPicture | undefined {
  const { passes } = state.pictures;
  if (!passes || !showsPasses(state)) return undefined;
  const index = passes.findLastIndex(({ pass }) => pass <= projectOf(state).figure!.pass!);
  return passes[Math.max(0, index) + steps];
}

export const passScaleOf = memoLast((passes: readonly PassPicture[]): ColourScale => {
  const grids = passes.flatMap(({ facets, cells }) => (cells ? [facets, cells] : [facets]));
  const values = grids.flatMap((grid) => [...new Set(valuesOf(grid, ERROR_SHARE.name))]);
  return colourScale(ERROR_SHARE, { log: true, colours: 'plasma' }, { values, weights: [] });
});
