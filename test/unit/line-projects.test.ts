import { describe, expect, it } from 'vitest';
import {
  checkProject,
  decodeSolution,
  encodeSolution,
  previewProject,
  runStudy,
  SolutionView,
} from '../../src-core';
import { layer, line, peak, probe } from '../support/line-models';
import { body, circle, held, planar } from '../support/projects';

const on = (type, where, more = {}) => ({ type, on: where, ...more });
const ENDS = [on('value', 'a.left', { value: 0 }), on('value', 'b.right', { value: 1 })];
const TWO = [layer('a', 0, 1, {}), layer('b', 1, 3, { diffusion: 4 })];

const rod = ({ bodies = TWO, conditions = ENDS, outputs = [], ...more } = {}) =>
  line('transport', bodies, conditions, outputs, more);
const rodOf = (material, more = {}) =>
  rod({ bodies: [layer('a', 0, 1, material), layer('b', 1, 3, material)], ...more });
const beam = (conditions, { material = { bendingStiffness: 1 }, outputs = [], ...more } = {}) =>
  line('beam', [layer('beam', 0, 4, material)], conditions, outputs, more);
const wall = (conditions, more?) =>
  line('heat', [layer('wall', 0, 1, { thermalConductivity: 1 })], conditions, [], more);
const CLAMP = on('clamped', 'beam.left');
const disc = (more) => ({ ...planar([body('a', circle(1), { material: {} })], [], []), ...more });

describe('a project on a line', () => {
  it.each([
    [
      rod({ bodies: [layer('a', 0, 1, {}), layer('b', 1.5, 3, {})] }),
      /bodies\[1\].shape: there is a gap of 0.5 m after x = 1/,
    ],
    [rod({ bodies: [layer('a', 1, 2, {}), layer('b', 0, 3, {})] }), /nothing is left of "a"/],
    [
      rod({ bodies: [layer('a', 0, 4, {}), layer('b', -1, 3, {})] }),
      /"a" has no face "left", since a later body/,
    ],
    [rod({ bodies: [layer('a', 1, 1, {})] }), /min: must be less than "max"/],
    [rod({ bodies: [layer('a', 0, 1), TWO[1]] }), /"a" needs a material/],
    [rod({ bodies: [body('a', circle(1))] }), /"circle" is no shape of a line/],
    [rod({ bodies: [{ ...TWO[0], transform: { rotate: { degrees: 90 } } }] }), /nothing turns on a line/],
    [
      rod({ bodies: [{ ...TWO[0], method: { interior: 'tau' } }, TWO[1]] }),
      /bodies\[0\].method: is not available/,
    ],
    [rod({ radial: 'spherical' }), /the centre has no area/],
    [rod({ radial: 'cylindrical', bodies: [layer('a', -1, 1, {})] }), /must not be negative/],
    [rod({ conditions: [on('flux', 'a', { value: 1 })] }), /nothing sets the level of u/],
    [
      rod({ conditions: [...ENDS, on('flux', 'a.left', { value: 1 })] }),
      /conflicts with physics.conditions\[0\] at x = 0/,
    ],
    [rod({ conditions: [ENDS[0], on('jump', 'b.right', { value: 1 })] }), /lies between two bodies/],
    [
      rod({ conditions: [on('value', 'a', { value: 0, derivative: 1 })] }),
      /derivative: must be a whole number from 0 to 0/,
    ],
    [rod({ study: { type: 'transient', end: 1 } }), /a line has only a static study/],
    [rod({ physics: { species: [{ name: 'A' }] } }), /physics.species: is not available/],
    [rod({ physics: { firstGuess: 1 } }), /firstGuess: has nothing to act on/],
    [rod({ physics: { type: 'magnetostatics', conditions: [] } }), /a line carries .*but not magnetostatics/],
    [rod({ artificialBoundary: { shape: TWO[0].shape } }), /artificialBoundary: is not available/],
    [rod({ mesh: { size: 1e-9 } }), /mesh.size: .*more than the limit/],
    [rod({ outputs: [probe('u', 'u', [3.1])] }), /outside the line, which runs from 0 to 3/],
    [rod({ outputs: [probe('g', 'gradient', [1])] }), /choose a "side" from "a", "b"/],
    [rod({ outputs: [{ ...probe('u', 'u', []), points: [[1, 0]] }] }), /needs 1 number, but has 2/],
    [rod({ outputs: [probe('u', 'moment', [1])] }), /field of another physics/],
    [rod({ outputs: [{ name: 'v', type: 'valueAtInfinity' }] }), /is not available on a line/],
    [rod({ method: { interior: 'fem' } }), /"fem" is not available on a line/],
    [rod({ method: { interior: 'integrated-hermite' } }), /fourth order/],
    [rod({ method: { interior: 'chebyshev', solver: 'direct' } }), /needs a matrix/],
    [rod({ method: { interior: 'ultraspherical', solver: 'cg' } }), /needs the interior "chebyshev"/],
    [rod({ method: { interior: 'chebyshev', order: 8 } }), /method.order: has nothing to act on/],
    [rod({ method: { exterior: 'dtn' } }), /method.exterior: "dtn" is not available/],
    [rodOf({ velocity: [1] }, { method: { solver: 'cg' } }), /needs a symmetric problem/],
    [rodOf({ reaction: -50 }, { method: { solver: 'cg' } }), /needs a definite problem/],
    [rodOf({ diffusion: '2 - x' }), /diffusion: must be positive, but is .* at x = /],
    [rodOf({ source: 'y' }), /"y" is not known here/],
    [rodOf({ terms: [{ coefficient: 1, derivative: 3 }] }), /higher even number, but is 3/],
    [rodOf({ terms: [{ coefficient: '1 + x', derivative: 4 }] }), /needs one constant coefficient/],
    [wall([on('flux', 'wall', { value: 5 })]), /nothing sets the level of the temperature/],
    [
      wall([], { physics: { background: { thermalConductivity: 1, temperature: 300 } } }),
      /no steady heat reaches infinity/,
    ],
    [
      line('electrostatics', TWO, [held('a', 1), held('b.left', 0)], []),
      /touches physics.conditions\[0\] at x = 1/,
    ],
    [beam([]), /free to move up and down, and to turn/],
    [beam([on('sliding', 'beam')]), /free to move up and down:/],
    [beam([on('pinned', 'beam', { at: 1.5 })]), /free to turn about x = 1.5/],
    [beam([on('clamped', 'beam'), on('free', ['beam.left', 'beam.right'])]), /free to move/],
    [beam([CLAMP, on('spring', 'beam.left', { stiffness: 1 })]), /conflicts/],
    [beam([CLAMP, on('force', 'beam', { value: 1 })]), /a force acts at a point/],
    [beam([CLAMP, on('force', 'beam', { at: 5, value: 1 })]), /at: 5 is not within "beam"/],
    [beam([CLAMP, on('force', 'beam.right', { value: '1 Pa' })]), /should be in N/],
    [beam([CLAMP], { material: { youngsModulus: 1 } }), /a beam needs a "youngsModulus" with a "section"/],
    [beam([CLAMP], { outputs: [peak('s', 'bendingStress')] }), /the stress needs a "section"/],
    [
      beam([CLAMP], { outputs: [{ name: 'R', type: 'reaction', on: 'beam.right' }] }),
      /no support holds the deflection/,
    ],
    [
      beam([CLAMP, on('pinned', 'beam', { at: 2 })], { outputs: [probe('V', 'shear', [2])] }),
      /from "left", "right"/,
    ],
    [beam([CLAMP], { radial: 'spherical' }), /a beam is straight/],
    [disc({ physics: { type: 'beam' } }), /a beam needs "space": "line"/],
    [disc({ radial: 'spherical' }), /radial: needs "space": "line"/],
    [disc({ bodies: TWO }), /an interval needs "space": "line"/],
    [disc({ method: { interior: 'ultraspherical' } }), /only for the line space/],
    [
      disc({ physics: { type: 'transport', conditions: [on('value', 'a', { value: 0, derivative: 1 })] } }),
      /derivative: needs/,
    ],
  ])('refuses input %#, also when it is only checked', async (project, message) => {
    await expect(runStudy(project)).rejects.toThrow(message);
    await expect(checkProject(project)).rejects.toThrow(message);
  });

  it('takes ends that differ by rounding as one', async () => {
    const bodies = [layer('a', 0, '0.1 + 0.2', {}), layer('b', 0.3, 1, {})];
    const { results } = await runStudy(rod({ bodies, outputs: [probe('g', 'gradient', [0.3])] }));
    expect(results.outputs.g.value[0][0]).toBeCloseTo(1, 13);
  });

  it('warns of a probe on a jump that is only typed', async () => {
    const { results } = await runStudy(
      rodOf({ diffusion: 'x < 0.4 ? 1 : 2' }, { outputs: [probe('g', 'gradient', [0.4])] }),
    );
    expect(results.warnings).toEqual([expect.stringContaining('The field jumps at (0.4)')]);
  });

  it.each([
    ['diffusion', rod(), -2 / 3],
    ['a flow', rodOf({ velocity: [2] }), -2 / Math.expm1(6)],
    [
      'a flow that diffusion balances',
      rodOf({ velocity: [2] }, { conditions: [ENDS[1], on('value', 'a.left', { value: 'exp(-6)' })] }),
      0,
    ],
  ])('plots the flux of %s', async (_, project, exact) => {
    const { fields } = new SolutionView((await runStudy(project)).solution).curves();
    const { values } = fields.find(({ name }) => name === 'flux')!;
    expect(Math.max(...values.map((value) => Math.abs(value - exact)))).toBeLessThanOrEqual(
      1e-9 * Math.abs(exact),
    );
  });

  it('is drawn, and keeps the jumps and the peaks of its curves through storing', async () => {
    const project = rod({ bodies: [TWO[0], layer('b', 1, 3, { diffusion: 4, source: 4 })] });
    expect((await previewProject(project)).bodies[1]).toMatchObject({
      faces: ['left', 'right'],
      lines: Float64Array.of(1, 0, 0, 3, 0, 0),
    });
    const view = new SolutionView(decodeSolution(encodeSolution((await runStudy(project)).solution)));
    const { x, body: owners, fields } = view.curves();
    // u = 2x up to 1, and then 2 + s/2 − s²/2 with s = x − 1.
    const [u, gradient] = fields.map(({ values }) => [...values]);
    const joint = x.indexOf(1);
    expect([x[joint + 1], owners[joint], owners[joint + 1]]).toEqual([1, 0, 1]);
    expect(gradient.slice(joint, joint + 2)).toEqual([expect.closeTo(2, 12), expect.closeTo(0.5, 12)]);
    expect(Math.max(...u)).toBeCloseTo(2.125, 13);
    expect([...x]).toEqual([...x].toSorted((a, b) => a - b));
    const read = view.fieldsAt([0.25, 4].map((own) => [own, 0, 0]));
    expect([...read[0].values]).toEqual([expect.closeTo(0.5, 13), NaN]);
  });
});
