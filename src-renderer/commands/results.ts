import {
  IconAntenna,
  IconArrowsRight,
  IconChartDots,
  IconChartLine,
  IconChartRadar,
  IconChevronLeft,
  IconChevronRight,
  IconCrosshair,
  IconFocus2,
  IconMountain,
  IconPlayerPlay,
  IconPlayerStop,
  IconRipple,
  IconRotate360,
  IconRoute,
  IconScale,
  IconTarget,
  IconServer2,
  IconTopologyRing,
  IconTriangles,
  IconVectorBezier2,
  IconWaveSine,
  type Icon,
} from '@tabler/icons-react';
import { editFigure, setMode, setTool } from '../document/editing';
import { hasExterior } from '../document/methods';
import { copyOf } from '../document/paths';
import { isElastic } from '../document/solids';
import { solve } from '../document/solving';
import { projectOf, shownSolution, useApp, type AppState, type ReadingTool } from '../document/store';
import { wantsLobe } from '../results/far-field';
import { againstFieldLines, figureOf, showsPasses } from '../results/figure';
import { shownPassOf } from '../results/passes';
import { peaksOf } from '../results/peaks';
import { editWaveFigure, showsHarmonics, showsPhasors, showsWaves, waveFigureOf } from '../results/waves';
import { openJobResults, workOf } from '../sweep/jobs';
import { runSweep, setUpSweep } from '../sweep/sweeping';
import { isAnimated } from '../viewport/animation';
import { hasBodies, isPlanar, isSpatial, type Command, type Commands } from './command';

const hasField = (state: AppState): boolean => shownSolution(state) !== undefined;

const reading = (tool: ReadingTool, label: string, icon: Icon): Command => ({
  label,
  icon,
  when: (state) => hasField(state) && !showsPasses(state),
  isActive: (state) => state.tool === tool,
  run: () => [setMode('results'), setTool(tool)],
});

/** `on` is what the setting becomes when it is turned on. */
const layer = (
  key: 'contours' | 'isosurfaces' | 'fieldLines' | 'arrows' | 'elements' | 'height' | 'revolved',
  label: string,
  icon: Icon,
  on: number | true,
): Command => ({
  label,
  icon,
  when: hasField,
  isActive: (state) => Boolean(figureOf(state)[key]),
  run: () => {
    setMode('results');
    const off = on === true || key === 'revolved' ? undefined : 0;
    const others = key === 'height' || key === 'revolved' ? { height: undefined, revolved: undefined } : {};
    editFigure(label, { ...others, pass: undefined, [key]: figureOf(useApp.getState())[key] ? off : on });
  },
});

/** For a setting that may be on when it is left out. */
const switched = (key: 'deformed' | 'peaks', label: string, icon: Icon): Command => ({
  label,
  icon,
  when: hasField,
  isActive: (state) => figureOf(state)[key],
  run: () => {
    setMode('results');
    editFigure(label, { pass: undefined, [key]: !figureOf(useApp.getState())[key] });
  },
});

const passStep = (steps: number, label: string, icon: Icon, key: string): Command => ({
  label,
  icon,
  keys: [key],
  when: (state) => !!shownPassOf(state, steps),
  run: () =>
    editFigure('Step through the meshes', { pass: shownPassOf(useApp.getState(), steps)!.pass }, 'pass'),
});

export const resultCommands: Commands = {
  solve: {
    label: 'Solve',
    icon: IconPlayerPlay,
    keys: ['mod+Enter'],
    when: ({ solving }) => !solving,
    run: solve,
  },
  cancel: {
    label: 'Cancel the solve',
    icon: IconPlayerStop,
    when: ({ solving }) => !!solving,
    run: () => useApp.getState().solving!.cancel(),
  },
  compare: {
    label: 'Compare methods…',
    short: 'Compare',
    icon: IconScale,
    when: hasBodies,
    run: () => useApp.setState({ dialog: { kind: 'compare' } }),
  },
  setUpSweep: { label: 'Set up a sweep', icon: IconChartDots, run: setUpSweep },
  runSweep: {
    label: 'Run the sweep',
    icon: IconPlayerPlay,
    keys: ['mod+shift+Enter'],
    when: (state) => !state.sweeping && !!projectOf(state).sweep,
    run: runSweep,
  },
  cancelSweep: {
    label: 'Cancel the sweep',
    icon: IconPlayerStop,
    when: ({ sweeping }) => !!sweeping,
    run: () => useApp.getState().sweeping!.cancel(),
  },
  exportJob: {
    label: 'Export a cluster job…',
    icon: IconServer2,
    objection: (state) => !workOf(projectOf(state)) && 'A job needs a sweep, or a study of frequencies.',
    run: () => useApp.setState({ dialog: { kind: 'job' } }),
  },
  openJobResults: {
    label: 'Open a cluster job’s results…',
    isGlobal: true,
    run: openJobResults,
  },
  contours: layer('contours', 'Contours', IconChartRadar, 15),
  isosurfaces: { ...layer('isosurfaces', 'Isosurfaces', IconTopologyRing, 4), suits: isSpatial },
  arrows: {
    ...layer('arrows', 'Arrows', IconArrowsRight, true),
    objection: (state) =>
      isElastic(projectOf(state)) &&
      !figureOf(state).slices.length &&
      'Arrows are drawn on slices. Add one first.',
  },
  fieldLines: {
    ...layer('fieldLines', 'Field lines', IconRipple, 40),
    suits: (state) => !isElastic(projectOf(state)),
    objection: (state) => againstFieldLines(projectOf(state)),
  },
  deformed: {
    ...switched('deformed', 'Deformed shape', IconVectorBezier2),
    short: 'Deformed',
    suits: (state) => isElastic(projectOf(state)),
  },
  peaks: { ...switched('peaks', 'Peaks', IconFocus2), suits: (state) => peaksOf(state).length > 0 },
  elements: layer('elements', 'Elements', IconTriangles, true),
  height: { ...layer('height', 'Height view', IconMountain, true), suits: isPlanar },
  revolved: {
    ...layer('revolved', 'Revolved', IconRotate360, 270),
    suits: (state) => projectOf(state).space === 'axisymmetric',
  },
  play: {
    label: 'Play through the phase',
    short: 'Play',
    icon: IconWaveSine,
    suits: showsHarmonics,
    when: (state) => hasField(state) && !showsPasses(state),
    objection: (state) => !showsPhasors(state) && 'Only levels are coloured, and they have no phase.',
    isActive: isAnimated,
    run: () => {
      const state = useApp.getState();
      setMode('results');
      if (waveFigureOf(state).show === 'amplitude') editWaveFigure('Show an instant', { show: 'instant' });
      useApp.setState({ isPlaying: !isAnimated(state) });
    },
  },
  lobe: {
    label: 'Far-field lobe',
    short: 'Lobe',
    icon: IconAntenna,
    suits: (state) => showsWaves(state) && projectOf(state).space !== 'planar',
    objection: (state) => !hasExterior(projectOf(state)) && 'No wave leaves a model without an exterior.',
    when: hasField,
    isActive: wantsLobe,
    run: () => {
      const [isOn, { space, figure }] = [wantsLobe(useApp.getState()), projectOf()];
      const solid = space === 'axisymmetric' && { revolved: figure?.revolved ?? 360, height: undefined };
      setMode('results');
      editFigure('Far-field lobe', {
        ...solid,
        pass: undefined,
        wave: copyOf({ ...figure?.wave, lobe: isOn ? undefined : 'linear' }),
      });
      useApp.setState({ wantsFit: true });
    },
  },
  errorIndicator: {
    label: 'Error indicator',
    short: 'Error',
    icon: IconTarget,
    when: hasField,
    isActive: showsPasses,
    run: () => {
      const isOn = showsPasses(useApp.getState());
      setMode('results');
      setTool('select');
      editFigure('Error indicator', { pass: isOn ? undefined : 1 });
    },
  },
  previousPass: passStep(-1, 'Previous mesh', IconChevronLeft, '['),
  nextPass: passStep(1, 'Next mesh', IconChevronRight, ']'),
  probe: { ...reading('probe', 'Probe', IconCrosshair), keys: ['P'] },
  linePlot: reading('linePlot', 'Line plot', IconChartLine),
  surfacePlot: reading('surfacePlot', 'Surface plot', IconRoute),
};
