import { quantityFormat } from '../../src-core/project/format-number';
import type { ColourScale } from './colour-scale';

const BOX = { width: 250, height: 62, margin: 12, padding: 18 };
const TICKS = 4;

function drawBar(
  context: CanvasRenderingContext2D,
  { title, unit, min, max, clipped, colourAt }: ColourScale,
): void {
  const length = BOX.width - 2 * BOX.padding;
  const { unit: prefixed, format } = quantityFormat(
    [min, max],
    unit,
    Math.min(1e-2, (0.1 * (max - min)) / Math.max(-min, max)),
  );
  context.fillStyle = 'rgba(255, 255, 255, 0.92)';
  context.beginPath();
  context.roundRect(0, 0, BOX.width, BOX.height, 4);
  context.fill();
  for (let x = 0; x < length; x++) {
    context.fillStyle = colourAt((x + 0.5) / length);
    context.fillRect(BOX.padding + x, 25, 1.5, 12);
  }
  Object.assign(context, {
    fillStyle: '#212529',
    strokeStyle: '#868e96',
    font: '600 12px sans-serif',
    textAlign: 'left',
  });
  context.strokeRect(BOX.padding, 25, length, 12);
  context.fillText(`${title} (${prefixed})`, BOX.padding, 17);
  Object.assign(context, { font: '10px sans-serif', textAlign: 'center' });
  for (let tick = 0; tick <= TICKS; tick++) {
    const beyond = tick === 0 && clipped[0] ? '≤' : tick === TICKS && clipped[1] ? '≥' : '';
    const x = BOX.padding + (length * tick) / TICKS;
    context.fillRect(x - 0.5, 37, 1, 3);
    context.fillText(beyond + format(min + ((max - min) * tick) / TICKS), x, 52, 2 * BOX.padding + 4);
  }
}

/** Colour bars along the bottom of a canvas that has `ratio` pixels to the point. */
export function drawLegend(canvas: HTMLCanvasElement, scales: readonly ColourScale[], ratio: number): void {
  const context = canvas.getContext('2d')!;
  const perRow = Math.max(1, Math.floor(canvas.width / ratio / (BOX.width + BOX.margin)));
  scales.forEach((scale, k) => {
    const [column, row] = [k % perRow, Math.floor(k / perRow)];
    const [x, y] = [
      BOX.margin + column * (BOX.width + BOX.margin),
      canvas.height / ratio - (row + 1) * (BOX.height + BOX.margin),
    ];
    context.setTransform(ratio, 0, 0, ratio, ratio * x, ratio * y);
    drawBar(context, scale);
  });
}
