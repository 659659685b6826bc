# Threads on files and pipes.

# Threads really start on each kind of input, and for each kind of program
#case skips threads: it is slow, and chooses its own threads and chunks
$ seq 3000 > f; gzip -k f; split -l 100 f part; export RAWK_CHUNK_SIZE=500 RAWK_THREAD_TIMES=1; t() { awk -j2 "$@" 2>&1 >/dev/null | grep 'in chunks' >/dev/null && echo started; }; { t 1 f; t 1 part*; t -z 1 f.gz; cat f | t 1; t --table 1 f; t --jsonl 1 f; t '{ a[$1 % 7] = a[$1 % 7] * 2 % 5 + 1 }' f; t 'NR == FNR { a[$1]; next } $1 in a' partaa f; } | uniq -c | tr -s ' '
 8 started

# A pipe that slows down is answered without waiting for a chunk
#case skips threads: the input is too large for tiny chunks
$ mkfifo in out; awk -j2 '{ print $1 + 1 }' < in > out & exec 3> in 4< out; seq 1000000 >&3 & head -n 1000000 <&4 | tail -1; echo 7 >&3; head -1 <&4
1000001
8

# A reader that goes away ends an endless run
#case skips threads: the input is too large for tiny chunks
$ yes | awk -j2 '{ print NR }' | sed -n '3000000 { p; q }'
3000000
