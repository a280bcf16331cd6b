import { AXIS_NAMES, type Space } from '../../src-core/project/model';
import { projectOf, useApp } from '../document/store';

/** Of points as the view has them, which in the plane have a z too. */
export const axisNamesOf = (space: Space): string[] => AXIS_NAMES[space === 'planar' ? '3d' : space];

export const useAxisNames = (): string[] => useApp((state) => axisNamesOf(projectOf(state).space));
