import { ActionIcon, Button, NativeSelect, Textarea } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import { useId, useState, type ReactElement } from 'react';
import { sameData } from '../../src-core/project/dependence';
import { InputError } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { formatShort } from '../../src-core/project/format-number';
import { LIMITS } from '../../src-core/project/limits';
import { formulaOf, splitOutsideBrackets } from '../../src-core/project/resolve/formula-text';
import type { SweptInput } from '../../src-core/project/schema/sweep';
import { countOfPoints, type SweptParameter } from '../../src-core/study/sweep';
import { edit, endGesture } from '../document/editing';
import {
  addSwept,
  formOf,
  reformed,
  removeSwept,
  unsweptNames,
  type SweepForm,
} from '../document/operations/sweep';
import { projectOf, useApp } from '../document/store';
import { sweepPlanOf } from '../document/validity';
import { useForm } from '../forms/context';
import { FormulaInput } from '../forms/FormulaInput';
import { Row } from '../forms/Row';
import { labelOf } from '../forms/schema';
import { Section } from '../panels/Section';
import { SweepButton } from '../sweep/SweepButton';
import { CommandButton } from './controls';

const FORMS: { value: SweepForm; label: string }[] = [
  { value: 'count', label: 'Range, by count' },
  { value: 'step', label: 'Range, by step' },
  { value: 'logarithmic', label: 'Logarithmic range' },
  { value: 'list', label: 'List' },
];

const listOf = (text: string): Formula[] =>
  splitOutsideBrackets(text.replaceAll('\n', ','), ',').filter(Boolean).map(formulaOf);

function valuesText({ values, unit }: SweptParameter): string {
  const shown = values.map((value) => formatShort(value));
  return `${(shown.length > 7 ? [...shown.slice(0, 3), '…', ...shown.slice(-2)] : shown).join(', ')} ${unit}`;
}

function ListInput({
  label,
  values,
  faultId,
  onChange,
}: {
  label: string;
  values: Formula[];
  faultId?: string;
  onChange(values: Formula[]): void;
}): ReactElement {
  const [typed, setTyped] = useState<string>();
  return (
    <Textarea
      size="xs"
      autosize
      maxRows={6}
      aria-label={label}
      error={faultId !== undefined}
      attributes={{ input: { 'aria-errormessage': faultId } }}
      placeholder="1, 2, 4"
      spellCheck={false}
      value={typed !== undefined && sameData(listOf(typed), values) ? typed : values.join(', ')}
      onBlur={() => [setTyped(undefined), endGesture()]}
      onChange={({ currentTarget: { value } }) => [setTyped(value), onChange(listOf(value))]}
    />
  );
}

function Swept({ input, index }: { input: SweptInput; index: number }): ReactElement {
  const [project, { change }, faultId] = [useApp(projectOf), useForm(), useId()];
  const [{ name }, form, plan] = [input, formOf(input), sweepPlanOf(project)];
  const [path, place] = [['sweep', 'parameters', index], `sweep.parameters[${index}]`];
  const resolved = plan instanceof InputError ? undefined : plan?.parameters[index];
  const fault = plan instanceof InputError && plan.place.startsWith(place) ? plan : undefined;
  const idIfFaulty = (key: string) => (fault?.place.startsWith(`${place}.${key}`) ? faultId : undefined);
  const set = (key: string, value: unknown): void => change([...path, key], value, 'the sweep', true);
  return (
    <div className="section fields" role="group" aria-label={`Sweep of ${name}`}>
      <Row label="Parameter">
        <NativeSelect
          aria-label={`Swept parameter ${index + 1}`}
          value={name}
          data={[name, ...unsweptNames(project)]}
          onChange={({ currentTarget }) => change([...path, 'name'], currentTarget.value, 'the sweep')}
        />
        <ActionIcon
          flex="none"
          mt={3}
          aria-label={`Do not sweep ${name}`}
          onClick={() => edit('Remove a swept parameter', (draft) => removeSwept(draft, name))}
        >
          <IconX size={14} />
        </ActionIcon>
      </Row>
      <Row label="Over">
        <NativeSelect
          aria-label={`Sweep ${name} over`}
          value={form}
          data={FORMS}
          onChange={({ currentTarget }) =>
            change(path, reformed(project, input, currentTarget.value as SweepForm, resolved), 'the sweep')
          }
        />
      </Row>
      {input.values ? (
        <Row label="Values" help="Numbers or expressions, with commas between them.">
          <ListInput
            label={`Values of ${name}`}
            values={input.values}
            faultId={idIfFaulty('values')}
            onChange={(values) => set('values', values)}
          />
        </Row>
      ) : (
        (['from', 'to', form === 'step' ? 'step' : 'count'] as const).map((key) => (
          <Row key={key} label={labelOf(key)}>
            <FormulaInput
              label={`${name} ${key}`}
              value={input[key]}
              faultId={idIfFaulty(key)}
              onChange={(next) => set(key, next ?? '')}
            />
          </Row>
        ))
      )}
      {fault && (
        <div className="row-fault" id={faultId} role="alert">
          {fault.reason}
        </div>
      )}
      {resolved && <div className="row-note">{valuesText(resolved)}</div>}
    </div>
  );
}

export function SweepPanel(): ReactElement {
  const project = useApp(projectOf);
  const [swept, [next], plan] = [
    project.sweep?.parameters ?? [],
    unsweptNames(project),
    sweepPlanOf(project),
  ];
  const hasParameters = Object.keys(project.parameters ?? {}).length > 0;
  return (
    <>
      {swept.map((input, index) => (
        <Swept key={index} {...{ input, index }} />
      ))}
      <Section>
        {!swept.length && (
          <p className="help">
            {hasParameters
              ? 'A sweep solves the model for each value of a parameter, or for each combination of several.'
              : 'A sweep varies parameters. Add one, and use its name in a field of the model.'}
          </p>
        )}
        {!hasParameters && <CommandButton id="addParameter" />}
        {next !== undefined && swept.length < LIMITS.sweptParameters && (
          <Button
            variant="light"
            leftSection={<IconPlus size={14} />}
            onClick={() => edit('Sweep a parameter', (draft) => addSwept(draft, next))}
          >
            {swept.length ? 'Sweep another parameter' : 'Sweep a parameter'}
          </Button>
        )}
        {plan instanceof InputError
          ? !plan.place.startsWith('sweep.') && (
              <div className="row-fault" role="alert">
                {plan.message}
              </div>
            )
          : plan && (
              <p className="help">{`${countOfPoints(plan.points.length)}. Solve takes only the model's own values.`}</p>
            )}
        {swept.length > 0 && <SweepButton />}
        {swept.length > 0 && <CommandButton id="exportJob" />}
      </Section>
    </>
  );
}
