/** The regions of boundary elements: their spaces, and what is known of their traces. */
import { lazy } from '../../algebra/collections';
import { Calderon } from '../../boundary/calderon';
import { discontinuousSpace, dualSpace, fluxSpace } from '../../boundary/flux-space';
import { onPanels, panelsOf, type Panel } from '../../boundary/panels';
import { readParticular, type Particular } from '../../boundary/particular';
import { hasPairing } from '../../boundary/preconditioners/pairings';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import type { Subdomain } from '../../coupling/problem';
import { boundsOf, centerOf } from '../../geometry/bounds';
import { dot, norm, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, SIDES, spaceDimension, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { cuttingPlanes } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { raisedTo, type BrokenFunction } from '../../spaces/broken-function';
import { nodePositions } from '../../spaces/lagrange';
import { NodeNumbers, renumbered } from '../../spaces/nodal-space';
import type { Discretisation } from './discretise';
import { isOnPlane } from './planes';
import type { Impression, Region, ScalarProblem } from './problem';
import { isPaired } from './situation';
import { valueOn } from './surface-data';

export interface Domain extends Pick<Subdomain, 'region' | 'coefficient' | 'dofs' | 'coupling'> {
  panels: Panel[];
  flux: SurfaceSpace;
  trace: SurfaceSpace;
  /** u∞ in the trace space. */
  infinity?: number;
  particular?(): Particular;
}

const COUPLING_OF = {
  symmetric: 'symmetric',
  'johnson-nedelec': 'johnson-nedelec',
  'non-symmetric': 'johnson-nedelec',
  'three-field': 'own-trace',
  mortar: 'johnson-nedelec',
  hybrid: 'hybrid',
  indirect: 'indirect',
  'indirect-corrected': 'indirect',
  dtn: 'dtn',
} as const;

/** On the axis, if there is one. */
export function middleOf(mesh: Mesh, panels: readonly Panel[]): Vec3 {
  const [x, y, z] = centerOf(boundsOf(panels.map(({ corners }) => mesh.points[corners[0]])));
  return [mesh.revolved ? 0 : x, y, z];
}

/** What takes up a region's uniform source. */
export function bowlOf(
  { constant, uniformSource }: Region,
  mesh: Mesh,
  panels: readonly Panel[],
): Particular {
  const curvature = -uniformSource! / (2 * spaceDimension(mesh) * constant!);
  return { kind: 'bowl', center: middleOf(mesh, panels), curvature };
}

/** The regions without cells, each with what takes up its sources. */
export function regionsBySurfaces({
  domains,
  macro,
}: Discretisation): Pick<Domain, 'region' | 'particular'>[] {
  return [...domains, ...(macro?.regions ?? [])];
}

/** Vertices from `firstMidpoint` on are those that halve the facets. */
export function domainsOf(
  problem: ScalarProblem,
  mesh: Mesh,
  facetDofs: Int32Array,
  firstMidpoint: number,
): Domain[] {
  const { regions, method, wiring } = problem;
  const { order } = method;
  const kinds = mesh.faces.map(
    (face) =>
      `${wiring.terminalOf(face)} ${wiring.dataOn?.(face).key} ${Math.min(face.back, face.front)} ${Math.max(face.back, face.front)}`,
  );
  const kindOf = ({ facet }: Panel): string => kinds[mesh.facets[facet].tag];
  const fluxesOn = (panels: Panel[], rich: typeof method.fluxSpace): SurfaceSpace => {
    if (!rich) return fluxSpace(mesh, panels, method.boundaryOrder!, kindOf);
    if (rich === 'dual') return dualSpace(mesh, panels, (vertex) => vertex >= firstMidpoint, kindOf);
    return discontinuousSpace(mesh.dimension, panels, order - Number(rich === 'halved'));
  };
  return [...regions]
    .filter(([, own]) => own.method === 'bem')
    .map(([region, { constant, uniformSource }]): Domain => {
      const [panels, isExterior] = [panelsOf(mesh, region), region === BACKGROUND];
      const coupling = COUPLING_OF[isExterior ? method.exterior! : (method.steklov ?? 'symmetric')];
      const global = Int32Array.from(onPanels(panels, order, facetDofs));
      // Nodes stay apart even where a terminal holds them, if they also carry a flux or a density.
      const { local, originals } = renumbered(
        coupling === 'dtn' || coupling === 'indirect'
          ? new NodeNumbers(order, mesh.points.length).of(panels)
          : global,
      );
      const dofs = [...originals];
      local.forEach((dof, k) => (dofs[dof] = global[k]));
      const flux =
        coupling === 'dtn'
          ? { degree: order, dofs: local, size: dofs.length }
          : fluxesOn(panels, isExterior ? undefined : method.fluxSpace);
      const infinity =
        isExterior && wiring.infinity !== undefined ? dofs.push(wiring.infinity) - 1 : undefined;
      const bowl = lazy(() => bowlOf(regions.get(region)!, mesh, panels));
      return {
        region,
        coefficient: constant!,
        coupling,
        panels,
        flux,
        trace: { degree: order, dofs: local, size: dofs.length },
        dofs: Int32Array.from(dofs),
        infinity,
        particular: isExterior ? problem.circle?.outer : uniformSource ? bowl : undefined,
      };
    });
}

/**
 * By facet, what the harmonic part on each side has beyond the nodes' values: the jumps, less the particular solution.
 * Boundary elements take them at a high degree, since their nodal values alone would cost accuracy. Nothing if all is zero.
 */
export function liftingsOf(
  { method, wiring }: ScalarProblem,
  discretisation: Discretisation,
  impression?: Impression,
): Record<Side, BrokenFunction> | undefined {
  const [{ mesh, offsets }, domains] = [discretisation.skeleton, regionsBySurfaces(discretisation)];
  if (impression) return impression.sides;
  if (!domains.length || (!offsets && !domains.some(({ particular }) => particular))) return undefined;
  const degree = Math.max(method.order, mesh.dimension === 2 ? 4 : Math.min(4, method.order + 1));
  const positions = nodePositions(mesh.dimension, degree);
  const [back, front] = SIDES.map((side) =>
    offsets
      ? raisedTo(degree, mesh.dimension, offsets[side]).values.slice()
      : new Float64Array(positions.length * mesh.facets.length),
  );
  mesh.facets.forEach(({ corners, tag }, facet) => {
    const [face, map] = [mesh.faces[tag], new SimplexMap(mesh, corners)];
    const [behind, ahead] = SIDES.map((side) => domains.find(({ region }) => region === face[side]));
    const jump = wiring.dataOn?.(face).jump;
    positions.forEach((at, local) => {
      const k = facet * positions.length + local;
      const missing = jump ? valueOn(map, jump, at) - back[k] + front[k] : 0;
      if (ahead) front[k] -= missing;
      else back[k] += missing;
      if (behind?.particular) back[k] -= readParticular(behind.particular(), map.at(at)).value;
      if (ahead?.particular) front[k] -= readParticular(ahead.particular(), map.at(at)).value;
    });
  });
  return { back: { degree, values: back }, front: { degree, values: front } };
}

/** The trace's unknowns in the planes that have odd images. */
function groundedIn({ scene }: ScalarProblem, mesh: Mesh, { panels, trace }: Domain): Set<number> {
  const [planes, positions] = [
    cuttingPlanes(scene).filter(({ sign }) => sign < 0),
    nodePositions(mesh.dimension, trace.degree),
  ];
  const liesIn = (plane: (typeof planes)[number], k: number): boolean =>
    panels[Math.floor(k / positions.length)].corners.every(
      (corner, place) => !positions[k % positions.length][place] || isOnPlane(plane, mesh.points[corner]),
    );
  return new Set(trace.dofs.filter((_, k) => planes.some((plane) => liesIn(plane, k))));
}

export function subdomainOf(
  problem: ScalarProblem,
  mesh: Mesh,
  domain: Domain,
  tolerance: number,
  liftings?: Record<Side, BrokenFunction>,
): Subdomain {
  const { panels, flux, trace, infinity } = domain;
  const [{ method, applied, circle, sphere }, isExterior] = [problem, domain.region === BACKGROUND];
  if (isPaired(method) && !hasPairing(panels, flux)) {
    throw new InputError(
      'method.preconditioner',
      `"${method.preconditioner}" needs closed curves with a "boundaryOrder" of 0, or closed, smooth surfaces with 1; "lumped" works on any model`,
    );
  }
  const geometry = { ...mesh, mirrors: isExterior ? cuttingPlanes(problem.scene) : [] };
  const operators = new Calderon(geometry, panels, flux, trace, tolerance);
  if (
    domain.coupling === 'indirect' &&
    (operators.parts().length > 1 || panels.some(({ twoSided }) => twoSided))
  )
    throw new InputError(
      'method.steklov',
      `"${method.steklov}" cannot solve ${problem.regions.get(domain.region)!.label}, which has several surfaces: a double layer carries no net flux between them`,
    );
  const incident = norm(applied.gradient)
    ? {
        value: (point: Vec3) => applied.offset + dot(applied.gradient, point),
        gradient: () => applied.gradient,
      }
    : undefined;
  const degree = liftings?.back.degree ?? 0;
  const values =
    liftings &&
    Float64Array.from(panels.flatMap((panel) => onPanels([panel], degree, liftings[panel.side].values)));
  const grounded = domain.coupling === 'own-trace' ? groundedIn(problem, mesh, domain) : undefined;
  const subdomain = {
    ...domain,
    operators,
    far: isExterior ? { infinity, incident, grounded, circle, sphere } : undefined,
  };
  if (!values?.some(Boolean)) return subdomain;
  if (!problem.impress) return { ...subdomain, offset: { degree, values } };
  const shift = new Float64Array(trace.size);
  trace.dofs.forEach((dof, k) => (shift[dof] = values[k]));
  return { ...subdomain, shift };
}
