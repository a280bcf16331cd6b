/** The layers of an axisymmetric model that is turned into a solid. */
import { unmeshedBodies } from '../../document/directions';
import { projectOf, type AppState } from '../../document/store';
import { figureOf, fillsBodies, isRevolved } from '../../results/figure';
import { contoursOf, scalesOf, surfacePartsOf } from '../../results/scales';
import { picturesOf } from '../../results/waves';
import { isAnimated } from '../animation';
import { contourObjects, sliceObject, surfaceObjects } from '../layers/fields';
import { farSection, revolvedBodies, revolvedSurface } from '../layers/revolved';
import type { Stage } from '../stage';

export function showRevolved(stage: Stage, state: AppState): void {
  const [{ frame }, { preview }, pictures, project, figure] = [
    stage,
    state,
    picturesOf(state),
    projectOf(state),
    figureOf(state),
  ];
  const degrees = isRevolved(state) ? figure.revolved! : 0;
  const [scales, parts] = degrees ? [scalesOf(state), surfacePartsOf(state)] : [];
  stage.layer('revolvedBodies', [degrees, preview, figure.hidden, !scales?.surface], () => {
    const plain = scales?.surface ? unmeshedBodies(project) : project.bodies.map(({ name }) => name);
    return degrees && preview ? revolvedBodies(preview, project, plain, degrees, frame) : [];
  });
  stage.layer('revolvedSurface', [degrees, parts, pictures.surface, scales?.surface], () => {
    if (!parts || !scales?.surface) return [];
    const swept = revolvedSurface(pictures.surface!, parts, degrees);
    return surfaceObjects(swept.surface, swept.parts, figure.surface.field, scales.surface, frame, []);
  });
  stage.layer('farCells', [degrees, pictures.elements, scales?.surface, figure.hidden], () => {
    const cells = fillsBodies(state) && degrees < 360 && pictures.elements?.cells;
    return cells && scales?.surface
      ? [sliceObject(farSection(cells, project, degrees), figure.surface.field, scales.surface, frame, 1.5)]
      : [];
  });
  stage.layer(
    'farSection',
    [
      degrees,
      pictures.detail,
      scales?.space,
      figure.hidden,
      figure.contours,
      figure.contourField,
      isAnimated(state),
    ],
    () => {
      if (!pictures.detail || !scales?.space || degrees === 360) return [];
      const grid = farSection(pictures.detail.grid, project, degrees);
      return [
        sliceObject(grid, figure.space.field, scales.space, frame, 1),
        ...(isAnimated(state)
          ? []
          : contourObjects(grid, contoursOf(state, scales.space), scales.space, frame)),
      ];
    },
  );
}
