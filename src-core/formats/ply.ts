/** PLY, ASCII and binary of either byte order. Only the vertices' places and the faces' corners are kept. */
import { quoted } from '../project/errors';
import { ByteReader, FormatError } from './byte-reader';
import { checkCount } from './capacity';
import { unmarked } from './encoding';
import type { MeshFile } from './mesh-file';
import { meshOfFaces } from './polygons';
import { counted } from './text';

const TYPES = [
  { names: ['char', 'int8'], size: 1, getter: 'getInt8' },
  { names: ['uchar', 'uint8'], size: 1, getter: 'getUint8' },
  { names: ['short', 'int16'], size: 2, getter: 'getInt16' },
  { names: ['ushort', 'uint16'], size: 2, getter: 'getUint16' },
  { names: ['int', 'int32'], size: 4, getter: 'getInt32' },
  { names: ['uint', 'uint32'], size: 4, getter: 'getUint32' },
  { names: ['float', 'float32'], size: 4, getter: 'getFloat32' },
  { names: ['double', 'float64'], size: 8, getter: 'getFloat64' },
] as const;

type NumberType = (typeof TYPES)[number];

interface Element {
  name: string;
  count: number;
  /** A list has the type of its `length`. */
  properties: { name: string; type: NumberType; length?: NumberType }[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'];
const REMARK = /^(comment|obj_info|created)/;
const AXES = ['x', 'y', 'z'];
const CORNER_LISTS = ['vertex_indices', 'vertex_index'];

function readHeader(reader: ByteReader): { encoding: string; elements: Element[] } {
  if (reader.word().toLowerCase() !== 'ply')
    throw new FormatError('it does not start with "ply", so it is not a PLY file');
  const typeOf = (name = ''): NumberType =>
    TYPES.find(({ names }) => names.some((own) => own === name)) ??
    reader.fail(`${quoted(name)} is not a type of PLY`);
  const elements: Element[] = [];
  let encoding = '';
  for (let lines = 1; ; lines++) {
    checkCount(lines, 'lines in its header');
    const keyword = reader.word().toLowerCase();
    if (keyword === 'end_header') break;
    const words = reader.line().toLowerCase().split(/\s+/);
    if (keyword === 'format') [encoding] = words;
    else if (keyword === 'element') {
      if (!/^\d+$/.test(words[1])) reader.fail(`the element ${quoted(words[0])} has no count`);
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === 'property') {
      const { properties } = elements.at(-1) ?? reader.fail('a property comes before any element');
      properties.push(
        words[0] === 'list'
          ? { name: words[3], type: typeOf(words[2]), length: typeOf(words[1]) }
          : { name: words[1], type: typeOf(words[0]) },
      );
    } else if (!REMARK.test(keyword)) reader.fail(`its header has the unknown keyword ${quoted(keyword)}`);
  }
  if (!ENCODINGS.includes(encoding))
    throw new FormatError(`its format ${quoted(encoding)} is not one of ${ENCODINGS.join(', ')}`);
  reader.line();
  return { encoding, elements };
}

function checkElements(elements: Element[]): void {
  const propertiesOf = (wanted: string): Element['properties'] =>
    elements.find(({ name, count }) => name === wanted && count)?.properties ?? [];
  if (elements.some(({ name, count }) => name === 'tristrips' && count))
    throw new FormatError('it holds triangle strips; export it with plain faces');
  if (!propertiesOf('face').some(({ name, length }) => length && CORNER_LISTS.includes(name)))
    throw new FormatError('it holds no faces; a cloud of points must first be made into a surface');
  for (const { name, count } of elements) {
    if (name === 'vertex' || name === 'face') checkCount(count, name === 'face' ? 'elements' : 'nodes');
    if (elements.filter((other) => other.name === name).length > 1)
      throw new FormatError(`its header has the element ${quoted(name)} twice`);
  }
  for (const axis of AXES) {
    if (propertiesOf('vertex').filter(({ name, length }) => name === axis && !length).length !== 1)
      throw new FormatError(`its vertices need one property ${axis}`);
  }
}

export function readPly(given: Uint8Array): MeshFile {
  const bytes = unmarked(given);
  const reader = new ByteReader(bytes);
  const { encoding, elements } = readHeader(reader);
  checkElements(elements);
  const [isText, view] = [encoding === 'ascii', new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
  const read = ({ size, getter }: NumberType): number =>
    isText ? reader.number() : view[getter](reader.skip(size), encoding === 'binary_little_endian');
  const skip = ({ size }: NumberType): unknown => (isText ? reader.word() : reader.skip(size));
  const vertexCount = elements.find(({ name }) => name === 'vertex')!.count;
  const coordinates: number[] = [];
  const faces: number[] = [];
  let triangles = 0;
  const readCorner = (type: NumberType): number => {
    const index = read(type);
    if (Number.isInteger(index) && index >= 0 && index < vertexCount) return index;
    return reader.fail(`a face uses vertex ${index}, which is not there`);
  };
  // Every item takes a byte at least, so a wild count ends at the end of the file.
  for (const { name: element, count, properties } of elements) {
    for (let item = 0; item < count && properties.length; item++) {
      const point = [0, 0, 0];
      for (const { name, type, length } of properties) {
        const isCorners = element === 'face' && length && CORNER_LISTS.includes(name);
        const values = length ? read(length) : 1;
        if (!Number.isInteger(values) || values < (isCorners ? 3 : 0))
          reader.fail(isCorners ? `a face has ${values} corners` : `a list has ${values} entries`);
        if (isCorners) {
          checkCount((triangles += values - 2), 'elements');
          faces.push(values);
        }
        for (let k = 0; k < values; k++) {
          if (isCorners) faces.push(readCorner(type));
          else if (element === 'vertex' && AXES.includes(name)) point[AXES.indexOf(name)] = read(type);
          else skip(type);
        }
      }
      if (!point.every(Number.isFinite)) reader.fail('a coordinate is not finite');
      if (element === 'vertex') coordinates.push(point[0], point[1], point[2]);
      if (isText && reader.line()) reader.fail(`a ${element} has more values than the header declares`);
    }
  }
  if (!reader.atEnd() && reader.remaining > 3) reader.fail('it holds more than its header counts');
  const mesh = meshOfFaces(coordinates, [{ groups: [], faces }]);
  const edges = elements.find(({ name }) => name === 'edge')?.count;
  if (edges) mesh.notes.push(`Skipped the list of ${counted(edges, 'edge')}.`);
  return { format: `PLY ${isText ? 'ASCII' : 'binary'}`, ...mesh, groups: [] };
}
