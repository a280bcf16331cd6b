/** Which field of a frequency or a transient study the figure shows, and at which phase. */
import { NativeSelect, SegmentedControl, Slider } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatWithUnit } from '../../src-core/project/format-number';
import { AXIS_NAMES } from '../../src-core/project/model';
import { endGesture } from '../document/editing';
import { projectOf, useApp } from '../document/store';
import { hasWaves } from '../document/waves';
import { Row } from '../forms/Row';
import { labelOf } from '../forms/schema';
import { Section } from '../panels/Section';
import { figureOf } from '../results/figure';
import {
  editWaveFigure,
  isVector,
  lookOf,
  partName,
  shownFrequency,
  showsHarmonics,
  showsPhasors,
  showsPulses,
  showsWaves,
  waveFigureOf,
  type WaveFigure,
} from '../results/waves';
import { CommandIcon } from './controls';

const PHASE_STEP = 5;

/** Nothing while there is only one. */
export function FrequencyChoice({ label }: { label: string }): ReactElement | null {
  const [stored, shown] = [useApp((state) => state.pictures.frequencies), useApp(shownFrequency)];
  if (!stored || stored.length < 2) return null;
  return (
    <NativeSelect
      aria-label={label}
      value={String(shown)}
      data={[...new Set(stored)].map((own) => ({ value: String(own), label: formatWithUnit(own, 'Hz', 7) }))}
      onChange={({ currentTarget }) =>
        editWaveFigure('Change the frequency', { frequency: Number(currentTarget.value) })
      }
    />
  );
}

function Phase({ phase }: { phase: number }): ReactElement {
  const slide = (next: number): void => {
    useApp.setState({ isPlaying: false });
    editWaveFigure('Change the phase', { phase: next || undefined }, 'phase');
  };
  return (
    <Row label="Phase" help="ωt of the instant that is drawn.">
      <div className="plane">
        <Slider
          size="sm"
          flex={1}
          max={360}
          step={PHASE_STEP}
          label={(degrees) => `${degrees}°`}
          thumbLabel="Phase"
          value={phase >= 0 && phase <= 360 ? phase : ((phase % 360) + 360) % 360}
          onChange={slide}
          onChangeEnd={endGesture}
        />
        <CommandIcon id="play" size={24} />
      </div>
    </Row>
  );
}

export function WaveSection(): ReactElement {
  const [{ part = 'total', show = 'instant', phase = 0, lobe }, figure, { space, physics }] = [
    useApp(waveFigureOf),
    useApp(figureOf),
    useApp(projectOf),
  ];
  const [stored, solved] = [
    useApp((state) => state.pictures.frequencies?.length ?? 0),
    useApp((state) => state.solved?.results.solver.frequencies?.length ?? 0),
  ];
  const [hasPhase, isHarmonic, isWave] = [useApp(showsPhasors), useApp(showsHarmonics), useApp(showsWaves)];
  const [component, isPulse] = [useApp((state) => lookOf(state).component), useApp(showsPulses)];
  const length = isPulse ? 'length' : '';
  const own = useApp((state) => labelOf(partName(state, 'scattered')));
  const axes = AXIS_NAMES[physics.type === 'electromagnetics' ? '3d' : space];
  const choice = (label: string, key: keyof WaveFigure, value: string, options: Record<string, string>) => (
    <SegmentedControl
      aria-label={label}
      value={value}
      data={Object.entries(options).map(([own, text]) => ({ value: own, label: text }))}
      onChange={(next) => editWaveFigure(`Change the ${label.toLowerCase()}`, { [key]: next || undefined })}
    />
  );
  return (
    <Section title={hasWaves({ physics }) ? 'Wave' : 'Field'}>
      {stored > 1 && (
        <Row
          label="Frequency"
          note={stored < solved ? `Fields are kept for ${stored} of the ${solved}.` : undefined}
        >
          <FrequencyChoice label="Frequency of the field" />
        </Row>
      )}
      {choice('Part of the field', 'part', part, { total: 'Total', scattered: own })}
      {hasPhase &&
        choice(isWave ? 'View of the wave' : 'View of the field', 'show', show, {
          instant: 'An instant',
          amplitude: 'Amplitude',
        })}
      {((hasPhase && show === 'instant') || (isHarmonic && figure.arrows)) && <Phase phase={phase} />}
      {[figure.space.field, figure.surface.field].some(isVector) &&
        choice('Component', 'component', component ?? length, {
          [length]: 'Length',
          ...Object.fromEntries(axes.map((name, k) => ['xyz'[k], name])),
        })}
      {lobe &&
        isWave &&
        space !== 'planar' &&
        choice('Scale of the lobe', 'lobe', lobe, { linear: 'Linear lobe', decibels: 'Lobe in dB' })}
    </Section>
  );
}
