# Threads never fail a run that one thread finishes.
#file skips threads jit-midway: the cases choose their own threads and chunks

# Whatever -j says, a pool has at most two threads for each core, or eight. The main thread is one of them
#case needs strace
$ seq 20000 > f; cat f | RAWK_CHUNK_SIZE=500 taskset -c "$(taskset -pc $$ | sed 's/.*[ ,-]//')" strace -o trace -e trace=clone,clone3 awk -j100000 '{ s += $1 } END { print s }'; grep -c '^clone' trace
200010000
7

# Under a limit on memory, fewer threads start
#case skips qemu: it limits memory, which qemu itself needs
$ seq 100000 > f; for limit in '-v 100000' '-v 300000' '-v 600000' '-v 2000000' '-d 50000' '-d 300000'; do (ulimit $limit; cat f | RAWK_CHUNK_SIZE=9000 awk -j64 '{ n[$1 % 100]++ } END { print length(n), NR }' 2>&1); done | uniq -c
      6 100 100000
$ seq 1000 | gzip > f; ulimit -v 100000; awk -j64 -z '{ s += $1 } END { print s }' f f 2>&1
1001000

# A generous limit still allows threads
$ seq 3000 > f; ulimit -v 4000000; RAWK_CHUNK_SIZE=500 RAWK_THREAD_TIMES=1 awk -j2 1 f 2>&1 >/dev/null | grep -q 'in chunks' && echo started
started

# Threads leave the main thread the memory that it needs later
$ seq 30000 > f; ulimit -v 700000; RAWK_CHUNK_SIZE=9000 awk -j8 '{ n++ } END { s = "x"; while (i++ < 28) s = s s; print n, i }' f 2>&1
30000 29

# If no thread can start, or only the first, the threads that exist do the work
#case needs strace
$ seq 3000 > f; gzip -k f; split -l 100 f part; export RAWK_CHUNK_SIZE=500; for from in 1 2; do t() { strace -f -o /dev/null -e inject=clone,clone3:error=EAGAIN:when=$from+ awk -j4 "$@" 2>&1; }; p='{ s += $1 } END { print NR, s }'; t "$p" f; t "$p" part*; cat f | t "$p"; t -z "$p" f.gz; t '{ a[$1 % 7] = a[$1 % 7] * 2 % 5 + 1; s += $1 } END { print NR, s }' f; done | uniq -c
     10 3000 4501500

# -z decompresses on the reading thread if it can have no other
#case needs strace
$ seq 10 | gzip > f.gz; strace -f -o /dev/null -e inject=clone,clone3:error=EAGAIN awk -j1 -z 'END { print NR }' f.gz 2>&1
10
