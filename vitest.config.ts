import { defineConfig } from 'vitest/config';

const SLOW = 'test/**/*.full.test.ts';

export default defineConfig(({ mode }) => ({
  test: {
    // The solver uses every core itself.
    fileParallelism: false,
    projects: [
      {
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: [SLOW],
          env: { OUTFIELD_TESTS: mode },
          testTimeout: 180_000,
          hookTimeout: 60_000,
        },
      },
      { test: { name: 'slow', include: [SLOW], testTimeout: 900_000 } },
    ],
  },
}));
