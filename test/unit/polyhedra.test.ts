/** Where polyhedra come from: agglomeration, mesh files and the editor. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { groupBy, range, sum } from '../../src-core/algebra/collections';
import { agglomerated } from '../../src-core/mesh/agglomerate';
import { isBall, volumeOf } from '../../src-core/mesh/polyhedra';
import { refineUniformly } from '../../src-core/mesh/refine';
import { exportMesh, previewMesh } from '../../src-core/study/mesh-preview';
import { checkProject } from '../../src-core/study/run-study';
import { startingMesh } from '../../src-core/study/starting-mesh';
import { edited } from '../support/mesh-previews';
import { imported, meshOfTetrahedra, paperMesh } from '../support/polyhedra';
import { lacksGmsh } from '../support/programs';
import {
  box,
  embedded,
  given,
  relativeError,
  solve,
  sphere,
  substance,
  transport,
  uAt,
} from '../support/projects';

const projectOf = (shape, { conditions = [given('a', 'x')], outputs = [], ...more } = {}) =>
  transport([substance('a', shape)], conditions, outputs, {
    space: '3d',
    physics: { exterior: false },
    method: { interior: 'polyhedral' },
    mesh: {},
    ...more,
  });
const groupsOf = (polygons) => [...groupBy(polygons.keys(), (cell) => polygons[cell]).values()];
const sizesOf = (project) =>
  groupsOf(previewMesh(project).polyhedra.ofCell)
    .map(({ length }) => length)
    .sort((a, b) => a - b);

describe('agglomeration', () => {
  it.each([1, 6, 40])('makes balls of up to %d cells', (count) => {
    const { mesh } = startingMesh(projectOf(sphere(1), { mesh: { size: 0.5 } }));
    const groups = groupsOf(agglomerated(mesh, () => true, count));
    expect(
      groups.every((cells) => cells.length <= count && isBall(cells.map((cell) => mesh.cells[cell].corners))),
    ).toBe(true);
    expect(mesh.cells.length / groups.length).toBeGreaterThan(count / 3);
  });

  it('reaches across no facet', () => {
    const mesh = paperMesh(1 / 2);
    const shared = mesh.cells[0].corners.filter((corner) => mesh.cells[1].corners.includes(corner));
    const [joined, parted] = [[], [{ corners: shared, tag: 0 }]].map((facets) =>
      agglomerated({ ...mesh, facets }, () => true, 24),
    );
    expect([joined[0] === joined[1], parted[0] === parted[1]]).toEqual([true, false]);
  });

  it('leaves slivers alone', () => {
    expect([
      ...agglomerated(
        meshOfTetrahedra([
          [
            [0, 0, 0],
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, 1e-3],
          ],
        ]),
        () => true,
      ),
    ]).toEqual([-1]);
  });

  it('cuts a refined polyhedron into ones of its size, within its bounds', () => {
    const mesh = refineUniformly(
      startingMesh(projectOf(imported(paperMesh(1 / 4), (cell) => Math.floor(cell / 24)))).mesh,
    );
    const groups = groupsOf(agglomerated(mesh, () => true));
    expect(
      groups.every(
        (cells) => cells.length <= 24 && new Set(cells.map((cell) => mesh.cells[cell].polyhedron)).size === 1,
      ),
    ).toBe(true);
    expect(groups.length).toBeLessThan(3 * 64);
  });

  it("joins a mesh's own polyhedra only if it is asked to", () => {
    const shape = imported(paperMesh(1 / 4), (cell) => Math.floor(cell / 24));
    expect(sizesOf(projectOf(shape))).toEqual(Array(8).fill(24));
    expect(sizesOf(projectOf(shape, { method: { interior: 'polyhedral', cellsPerPolyhedron: 2 } }))).toEqual(
      Array(4).fill(48),
    );
  });

  it.skipIf(lacksGmsh())("warns where a mesh's own polyhedra are lost to a new mesh", async () => {
    const alone = projectOf(imported(paperMesh(1 / 2), () => 0));
    const holding = {
      ...alone,
      bodies: [...alone.bodies, substance('core', box([0.4, 0.4, 0.4], [0.6, 0.6, 0.6]))],
    };
    const warningsOf = async (project) => (await checkProject(project)).warnings;
    expect(await warningsOf(holding)).toEqual([expect.stringMatching(/^The polyhedra of "a" are lost/)]);
    expect(await warningsOf(alone)).toEqual([]);
    expect(await warningsOf({ ...holding, method: { interior: 'fem' } })).toEqual([]);
  });
});

/** A cube with a pyramid on top and a prism at its side; `more` are further elements. */
function house(more = []) {
  const nodes = [
    '0 0 0',
    '1 0 0',
    '1 1 0',
    '0 1 0',
    '0 0 1',
    '1 0 1',
    '1 1 1',
    '0 1 1',
    '0.5 0.5 2',
    '2 0 0',
    '2 1 0',
    '-1 0.5 0.5',
  ];
  const elements = [
    '5 2 2 1 1 2 3 4 5 6 7 8',
    '7 2 2 1 5 6 7 8 9',
    '6 2 2 1 2 6 10 3 7 11',
    '3 2 1 1 2 3 4 1',
    ...more,
  ];
  const numbered = (lines) => [lines.length, ...lines.map((line, k) => `${k + 1} ${line}`)].join('\n');
  const names = '$PhysicalNames\n1\n2 1 "floor"\n$EndPhysicalNames';
  return embedded(
    'house.msh',
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${names}\n$Nodes\n${numbered(nodes)}\n$EndNodes\n$Elements\n${numbered(elements)}\n$EndElements\n`,
  );
}

function byGmsh(script, ...flags) {
  const folder = mkdtempSync(join(tmpdir(), 'outfield-'));
  try {
    writeFileSync(join(folder, 'part.geo'), script);
    execFileSync(process.env.OUTFIELD_GMSH ?? 'gmsh', ['part.geo', '-3', '-v', '0', ...flags], {
      cwd: folder,
    });
    return embedded('part.msh', readFileSync(join(folder, 'part.msh')));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe('hexahedra, prisms and pyramids', () => {
  it.each(['polyhedral', 'fem'])('conform, keep their named faces, and solve by %s', async (interior) => {
    const points = [
      [0.4, 0.6, 0.5],
      [0.5, 0.45, 1.3],
      [1.3, 0.5, 0.2],
    ];
    const conditions = [given('a', 'x + 2 * y + z'), given('a.floor', 'x + 2 * y')];
    const { outputs, solver } = await solve(
      projectOf(house(), { conditions, outputs: [uAt(points)], method: { interior } }),
    );
    expect(solver.volumeElements).toBe(interior === 'fem' ? 6 + 2 + 3 : 3);
    expect(
      relativeError(
        outputs.u.value,
        points.map(([x, y, z]) => x + 2 * y + z),
      ),
    ).toBeLessThan(1e-5);
  });

  it('are drawn with their own edges, and exported as polyhedra', () => {
    const project = projectOf(house());
    expect(previewMesh(project).polyhedra.edges.length / 3).toBe(12 + 8 + 9);
    expect(sizesOf(projectOf(embedded('again.msh', exportMesh(project, 'msh'))))).toEqual([2, 3, 6]);
  });

  it('are refused where triangles cut a quadrilateral the other way', () => {
    expect(() => previewMesh(projectOf(house(['4 2 2 1 1 4 5 12', '4 2 2 1 4 8 5 12'])))).toThrow(
      /put a pyramid between/,
    );
  });

  describe.skipIf(lacksGmsh())('from Gmsh', () => {
    const ring = (recombine) =>
      `Point(1) = {1, 0, 0}; Extrude {1, 0, 0} { Point{1}; Layers{2}; } Extrude {0, 0, 1} { Curve{1}; Layers{2}; ${recombine} }
       Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Surface{5}; Layers{3}; Recombine; }`;
    it.each([
      ['hexahedra', 'Recombine;', 0, 12],
      ['hexahedra', 'Recombine;', 1, 12],
      ['prisms', '', 0, 24],
      ['prisms', '', 1, 24],
    ])('keep their curves: %s of order 2', (_, recombine, incomplete, count) => {
      const project = projectOf(
        byGmsh(`${ring(recombine)} Mesh.SecondOrderIncomplete = ${incomplete};`, '-order', '2', '-bin'),
      );
      const { mesh, scene } = startingMesh(project);
      const fine = refineUniformly(refineUniformly(mesh));
      expect(previewMesh(project).polyhedra.count).toBe(count);
      expect(
        relativeError(
          scene.scaling.size ** 3 * sum(fine.cells.map(({ corners }) => volumeOf(fine, corners))),
          (3 * Math.PI) / 4,
        ),
      ).toBeLessThan(2e-3);
    });
  });
});

describe('the mesh editor', () => {
  const singles = projectOf(imported(paperMesh(1 / 2)));

  it('merges cells, and splits them again', () => {
    const merged = edited(edited(singles, { kind: 'merge', cells: [0, 1] }), {
      kind: 'merge',
      cells: [1, 2],
    });
    expect(sizesOf(merged)).toEqual([...Array(21).fill(1), 3]);
    expect(sizesOf(edited(merged, { kind: 'split', cells: [0] }))).toEqual(Array(24).fill(1));
  });

  it('leaves the other agglomerated polyhedra as they were shown', () => {
    const project = projectOf(box([0, 0, 0], [1, 1, 1]), { mesh: { size: 0.5 } });
    const before = previewMesh(project).polyhedra;
    const own = groupsOf(before.ofCell)[0];
    expect(previewMesh(edited(project, { kind: 'split', cells: [own[0]] })).polyhedra.count).toBe(
      before.count + own.length - 1,
    );
  });

  it('keeps polyhedra through other edits', () => {
    const named = edited(projectOf(house()), { kind: 'name', facets: [0], name: 'patch' });
    expect(sizesOf(named)).toEqual([2, 3, 6]);
  });

  it.each([
    [/two or more/, [3]],
    [/join by their faces/, [0, 2]],
    [/join by their faces/, range(16)],
    [/cells of its own/, [0, 99]],
  ])('refuses with %s', (reason, cells) => {
    expect(() => edited(singles, { kind: 'merge', cells })).toThrow(reason);
  });
});
