/** A line's figure as a file. */
import { renderToStaticMarkup } from 'react-dom/server';
import type { PictureSize } from '../../src-main/server/api';
import { projectOf, shownSolution, type AppState } from '../document/store';
import { plottedCurves } from './curves';
import { drawnLineOf } from './drawing';
import { LineFigure } from './LineFigure';
import { viewedSpan } from './viewing';

/** A picture is laid out with this many points along its shorter side, so that it looks alike at any resolution. */
const POINTS = { withText: 600, bare: 330 };

/** In the light theme, and without plots that are stale. */
export function figureMarkup(state: AppState, width: number, height: number, hasText = true): string {
  const line = drawnLineOf(projectOf(state));
  if (!line) throw new Error('The model cannot be drawn. The checklist says why.');
  const curves = shownSolution(state) ? plottedCurves(state) : [];
  return renderToStaticMarkup(
    <LineFigure {...{ line, curves, width, height, hasText }} span={viewedSpan(state)} />,
  );
}

export async function drawLinePicture(
  state: AppState,
  { width, height, transparent, legend }: PictureSize,
): Promise<HTMLCanvasElement> {
  const ratio = Math.min(width, height) / (legend ? POINTS.withText : POINTS.bare);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(figureMarkup(state, width / ratio, height / ratio, legend))}`;
  await image.decode();
  const picture = Object.assign(document.createElement('canvas'), { width, height });
  const context = picture.getContext('2d');
  if (!context) throw new Error('There is not enough memory for a picture of that size.');
  context.fillStyle = transparent ? 'transparent' : 'white';
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  return picture;
}
