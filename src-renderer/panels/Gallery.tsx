import { Button } from '@mantine/core';
import { useId, type ReactElement } from 'react';
import { openExample } from '../document/files';
import { reporting } from '../document/store';
import { byTopic, firstSentence, type Example } from './topics';

const dataAddress = (png: Uint8Array): string =>
  `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''))}`;

function Card({ example: { id, title, description, thumbnail } }: { example: Example }): ReactElement {
  return (
    <button className="example" onClick={() => reporting(() => openExample(id))}>
      {thumbnail ? <img src={dataAddress(thumbnail)} alt="" /> : <span className="no-picture" />}
      <b>{title}</b>
      <small>{firstSentence(description)}</small>
    </button>
  );
}

export function Gallery({ examples }: { examples: readonly Example[] }): ReactElement {
  const [topics, id] = [byTopic(examples), useId()];
  return (
    <>
      <nav className="topics" aria-label="Topics of the examples">
        <h2>Examples</h2>
        {topics.map(([topic], k) => (
          <Button
            key={topic}
            size="compact-xs"
            variant="default"
            radius="xl"
            onClick={() => document.getElementById(id + k)!.scrollIntoView()}
          >
            {topic}
          </Button>
        ))}
      </nav>
      {topics.map(([topic, own], k) => (
        <section key={topic} id={id + k} className="topic" aria-label={topic}>
          <h3>{topic}</h3>
          <div className="gallery">
            {own.map((example) => (
              <Card key={example.id} example={example} />
            ))}
          </div>
        </section>
      ))}
    </>
  );
}
