<#
.SYNOPSIS
Builds, tests and packs LeakCheck. It needs only the .NET SDK: dotnet tool restore && dotnet pwsh build.ps1 test

.PARAMETER Target
build      Builds the solution in Release.
test       Runs every test project in Debug and Release, then the verdict tests with tiered compilation off, under
           Server GC and on .NET 8. The last line is "N passed, N failed".
pack       Writes the packages to artifacts/packages.
nightly    Runs every demo scenario and writes their report to artifacts/nightly/report.
benchmark  Runs the benchmarks and shows their figures.
soak       Runs the long soak test.

.PARAMETER Shard
For nightly: the share of the scenarios to run, as in 2/4.
#>
[CmdletBinding()]
param(
    [ValidateSet('build', 'test', 'pack', 'nightly', 'benchmark', 'soak')]
    [string] $Target = 'build',

    [ValidatePattern('^[1-9]\d*/[1-9]\d*$', ErrorMessage = 'Give the shard as i/n, as in 2/4.')]
    [string] $Shard
)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'

$solution = 'LeakCheck.sln'
$artifacts = Join-Path $PSScriptRoot artifacts
$tally = @{ Runs = 0; Passed = 0; Failures = [Collections.Generic.List[string]]::new() }

function Invoke-Dotnet {
    dotnet @args
    if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
}

function New-EmptyFolder([string] $name) {
    $path = Join-Path $artifacts $name
    if (Test-Path -LiteralPath $path) { Remove-Item -LiteralPath $path -Recurse -Force }
    [IO.Directory]::CreateDirectory($path).FullName
}

function Get-Projects([string] $suffix) {
    Get-ChildItem "tests/*/*$suffix.csproj"
}

# Calls $run with a folder for its TRX file, and counts what it finds there. A run that fails without a failed test did
# not build or crashed; that and a run of no tests each count as one failure.
function Measure-Run([string] $title, [scriptblock] $run, [switch] $mayBeEmpty) {
    Write-Host "`n== $title"
    $folder = New-EmptyFolder "test-results/$((++$tally.Runs))"
    & $run $folder
    $exitCode = $LASTEXITCODE

    $results = @(Get-ChildItem -LiteralPath $folder -Filter *.trx | Select-Xml "//*[local-name()='UnitTestResult']" | ForEach-Object Node)
    $passed = @($results | Where-Object outcome -EQ Passed)
    $failed = @($results | Where-Object outcome -NotIn Passed, NotExecuted)
    $tally.Passed += $passed.Count
    $failed | ForEach-Object { $tally.Failures.Add("${title}: $($_.testName)") }
    if ($failed.Count -gt 0) { return }

    if ($exitCode -ne 0) { $tally.Failures.Add("${title}: did not build or did not finish (exit code $exitCode)") }
    elseif ($passed.Count -eq 0 -and -not $mayBeEmpty) { $tally.Failures.Add("${title}: ran no test") }
}

function Test-Project([IO.FileInfo] $project, [string] $configuration, [string] $filter, [string[]] $options, [string] $note, [switch] $mayBeEmpty) {
    Measure-Run "$($project.BaseName), $configuration$note" -mayBeEmpty:$mayBeEmpty {
        dotnet test $project.FullName --configuration $configuration --filter $filter --logger trx --results-directory $args[0] @options
    }
}

# The SDK brings no older runtime, so this run carries its own. tests/Directory.Build.props makes it an executable.
function Test-OldestRuntime([IO.FileInfo] $project, [string] $filter) {
    Measure-Run "$($project.BaseName), Release, .NET 8" {
        $output = Join-Path $artifacts net8
        dotnet build $project.FullName --configuration Release --artifacts-path $output "-property:OnOldestRuntime=$($project.BaseName)" --verbosity quiet
        if ($LASTEXITCODE -ne 0) { return }

        $program = Join-Path $output bin $project.BaseName release ($project.BaseName + ($IsWindows ? '.exe' : ''))
        & $program --filter $filter --report-trx --results-directory $args[0] --timeout 20m
    }
}

function Test-Everything {
    $ordinary = 'TestCategory!=Benchmark&TestCategory!=Soak'
    $unlessHung = '--blame-hang-timeout', '20m', '--blame-hang-dump-type', 'none'

    # These spend their time in other processes, whose configuration they choose themselves.
    $releaseOnly = 'LeakCheck.Packages.Tests', 'LeakCheck.Tool.Tests'

    $listed = dotnet sln $solution list | ForEach-Object { [IO.Path]::GetFileName($_) }
    $projects, $unlisted = (@(Get-Projects .Tests) + @(Get-Projects .Benchmarks)).Where({ $_.Name -in $listed }, 'Split')
    $unlisted | ForEach-Object { $tally.Failures.Add("$($_.BaseName): is not in $solution") }

    foreach ($configuration in 'Debug', 'Release') {
        Write-Host "`n== $solution, $configuration"
        dotnet build $solution --configuration $configuration --verbosity quiet

        # After a failed build each project builds for itself, so none is tested from stale output.
        $options = $unlessHung
        if ($LASTEXITCODE -eq 0) { $options += '--no-build' } else { $tally.Failures.Add("$solution, ${configuration}: did not build") }

        foreach ($project in $projects.Where({ $configuration -eq 'Release' -or $_.BaseName -notin $releaseOnly })) {
            Test-Project $project $configuration $ordinary $options -mayBeEmpty:($project.BaseName -like '*.Benchmarks')
        }
    }

    $core = Get-Item tests/LeakCheck.Tests/LeakCheck.Tests.csproj
    $verdicts = "TestCategory=Verdict&$ordinary"
    Test-Project $core Release $verdicts ($options + '--environment', 'DOTNET_TieredCompilation=0') ', tiered compilation off'
    Test-Project $core Release $verdicts ($options + '--environment', 'DOTNET_gcServer=1') ', Server GC'
    Test-OldestRuntime $core $verdicts
}

function Test-Category([string] $category) {
    Get-Projects .Benchmarks | ForEach-Object { Test-Project $_ Release "TestCategory=$category" '--logger', 'console;verbosity=detailed' -mayBeEmpty }
    if ($tally.Passed + $tally.Failures.Count -eq 0) { $tally.Failures.Add("No tests/*.Benchmarks project has a test of category $category") }
}

function Complete-Tests {
    Write-Host
    $tally.Failures | ForEach-Object { Write-Host "FAILED $_" }
    Write-Host "$($tally.Passed) passed, $($tally.Failures.Count) failed"
    exit [int]($tally.Failures.Count -gt 0)
}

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

if ($Shard -and $Target -ne 'nightly') { throw 'Only the nightly target takes a shard.' }

Push-Location -LiteralPath $PSScriptRoot
try {
    switch ($Target) {
        build { Invoke-Dotnet build $solution --configuration Release }
        test { Test-Everything; Complete-Tests }
        pack { Invoke-Dotnet pack $solution --configuration Release --output (New-EmptyFolder packages) }
        nightly { Invoke-Nightly }
        benchmark { Test-Category Benchmark; Complete-Tests }
        soak { Test-Category Soak; Complete-Tests }
    }
}
finally {
    Pop-Location
}
