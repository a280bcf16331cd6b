import { describe, it } from 'vitest';
import { IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import { TRANSPORT_CASES } from '../support/transport-cases';

describe('flows, time and species against exact answers', () => {
  const cases = Object.entries(TRANSPORT_CASES);
  it.each(cases.filter(([, { isSlow }]) => IN_FULL || !isSlow))('%s', (_, own) => expectHonest(own, 0.02));
  it.runIf(IN_FULL).each(cases)('%s, more finely', (_, own) => expectHonest(own, 2e-3), 600_000);
});
