import { Button, Group, Modal, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { useApp } from '../document/store';
import { FilePicker } from './FilePicker';

export function Dialogs(): ReactElement | null {
  const question = useApp((state) => state.question);
  if (!question) return null;
  const closeButtonProps = { 'aria-label': 'Close' };
  if (question.kind === 'file') {
    const title = question.purpose === 'open' ? 'Open a project or a mesh' : 'Save the project';
    return (
      <Modal
        opened
        size="lg"
        title={title}
        closeButtonProps={closeButtonProps}
        onClose={() => question.answer(null)}
      >
        <FilePicker question={question} />
      </Modal>
    );
  }
  return (
    <Modal
      opened
      title="Are you sure?"
      closeButtonProps={closeButtonProps}
      onClose={() => question.answer(false)}
    >
      <Text size="sm" style={{ overflowWrap: 'anywhere' }}>
        {question.message}
      </Text>
      <Group justify="end" mt="md">
        <Button variant="default" data-autofocus onClick={() => question.answer(false)}>
          Go back
        </Button>
        <Button color="red" onClick={() => question.answer(true)}>
          {question.action}
        </Button>
      </Group>
    </Modal>
  );
}
