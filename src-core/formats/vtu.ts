/** VTK's XML format for unstructured grids, with its arrays inline in base64. */
import type { FieldGrid } from '../project/field-grid';

const CELL_TYPES = { 2: 3, 3: 5, 4: 10 };

function dataArray(type: string, attributes: string, values: ArrayBufferView): string {
  const length = BigUint64Array.of(BigInt(values.byteLength));
  const bytes = Buffer.concat([
    new Uint8Array(length.buffer),
    new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
  ]);
  return `<DataArray type="${type}" ${attributes} format="binary">${bytes.toString('base64')}</DataArray>`;
}

/** As bytes, since a large grid would not fit in one string. */
export function writeVtu({ points, pointsPerCell, cells, cellBody, fields }: FieldGrid): Uint8Array {
  const count = cellBody.length;
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `<UnstructuredGrid><Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${count}">`,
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
    ...fields.map(({ name, components, values }) =>
      dataArray(
        'Float64',
        `Name="${name}"${components > 1 ? ` NumberOfComponents="${components}"` : ''}`,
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
