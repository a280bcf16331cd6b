/** The frequencies of a study, as a list or a range. */
import { SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { largest } from '../../src-core/algebra/collections';
import { extentOf, isEmpty } from '../../src-core/geometry/bounds';
import type { Project } from '../../src-core/physics/declarations';
import { METRES_PER_UNIT } from '../../src-core/project/constants';
import { formatShort, formatWithUnit } from '../../src-core/project/format-number';
import type { Preview } from '../../src-core/study/results';
import { edit } from '../document/editing';
import { giveFrequenciesAs } from '../document/operations/study';
import { projectOf, useApp } from '../document/store';
import { studyFrequencies, waveSpeedOf } from '../document/waves';
import { Section } from '../panels/Section';
import { ProjectField, ProjectFields } from './ProjectForm';

function wavelengthNote(project: Project, preview: Preview | undefined): string {
  const [frequencies, speed] = [studyFrequencies(project), waveSpeedOf(project)];
  if (!frequencies || !speed) return '';
  const highest = largest(frequencies);
  const [wavelength, metres] = [speed / highest, METRES_PER_UNIT[project.lengthUnit ?? 'm']];
  const across =
    preview && !isEmpty(preview.bounds) && (metres * largest(extentOf(preview.bounds))) / wavelength;
  const size = across ? `, and the model spans ${formatShort(across, 2)} of them` : '';
  return `At ${formatWithUnit(highest, 'Hz', 4)} the wavelength is ${formatWithUnit(wavelength, 'm', 3)}${size}. `;
}

export function FrequencySection(): ReactElement | null {
  const [project, preview] = [useApp(projectOf), useApp((state) => state.preview)];
  const study = project.study?.type === 'frequency' ? project.study : undefined;
  if (!study) return null;
  return (
    <Section title="Frequencies">
      <SegmentedControl
        aria-label="How the frequencies are given"
        value={study.range ? 'range' : 'list'}
        data={[
          { value: 'list', label: 'A list' },
          { value: 'range', label: 'A range' },
        ]}
        onChange={(form) =>
          edit('Change the frequencies', (draft) => giveFrequenciesAs(draft, form as 'list' | 'range'))
        }
      />
      {study.range ? (
        <ProjectFields path={['study', 'range']} />
      ) : (
        <ProjectField path={['study', 'frequencies']} isRequired />
      )}
      <p className="help">
        {`${wavelengthNote(project, preview)}Any formula may use “frequency”, which is in Hz.`}
      </p>
    </Section>
  );
}
