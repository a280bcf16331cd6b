import { boundsOf, centerOf, extentOf, gapBetween, unionOf, type Bounds } from './bounds';
import type { Vec3 } from './vec3';

type Node = Bounds & ({ items: number[] } | { children: [Node, Node] });

const LEAF_SIZE = 4;

/** A bounding volume hierarchy over items that are known by their index. */
export class BoxTree {
  private readonly root: Node;

  constructor(readonly boxes: readonly Bounds[]) {
    const centers = boxes.map(centerOf);
    const build = (items: number[]): Node => {
      if (items.length <= LEAF_SIZE) return { ...unionOf(items.map((item) => boxes[item])), items };
      const extent = extentOf(boundsOf(items.map((item) => centers[item])));
      const axis = extent.indexOf(Math.max(...extent));
      items.sort((a, b) => centers[a][axis] - centers[b][axis]);
      const children: [Node, Node] = [
        build(items.slice(0, items.length >> 1)),
        build(items.slice(items.length >> 1)),
      ];
      return { ...unionOf(children), children };
    };
    this.root = build([...boxes.keys()]);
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
