import { Triplets } from '../algebra/triplets';
import { MAX_POINTS, type Simplex } from '../mesh/mesh';
import { nodeIndices, nodePositions } from './lagrange';

/** Continuous Lagrange functions on a mesh's cells. */
export interface NodalSpace {
  degree: number;
  size: number;
  /** By cell, then node. */
  cellDofs: Int32Array;
}

/** Numbers the nodes of one degree, alike in all the simplices that share them. A vertex keeps its own number. */
export class NodeNumbers {
  /** A node is a list of `degree` vertices in rising order, and each start of such a list has a number. */
  private readonly lists: Map<number, number>[] = [];

  constructor(
    private readonly degree: number,
    /** One more than the highest number so far; at first, the number of vertices. */
    public size: number,
  ) {
    for (let length = 1; length < degree; length++) this.lists.push(new Map());
  }

  /** By simplex, then node. */
  of(simplices: readonly Pick<Simplex, 'corners'>[]): Int32Array {
    const nodes = nodeIndices(simplices[0]?.corners.length ?? 2, this.degree).map((index) =>
      index.flatMap((count, corner) => Array<number>(count).fill(corner)),
    );
    const [numbers, vertices] = [
      new Int32Array(simplices.length * nodes.length),
      new Int32Array(this.degree),
    ];
    let next = 0;
    for (const { corners } of simplices) {
      for (const node of nodes) {
        for (let k = 0; k < node.length; k++) {
          let place = k;
          for (; place && vertices[place - 1] > corners[node[k]]; place--)
            vertices[place] = vertices[place - 1];
          vertices[place] = corners[node[k]];
        }
        numbers[next++] = vertices[0] === vertices[node.length - 1] ? vertices[0] : this.numberOf(vertices);
      }
    }
    return numbers;
  }

  private numberOf(vertices: Int32Array): number {
    let number = vertices[0];
    for (let k = 1; k < vertices.length; k++) {
      const [known, key] = [this.lists[k - 1], number * MAX_POINTS + vertices[k]];
      const found = known.get(key);
      number = found ?? (k + 1 < vertices.length ? known.size : this.size++);
      if (found === undefined) known.set(key, number);
    }
    return number;
  }
}

/**
 * The values of continuous linear functions at the nodes of a degree. `nodes` and `vertices` number those of each
 * simplex, and are negative for one that is left out.
 */
export function linearInterpolation(
  corners: number,
  degree: number,
  nodes: Int32Array,
  vertices: Int32Array,
): Triplets {
  const [positions, entries] = [nodePositions(corners, degree), new Triplets()];
  const isDone = new Uint8Array(nodes.reduce((most, node) => Math.max(most, node + 1), 0));
  nodes.forEach((node, k) => {
    if (node < 0 || isDone[node]) return;
    isDone[node] = 1;
    const first = corners * Math.floor(k / positions.length);
    positions[k % positions.length].forEach((weight, corner) => {
      if (weight && vertices[first + corner] >= 0) entries.add(node, vertices[first + corner], weight);
    });
  });
  return entries;
}

/** The numbers in their order of appearance, and the original of each. */
export function renumbered(numbers: Int32Array): { local: Int32Array; originals: number[] } {
  const places = new Int32Array(numbers.reduce((most, number) => Math.max(most, number + 1), 0)).fill(-1);
  const originals: number[] = [];
  const local = numbers.map((number) =>
    places[number] < 0 ? (places[number] = originals.push(number) - 1) : places[number],
  );
  return { local, originals };
}
