# What a file holds when it is open twice depends on when each buffer is written. Threads do not change that.
#file skips threads jit-midway: the input is larger than an output buffer, and the cases choose their own threads

# One file under two names, for appending or writing
$ seq 60000 > f; for r in '>>' '>'; do for j in 1 2; do RAWK_CHUNK_SIZE=9000 awk -j$j -v o=out$j "{ if (\$1 % 2) print $r o; else print $r (\"./\" o) }" f; done; cmp out1 out2 && echo same; rm out?; done
same
same

# Through a hard link and a symbolic link
$ seq 60000 > f; for l in ln 'ln -s'; do for j in 1 2; do : > out$j; $l out$j link$j; RAWK_CHUNK_SIZE=9000 awk -j$j -v j=$j '{ print >> (($1 % 2 ? "out" : "link") j) }' f; done; cmp out1 out2 && wc -l < out2; rm out? link?; done
60000
60000

# The second name is first used after threads have written to the first
$ seq 80000 > f; for j in 1 2; do RAWK_CHUNK_SIZE=9000 awk -j$j -v o=out$j '{ print >> ($1 > 40000 && $1 % 2 ? "./" o : o) }' f; done; cmp out1 out2 && wc -l < out2
80000

# A file that is standard output too, from the start or from the middle
#case skips wine: wine cannot identify a file that a Unix process has opened
$ seq 80000 > f; for from in 0 40000; do for j in 1 2; do RAWK_CHUNK_SIZE=9000 awk -j$j -v o=out$j -v from=$from '{ if ($1 > from && $1 % 2) print >> o; else print }' f >> out$j; done; cmp out1 out2 && wc -l < out2; rm out?; done
80000
80000

# The file that is being read
$ for j in 1 2; do seq 40000 > f$j; RAWK_CHUNK_SIZE=9000 awk -j$j '$1 > 0 { print -$1 >> FILENAME } END { print NR }' f$j > count$j; done; cmp f1 f2 && cmp count1 count2 && wc -l < f2
80000
