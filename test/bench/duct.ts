// The cost of a step in a duct with an open end, early and late in a long run, beside that of a closed one.
import { range, smallest } from '../../src-core/algebra/collections';
import { Grid, type Wall } from '../../src-core/physics/duct/grid';
import { DuctStepper, stabilityLimit } from '../../src-core/physics/duct/stepper';
import { inMegabytes, printHeader, printRow, want } from './programs';

const STEPS = Number(process.env.OUTFIELD_BENCH_STEPS ?? 32_000);
/** The run is timed in these parts, and each of them by the quickest of its batches. */
const [PARTS, BATCHES] = [4, 10];
const MOST_GROWTH = 1.15;

function timesOf(cells: number[], end: Wall, steps: number) {
  const axes = cells.map((own, axis) => ({
    cells: own,
    spacing: 1,
    start: 0,
    walls: ['hard', axis ? 'hard' : end] as const,
  }));
  const grid = new Grid(axes);
  const stepper = new DuctStepper({
    grid,
    reach: 3,
    terms: 4,
    step: stabilityLimit(axes, 3, 1) / 2,
    speeds: grid.sample(() => 1),
    pressure: grid.sample(([x, y, z]) =>
      Math.exp(-((x - cells[0] / 2) ** 2 + (y - 5) ** 2 + (z - 3) ** 2) / 16),
    ),
  });
  const batch = Math.ceil(steps / PARTS / BATCHES);
  const microseconds = (): number => {
    const start = performance.now();
    for (let k = 0; k < batch; k++) stepper.advance();
    return (1000 * (performance.now() - start)) / batch;
  };
  const before = process.memoryUsage().arrayBuffers;
  const parts = range(PARTS).map(() => smallest(range(BATCHES).map(microseconds)));
  return { parts, grown: Math.max(0, process.memoryUsage().arrayBuffers - before) };
}

export function benchDuct(): void {
  const quarters = range(PARTS).map((k) => `quarter ${k + 1}`);
  printHeader(
    `A step of order 6 in a duct, over ${STEPS} steps`,
    'cells',
    ...quarters,
    'memory gained',
    'closed',
  );
  for (const cells of [
    [256, 128],
    [64, 24, 24],
  ]) {
    const [open, closed] = [timesOf(cells, 'open', STEPS), timesOf(cells, 'hard', STEPS / 10)];
    const shown = (time: number): string => `${Math.round(time)} µs`;
    printRow(
      cells.join(' × '),
      ...open.parts.map(shown),
      inMegabytes(open.grown),
      shown(smallest(closed.parts)),
    );
    want(
      open.parts.at(-1)! < MOST_GROWTH * open.parts[0],
      'a late step in a duct costs no more than an early one',
    );
  }
}
