/** Meshes for finite volumes, and the balances of their boxes, recomputed with none of the solver's tables. */
import { Matrix, determinant, inverse } from 'ml-matrix';
import { largest, range, remembered, sum } from '../../src-core/algebra/collections';
import { combination, cross, dot, norm, scale, sub, unit } from '../../src-core/geometry/vec3';
import { BACKGROUND } from '../../src-core/mesh/mesh';
import { toProject } from '../../src-core/meshing/scene';
import { embedded } from './projects';

/** A shape that is these triangles or tetrahedra, each given by its points. */
export function imported(simplices) {
  const numbers = new Map();
  const cells = simplices.map((points, k) => {
    const corners = points.map((point) => remembered(numbers, point.join(' '), () => numbers.size + 1));
    return `${k + 1} ${corners.length === 3 ? 2 : 4} 2 1 1 ${corners.join(' ')}`;
  });
  const lines = [
    ['$MeshFormat', '2.2 0 8', '$EndMeshFormat'],
    ['$Nodes', numbers.size, ...[...numbers].map(([place, k]) => `${k} ${place}`), '$EndNodes'],
    ['$Elements', cells.length, ...cells, '$EndElements'],
  ];
  return embedded('cells.msh', `${lines.flat().join('\n')}\n`);
}

/** Into n³ bricks, and each of those into six tetrahedra around its diagonal. */
export function cutBrick(first, sides, n) {
  const paths = ['012', '021', '102', '120', '201', '210'];
  return imported(
    range(n ** 3).flatMap((brick) =>
      paths.map((path) =>
        range(4).map((steps) =>
          range(3).map((axis) => {
            const index = (Math.floor(brick / n ** axis) % n) + Number(path.indexOf(`${axis}`) < steps);
            return first[axis] + (sides[axis] * index) / n;
          }),
        ),
      ),
    ),
  );
}

/** By the number of corners: a corner's share, in the mean of a linear function over its box's part of a simplex. */
const OWN_SHARE = { 2: 3 / 4, 3: 22 / 36, 4: 75 / 144 };
/** Likewise of each end of an edge, over the face between their boxes. */
const END_SHARE = { 3: 5 / 12, 4: 13 / 36 };

const middleOfBox = (count, own) =>
  range(count).map((k) => (k === own ? OWN_SHARE[count] : (1 - OWN_SHARE[count]) / (count - 1)));
const mixed = (values, shares) => sum(shares.map((share, k) => share * values[k]));

export function nodalValues({ mesh, potential }) {
  const values = new Float64Array(mesh.points.length);
  mesh.cells.forEach(({ corners }, cell) =>
    corners.forEach((corner, k) => (values[corner] = potential.cells.values[cell * corners.length + k])),
  );
  return values;
}

/** Its measure, and the gradients of its barycentric coordinates. */
function shapeOf([first, ...rest]) {
  const edges = new Matrix(rest.map((point) => sub(point, first).slice(0, rest.length)));
  const gradients = inverse(edges)
    .transpose()
    .to2DArray()
    .map(([x, y, z = 0]) => [x, y, z]);
  return {
    measure: Math.abs(determinant(edges)) / (rest.length === 2 ? 2 : 6),
    gradients: [combination(gradients, [-1, -1, -1].slice(-rest.length)), ...gradients],
  };
}

/** Places in a corner's part of a facet, with equal weights: Gauss's two on a half, and else the middles of two triangles. */
function placesOnFacet(count, own) {
  if (count === 2)
    return [-1, 1].map((sign) => range(2).map((k) => 0.5 + (k === own ? 1 : -1) * (0.25 + sign / 48 ** 0.5)));
  return [1, 2].map((next) => range(3).map((k) => (k === own ? 11 : k === (own + next) % 3 ? 5 : 2) / 18));
}

/**
 * For a model in metres whose velocity is linear, whose diffusion is one number in each cell, and whose source is linear
 * in each. `supply` is the jump of the flux. Returns what tells, for a solution and the rate at which it changes, the
 * largest imbalance of a box over the largest term.
 */
export function imbalanceOn(
  { mesh, scaling },
  { diffusion, velocity, reaction, source, supply, isUpwinded },
) {
  const [points, count] = [mesh.points.map((point) => toProject(scaling, point)), mesh.dimension + 1];
  const totals = new Map();
  const cells = mesh.cells.map(({ corners }) => {
    const places = corners.map((corner) => points[corner]);
    const { measure, gradients } = shapeOf(places);
    const faces = range(count).flatMap((to) =>
      range(to).map((from) => {
        const area = scale(sub(gradients[to], gradients[from]), measure / count);
        const middle = range(count).map((k) =>
          k === from || k === to ? END_SHARE[count] : (1 - 2 * END_SHARE[count]) / (count - 2),
        );
        const [carried, sign] = [
          dot(velocity(combination(places, middle)), area),
          Math.sign(corners[to] - corners[from]),
        ];
        const whole = remembered(totals, `${[corners[from], corners[to]].sort((a, b) => a - b)}`, () => ({
          flux: 0,
        }));
        whole.flux += sign * carried;
        return { from, to, area, middle, carried, towards: () => sign * whole.flux };
      }),
    );
    const centre = combination(places, Array(count).fill(1 / count));
    return { corners, places, measure, gradients, faces, conductivity: diffusion(centre) };
  });

  return (solution, rates, time) => {
    const [values, balances] = [nodalValues(solution), new Float64Array(points.length)];
    let most = 0;
    const add = (box, ...terms) => {
      balances[box] += sum(terms);
      most = Math.max(most, ...terms.map(Math.abs));
    };
    for (const { corners, places, measure, gradients, faces, conductivity } of cells) {
      const [u, rate] = [values, rates].map((all) => corners.map((corner) => all?.[corner] ?? 0));
      corners.forEach((box, k) => {
        const middle = middleOfBox(count, k);
        const densities = [
          mixed(rate, middle),
          reaction * mixed(u, middle),
          -source(combination(places, middle), time),
        ];
        add(box, ...densities.map((density) => (density * measure) / count));
      });
      for (const { from, to, area, middle, carried, towards } of faces) {
        const upwind = towards() ? u[towards() > 0 ? from : to] : (u[from] + u[to]) / 2;
        const fluxes = [
          -conductivity * dot(combination(gradients, u), area),
          carried * (isUpwinded ? upwind : mixed(u, middle)),
        ];
        add(corners[from], ...fluxes);
        add(corners[to], ...fluxes.map((flux) => -flux));
      }
    }
    mesh.facets.forEach(({ corners, tag }, facet) => {
      const outer = mesh.faces[tag].front === BACKGROUND ? 'front' : 'back';
      const [places, u] = [points, values].map((all) => corners.map((corner) => all[corner]));
      const area = cross(
        sub(places[1], places[0]),
        places[2] ? scale(sub(places[2], places[0]), 0.5) : [0, 0, 1],
      );
      const [normal, share] = [
        scale(unit(area), outer === 'front' ? 1 : -1),
        norm(area) / (2 * corners.length),
      ];
      // The stored slope is in the solver's lengths, and points out of the exterior.
      const taken = solution.potential.flux[outer].values[facet] / scaling.size;
      corners.forEach((box, k) => {
        for (const at of placesOnFacet(corners.length, k)) {
          const point = combination(places, at);
          const densities = [
            Math.max(0, dot(velocity(point), normal)) * mixed(u, at),
            taken,
            -supply(point, normal),
          ];
          add(box, ...densities.map((density) => share * density));
        }
      });
    });
    return largest(balances.map(Math.abs)) / most;
  };
}
