import { Button, Card, Container, SimpleGrid, Text, Title } from '@mantine/core';
import type { ReactElement } from 'react';
import { chooseAndOpen, openExample } from '../document/files';
import { useApp } from '../document/store';

export function StartPage(): ReactElement {
  const examples = useApp((state) => state.startup?.examples);
  return (
    <main style={{ overflow: 'auto' }}>
      <Container py={48}>
        <Title order={1} size="h2">
          Fields in open space, with no air box
        </Title>
        <Text c="gray.7" mt="xs">
          Open a project, or a mesh from Gmsh, STL or STEP. Every result comes with an error estimate.
        </Text>
        <Button mt="lg" onClick={chooseAndOpen}>
          Open a project or a mesh…
        </Button>
        <Title order={2} size="h4" mt={40} mb="sm">
          Or start from an example
        </Title>
        <SimpleGrid cols={3}>
          {examples?.map(({ id, title, description }) => (
            <Card
              key={id}
              component="button"
              className="example"
              withBorder
              ta="left"
              onClick={() => openExample(id)}
            >
              <Text fw={600}>{title}</Text>
              <Text size="sm" c="gray.7" mt={4}>
                {description}
              </Text>
            </Card>
          ))}
        </SimpleGrid>
      </Container>
    </main>
  );
}
