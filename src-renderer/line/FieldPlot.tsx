/** One field along the line, with its name on the left and its peak on the right. */
import type { ReactElement } from 'react';
import { axisOf, pathThrough, seriesColour, tickText } from '../results/Chart';
import { pointsWithin, valueText, type Curve } from './curves';
import type { DrawnLine } from './drawing';
import { isInView, Label, useSheet } from './sheet';

interface Props {
  curve: Curve;
  line: DrawnLine;
  colour: number;
  top: number;
  bottom: number;
  /** The samples that the cursor is on. */
  cursor?: readonly number[];
}

/** Each run of finite points, closed along a level. */
function areaUnder(points: number[][], level: number): string {
  const isDrawn = (k: number): boolean => Number.isFinite(points[k]?.[1]);
  return pathThrough(
    points.flatMap((point, k) =>
      isDrawn(k)
        ? [
            ...(isDrawn(k - 1) ? [] : [[point[0], level]]),
            point,
            ...(isDrawn(k + 1) ? [] : [[point[0], level]]),
          ]
        : [point],
    ),
  );
}

export function FieldPlot({ curve, line, colour: rank, top, bottom, cursor = [] }: Props): ReactElement {
  const [sheet, { label, unit, x, values, peak, isLevel }] = [useSheet(), curve];
  const { place, span, ink, paper, hasText } = sheet;
  const [points, colour, middle] = [pointsWithin(curve, span), seriesColour(rank), (top + bottom) / 2];
  const [left, right] = span.map(place);
  const reached = [...points.map(([, value]) => value), ...(isLevel ? [] : [0])];
  // As a level axis, which is not widened to round numbers: these plots are too low for that.
  const y = axisOf(
    reached,
    false,
    [top, bottom],
    Math.max(Math.min(2.5, (bottom - top) / 16), (bottom - top) / 36),
  );
  y.scale.range([bottom, top]);
  const placed = points.map(([at, value]) => [place(at), y.scale(value)]);
  const dot = (k: number, fill: string): ReactElement | false =>
    isInView(sheet, x[k]) &&
    Number.isFinite(values[k]) && (
      <circle
        key={k}
        cx={place(x[k])}
        cy={y.scale(values[k])}
        r={3.5}
        fill={fill}
        stroke={colour}
        strokeWidth={2}
      />
    );
  const summary =
    peak === undefined
      ? [valueText(curve, values.find(Number.isFinite)!), 'throughout']
      : [`peak ${valueText(curve, values[peak])}`, `at ${line.axis} = ${tickText(x[peak], 5)} ${line.unit}`];
  return (
    <g role="img" aria-label={`${label}: ${summary.join(' ')}`}>
      <path
        stroke={ink}
        opacity={0.13}
        d={y.ticks.map((tick) => `M${left},${y.scale(tick)}H${right}`).join('')}
      />
      <path
        stroke={ink}
        opacity={0.6}
        d={`M${left},${top}V${bottom}${isLevel ? '' : `M${left},${y.scale(0)}H${right}`}`}
      />
      {y.ticks.map((tick) => (
        <Label key={tick} x={left - 7} y={y.scale(tick) + 3.5} textAnchor="end" fontSize={10} isBare>
          {tickText(tick)}
        </Label>
      ))}
      {!isLevel && <path fill={colour} opacity={0.16} d={areaUnder(placed, y.scale(0))} />}
      <path
        fill="none"
        stroke={colour}
        strokeWidth={hasText ? 2 : 3}
        strokeLinejoin="round"
        d={pathThrough(placed)}
      />
      {peak !== undefined && dot(peak, colour)}
      {cursor.map((k) => dot(k, paper))}
      {[label, unit].map((text, k) => (
        <Label key={k} x={10} y={middle + 14 * k - (unit ? 3 : -4)} fontWeight={k ? undefined : 600} isBare>
          {text}
        </Label>
      ))}
      {summary.map((text, k) => (
        <Label key={k} x={right + 12} y={middle + 14 * k - 3} fontWeight={k ? undefined : 600} isBare>
          {text}
        </Label>
      ))}
    </g>
  );
}
