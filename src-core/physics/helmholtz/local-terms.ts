/** The sparse matrices of a surface: the jumps of its layer potentials, and stand-ins for V and W in the preconditioner. */
import { largest, range, smallest } from '../../algebra/collections';
import { Triplets } from '../../algebra/triplets';
import { nodeOrder } from '../../boundary/panels';
import { combination, distance, dot, norm } from '../../geometry/vec3';
import { longestEdge, ringLength, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { nodeCount, shapeDerivatives, shapeValues } from '../../spaces/lagrange';
import { simplexRule } from '../../spaces/quadrature';
import { addOuter } from '../../volume/element';
import { twinsOf, type Surface } from './surface';

/** Of the modes that are smoothest, in the solver's coordinates. */
const LONGEST_SCALE = 0.15;

export interface LocalTerms {
  /** Flux functions against trace functions. */
  mass: Triplets;
  /** ½⟨u + u′, ψ⟩, where the prime is the twin's. */
  traceJump: Triplets;
  /** ½⟨φ − φ′, v⟩. */
  fluxJump: Triplets;
  /** ⟨φ + φ′, ψ⟩. */
  fluxMass: Triplets;
  /** ⟨u − u′, v⟩, and ℓ⟨∇(u − u′), ∇v⟩. */
  traceMass: Triplets;
  stiffness: Triplets;
  /** By flux function: ℓ, at which the stand-ins are right; its area; and how far it is from thin layers, up to 1. */
  scales: Float64Array;
  areas: Float64Array;
  roominess: Float64Array;
}

/**
 * V and W go as 1/2ξ and ξ/2 on a mode of wavenumber ξ. The stand-ins match them halfway between the finest modes and
 * the smoothest. Where the mesh is graded towards a ridge, all modes are about as fine as their distance from it.
 */
function scalesOf(mesh: Mesh, { panels, trace }: Surface, wavenumber: number, singular: ReadonlySet<number>) {
  const corners = mesh.dimension === 2 ? [...singular].map((vertex) => mesh.points[vertex]) : [];
  const [middle, smoothest] = [centroid(mesh.dimension), Math.min(LONGEST_SCALE, 1 / wavenumber)];
  return panels.map((panel) => {
    const [map, length] = [new SimplexMap(mesh, panel.corners), longestEdge(mesh, panel.corners)];
    const thickness = mesh.dimension === 2 ? length : norm(map.normal(middle)) / length;
    const finest = thickness / (2 * trace.degree);
    const reach = Math.min(
      (smoothest * thickness) / length,
      smallest(corners.map((corner) => distance(corner, map.at(middle)))),
    );
    return { length, thickness, scale: Math.sqrt(finest * Math.max(finest, reach)) };
  });
}

export function localTerms(
  mesh: Mesh,
  surface: Surface,
  wavenumber: number,
  singular: ReadonlySet<number>,
  isCausal: boolean,
): LocalTerms {
  const { panels, trace, flux } = surface;
  const [{ degree }, twins, sizes] = [
    trace,
    twinsOf(mesh, surface),
    scalesOf(mesh, surface, wavenumber, singular),
  ];
  const count = nodeCount(mesh.dimension, degree);
  const rule = simplexRule(mesh.dimension, degree + Number(!!mesh.revolved)).map((own) => ({
    ...own,
    shapes: shapeValues(degree, own.at),
    slopes: shapeDerivatives(degree, own.at),
  }));
  const [mass, traceJump, fluxJump, fluxMass, traceMass, stiffness] = range(6).map(() => new Triplets());
  const [scales, areas, roominess] = [Infinity, 0, 1].map((first) => new Float64Array(flux.size).fill(first));
  const coarsest = Math.min(
    isCausal ? Infinity : Math.PI / wavenumber,
    largest(sizes.map(({ length }) => length)),
  );
  const [products, slopeProducts] = [0, 1].map(() => new Float64Array(count * count));
  panels.forEach((panel, index) => {
    const [map, twin, { scale, thickness }] = [
      new SimplexMap(mesh, panel.corners),
      twins[index],
      sizes[index],
    ];
    const straight = map.curved ? undefined : map.differential(rule[0].at);
    let area = 0;
    products.fill(0);
    slopeProducts.fill(0);
    for (const { at, weight, shapes, slopes } of rule) {
      const { gradients, jacobian } = straight ?? map.differential(at);
      const measure = weight * Math.abs(jacobian) * (mesh.revolved ? ringLength(mesh, map.at(at)) : 1);
      const own = slopes.map((along) => combination(gradients, along));
      area += measure;
      addOuter(products, measure, shapes, shapes);
      for (let k = 0; k < count * count; k++)
        slopeProducts[k] += measure * dot(own[Math.floor(k / count)], own[k % count]);
    }
    // A panel's twin has its nodes in the facet's order, if the panel has not.
    const order = nodeOrder(
      twin === undefined || twin === index || panel.side === 'front' ? panel : panels[twin],
      degree,
    );
    for (let i = index * count, k = 0; i < (index + 1) * count; i++) {
      const [ψ, v] = [flux.dofs[i], trace.dofs[i]];
      scales[ψ] = Math.min(scales[ψ], scale);
      areas[ψ] += area;
      roominess[ψ] = Math.min(roominess[ψ], twin === undefined ? ((5 * thickness) / coarsest) ** 2 : 0);
      for (let j = 0; j < count; j++, k++) {
        mass.add(ψ, trace.dofs[index * count + j], products[k]);
        const places = [index * count + j];
        if (twin !== undefined) places.push(twin * count + (twin === index ? j : order[j]));
        places.forEach((place, isTwin) => {
          const sign = isTwin ? -1 : 1;
          traceJump.add(ψ, trace.dofs[place], products[k] / 2);
          fluxJump.add(v, flux.dofs[place], (sign * products[k]) / 2);
          if (!isTwin || !panel.twoSided) fluxMass.add(ψ, flux.dofs[place], products[k]);
          traceMass.add(v, trace.dofs[place], sign * products[k]);
          stiffness.add(v, trace.dofs[place], sign * scale * slopeProducts[k]);
        });
      }
    }
  });
  return { mass, traceJump, fluxJump, fluxMass, traceMass, stiffness, scales, areas, roominess };
}
