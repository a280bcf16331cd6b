import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { largest, smallest } from '../../src-core/algebra/collections';
import { angleBetween, sub } from '../../src-core/geometry/vec3';
import { addLayers } from '../../src-core/mesh/layers';
import { longestEdge } from '../../src-core/mesh/mesh';
import { refineLocally, refineUniformly } from '../../src-core/mesh/refine';
import { foldedAt, leakAt } from '../../src-core/mesh/validity';
import { faceNames } from '../../src-core/physics/selections';
import { singularRidges } from '../../src-core/physics/wedges';
import { cellVolume, enclosedVolume, hangingSides, meshOf } from '../support/meshes';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  circle,
  ELL,
  planar,
  rectangle,
  relativeError,
  segment,
  spatial,
  sphere,
} from '../support/projects';

const { PI } = Math;
const rod = (radius, from, length) => ({
  type: 'cylinder',
  base: [0, 0, from],
  axis: [0, 0, length],
  radius,
});
const path = (start, ...segments) => ({ type: 'sketch', paths: [{ start, segments }] });
const alone = (shape, more = {}) => spatial([body('a', shape, more)], [], []);
const conductorRidges = (mesh) =>
  singularRidges(mesh, {
    coefficient: (region) => (region < 0 ? 1 : undefined),
    isFixed: () => true,
    planes: [],
  });

/** The coarsest quadratic elements span 45°, and miss a volume by up to 0.3%. */
function expectSound({ mesh, unitVolume }, volume, tolerance = 3e-3) {
  expect([foldedAt(mesh), leakAt(mesh, (region) => region >= 0)]).toEqual([undefined, undefined]);
  expect(hangingSides(mesh)).toEqual([]);
  expect(relativeError(enclosedVolume(mesh, 0) * unitVolume, volume)).toBeLessThan(tolerance);
  expect(relativeError(cellVolume(mesh), enclosedVolume(mesh, 0))).toBeLessThan(1e-7);
}

describe('the built-in mesher in space', () => {
  it.each([
    ['ellipsoid', { type: 'ellipsoid', center: [1, 2, 3], radii: [1, 2, 0.5] }, (4 * PI) / 3],
    ['box', box([0, 0, 0], [1, 2, 0.01]), 0.02],
    ['tube', { type: 'cylinder', base: [1, 0, 0], axis: [2, 1, 2], radius: 1, innerRadius: 0.9 }, 0.57 * PI],
    [
      'torus',
      { type: 'torus', center: [0, 0, 0], axis: [1, 1, 0], majorRadius: 3, minorRadius: 1 },
      6 * PI * PI,
    ],
    [
      'extrusion',
      { type: 'extrude', profile: { type: 'difference', of: [ELL, circle(0.3, [0.5, 0.5])] }, height: 2 },
      6 - 0.18 * PI,
    ],
    [
      'cone',
      {
        type: 'revolve',
        profile: {
          type: 'polygon',
          points: [
            [0, 0],
            [1, 0],
            [0, 3],
          ],
        },
      },
      PI,
    ],
    [
      'part of a revolution',
      { type: 'revolve', profile: rectangle([0, 0], [1, 1]), degrees: 270 },
      0.75 * PI,
    ],
    [
      'ring of balls',
      { type: 'array', of: sphere(1, [3, 0, 0]), count: 3, rotate: { axis: [0, 0, 1], degrees: 120 } },
      4 * PI,
    ],
  ])('fills a %s, also mirrored and refined', (_, shape, volume) => {
    expectSound(meshOf(alone(shape), { filled: [0] }), volume);
    const transform = { scale: [-1, 2, 1], rotate: { axis: [1, 2, 3], degrees: 40 }, translate: [1e5, 0, 0] };
    const { mesh, unitVolume } = meshOf(alone(shape, { transform }), { filled: [0] });
    expectSound(
      { mesh: refineUniformly(mesh), unitVolume },
      2 * volume,
      relativeError(enclosedVolume(mesh, 0) * unitVolume, 2 * volume) / 4 + 1e-9,
    );
  });

  it.each([
    [sphere(2), sphere(1), (28 * PI) / 3],
    [sphere(1.001), sphere(1), ((4 * PI) / 3) * (1.001 ** 3 - 1)],
    [box([-2, -2, -2], [2, 2, 3]), box([-1, -1, -1], [1, 1, 1]), 72],
    [rod(2, -1, 4), rod(1, 0, 2), 14 * PI],
  ])('fills a shell (%#)', (outer, inner, volume) => {
    expectSound(meshOf(spatial([body('a', outer), body('b', inner)], [], []), { filled: [0] }), volume);
  });

  it('stays conforming under any local refinement', () => {
    const start = meshOf(alone(rod(1, 0, 2)), { filled: [0] });
    const refined = (picks) =>
      picks.reduce(
        (mesh, pick) => refineLocally(mesh, [mesh.cells[pick % mesh.cells.length].corners]),
        start.mesh,
      );
    fc.assert(
      fc.property(fc.array(fc.nat(), { maxLength: 6 }), (picks) =>
        expectSound({ ...start, mesh: refined(picks) }, 2 * PI),
      ),
      { seed: 3, numRuns: 12 },
    );
  });

  it.each([
    [box([0, 0, 0], [3, 1, 0.02]), 0.06],
    [rod(1, 0, 2), 2 * PI],
  ])('adds layers at edges without changing the shape (%#)', (shape, volume) => {
    const start = meshOf(alone(shape), { filled: [0] });
    const { mesh } = addLayers(
      start.mesh,
      [...conductorRidges(start.mesh).keys()].map((key) => ({ key, layers: 2 })),
      0.3,
    );
    expect(mesh.facets.length).toBeGreaterThan(2 * start.mesh.facets.length);
    expectSound({ ...start, mesh }, volume);
  });

  it('grades towards a narrow gap, and keeps to a wanted size', () => {
    const sizes = ({ mesh, scene }) =>
      mesh.facets.map(({ corners }) => longestEdge(mesh, corners) * scene.scaling.size);
    const gap = sizes(
      meshOf(spatial([body('a', sphere(1)), body('b', sphere(1, [2.001, 0, 0]))], [], []), {
        willAdapt: true,
      }),
    );
    expect(smallest(gap)).toBeLessThan(0.1);
    expect(largest(gap)).toBeGreaterThan(0.4);
    expect(largest(sizes(meshOf(alone(rod(1, 0, 2), { meshSize: 0.2 }))))).toBeLessThan(0.3001);
  });

  it('names faces', () => {
    expect(faceNames(meshOf(alone(box([0, 0, 0], [1, 1, 1]))).mesh, 0).toSorted()).toEqual([
      'xmax',
      'xmin',
      'ymax',
      'ymin',
      'zmax',
      'zmin',
    ]);
    expect(faceNames(meshOf(alone({ ...rod(1, 0, 1), innerRadius: 0.5 })).mesh, 0).toSorted()).toEqual([
      'base',
      'inner',
      'side',
      'top',
    ]);
  });
});

describe('the planar mesher', () => {
  it.each([
    ['lens', { type: 'intersection', of: [circle(1), circle(1, [1, 0])] }, (2 * PI) / 3 - Math.sqrt(3) / 2],
    [
      'overlap with a common edge',
      { type: 'union', of: [rectangle([0, 0], [2, 1]), rectangle([1, 0], [3, 1])] },
      3,
    ],
    [
      'disc with a hole that touches its rim',
      { type: 'difference', of: [circle(2), circle(1, [0.6, 0.8])] },
      3 * PI,
    ],
    [
      'sketch with an arc',
      path(
        [1, 0],
        { type: 'arc', through: [0, -1], to: [0, 1] },
        { type: 'line', to: [0, 0] },
        { type: 'line', to: [1, 0] },
      ),
      0.75 * PI,
    ],
    [
      'closed spline',
      path([1, 0], {
        type: 'spline',
        through: Array.from({ length: 23 }, (_, k) =>
          [Math.cos, Math.sin].map((f) => f(((k + 1) * PI) / 12)),
        ),
        to: [1, 0],
      }),
      PI,
    ],
  ])('fills a %s', (_, shape, area) => {
    expectSound(meshOf(planar([body('a', shape)], [], []), { filled: [0] }), area);
  });

  it('keeps angles wide beside a small feature', () => {
    const { mesh } = meshOf(planar([body('a', ELL), body('b', circle(1e-3, [0.5, 0.01]))], [], []), {
      filled: [0],
    });
    const angles = mesh.cells.flatMap(({ corners }) =>
      corners.map((corner, k) =>
        angleBetween(...[1, 2].map((n) => sub(mesh.points[corners[(k + n) % 3]], mesh.points[corner]))),
      ),
    );
    expect(smallest(angles)).toBeGreaterThan((20 * PI) / 180);
  });

  it('finds the exponents of corners', () => {
    const exponents = (shape) =>
      [...conductorRidges(meshOf(planar([body('a', shape)], [], [])).mesh).values()].map((value) =>
        value.toFixed(3),
      );
    expect(exponents(ELL)).toEqual(Array(5).fill('0.667'));
    expect(exponents(segment([0, 0], [1, 1]))).toEqual(['0.500', '0.500']);
    expect(exponents(circle(1))).toEqual([]);
  });
});

describe.skipIf(lacksGmsh())('a ball on the corner of a box', () => {
  it("is meshed, although its pole lies on the box's edge", () => {
    const shape = { type: 'union', of: [box([0, 0, 0], [1, 1, 1]), sphere(0.5, [1, 1, 1])] };
    expectSound(meshOf(alone(shape), { filled: [0], withGmsh: true }), 1 + (7 * PI) / 48);
  });
});
