import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError, previewProject } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import { Recent } from '../../src-core/meshing/imports/recent';
import { planImport, reworkImport } from '../../src-core/study/import-plan';
import { asciiStl, boxTriangles, cellVolume, enclosedVolume, meshOf, scratchFolder } from '../support/meshes';
import { lacksGmsh } from '../support/programs';
import { body, relativeError, spatial } from '../support/projects';

const { PI, sin, cos } = Math;
const request = (file, content) => ({ file, data: Buffer.from(content).toString('base64') });
const projectOf = ({ bodies, lengthUnit }) =>
  spatial(
    bodies.map(({ name, shape }) => body(name, shape)),
    [],
    [],
    { lengthUnit },
  );

function volumesOf(plan, options = {}) {
  const { mesh, unitVolume } = meshOf(projectOf(plan), options);
  return plan.bodies.map((_, k) => enclosedVolume(mesh, k) * unitVolume);
}

/** A prism of height 2 on a U of area 5, with a corner in the middle of one edge. */
const U = [
  [0, 0],
  [1.5, 0],
  [3, 0],
  [3, 2],
  [2, 2],
  [2, 1],
  [1, 1],
  [1, 2],
  [0, 2],
];
const POINTS = [0, 2].flatMap((z) => U.map(([x, y]) => [x, y, z]));
const FACES = [
  range(9),
  range(9).map((k) => k + 9),
  ...range(9).map((k) => [k, (k + 1) % 9, ((k + 1) % 9) + 9, k + 9]),
];

function obj(corner = (k) => `${k + 1}`, shift = 0) {
  const vertices = POINTS.map(([x, y, z]) => `v ${x + shift} ${y + shift} ${z + shift}`);
  return `${[...vertices, ...FACES.map((face) => `f ${face.map(corner).join(' ')}`)].join('\n')}\n`;
}
const relative = (k) => `${k - 18}`;

function ply(format) {
  const header = `ply\nformat ${format} 1.0\ncomment made up\nelement vertex 18\nproperty uchar red\nproperty double x\nproperty float y\nproperty short z\nelement note 1\nproperty list uchar float values\nelement face 11\nproperty list uchar int vertex_index\nproperty uchar flag\nend_header\n`;
  const rows = [
    ...POINTS.map(([x, y, z]) => [
      ['Uint8', 10],
      ['Float64', x],
      ['Float32', y],
      ['Int16', z],
    ]),
    [
      ['Uint8', 1],
      ['Float32', NaN],
    ],
    ...FACES.map((face) => [['Uint8', face.length], ...face.map((k) => ['Int32', k]), ['Uint8', 0]]),
  ];
  if (format === 'ascii')
    return Buffer.from(header + rows.map((row) => row.map(([, value]) => value).join(' ')).join('\n'));
  const numbers = rows.flat().map(([type, value]) => {
    const bytes = new Uint8Array(Number(/\d+/.exec(String(type))[0]) / 8);
    new DataView(bytes.buffer)[`set${type}`](0, value, format.includes('little'));
    return bytes;
  });
  return Buffer.concat([Buffer.from(header), ...numbers]);
}

describe('OBJ and PLY', () => {
  it.each([
    ['a.obj', obj()],
    ['a.obj', `mtllib missing.mtl\nvt 0 0\nvn 0 0 1 # up\n${obj((k) => `${k + 1}/1/1`)}v 99 99 99\n`],
    [
      'a.obj',
      obj((k) => `${k - 18}//1 \\\n`)
        .replaceAll(' \\\n\n', '\r\n')
        .replace(/ \\\n$/, ''),
    ],
    ['a.obj', Buffer.from(`\uFEFF${obj()}`, 'utf16le')],
    ...['ascii', 'binary_little_endian', 'binary_big_endian'].map((format) => ['a.ply', ply(format)]),
  ])('give the exact solid from faces that are not convex (%# %s)', (file, content) => {
    const plan = planImport({ ...request(file, content), unit: 'cm', lengthUnit: 'mm' });
    expect(plan).toMatchObject({
      holes: 0,
      offers: ['fill', 'remesh'],
      report: { bounds: { max: [30, 20, 20] } },
    });
    expect(volumesOf(plan)[0]).toBeCloseTo(10_000);
  });

  it.each([
    ['a.obj', obj((k) => `${k + 2}`), /vertex 19, which is not there \(line 20/],
    ['a.obj', obj(String), /vertex 0/],
    ['a.obj', obj().replace('1.5', '1,5'), /not a comma \(line 2/],
    ['a.obj', 'v 0 0 0\n', /no faces/],
    ['a.ply', ply('ascii').toString().replace('vertex 18', 'vertex 4000000000'), /limit of [\d,]+ nodes/],
    ['a.ply', ply('ascii').toString().replace('vertex 18', 'vertex 40'), /line \d/],
    ['a.ply', ply('binary_big_endian').subarray(0, -9), /truncated/],
    ['a.ply', ply('ascii').toString().replace('face 11', 'face 10'), /more than its header/],
    ['a.ply', ply('ascii').toString().replace('face 11', 'face 0'), /cloud of points/],
    ['a.3mf', 'x', /not one of .*\.dxf/],
  ])('are refused with the cause (%#)', (file, content, cause) => {
    expect(() => planImport(request(file, content))).toThrow(cause);
  });

  it.each([
    ['a.obj', Buffer.from(obj())],
    ['a.ply', ply('ascii')],
    ['a.ply', ply('binary_little_endian')],
  ])('are read or refused whatever byte is damaged (%#)', (file, bytes) => {
    const isReadOrRefused = (at, byte) => {
      try {
        return Boolean(planImport(request(file, bytes.with(at, byte))));
      } catch (error) {
        return error instanceof InputError;
      }
    };
    const outcome = fc.check(fc.property(fc.nat(bytes.length - 1), fc.nat(255), isReadOrRefused), {
      seed: 3,
      numRuns: 200,
    });
    expect(outcome.counterexample).toBeNull();
  });
});

describe('a plan', () => {
  it('has a body for each object, but keeps a cavity', () => {
    const plan = planImport(request('a.obj', `o background\n${obj()}o left one\n${obj(relative, 5)}`));
    expect(plan.bodies.map(({ name }) => name)).toEqual(['part', 'left one']);
    expect(relativeError(volumesOf(plan), [10, 10])).toBeLessThan(1e-12);
    const hollow =
      asciiStl(boxTriangles([-1, -1, -1], [2, 2, 2]), 'outer') + asciiStl(boxTriangles(), 'inner');
    expect(relativeError(volumesOf(planImport(request('a.stl', hollow))), [26])).toBeLessThan(1e-12);
  });

  it('counts holes', () => {
    const plan = planImport(request('a.stl', asciiStl(boxTriangles().slice(4))));
    expect(plan).toMatchObject({ holes: 2, offers: ['remesh'], bodies: [{ isSheet: true }] });
  });
});

describe('loaded files', () => {
  it('follow a linked file that changes', async () => {
    const baseDir = scratchFolder();
    for (const top of [1, 2, 1]) {
      writeFileSync(join(baseDir, 'a.stl'), asciiStl(boxTriangles([0, 0, 0], [1, 1, top])));
      const { bounds } = await previewProject(
        spatial([body('a', { type: 'import', file: 'a.stl' })], [], []),
        { baseDir },
      );
      expect(bounds.max[2]).toBeCloseTo(top);
    }
  });

  it('are dropped from the oldest, by count and by weight', () => {
    const [recent, made] = [new Recent<number>({ count: 2, weight: 10 }, (value) => value), []];
    for (const value of [1, 2, 1, 3, 1, 2, 20, 20, 2])
      recent.get(`${value}`, () => (made.push(value), value));
    expect(made).toEqual([1, 2, 3, 2, 20, 2]);
  });
});

/** A rod of radius 1 and length 4 as CAD programs write it, with a group for its lower half. */
function sliveredRod(sides = 90) {
  const at = (k, z) => [cos((2 * PI * (k % sides)) / sides), sin((2 * PI * (k % sides)) / sides), z];
  const half = (z) =>
    range(sides).flatMap((k) => [
      [at(k, 0), at(k + 1, 0), at(k, z)],
      [at(k + 1, 0), at(k + 1, z), at(k, z)],
      [[0, 0, z], at(k, z), at(k + 1, z)],
    ]);
  return request('rod.stl', asciiStl(half(-1), 'foot') + asciiStl(half(3), 'head'));
}

function madeByGmsh(file, script) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'a.geo'), `SetFactory("OpenCASCADE");\n${script}\n`);
  execFileSync(
    process.env.OUTFIELD_GMSH || 'gmsh',
    ['a.geo', file.endsWith('msh') ? '-3' : '-0', '-v', '0', '-o', file],
    { cwd },
  );
  return request(file, readFileSync(join(cwd, file)));
}

describe.skipIf(lacksGmsh())('with Gmsh', () => {
  it('each physical volume is a body, but not a group of them', () => {
    const script = `Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1}; Coherence; Mesh.MeshSizeMin = 1;
      Physical Volume("all") = {1, 2}; Physical Volume("left") = {1}; Physical Volume(7) = {2};`;
    const plan = planImport(madeByGmsh('a.msh', script));
    expect(plan.bodies.map(({ name }) => name)).toEqual(['left', 'a 7']);
    expect(relativeError(volumesOf(plan), [1, 2])).toBeLessThan(1e-12);
  });

  it.each([
    [
      'a drilled block',
      'Box(1) = {0, 0, 0, 9, 9, 30}; Cylinder(2) = {4, 4, -1, 0, 0, 40, 1}; BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }',
      [2430 - 30 * PI],
      200,
    ],
    ['two balls', 'Sphere(1) = {0, 0, 0, 2}; Sphere(2) = {5, 0, 0, 1};', [(32 * PI) / 3, (4 * PI) / 3], 1000],
    ['a cone', 'Cone(1) = {0, 0, 0, 0, 0, 6, 2, 0};', [8 * PI], 2500],
    ['a ring', 'Torus(1) = {0, 0, 0, 3, 1};', [6 * PI ** 2], 2500],
  ])('STEP is followed with few triangles, and meshed once: %s', (_name, script, volumes, most) => {
    const plan = planImport(madeByGmsh('a.step', script));
    expect(plan).toMatchObject({ unit: 'mm', unitSource: 'fixed', holes: 0, offers: [] });
    expect(plan.report.elements[0].count).toBeLessThan(most);
    // A ball's volume is off by thrice as much as its radius.
    expect(relativeError(volumesOf(plan), volumes)).toBeLessThan(1.5e-3);
  });

  it('objects that overlap replace each other', () => {
    const solids =
      asciiStl(boxTriangles(), 'a') + asciiStl(boxTriangles([0.5, 0.6, 0.7], [1.5, 1.6, 1.7]), 'b');
    const volumes = volumesOf(planImport(request('a.stl', solids)), { withGmsh: true });
    expect(relativeError(volumes, [1 - 0.06, 1])).toBeLessThan(1e-9);
  });

  it.each([
    [
      [
        [
          [-1, -1, -1],
          [2, 2, 2],
        ],
        [
          [0, 0, 0],
          [1, 1, 1],
        ],
      ],
      26,
    ],
    [
      [
        [
          [0, 0, 0],
          [1, 1, 1],
        ],
        [
          [2, 0, 0],
          [3, 1, 2],
        ],
      ],
      3,
    ],
  ])('a surface is filled, and keeps its groups (%#)', (boxes, volume) => {
    const given = request(
      'a.stl',
      boxes.map(([min, max], k) => asciiStl(boxTriangles(min, max), `s${k}`)).join(''),
    );
    const plan = planImport(reworkImport({ kind: 'fill', ...given }));
    expect(plan.bodies.map(({ name }) => name)).toEqual(planImport(given).bodies.map(({ name }) => name));
    expect(plan.report.groups.map(({ name }) => name)).toEqual(expect.arrayContaining(['s0', 's1']));
    const { mesh, unitVolume } = meshOf(projectOf(plan), { filled: [0, 1] });
    expect(cellVolume(mesh) * unitVolume).toBeCloseTo(volume, 9);
  });

  it('slivers are remeshed, within the same edges and groups', () => {
    expect(planImport(sliveredRod()).slivers).toBe(1);
    const plan = planImport(reworkImport({ kind: 'remesh', ...sliveredRod() }));
    expect(plan).toMatchObject({ holes: 0, report: { file: 'rod.msh' } });
    expect(plan.slivers).toBeLessThan(0.02);
    expect(relativeError(volumesOf(plan), [4 * PI])).toBeLessThan(0.01);
    const [foot, head] = plan.report.groups.map(({ elements }) => elements);
    expect(relativeError(head / foot, 7 / 3)).toBeLessThan(0.15);
  });

  it.each([
    [{ kind: 'remesh', ...sliveredRod(), size: 1.2 }, /would change by/],
    [{ kind: 'remesh', ...sliveredRod(), size: 1e-5 }, /over the limit/],
    [{ kind: 'fill', ...request('a.stl', asciiStl(boxTriangles().slice(1))) }, /not closed/],
  ] as const)('work that cannot succeed is refused (%#)', (rework, cause) => {
    expect(() => reworkImport(rework)).toThrow(cause);
  });
});
