/** The deformed shape of a solid: each point is drawn at x + m (u − drift), with m the magnification. */
import { bestBy, largest } from '../../src-core/algebra/collections';
import { boundsOf, centerOf, diagonalOf, extentOf, type Bounds } from '../../src-core/geometry/bounds';
import { add, distance, scale, sub, unpackPoints, ZERO, type Vec3 } from '../../src-core/geometry/vec3';
import type { FieldGrid, GridField } from '../../src-core/project/field-grid';
import { formatShort } from '../../src-core/project/format-number';
import type { ElementPicture } from '../../src-core/study/pictures/types';
import { memoLast } from '../document/memo';
import { roundSize } from '../document/operations/formulas';
import { isBoundedSolid } from '../document/solids';
import { projectOf, type AppState } from '../document/store';
import { valuesOf } from '../document/validity';
import { figureOf, showsField } from './figure';
import type { Pictures, SlicePicture } from './pictures';

/** The largest displacement is drawn as about this share of the model's diagonal. */
const VISIBLE_SHARE = 0.06;
/** How much more of an unbounded solid is fetched than is in view, since its picture stretches. */
const STRETCH = 0.15;

export interface Deformation {
  magnification: number;
  metresPerUnit: number;
  /** In metres: the translation that is taken away. */
  drift: Vec3;
}

/** `undeformed` has the material point that each of its points stands for. */
export type DeformedGrid = FieldGrid & { undeformed?: Float64Array };

const displacementsIn = (fields: readonly GridField[]): Float64Array | undefined =>
  fields.find(({ name }) => name === 'displacement')?.values;

/** The supports of a bounded part stay where they are. An unbounded solid may drift as a whole, which shows nothing. */
export function fittingDeformation(
  surface: FieldGrid,
  metresPerUnit: number,
  isBounded: boolean,
): Deformation {
  const all = unpackPoints(displacementsIn(surface.fields) ?? []);
  const drift = isBounded ? ZERO : centerOf(boundsOf(all));
  const farthest = largest(all.map((own) => distance(own, drift))) / metresPerUnit;
  const wanted = (VISIBLE_SHARE * diagonalOf(boundsOf(unpackPoints(surface.points)))) / farthest;
  return { magnification: farthest > 0 ? roundSize(wanted) : 1, metresPerUnit, drift };
}

const fitted = memoLast(fittingDeformation);
const magnified = memoLast((usual: Deformation, magnification: number | undefined): Deformation =>
  magnification ? { ...usual, magnification } : usual,
);

/** Whatever the figure says; nothing until the solution's surface is there. */
export function usualDeformation(state: AppState): Deformation | undefined {
  const [project, { surface }] = [projectOf(state), state.pictures];
  const values = valuesOf(project);
  return surface && values && fitted(surface, values.metresPerUnit, isBoundedSolid(project));
}

/** Why a figure that asks for the deformed shape does not have it, if so. */
export function againstDeformation(state: AppState): string | false {
  const { isosurfaces, height, pass } = figureOf(state);
  if (pass) return 'The error indicator is drawn on the undeformed shape.';
  if (projectOf(state).space === '3d')
    return isosurfaces > 0 && 'Isosurfaces are drawn on the undeformed shape.';
  return height && 'The height view is drawn on the undeformed shape.';
}

/** That which is shown. The same object for as long as it holds the same. */
export function deformationOf(state: AppState): Deformation | undefined {
  const { deformed, magnification } = figureOf(state);
  const usual = deformed && showsField(state) && !againstDeformation(state) && usualDeformation(state);
  return usual ? magnified(usual, magnification) : undefined;
}

export const captionOfDeformation = ({ magnification }: Deformation): string =>
  magnification === 1
    ? 'Deformed, true to scale'
    : `Deformed, with displacements × ${formatShort(magnification, 6)}`;

/** A point at which nothing is solved stays. */
function moved(points: Float64Array, displacements: Float64Array | undefined, by: Deformation): Float64Array {
  const factor = by.magnification / by.metresPerUnit;
  return displacements
    ? points.map((coordinate, k) => coordinate + (factor * (displacements[k] - by.drift[k % 3]) || 0))
    : points;
}

/** Where points are drawn, given the fields at them. */
export function drawnPoints(
  { points, fields }: Pick<FieldGrid, 'points' | 'fields'>,
  by: Deformation | undefined,
): Vec3[] {
  return unpackPoints(by ? moved(points, displacementsIn(fields), by) : points);
}

/** Of a path, the samples that lie in the solid; those in a hole have no place on the deformed shape. */
export function drawnPath(path: Pick<FieldGrid, 'points' | 'fields'>, by: Deformation | undefined): Vec3[] {
  const [all, displacements] = [drawnPoints(path, by), by && displacementsIn(path.fields)];
  const solid = all.filter((_, k) => !Number.isNaN(displacements?.[3 * k]));
  return solid.length ? solid : all;
}

export const deformedGrid = (grid: FieldGrid, by: Deformation): DeformedGrid => ({
  ...grid,
  points: moved(grid.points, displacementsIn(grid.fields), by),
  undeformed: grid.points,
});

const deformedSlice = (own: SlicePicture, by: Deformation): SlicePicture => ({
  ...own,
  grid: deformedGrid(own.grid, by),
});

/** Each is made anew only when it or the deformation changes. */
const DEFORMED = {
  surface: memoLast(deformedGrid),
  slices: memoLast((all: SlicePicture[], by: Deformation) => all.map((own) => deformedSlice(own, by))),
  detail: memoLast(deformedSlice),
  elements: memoLast(({ edges, displacements, cells }: ElementPicture, by: Deformation) => ({
    edges: moved(edges, displacements, by),
    cells: cells && deformedGrid(cells, by),
  })),
};

/** Nothing unless the deformed shape is shown. */
export function deformedPictures(state: AppState): Pictures | undefined {
  const by = deformationOf(state);
  if (!by) return undefined;
  const { surface, slices, detail, elements } = state.pictures;
  return {
    ...state.pictures,
    surface: surface && DEFORMED.surface(surface, by),
    slices: slices && DEFORMED.slices(slices, by),
    detail: detail && DEFORMED.detail(detail, by),
    elements: elements && DEFORMED.elements(elements, by),
  };
}

/** Round the material of a plane that is drawn within `viewed`. */
export function materialWithin(
  viewed: Bounds,
  plane: FieldGrid,
  by: Deformation,
  isBounded: boolean,
): Bounds {
  const [points, drawn, middle] = [unpackPoints(plane.points), drawnPoints(plane, by), centerOf(viewed)];
  const used = [...new Set(plane.cells)];
  const nearest = bestBy(used, (k) => -distance(drawn[k], middle));
  if (nearest === undefined) return viewed;
  const back = sub(points[nearest], drawn[nearest]);
  const isSeen = (k: number): boolean =>
    [0, 1].every((axis) => drawn[k][axis] >= viewed.min[axis] && drawn[k][axis] <= viewed.max[axis]);
  const margin = scale(extentOf(viewed), isBounded ? STRETCH / 3 : STRETCH);
  return boundsOf([
    sub(add(viewed.min, back), margin),
    add(add(viewed.max, back), margin),
    ...used.filter(isSeen).map((k) => points[k]),
  ]);
}

const lastWithin = memoLast(materialWithin);

/** The part of a planar model whose field the view needs. */
export function viewedMaterial(state: AppState): Bounds | undefined {
  const [{ viewed, pictures }, by] = [state, deformationOf(state)];
  const plane = pictures.slices?.[0]?.grid;
  if (!viewed || !by) return viewed;
  return plane && lastWithin(viewed, plane, by, isBoundedSolid(projectOf(state)));
}
