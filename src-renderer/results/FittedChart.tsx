import { useElementSize } from '@mantine/hooks';
import type { ReactElement } from 'react';
import { useApp } from '../document/store';
import { inkOf } from '../viewport/palette';
import { Chart, type ChartData, type Cursor } from './Chart';

export function FittedChart({ chart, cursor }: { chart: ChartData; cursor?: Cursor }): ReactElement {
  const [{ ref, width, height }, isDark] = [useElementSize(), useApp((state) => state.isDark)];
  return (
    <div ref={ref} className="chart">
      {width > 0 && <Chart data={chart} width={width} height={height} ink={inkOf(isDark)} cursor={cursor} />}
    </div>
  );
}
