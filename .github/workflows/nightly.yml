# Runs the suite in shards, then reports which leaks are new, known and fixed. The report has the verdict.
# To use it in your repository, replace the two steps marked "Yours". docs/reports.md explains the rest.
name: Nightly leaks

on:
  schedule:
    - cron: '17 2 * * *'
  workflow_dispatch:

permissions:
  contents: read

# Each night adds to the history that the one before it saved.
concurrency: nightly-leaks-${{ github.ref }}

env:
  DOTNET_NOLOGO: true
  DOTNET_CLI_TELEMETRY_OPTOUT: true
  BASELINE: .github/leaks.baseline.json
  # Set it to false in a private repository that has no code scanning, where the upload fails.
  CODE_SCANNING: true

jobs:
  record:
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x

      # Yours: dotnet test --filter <this shard's tests>
      - name: Run the tests
        run: dotnet run --project fixtures/LeakCheck.Demo --configuration Release -- all --shard ${{ matrix.shard }}/${{ strategy.job-total }}
        env:
          LEAKCHECK_RESULTS: ${{ github.workspace }}/results
        # Short of the job's limit, so that the results of a run that hangs are still uploaded.
        timeout-minutes: 50
        # A leak fails its test even when the baseline lists it, so the verdict is left to the report.
        continue-on-error: true

      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results-${{ matrix.shard }}
          path: results
          overwrite: true

  report:
    needs: record
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read
      security-events: write
      # In a private repository, the upload to code scanning needs this too.
      actions: read
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x

      # Yours: dotnet tool install --global LeakCheck.Tool
      - name: Install leakcheck
        run: |
          dotnet pack src/LeakCheck.Tool --output artifacts/packages
          dotnet tool install --global LeakCheck.Tool --source artifacts/packages

      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          path: shards
      - uses: actions/cache/restore@v4
        with:
          path: history
          key: leak-history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: leak-history-

      # Every shard of the matrix is named, so that one without results is an error.
      - name: Report
        id: report
        run: |
          code=0
          leakcheck report shards/results-{1,2,3,4} --baseline "$BASELINE" --history history --out report || code=$?
          if ((code < 2)); then echo "complete=true" >> "$GITHUB_OUTPUT"; fi
          exit "$code"

      - name: Show the summary
        if: ${{ !cancelled() }}
        run: cat report/summary.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/cache/save@v4
        if: ${{ !cancelled() }}
        with:
          path: history
          key: leak-history-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: leak-report
          path: report
          overwrite: true

      # An upload closes every alert that it lacks, so a night without a verdict uploads nothing.
      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() && env.CODE_SCANNING == 'true' && steps.report.outputs.complete == 'true' }}
        with:
          sarif_file: report/leaks.sarif
          category: leakcheck
