import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src-core';
import { Evaluator } from '../../src-core/project/expressions/evaluator';
import { FUNCTIONS } from '../../src-core/project/expressions/functions';

const inMillimetres = (parameters = {}, overrides = {}) => new Evaluator(parameters, overrides, '3d', 1e-3);

describe('derivatives of expressions', () => {
  const inSpecies = (text) => inMillimetres({ k: 3 }).spatial(text, 'here', 'number', ['A', 'B']);
  const ofOne = [...FUNCTIONS].filter(([, { arity }]) => arity === 1).map(([name]) => name);

  it.each([
    ...ofOne.map((name) => `${name}(${name === 'acosh' ? '2 + ' : ''}A*B + x/100)`),
    ...['atan2', 'mod', 'hypot', 'min', 'max', 'pow'].map((name) => `${name}(A^2, B/7)`),
    '-k*A*B^2/(1 + A) + 2^A - B',
    'A > B ? A^3 : -A*B',
    '(A < 0.5) * B',
  ])('of %s agree with differences', (text) => {
    const { at, slope } = inSpecies(text);
    const inside = fc.integer({ min: 10, max: 90 });
    fc.assert(
      fc.property(inside, inside, (i, j) => {
        const [a, b] = [i / 100 + 0.00317, j / 100 + 0.00071];
        const change = (da, db) => (at(1, 2, 3, [a + da, b + db]) - at(1, 2, 3, [a - da, b - db])) / 2e-7;
        expect(slope('A')?.(1, 2, 3, [a, b]) ?? 0).toBeCloseTo(change(1e-7, 0), 5);
        expect(slope('B')?.(1, 2, 3, [a, b]) ?? 0).toBeCloseTo(change(0, 1e-7), 5);
      }),
      { seed: 11, numRuns: 20 },
    );
  });

  it('are absent for what a formula does not use, and 0 where there is none', () => {
    expect(inSpecies('k*A + sin(x)').slope('B')).toBeUndefined();
    expect(inSpecies('sqrt(A)').slope('A')(0, 0, 0, [0, 1])).toBe(0);
  });

  it.each([
    ['k*A - B/2 + sin(x)*A + 1', true],
    ['x > 0 ? A : -B', true],
    ['A*B', false],
    ['1/A', false],
    ['A > 0 ? A : 0', false],
    ['abs(A)', false],
  ])('tell whether %s is linear', (text, isLinear) => expect(inSpecies(text).isLinear).toBe(isLinear));

  it('find the parts that vary with the time alone', () => {
    const values = inMillimetres();
    const clock = values.startClock();
    const { at, signals } = values.spatial('x * (t < 2 s) + y * sin(3*t)', 'here');
    clock.time = 1;
    expect(signals.map((signal) => signal(5))).toEqual([0, Math.sin(15)]);
    expect(at(1, 1, 0)).toBe(1 + Math.sin(3));
  });
});

describe('expressions', () => {
  it.each([
    ['-2^2', -4],
    ['2^3^2', 512],
    ['2^-1', 0.5],
    ['1 + 2*3 - 4/8', 6.5],
    ['1 < 2 < 3 ? 5 : 6', 5],
    ['max(1, a, 2) + hypot(3, 4)', 12],
    ['eps0*mu0*c0^2', 1],
    ['cos(pi) + log(exp(2))', 1],
  ])('%s is %d', (text, value) => {
    expect(inMillimetres({ a: 'b + 1', b: 6 }).number(text, 'here')).toBeCloseTo(value, 9);
  });

  it.each([
    ['35 um', 'length', 0.035],
    ['2 in + 1', 'length', 51.8],
    ['2*gap', 'length', 0.07],
    ['-1.5 kV', 'voltage', -1500],
    ['1 kV/mm', 'electricField', 1e6],
    ['7 V/gap', 'electricField', 2e5],
    ['3 nC/cm^3', 'chargeDensity', 3e-3],
    ['2 pF * 5 V', 'charge', 1e-11],
    ['gap/(1 um)', 'number', 35],
  ])('%s as a %s is %d', (text, quantity, value) => {
    expect(inMillimetres({ gap: '35 um' }).number(text, 'here', quantity) / value).toBeCloseTo(1, 12);
  });

  it('reads coordinates in the length unit', () => {
    expect(inMillimetres().spatial('x < 500 um ? r : x/(1 cm)', 'here').at(0.3, 0.4, 0)).toBeCloseTo(0.5);
    expect(inMillimetres().spatial('x/(1 cm)', 'here').at(5, 0, 0)).toBeCloseTo(0.5);
  });

  it.each([
    ['1/0', /not finite/],
    ['sqrt(-1) > 0 ? 1 : 2', /not finite/],
    ['widht', /Did you mean "width"/],
    ['m', /not known/],
    ['x', /not known/],
    ['5 V', /wrong unit/],
    ['1 V + 1 mm', /different units/],
    ['sin(1, 2)', /takes 1/],
    ['1 +', /cannot use/],
    ['', /not a formula/],
    ['width = 3', /not a formula/],
    ['constructor("return 1")()', /cannot use/],
    ['width.constructor', /not a formula/],
    [`${'('.repeat(200)}1${')'.repeat(200)}`, /nests deeper/],
  ])('refuses %s', (text, cause) => {
    expect(() => inMillimetres({ width: 1 }).number(text, 'here', 'length')).toThrow(cause);
  });

  it('names a cycle, a shadowed name and an unknown override', () => {
    expect(() => inMillimetres({ a: 'b', b: 'a' })).toThrow(/a → b → a/);
    expect(() => inMillimetres({ pi: 3 })).toThrow(/shadow/);
    expect(() => inMillimetres({ r: 3 }).spatial('1 + r', 'here')).toThrow(/shadows the coordinate r/);
    expect(() => inMillimetres({ gap: 3 }, { gpa: 1 })).toThrow(/Did you mean "gap"/);
  });

  it('gives a finite number or a refusal for any text', () => {
    const token = fc.constantFrom(...'1 2.5 a mm V ( ) + - * / ^ , ? : < sin [ ] . ! % " ; in'.split(' '));
    const outcome = (tokens) => {
      try {
        return Number.isFinite(inMillimetres({ a: 2 }).number(tokens.join(' '), 'here', 'length'));
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(
      fc.property(fc.array(token, { maxLength: 7 }), (tokens) => void expect(outcome(tokens)).toBe(true)),
      { seed: 1, numRuns: 2000 },
    );
  });
});
