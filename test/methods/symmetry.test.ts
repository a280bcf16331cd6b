import { describe, expect, it } from 'vitest';
import { decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { CUBE, ellipticRatio, SPHERE, twoSpheres } from '../support/formulas';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  EPS0,
  even,
  fieldAt,
  floating,
  FLOOR,
  forceOn,
  held,
  odd,
  peakField,
  planar,
  PLANAR_FLOOR,
  potentialAt,
  rectangle,
  relativeError,
  segment,
  solve,
  spatial,
  sphere,
} from '../support/projects';

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const [RIGHT, UP] = [
  [1, 0],
  [0, 1],
];
const energy = { name: 'W', type: 'energy' };
const peakPotential = (on?, name = 'top') => ({ name, type: 'maximum', field: 'potential', on });
const mirrored = (project, ...symmetryPlanes) => ({
  ...project,
  physics: { ...project.physics, symmetryPlanes },
});

/** Solves a project, and holds the named outputs to exact values within the project's accuracy. */
async function expectExact(project, exact) {
  const study = await runStudy(project);
  const { outputs, status } = study.results;
  expect(status).toBe('solved');
  for (const [name, value] of Object.entries(exact))
    expect(relativeError(outputs[name].value, value), name).toBeLessThan(project.accuracy);
  return study;
}

/** Each of the two is within the accuracy of the truth. Pictures have no estimate, and are held to a per cent. */
async function expectAsWhole(part, whole, points) {
  const [found, wanted] = [await runStudy(part), await runStudy(whole)];
  expect([found.results.status, wanted.results.status]).toEqual(['solved', 'solved']);
  expect(found.results.warnings.filter((warning) => /symmetric/.test(warning))).toEqual([]);
  for (const [name, { value }] of Object.entries(wanted.results.outputs))
    expect(relativeError(found.results.outputs[name].value, value), name).toBeLessThan(2 * part.accuracy);
  const [seen, expected] = [found, wanted].map(({ solution }) =>
    new SolutionView(decodeSolution(encodeSolution(solution))).sample(
      points.map(([x, y, z = 0]) => [x, y, z]),
    ),
  );
  for (const field of ['potential', 'electricField'])
    expect(relativeError([...seen[field]], [...expected[field]]), `picture of ${field}`).toBeLessThan(0.01);
}

/** ∫σ over the surface that pictures show, in the plane. */
function drawnCharge(solution) {
  const { points, cells, fields } = new SolutionView(solution).surface();
  const { values } = fields.find(({ name }) => name === 'surfaceCharge');
  let total = 0;
  for (let k = 0; k < cells.length; k += 2) {
    const [a, b] = [cells[k], cells[k + 1]];
    const length = Math.hypot(points[3 * a] - points[3 * b], points[3 * a + 1] - points[3 * b + 1]);
    total += (length * (values[a] + values[b])) / 2;
  }
  return total;
}

describe('symmetry planes in the plane', () => {
  it('gives two wires their exact capacitance, energy and force, across oblique planes far from the origin', async () => {
    const at = (s, t) => [300 + 0.6 * s - 0.8 * t, -40 + 0.8 * s + 0.6 * t];
    const outputs = [capacitance, energy, chargeOn('a'), forceOn('a')];
    const points = [at(0, 1), at(-2, 0), at(-5, -1), at(2, 3)];
    const project = planar([body('a', circle(1, at(2, 0)))], [held('a')], [...outputs, potentialAt(points)], {
      lengthUnit: 'um',
      accuracy: 1e-5,
    });
    const [C, focus] = [(2 * Math.PI * EPS0) / Math.acosh(2), Math.sqrt(3)];
    const potential = (s, t) => Math.log(Math.hypot(s + focus, t) / Math.hypot(s - focus, t)) / Math.acosh(2);
    const pull = C ** 2 / (2 * Math.PI * EPS0 * 2e-6 * focus);
    await expectExact(mirrored(project, odd([3, 4], at(0, 7)), even([4, -3], at(1, 0))), {
      C,
      W: C,
      Q: C,
      F: [-0.6 * pull, -0.8 * pull],
      u: [0, -1, potential(-5, -1), potential(2, 3)],
    });
  });

  it.each(['fem', 'bem'])(
    'solves a quarter of a bounded coaxial line whose core floats, by %s',
    async (interior) => {
      const bodies = [body('shield', circle(4)), dielectric('fill', circle(3), 2), body('core', circle(1))];
      const points = [
        [0, 2],
        [-2, 0],
        [-1.2, -1.6],
        [0, -1],
      ];
      const outputs = [capacitance, energy, chargeOn('core'), fieldAt(points), peakField(), peakPotential()];
      const project = planar(bodies, [floating('core', 1e-10), held('shield', 0)], outputs, {
        physics: { exterior: false },
        method: { interior },
        accuracy: 1e-3,
      });
      const [C, strength] = [(4 * Math.PI * EPS0) / Math.log(3), 1e-10 / (4 * Math.PI * EPS0)];
      const { results } = await expectExact(mirrored(project, even(RIGHT), even([0, -1])), {
        C: [
          [C, -C],
          [-C, C],
        ],
        W: 1e-20 / (2 * C),
        Q: 1e-10,
        E: points.map(([x, y]) => [x, y].map((own) => (strength * own) / (x * x + y * y))),
        peak: strength,
        top: 1e-10 / C,
      });
      expect(results.warnings).toEqual([]);
    },
  );

  it.each(['fem', 'bem'])(
    'solves coupled striplines that lie in an even plane, in their odd mode, by %s',
    async (interior) => {
      const bodies = [
        dielectric('board', rectangle([-12, -1], [12, 1]), 3),
        body('strip', segment([0.25, 0], [1.25, 0])),
      ];
      const conditions = [held('board.ymax', 0), held('strip')];
      const project = planar(
        bodies,
        conditions,
        [capacitance, chargeOn('strip'), chargeOn('board.ymax', 'lid')],
        {
          physics: { exterior: false },
          method: { interior },
          accuracy: 1e-3,
        },
      );
      // Cohn (1955).
      const C = (12 * EPS0) / ellipticRatio(Math.tanh(Math.PI / 4) / Math.tanh((1.5 * Math.PI) / 4));
      const { results, solution } = await expectExact(mirrored(project, odd(RIGHT), even(UP)), { C, Q: C });
      expect(results.outputs.C.axes[0].labels).toEqual(['strip']);
      expect(results.outputs.lid.value).toBe(0);
      const view = new SolutionView(solution);
      const { potential } = view.sample([
        [0.7, 0.5, 0],
        [0.7, -0.5, 0],
        [-0.7, -0.5, 0],
        [-0.7, 0, 0],
      ]);
      const [above] = potential;
      expect(relativeError([...potential], [above, above, -above, -1])).toBeLessThan(1e-4);
      expect(
        view
          .surface()
          .fields.every(({ name, values }) => name === 'electricField' || values.every(Number.isFinite)),
      ).toBe(true);
    },
  );

  it('gives a sheet in an even plane the charge of both its sides, in outputs and pictures', async () => {
    const bodies = [body('a', segment([1, 0], [3, 0])), body('b', segment([-3, 0], [-1, 0]))];
    const project = planar(bodies, [held('a'), held('b', 0)], [capacitance, forceOn('a')], {
      accuracy: 1e-3,
    });
    const C = EPS0 * ellipticRatio(1 / 3);
    await expectExact(mirrored(project, even(UP)), {
      C: [
        [C, -C],
        [-C, C],
      ],
    });
    await expectAsWhole(mirrored(project, even(UP)), project, [
      [0, 0],
      [2, -1],
      [-2, 0.5],
    ]);
    const upright = planar([body('a', segment([0, 1], [0, 3]))], [held('a')], [chargeOn('a')], {
      physics: PLANAR_FLOOR,
      accuracy: 1e-3,
    });
    const { solution } = await expectExact(mirrored(upright, even(RIGHT)), { Q: 2 * C });
    expect(relativeError(drawnCharge(solution), 2 * C)).toBeLessThan(0.02);
  });

  it('resolves a sharp corner that lies on a plane', async () => {
    const corners = [
      [0, 0],
      [1, 2],
      [0, 4],
      [-1, 2],
    ];
    const project = planar([body('a', { type: 'polygon', points: corners })], [held('a')], [capacitance], {
      physics: { groundPlane: { point: [0, -1], normal: UP } },
      accuracy: 1e-7,
    });
    await expectAsWhole(mirrored(project, even(RIGHT)), project, [[-2, 1]]);
  });

  const points = [
    [0, 0.4],
    [-0.5, 0.7],
    [-2, 2],
    [-2.1, 3.3],
    [0, 6],
    [3, 0.5],
  ];
  const probes = [potentialAt(points), fieldAt(points)];
  const wire = (name, x) => body(name, circle(0.5, [x, 2]));
  const methods = [
    ['boundary elements', {}],
    ['finite elements', { method: { interior: 'fem' } }],
    ['an artificial boundary', { artificialBoundary: { shape: circle(4.5, [0, 1]) }, accuracy: 1e-2 }],
    ['the other coupling', { method: { exterior: 'johnson-nedelec' } }],
  ];

  it.each(methods)('agrees with the whole model over a ground plane, with %s', async (_, more) => {
    const settings = { physics: PLANAR_FLOOR, accuracy: 1e-3, ...more };
    const shared = [dielectric('rod', circle(0.9, [0, 1.2]), 4), body('top', circle(0.4, [0, 3.5]))];
    const outputs = [
      ...probes,
      energy,
      forceOn('a'),
      { ...forceOn(['rod', 'a']), name: 'both' },
      peakField('a'),
    ];
    for (const [plane, sign] of [
      [even(RIGHT), 1],
      [odd(RIGHT), -1],
    ]) {
      const top = floating('top', sign > 0 ? 2e-11 : 0);
      await expectAsWhole(
        mirrored(
          planar(
            [...shared, wire('a', 2)],
            [held('a', -1), top],
            [...outputs, peakPotential('rod')],
            settings,
          ),
          plane,
        ),
        planar(
          [...shared, wire('a', 2), wire('b', -2)],
          [held('a', -1), held('b', -sign), top],
          [...outputs, peakPotential('rod')],
          settings,
        ),
        points,
      );
    }
  });

  it('mirrors a varying material and its charge, whether half or all of it is drawn', async () => {
    const material = { permittivity: '2 + x^2', chargeDensity: '1e-11 * x * (2 + y)' };
    const outputs = [...probes, energy, forceOn('block'), peakPotential()];
    const model = (left, ...others) =>
      planar(
        [body('block', rectangle([left, 0], [1, 1]), { material }), wire('a', 2), ...others],
        [held('a', -1), ...others.map(({ name }) => held(name))],
        outputs,
        { accuracy: 1e-3 },
      );
    for (const left of [0, -1])
      await expectAsWhole(mirrored(model(left), odd(RIGHT)), model(-1, wire('b', -2)), points);
  });
});

describe('symmetry planes in space', () => {
  it('solves one of two spheres, for either parity', async () => {
    const [[own, mutual]] = twoSpheres(1, 1, 3);
    const project = spatial([body('a', sphere(1, [1.5, 0, 0]))], [held('a')], [capacitance, energy], {
      accuracy: 1e-3,
    });
    await expectExact(mirrored(project, even(X)), { C: 2 * (own + mutual), W: own + mutual });
    await expectExact(mirrored(project, odd(X)), { C: own - mutual, W: own - mutual });
  });
});

describe.skipIf(lacksGmsh())('symmetry planes that cut bodies in space', () => {
  it('solves an eighth of a sphere, between oblique planes', async () => {
    const center = [10, -20, 5];
    const outputs = [capacitance, peakField(), potentialAt([[10, -20, 1], center])];
    const project = spatial([body('a', sphere(2, center))], [held('a')], outputs, { accuracy: 2e-3 });
    const planes = [
      [1, 2, 2],
      [2, 1, -2],
      [2, -2, 1],
    ].map((normal) => even(normal, center));
    const { results } = await expectExact(mirrored(project, ...planes), {
      C: 2 * SPHERE,
      peak: 0.5,
      u: [0.5, 1],
    });
    expect(results.warnings).toEqual([]);
  });

  it('solves a body of revolution whose seam lies in a plane', async () => {
    const slant = 4 * Math.SQRT1_2;
    const segments = [
      { type: 'arc', to: [4, 4], through: [slant, 4 - slant] },
      { type: 'line', to: [4, 9] },
      { type: 'arc', to: [0, 13], through: [slant, 9 + slant] },
      { type: 'line', to: [0, 0] },
    ];
    const capsule = { type: 'revolve', profile: { type: 'sketch', paths: [{ start: [0, 0], segments }] } };
    const whole = spatial([body('a', capsule)], [held('a')], [capacitance], { accuracy: 2e-3 });
    await expectAsWhole(mirrored(whole, even(Y)), whole, [[3, -6, 2]]);
  });

  it('solves a cube of which an eighth is drawn', async () => {
    const project = spatial([body('a', box([0, 0, 0], [1, 1, 1]))], [held('a')], [capacitance], {
      accuracy: 1e-4,
    });
    await expectExact(mirrored(project, even(X), even(Y), even(Z)), { C: 2 * CUBE * SPHERE });
  });

  it('solves a disc that lies in one even plane and crosses two more', async () => {
    const disc = body('a', { type: 'disc', center: [0, 0, 0], normal: Z, radius: 1 });
    const outputs = [
      capacitance,
      potentialAt([
        [0, 0, -1],
        [-2, 0, 0],
      ]),
    ];
    const project = spatial([disc], [held('a')], outputs, { accuracy: 1e-2 });
    await expectExact(mirrored(project, even(Z), even(X), even(Y)), { C: 8 * EPS0, u: [1 / 2, 1 / 3] });
  });

  it.each(['fem', 'bem'])(
    'solves an eighth of a dielectric ball in an applied field, by %s',
    async (interior) => {
      const points = [
        [0, 0, 0],
        [-0.3, 0.2, -0.4],
        [0, 0, -2],
        [-2, 0, 0],
      ];
      const project = spatial([dielectric('a', sphere(1), 4)], [], [fieldAt(points), potentialAt(points)], {
        physics: { background: { field: Z } },
        method: { interior },
        accuracy: 5e-3,
      });
      const exact = { E: [0.5, 0.5, 1.125, 0.9375].map((z) => [0, 0, z]), u: [0, 0.2, 1.875, 0] };
      const { solution } = await expectExact(mirrored(project, even(X), odd(Z), even(Y)), exact);
      expect(solution.conducting).not.toContain(true);
      const { potential, electricField } = new SolutionView(solution).sample(points);
      expect(relativeError([...potential], exact.u)).toBeLessThan(0.01);
      expect(relativeError([...electricField], exact.E)).toBeLessThan(0.01);
    },
  );

  it('agrees with the whole model on forces over a ground plane', async () => {
    const ball = (name, x) => body(name, sphere(1, [x, 0, 2]));
    const points = [
      [-2, -1.5, 1],
      [0, 0, 2],
      [-2, 0, 2],
    ];
    const outputs = [forceOn('a'), chargeOn('a'), energy, potentialAt(points)];
    const settings = { physics: FLOOR, accuracy: 2e-3 };
    await expectAsWhole(
      mirrored(spatial([ball('a', 2)], [held('a')], outputs, settings), odd(X), even(Y)),
      spatial([ball('a', 2), ball('b', -2)], [held('a'), held('b', -1)], outputs, settings),
      points,
    );
  });

  it('warns of a ball that is a little off its plane', async () => {
    const project = spatial([body('a', sphere(1, [0.01, 0, 0]))], [held('a')], [capacitance]);
    expect((await solve(mirrored(project, even(X)))).warnings).toEqual([
      expect.stringMatching(/"a" is not symmetric/),
    ]);
  });
});

describe('what symmetry planes do not allow', () => {
  const wires = [body('a', circle(1, [0, 2])), body('b', circle(1, [3, 2]))];
  const pair = (more = {}, outputs = [capacitance]) =>
    planar(wires, [held('a', 0), held('b')], outputs, more);
  const block = (material, conditions = []) =>
    planar(
      [body('c', rectangle([-1, -2], [1, 0]), { material }), wires[1]],
      [held('b'), ...conditions],
      [energy],
      {
        physics: { groundPlane: { point: [0, -3], normal: UP } },
      },
    );
  const strip = (outputs) =>
    planar([body('s', segment([0, 0], [0, 1])), wires[1]], [held('s', 0), held('b')], outputs);
  const inField = (field) => pair({ physics: { background: { field } } });

  it.each([
    [/symmetryPlanes\[1\].normal.*right angles/, pair(), even(RIGHT), odd([1, 1])],
    [/right angles to that of the ground plane/, pair({ physics: PLANAR_FLOOR }), even(UP)],
    [/normal.*must not be zero/, pair(), even([0, 0])],
    [/"b" lies wholly beyond physics.symmetryPlanes\[0\]/, pair(), even([-1, 0])],
    [/"b" reaches the odd plane/, pair(), odd(UP, [0, 2])],
    [/"a" reaches the odd plane/, planar(wires, [floating('a', 1e-12), held('b')], [energy]), odd(RIGHT)],
    [/every conductor reaches an odd plane/, planar([wires[0]], [held('a', 0)], [capacitance]), odd(RIGHT)],
    [/parallel to the even plane/, inField([1, 1]), even(RIGHT)],
    [/perpendicular to the odd plane/, inField(UP), odd(RIGHT)],
    [/permittivity is not symmetric/, block({ permittivity: '3 + x' }), even(RIGHT)],
    [
      /permittivity is not symmetric/,
      block({
        permittivity: [
          [3, 1],
          [1, 3],
        ],
      }),
      odd(RIGHT),
    ],
    [/charge density is not odd/, block({ chargeDensity: 1e-12 }), odd(RIGHT)],
    [/no face "xmin" on the kept side/, block({}, [held('c.xmin')]), even(RIGHT)],
    [/"s" lies in the odd plane/, strip([energy]), odd(RIGHT)],
    [/is on a sheet/, strip([fieldAt([[0, 0.5]])]), even(RIGHT)],
  ])('refuses with %s', async (message, project, ...planes) => {
    await expect(solve(mirrored(project, ...planes))).rejects.toThrow(message);
  });

  it('warns of a conductor that is drawn at one voltage on both sides of an odd plane', async () => {
    const both = body('a', { type: 'union', of: [circle(1, [-2, 0]), circle(1, [2, 0])] });
    const project = planar([both], [held('a')], [energy]);
    expect((await solve(mirrored(project, odd(RIGHT)))).warnings).toEqual([
      expect.stringMatching(/"a" is drawn on both sides of the odd plane.*opposite voltage/),
    ]);
  });

  it('warns of a body that is drawn lopsided, but not of a lopsided artificial boundary', async () => {
    const loose = { artificialBoundary: { shape: circle(6, [2, 2]) } };
    expect((await solve(mirrored(pair(loose), even(RIGHT)))).warnings).toEqual([]);
    expect((await solve(mirrored(pair(), even(RIGHT, [0.1, 0])))).warnings).toEqual([
      expect.stringMatching(/"a" is not symmetric about physics.symmetryPlanes\[0\]/),
    ]);
  });
});
