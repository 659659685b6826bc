# The main input: ARGV, assignments among the files, BEGINFILE and ENDFILE.

# ARGV and assignments
$ echo 1 > a; echo 2 > b; echo 3 | awk '{ print FILENAME, FNR, NR, v }' v=x a v=y - b
a 1 1 x
- 1 2 y
b 1 3 y
$ seq 3 > a; seq 4 6 > b; awk 'BEGIN { ARGV[ARGC++] = "b" } FNR == 2 { nextfile } { print }' a
1
4
$ echo a > f; echo b > g; awk 'BEGIN { ARGV[1] = ""; delete ARGV[2]; ARGV[5] = "g"; ARGC = 9 } { print FILENAME, ARGIND }' x y f
f 3
g 5
$ echo a > f; awk '{ print v, typeof(v) } END { print v }' 'v=1\t' f 'v=@/r/' f v=end
1	 strnum
r regexp
end

# BEGINFILE, ENDFILE and nextfile
$ echo 1 > a; awk 'BEGINFILE { if (ERRNO) { print "skip", FILENAME; nextfile } } ENDFILE { print FILENAME, FNR, ARGIND }' missing a
skip missing
a 1 2
$ echo a > f; : > e; awk 'BEGINFILE { print "<" FILENAME, FNR, NF; if (++n == 3) nextfile } { print } ENDFILE { print ">" FILENAME, FNR }' f e f
<f 0 0
a
>f 1
<e 0 0
>e 0
<f 0 0
>f 0
$ seq 3 > f; awk 'function skip() { nextfile } { for (k in ENVIRON) skip() } END { print NR }' f f
2

# A directory is skipped, and a missing file is an error
$ mkdir d; echo a > f; awk 1 d f 2>&1
rawk: warning: "d" is a directory, and is skipped
a
$ awk 1 missing 2>&1
rawk: error: cannot open "missing": No such file or directory
[2]
$ awk '{ print }' missing 2>&1
rawk: error: cannot open "missing": No such file or directory
[2]

# --skip-lines applies to each file
$ seq 3 > f; awk --skip-lines 2 '{ print FNR, $0 }' f f
1 3
1 3
