# The benchmark and soak targets. They run one project at a time, so that nothing disturbs their figures.

function Test-Category([string] $category) {
    $options = '--configuration', 'Release', '--filter', "TestCategory=$category",
        '--logger', 'trx', '--logger', 'console;verbosity=detailed'
    foreach ($project in Get-Projects .Benchmarks) {
        Measure-Run $project.BaseName -mayBeEmpty {
            dotnet test $project.FullName @options --results-directory $args[0]
        }
    }

    if ($tally.Passed + $tally.Failures.Count -eq 0) {
        $tally.Failures.Add("No tests/*.Benchmarks project has a test of category $category")
    }
}
