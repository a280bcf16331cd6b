/** The inspector for what a project has one of. */
import { Alert, NativeSelect, SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { extentOf, isEmpty } from '../../src-core/geometry/bounds';
import { declarationOf, PHYSICS, type PhysicsName } from '../../src-core/physics/declarations';
import { LENGTH_UNITS } from '../../src-core/project/constants';
import { formatShort } from '../../src-core/project/format-number';
import { dimensionOf, type Space } from '../../src-core/project/model';
import { DEFAULT_ACCURACY } from '../../src-core/project/resolve/model';
import { boundaryWarnings } from '../document/checklist';
import { edit } from '../document/editing';
import { isLine } from '../document/lines';
import { hasExterior } from '../document/methods';
import { setPhysics } from '../document/operations/physics';
import { isElastic } from '../document/solids';
import { projectOf, useApp } from '../document/store';
import { isCarried } from '../document/transport';
import { isTree } from '../document/trees';
import { hasPulses, hasWaves } from '../document/waves';
import { useForm } from '../forms/context';
import { Row } from '../forms/Row';
import { labelOf } from '../forms/schema';
import { spaceHasPhysics } from '../forms/spaces';
import { unitLabel } from '../forms/units';
import { Section } from '../panels/Section';
import { ClipSection } from './ClipSection';
import { CommandButton } from './controls';
import { LineSurroundings } from './LineSections';
import { MethodSection } from './MethodSection';
import { ProjectField, ProjectFields } from './ProjectForm';
import { SolidExteriorPanel } from './SolidSections';
import { StudySection } from './StudySection';

const SPACE_NOTES: Record<Space, string> = {
  '3d': 'In 3D.',
  planar: 'In the plane. Results are per metre of depth.',
  axisymmetric: 'Round the z axis. Results are of the whole revolution.',
  line: 'Along a line: layers, a radial profile or a beam.',
  tree: 'In a tree of tubes, which carries plane waves of sound.',
};

export function ProjectPanel(): ReactElement {
  const [{ space, physics, radial }, preview, { lengthUnit, change }] = [
    useApp(projectOf),
    useApp((state) => state.preview),
    useForm(),
  ];
  const size =
    preview &&
    !isEmpty(preview.bounds) &&
    extentOf(preview.bounds)
      .slice(0, dimensionOf(space))
      .map((length) => formatShort(length, 3));
  return (
    <>
      <Section>
        <ProjectFields path={[]} only={['title', 'description']} />
        <Row
          label="Length unit"
          help="The numbers stay as they are, so another unit makes the model larger or smaller."
          note={size ? `The model is ${size.join(' × ')} ${unitLabel(lengthUnit)}.` : undefined}
        >
          <NativeSelect
            aria-label="Length unit"
            value={lengthUnit}
            data={LENGTH_UNITS.map((value) => ({ value, label: unitLabel(value) }))}
            onChange={({ currentTarget }) => change(['lengthUnit'], currentTarget.value, 'the length unit')}
          />
        </Row>
        <Row
          label="Physics"
          help="Conditions and outputs that the other physics has no counterpart of are removed. Undo brings them back."
          note={SPACE_NOTES[space]}
        >
          <NativeSelect
            aria-label="Physics"
            value={physics.type}
            disabled={space === 'tree' && physics.type === 'acoustics'}
            data={Object.keys(PHYSICS)
              .filter((own) => own === physics.type || spaceHasPhysics(space, own))
              .map((value) =>
                (value === 'electromagnetics' || value === 'elasticity') && space === 'axisymmetric'
                  ? { value, label: `${labelOf(value)}: only in 3D and in the plane`, disabled: true }
                  : { value, label: labelOf(value) },
              )}
            onChange={({ currentTarget: { value } }) =>
              edit('Change the physics', (project) =>
                setPhysics(project, value as PhysicsName, preview?.bounds),
              )
            }
          />
        </Row>
        {physics.type === 'elasticity' && (space === 'planar' || physics.plane) && (
          <ProjectField path={['physics', 'plane']} />
        )}
        {(physics.type !== 'beam' || radial) && <ProjectFields path={[]} only={['radial']} />}
      </Section>
      <ClipSection />
    </>
  );
}

/** The keys of a physics of waves that act in the meshed region. */
const WITHIN = ['source', 'currentDensity', 'initial'];

/** The keys of heat and transport that other panels have. */
const ELSEWHERE = ['initial', 'firstGuess', 'species', 'flow', 'induction'];

export function ExteriorPanel(): ReactElement {
  const project = useApp(projectOf);
  const others = Object.keys(declarationOf(project).physics.shape).filter(
    (key) => !['type', 'conditions', 'background', ...(isCarried(project) ? ELSEWHERE : [])].includes(key),
  );
  const isOffered = hasPulses(project) && (project.physics.type === 'acoustics' || project.space === '3d');
  const within = isOffered ? WITHIN.filter((key) => others.includes(key)) : [];
  if (isElastic(project)) return <SolidExteriorPanel />;
  if (isLine(project)) return <LineSurroundings />;
  if (isTree(project))
    return (
      <>
        <Section>
          <p className="help">It fills the tubes, unless the tree has a material.</p>
          <ProjectFields path={['physics', 'background']} only={['density', 'soundSpeed']} isOptional />
        </Section>
        <Section title="Sound within the tubes">
          <p className="help">
            In formulas, x is the distance from the inlet, and branch is the branch's number.
          </p>
          <ProjectFields path={['physics']} only={['source', 'initial']} />
        </Section>
      </>
    );
  return (
    <>
      <Section title={hasWaves(project) ? 'Background medium and sources' : 'Background medium'}>
        <p className="help">
          {hasExterior(project)
            ? 'It fills all space around the bodies, out to infinity. Nothing there is meshed or cut off.'
            : `The space around the bodies is left out, and a surface with no condition ${hasWaves(project) ? 'is hard' : 'insulates'}.`}
          {project.physics.type === 'heat' &&
            !hasExterior(project) &&
            ' With both of these, it conducts out to infinity.'}
        </p>
        <ProjectFields path={['physics', 'background']} isOptional />
      </Section>
      {project.physics.type === 'heat' && (
        <Section title="Induction">
          <ProjectField path={['physics', 'induction']} />
        </Section>
      )}
      {others.length > 0 && (
        <Section title="Surroundings">
          <ProjectFields path={['physics']} only={others.filter((key) => !within.includes(key))} />
        </Section>
      )}
      {within.length > 0 && (
        <Section title={project.physics.type === 'acoustics' ? 'Within a duct' : 'Within the meshed region'}>
          <ProjectFields path={['physics']} only={within} />
        </Section>
      )}
    </>
  );
}

export function BoundaryPanel(): ReactElement {
  const [project, preview] = [useApp(projectOf), useApp((state) => state.preview)];
  const { shape } = project.artificialBoundary!;
  return (
    <>
      <Section>
        <p className="help">
          The background within it gets cells, which are coupled here to the exact exterior. Its place does
          not change the answer.
        </p>
        {boundaryWarnings(project, preview).map(({ text }) => (
          <Alert key={text} color="orange">
            {text}
          </Alert>
        ))}
        <CommandButton id="fitBoundary">Fit it anew…</CommandButton>
      </Section>
      <Section title={shape.type === 'import' ? 'Hull' : labelOf(shape.type)}>
        <ProjectFields
          path={['artificialBoundary', 'shape']}
          except={['name', 'file', 'data', 'group', 'unit']}
        />
      </Section>
    </>
  );
}

export function StudyPanel(): ReactElement {
  const { accuracy, mesh, space, method, physics } = useApp(projectOf);
  const refines = accuracy !== undefined || !mesh;
  const choose = (choice: string): void =>
    edit('Change the study', (project) => {
      if (choice === 'refine') project.accuracy = DEFAULT_ACCURACY;
      else {
        delete project.accuracy;
        project.mesh ??= {};
      }
    });
  return (
    <>
      <StudySection />
      <Section title="Accuracy">
        <SegmentedControl
          aria-label="Whether to refine"
          value={refines ? 'refine' : 'once'}
          data={[
            { value: 'refine', label: 'Refine until met' },
            { value: 'once', label: 'Solve once' },
          ]}
          onChange={choose}
        />
        {refines ? (
          <ProjectField path={['accuracy']} label="Relative error" isRequired />
        ) : (
          <p className="help">{`One solve on the starting mesh${space === 'line' ? '' : ', with no error estimate'}.`}</p>
        )}
        <ProjectField path={['mesh', 'size']} label="Mesh size" placeholder="Automatic" />
        {'firstGuess' in declarationOf({ physics }).physics.shape && (
          <ProjectFields path={['physics']} only={['firstGuess']} />
        )}
      </Section>
      {(space !== 'tree' || method) && <MethodSection />}
    </>
  );
}
