import { unpack } from '../../src-core/project/packing';
import type { ProjectDocument, Routes, SolveEvent } from '../../src-main/server/api';

export class ServerError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

async function post(route: string, request: unknown, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`api/${route}`, {
    method: 'POST',
    body: JSON.stringify(request),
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

export async function* solveEvents(
  document: ProjectDocument,
  signal: AbortSignal,
): AsyncGenerator<SolveEvent> {
  const reader = (await post('solve', document, signal))
    .body!.pipeThrough(new TextDecoderStream())
    .getReader();
  let pending = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (pending + chunk.value).split('\n');
    pending = lines.pop()!;
    for (const line of lines) yield JSON.parse(line) as SolveEvent;
  }
}
