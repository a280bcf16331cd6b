import { Button, Group, Modal, Stack, Text, TextInput } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { CompareView } from '../compare/CompareView';
import { useApp, type Dialog, type Question } from '../document/store';
import { ImportDialog } from '../editor/ImportDialog';
import { PictureDialog } from '../results/PictureDialog';
import { VideoDialog } from '../results/VideoDialog';
import { JobDialog } from '../sweep/JobDialog';
import { FilePicker } from './FilePicker';
import { Shortcuts } from './Shortcuts';

type View = [title: string, size: string | number, content: ReactElement];

const FILE_TITLES = {
  open: 'Open a project or a mesh',
  save: 'Save the project',
  import: 'Import a mesh, a CAD part or a drawing',
};

const closeDialog = (): void => useApp.setState({ dialog: undefined });

function Choice({
  question: { message, actions, answer },
}: {
  question: Question & { kind: 'choice' };
}): ReactElement {
  return (
    <>
      <Text size="sm" style={{ overflowWrap: 'anywhere' }}>
        {message}
      </Text>
      <Group justify="end" mt="md" gap="xs">
        <Button variant="default" data-autofocus onClick={() => answer(null)}>
          Go back
        </Button>
        {actions.map((action, k) => (
          <Button
            key={action}
            variant={k === actions.length - 1 ? 'filled' : 'default'}
            onClick={() => answer(action)}
          >
            {action}
          </Button>
        ))}
      </Group>
    </>
  );
}

function TextQuestion({
  question: { label, initial, answer },
}: {
  question: Question & { kind: 'text' };
}): ReactElement {
  const [text, setText] = useState(initial);
  return (
    <Stack component="form" gap="sm" onSubmit={(event) => [event.preventDefault(), answer(text.trim())]}>
      <TextInput
        label={label}
        value={text}
        maxLength={200}
        data-autofocus
        onFocus={({ currentTarget }) => currentTarget.select()}
        onChange={({ currentTarget }) => setText(currentTarget.value)}
      />
      <Group justify="end" gap="xs">
        <Button variant="default" onClick={() => answer(null)}>
          Cancel
        </Button>
        <Button type="submit" disabled={!text.trim()}>
          OK
        </Button>
      </Group>
    </Stack>
  );
}

function questionView(question: Question): View {
  if (question.kind === 'file')
    return [
      question.title ?? FILE_TITLES[question.purpose],
      'lg',
      <FilePicker key="file" question={question} />,
    ];
  return [
    question.title,
    'md',
    question.kind === 'text' ? (
      <TextQuestion key="text" question={question} />
    ) : (
      <Choice key="choice" question={question} />
    ),
  ];
}

function dialogView(dialog: Dialog): View {
  if (dialog.kind === 'import')
    return [
      `Import ${dialog.file}`,
      'lg',
      <ImportDialog key={dialog.file} file={dialog.file} data={dialog.data} onClose={closeDialog} />,
    ];
  if (dialog.kind === 'compare') return ['Compare methods', 1240, <CompareView key="compare" />];
  if (dialog.kind === 'job')
    return ['Export a cluster job', 'lg', <JobDialog key="job" onClose={closeDialog} />];
  if (dialog.kind === 'video')
    return ['Export a video', 'md', <VideoDialog key="video" onClose={closeDialog} />];
  return dialog.kind === 'picture'
    ? ['Export a picture', 'md', <PictureDialog key="picture" onClose={closeDialog} />]
    : ['Mouse and keyboard', 860, <Shortcuts key="keys" />];
}

export function Dialogs(): ReactElement | null {
  const [question, dialog] = [useApp((state) => state.question), useApp((state) => state.dialog)];
  if (!question && !dialog) return null;
  const [title, size, content] = question ? questionView(question) : dialogView(dialog!);
  return (
    <Modal
      key={title}
      opened
      {...{ title, size }}
      closeButtonProps={{ 'aria-label': 'Close' }}
      onClose={question ? () => question.answer(null) : closeDialog}
    >
      {content}
    </Modal>
  );
}
