appId: app.outfield.desktop
productName: Outfield
artifactName: ${productName}-${version}-${os}-${arch}.${ext}
directories:
  output: release
  buildResources: packaging
icon: packaging/icon.png
beforePack: packaging/before-pack.mjs
publish: null
extraMetadata:
  main: dist/desktop.js
  desktopName: outfield-desktop.desktop
  # A .deb must have a home page and a maintainer. These names are reserved; the workflow gives the repository's.
  homepage: https://outfield.invalid

# Everything is bundled into dist/, so no package is shipped.
files:
  - dist/{desktop,worker,cli}.js
  - dist/{program,native}.stamp
  - dist/native/outfield.node
  - dist/{window,licences}/*
  - examples/**
  - '!examples/*.{results,sweep,comparison,job}{,/**}'
  - packaging/icon.png
  - '!node_modules/**'
# The native library, the workers and the command line are loaded from plain files, and users open the examples.
asar: false
npmRebuild: false
electronFuses:
  # The workers and the command line are Electron run as Node.
  runAsNode: true
  grantFileProtocolExtraPrivileges: false
fileAssociations:
  - ext: outfield
    name: Outfield project
    description: Outfield project
    mimeType: application/x-outfield

linux:
  target: [AppImage, deb]
  # The name outfield is the command line's.
  executableName: outfield-desktop
  syncDesktopName: true
  icon: src-renderer/icon.svg
  category: Science;Physics;Engineering
  synopsis: Fields in unbounded space
  maintainer: Outfield <maintainer@outfield.invalid>
  extraResources:
    - { from: packaging/bin/outfield, to: bin/outfield }
appImage:
  # Not the usual --no-sandbox: the AppImage adds that itself, only where the system allows no sandbox.
  executableArgs: []
deb:
  packageCategory: science
  depends:
    - libasound2t64 | libasound2
    - libatspi2.0-0
    - libgbm1
    - libgtk-3-0
    - libnotify4
    - libnss3
    - libsecret-1-0
    - libxss1
    - libxtst6
    - xdg-utils
  recommends: [gmsh]
  fpm: [packaging/deb/outfield=/usr/bin/outfield]

mac:
  target: dmg
  category: public.app-category.education
  # Apple silicon runs no code without a signature. This one is ad hoc: it names nobody.
  identity: '-'
  hardenedRuntime: false
  notarize: false
  extraResources:
    - { from: packaging/bin/outfield, to: bin/outfield }

win:
  target: nsis
  extraResources:
    - { from: packaging/bin/outfield.cmd, to: bin/outfield.cmd }
    - { from: packaging/windows/user-path.ps1, to: user-path.ps1 }
nsis:
  oneClick: true
  perMachine: false
  include: packaging/windows/installer.nsh
