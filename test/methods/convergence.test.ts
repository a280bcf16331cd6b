import { describe, expect, it } from 'vitest';
import { sum } from '../../src-core/algebra/collections';
import { norm, sub } from '../../src-core/geometry/vec3';
import { refineUniformly } from '../../src-core/mesh/refine';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { meshScene } from '../../src-core/meshing/mesher';
import { sceneOf, toProject } from '../../src-core/meshing/scene';
import { resolveProject, validateProject } from '../../src-core/physics/declarations';
import { physicsOf } from '../../src-core/physics/solvers';
import { gradientAt, valueAt } from '../../src-core/spaces/broken-function';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { toolsFor } from '../../src-core/study/environment';
import { body, circle, planar, spatial, sphere } from '../support/projects';

/**
 * A ball of permittivity a = 2 + r² in a unit field along x, with the charge that makes u = (r² − c)x inside.
 * Outside u = −x + βx/rᵈ. At r = 1, 1 − c = β − 1 and 3(3 − c) = −1 − (d − 1)β.
 */
function manufactured(dimension, method) {
  const c = (8 + 2 * dimension) / (2 + dimension);
  const chargeDensity = `-eps0 * x * ((2 + r^2) * ${2 * dimension + 4} + 2 * (3 * r^2 - ${c}))`;
  const bodies = [
    body('ball', dimension === 2 ? circle(1) : sphere(1), {
      material: { permittivity: '2 + r^2', chargeDensity },
    }),
  ];
  const project = (dimension === 2 ? planar : spatial)(bodies, [], [], {
    method,
    physics: { background: { field: [1, 0, 0].slice(0, dimension) } },
  });
  const value = (point) => (norm(point) ** 2 - c) * point[0];
  const gradient = (point) =>
    point.map((coordinate, k) => 2 * coordinate * point[0] + (k ? 0 : norm(point) ** 2 - c));
  return { project, value, gradient };
}

/** The errors in L² and H¹ on the last two of some uniform refinements. */
function errors({ project, value, gradient }, refinements) {
  const [model, tools] = [resolveProject(validateProject(project)), toolsFor({})];
  const scene = sceneOf(model, tools);
  const physics = physicsOf(model, scene);
  const meshes = [meshScene(scene, { ...physics, gmsh: tools.gmsh, willAdapt: false, admit() {} })];
  while (meshes.length <= refinements) meshes.push(refineUniformly(meshes.at(-1)));
  return meshes.slice(-2).map((mesh) => {
    const { cells } = physics
      .solve(mesh, { solver: 'direct', tolerance: 1e-6, singular: new Set(), admit() {}, onProgress() {} })
      .stored().potential;
    const terms = mesh.cells.flatMap(({ corners }, cell) =>
      simplexRule(corners.length).map(({ at, weight }) => {
        const map = new SimplexMap(mesh, corners);
        const [point, measure] = [
          toProject(scene.scaling, map.at(at)),
          weight * Math.abs(map.differential(at).jacobian),
        ];
        const slope = gradientAt(cells, cell, map, at).map((component) => component / scene.scaling.size);
        return [
          measure * (valueAt(cells, cell, at) - value(point)) ** 2,
          measure * norm(sub(slope, gradient(point))) ** 2,
        ];
      }),
    );
    return [0, 1].map((k) => Math.sqrt(sum(terms.map((term) => term[k]))));
  });
}

describe.each(['symmetric', 'johnson-nedelec'])('the %s coupling', (exterior) => {
  it.each([
    { dimension: 2, order: 1, refinements: 4 },
    { dimension: 2, order: 2, refinements: 3 },
    { dimension: 3, order: 1, refinements: 2 },
    { dimension: 3, order: 2, refinements: 2 },
  ])(
    'converges as hᵖ in H¹ and hᵖ⁺¹ in L², in $dimension dimensions with p = $order',
    ({ dimension, order, refinements }) => {
      const [coarse, fine] = errors(manufactured(dimension, { exterior, order }), refinements);
      const [inL2, inH1] = coarse.map((error, k) => Math.log2(error / fine[k]));
      expect(Math.abs(inH1 - order)).toBeLessThan(0.15);
      expect(Math.abs(inL2 - order - 1)).toBeLessThan(0.25);
    },
  );
});
