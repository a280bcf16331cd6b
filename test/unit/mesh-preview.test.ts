import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { largest, sum } from '../../src-core/algebra/collections';
import { readMsh } from '../../src-core/formats/msh';
import { readStl } from '../../src-core/formats/stl';
import { writeMsh } from '../../src-core/formats/write-msh';
import { cross, distance, dot, unpackPoints } from '../../src-core/geometry/vec3';
import { radiusRatio } from '../../src-core/mesh/quality';
import { validateProject, type Project } from '../../src-core/physics/declarations';
import { exportMesh, previewMesh } from '../../src-core/study/mesh-preview';
import { elementsOf } from '../support/mesh-previews';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  capacitance,
  circle,
  dielectric,
  embedded,
  EPS0,
  held,
  planar,
  relativeError,
  solve,
  spatial,
  sphere,
} from '../support/projects';

const folder = mkdtempSync(join(tmpdir(), 'outfield-mesh-'));
afterAll(() => rmSync(folder, { recursive: true }));

const conductor = (shape, more = {}) =>
  validateProject(spatial([body('a', shape)], [held('a')], [capacitance], more));
const CUBE = box([0, 0, 0], [1, 1, 1]);
const FEM = { method: { interior: 'fem' } };
const longestOf = (elements) => largest(elements.map(({ longest }) => longest));

describe('local mesh sizes', () => {
  it('refine a face, and leave the opposite one', () => {
    const facets = elementsOf(conductor(CUBE, { meshSizes: [{ on: 'a.zmax', size: 0.05 }] }));
    expect(longestOf(facets.filter(({ middle }) => middle[2] > 0.9999))).toBeLessThan(0.0751);
    expect(longestOf(facets.filter(({ middle }) => middle[2] < 1e-9))).toBeGreaterThan(0.3);
  });

  it('refine about a point, and leave the capacitance right', async () => {
    const project = conductor(sphere(2, [5, 0, 0]), {
      mesh: {},
      meshSizes: [{ at: [5, 0, 2], radius: 0.2, size: 0.08 }],
    });
    const facets = elementsOf(project);
    expect(longestOf(facets.filter(({ middle }) => distance(middle, [5, 0, 2]) < 0.2))).toBeLessThan(0.1201);
    expect(longestOf(facets.filter(({ middle }) => middle[2] < 0))).toBeGreaterThan(0.8);
    const { outputs, solver } = await solve(project);
    expect(solver.boundaryElements).toBe(facets.length);
    expect(relativeError(outputs.C.value, 8 * Math.PI * EPS0)).toBeLessThan(2e-3);
  });

  it.each([
    ['space', spatial([dielectric('a', sphere(1), 2)], [], [], FEM), [0.1, 0.1, 0.1]],
    ['the plane', planar([dielectric('a', circle(1), 2)], [], [], FEM), [0.1, 0.1]],
  ])('refine cells in %s', (_, project, at) => {
    const cells = elementsOf({ ...project, meshSizes: [{ at, radius: 0.05, size: 0.03 }] }, 'cells');
    const near = cells.filter(({ middle }) => distance(middle, [at[0], at[1], at[2] ?? 0]) < 0.05);
    expect(near.length).toBeGreaterThan(5);
    expect(longestOf(near)).toBeLessThan(0.0451);
    expect(longestOf(cells)).toBeGreaterThan(0.2);
  });

  it('take a point for each of thousands of facets', () => {
    const project = conductor(sphere(1), { mesh: { size: 0.1 } });
    const facets = elementsOf(project);
    const meshSizes = facets.map(({ middle, longest }) => ({
      at: [...middle],
      radius: longest / 2,
      size: longest / 2,
    }));
    expect(facets.length).toBeGreaterThan(2000);
    expect(previewMesh({ ...project, meshSizes }).facets.body.length / facets.length).toBeCloseTo(4, 0);
  });

  it.each([
    [{ on: 'a.top', size: 0.1 }, /meshSizes\[0\]\.on.*has no face "top"/],
    [{ at: [0.5, 0.5, 0.5], radius: 0.1, size: 0.1 }, /meshSizes\[0\]: no element/],
    [{ on: 'a.zmax', size: 1e-5 }, /meshSizes\[0\]\.on: the mesh is too fine/],
    [{ at: [0, 0, 0], radius: 0.5, size: 1e-5 }, /meshSizes\[0\]: the mesh is too fine/],
    [{ at: [0, 0, 0], size: 1e-12 }, /meshSizes\[0\]\.size: is under the limit/],
  ])('refuse %j', async (size, message) => {
    const project = conductor(CUBE, { meshSizes: [size] });
    expect(() => previewMesh(project)).toThrow(message);
    await expect(solve(project)).rejects.toThrow(message);
  });
});

describe('the mesh preview', () => {
  it('needs no conditions, and has cells where there will be finite elements', () => {
    const bodies = [body('a', CUBE), dielectric('b', sphere(1, [4, 0, 0]), '2 + x')];
    const { facets, cells } = previewMesh(spatial(bodies, [held('gone')], []) as Project);
    expect([new Set(facets.body), new Set(cells.body)]).toEqual([new Set([0, 1]), new Set([1])]);
  });

  it('needs no room for the solve', () => {
    const { facets } = previewMesh(conductor(CUBE, { mesh: { size: 0.05 } }), { memoryLimitBytes: 1000 });
    expect(facets.body.length).toBeGreaterThan(4000);
  });

  it('follows a linked file that changes', () => {
    const project = conductor({ type: 'import', file: 'part.stl' });
    for (const side of [1, 3]) {
      writeFileSync(join(folder, 'part.stl'), exportMesh(conductor(box([0, 0, 0], [side, 1, 1])), 'stl'));
      expect(largest(previewMesh(project, { baseDir: folder }).points)).toBeCloseTo(side);
    }
    writeFileSync(join(folder, 'part.stl'), 'solid');
    expect(() => previewMesh(project, { baseDir: folder })).toThrow(/part.stl/);
  });

  it('rates regular simplices 1, and a right one by its radii', () => {
    const regular = unpackPoints([1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1]);
    expect(radiusRatio(regular)).toBeCloseTo(1, 12);
    expect(radiusRatio(regular.slice(1))).toBeCloseTo(1, 12);
    expect(radiusRatio(unpackPoints([0, 0, 0, 3, 0, 0, 0, 4, 0]))).toBeCloseTo(0.8, 12);
    expect(radiusRatio(unpackPoints([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]))).toBeCloseTo(Math.sqrt(3) - 1, 12);
  });
});

describe('exported meshes', () => {
  const names = ['say "hi"', 'two\nlines', 'Größe 電極', 'é'.repeat(190)];
  const awkward = validateProject(
    spatial(
      names.map((name, k) => dielectric(name, sphere(1, [3 * k, 0, 0]), 2)),
      [],
      [],
      FEM,
    ),
  );
  const groupSizes = ({ groups, blocks }) =>
    groups
      .map(({ name, dimension }, k) =>
        [
          dimension,
          name,
          sum(blocks.filter((block) => block.groups.includes(k)).map(({ nodes }) => nodes.length)),
        ].join(),
      )
      .sort();

  it('keep curved elements and face names', async () => {
    const shape = embedded('ball.msh', exportMesh(conductor(sphere(2), { lengthUnit: 'mm' }), 'msh'), {
      group: 'a.side',
    });
    const { outputs } = await solve(conductor(shape, { lengthUnit: 'mm' }));
    expect(relativeError(outputs.C.value, 8e-3 * Math.PI * EPS0)).toBeLessThan(2e-3);
  });

  it('read back exactly, whatever the names', () => {
    const file = readMsh(exportMesh(awkward, 'msh'));
    expect(new Set(file.groups.map(({ name, dimension }) => dimension + name)).size).toBe(12);
    expect(file.groups.map(({ name }) => name)).toContain('Größe 電極.side');
    expect(readMsh(writeMsh(file))).toEqual(file);
  });

  it.skipIf(lacksGmsh())('are read by Gmsh', () => {
    const [given, saved] = ['given.msh', 'saved.msh'].map((name) => join(folder, name));
    writeFileSync(given, exportMesh(awkward, 'msh'));
    const run = spawnSync(process.env.OUTFIELD_GMSH || 'gmsh', [given, '-0', '-o', saved], {
      encoding: 'utf8',
    });
    expect(run.stdout + run.stderr).not.toMatch(/Error|Warning/);
    expect(groupSizes(readMsh(readFileSync(saved)))).toEqual(groupSizes(readMsh(readFileSync(given))));
  });

  it('face outwards in STL, which a planar model cannot be', () => {
    const hollow = { type: 'difference', of: [box([0, 0, 0], [3, 3, 3]), box([1, 1, 1], [2, 2, 2])] };
    const points = unpackPoints(readStl(exportMesh(conductor(hollow), 'stl')).points);
    expect(
      sum(points.map((a, k) => (k % 3 ? 0 : dot(a, cross(points[k + 1], points[k + 2])) / 6))),
    ).toBeCloseTo(26, 4);
    expect(() => exportMesh(planar([body('a', circle(1))], [], []) as Project, 'stl')).toThrow(
      /drawn in a plane/,
    );
  });
});
