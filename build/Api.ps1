# The api target. The build's analyzer holds the code to the PublicAPI files, and this holds those to the release.

# The commit of the latest release, 0.1.0.
$released = 'b88671dcd2402f3d3b0712d167538a83eafbc246'

function Test-ReleasedApi {
    $files = @(git ls-tree -r --name-only $released src).Where({ $_ -like '*/PublicAPI.Shipped.txt' })
    if (-not $files) { throw "This clone lacks the release, commit $released. Fetch the whole history." }

    $members = 0
    $broken = foreach ($file in $files) {
        $lines = @(Get-Content -Path ($file -replace 'Shipped', '*hipped') -ErrorAction Ignore)

        # Without the marks of "not null", which no compiled caller depends on.
        $now = @($lines.Where({ "*REMOVED*$_" -cnotin $lines }) -replace '!')
        foreach ($member in @(git show "${released}:$file").Where({ $_ -notlike '#*' })) {
            $members++
            if (($member -replace '!') -cnotin $now) { "${file}: $member" }
        }
    }

    if ($broken) {
        Write-Host (@('These were released, and have been changed or removed:') + $broken -join "`n  ")
        exit 1
    }

    Write-Host "All $members released declarations are still there."
}
