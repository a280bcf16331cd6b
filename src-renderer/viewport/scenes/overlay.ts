/** What is drawn flat over the scene: marks, the legend and the caption. */
import type { AppState } from '../../document/store';
import { captionOfDeformation, deformationOf } from '../../results/deformation';
import { lobeOf } from '../../results/far-field';
import { figureOf, isLandscape, showsField, showsPasses } from '../../results/figure';
import { passScaleOf, shownPassOf } from '../../results/passes';
import { scalesOf } from '../../results/scales';
import { captionOf } from '../../results/waves';
import { drawAxis, drawBearings, drawBranchNumbers, drawPeaks, drawReadings } from '../annotations';
import type { ColourScale } from '../colour-scale';
import { drawCaption, drawLegend } from '../legend';
import type { Stage } from '../stage';

function legendOf(state: AppState): ColourScale[] {
  if (showsPasses(state)) return shownPassOf(state) ? [passScaleOf(state.pictures.passes!)] : [];
  const { space, surface } = showsField(state) ? scalesOf(state) : ({} as ReturnType<typeof scalesOf>);
  return [...new Set([lobeOf(state)?.scale, space, isLandscape(state) ? undefined : surface])].filter(
    (scale) => scale !== undefined,
  );
}

export function drawOverlay(
  context: CanvasRenderingContext2D,
  stage: Stage,
  state: AppState,
  withLegend: boolean,
): void {
  if (!state.document) return;
  drawAxis(context, stage, state);
  drawReadings(context, stage, state);
  if (!withLegend) return;
  drawPeaks(context, stage, state);
  drawBranchNumbers(context, stage, state);
  drawBearings(context, stage, state);
  drawLegend(context, stage.size, legendOf(state), state.isDark);
  const deformation = deformationOf(state);
  const caption = deformation
    ? captionOfDeformation(deformation)
    : showsField(state) && !showsPasses(state) && captionOf(state, figureOf(state).space.field);
  if (caption) drawCaption(context, stage.size, caption, state.isDark);
}
