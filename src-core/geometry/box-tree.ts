import { gapBetween, unionOf, type Bounds } from './bounds';
import type { Vec3 } from './vec3';

type Node = Bounds & ({ items: number[] } | { children: [Node, Node] });

const LEAF_SIZE = 4;

function widestAxis(items: Int32Array, centers: Float64Array[]): Float64Array {
  const spreads = centers.map((along) => {
    let [low, high] = [Infinity, -Infinity];
    for (let k = 0; k < items.length; k++) {
      low = Math.min(low, along[items[k]]);
      high = Math.max(high, along[items[k]]);
    }
    return high - low;
  });
  return centers[Math.max(0, spreads.indexOf(Math.max(...spreads)))];
}

/** Reorders items so that none before the middle has a larger key than one after it (Hoare 1961). */
function splitAtMedian(items: Int32Array, keys: Float64Array): void {
  const middle = items.length >> 1;
  for (let [low, high] = [0, items.length - 1]; low < high;) {
    const pivot = keys[items[middle]];
    let [i, j] = [low, high];
    while (i <= j) {
      while (keys[items[i]] < pivot) i++;
      while (keys[items[j]] > pivot) j--;
      if (i > j) break;
      const moved = items[i];
      items[i++] = items[j];
      items[j--] = moved;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
}

function overlap(a: Bounds, b: Bounds): boolean {
  for (let k = 0; k < 3; k++) if (a.min[k] > b.max[k] || b.min[k] > a.max[k]) return false;
  return true;
}

/** A bounding volume hierarchy over items that are known by their index. */
export class BoxTree {
  private readonly root: Node;

  constructor(readonly boxes: readonly Bounds[]) {
    const centers = [0, 1, 2].map((axis) =>
      new Float64Array(boxes.length).map((_, item) => boxes[item].min[axis] + boxes[item].max[axis]),
    );
    const build = (own: Int32Array): Node => {
      if (own.length <= LEAF_SIZE) {
        const items = Array.from(own);
        const { min, max } = unionOf(items.map((item) => boxes[item]));
        return { min, max, items };
      }
      splitAtMedian(own, widestAxis(own, centers));
      const children: [Node, Node] = [
        build(own.subarray(0, own.length >> 1)),
        build(own.subarray(own.length >> 1)),
      ];
      const { min, max } = unionOf(children);
      return { min, max, children };
    };
    this.root = build(new Int32Array(boxes.length).map((_, item) => item));
  }

  /** Visits each pair of items whose boxes meet, once, until `visit` returns something. */
  findPair<Found>(visit: (a: number, b: number) => Found | undefined): Found | undefined {
    const between = (a: Node, b: Node): Found | undefined => {
      if (!overlap(a, b)) return undefined;
      if ('children' in a) {
        const [left, right] = a.children;
        return a === b
          ? (between(left, left) ?? between(right, right) ?? between(left, right))
          : (between(b, left) ?? between(b, right));
      }
      if ('children' in b) return between(b, a);
      for (const i of a.items) {
        for (const j of b.items) {
          const found = (a !== b || i < j) && overlap(this.boxes[i], this.boxes[j]) ? visit(i, j) : undefined;
          if (found !== undefined) return found;
        }
      }
      return undefined;
    };
    return between(this.root, this.root);
  }

  /** The items whose box, and every box around it, passes the test. */
  select(passes: (box: Bounds) => boolean): number[] {
    const found: number[] = [];
    const visit = (node: Node): void => {
      if (!passes(node)) return;
      if ('children' in node) node.children.forEach(visit);
      else for (const item of node.items) if (passes(this.boxes[item])) found.push(item);
    };
    visit(this.root);
    return found;
  }

  near(box: Bounds, reach: number): number[] {
    return this.select((other) => gapBetween(box, other) <= reach);
  }

  /** From a point to the box around all items. */
  gapTo(point: Vec3): number {
    return gapBetween({ min: point, max: point }, this.root);
  }

  /** An item in the leaf that is reached by always taking the nearer box. */
  roughlyNearest(point: Vec3): number {
    const at = { min: point, max: point };
    let node = this.root;
    while ('children' in node) {
      const [left, right] = node.children;
      node = gapBetween(at, left) <= gapBetween(at, right) ? left : right;
    }
    return node.items[0];
  }

  /** The item of least distance under `reach`. `measure` may pass over one by returning nothing. */
  nearest<Hit extends { distance: number }>(
    point: Vec3,
    measure: (item: number) => Hit | undefined,
    reach = Infinity,
  ): Hit | undefined {
    const at = { min: point, max: point };
    let best: Hit | undefined;
    const visit = (node: Node): void => {
      if ('children' in node) {
        const gaps = node.children.map((child) => gapBetween(at, child));
        for (const k of gaps[0] <= gaps[1] ? [0, 1] : [1, 0]) if (gaps[k] < reach) visit(node.children[k]);
        return;
      }
      for (const item of node.items) {
        const hit = gapBetween(at, this.boxes[item]) < reach ? measure(item) : undefined;
        if (hit && hit.distance < reach) [best, reach] = [hit, hit.distance];
      }
    };
    visit(this.root);
    return best;
  }
}
