/** Shares cores and memory among the points of a sweep. */
import { range } from '../../src-core/algebra/collections';

export interface Share {
  threads: number;
  memoryLimitBytes: number;
}

/** Room for refinement beyond the first pass, which is all that a forecast knows. */
const GROWTH = 2;

export function laneCount({ threads, memoryLimitBytes }: Share, forecastBytes: number): number {
  return Math.max(1, Math.min(threads, Math.floor(memoryLimitBytes / (GROWTH * forecastBytes))));
}

/** Takes one point after another, with a fixed share of the machine. */
export interface Lane<Point> {
  /** Tells whether it is done with. Only a point that is not alone may ask for more memory. */
  solve(point: Point): Promise<'done' | 'needs more memory'>;
  close(): void;
}

/**
 * Solves the points in lanes side by side. One that runs short of memory is put off, to be solved alone at the end,
 * and since its neighbours are likely to be as large, the rest go on in half as many lanes.
 */
export async function schedule<Point>(
  points: readonly Point[],
  whole: Share,
  mostLanes: number,
  openLane: (share: Share, isAlone: boolean) => Lane<Point>,
): Promise<void> {
  const [waiting, putOff]: Point[][] = [[...points], []];
  const round = async (queue: Point[], count: number): Promise<void> => {
    let isOver = false;
    const work = async (k: number): Promise<void> => {
      const threads = Math.floor((whole.threads + k) / count);
      const lane = openLane({ threads, memoryLimitBytes: whole.memoryLimitBytes / count }, count === 1);
      try {
        while (queue.length && !isOver) {
          const point = queue.shift()!;
          if ((await lane.solve(point)) === 'done') continue;
          putOff.push(point);
          isOver = true;
        }
      } finally {
        isOver = true;
        lane.close();
      }
    };
    for (const end of await Promise.allSettled(range(count).map(work)))
      if (end.status === 'rejected') throw end.reason;
  };
  for (let lanes = mostLanes; waiting.length; lanes = Math.ceil(lanes / 2)) {
    lanes = Math.min(lanes, waiting.length);
    await round(waiting, lanes);
  }
  if (putOff.length) await round(putOff, 1);
}
