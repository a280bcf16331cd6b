# Builds the installers, installs each as a user would, and runs the smoke test in the installed app.
name: Installers

on:
  push:
    branches: [main]
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  installer:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --no-self-update
          rustup default stable
      - name: Link the C runtime into the solver, since a new Windows lacks it
        if: runner.os == 'Windows'
        run: echo 'CARGO_BUILD_RUSTFLAGS=-Ctarget-feature=+crt-static' >> "$GITHUB_ENV"
      - run: npm ci

      - name: Build the installers
        env:
          HOMEPAGE: ${{ github.server_url }}/${{ github.repository }}
          MAINTAINER: ${{ github.repository_owner }} <${{ github.repository_owner }}@users.noreply.github.com>
        run: |
          npm run build
          npx electron-builder --publish never \
            --config.extraMetadata.homepage="$HOMEPAGE" --config.linux.maintainer="$MAINTAINER"
      - uses: actions/upload-artifact@v5
        with:
          name: Outfield-${{ runner.os }}
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
          if-no-files-found: error

      - name: Install the .deb, and unpack the AppImage
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --install-recommends ./release/*.deb xvfb
          outfield --version
          gmsh --version
          image=$(realpath release/*.AppImage)
          cd "$RUNNER_TEMP"
          "$image" --appimage-extract > /dev/null
          squashfs-root/resources/bin/outfield run squashfs-root/resources/app/examples/cube.outfield --out cube
          echo 'OUTFIELD_INSTALLED=/opt/Outfield/outfield-desktop' >> "$GITHUB_ENV"
      - name: Install from the image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach release/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/Outfield.app" /Applications/Outfield.app
          codesign --verify --deep /Applications/Outfield.app
          echo 'OUTFIELD_INSTALLED=/Applications/Outfield.app/Contents/MacOS/Outfield' >> "$GITHUB_ENV"
      - name: Run the installer, and find the app by the PATH that it sets
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item release/*.exe).FullName -ArgumentList /S -Wait
          $env:Path += ';' + [Environment]::GetEnvironmentVariable('Path', 'User')
          $program = Resolve-Path (Join-Path (Split-Path (Get-Command outfield).Source) '..\..\Outfield.exe')
          "OUTFIELD_INSTALLED=$program" >> $env:GITHUB_ENV

      - name: Open, solve and export in Electron, and allocate 3 GB
        env:
          WITH_DISPLAY: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }}
        run: |
          test -e "$OUTFIELD_INSTALLED"
          # shellcheck disable=SC2086
          $WITH_DISPLAY npx vitest run --project quick test/installers/smoke.test.ts
