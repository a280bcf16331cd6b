/** The span of a transient study, and the instants that it reports. */
import { SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatWithUnit } from '../../src-core/project/format-number';
import { edit } from '../document/editing';
import { giveTimesAs } from '../document/operations/study';
import { projectOf, useApp } from '../document/store';
import { crossingTimeOf } from '../document/waves';
import { Section } from '../panels/Section';
import { ProjectField } from './ProjectForm';

export function TimeSection(): ReactElement | null {
  const [project, preview] = [useApp(projectOf), useApp((state) => state.preview)];
  const [{ study }, crossing] = [project, crossingTimeOf(project, preview?.bounds)];
  if (study?.type !== 'transient') return null;
  return (
    <Section title="Time">
      <ProjectField path={['study', 'end']} isRequired />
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
        {'initial' in project.physics ? '' : 'All starts from rest. '}Outputs and fields are kept at the
        instants.
        {crossing &&
          project.space !== 'tree' &&
          ` A wave in the background crosses the model in ${formatWithUnit(crossing, 's', 2)}.`}
      </p>
    </Section>
  );
}
