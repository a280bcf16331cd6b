import { ActionIcon, Checkbox } from '@mantine/core';
import { IconSwitchHorizontal } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { runCommand } from '../commands/registry';
import { editFigure } from '../document/editing';
import { projectOf, useApp } from '../document/store';
import { Section } from '../panels/Section';
import { PlaneControl } from './controls';

export function ClipSection(): ReactElement | null {
  const { space, figure: { clip } = {} } = useApp(projectOf);
  if (space !== '3d') return null;
  const flip = (
    <ActionIcon
      aria-label="Keep the other side"
      title="Keep the other side"
      onClick={() => editFigure('Flip the cut', { clip: { ...clip!, flip: !clip!.flip } })}
    >
      <IconSwitchHorizontal size={15} />
    </ActionIcon>
  );
  return (
    <Section title="Cut-away">
      <Checkbox label="Cut the model open" checked={!!clip} onChange={() => runCommand('clip')} />
      {clip && (
        <PlaneControl
          label="the cut"
          plane={clip}
          beyond={0}
          aside={flip}
          onChange={(plane) => editFigure('Move the cut', { clip: { ...clip, ...plane } }, 'clip')}
        />
      )}
    </Section>
  );
}
