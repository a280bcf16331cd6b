/** Which macro-elements are copies of one another. That is told from their exact surfaces, however each was meshed. */
import { bestBy, groupBy, lazy, sum } from '../../algebra/collections';
import type { Panel } from '../../boundary/panels';
import { SurfaceIntegrals } from '../../boundary/surface-integrals';
import { compose, mapPoint, translation, unmapPoint, type Affine } from '../../geometry/affine';
import { pointAt } from '../../geometry/curves';
import { footOnSurface, isFlat, type Surface } from '../../geometry/surfaces';
import {
  AXES,
  combination,
  cross,
  distance,
  norm,
  perpendiculars,
  scale,
  sub,
  unit,
  ZERO,
  type Vec3,
} from '../../geometry/vec3';
import { Locator } from '../../mesh/locate';
import { longestEdge, type Mesh } from '../../mesh/mesh';
import { centroid } from '../../mesh/simplex-map';
import type { Equation } from './surface';

/** A connected piece of a region, which is one macro-element. */
export interface Piece {
  region: number;
  panels: Panel[];
  equation: Equation;
  /** What the equation's stiffness is multiplied by. */
  coefficient: number;
  /** By component, whether the trace on a face follows the nodes of the mesh. Elsewhere the traction is given. */
  heldOn(tag: number): readonly boolean[];
}

export interface Copy {
  piece: Piece;
  /** From the first of its family to it. */
  isometry: Affine;
  /** Its faces, by those of the first. */
  tags: ReadonlyMap<number, number>;
}

/** The first is the one that the others are copies of. */
export type Family = Copy[];

/** In the solver's coordinates. */
const SAME_PLACE = 1e-10;
/** Of the areas of a curved face on two meshes, and of the gap between those over the size of a facet. */
const [AREA_SLACK, MESH_SLACK] = [0.01, 0.05];

/** Points that move with the surface. */
function landmarksOn(surface: Surface | undefined): Vec3[] {
  if (!surface || isFlat(surface)) return [];
  if (surface.kind !== 'extruded') return [surface.frame.origin];
  return [0, 0.5, 1].map((t) => mapPoint(surface.frame, pointAt(surface.curve, t)));
}

class Outline {
  /** By face, the places of its panels. */
  readonly faces: Map<number, number[]>;
  readonly center: Vec3;
  /** From the centre to the landmarks: where faces meet in a point, and those of curved faces. */
  readonly arms: Vec3[];
  readonly radii: number[];
  readonly locator = lazy(() => new Locator(this.mesh, this.piece.panels));
  readonly areas = lazy(() => {
    const integrals = new SurfaceIntegrals(this.mesh, this.piece.panels, 2);
    return new Map([...this.faces].map(([tag, panels]) => [tag, integrals.area(panels)]));
  });

  constructor(
    readonly mesh: Mesh,
    readonly piece: Piece,
  ) {
    this.faces = groupBy(piece.panels.keys(), (panel) => this.tagOf(panel));
    const meetings = groupBy(
      piece.panels.flatMap(({ corners }, panel) =>
        corners.map((vertex) => ({ vertex, tag: this.tagOf(panel) })),
      ),
      ({ vertex }) => vertex,
    );
    const junctions = [...meetings].filter(
      ([, own]) => new Set(own.map(({ tag }) => tag)).size >= mesh.dimension,
    );
    const marks = [
      ...junctions.map(([vertex]) => mesh.points[vertex]),
      ...[...this.faces.keys()].flatMap((tag) => landmarksOn(mesh.faces[tag].surface)),
    ];
    const points = marks.length ? marks : [...meetings.keys()].map((vertex) => mesh.points[vertex]);
    this.center = combination(points, Array<number>(points.length).fill(1 / points.length));
    this.arms = points.map((point) => sub(point, this.center));
    this.radii = this.arms.map(norm).sort((a, b) => a - b);
  }

  tagOf(panel: number): number {
    return this.mesh.facets[this.piece.panels[panel].facet].tag;
  }

  /** Whether a face is held along some axes only, which a turn would mix with the others. */
  get hasRollers(): boolean {
    return [...this.faces.keys()].some((tag) => new Set(this.piece.heldOn(tag)).size > 1);
  }
}

const isSame = (first: number, second: number): boolean => Math.abs(first - second) < SAME_PLACE;

/** With its first axis along one arm, and its second towards another. */
function frameOf(dimension: number, first: Vec3, second: Vec3, hand: number): Affine {
  const along = unit(first);
  if (dimension === 2) return { origin: ZERO, axes: [along, scale(cross(AXES[2], along), hand), AXES[2]] };
  const across = cross(along, second);
  const normal = norm(across) > 1e3 * SAME_PLACE ? unit(across) : perpendiculars(along)[0];
  return { origin: ZERO, axes: [along, cross(normal, along), scale(normal, hand)] };
}

function inverted(frame: Affine): Affine {
  const [x, y, z] = AXES.map((axis) => unmapPoint(frame, axis));
  return { origin: ZERO, axes: [x, y, z] };
}

/** The translation, and then the turns and reflections that take two landmarks of one outline to the other's. */
function* isometriesBetween(from: Outline, to: Outline): Generator<Affine> {
  yield translation(sub(to.center, from.center));
  const [{ dimension }, first] = [from.mesh, bestBy(from.arms, norm)!];
  if (from.hasRollers || norm(first) < 1e3 * SAME_PLACE) return;
  const second = dimension === 2 ? first : bestBy(from.arms, (arm) => norm(cross(first, arm)))!;
  const back = compose(inverted(frameOf(dimension, first, second, 1)), translation(scale(from.center, -1)));
  for (const one of to.arms.filter((arm) => isSame(norm(arm), norm(first))))
    for (const other of to.arms)
      if (isSame(norm(other), norm(second)) && isSame(distance(one, other), distance(first, second)))
        for (const hand of [1, -1])
          yield compose(translation(to.center), frameOf(dimension, one, other, hand), back);
}

/** The faces of `to` by those of `from`, if the isometry takes each onto one that is held alike. */
function matchedFaces(from: Outline, to: Outline, isometry: Affine, needsSameCuts: boolean) {
  const [{ mesh }, locator, tags] = [from, from.locator(), new Map<number, number>()];
  for (const [panel, map] of to.locator().maps.entries()) {
    const foot = locator.closest(unmapPoint(isometry, map.at(centroid(mesh.dimension))))!;
    const [tag, own, { corners }] = [from.tagOf(foot.index), to.tagOf(panel), from.piece.panels[foot.index]];
    const size = Math.max(longestEdge(mesh, corners), longestEdge(mesh, to.piece.panels[panel].corners));
    if (foot.distance > MESH_SLACK * size || (tags.get(tag) ?? own) !== own) return undefined;
    const { surface } = mesh.faces[tag];
    const gapAt = (point: Vec3): number => {
      if (needsSameCuts) return Math.min(...corners.map((corner) => distance(mesh.points[corner], point)));
      if (surface) return distance(footOnSurface(surface, point).foot, point);
      return locator.closest(point, (other) => from.tagOf(other) === tag)!.distance;
    };
    // The ends of a facet do not tell an arc from its chord.
    const ownSurface = mesh.faces[own].surface;
    const middle = map.at(centroid(mesh.dimension));
    const onFace = unmapPoint(isometry, ownSurface ? footOnSurface(ownSurface, middle).foot : middle);
    const isOff = surface ? distance(footOnSurface(surface, onFace).foot, onFace) : foot.distance;
    if (isOff > SAME_PLACE || map.corners.some((corner) => gapAt(unmapPoint(isometry, corner)) > SAME_PLACE))
      return undefined;
    tags.set(tag, own);
  }
  const isAlike = ([tag, own]: [number, number]): boolean =>
    from.piece.heldOn(tag).join() === to.piece.heldOn(own).join() &&
    Math.abs(from.areas().get(tag)! / to.areas().get(own)! - 1) < AREA_SLACK;
  const isWhole = tags.size === from.faces.size && new Set(tags.values()).size === to.faces.size;
  return isWhole && [...tags].every(isAlike) ? tags : undefined;
}

function copyOf(from: Outline, to: Outline, needsSameCuts: boolean): Copy | undefined {
  const mayMatch =
    from.piece.equation.key === to.piece.equation.key &&
    from.faces.size === to.faces.size &&
    from.radii.length === to.radii.length &&
    sum(from.radii.map((radius, k) => Number(!isSame(radius, to.radii[k])))) === 0;
  for (const isometry of mayMatch ? isometriesBetween(from, to) : []) {
    const tags = matchedFaces(from, to, isometry, needsSameCuts);
    if (tags) return { piece: to.piece, isometry, tags };
  }
  return undefined;
}

/** With `needsSameCuts`, the facets of copies must coincide too. */
export function familiesOf(mesh: Mesh, pieces: readonly Piece[], needsSameCuts: boolean): Family[] {
  const families = new Map<Outline, Family>();
  const joinsOne = (outline: Outline): boolean =>
    [...families].some(([first, family]) => {
      const copy = copyOf(first, outline, needsSameCuts);
      return copy && family.push(copy);
    });
  for (const piece of pieces) {
    const outline = new Outline(mesh, piece);
    if (joinsOne(outline)) continue;
    const tags = new Map([...outline.faces.keys()].map((tag) => [tag, tag]));
    families.set(outline, [{ piece, isometry: translation(ZERO), tags }]);
  }
  return [...families.values()];
}
