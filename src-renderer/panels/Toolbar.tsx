import { Button, Group, Menu, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { chooseAndOpen, openExample, save } from '../document/files';
import { solve } from '../document/solving';
import { isModified, titleOf, useApp } from '../document/store';
import icon from '../icon.svg';

export function Toolbar(): ReactElement {
  const { document, startup, solving } = useApp();
  const modified = useApp(isModified);
  const plain = { variant: 'subtle', color: 'dark', size: 'compact-sm', fw: 500 } as const;
  return (
    <Group component="header" className="toolbar" px="md" h={50} gap={6} wrap="nowrap">
      <img src={icon} alt="" width={24} height={24} />
      <Text fw={700} mr="md">
        Outfield
      </Text>
      <Button {...plain} onClick={chooseAndOpen}>
        Open…
      </Button>
      <Menu position="bottom-start" shadow="md">
        <Menu.Target>
          <Button {...plain}>Examples</Button>
        </Menu.Target>
        <Menu.Dropdown>
          {startup?.examples.map(({ id, title }) => (
            <Menu.Item key={id} onClick={() => openExample(id)}>
              {title}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
      {document && (
        <>
          <Button {...plain} onClick={() => save(false)}>
            Save
          </Button>
          <Button {...plain} onClick={() => save(true)}>
            Save as…
          </Button>
          <Text flex={1} ta="center" size="sm" c="gray.7" truncate title={document.path}>
            {titleOf(document)}
            {modified && ' (edited)'}
          </Text>
          {solving ? (
            <Button w={110} variant="light" color="red" onClick={solving.cancel}>
              Cancel
            </Button>
          ) : (
            <Button w={110} onClick={solve}>
              Solve
            </Button>
          )}
        </>
      )}
    </Group>
  );
}
