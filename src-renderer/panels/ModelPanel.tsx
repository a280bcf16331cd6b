import { Alert, ColorSwatch, Group, NativeSelect, Text } from '@mantine/core';
import { useMemo, type ReactElement } from 'react';
import { extentOf } from '../../src-core/geometry/bounds';
import { resolveProject, type Project } from '../../src-core/physics/declarations';
import { LENGTH_UNITS, type LengthUnit } from '../../src-core/project/constants';
import { InputError } from '../../src-core/project/errors';
import { formatShort } from '../../src-core/project/format-number';
import type { ImportReport } from '../../src-core/study/results';
import { edit } from '../document/editing';
import { useApp } from '../document/store';
import { bodyColour } from '../viewport/bodies';
import { Conductors } from './Conductors';
import { FormulaInput } from './FormulaInput';
import { Section } from './Section';

function problemOf(project: Project): InputError | undefined {
  try {
    resolveProject(project);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function describeBody({ material, shape }: Project['bodies'][number]): string {
  if (material === undefined) return shape.type;
  if (typeof material === 'string') return material;
  const { permittivity = 1 } = material;
  return `ε = ${Array.isArray(permittivity) ? 'tensor' : permittivity}`;
}

function Import({
  report: { file, format, elements, groups, notes },
}: {
  report: ImportReport;
}): ReactElement {
  return (
    <Text size="xs" c="gray.7" style={{ overflowWrap: 'anywhere' }}>
      <b>{file}</b>: {format}; {elements.map(({ kind, count }) => `${count} × ${kind}`).join(', ')}.
      {groups.length > 0 &&
        ` Groups: ${groups
          .slice(0, 20)
          .map(({ name }) => name)
          .join(', ')}${groups.length > 20 ? ' …' : '.'}`}{' '}
      {notes.join(' ')}
    </Text>
  );
}

export function ModelPanel({ project }: { project: Project }): ReactElement {
  const [preview, previewError] = [useApp((state) => state.preview), useApp((state) => state.previewError)];
  const problem = useMemo(() => problemOf(project), [project]);
  const errorAt = (place: string): string | undefined =>
    problem?.place === place ? problem.reason : undefined;
  const isShownAtInput = /^(accuracy|parameters\.\w+|physics\.conditions\[\d+\]\.(voltage|charge))$/.test(
    problem?.place ?? '',
  );
  const message = isShownAtInput ? undefined : (problem?.message ?? previewError);
  const parameters = Object.entries(project.parameters ?? {});
  const size = preview && extentOf(preview.bounds).slice(0, project.space === 'planar' ? 2 : 3);
  return (
    <aside className="side" aria-label="Model">
      {message && (
        <Alert color="orange" p="xs" mb="md">
          {message}
        </Alert>
      )}
      <Section title="Bodies">
        {project.bodies.map((body, index) => (
          <Group key={index} gap={8} wrap="nowrap">
            <ColorSwatch color={bodyColour(index)} size={12} flex="none" />
            <Text size="sm" truncate flex="none" maw={120}>
              {body.name}
            </Text>
            <Text size="xs" c="gray.7" ml="auto" truncate>
              {describeBody(body)}
            </Text>
          </Group>
        ))}
        {preview?.imports.map((report) => (
          <Import key={report.place} report={report} />
        ))}
        <NativeSelect
          size="xs"
          label="Length unit"
          description={
            size &&
            `The model is ${size.map((length) => formatShort(length, 3)).join(' × ')} ${preview.lengthUnit}.`
          }
          inputWrapperOrder={['label', 'input', 'description']}
          data={LENGTH_UNITS}
          value={project.lengthUnit ?? 'm'}
          onChange={(event) => edit({ lengthUnit: event.currentTarget.value as LengthUnit })}
        />
      </Section>
      <Section title="Conductors">
        <Conductors project={project} errorAt={errorAt} />
      </Section>
      {parameters.length > 0 && (
        <Section title="Parameters">
          {parameters.map(([name, value]) => (
            <FormulaInput
              key={name}
              label={name}
              value={value}
              error={errorAt(`parameters.${name}`)}
              onChange={(next) => edit({ parameters: { ...project.parameters, [name]: next } })}
            />
          ))}
        </Section>
      )}
      <Section title="Study">
        <FormulaInput
          label="Accuracy (relative)"
          value={project.accuracy}
          placeholder={project.mesh ? 'one solve, no estimate' : '0.01'}
          error={errorAt('accuracy')}
          onChange={(accuracy) => edit({ accuracy: accuracy === '' ? undefined : accuracy })}
        />
      </Section>
    </aside>
  );
}
