appId: app.outfield.desktop
productName: Outfield
directories:
  output: release
# Everything is bundled into dist/, so no package is shipped.
files:
  - dist/{desktop,worker,cli}.js
  - dist/{native,window}/**
  - examples/**
  - '!node_modules/**'
# Workers are forked from files, and load the native library.
asar: false
npmRebuild: false
electronFuses:
  runAsNode: true
fileAssociations:
  - ext: outfield
    name: Outfield project
    mimeType: application/x-outfield
linux:
  target: AppImage
  category: Science
mac:
  target: dmg
win:
  target: nsis
