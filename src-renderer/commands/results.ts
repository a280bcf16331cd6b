import {
  IconArrowsRight,
  IconChartDots,
  IconChartLine,
  IconChartRadar,
  IconCrosshair,
  IconMountain,
  IconPlayerPlay,
  IconPlayerStop,
  IconRipple,
  IconRoute,
  IconScale,
  IconTopologyRing,
  IconTriangles,
  type Icon,
} from '@tabler/icons-react';
import { editFigure, setMode, setTool } from '../document/editing';
import { solve } from '../document/solving';
import { projectOf, shownSolution, useApp, type AppState, type ReadingTool } from '../document/store';
import { figureOf } from '../results/figure';
import { runSweep, setUpSweep } from '../sweep/sweeping';
import { hasBodies, isPlanar, isSpatial, type Command, type Commands } from './command';

const hasField = (state: AppState): boolean => shownSolution(state) !== undefined;

const reading = (tool: ReadingTool, label: string, icon: Icon): Command => ({
  label,
  icon,
  when: hasField,
  isActive: (state) => state.tool === tool,
  run: () => [setMode('results'), setTool(tool)],
});

/** `on` is what the setting becomes when it is turned on. */
const layer = (
  key: 'contours' | 'isosurfaces' | 'fieldLines' | 'arrows' | 'elements' | 'height',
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
    editFigure(label, { [key]: figureOf(useApp.getState())[key] ? (on === true ? undefined : 0) : on });
  },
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
  contours: layer('contours', 'Contours', IconChartRadar, 15),
  isosurfaces: { ...layer('isosurfaces', 'Isosurfaces', IconTopologyRing, 4), suits: isSpatial },
  arrows: layer('arrows', 'Arrows', IconArrowsRight, true),
  fieldLines: layer('fieldLines', 'Field lines', IconRipple, 40),
  elements: layer('elements', 'Elements', IconTriangles, true),
  height: { ...layer('height', 'Height view', IconMountain, true), suits: isPlanar },
  probe: { ...reading('probe', 'Probe', IconCrosshair), keys: ['P'] },
  linePlot: reading('linePlot', 'Line plot', IconChartLine),
  surfacePlot: reading('surfacePlot', 'Surface plot', IconRoute),
};
