/** The layers of a solved field, and of the error of a pass. */
import { diagonalOf } from '../../../src-core/geometry/bounds';
import { declarationOf } from '../../../src-core/physics/declarations';
import { presentationOf } from '../../../src-core/physics/presentation';
import type { FieldGrid } from '../../../src-core/project/field-grid';
import { isFlatSpace } from '../../../src-core/project/model';
import { memoLast } from '../../document/memo';
import { projectOf, type AppState } from '../../document/store';
import { deformedPictures } from '../../results/deformation';
import { lobeOf } from '../../results/far-field';
import {
  figureOf,
  fillsBodies,
  isLandscape,
  isRevolved,
  showsField,
  showsPasses,
} from '../../results/figure';
import { passScaleOf, shownPassOf } from '../../results/passes';
import { contoursOf, scalesOf, surfacePartsOf } from '../../results/scales';
import { picturesOf, waveFigureOf } from '../../results/waves';
import { isAnimated } from '../animation';
import { currentArrows } from '../layers/currents';
import {
  arrowObjects,
  contourObjects,
  elementObjects,
  fieldLineObjects,
  inBodies,
  isosurfaceObjects,
  lifted,
  lobeObject,
  passObjects,
  sliceObject,
  surfaceObjects,
} from '../layers/fields';
import { boxPlanes, clipPlanes } from '../layers/parts';
import { sectionBounds } from '../layers/revolved';
import { reliefOf } from '../framing';
import type { Stage } from '../stage';

export function showPass(stage: Stage, state: AppState): void {
  const [pass, { space, figure }] = [shownPassOf(state), projectOf(state)];
  const clip = clipPlanes(space === '3d' ? figure?.clip : undefined, stage.frame);
  stage.layer('pass', [pass, figure?.clip], () =>
    pass ? passObjects(pass, passScaleOf(state.pictures.passes!), stage.frame, clip) : [],
  );
}

const haveCells = memoLast((surface: FieldGrid, cells: FieldGrid | undefined): boolean => {
  const filled = new Set(cells?.cellBody);
  return surface.cellBody.every((body) => body < 0 || filled.has(body));
});

export function showField(stage: Stage, state: AppState): void {
  const isShown = showsField(state) && !showsPasses(state);
  const [{ frame }, figure, scales] = [stage, figureOf(state), isShown ? scalesOf(state) : {}];
  const { surface, elements, slices, detail, isosurfaces, fieldLines } = isShown
    ? (deformedPictures(state) ?? picturesOf(state))
    : ({} as AppState['pictures']);
  const [isPlanar, isRaised, isSolid] = [
    isFlatSpace(projectOf(state).space),
    isLandscape(state),
    isRevolved(state),
  ];
  const clip = clipPlanes(isPlanar ? undefined : figure.clip, frame);
  // Lines and levels belong to one instant, so they go while a wave plays.
  const [isPlaying, { phase }] = [isAnimated(state), waveFigureOf(state)];
  const [size, field] = [state.preview ? diagonalOf(state.preview.bounds) : frame.size, figure.space.field];
  // Coloured outlines would only blur the edges of filled bodies, but one without cells has nothing else.
  const areFilled = fillsBodies(state) && !!surface && haveCells(surface, elements?.cells);
  const parts = surface && !isRaised && !isSolid && !areFilled ? surfacePartsOf(state) : undefined;
  stage.layer('surface', [parts, surface, scales.surface, figure.clip], () =>
    parts && scales.surface
      ? surfaceObjects(surface!, parts, figure.surface.field, scales.surface, frame, clip)
      : [],
  );
  const coarse = isSolid ? [] : (slices ?? []);
  const finest = detail && !isRaised ? [detail] : coarse;
  stage.layer(
    'slices',
    [slices, detail, scales.space, figure.contours, figure.contourField, isRaised, isSolid, isPlaying],
    () => {
      const scale = scales.space;
      if (!scale || !slices) return [];
      const shaped = (grid: (typeof slices)[number]['grid']) =>
        isRaised ? lifted(grid, field, scale, reliefOf(state) * size) : grid;
      return [
        ...coarse.map(({ grid }) =>
          sliceObject(shaped(grid), field, scale, frame, 0, isRaised ? reliefOf(state) * size : 0),
        ),
        ...(detail && !isRaised ? [sliceObject(detail.grid, field, scale, frame, 1)] : []),
        ...(isPlaying ? [] : finest).flatMap(({ grid }) =>
          contourObjects(shaped(grid), contoursOf(state, scale), scale, frame),
        ),
      ];
    },
  );
  const inCells = fillsBodies(state) && figure.surface.field !== 'none' ? 'surface' : 'space';
  stage.layer('elements', [elements, scales[inCells], figure.clip, isRaised, figure.elements], () => {
    if (!elements || isRaised) return [];
    const cells = inCells === 'surface' ? elements.cells && inBodies(elements.cells) : elements.cells;
    const edges = figure.elements ? elements.edges : new Float64Array();
    return elementObjects({ cells, edges }, figure[inCells].field, scales[inCells], frame, clip);
  });
  const [{ roles }, { current }] = [declarationOf(projectOf(state)), presentationOf(projectOf(state))];
  const flowing = figure.arrows && !isPlanar && !isPlaying && figure.surface.field === current && parts;
  stage.layer('currents', [flowing, surface, phase, figure.clip, scales.surface?.colours], () =>
    flowing
      ? currentArrows(state.pictures.surface!, flowing.solid, current!, frame, {
          phase,
          clip,
          colours: scales.surface?.colours,
        })
      : [],
  );
  // Arrows of a current would stand upright on a drawing in two dimensions.
  const pointing = !isPlanar && field === current ? field : roles.vector;
  const unturned = deformedPictures(state) ?? state.pictures;
  const phasors = detail ? [unturned.detail!] : coarse.length ? unturned.slices! : [];
  stage.layer(
    'arrows',
    [slices, detail, figure.arrows, isRaised, isPlaying, scales.space?.colours, pointing, phase],
    () =>
      figure.arrows && !isRaised && !isPlaying
        ? phasors.flatMap(({ grid, axis }) =>
            arrowObjects(grid, pointing, axis, frame, {
              phase,
              colours: scales.space?.colours,
            }),
          )
        : [],
  );
  stage.layer('isosurfaces', [isosurfaces, scales.space, figure.clip, isPlaying], () =>
    isosurfaces && !isPlaying && scales.space
      ? isosurfaceObjects(isosurfaces, scales.space, frame, clip)
      : [],
  );
  const lobe = lobeOf(state);
  stage.layer('lobe', [lobe, figure.clip], () =>
    lobe ? [lobeObject(lobe.grid, lobe.scale, frame, clip)] : [],
  );
  stage.layer('fieldLines', [fieldLines, isRaised, isSolid], () =>
    fieldLines && !isRaised
      ? fieldLineObjects(
          fieldLines,
          isPlanar,
          size,
          frame,
          isSolid && state.preview ? boxPlanes(sectionBounds(state.preview), frame) : [],
        )
      : [],
  );
}
