# Runs tests on Microsoft's Windows runtime, under Wine.

# Under Wine 8, .NET 8 crashes after an exception was caught inside a filter, also in a program without LeakCheck.
$beyondWine = @{ 10 = @(); 8 = '-.A_check_can_be_made_while_the_test_throws', '-filter within a filter' }

# The Linux runtime of the same version gives the signatures to expect.
function Get-LinuxHost([int] $runtime) {
    if ($runtime -eq 10) { return 'dotnet' }
    dotnet msbuild tests/Runtimes/Runtimes.proj -restore -target:Install -verbosity:quiet | Out-Host
    Join-Path $artifacts runtimes $runtime dotnet
}

# Each runtime has a prefix of its own, since every read of a process goes through its prefix's one server.
function Get-Wine([int] $runtime) {
    "WINEPREFIX=$(Join-Path $artifacts wine "prefix$runtime")", "$platformScripts/wine", '--runtime', $runtime
}

function Test-Wine {
    $runner = Build-Runner
    $compared = [ordered]@{
        Verdicts  = $runner, (Build-Cases LeakCheck.Tests), 'Verdict', '-Slow'
        Catalogue = $runner, (Build-Cases LeakCheck.Fixtures.Tests), '.VariantTests.'
    }
    $faults = $runner, (Build-Cases LeakCheck.Trust.Tests), 'Portable'
    $desktop = Build-Program tests/LeakCheck.Desktop.Cases
    $results = New-EmptyFolder platforms/results

    $runs = foreach ($runtime in 10, 8) {
        $wine, $linux = (Get-Wine $runtime), (Get-LinuxHost $runtime)
        $recording = "LEAKCHECK_RESULTS=Z:$($results -replace '/', '\')"
        $onScreen = New-CasesStep "WPF and WinForms, Wine, .NET $runtime" (@($recording) + $wine + '--display', $desktop)

        # The first program in a prefix decides whether it has a screen.
        $inTurn = @(@{ Step = $onScreen; Reference = $null })
        foreach ($name in $compared.Keys) {
            $inTurn += @{
                Step      = New-CasesStep "$name, Wine, .NET $runtime" ($wine + $compared[$name] + $beyondWine[$runtime])
                Reference = New-CasesStep "$name, Linux, .NET $runtime" (@($linux) + $compared[$name])
            }
        }
        $inTurn += @{ Step = New-CasesStep "Faults, Wine, .NET $runtime" ($wine + $faults); Reference = $null }
        for ($i = 1; $i -lt $inTurn.Count; $i++) { $inTurn[$i].Step.After = @($inTurn[$i - 1].Step) }
        $inTurn
    }

    Invoke-Steps (@($runs.Step) + @($runs.Reference | Where-Object { $_ }))
    foreach ($run in $runs) { Measure-Cases $run.Step $run.Reference }
    Test-WindowsPaths $results
}

# The desktop cases are compiled with Windows paths and record their results there. The report is made here.
function Test-WindowsPaths([string] $results) {
    $tool, $report = (Build-Program src/LeakCheck.Tool), (New-EmptyFolder platforms/report)
    dotnet $tool report $results --out $report | Out-Null

    $log = Get-ChildItem -LiteralPath $report -Filter *.sarif | Get-Content -Raw
    $files = @([regex]::Matches("$log", '(?<="uri": ")[^"]+') | ForEach-Object Value | Sort-Object -Unique)
    $missing = $files.Where({ -not (Test-Path -LiteralPath (Join-Path $repository $_)) })
    $unshortened = @(Get-ChildItem -LiteralPath $report -File | Select-String 'Z:[\\/]+\S+\.cs' -List)
    if ($files -and -not $missing -and -not $unshortened) {
        $tally.Passed++
        return
    }
    $tally.Failures.Add("Windows paths: the report in $report does not name the files as the repository has them")
}

# One after the other, so that nothing disturbs the figures.
function Measure-Wine {
    $cases = (Build-Runner), (Build-Cases LeakCheck.Benchmarks), '.PlatformBenchmark.'
    $linux = New-CasesStep 'Benchmark, Linux' (@('dotnet') + $cases)
    $wine = New-CasesStep 'Benchmark, Wine' ((Get-Wine 10) + $cases)
    foreach ($step in $linux, $wine) {
        Invoke-Steps $step
        Measure-Cases $step
    }
}
