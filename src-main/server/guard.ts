import { timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';

/** Any port, since an SSH tunnel may change it. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

/** Lets through only requests whose path starts with the secret, to a loopback name, from the app's own page. */
export function guard(secret: string): MiddlewareHandler {
  const expected = Buffer.from(secret);
  return async (context, next) => {
    const [host = '', origin] = [context.req.header('host'), context.req.header('origin')];
    if (!LOOPBACK.test(host)) return context.text('Foreign Host.', 403);
    if (origin !== undefined && origin !== `http://${host}`) return context.text('Foreign Origin.', 403);
    const given = Buffer.from(context.req.path.split('/')[1]);
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      return context.text('This address lacks the secret. Use the whole address that Outfield printed.', 403);
    }
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    return next();
  };
}
