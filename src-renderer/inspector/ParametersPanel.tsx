import { ActionIcon, Button } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { formatShort } from '../../src-core/project/format-number';
import { edit } from '../document/editing';
import { freeName } from '../document/operations/formulas';
import { renameParameter } from '../document/operations/setup';
import { projectOf, useApp } from '../document/store';
import { useForm } from '../forms/context';
import { FormulaInput } from '../forms/FormulaInput';
import { NameInput } from '../forms/NameInput';
import { unitLabel } from '../forms/units';
import { Section } from '../panels/Section';

const POWERS: Record<number, string> = { 1: '', 2: '²', 3: '³', '-1': '⁻¹', '-2': '⁻²', '-3': '⁻³' };

export function addParameter(): void {
  edit('Add a parameter', (project) => {
    const parameters = (project.parameters ??= {});
    parameters[freeName('p', Object.keys(parameters))] = 1;
    return [{ kind: 'parameters' }];
  });
}

export function ParametersPanel(): ReactElement {
  const [{ parameters = {} }, { values, problem, lengthUnit, change }] = [useApp(projectOf), useForm()];
  const valueText = (name: string): string => {
    const { value, dimension } = values!.parameterValue(name);
    const units = [unitLabel(lengthUnit), 'V', 'A', 's'].flatMap((unit, k) =>
      dimension[k] ? [unit + (POWERS[dimension[k]] ?? `^${dimension[k]}`)] : [],
    );
    return `= ${formatShort(value, 6)} ${units.join('·')}`;
  };
  return (
    <Section>
      <p className="help">
        Use these names in any field. A value may be an expression, such as 2*gap or 35 um.
        {values?.frequency !== undefined && ' It may use “frequency”, in Hz; values are shown at the first.'}
      </p>
      {Object.entries(parameters).map(([name, formula], k) => {
        const fault = problem?.place === `parameters.${name}` ? problem.reason : undefined;
        return (
          <div key={k} className="parameter">
            <NameInput
              label={`Name of parameter ${k + 1}`}
              value={name}
              onCommit={(to) => edit('Rename a parameter', (project) => renameParameter(project, name, to))}
            />
            <FormulaInput
              label={`Value of ${name}`}
              value={formula}
              faultId={fault && `fault-${k}`}
              onChange={(next) => change(['parameters', name], next ?? '', name, true)}
            />
            <ActionIcon
              aria-label={`Remove ${name}`}
              onClick={() => change(['parameters', name], undefined, 'parameters')}
            >
              <IconX size={14} />
            </ActionIcon>
            {fault ? (
              <div className="row-fault" id={`fault-${k}`} role="alert">
                {fault}
              </div>
            ) : (
              values && typeof formula === 'string' && <div className="row-note">{valueText(name)}</div>
            )}
          </div>
        );
      })}
      <Button variant="light" leftSection={<IconPlus size={14} />} onClick={addParameter}>
        Add a parameter
      </Button>
    </Section>
  );
}
