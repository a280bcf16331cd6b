/** The potential flow, and what a face is to it. */
import { Button, Group, SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { edit } from '../document/editing';
import { textOf, type BodyItem } from '../document/items';
import { bodyNamed } from '../document/operations/bodies';
import { OPENINGS, openingsOf, setOpening, type Opening } from '../document/operations/openings';
import { projectOf, useApp } from '../document/store';
import { isFluid } from '../document/transport';
import { labelOf } from '../forms/schema';
import { Section } from '../panels/Section';
import { ProjectFields } from './ProjectForm';

/** Nothing unless these are faces, or bodies without a material, in a model with a potential flow. */
export function Openings({ items }: { items: BodyItem[] }): ReactElement | null {
  const [project, texts] = [useApp(projectOf), items.map(textOf)];
  const areSurfaces = items.every(
    ({ body, face }) => face !== undefined || !bodyNamed(project, body).material,
  );
  if (!areSurfaces || !project.bodies.some((body) => isFluid(project, body))) return null;
  const index = openingsOf(project).findIndex(({ on }) => texts.every((text) => [on].flat().includes(text)));
  const choose = (type: string): void =>
    edit('Change the flow', (draft) =>
      setOpening(draft, texts, type === 'wall' ? undefined : (type as Opening['type'])),
    );
  return (
    <Section title="Potential flow">
      <SegmentedControl
        aria-label="What it is to the flow"
        value={openingsOf(project)[index]?.type ?? 'wall'}
        data={['wall', 'inlet', 'outlet'].map((value) => ({ value, label: labelOf(value) }))}
        onChange={choose}
      />
      {index >= 0 && <ProjectFields path={[...OPENINGS, index]} except={['on']} />}
    </Section>
  );
}

export function FlowPanel(): ReactElement {
  const project = useApp(projectOf);
  const filled = project.bodies.filter((body) => isFluid(project, body)).map(({ name }) => name);
  return (
    <>
      <Section>
        <p className="help">
          {filled.length
            ? `It fills ${filled.join(', ')}. `
            : 'It fills the bodies whose velocity is the potential flow. '}
          Give it a stream from far away, or select faces and make them inlets and outlets.
        </p>
        <ProjectFields path={['physics', 'flow']} only={['stream']} isOptional />
      </Section>
      {openingsOf(project).map(({ type, on }, index) => (
        <Section key={index} title={labelOf(type)}>
          <ProjectFields path={[...OPENINGS, index]} />
          <Group>
            <Button
              variant="subtle"
              color="gray"
              size="compact-xs"
              onClick={() => edit('Change the flow', (draft) => setOpening(draft, [on].flat()))}
            >
              {`Remove the ${type}`}
            </Button>
          </Group>
        </Section>
      ))}
    </>
  );
}
