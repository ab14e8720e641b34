# Runs builds and tests two at a time. Each is a process, whose output is shown in one piece when it has ended.

$stepsAtOnce = 2

# A step starts once those in $after have ended, and is left out if a build among them failed. With $results, the
# folder of its TRX file, it is a run of tests.
function New-Step([string] $title, [string[]] $command, [object[]] $after, [string] $results, [switch] $mayBeEmpty) {
    [pscustomobject]@{
        Title      = $title
        Command    = $command
        After      = @($after | Where-Object { $_ })
        Results    = $results
        MayBeEmpty = [bool]$mayBeEmpty
        State      = 'Waiting'
    }
}

# A node that outlived the build would keep its output open.
function New-BuildStep([string] $title, [string[]] $arguments, [object[]] $after) {
    New-Step $title (@('dotnet') + $arguments + '-verbosity:quiet', '-nodeReuse:false') $after
}

function Start-Step($step) {
    $program, $arguments = $step.Command
    $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]]$arguments)
    $start.WorkingDirectory = $repository
    $start.RedirectStandardOutput = $start.RedirectStandardError = $true

    $clock = [Diagnostics.Stopwatch]::StartNew()
    $process = [Diagnostics.Process]::Start($start)
    $streams = $process.StandardOutput.ReadToEndAsync(), $process.StandardError.ReadToEndAsync()
    $step.State = 'Running'
    [pscustomobject]@{ Step = $step; Process = $process; Streams = $streams; Clock = $clock }
}

function Complete-Step($run) {
    $step, $exitCode = $run.Step, $run.Process.ExitCode
    Write-Host "`n== $($step.Title) ($([int]$run.Clock.Elapsed.TotalSeconds) s)"

    # A process that a crashed test left behind may never close the output.
    $null = [Threading.Tasks.Task]::WaitAll([Threading.Tasks.Task[]]$run.Streams, 10000)
    $run.Streams | Where-Object IsCompleted | ForEach-Object { $_.Result.Trim() } | Where-Object { $_ } | Write-Host

    $step.State = 'Ended'
    if ($step.Results) {
        Add-Results $step.Title $step.Results $exitCode -mayBeEmpty:$step.MayBeEmpty
    }
    elseif ($exitCode -ne 0) {
        $step.State = 'Broken'
        $tally.Failures.Add("$($step.Title): did not build")
    }
}

function Test-Ready($step) {
    $step.State -eq 'Waiting' -and -not $step.After.Where({ $_.State -ne 'Ended' })
}

# Of the steps that are ready, the earliest in the list goes first.
function Invoke-Steps([object[]] $steps) {
    $running = [Collections.Generic.List[object]]::new()
    while ($true) {
        $ready = $steps.Where({ Test-Ready $_ }) | Select-Object -First ($stepsAtOnce - $running.Count)
        foreach ($step in $ready) { $running.Add((Start-Step $step)) }
        if ($running.Count -eq 0) { break }

        Start-Sleep -Milliseconds 200
        foreach ($run in @($running).Where({ $_.Process.HasExited })) {
            Complete-Step $run
            $null = $running.Remove($run)
        }
    }

    $left = $steps.Where({ $_.State -eq 'Waiting' })
    if ($left) { $tally.Failures.Add("Did not start: $($left.Title -join '; ')") }
}
