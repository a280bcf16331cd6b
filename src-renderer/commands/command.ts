import type { Icon } from '@tabler/icons-react';
import { isFlatSpace } from '../../src-core/project/model';
import { bodyNames } from '../document/items';
import { projectOf, type AppState } from '../document/store';

/** Something that the user can do. Menus, the toolbar, the palette and shortcuts are all made of these. */
export interface Command {
  label: string;
  /** For the toolbar, where the label is too long. */
  short?: string;
  icon?: Icon;
  /** Such as "mod+shift+S". The first is the one that is shown. */
  keys?: string[];
  /** When it can be run; by default, while a project is open. */
  when?(state: AppState): boolean;
  /** Why it cannot be run for this project, if it cannot. */
  objection?(state: AppState): string | false;
  /** It can be run from the start page too. */
  isGlobal?: boolean;
  /** Whether it suits this kind of project at all. If not, it is not listed. */
  suits?(state: AppState): boolean;
  isActive?(state: AppState): boolean;
  run(): unknown;
}

export type Commands = Record<string, Command>;

/** Whether it is drawn in a plane, as an axisymmetric model is too. */
export const isPlanar = (state: AppState): boolean => isFlatSpace(projectOf(state).space);
export const isSpatial = (state: AppState): boolean => projectOf(state).space === '3d';
export const hasBodies = (state: AppState): boolean => projectOf(state).bodies.length > 0;
export const isModelling = (state: AppState): boolean => state.mode === 'model' && !state.sketching;
export const hasSelectedBodies = (state: AppState): boolean =>
  isModelling(state) && bodyNames(state.selection).length > 0;
