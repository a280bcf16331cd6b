import { formatShort, siPrefix } from '../../src-core/project/format-number';
import { colourAt, shareOf, ticksOf, type ColourScale } from './colour-scale';
import { inkOf, paperOf } from './palette';

export const FONT = "'Inter Variable', sans-serif";

const CARD = { width: 112, margin: 10, padding: 10, head: 44 };
const BAR_WIDTH = 13;

export const LEGEND_WIDTH = CARD.width + CARD.margin;

function drawCard(
  context: CanvasRenderingContext2D,
  scale: ColourScale,
  length: number,
  isDark: boolean,
): void {
  const { title, min, max, clipped } = scale;
  const { factor, prefix } = siPrefix(Math.max(-min, max), scale.unit);
  const yOf = (value: number): number => CARD.head + length * (1 - shareOf(scale, value));
  Object.assign(context, {
    fillStyle: paperOf(isDark),
    globalAlpha: 0.96,
    textAlign: 'left',
    textBaseline: 'middle',
  });
  context.beginPath();
  context.roundRect(0, 0, CARD.width, CARD.head + length + 14, 6);
  context.fill();
  context.globalAlpha = 1;
  const ramp = context.createLinearGradient(0, CARD.head + length, 0, CARD.head);
  for (let stop = 0; stop <= 32; stop++) ramp.addColorStop(stop / 32, colourAt(scale, stop / 32));
  context.fillStyle = ramp;
  context.fillRect(CARD.padding, CARD.head, BAR_WIDTH, length);
  Object.assign(context, { fillStyle: inkOf(isDark), font: `600 12px ${FONT}` });
  context.fillText(title, CARD.padding, 14, CARD.width - 2 * CARD.padding);
  context.font = `11px ${FONT}`;
  context.fillText([prefix + scale.unit, scale.log && 'log'].filter(Boolean).join(', '), CARD.padding, 29);
  const digits = Math.min(8, 3 + Math.max(0, Math.floor(Math.log10(Math.max(-min, max) / (max - min)))));
  const inner = ticksOf(scale).filter((tick) => Math.min(yOf(min) - yOf(tick), yOf(tick) - yOf(max)) > 13);
  for (const value of [min, ...inner, max]) {
    const beyond = value === min && clipped[0] ? '≤ ' : value === max && clipped[1] ? '≥ ' : '';
    const shown = !scale.log && Math.abs(value) < 1e-4 * (max - min) ? 0 : value;
    context.fillRect(CARD.padding + BAR_WIDTH, yOf(value) - 0.5, 4, 1);
    context.fillText(
      beyond + formatShort(shown / factor, digits).replace('-', '−'),
      CARD.padding + BAR_WIDTH + 7,
      yOf(value),
    );
  }
}

/** Colour bars down the right side of a view of this size. */
export function drawLegend(
  context: CanvasRenderingContext2D,
  { width, height }: { width: number; height: number },
  scales: readonly ColourScale[],
  isDark: boolean,
): void {
  const share = (height - CARD.margin) / scales.length;
  const length = Math.max(30, Math.min(170, share - CARD.head - 14 - CARD.margin));
  scales.forEach((scale, k) => {
    context.save();
    context.translate(
      width - CARD.width - CARD.margin,
      CARD.margin + k * (CARD.head + length + 14 + CARD.margin),
    );
    drawCard(context, scale, length, isDark);
    context.restore();
  });
}

/** A line of text at the top, beside the colour bars. */
export function drawCaption(
  context: CanvasRenderingContext2D,
  { width }: { width: number },
  text: string,
  isDark: boolean,
): void {
  Object.assign(context, { font: `12px ${FONT}`, textAlign: 'left', textBaseline: 'middle' });
  const length = context.measureText(text).width + 2 * CARD.padding;
  const left = width - LEGEND_WIDTH - CARD.margin / 2 - length;
  Object.assign(context, { fillStyle: paperOf(isDark), globalAlpha: 0.96 });
  context.beginPath();
  context.roundRect(left, CARD.margin, length, 26, 6);
  context.fill();
  Object.assign(context, { fillStyle: inkOf(isDark), globalAlpha: 1 });
  context.fillText(text, left + CARD.padding, CARD.margin + 14);
}
