/** The inspector for a line: the size of a layer, what surrounds a ball, and the plots. */
import { Checkbox, NativeSelect } from '@mantine/core';
import { useRef, useState, type ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import { attempt, InputError } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { edit, editFigure } from '../document/editing';
import { pathOf } from '../document/items';
import { isBeam, layerNoun } from '../document/lines';
import { bodyNamed } from '../document/operations/bodies';
import { endsOf, outerBody, setStart, setThickness, thicknessOf } from '../document/operations/layers';
import { kindsLike, setKind } from '../document/operations/kinds';
import { conditionNode } from '../document/operations/setup';
import { projectOf, useApp } from '../document/store';
import { FormContext, useForm } from '../forms/context';
import { ScalarField } from '../forms/Quantities';
import { Row } from '../forms/Row';
import { labelOf, variantOf } from '../forms/schema';
import { curvesOf } from '../line/curves';
import { Section } from '../panels/Section';
import { ProjectField, ProjectFields } from './ProjectForm';

interface LengthProps {
  label: string;
  help: string;
  value: Formula;
  mustBePositive?: boolean;
  apply(project: Project, value: Formula): void;
}

/** A length that moves other things. So only a sound one is taken, and each keystroke starts from the model before the first. */
function MovingLength({ label, help, value, mustBePositive, apply }: LengthProps): ReactElement {
  const [form, [typed, setTyped]] = [
    useForm(),
    useState<{ formula: Formula; after: Project; fault?: string }>(),
  ];
  const base = useRef(form.project!);
  const own = typed?.after === form.project ? typed : undefined;
  const onChange = (formula: Formula): void => {
    const number = attempt(() => form.values?.number(formula, '', 'length'));
    const fault =
      number instanceof InputError
        ? number.reason
        : mustBePositive && !(number! > 0)
          ? 'must be positive'
          : undefined;
    if (useApp.getState().history.gesture !== label) base.current = projectOf();
    if (!fault)
      edit(`Change the ${label.toLowerCase()}`, (draft) => apply(draft, formula), label, base.current);
    setTyped({ formula, fault, after: projectOf() });
  };
  return (
    <FormContext
      value={{ ...form, problem: own?.fault ? { place: 'length', reason: own.fault } : undefined }}
    >
      <ScalarField
        {...{ label, onChange }}
        node={{ unit: 'length', description: help }}
        value={own?.formula ?? value}
        path={['length']}
        dimension={1}
        isRequired
      />
    </FormContext>
  );
}

/** Of a body that is one interval. */
export function LayerSize({ name }: { name: string }): ReactElement {
  const project = useApp(projectOf);
  const [body, path] = [
    bodyNamed(project, name),
    [...pathOf(project, { kind: 'body', body: name }), 'shape'],
  ];
  const { problem } = useForm();
  return (
    <Section title="Size">
      <MovingLength
        label={isBeam(project) ? 'Length' : 'Thickness'}
        help="What lies to its right moves along."
        value={thicknessOf(body)!}
        mustBePositive
        apply={(draft, thickness) => setThickness(draft, name, thickness)}
      />
      {outerBody(project, 'left') === name && (
        <MovingLength
          label={project.radial ? 'Inner radius' : 'Starts at'}
          help="The whole model moves along."
          value={endsOf(body)!.min}
          apply={(draft, start) => setStart(draft, name, start)}
        />
      )}
      <details
        className="fold"
        ref={(fold) => void (fold && problem?.place.includes('.shape') && (fold.open = true))}
      >
        <summary>{`Move only this ${layerNoun(project)}`}</summary>
        <div className="fields">
          <ProjectFields path={path} only={['min', 'max']} />
        </div>
      </details>
    </Section>
  );
}

/** Makes a pin a clamp, or a convection a temperature. */
export function ConditionKind({ index }: { index: number }): ReactElement | null {
  const project = useApp(projectOf);
  const kinds = kindsLike(project, index);
  if (kinds.length < 2) return null;
  return (
    <Row label="Kind">
      <NativeSelect
        aria-label="Kind"
        value={project.physics.conditions![index].type}
        data={kinds.map((value) => ({
          value,
          label: labelOf(value, variantOf(conditionNode(project), value)),
        }))}
        onChange={({ currentTarget }) =>
          edit('Change the kind', (draft) => setKind(draft, index, currentTarget.value))
        }
      />
    </Row>
  );
}

export function LineSurroundings(): ReactElement {
  const { radial, physics } = useApp(projectOf);
  return (
    <Section>
      <p className="help">
        {radial === 'spherical'
          ? 'The medium round the ball, out to infinity.'
          : 'Only a spherical profile has a field around it. A wall, a cylinder and a beam end at their faces.'}
      </p>
      {physics.type !== 'beam' && <ProjectFields path={['physics', 'background']} isOptional />}
      {physics.type !== 'beam' && physics.type !== 'heat' && <ProjectField path={['physics', 'exterior']} />}
    </Section>
  );
}

export function LinePlotsPanel(): ReactElement {
  const [project, curves] = [useApp(projectOf), useApp((state) => state.pictures.curves)];
  const hidden = project.figure?.hiddenFields ?? [];
  const toggle = (name: string): void => {
    const next = hidden.includes(name) ? hidden.filter((own) => own !== name) : [...hidden, name];
    editFigure('Choose the plots', { hiddenFields: next.length ? next : undefined });
  };
  if (!curves)
    return (
      <Section>
        <p className="help">Solve to plot the fields along the line.</p>
      </Section>
    );
  return (
    <>
      <Section title="Plots">
        {curvesOf(curves).map(({ name, label }) => (
          <Checkbox key={name} label={label} checked={!hidden.includes(name)} onChange={() => toggle(name)} />
        ))}
        <p className="help">
          Point at a plot to read all fields there, and turn the wheel to zoom. Click a part of the model to
          edit it.
        </p>
      </Section>
      <Section title="Signs">
        <p className="help">
          {isBeam(project)
            ? 'Deflections and forces count upwards. A positive bending moment sags the beam, and the stress is that of the lowest fibre, positive in tension.'
            : `Fluxes, gradients and fields count ${project.radial ? 'outwards' : 'to the right'}.`}
        </p>
      </Section>
    </>
  );
}
