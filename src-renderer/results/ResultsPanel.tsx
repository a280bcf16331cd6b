import { Alert, Progress, Stack, Text } from '@mantine/core';
import { useMemo, type ReactElement } from 'react';
import { describeProgress, describeSolver } from '../../src-core/study/describe';
import { perEntryNames, tablesOf } from '../../src-core/study/tables';
import { isStale, useApp } from '../document/store';
import { Section } from '../panels/Section';
import { OutputTable } from './OutputTable';

export function ResultsPanel(): ReactElement {
  const { solving, solved, notice } = useApp();
  const stale = useApp(isStale);
  const tables = useMemo(() => solved && tablesOf(solved.results, perEntryNames(solved.project)), [solved]);
  return (
    <aside className="side" aria-label="Results">
      {solving && (
        <Section title="Solving">
          <Progress
            value={Math.max(3, 100 * solving.progress.fraction)}
            animated
            aria-label="Progress of this pass"
          />
          <Text size="xs" role="status">
            {describeProgress(solving.progress)}
          </Text>
        </Section>
      )}
      <Section title="Outputs">
        {notice && (
          <Text size="sm" role="status">
            {notice}
          </Text>
        )}
        {!solved && !solving && !notice && (
          <Text size="sm" c="gray.7">
            Press Solve to compute the field.
          </Text>
        )}
        {stale && !solving && (
          <Alert color="yellow" p="xs">
            The model has changed since these results. Solve again.
          </Alert>
        )}
        {solved && (
          <Stack gap={8} opacity={stale ? 0.5 : 1}>
            {solved.results.warnings.map((warning) => (
              <Alert key={warning} color="orange" p="xs">
                {warning}
              </Alert>
            ))}
            {tables?.map((table, k) => (
              <OutputTable key={k} table={table} />
            ))}
            <Text size="xs" c="gray.7">
              {describeSolver(solved.results.solver)}
            </Text>
          </Stack>
        )}
      </Section>
    </aside>
  );
}
