import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseProject, runStudy, SolutionView } from '../../src-core';
import {
  ballInField,
  COPPER,
  eddies,
  expectExact,
  metal,
  MU0,
  output,
  phasorOf,
  probeOf,
  solid,
  stranded,
  torus,
  wireImpedance,
} from '../support/eddies';
import { phasorError } from '../support/honesty';
import { lacksGmsh } from '../support/programs';
import { body, box, circle, rectangle, solve, sphere } from '../support/projects';
import { MEASURED } from '../support/team-7';
import { IN_FULL } from '../support/experiments';

const STEEL = { conductivity: 5e6, permeability: 1000 };
const valuesOf = async (project) =>
  Object.fromEntries(
    Object.entries((await solve(project)).outputs).map(([name, { value }]) => [name, value[0]]),
  );
const tube = (outer, inner) => ({ type: 'difference', of: [circle(outer), circle(inner)] });

describe('a ball in a uniform field', () => {
  const ball = (material, frequency, { radius = 10, height = 0, ...more } = {}) => {
    const exact = ballInField(radius / 1000, material, frequency, 0.01);
    const outputs = [
      output('loss'),
      probeOf('fluxDensity', [[0, height + 2 * radius]], { part: 'scattered' }),
    ];
    return [
      eddies('axisymmetric', [metal('ball', circle(radius, [0, height]), material)], frequency, outputs, {
        applied: [0, 0.01],
        ...more,
      }),
      { loss: exact.loss, fluxDensity: [0, exact.onAxis(radius / 500)] },
    ];
  };

  it.each([
    ['half its radius', COPPER, 200],
    ['a twentieth', COPPER, 2e4],
    ['a five-hundredth', COPPER, 1e7],
    ['a tenth, in steel', STEEL, 50],
    ['a five-hundredth, in steel', STEEL, 1e5],
  ])('has the Bessel solution with a skin of %s', async (_, material, frequency) => {
    const { solver, warnings } = await expectExact(...ball(material, frequency), 1e-3);
    expect([solver.method.skin, warnings]).toEqual(['mesh', []]);
  });

  it.each([
    [1e-3, 2e10, 7e-3],
    [1e5, 2e-6, -3e6],
  ])('is the same with a radius of %d mm, off the origin', (radius, frequency, height) =>
    expectExact(...ball(COPPER, frequency, { radius, height }), 1e-3),
  );

  it('takes a surface impedance where the skin is thin, and says so', async () => {
    const { solver, warnings } = await expectExact(...ball(COPPER, 1e10), 1e-3);
    expect(solver).toMatchObject({ method: { skin: 'impedance' }, volumeElements: 0 });
    expect(warnings).toEqual([expect.stringContaining('surface impedance')]);
  });

  it('owns up to the error of a surface impedance that is asked for', async () => {
    const [project, exact] = ball(COPPER, 1e4, { method: { skin: 'impedance' } });
    const { status, outputs } = await solve({ ...project, accuracy: 1e-3 });
    expect(status).toBe('accuracy-not-reached');
    expect(phasorError(outputs.loss.value, exact.loss)).toBeLessThan(outputs.loss.errorEstimate);
  });

  it('warns of a skin that a fixed mesh does not resolve', async () => {
    const warningsAt = async (order) =>
      (await solve(ball(COPPER, 2e4, { mesh: {}, method: { order } })[0])).warnings;
    expect([await warningsAt(1), await warningsAt(2)]).toEqual([
      [expect.stringContaining('too coarse for the skin')],
      [],
    ]);
  });

  it.each([1, 1e-6])('has the loss of a conductor as poor as %d S/m', (conductivity) => {
    const [project, { loss }] = ball({ conductivity }, 50);
    return expectExact({ ...project, outputs: [output('loss')] }, { loss }, 1e-4);
  });

  it('converges in loss as h² at order 1, and as h⁴ at order 2', async () => {
    for (const order of [1, 2]) {
      const errors = [];
      for (const size of [2, 1]) {
        const [project, exact] = ball(COPPER, 200, { mesh: { size }, method: { order } });
        errors.push(phasorError((await valuesOf(project)).loss, exact.loss));
      }
      expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(2 * order - 0.7);
    }
  });

  it('is solved in space too, in a field askew', async () => {
    const [center, field] = [
      [30, -10, 5],
      [0.006, 0, 0.008],
    ];
    const project = eddies('3d', [metal('ball', sphere(10, center))], 200, [output('loss')], {
      applied: field,
    });
    await expectExact(project, { loss: ballInField(0.01, COPPER, 200, 0.01).loss });
  });

  it('is the same within an artificial boundary', () =>
    expectExact(
      ...ball(COPPER, 200, { artificialBoundary: { shape: rectangle([0, -14], [12, 17]) } }),
      3e-3,
    ));

  it('shows in its pictures the current that a probe finds, meshed or not', async () => {
    const currents = [];
    for (const skin of ['mesh', 'impedance']) {
      const [project] = ball(COPPER, 1e7, { method: { skin }, accuracy: 3e-3 });
      const { results, solution } = await runStudy({
        ...project,
        outputs: [probeOf('currentDensity', [[9.99, 0]])],
      });
      const { values, imaginary } = new SolutionView(solution)
        .fieldsAt([[9.99, 0, 0]])
        .find(({ name }) => name === 'currentDensity');
      expect(
        phasorError({ re: values[2], im: imaginary[2] }, results.outputs.currentDensity.value),
      ).toBeLessThan(0.01);
      currents.push(results.outputs.currentDensity.value);
    }
    // Against the applied field: 3B/2μ₀ (1 + j)/δ exp(−(1 + j)d/δ).
    const δ = 1 / Math.sqrt(Math.PI * 1e7 * MU0 * COPPER.conductivity);
    const [size, phase] = [((-0.015 * Math.SQRT2) / (MU0 * δ)) * Math.exp(-1e-5 / δ), Math.PI / 4 - 1e-5 / δ];
    for (const current of currents)
      expect(phasorError(current, phasorOf([size * Math.cos(phase), size * Math.sin(phase)]))).toBeLessThan(
        0.01,
      );
  });
});

describe('conductors in the plane', () => {
  it.each([50, 1e4, 1e6])('give a round wire the resistance of the Bessel formula at %d Hz', (frequency) => {
    const project = eddies(
      'planar',
      [metal('wire', circle(2, [7, -3]))],
      frequency,
      [output('resistance'), output('loss')],
      {
        coils: [solid('wire', { re: 3, im: -4 })],
      },
    );
    const [resistance] = wireImpedance(2e-3, COPPER, frequency);
    return expectExact(project, { resistance, loss: 12.5 * resistance }, 1e-3);
  });

  it('crowd their currents towards each other', async () => {
    const wires = [metal('go', circle(1, [-1.5, 0])), metal('back', circle(1, [1.5, 0]))];
    const coils = [solid('go', 1, { name: 'line' }), solid('back', -1, { name: 'line' })];
    const { impedance } = await valuesOf(
      eddies('planar', wires, 1e9, [output('impedance')], {
        coils,
        accuracy: 1e-3,
        method: { skin: 'mesh' },
      }),
    );
    // In the limit of a thin skin, which here is a five-hundredth of the radius.
    const resistance = (2 * wireImpedance(1e-3, COPPER, 1e9)[0]) / Math.sqrt(1 - (2 / 3) ** 2);
    expect(impedance[0].re / resistance).toBeCloseTo(1, 2);
    expect(impedance[0].im / (2e9 * MU0 * Math.acosh(1.5) + resistance)).toBeCloseTo(1, 3);
  });

  it('return a current in the wall round it, with cells or with an impedance', async () => {
    for (const skin of ['mesh', 'impedance']) {
      const coils = [solid('core', 1, { name: 'line' }), solid('wall', -1, { name: 'line' })];
      const bodies = [metal('core', circle(1)), metal('wall', tube(4, 3))];
      const { impedance } = await valuesOf(
        eddies('planar', bodies, 1e9, [output('impedance')], { coils, method: { skin } }),
      );
      const inner = (4 / 3) * wireImpedance(1e-3, COPPER, 1e9)[0];
      expect(impedance[0].re / inner).toBeCloseTo(1, 2);
      expect(impedance[0].im / (1e9 * MU0 * Math.log(3) + inner)).toBeCloseTo(1, 3);
    }
  });

  it('share a current between touching metals, and with a conductivity that varies', () => {
    const bodies = [
      metal('cladding', circle(2)),
      metal('core', circle(1), { conductivity: '1e7*(1 + r^2)' }),
    ];
    const project = eddies('planar', bodies, 0.01, [output('resistance')], { coils: [solid('cladding', 1)] });
    return expectExact(project, { resistance: 1 / (Math.PI * (58 * 3 + 15)) }, 1e-3);
  });

  it('screen a field as a thin tube does', async () => {
    const project = eddies(
      'planar',
      [metal('tube', tube(10.05, 9.95))],
      1e4,
      [probeOf('fluxDensity', [[5, 3]])],
      { applied: [1e-3, 0], mesh: {} },
    );
    const ωτ = Math.PI * 1e4 * MU0 * COPPER.conductivity * 0.01 * 1e-4;
    const exact = [phasorOf([1e-3 / (1 + ωτ ** 2), (-1e-3 * ωτ) / (1 + ωτ ** 2)]), 0];
    expect(phasorError((await valuesOf(project)).fluxDensity, exact)).toBeLessThan(0.01);
  });

  it('give strands their resistance, and a pair of them its inductance and repulsion', () => {
    const bodies = [
      metal('go', circle(1, [-4, 0])),
      metal('back', circle(1, [4, 0])),
      metal('far', circle(1, [0, 300]), { conductivity: 1 }),
    ];
    const coils = [stranded('go', 2, 10, { name: 'pair' }), stranded('back', -2, 10, { name: 'pair' })];
    const project = eddies(
      'planar',
      bodies,
      1e4,
      [output('impedance'), output('force', { on: 'back' }), output('loss')],
      { coils },
    );
    const resistance = 200 / (58 * Math.PI);
    return expectExact(project, {
      impedance: phasorOf([resistance, 2e6 * MU0 * (Math.log(8) + 0.25)]),
      force: [(MU0 * 200) / (2 * Math.PI * 8e-3), 0],
      loss: 2 * resistance,
    });
  });
});

describe('a ring under a coil', () => {
  const outputsAt = (points) => [
    output('loss'),
    output('impedance'),
    output('force', { on: 'ring' }),
    output('force', { name: 'recoil', on: 'coil' }),
    probeOf('fluxDensity', points),
  ];
  const coils = [stranded('coil', 1, 100)];
  const section = (material, more = {}) =>
    eddies(
      'axisymmetric',
      [metal('ring', circle(3, [10, 0]), material), body('coil', rectangle([5, 6], [9, 10]))],
      300,
      outputsAt([[0, 0]]),
      { coils, accuracy: 3e-3, ...more },
    );

  it.each([COPPER, { ...COPPER, permeability: 50 }])(
    'takes the power and the recoil that the coil gives',
    async (material) => {
      const { loss, impedance, force, recoil } = await valuesOf(section(material));
      expect(impedance[0].re / 2 / loss).toBeCloseTo(1, 3);
      expect(
        phasorError(
          force,
          recoil.map((own) => -own),
        ),
      ).toBeLessThan(1e-3);
      // Copper is pushed away, and steel drawn in.
      expect(Math.sign(force[1])).toBe(material.permeability ? 1 : -1);
    },
  );

  it('is the same in space, turned and moved, as round its axis', async () => {
    const transform = { rotate: { axis: [0, 1, 0], degrees: 90 }, translate: [40, -7, 3] };
    const winding = { type: 'cylinder', base: [0, 0, 6], axis: [0, 0, 4], radius: 9, innerRadius: 5 };
    const bodies = [metal('ring', torus(10, 3), COPPER, { transform }), body('coil', winding, { transform })];
    const [found, exact] = [
      await valuesOf(eddies('3d', bodies, 300, outputsAt([[40, -7, 3]]), { coils, mesh: {} })),
      await valuesOf(section(COPPER)),
    ];
    for (const name of ['loss', 'impedance'])
      expect(phasorError(found[name], exact[name]), name).toBeLessThan(5e-3);
    for (const name of ['force', 'recoil'])
      expect(phasorError(found[name], [exact[name][1], 0, 0]), name).toBeLessThan(5e-3);
    expect(phasorError(found.fluxDensity, [exact.fluxDensity[0][1], 0, 0])).toBeLessThan(5e-3);
  });
});

describe('rings in space', () => {
  const loop = (radius, wire) => ({
    resistance: (2 * radius) / (COPPER.conductivity * wire ** 2),
    inductance: MU0 * radius * (Math.log((8 * radius) / wire) - 1.75),
  });

  it.each([1, -1])('carry a given current, right-handed about the axis %d', async (sign) => {
    const outputs = [output('impedance'), probeOf('fluxDensity', [[0, 0, 0]])];
    const project = eddies('3d', [metal('ring', torus(20, 1, [0, 0, 0], [0, 0, sign]))], 500, outputs, {
      coils: [solid('ring', 2)],
      mesh: {},
    });
    const [{ impedance, fluxDensity }, { resistance, inductance }] = [
      await valuesOf(project),
      loop(0.02, 1e-3),
    ];
    expect(phasorError(impedance, phasorOf([resistance, 1000 * Math.PI * inductance]))).toBeLessThan(5e-3);
    expect(phasorError(fluxDensity, [0, 0, (sign * MU0) / 0.02])).toBeLessThan(5e-3);
  });

  it('feel the torque of their moment in a field', async () => {
    const project = eddies('3d', [metal('ring', torus(20, 1))], 500, [output('torque', { on: 'ring' })], {
      applied: [0.01, 0, 0.01],
      mesh: {},
    });
    const [{ resistance, inductance }, ω, area] = [loop(0.02, 1e-3), 1000 * Math.PI, Math.PI * 0.02 ** 2];
    const moment = (-(ω ** 2) * inductance * 0.01 * area ** 2) / (resistance ** 2 + (ω * inductance) ** 2);
    expect(phasorError((await valuesOf(project)).torque, [0, (0.01 * moment) / 2, 0])).toBeLessThan(0.02);
  });

  it('make a transformer, when a core links a coil and a shorted turn', async () => {
    const link = (x) => torus(4, 0.5, [x, 0, 0], [0, 1, 0]);
    const bodies = [
      metal('core', torus(10, 2), { permeability: 1e6 }),
      body('coil', link(10)),
      metal('turn', link(-10)),
    ];
    const { impedance, loss } = await valuesOf(
      eddies('3d', bodies, 1000, [output('impedance'), output('loss')], {
        coils: [stranded('coil', 1, 10)],
        mesh: {},
      }),
    );
    // An ideal core leaves no ampere-turns over.
    expect(impedance[0].re / (100 * loop(4e-3, 5e-4).resistance)).toBeCloseTo(1, 1);
    expect((2 * loss) / impedance[0].re).toBeCloseTo(1, 2);
  });
});

describe.skipIf(lacksGmsh())('parts that Gmsh meshes', () => {
  it('give an ellipsoid its loss in a slow field', () => {
    const [a, b, c, ω] = [0.01, 0.02, 0.005, 2 * Math.PI * 0.01];
    const loss =
      ((2 * Math.PI * a * b * c) / 15) * COPPER.conductivity * ω ** 2 * ((a * b) ** 2 / (a * a + b * b));
    const shape = { type: 'ellipsoid', center: [3, 4, 5], radii: [10, 20, 5] };
    return expectExact(
      eddies('3d', [metal('part', shape)], 0.01, [output('loss')], { applied: [0, 0, 1] }),
      { loss },
      0.02,
    );
  });

  it('pass currents between blocks that touch', async () => {
    const lossOf = async (bodies) =>
      (
        await valuesOf(
          eddies('3d', bodies, 100, [output('loss')], { applied: [0, 0, 0.01], mesh: { size: 4 } }),
        )
      ).loss;
    const halves = [metal('left', box([0, 0, 0], [5, 10, 4])), metal('right', box([5, 0, 0], [10, 10, 4]))];
    expect(
      (await lossOf(halves)) / (await lossOf([metal('whole', box([0, 0, 0], [10, 10, 4]))])),
    ).toBeCloseTo(1, 1);
  });

  it.runIf(IN_FULL)('shield a cavity as the Bessel solution has it', async () => {
    const bodies = [
      metal('wall', sphere(55), { conductivity: 5e8 }),
      metal('cavity', sphere(50), 'background'),
    ];
    const project = eddies('3d', bodies, 50, [output('loss'), probeOf('fluxDensity', [[0, 0, 0]])], {
      applied: [0, 0, 1],
    });
    const { outputs } = await expectExact(project, { loss: 10061.5 }, 0.02);
    const { re, im } = outputs.fluxDensity.value[0][0][2];
    expect(Math.abs(Math.hypot(re, im) / 0.0542352 - 1)).toBeLessThan(outputs.fluxDensity.errorEstimate);
  });

  it('meet the measurements of TEAM problem 7 within 5% of their peak', async () => {
    const project = parseProject(readFileSync('examples/team-7.outfield', 'utf8'));
    const { status, outputs } = await solve(project);
    const [probed, peak] = [project.outputs[0].points, Math.max(...MEASURED.map(({ size }) => size))];
    expect(status).toBe('solved');
    for (const { x, size } of MEASURED) {
      const { re, im } = outputs.B.value[0][probed.findIndex(([own]) => own === x)][2];
      expect(Math.abs(Math.hypot(re, im) - size) / peak, `x = ${x}`).toBeLessThan(0.05);
    }
  });
});

describe('eddy currents refuse', () => {
  const wire = [metal('wire', circle(1))];
  const driven = { coils: [solid('wire', 1)] };
  const planar = (bodies, outputs, more, study = 50) => eddies('planar', bodies, study, outputs, more);
  it.each([
    [
      'a B-H curve at a frequency',
      planar([metal('wire', circle(1), { conductivity: 1e6, bh: [[1000, 1.2566]] })], [], driven),
      /bh: .*"permeability".* 1000 in weak fields/,
    ],
    [
      'a magnet',
      planar([metal('wire', circle(1), { ...COPPER, remanence: [0, 1] })], [], driven),
      /remanence: .*permanent magnet/,
    ],
    [
      'a tensor',
      planar([metal('wire', circle(1), { ...COPPER, permeability: [1, 2] })], [], driven),
      /permeability: must be one number/,
    ],
    [
      'a conductivity that turns negative',
      planar([metal('wire', circle(1), { conductivity: '1e6*x' })], [], driven),
      /conductivity: must be positive/,
    ],
    [
      'a static study',
      { ...planar(wire, [], driven), study: undefined },
      /study: .*"frequency" or "transient"/,
    ],
    ['no source', planar(wire, [], {}), /nothing drives the field/],
    [
      'the inductance of a lone wire',
      planar(wire, [output('impedance')], driven),
      /does not return.*"resistance"/,
    ],
    [
      'turns of a solid conductor',
      planar(wire, [], { coils: [solid('wire', 1, { turns: 3 })] }),
      /turns: must be 1 or -1/,
    ],
    [
      'a solid coil of nothing',
      planar([body('wire', circle(1))], [], driven),
      /needs a material with a conductivity/,
    ],
    [
      'a waveform at a frequency',
      planar(wire, [], { coils: [solid('wire', { table: [[0, 1]] })] }),
      /only in a transient study/,
    ],
    [
      'a phasor in time',
      planar(wire, [], { coils: [solid('wire', { re: 1, im: 1 })] }, { type: 'transient', end: 1 }),
      /only in a frequency study/,
    ],
    [
      'a time scheme at a frequency',
      planar(wire, [], { ...driven, method: { timeScheme: 'backward-euler' } }),
      /nothing to act on/,
    ],
    [
      'an impedance for a deep skin',
      planar(wire, [], { ...driven, method: { skin: 'impedance' } }),
      /far thinner than the body/,
    ],
    [
      'solid conductors that touch',
      planar([metal('a', rectangle([0, 0], [1, 1])), metal('b', rectangle([1, 0], [2, 1]))], [], {
        coils: [solid(['a', 'b'], 1)],
      }),
      /touch, which shorts them/,
    ],
    ['a solid coil on the axis', eddies('axisymmetric', wire, 50, [], driven), /must not reach the axis/],
    [
      'a solid coil with no hole',
      eddies(
        '3d',
        [metal('wire', { type: 'cylinder', base: [0, 0, 0], axis: [0, 0, 1], radius: 1 })],
        50,
        [],
        driven,
      ),
      /one closed ring/,
    ],
    [
      'a sheet',
      planar([...wire, metal('foil', { type: 'segment', from: [2, 0], to: [3, 0] })], [], driven),
      /give it a thickness/,
    ],
  ])('%s', (_, project, message) => expect(solve(project)).rejects.toThrow(message));
});
