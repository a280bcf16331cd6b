import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { sum } from '../../src-core/algebra/collections';
import { dot } from '../../src-core/geometry/vec3';
import { sidesOf, simplexKey } from '../../src-core/mesh/mesh';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { meshScene } from '../../src-core/meshing/mesher';
import { sceneOf } from '../../src-core/meshing/scene';
import { resolveGeometry, validateProject } from '../../src-core/physics/declarations';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { toolsFor } from '../../src-core/study/environment';
import { BOX_QUADS } from './box-faces';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'outfield-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The starting mesh of a project, with cells in the listed bodies. Without Gmsh, unless it is allowed. */
export function meshOf(project, { filled = [], willAdapt = false, withGmsh = false } = {}) {
  const tools = toolsFor(withGmsh ? {} : { gmsh: { path: 'no-gmsh-here' } });
  const scene = sceneOf(resolveGeometry(validateProject(project)), tools, project.mesh?.size);
  const mesh = meshScene(scene, {
    isMeshed: (region) => filled.includes(region),
    select: () => () => true,
    willAdapt,
    admit() {},
    gmsh: tools.gmsh,
  });
  return { mesh, scene, unitVolume: scene.scaling.size ** scene.dimension };
}

const integral = (mesh, corners, f) =>
  sum(simplexRule(corners.length).map(({ at, weight }) => weight * f(new SimplexMap(mesh, corners), at)));

/** By the divergence theorem, which also tests the facets' orientation. */
export function enclosedVolume(mesh, region) {
  const signOf = (tag) => Number(mesh.faces[tag].back === region) - Number(mesh.faces[tag].front === region);
  return (
    sum(
      mesh.facets.map(
        ({ corners, tag }) =>
          signOf(tag) * integral(mesh, corners, (map, at) => dot(map.at(at), map.normal(at))),
      ),
    ) / mesh.dimension
  );
}

export function cellVolume(mesh) {
  return sum(
    mesh.cells.map(({ corners }) =>
      integral(mesh, corners, (map, at) => Math.abs(map.differential(at).jacobian)),
    ),
  );
}

/** The sides of cells that meet neither another cell nor a facet. */
export function hangingSides(mesh) {
  const counts = new Map();
  for (const key of mesh.cells.flatMap(({ corners }) => sidesOf(corners)).map(simplexKey))
    counts.set(key, (counts.get(key) ?? 0) + 1);
  const facets = new Set(mesh.facets.map(({ corners }) => simplexKey(corners)));
  return [...counts].filter(([key, count]) => count > 2 || (count === 1 && !facets.has(key)));
}

export function boxTriangles(min = [0, 0, 0], max = [1, 1, 1]) {
  const corner = (bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? max : min)[axis]);
  return BOX_QUADS.flatMap(([a, b, c, d]) => [[a, b, c].map(corner), [a, c, d].map(corner)]);
}

export function asciiStl(triangles, name = 'part') {
  const facets = triangles.map(
    (corners) =>
      `facet normal 0 0 0\nouter loop\n${corners.map((point) => `vertex ${point.join(' ')}\n`).join('')}endloop\nendfacet\n`,
  );
  return `solid ${name}\n${facets.join('')}endsolid ${name}\n`;
}

export function binaryStl(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write('solid, as some programs start a binary file');
  bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, k) =>
    corners.flat().forEach((value, n) => bytes.writeFloatLE(value, 96 + 50 * k + 4 * n)),
  );
  return bytes;
}
