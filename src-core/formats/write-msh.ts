/** Writes Gmsh's format 4.1 as text. Each block is an entity of its own, so groups stay many-to-many. */
import { range } from '../algebra/collections';
import { boundsOf } from '../geometry/bounds';
import type { Vec3 } from '../geometry/vec3';
import { POLYHEDRON_DATA, type ElementBlock, type ElementKind, type MeshFile } from './mesh-file';

/** Gmsh's type codes, by the number of nodes. */
const TYPES: Record<ElementKind, { dimension: number; codes: Record<number, number> }> = {
  point: { dimension: 0, codes: { 1: 15 } },
  line: { dimension: 1, codes: { 2: 1, 3: 8 } },
  triangle: { dimension: 2, codes: { 3: 2, 6: 9 } },
  quadrilateral: { dimension: 2, codes: { 4: 3, 8: 16, 9: 10 } },
  tetrahedron: { dimension: 3, codes: { 4: 4, 10: 11 } },
  hexahedron: { dimension: 3, codes: { 8: 5, 20: 17, 27: 12 } },
  prism: { dimension: 3, codes: { 6: 6, 15: 18, 18: 13 } },
  pyramid: { dimension: 3, codes: { 5: 7, 13: 19, 14: 14 } },
};

/** The longest name that Gmsh keeps. */
const NAME_BYTES = 127;
const LINES_PER_CHUNK = 10_000;

/** Gmsh ends a name at a quote, and misreads a long line. Outfield's reader needs only that it is one line. */
export type NameRule = 'portable' | 'verbatim';

/** Collects lines as bytes, since a large mesh is longer than a string may be. */
class LineWriter {
  private readonly chunks: Uint8Array[] = [];
  private lines: string[] = [];

  add(...words: (string | number)[]): void {
    if (this.lines.push(`${words.join(' ')}\n`) >= LINES_PER_CHUNK) this.flush();
  }

  section(name: string, write: () => void): void {
    this.add(`$${name}`);
    write();
    this.add(`$End${name}`);
  }

  finish(): Uint8Array {
    this.flush();
    return Buffer.concat(this.chunks);
  }

  private flush(): void {
    this.chunks.push(Buffer.from(this.lines.join('')));
    this.lines = [];
  }
}

function cutToBytes(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

/** Names that differ stay different. */
function writtenNames({ groups }: MeshFile, rule: NameRule): string[] {
  const taken = new Set(groups.map(({ name }) => name));
  return groups.map(({ name }) => {
    const line = name.replace(/[\r\n]/g, ' ');
    const tidy =
      rule === 'verbatim' ? line : cutToBytes(line.replace(/\p{Cc}/gu, ' ').replaceAll('"', "'"), NAME_BYTES);
    if (tidy === name) return name;
    let free = tidy;
    for (let copy = 2; taken.has(free); copy++) free = `${cutToBytes(tidy, NAME_BYTES - 10)} (${copy})`;
    taken.add(free);
    return free;
  });
}

/** A group keeps its tag, by which it may be selected, unless Gmsh could not use that. */
function writtenTags({ groups }: MeshFile): number[] {
  const distinct = new Set(groups.map(({ dimension, tag }) => `${dimension} ${tag}`));
  const areUsable = distinct.size === groups.length && groups.every(({ tag }) => tag > 0 && tag < 2 ** 31);
  return groups.map(({ tag }, index) => (areUsable ? tag : index + 1));
}

const dimensionOf = ({ kind }: ElementBlock): number => TYPES[kind].dimension;
const countOf = ({ nodes, nodesPerElement }: ElementBlock): number => nodes.length / nodesPerElement;

/** From the lowest dimension. A point entity holds one node. */
function entitiesOf({ blocks }: MeshFile): ElementBlock[] {
  return blocks
    .filter(countOf)
    .flatMap((block) =>
      block.kind === 'point'
        ? Array.from(block.nodes, (node) => ({ ...block, nodes: Int32Array.of(node) }))
        : [block],
    )
    .sort((a, b) => dimensionOf(a) - dimensionOf(b));
}

/** Coordinates are written in full, and read back exactly. Points that no element uses are left out. */
export function writeMsh(file: MeshFile, nameRule: NameRule = 'portable'): Uint8Array {
  const [entities, names, tags] = [entitiesOf(file), writtenNames(file, nameRule), writtenTags(file)];
  const pointAt = (node: number): Vec3 => [
    file.points[3 * node],
    file.points[3 * node + 1],
    file.points[3 * node + 2],
  ];
  // A node belongs to the first entity that uses it.
  const nodeTags = new Int32Array(file.points.length / 3);
  let nodeCount = 0;
  const ownNodes = entities.map(({ nodes }) =>
    nodes.filter((node) => !nodeTags[node] && (nodeTags[node] = ++nodeCount)),
  );
  const elementCount = entities.reduce((total, block) => total + countOf(block), 0);

  const out = new LineWriter();
  out.section('MeshFormat', () => out.add('4.1 0 8'));
  if (file.groups.length) {
    out.section('PhysicalNames', () => {
      out.add(file.groups.length);
      file.groups.forEach(({ dimension }, k) => out.add(dimension, tags[k], `"${names[k]}"`));
    });
  }
  out.section('Entities', () => {
    out.add(...range(4).map((own) => entities.filter((block) => dimensionOf(block) === own).length));
    entities.forEach((block, k) => {
      const { min, max } = boundsOf(Array.from(block.nodes, pointAt));
      const own = block.groups.filter((group) => file.groups[group].dimension === dimensionOf(block));
      const physical = [own.length, ...own.map((group) => tags[group])].join(' ');
      if (block.kind === 'point') out.add(k + 1, ...min, physical);
      else out.add(k + 1, ...min, ...max, physical, 0);
    });
  });
  out.section('Nodes', () => {
    out.add(entities.length, nodeCount, Math.min(1, nodeCount), nodeCount);
    entities.forEach((block, k) => {
      out.add(dimensionOf(block), k + 1, 0, ownNodes[k].length);
      for (const node of ownNodes[k]) out.add(nodeTags[node]);
      for (const node of ownNodes[k]) out.add(...pointAt(node));
    });
  });
  out.section('Elements', () => {
    out.add(entities.length, elementCount, Math.min(1, elementCount), elementCount);
    let tag = 0;
    entities.forEach((block, k) => {
      const { kind, nodesPerElement } = block;
      const nodes = block.nodes.map((node) => nodeTags[node]);
      out.add(dimensionOf(block), k + 1, TYPES[kind].codes[nodesPerElement], countOf(block));
      for (let start = 0; start < nodes.length; start += nodesPerElement)
        out.add(++tag, nodes.subarray(start, start + nodesPerElement).join(' '));
    });
  });
  const members = entities
    .flatMap((block) => [...(block.polyhedra ?? new Int32Array(countOf(block)).fill(-1))])
    .flatMap((polyhedron, k) => (polyhedron < 0 ? [] : `${k + 1} ${polyhedron}`));
  if (members.length) {
    // Its name; the time; the step, the components and the count.
    const head = [1, `"${POLYHEDRON_DATA}"`, 1, 0, 3, 0, 1, members.length];
    out.section('ElementData', () => [...head, ...members].forEach((line) => out.add(line)));
  }
  return out.finish();
}
