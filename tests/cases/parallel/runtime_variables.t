# The rules write a variable that the runtime also fills or reads. Threads give the result of one thread.

# Each line of JSON refills FIELDS, so END sees only the last record's change
$ printf '{"a":1}\n{"a":2}\n{"a":3}\n' > f; for s in 'FIELDS[1] = "z"' 'FIELDS[2]++' 'delete FIELDS[1]' 'split("x y z", FIELDS)' 'sub(/a/, "b", FIELDS[1])' 'set(FIELDS)'; do RAWK_CHUNK_SIZE=1 awk -j2 --jsonl 'function set(a) { a[1] = "p" } { '"$s"' } END { n = length(FIELDS); print n ":" FIELDS[1] ":" FIELDS[2] }' f; done
1:z:
2:a:1
0::
3:x:y
1:b:
1:p:

# Each header refills FIELDS, even if workers could read the files whole
$ for i in 1 2 3 4 5 6; do printf 'a\n%s\n' $i > f$i; done; RAWK_CHUNK_SIZE=1 awk -j2 -H '$1 == 3 { FIELDS[1] = "z" } { printf "%s ", FIELDS[1] } END { print FIELDS[1] }' f?
a a z a a a a

# --explain names the variable
$ awk -j2 --explain --jsonl '{ FIELDS[1] = "z" }'
sequential
command line:1: because: the main rules change FIELDS
    { FIELDS[1] = "z" }
                ^
$ for v in inplace::suffix inplace::enable inplace::filename INPLACE_SUFFIX 'ARGV[2]' ARGC 'ENVIRON["a"]' 'PROCINFO["a"]'; do awk -j2 --explain -i inplace "{ $v = 1 }" | sed -n 's/.*because: //p'; done
the main rules change inplace::suffix
the main rules change inplace::enable
the main rules change inplace::filename
the main rules change INPLACE_SUFFIX
the main rules change ARGV
the main rules change ARGC
the main rules change ENVIRON
the main rules use PROCINFO

# Reading FIELDS does not keep a program on one thread
$ awk -j2 --explain --jsonl '{ for (i = 1; i <= NF; i++) n[FIELDS[i]]++ }'
parallel

# A worker bails out before it changes ARGV or ENVIRON, through a parameter too
#case skips windows: its commands are for sh
$ seq 6 > f; echo 7 > g; RAWK_CHUNK_SIZE=1 awk -j2 'function set(a, k, v) { a[k] = v } $1 == 4 { set(ARGV, ARGC++, "g") } $1 == 5 { set(ENVIRON, "X", $1) } END { print NR; system("echo $X") }' f
7
5
