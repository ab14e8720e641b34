# Tests from a Linux x64 machine what other platforms do: under Wine, on emulated Arm64, and through dumps as on macOS.

$platformScripts = Join-Path $repository tests Platforms
$platformLogs = Join-Path $artifacts platforms

# Returns the assembly of a test project, built for any .NET from 8 on and, as users' tests are, without optimization.
function Build-Cases([string] $name) {
    $folder = Build-Portable (Get-Item "tests/$name/$name.csproj") unoptimized Unoptimized=true
    if (-not $folder) { Complete-Tests }
    Join-Path $folder "$name.dll"
}

# Returns the assembly of a project that is a program already.
function Build-Program([string] $project) {
    $name = Split-Path $project -Leaf
    $output = Join-Path $artifacts portable
    $options = '--configuration', 'Release', '--artifacts-path', $output, '-property:RunAnalyzers=false'
    dotnet build $project @options --verbosity quiet | Out-Host
    if ($LASTEXITCODE -eq 0) { return Join-Path $output bin $name release "$name.dll" }
    $tally.Failures.Add("${name}: did not build")
    Complete-Tests
}

function Build-Runner {
    if (-not $IsLinux) { throw "The $Target target runs only on Linux." }
    $null = New-EmptyFolder platforms
    Build-Program tests/LeakCheck.Platforms.Runner
}

function Get-Log($step) {
    Join-Path $platformLogs "$($step.Title -replace '\W+', '-').log"
}

# The command, which may start with NAME=value, ends in the runner. Its output goes to a log, which unlike a pipe is
# not held open by Wine's server. That may still write there afterwards, so the exit code has a file of its own.
function New-CasesStep([string] $title, [string[]] $command, [string] $limit = '20m') {
    $step = New-Step $title
    $script = 'timeout --kill-after=10s "$@" >"$0" 2>&1 </dev/null; echo $? >"$0.exit"'
    $step.Command = @('bash', '-c', $script, (Get-Log $step), $limit, 'env') + $command
    $step
}

function Read-Cases($step) {
    $tests = [Collections.Generic.Dictionary[string, hashtable]]::new()
    foreach ($line in Get-Content -LiteralPath (Get-Log $step)) {
        if ($line -match '^(?<Outcome>\w+)\t[\d.]+\t(?<Name>.+)\t(?<Leaks>[0-9a-f ]*)$') {
            $tests[$Matches.Name] = $Matches
        }
    }
    $tests
}

# Counts a step that has ended. With a reference, each test must also have met the same leak signatures as it did there.
function Measure-Cases($step, $reference) {
    $log = Get-Content -LiteralPath (Get-Log $step)
    $tests, $expected = (Read-Cases $step), (Read-Cases ($reference ?? $step))
    Measure-Run $step.Title {
        $log | Where-Object { $_ -notmatch '^Passed\t|^\d+ passed' } | Out-Host
        $results = foreach ($test in $tests.Values) {
            $outcome = $test.Outcome -replace 'Skipped', 'NotExecuted'
            $leaks = $expected.ContainsKey($test.Name) ? $expected[$test.Name].Leaks : 'no such test'
            if ($leaks -ne $test.Leaks) {
                Write-Host "$($test.Name) met [$($test.Leaks)], and in '$($reference.Title)' [$leaks]"
                $outcome = 'Failed'
            }
            "<UnitTestResult testName='$([Security.SecurityElement]::Escape($test.Name))' outcome='$outcome' />"
        }
        Set-Content -LiteralPath (Join-Path $args[0] cases.trx) "<Results>$results</Results>"
        Write-Host "$($tests.Count) tests ran"
        $global:LASTEXITCODE = [int](Get-Content -LiteralPath "$(Get-Log $step).exit")
    }
}

function Test-Arm64 {
    $cases = (Build-Runner), (Build-Cases LeakCheck.Tests), 'Verdict', '-Slow'
    $arm64 = New-CasesStep 'Verdicts, Arm64' (@("$platformScripts/arm64") + $cases) -limit 3h
    $x64 = New-CasesStep 'Verdicts, x64' (@('dotnet') + $cases)
    Invoke-Steps $arm64, $x64
    Measure-Cases $arm64 $x64
}

# A look costs most of a second, so these are the tests that need most of a dump: roots of every kind, frames, exceptions
# in flight and generated types.
function Test-Dumps {
    $subset = '.RootTests.It_is_a_leak_until', '.FrameTests.', '.StructArgumentTests.A_', '.GeneratedTypeTests.',
        '.Another_thread_holds_an_object_until_it_goes_on("filter'
    $cases = @('dotnet', (Build-Runner), (Build-Cases LeakCheck.Tests)) + $subset
    $dumps = New-CasesStep 'Verdicts, through dumps' (@('LEAKCHECK_INSPECTOR_MODE=dump') + $cases)
    $live = New-CasesStep 'Verdicts, live' $cases
    Invoke-Steps $dumps, $live
    Measure-Cases $dumps $live
}
