import { remembered } from '../../src-core/algebra/collections';
import { unpack } from '../../src-core/project/packing';
import type { JobEvent, Outcomes, ProjectDocument, Routes, SweepDocument } from '../../src-main/server/api';

export class ServerError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Strings this long are embedded files. */
const LONG = 100_000;
const KEPT_FILES = 8;
/** Characters that are encoded before the window gets its turn again. */
const PIECE = 2 ** 20;
const encoded = new Map<string, Promise<Blob>>();

async function jsonString(text: string): Promise<Blob> {
  const pieces: Blob[] = [];
  for (let start = 0; start < text.length; start += PIECE) {
    pieces.push(new Blob([JSON.stringify(text.slice(start, start + PIECE)).slice(1, -1)]));
    await new Promise((resolve) => setTimeout(resolve));
  }
  return new Blob(['"', ...pieces, '"']);
}

/** JSON. An embedded file is encoded once, since doing that for each request would stall the window. */
async function bodyOf(request: unknown): Promise<Blob | string> {
  const [marker, pending]: [string, Promise<Blob>[]] = [crypto.randomUUID(), []];
  const text = JSON.stringify(request, (_key, value: unknown) => {
    if (typeof value !== 'string' || value.length < LONG) return value;
    pending.push(remembered(encoded, value, () => jsonString(value)));
    return marker;
  });
  if (!pending.length) return text;
  for (const old of [...encoded.keys()].slice(0, -Math.max(KEPT_FILES, pending.length))) encoded.delete(old);
  const files = await Promise.all(pending);
  return new Blob(text.split(`"${marker}"`).flatMap((part, k) => (k ? [files[k - 1], part] : [part])));
}

async function post(route: string, request: unknown, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`api/${route}`, {
    method: 'POST',
    body: await bodyOf(request),
    signal,
  }).catch((error: unknown) => {
    throw signal?.aborted ? error : new Error("Outfield's server does not answer. It may have been stopped.");
  });
  if (!response.ok) throw new ServerError(await response.text(), response.status);
  return response;
}

export async function call<Route extends keyof Routes>(
  route: Route,
  request: Routes[Route][0],
  signal?: AbortSignal,
): Promise<Routes[Route][1]> {
  return unpack(new Uint8Array(await (await post(route, request, signal)).arrayBuffer())) as Routes[Route][1];
}

export async function* events<Job extends keyof Outcomes>(
  job: Job,
  document: Job extends 'sweep' ? SweepDocument : ProjectDocument,
  signal: AbortSignal,
): AsyncGenerator<JobEvent<Job>> {
  const reader = (await post(job, document, signal)).body!.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (pending + chunk.value).split('\n');
    pending = lines.pop()!;
    for (const line of lines) yield JSON.parse(line) as JobEvent<Job>;
  }
}
