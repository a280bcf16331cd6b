import { describe, expect, it } from 'vitest';
import { largest, range } from '../../src-core/algebra/collections';
import { expI, minus, modulus, over, plus, times } from '../../src-core/algebra/complex';
import { IN_FULL } from '../support/experiments';
import { fieldsAt, light, LIGHT_SPEED, metal, VACUUM_IMPEDANCE } from '../support/light';
import { mie } from '../support/mie';
import { partialWaves } from '../support/partial-waves';
import { body, circle, relativeError, solve, sphere, substance } from '../support/projects';
import { evenly, expectHonestPulse, inTime, ricker } from '../support/waves-in-time';

describe('electromagnetic waves in time', () => {
  const wave = (pulse, direction = [0, 0, 1], polarization = [1, 0, 0]) => ({
    background: { planeWave: { direction, polarization, amplitude: pulse.formula } },
  });

  it("gives an echo from a metal sphere whose Fourier transform is Mie's across the pulse's band", async () => {
    const [pulse, end, point] = [ricker(LIGHT_SPEED, 1.3, 7), 24 / LIGHT_SPEED, [0, 0, -3]];
    const project = light(
      1,
      [body('ball', sphere(1))],
      [metal('ball')],
      fieldsAt([point], { part: 'scattered' }).slice(0, 1),
      { ...wave(pulse), mesh: { size: 0.6 }, method: { tolerance: 1e-5 } },
    );
    const { outputs } = await solve(inTime(project, end, 96));
    // Where the pulse has over a tenth of its peak.
    const errors = range(14).map((n) => {
      const k = 0.26 + 0.2 * n;
      const echo = evenly(end, 96)
        .map((time, j) => times(expI([k * LIGHT_SPEED * time, 0]), outputs.E.value[j][0][0] / 4))
        .reduce(plus);
      const exact = minus(mie(k, { core: 1 }).at(point)[0][0], expI([-3 * k, 0]));
      return modulus(minus(over(echo, pulse.spectrum(k)), exact)) / modulus(exact);
    });
    expect(largest(errors)).toBeLessThan(0.03);
  });

  it.runIf(IN_FULL).each([
    [
      'an impedance',
      body('ball', sphere(1)),
      [{ type: 'impedance', on: 'ball', value: VACUUM_IMPEDANCE / 2 }],
      () => ({ core: 1, impedance: [0.5, 0] }),
    ],
    [
      'a conducting dielectric',
      substance('ball', sphere(1), { permittivity: 2, conductivity: 1 / VACUUM_IMPEDANCE }),
      [],
      (k) => ({ layers: [{ radius: 1, permittivity: [2, 1 / k] }] }),
    ],
  ])(
    'scatters from %s as the Mie series does',
    async (_, ball, conditions, layersAt) => {
      const [pulse, end, point] = [ricker(LIGHT_SPEED, 0.7, 12), 22 / LIGHT_SPEED, [0.5, 0.4, -1.5]];
      const exact = (field, unit) =>
        pulse.answers(
          evenly(end, 30),
          (k) =>
            mie(k, layersAt(k))
              .at(point)
              [field].map((part) => times(part, unit)),
          100,
        );
      await expectHonestPulse(
        inTime(light(1, [ball], conditions, fieldsAt([point]), wave(pulse)), end),
        { E: exact(0, 1), H: exact(1, 1 / VACUUM_IMPEDANCE) },
        0.02,
      );
    },
    900_000,
  );

  it('scatters both polarisations from a metal cylinder', async () => {
    const [pulse, end] = [ricker(LIGHT_SPEED, 2, 5), 10 / LIGHT_SPEED];
    const project = inTime(
      {
        ...light(
          1,
          [body('rod', circle(1))],
          [metal('rod')],
          fieldsAt([[-2, 0]]),
          wave(pulse, [1, 0], [0, 0.6, 0.8]),
        ),
        space: 'planar',
      },
      end,
    );
    const { outputs } = await solve({ ...project, accuracy: 3e-3 });
    const exact = (surface, factor) =>
      pulse.answers(evenly(end, 30), (k) => [times(partialWaves(2, k, 1, surface).at(2, Math.PI), factor)]);
    expect(
      relativeError(
        outputs.E.value.map(([field]) => field[2]),
        exact('soft', 0.8),
      ),
    ).toBeLessThan(3e-3);
    expect(
      relativeError(
        outputs.H.value.map(([field]) => field[2]),
        exact({ ratio: [0, 0] }, 0.6 / VACUUM_IMPEDANCE),
      ),
    ).toBeLessThan(3e-3);
  });
});
