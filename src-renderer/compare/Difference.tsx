import { Text } from '@mantine/core';
import { useEffect, useMemo, useRef, type ReactElement } from 'react';
import { largest, range } from '../../src-core/algebra/collections';
import { norm } from '../../src-core/geometry/vec3';
import { formatWithUnit } from '../../src-core/project/format-number';
import { differenceCurve, type Comparison } from '../../src-core/study/comparison';
import { projectOf, useApp } from '../document/store';
import { FittedChart } from '../results/FittedChart';
import { colourAt } from '../viewport/colour-scale';

const SIZE = 230;
const SCALE: Parameters<typeof colourAt>[0] = { colours: 'blue-red', span: [0, 1] };

/** A method's finest run less the reference; in 3D, on a plane through the middle. */
export function Difference({
  comparison: { raster, methods, unit },
  index,
}: {
  comparison: Comparison;
  index: number;
}): ReactElement {
  const [{ label, difference }, { columns, rows }, canvas] = [
    methods[index],
    raster,
    useRef<HTMLCanvasElement>(null),
  ];
  const peak = useMemo(() => largest(difference.map((value) => Math.abs(value ?? 0))), [difference]);
  useEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    context.clearRect(0, 0, columns, rows);
    difference.forEach((value, k) => {
      if (value === null) return;
      context.fillStyle = colourAt(SCALE, 0.5 + value / (2 * peak || 1));
      context.fillRect(k % columns, rows - 1 - Math.floor(k / columns), 1, 1);
    });
  }, [canvas, difference, peak, columns, rows]);
  const [width, height] = [columns * norm(raster.across), rows * norm(raster.up)];
  const zoom = SIZE / Math.max(width, height);
  return (
    <figure className="difference" style={{ width: SIZE }}>
      <Text component="figcaption" size="xs" fw={600}>{`Difference: ${label}`}</Text>
      <canvas
        ref={canvas}
        role="img"
        aria-label={`Difference of ${label} from the reference`}
        width={columns}
        height={rows}
        style={{ width: zoom * width, height: zoom * height }}
      />
      <div
        className="ramp"
        style={{ background: `linear-gradient(to right, ${range(9).map((k) => colourAt(SCALE, k / 8))})` }}
      />
      <div className="ramp-ends">
        {[-peak, peak].map((end, k) => (
          <span key={k}>{formatWithUnit(end, unit, 2).replace('-', '−')}</span>
        ))}
      </div>
    </figure>
  );
}

export function LineDifference({
  comparison,
  index,
}: {
  comparison: Comparison;
  index: number;
}): ReactElement {
  const lengthUnit = useApp((state) => projectOf(state).lengthUnit ?? 'm');
  const chart = {
    title: `Difference: ${comparison.methods[index].label}`,
    x: { label: `x (${lengthUnit})` },
    y: { label: comparison.unit ? `Difference (${comparison.unit})` : 'Difference' },
    series: [{ name: '', colour: index, points: differenceCurve(comparison, index) }],
  };
  return (
    <div className="difference-along">
      <FittedChart chart={chart} />
    </div>
  );
}
