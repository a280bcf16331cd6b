/** Sound in an endless tree of thin tubes. Lengths are in the project's unit, and x counts from the inlet along the branches. */
import type { Branch, Tips, Tree } from '../../geometry/tree';
import type { Model, OutputRequest, SpatialValue } from '../../project/model';
import type { Timing } from '../../project/resolve/time';
import type { Signal } from '../waves/model';

export const TREE_FACES = ['root', 'tips'];
/** What formulas may use beside x and t. */
export const TREE_VARIABLES = ['branch'];

export const TREE_FIELDS = { pressure: 'pressure', particleVelocity: 'flow' } as const;
export type TreeField = keyof typeof TREE_FIELDS;

/** `branch` is a place in the list of branches, and `share` is of its length. */
export interface TreePoint {
  label: string;
  branch: number;
  share: number;
}

export type TreeOutput = OutputRequest &
  (
    | { type: 'energy' | 'radiatedEnergy' }
    | { type: 'maximum'; field: TreeField }
    | { type: 'probe'; field: TreeField; points: TreePoint[] }
  );

/** Either the pressure, or a velocity out of the tree that is the signal plus the pressure over an impedance. */
export interface Inlet {
  holds: 'pressure' | 'velocity';
  signals: Signal[];
  /** In m/(Pa·s). */
  admittance: number;
}

export interface TreePhysics {
  type: 'acoustics';
  density: number;
  soundSpeed: number;
  inlet: Inlet;
  tips: { kind: Tips; place?: string };
  source?: SpatialValue;
  initial: { pressure?: SpatialValue; rate?: SpatialValue };
}

export interface TreeModel extends Model<unknown, TreePhysics, TreeOutput> {
  tree: Tree;
  /** Those that are meshed. */
  branches: Branch[];
  timing: Timing;
}
