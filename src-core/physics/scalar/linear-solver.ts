/** The coupled problem on a discretisation, and the solver that the method names. */
import { lazy, sum } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { readParticular } from '../../boundary/particular';
import { fieldOfCurrents } from '../../boundary/windings';
import { additiveInverse } from '../../coupling/additive';
import { assembledSolver, directly, type Assembled, type Corrector } from '../../coupling/assembled';
import { dirichletNeumann } from '../../coupling/dirichlet-neumann';
import { iterativeSolver } from '../../coupling/iterative';
import type { CoupledProblem, LinearSolver } from '../../coupling/problem';
import {
  gridNodes,
  hypersingularInverse,
  onInterfaces,
  preconditionedBy,
  sineInverse,
  singleLayerInverse,
} from '../../coupling/substructuring';
import { uzawaSolver } from '../../coupling/uzawa/iteration';
import { dot, scale, type Vec3 } from '../../geometry/vec3';
import { SIDES, sidesBounded, type Face, type Side } from '../../mesh/mesh';
import { isSurfaceFace } from '../../mesh/seams';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { BOUNDARY_PRECONDITIONERS, isOneOf } from '../../project/method';
import type { BrokenFunction } from '../../spaces/broken-function';
import { onUnknowns } from '../../spaces/unknowns';
import { assembleVolume, type Contributor } from '../../volume/assemble';
import { ContinuousElements } from '../../volume/continuous';
import type { SolveOptions } from '../physics';
import { adriftRegions, typicalCoefficients } from './anchors';
import type { Discretisation } from './discretise';
import { regionsBySurfaces, subdomainOf } from './domains';
import type { Impression, ScalarProblem, SurfaceValue } from './problem';
import { addSurfaceLoad } from './surface-data';
import { innerProductOf } from './uzawa/inner-product';

export function contributorsOf({ interiors, threeField, surfaceLaws }: Discretisation): Contributor[] {
  return [...interiors, ...(threeField ? [threeField] : []), surfaceLaws];
}

function onFacets(
  { method }: ScalarProblem,
  { skeleton, unknowns, facetDofs }: Discretisation,
  densityOn: (face: Face) => SurfaceValue | undefined,
): Float64Array {
  const load = new Float64Array(unknowns.size + unknowns.followers.length);
  addSurfaceLoad(load, skeleton.mesh, method.order, facetDofs, skeleton.mesh.faces.map(densityOn));
  return onUnknowns(unknowns, load);
}

/** What the faces supply, and the flux of what is known in the regions: particular solutions, currents and magnets. */
export function surfaceDensities(
  problem: ScalarProblem,
  discretisation: Discretisation,
  impression?: Impression,
): (face: Face) => SurfaceValue | undefined {
  const [{ threeField }, currents] = [discretisation, new Map(impression?.currents)];
  const domains = regionsBySurfaces(discretisation);
  const knownFluxes = (region: number): ((point: Vec3) => Vec3)[] => {
    const { constant, polarisation, isUniform } = problem.regions.get(region) ?? {};
    const particular = domains.find((domain) => domain.region === region)?.particular;
    return [
      particular && ((point: Vec3) => scale(readParticular(particular(), point).gradient, -constant!)),
      currents.has(region) &&
        ((point: Vec3) => scale(fieldOfCurrents(currents.get(region)!, point), constant!)),
      isUniform && polarisation,
    ].filter((flux) => !!flux);
  };
  return (face) => {
    const supply =
      isSurfaceFace(face) && !(face.only && threeField) ? problem.wiring.dataOn?.(face).supply : undefined;
    const inflows = sidesBounded(face).flatMap((side) =>
      knownFluxes(face[side]).map(
        (flux): SurfaceValue =>
          (point, normal) =>
            (side === 'back' ? 1 : -1) * dot(flux(point), normal),
      ),
    );
    const terms = supply ? [supply, ...inflows] : inflows;
    return terms.length ? (point, normal) => sum(terms.map((term) => term(point, normal))) : undefined;
  };
}

/** Of those densities, but for the faces that macro-elements keep to themselves. */
export function surfaceLoad(
  problem: ScalarProblem,
  discretisation: Discretisation,
  impression?: Impression,
): Float64Array {
  const densityOn = surfaceDensities(problem, discretisation, impression);
  return onFacets(problem, discretisation, (face) =>
    discretisation.macro?.isLoaded(face) ? undefined : densityOn(face),
  );
}

function onSurfacesOnly({
  surfaceLaws: { facets },
  interiors,
  unknowns: { dofOf, size },
}: Discretisation): number[] {
  const dofs = new Set(facets.flatMap(({ nodes }) => nodes.map((node) => dofOf[node])));
  for (const nodes of dofs.size ? interiors.flatMap(({ used }) => used) : [])
    for (const node of nodes) dofs.delete(dofOf[node]);
  return [...dofs].filter((dof) => dof < size);
}

/** The model is about 1 across, so that this is the conductance of a unit of surface to its surroundings. */
const CONDUCTANCE = 3;

export function coupledProblem(
  problem: ScalarProblem,
  discretisation: Discretisation,
  tolerance: number,
  liftings?: Record<Side, BrokenFunction>,
): CoupledProblem {
  const { skeleton, unknowns, domains, interiors, layout } = discretisation;
  const [{ mesh }, [first]] = [skeleton, interiors];
  const space = lazy(() =>
    interiors.length === 1 &&
    first instanceof ContinuousElements &&
    !mesh.faces.some(({ only }) => only && problem.method.gluing)
      ? {
          degree: problem.method.order,
          size: unknowns.size,
          cellDofs: first.baseNodes.map((node) => unknowns.dofOf[node]),
        }
      : undefined,
  );
  return {
    mesh: layout.composite ? layout.mesh : mesh,
    unknowns,
    subdomains: domains.map((domain) => subdomainOf(problem, mesh, domain, tolerance, liftings)),
    mediumOf: (region) => problem.regions.get(region)!,
    onSurfacesOnly: onSurfacesOnly(discretisation),
    get space() {
      return space();
    },
    assemble: (mediumOf, resources) =>
      assembleVolume(contributorsOf(discretisation), unknowns, mediumOf, resources),
    anchors(isMember, isHeldBy) {
      const [adrift, coefficients] = [
        adriftRegions(mesh, problem.regions, problem.wiring, isMember, isHeldBy),
        typicalCoefficients(problem, mesh),
      ];
      return onFacets(problem, discretisation, (face) => {
        const beyond = SIDES.map((side) => face[side]).find(
          (region) => !isMember(region) && coefficients.has(region),
        );
        const isRim = beyond !== undefined && sidesBounded(face).some((side) => adrift.has(face[side]));
        return isRim ? () => CONDUCTANCE * coefficients.get(beyond)! : undefined;
      }).map(Math.abs);
    },
  };
}

/** Each grid of the three-field gluing, with its preconditioner. */
export function interfacesOf(
  problem: ScalarProblem,
  { threeField, unknowns, layout: { mesh } }: Discretisation,
) {
  const [{ preconditioner }, coefficients, areas] = [
    problem.method,
    typicalCoefficients(problem, mesh),
    new Map<number, number>(),
  ];
  for (const { corners, tag } of mesh.cells)
    areas.set(
      tag,
      (areas.get(tag) ?? 0) + Math.abs(new SimplexMap(mesh, corners).differential(centroid(3)).jacobian) / 2,
    );
  return threeField!.grids.map((grid) => {
    const sides = grid.seam.regions.map((region) => ({
      coefficient: coefficients.get(region)!,
      width: areas.get(region)! / grid.marks.at(-1)!,
    }));
    return {
      dofs: gridNodes(grid).map((node) => unknowns.dofOf[node]),
      inverse:
        preconditioner === 'none'
          ? (x: Float64Array) => x
          : sineInverse(grid, sides, preconditioner === 'local-neumann'),
    };
  });
}

function correctorFor(
  problem: ScalarProblem,
  discretisation: Discretisation,
  options: SolveOptions,
  assembled: Assembled,
): Corrector {
  // The first residual holds the jump from given values to cells at zero, and so is far more than the solution's energy.
  const [{ solver, reduction = Math.max(1e-13, options.tolerance / 1000) }, { preconditioner, relaxation }] =
    [options, problem.method];
  if (solver === 'direct') return directly(assembled);
  if (solver === 'dirichlet-neumann')
    return dirichletNeumann(assembled, options.reduction ?? options.tolerance / 10, relaxation);
  if (solver === 'schur' && discretisation.threeField)
    return onInterfaces(assembled, interfacesOf(problem, discretisation), reduction);
  if (preconditioner === 'none') return preconditionedBy(assembled, (x) => x.slice(), reduction);
  const inverse =
    preconditioner === 'additive'
      ? additiveInverse(assembled, discretisation.layout.composite!.coarse)
      : (preconditioner === 'single-layer' ? singleLayerInverse : hypersingularInverse)(assembled);
  return preconditionedBy(assembled, inverse, reduction);
}

/** Its measure of the error rests on an estimate of the least eigenvalue, which may be too high. */
export const uzawaTolerance = ({ reduction, tolerance }: SolveOptions): number => reduction ?? tolerance / 30;

export function linearSolver(
  problem: ScalarProblem,
  discretisation: Discretisation,
  coupled: CoupledProblem,
  options: SolveOptions,
  lasting: Resources,
): LinearSolver {
  const [{ solver }, { preconditioner = 'lumped', sweeps, relaxation }] = [options, problem.method];
  if (solver === 'uzawa')
    return uzawaSolver(coupled, innerProductOf(problem, coupled.mesh), lasting, {
      tolerance: uzawaTolerance(options),
      relaxation,
    });
  return isOneOf(solver, 'krylov', 'bramble-pasciak') && isOneOf(preconditioner, ...BOUNDARY_PRECONDITIONERS)
    ? iterativeSolver(coupled, lasting, { ...options, solver, preconditioner, sweeps })
    : assembledSolver(
        coupled,
        (assembled) => correctorFor(problem, discretisation, options, assembled),
        lasting,
        options,
      );
}
