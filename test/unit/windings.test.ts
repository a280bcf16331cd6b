import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { alongLine, fieldOfWinding, potentialOfWinding } from '../../src-core/boundary/windings';
import { encloses, legsOf, onLeg } from '../../src-core/geometry/legs';
import { AXES, distance, dot, norm, scale, step, sub, ZERO } from '../../src-core/geometry/vec3';
import { curveOfFormula, curveOfTable } from '../../src-core/physics/magnetostatics/curve';
import { coil, fluxAt, integral, magnetic, MU0, steelAt } from '../support/magnets';
import { enclosedVolume, meshOf } from '../support/meshes';
import { body, relativeError, solve } from '../support/projects';

const SADDLE = [
  [2, 1, 0],
  [-2, 1, 0],
  [-2, 1, 2],
  [-2, -1, 2],
  [-2, -1, 0],
  [2, -1, 0],
  [2, -1, 2],
  [2, 1, 2],
];
const saddle = legsOf(
  { points: SADDLE, bendRadius: 0.5, section: { width: 0.4, height: 0.6 } },
  'test',
  [4, 4],
);

function legContains({ isArc, origin, axes, length, sides }, point) {
  const [x, t, y] = axes.map((axis) => dot(axis, sub(point, origin)));
  const along = isArc ? Math.atan2(-t, -x) + Math.PI : t;
  return along >= 0 && along <= length && encloses(sides, isArc ? Math.hypot(x, t) : x, y);
}

function curlOf(field, point, h = 1e-4) {
  const [x, y, z] = AXES.map((axis) =>
    scale(sub(field(saddle, step(point, h, axis)), field(saddle, step(point, -h, axis))), 0.5 / h),
  );
  return [y[2] - z[1], z[0] - x[2], x[1] - y[0]];
}

describe('a path whose bends use up its sides', () => {
  it.each([
    [3, 1, { radius: 0.01 }, Math.PI * 1e-4],
    [4, 1, { width: 0.01, height: 0.02 }, 2e-4],
    [6, 1 - 1e-4, { radius: 0.01 }, Math.PI * 1e-4],
  ])('is a ring (%i corners)', async (count, bendRadius, section, area) => {
    const points = range(count).map((k) =>
      scale(
        [Math.cos((2 * Math.PI * k) / count), Math.sin((2 * Math.PI * k) / count), 0],
        1 / Math.cos(Math.PI / count),
      ),
    );
    const ring = body('ring', { type: 'path', points, bendRadius, ...section });
    const project = magnetic('3d', [ring], [coil('ring', 1)], [fluxAt([ZERO])]);
    const { mesh, unitVolume } = meshOf(project);
    expect(relativeError(enclosedVolume(mesh, 0) * unitVolume, 2 * Math.PI * area)).toBeLessThan(0.02);
    expect(relativeError((await solve(project)).outputs.B.value, [0, 0, MU0 / 2])).toBeLessThan(1e-4);
  });
});

describe('a saddle coil', () => {
  it('has its current as the curl of its field, and that as the curl of its potential, inside it and outside', () => {
    const share = fc.double({ min: 0.05, max: 0.95, noNaN: true });
    const check = (index, along, across, isInside) => {
      const leg = saddle[index];
      const [[ax, ay], , [bx, by]] = leg.sides;
      const { point, tangent } = onLeg(
        leg,
        along * leg.length,
        ax + across * (bx - ax),
        ay + (isInside ? across : 1.1) * (by - ay),
      );
      expect(saddle.some((own) => legContains(own, point))).toBe(isInside);
      expect(
        distance(curlOf(fieldOfWinding, point), isInside ? scale(tangent, 1 / 0.24) : ZERO),
      ).toBeLessThan(2e-3);
      expect(distance(curlOf(potentialOfWinding, point), fieldOfWinding(saddle, point))).toBeLessThan(1e-4);
    };
    fc.assert(fc.property(fc.nat(saddle.length - 1), share, share, fc.boolean(), check), {
      seed: 7,
      numRuns: 40,
    });
  });

  it("obeys Ampère's law round a leg, and round none", () => {
    const round = (y) => {
      const corners = [
        [0.3, y - 0.7, -0.9],
        [0, y + 5, -0.9],
        [0, y + 0.7, 0.9],
        [-0.2, y - 0.7, 0.9],
      ];
      return sum(corners.map((corner, k) => alongLine(saddle, corner, corners[(k + 1) % 4])));
    };
    expect(round(1)).toBeCloseTo(-1, 6);
    expect(round(3)).toBeCloseTo(0, 6);
  });

  it('falls off as a dipole', () => {
    const [near, far] = [1e3, 1e4].map((reach) => norm(fieldOfWinding(saddle, [reach, reach, reach])));
    expect(near / far / 1000).toBeCloseTo(1, 2);
  });
});

describe('a B-H curve', () => {
  it('passes through any rising table, rises between its rows, and has an inverse', () => {
    const rise = fc.tuple(
      fc.double({ min: 0.1, max: 1e4, noNaN: true }),
      fc.double({ min: 1e-4, max: 0.5, noNaN: true }),
    );
    const check = (rises) => {
      const rows = rises.map((_, k) =>
        [0, 1].map((column) => sum(rises.slice(0, k + 1).map((own) => own[column]))),
      );
      const curve = curveOfTable(rows, 'bh');
      for (const [H, B] of rows) expect(curve.at(H)[0]).toBeCloseTo(B, 10);
      for (const H of range(50).map((k) => ((k + 0.5) * rows.at(-1)[0]) / 40)) {
        const [B, slope] = curve.at(H);
        expect(slope).toBeGreaterThan(0);
        expect(curve.inverse(B) / H).toBeCloseTo(1, 6);
      }
    };
    fc.assert(fc.property(fc.array(rise, { minLength: 1, maxLength: 12 }), check), { seed: 7, numRuns: 50 });
  });

  it('rises as in a vacuum beyond its table', () => {
    expect(
      curveOfTable(
        [
          [100, 1],
          [1000, 1.5],
        ],
        'bh',
      ).at(2000),
    ).toEqual([1.5 + 1000 * MU0, MU0]);
  });

  it('has the coenergy of its formula', () => {
    expect(curveOfFormula(steelAt, 'bh').coenergy(5000) / integral(steelAt, 0, 5000)).toBeCloseTo(1, 8);
  });
});
