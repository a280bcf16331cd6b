/** Under the view of a transient field: which instant it shows. */
import { Slider } from '@mantine/core';
import { IconPlayerPause } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { formatCount, formatWithUnit } from '../../src-core/project/format-number';
import { runCommand } from '../commands/registry';
import { useApp } from '../document/store';
import { CommandIcon, endScrubbing } from '../inspector/controls';
import { goToInstant, hasTimeline } from './playback';
import { wantedIndex } from './time';

/** Until the pointer is let go, wherever that is. */
function startScrubbing(): void {
  const listening = new AbortController();
  useApp.setState({ isScrubbing: true });
  for (const kind of ['pointerup', 'pointercancel'])
    addEventListener(kind, () => [listening.abort(), endScrubbing()], { signal: listening.signal });
}

export function Timeline(): ReactElement | null {
  const [isShown, isPlaying] = [useApp(hasTimeline), useApp((state) => state.isPlaying)];
  const [times = [], index = 0] = [useApp((state) => state.pictures.times), useApp(wantedIndex)];
  if (!isShown) return null;
  const text = times.length ? formatWithUnit(times[index], 's', 5) : '';
  return (
    <div className="timeline" role="group" aria-label="Timeline">
      <CommandIcon id="playTime" icon={isPlaying ? IconPlayerPause : undefined} />
      <CommandIcon id="previousTime" size={24} />
      <CommandIcon id="nextTime" size={24} />
      <Slider
        size="sm"
        flex={1}
        mx={8}
        max={Math.max(1, times.length - 1)}
        disabled={times.length < 2}
        label={null}
        thumbLabel="Time"
        thumbValueText={text}
        value={index}
        onChange={goToInstant}
        onPointerDown={startScrubbing}
        onKeyDown={({ key }) => key === ' ' && runCommand('playTime')}
      />
      <span className="instant">{text}</span>
      <span className="help">
        {times.length > 0 && `${formatCount(index + 1)} of ${formatCount(times.length)}`}
      </span>
    </div>
  );
}
