/** A beam with its loads above it and its supports beneath. */
import type { ReactElement } from 'react';
import { largest, range } from '../../src-core/algebra/collections';
import { ConditionSymbol, LOAD_COLOUR } from './ConditionSymbol';
import type { Band, DrawnLine, Mark } from './drawing';
import { Layers } from './Layers';
import { isInView, Label, placeWithin, Target, useSheet } from './sheet';
import { arrow, couple, support } from './symbols';

/** In points. Distributed loads on one stretch stand on each other, each in a lane with its label. */
const SIZES = { half: 9, lane: 32, load: 18, force: 22, couple: 22, beneath: 40, spacing: 22 };

function lanesOf(bands: readonly Band[]): number[] {
  return bands.map(({ from }, k) => bands.slice(0, k).filter((other) => other.from === from).length);
}

/** From the top of the schematic down to the beam. */
function headroomOf({ bands, marks }: DrawnLine): number {
  const lanes = 1 + largest(lanesOf(bands), -1);
  return Math.max(1, lanes) * SIZES.lane + (marks.some(({ type }) => type === 'force') ? SIZES.force : 6);
}

export const beamHeight = (line: DrawnLine): number => headroomOf(line) + 2 * SIZES.half + SIZES.beneath;

function Load({ band, base, most }: { band: Band; base: number; most: number }): ReactElement | null {
  const [sheet, { from, to, values }] = [useSheet(), band];
  const [left, right] = placeWithin(sheet, from, to);
  if (left === right) return null;
  const [start, end] = [sheet.place(from), sheet.place(to)];
  const valueAt = (across: number): number => {
    const share = ((across - start) / (end - start)) * (values.length - 1);
    const k = Math.max(0, Math.min(values.length - 2, Math.floor(share)));
    return values[k] + (share - k) * (values[k + 1] - values[k]);
  };
  // A small load beside a large one keeps room for its arrows.
  const own = largest(values.map(Math.abs));
  const height = (SIZES.load * (1 + own / (most || 1))) / 2;
  const topAt = (across: number): number => base - (height * Math.abs(valueAt(across))) / (own || 1);
  const spread = (count: number): number[] =>
    range(count + 1).map((k) => left + ((right - left) * k) / count);
  const outline = spread(values.length - 1).map((x, k) => `${k ? 'L' : 'M'}${x},${topAt(x)}`);
  const arrows = spread(Math.ceil((right - left) / SIZES.spacing))
    .filter((x) => base - topAt(x) > 2)
    .map((x) => (valueAt(x) < 0 ? arrow(x, topAt(x), x, base) : arrow(x, base, x, topAt(x))));
  return (
    <ConditionSymbol of={band} colour={LOAD_COLOUR} strokes={[...outline, ...arrows].join('')} weight={1.1}>
      <Target x={left} y={base - SIZES.lane} width={right - left} height={SIZES.lane} />
      <Label x={left + 10} y={base - height - 4} room={right - left - 10}>
        {band.lines.join(', ')}
      </Label>
    </ConditionSymbol>
  );
}

/** About the point of the beam's axis that it acts on. */
function AtPoint({ mark, headroom }: { mark: Mark; headroom: number }): ReactElement {
  const [{ ink }, { type, sign, outward, lines }] = [useSheet(), mark];
  const { half } = SIZES;
  const label = (y: number, x = 0): ReactElement => (
    <Label {...{ x, y }} room={130} textAnchor={x ? 'start' : 'middle'}>
      {lines.join(', ')}
    </Label>
  );
  if (type === 'force') {
    const top = 16 - half - headroom;
    const strokes = sign > 0 ? arrow(0, -half, 0, top) : arrow(0, top, 0, -half - 1);
    return (
      <ConditionSymbol of={mark} colour={LOAD_COLOUR} strokes={strokes} weight={2.6}>
        <Target x={-8} y={top} width={16} height={-half - top} />
        {label(top - 4)}
      </ConditionSymbol>
    );
  }
  if (type === 'moment')
    return (
      <ConditionSymbol
        of={mark}
        colour={LOAD_COLOUR}
        strokes={couple(SIZES.couple, sign)}
        weight={2.2}
        hasHalo
      >
        <Target
          x={-SIZES.couple}
          y={-SIZES.couple - 4}
          width={2 * SIZES.couple}
          height={SIZES.couple + 4 - half}
        />
        {label(half + 14, SIZES.couple + 2)}
      </ConditionSymbol>
    );
  const isWall = outward !== 0 && (type === 'clamped' || type === 'sliding');
  return (
    <ConditionSymbol of={mark} colour={ink} strokes={support(type, outward, half)}>
      {isWall ? (
        <Target x={outward < 0 ? -18 : 0} y={-half - 15} width={18} height={2 * half + 30} />
      ) : (
        <Target x={-14} y={half} width={28} height={24} />
      )}
      {label(half + 36)}
    </ConditionSymbol>
  );
}

export function BeamSchematic({ line }: { line: DrawnLine }): ReactElement {
  const [sheet, { bands, marks }, headroom] = [useSheet(), line, headroomOf(line)];
  const [lanes, most] = [lanesOf(bands), largest(bands.flatMap(({ values }) => values.map(Math.abs)))];
  return (
    <>
      <Layers line={line} top={headroom} height={2 * SIZES.half} />
      {bands.map((band, k) => (
        <Load key={k} {...{ band, most }} base={headroom - 1 - lanes[k] * SIZES.lane} />
      ))}
      {marks
        .filter(({ x }) => isInView(sheet, x))
        .map((mark, k) => (
          <g key={k} transform={`translate(${sheet.place(mark.x)},${headroom + SIZES.half})`}>
            <AtPoint {...{ mark, headroom }} />
          </g>
        ))}
    </>
  );
}
