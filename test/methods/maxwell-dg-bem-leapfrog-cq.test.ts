/** Kovács and Lubich (2017): discontinuous elements and leapfrog, coupled to the Calderón operator. */
import { describe, expect, it } from 'vitest';
import { largest } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { addScaled, inner } from '../../src-core/algebra/vectors';
import { cross, dot, midpoint, sub, unit } from '../../src-core/geometry/vec3';
import { native } from '../../src-core/native/addon';
import { SPEED_OF_LIGHT } from '../../src-core/project/constants';
import { edgeFunctions } from '../../src-core/spaces/nedelec';
import { SteppedCalderon } from '../../src-core/time/convolution/calderon';
import { IN_FULL, show } from '../support/experiments';
import {
  blocksMesh,
  cubeMesh,
  ENERGIES,
  exactPulse,
  fieldsAt,
  leavingPulse,
  PulseOnMesh,
  STARTING_ENERGY,
} from '../support/leapfrog';
import { box, relativeError, solve } from '../support/projects';

const LONG = 900_000;

/** A₀ and K₀, which are A and K at s = 3/2τ. */
function firstWeights({ boundary }, step, resources) {
  const request = {
    scheme: 'bdf2',
    step,
    steps: 4,
    tolerance: 1e-3,
    longestDelay: boundary.diameter,
  } as const;
  const { single, curl } = new SteppedCalderon({ ...request, ...boundary.spaces() }, resources).leading();
  return [single, curl].map((matrix) => resources.own(matrix));
}

describe('the boundary operator', () => {
  function errorsOnSphere(cells) {
    const { points, facets, ...cube } = cubeMesh(cells);
    const ball = {
      ...cube,
      facets,
      points: [...points.map((point) => unit(point)), [0, 0, 0] as const],
      cells: facets.map(({ corners }) => ({ corners: [...corners, points.length], tag: 0 })),
    };
    const pulse = new PulseOnMesh(ball, 1, 0);
    /** Its unknowns are its fluxes across the edges. */
    const currentOf = (field) => {
      const density = new Float64Array(pulse.boundary.size);
      for (const { map, outward, currents } of pulse.boundary.panels)
        edgeFunctions(3, 1).forEach(({ support }, k) => {
          const [from, to] = support.map((corner) => map.corners[corner]);
          const ν = unit(midpoint(from, to));
          density[currents[k].dof] = currents[k].sign * outward * dot(cross(field(ν), ν), sub(to, from));
        });
      return density;
    };
    const [X, U] = [(ν) => cross([0, 0, 1], ν), (ν) => cross(ν, cross([0, 0, 1], ν))].map(currentOf);
    return withResources((resources) => {
      const [A, K] = firstWeights(pulse, 1.5, resources);
      const forms = [
        [A, X, X, 0.270671],
        [A, U, U, 0.890991],
        [K, U, X, 0.093994],
        [K, X, U, 0.093994],
      ];
      return forms.map(([matrix, v, u, exact]) =>
        Math.abs(inner(v, matrix.apply(u)) / ((8 * Math.PI) / 3) / exact - 1),
      );
    });
  }

  it('tends to the symbols of the unit sphere at s = 1', () => {
    const [coarse, fine] = [3, 6].map(errorsOnSphere);
    show(coarse, fine);
    fine.forEach((error, k) => expect(error).toBeLessThan(coarse[k] / 3));
  });

  it.runIf(IN_FULL)(
    'meets them within 3% on 1200 triangles',
    () => {
      const errors = errorsOnSphere(10);
      show(errors);
      expect(largest(errors)).toBeLessThan(0.03);
    },
    LONG,
  );

  it('has a positive first weight on an L, which the printed sign has not', () => {
    const ell = blocksMesh(1, [
      { from: [0, 0, 0], cells: [3, 1, 1] },
      { from: [0, 1, 0], cells: [1, 2, 1] },
    ]);
    withResources((resources) => {
      const [A, K] = firstWeights(new PulseOnMesh(ell), 0.25, resources);
      const isPositive = (sign) => {
        const [B, size] = [resources.own(new (native().DenseMatrix)(2 * A.rows, 2 * A.rows)), A.rows];
        for (const [block, i, j, factor] of [
          [A, 0, 0, sign],
          [K, 0, 1, 1],
          [K, 1, 0, -1],
          [A, 1, 1, 1],
        ])
          B.addAt(block, i * size, j * size, factor);
        B.addAt(resources.own(B.transposed()), 0, 0, 1);
        const factors = native().denseCholesky(B);
        factors?.dispose();
        return !!factors;
      };
      expect([1, -1].map(isPositive)).toEqual([true, false]);
    });
  });
});

/** The longest stable steps that fill a unit of time, of which the boundary takes three while light crosses a cell. */
function steppingOf(pulse, edge) {
  const outer = Math.round(3 / edge);
  const stride = Math.ceil(pulse.stepsPerUnit / outer);
  return { perUnit: stride * outer, stride };
}

describe('a pulse that leaves a cube', () => {
  it('has the exact field of the closed form', () => {
    const found = [
      [0.5, 0.25],
      [0.5, 1],
      [2, 2],
    ].map(([x, time]) => exactPulse([x, 0, 0], time));
    const exact = [
      [0.334793, 0.13058],
      [0.316406, 0.375732],
      [-0.25, -0.244792],
    ];
    expect(
      relativeError(
        found.map(({ electric, magnetic }) => [electric[1], magnetic[2]]),
        exact,
      ),
    ).toBeLessThan(3e-6);
  });

  function leaving(cells, upwinding) {
    const pulse = new PulseOnMesh(cubeMesh(cells), 1, 0);
    const [{ perUnit, stride }, found] = [steppingOf(pulse, 2 / cells), { cells, error: 0, left: 0 }];
    const visit = (state, n) => {
      if (n === perUnit) found.error = pulse.errorOf(state, 1, ['electric', 'magnetic']);
      if (n === 3 * perUnit) found.left = pulse.interior.energyOf(state) / STARTING_ENERGY;
    };
    pulse.run(1 / perUnit, 3 * perUnit, visit, { stride, upwinding });
    show(upwinding, found);
    return found;
  }
  const orderOf = (coarse, fine) => Math.log(coarse.error / fine.error) / Math.log(fine.cells / coarse.cells);

  it.runIf(IN_FULL)(
    'converges with central fluxes',
    () => {
      const [first, second, third] = [4, 8, 12].map((cells) => leaving(cells, 0));
      // The errors are 0.65, 0.40 and 0.15. Four cells hardly hold the pulse, so the first halving alone shows only 0.71.
      expect(second.error).toBeLessThan(first.error);
      expect(orderOf(first, third)).toBeGreaterThan(0.8);
      expect(orderOf(second, third)).toBeGreaterThan(0.8);
      expect(third.left).toBeLessThan(0.03);
    },
    LONG,
  );

  it.runIf(IN_FULL)(
    'converges faster with upwinding, and leaves nothing behind',
    () => {
      const [first, second] = [4, 8].map((cells) => leaving(cells, 0.3));
      expect(orderOf(first, second)).toBeGreaterThan(1.3);
      expect(second.left).toBeLessThan(1e-3);
    },
    LONG,
  );

  it('is only rescaled by ε = 2 and μ = 3', async () => {
    const outputsIn = async (permittivity, permeability) => {
      const project = leavingPulse(box([-1, -1, -1], [1, 1, 1]), {
        study: {
          type: 'transient',
          end: (2 * Math.sqrt(permittivity * permeability)) / SPEED_OF_LIGHT,
          count: 4,
        },
        mesh: { size: 1 },
        method: { order: 1, upwinding: 0 },
        outputs: [
          ...fieldsAt([
            [0.5, 0.1, 0.2],
            [2, 0, 0],
          ]),
          ...ENERGIES,
        ],
      });
      return (
        await solve({
          ...project,
          physics: { ...project.physics, background: { permittivity, permeability } },
        })
      ).outputs;
    };
    const [plain, slow] = [await outputsIn(1, 1), await outputsIn(2, 3)];
    for (const [name, factor] of Object.entries({ E: 1, H: Math.sqrt(2 / 3), W: 2, out: 2 }))
      expect(
        relativeError(
          slow[name].value,
          [plain[name].value].flat(3).map((value) => factor * value),
        ),
        name,
      ).toBeLessThan(1e-6);
  });

  it.runIf(IN_FULL).each([0, 0.3])(
    'enters a second piece across a gap, with an upwinding of %d',
    (upwinding) => {
      const errors = [0.5, 0.25].map((edge) => {
        const mesh = blocksMesh(edge, [
          { from: [-1, -1, -1], cells: [2 / edge, 2 / edge, 2 / edge] },
          { from: [1.5, -0.5, -0.5], cells: [1 / edge, 1 / edge, 1 / edge] },
        ]);
        const pulse = new PulseOnMesh(mesh, 1, 0);
        const { perUnit, stride } = steppingOf(pulse, edge);
        let last;
        pulse.run(1 / perUnit, 2 * perUnit, (state) => (last = state), { stride, upwinding });
        return pulse.errorOf(last, 2, ['electric'], 1);
      });
      show(upwinding, errors);
      expect(errors[1]).toBeLessThan(errors[0]);
      expect(errors[1]).toBeLessThan(0.4);
    },
    LONG,
  );
});

describe('the steps', () => {
  /** The most and the last energy over the first, at the limit. */
  function growthOf(cells, steps, settings) {
    const [pulse, energies] = [new PulseOnMesh(cubeMesh(cells)), [] as number[]];
    const step = pulse.interior.longestStep(settings.upwinding ?? 0);
    pulse.run(step, steps, (state) => energies.push(pulse.interior.energyOf(state)), settings);
    const growth = { most: largest(energies) / energies[0], last: energies.at(-1)! / energies[0] };
    show(cells, settings, growth);
    return growth;
  }

  it.runIf(IN_FULL)(
    'keep the energy for 2000 steps at the limit',
    () => {
      expect(growthOf(4, 2000, { stabilisation: 1 }).most).toBeLessThan(1.1);
    },
    LONG,
  );

  it.runIf(IN_FULL)(
    'grow without the stabilisation',
    () => {
      expect(growthOf(4, 300, { stabilisation: 0 }).most).toBeGreaterThan(1e3);
    },
    LONG,
  );

  it.each([0, 0.3, 1])(
    'stay stable with a longer step on the boundary, and an upwinding of %d',
    (upwinding) => {
      const { most, last } = growthOf(2, 1000, { stride: 3, upwinding });
      expect(most).toBeLessThan(1.1);
      expect(last).toBeLessThan(0.5);
    },
  );

  /** On so few cells the initial field jumps on the boundary, where a stride of 3 shows only order 1.56. A current does not. */
  function orderInTime(stride) {
    const pulse = new PulseOnMesh(cubeMesh(2));
    const [first, second, third] = (stride > 1 ? [2, 4, 8] : [1, 2, 4]).map((times) => {
      let last;
      pulse.run(1 / (times * pulse.stepsPerUnit), times * pulse.stepsPerUnit, (state) => (last = state), {
        stride,
        tolerance: 1e-4,
        isDriven: stride > 1,
      });
      return last;
    });
    const gapOf = (a, b) =>
      pulse.interior.energyOf({
        electric: addScaled(a.electric.slice(), -1, b.electric),
        magnetic: addScaled(a.magnetic.slice(), -1, b.magnetic),
      });
    const order = Math.log2(gapOf(first, second) / gapOf(second, third)) / 2;
    show(stride, order);
    return order;
  }

  it.runIf(IN_FULL).each([1, 3])(
    'have order 2, with a stride of %d',
    (stride) => {
      expect(Math.abs(orderInTime(stride) - 2)).toBeLessThan(0.3);
    },
    LONG,
  );
});
