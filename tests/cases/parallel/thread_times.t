# The report that RAWK_THREAD_TIMES asks for.

# The report gives the CPU time in chunks and in waiting
#case skips threads: it chooses its own threads and chunks
$ seq 3000 > f; RAWK_CHUNK_SIZE=500 RAWK_THREAD_TIMES=1 awk -j2 '{ s += $1 }' f 2>&1 | sed 's/[0-9][0-9.]*/N/g' | uniq
rawk: CPU seconds in chunks N waiting N

# A report that cannot be written does not end the run
#case skips threads: it chooses its own threads and chunks
$ seq 3000 > f; RAWK_CHUNK_SIZE=500 RAWK_THREAD_TIMES=1 awk -j2 '{ s += $1 } END { print s }' f 2> /dev/full
4501500
