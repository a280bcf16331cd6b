/** Gmsh's mesh format, versions 2.2 and 4.1, ASCII and binary. */
import { ByteReader, FormatError } from './byte-reader';
import { checkCount, type Counted } from './capacity';
import { unmarked } from './encoding';
import { POLYHEDRON_DATA, type MeshFile } from './mesh-file';
import { elementType, MshContent } from './msh-content';

class MshReader {
  readonly content = new MshContent();
  private readonly groupsOfEntities = new Map<string, number[]>();

  constructor(
    private readonly reader: ByteReader,
    private readonly binary: boolean,
    private readonly sizeBytes: number,
  ) {}

  private readonly int = (): number => (this.binary ? this.reader.int32() : this.reader.integer());
  private readonly size = (): number =>
    this.binary && this.sizeBytes === 8 ? this.reader.uint64() : this.int();
  private readonly real = (): number => (this.binary ? this.reader.float(8) : this.reader.number());

  /** Every item takes a byte at least, so a wild count fails before it takes memory. */
  private repeat<Item>(count: number, read: () => Item, what: Counted = 'entries in one list'): Item[] {
    if (count < 0) this.reader.fail(`a count is ${count}`);
    checkCount(count, what);
    if (count > this.reader.remaining) this.reader.truncated();
    const items: Item[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  /** A count that is text even in a binary file. */
  private countLine(): number {
    const count = this.reader.integer();
    this.reader.line();
    return count;
  }

  names(): void {
    this.repeat(
      this.countLine(),
      () => {
        const [dimension, tag] = [this.reader.integer(), this.reader.integer()];
        this.content.group(dimension, tag, this.reader.line().replace(/^"|"$/g, ''));
      },
      'groups',
    );
  }

  nodes2(): void {
    this.repeat(
      this.countLine(),
      () => this.content.addNode(this.int(), this.real(), this.real(), this.real()),
      'nodes',
    );
  }

  elements2(): void {
    const element = (tag: number, code: number, tagCount: number): void => {
      const [type, tags] = [elementType(code), this.repeat(tagCount, this.int)];
      const groups = this.content.groupsOf(type.dimension, tags.slice(0, 1));
      this.content.addElement(type, [tag, ...this.repeat(type.nodes, this.int)], groups);
    };
    const total = this.countLine();
    // An element stands once for each of its groups.
    checkCount(total / 4, 'elements');
    for (let left = total; left > 0;) {
      const [first, second, tagCount] = [this.int(), this.int(), this.int()];
      // Binary: type, how many follow, tags. Text: number, type, tags.
      if (this.binary) this.repeat(second, () => element(this.int(), first, tagCount));
      else element(first, second, tagCount);
      left -= this.binary ? second : 1;
    }
  }

  entities(): void {
    this.repeat(4, this.size).forEach((count, dimension) =>
      this.repeat(count, () => {
        const tag = this.int();
        // An empty entity's box is not finite.
        this.repeat(dimension ? 6 : 3, () => (this.binary ? this.reader.skip(8) : this.reader.word()));
        const tags = this.repeat(this.size(), this.int);
        this.groupsOfEntities.set(`${dimension} ${tag}`, this.content.groupsOf(dimension, tags));
        checkCount(this.groupsOfEntities.size, 'entities');
        if (dimension) this.repeat(this.size(), this.int);
      }),
    );
  }

  private blocks(
    what: 'nodes' | 'elements',
    read: (dimension: number, tag: number, code: number, count: number) => void,
  ): void {
    const [blocks, total] = this.repeat(4, this.size);
    checkCount(total, what);
    let found = 0;
    this.repeat(blocks, () => {
      const [dimension, tag, code, count] = [this.int(), this.int(), this.int(), this.size()];
      read(dimension, tag, code, count);
      found += count;
    });
    if (found !== total) this.reader.fail(`it announces ${total} ${what}, but holds ${found}`);
  }

  nodes4(): void {
    this.blocks('nodes', (dimension, _entity, parametric, count) => {
      for (const tag of this.repeat(count, this.size)) {
        this.content.addNode(tag, this.real(), this.real(), this.real());
        if (parametric) this.repeat(dimension, this.real);
      }
    });
  }

  elements4(): void {
    this.blocks('elements', (dimension, entity, code, count) => {
      const [type, groups] = [elementType(code), this.groupsOfEntities.get(`${dimension} ${entity}`) ?? []];
      this.repeat(count, () => this.content.addElement(type, this.repeat(type.nodes + 1, this.size), groups));
    });
  }

  /** False for data other than the cells' polyhedra, which are left unread. */
  elementData(): boolean {
    const [name] = this.repeat(this.countLine(), () => this.reader.filledLine(), 'lines in its header');
    if (name?.toLowerCase() !== `"${POLYHEDRON_DATA}"`) return false;
    this.repeat(this.countLine(), () => this.reader.number());
    const [, components, count] = this.repeat(this.reader.integer(), () => this.countLine());
    if (components !== 1 || count === undefined)
      this.reader.fail(`its data ${name} must be one number for each cell`);
    this.repeat(count, () => {
      const [tag, value] = [this.int(), this.real()];
      if (value !== (value | 0))
        this.reader.fail(`its data ${name} must be whole numbers, but one is ${value}`);
      checkCount(this.content.polyhedra.set(tag, value).size, 'elements');
    });
    return true;
  }
}

function skipSection(reader: ByteReader, name: string): void {
  while (reader.filledLine().toLowerCase() !== `$end${name}`);
}

export function readMsh(bytes: Uint8Array): MeshFile {
  const reader = new ByteReader(unmarked(bytes));
  let first: string;
  while ((first = reader.word().toLowerCase()) === '$comments') skipSection(reader, 'comments');
  if (first !== '$meshformat')
    throw new FormatError(
      'it does not start with $MeshFormat, so it is not a Gmsh mesh of version 2.2 or 4.1',
    );
  const [version, binary, sizeBytes] = [reader.number(), reader.integer() === 1, reader.integer()];
  const old = version >= 2 && version < 3;
  if (!old && version !== 4.1)
    throw new FormatError(`it has Gmsh's format version ${version}; save it as version 2.2 or 4.1`);
  reader.line();
  if (binary) reader.littleEndian = reader.int32() === 1;
  reader.expect('$EndMeshFormat');

  const msh = new MshReader(reader, binary, sizeBytes);
  const sections = new Map([
    ['physicalnames', () => msh.names()],
    ['entities', () => msh.entities()],
    ['nodes', () => (old ? msh.nodes2() : msh.nodes4())],
    ['elements', () => (old ? msh.elements2() : msh.elements4())],
    ['partitionedentities', () => reader.fail('it is partitioned; save it whole')],
  ]);
  while (!reader.atEnd()) {
    const heading = reader.line();
    if (!heading.startsWith('$'))
      reader.fail(`expected a section, but found ${JSON.stringify(heading.slice(0, 30))}`);
    const name = heading.slice(1).toLowerCase();
    const read = sections.get(name);
    if (read) {
      read();
      reader.expect(`$End${heading.slice(1)}`);
    } else if (name === 'elementdata' && msh.elementData()) reader.expect('$EndElementData');
    else skipSection(reader, name);
  }
  return msh.content.finish(`Gmsh ${version} ${binary ? 'binary' : 'ASCII'}`);
}
