/** STL, ASCII and binary. Its normals are not read: orientation is derived. Named solids become groups. */
import { range } from '../algebra/collections';
import { ByteReader } from './byte-reader';
import type { ElementBlock, MeshFile } from './mesh-file';

const HEADER = 80;
const RECORD = 50;

function triangles(from: number, to: number, groups: number[]): ElementBlock {
  return {
    kind: 'triangle',
    nodesPerElement: 3,
    nodes: Int32Array.from(range(to - from), (k) => from + k),
    groups,
  };
}

function readBinary(reader: ByteReader): MeshFile {
  reader.position = 0;
  reader.skip(HEADER);
  const count = reader.int32() >>> 0;
  if (count * RECORD > reader.remaining) reader.truncated();
  if (reader.remaining - count * RECORD >= RECORD)
    reader.fail(`it holds more than the ${count} triangles that its header counts`);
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
  while (!reader.atEnd()) {
    reader.expect('solid');
    const [name, start] = [reader.line(), coordinates.length / 3];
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
    }
    reader.line();
    if (name && !file.groups.some((group) => group.name === name))
      file.groups.push({ dimension: 2, tag: file.groups.length + 1, name });
    file.blocks.push(
      triangles(
        start,
        coordinates.length / 3,
        name ? [file.groups.findIndex((group) => group.name === name)] : [],
      ),
    );
  }
  return { ...file, points: Float64Array.from(coordinates) };
}

export function readStl(bytes: Uint8Array): MeshFile {
  // A binary file may also start with "solid", but its count has a zero byte.
  const isText =
    /^\s*solid/i.test(new TextDecoder().decode(bytes.subarray(0, HEADER))) &&
    !bytes.subarray(0, HEADER + 4).includes(0);
  return (isText ? readText : readBinary)(new ByteReader(bytes));
}
