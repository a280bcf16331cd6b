import { describe, expect, it } from 'vitest';
import { runStudy } from '../../src-core';
import { expectExact, layer, line, peak, probe } from '../support/line-models';
import { IN_FULL } from '../support/experiments';
import { EPS0 } from '../support/projects';

const { PI, exp, log, sin, sinh, cosh, sqrt } = Math;
const SIGMA = 5.670374419e-8;
const METHODS = [{ interior: 'ultraspherical' }, { interior: 'chebyshev' }, { interior: 'tau' }];

const value = (on, given, derivative?) => ({ type: 'value', on, value: given, derivative });
const temperature = (on, given) => ({ type: 'temperature', on, value: given });
const convection = (on, coefficient, ambient) => ({ type: 'convection', on, coefficient, ambient });
const heatFlow = (name, on) => ({ name, type: 'heatFlow', on });

function rootOf(f, low, high) {
  for (let k = 0; k < 200; k++) {
    const middle = (low + high) / 2;
    [low, high] = f(middle) * f(low) > 0 ? [middle, high] : [low, middle];
  }
  return low;
}

describe.each(METHODS)('a line, by %j', (method) => {
  it.each([
    ['m', 1, 0],
    ['mm', 1000, -70],
    ['in', 1 / 0.0254, 40],
  ])('conducts through a layered wall in %s', async (lengthUnit, perMetre, start) => {
    const at = (metres) => start + metres * perMetre;
    const flow = 30 / (1 / 8 + 0.015 / 0.5 + 0.1 / 0.035 + 0.2 / 0.8 + 1 / 25);
    const inner = 293.15 - flow / 8;
    const results = await expectExact(
      line(
        'heat',
        [
          layer('wall', at(0), at(0.315), { thermalConductivity: 0.8 }),
          layer('plaster', at(0), at(0.015), { thermalConductivity: 0.5 }),
          layer('wool', at(0.015), at(0.115), { thermalConductivity: 0.035 }),
        ],
        [convection('plaster', 8, 293.15), convection('wall.right', 25, 263.15)],
        [
          heatFlow('Q', 'wall'),
          heatFlow('into', 'wool.left'),
          probe('T', 'temperature', [at(0), at(0.015), at(0.065)]),
          probe('q', 'heatFlux', [at(0.115)]),
          peak('hottest', 'temperature', 'wool'),
        ],
        { lengthUnit, method },
      ),
      {
        Q: flow,
        into: -flow,
        T: [inner, inner - 0.03 * flow, inner - (0.03 + 0.05 / 0.035) * flow],
        q: flow,
        hottest: inner - 0.03 * flow,
      },
    );
    expect(results.outputs.Q.unit).toBe('W/m²');
    expect(results.outputs.q.value).toEqual([[expect.any(Number)]]);
    expect(results.outputs.hottest.location[0]).toBeCloseTo(at(0.015), 9);
    expect(results.solver).toMatchObject({ method, condition: expect.any(Number) });
  });

  it.each([
    ['cylindrical', 1],
    ['spherical', 2],
  ])('heats a clad %s core, up to its centre', async (radial, power) => {
    const [a, b, q] = [0.004, 0.005, 3e8];
    const flux = (q * a) / (power + 1);
    const outer = 560 + (flux * (a / b) ** power) / 3e4;
    const edge = outer + (flux / 16) * (power === 1 ? a * log(b / a) : a * a * (1 / a - 1 / b));
    const T = (r) => edge + (q * (a * a - r * r)) / (2 * (power + 1) * 3);
    const results = await expectExact(
      line(
        'heat',
        [
          layer('clad', 0, 5, { thermalConductivity: 16 }),
          layer('core', 0, 4, { thermalConductivity: 3, heatSource: q }),
        ],
        [convection('clad', 3e4, 560)],
        [
          probe('T', 'temperature', [0, 1e-6, 2, 5]),
          probe('q', 'heatFlux', [0, 1e-9, 1e-3, 4]),
          heatFlow('Q', 'clad'),
          peak('hottest', 'temperature'),
          peak('densest', 'heatFlux'),
        ],
        { lengthUnit: 'mm', radial, method },
      ),
      {
        T: [T(0), T(1e-9), T(0.002), outer],
        q: [0, 1e-9, 1e-3, 4].map((r) => (flux * r) / 4),
        Q: 2 * power * PI * a ** power * flux,
        hottest: T(0),
        densest: flux,
      },
    );
    expect(results.outputs.Q.unit).toBe(power === 1 ? 'W/m' : 'W');
  });

  it('reacts in a pellet, and spreads from it without bound', async () => {
    // Inside, u = 1 + A sinh(3r)/r; outside, it falls as 1/r.
    const A = -1 / (2 * (3 * cosh(3) - sinh(3)) + sinh(3));
    await expectExact(
      line(
        'transport',
        [layer('pellet', 0, 1, { diffusion: 2, reaction: 18, source: 18 })],
        [],
        [
          probe('u', 'u', [0, 0.5, 1]),
          { name: 'out', type: 'flux', on: 'pellet' },
          { name: 'all', type: 'integral' },
        ],
        { radial: 'spherical', method },
      ),
      {
        u: [1 + 3 * A, 1 + 2 * A * sinh(1.5), 1 + A * sinh(3)],
        out: 4 * PI * (1 + A * sinh(3)),
        all: 4 * PI * (1 / 3 + (A * (3 * cosh(3) - sinh(3))) / 9),
      },
    );
  });

  it('radiates from a wall whose conductivity rises with the temperature', async () => {
    // Kirchhoff's potential of k = 1 + T²/10⁵ is linear in x.
    const potential = (T) => T + T ** 3 / 3e5;
    const loss = (T) => 0.8 * SIGMA * (T ** 4 - 300 ** 4) + 12 * (T - 290);
    const outer = rootOf((T) => (potential(1500) - potential(T)) / 0.2 - loss(T), 300, 1500);
    const middle = rootOf((T) => 2 * potential(T) - potential(1500) - potential(outer), 300, 1500);
    const results = await expectExact(
      line(
        'heat',
        [layer('wall', 30, 50, { thermalConductivity: '1 + T^2/1e5' })],
        [
          temperature('wall.left', 1500),
          { type: 'radiation', on: 'wall.right', emissivity: 0.8, ambient: 300 },
          convection('wall.right', 12, 290),
        ],
        [probe('T', 'temperature', [40, 50]), heatFlow('Q', 'wall.right')],
        { lengthUnit: 'cm', method },
      ),
      { T: [middle, outer], Q: loss(outer) },
    );
    expect(results.solver.newtonSteps).toBeLessThan(10);
  });

  it('carries a flow across a jump of u and of its flux', async () => {
    // The whole flux −u′ + 2u is F on the left, and F + 3 on the right; u(0−) − u(0+) = 0.5, and u′(1) = 0.
    const F = (0.5 + 1.5 - exp(2)) / ((1 - exp(2)) / 2 - 0.5);
    const left = (x) => F / 2 + (1 - F / 2) * exp(2 * (x + 1));
    const medium = { velocity: [2] };
    await expectExact(
      line(
        'transport',
        [layer('a', -1, 0, medium), layer('b', 0, 1, medium)],
        [value('a', 1), { type: 'jump', on: 'a.right', value: 0.5, flux: 3 }],
        [
          probe('before', 'u', [-0.5, 0], { side: 'a' }),
          probe('after', 'u', [0, 1], { side: 'b' }),
          { name: 'out', type: 'flux', on: 'b' },
        ],
        { method },
      ),
      { before: [left(-0.5), left(0)], after: [(F + 3) / 2, (F + 3) / 2], out: F + 3 },
    );
  });

  it('finds a jump that is only typed', async () => {
    const flux = 1 / (0.3 / 1 + 0.7 / 50);
    const results = await expectExact(
      line(
        'transport',
        [layer('rod', 2, 3, { diffusion: 'x < 2.3 ? 1 : 50' })],
        [value('rod.left', 0), value('rod.right', 1)],
        [probe('u', 'u', [2.3, 2.65]), peak('steepest', 'gradient')],
        { method },
      ),
      { u: [0.3 * flux, 1 - (0.35 * flux) / 50], steepest: flux },
    );
    expect(results.outputs.steepest.location[0]).toBeLessThanOrEqual(2.3 + 1e-12);
  });

  it('takes general coefficients, in the order and with the signs that they are typed in', async () => {
    // u″ + 10u′ + 100xu = f for u = (1 − x²)eˣ.
    const terms = [
      { coefficient: 1, derivative: 2 },
      { coefficient: 10, derivative: 1 },
      { coefficient: '100*x', derivative: 0 },
    ];
    const source = 'exp(x) * (-1 - 4*x - x^2 + 10*(1 - 2*x - x^2) + 100*x*(1 - x^2))';
    const results = await expectExact(
      line(
        'transport',
        [layer('rod', -1, 1, { terms, source })],
        [value('rod', 0)],
        [
          probe('u', 'u', [-0.5, 0.3]),
          peak('top', 'u'),
          { name: 'e', type: 'error', exact: '(1 - x^2)*exp(x)', norm: 'H1' },
        ],
        { method },
      ),
      { u: [0.75 * exp(-0.5), 0.91 * exp(0.3)], top: (2 * sqrt(2) - 2) * exp(sqrt(2) - 1) },
    );
    expect(results.outputs.top.location[0]).toBeCloseTo(sqrt(2) - 1, 7);
    expect(results.outputs.e.value).toBeLessThan(1e-11);
  });

  it('solves an equation of the sixth order, with derivatives in metres', async () => {
    // u⁽⁶⁾ + u′ = −sin s + cos s, with s in metres.
    const terms = [
      { coefficient: 1, derivative: 6 },
      { coefficient: 1, derivative: 1 },
    ];
    await expectExact(
      line(
        'transport',
        [layer('rod', 100, 400, { terms, source: 'cos(x/100) - sin(x/100)' })],
        [value('rod', 'sin(x/100)'), value('rod', 'cos(x/100)', 1), value('rod', '-sin(x/100)', 2)],
        [probe('u', 'u', [170, 333])],
        { lengthUnit: 'cm', method },
      ),
      { u: [sin(1.7), sin(3.33)] },
    );
  });

  it('charges a coaxial cable with a floating screen', async () => {
    const [inner, outer] = [(2 * PI * 2.3 * EPS0) / log(2), (2 * PI * 4 * EPS0) / log(5 / 2.5)];
    const screen = (1e-9 + 100 * inner) / (inner + outer);
    await expectExact(
      line(
        'electrostatics',
        [
          layer('jacket', 0, 5, { permittivity: 4 }),
          layer('screen', 0, 2.5),
          layer('filling', 0, 2, { permittivity: 2.3 }),
          layer('wire', 0, 1),
        ],
        [
          { type: 'conductor', on: 'wire', voltage: 100 },
          { type: 'conductor', on: 'screen', charge: 1e-9 },
          { type: 'conductor', name: 'sheath', on: 'jacket.right', voltage: 0 },
        ],
        [
          { name: 'C', type: 'capacitanceMatrix' },
          { name: 'Q', type: 'charge', on: 'sheath' },
          { name: 'onScreen', type: 'charge', on: 'screen' },
          { name: 'W', type: 'energy' },
          probe('u', 'potential', [0, 2.2]),
          peak('E', 'electricField'),
        ],
        { lengthUnit: 'mm', radial: 'cylindrical', method },
      ),
      {
        C: [inner, -inner, 0, -inner, inner + outer, -outer, 0, -outer, outer],
        Q: -outer * screen,
        onScreen: 1e-9,
        W: (inner * (100 - screen) ** 2 + outer * screen ** 2) / 2,
        u: [100, screen],
        E: (100 - screen) / (1e-3 * log(2)),
      },
    );
  });
});

describe('a line', () => {
  it('holds a charged ball in open space', async () => {
    const [R, Q] = [2e-8, (4 / 3) * PI * 8e-24 * 1e6];
    await expectExact(
      line(
        'electrostatics',
        [layer('ball', 0, 20, { chargeDensity: 1e6 })],
        [],
        [
          { name: 'W', type: 'energy' },
          { name: 'Q', type: 'charge', on: 'ball' },
          probe('u', 'potential', [0]),
        ],
        { lengthUnit: 'nm', radial: 'spherical' },
      ),
      { W: (3 * Q * Q) / (20 * PI * EPS0 * R), Q, u: (3 * Q) / (8 * PI * EPS0 * R) },
    );
  });

  it('has the field round a conducting ball', async () => {
    await expectExact(
      line(
        'electrostatics',
        [layer('ball', 0, 5)],
        [{ type: 'conductor', on: 'ball', charge: 4 * PI * EPS0 * 0.05 * 1000 }],
        [
          { name: 'C', type: 'capacitanceMatrix' },
          probe('u', 'potential', [1, 20]),
          probe('E', 'electricField', [1, 5, 10]),
          peak('strongest', 'electricField', 'ball'),
        ],
        { lengthUnit: 'cm', radial: 'spherical' },
      ),
      { C: 4 * PI * EPS0 * 0.05, u: [1000, 250], E: [0, 2e4, 5e3], strongest: 2e4 },
    );
  });

  it('warms the ground round a buried ball', async () => {
    await expectExact(
      line(
        'heat',
        [layer('ball', 0, 2, { thermalConductivity: 50, heatSource: 30 })],
        [],
        [probe('T', 'temperature', [2, 8]), probe('q', 'heatFlux', [1, 4])],
        { radial: 'spherical', physics: { background: { thermalConductivity: 2, temperature: 283 } } },
      ),
      { T: [303, 288], q: [10, 5] },
    );
  });

  it('finds the temperature of a ball that only radiates', async () => {
    const surface = ((1e5 * 0.1) / 3 / (0.5 * SIGMA)) ** 0.25;
    await expectExact(
      line(
        'heat',
        [layer('ball', 0, 0.1, { thermalConductivity: 2, heatSource: 1e5 })],
        [{ type: 'radiation', on: 'ball', emissivity: 0.5, ambient: 0 }],
        [probe('T', 'temperature', [0, 0.1])],
        { radial: 'spherical' },
      ),
      { T: [surface + 1e3 / 12, surface] },
    );
  });

  it('heats a ball whose conductivity falls as 1/T', async () => {
    const ball = layer('ball', 0, 1, { thermalConductivity: '300/T', heatSource: 3000 });
    await expectExact(
      line('heat', [ball], [temperature('ball', 300)], [probe('T', 'temperature', [0, 0.5])], {
        radial: 'spherical',
      }),
      { T: [300 * exp(5 / 3), 300 * exp(1.25)] },
    );
  });

  it('cools a fin that tapers to a point', async () => {
    // u = I₀(4√(1 − x)) / I₀(4).
    const bessel = [...Array(30).keys()].reduceRight((tail, k) => 1 + (4 * tail) / (k + 1) ** 2, 0);
    await expectExact(
      line(
        'transport',
        [layer('fin', 0, 1, { diffusion: '1 - x', reaction: 4 })],
        [value('fin.left', 1)],
        [probe('u', 'u', [1])],
      ),
      { u: 1 / bessel },
    );
  });

  it.runIf(IN_FULL)("counts what Newton's method leaves, where a law jumps", async () => {
    const wall = layer('wall', 0, 1, { thermalConductivity: 'T < 500 ? 1 : 5' });
    const conditions = [temperature('wall.left', 300), temperature('wall.right', 800)];
    await expectExact(line('heat', [wall], conditions, [heatFlow('Q', 'wall.left')]), { Q: 1700 }, 1e-8);
  });

  it('warns of a temperature below zero', async () => {
    const wall = layer('wall', 0, 1, { thermalConductivity: 1, heatSource: -4000 });
    const { results } = await runStudy(line('heat', [wall], [temperature('wall', 300)], []));
    expect(results.warnings).toEqual([expect.stringContaining('falls to -200 K')]);
  });

  it('takes a diffusion that depends on the gradient', async () => {
    // (1 + |u′|) u′ = 6(1 − x), so u′ = (√(25 − 24x) − 1)/2.
    await expectExact(
      line(
        'transport',
        [layer('rod', 0, 1, { diffusion: '1 + gradient', source: 6 })],
        [value('rod.left', 0)],
        [probe('u', 'u', [1])],
      ),
      { u: 124 / 72 - 0.5 },
    );
  });

  it('resolves a layer of a ten-thousandth of its length unaided', async () => {
    await expectExact(
      line(
        'transport',
        [layer('duct', 0, 1, { diffusion: 1e-4, velocity: [1] })],
        [value('duct.left', 0), value('duct.right', 1)],
        [probe('u', 'u', [0.5, 1 - 2 ** -14])],
      ),
      { u: [0, exp(-(2 ** -14) / 1e-4)] },
      1e-8,
    );
  });

  it('draws its bodies by arrays, booleans and transforms', async () => {
    const slab = { type: 'interval', min: 1, max: 2 };
    const sheets = {
      name: 'sheets',
      shape: { type: 'array', of: slab, count: 3, step: [3] },
      material: { diffusion: 0.1 },
    };
    const host = {
      name: 'host',
      shape: {
        type: 'difference',
        of: [
          { type: 'interval', min: -10, max: 0 },
          { ...slab, name: 'cut', min: -11, max: -4.5 },
        ],
      },
      transform: { scale: -2 },
      material: {},
    };
    await expectExact(
      line(
        'transport',
        [host, sheets],
        [value('host.right', 0), value('host.cut', 36)],
        [{ name: 'F', type: 'flux', on: 'sheets.2.left' }, probe('u', 'u', [5])],
      ),
      { F: 1, u: 23 },
    );
  });

  const wave = (more) =>
    line(
      'transport',
      [layer('rod', 0, 1, { reaction: -400 })],
      [value('rod.left', 0), value('rod.right', 1)],
      [probe('u', 'u', [0.4])],
      more,
    );
  const errorOf = ({ outputs }) => Math.abs(outputs.u.value[0] / (sin(8) / sin(20)) - 1);

  it.each([{ solver: 'minres' }, { solver: 'gmres' }, { restart: 40 }, { preconditioner: 'integration' }])(
    'iterates on an indefinite problem with %j',
    async (method) => {
      const { solver } = await expectExact(wave({ method }), { u: sin(8) / sin(20) });
      expect(solver.method).toMatchObject({
        interior: 'chebyshev',
        solver: method.solver ?? (method.restart ? 'gmres' : 'minres'),
      });
    },
  );

  it.each([
    { order: 18 },
    { interior: 'tau', order: 18 },
    { interior: 'chebyshev', preconditioner: 'none', order: 16 },
  ])('tells the error of a fixed degree, with %j', async (method) => {
    const { results } = await runStudy(wave({ method }));
    expect(results.status).toBe('accuracy-not-reached');
    expect(results.warnings).toEqual([expect.stringContaining('the degree is fixed')]);
    expect(results.outputs.u.errorEstimate / errorOf(results)).toBeCloseTo(2, 1);
  });

  it('says when rounding limits the accuracy', async () => {
    const k = 3 * PI + 1e-8;
    const project = wave({ accuracy: 1e-10, bodies: [layer('rod', 0, 1, { reaction: -k * k })] });
    const { results } = await runStudy(project);
    expect(results.status).toBe('accuracy-not-reached');
    expect(results.solver.limitedByRounding).toBe(true);
    expect(results.solver.condition).toBeGreaterThan(1e7);
    expect(results.warnings[0]).toMatch(/^Rounding, and not the resolution, limits/);
    const { value: found, errorEstimate } = results.outputs.u;
    expect(Math.abs(found[0] / (sin(0.4 * k) / sin(k)) - 1)).toBeLessThan(errorEstimate);
  });

  it('has no results where a law has no solution', async () => {
    const { results } = await runStudy(
      line(
        'transport',
        [layer('rod', 0, 1, {})],
        [value('rod.left', 0), { type: 'flux', on: 'rod.right', value: 'exp(u)' }],
        [probe('u', 'u', [1])],
      ),
    );
    expect(results).toMatchObject({ status: 'not-converged', solver: { diverged: true } });
    expect(results.outputs).toEqual({});
  });
});
