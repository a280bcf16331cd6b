/** The README and the pages of docs/, as syntax trees. */
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { parsers } from 'prettier/plugins/markdown';

/** With forward slashes on every system. */
export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => posix.join(folder, name.replaceAll('\\', '/')));

const descendantsOf = (node) => [node, ...(node.children ?? []).flatMap(descendantsOf)];

export const nodesOf = (node, ...types) => descendantsOf(node).filter(({ type }) => types.includes(type));

export const textOf = (node) =>
  nodesOf(node, 'text', 'inlineCode')
    .map(({ value }) => value)
    .join('');

/** By path. */
export const PAGES = new Map(
  await Promise.all(
    ['README.md', ...filesUnder('docs').filter((path) => path.endsWith('.md'))].map(async (path) => [
      path,
      await parsers.markdown.parse(readFileSync(path, 'utf8'), {}),
    ]),
  ),
);

/** As GitHub makes them from the headings. */
export function anchorsOf(path) {
  const slugs = nodesOf(PAGES.get(path), 'heading').map((heading) =>
    textOf(heading)
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, k) => {
    const earlier = slugs.slice(0, k).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

/** Its links and images within the repository. */
export const linksOf = (path) =>
  nodesOf(PAGES.get(path), 'link', 'image', 'definition')
    .filter(({ url }) => !/^[a-z]+:/.test(url))
    .map(({ url }) => {
      const [file, anchor] = decodeURI(url).split('#');
      return { url, anchor, target: file ? posix.join(posix.dirname(path), file) : path };
    });
