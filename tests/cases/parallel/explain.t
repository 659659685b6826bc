# Which programs may run in parallel. tests/generated checks that the results are those of one thread.

# Parallel programs
$ awk --explain 'NR > 1 { n = split($1, p, ":"); for (i = 1; i <= n; i++) count[p[i]]++; total += $2; seen[$3] }'
parallel
$ awk --explain '$1 > top { top = $1 } { if (!($2 in low) || $3 < low[$2]) low[$2] = $3 }'
parallel
$ awk --explain 'function add(k) { sum[k] += $2 } function fact(n) { return n ? n * fact(n - 1) : 1 } { add($1); print fact($3) }'
parallel
$ awk --explain 'BEGIN { print "not run"; want["a"] } $1 in want'
parallel
$ for p in '{ FS = ":" }' '{ print > $1 }' '{ last[$1] = $2; all[$1] = all[$1] $2; n[$1][$2]++ }' '{ print strftime("%F", $1) }'; do awk --explain "$p"; done | uniq
parallel

# Sequential programs, and why
$ printf '{ n++ }\n{ print prev; prev = $1 }\n' > p.awk; awk --explain -f p.awk
sequential
p.awk:2: because: `prev` carries a value from one record to the next
    { print prev; prev = $1 }
            ^
$ for p in '!seen[$0]++' '{ n++; print n }' '/a/, /b/' '{ getline }' '{ print rand() }' '{ exit }' '{ system("x") }' '$1 { x = 1 } { print x }' '{ print RSTART; match($0, /a/) }'; do awk --explain "$p" | sed -n 's/.*because: //p'; done
`seen` carries a value from one record to the next
`n` carries a value from one record to the next
a range pattern depends on earlier records
`getline` reads input itself
`rand` depends on more than the record
`exit` decides which records are read
`system` depends on more than the record
`x` carries a value from one record to the next
`RSTART` carries a value from one record to the next
$ awk --explain --csv 1; awk --explain -j1 1
parallel
sequential
because: only one job is allowed

# Partitioned arrays, and rules that bail out
$ printf 'NR == FNR { name[$1] = $2; next }\n$2 < 0 { print "bad" > "/dev/stderr"; exit 1 }\n$2 > top[$1] { top[$1] = $2; row[$1] = name[$1] }\n' > p.awk; awk --explain -f p.awk | grep -v '^ '
parallel
each key of `top`, `row` belongs to one thread
p.awk:1: hands back to one thread: later records depend on what is set here
p.awk:2: hands back to one thread: this output is written at once
all other rules run on every core
while the first file is read, its own rule runs on every core too
