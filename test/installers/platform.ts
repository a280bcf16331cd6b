import { onTestFinished } from 'vitest';

/** Until the test ends. */
export function pretendPlatform(platform: string) {
  const own = process.platform;
  Object.defineProperty(process, 'platform', { value: platform });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: own }));
}
