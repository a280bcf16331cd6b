import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkProject, compareMethods, parseProject, runStudy } from '../../src-core';
import type { StoredSolution } from '../../src-core/physics/scalar/stored';
import { STEFAN_BOLTZMANN } from '../../src-core/project/constants';
import type { Progress } from '../../src-core/study/results';
import { COPPER, eddies, expectExact, metal, output, solid, stranded } from '../support/eddies';
import { IN_FULL } from '../support/experiments';
import { heatedBall, heatedWire, heater, ROOM, STEEL, temperatureAt } from '../support/heaters';
import { body, circle, rectangle, relativeError, solve, sphere } from '../support/projects';

const [LOSS, BALANCE] = [output('loss'), output('balance')];
const convection = (on, coefficient) => ({ type: 'convection', on, coefficient, ambient: ROOM });

/** A ball of radius 10 mm in a field along z, with its exact answers. */
function ball(space, frequency, field, times, { material = STEEL as object, at = 0, ...more } = {}) {
  const { loss, T } = heatedBall({ radius: 0.01, material, times }, frequency, field);
  const point = (r, z) => (space === '3d' ? [at + r, at, at + z] : [r, at + z]);
  const project = heater(
    space,
    [metal('ball', (space === '3d' ? sphere : circle)(10, point(0, 0)), material as never)],
    { frequency, fluxDensity: space === '3d' ? [0, 0, field] : [0, field] },
    [temperatureAt('T', [point(0, 0), point(10, 0), point(0, 10)]), LOSS, BALANCE],
    { times, ...more },
  );
  const balance = times.map((time) => [loss * time, loss * time, 0, 0]);
  return [project, { T, loss: times.map(() => loss), balance }] as const;
}

function expectAllGained({ loss, balance }, secondsOn, within = 1e-6) {
  secondsOn.forEach((seconds, k) => {
    expect(Math.abs(balance.value[k][0] / (loss.value[0] * seconds) - 1)).toBeLessThan(within);
  });
}

describe('a ball in a uniform field', () => {
  it.each([
    ['a skin as deep as the ball', 1e3, 0.3, [1, 5], {}, 0.01],
    ['a thin skin, far from the origin', 1e5, 0.05, [0.1, 1], { at: 5000 }, 3e-3],
    ['heat that has had no time to leave the skin', 2e5, 0.5, [0.01], {}, 0.02],
    ['magnetic steel', 5e3, 0.1, [0.5, 2], { material: { ...STEEL, permeability: 100 } }, 0.01],
    ['finite volumes', 1e4, 0.1, [1, 3], { method: { interior: 'fvm' } }, 0.01],
  ])('has the exact temperatures with %s', async (_, frequency, field, times, more, accuracy) => {
    const { outputs, warnings } = await expectExact(
      ...ball('axisymmetric', frequency, field, times, more),
      accuracy,
    );
    expect(warnings).toEqual([]);
    expectAllGained(outputs as never, times);
  });

  it('takes the loss of a surface impedance, and passes on its warning', async () => {
    const { warnings, solver } = await expectExact(...ball('axisymmetric', 1e11, 1.5e-3, [0.2, 1]), 3e-3);
    expect(solver.method.skin).toBe('impedance');
    expect(warnings).toEqual([expect.stringMatching(/^Eddy currents: The skin of "ball" is thin/)]);
  });

  it('owns up to the error of a surface impedance that is forced on a deep skin', async () => {
    const [project, exact] = ball('axisymmetric', 4e5, 0.04, [0.5], { method: { skin: 'impedance' } });
    const { status, outputs, warnings } = await solve(project);
    expect(status).toBe('accuracy-not-reached');
    expect(warnings.at(-1)).toMatch(/the eddy currents leave too large an error, since a surface impedance/);
    expect(outputs.T.errorEstimate).toBeGreaterThan(0.01);
    for (const [name, { value, errorEstimate }] of Object.entries(outputs))
      expect(relativeError(value, exact[name]), name).toBeLessThan(errorEstimate!);
  });

  it.runIf(IN_FULL).each([
    [1e3, 0.3],
    [1e11, 1e-3],
  ])('has them in 3D at %d Hz', { timeout: 600_000 }, async (frequency, field) => {
    const { outputs } = await expectExact(...ball('3d', frequency, field, [3], { at: 70 }));
    expectAllGained(outputs as never, [3]);
  });
});

describe('a wire that is heated by its own current', () => {
  const cooling = (rise) => [
    200 * rise + 0.8 * STEFAN_BOLTZMANN * ((ROOM + rise) ** 4 - ROOM ** 4),
    200 + 3.2 * STEFAN_BOLTZMANN * (ROOM + rise) ** 3,
  ];
  const wire = (times, power?) =>
    heater(
      'planar',
      [metal('wire', circle(3, [40, -7]), STEEL)],
      { frequency: '200 kHz', power },
      [
        temperatureAt('T', [
          [40, -7],
          [43, -7],
        ]),
        LOSS,
      ],
      {
        times,
        conditions: [
          convection('wire', 200),
          solid('wire', 500),
          { type: 'radiation', on: 'wire', emissivity: 0.8, ambient: ROOM },
        ],
      },
    );

  it('warms, and cools by convection and radiation once the power is off', async () => {
    const times = [1, 8, 10, 20];
    const { T, loss } = heatedWire({ radius: 3e-3, material: STEEL, times, until: 8, cooling }, 2e5, 500);
    await expectExact(wire(times, 't <= 8 s'), { T, loss: [loss, loss, 0, 0] });
  });

  it('has a steady state', async () => {
    const setting = { radius: 3e-3, material: STEEL, times: [5000], cooling };
    const { T, loss } = heatedWire(setting, 2e5, 500 * Math.SQRT1_2);
    await expectExact(wire(undefined, 0.5), { T: T[0], loss }, 1e-3);
  });
});

const BILLET = metal('billet', rectangle([0, -10], [8, 10]), STEEL);
const COIL = body('coil', rectangle([12, -8], [15, 8]));
const DRIVE = stranded('coil', 300, 10);
const SKIN = temperatureAt('T', [[8, 0]]);

const billet = (more = {}, bodies: object[] = [COIL, BILLET], outputs: object[] = [SKIN, LOSS, BALANCE]) => {
  const { induction = { frequency: 2e4 }, ...rest } = more as { induction?: object };
  return heater('axisymmetric', bodies, induction, outputs, { conditions: [DRIVE], times: [1, 2], ...rest });
};

describe('a billet in a coil', () => {
  it('of the gallery gains as much heat as the eddy currents alone lose', async () => {
    const project = parseProject(readFileSync('examples/induction-heater.outfield', 'utf8'));
    const { status, outputs, warnings } = await solve(project);
    expect({ status, warnings }).toEqual({ status: 'solved', warnings: [] });
    expectAllGained(outputs as never, outputs.balance.axes[0].values!);
    const alone = await solve(
      eddies('axisymmetric', project.bodies, 3e4, [LOSS], {
        coils: [stranded('coil', 400, 12)],
        accuracy: 1e-3,
      }),
    );
    const gained = (outputs.balance.value as number[][]).at(-1)![0];
    expect(relativeError(gained / 10, alone.outputs.loss.value)).toBeLessThan(outputs.balance.errorEstimate!);
  });

  it('sees a short burst of power, and then settles at the mean rise', async () => {
    const project = billet({
      induction: { frequency: 2e4, power: '0.01 + (t > 3 and t < 3.5)' },
      times: [1, 200],
    });
    const { outputs } = await solve(project);
    const [[first], [, T], [, [gained]]] = [outputs.loss, outputs.T, outputs.balance].map(
      ({ value }) => value as number[][],
    );
    expect(Math.abs(gained / (100 * first * 2.5) - 1)).toBeLessThan(outputs.balance.errorEstimate!);
    const capacity = STEEL.density * STEEL.specificHeat * Math.PI * 0.008 ** 2 * 0.02;
    expect(relativeError(T, ROOM + gained / capacity)).toBeLessThan(3e-3);
  });

  it('leaves out what has no thermal material, and keeps the numbers of the bodies', async () => {
    const bodies = [
      { ...COIL, material: COPPER },
      metal('shield', rectangle([0, 14], [9, 16])),
      metal('yoke', rectangle([17, -8], [19, 8]), { permeability: 50 } as never),
      BILLET,
    ];
    const outputs = [{ ...LOSS, on: 'billet' }, { ...LOSS, name: 'all' }, BALANCE];
    const project = billet({ conditions: [solid('coil', 3000)], accuracy: 0.03 }, bodies, outputs);
    const { results, solution } = await runStudy(project as never);
    expect(results.warnings).toEqual([
      expect.stringMatching(/^"shield" carries eddy currents, .* heats nothing/),
    ]);
    expectAllGained(results.outputs as never, [1, 2]);
    expect(results.outputs.all.value[0]).toBeGreaterThan(1.05 * results.outputs.loss.value[0]);
    expect(new Set((solution as StoredSolution).mesh.cells.map(({ tag }) => tag))).toEqual(new Set([3]));
  });

  it('heats a winding that has a thermal material, evenly, and a sleeve only by conduction', async () => {
    const winding = { ...COIL, material: { ...STEEL, ...COPPER }, meshSize: 3 };
    const sleeve = metal('sleeve', rectangle([0, -12], [10, 12]), { ...STEEL, conductivity: undefined });
    const outputs = [LOSS, BALANCE, temperatureAt('T', [[13, 0]])];
    const { outputs: found } = await solve(billet({}, [winding, sleeve, BILLET], outputs));
    expectAllGained(found as never, [1, 2]);
    const rate = (3000 / 48e-6) ** 2 / (2 * COPPER.conductivity * STEEL.density * STEEL.specificHeat);
    expect(relativeError(found.T.value, [ROOM + rate, ROOM + 2 * rate])).toBeLessThan(1e-5);
  });

  it('takes a coil in conducting surroundings for a part of them', async () => {
    const project = billet(
      { times: undefined },
      [BILLET, COIL],
      [LOSS, output('heatFlow', { on: 'billet' })],
    );
    const physics = { ...project.physics, background: { thermalConductivity: 30, temperature: ROOM } };
    const { outputs } = await solve({ ...project, physics });
    expect(relativeError(outputs.heatFlow.value, outputs.loss.value)).toBeLessThan(1e-6);
  });

  it('follows a parameter, tells its progress, and goes on from a checkpoint', async () => {
    const project = billet({
      parameters: { I: 300 },
      conditions: [stranded('coil', 'I', 10)],
      accuracy: 0.05,
    });
    const [workDir, reports] = [mkdtempSync(join(tmpdir(), 'outfield-test-')), [] as Progress[]];
    try {
      const stop = ({ time }) => {
        if (time?.value > 1) throw new Error('stopped');
      };
      await expect(solve(project, { workDir, onProgress: stop })).rejects.toThrow('stopped');
      const full = await solve(project, { workDir, onProgress: (own) => reports.push(own) });
      expect(reports.some(({ task }) => task?.startsWith('Eddy currents'))).toBe(true);
      expect(reports.at(-1).isResumed).toBe(true);
      expectAllGained(full.outputs as never, [1, 2]);
      const half = await solve(project, { workDir, overrides: { I: 150 } });
      expect(half.outputs.balance.value[1][0] / full.outputs.balance.value[1][0]).toBeCloseTo(0.25, 3);
    } finally {
      rmSync(workDir, { recursive: true });
    }
  });

  it('is checked with its eddy currents, and converges in a comparison', async () => {
    const project = billet({ comparison: { methods: [{ order: 1 }, { order: 2 }], levels: 3 } });
    const { warnings } = await checkProject({
      ...project,
      method: { skin: 'impedance' },
      physics: { ...project.physics, induction: { frequency: 1e7 } },
    } as never);
    expect(warnings).toEqual([expect.stringMatching(/^Eddy currents: The skin/)]);
    const { methods } = await compareMethods(project as never);
    expect(methods[0].rate).toBeGreaterThan(1.5);
  });

  it.runIf(IN_FULL)('is the same in 3D, in a coil along a path', { timeout: 900_000 }, async () => {
    const [induction, settings] = [
      { frequency: 5e3 },
      { conditions: [stranded('coil', 9000)], times: [4], accuracy: 0.03 },
    ];
    const corners = [
      [14, 14, 0],
      [-14, 14, 0],
      [-14, -14, 0],
      [14, -14, 0],
    ];
    const path = { type: 'path', points: corners, bendRadius: 14, width: 3, height: 4 };
    const cylinder = { type: 'cylinder', base: [0, 0, -10], axis: [0, 0, 20], radius: 8 };
    const probes = (point) => [temperatureAt('T', [point(0, 0), point(8, 0), point(8, 10)]), BALANCE];
    const flat = await solve(
      heater(
        'axisymmetric',
        [BILLET, body('coil', rectangle([12.5, -2], [15.5, 2]))],
        induction,
        probes((r, z) => [r, z]),
        { ...settings, accuracy: 1e-3 },
      ),
    );
    const bodies = [metal('billet', cylinder, STEEL), body('coil', path)];
    const exact = { T: flat.outputs.T.value, balance: flat.outputs.balance.value };
    await expectExact(
      heater(
        '3d',
        bodies,
        induction,
        probes((r, z) => [0, r, z]),
        settings,
      ),
      exact,
      0.03,
    );
  });
});

describe('refusals', () => {
  const made = (material) => billet({}, [COIL, { ...BILLET, material }]);
  const powered = (power, more = {}) => billet({ induction: { frequency: 1e4, power }, ...more });
  const plain = (project) => ({ ...project, physics: { ...project.physics, induction: undefined } });
  const cooled = convection('billet', 5);

  it.each([
    [made({ ...STEEL, conductivity: undefined }), /^bodies: induction has nothing to heat/],
    [made(COPPER), /^bodies: induction has nothing to heat/],
    [made({ ...STEEL, thermalConductivity: undefined }), /"billet" has no "thermalConductivity"/],
    [made({ ...STEEL, conductivity: '1e6 / (1 + T/900)' }), /conductivity: cannot follow the temperature/],
    [made({ ...STEEL, permeability: 'T < 1043 ? 50 : 1' }), /permeability: cannot follow the temperature/],
    [made({ ...STEEL, conductivity: '1e6 + t' }), /conductivity: cannot follow the time/],
    [made({ ...STEEL, bh: [[100, 1]] }), /bh: induction heating is linear/],
    [plain(billet()), /^physics.conditions\[0\]: a coil needs induction heating/],
    [plain(billet({ conditions: [] }, [BILLET])), /^outputs\[1\]: a loss needs induction heating/],
    [billet({ conditions: [] }, [BILLET]), /^physics.induction: nothing drives the field/],
    [billet({}, [COIL, BILLET, body('spare', circle(1, [30, 0]))]), /^bodies\[2\]: "spare" has no material/],
    [
      billet({ conditions: [cooled, stranded('coil', 1, 0)] }),
      /^physics.conditions\[1\].turns: must not be zero/,
    ],
    [billet({ conditions: [cooled, stranded('coil', 'sin(t)')] }), /^physics.conditions\[1\].current/],
    [billet({ induction: { frequency: 0 } }), /^physics.induction.frequency: must be positive/],
    [
      billet({ induction: { frequency: 50, fluxDensity: [1, 0] } }),
      /^physics.induction.fluxDensity: must be along z/,
    ],
    [billet({}, undefined, [SKIN, { ...LOSS, on: 'coil' }]), /^outputs\[1\].on: "coil" has no conductivity/],
    [
      billet({}, undefined, [output('heatFlow', { on: 'coil' })]),
      /^outputs\[0\].on: "coil" has no thermal material/,
    ],
    [powered('r < 3'), /^physics.induction.power: cannot use/],
    [powered('T < 900'), /^physics.induction.power: cannot use/],
    [powered('1 - t'), /^physics.induction.power: must not be negative/],
    [powered('t < 1', { times: undefined }), /^physics.induction.power: cannot use/],
    [billet({ times: undefined }), /temperature, convection or radiation/],
    [
      plain(billet({ conditions: [], method: { skin: 'mesh' } }, [BILLET], [SKIN])),
      /^method.skin: .*nothing to act on/,
    ],
  ])('%#: names the place and the cause', async (project, message) => {
    await expect(solve(project)).rejects.toThrow(message);
  });
});
