import { IconChevronLeft, IconChevronRight, IconPlayerPlay, type Icon } from '@tabler/icons-react';
import { setMode } from '../document/editing';
import { useApp, type AppState } from '../document/store';
import { showsPasses } from '../results/figure';
import { hasTimeline, stepInTime } from '../results/playback';
import { showsTime } from '../results/time';
import type { Command, Commands } from './command';

const canMove = (state: AppState): boolean => (state.pictures.times?.length ?? 0) > 1 && !showsPasses(state);

const step = (steps: number, label: string, icon: Icon, key: string): Command => ({
  label,
  icon,
  keys: [key],
  suits: showsTime,
  when: (state) => hasTimeline(state) && canMove(state),
  run: () => stepInTime(steps),
});

export const timeCommands: Commands = {
  playTime: {
    label: 'Play or pause',
    icon: IconPlayerPlay,
    keys: ['K'],
    suits: showsTime,
    when: canMove,
    isActive: (state) => !!state.isPlaying && hasTimeline(state),
    run: () => {
      const isOn = !!useApp.getState().isPlaying && hasTimeline(useApp.getState());
      setMode('results');
      useApp.setState({ isPlaying: !isOn });
    },
  },
  previousTime: step(-1, 'Previous instant', IconChevronLeft, ','),
  nextTime: step(1, 'Next instant', IconChevronRight, '.'),
};
