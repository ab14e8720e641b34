<#
.SYNOPSIS
Builds, tests and packs LeakCheck. It needs only the .NET SDK: dotnet tool restore && dotnet pwsh build.ps1 test

.PARAMETER Target
build      Builds the solution in Release.
quick      For everyday work: builds without analyzers, and runs the fast tests in Debug.
test       Runs every test in Release, and the verdict tests also in Debug, with tiered compilation off, under Server
           GC and on the other runtimes. The last line is "N passed, N failed".
runtimes   Runs only the verdict tests on .NET 8, 9 and 11, and on .NET 11 with runtime-async.
dumps      On Linux, runs some verdict tests with the heap read from dumps, as it is on macOS.
wine       On Linux, runs the verdict, catalogue, fault, WPF and WinForms tests on the Windows runtime. It needs Wine.
arm64      On Linux, runs the verdict tests on an emulated Arm64 machine. It needs qemu.
api        Checks that the public API still has all of the release's. It needs the git history.
pack       Writes the packages to artifacts/packages.
nightly    Runs every demo scenario and writes their report to artifacts/nightly/report.
benchmark  Runs the benchmarks and shows their figures.
winecost   On Linux, shows the cost of a passing check under Wine and without it.
soak       Runs the long soak test.

.PARAMETER Shard
For nightly: the share of the scenarios to run, as in 2/4.
#>
[CmdletBinding()]
param(
    [string] $Target = 'build',

    [ValidatePattern('^[1-9]\d*/[1-9]\d*$', ErrorMessage = 'Give the shard as i/n, as in 2/4.')]
    [string] $Shard
)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'

# A new target is a file in build/, a line here and a line in the help above.
$targets = [ordered]@{
    build     = { Invoke-Dotnet build $solution --configuration Release }
    quick     = { Invoke-Steps (Get-QuickSteps); Complete-Tests }
    test      = { Invoke-Steps (Get-AllSteps); Complete-Tests }
    runtimes  = { Invoke-Steps (Get-RuntimeSteps); Complete-Tests }
    dumps     = { Test-Dumps; Complete-Tests }
    wine      = { Test-Wine; Complete-Tests }
    arm64     = { Test-Arm64; Complete-Tests }
    api       = { Test-ReleasedApi }
    pack      = { Invoke-Dotnet pack $solution --configuration Release --output (New-EmptyFolder packages) }
    nightly   = { Invoke-Nightly }
    benchmark = { Test-Category Benchmark; Complete-Tests }
    winecost  = { Measure-Wine; Complete-Tests }
    soak      = { Test-Category Soak; Complete-Tests }
}

if (-not $targets.Contains($Target)) { throw "There is no target '$Target'. Choose from: $($targets.Keys -join ', ')." }
if ($Shard -and $Target -ne 'nightly') { throw 'Only the nightly target takes a shard.' }

Push-Location -LiteralPath $PSScriptRoot
try {
    foreach ($part in Get-ChildItem build/*.ps1) { . $part.FullName }
    & $targets[$Target]
}
finally {
    Pop-Location
}
