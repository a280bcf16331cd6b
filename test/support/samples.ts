/** Small files of each format. Their names have accents and spaces, and their meshes are unit cubes. */
import { writeMsh } from '../../src-core/formats/write-msh';
import { BOX_QUADS } from './box-faces';
import { dxf, dxfArc, dxfBlock, dxfCircle, dxfLine, dxfLoop, dxfSpline, entity, xy } from './drawings';

export const NAME = 'pièce à gauche';

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);
const TRIANGLES = BOX_QUADS.flatMap(([a, b, c, d]) => [
  [a, b, c],
  [a, c, d],
]);

const lines = (...parts) => `${parts.flat().join('\n')}\n`;
const fromOne = (corners) => corners.map((corner) => corner + 1);
const bytesOf = (Type, values) => Buffer.from(Type.from(values).buffer);
const joined = (...parts) => Buffer.concat(parts.flat(2).map((part) => Buffer.from(part)));

const stl = lines(
  `solid ${NAME}`,
  TRIANGLES.flatMap((corners) => [
    'facet normal 0 0 0',
    'outer loop',
    ...corners.map((corner) => `vertex ${CORNERS[corner].map((own) => own.toExponential()).join(' ')}`),
    'endloop',
    'endfacet',
  ]),
  `endsolid ${NAME}`,
);

const obj = lines(
  '# A cube',
  'mtllib textures\\',
  `o ${NAME}`,
  CORNERS.map((corner) => `v ${corner.join(' ')}`),
  'vn 0 0 1',
  BOX_QUADS.map(fromOne).map(([a, b, c, d]) => `f ${a}//1 ${b}//1 \\\n${c}//1 ${d}//1`),
);

const plyHeader = (format) =>
  lines(
    'ply',
    `format ${format} 1.0`,
    `comment ${NAME}`,
    'element vertex 8',
    ['x', 'y', 'z'].map((axis) => `property float ${axis}`),
    'element face 6',
    'property list uchar int vertex_indices',
    'end_header',
  );

const mshHead = (format) => [
  `$MeshFormat\n${format}\n`,
  /^\S+ 1/.test(format) ? [bytesOf(Int32Array, [1]), '\n'] : [],
  lines('$EndMeshFormat', '$PhysicalNames', 1, `2 7 "${NAME}"`, '$EndPhysicalNames'),
];

const msh22 = lines(
  joined(mshHead('2.2 0 8')).toString(),
  ['$Comments', 'Made for a test', '$EndComments', '$Nodes', 8],
  CORNERS.map((corner, k) => `${k + 1} ${corner.join(' ')}`),
  ['$EndNodes', '$Elements', 12],
  TRIANGLES.map((corners, k) => `${k + 1} 2 2 7 1 ${fromOne(corners).join(' ')}`),
  '$EndElements',
);

const msh41 = Buffer.from(
  writeMsh({
    format: '',
    points: Float64Array.from(CORNERS.flat()),
    groups: [{ dimension: 3, tag: 7, name: NAME }],
    blocks: [
      {
        kind: 'tetrahedron',
        nodesPerElement: 4,
        nodes: Int32Array.of(0, 1, 2, 4, 3, 1, 2, 7, 5, 1, 4, 7, 6, 2, 4, 7, 1, 2, 4, 7),
        groups: [0],
        polyhedra: new Int32Array(5),
      },
    ],
  }),
).toString();

const ints = (...values) => bytesOf(Int32Array, values);
const sizes = (...values) => bytesOf(BigUint64Array, values.map(BigInt));
const reals = (...values) => bytesOf(Float64Array, values);

const drawing = dxf(
  [
    dxfLoop(
      [
        [0, 0],
        [9, 0, 0.4],
        [9, 9],
        [0, 9],
      ],
      NAME,
    ),
    entity('INSERT', NAME, 2, 'trou percé', xy([2, 2]), 70, 2, 44, 3),
    dxfLine([20, 0], [22, 0]),
    dxfArc([21, 0], 1, 0, 180),
    dxfSpline(
      2,
      [0, 0, 0, 1, 1, 1],
      [
        [30, 0],
        [31, 2],
        [32, 0],
      ],
      [1, 2, 1],
    ),
  ],
  { unit: 4, blocks: [dxfBlock('trou percé', [0, 0], dxfCircle([0, 0], 1))] },
);

export const TEXT_FILES = {
  'ascii.stl': stl,
  'cube.obj': obj,
  'ascii.ply':
    plyHeader('ascii') +
    lines([...CORNERS, ...BOX_QUADS.map((quad) => [4, ...quad])].map((row) => row.join(' '))),
  'ascii-2.2.msh': msh22,
  'ascii-4.1.msh': msh41,
  'plate.dxf': drawing,
};

export const BINARY_FILES = {
  'binary.stl': joined(
    Buffer.alloc(80, 'solid '),
    ints(12),
    TRIANGLES.map((corners) =>
      [bytesOf(Float32Array, [0, 0, 0, ...corners.flatMap((own) => CORNERS[own])]), [10, 0]].map((part) =>
        Buffer.from(part),
      ),
    ),
  ),
  'binary.ply': joined(
    plyHeader('binary_little_endian'),
    // The last bits make a line feed.
    bytesOf(
      Float32Array,
      CORNERS.flat().map((own) => own * (1 + 10 * 2 ** -23)),
    ),
    BOX_QUADS.map((quad) => [Buffer.of(4), ints(...quad)]),
  ),
  'binary-2.2.msh': joined(
    mshHead('2.2 1 8'),
    '$Nodes\n8\n',
    CORNERS.map((corner, k) => [ints(k + 1), reals(...corner)]),
    '\n$EndNodes\n$Elements\n12\n',
    ints(2, 12, 2),
    TRIANGLES.map((corners, k) => ints(k + 1, 7, 1, ...fromOne(corners))),
    '\n$EndElements\n',
  ),
  'binary-4.1.msh': joined(
    mshHead('4.1 1 8'),
    ['$Entities\n', sizes(0, 0, 1, 0), ints(1), reals(0, 0, 0, 1, 1, 1), sizes(1), ints(7), sizes(0)],
    ['\n$EndEntities\n$Nodes\n', sizes(1, 8, 1, 8), ints(2, 1, 0), sizes(8, 1, 2, 3, 4, 5, 6, 7, 8)],
    [reals(...CORNERS.flat()), '\n$EndNodes\n$Elements\n', sizes(1, 12, 1, 12), ints(2, 1, 2), sizes(12)],
    TRIANGLES.map((corners, k) => sizes(k + 1, ...fromOne(corners))),
    '\n$EndElements\n',
  ),
};

export const WAVEFORM = lines(
  'Décharge à vide',
  'time (ms),current (kA)',
  '0,0',
  '0.5,1.25',
  '2,0.75',
  '4,0',
);
export const CURVE = lines('Tôle à grains', 'H (kA/m),B (mT)', '0,0', '0.15,500', '1,1250', '20,1900');
