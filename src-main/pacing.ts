import type { Progress } from '../src-core';

/** Steps in time may come by the thousand in a second, so of their reports only one in so many seconds is passed on. */
export function paced(
  onProgress: (progress: Progress) => void,
  seconds: number,
): (progress: Progress) => void {
  let next = 0;
  return (progress) => {
    if (progress.time && performance.now() < next) return;
    next = progress.time ? performance.now() + 1000 * seconds : 0;
    onProgress(progress);
  };
}
