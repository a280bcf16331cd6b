import { Button, Checkbox, Group, Paper, SegmentedControl, Slider } from '@mantine/core';
import type { ReactElement } from 'react';
import { changeView } from '../document/solving';
import { useApp, type ViewSettings } from '../document/store';

const AXES = ['x', 'y', 'z'];

interface Props {
  hasField: boolean;
  isPlanar: boolean;
  onFit(): void;
  onExport(): void;
}

export function ViewControls({ hasField, isPlanar, onFit, onExport }: Props): ReactElement {
  const view = useApp((state) => state.view);
  return (
    <Paper className="controls" withBorder px={8} py={6}>
      <Group gap={10}>
        <Button size="compact-xs" variant="default" onClick={onFit}>
          Fit
        </Button>
        <Button size="compact-xs" variant="default" onClick={onExport}>
          Export PNG
        </Button>
        {hasField && (
          <>
            <Checkbox
              size="xs"
              label="Surface charge"
              checked={view.showCharge}
              onChange={(event) => changeView({ showCharge: event.currentTarget.checked })}
            />
            <Checkbox
              size="xs"
              label="Potential"
              checked={view.showSlice}
              onChange={(event) => changeView({ showSlice: event.currentTarget.checked })}
            />
          </>
        )}
        {hasField && view.showSlice && !isPlanar && (
          <>
            <SegmentedControl
              size="xs"
              aria-label="Axis across the slice"
              data={AXES}
              value={AXES[view.axis]}
              onChange={(axis) => changeView({ axis: AXES.indexOf(axis) as ViewSettings['axis'] })}
            />
            <Slider
              w={100}
              size="sm"
              min={-0.5}
              max={1.5}
              step={0.02}
              label={null}
              thumbLabel="Position of the slice"
              value={view.position}
              onChange={(position) => changeView({ position })}
            />
          </>
        )}
      </Group>
    </Paper>
  );
}
