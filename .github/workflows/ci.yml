name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_NOLOGO: true
  DOTNET_CLI_TELEMETRY_OPTOUT: true
  # The tests expect the drawn form of a trace, which the code page of a Windows runner lacks.
  LEAKCHECK_TEXT: unicode

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, target: test }
          - { os: ubuntu-24.04-arm, target: test }
          - { os: windows-latest, target: test }
          - { os: windows-11-arm, target: quick }
          # Each look takes a dump there, so the whole suite would take hours.
          - { os: macos-latest, target: quick }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          # The API is compared with that of the released commit.
          fetch-depth: 0
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet tool restore
      - run: dotnet format LeakCheck.sln --verify-no-changes
        if: matrix.os == 'ubuntu-latest'
      - run: dotnet pwsh build.ps1 api
        if: matrix.os == 'ubuntu-latest'
      - run: dotnet pwsh build.ps1 ${{ matrix.target }}
      - run: dotnet pwsh build.ps1 dumps
        if: runner.os == 'Linux'
      - name: WPF and WinForms
        run: dotnet run --project tests/LeakCheck.Desktop.Cases --configuration Release
        if: runner.os == 'Windows'
      - run: dotnet pwsh build.ps1 pack
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: ${{ matrix.os }}
          path: |
            artifacts/test-results
            artifacts/packages
