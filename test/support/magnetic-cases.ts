/** Magnetic, thermal and axisymmetric models with exact answers. */
import {
  depolarisation,
  ellipsoidCapacitance,
  slope,
  SPHERE,
  sphereOverGround,
  torusCapacitance,
  twoSpheres,
} from './formulas';
import {
  addedByBall,
  leakedByShell,
  applied,
  coil,
  common,
  fluxAt,
  inductance,
  integral,
  magnetic,
  MU0,
  mutualOfRings,
  onSolenoidAxis,
  output,
  revolved,
  ringInductance,
  rootOf,
  SIGMA,
  STEEL,
  steelAt,
  temperatureAt,
  thermal,
  throughShell,
  torus,
  tube,
} from './magnets';
import {
  body,
  box,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  ellipse,
  EPS0,
  even,
  fieldAt,
  forceOn,
  held,
  peakField,
  potentialAt,
  rectangle,
  segment,
  sphere,
  substance,
  within,
} from './projects';

const { PI, hypot, log, sqrt } = Math;
const [AXI, energy] = ['axisymmetric', output('W', 'energy')];
const alone = (shape, exact, more = {}) => ({
  project: revolved([body('a', shape)], [held('a')], [capacitance], more),
  exact: { C: exact },
});
const NEAR_AXIS = [
  [0, 7.2],
  [1e-5, 7.5],
  [0, 9],
  [1e-4, 9],
];
const ballInField = (more) => ({
  project: revolved([dielectric('a', circle(1, [0, 7]), 4)], [], [fieldAt(NEAR_AXIS)], {
    physics: { background: { field: [0, 2] } },
    ...more,
  }),
  exact: { E: [0, 1, 0, 1, 0, 2.25, 3e-4 / 16, 2.25] },
});
const chargedBall = (interior) => ({
  project: revolved(
    [substance('a', circle(2), { permittivity: 3, chargeDensity: EPS0 })],
    [],
    [
      potentialAt([
        [0, 0],
        [3, 4],
      ]),
      energy,
      chargeOn('a'),
    ],
    { method: { interior } },
  ),
  exact: {
    u: [4 / 3 + 4 / 18, 8 / 15],
    W: ((2 * PI * EPS0 * 32) / 9) * (1 + 1 / 15),
    Q: (32 * PI * EPS0) / 3,
  },
});

export const AXISYMMETRIC_CASES = {
  ball: {
    project: revolved([body('a', circle(2, [0, -40]))], [held('a')], [capacitance, peakField()]),
    exact: { C: 2 * SPHERE, peak: 0.5 },
  },
  disc: alone(segment([0, 3], [1, 3]), 8 * EPS0),
  needle: alone(ellipse([0.05, 1]), ellipsoidCapacitance([0.05, 0.05, 1])),
  'ring with a narrow hole': alone(circle(1, [1.05, 0]), torusCapacitance(1.05, 1)),
  'thin ring, in nanometres': alone(circle(1, [200, 5]), 1e-9 * torusCapacitance(200, 1), {
    lengthUnit: 'nm',
  }),
  'half a ball by symmetry': alone(circle(1), SPHERE, { physics: { symmetryPlanes: [even([0, 1])] } }),
  'ball over ground': {
    project: revolved([body('a', circle(1, [0, 1.1]))], [held('a')], [capacitance, forceOn('a')], {
      physics: { groundPlane: { point: [0, 0], normal: [0, 1] } },
    }),
    exact: { C: sphereOverGround(1, 1.1), F: [0, slope((height) => sphereOverGround(1, height), 1.1) / 2] },
  },
  'two balls in a meshed box': {
    project: revolved(
      [body('a', circle(1)), body('b', circle(2, [0, 5]))],
      [held('a'), held('b', 0)],
      [capacitance, forceOn('b')],
      within(rectangle([0, -2], [3, 8])),
    ),
    exact: { C: twoSpheres(1, 2, 5), F: [0, slope((distance) => twoSpheres(1, 2, distance)[0][0], 5) / 2] },
  },
  'dielectric ball, on and near the axis': ballInField({}),
  'the same by finite elements': ballInField({ method: { interior: 'fem' } }),
  "the same by Johnson and Nédélec's coupling": ballInField({
    method: { interior: 'fem', exterior: 'johnson-nedelec' },
  }),
  'charged ball': chargedBall('fem'),
  'charged ball without cells': chargedBall('bem'),
};

const magnet = (name, shape, remanence, more = {}) => substance(name, shape, { remanence, ...more });
const onDiscAxis = (z) => 0.65 * ((z + 2) / hypot(z + 2, 5) - (z - 2) / hypot(z - 2, 5));
const [UPPER, LOWER] = [rectangle([-2, 0], [2, 2]), rectangle([-2, -2], [2, 0])];
const halves = (material, whole = circle(1), cuts = [UPPER, LOWER]) =>
  cuts.map((cut, k) => substance('ab'[k], common(whole, cut), material));
const inSaturatedBall = rootOf((H) => 2 * MU0 * H + steelAt(H) - 3 * 0.6, 0, 1e7);
const WIRE = 0.002;
const loopAndBall = (space, more = {}) => ({
  project: magnetic(
    space,
    [
      substance('ball', space === AXI ? circle(1) : sphere(1), { permeability: 5000 }),
      body('loop', space === AXI ? circle(WIRE, [1.2, 0.9]) : torus(1.2, WIRE, [0, 0, 0.9])),
    ],
    [coil('loop', 3, 10)],
    [inductance(), forceOn('loop'), { ...forceOn('ball'), name: 'G' }],
    more,
  ),
  exact: {
    L: 100 * (ringInductance(1.2, WIRE) + addedByBall(5000, 1.2, 0.9)),
    ...Object.fromEntries(
      [
        ['F', 450],
        ['G', -450],
      ].map(([name, factor]) => [
        name,
        [...(space === AXI ? [0] : [0, 0]), factor * slope((z) => addedByBall(5000, 1.2, z), 0.9)],
      ]),
    ),
  },
});
const wires = (more = {}, shift = 0) => ({
  project: magnetic(
    'planar',
    [body('a', circle(1, [shift, 0])), body('b', circle(1, [shift + 3, 4]))],
    [coil('a', 5, 2, 'line'), coil('b', -5, 2, 'line')],
    [inductance(), forceOn('b'), energy],
    more,
  ),
  exact: {
    L: ((4 * MU0) / PI) * (log(5) + 0.25),
    F: [0.6, 0.8].map((share) => (share * MU0 * 100) / (10 * PI)),
    W: ((50 * MU0) / PI) * (log(5) + 0.25),
  },
});
const shieldedDipole = (space, more = {}) => {
  const [ball, point] = space === AXI ? [circle, [0, 1.5]] : [sphere, [0, 0, 1.5]];
  return {
    project: magnetic(
      space,
      [
        substance('shell', ball(1), { permeability: 50_000 }),
        substance('cavity', ball(0.9), 'background'),
        body('coil', space === AXI ? rectangle([0.2, -0.1], [0.3, 0.1]) : tube(0.2, 0.3, -0.1, 0.1)),
      ],
      [coil('coil', 1)],
      [fluxAt([point])],
      more,
    ),
    exact: {
      B: point.map(
        (z) =>
          z &&
          50 *
            integral(
              (r) => integral((height) => leakedByShell(50_000, 0.9, r, height, z), -0.1, 0.1, 1),
              0.2,
              0.3,
              1,
            ),
      ),
    },
  };
};

export const DRAWN_MAGNETIC_CASES = {
  'disc magnet, on and near the axis': {
    project: magnetic(
      AXI,
      [magnet('a', rectangle([0, 98], [5, 102]), [0, 1.3])],
      [],
      [
        fluxAt([
          [0, 100],
          [1e-6, 101.5],
          [0, 103],
        ]),
      ],
      { lengthUnit: 'mm' },
    ),
    exact: { B: [0, 1.5, 3].flatMap((z) => [0, onDiscAxis(z)]) },
  },
  'spheroidal magnet with recoil': {
    project: magnetic(
      AXI,
      [magnet('a', ellipse([1, 2]), [0, 1.2], { permeability: 3 })],
      [],
      [fluxAt([[0.3, 0.5]], { field: 'magneticField', name: 'H' }), energy],
    ),
    exact: [depolarisation([1, 1, 2], 2)].map((N) => ({
      H: [0, (-1.2 * N) / (MU0 * (1 + 2 * N))],
      W: (((1.44 * N) / (2 * MU0 * (1 + 2 * N))) * 8 * PI) / 3,
    }))[0],
  },
  'radially magnetised shell': {
    project: magnetic(
      AXI,
      [
        magnet('a', circle(2), ['r / hypot(r, z)', 'z / hypot(r, z)']),
        substance('b', circle(1), 'background'),
      ],
      [],
      [fluxAt([[0.9, 1.2]], { field: 'magneticField', name: 'H' })],
    ),
    exact: { H: [-0.6 / MU0, -0.8 / MU0] },
  },
  'halves of a magnetised ball, across a closed gap': {
    project: magnetic(AXI, halves({ remanence: [0, 1.2] }), [], [forceOn('a')]),
    exact: { F: [0, (-PI * 1.44) / (4 * MU0)] },
    finest: 1e-4,
  },
  'halves of a saturated ball, across a closed gap': {
    project: magnetic(
      AXI,
      halves({ bh: STEEL }),
      [],
      [forceOn('a'), fluxAt([[0.2, 0.3]])],
      applied([0, 0.6]),
    ),
    exact: {
      F: [0, (-PI * (steelAt(inSaturatedBall) - MU0 * inSaturatedBall) ** 2) / (4 * MU0)],
      B: [0, steelAt(inSaturatedBall)],
    },
    finest: 1e-4,
  },
  'halves of a magnetised rod, across a closed gap': {
    project: magnetic('planar', halves({ remanence: [0, 1.2] }), [], [forceOn('a'), energy]),
    exact: { F: [0, -1.44 / (3 * MU0)], W: (1.44 * PI) / (4 * MU0) },
    finest: 1e-4,
  },
  'loop by an iron ball': { ...loopAndBall(AXI, { method: { interior: 'bem' } }), finest: 1e-4 },
  'loop by a meshed iron ball': { ...loopAndBall(AXI, { method: { interior: 'fem' } }), finest: 1e-4 },
  'loop in a meshed boundary': { ...loopAndBall(AXI, within(circle(2))), finest: 1e-4 },
  'coil in a shield': shieldedDipole(AXI, { method: { interior: 'bem' } }),
  'coil in a meshed shield': { ...shieldedDipole(AXI), finest: 1e-3 },
  'two wires': wires(),
  'two wires without cells, far from the origin': wires({ method: { interior: 'bem' } }, 1000),
  'wire through a saturated ring': {
    project: magnetic(
      'planar',
      [
        substance('ring', circle(0.03), { bh: STEEL }),
        substance('hole', circle(0.01), 'background'),
        body('wire', circle(0.004)),
      ],
      [coil('wire', 100)],
      [fluxAt([[0.02, 0]]), fluxAt([[0, 0.05]], { name: 'outside' })],
    ),
    exact: { B: [0, steelAt(100 / (0.04 * PI))], outside: [(-MU0 * 100) / (0.1 * PI), 0] },
  },
  'turned rod magnet in a field': {
    project: magnetic(
      'planar',
      [{ ...magnet('a', circle(1), [1.2, 0]), transform: { rotate: { degrees: 30 }, translate: [5, 3] } }],
      [],
      [output('T', 'torque', { on: 'a' }), fluxAt([[5, 3]], { part: 'scattered' })],
      applied([0, 0.1]),
    ),
    exact: { T: (PI * 1.2 * 0.1 * sqrt(0.75)) / MU0, B: [0.6 * sqrt(0.75), 0.3] },
  },
  'Halbach cylinder': {
    project: magnetic(
      'planar',
      [
        magnet('a', circle(3), ['(x^2 - y^2) / r^2', '2 * x * y / r^2']),
        substance('bore', circle(1), 'background'),
      ],
      [],
      [fluxAt([[0.2, 0.3]])],
    ),
    exact: { B: [log(3), 0] },
  },
  'anisotropic rod': {
    project: magnetic(
      'planar',
      [substance('a', circle(1), { permeability: [9, 3] })],
      [],
      [fluxAt([[0.2, 0.3]])],
      applied([1, 1]),
    ),
    exact: { B: [1.8, 1.5] },
  },
};

const SQUARE = [
  [1, 1, 0],
  [-1, 1, 0],
  [-1, -1, 0],
  [1, -1, 0],
];

export const SPATIAL_MAGNETIC_CASES = {
  'turned thick solenoid': {
    project: magnetic(
      '3d',
      [
        body('a', tube(10, 15, -20, 20), {
          transform: { rotate: { axis: [0, 1, 0], degrees: 90 }, translate: [0, 50, 0] },
        }),
      ],
      [coil('a', 5, 200)],
      [
        fluxAt([
          [0, 50, 0],
          [25, 50, 0],
        ]),
      ],
      { lengthUnit: 'mm' },
    ),
    exact: { B: [0, 0.025].flatMap((z) => [1000 * onSolenoidAxis(0.01, 0.015, 0.02, z), 0, 0]) },
  },
  'two rings': {
    project: magnetic(
      '3d',
      [body('a', torus(1, WIRE)), body('b', torus(2, WIRE, [0, 0, 1], [0, 0, -1]))],
      [coil('a', 2), coil('b', 3)],
      [inductance(), forceOn('b')],
    ),
    exact: {
      L: [ringInductance(1, WIRE), -mutualOfRings(1, 2, 1), -mutualOfRings(1, 2, 1), ringInductance(2, WIRE)],
      F: [0, 0, -6 * slope((z) => mutualOfRings(1, 2, z), 1)],
    },
  },
  'path that is a circle': {
    project: magnetic(
      '3d',
      [body('a', { type: 'path', points: SQUARE, bendRadius: 1, radius: 0.02 })],
      [coil('a', 1, 3)],
      [inductance()],
    ),
    exact: { L: 9 * ringInductance(1, 0.02) },
    isSlow: true,
  },
  'racetrack in a field': {
    project: magnetic(
      '3d',
      [body('a', { type: 'racetrack', center: [4, 5, 6], window: [3, 1], thickness: 0.2, height: 0.4 })],
      [coil('a', 2, 5)],
      [output('T', 'torque', { on: 'a' })],
      applied([0.5, 0, 0]),
    ),
    exact: { T: [0, 25 * integral((r) => PI * r * r + 4 * r, 0.5, 0.7), 0] },
  },
  'loop by an iron ball': loopAndBall('3d'),
  'loop by a meshed iron ball': { ...loopAndBall('3d', { method: { interior: 'fem' } }), isSlow: true },
  'coil in a shield': shieldedDipole('3d'),
  'shield with a permeability of 100,000': {
    project: magnetic(
      '3d',
      [substance('shell', sphere(1), { permeability: 1e5 }), substance('cavity', sphere(0.95), 'background')],
      [],
      [fluxAt([[0.1, 0.2, 0.3]])],
      applied([0, 0, 1]),
    ),
    exact: { B: [0, 0, throughShell(1e5, 0.95)] },
  },
  'iron needle turned by a field': {
    project: magnetic(
      '3d',
      [substance('a', { type: 'ellipsoid', center: [0, 9, 0], radii: [1, 1, 3] }, { permeability: 2000 })],
      [],
      [output('T', 'torque', { on: 'a' })],
      applied([0.1, 0, 0.1]),
    ),
    exact: {
      T: [
        0,
        ((0.04 * PI) / MU0) *
          [2, 0]
            .map((axis) => 1999 / (1 + 1999 * depolarisation([1, 1, 3], axis)))
            .reduce((along, across) => along - across),
        0,
      ],
    },
  },
};

export const GMSH_MAGNETIC_CASES = {
  'halves of an iron ball, across a closed gap': {
    project: magnetic(
      '3d',
      halves({ permeability: 1000 }, sphere(1), [box([-2, -2, 0], [2, 2, 2]), box([-2, -2, -2], [2, 2, 0])]),
      [],
      [forceOn('a')],
      applied([0, 0, 0.1]),
    ),
    exact: { F: [0, 0, (-PI * ((0.3 * 999) / 1002) ** 2) / (4 * MU0)] },
  },
};

const solid = (name, shape, thermalConductivity, heatSource?) =>
  substance(name, shape, { thermalConductivity, heatSource });
const at = (on, value) => ({ type: 'temperature', on, value });
const convection = (on, coefficient, ambient) => ({ type: 'convection', on, coefficient, ambient });
const radiation = (on, emissivity, ambient) => ({ type: 'radiation', on, emissivity, ambient });
const flowOf = (on, name = 'Q') => output(name, 'heatFlow', { on });
const radiatingFace = rootOf((T) => 0.7 * SIGMA * (T ** 4 - 300 ** 4) - (2 * (1200 - T)) / 0.1, 300, 1200);
const radiatingBar = (space, shape, end, point, area, more = {}) => ({
  project: thermal(
    space,
    [solid('a', shape, 2)],
    [at(`a.${end}min`, 1200), radiation(`a.${end}max`, 0.7, 300)],
    [temperatureAt([point]), flowOf(`a.${end}max`), flowOf(`a.${end}min`, 'P')],
    more,
  ),
  exact: {
    T: (1200 + radiatingFace) / 2,
    Q: 20 * area * (1200 - radiatingFace),
    P: -20 * area * (1200 - radiatingFace),
  },
});
const PIPE = 100 / (log(2) / (2 * PI * 50) + log(1.5) / (2 * PI * 0.05) + 1 / (2 * PI * 0.03 * 8));
const pipe = (more = {}) => ({
  project: thermal(
    'planar',
    [solid('wool', circle(3), '0.05 W/m/K'), solid('steel', circle(2), 50), body('bore', circle(1))],
    [at('bore', '400 K'), convection('wool', 8, 300)],
    [flowOf('bore'), flowOf('steel.side', 'P')],
    { lengthUnit: 'cm', ...more },
  ),
  exact: { Q: PIPE, P: PIPE },
});

export const DRAWN_THERMAL_CASES = {
  'lagged pipe': pipe(),
  'lagged pipe in cells': pipe({ method: { interior: 'fem' } }),
  'radiating bar': radiatingBar('planar', rectangle([5, 0], [5.1, 0.02]), 'x', [5.05, 0.01], 0.02),
  'radiating rod': radiatingBar(AXI, rectangle([0, 0], [0.02, 0.1]), 'y', [0, 0.05], PI * 0.0004, {
    method: { interior: 'fem' },
  }),
  'ball that radiates to absolute zero': {
    project: thermal(
      AXI,
      [solid('a', circle(0.1), 3, '30 kW/m^3')],
      [radiation('a', 1, 0)],
      [temperatureAt([[0, 0]]), flowOf('a')],
    ),
    exact: { T: (1000 / SIGMA) ** 0.25 + 50 / 3, Q: 40 * PI },
  },
  // Kirchhoff's transform ∫k dT is linear in ln r.
  'conductivity that rises with temperature': {
    project: thermal(
      'planar',
      [solid('a', circle(4), 'T / 100'), body('b', circle(1))],
      [at('b', 900), at('a', 300)],
      [temperatureAt([[2, 0]]), flowOf('b'), output('q', 'probe', { field: 'heatFlux', points: [[0, 2]] })],
    ),
    exact: { T: sqrt(450_000), Q: (2 * PI * 3600) / log(4), q: [0, 1800 / log(4)] },
  },
  'a law that is typed': {
    project: thermal(
      'planar',
      [solid('a', circle(0.1), 5, 20_000)],
      [{ type: 'flux', on: 'a', value: '-1.5 * sign(T - 290) * abs(T - 290)^1.25' }],
      [temperatureAt([[0, 0]])],
    ),
    exact: { T: 300 + (1000 / 1.5) ** 0.8 },
  },
  'hot disc in rock': {
    project: thermal(
      AXI,
      [body('a', segment([0, 0], [2, 0]))],
      [at('a', 383)],
      [flowOf('a'), temperatureAt([[0, 2]])],
      { physics: { background: { thermalConductivity: 3, temperature: 283 } } },
    ),
    exact: { Q: 4800, T: 333 },
  },
};

export const SPATIAL_THERMAL_CASES = {
  'radiating block': radiatingBar('3d', box([0, 0, 0], [0.1, 0.05, 0.04]), 'x', [0.05, 0.01, 0.01], 0.002),
  'radiating block in cells': radiatingBar(
    '3d',
    box([0, 0, 0], [0.1, 0.05, 0.04]),
    'x',
    [0.05, 0.01, 0.01],
    0.002,
    { method: { interior: 'fem' } },
  ),
  'radiating block, by iteration': radiatingBar(
    '3d',
    box([0, 0, 0], [0.1, 0.05, 0.04]),
    'x',
    [0.05, 0.01, 0.01],
    0.002,
    { method: { solver: 'krylov' } },
  ),
  'hot ellipsoid in rock': {
    project: thermal(
      '3d',
      [body('a', { type: 'ellipsoid', center: [7, 0, 0], radii: [1, 2, 3] })],
      [at('a', 383)],
      [flowOf('a')],
      { physics: { background: { thermalConductivity: 3, temperature: 283 } } },
    ),
    exact: { Q: (300 * ellipsoidCapacitance([1, 2, 3])) / EPS0 },
  },
};
