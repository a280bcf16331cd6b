/** The study's method. A setting that could not act is disabled, and says why. */
import type { ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import type { MethodInput } from '../../src-core/project/schema/method';
import { isLine } from '../document/lines';
import { isMarked } from '../document/macro-elements';
import { objectionToValue, situationOf } from '../document/methods';
import { projectOf, useApp } from '../document/store';
import { isTransient } from '../document/time';
import { isCarried } from '../document/transport';
import { hasPulses } from '../document/waves';
import { nodeAt, projectNode } from '../forms/schema';
import { isOfAnotherSpace } from '../forms/spaces';
import { Section } from '../panels/Section';
import { CommandButton } from './controls';
import { ProjectFields } from './ProjectForm';

const MAIN = ['interior', 'exterior', 'gluing', 'solver', 'order', 'timeScheme', 'skin'];

/** Those that heat and transport add, and show beside the main ones once they have a flow, time or species. */
const OF_FLOWS = ['convection', 'preconditioner', 'directions', 'shift'];

/** The settings that only waves in time have, with their physics. */
const OF_PULSES: Record<string, string> = {
  shift: 'electromagnetics',
  trace: 'electromagnetics',
  upwinding: 'electromagnetics',
  kernelTerms: 'acoustics',
};

/** A number can act if one of these can. */
const TRIED = [1, 2];
const TRIED_ON_A_LINE = [16];

/** Whether no model of this physics and study could use a setting. */
function isForeign(project: Project, name: string, reason: string): boolean {
  if (isOfAnotherSpace(reason)) return true;
  if (name === 'timeScheme') return !isTransient(project);
  if (isCarried(project) && OF_FLOWS.includes(name)) return false;
  if (isCarried(project) && reason.startsWith('does not go with')) return true;
  if (name === 'directions' || name === 'convection') return true;
  if (name in OF_PULSES) return !hasPulses(project) || project.physics.type !== OF_PULSES[name];
  return name === 'skin'
    ? !situationOf(project)?.eddy && !situationOf(project)?.hasInduction
    : /^(is not available for|does not go with the finite differences)/.test(reason);
}

function Setting({ name }: { name: string }): ReactElement | null {
  const project = useApp(projectOf);
  const [path, isGiven] = [['method', name], project.method?.[name as keyof MethodInput] !== undefined];
  const reasons = (
    nodeAt(projectNode(), project, path).enum ?? (isLine(project) ? TRIED_ON_A_LINE : TRIED)
  ).map((value) => objectionToValue(project, path, value));
  const isFromAccuracy = name === 'tolerance' && (project.accuracy !== undefined || !project.mesh);
  const reason = isGiven
    ? undefined
    : isFromAccuracy
      ? 'follows from the accuracy'
      : reasons.every(Boolean)
        ? (reasons.find((own) => !isOfAnotherSpace(own)) ?? reasons[0])
        : undefined;
  if (!isGiven && isForeign(project, name, reason ?? '')) return null;
  return (
    <fieldset className="setting" disabled={!!reason}>
      <ProjectFields path={['method']} only={[name]} isOptional />
      {reason && <p className="help">{`It ${reason}.`}</p>}
    </fieldset>
  );
}

export function MethodSection(): ReactElement {
  const project = useApp(projectOf);
  const hasMacroElements = project.bodies.some(isMarked) || project.method?.interior === 'macro-element';
  const main = [
    ...MAIN,
    ...(situationOf(project)?.transport?.cause ? OF_FLOWS : []),
    ...(hasMacroElements ? ['macroForm', 'macroFineness'] : []),
  ];
  const others = Object.keys(nodeAt(projectNode(), project, ['method']).properties!).filter(
    (name) => !main.includes(name),
  );
  return (
    <Section title="Method">
      {main.map((name) => (
        <Setting key={name} name={name} />
      ))}
      <details
        className="fold"
        ref={(fold) =>
          void (fold && others.some((name) => name in (project.method ?? {})) && (fold.open = true))
        }
      >
        <summary>More settings</summary>
        <div className="fields">
          {others.map((name) => (
            <Setting key={name} name={name} />
          ))}
        </div>
      </details>
      <CommandButton id="compare" />
    </Section>
  );
}
