# Grouping and joining at sizes where the real thresholds apply. Each case compares three threads with one.
#file skips threads jit-midway: the inputs are large enough to start threads and the JIT by themselves

# Nearly every key is new, so workers stop hashing. The keys are long, short and integers, and some repeat far apart
$ awk 'BEGIN { for (i = 0; i < 120000; i++) { k = i * 7919 % 100003; print (k % 3 ? k % 2 ? "a-rather-long-key-" k : "k" k : k), i % 1000 / 8, "padding-padding-padding" } }' > f
> for j in 1 3; do awk -j$j '{ n[$1]++; s[$1] += $2 / 3; if (!($1 in lo) || $2 < lo[$1]) lo[$1] = $2; all[$1] = all[$1] $2; last[$1] = $0; if ($2 > 100) big[$1] } END { for (k in n) printf "%s %d %.17g %s %s %s\n", k, n[k], s[k], lo[k], all[k], last[k]; for (k in big) print k }' f | cksum; done | uniq | wc -l
1

# Subarrays with ascending keys, and their medians
$ awk 'BEGIN { for (i = 1; i <= 120000; i++) print i % 7, i % 1001, "padding-padding-padding-padding-padding" }' > f
> for j in 1 3; do awk -j$j '{ v[$1][NR] = $2 } END { for (k in v) { n = asort(v[k], s); for (i in v[k]) break; printf "%s:%d:%s:%s:%s ", k, n, i, median(v[k]), s[int((n + 1) / 2)] }; print v[3][70003], (70004 in v[3]) }' f; done | uniq
0:17142:7:497:497 1:17143:1:498:498 2:17143:2:499:499 3:17143:3:500:500 4:17143:4:501:501 5:17143:5:502:502 6:17143:6:503:503 934 0

# A join builds its table on threads, and then shares it. Reading a missing key creates it, in input order
$ awk 'BEGIN { for (i = 0; i < 100000; i++) print "key-number-" i * 31 % 90001, "the-value-of-this-row-is-" i }' > f; awk 'BEGIN { for (i = 0; i < 100000; i++) print "key-number-" i * 17 % 120011, "padding-padding-padding-padding" }' > g
> for j in 1 3; do awk -j$j 'NR == FNR { t[$1] = $2; next } { print t[$1] } END { for (k in t) print k }' f g | cksum; done | uniq | wc -l; for j in 1 3; do awk -j$j 'NR == FNR { t[$1] = $2; next } $1 in t { n++; s += length(t[$1]) } END { print n, s, length(t) }' f g; done | uniq
1
75286 2258580 90001
