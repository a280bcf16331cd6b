/** A line model over the plots of its fields, all on one x axis. It is plain SVG, for the window and for files. */
import { scaleLinear } from 'd3-scale';
import type { ReactElement } from 'react';
import type { Item } from '../document/items';
import { SVG_LOOK, tickText } from '../results/Chart';
import { inkOf, paperOf } from '../viewport/palette';
import { beamHeight, BeamSchematic } from './BeamSchematic';
import type { Curve } from './curves';
import type { DrawnLine } from './drawing';
import { FieldPlot } from './FieldPlot';
import { isInView, Label, SheetContext, type Sheet } from './sheet';
import { WallSchematic } from './WallSchematic';

/** In points. The margins at the sides hold the names of the plots, their peaks, and a wall's conditions. */
const SIZES = { side: 154, bareSide: 34, top: 8, axis: 38, gap: 18, lowestPlot: 18, tallestPlot: 260 };
const WALL = { least: 96, most: 190, share: 0.26 };
/** A figure without text is a thumbnail, which must show in both themes. */
const BARE_INK = '#7b838c';

export interface FigureProps {
  line: DrawnLine;
  curves: readonly Curve[];
  width: number;
  height: number;
  /** The x at both ends of what is shown; by default the whole line. */
  span?: readonly number[];
  isDark?: boolean;
  hasText?: boolean;
  isStale?: boolean;
  /** The samples that are read. */
  cursor?: readonly number[];
  selection?: readonly Item[];
  onPick?: Sheet['onPick'];
}

export const wholeSpan = ({ layers }: DrawnLine): number[] => [layers[0].from, layers.at(-1)!.to];

/** Where the parts of the figure lie. */
export function layoutOf({
  line,
  curves,
  width,
  height,
  span = wholeSpan(line),
  hasText = true,
}: FigureProps) {
  const side = Math.min(width / 3, hasText ? SIZES.side : SIZES.bareSide);
  const ofWall = curves.length ? Math.min(WALL.most, Math.max(WALL.least, WALL.share * height)) : WALL.most;
  const schematic = line.isBeam ? beamHeight(line) : ofWall;
  const room = height - SIZES.top - schematic - (hasText ? SIZES.axis : SIZES.gap);
  const each = Math.max(SIZES.lowestPlot, Math.min(SIZES.tallestPlot, room / curves.length));
  const top = SIZES.top + Math.max(0, 0.4 * (room - (curves.length && each * curves.length)));
  const [left, right, plotsTop] = [side, width - side, top + schematic];
  const perUnit = (right - left) / (span[1] - span[0]);
  return {
    span,
    left,
    right,
    top,
    schematic,
    plotsTop,
    each,
    perUnit,
    bottom: plotsTop + (curves.length && each * curves.length),
    place: (x: number): number => left + perUnit * (x - span[0]),
    xAt: (across: number): number => span[0] + (across - left) / perUnit,
  };
}

export function LineFigure(props: FigureProps): ReactElement {
  const {
    line,
    curves,
    width,
    height,
    isDark = false,
    hasText = true,
    isStale,
    cursor,
    selection = [],
    onPick,
  } = props;
  const { span, left, right, top, schematic, plotsTop, each, bottom, place } = layoutOf(props);
  const [ink, gap] = [hasText ? inkOf(isDark) : BARE_INK, Math.min(SIZES.gap, each / 4)];
  const sheet = { place, span, ink, paper: paperOf(isDark), hasText, selection, onPick };
  const ticks = scaleLinear(span, [left, right]).ticks(Math.max(2, (right - left) / 80));
  const joints = new Set([...line.layers.map(({ to }) => to), ...line.marks.map(({ x }) => x)]);
  const upright = (x: number): string => (isInView(sheet, x) ? `M${place(x)},${plotsTop}V${bottom}` : '');
  return (
    <svg {...SVG_LOOK} {...{ width, height }} viewBox={`0 0 ${width} ${height}`} fill={ink}>
      <SheetContext value={sheet}>
        <path stroke={ink} opacity={0.35} strokeDasharray="3 3" d={[...joints].map(upright).join('')} />
        <g transform={`translate(0,${top})`}>
          {line.isBeam ? <BeamSchematic line={line} /> : <WallSchematic line={line} height={schematic} />}
        </g>
        <g opacity={isStale ? 0.3 : undefined}>
          {curves.map((curve, k) => (
            <FieldPlot
              key={curve.name}
              {...{ curve, line, cursor }}
              colour={k}
              top={plotsTop + k * each + gap / 2}
              bottom={plotsTop + (k + 1) * each - gap / 2}
            />
          ))}
        </g>
        {cursor && <path stroke={ink} opacity={0.7} d={upright(curves[0].x[cursor[0]])} />}
        {hasText && (
          <path
            stroke={ink}
            opacity={0.6}
            d={`M${left},${bottom}H${right}${ticks.map((tick) => `M${place(tick)},${bottom}v4`).join('')}`}
          />
        )}
        {ticks.map((tick) => (
          <Label key={tick} x={place(tick)} y={bottom + 16} textAnchor="middle" isBare>
            {tickText(tick, 10)}
          </Label>
        ))}
        <Label x={(left + right) / 2} y={bottom + 31} textAnchor="middle" isBare>
          {`${line.axis} (${line.unit})`}
        </Label>
      </SheetContext>
    </svg>
  );
}
