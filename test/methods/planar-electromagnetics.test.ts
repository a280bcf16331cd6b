import { describe, expect, it } from 'vitest';
import { over, squareRoot, times } from '../../src-core/algebra/complex';
import { partialWaves } from '../support/partial-waves';
import { body, circle, PLANAR_FLOOR, rectangle, segment, solve } from '../support/projects';
import { expectHonestWaves, phasorError } from '../support/honesty';
import { absorption, asTyped, farAlong, on, scattering } from '../support/sound';

const [K, LIGHT, VACUUM] = [3, 299_792_458, 376.730313668];

function light(bodies, conditions, planeWave, outputs, { physics = {}, ...more } = {}) {
  return {
    format: 'outfield',
    version: 1,
    space: 'planar',
    bodies,
    physics: { type: 'electromagnetics', background: { planeWave }, conditions, ...physics },
    study: { type: 'frequency', frequencies: [(K * LIGHT) / (2 * Math.PI)] },
    outputs,
    ...more,
  };
}

const fieldAt = (name, field, points) => ({ name, type: 'probe', field, points });
const [ε, μ] = [
  [3, 0.6],
  [1.5, 0],
];
const inner = times(squareRoot(times(ε, μ)), K);
const material = { permittivity: 3, lossTangent: 0.2, permeability: 1.5 };

/** With the surfaces that E_z and H_z see. */
const KINDS = {
  metal: { conditions: [on('perfectConductor', 'a')], surfaces: ['soft', { ratio: [0, 0] }] },
  impedance: {
    conditions: [on('impedance', 'a', { re: VACUUM / 2, im: VACUUM })],
    surfaces: [{ ratio: over([0, -K], [0.5, -1]) }, { ratio: times([0, -K], [0.5, -1]) }],
  },
  dielectric: { material, surfaces: [μ, ε].map((own) => ({ a: over([1, 0], own), inner })) },
  'dielectric in cells': {
    material,
    method: { interior: 'fem' },
    surfaces: [μ, ε].map((own) => ({ a: over([1, 0], own), inner })),
  },
};

describe('planar electromagnetic waves', () => {
  it.each(Object.keys(KINDS))('scatter from a round rod in both polarisations at once: %s', (kind) => {
    const { conditions = [], surfaces, method } = KINDS[kind];
    const [electric, magnetic] = surfaces.map((surface) => partialWaves(2, K, 1, surface));
    const [r, angle, shares] = [1.4, 2, [0.8, 0.6]];
    const point = [r * Math.cos(angle), r * Math.sin(angle)];
    const [outward, around] = [
      [Math.cos(angle), Math.sin(angle)],
      [-Math.sin(angle), Math.cos(angle)],
    ];
    /** (∂y u, −∂x u) / ik, by differences. */
    const turned = ({ at }, factor) => {
      const slope = (dr, dθ) =>
        at(r + dr, angle + dθ).map((part, k) => (part - at(r - dr, angle - dθ)[k]) / (2 * (dr + r * dθ)));
      const [radial, angular] = [slope(1e-5, 0), slope(0, 1e-5)];
      return [0, 1].map((axis) =>
        asTyped(
          times(
            radial.map((part, k) => angular[k] * outward[axis] - part * around[axis]),
            [0, -factor / K],
          ),
        ),
      );
    };
    const mixed = (of) => shares[0] ** 2 * of(electric) + shares[1] ** 2 * of(magnetic);
    const exact = {
      scattering: mixed((own) => own.scattering),
      absorption: kind === 'metal' ? 0 : mixed((own) => own.absorption),
      echo: mixed((own) => 2 * Math.PI * Math.hypot(...own.far(Math.PI)) ** 2),
      far: [
        ...around.map((part) => times(magnetic.far(angle), shares[1] * part)),
        times(electric.far(angle), shares[0]),
      ].map(asTyped),
      E: [...turned(magnetic, -shares[1]), asTyped(times(electric.at(r, angle), shares[0]))],
      H: [...turned(electric, shares[0] / VACUUM), asTyped(times(magnetic.at(r, angle), shares[1] / VACUUM))],
    };
    const outputs = [
      scattering,
      absorption,
      { name: 'echo', type: 'radarCrossSection' },
      farAlong([outward]),
      fieldAt('E', 'electricField', [point]),
      fieldAt('H', 'magneticField', [point]),
    ];
    const wave = { direction: [1, 0], polarization: [0, shares[1], shares[0]] };
    return expectHonestWaves(
      light([body('a', circle(1), { material: KINDS[kind].material })], conditions, wave, outputs, {
        method,
      }),
      exact,
      1e-3,
    );
  });

  it.each(['bem', 'fem'])(
    'see the ground as the image of the bodies and of the wave: %s',
    async (interior) => {
      const bodiesFrom = (bottom) => [
        body('slab', rectangle([0, -0.5 * bottom], [1, 0.5]), { material }),
        body('fin', segment([-0.5, -bottom], [-0.5, 1])),
      ];
      const [conditions, outputs] = [
        [on('perfectConductor', 'fin')],
        [
          fieldAt('E', 'electricField', [
            [0.4, 0.2],
            [2, 1],
          ]),
        ],
      ];
      const whole = async (y, polarization) =>
        (
          await solve(
            light(bodiesFrom(1), conditions, { direction: [0.6, y], polarization }, outputs, {
              accuracy: 1e-4,
            }),
          )
        ).outputs.E.value.flat(2);
      const [direct, image] = [await whole(-0.8, [0.8, 0.6, 1]), await whole(0.8, [-0.8, 0.6, -1])];
      const E = direct.map(({ re, im }, k) => ({ re: re + image[k].re, im: im + image[k].im }));
      const wave = { direction: [0.6, -0.8], polarization: [0.8, 0.6, 1] };
      const { outputs: found } = await expectHonestWaves(
        light(bodiesFrom(0), conditions, wave, outputs, { physics: PLANAR_FLOOR, method: { interior } }),
        { E },
        3e-3,
      );
      expect(phasorError(found.E.value, direct)).toBeGreaterThan(0.1);
    },
  );
});
