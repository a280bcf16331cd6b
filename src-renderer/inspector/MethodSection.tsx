/** The study's method. A setting that could not act is disabled, and says why. */
import type { ReactElement } from 'react';
import type { Setting } from '../../src-core/physics/method-families';
import { isMarked } from '../document/macro-elements';
import { objectionToSetting } from '../document/method-settings';
import { offersSetting, situationOf } from '../document/methods';
import { projectOf, useApp } from '../document/store';
import { nodeAt, projectNode } from '../forms/schema';
import { Section } from '../panels/Section';
import { CommandButton } from './controls';
import { ProjectFields } from './ProjectForm';

const MAIN: Setting[] = ['interior', 'exterior', 'gluing', 'solver', 'order', 'timeScheme', 'skin'];

/** Those that heat and transport show beside the main ones once they have a flow, time or species. */
const OF_FLOWS: Setting[] = ['convection', 'preconditioner', 'directions', 'shift'];
const OF_MACRO_ELEMENTS: Setting[] = ['macroForm', 'macroFineness'];

function SettingField({ name }: { name: Setting }): ReactElement {
  const project = useApp(projectOf);
  // One that is given stays open, to be removed.
  const reason = project.method?.[name] === undefined ? objectionToSetting(project, name) : undefined;
  return (
    <fieldset className="setting" disabled={!!reason}>
      <ProjectFields path={['method']} only={[name]} isOptional />
      {reason && <p className="help">{`It ${reason}.`}</p>}
    </fieldset>
  );
}

export function MethodSection(): ReactElement {
  const project = useApp(projectOf);
  const isGiven = (name: Setting): boolean => project.method?.[name] !== undefined;
  const isShown = (name: Setting): boolean => isGiven(name) || offersSetting(project, name);
  const hasMacroElements = project.bodies.some(isMarked) || project.method?.interior === 'macro-element';
  const main = [
    ...MAIN,
    ...(situationOf(project)?.transport?.cause ? OF_FLOWS : []),
    ...(hasMacroElements ? OF_MACRO_ELEMENTS : []),
  ].filter(isShown);
  const all = Object.keys(nodeAt(projectNode(), project, ['method']).properties!) as Setting[];
  const others = all.filter((name) => isShown(name) && !main.includes(name));
  return (
    <Section title="Method">
      {main.map((name) => (
        <SettingField key={name} name={name} />
      ))}
      <details className="fold" ref={(fold) => void (fold && others.some(isGiven) && (fold.open = true))}>
        <summary>More settings</summary>
        <div className="fields">
          {others.map((name) => (
            <SettingField key={name} name={name} />
          ))}
        </div>
      </details>
      <CommandButton id="compare" />
    </Section>
  );
}
