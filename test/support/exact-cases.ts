/** Models with exact answers. `finest` is the finest accuracy at which the slow tests run one. */
import {
  CUBE,
  depolarisation,
  ellipsoidCapacitance,
  ellipticRatio,
  slope,
  SPHERE,
  sphereOverGround,
  torusCapacitance,
  twoSpheres,
} from './formulas';
import {
  body,
  box,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  EPS0,
  fieldAt,
  floating,
  FLOOR,
  forceOn,
  held,
  loneConductor,
  peakField,
  planar,
  PLANAR_FLOOR,
  potentialAt,
  rectangle,
  segment,
  spatial,
  sphere,
} from './projects';

const { PI, SQRT2, acosh, log, sqrt } = Math;
const WIRE = 2 * PI * EPS0;
const inField = (field, more = {}) => ({ ...more, physics: { background: { field }, ...more.physics } });
const energy = { name: 'W', type: 'energy' };
const lone = (shape, exact, more = {}) => ({
  project: loneConductor(shape),
  exact: { C: exact },
  ...more,
});
const FEM = { method: { interior: 'fem' } };
const RADII = [1, 0.6, 1.5];
const ellipsoid = { type: 'ellipsoid', center: [0, 0, 0], radii: RADII };
const withinEllipsoid = (permittivities) =>
  [1, 2, 3].map((applied, axis) => applied / (1 + (permittivities[axis] - 1) * depolarisation(RADII, axis)));
const ballInField = (strength) => (point) => {
  const r = Math.hypot(...point);
  return point.map(
    (x, k) => Number(k === 2) + (strength * ((3 * point[2] * x) / r ** 2 - Number(k === 2))) / r ** 3,
  );
};
const NEAR = [
  [0.6, 0, 0.8],
  [0.36003, 0.48004, 0.80008],
  [0, 1.02, 0.1],
  [3, 2, 1],
];
const coat = { of: 2, capacitance: SPHERE / (1 / 2 + (1 - 1 / 2) / 5) };
const pair = (gap) => ({
  project: spatial(
    [body('a', sphere(1)), body('b', sphere(2, [0.6 * (3 + gap), 0.8 * (3 + gap), 0]))],
    [held('a', 1), held('b', 0)],
    [capacitance, forceOn('b')],
  ),
  exact: {
    C: twoSpheres(1, 2, 3 + gap),
    F: [0.6, 0.8, 0].map((share) => (share * slope((d) => twoSpheres(1, 2, d)[0][0], 3 + gap)) / 2),
  },
});
const halfArc = {
  type: 'sketch',
  paths: [{ start: [0, 1], segments: [{ type: 'arc', through: [0.6, 0.8], to: [1, 0] }] }],
};
const upperHalf = { type: 'intersection', of: [sphere(1), box([-2, -2, 0], [2, 2, 2])] };

export const SPATIAL_CASES = {
  cube: lone(box([0, 0, 0], [1, 1, 1]), CUBE * SPHERE),
  disc: lone({ type: 'disc', center: [1, 2, 3], normal: [1, 1, 1], radius: 2 }, 16 * EPS0),
  'elliptic sheet': lone(
    { type: 'sheet', profile: { type: 'ellipse', center: [0, 0], radii: [3, 1] } },
    ellipsoidCapacitance([3, 1, 0]),
  ),
  ellipsoid: lone(ellipsoid, ellipsoidCapacitance(RADII)),
  needle: lone({ ...ellipsoid, radii: [0.02, 0.02, 1] }, ellipsoidCapacitance([0.02, 0.02, 1])),
  lens: lone({ ...ellipsoid, radii: [1, 1, 0.03] }, ellipsoidCapacitance([1, 1, 0.03])),
  torus: lone(
    { type: 'torus', center: [0, 0, 0], axis: [1, 2, 0], majorRadius: 3, minorRadius: 1 },
    torusCapacitance(3, 1),
  ),
  'thin ring': lone(
    { type: 'torus', center: [0, 0, 0], axis: [0, 0, 1], majorRadius: 1, minorRadius: 0.01 },
    torusCapacitance(1, 0.01),
    { finest: 1e-3 },
  ),
  bowl: lone({ type: 'revolve', profile: halfArc }, 4 * EPS0 * (PI / 2 + 1)),
  'deep bowl': lone(
    {
      type: 'revolve',
      profile: {
        type: 'sketch',
        paths: [{ start: [0, 1], segments: [{ type: 'arc', through: [1, 0], to: [0.6, -0.8] }] }],
      },
    },
    4 * EPS0 * (Math.acos(-0.8) + 0.6),
  ),
  'disc by revolution': {
    project: spatial(
      [body('a', { type: 'revolve', profile: segment([0, 0], [1, 0]) })],
      [held('a')],
      [capacitance],
    ),
    exact: { C: 8 * EPS0 },
  },
  'two spheres': pair(2),
  'two spheres across a narrow gap': { ...pair(0.01), finest: 1e-3 },
  'sphere over ground': {
    project: spatial([body('a', sphere(1, [0, 0, 1.1]))], [held('a')], [capacitance, forceOn('a')], {
      physics: FLOOR,
    }),
    exact: {
      C: sphereOverGround(1, 1.1),
      F: [0, 0, slope((height) => sphereOverGround(1, height), 1.1) / 2],
    },
  },
  'floating ball in a field': {
    project: spatial(
      [body('a', sphere(1))],
      [floating('a')],
      [fieldAt(NEAR), peakField()],
      inField([0, 0, 1]),
    ),
    exact: { E: NEAR.map(ballInField(1)), peak: 3 },
    finest: 1e-3,
  },
  'charged ball in a field': {
    project: spatial(
      [body('a', sphere(1))],
      [floating('a', 1e-9)],
      [
        forceOn('a'),
        potentialAt([
          [0, 0, 0],
          [2, 0, 0],
        ]),
      ],
      inField([0, 0, 5]),
    ),
    exact: { F: [0, 0, 5e-9], u: [1e-9 / SPHERE, 0.5e-9 / SPHERE] },
  },
  'dielectric ball': {
    project: spatial(
      [dielectric('a', sphere(1), 4)],
      [],
      [fieldAt(NEAR, { side: 'background' })],
      inField([0, 0, 1]),
    ),
    exact: { E: NEAR.map(ballInField(0.5)) },
    finest: 1e-3,
  },
  'dielectric ellipsoid': {
    project: spatial([dielectric('a', ellipsoid, 10)], [], [fieldAt([[0.3, 0.2, -0.5]])], inField([1, 2, 3])),
    exact: { E: withinEllipsoid([10, 10, 10]) },
  },
  'ellipsoid of high permittivity': {
    project: spatial(
      [dielectric('a', ellipsoid, 1e5, { transform: { translate: [50, 0, 0] } })],
      [],
      [fieldAt([[50.3, 0.2, -0.5]])],
      inField([1, 2, 3]),
    ),
    exact: { E: withinEllipsoid([1e5, 1e5, 1e5]), floor: { E: 1e-3 * sqrt(14) } },
    finest: 1e-3,
  },
  'anisotropic ellipsoid': {
    project: spatial(
      [dielectric('a', ellipsoid, [2, 5, 9])],
      [],
      [fieldAt([[0.3, 0.2, -0.5]])],
      inField([1, 2, 3]),
    ),
    exact: { E: withinEllipsoid([2, 5, 9]) },
    finest: 1e-3,
  },
  'ball of charge': {
    project: spatial(
      [body('a', sphere(2), { material: { chargeDensity: 'eps0' } })],
      [],
      [
        energy,
        chargeOn('a'),
        potentialAt([
          [0, 0, 0],
          [1, 0.5, 0],
          [0, 0, 4],
        ]),
      ],
    ),
    exact: { W: (4 * PI * 32 * EPS0) / 15, Q: (32 * PI * EPS0) / 3, u: [2, 2 - 1.25 / 6, 2 / 3] },
  },
  'coated ball by finite elements': {
    project: spatial(
      [dielectric('coat', sphere(coat.of), 5), body('a', sphere(1))],
      [held('a')],
      [capacitance],
      { method: { interior: 'fem', exterior: 'johnson-nedelec' } },
    ),
    exact: { C: coat.capacitance },
    finest: 1e-3,
  },
  'ball in a thin coat': {
    project: spatial(
      [dielectric('coat', sphere(1.001), 3), body('a', sphere(1))],
      [held('a')],
      [capacitance],
    ),
    exact: { C: SPHERE / (1 / 1.001 + (1 - 1 / 1.001) / 3) },
    finest: 1e-3,
  },
  'thin spherical capacitor': {
    project: spatial(
      [body('b', sphere(2)), dielectric('gap', sphere(1.002), 2), body('a', sphere(1))],
      [held('a'), held('b', 0)],
      [chargeOn('a')],
    ),
    exact: { Q: (2 * SPHERE * 1.002) / 0.002 },
    finest: 1e-3,
  },
  'cube within an artificial boundary': {
    project: spatial([body('a', box([0, 0, 0], [1, 1, 1]))], [held('a')], [capacitance], {
      artificialBoundary: { shape: box([-0.5, -0.5, -0.5], [1.5, 1.5, 1.5]) },
    }),
    exact: { C: CUBE * SPHERE },
    finest: 1e-3,
  },
};

export const GMSH_CASES = {
  hemisphere: lone(upperHalf, 2 * SPHERE * (1 - 1 / sqrt(3))),
  'spheres that meet at right angles': lone(
    { type: 'union', of: [sphere(1), sphere(1, [SQRT2, 0, 0])] },
    SPHERE * (2 - 1 / SQRT2),
  ),
  'spheres that touch': lone({ type: 'union', of: [sphere(1), sphere(1, [2, 0, 0])] }, 2 * SPHERE * log(2), {
    finest: 1e-3,
  }),
  'boss on the ground': {
    project: spatial(
      [body('a', upperHalf)],
      [held('a', 0)],
      [peakField(), chargeOn('a')],
      inField([0, 0, 1], { physics: FLOOR }),
    ),
    exact: { peak: 3, Q: 3 * PI * EPS0 },
    finest: 1e-3,
  },
  'dielectric dome on the ground': {
    project: spatial(
      [dielectric('a', upperHalf, 4)],
      [],
      [
        fieldAt([
          [0.2, 0.1, 0.4],
          [1, 0, 1],
        ]),
      ],
      inField([0, 0, 1], { physics: FLOOR }),
    ),
    exact: { E: [[0, 0, 0.5], ballInField(0.5)([1, 0, 1])] },
    finest: 1e-3,
  },
  'two spheres within an artificial boundary': {
    project: { ...pair(2).project, artificialBoundary: { shape: sphere(6, [1.8, 2.4, 0]) } },
    exact: pair(2).exact,
    finest: 1e-2,
  },
  'disc within an artificial boundary': {
    project: spatial(
      [body('a', { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 1 })],
      [held('a')],
      [capacitance],
      { artificialBoundary: { shape: sphere(2) } },
    ),
    exact: { C: 8 * EPS0 },
    finest: 1e-3,
  },
};

const wires = (distance) => (PI * EPS0) / acosh(distance / 2);
const twoWires = (distance, more = {}) => ({
  project: planar(
    [body('a', circle(1)), body('b', circle(1, [distance, 0]))],
    [held('a', 1), held('b', 0)],
    [chargeOn('a'), forceOn('b'), energy],
    more,
  ),
  exact: { Q: wires(distance), F: [slope(wires, distance) / 2, 0], W: wires(distance) / 2 },
});
const strips = (more = {}) => ({
  project: planar(
    [body('a', segment([-3, 0], [-1, 0])), body('b', segment([1, 0], [3, 0]))],
    [held('a', 1), held('b', 0)],
    [chargeOn('a'), forceOn('b')],
    more,
  ),
  exact: {
    Q: EPS0 * ellipticRatio(1 / 3),
    F: [(EPS0 * slope((gap) => ellipticRatio(gap / (gap + 4)), 2)) / 2, 0],
  },
});
const squareCoax = (more = {}) => ({
  project: planar(
    [
      body('b', rectangle([-3, -3], [3, 3])),
      dielectric('gap', rectangle([-2, -2], [2, 2]), 1),
      body('a', rectangle([-1, -1], [1, 1])),
    ],
    [held('a'), held('b', 0)],
    [chargeOn('a')],
    more,
  ),
  // Bowman's (1935) conformal map.
  exact: { Q: 10.2340925694 * EPS0 },
});
const ellipseInField = (permittivity, more = {}) => ({
  project: planar(
    [dielectric('a', { type: 'ellipse', center: [0, 0], radii: [3, 1] }, permittivity)],
    [],
    [
      fieldAt([
        [1, 0.3],
        [2.999, 0],
      ]),
    ],
    inField([1, 2], more),
  ),
  exact: {
    E: [0, 1].map(() => [
      1 / (1 + ([permittivity].flat()[0] - 1) / 4),
      2 / (1 + (3 * ([permittivity].flat().at(-1) - 1)) / 4),
    ]),
  },
});

export const PLANAR_CASES = {
  'two wires': twoWires(4),
  'two wires across a narrow gap': twoWires(2.001),
  'two wires within an artificial boundary': twoWires(4, {
    artificialBoundary: { shape: rectangle([-2, -2], [6, 3]) },
  }),
  'coplanar strips': strips(),
  'coplanar strips within an artificial boundary': strips({
    artificialBoundary: { shape: circle(4) },
    method: { exterior: 'johnson-nedelec' },
  }),
  'a quarter of coupled striplines, in a long, thin board': {
    // In their odd mode (Cohn 1955).
    project: planar(
      [dielectric('board', rectangle([0, 0], [24, 1]), 1), body('strip', segment([0.25, 0], [1.25, 0]))],
      [held('strip'), held(['board.xmin', 'board.ymax'], 0)],
      [chargeOn('strip')],
      { physics: { exterior: false } },
    ),
    exact: { Q: (2 * EPS0) / ellipticRatio(Math.tanh(Math.PI / 4) / Math.tanh((1.5 * Math.PI) / 4)) },
  },
  'square coaxial line': squareCoax(),
  'square coaxial line by finite elements': squareCoax(FEM),
  'square coaxial line at first order': { ...squareCoax({ method: { order: 1 } }), finest: 1e-4 },
  'dielectric ellipse': ellipseInField(5),
  'anisotropic ellipse': ellipseInField([2, 7]),
  'wire that rests on the ground in a field': {
    // Inversion about the point of contact maps the outside onto a strip.
    project: planar(
      [body('a', circle(1, [0, 1]))],
      [held('a', 0)],
      [peakField()],
      inField([0, 1], { physics: PLANAR_FLOOR }),
    ),
    exact: { peak: (PI * PI) / 4 },
    finest: 1e-4,
  },
  'wire over ground': {
    project: planar(
      [body('a', circle(1, [0, 3]))],
      [floating('a', WIRE)],
      [potentialAt([[0, 3]]), peakField()],
      { physics: PLANAR_FLOOR },
    ),
    exact: { u: acosh(3), peak: SQRT2 },
  },
  'graded coaxial line': {
    project: planar(
      [dielectric('gap', circle(3), 'r'), body('a', circle(1))],
      [held('a'), held('gap.side', 0)],
      [chargeOn('a'), fieldAt([[1.2, 1.6]])],
      { physics: { exterior: false } },
    ),
    exact: { Q: 1.5 * WIRE, E: [0.6 * 0.375, 0.8 * 0.375] },
    finest: 1e-4,
  },
};
