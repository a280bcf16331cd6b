/** Exact solutions of Lamé's equations, and their traces on panels. */
import { range } from '../../src-core/algebra/collections';
import { discontinuousSpace } from '../../src-core/boundary/flux-space';
import { KelvinOperators } from '../../src-core/boundary/kelvin/operators';
import { onPanels } from '../../src-core/boundary/panels';
import { AXES, add, combination, cross, dot, norm, step, sub, unit } from '../../src-core/geometry/vec3';
import { SimplexMap } from '../../src-core/mesh/simplex-map';
import { nodePositions } from '../../src-core/spaces/lagrange';
import { traceSpace } from './traces';

/** Papkovich and Neuber's u = (3 − 4ν)ψ − (∇ψ)ᵀx for a harmonic quadratic ψ, plus a uniform strain. */
export function quadraticField(dimension, { poisson }) {
  const s = dimension - 2;
  return ([x, y, z]) => {
    const ψ = [x * y + y * z, x * x - y * y, z * x];
    const slopes = [
      [y, x + z, s * y],
      [2 * x, -2 * y, 0],
      [z, 0, x],
    ];
    return add(combination([ψ, ...slopes], [3 - 4 * poisson, -x, -y, -z]), [x + y - z, 0.3 * y, s * x + z]);
  };
}

/** Kelvin's field of a force at a point. */
export function pointForce(dimension, { shear, poisson }, at, force) {
  return (point) => {
    const r = sub(point, at);
    const [own, along] = dimension === 3 ? [1 / norm(r), norm(r) ** -3] : [-Math.log(norm(r)), norm(r) ** -2];
    const factor = 1 / (8 * (dimension - 1) * Math.PI * shear * (1 - poisson));
    return combination([force, r], [factor * (3 - 4 * poisson) * own, factor * along * dot(r, force)]);
  };
}

export function rigidMotion(dimension) {
  const [shift, spin] =
    dimension === 3
      ? [
          [1, -2, 0.5],
          [3, 1, -2],
        ]
      : [
          [1, -2, 0],
          [0, 0, 3],
        ];
  return (point) => add(shift, cross(spin, point));
}

/** Row i is the gradient of uᵢ, by central differences. */
export function gradientOf(dimension, field, point) {
  const h = 1e-6;
  const columns = AXES.map((axis) => sub(field(step(point, h, axis)), field(step(point, -h, axis))));
  return range(3).map((i) => range(3).map((j) => (j < dimension ? columns[j][i] / (2 * h) : 0)));
}

function tractionOf(dimension, { shear, poisson }, field, point, normal) {
  const rows = gradientOf(dimension, field, point);
  const pressure = ((2 * shear * poisson) / (1 - 2 * poisson)) * (rows[0][0] + rows[1][1] + rows[2][2]);
  const [transposed, plain] = [combination(rows, normal), rows.map((row) => dot(row, normal))];
  return combination([normal, transposed, plain], [pressure, shear, shear]);
}

/** By axis, at the nodes of the facets. Tractions are one degree lower, and their normals are the panels'. */
export function cauchyData(mesh, panels, solid, field, degree) {
  const { dimension } = mesh;
  const sampled = (own, valueAt) => {
    const vectors = mesh.facets.flatMap(({ corners }, facet) =>
      nodePositions(dimension, own).map((at) => valueAt(new SimplexMap(mesh, corners), at, facet)),
    );
    return range(dimension).map((axis) => ({
      degree: own,
      values: Float64Array.from(vectors, (v) => v[axis]),
    }));
  };
  const signs = new Map(panels.map(({ facet, side }) => [facet, side === 'back' ? 1 : -1]));
  return {
    trace: sampled(degree, (map, at) => field(map.at(at))),
    traction: sampled(degree - 1, (map, at, facet) =>
      tractionOf(
        dimension,
        solid,
        field,
        map.at(at),
        combination([unit(map.normal(at))], [signs.get(facet)]),
      ),
    ),
  };
}

export function kelvinOperators(mesh, panels, solid, degree, tolerance, flux?) {
  const trace = traceSpace({ points: mesh.points, facets: panels }, degree);
  flux ??= discontinuousSpace(mesh.dimension, panels, degree - 1);
  return new KelvinOperators(mesh, panels, flux, trace, solid, tolerance);
}

/** The unknowns of the function that has these parts along the axes. */
export function interleaved(panels, { degree, dofs, size }, parts) {
  const vector = new Float64Array(parts.length * size);
  parts.forEach(({ values }, axis) =>
    onPanels(panels, degree, values).forEach((value, k) => (vector[parts.length * dofs[k] + axis] = value)),
  );
  return vector;
}
