/** The study's method. A setting that could not act is disabled, and says why. */
import type { ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import type { Setting } from '../../src-core/physics/method-families';
import { isMarked } from '../document/macro-elements';
import { objectionToSetting } from '../document/method-settings';
import { offersSetting, situationOf } from '../document/methods';
import { projectOf, useApp } from '../document/store';
import { Fold } from '../forms/Fold';
import { Optional } from '../forms/ObjectField';
import { nodeAt, projectNode } from '../forms/schema';
import { Section } from '../panels/Section';
import { CommandButton } from './controls';
import { ProjectField } from './ProjectForm';

const MAIN: Setting[] = ['interior', 'exterior', 'gluing', 'solver', 'order', 'timeScheme', 'skin'];

/** Those that heat and transport show beside the main ones once they have a flow, time or species. */
const OF_FLOWS: Setting[] = ['convection', 'preconditioner', 'directions', 'shift'];
const OF_MACRO_ELEMENTS: Setting[] = ['macroForm', 'macroFineness'];

/** One that is given stays open, to be removed. */
const reasonAgainst = (project: Project, name: Setting): string | undefined =>
  project.method?.[name] === undefined ? objectionToSetting(project, name) : undefined;

function SettingField({ name }: { name: Setting }): ReactElement {
  const [project, path] = [useApp(projectOf), ['method', name]];
  const [reason, { placeholder = 'Automatic' }] = [
    reasonAgainst(project, name),
    nodeAt(projectNode(), project, path),
  ];
  return (
    <fieldset className="setting" disabled={!!reason}>
      <Optional path={['method']} value={project.method}>
        <ProjectField {...{ path, placeholder }} />
      </Optional>
      {reason && <p className="help">{`It ${reason}.`}</p>}
    </fieldset>
  );
}

const fieldsOf = (names: Setting[]) => names.map((name) => <SettingField key={name} name={name} />);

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
  const idle = others.filter((name) => reasonAgainst(project, name));
  return (
    <Section title="Method">
      {fieldsOf(main)}
      <details className="fold" ref={(fold) => void (fold && others.some(isGiven) && (fold.open = true))}>
        <summary>More settings</summary>
        <div className="fields">
          {fieldsOf(others.filter((name) => !idle.includes(name)))}
          {idle.length > 0 && (
            <Fold label={`Not for this method (${idle.length})`} isOpenAtFirst={false}>
              {fieldsOf(idle)}
            </Fold>
          )}
        </div>
      </details>
      <CommandButton id="compare" />
    </Section>
  );
}
