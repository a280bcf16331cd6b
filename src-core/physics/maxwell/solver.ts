/** Maxwell's equations in space, as the frame of all waves asks for them. */
import { largest, remembered } from '../../algebra/collections';
import { modulus, times } from '../../algebra/complex';
import { BACKGROUND, GROUND, longestEdge, SIDES, type Face, type Mesh } from '../../mesh/mesh';
import { Locator } from '../../mesh/locate';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { cuttingPlanes } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import { ON_SURFACE } from '../placing';
import { polyhedralLayout } from '../polyhedral/layout';
import { resonanceWarnings } from '../polyhedral/waves';
import type { Situation } from '../scalar/situation';
import type { WaveModel } from '../waves/model';
import { waveMethod } from '../waves/regions';
import type { WaveSolver } from '../waves/solver';
import { singularRidges } from '../wedges';
import { forecastOf, roughBytes } from './forecast';
import { withImages, type Incident } from './incident';
import { indicatorsOf, type Typical } from './indicators';
import { maxwellPolyhedra } from './polyhedra';
import { boundOf, isBareMetal, meanOf, wavenumberIn, type MaxwellProblem } from './problem';
import { solveMaxwell } from './solve';
import { spacesOf, type Spaces } from './spaces';
import { storedData, withoutPlaneWave, type MaxwellData } from './stored';

/** In wavelengths, by order. */
const COARSEST_EDGES = [0.2, 0.5];
/** A flat starting mesh with more facets than this may be fine enough for order 1. */
const MANY_FACETS = 3000;

/** In the middle of one of a region's cells, if it varies. */
function typicalOn({ regions }: MaxwellProblem, mesh: Mesh): Typical {
  const known = new Map<number, ReturnType<Typical>>();
  return (region) =>
    remembered(known, region, () => {
      const { constant, permittivity, permeability } = regions.get(region)!;
      const corners = constant ? undefined : mesh.cells.find(({ tag }) => tag === region)!.corners;
      const point = corners ? new SimplexMap(mesh, corners).at(centroid(4)) : mesh.points[0];
      return {
        electric: modulus(meanOf(permittivity(point))),
        magnetic: modulus(meanOf(permeability(point))),
      };
    });
}

/** Across an edge, E is the gradient of a potential that is constant on metal, and H of one with no flux into it. */
function singularitiesOf(problem: MaxwellProblem, mesh: Mesh): Map<number, number> {
  const [typical, planes] = [typicalOn(problem, mesh), cuttingPlanes(problem.scene)];
  const ridges = (['electric', 'magnetic'] as const).flatMap((field) => [
    ...singularRidges(mesh, {
      coefficient: (region) => (problem.regions.has(region) ? typical(region)[field] : undefined),
      isFixed: (face) => field === 'electric' && !!problem.wallOn(face),
      isWall: (face) => !!problem.wallOn(face),
      planes: planes.map((plane) => ({ ...plane, sign: field === 'electric' ? -1 : 1 })),
    }),
  ]);
  return new Map(ridges.sort((a, b) => b[1] - a[1]));
}

function checkDipoles({ dipoles }: MaxwellProblem, mesh: Mesh): void {
  const facets = dipoles.length ? new Locator(mesh, mesh.facets) : undefined;
  const touching = dipoles.find(({ at }) => facets!.closest(at, () => true, ON_SURFACE));
  if (touching)
    throw new InputError(`${touching.place}.at`, 'is on a surface; move it off, or use a voltage gap');
}

/** Rounding leaves errors of about 1e-16/k on bare metal, and of 1e-16/k² in the weaker field of any other model. */
function checkFrequency({ frequency }: WaveModel, problem: MaxwellProblem, surfaces: Mesh): void {
  const least = isBareMetal(problem, surfaces) ? 1e-9 : 1e-5;
  if (problem.wavenumber >= least || !surfaces.facets.length) return;
  throw new InputError(
    'study',
    `${formatShort(frequency, 3)} Hz is too low for this model, whose fields would be lost in rounding below ${formatShort((frequency * least) / problem.wavenumber, 3)} Hz; use electrostatics or magnetostatics`,
  );
}

/** `impedance` is the background's, in Ω. `check` sees all faces, and may refuse their conditions. */
export function maxwellSolver(
  model: WaveModel,
  situation: Situation,
  problem: MaxwellProblem,
  impedance: number,
  check: (surfaces: Mesh) => void,
): WaveSolver {
  const { scene, regions, wavenumber, dipoles, planeWave } = problem;
  const methodOf = (order: number) => ({ ...waveMethod(model, situation, order), solver: 'krylov' as const });
  let method = methodOf(2);
  const layoutOf = (mesh: Mesh) => polyhedralLayout(mesh, regions, model.method);
  const known = new WeakMap<Mesh, Spaces>();
  const spacesOn = (mesh: Mesh): Spaces =>
    remembered(known, mesh, () => spacesOf(problem, mesh, method.order, layoutOf(mesh).polygons));
  const wavenumberAt: WaveSolver['wavenumberAt'] = (region, point) => {
    const { permittivity, permeability, constant, method: interior } = regions.get(region)!;
    const size = wavenumber * Math.sqrt(boundOf(permittivity(point)) * boundOf(permeability(point)));
    if (interior !== 'bem') return size;
    // A wave that dies within a wavelength does not show on the surface.
    const [re, im] = wavenumberIn(wavenumber, constant!.permittivity, constant!.permeability);
    return im > Math.abs(re) / 2 ? Math.min(size, 2 * wavenumber) : size;
  };
  const free: Incident = {
    ...regions.get(BACKGROUND)!.constant!,
    wavenumber,
    waves: planeWave ? [planeWave] : [],
    dipoles,
  };
  const isNeeded = (face: Face): boolean =>
    SIDES.some((side) => regions.has(face[side])) &&
    (face.back !== face.front || face.sheet !== undefined) &&
    // Metal that lies in the ground changes nothing.
    ![GROUND, BACKGROUND].every((region) => face.back === region || face.front === region);
  return {
    get method() {
      return method;
    },
    get coarsestEdge() {
      return COARSEST_EDGES[method.order - 1];
    },
    wavenumber,
    impedance,
    regions: [...regions.keys()],
    sources: dipoles.map(({ at }) => at),
    wavenumberAt,
    isMeshed: (region) => (regions.get(region)?.method ?? 'bem') !== 'bem',
    select(surfaces) {
      check(surfaces);
      checkFrequency(model, problem, surfaces);
      return isNeeded;
    },
    singularities: (mesh) => singularitiesOf(problem, mesh),
    settle(mesh, accuracy) {
      checkDipoles(problem, mesh);
      if (
        mesh.facets.length <= MANY_FACETS ||
        mesh.cells.length ||
        mesh.bulges.size ||
        (accuracy ?? 1) < 1e-2
      )
        return;
      const longest = largest(mesh.facets.map(({ corners }) => longestEdge(mesh, corners)));
      const fastest = largest([...regions.keys()].map((region) => wavenumberAt(region, mesh.points[0])));
      if ((longest * fastest) / (2 * Math.PI) < COARSEST_EDGES[0] * (accuracy ? 1 : 0.7))
        method = methodOf(1);
    },
    layoutOf,
    forecast: (mesh, { tolerance }) => forecastOf(spacesOn(mesh), wavenumber, tolerance),
    roughBytes,
    indicators: (mesh, data) => indicatorsOf(mesh, data as MaxwellData, typicalOn(problem, mesh)),
    withoutPlaneWave: (data) => withoutPlaneWave(data as MaxwellData),
    solve(mesh, options) {
      const spaces = spacesOn(mesh);
      const media = spaces.polyhedra && maxwellPolyhedra(problem, spaces.polyhedra, options.tolerance);
      const { state, iterations, converged, losses, impedances } = solveMaxwell(
        problem,
        spaces,
        options,
        media,
      );
      const data = storedData(
        problem,
        spaces,
        state,
        impedance,
        scene.ground ? withImages(free, scene.ground) : free,
      );
      return {
        data: { ...data, polyhedra: media },
        polygons: media?.polygons,
        warnings: media && resonanceWarnings(scene, mesh, spaces.polyhedra!, media, 'maxwell'),
        iterations,
        converged,
        absorbedPower: () => ((scene.scaling.size * model.metresPerUnit) ** 2 * losses) / (2 * impedance),
        impedances: () => impedances.map((own) => times(own, impedance)),
      };
    },
  };
}
