/** What the sections of a Gmsh file add up to, in either version. */
import { groupBy, remembered } from '../algebra/collections';
import { FormatError } from './byte-reader';
import { checkCount } from './capacity';
import type { ElementKind, FileGroup, MeshFile } from './mesh-file';

export interface ElementType {
  kind: ElementKind;
  dimension: FileGroup['dimension'];
  nodes: number;
}

const TYPES = new Map<number, ElementType>([
  [15, { kind: 'point', dimension: 0, nodes: 1 }],
  [1, { kind: 'line', dimension: 1, nodes: 2 }],
  [8, { kind: 'line', dimension: 1, nodes: 3 }],
  [2, { kind: 'triangle', dimension: 2, nodes: 3 }],
  [9, { kind: 'triangle', dimension: 2, nodes: 6 }],
  [3, { kind: 'quadrilateral', dimension: 2, nodes: 4 }],
  [16, { kind: 'quadrilateral', dimension: 2, nodes: 8 }],
  [10, { kind: 'quadrilateral', dimension: 2, nodes: 9 }],
  [4, { kind: 'tetrahedron', dimension: 3, nodes: 4 }],
  [11, { kind: 'tetrahedron', dimension: 3, nodes: 10 }],
  [5, { kind: 'hexahedron', dimension: 3, nodes: 8 }],
  [17, { kind: 'hexahedron', dimension: 3, nodes: 20 }],
  [12, { kind: 'hexahedron', dimension: 3, nodes: 27 }],
  [6, { kind: 'prism', dimension: 3, nodes: 6 }],
  [18, { kind: 'prism', dimension: 3, nodes: 15 }],
  [13, { kind: 'prism', dimension: 3, nodes: 18 }],
  [7, { kind: 'pyramid', dimension: 3, nodes: 5 }],
  [19, { kind: 'pyramid', dimension: 3, nodes: 13 }],
  [14, { kind: 'pyramid', dimension: 3, nodes: 14 }],
]);

export function elementType(code: number): ElementType {
  const type = TYPES.get(code);
  if (type) return type;
  throw new FormatError(`it holds elements of Gmsh's type ${code}; only elements of order 1 or 2 are read`);
}

export class MshContent {
  private readonly coordinates: number[] = [];
  private readonly nodeIndices = new Map<number, number>();
  private readonly groupIndices = new Map<string, number>();
  private readonly groups: FileGroup[] = [];
  private readonly elements = new Map<
    string,
    { tag: number; type: ElementType; nodes: number[]; groups: readonly number[] }
  >();
  /** By an element's tag. */
  readonly polyhedra = new Map<number, number>();

  addNode(tag: number, x: number, y: number, z: number): void {
    if (this.nodeIndices.has(tag)) throw new FormatError(`node ${tag} stands twice`);
    this.nodeIndices.set(tag, this.nodeIndices.size);
    checkCount(this.nodeIndices.size, 'nodes');
    this.coordinates.push(x, y, z);
  }

  /** The index of a physical group, which is made on first use. */
  group(dimension: number, tag: number, name?: string): number {
    if (![0, 1, 2, 3].includes(dimension))
      throw new FormatError(`a physical group has dimension ${dimension}`);
    const made = (): number =>
      this.groups.push({ dimension: dimension as FileGroup['dimension'], tag, name: String(tag) }) - 1;
    const index = remembered(this.groupIndices, `${dimension} ${tag}`, made);
    checkCount(this.groups.length, 'groups');
    if (name) this.groups[index].name = name.normalize();
    return index;
  }

  /** A negative tag only reverses an element. */
  groupsOf(dimension: number, physicalTags: readonly number[]): number[] {
    checkCount(physicalTags.length, 'groups for one element');
    return [...new Set(physicalTags.filter(Boolean).map((tag) => this.group(dimension, Math.abs(tag))))];
  }

  /** The element's tag comes before its nodes. Version 2 repeats an element for each of its groups. */
  addElement(type: ElementType, [tag, ...nodes]: number[], groups: readonly number[]): void {
    const key = `${type.kind} ${nodes.toSorted((a, b) => a - b).join(' ')}`;
    const element = remembered(this.elements, key, () => ({ tag, type, nodes, groups }));
    if (element.groups !== groups) element.groups = [...new Set([...element.groups, ...groups])];
    checkCount(element.groups.length, 'groups for one element');
    checkCount(this.elements.size, 'elements');
  }

  finish(format: string): MeshFile {
    const indexOf = (tag: number): number => {
      const index = this.nodeIndices.get(tag);
      if (index === undefined) throw new FormatError(`an element uses node ${tag}, which is not there`);
      return index;
    };
    const alike = groupBy(
      this.elements.values(),
      ({ type, groups }) => `${type.kind} ${type.nodes} ${groups.join()}`,
    );
    const blocks = [...alike.values()].map((members) => ({
      kind: members[0].type.kind,
      nodesPerElement: members[0].type.nodes,
      nodes: Int32Array.from(
        members.flatMap(({ nodes }) => nodes),
        indexOf,
      ),
      groups: [...members[0].groups],
      ...(this.polyhedra.size > 0 &&
        members[0].type.dimension === 3 && {
          polyhedra: Int32Array.from(members, ({ tag }) => this.polyhedra.get(tag) ?? -1),
        }),
    }));
    return { format, points: Float64Array.from(this.coordinates), blocks, groups: this.groups };
  }
}
