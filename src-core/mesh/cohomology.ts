/**
 * The fields on a complex of edges and triangles that have no curl and are no gradients. They vanish on a spanning
 * tree, and follow elsewhere from the triangles; where none tells more, an edge becomes a parameter (Webb and Forghani 1989).
 */
import { append, Partition, range } from '../algebra/collections';
import { nullSpace } from '../algebra/null-space';
import { edgeEnds, edgeKey } from './mesh';

/** By `edgeKey`, the integral from the edge's lower end to its higher. Edges on which it vanishes are left out. */
export type Cochain = Map<number, number>;

export function addCochain(total: Cochain, factor: number, own: Cochain): Cochain {
  if (!factor) return total;
  for (const [key, value] of own) {
    const next = (total.get(key) ?? 0) + factor * value;
    if (next) total.set(key, next);
    else total.delete(key);
  }
  return total;
}

export function alongEdge(cochain: Cochain, from: number, to: number): number {
  return Math.sign(to - from) * (cochain.get(edgeKey(from, to)) ?? 0);
}

/** Breadth first from `roots`, and then from anywhere, so that paths are short. `joined` tells what hangs together already. */
export function spanningTree(
  edges: Iterable<number>,
  joined: Partition,
  roots: Iterable<number> = [],
): Set<number> {
  const neighbours = new Map<number, number[]>();
  for (const [a, b] of [...edges].map(edgeEnds)) {
    append(neighbours, a, b);
    append(neighbours, b, a);
  }
  const [tree, seen] = [new Set<number>(), new Set<number>()];
  const grow = (queue: number[]): void => {
    for (const root of queue) seen.add(root);
    for (const from of queue)
      for (const to of neighbours.get(from) ?? []) {
        if (joined.find(from) !== joined.find(to)) {
          joined.join([from, to]);
          tree.add(edgeKey(from, to));
        }
        if (!seen.has(to)) queue.push(to);
        seen.add(to);
      }
  };
  grow([...roots]);
  for (const vertex of neighbours.keys()) if (!seen.has(vertex)) grow([vertex]);
  return tree;
}

/** A basis with whole values. The edges of the triangles must be among `edges`. */
export function cohomologyBasis(
  edges: ReadonlySet<number>,
  triangles: readonly (readonly number[])[],
  pointCount: number,
): Cochain[] {
  const loops = triangles.map((corners) =>
    corners.map((from, k) => {
      const to = corners[(k + 1) % 3];
      return { key: edgeKey(from, to), sign: Math.sign(to - from) };
    }),
  );
  const around = new Map<number, number[]>();
  loops.forEach((loop, index) => loop.forEach(({ key }) => append(around, key, index)));

  // An edge's value is a combination of the parameters, which are numbered.
  const [values, none] = [new Map<number, Cochain>(), new Map<number, number>()];
  const circulation = (loop: (typeof loops)[number]): Cochain =>
    loop.reduce((total, { key, sign }) => addCochain(total, sign, values.get(key) ?? none), new Map());
  const spread = (queue: number[]): void => {
    for (const known of queue)
      for (const index of around.get(known) ?? []) {
        const open = loops[index].filter(({ key }) => !values.has(key));
        if (open.length !== 1) continue;
        values.set(open[0].key, addCochain(new Map(), -open[0].sign, circulation(loops[index])));
        queue.push(open[0].key);
      }
  };
  const tree = [...spanningTree(edges, new Partition(pointCount))];
  for (const key of tree) values.set(key, none);
  spread(tree);
  let parameters = 0;
  for (const key of edges) {
    if (values.has(key)) continue;
    values.set(key, new Map([[parameters++, 1]]));
    spread([key]);
  }

  const equations = loops
    .map(circulation)
    .filter(({ size }) => size)
    .map((curl) => range(parameters).map((parameter) => curl.get(parameter) ?? 0));
  const cut = [...values].filter(([, { size }]) => size);
  return nullSpace(equations, parameters).map(
    (weights) =>
      new Map(
        cut.flatMap(([key, combination]): [number, number][] => {
          const value = [...combination].reduce((total, [k, share]) => total + share * weights[k], 0);
          return Math.abs(value) > 1e-9 ? [[key, value]] : [];
        }),
      ),
  );
}
