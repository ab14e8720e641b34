# Runs the verdict tests on the runtimes that the SDK lacks. They come from NuGet.

# The arguments that build a test project as a program. tests/Runtimes/Portable.props has the properties.
function Get-PortableArguments([IO.FileInfo] $project, [string] $name, [string[]] $properties) {
    'build', $project.FullName, '--configuration', 'Release', '--artifacts-path', (Join-Path $artifacts portable)
    @("PortableTests=$($project.BaseName)", "PortableName=$name", 'RunAnalyzers=false') + $properties |
        Where-Object { $_ } | ForEach-Object { "-property:$_" }
}

function Get-PortableFolder([IO.FileInfo] $project, [string] $name) {
    Join-Path $artifacts portable bin $project.BaseName $name
}

# Builds such a program now, and returns its folder, or nothing if it did not build.
function Build-Portable([IO.FileInfo] $project, [string] $name, [string[]] $properties) {
    dotnet @(Get-PortableArguments $project $name $properties) --verbosity quiet | Out-Host
    if ($LASTEXITCODE -eq 0) { return Get-PortableFolder $project $name }
    $tally.Failures.Add("$($project.BaseName), ${name}: did not build")
}

# Without a runtime, the program is one that carries its own.
function New-PortableStep([string] $name, [string] $runtime, [string] $filter, [string] $note, $build) {
    $extension = $IsWindows ? '.exe' : ''
    $program = Join-Path (Get-PortableFolder $core $name) $core.BaseName
    $command = @("$program$extension")
    if ($runtime) { $command = (Join-Path $artifacts runtimes $runtime "dotnet$extension"), "$program.dll" }

    $results = New-ResultsFolder
    $options = '--filter', $filter, '--report-trx', '--results-directory', $results, '--timeout', '20m'
    New-Step "$($core.BaseName), $note" ($command + $options) $build $results
}

function New-PortableBuildStep([string] $name, [string[]] $properties, $after) {
    New-BuildStep "$($core.BaseName), $name" (Get-PortableArguments $core $name $properties) $after
}

function Get-RuntimeSteps([string] $filter = $verdicts) {
    $null = New-EmptyFolder runtimes
    $install = New-BuildStep 'The other runtimes' 'msbuild', 'tests/Runtimes/Runtimes.proj', '-restore', '-t:Install'

    # The builds share the projects that the tests refer to, so each waits for the one before.
    $plain = New-PortableBuildStep portable @() $install
    $async = New-PortableBuildStep async RuntimeAsync=true, Unoptimized=true $plain
    $optimized = New-PortableBuildStep optimized-async RuntimeAsync=true $async
    $carrying = New-PortableBuildStep self-contained CarriesRuntime=true $optimized
    $install, $plain, $async, $optimized, $carrying

    foreach ($runtime in 8, 9, 11) { New-PortableStep portable $runtime $filter ".NET $runtime" $plain }

    # The package turns optimization off for a user's tests, who may turn it on again.
    New-PortableStep async 11 $filter '.NET 11, runtime-async' $async
    New-PortableStep optimized-async 11 $filter '.NET 11, runtime-async, optimized' $optimized
    New-PortableStep self-contained '' 'FullyQualifiedName~RootTests' '.NET 8, self-contained' $carrying
}
