/** Under the view of a transient field: which instant it shows. */
import { Loader, Slider } from '@mantine/core';
import { IconPlayerPause } from '@tabler/icons-react';
import { useEffect, useState, type ReactElement } from 'react';
import { formatCount, formatWithUnit } from '../../src-core/project/format-number';
import { runCommand } from '../commands/registry';
import { useApp } from '../document/store';
import { CommandIcon, endScrubbing } from '../inspector/controls';
import { goToInstant, hasTimeline } from './playback';
import { wantedIndex } from './time';
import { showsPulses } from './waves';

/** A shorter wait is not worth a word. */
const PATIENCE_MS = 700;

/** While pictures are on their way and the same one stays. */
function Waiting(): ReactElement | null {
  const [isBusy, time, isPulse] = [
    useApp(({ busy }) => busy.includes('Scaling the colours') || busy.includes('Reading the instant')),
    useApp((state) => state.pictures.time),
    useApp(showsPulses),
  ];
  const [isLong, setLong] = useState(false);
  useEffect(() => {
    const timer = isBusy ? setTimeout(() => setLong(true), PATIENCE_MS) : undefined;
    return () => void [clearTimeout(timer), setLong(false)];
  }, [isBusy, time]);
  return isLong && isPulse ? (
    <span className="help" role="status">
      <Loader component="span" size={10} mr={6} display="inline-block" aria-hidden />
      Working out this view, once for all instants…
    </span>
  ) : null;
}

/** Until the pointer is let go, wherever that is. A pulse needs no drafts. */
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
        onPointerDown={() => showsPulses(useApp.getState()) || startScrubbing()}
        onKeyDown={({ key }) => key === ' ' && runCommand('playTime')}
      />
      <Waiting />
      <span className="instant">{text}</span>
      <span className="help">
        {times.length > 0 && `${formatCount(index + 1)} of ${formatCount(times.length)}`}
      </span>
    </div>
  );
}
