# What every target uses.

$solution = 'LeakCheck.sln'
$repository = Split-Path $PSScriptRoot
$artifacts = Join-Path $repository artifacts
$core = Get-Item tests/LeakCheck.Tests/LeakCheck.Tests.csproj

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
    Get-ChildItem "tests/*/*$suffix.??proj"
}
