/** The table of species. Each has a line of short values, and its formulas at full width below that. */
import { ActionIcon, Button, Tooltip } from '@mantine/core';
import { IconPlus, IconWind, IconX } from '@tabler/icons-react';
import { useId, useState, type ReactElement } from 'react';
import { LIMITS } from '../../src-core/project/limits';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { edit } from '../document/editing';
import { addSpecies, removeSpecies, renameSpecies } from '../document/operations/species';
import { valueAt } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import { isTransient } from '../document/time';
import { speciesNames } from '../document/transport';
import { useForm } from '../forms/context';
import { FormulaInput } from '../forms/FormulaInput';
import { NameInput } from '../forms/NameInput';
import { reading } from '../forms/Quantities';
import { labelOf, nodeAt, projectNode } from '../forms/schema';
import { Section } from '../panels/Section';
import { ProjectField } from './ProjectForm';

const TABLE = ['physics', 'species'];

function Species({ index, keys }: { index: number; keys: string[] }): ReactElement {
  const [project, form, id] = [useApp(projectOf), useForm(), useId()];
  const [names, path] = [speciesNames(project), [...TABLE, index]];
  const [name, hasDrift] = [names[index], !!valueAt(project, [...path, 'velocity'])];
  const [wantsDrift, setWantsDrift] = useState(false);
  const cells = keys.map((key) => {
    const [place, label] = [[...path, key], `${labelOf(key)} of ${name}`];
    const [node, value] = [
      nodeAt(projectNode(), project, place),
      valueAt(project, place) as Formula | undefined,
    ];
    const { fault } = reading(
      form,
      { ...node, ...(key === 'rate' && { moreVariables: names }) },
      value,
      place,
    );
    const input = (
      <FormulaInput
        key={key}
        {...{ label, value }}
        placeholder={node.placeholder ?? "The material's, or the model's"}
        faultId={fault && id + key}
        onChange={(next) => form.change(place, next, label, true)}
      />
    );
    return { key, input, fault };
  });
  const badName = form.problem?.place === `physics.species[${index}].name` && form.problem.reason;
  return (
    <div className="species" role="group" aria-label={`Species ${name}`}>
      <div className="species-line">
        <NameInput
          label={`Name of species ${index + 1}`}
          value={name}
          onCommit={(to) => edit('Rename a species', (draft) => renameSpecies(draft, index, to))}
        />
        {cells[0].input}
        <Tooltip label={hasDrift ? 'Remove its drift' : 'Give it a drift of its own'}>
          <ActionIcon
            variant={hasDrift || wantsDrift ? 'light' : 'subtle'}
            aria-label={`Drift of ${name}`}
            aria-pressed={hasDrift || wantsDrift}
            onClick={() => {
              if (hasDrift) form.change([...path, 'velocity'], undefined, 'the drift');
              setWantsDrift(!hasDrift && !wantsDrift);
            }}
          >
            <IconWind size={14} />
          </ActionIcon>
        </Tooltip>
        <ActionIcon
          aria-label={`Remove ${name}`}
          onClick={() => edit('Remove a species', (draft) => removeSpecies(draft, index))}
        >
          <IconX size={14} />
        </ActionIcon>
      </div>
      {cells.slice(1).map(({ key, input }) => (
        <div key={key} className="species-formula">
          <span>{labelOf(key)}</span>
          {input}
        </div>
      ))}
      {[{ key: 'name', fault: badName }, ...cells].map(
        ({ key, fault }) =>
          fault && (
            <div key={key} className="row-fault" id={id + key} role="alert">
              {`${labelOf(key)}: ${fault}`}
            </div>
          ),
      )}
      {(hasDrift || wantsDrift) && <ProjectField path={[...path, 'velocity']} label={`Drift of ${name}`} />}
    </div>
  );
}

export function SpeciesPanel(): ReactElement {
  const project = useApp(projectOf);
  const names = speciesNames(project);
  const hasInitial =
    isTransient(project) || names.some((_, k) => valueAt(project, [...TABLE, k, 'initial']) !== undefined);
  const keys = ['diffusion', 'rate', ...(hasInitial ? ['initial'] : [])];
  return (
    <Section>
      {names.length > 0 && (
        <div className="species-line species-heads" aria-hidden>
          {['name', 'diffusion'].map((key) => (
            <span key={key}>{labelOf(key)}</span>
          ))}
        </div>
      )}
      {names.map((_, index) => (
        <Species key={`${index} of ${names.length}`} {...{ index, keys }} />
      ))}
      <Button
        variant="light"
        leftSection={<IconPlus size={14} />}
        disabled={names.length >= LIMITS.species}
        onClick={() => edit('Add a species', addSpecies)}
      >
        Add a species
      </Button>
      <p className="help">
        {names.length
          ? `A rate is what reactions produce per second, less what they use up. It may use ${[...names, 'the coordinates', ...(isTransient(project) ? ['t'] : [])].join(', ')} and the parameters, as in -2 * ${names.slice(0, 2).join(' * ')}. The diffusion multiplies that of the materials.`
          : 'The model has one substance, u. Species take its place, and may react with each other.'}
      </p>
    </Section>
  );
}
