import { Alert, Button, Code, Group, List, Stack, Text } from '@mantine/core';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { messageOf } from '../../src-core/project/errors';
import { useApp } from '../document/store';
import { exportJob, jobNameOf, workOf } from './jobs';

export function JobDialog({ onClose }: { onClose(): void }): ReactElement {
  const document = useApp((state) => state.document!);
  const [stage, setStage] = useState<'ready' | 'working' | 'done' | { error: string }>('ready');
  const request = useRef<AbortController>(undefined);
  useEffect(() => () => request.current?.abort(), []);
  const start = (): void => {
    setStage('working');
    exportJob((request.current = new AbortController()).signal).then(
      () => setStage('done'),
      (fault: unknown) => setStage({ error: messageOf(fault) }),
    );
  };
  const folder = `${jobNameOf(document)}.job`;
  return (
    <Stack gap="sm">
      <Text size="sm">
        {`The job solves ${workOf(document.project)} side by side on a Slurm cluster. It holds a copy of the project as it is now, with its linked files.`}
      </Text>
      <List
        type="ordered"
        size="sm"
        spacing="xs"
        styles={{ itemWrapper: { display: 'inline' }, itemLabel: { display: 'inline' } }}
      >
        <List.Item>Export the job, and copy it to a cluster where Outfield is installed.</List.Item>
        <List.Item>
          Run it there:
          <Code block mt={4}>
            {`unzip ${folder}.zip\noutfield run ${folder} --slurm\noutfield collect ${folder} --wait`}
          </Code>
        </List.Item>
        <List.Item>
          Copy the folder <Code>{folder}</Code> back, and choose Results › Open a cluster job’s results.
        </List.Item>
      </List>
      {typeof stage === 'object' && <Alert color="red">{stage.error}</Alert>}
      <Group justify="end" gap="xs">
        <Text size="sm" role="status" flex={1}>
          {stage === 'working' && 'Forecasting memory and time…'}
          {stage === 'done' && `Exported ${folder}.zip`}
        </Text>
        <Button variant="default" onClick={onClose}>
          {stage === 'done' ? 'Done' : 'Cancel'}
        </Button>
        <Button data-autofocus loading={stage === 'working'} onClick={start}>
          Export
        </Button>
      </Group>
    </Stack>
  );
}
