import { describe, expect, it } from 'vitest';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { addScaled } from '../../src-core/algebra/vectors';
import { add, cross, norm, packPoints, scale } from '../../src-core/geometry/vec3';
import { BACKGROUND } from '../../src-core/mesh/mesh';
import { toProject, toSolver } from '../../src-core/meshing/scene';
import { march } from '../../src-core/physics/power-law/march';
import { CurrentSurface } from '../../src-core/physics/power-law/surface';
import { radiatedNodes } from '../../src-core/physics/pulses/radiation';
import { SpectrumReader } from '../../src-core/physics/pulses/spectrum-reader';
import { storedWave } from '../../src-core/physics/waves/wave-physics';
import { prepare } from '../../src-core/study/run-study';
import { IN_FULL, ratesOf } from '../support/experiments';
import { fieldsAt, light, LIGHT_SPEED, metal, VACUUM_IMPEDANCE } from '../support/light';
import { mie } from '../support/mie';
import { body, box, relativeError, solve, sphere, substance } from '../support/projects';
import { evenly, expectHonestPulse, inTime, ricker } from '../support/waves-in-time';

const coated = (on, exponent, more = {}) => ({ type: 'powerLaw', on, exponent, referenceField: 1, ...more });
const falling = (amplitude) => ({
  background: { planeWave: { direction: [0, 0, -1], polarization: [1, 0, 0], amplitude } },
});
const BALL = [body('ball', sphere(1))];
/** For short steps: integrals cost much more where a panel is many steps across. */
const BEAD = [body('ball', sphere(0.3))];
const CUBES = [
  body('left', box([-1.25, 0, 0], [-0.25, 1, 1])),
  body('right', box([0.25, 0, 0], [1.25, 1, 1])),
];

/** Steps on the product's mesh of some bodies, where c = 1. `incident` gives E and H from a point, its normal and the time. */
function stepped(
  bodies,
  size,
  { exponent, end, steps, incident, scheme = 'radau-2', shift = 0, beyond = 0, ...more },
) {
  const { model, scene, mesh } = prepare(
    light(0.1, bodies, [metal(...bodies.map(({ name }) => name))], [], {
      mesh: { size },
      method: { order: 1 },
    }),
    {},
  );
  const [surface, length] = [new CurrentSurface(mesh, 1), scene.scaling.size];
  const points = surface.points.map((point) => toProject(scene.scaling, point));
  const { densities, ...outcome } = march({
    surface,
    coating: {
      factors: new Float64Array(points.length).fill(1),
      exponents: new Float64Array(points.length).fill(exponent),
    },
    scheme,
    step: end / steps / length,
    steps: steps + beyond,
    tolerance: 1e-4,
    reduction: 1e-8,
    shift: shift * length,
    incident(time) {
      const fields = points.map((point, k) => incident(point, surface.normals[k], time * length));
      const [electric, magnetic] = [0, 1].map((which) => packPoints(fields.map((own) => own[which])));
      return { electric, magnetic };
    },
    ...more,
  });
  expect(outcome.converged).toBe(true);
  const squareOf = (density) =>
    surface.squareOf(surface.addValues(new Float64Array(3 * points.length), density));
  return {
    ...outcome,
    edges: surface.size,
    densities,
    sizes: densities.map((pair) => Math.sqrt(sum(pair.map(squareOf)))),
    /** Of both traces, in L² over the surface and the time. */
    errorAgainst({ densities: finer }) {
      const at = (n) => finer[((n + 1) * finer.length) / steps - 1];
      const squares = densities.flatMap((pair, n) =>
        pair.map((own, which) => squareOf(addScaled(own.slice(), -1, at(n)[which]))),
      );
      return Math.sqrt(sum(squares) / sum(densities.flatMap((_, n) => at(n).map(squareOf))));
    },
    electricAt(point, instants) {
      const nodes = radiatedNodes({
        densities,
        first: end / steps,
        step: end / steps,
        transit: length,
        highest: Infinity,
        accuracy: 0.01,
        order: 1,
        impedance: 1,
        walls: mesh.faces.map(() => 'impedance'),
        facets: Int32Array.from(mesh.facets.keys()),
        outward: Int32Array.from(surface.sides, (side) => -side),
        onPanels: (density) => surface.onPanels(density),
      });
      const stored = storedWave(model, scene, mesh, {
        wavenumber: 1,
        regions: [BACKGROUND],
        sources: [],
        data: {},
      });
      const spectrum = { nodes, transit: length };
      return instants.map(
        (time) =>
          new SpectrumReader(stored, spectrum, time, 1e-5).inRegion('electricField', BACKGROUND, [
            toSolver(scene.scaling, point),
          ]).re,
      );
    },
  };
}

/** E = curl curl Π and H = ∂t curl Π, for Π = e₃ exp(−4(t − r − 1.5)²)/r. */
function dipoleAt(point, time) {
  const r = norm(point);
  const [out, u] = [scale(point, 1 / r), time - r - 1.5];
  const [g, rate, second] = [1, -8 * u, 64 * u * u - 8].map((factor) => factor * Math.exp(-4 * u * u));
  const near = g / r ** 3 + rate / r ** 2;
  return [
    add(scale(out, out[2] * (3 * near + second / r)), [0, 0, -near - second / r]),
    scale(cross([0, 0, 1], out), rate / r ** 2 + second / r),
  ];
}

/** The incident field that makes the dipole's the scattered one. */
const manufactured = (exponent, delay = 0) => ({
  exponent,
  end: 6,
  incident(point, normal, time) {
    const [electric, magnetic] = dipoleAt(point, time - delay);
    const current = cross(magnetic, normal);
    return [add(scale(electric, -1), scale(current, -(norm(current) ** (exponent - 1)) || 0)), [0, 0, 0]];
  },
});

const planeWave = (signal) => (point, _, time) => [
  [signal(point[2] + time), 0, 0],
  [0, -signal(point[2] + time), 0],
];

describe('a manufactured dipole', () => {
  const [PROBE, TIMES] = [[2, 0, 0], evenly(6, 48)];
  const errorOf = (exponent, size, more = {}) => {
    const run = stepped(BALL, size, { ...manufactured(exponent), steps: 48, beyond: 4, ...more });
    const error = relativeError(
      run.electricAt(PROBE, TIMES).map((field) => field[2]),
      TIMES.map((time) => dipoleAt(PROBE, time)[0][2]),
    );
    return { error, edges: run.edges };
  };

  it('has the printed values', () => {
    const [electric, magnetic] = dipoleAt(PROBE, 3);
    expect([electric[2], magnetic[1]]).toEqual([expect.closeTo(-1.885382, 6), expect.closeTo(1.839397, 6)]);
  });

  it.each(IN_FULL ? [0.5, 1] : [0.5])(
    'is found within a twentieth with an exponent of %s, at first order or better',
    (exponent) => {
      const [coarse, fine] = [0.6, 0.3].map((size) => errorOf(exponent, size));
      expect(fine.edges).toBeLessThanOrEqual(1000);
      expect(fine.error).toBeLessThan(0.05);
      expect(
        Math.log(coarse.error / fine.error) / Math.log(Math.sqrt(fine.edges / coarse.edges)),
      ).toBeGreaterThan(1);
    },
  );

  it.runIf(IN_FULL).each([0.5, 1])(
    'is found within a tenth from the trace that the law gives, with an exponent of %s',
    (exponent) => expect(errorOf(exponent, 0.3, { isTraceByLaw: true }).error).toBeLessThan(0.1),
  );

  const orderOf = (scheme, exponent, fewest = 32) => {
    const run = (steps) =>
      stepped(BEAD, 0.2, { ...manufactured(exponent, 0.7), scheme, steps, tolerance: 1e-5 });
    const reference = run(16 * fewest);
    const errors = [1, 2, 4].map((factor) => run(factor * fewest).errorAgainst(reference));
    return sum(ratesOf(errors)) / 2;
  };

  it.runIf(IN_FULL)(
    'converges in time with order 1.8 or more by two stages',
    () => expect(orderOf('radau-2', 0.5)).toBeGreaterThan(1.8),
    900_000,
  );

  it.runIf(IN_FULL)(
    'converges in time with order 2.7 or more by three stages, and not by BDF2',
    () => {
      // From 64 steps on, their error is under the 1e-6 that the weights' single precision leaves.
      expect(orderOf('radau-3', 1, 16)).toBeGreaterThan(2.7);
      expect(orderOf('bdf2', 1)).toBeLessThan(2.2);
    },
    900_000,
  );
});

it.runIf(IN_FULL).each([
  [3 / 8, 0.125, 0.04],
  [3, -1, 0.15],
])(
  'reflects a peak of %s from a flat face as %s, as no linear impedance can',
  async (peak, reflected, margin) => {
    const outputs = [{ ...fieldsAt([[0.5, 0.5, 1]], { part: 'scattered' })[0] }];
    const project = light(1, [body('cube', box([0, 0, 0], [1, 1, 1]))], [coated('cube', 0.5)], outputs, {
      ...falling(`${peak} * exp(-100 * (${LIGHT_SPEED} * t - 1.5)^2)`),
      mesh: { size: 0.17 },
    });
    const { outputs: found } = await solve({
      ...project,
      study: {
        type: 'transient',
        end: 0.6 / LIGHT_SPEED,
        times: [0.5 / LIGHT_SPEED],
        step: 0.05 / LIGHT_SPEED,
      },
    });
    expect(Math.abs(found.E.value[0][0][0] - reflected)).toBeLessThan(margin);
  },
  900_000,
);

it.runIf(IN_FULL)(
  'has errors within a factor 2 of each other for four shifts',
  () => {
    const incident = planeWave((u) => Math.sin(20 * (u - 4)) * Math.exp(-2 * (u - 4) ** 2));
    const run = (steps, shift) =>
      stepped(BEAD, 0.3, { exponent: 0.5, end: 6, scheme: 'radau-3', steps, shift, incident });
    const reference = run(256, 1 / 3);
    for (const steps of [64, 128]) {
      const errors = [0, 1 / 3, 2 / 3, 1].map((shift) => run(steps, shift).errorAgainst(reference));
      expect(largest(errors) / smallest(errors)).toBeLessThan(2);
    }
  },
  900_000,
);

describe('two cubes', () => {
  const run = (exponent, steps) =>
    stepped(CUBES, IN_FULL ? 0.4 : 1, {
      exponent,
      end: 3,
      steps,
      incident: planeWave((u) => Math.exp(-100 * (u - 2) ** 2)),
    });

  it.each(IN_FULL ? [1 / 3, 1 / 2] : [1 / 3])(
    "take at most 30 of Newton's steps with an exponent of %s, and stay bounded in long steps",
    (exponent) => {
      const [fine, coarse] = [IN_FULL ? 64 : 32, 8].map((steps) => run(exponent, steps));
      expect(fine.edges).toBeLessThanOrEqual(600);
      expect(fine.newtonSteps).toBeLessThanOrEqual(30);
      expect(largest(coarse.sizes)).toBeLessThan(3 * largest(fine.sizes));
    },
    900_000,
  );
});

describe('a power law on a model', () => {
  const [pulse, end] = [ricker(LIGHT_SPEED, 0.7, 12), 22 / LIGHT_SPEED];
  const lit = (bodies, conditions, outputs, more = {}, amplitude = pulse.formula) =>
    inTime(
      light(1, bodies, conditions, outputs, {
        background: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0], amplitude } },
        ...more,
      }),
      end,
    );

  it.runIf(IN_FULL)(
    'is the Mie series of an impedance where its exponent is 1',
    async () => {
      const point = [0.5, 0.4, -1.5];
      const exact = (field, unit) =>
        pulse.answers(
          evenly(end, 30),
          (k) =>
            mie(k, { core: 1, impedance: [0.5, 0] })
              .at(point)
              [field].map(([re, im]) => [re * unit, im * unit]),
          100,
        );
      await expectHonestPulse(
        lit(BALL, [coated('ball', 1, { impedance: VACUUM_IMPEDANCE / 2 })], fieldsAt([point])),
        { E: exact(0, 1), H: exact(1, 1 / VACUUM_IMPEDANCE) },
        0.03,
      );
    },
    900_000,
  );

  it('scales with its reference field and the unit of length, by either trace, beside bare metal', async () => {
    const run = async (field, unit, factor, method = {}) => {
      const bodies = [
        body('ball', sphere(factor, [5 * factor, 0, 0])),
        body('brick', box([2 * factor, 0, 0], [3 * factor, factor, factor])),
      ];
      const outputs = [
        fieldsAt([[5 * factor, 0, -2 * factor]], { part: 'scattered' })[0],
        { name: 'out', type: 'radiatedEnergy' },
      ];
      const more = { lengthUnit: unit, mesh: { size: 0.8 * factor }, method };
      const { outputs: found } = await solve(
        lit(
          bodies,
          [coated('ball', 0.5, { referenceField: field }), metal('brick')],
          outputs,
          more,
          `${3 * field} * ${pulse.formula}`,
        ),
      );
      return [
        found.E.value.flat(2).map((value) => value / field),
        found.out.value.map((value) => value / field ** 2),
      ];
    };
    const [plain, scaled, byLaw] = [
      await run(1, 'm', 1),
      await run(2e5, 'mm', 1000),
      await run(1, 'm', 1, { trace: 'law', shift: 1e7 }),
    ];
    for (const k of range(2)) {
      expect(relativeError(scaled[k], plain[k])).toBeLessThan(2e-3);
      expect(relativeError(byLaw[k], plain[k])).toBeGreaterThan(1e-3);
      expect(relativeError(byLaw[k], plain[k])).toBeLessThan(0.1);
    }
  });

  it('steps a body that light crosses within a small part of a step, as all frequencies at once find it', async () => {
    const bead = [body('ball', sphere(0.01))];
    const outputs = fieldsAt([[0, 0, -0.02]], { part: 'scattered' }).slice(0, 1);
    const more = { mesh: { size: 0.007 }, method: { order: 1 } };
    const stepwise = await solve(lit(bead, [coated('ball', 1)], outputs, more));
    const atOnce = await solve(
      lit(bead, [{ type: 'impedance', on: 'ball', value: VACUUM_IMPEDANCE }], outputs, more),
    );
    expect(relativeError(stepwise.outputs.E.value, atOnce.outputs.E.value)).toBeLessThan(0.02);
  });

  const LAW = [coated('ball', 0.5)];
  it.each([
    [lit(BALL, [coated('ball', 1.5)], []), /exponent/],
    [lit(BALL, LAW, [], { groundPlane: { point: [0, 0, -2], normal: [1, 0, 0] } }), /ground plane/],
    [
      lit([...BALL, substance('lens', sphere(1, [3, 0, 0]), { permittivity: 2 })], LAW, []),
      /a body with a material does not go with a power law/,
    ],
    [lit(BALL, LAW, [], { method: { timeScheme: 'trapezoidal' } }), /never forgets/],
    [lit(BALL, LAW, [], { method: { shift: 1e10 } }), /method.shift: must be at most/],
    [lit(BALL, [metal('ball')], [], { method: { trace: 'law' } }), /no surface has a power law/],
    [light(1, BALL, LAW, []), /transient/],
  ])('refuses what it cannot take: %#', (project, message) =>
    expect(solve(project)).rejects.toThrow(message),
  );
});
