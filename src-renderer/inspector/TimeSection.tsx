/** The span of a transient study, and the instants that it reports. */
import { Button, SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatWithUnit } from '../../src-core/project/format-number';
import { edit } from '../document/editing';
import { fittingEnd } from '../document/operations/evolving';
import { giveTimesAs } from '../document/operations/study';
import { projectOf, useApp } from '../document/store';
import { valueAt } from '../document/paths';
import { isCarried, timeScaleOf } from '../document/transport';
import { crossingTimeOf } from '../document/waves';
import { Section } from '../panels/Section';
import { useForm } from '../forms/context';
import { ProjectField } from './ProjectForm';

function Initial(): ReactElement {
  const isHeat = useApp(projectOf).physics.type === 'heat';
  return (
    <ProjectField
      path={['physics', 'initial']}
      label={isHeat ? 'Initial temperature' : 'Initial value'}
      placeholder={isHeat ? undefined : '0'}
    />
  );
}

/** How long heat or transport takes in this model, with a button that ends the study then. */
function TimeScale(): ReactElement | null {
  const [project, bounds, { change }] = [
    useApp(projectOf),
    useApp((state) => state.preview?.bounds),
    useForm(),
  ];
  const [scale, end] = [timeScaleOf(project, bounds), fittingEnd(project, bounds)];
  if (!scale) return null;
  return (
    <p className="help">
      {`${scale.of} in about ${formatWithUnit(scale.seconds, 's', 2)}. `}
      {valueAt(project, ['study', 'end']) !== end && (
        <Button variant="default" size="compact-xs" onClick={() => change(['study', 'end'], end, 'the end')}>
          Fit the end
        </Button>
      )}
    </p>
  );
}

export function TimeSection(): ReactElement | null {
  const [project, preview] = [useApp(projectOf), useApp((state) => state.preview)];
  const [{ study }, crossing] = [project, crossingTimeOf(project, preview?.bounds)];
  if (study?.type !== 'transient')
    return isCarried(project) && 'initial' in project.physics ? (
      <Section>
        <Initial />
      </Section>
    ) : null;
  return (
    <Section title="Time">
      <ProjectField path={['study', 'end']} isRequired />
      <TimeScale />
      {isCarried(project) && <Initial />}
      <SegmentedControl
        aria-label="How the instants are given"
        value={study.times ? 'list' : 'even'}
        data={[
          { value: 'even', label: 'Even instants' },
          { value: 'list', label: 'A list' },
        ]}
        onChange={(form) => edit('Change the times', (draft) => giveTimesAs(draft, form as 'list' | 'even'))}
      />
      {study.times && <ProjectField path={['study', 'times']} isRequired />}
      {(!study.times || study.count !== undefined) && (
        <ProjectField path={['study', 'count']} label="Instants" />
      )}
      <ProjectField path={['study', 'step']} label="Time step" />
      <p className="help">
        {isCarried(project)
          ? 'Formulas that vary in space may use the time t. '
          : 'initial' in project.physics
            ? ''
            : 'All starts from rest. '}
        Outputs and fields are kept at the instants.
        {crossing &&
          project.space !== 'tree' &&
          ` A wave in the background crosses the model in ${formatWithUnit(crossing, 's', 2)}.`}
      </p>
    </Section>
  );
}
