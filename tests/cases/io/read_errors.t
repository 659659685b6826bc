# Input that fails or changes while it is read.

# A closed standard input
$ awk 'END { print NR }' 2>&1 <&-
rawk: error: cannot read "-": Bad file descriptor
[2]

# getline and ENDFILE see a failed read. If the program does not look, it reaches the exit status
$ awk '{ print } ENDFILE { print ERRNO } END { print "end" }' /proc/self/mem
Input/output error
end
$ awk 'ENDFILE { n++ }' /proc/self/mem 2>&1
rawk: error: cannot read "/proc/self/mem": Input/output error
[2]
$ awk 'BEGIN { while (r = getline) print r }' /proc/self/mem
-1

# A file that shrinks
#case skips windows: its commands are for sh
$ seq 200000 > f; awk -j1 'NR == 1 { system(": > f") }' f 2>&1
rawk: warning: "f" was truncated while it was being read
