import { Button, Menu, SegmentedControl } from '@mantine/core';
import { IconCheck, IconPlayerPlayFilled, IconPlayerStopFilled } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { menusOf } from '../commands/menus';
import { commandNamed, isEnabled, objectionTo, keysLabel, runCommand, suits } from '../commands/registry';
import { EMPTY_MENUS } from '../commands/spaces';
import { setMode } from '../document/editing';
import { isModified, titleOf, useApp, type Mode } from '../document/store';
import { labelOf } from '../forms/schema';
import icon from '../icon.svg';
import { CommandIcon } from '../inspector/controls';

const MENU_NAMES = ['File', 'Edit', 'Draw', 'Modify', 'Mesh', 'Results', 'View', 'Help'];

/** Null is a separator. */
export function CommandItems({ ids }: { ids: (string | null)[] }): ReactElement[] {
  const state = useApp();
  const lastOf = (id: string) =>
    (id === 'undo' ? state.history.past : id === 'redo' ? state.history.future : []).at(-1)?.label;
  return ids.flatMap((id, k) => {
    if (id === null) return [<Menu.Divider key={k} />];
    const command = commandNamed(id);
    const Icon = (state.document || command.isGlobal) && command.isActive?.(state) ? IconCheck : command.icon;
    if (!suits(command, state)) return [];
    return [
      <Menu.Item
        key={id}
        disabled={!isEnabled(command, state)}
        title={objectionTo(command, state)}
        leftSection={Icon ? <Icon size={15} stroke={1.6} /> : <span className="no-icon" />}
        rightSection={command.keys && <kbd aria-hidden>{keysLabel(command.keys[0])}</kbd>}
        onClick={() => runCommand(id)}
      >
        {command.label + (lastOf(id) ? `: ${lastOf(id)}` : '')}
      </Menu.Item>,
    ];
  });
}

function MenuItems({ name }: { name: string }): ReactElement {
  const { items } = menusOf(useApp()).find(({ label }) => label === name)!;
  return <CommandItems ids={items.map((item) => item && item.id)} />;
}

export function TitleBar(): ReactElement {
  const [open, mode, isSolving] = [
    useApp((state) => state.document),
    useApp((state) => state.mode),
    useApp((state) => !!state.solving),
  ];
  const [modified, hasNativeMenus] = [useApp(isModified), useApp((state) => state.startup?.hasNativeDialogs)];
  const empty = (open && EMPTY_MENUS[open.project.space]) ?? [];
  const menus = MENU_NAMES.filter((name) =>
    open ? !empty.includes(name) : ['File', 'View', 'Help'].includes(name),
  );
  return (
    <header className="title-bar">
      <div className="title-side">
        <img src={icon} alt="Outfield" width={22} height={22} />
        {!hasNativeMenus && (
          <nav aria-label="Menus">
            {menus.map((name) => (
              <Menu key={name} position="bottom-start" offset={2}>
                <Menu.Target>
                  <button className="menu-button">{name}</button>
                </Menu.Target>
                <Menu.Dropdown>
                  <MenuItems name={name} />
                </Menu.Dropdown>
              </Menu>
            ))}
          </nav>
        )}
      </div>
      {open ? (
        <SegmentedControl
          aria-label="View"
          w={240}
          value={mode}
          data={['model', ...(empty.includes('Mesh') ? [] : ['mesh']), 'results'].map((value) => ({
            value,
            label: labelOf(value),
          }))}
          onChange={(next) => setMode(next as Mode)}
        />
      ) : (
        <span />
      )}
      <div className="title-side end">
        {open && (
          <h1 title={open.path}>
            {titleOf(open)}
            {modified && <span className="edited"> (edited)</span>}
          </h1>
        )}
        {open && (
          <>
            <CommandIcon id="undo" />
            <CommandIcon id="redo" />
          </>
        )}
        <CommandIcon id="palette" />
        <CommandIcon id="toggleTheme" />
        {open && (
          <Button
            ml={6}
            w={104}
            color={isSolving ? 'red' : undefined}
            leftSection={isSolving ? <IconPlayerStopFilled size={13} /> : <IconPlayerPlayFilled size={13} />}
            title={isSolving ? undefined : commandNamed('solve').hint}
            onClick={() => runCommand(isSolving ? 'cancel' : 'solve')}
          >
            {isSolving ? 'Cancel' : 'Solve'}
          </Button>
        )}
      </div>
    </header>
  );
}
