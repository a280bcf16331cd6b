import { describe, expect, it } from 'vitest';
import { decodeSolution, encodeSolution, runStudy } from '../../src-core';
import {
  body,
  circle,
  embedded,
  held,
  planar,
  PLANAR_FLOOR,
  rectangle,
  segment,
  solve,
  within,
} from '../support/projects';
import { phasorError } from '../support/honesty';
import { DENSITY, farAlong, on, pressureAt, scattering, sound, SPEED, waveAlong } from '../support/sound';

const post = (
  more = {},
  conditions = [on('hard', 'a')],
  background = waveAlong([1, 0]),
  outputs = [scattering],
) => sound('planar', 2, [body('a', circle(1))], conditions, background, outputs, more);
const over = (range) => ({ study: { type: 'frequency', range } });
const source = (at) => ({ pointSources: [{ at, volumeVelocity: 1 }] });
const filled = (material) => ({ bodies: [body('a', circle(1), { material })] });

describe('a frequency study', () => {
  it('reports its outputs as they come, and stores some of its fields', async () => {
    const seen = [];
    const { results, solution } = await runStudy(
      post(over({ from: 10, to: '0.1 kHz', count: 31, spacing: 'logarithmic' })),
      {
        onProgress: ({ outputs }) => outputs && seen.push(outputs.scattering.value),
      },
    );
    const { value, axes } = results.outputs.scattering;
    expect(axes[0].values[15]).toBeCloseTo(Math.sqrt(1000), 10);
    expect(seen).toEqual(value.slice(1).map((_, k) => value.slice(0, k + 1)));
    const kept = decodeSolution(encodeSolution(solution)).frames.map(({ frequency }) => frequency);
    expect([kept.length, kept[0], kept.at(-1)]).toEqual([25, 10, 100]);
  });

  it('gives formulas the frequency, through parameters too', async () => {
    const lined = (value, k, more?) =>
      sound(
        'planar',
        k,
        [body('a', circle(1))],
        [on('impedance', 'a', value)],
        waveAlong([1, 0]),
        [scattering],
        more,
      );
    const swept = await solve(lined('Z', [1, 2], { parameters: { Z: '5 * frequency' } }));
    const single = await solve(lined((5 * SPEED) / Math.PI, 2));
    expect(phasorError(swept.outputs.scattering.value[1], single.outputs.scattering.value)).toBeLessThan(
      1e-9,
    );
  });

  it('refines a coarse import for an accuracy, and else warns of it', async () => {
    const corners = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n';
    const shape = embedded('tip.obj', `${corners}f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n`, { unit: 'm' });
    const project = (more) =>
      sound('3d', [0.1, 5], [body('a', shape)], [on('soft', 'a')], waveAlong([0, 0, 1]), [scattering], more);
    expect((await solve(project({ mesh: {} }))).warnings).toEqual([
      expect.stringMatching(/^At 270.* Hz: The mesh is too coarse for the waves/),
    ]);
    expect((await solve(project({ accuracy: 0.1 }))).warnings).toEqual([]);
  });

  it.each([
    [post({ study: undefined }), /needs a study of the type "frequency"/],
    [planar([body('a', circle(1))], [held('a')], [], { study: post().study }), /has only a static study/],
    [post({ study: { type: 'frequency', frequencies: [0] } }), /frequencies\[0\].*must be positive/],
    [post({ study: { type: 'frequency', frequencies: ['2 * frequency'] } }), /must not depend/],
    [post(over({ from: 2, to: 1, count: 3 })), /must be above/],
    [post(over({ from: 100, to: 1e12, count: 2 })), /memory|elements/],
    [post({ parameters: { frequency: 3 } }), /shadow/],
    [post({}, undefined, {}), /nothing excites/],
    [post({}, [on('velocity', 'a', 1)]), /only source/],
    [post({}, [on('hard', 'a'), on('soft', 'a')]), /already has the condition/],
    [post({}, [on('impedance', 'a', -3)]), /negative real part/],
    [post({}, undefined, source([0.2, 0]), []), /inside an obstacle/],
    [post({}, undefined, source([1, 0]), []), /is on a surface/],
    [post(within(circle(3)), undefined, source([2, 0]), []), /has cells/],
    [post({}, undefined, source([2, 0]), [pressureAt([[2, 0]])]), /on a point source/],
    [post({}, undefined, undefined, [pressureAt([[0, 0]])]), /not solved/],
    [
      post({ bodies: [body('a', segment([0, -1], [0, 1]))] }, undefined, undefined, [pressureAt([[0, 0]])]),
      /is on a sheet/,
    ],
    [post(filled({ density: 2 }), []), /has no "soundSpeed"/],
    [post(filled({ density: DENSITY, soundSpeed: { re: 300, im: -20 } }), []), /exp\(\+jωt\)/],
    [
      post({ ...filled({ density: '2 + x', soundSpeed: 300 }), method: { interior: 'bem' } }, []),
      /needs constant/,
    ],
    [post({ method: { gluing: 'dual-mortar' } }), /not available for waves/],
    [post({ space: 'axisymmetric' }), /must be along z/],
    [
      post({ bodies: [body('a', rectangle([0, 0], [1, 1]))], physics: PLANAR_FLOOR }, undefined, undefined, [
        farAlong([[0, -1]]),
      ]),
      /below the ground/,
    ],
  ])('refuses what it cannot solve: %#', (project, cause) => expect(solve(project)).rejects.toThrow(cause));
});
