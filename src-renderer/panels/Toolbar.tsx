import { Menu } from '@mantine/core';
import { IconChevronDown } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { toolbarOf, type ToolGroup } from '../commands/menus';
import { commandNamed, isEnabled, objectionTo, runCommand, suits } from '../commands/registry';
import { useApp, type AppState } from '../document/store';
import { CommandItems } from './TitleBar';

function Tools({
  group: { menu, ids },
  state,
}: {
  group: ToolGroup;
  state: AppState;
}): ReactElement | ReactElement[] {
  if (menu) {
    if (!ids.some((id) => suits(commandNamed(id), state))) return [];
    const Icon = commandNamed(menu.iconOf).icon!;
    return (
      <Menu position="bottom-start" offset={2}>
        <Menu.Target>
          <button className="tool">
            <Icon size={19} stroke={1.5} />
            <span>
              {menu.label}
              <IconChevronDown size={10} />
            </span>
          </button>
        </Menu.Target>
        <Menu.Dropdown>
          <CommandItems ids={ids} />
        </Menu.Dropdown>
      </Menu>
    );
  }
  return ids
    .filter((id) => suits(commandNamed(id), state))
    .map((id) => {
      const command = commandNamed(id);
      const Icon = command.icon!;
      return (
        <button
          key={id}
          className="tool"
          title={objectionTo(command, state) ?? command.hint}
          aria-pressed={command.isActive?.(state)}
          disabled={!isEnabled(command, state)}
          onClick={() => runCommand(id)}
        >
          <Icon size={19} stroke={1.5} />
          <span>{command.short ?? command.label.replace('…', '')}</span>
        </button>
      );
    });
}

export function Toolbar(): ReactElement {
  const state = useApp();
  return (
    <div className="toolbar" role="toolbar" aria-label="Tools">
      {toolbarOf(state)
        .filter((groups) => groups.some(({ ids }) => ids.some((id) => suits(commandNamed(id), state))))
        .map((groups, k) => (
          <div key={k} className="tool-group">
            {groups.map((group) => (
              <Tools key={group.ids.join()} {...{ group, state }} />
            ))}
          </div>
        ))}
    </div>
  );
}
