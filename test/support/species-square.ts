/** Species on the unit square, whose mesh is imported: N × N squares, each cut along its rising diagonal. */
import { range } from '../../src-core/algebra/collections';
import { embedded, substance, transport } from './projects';

const numbered = (lines) => `${lines.length}\n${lines.map((line, k) => `${k + 1} ${line}`).join('\n')}`;

/** Its faces are `ends`, at x = 0 and 1, and `sides`. */
function squareMesh(n: number): string {
  const node = (i, j) => 1 + i + j * (n + 1);
  const nodes = range((n + 1) ** 2).map((k) => `${(k % (n + 1)) / n} ${Math.floor(k / (n + 1)) / n} 0`);
  const segments = [0, n].flatMap((edge) =>
    range(n).flatMap((k) => [
      `1 2 1 1 ${node(edge, k)} ${node(edge, k + 1)}`,
      `1 2 2 2 ${node(k, edge)} ${node(k + 1, edge)}`,
    ]),
  );
  const cells = range(n * n).flatMap((k) => {
    const first = node(k % n, Math.floor(k / n));
    return [
      `2 2 3 3 ${first} ${first + 1} ${first + n + 2}`,
      `2 2 3 3 ${first} ${first + n + 2} ${first + n + 1}`,
    ];
  });
  const sections = {
    MeshFormat: '2.2 0 8',
    PhysicalNames: '3\n1 1 "ends"\n1 2 "sides"\n2 3 "inside"',
    Nodes: numbered(nodes),
    Elements: numbered([...segments, ...cells]),
  };
  return Object.entries(sections)
    .map(([name, text]) => `$${name}\n${text}\n$End${name}\n`)
    .join('');
}

export const ZERO_ALL_ROUND = [{ type: 'value', on: 'square', value: 0 }];
export const ZERO_AT_ENDS = [{ type: 'value', on: 'square.ends', value: 0 }];

/** By linear elements. Rates are taken at the nodes, so that a source among them loads as in Kurics's experiments. */
export function onSquare(
  n: number,
  species: object[],
  method: object,
  {
    conditions = ZERO_ALL_ROUND as object[],
    material = {},
    outputs = [{ name: 'total', type: 'integral' }] as object[],
    ...more
  } = {},
) {
  return transport(
    [substance('square', embedded('square.msh', squareMesh(n)), material)],
    conditions,
    outputs,
    {
      ...more,
      physics: { exterior: false, species },
      mesh: {},
      method: { interior: 'fem', order: 1, ...method },
    },
  );
}

/** Ten species in one flow, each of which reacts with its neighbours in a ring. The reactions are skew. */
export const RING_OF_TEN = range(10).map((s) => ({
  name: `u${s}`,
  diffusion: 1 + s / 10,
  rate: `${1 + s} + 3 * u${(s + 9) % 10} - 3 * u${(s + 1) % 10} - u${s}`,
}));
