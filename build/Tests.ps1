# The quick and test targets: which tests run in which configuration.

$ordinary = 'TestCategory!=Benchmark&TestCategory!=Soak'

# A test of category Verdict runs in every configuration and on every runtime. One that is only Slow runs once.
# The quick target leaves out whatever is Slow.
$verdicts = "TestCategory=Verdict&$ordinary"
$unlessSlow = "$ordinary&(TestCategory!=Slow|TestCategory=Verdict)"

# These pack the checkout, so only one may run at a time.
$packing = 'LeakCheck.Packages.Tests', 'LeakCheck.Tool.Tests'

# These check no object of their own process, so how they are compiled changes nothing.
$releaseOnly = $packing + 'LeakCheck.Generated.Tests', 'LeakCheck.Trust.Tests', 'LeakCheck.Analysis.Tests',
    'LeakCheck.Structure.Tests', 'LeakCheck.Ui.Tests', 'LeakCheck.Benchmarks', 'LeakCheck.Tool.Benchmarks',
    'LeakCheck.Analyzers.Tests',
    'LeakCheck.Web.Benchmarks', 'LeakCheck.Manual.Tests'

# The quick target runs these beside the core's tests.
$everyday = 'LeakCheck.Analysis.Tests', 'LeakCheck.Structure.Tests', 'LeakCheck.Spies.Tests',
    'LeakCheck.DotMemoryUnit.Tests'

# Runs an assembly that has been built, which takes no MSBuild.
function New-TestStep([IO.FileInfo] $project, [string] $configuration, [string] $filter, [object[]] $after,
    [string] $note, [string] $variable) {
    $framework = (Select-Xml -LiteralPath tests/Directory.Build.props //TargetFramework).Node.InnerText
    $assembly = Join-Path $project.DirectoryName bin $configuration $framework "$($project.BaseName).dll"
    $results = New-ResultsFolder
    $command = 'dotnet', 'test', $assembly, '--filter', $filter, '--logger', 'trx', '--results-directory', $results,
        '--blame-hang-timeout', '20m', '--blame-hang-dump-type', 'none'
    if ($variable) { $command += '--environment', $variable }

    $title = ($project.BaseName, $configuration, $note).Where({ $_ }) -join ', '
    New-Step $title $command $after $results -mayBeEmpty:($project.BaseName -like '*.Benchmarks')
}

# Builds some projects in one go. The analyzers have their turn in Release.
function New-DebugBuildStep([IO.FileInfo[]] $projects, [string[]] $options, $after) {
    $filter = Join-Path (New-EmptyFolder debug-build) Debug.slnf
    $paths = @($projects | ForEach-Object { [IO.Path]::GetRelativePath($repository, $_.FullName) })
    @{ solution = @{ path = "../../$solution"; projects = $paths } } | ConvertTo-Json | Set-Content -LiteralPath $filter

    $arguments = 'build', $filter, '--configuration', 'Debug', '-property:RunAnalyzers=false'
    New-BuildStep 'Debug build' ($arguments + $options).Where({ $_ }) $after
}

# A project that is missing from the solution would be tested from stale output, or not at all.
function Get-TestProjects {
    $listed = Get-Content -LiteralPath $solution -Raw
    foreach ($project in @(Get-Projects .Tests) + @(Get-Projects .Benchmarks)) {
        if ($listed.Contains($project.Name)) { $project }
        else { $tally.Failures.Add("$($project.BaseName): is not in $solution") }
    }
}

function Get-QuickSteps {
    $projects = @(Get-TestProjects).Where({ $_.BaseName -in $everyday })
    $build = New-DebugBuildStep (@($core) + $projects)
    $build
    New-TestStep $core Debug 'TestCategory=Verdict&TestCategory!=Slow' $build verdicts
    New-TestStep $core Debug 'TestCategory!=Verdict&TestCategory!=Slow' $build 'the rest'
    $projects | ForEach-Object { New-TestStep $_ Debug $ordinary $build }
}

# The longest steps come first, so that neither core ends up idle.
function Get-AllSteps {
    $projects = @(Get-TestProjects)
    $release = New-BuildStep 'Release build' 'build', $solution, '--configuration', 'Release'
    $release

    $previous = $release
    foreach ($project in $projects.Where({ $_.BaseName -in $packing })) {
        $previous = New-TestStep $project Release $ordinary $previous
        $previous
    }

    $inBoth = $projects.Where({ $_.BaseName -notin $releaseOnly })
    $debug = New-DebugBuildStep $inBoth --no-restore $release
    New-TestStep $core Release $ordinary $release
    Get-RuntimeSteps
    $debug
    New-TestStep $core Release $verdicts $release 'tiered compilation off' DOTNET_TieredCompilation=0
    New-TestStep $core Release $verdicts $release 'Server GC' DOTNET_gcServer=1
    New-TestStep $core Debug $unlessSlow $debug

    $others = $projects.Where({ $_.BaseName -notin $packing + $core.BaseName })
    $others | ForEach-Object { New-TestStep $_ Release $ordinary $release }
    $others.Where({ $_ -in $inBoth }) | ForEach-Object { New-TestStep $_ Debug $unlessSlow $debug }
}
