import { Group, NativeSelect, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import type { ConductorInput } from '../../src-core/physics/electrostatics/declaration';
import { edit } from '../document/editing';
import { FormulaInput } from './FormulaInput';

const KINDS = [
  { value: 'voltage', label: 'Held' },
  { value: 'charge', label: 'Floating' },
];

export function Conductors({
  project,
  errorAt,
}: {
  project: Project;
  errorAt(place: string): string | undefined;
}): ReactElement {
  const { conditions = [] } = project.physics;
  if (!conditions.length)
    return (
      <Text size="sm" c="gray.7">
        None
      </Text>
    );
  const replace = (index: number, changes: Partial<ConductorInput>): void =>
    edit({
      physics: {
        ...project.physics,
        conditions: conditions.with(index, {
          ...conditions[index],
          voltage: undefined,
          charge: undefined,
          ...changes,
        }),
      },
    });
  return (
    <>
      {conditions.map((condition, index) => {
        const name = condition.name ?? [condition.on].flat().join('+');
        const kind = condition.charge === undefined ? 'voltage' : 'charge';
        return (
          <Group key={index} gap={6} wrap="nowrap" align="start">
            <div style={{ flex: 1, minWidth: 0 }}>
              <FormulaInput
                label={`${kind === 'voltage' ? 'Voltage' : 'Charge'} of ${name}`}
                unit={kind === 'voltage' ? 'V' : project.space === 'planar' ? 'C/m' : 'C'}
                value={condition[kind]}
                error={errorAt(`physics.conditions[${index}].${kind}`)}
                onChange={(value) => replace(index, { [kind]: value })}
              />
            </div>
            <NativeSelect
              size="xs"
              mt={25}
              aria-label={`Whether ${name} is held or floats`}
              data={KINDS}
              value={kind}
              onChange={(event) => replace(index, { [event.currentTarget.value]: 0 })}
            />
          </Group>
        );
      })}
    </>
  );
}
