import { ActionIcon, Button, Checkbox, NativeSelect, SegmentedControl } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { FIELDS } from '../../src-core/physics/declarations';
import { presentationOf } from '../../src-core/physics/presentation';
import { isFlatSpace } from '../../src-core/project/model';
import { COLOUR_MAPS, type Figure } from '../../src-core/project/schema/figure';
import { isLevel } from '../../src-core/study/entries';
import { editFigure } from '../document/editing';
import { copyOf } from '../document/paths';
import { isElastic } from '../document/solids';
import { projectOf, shownSolution, useApp } from '../document/store';
import { speciesNames } from '../document/transport';
import { isTree } from '../document/trees';
import { Row } from '../forms/Row';
import { labelOf } from '../forms/schema';
import { Section } from '../panels/Section';
import {
  againstFieldLines,
  fieldsOf,
  figureOf,
  fillsBodies,
  isRevolved,
  middlePlane,
} from '../results/figure';
import { scalesOf } from '../results/scales';
import { shownSpecies, showSpecies } from '../results/species';
import { showsFrames } from '../results/waves';
import { ClipSection } from './ClipSection';
import { CommandButton, CountRow, NumberRow, PlaneControl } from './controls';
import { DeformationSection } from './DeformationSection';
import { WaveSection } from './WaveSection';

function Colouring({ of, title }: { of: 'surface' | 'space'; title: string }): ReactElement {
  const [figure, own, scale] = [
    useApp(figureOf),
    useApp((state) => projectOf(state).figure?.[of]),
    useApp((state) => scalesOf(state)[of]),
  ];
  const { field, log = false, min, max } = figure[of];
  const change = (changes: NonNullable<Figure['surface']>, gesture?: string): void =>
    editFigure('Change the colours', { [of]: copyOf({ ...own, ...changes }) }, gesture);
  const fields = fieldsOf(useApp(projectOf)).flatMap(([value, { label, inSpace }]) =>
    inSpace || of === 'surface' ? [{ value, label }] : [],
  );
  const isShared = of === 'surface' && field === figure.space.field;
  const end = (label: string, key: 'min' | 'max', value: number | undefined): ReactElement => (
    <NumberRow
      {...{ label, value }}
      unit={FIELDS[field].unit}
      placeholder="Automatic"
      check={(number) => log && number <= 0 && 'A log scale needs a positive number.'}
      onChange={(next) => change({ [key]: next }, `${of} ${key}`)}
    />
  );
  return (
    <Section title={title}>
      <Row label="Field" note={isShared && field !== 'none' ? 'It shares the scale above.' : undefined}>
        <NativeSelect
          aria-label={`Field ${title.toLowerCase()}`}
          value={field}
          data={[...fields, { value: 'none', label: 'None' }]}
          onChange={({ currentTarget }) =>
            change({
              field: currentTarget.value,
              min: undefined,
              max: undefined,
              ...(isLevel(FIELDS[currentTarget.value]?.unit ?? '') && { log: undefined }),
            })
          }
        />
      </Row>
      {field !== 'none' && !isShared && (
        <details className="fold">
          <summary>Colour scale</summary>
          <div className="fields">
            <Row label="Colour map">
              <NativeSelect
                aria-label="Colour map"
                value={scale?.colours}
                data={COLOUR_MAPS.map((value) => ({ value, label: labelOf(value) }))}
                onChange={({ currentTarget }) =>
                  change({ colours: currentTarget.value as (typeof COLOUR_MAPS)[number] })
                }
              />
            </Row>
            <Checkbox
              label="Log scale"
              disabled={isLevel(FIELDS[field].unit)}
              checked={log}
              onChange={() => change({ log: !log || undefined, min: undefined })}
            />
            {end('From', 'min', min)}
            {end('To', 'max', max)}
          </div>
        </details>
      )}
    </Section>
  );
}

/** Names that are longer than this together go into a list. */
const MOST_LETTERS = 16;

function SpeciesChoice(): ReactElement | null {
  const [names, shown] = [speciesNames(useApp(projectOf)), useApp(shownSpecies)];
  if (names.length < 2) return null;
  const props = { 'aria-label': 'Species shown', value: shown, data: names };
  return (
    <Section title="Species">
      {names.join('  ').length > MOST_LETTERS ? (
        <NativeSelect {...props} onChange={({ currentTarget }) => showSpecies(currentTarget.value)} />
      ) : (
        <SegmentedControl {...props} onChange={showSpecies} />
      )}
    </Section>
  );
}

function Slices(): ReactElement {
  const [{ slices }, preview] = [useApp(figureOf), useApp((state) => state.preview)];
  const unused = (['x', 'y', 'z'] as const).find((axis) => !slices.some((slice) => slice.axis === axis));
  return (
    <Section title="Slices">
      {slices.map((slice, k) => (
        <PlaneControl
          key={k}
          label={`slice ${k + 1}`}
          plane={slice}
          beyond={0.4}
          onChange={(plane) => editFigure('Move a slice', { slices: slices.with(k, plane) }, `slice ${k}`)}
          aside={
            <ActionIcon
              aria-label={`Remove slice ${k + 1}`}
              onClick={() => editFigure('Remove a slice', { slices: slices.toSpliced(k, 1) })}
            >
              <IconX size={14} />
            </ActionIcon>
          }
        />
      ))}
      <Button
        variant="subtle"
        leftSection={<IconPlus size={14} />}
        disabled={slices.length >= 6}
        onClick={() =>
          editFigure('Add a slice', {
            slices: [...slices, middlePlane(preview, slices.length ? unused : undefined)],
          })
        }
      >
        Add a slice
      </Button>
    </Section>
  );
}

function ContourField(): ReactElement {
  const [{ contourField = '' }, project] = [useApp(figureOf), useApp(projectOf)];
  const fields = fieldsOf(project).flatMap(([value, { label, inSpace }]) =>
    inSpace ? [{ value, label }] : [],
  );
  const hasOwn = presentationOf(project).firstLines?.(project.space).contourField !== undefined;
  return (
    <Row label="Contours of">
      <NativeSelect
        aria-label="Contours of"
        value={contourField}
        data={[...(hasOwn ? [] : [{ value: '', label: 'What is coloured' }]), ...fields]}
        onChange={({ currentTarget }) =>
          editFigure('Change the contours', { contourField: currentTarget.value || undefined })
        }
      />
    </Row>
  );
}

export function FigurePanel(): ReactElement {
  const [figure, isPlanar] = [useApp(figureOf), useApp((state) => isFlatSpace(projectOf(state).space))];
  const [hasField, solved] = [useApp((state) => !!shownSolution(state)), useApp((state) => state.solved)];
  const [isSolid, hasFrames, isFilled] = [useApp(isRevolved), useApp(showsFrames), useApp(fillsBodies)];
  const hasTree = isTree(useApp(projectOf));
  const deforms = isElastic(useApp(projectOf));
  const noLines = againstFieldLines(useApp(projectOf));
  const count = (
    label: string,
    key: 'contours' | 'isosurfaces' | 'fieldLines',
    most: number,
  ): ReactElement => (
    <CountRow
      {...{ label, most }}
      value={figure[key]}
      onChange={(next) => editFigure(label, { [key]: next }, key)}
    />
  );
  if (!hasField)
    return (
      <Section title="No field yet">
        <p className="help">
          {solved?.results.solver.diverged
            ? 'The iteration diverged, so there is no field.'
            : solved
              ? 'The model has changed since it was solved, so its field is not drawn.'
              : 'Solve the model to see its field.'}
        </p>
        <CommandButton id="solve">Solve now</CommandButton>
      </Section>
    );
  if (hasTree) return <Colouring of="space" title="In the tubes" />;
  if (figure.pass)
    return (
      <>
        <Section title="Error indicator">
          <p className="help">
            Each element's share of the error that its pass found. The next mesh is finer where that is large.
          </p>
          <CommandButton id="errorIndicator">Back to the field</CommandButton>
        </Section>
        <ClipSection />
      </>
    );
  return (
    <>
      {hasFrames && <WaveSection />}
      <SpeciesChoice />
      {deforms && <DeformationSection />}
      {isSolid && (
        <Section title="Revolved">
          <NumberRow
            label="Angle"
            unit="°"
            value={figure.revolved}
            check={(angle) =>
              !(Number.isInteger(angle) && angle >= 1 && angle <= 360) && 'A whole number from 1 to 360.'
            }
            onChange={(revolved) => editFigure('Change the angle', { revolved }, 'revolved')}
          />
        </Section>
      )}
      <Colouring of="space" title={isPlanar ? 'In the plane' : 'In space'} />
      <Colouring
        of="surface"
        title={isPlanar && !isSolid ? (isFilled ? 'In bodies' : 'On outlines') : 'On surfaces'}
      />
      {!isPlanar && <Slices />}
      <Section title="Lines and levels">
        {count('Contours', 'contours', 100)}
        {figure.contours > 0 && <ContourField />}
        {!isPlanar && count('Isosurfaces', 'isosurfaces', 12)}
        {noLines ? <p className="help">{noLines}</p> : count('Field lines', 'fieldLines', 400)}
      </Section>
      <ClipSection />
    </>
  );
}
