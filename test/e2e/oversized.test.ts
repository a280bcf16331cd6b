import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { CLI } from '../support/app';
import { dxf, dxfBlock, dxfCircle, dxfLine, entity } from '../support/drawings';
import { IN_FULL } from '../support/experiments';
import { binaryStl, boxTriangles, scratchFolder } from '../support/meshes';
import {
  body,
  circle,
  held,
  loneConductor,
  planar,
  potentialAt,
  rectangle,
  spatial,
  sphere,
} from '../support/projects';
import { pulsed } from '../support/pulses';
import { BINARY_FILES, TEXT_FILES } from '../support/samples';

const HEAP_MB = 256;
const WILD = 2 ** 31;

/** The first file is checked by the real command. A function makes its file by itself. */
function check(files, ...flags) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    if (typeof content === 'function') content(join(folder, name));
    else writeFileSync(join(folder, name), content.format ? JSON.stringify(content) : content);
  }
  const { status, stderr } = spawnSync(
    process.execPath,
    [`--max-old-space-size=${HEAP_MB}`, CLI, 'check', Object.keys(files)[0], ...flags],
    {
      cwd: folder,
      encoding: 'utf8',
      env: { ...process.env, XDG_CONFIG_HOME: folder },
      timeout: 120_000,
      killSignal: 'SIGKILL',
    },
  );
  return { status, stderr: stderr.slice(0, 1000) };
}

const refusal = (cause) => ({ status: 2, stderr: expect.stringMatching(cause) });
const project = (content) => ({ 'a.outfield': content });
const ball = (more) => project(loneConductor(sphere(1), more));
const shaped = (shape) => project(loneConductor(shape));
const flat = (shape, more?) => project(planar([body('a', shape)], [held('a')], [], more));
const linking = (file) => shaped({ type: 'import', file });
const row = (of, count, step = [3, 0, 0]) => ({ type: 'array', of, count, step });
const waveform = (content) => ({ ...project(pulsed({}, { csv: 'a.csv' })), 'a.csv': content });
const sparse = (bytes) => (path) => (writeFileSync(path, ''), truncateSync(path, bytes));
const replaced = (file, from, to) => ({ [file]: TEXT_FILES[file].replace(from, to) });
const insert = (name, ...pairs) => entity('INSERT', '0', 2, name, pairs);
const drawing = (entities, ...blocks) => ({ 'a.dxf': dxf(entities, { blocks }) });
const repeated = (count, line) => range(count).map(line).join('\n');
const polygon = (count) => ({
  type: 'polygon',
  points: range(count).map((k) => [Math.cos((2 * Math.PI * k) / count), Math.sin((2 * Math.PI * k) / count)]),
});

function claiming(file, offset, count) {
  const bytes = Buffer.from(BINARY_FILES[file]);
  bytes.writeUInt32LE(count, offset(bytes));
  return { [file]: bytes };
}

const sound = (frequencies) => ({
  ...spatial([body('a', sphere(1))], [{ type: 'velocity', on: 'a', value: 1 }], [], {
    physics: { type: 'acoustics' },
  }),
  study: { type: 'frequency', range: frequencies },
});

const ELEMENTS = /limit of [\d,]+ elements/;
const NODES = /limit of [\d,]+ nodes/;
const CURVES = /limit of 100,000 curves/;

const QUICK = [
  ['a project of 10 GB', () => project(sparse(1e10)), /larger than the limit of \d+ MB/],
  ['STL that claims 2³¹ triangles', () => claiming('binary.stl', () => 80, WILD), ELEMENTS],
  ['STL of 500,000 triangles', () => ({ 'a.stl': binaryStl(Array(5e5).fill(boxTriangles()[0])) }), ELEMENTS],
  ['PLY that claims 2³¹ vertices', () => replaced('ascii.ply', 'vertex 8', `vertex ${WILD}`), NODES],
  [
    '.msh that claims 2³¹ nodes',
    () => claiming('binary-4.1.msh', (bytes) => bytes.indexOf('$Nodes') + 15, WILD),
    NODES,
  ],
  [
    'OBJ of millions of faces',
    () => ({ 'a.obj': TEXT_FILES['cube.obj'] + 'f 1 2 3\n'.repeat(4e6) }),
    ELEMENTS,
  ],
  [
    'a DXF block within itself',
    () => drawing([insert('a')], dxfBlock('a', [0, 0], insert('a'))),
    /inside itself.*limit of 32/,
  ],
  ['millions of brackets', () => project('['.repeat(3e7)), /deeper than the limit of 64/],
  ['millions of values', () => project(`[${'{},'.repeat(1e7)}{}]`), /limit of 2,000,000 values/],
  ['arrays of arrays', () => shaped(row(row(row(sphere(1), 1000), 1000), 1000)), /limit of 5000 shapes/],
  ['an array of long polygons', () => flat(row(polygon(10_000), 5000, [3, 0])), /limit of 200,000 points/],
  ['a waveform of millions of blank lines', () => waveform('\n'.repeat(19e6)), /limit of 250,000 lines/],
  ['a mesh size of 1e-9', () => ball({ mesh: { size: 1e-9 } }), /mesh.size: .*limit/],
];

const SLOW = [
  ['a linked mesh of 10 GB', () => ({ ...linking('a.stl'), 'a.stl': sparse(1e10) }), /limit of \d+ MB/],
  ['a mesh too large for this heap', () => ({ 'a.obj': sparse(2e8) }), /limit of \d+ MB/],
  [
    'settings of 10 GB',
    () => ({ ...ball(), outfield: (path) => (mkdirSync(path), sparse(1e10)(join(path, 'settings.json'))) }),
    /limit of \d+ MB/,
  ],
  [
    'STL of millions of solids',
    () => ({ 'a.stl': 'solid\nendsolid\n'.repeat(2e6) }),
    /limit of 100,000 sets/,
  ],
  [
    'STL of many names',
    () => ({ 'a.stl': repeated(1e6, (k) => `solid ${k}\nendsolid`) }),
    /limit of 10,000 groups/,
  ],
  ['PLY that claims 2³¹ faces', () => replaced('ascii.ply', 'face 6', `face ${WILD}`), ELEMENTS],
  ['PLY with a face of 2³¹ corners', () => replaced('ascii.ply', '\n4 0', `\n${WILD} 0`), ELEMENTS],
  [
    'PLY with an endless header',
    () => ({ 'a.ply': `ply\n${'element a 0\n'.repeat(3e6)}` }),
    /limit of 10,000 lines/,
  ],
  ['.msh 2.2 that claims 2³¹ nodes', () => replaced('ascii-2.2.msh', '$Nodes\n8', `$Nodes\n${WILD}`), NODES],
  ['.msh 2.2 that claims 2³¹ elements', () => replaced('ascii-2.2.msh', 'ts\n12', `ts\n${WILD}`), ELEMENTS],
  [
    '.msh 2.2 of 400,000 elements',
    () => replaced('ascii-2.2.msh', 'ts\n12', `ts\n400012\n${repeated(4e5, (k) => `${k} 2 0 1 2 ${k}`)}`),
    ELEMENTS,
  ],
  ['OBJ of millions of vertices', () => ({ 'a.obj': 'v 0 0 0\n'.repeat(4e6) }), NODES],
  [
    'OBJ with an endless statement',
    () => ({ 'a.obj': `f ${'1 \\\n'.repeat(8e6)}` }),
    /limit of 200,000 characters/,
  ],
  [
    'DXF with an array of 10¹⁸ blocks',
    () => drawing([insert('a', 70, 1e9, 71, 1e9)], dxfBlock('a', [0, 0])),
    CURVES,
  ],
  [
    'DXF whose blocks double 30 times',
    () =>
      drawing(
        [insert(0)],
        ...range(30).map((k) => dxfBlock(k, [0, 0], insert(k + 1), insert(k + 1))),
        dxfBlock(30, [0, 0], dxfCircle([0, 0], 1)),
      ),
    CURVES,
  ],
  [
    'DXF that repeats a long record',
    () =>
      drawing(
        [insert('a', 70, 200, 71, 200)],
        dxfBlock('a', [0, 0], dxfLine([0, 0], [1, 1]), Array(1e5).fill(999)),
      ),
    /limit of [\d,]+ group codes/,
  ],
  [
    'DXF of millions of records',
    () => ({ 'a.dxf': `0\nSECTION\n${'0\nA\n'.repeat(8e6)}` }),
    /limit of [\d,]+ group codes/,
  ],
  [
    'an array of large imports',
    () => ({
      ...shaped(row({ type: 'import', file: 'a.stl' }, 5000, [0, 3, 0])),
      'a.stl': binaryStl(range(200).flatMap((k) => boxTriangles([2 * k, 0, 0], [2 * k + 1, 1, 1]))),
    }),
    ELEMENTS,
  ],
  ['a million faulty bodies', () => ball({ bodies: Array(1e6).fill(0) }), /bodies/],
  ['300,000 nameless bodies', () => ball({ bodies: Array(3e5).fill({ name: '', shape: {} }) }), /bodies/],
  [
    'a million parameters',
    () => ball({ parameters: Object.fromEntries(range(1e6).map((k) => [`p${k}`, 1])) }),
    /limit of 10,000 keys/,
  ],
  ['a formula of 1 MB', () => shaped(sphere(`${'1+'.repeat(5e5)}1`)), /limit of 2000 characters/],
  ['a tower of powers', () => shaped(sphere('9^9^9^9')), /not finite/],
  [
    'parameters that square each other',
    () =>
      project(
        loneConductor(sphere('p0'), {
          parameters: Object.fromEntries(range(90).map((k) => [`p${k}`, k < 89 ? `p${k + 1}*p${k + 1}` : 2])),
        }),
      ),
    /not finite/,
  ],
  ['2³¹ frequencies', () => project(sound({ from: 1, to: 2, count: WILD })), /count: .*10000/],
  ['a wavelength of 1e-9', () => project(sound({ from: 1e11, to: 1e12, count: 2 })), /limit/],
  ['2³¹ reported times', () => project(pulsed({ count: WILD })), /count: .*10000/],
  ['10¹² steps', () => project(pulsed({ step: 1e-15 })), /limit of 1000000 steps/],
  [
    '400,000 probe points',
    () => ball({ outputs: [potentialAt(Array(4e5).fill([2, 0, 0]))] }),
    /limit of 100000/,
  ],
  [
    'a waveform of millions of cells',
    () => waveform(`${'1,'.repeat(2000)}\n`.repeat(4500)),
    /limit of 3,000,000 cells/,
  ],
  ['a waveform of one line', () => waveform('1 '.repeat(9e6)), /limit of 5,000 characters/],
  ['a waveform of 240,000 rows', () => waveform(repeated(24e4, (k) => `${k},1`)), /limit of 100,000/],
  ['a planar mesh size of 1e-300', () => flat(circle(1), { mesh: { size: 1e-300 } }), /limit/],
  [
    'a mesh size of 1e-9 in a volume',
    () =>
      project(
        planar(
          [body('a', rectangle([0, 0], [1, 1]), { material: { permittivity: 'x + 1' }, meshSize: 1e-9 })],
          [held('a.xmin')],
          [],
        ),
      ),
    /meshSize: .*limit/,
  ],
  [
    'a mesh size of 1e-5 round a point',
    () => ball({ meshSizes: [{ at: [1, 0, 0], radius: 1, size: 1e-5 }] }),
    /limit/,
  ],
  [
    'a mesh size of 1e-9 where Gmsh meshes',
    () =>
      project(
        loneConductor({ type: 'union', of: [sphere(1), sphere(1, [1, 0, 0])] }, { mesh: { size: 1e-9 } }),
      ),
    /limit|Gmsh is needed/,
  ],
];

describe(`with a heap of ${HEAP_MB} MB, the command refuses`, () => {
  it.each([...QUICK, ...(IN_FULL ? SLOW : [])])('%s', (_, files, cause) => {
    expect(check(files())).toEqual(refusal(cause));
  });

  it.runIf(IN_FULL)('a sweep of 2³¹ points', () => {
    const swept = project(loneConductor(sphere('a'), { parameters: { a: 1 } }));
    expect(check(swept, '--sweep', `a=1:2:${WILD}`)).toEqual(refusal(/from 2 to 10000/));
  });

  it.skipIf(process.platform === 'win32').each([
    ['a linked device', { ...linking('a.stl'), 'a.stl': (path) => symlinkSync('/dev/zero', path) }],
    ['a linked pipe', waveform((path) => execFileSync('mkfifo', [path]))],
  ])('%s', (_, files) => {
    expect(check(files)).toEqual(refusal(/not a regular file/));
  });

  it.runIf(existsSync('/proc/self/pagemap'))(
    'a file of the system that tells no size and does not end',
    () => {
      expect(check({ 'a.stl': (path) => symlinkSync('/proc/self/pagemap', path) })).toEqual(refusal(/empty/));
    },
  );
});
