import { Button, Group, NativeSelect, Progress, Stack, Text } from '@mantine/core';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { formatCount, formatShort } from '../../src-core/project/format-number';
import { reporting, useApp } from '../document/store';
import { exportVideo, type VideoFormat } from './video';

const SIZES = ['640 × 360', '1280 × 720', '1920 × 1080'];
const RATES = ['2', '5', '10', '25', '50'];
const FORMATS = [
  { value: 'webm', label: 'WebM' },
  { value: 'mp4', label: 'MP4 (H.264)' },
];
const SHORTEST_SECONDS = 4;

export function VideoDialog({ onClose }: { onClose(): void }): ReactElement {
  const count = useApp((state) => state.pictures.times?.length ?? 0);
  const [format, setFormat] = useState('webm');
  const [size, setSize] = useState(SIZES[1]);
  const [rate, setRate] = useState(
    RATES.findLast((own) => count / Number(own) >= SHORTEST_SECONDS) ?? RATES[0],
  );
  const [done, setDone] = useState<number>();
  const request = useRef<AbortController>(null);
  useEffect(() => () => request.current?.abort(), []);
  const submit = (): void => {
    const [[width, height], { signal }] = [
      size.split(' × ').map(Number),
      (request.current = new AbortController()),
    ];
    const settings = { format: format as VideoFormat, width, height, framesPerSecond: Number(rate) };
    setDone(0);
    void reporting(() => exportVideo(settings, setDone, signal)).then(() => signal.aborted || onClose());
  };
  const choice = (
    label: string,
    value: string,
    data: typeof FORMATS | string[],
    set: (value: string) => void,
  ) => (
    <NativeSelect
      {...{ label, value, data }}
      disabled={done !== undefined}
      onChange={({ currentTarget }) => set(currentTarget.value)}
    />
  );
  return (
    <Stack component="form" gap="sm" onSubmit={(event) => [event.preventDefault(), submit()]}>
      <Text size="sm">
        {`The view at each of the ${formatCount(count)} instants, in the light theme. It lasts ${formatShort(count / Number(rate), 3)} s.`}
      </Text>
      <Group grow align="start">
        {choice('Format', format, FORMATS, setFormat)}
        {choice('Size in pixels', size, SIZES, setSize)}
        {choice('Frames a second', rate, RATES, setRate)}
      </Group>
      {done !== undefined && (
        <Group gap="sm" wrap="nowrap">
          <Progress flex={1} value={(100 * done) / count} aria-label="Progress of the video" />
          <Text size="xs" role="status">{`${formatCount(done)} of ${formatCount(count)} frames`}</Text>
        </Group>
      )}
      <Group justify="end" gap="xs">
        <Button variant="default" onClick={onClose}>
          Cancel
        </Button>
        <Button type="submit" loading={done !== undefined} data-autofocus>
          Export
        </Button>
      </Group>
    </Stack>
  );
}
