/** The three-field exterior as an option on any static model: right where it is allowed, and refused where it is not. */
import { describe, expect, it } from 'vitest';
import { PLANAR_CASES, SPATIAL_CASES } from '../support/exact-cases';
import { functionOf, IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import {
  AXISYMMETRIC_CASES,
  DRAWN_MAGNETIC_CASES,
  DRAWN_THERMAL_CASES,
  SPATIAL_MAGNETIC_CASES,
} from '../support/magnetic-cases';
import { MANUFACTURED, twoBodies } from '../support/manufactured';
import {
  body,
  circle,
  dielectric,
  even,
  fieldAt,
  odd,
  planar,
  solve,
  substance,
  supplied,
  transport,
  uAt,
  within,
} from '../support/projects';

const exterior = 'three-field';
const by = ({ project, exact }, method = {}) => ({
  project: { ...project, method: { ...project.method, exterior, ...method } },
  exact,
});

/** In a field of 1 V/m along x. */
const rod = (permittivity, more = {}) => ({
  project: planar([dielectric('a', circle(1), permittivity)], [], [fieldAt([[0.3, 0.2]])], {
    ...more,
    physics: { background: { field: [1, 0] }, ...more.physics },
  }),
  exact: { E: [2 / (1 + permittivity), 0] },
});

describe('the three-field exterior solves', () => {
  const drawn = { ...PLANAR_CASES, ...AXISYMMETRIC_CASES, ...DRAWN_MAGNETIC_CASES, ...DRAWN_THERMAL_CASES };
  it.each([
    'two wires across a narrow gap',
    'coplanar strips',
    'square coaxial line at first order',
    'wire that rests on the ground in a field',
    'half a ball by symmetry',
    'coil in a shield',
    'Halbach cylinder',
    'halves of a saturated ball, across a closed gap',
    'hot disc in rock',
  ])('a drawn model: %s', (name) => expectHonest(by(drawn[name]), 1e-3));

  const solids = { ...SPATIAL_CASES, ...SPATIAL_MAGNETIC_CASES };
  it.each([
    'disc',
    'sphere over ground',
    'ellipsoid of high permittivity',
    ...(IN_FULL ? ['cube within an artificial boundary', 'two spheres', 'coil in a shield'] : []),
  ])('a model in space: %s', (name) => expectHonest(by(solids[name]), 1e-2));

  it.each([
    { order: 1, interior: 'fem' },
    { order: 4 },
    { solver: 'krylov' },
    { solver: 'schur' },
    { solver: 'dirichlet-neumann' },
    { refinement: 'residual' },
    { interior: 'ldg', order: 1 },
    ...(IN_FULL ? [{ interior: 'cvem' }] : []),
    { gluing: 'dual-mortar' },
    { interior: 'bem', steklov: 'non-symmetric' },
  ])('a rod by %j', (method) => expectHonest(by(rod(3, within(circle(2, [0.3, 0]))), method), 1e-2));

  it.each([[odd([1, 0])], [even([0, 1])], [odd([1, 0]), even([0, 1])]])(
    'a part of it, cut by %j',
    (...planes) => expectHonest(by(rod(3, { physics: { symmetryPlanes: planes } })), 1e-3),
  );

  it('jumps beside given values', () => {
    const points = [
      [25, -15],
      [31, -9],
      [50, 0],
    ];
    const project = twoBodies({ outputs: [uAt(points)], artificialBoundary: undefined });
    return expectHonest(by({ project, exact: { u: points.map(functionOf(MANUFACTURED).value) } }), 1e-4);
  });

  it.each(['fem', 'fvm'])('a body that hardly diffuses, by %s and with no warning', (interior) => {
    // u = x inside and x/r² outside.
    const project = transport(
      [substance('a', circle(1), { diffusion: 1e-3, velocity: ['-0.001*y', '0.001*x'], source: '-0.001*y' })],
      [supplied('a', '1.001*x')],
      [
        uAt([
          [0.5, 0.1],
          [2, 0],
        ]),
      ],
    );
    return expectHonest(by({ project, exact: { u: [0.5, 0.5] } }, { interior }), 1e-2);
  });
});

it.each([
  [
    /cannot solve around an insulating obstacle/,
    transport([body('a', circle(1))], [supplied('a', 'x')], [uAt([[2, 0]])]),
    {},
  ],
  [/"uzawa" needs the exterior "symmetric" or/, rod(3).project, { solver: 'uzawa' }],
  [/"bramble-pasciak" needs the symmetric form/, rod(3).project, { solver: 'bramble-pasciak' }],
  [/"multipliers" needs the exterior/, rod(3).project, { interior: 'ldg', continuity: 'multipliers' }],
  [/"lumped" is for compressed operators/, rod(3).project, { preconditioner: 'lumped' }],
])('the three-field exterior is refused with %s', (cause, project, method) =>
  expect(solve(by({ project, exact: {} }, method).project)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(cause),
  }),
);
