import { Arch } from 'electron-builder';

/** The solver in dist/ is built for this computer. In an installer for any other, it would not load. */
export default function refuseOtherSystems({ electronPlatformName, arch }) {
  const [wanted, own] = [`${electronPlatformName} ${Arch[arch]}`, `${process.platform} ${process.arch}`];
  if (wanted !== own)
    throw new Error(`An installer for ${wanted} must be built on that system, and this is ${own}.`);
}
