/** The project's figure, with what it leaves out filled in. */
import { centerOf, extentOf, isEmpty } from '../../src-core/geometry/bounds';
import { boundsWithImages } from '../../src-core/geometry/mirrors';
import { declarationOf, FIELDS, type Project } from '../../src-core/physics/declarations';
import { presentationOf, suitsStudy } from '../../src-core/physics/presentation';
import { isFlatSpace } from '../../src-core/project/model';
import type { Figure } from '../../src-core/project/schema/figure';
import type { Preview } from '../../src-core/study/results';
import { memoLast } from '../document/memo';
import { tidy } from '../document/operations/formulas';
import { isBoundedSolid, isElastic } from '../document/solids';
import { projectOf, shownSolution, type AppState } from '../document/store';
import { hasPulses, hasWaves, isHarmonic } from '../document/waves';

export type Slice = NonNullable<Figure['slices']>[number];

/** Why the project's field has no lines, if it has none. */
export function againstFieldLines(project: Project): string | false {
  if (isElastic(project)) return 'A solid has no field lines. Arrows show its displacement.';
  if (hasPulses(project)) return 'Field lines are not traced for a wave in time. Arrows show its direction.';
  const what = hasWaves(project) ? 'A wave' : 'An alternating field';
  return (
    isHarmonic(project) &&
    `${what} has no field lines, since its direction turns with the phase. Arrows show an instant.`
  );
}

/** Those of the project's physics, space and study. */
export const fieldsOf = ({ physics, space, study }: Pick<Project, 'physics' | 'space' | 'study'>) =>
  Object.entries(FIELDS).filter(
    ([name, { only = space }]) =>
      name in declarationOf({ physics }).fields && only === space && suitsStudy({ physics, study }, name),
  );

/** Through the middle; by default upright, along the wider of the model's level extents. */
export function middlePlane(preview: Preview | undefined, wanted?: Slice['axis']): Slice {
  if (!preview || isEmpty(preview.bounds)) return { axis: wanted ?? 'y', at: 0 };
  const bounds = boundsWithImages(preview.symmetryPlanes, preview.bounds);
  const extent = extentOf(bounds);
  const axis = wanted ?? (extent[1] > 1.2 * extent[0] ? 'x' : 'y');
  const step = 10 ** Math.floor(Math.log10(Math.max(...extent)) - 2);
  return { axis, at: tidy(step * Math.round(centerOf(bounds)['xyz'.indexOf(axis)] / step)) };
}

const completed = memoLast(
  (
    figure: Figure | undefined,
    space: Project['space'],
    preview: Preview | undefined,
    physics: Project['physics'],
    study: Project['study'],
  ) => {
    const [{ firstFields, firstLines }, fields] = [
      presentationOf({ physics }),
      new Map(fieldsOf({ physics, space, study })),
    ];
    const known = (field = ''): string | undefined =>
      field === 'none' || fields.has(field) ? field : undefined;
    const lines = firstLines?.(space);
    // Without a condition, no surface carries a current.
    const isBare = hasPulses({ physics, study }) && !physics.conditions?.length;
    // An outline in the colours of the plane around it would only hide the body's edge.
    const hasPlainOutlines =
      isFlatSpace(space) &&
      !figure?.revolved &&
      (firstFields.surface === firstFields.space || hasWaves({ physics }));
    const whole = {
      contours: 15,
      isosurfaces: 0,
      fieldLines: 0,
      arrows: false,
      elements: false,
      height: false,
      peaks: true,
      probes: [],
      plots: [],
      ...lines,
      ...figure,
      ...((hasWaves({ physics }) || isElastic({ physics }) || isHarmonic({ physics, study })) && {
        fieldLines: 0,
      }),
      deformed: isElastic({ physics }) && (figure?.deformed ?? isBoundedSolid({ physics })),
      contourField: fields.get(figure?.contourField ?? '')?.inSpace
        ? figure!.contourField
        : lines?.contourField,
      surface: {
        ...figure?.surface,
        field:
          known(figure?.surface?.field) ??
          (hasPlainOutlines ? 'none' : firstFields[isBare ? 'space' : 'surface']),
      },
      space: {
        ...figure?.space,
        field:
          (FIELDS[figure?.space?.field ?? '']?.inSpace !== false && known(figure?.space?.field)) ||
          firstFields.space,
      },
      slices: isFlatSpace(space)
        ? [{ axis: 'z', at: 0 } as Slice]
        : (figure?.slices ??
          lines?.slices ??
          (isBoundedSolid({ physics }) || (figure?.wave?.lobe && isHarmonic({ physics, study }))
            ? []
            : [middlePlane(preview)])),
    };
    if (space !== 'tree') return whole;
    // A tree has its field on its walls, and none between them.
    return {
      ...whole,
      surface: whole.space,
      slices: [],
      plots: [],
      isosurfaces: 0,
      arrows: false,
      elements: false,
    };
  },
);

export function figureOf(state: AppState) {
  const { figure, space, physics, study } = projectOf(state);
  return completed(figure, space, state.preview, physics, study);
}

/** Whether the field of the surfaces fills the bodies of a drawing in two dimensions. */
export const fillsBodies = (state: AppState): boolean =>
  isFlatSpace(projectOf(state).space) && !!presentationOf(projectOf(state)).fillsBodies;

export const showsField = (state: AppState): boolean =>
  state.mode === 'results' && shownSolution(state) !== undefined;

/** Whether the meshes of the passes take the place of the field. */
export const showsPasses = (state: AppState): boolean => showsField(state) && !!projectOf(state).figure?.pass;

export function isRevolved(state: AppState): boolean {
  const { space, figure } = projectOf(state);
  return space === 'axisymmetric' && !!figure?.revolved && showsField(state) && !showsPasses(state);
}

export function isLandscape(state: AppState): boolean {
  const { space, figure } = projectOf(state);
  return (
    isFlatSpace(space) && !!figure?.height && showsField(state) && !showsPasses(state) && !isRevolved(state)
  );
}
