# Counts the tests that passed and failed.

$tally = @{ Runs = 0; Passed = 0; Failures = [Collections.Generic.List[string]]::new() }

function New-ResultsFolder {
    New-EmptyFolder "test-results/$((++$tally.Runs))"
}

# The start of a failure's message, since a CI server may show only the end of the output.
function Get-Cause($result) {
    $message = $result.SelectSingleNode(".//*[local-name()='Message']")
    if (-not $message) { return }

    $text = ($message.InnerText -replace '\s+', ' ').Trim()
    ': ' + $text.Substring(0, [Math]::Min($text.Length, 400))
}

# Counts what the TRX files in a folder say. A run that fails without a failed test did not build or crashed; that and
# a run of no tests each count as one failure.
function Add-Results([string] $title, [string] $folder, [int] $exitCode, [switch] $mayBeEmpty) {
    $files = Get-ChildItem -LiteralPath $folder -Filter *.trx
    $results = @($files | Select-Xml "//*[local-name()='UnitTestResult']" | ForEach-Object Node)
    $passed = @($results | Where-Object outcome -EQ Passed)
    $failed = @($results | Where-Object outcome -NotIn Passed, NotExecuted)
    $tally.Passed += $passed.Count
    $failed | ForEach-Object { $tally.Failures.Add("${title}: $($_.testName)$(Get-Cause $_)") }
    if ($failed.Count -gt 0) { return }

    if ($exitCode -ne 0) { $tally.Failures.Add("${title}: did not build or did not finish (exit code $exitCode)") }
    elseif ($passed.Count -eq 0 -and -not $mayBeEmpty) { $tally.Failures.Add("${title}: ran no test") }
}

# Calls $run with a folder for its TRX file, and counts what it finds there. Nothing else runs meanwhile.
function Measure-Run([string] $title, [scriptblock] $run, [switch] $mayBeEmpty) {
    Write-Host "`n== $title"
    $folder = New-ResultsFolder
    & $run $folder
    Add-Results $title $folder $LASTEXITCODE -mayBeEmpty:$mayBeEmpty
}

function Complete-Tests {
    Write-Host
    $tally.Failures | ForEach-Object { Write-Host "FAILED $_" }
    Write-Host "$($tally.Passed) passed, $($tally.Failures.Count) failed"
    exit [int]($tally.Failures.Count -gt 0)
}
