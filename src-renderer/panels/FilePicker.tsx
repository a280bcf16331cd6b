import { Alert, Button, Group, ScrollArea, Stack, Text, TextInput, UnstyledButton } from '@mantine/core';
import { useEffect, useState, type ReactElement } from 'react';
import { messageOf } from '../../src-core/project/errors';
import type { Listing } from '../../src-main/server/api';
import { call } from '../document/client';
import type { Question } from '../document/store';

const EXTENSION = '.outfield';
const isProject = (name: string): boolean => name.toLowerCase().endsWith(EXTENSION);

/** Browses the server's files, which over a tunnel are not the browser's. */
export function FilePicker({
  question: { purpose, name: suggested = '', answer },
}: {
  question: Question & { kind: 'file' };
}): ReactElement {
  const [folder, setFolder] = useState<string>();
  const [listing, setListing] = useState<Listing>();
  const [error, setError] = useState<string>();
  const [name, setName] = useState(suggested);
  useEffect(() => {
    const request = new AbortController();
    call('browse', { folder }, request.signal).then(
      (found) => [setListing(found), setError(undefined)],
      (fault: unknown) => request.signal.aborted || setError(messageOf(fault)),
    );
    return () => request.abort();
  }, [folder]);

  const submit = async (): Promise<void> => {
    const file = purpose === 'save' && !isProject(name) ? name + EXTENSION : name;
    // Enter may come before the listing.
    const within = listing ?? (await call('browse', { folder }));
    answer(/^([/\\]|[A-Za-z]:)/.test(file) ? file : within.folder + within.separator + file);
  };
  const entries = [
    ...(listing?.parent ? [{ name: '..', path: listing.parent, isFolder: true }] : []),
    ...(listing?.entries.filter(
      (entry) => purpose === 'open' || entry.isFolder || isProject(entry.name) === (purpose === 'save'),
    ) ?? []),
  ];
  return (
    <Stack
      component="form"
      gap="xs"
      onSubmit={(event) => {
        event.preventDefault();
        if (name) submit().catch((fault: unknown) => setError(messageOf(fault)));
      }}
    >
      <Group gap={6}>
        {listing?.roots.map((root) => (
          <Button key={root} size="compact-xs" variant="light" title={root} onClick={() => setFolder(root)}>
            {root.split(listing.separator).at(-1)}
          </Button>
        ))}
        <Text size="xs" c="dimmed" truncate="start">
          {listing?.folder}
        </Text>
      </Group>
      {error && (
        <Alert color="red" p="xs">
          {error}
        </Alert>
      )}
      <ScrollArea h={280} bd="1px solid var(--line)">
        {entries.map((entry) => (
          <UnstyledButton
            key={entry.path}
            className="entry"
            display="block"
            w="100%"
            px="sm"
            py={5}
            fz="sm"
            fw={entry.isFolder ? 600 : 400}
            onClick={() =>
              entry.isFolder
                ? setFolder(entry.path)
                : purpose !== 'save'
                  ? answer(entry.path)
                  : setName(entry.name)
            }
          >
            {entry.name + (entry.isFolder ? '/' : '')}
          </UnstyledButton>
        ))}
      </ScrollArea>
      <Group align="end" gap="xs">
        <TextInput
          flex={1}
          label="File name"
          data-autofocus
          onFocus={({ currentTarget }) => currentTarget.select()}
          value={name}
          onChange={(event) => setName(event.currentTarget.value)}
        />
        <Button type="submit" disabled={!name}>
          {purpose === 'save' ? 'Save' : 'Open'}
        </Button>
      </Group>
    </Stack>
  );
}
