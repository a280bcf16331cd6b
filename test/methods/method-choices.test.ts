/** The methods as options on electrostatic models: right where they are allowed, and refused where they are not. */
import { describe, expect, it } from 'vitest';
import { PLANAR_CASES } from '../support/exact-cases';
import { IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import {
  body,
  capacitance,
  circle,
  dielectric,
  ellipse,
  EPS0,
  even,
  fieldAt,
  floating,
  held,
  loneConductor,
  planar,
  potentialAt,
  rectangle,
  solve,
  spatial,
  sphere,
  within,
} from '../support/projects';

const METHODS = [
  { exterior: 'mortar' },
  { exterior: 'dtn' },
  { gluing: 'dual-mortar', solver: 'dirichlet-neumann' },
  { gluing: 'three-field', solver: 'schur' },
  { interior: 'ldg' },
  { interior: 'cvem' },
  { interior: 'bem', steklov: 'non-symmetric' },
  { interior: 'bem', steklov: 'hybrid' },
  { interior: 'bem', solver: 'bramble-pasciak' },
];

/**
 * A floating wire of radius 1 in a coat of radius 2 and permittivity 3, in a field of 1 V/mm. About its centre,
 * u = −a(r − 1/r) cos θ in the coat and −(r − b/r) cos θ outside; at r = 2, 3a/2 = 2 − b/2 and 15a/4 = 1 + b/4.
 */
const [A, B] = [4 / 9, 8 / 3];
const coatedWire = (more) => ({
  project: planar(
    [dielectric('coat', circle(2, [40, 0]), 3), body('wire', circle(1, [40, 0]))],
    [floating('wire')],
    [
      potentialAt(
        [
          [41.5, 0],
          [46, 0],
        ],
        { part: 'scattered' },
      ),
    ],
    {
      lengthUnit: 'mm',
      ...within(circle(3.5, [40.5, 0])),
      ...more,
      physics: { background: { field: [1000, 0] }, ...more.physics },
    },
  ),
  exact: { u: [1.5 - A * (1.5 - 1 / 1.5), B / 6] },
});

describe('electrostatics', () => {
  it.each(METHODS)('solves a coated wire by %j', (method) => expectHonest(coatedWire({ method }), 3e-3));

  it.each(METHODS.filter(({ exterior }) => !exterior))('solves its upper half by %j', (method) =>
    expectHonest(coatedWire({ method, physics: { symmetryPlanes: [even([0, 1])] } }), 1e-2),
  );

  it.each([
    { steklov: 'non-symmetric' },
    ...(IN_FULL ? [{ steklov: 'hybrid' }] : []),
    { solver: 'bramble-pasciak' },
    { solver: 'schur' },
  ])('solves a coated ball by %j', (method) => {
    const bodies = [dielectric('coat', sphere(2, [5, 1, 0]), 4), body('core', sphere(1, [5, 1, 0]))];
    const project = spatial(bodies, [held('core')], [capacitance], { method });
    return expectHonest({ project, exact: { C: (4 * Math.PI * EPS0) / (1 / 8 + 1 / 2) } }, 3e-2);
  });

  it('solves a uniform charge by boundary elements', () => {
    const ball = body('a', sphere(2), { material: { permittivity: 2, chargeDensity: '3 * eps0' } });
    const project = spatial([ball], [], [potentialAt([[1, 0, 0]])], { method: { interior: 'bem' } });
    return expectHonest({ project, exact: { u: 4.75 } }, 1e-2);
  });

  it('converges at the tip of an ellipse, where one triangle could span the curve', () => {
    const project = planar([dielectric('a', ellipse([3, 1]), 5)], [], [fieldAt([[2.97, 0]])], {
      ...within(circle(5)),
      physics: { background: { field: [1, 2] } },
      method: { gluing: 'three-field' },
    });
    return expectHonest({ project, exact: { E: [0.5, 0.5] } }, 5e-2);
  });

  it.runIf(IN_FULL).each([
    ['coplanar strips', { exterior: 'mortar' }, circle(5)],
    ['coplanar strips', { interior: 'ldg' }, circle(5)],
    ['coplanar strips', { interior: 'bem', steklov: 'non-symmetric' }, circle(5)],
    ['two wires across a narrow gap', { interior: 'cvem' }, circle(5, [1, 0])],
    ['graded coaxial line', { interior: 'cvem' }],
    ['square coaxial line', { gluing: 'three-field' }, circle(9)],
  ])('solves the %s by %j within the estimate', (name, method, shape = undefined) => {
    const { project, exact } = PLANAR_CASES[name];
    return expectHonest({ project: { ...project, method, ...(shape && within(shape)) }, exact }, 1e-3);
  });
});

describe('a method that cannot work is refused', () => {
  const wire = (method, more = {}) => coatedWire({ method, ...more }).project;
  const patched = { meshPatches: [{ shape: circle(1, [42, 0]), levels: 1 }] };
  it.each([
    [
      /"ldg" works only in planar/,
      spatial([dielectric('a', sphere(1), 2)], [], [], { method: { interior: 'ldg' } }),
    ],
    [
      /"dtn" needs an artificial boundary that is a sphere/,
      loneConductor(sphere(1), { method: { exterior: 'dtn' } }),
    ],
    [
      /"mortar" needs an artificial boundary/,
      wire({ exterior: 'mortar' }, { artificialBoundary: undefined }),
    ],
    [/no body and no plane touches or cuts/, wire({ exterior: 'mortar' }, within(circle(2, [41.5, 0])))],
    [/that is a circle/, wire({ exterior: 'dtn' }, within(rectangle([36, -4], [44, 4])))],
    [/with all bodies inside it/, wire({ exterior: 'dtn' }, within(circle(1, [50, 0])))],
    [/is more than the \d+ segments/, wire({ exterior: 'mortar', boundaryElements: 5000 })],
    [/joins finite elements only/, wire({ gluing: 'three-field', interior: 'cvem' })],
    [/must be 1 with the gluing/, wire({ gluing: 'three-field', order: 2 })],
    [/only "cvem" goes to 5/, wire({ order: 5 })],
    [/"nipg" is not symmetric/, wire({ interior: 'ldg', dgForm: 'nipg', solver: 'krylov' })],
    [/"additive" needs a mesh patch/, wire({ preconditioner: 'additive' })],
    [/cannot have mesh patches/, wire({ interior: 'cvem' }, patched)],
    [
      /meshPatches\[0\].*holds no cell/,
      wire({}, { meshPatches: [{ shape: circle(1, [60, 0]), levels: 1 }] }),
    ],
    [/method.relaxation: has nothing to act on/, wire({ solver: 'direct', relaxation: 0.5 })],
    [/method.bubble: .* has nothing to act on/, wire({ bubble: 'harmonic' })],
    [/method.steklov: .* has nothing to act on/, wire({ interior: 'fem', steklov: 'hybrid' })],
  ])('with %s', (cause, project) =>
    expect(solve(project)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(cause),
    }),
  );
});
