# Workers probe the main VM's lookup tables. The mode with threads runs these cases on tiny chunks.

$ awk --explain 'NR == FNR { t[$1] = $2; next } $1 in t { print t[$1] }'
parallel
command line:1: hands back to one thread: later records depend on what is set here
    NR == FNR { t[$1] = $2; next } $1 in t { print t[$1] }
                        ^
all other rules run on every core
while the first file is read, its own rule runs on every core too
$ awk --explain 'NR == FNR { t[$1] = $2; next } { total += t[$1]; print total }'
sequential
command line:1: because: `t` carries a value from one record to the next
    NR == FNR { t[$1] = $2; next } { total += t[$1]; print total }
                      ^
while the first file is read, its own rule runs on every core too

# A key that is read is created, and a later test sees it
$ seq 20 | awk 'BEGIN { t[3] = "c" } { if (($1 % 5) in t) n++; if ($1 == 12) x = t[2] } END { print n, length(t) }'
5 2

# Missing keys fix the order and the type of an empty table's keys
$ printf '%s\n' 1 1 1 b 10 9 a b | awk 'BEGIN { split("", t) } NR > 3 { x = t[$1] } END { for (k in t) printf "%s:%d ", k, k < 9; print "" }'
9:0 10:1 b:0 a:0 

# A table that is not an array yet, a subarray, and a long string
$ seq 20 | awk '$1 > 10 && $1 in t { n++ } END { print n + 0, typeof(t) }'
0 array
$ seq 20 | awk 'BEGIN { t[15][1] = 1 } { x = t[$1] }' 2>&1 | sed 1q
rawk: command line:1: error: this value is an array, but is used here as a scalar (FILENAME=- FNR=15)
$ seq 20 | awk 'BEGIN { t[1] = sprintf("%5000s", "x") } { n += index(t[$1 % 2], "x") } END { print n }'
50000

# A stored row keeps its cells, and a failed lookup is padded to their width
$ printf 'k,a,b\n2,"x,",y\n' > f; (echo k; seq 6) > g; awk --table 'NR == FNR { t[@"k"] = $0; next } { print NR, t[@"k"] }' f g
NR,k,a,b
2,,,
3,2,"x,",y
4,,,
5,,,
6,,,
7,,,

# The order of loops matters to threads only if the rules have one
$ seq 6 | awk 'BEGIN { PROCINFO["sorted_in"] = "@ind_num_desc" } { split("a b", p); for (i in p) s = s p[i] } END { print s }'
babababababa
