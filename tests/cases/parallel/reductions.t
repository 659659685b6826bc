# Merged reductions equal those of one thread.

# Enough keys for workers to look them up in batches
#case skips threads: it is slow, and chooses its own threads and chunks
$ awk 'BEGIN { for (i = 0; i < 90000; i++) print "k" int(rand() * 30000), rand() }' > f; for j in 1 3; do RAWK_CHUNK_SIZE=9000 awk -j$j '{ n[$1]++; s[$1] += $2; if ($2 > m[$1]) m[$1] = $2 } END { for (k in n) printf "%s %d %.17g %s\n", k, n[k], s[k], m[k] }' f > out$j; done; cmp out1 out3 && awk '{ n += $2 } END { print n }' out3
90000

# Sums round as on one thread, also when integers grow past 2^53 or meet a fraction
$ seq 1000 > f; for s in 0 0.1 9007199254500000; do for j in 1 3; do RAWK_CHUNK_SIZE=90 awk -j$j -v s=$s '{ s += $1 } END { printf "%.17g\n", s }' f; done; done | uniq
500500
500500.09999999998
9007199255000348

# Two keys of `for (k in a)` compare as text in a maximum, as in gawk
$ (echo a; echo a; echo a; seq -s ' ' 12; echo a) > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=2 awk '{ split($0, p); for (i in p) if (i > m) m = i } END { print m }' f
9
