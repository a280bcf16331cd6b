/** The inspector for what surrounds a solid. */
import { SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { edit } from '../document/editing';
import { setUnbounded } from '../document/operations/solids';
import { valueAt } from '../document/paths';
import { isBoundedSolid } from '../document/solids';
import { projectOf, useApp } from '../document/store';
import { Section } from '../panels/Section';
import { ProjectFields } from './ProjectForm';

const BACKGROUND = ['physics', 'background'];

export function SolidExteriorPanel(): ReactElement {
  const project = useApp(projectOf);
  const isBounded = isBoundedSolid(project);
  const hasPocket =
    !!project.artificialBoundary || project.bodies.some(({ material }) => material === 'background');
  const hasStress = !isBounded || valueAt(project, [...BACKGROUND, 'stress']) !== undefined;
  return (
    <>
      <Section title="Around the bodies">
        <SegmentedControl
          aria-label="Around the bodies"
          value={isBounded ? 'nothing' : 'solid'}
          data={[
            { value: 'nothing', label: 'Nothing' },
            { value: 'solid', label: 'An unbounded solid' },
          ]}
          onChange={(choice) =>
            edit('Change the exterior', (draft) => setUnbounded(draft, choice === 'solid'))
          }
        />
        <p className="help">
          {isBounded
            ? 'The bodies are a part on its own. It needs a support, and a surface with no condition is free.'
            : 'The bodies are holes or inclusions in a solid that reaches to infinity. Nothing there is meshed or cut off.'}
        </p>
        {(!isBounded || hasPocket || valueAt(project, BACKGROUND) !== undefined) && (
          <ProjectFields path={BACKGROUND} except={['stress']} isOptional />
        )}
      </Section>
      {hasStress && (
        <Section title="Remote stress">
          <ProjectFields path={[...BACKGROUND, 'stress']} isOptional />
        </Section>
      )}
    </>
  );
}
