# Which programs may run in parallel. tests/generated checks that the results are those of one thread.

$ awk --explain 'NR > 1 { n = split($1, p, ":"); for (i = 1; i <= n; i++) count[p[i]]++; total += $2; seen[$3] }'
parallel
$ awk --explain '$1 > top { top = $1 } { if (!($2 in low) || $3 < low[$2]) low[$2] = $3 }'
parallel
$ awk --explain 'function add(k) { sum[k] += $2 } function fact(n) { return n ? n * fact(n - 1) : 1 } { add($1); print fact($3) }'
parallel
$ awk --explain 'BEGIN { print "not run"; want["a"] } $1 in want'
parallel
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
$ for p in '{ FS = ":" }' '{ print > $1 }' '{ last[$1] = $2; all[$1] = all[$1] $2; n[$1][$2]++ }' '{ print strftime("%F", $1) }'; do awk --explain "$p"; done | uniq
parallel
$ printf 'NR == FNR { name[$1] = $2; next }\n$2 < 0 { print "bad" > "/dev/stderr"; exit 1 }\n$2 > top[$1] { top[$1] = $2; row[$1] = name[$1] }\n' > p.awk; awk --explain -f p.awk | grep -v '^ '
parallel
each key of `top`, `row` belongs to one thread
p.awk:1: hands back to one thread: later records depend on what is set here
p.awk:2: hands back to one thread: this output is written at once
all other rules run on every core

# An error comes with the output before it, and names its record
$ seq 3000 > f; RAWK_CHUNK_SIZE=100 awk -j4 '$1 > 1997 { print 1 / (2000 - $1) }' f 2>&1
0.5
1
rawk: command line:1: error: division by zero (FILENAME=f FNR=2000)
    $1 > 1997 { print 1 / (2000 - $1) }
                        ^
[2]

# A loop in a chunk that one thread would never reach does not hold up the end
$ seq 3000 > f; RAWK_CHUNK_SIZE=50 awk -j4 '{ x = 1 / (100 - $1); while ($1 > 100) ; }' f 2>&1
rawk: command line:1: error: division by zero (FILENAME=f FNR=100)
    { x = 1 / (100 - $1); while ($1 > 100) ; }
            ^
[2]

# Enough keys for workers to look them up in batches
$ awk 'BEGIN { for (i = 0; i < 90000; i++) print "k" int(rand() * 30000), rand() }' > f; for j in 1 3; do RAWK_CHUNK_SIZE=9000 awk -j$j '{ n[$1]++; s[$1] += $2; if ($2 > m[$1]) m[$1] = $2 } END { for (k in n) printf "%s %d %.17g %s\n", k, n[k], s[k], m[k] }' f > out$j; done; cmp out1 out3 && awk '{ n += $2 } END { print n }' out3
90000

# Sums round as on one thread, also when integers grow past 2^53 or meet a fraction
$ seq 1000 > f; for s in 0 0.1 9007199254500000; do for j in 1 3; do RAWK_CHUNK_SIZE=90 awk -j$j -v s=$s '{ s += $1 } END { printf "%.17g\n", s }' f; done; done | uniq
500500
500500.09999999998
9007199255000348

# Threads really start on each kind of source, and for each kind of program
$ seq 3000 > f; gzip -k f; split -l 100 f part; export RAWK_CHUNK_SIZE=500 RAWK_THREAD_TIMES=1; t() { awk -j2 "$@" 2>&1 >/dev/null | grep -q 'in chunks' && echo started; }; { t 1 f; t 1 part*; t -z 1 f.gz; cat f | t 1; t --table 1 f; t --jsonl 1 f; t '{ a[$1 % 7] = a[$1 % 7] * 2 % 5 + 1 }' f; t 'NR == FNR { a[$1]; next } $1 in a' partaa f; } | uniq -c | tr -s ' '
 8 started

# A pipe that slows down is answered without waiting for a chunk
$ mkfifo in out; awk -j2 '{ print $1 + 1 }' < in > out & exec 3> in 4< out; seq 1000000 >&3 & head -n 1000000 <&4 | tail -1; echo 7 >&3; head -1 <&4
1000001
8

# A reader that goes away ends an endless run
$ yes | awk -j2 '{ print NR }' | sed -n '3000000 { p; q }'
3000000
