/** What a chart with a `polar` layout draws. Its x is the angle in degrees. */
import { scaleLinear } from 'd3-scale';
import type { ReactElement } from 'react';
import { range } from '../../src-core/algebra/collections';
import { formatShort } from '../../src-core/project/format-number';
import type { ChartData } from './Chart';

const SPOKES = 12;
/** For the angles around the circle, and for the texts to its left. */
const ROOM = { rim: 20, rimAcross: 42, texts: 110 };

export function PolarPlot({
  data: { title, x, y, series, polar },
  width,
  height,
  ink,
  colour,
}: {
  data: ChartData;
  width: number;
  height: number;
  ink: string;
  colour: string;
}): ReactElement {
  const { axes, span } = polar!;
  const radius = Math.max(10, Math.min(height / 2 - ROOM.rim, (width - ROOM.texts) / 2 - ROOM.rimAcross));
  const [cx, cy] = [(width + ROOM.texts) / 2, height / 2];
  const scale = scaleLinear(span, [0, radius]);
  const ticks = scale.ticks(radius > 110 ? 4 : 2).filter((tick) => tick > span[0]);
  // z points up, and x to the right.
  const at = (degrees: number, distance: number): [number, number] => {
    const [along, across] = [Math.cos, Math.sin].map((of) => distance * of((degrees * Math.PI) / 180));
    return axes[0] === 'z' ? [cx + across, cy - along] : [cx + along, cy - across];
  };
  const angles = range(SPOKES).map((k) => (360 * k) / SPOKES);
  const curve = series[0].points.map(([angle, value], k, all) =>
    Number.isFinite(value)
      ? (Number.isFinite(all[k - 1]?.[1]) ? 'L' : 'M') +
        at(angle, scale(value))
          .map((part) => part.toFixed(2))
          .join()
      : '',
  );
  return (
    <>
      <text x={4} y={15} fontWeight={600} fontSize={12}>
        {title}
      </text>
      {[`Size in ${y.label}`, x.label].map((text, k) => (
        <text key={k} x={4} y={33 + 16 * k}>
          {text}
        </text>
      ))}
      <g stroke={ink} fill="none">
        <path opacity={0.13} d={angles.map((angle) => `M${cx},${cy}L${at(angle, radius).join()}`).join('')} />
        {ticks.map((tick) => (
          <circle key={tick} {...{ cx, cy }} r={scale(tick)} opacity={0.18} />
        ))}
        <circle {...{ cx, cy }} r={radius} opacity={0.6} />
      </g>
      <path d={curve.join('')} stroke={colour} fill="none" strokeWidth={2} strokeLinejoin="round" />
      {angles.map((angle) => {
        const [left, top] = at(angle, radius + 9);
        const side = Math.abs(left - cx) < 1 ? 'middle' : left > cx ? 'start' : 'end';
        return (
          <text key={angle} x={left} y={top + 4} textAnchor={side}>
            {`${angle}°${angle === 0 ? ` ${axes[0]}` : angle === 90 ? ` ${axes[1]}` : ''}`}
          </text>
        );
      })}
      {ticks.map((tick) => (
        <text key={tick} x={cx - 3} y={cy + scale(tick) - 3} textAnchor="end" fontSize={10} opacity={0.8}>
          {formatShort(tick).replace('-', '−')}
        </text>
      ))}
    </>
  );
}
