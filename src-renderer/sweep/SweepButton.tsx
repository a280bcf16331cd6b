import { Button, type ButtonProps } from '@mantine/core';
import type { ReactElement } from 'react';
import { hasBegun } from '../../src-core/study/sweep';
import { commandNamed, isEnabled, runCommand } from '../commands/registry';
import { useApp, type AppState } from '../document/store';

function labelOf({ swept, sweeping }: AppState): string {
  if (sweeping) return 'Cancel the sweep';
  if (!swept?.results || swept.isStale || !hasBegun(swept.results)) return 'Run the sweep';
  const { status } = swept.results;
  return status === 'pending'
    ? 'Resume the sweep'
    : status === 'failed'
      ? 'Retry failed points'
      : 'Run the sweep';
}

export function SweepButton(look: ButtonProps): ReactElement {
  const id = useApp(({ sweeping }) => (sweeping ? 'cancelSweep' : 'runSweep'));
  const [label, enabled] = [useApp(labelOf), useApp((state) => isEnabled(commandNamed(id), state))];
  return (
    <Button
      color={id === 'cancelSweep' ? 'red' : undefined}
      disabled={!enabled}
      onClick={() => runCommand(id)}
      {...look}
    >
      {label}
    </Button>
  );
}
