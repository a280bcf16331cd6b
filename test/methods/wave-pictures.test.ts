import { describe, expect, it } from 'vitest';
import { compareMethods, decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { lazy } from '../../src-core/algebra/collections';
import { expI, minus, modulus } from '../../src-core/algebra/complex';
import { unpackPoints } from '../../src-core/geometry/vec3';
import { shownField } from '../../src-core/project/wave-look';
import { partialWaves } from '../support/partial-waves';
import { body, circle, relativeError } from '../support/projects';
import { phasorError } from '../support/honesty';
import { asTyped, DENSITY, on, scattering, sound, SPEED, waveAlong } from '../support/sound';

const HARD = { ratio: [0, 0] };
const stored = async (project) => decodeSolution(encodeSolution((await runStudy(project)).solution));
const named = ({ fields }, name) => fields.find((field) => field.name === name);

/** The pressure at the corners of a grid's cells, against the exact one. */
function errorOn(grid, exactAt) {
  const [{ values, imaginary }, points, used] = [
    named(grid, 'pressure'),
    unpackPoints(grid.points),
    [...new Set(grid.cells)],
  ];
  expect(used.length).toBeGreaterThan(20);
  return phasorError(
    used.map((k) => ({ re: values[k], im: imaginary[k] })),
    used.map((k) => asTyped(exactAt(points[k]))),
  );
}

describe('pictures of a fluid disc', () => {
  const disc = body('a', circle(1), { material: { density: 2 * DENSITY, soundSpeed: SPEED / 1.5 } });
  const project = sound('planar', [1, 2], [disc], [], waveAlong([1, 0]), [scattering], {
    mesh: { size: 0.25 },
    method: { interior: 'fem', order: 3 },
  });
  const solution = lazy(() => stored(project));
  const exact = partialWaves(2, 2, 1, { a: [0.5, 0], inner: [3, 0] });
  const total = ([x, y]) => exact.at(Math.hypot(x, y), Math.atan2(y, x));
  const viewOf = async (part) => new SolutionView(await solution(), { frequency: 100, part });

  it('show the nearest stored frequency on slices, surfaces and cells', async () => {
    const view = await viewOf('total');
    expect(view.frequency).toBeCloseTo(SPEED / Math.PI);
    const slice = view.slice({ axis: 2, position: 0, resolution: 12, withField: false });
    // A slice's points on the rim are read up to a 32nd of a square from where they are drawn.
    expect(errorOn(slice, total)).toBeLessThan(0.02);
    expect(errorOn(view.surface(), total)).toBeLessThan(2e-3);
    expect(errorOn(view.volume(1), total)).toBeLessThan(2e-3);
  });

  it('give the scattered part, its level, and its value at a phase', async () => {
    const fields = (await viewOf('scattered')).fieldsAt([[2, 1, 0]]);
    const wanted = minus(total([2, 1]), expI([4, 0]));
    const shown = (look) => shownField(named({ fields }, 'pressure'), look).values[0];
    // The solver's phasor p stands for Re p exp(−iωt).
    const found = [shown({}), shown({ phase: 90 }), shown({ show: 'amplitude' })];
    expect(relativeError(found, [...wanted, modulus(wanted)])).toBeLessThan(2e-3);
    expect(named({ fields }, 'soundLevel').values[0]).toBeCloseTo(
      20 * Math.log10(modulus(wanted) / Math.SQRT2 / 20e-6),
      1,
    );
  });

  it('give the far field round the plane, and refuse field lines', async () => {
    const view = await viewOf('total');
    const { degrees, sizes, unit } = view.farCut('xz');
    expect(unit).toBe('Pa·√m');
    expect(
      relativeError(
        [...sizes],
        [...degrees].map((angle) => modulus(exact.far((angle * Math.PI) / 180))),
      ),
    ).toBeLessThan(2e-3);
    expect(() => view.fieldLines(10)).toThrow(/no field lines/);
  });

  it('compare methods by their phasors, at the first frequency', async () => {
    const comparison = { levels: 2, methods: [{ interior: 'fem', order: 1 }, { interior: 'bem' }] };
    const { methods, warnings } = await compareMethods({ ...project, mesh: { size: 0.4 }, comparison });
    expect(Math.abs(methods[0].rate - 2)).toBeLessThan(0.4);
    expect(warnings).toEqual([expect.stringMatching(/only at the first frequency, 54.11/)]);
  });
});

it('turns the far field of an axisymmetric ball into a lobe about its axis', async () => {
  const project = sound(
    'axisymmetric',
    2,
    [body('a', circle(1, [0, 0.7]))],
    [on('hard', 'a')],
    waveAlong([0, 1]),
    [],
    { mesh: { size: 0.2 } },
  );
  const [{ directions, sizes }, exact] = [
    new SolutionView(await stored(project)).farLobe(),
    partialWaves(3, 2, 1, HARD),
  ];
  const wanted = unpackPoints(directions).map(([, along]) => modulus(exact.far(Math.acos(along))));
  expect(relativeError([...sizes], wanted)).toBeLessThan(2e-3);
});
