/** What every kind of element offers for the cells that it is given. */
import type { Resources } from '../algebra/resources';
import type { Vec3 } from '../geometry/vec3';
import type { Location } from '../mesh/locate';
import type { Mesh } from '../mesh/mesh';
import type { SparseMatrix } from '../native/addon';
import type { Nodes, Unknowns } from '../spaces/unknowns';
import type { Collector } from './element';
import type { Media } from './medium';

/**
 * Regions meet in the Lagrange nodes of their facets. Those carry a function that is continuous, and each region's
 * solution is that plus the offsets that make up the prescribed jumps.
 */
export interface Surroundings {
  mesh: Mesh;
  nodes: Nodes;
  /** By facet, then node. */
  facetNodes: Int32Array;
  mediumOf: Media;
  /** That a region has at a Lagrange node. */
  offsetAt(node: number, region: number): number;
  /** `own` plus that offset. */
  shifted(node: number, region: number, own?: number): number;
}

/** By cell and then node, what continuous elements have beyond their unknowns. */
export interface Shifts {
  own?: Float64Array;
  /** Those of the state at which laws are linearised. */
  ofState?: Float64Array;
}

export interface Assembly {
  shifts: Shifts;
  /** Nothing for a region that is left out. */
  mediumOf(region: number): ReturnType<Media> | undefined;
  unknowns: Unknowns;
  resources: Resources;
  collect: Collector;
  /** On the unknowns and their followers. */
  add(matrix: SparseMatrix, load: Float64Array): void;
  /** The values at nodes, where laws are linearised. */
  stateAt(nodes: ArrayLike<number>): Float64Array | undefined;
}

export interface Interior {
  /** The nodes that it is written in. */
  used: Iterable<number>[];
  needsPivoting: boolean;
  /** What assembling takes, where that is far more than for finite elements. */
  seconds?: number;
  assemble(assembly: Assembly): void;
  /** Fills in its cells' part of a broken function of the nodes' degree. */
  write(valueOf: (node: number) => number, values: Float64Array): void;
  /** Fills in the nodes that have no unknown, from the others and their shifts. */
  complete?(values: Float64Array, withSources: boolean): void;
  /** By the index of a point, for those where it knows better than that function. */
  read?(
    values: Float64Array,
    points: readonly Vec3[],
    locations: readonly (Location | undefined)[],
  ): Map<number, { value: number; gradient: Vec3 }>;
}

/** For elements whose nodes are those of a broken function, by cell and then node. */
export function writeNodes(cells: readonly number[], cellNodes: Int32Array): Interior['write'] {
  const count = cellNodes.length / cells.length;
  return (valueOf, values) =>
    cells.forEach((cell, k) => {
      for (let local = 0; local < count; local++)
        values[cell * count + local] = valueOf(cellNodes[k * count + local]);
    });
}
