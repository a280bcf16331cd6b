import type { ReactElement } from 'react';
import { quoted } from '../../src-core/project/errors';
import { hasCondition } from '../document/items';
import { cutOf, isMarked, offersMacroElements } from '../document/macro-elements';
import { bodyNamed } from '../document/operations/bodies';
import { projectOf, useApp } from '../document/store';
import { Section } from '../panels/Section';
import { CommandButton } from './controls';

/** Of a body that is marked, or that is nothing else yet and so may be a region round a detail. */
export function MacroSection({ name }: { name: string }): ReactElement | null {
  const project = useApp(projectOf);
  const body = bodyNamed(project, name);
  if (isMarked(body)) {
    const host = cutOf(project, body)?.host.name;
    return (
      <Section title="Macro-element">
        <p className="help">
          It is solved on a fine mesh of its own surface, and adds no unknowns to the model.
          {host !== undefined && ` It is cut to ${quoted(host)}, and follows that body's shape.`}
          {' Its settings are under Study.'}
        </p>
        <CommandButton id="macroElement">Unmark</CommandButton>
      </Section>
    );
  }
  const isAssigned = hasCondition(project, name);
  if (!offersMacroElements(project) || body.material !== undefined || isAssigned || project.bodies.length < 2)
    return null;
  return (
    <Section title="Macro-element">
      <p className="help">A region round a hole or a notch can resolve it with no fine mesh around.</p>
      <CommandButton id="macroElement">Mark as a macro-element</CommandButton>
    </Section>
  );
}
