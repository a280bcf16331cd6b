/** The connected pieces of a region, from its surfaces alone. */
import { bestBy, groupBy, sum } from '../algebra/collections';
import { withResources } from '../algebra/resources';
import { packPoints, sub } from '../geometry/vec3';
import { BACKGROUND, type Mesh } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { connectedParts } from '../mesh/topology';
import { native } from '../native/addon';
import { lagrangeFunctions, panelsOf, type Panel } from './panels';
import { SurfaceIntegrals } from './surface-integrals';

/** Of closed surfaces, times the dimension. It is negative for a cavity, and so for all that bounds the exterior. */
export function enclosedVolume(mesh: Mesh, panels: readonly Panel[]): number {
  const [constants, apex] = [
    { degree: 0, dofs: new Int32Array(panels.length), size: 1 },
    mesh.points[panels[0].corners[0]],
  ];
  return sum(new SurfaceIntegrals(mesh, panels, 1).normalMoments(constants, (point) => sub(point, apex)));
}

/** Which of the other surfaces a closed one encloses. */
function enclosedBy(mesh: Mesh, surface: readonly Panel[], others: readonly Panel[][]): boolean[] {
  const density = {
    ...lagrangeFunctions(mesh, surface, 0),
    coefficients: new Float64Array(surface.length).fill(1),
  };
  const middles = others.map(([{ corners }]) => new SimplexMap(mesh, corners).at(centroid(mesh.dimension)));
  const windings = withResources(({ own }) =>
    own(new (native().Potential)({ name: 'laplaceDouble' }, density, 1e-4)).at(packPoints(middles)),
  );
  return Array.from(windings, (winding) => Math.abs(winding) > 0.5);
}

/** The panels of each piece: its outer surface, if it is bounded, and then those of its cavities. */
export function piecesOf(mesh: Mesh, region: number): Panel[][] {
  const panels = panelsOf(mesh, region);
  const surfaces = connectedParts(panels, mesh.points.length)
    .map((part) => part.map((k) => panels[k]))
    .map((own) => ({ panels: own, volume: enclosedVolume(mesh, own) }));
  const outer = surfaces.filter(({ volume }) => volume > 0);
  const cavities = surfaces.filter(({ volume }) => volume <= 0).map((surface) => surface.panels);
  const isPlain = !cavities.length || (outer.length === 1 && region !== BACKGROUND);
  const encloses = outer.map((surface) =>
    isPlain ? cavities.map(() => true) : enclosedBy(mesh, surface.panels, cavities),
  );
  const byOwner = groupBy(cavities.keys(), (cavity) =>
    bestBy(
      [...outer.keys()].filter((k) => encloses[k][cavity]),
      (k) => -outer[k].volume,
    ),
  );
  const cavitiesOf = (owner?: number): Panel[] => (byOwner.get(owner) ?? []).flatMap((k) => cavities[k]);
  return [cavitiesOf(undefined), ...outer.map((surface, k) => [...surface.panels, ...cavitiesOf(k)])].filter(
    (piece) => piece.length,
  );
}
