import { spotlight } from '@mantine/spotlight';
import {
  IconCut,
  IconEye,
  IconEyeOff,
  IconFocusCentered,
  IconKeyboard,
  IconMaximize,
  IconPerspective,
  IconSearch,
  IconContrast,
} from '@tabler/icons-react';
import type { Theme } from '../../src-main/server/api';
import { call } from '../document/client';
import { editFigure, setMode } from '../document/editing';
import { bodyNames } from '../document/items';
import { projectOf, useApp, type AppState, type Mode } from '../document/store';
import { sketchPlaneOf } from '../editor/sketch/context';
import { labelOf } from '../forms/schema';
import { middlePlane } from '../results/figure';
import { currentStage } from '../viewport/current';
import { directionOf, fitView, type VIEWS } from '../viewport/framing';
import { hasBodies, isSpatial, type Command, type Commands } from './command';

const canTurn = (state: AppState): boolean => !sketchPlaneOf(state);
const hasChosenBodies = ({ selection }: AppState): boolean => bodyNames(selection).length > 0;

export function setHidden(label: string, names: readonly string[]): void {
  editFigure(label, { hidden: names.length ? [...new Set(names)] : undefined });
}

function setTheme(theme: Theme): Promise<unknown> {
  useApp.setState({ theme });
  return call('theme', { theme });
}

function fit(): void {
  const stage = currentStage();
  if (stage) fitView(stage, useApp.getState());
  else useApp.setState({ wantsFit: true });
}

const mode = (own: Mode, key: string): Command => ({
  label: `${labelOf(own)} view`,
  keys: [key],
  isActive: (state) => state.mode === own,
  run: () => setMode(own),
});

const standardView = (name: keyof typeof VIEWS, key: string): Command => ({
  label: `${labelOf(name)} view`,
  keys: [key],
  when: canTurn,
  run: () => [currentStage()?.rig.set({ direction: directionOf(name, useApp.getState()) }), fit()],
});

const theme = (own: Theme, label: string): Command => ({
  label,
  isGlobal: true,
  isActive: (state) => state.theme === own,
  run: () => setTheme(own),
});

export const viewCommands: Commands = {
  modelMode: mode('model', '1'),
  meshMode: mode('mesh', '2'),
  resultsMode: mode('results', '3'),
  fit: { label: 'Fit the view', icon: IconMaximize, keys: ['F'], run: fit },
  isometric: standardView('isometric', '0'),
  front: standardView('front', '7'),
  right: standardView('right', '8'),
  top: standardView('top', '9'),
  orthographic: {
    label: 'Orthographic',
    icon: IconPerspective,
    keys: ['O'],
    when: canTurn,
    isActive: () => !!currentStage()?.rig.pose.orthographic,
    run: () => [
      currentStage()?.rig.set({ orthographic: !currentStage()!.rig.pose.orthographic }),
      useApp.setState({}),
    ],
  },
  hide: {
    label: 'Hide the selection',
    icon: IconEyeOff,
    keys: ['H'],
    when: hasChosenBodies,
    run: () =>
      setHidden('Hide', [...(projectOf().figure?.hidden ?? []), ...bodyNames(useApp.getState().selection)]),
  },
  isolate: {
    label: 'Isolate the selection',
    icon: IconFocusCentered,
    keys: ['I'],
    when: hasChosenBodies,
    run: () =>
      setHidden(
        'Isolate',
        projectOf()
          .bodies.map(({ name }) => name)
          .filter((name) => !bodyNames(useApp.getState().selection).includes(name)),
      ),
  },
  showAll: {
    label: 'Show all bodies',
    icon: IconEye,
    keys: ['shift+H'],
    when: (state) => !!projectOf(state).figure?.hidden?.length,
    run: () => setHidden('Show all', []),
  },
  clip: {
    label: 'Cut-away',
    icon: IconCut,
    keys: ['X'],
    suits: isSpatial,
    when: hasBodies,
    isActive: (state) => !!projectOf(state).figure?.clip,
    run: () =>
      editFigure('Cut-away', {
        clip: projectOf().figure?.clip ? undefined : middlePlane(useApp.getState().preview, 'y'),
      }),
  },
  lightTheme: theme('light', 'Light theme'),
  darkTheme: theme('dark', 'Dark theme'),
  systemTheme: theme('auto', "The system's theme"),
  toggleTheme: {
    label: 'Switch between light and dark',
    icon: IconContrast,
    isGlobal: true,
    run: () => setTheme(useApp.getState().isDark ? 'light' : 'dark'),
  },
  palette: {
    label: 'Find a command…',
    icon: IconSearch,
    keys: ['mod+K', 'mod+shift+P'],
    isGlobal: true,
    run: spotlight.open,
  },
  shortcuts: {
    label: 'Mouse and keyboard',
    icon: IconKeyboard,
    keys: ['F1'],
    isGlobal: true,
    run: () => useApp.setState({ dialog: { kind: 'shortcuts' } }),
  },
};
