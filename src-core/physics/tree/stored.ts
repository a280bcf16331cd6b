import type { Tree } from '../../geometry/tree';
import type { Series } from '../../time/recording';

/** A solved tree as plain data. Each record of its series is a `TreeState`. */
export interface StoredTree {
  tree: Tree;
  /** Of cells, by branch. */
  counts: number[];
  /** ρc, in Pa·s/m. */
  impedance: number;
  series: Series;
}
