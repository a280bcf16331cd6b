import { Stack, Title } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';

export function Section({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <Stack component="section" gap={8} mb="lg" aria-label={title}>
      <Title order={2} fz={11} c="gray.7" tt="uppercase" lts={0.6}>
        {title}
      </Title>
      {children}
    </Stack>
  );
}
