/** The meshes that the methods make of a model. */
import { describe, expect, it } from 'vitest';
import { groupBy, sum } from '../../src-core/algebra/collections';
import { ENCLOSED } from '../../src-core/mesh/mesh';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { expectNear, setUp } from '../support/experiments';
import { twoBodies } from '../support/manufactured';
import { circle } from '../support/projects';

function layoutOf(more) {
  const { discretisation, size } = setUp(twoBodies({ mesh: { size: 1.5 }, ...more }));
  const { mesh } = discretisation.layout;
  const areaOf = ({ corners }) =>
    size ** 2 *
    sum(
      simplexRule(3, 4).map(
        ({ at, weight }) => weight * Math.abs(new SimplexMap(mesh, corners).differential(at).jacobian),
      ),
    );
  const cellsOf = (region) => mesh.cells.filter(({ tag }) => tag === region);
  return {
    ...discretisation.layout,
    cellsOf,
    shapesOf: (region) => cellsOf(region).map(({ corners }) => corners.map((corner) => mesh.points[corner])),
    expectFilled() {
      expectNear(sum(cellsOf(0).map(areaOf)), 30, 1e-9);
      expectNear(sum(cellsOf(ENCLOSED).map(areaOf)), Math.PI * (81 - 2.4 * 1.8) - 30, 1e-4);
    },
  };
}

describe('layouts', () => {
  it('remeshes one glued part alone', () => {
    const [coarse, fine] = [1.2, 0.5].map((meshSize) =>
      layoutOf({ method: { gluing: 'dual-mortar' }, ell: { meshSize } }),
    );
    expect(fine.cellsOf(0).length).toBeGreaterThan(3 * coarse.cellsOf(0).length);
    expect(fine.shapesOf(ENCLOSED)).toEqual(coarse.shapesOf(ENCLOSED));
    fine.expectFilled();
  });

  it('fills each region with Voronoi cells, most of five sides or more', () => {
    const { mesh, polygons, expectFilled } = layoutOf({ method: { interior: 'cvem' } });
    const cells = [...groupBy(mesh.cells.keys(), (cell) => polygons[cell]).values()];
    expectFilled();
    expect(
      cells.filter((own) => own.some((cell) => mesh.cells[cell].tag !== mesh.cells[own[0]].tag)),
    ).toEqual([]);
    expect(cells.map((own) => own.length).toSorted((a, b) => a - b)[cells.length >> 1]).toBeGreaterThan(4);
  });

  it('refines a patch and nothing else, with hanging nodes round it', () => {
    const { mesh, composite, expectFilled } = layoutOf({
      meshPatches: [{ shape: circle(1.5, [30, -18]), levels: 2 }],
    });
    const added = mesh.cells.length - composite.coarse.cells.length;
    expectFilled();
    expect([added % 15, added > 0, added < 15 * 20, composite.hanging.length > 0]).toEqual([
      0,
      true,
      true,
      true,
    ]);
  });
});
