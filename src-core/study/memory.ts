import { existsSync, readFileSync } from 'node:fs';
import { freemem, totalmem } from 'node:os';
import { MOST_ELEMENTS } from '../formats/capacity';
import { TooLarge } from '../project/errors';
import { formatBytes, formatShort } from '../project/format-number';

const STATUS = '/proc/self/status';

/** Of this process. On Linux, `maxRSS` would start from that of the process that started it. */
export function peakMemory(): number {
  const status = existsSync(STATUS) ? readFileSync(STATUS, 'utf8') : '';
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

/** macOS keeps almost nothing free: it fills the memory with caches, and gives them up on demand. */
function usableMemory(): number {
  const free = freemem() + process.memoryUsage.rss();
  return process.platform === 'darwin' ? Math.max(free, 0.75 * totalmem()) : free;
}

export class MemoryBudget {
  readonly limit: number;

  constructor(
    limit: number | undefined,
    private readonly place: string,
  ) {
    const container = process.constrainedMemory() || Infinity;
    this.limit = limit ?? 0.8 * Math.min(usableMemory(), container);
  }

  /** Throws if a mesh of this many elements, whose solve takes these bytes, does not fit. */
  admit(elements: number, bytes: number, place = this.place): void {
    if (bytes <= this.limit && elements <= MOST_ELEMENTS) return;
    const need =
      bytes > this.limit
        ? `would need ${formatBytes(bytes)} of memory, and the limit is ${formatBytes(this.limit)}`
        : `are over the limit of ${formatShort(MOST_ELEMENTS, 2)}`;
    throw new TooLarge(place, `the mesh is too fine: about ${formatShort(elements, 2)} elements ${need}`);
  }
}
