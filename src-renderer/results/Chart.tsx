/** A line chart as plain SVG, with its look in attributes, so that the same element serves the window, files and reports. */
import { scaleLinear, scaleLog } from 'd3-scale';
import { schemeTableau10 } from 'd3-scale-chromatic';
import type { PointerEvent, ReactElement } from 'react';
import { largest, smallest } from '../../src-core/algebra/collections';
import { formatShort } from '../../src-core/project/format-number';
import { PolarPlot } from './PolarPlot';

interface Series {
  name: string;
  /** A point that is not finite breaks the line. */
  points: [x: number, y: number][];
  isMarked?: boolean;
  /** The place of its colour, if not its own place; and its dashes, as SVG takes them. */
  colour?: number;
  dashes?: string;
}

export interface ChartData {
  title: string;
  /** It spans its points, and `span` too. */
  x: { label: string; log?: boolean; span?: number[] };
  y: { label: string; log?: boolean };
  series: Series[];
  /** A dashed level, such as the accuracy that is wanted. */
  level?: { name: string; y: number };
  /** Warnings, in its upper right corner. */
  notes?: string[];
  /** Draws the first series round a circle: `axes` lie at 0° and 90°, and `span` runs from the middle to the rim. */
  polar?: { axes: string[]; span: [number, number] };
}

const MARGIN = { left: 58, right: 16, top: 26, bottom: 36 };

export const SVG_LOOK = {
  xmlns: 'http://www.w3.org/2000/svg',
  fontSize: 11,
  fontFamily: "'Inter Variable', Inter, Helvetica, Arial, sans-serif",
};

export const seriesColour = (index: number): string => schemeTableau10[index % schemeTableau10.length];

/** Names that do not fit above the chart stand in a column beside it. */
const LEGEND = { letters: 50, width: 190, perLetter: 6, perName: 24 };

/** XML cannot hold these, even escaped. */
export const xmlText = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');

export function axisOf(given: number[], isLog: boolean | undefined, range: number[], count: number) {
  const values = given.filter((value) => Number.isFinite(value) && (!isLog || value > 0));
  const [low, high] = values.length ? [smallest(values), largest(values)] : [1, 1];
  if (isLog) {
    const scale = scaleLog([low / 1.3, high * 1.3], range);
    const leads = high > 200 * low ? '1' : high > 3 * low ? '125' : '123456789';
    const ticks = scale.ticks().filter((tick) => leads.includes(tick.toExponential(0)[0]));
    return { scale, ticks: ticks.filter((_, k) => k % Math.ceil(ticks.length / (count + 1)) === 0) };
  }
  // A field that is constant but for round-off is drawn as constant.
  const slack = Math.max(0, 1e-3 * (Math.max(-low, high) || 1) - (high - low)) / 2;
  // Nor does round-off beyond zero widen the axis.
  const ends = [low - slack, high + slack].map((end) => (Math.abs(end) < 1e-6 * (high - low) ? 0 : end));
  const scale = scaleLinear(ends, range);
  return { scale, ticks: (range[0] > range[1] ? scale.nice(count) : scale).ticks(count) };
}

export const tickText = (value: number, digits = 6): string => formatShort(value, digits).replace('-', '−');

const isDrawn = (point: number[] | undefined): boolean => !!point?.every(Number.isFinite);

/** A point that is not finite breaks it. */
export const pathThrough = (points: number[][]): string =>
  points
    .map((point, n) =>
      isDrawn(point)
        ? (isDrawn(points[n - 1]) ? 'L' : 'M') + point.map((value) => value.toFixed(2)).join()
        : '',
    )
    .join('');

/** An upright line, which a press or a drag in the chart moves. */
export interface Cursor {
  x: number;
  onMove(x: number): void;
}

interface Props {
  data: ChartData;
  width: number;
  height: number;
  ink?: string;
  cursor?: Cursor;
}

function LinePlot({ data, width, height, ink, cursor }: Props): ReactElement {
  const { title, series, level } = data;
  const names = series.map(({ name }) => name).filter(Boolean);
  const letters = names.join('').length;
  const headWidth = LEGEND.perLetter * (title.length + letters) + LEGEND.perName * names.length;
  const isLegendBeside =
    letters > LEGEND.letters || (letters > 0 && headWidth > width - MARGIN.left - MARGIN.right);
  const legendWidth = LEGEND.perName + LEGEND.perLetter * Math.max(...names.map((name) => name.length));
  const [left, right, top, bottom] = [
    MARGIN.left,
    width - (isLegendBeside ? Math.min(LEGEND.width, legendWidth) : MARGIN.right),
    MARGIN.top,
    height - MARGIN.bottom,
  ];
  const all = series.flatMap(({ points }) => points);
  const x = axisOf(
    [...all.map((point) => point[0]), ...(data.x.span ?? [])],
    data.x.log,
    [left, right],
    Math.max(2, Math.floor(width / 90)),
  );
  const y = axisOf(
    [...all.map((point) => point[1]), ...(level ? [level.y] : [])],
    data.y.log,
    [bottom, top],
    Math.max(2, Math.floor(height / 50)),
  );
  const placed = ({ points }: Series): number[][] => points.map(([a, b]) => [x.scale(a), y.scale(b)]);
  const moveCursor = ({ buttons, clientX, currentTarget }: PointerEvent): void => {
    if (buttons === 1)
      cursor!.onMove(x.scale.invert(left + clientX - currentTarget.getBoundingClientRect().left));
  };
  return (
    <>
      <text x={left} y={15} fontWeight={600} fontSize={12}>
        {xmlText(title)}
      </text>
      <path
        stroke={ink}
        opacity={0.13}
        d={[
          ...x.ticks.map((tick) => `M${x.scale(tick)},${top}V${bottom}`),
          ...y.ticks.map((tick) => `M${left},${y.scale(tick)}H${right}`),
        ].join('')}
      />
      <path stroke={ink} opacity={0.6} fill="none" d={`M${left},${top}V${bottom}H${right}`} />
      {x.ticks.map((tick) => (
        <text key={tick} x={x.scale(tick)} y={bottom + 14} textAnchor="middle">
          {tickText(tick)}
        </text>
      ))}
      {y.ticks.map((tick) => (
        <text key={tick} x={left - 5} y={y.scale(tick) + 4} textAnchor="end">
          {tickText(tick)}
        </text>
      ))}
      <text x={(left + right) / 2} y={height - 6} textAnchor="middle">
        {data.x.label}
      </text>
      <text transform={`translate(12,${(top + bottom) / 2}) rotate(-90)`} textAnchor="middle">
        {data.y.label}
      </text>
      {level && (
        <>
          <path stroke={ink} strokeDasharray="5 4" d={`M${left},${y.scale(level.y)}H${right}`} />
          <text x={left + 5} y={y.scale(level.y) - 4}>
            {level.name}
          </text>
        </>
      )}
      {series.map((own, k) => (
        <g key={k} stroke={seriesColour(own.colour ?? k)} fill={seriesColour(own.colour ?? k)}>
          <path
            fill="none"
            strokeWidth={own.dashes ? 1.4 : 2}
            strokeDasharray={own.dashes}
            strokeLinejoin="round"
            d={pathThrough(placed(own))}
          />
          {own.isMarked &&
            placed(own)
              .filter(isDrawn)
              .map(([cx, cy], n) => <circle key={n} {...{ cx, cy }} r={3} />)}
        </g>
      ))}
      {data.notes?.map((note, k) => (
        <text key={note} x={right - 4} y={top + 14 * (k + 1)} textAnchor="end" fontStyle="italic">
          {note}
        </text>
      ))}
      {cursor && (
        <>
          <path
            className="cursor"
            stroke={ink}
            strokeWidth={1.5}
            d={`M${x.scale(cursor.x)},${top}V${bottom}`}
          />
          <rect
            x={left}
            y={top}
            width={Math.max(0, right - left)}
            height={Math.max(0, bottom - top)}
            fill="transparent"
            cursor="col-resize"
            onPointerDown={moveCursor}
            onPointerMove={moveCursor}
          />
        </>
      )}
      <text x={right} y={15} textAnchor={isLegendBeside ? 'start' : 'end'}>
        {series
          .map(({ name, colour }, k) => ({ name, colour: colour ?? k }))
          .filter(({ name }) => name)
          .slice(0, 10)
          .map(({ name, colour }, k) => (
            <tspan key={k} {...(isLegendBeside ? { x: right + 10, dy: 16 } : { dx: 10 })}>
              <tspan fill={seriesColour(colour)}>● </tspan>
              {xmlText(name.slice(0, 32))}
            </tspan>
          ))}
      </text>
    </>
  );
}

export function Chart({ data, width, height, ink = '#212529', cursor }: Props): ReactElement {
  const props = { data, width, height, ink };
  return (
    <svg
      {...SVG_LOOK}
      {...{ width, height }}
      viewBox={`0 0 ${width} ${height}`}
      role="img"
      aria-label={xmlText(data.title)}
      fill={ink}
    >
      {data.polar ? (
        <PolarPlot {...props} colour={seriesColour(0)} />
      ) : (
        <LinePlot {...props} cursor={cursor} />
      )}
    </svg>
  );
}
