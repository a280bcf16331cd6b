/** The kind of study, where the physics has a choice, with its frequencies or times. */
import { Button, SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { studiesOf } from '../../src-core/physics/declarations';
import { edit } from '../document/editing';
import { isLine } from '../document/lines';
import { setFirstStudy } from '../document/operations/study';
import { accountOf, isAsSwitched, switchStudy, type StudySwitch } from '../document/operations/switching';
import { projectOf, useApp } from '../document/store';
import { labelOf } from '../forms/schema';
import { Section } from '../panels/Section';
import { FrequencySection } from './FrequencySection';
import { TimeSection } from './TimeSection';

function changeStudy(): void {
  const [project, { switched: last, preview }] = [projectOf(), useApp.getState()];
  let switched: StudySwitch | undefined;
  edit('Change the study', (draft) => void (switched = switchStudy(draft, project, last, preview?.bounds)));
  useApp.setState({ switched });
}

export function StudySection(): ReactElement {
  const [project, switched] = [useApp(projectOf), useApp((state) => state.switched)];
  const offered = studiesOf(project.physics.type).filter((own) => own === 'static' || !isLine(project));
  const type = project.study?.type ?? 'static';
  if (!offered.includes(type))
    return (
      <Section title="Kind of study">
        <Button variant="light" onClick={() => edit('Change the study', setFirstStudy)}>
          {offered.includes('static') ? 'Make it static' : 'Give it a frequency'}
        </Button>
      </Section>
    );
  return (
    <>
      {offered.length > 1 && !(project.space === 'tree' && type === 'transient') && (
        <Section>
          <SegmentedControl
            aria-label="Kind of study"
            value={type}
            data={offered.map((value) => ({ value, label: labelOf(value) }))}
            onChange={changeStudy}
          />
          {!!switched?.changes.length && isAsSwitched(project, switched) && (
            <p className="help" role="status">
              {accountOf(switched).join(' ')}
            </p>
          )}
        </Section>
      )}
      <FrequencySection />
      <TimeSection />
    </>
  );
}
