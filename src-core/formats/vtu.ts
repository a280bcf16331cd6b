/** VTK's XML format for unstructured grids, with its arrays inline in base64. */
import { magnitudes, type FieldGrid, type GridField } from '../project/field-grid';

const CELL_TYPES = { 2: 3, 3: 5, 4: 10 };

/** For an attribute. XML has no way to write a control character. */
const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ');

function dataArray(type: string, attributes: string, values: ArrayBufferView): string {
  const length = BigUint64Array.of(BigInt(values.byteLength));
  const bytes = Buffer.concat([
    new Uint8Array(length.buffer),
    new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
  ]);
  return `<DataArray type="${type}" ${attributes} format="binary">${bytes.toString('base64')}</DataArray>`;
}

/** A phasor becomes its real part, its imaginary part and its amplitude. */
function realFields(field: GridField): GridField[] {
  const { name, imaginary } = field;
  if (!imaginary) return [field];
  return [
    { ...field, name: `${name}_re` },
    { ...field, name: `${name}_im`, values: imaginary },
    { ...field, name: `${name}_amplitude`, components: 1, values: magnitudes(field) },
  ];
}

/** As bytes, since a large grid would not fit in one string. */
export function writeVtu(
  { points, pointsPerCell, cells, cellBody, fields }: FieldGrid,
  frequency?: number,
): Uint8Array {
  const count = cellBody.length;
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    '<UnstructuredGrid>',
    ...(frequency === undefined
      ? []
      : [
          `<FieldData>${dataArray('Float64', 'Name="frequency" NumberOfTuples="1"', Float64Array.of(frequency))}</FieldData>`,
        ]),
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${count}">`,
    `<Points>${dataArray('Float64', 'NumberOfComponents="3"', points)}</Points>`,
    '<Cells>',
    dataArray('Int32', 'Name="connectivity"', cells),
    dataArray(
      'Int32',
      'Name="offsets"',
      Int32Array.from({ length: count }, (_, cell) => (cell + 1) * pointsPerCell),
    ),
    dataArray('UInt8', 'Name="types"', new Uint8Array(count).fill(CELL_TYPES[pointsPerCell])),
    '</Cells>',
    '<PointData>',
    ...fields
      .flatMap(realFields)
      .map(({ name, components, values }) =>
        dataArray(
          'Float64',
          `Name="${escaped(name)}"${components > 1 ? ` NumberOfComponents="${components}"` : ''}`,
          values,
        ),
      ),
    '</PointData>',
    `<CellData>${dataArray('Int32', 'Name="body"', cellBody)}</CellData>`,
    '</Piece></UnstructuredGrid>',
    '</VTKFile>',
  ];
  return Buffer.concat(lines.map((line) => Buffer.from(`${line}\n`)));
}
