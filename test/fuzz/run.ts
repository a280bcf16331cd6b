/** The fuzzer's own process: `FOLDER SEED RUNS`. It prints its tallies, and keeps the input that it is on in FOLDER. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from '../../src-core';
import { peakMemory } from '../../src-core/study/memory';
import { targetsIn } from './targets';

const [folder, seed, runs] = process.argv.slice(2);
const tallies = {};
const crashes = new Map();

for (const [target, [inputs, read]] of Object.entries(targetsIn(folder))) {
  const tally = (tallies[target] = { read: 0, refused: 0 });
  for (let run = 0; run < Number(runs); run++) {
    const [input] = fc.sample(inputs, { seed: Number(seed) * 1e6 + run, numRuns: 1, unbiased: true });
    writeFileSync(
      join(folder, 'current'),
      `${target}, run ${run}:\n${Buffer.from(input).toString('latin1')}`,
    );
    try {
      read(input);
      tally.read++;
    } catch (error) {
      if (error instanceof InputError) tally.refused++;
      else crashes.set(error.stack, `${target}, run ${run}: ${error.stack}`);
    }
  }
}
console.log(JSON.stringify({ tallies, crashes: [...crashes.values()], peakMemory: peakMemory() }));
