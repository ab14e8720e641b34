# The nightly target.

function Invoke-Nightly {
    $results = New-EmptyFolder nightly/results
    $share = @(if ($Shard) { '--shard', $Shard })
    dotnet run --project fixtures/LeakCheck.Demo --configuration Release --environment "LEAKCHECK_RESULTS=$results" -- all @share
    $demoExitCode = $LASTEXITCODE

    # The report is wanted most when a scenario went wrong.
    $report = New-EmptyFolder nightly/report
    dotnet run --project src/LeakCheck.Tool --configuration Release -- report $results --out $report

    # The tool exits with 1 for a new leak. The demo leaks on purpose, and fails by itself if a verdict is wrong.
    if ($LASTEXITCODE -notin 0, 1 -or -not (Test-Path -LiteralPath (Join-Path $report index.html))) { exit 2 }
    exit $demoExitCode
}
