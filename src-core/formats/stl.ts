/** STL, ASCII and binary. Its normals are not read: orientation is derived. Named solids become groups. */
import { range, remembered } from '../algebra/collections';
import { formatCount } from '../project/format-number';
import { ByteReader, FormatError, hasConvertedLineEnds } from './byte-reader';
import { checkCount } from './capacity';
import { decodeText, unmarked } from './encoding';
import type { ElementBlock, MeshFile } from './mesh-file';

const HEADER = 80;
const RECORD = 50;

function triangles(from: number, to: number, groups: number[]): ElementBlock {
  return {
    kind: 'triangle',
    nodesPerElement: 3,
    nodes: new Int32Array(to - from).map((_, k) => from + k),
    groups,
  };
}

function readBinary(reader: ByteReader): MeshFile {
  reader.skip(HEADER);
  const count = reader.int32() >>> 0;
  const [spare, counted] = [
    reader.remaining - count * RECORD,
    `the ${formatCount(count)} triangles that its header counts`,
  ];
  // Text that lacks its first word also comes here, and would seem to count some millions.
  if (spare < 0 && !reader.bytes.includes(0))
    throw new FormatError('it is text that does not start with "solid"');
  checkCount(count, 'elements');
  if (spare < 0) throw new FormatError(`it ends before ${counted}, as if truncated`);
  // A few bytes may pad the end. Those that were put in among the triangles would shift them.
  if (spare >= RECORD || (spare && hasConvertedLineEnds(reader.bytes.subarray(0, -spare))))
    throw new FormatError(`it holds more than ${counted}`);
  const points = new Float64Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    reader.skip(12);
    for (let k = 0; k < 9; k++) points[9 * triangle + k] = reader.float(4);
    reader.skip(2);
  }
  return { format: 'STL binary', points, blocks: [triangles(0, 3 * count, [])], groups: [] };
}

function readText(reader: ByteReader): MeshFile {
  const coordinates: number[] = [];
  const file: MeshFile = { format: 'STL ASCII', points: new Float64Array(), blocks: [], groups: [] };
  const indices = new Map<string, number>();
  while (!reader.atEnd()) {
    reader.expect('solid');
    const [name, start] = [reader.line().normalize(), coordinates.length / 3];
    for (let word = reader.word().toLowerCase(); word !== 'endsolid'; word = reader.word().toLowerCase()) {
      if (word !== 'facet')
        reader.fail(`expected "facet" or "endsolid", but found ${JSON.stringify(word.slice(0, 30))}`);
      reader.expect('normal');
      range(3).forEach(() => reader.word());
      ['outer', 'loop'].forEach((keyword) => reader.expect(keyword));
      for (let corner = 0; corner < 3; corner++) {
        reader.expect('vertex');
        coordinates.push(reader.number(), reader.number(), reader.number());
      }
      ['endloop', 'endfacet'].forEach((keyword) => reader.expect(keyword));
      checkCount(coordinates.length / 9, 'elements');
    }
    reader.line();
    const added = (): number => file.groups.push({ dimension: 2, tag: file.groups.length + 1, name }) - 1;
    const groups = name ? [remembered(indices, name, added)] : [];
    checkCount(file.groups.length, 'groups');
    checkCount(file.blocks.push(triangles(start, coordinates.length / 3, groups)), 'sets of groups');
  }
  return { ...file, points: Float64Array.from(coordinates) };
}

export function readStl(bytes: Uint8Array): MeshFile {
  const text = new ByteReader(unmarked(bytes));
  // A binary file may also start with "solid", but its count has a zero byte, and no facet follows in words.
  const isText =
    (!text.bytes.subarray(0, HEADER + 4).includes(0) ||
      /endloop/i.test(decodeText(text.bytes.subarray(0, 1000)))) &&
    /^solid/i.test(text.word());
  text.position = 0;
  return isText ? readText(text) : readBinary(new ByteReader(bytes));
}
