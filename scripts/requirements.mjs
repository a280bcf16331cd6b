export function fail(message) {
  console.error(message);
  process.exit(1);
}

export function isAtLeast(version, least) {
  return version.localeCompare(least, 'en', { numeric: true }) >= 0;
}

/** npm only warns of a Node that is too old. */
export function checkNode() {
  if (!isAtLeast(process.versions.node, '20.19'))
    fail(
      `Outfield needs Node 20.19 or later, but this is ${process.versions.node}. Install it from https://nodejs.org.`,
    );
}
